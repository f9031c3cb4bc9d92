//! The interlace polynomial, by the recursion of Arratia, Bollobás and Sorkin:
//! q(G) = q(G − v) + q(G pivoted on uv, − v), and an isolated vertex is a factor x.

use crate::Error;
use crate::graph::Graph;
use rayon::prelude::*;
use std::array::from_fn;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// This keeps the time within about a minute.
const MAX_VERTICES: usize = 28;

/// Nearly all graphs of the recursion are small. From this size down they use a shorter array.
const NARROW: usize = 8;

/// The coefficients, from the constant on, of q(x) = Σ (x − 1)^(nullity of A\[S\]) over the sets S
/// of vertices. For at most 28 vertices.
///
/// `progress` gets the number of parts that are done, and the number of all parts.
pub fn interlace_polynomial(
    graph: &Graph,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<u64>, Error> {
    Error::check_size(graph.n(), MAX_VERTICES, "the interlace polynomial")?;
    let rows = from_fn(|v| graph.rows().get(v).map_or(0, |&row| row as u32));
    let mut parts = vec![Node::<MAX_VERTICES> { rows, n: graph.n(), power: 0 }];
    while parts[0].n > 2 * NARROW && parts.len() < 200 {
        std::mem::take(&mut parts)
            .into_iter()
            .for_each(|node| node.branch(|minor| parts.push(minor)));
    }
    let done = AtomicUsize::new(0);
    let count = |part: &Node<MAX_VERTICES>| {
        let mut counts = [0; MAX_VERTICES + 1];
        part.down_to::<NARROW>(&mut |node| node.down_to::<0>(&mut |leaf| counts[leaf.power] += 1));
        progress(done.fetch_add(1, Relaxed) + 1, parts.len());
        counts
    };
    let counts = parts
        .par_iter()
        .map(count)
        .reduce(|| [0; MAX_VERTICES + 1], |a, b| from_fn(|i| a[i] + b[i]));
    Ok(counts[..=counts.iter().rposition(|&count| count > 0).unwrap_or(0)].to_vec())
}

/// A term of the recursion: x^`power` times q of the graph on the first `n` rows. Bits from `n` on
/// belong to deleted vertices, and are ignored.
#[derive(Clone, Copy)]
struct Node<const W: usize> {
    rows: [u32; W],
    n: usize,
    power: usize,
}

impl<const W: usize> Node<W> {
    fn down_to<const V: usize>(self, visit: &mut impl FnMut(Node<V>)) {
        if self.n > V {
            return self.branch(|minor| minor.down_to(visit));
        }
        visit(Node { rows: from_fn(|v| self.rows[v]), n: self.n, power: self.power });
    }

    #[inline(always)]
    fn branch(mut self, mut visit: impl FnMut(Self)) {
        self.n -= 1;
        let near_v = self.rows[self.n] & ((1 << self.n) - 1);
        let Some(u) = near_v.checked_ilog2() else {
            return visit(Self { power: self.power + 1, ..self });
        };
        visit(self);
        let near_u = self.rows[u as usize] | 1 << u;
        let where_in = |set: u32, w: usize, value: u32| if set & 1 << w == 0 { 0 } else { value };
        let mut rows =
            from_fn(|w| self.rows[w] ^ where_in(near_u, w, near_v) ^ where_in(near_v, w, near_u));
        rows[u as usize] = near_v ^ 1 << u;
        visit(Self { rows, ..self });
    }
}
