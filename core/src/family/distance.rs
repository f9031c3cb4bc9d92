//! The children of a parent that have at least some distance D.
//!
//! A child's words are of two sorts, as [`crate::analysis::distances`] explains. For the first, the
//! parent may have no word lighter than D − 1, and e must meet the generators of each word of that
//! weight oddly. That is a linear system. For the second, e must not be the syndrome of an error
//! lighter than D − 1.

use crate::gf2::Echelon;
use crate::gf2::bits::{ones, subset_sums};
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;
use crate::stabiliser::letter::{X, Y, Z};

/// An equation is a sum that must be zero. Its bit v stands for that of e, and this bit for 1.
const ONE: u32 = 1 << MAX_CANON_VERTICES;

/// The words of this many generators are weighed together, in a loop that the compiler vectorises.
const LOW: usize = 6;

#[derive(Default)]
pub(super) struct DistanceSieve {
    /// The sums of the parent's first rows, and of the others.
    sums: [Vec<u32>; 2],
    /// Marks the syndromes of light errors.
    is_struck: Vec<bool>,
}

impl DistanceSieve {
    /// Lists, in ascending order, the e whose children have a distance of `least` ≥ 2 or more.
    pub fn list(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        least: usize,
        list: &mut Vec<u32>,
    ) {
        let Some(equations) = self.equations(backend, parent, least) else { return list.clear() };
        // An equation gives the lowest bit that it names from higher ones. So the solutions are in
        // the order of their free bits.
        let leads_with = |bit: u32| {
            let having = equations.iter().filter(|&&equation| equation & bit != 0);
            having.fold(0, |leads, equation| leads | equation & equation.wrapping_neg())
        };
        let free = ones(parent.vertices() & !leads_with(!0));
        subset_sums(free.map(|v| 1 << v | leads_with(1 << v)), list);
        let first = leads_with(ONE);
        list.iter_mut().for_each(|e| *e ^= first);
        self.strike_syndromes(parent, least, list);
    }

    /// Keeps those of the list that [`Self::list`] would give.
    pub fn narrow(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        least: usize,
        list: &mut Vec<u32>,
    ) {
        if list.is_empty() {
            return;
        }
        let Some(equations) = self.equations(backend, parent, least) else { return list.clear() };
        list.retain(|e| {
            equations.iter().all(|row| (row & (e | ONE)).count_ones().is_multiple_of(2))
        });
        self.strike_syndromes(parent, least, list);
    }

    /// The system in reduced form, unless it has no solution or the parent has too light a word.
    fn equations(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        least: usize,
    ) -> Option<Vec<u32>> {
        let [low, high] = &mut self.sums;
        backend.plain(
            #[inline(always)]
            || {
                subset_sums(parent.rows().iter().take(LOW).copied(), low);
                subset_sums(parent.rows().iter().skip(LOW).copied(), high);
                let mut system = Echelon::<u32, { MAX_CANON_VERTICES + 1 }>::new();
                // A word is at least as heavy as its number of generators.
                let batches = (0u32..).step_by(1 << LOW).zip(high.iter());
                for (high_x, &high_z) in batches.filter(|(x, _)| (x.count_ones() as usize) < least)
                {
                    let weight = |low_x: usize, low_z: u32| {
                        (high_x | low_x as u32 | (high_z ^ low_z)).count_ones()
                    };
                    let words = || low.iter().enumerate().map(|(x, &z)| (x, weight(x, z)));
                    if words().map(|(_, weight)| weight).min() >= Some(least as u32) {
                        continue;
                    }
                    for (low_x, weight) in words().filter(|&(_, w)| (1..least as u32).contains(&w))
                    {
                        if weight + 1 < least as u32
                            || system.insert(high_x | low_x as u32 | ONE) == ONE
                        {
                            return None;
                        }
                    }
                }
                Some(system.into_reduced())
            },
        )
    }

    fn strike_syndromes(&mut self, parent: &SmallGraph, least: usize, list: &mut Vec<u32>) {
        if list.is_empty() {
            return;
        }
        let of_vertex = |v| [X, Z, Y].map(|letter| parent.syndrome(v, letter));
        let letters: [[u32; 3]; MAX_CANON_VERTICES] = std::array::from_fn(of_vertex);
        self.is_struck.clear();
        self.is_struck.resize(1 << parent.n, false);
        strike(&mut self.is_struck, letters[..parent.n].as_flattened(), 0, least - 2);
        list.retain(|&e| !self.is_struck[e as usize]);
    }
}

/// Marks a syndrome, and its sums with up to `more` letters at different vertices. `letters` has the
/// three syndromes of each vertex.
fn strike(is_struck: &mut [bool], letters: &[u32], syndrome: u32, more: usize) {
    is_struck[syndrome as usize] = true;
    match more {
        0 => {}
        1 => letters.iter().for_each(|letter| is_struck[(syndrome ^ letter) as usize] = true),
        _ => {
            for (index, letter) in letters.iter().enumerate() {
                strike(is_struck, &letters[..index / 3 * 3], syndrome ^ letter, more - 1);
            }
        }
    }
}
