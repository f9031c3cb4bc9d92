//! Bouchet's linear system for the maps of letters between two labelled graphs.
//!
//! Let each vertex have a map (x, z) ↦ (ax + bz, cx + dz), and write a, b, c and d as diagonal
//! matrices. The maps send the words of the graph A into those of B just when B(a + bA) = c + dA.
//!
//! The maps must also be invertible. In a connected graph, a solution's determinants ad + bc are all
//! equal: otherwise the state would be a product of one on the vertices where they are 1 and one on
//! the rest. So it is enough to check one vertex.

use crate::gf2::bits::first;
use crate::gf2::{Echelon, Slice};
use crate::graph::{Graph, Kind};

/// The sets of vertices at which a, d, c and b are 1. With b last, elimination leaves it free where
/// it can, and so gives solutions in which b is mostly 0.
pub(crate) type Maps = Slice;

pub(crate) fn is_invertible_at(Slice([a, d, c, b]): Maps, v: usize) -> bool {
    (a & d ^ b & c) >> v & 1 == 1
}

/// A basis of the solutions, for two graphs of one size.
pub(crate) fn solutions(kind: Kind, from: &Graph, to: &Graph) -> Vec<Maps> {
    let mut equations = Echelon::new();
    for (j, &to_row) in to.rows().iter().enumerate() {
        let here = 1 << j;
        if kind != Kind::Lc {
            // A pivot's map is the identity or the exchange of X and Z. So a = d and b = c, and a + b
            // is the same here as at vertex 0.
            equations.insert(Slice([here, here, 0, 0]));
            equations.insert(Slice([0, 0, here, here]));
            equations.insert(Slice([here ^ 1, 0, 0, here ^ 1]));
        }
        for (k, &from_row) in from.rows().iter().enumerate() {
            let there = 1 << k;
            equations.insert(Slice([
                to_row & there,
                from_row & here,
                here & there,
                to_row & from_row,
            ]));
        }
    }
    equations.solutions(Slice([first(from.n()); 4]))
}

/// Finds an invertible solution for two connected graphs. Returns the letter that it maps to Z at
/// each vertex, as the set of vertices where that letter has x = 1, and the set where it has z = 1.
pub(crate) fn letters_to_z(kind: Kind, from: &Graph, to: &Graph) -> Option<[u64; 2]> {
    // Keep one solution for each map that vertex 0 can have. There are at most 16.
    let at_first = |maps: Maps| maps & Slice([1; 4]);
    let mut found = vec![Maps::ZERO];
    for solution in solutions(kind, from, to) {
        if found.iter().all(|&known| at_first(known) != at_first(solution)) {
            found = found.iter().flat_map(|&known| [known, known ^ solution]).collect();
        }
    }
    let invertible = found.into_iter().filter(|&maps| is_invertible_at(maps, 0));
    // Only a letter with x = 1 needs a move, so the fewest of those give a short witness.
    invertible.map(|Slice([a, .., b])| [b, a]).min_by_key(|[x, _]| x.count_ones())
}
