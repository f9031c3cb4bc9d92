//! Counting transversals: choices of one letter at each vertex.
//!
//! The words that keep to a transversal's letters and I form a space, whose dimension is its
//! *nullity*. Those of nullity 0 are the flat spectra, the information sets, and the ways to read
//! the words as a graph. Measuring the last vertex in each letter gives the recursion of Arratia,
//! Bollobás and Sorkin for the interlace polynomial.

use crate::{Error, Graph};
use rayon::prelude::*;
use std::array::from_fn;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering::Relaxed};

/// Is told how many of how many parts are done.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The limits keep each count within about a minute.
pub(crate) const MAX_TWO_LETTERS: usize = 28;
pub(crate) const MAX_THREE_LETTERS: usize = 24;

/// Which letters may be chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    Xz,
    Xy,
    Xyz,
}

/// The coefficients, from the constant on, of the interlace polynomial
/// q(x) = Σ (x − 1)^(nullity of A\[S\]) over the sets S of vertices. For at most 28 vertices.
///
/// `progress` is told how many of how many parts are done.
pub fn interlace_polynomial(
    graph: &Graph,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<u64>, Error> {
    Error::check_size(graph.n(), MAX_TWO_LETTERS, "the interlace polynomial")?;
    let mut counts = vec![0; graph.n() + 1];
    let count = |node: Node<WIDE>| {
        let mut counts = [0; WIDE + 1];
        node.down_to::<NARROW>(&mut |node| {
            node.down_to::<0>(&mut |leaf| counts[leaf.isolated as usize] += 1)
        });
        counts
    };
    for part in in_parallel(Node::of(graph, Choice::Xz), progress, count) {
        counts.iter_mut().zip(part).for_each(|(count, more)| *count += more);
    }
    counts.truncate(counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
    Ok(counts)
}

/// The number of transversals of nullity 0.
pub(crate) fn count_nonsingular(
    graph: &Graph,
    choice: Choice,
    progress: Progress,
) -> Result<u64, Error> {
    let limit = if choice == Choice::Xyz { MAX_THREE_LETTERS } else { MAX_TWO_LETTERS };
    Error::check_size(graph.n(), limit, "counting flat spectra")?;
    let count = |node: Node<WIDE>| {
        let mut count = 0;
        node.down_to::<MIDDLE>(&mut |node| {
            node.down_to::<NARROW>(&mut |node| match choice {
                Choice::Xy => node.down_to::<0>(&mut |leaf| count += leaf.ways),
                _ => {
                    count += node.ways * count_packed(node.packed(), node.n, choice == Choice::Xyz)
                }
            });
        });
        count
    };
    let of_component = |set: u64| {
        in_parallel(Node::of(&graph.induced(set), choice), progress, count).iter().sum::<u64>()
    };
    Ok(graph.components().map(of_component).product())
}

fn in_parallel<T: Send>(
    root: Node<WIDE>,
    progress: Progress,
    count: impl Fn(Node<WIDE>) -> T + Sync,
) -> Vec<T> {
    const PARALLEL_FROM: usize = 17;
    let mut parts = vec![root];
    while parts[0].n >= PARALLEL_FROM && parts.len() < 200 {
        std::mem::take(&mut parts)
            .into_iter()
            .for_each(|node| node.branch(|minor| parts.push(minor)));
    }
    if let [only] = parts[..] {
        return vec![count(only)];
    }
    let done = AtomicUsize::new(0);
    let counted = parts.par_iter().map(|&node| count(node));
    counted.inspect(|_| progress(done.fetch_add(1, Relaxed) + 1, parts.len())).collect()
}

/// Nearly all nodes have few vertices, so the rows narrow on the way down.
const WIDE: usize = MAX_TWO_LETTERS;
const MIDDLE: usize = 12;
const NARROW: usize = 8;

/// A graph on the first `n` rows; the bits past `n` are stale.
#[derive(Clone, Copy)]
struct Node<const W: usize> {
    rows: [u32; W],
    n: usize,
    /// The vertices at which each letter may be chosen.
    x: u32,
    y: u32,
    z: u32,
    /// The isolated vertices measured so far, and the ways to do so without choosing a word.
    isolated: u32,
    ways: u64,
}

impl<const W: usize> Node<W> {
    fn of(graph: &Graph, choice: Choice) -> Self {
        let all_unless = |excluded: Choice| if choice == excluded { 0 } else { !0 };
        let rows = from_fn(|v| graph.rows().get(v).map_or(0, |&row| row as u32));
        Self {
            rows,
            n: graph.n(),
            x: !0,
            y: all_unless(Choice::Xz),
            z: all_unless(Choice::Xy),
            isolated: 0,
            ways: 1,
        }
    }

    fn down_to<const V: usize>(self, visit: &mut impl FnMut(Node<V>)) {
        if self.n > V {
            return self.branch(|minor| minor.down_to(visit));
        }
        let Self { rows, n, x, y, z, isolated, ways } = self;
        visit(Node { rows: from_fn(|v| rows[v]), n, x, y, z, isolated, ways });
    }

    /// Measures the last vertex in each letter allowed there.
    #[inline(always)]
    fn branch(mut self, mut visit: impl FnMut(Self)) {
        self.n -= 1;
        let (v, Self { rows, x, y, z, .. }) = (self.n, self);
        let near = rows[v] & ((1 << v) - 1);
        let where_in = |set: u32, w: usize, value: u32| if set & 1 << w == 0 { 0 } else { value };
        if near == 0 {
            let ways = self.ways * u64::from((y >> v & 1) + (z >> v & 1));
            return visit(Self { isolated: self.isolated + 1, ways, ..self });
        }
        if z >> v & 1 == 1 {
            visit(self);
        }
        if y >> v & 1 == 1 {
            let rows = from_fn(|w| rows[w] ^ where_in(near, w, near ^ 1 << w));
            visit(Self { rows, x: x ^ (x ^ y) & near, y: y ^ (x ^ y) & near, ..self });
        }
        if x >> v & 1 == 1 {
            let u = near.ilog2() as usize;
            let (near_u, exchanged) = (rows[u] | 1 << u, (x ^ z) & 1 << u);
            let mut rows =
                from_fn(|w| rows[w] ^ where_in(near_u, w, near) ^ where_in(near, w, near_u));
            rows[u] = near ^ 1 << u;
            visit(Self { rows, x: x ^ exchanged, z: z ^ exchanged, ..self });
        }
    }
}

impl Node<NARROW> {
    /// The adjacency matrix, a row in each byte.
    fn packed(&self) -> u64 {
        u64::from_le_bytes(self.rows.map(|row| row as u8))
    }
}

const COLUMN: u64 = 0x0101_0101_0101_0101;
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

/// The same recursion on a packed matrix, with X and Z allowed everywhere, and perhaps Y.
fn count_packed(matrix: u64, n: usize, with_y: bool) -> u64 {
    let Some(v) = n.checked_sub(1) else { return 1 };
    let minor =
        |matrix: u64| if v == 7 { recall(matrix, with_y) } else { count_packed(matrix, v, with_y) };
    let row = |w: usize| matrix >> (8 * w) & ((1 << v) - 1);
    let column = |w: usize| matrix >> w & COLUMN & ((1 << (8 * v)) - 1);
    if row(v) == 0 {
        return minor(matrix) << u32::from(with_y);
    }
    let u = row(v).ilog2() as usize;
    let pivoted = matrix ^ ((column(u) | 1 << (8 * u)) * row(v)) ^ (column(v) * (row(u) | 1 << u));
    minor(matrix)
        + minor(pivoted)
        + if with_y { minor(matrix ^ (column(v) * row(v)) & !DIAGONAL) } else { 0 }
}

/// The count for seven vertices, from a table that fills as it is used.
#[inline(always)]
fn recall(matrix: u64, with_y: bool) -> u64 {
    static TABLES: [LazyLock<Vec<AtomicU16>>; 2] =
        [const { LazyLock::new(|| (0..1 << 21).map(|_| AtomicU16::new(0)).collect()) }; 2];
    let key = (1..7).fold(0, |key, v| key << v | matrix >> (8 * v) & ((1 << v) - 1));
    let slot = &TABLES[usize::from(with_y)][key as usize];
    if slot.load(Relaxed) == 0 {
        slot.store(count_packed(matrix, 7, with_y) as u16, Relaxed);
    }
    slot.load(Relaxed).into()
}
