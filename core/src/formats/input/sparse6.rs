//! Brendan McKay's sparse6 format: the size, then steps of one bit and a vertex number.

use super::edges::add_new_edge;
use crate::Error;
use crate::formats::graph6::{sextets, split_size};
use crate::graph::Graph;

/// Reads what follows the colon.
pub(super) fn decode(text: &str) -> Result<Graph, String> {
    let describe = |error: Error| error.to_string().replace("graph6", "sparse6");
    let sextets = sextets(text).map_err(describe)?;
    let (n, body) = split_size(&sextets).map_err(describe)?;
    let mut graph = Graph::empty(n).map_err(describe)?;
    let width = n.next_power_of_two().ilog2() as usize;
    let bits: Vec<usize> = body
        .iter()
        .flat_map(|sextet| (0..6).rev().map(move |i| usize::from(sextet >> i & 1)))
        .collect();
    let (mut v, mut used) = (0, 0);
    for step in bits.chunks_exact(1 + width) {
        let u = step[1..].iter().fold(0, |number, bit| 2 * number + bit);
        v += step[0];
        if v.max(u) >= n {
            break;
        }
        if u > v {
            v = u;
        } else {
            add_new_edge(&mut graph, [u, v], [u, v])?;
        }
        used += step.len();
    }
    // Padding only fills the last character.
    if bits.len() - used >= 6 {
        return Err(format!(
            "bad sparse6: it is cut short, or names a vertex past the last of {n}"
        ));
    }
    Ok(graph)
}
