//! A lower bound on the edges of every member that a partial transversal can lead to.
//!
//! A vertex's degree is the weight of its generator, less one. Once its letter is fixed, its final
//! generator is its present one plus some of those of the free vertices. The free vertices' final
//! generators are a basis of the span of their present ones.

use crate::gf2::bits::{ones, subset_sums};
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};

/// The span is listed as the sums of two lists. The first has the words of this many generators.
const LOW: usize = 10;

/// The X and Z parts of the words of some generators.
#[derive(Default)]
struct Words {
    x: Vec<u32>,
    z: Vec<u32>,
}

impl Words {
    #[inline(always)]
    fn span(&mut self, graph: &SmallGraph, vertices: u32) {
        subset_sums(ones(vertices).map(|v| 1 << v), &mut self.x);
        subset_sums(ones(vertices).map(|v| graph.rows[v]), &mut self.z);
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.x.iter().copied().zip(self.z.iter().copied())
    }
}

#[derive(Default)]
pub(super) struct Bound {
    low: Words,
    high: Words,
}

impl Bound {
    /// Whether every member below has more than `allowed` edges.
    #[inline(always)]
    pub fn exceeds(&mut self, graph: &SmallGraph, free: u32, allowed: u32) -> bool {
        let low = ones(free).take(LOW).fold(0, |set, v| set | 1 << v);
        self.low.span(graph, low);
        self.high.span(graph, free & !low);
        // `sum` would not be inlined, and so would lose the vector instructions.
        let mut weights = 0;
        for v in ones(graph.vertices() & !free) {
            weights += self.lightest(1 << v, graph.rows[v]);
        }
        let most = 2 * allowed + graph.n as u32;
        weights > most || weights + self.lightest_basis(free) > most
    }

    /// The least weight of this word plus one of the span.
    #[inline(always)]
    fn lightest(&self, x: u32, z: u32) -> u32 {
        let mut least = u32::MAX;
        for (high_x, high_z) in self.high.iter() {
            for (low_x, low_z) in self.low.iter() {
                least = least.min((x | high_x | low_x | (z ^ high_z ^ low_z)).count_ones());
            }
        }
        least
    }

    /// The least total weight of a basis of the span. A word is independent of others just when its X
    /// part is, and a new word replaces the heaviest of those that it depends on.
    #[inline(always)]
    fn lightest_basis(&self, free: u32) -> u32 {
        /// Heavier than any word.
        const NONE: u32 = 32;
        // For each lead, a sum of basis words with that lead, and the weight of its heaviest term.
        let (mut basis, mut heaviest) = ([(0, NONE); MAX_CANON_VERTICES], NONE);
        for (high_x, high_z) in self.high.iter() {
            for (low_x, low_z) in self.low.iter() {
                let mut x = high_x | low_x;
                let mut weight = (x | (high_z ^ low_z)).count_ones();
                if weight >= heaviest {
                    continue;
                }
                while x != 0 && weight < NONE {
                    let held = &mut basis[x.trailing_zeros() as usize];
                    if weight < held.1 {
                        (x, weight) = std::mem::replace(held, (x, weight));
                    }
                    x ^= held.0;
                }
                heaviest = ones(free).map(|v| basis[v].1).max().unwrap_or(0);
            }
        }
        ones(free).map(|v| basis[v].1).sum()
    }
}
