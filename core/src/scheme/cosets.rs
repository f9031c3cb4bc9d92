//! The orbits of neighbourhoods e under the symmetries of classes of two twins. They need no walk.
//!
//! Two twins share a word of weight 2. Their symmetries fix every e that commutes with that word, and
//! add a constant to every other. Adding it never changes which of these words e commutes with. So the
//! orbit of e is a coset, of a subspace that depends only on its *pattern*: the set of those words
//! that it does not commute with.

use super::action::image;
use crate::graph::SmallGraph;
use crate::stabiliser::letter::{LetterMap, Z};

#[derive(Default)]
pub(crate) struct Cosets {
    /// The x of each word.
    words: Vec<u32>,
    /// For each pattern, the highest bits of the vectors in its subspace.
    leads: Vec<u32>,
    /// For each symmetry, where its vectors start, and the mask of the words up to its own.
    symmetries: Vec<(usize, usize)>,
    /// What each symmetry adds to the basis of each such pattern, which may be 0. It is 0 at the leads
    /// of the vectors before it.
    vectors: Vec<u32>,
}

impl Cosets {
    /// Starts afresh. The symmetries of one class must follow each other.
    #[inline(always)]
    pub fn reset(&mut self, parent: &SmallGraph, symmetries: &[LetterMap]) {
        self.words.clear();
        self.symmetries.clear();
        self.vectors.clear();
        self.leads.clear();
        self.leads.push(0);
        for map in symmetries {
            let mut word = 0;
            for (v, images) in map.images.as_chunks::<3>().0[..parent.n].iter().enumerate() {
                word |= u32::from(parent.syndrome_of(images[Z]) != 1 << v) << v;
            }
            if word == 0 {
                continue;
            }
            if self.words.last() != Some(&word) {
                self.words.push(word);
                self.leads.extend_from_within(..);
            }
            let moved = word & word.wrapping_neg();
            let constant = moved ^ image(map, parent, moved);
            let (start, patterns) = (self.vectors.len(), self.leads.len());
            self.vectors.resize(start + patterns, 0);
            for pattern in patterns / 2..patterns {
                let vector = self.reduce(constant, pattern);
                self.vectors[start + pattern] = vector;
                self.leads[pattern] |= vector.checked_ilog2().map_or(0, |lead| 1 << lead);
            }
            self.symmetries.push((start, patterns - 1));
        }
    }

    /// Whether every orbit is a single point.
    #[inline(always)]
    pub fn are_points(&self) -> bool {
        self.words.is_empty()
    }

    /// The bits that are 0 in the first point of e's orbit, and take all values over the orbit.
    #[inline(always)]
    pub fn leads(&self, e: u32) -> u32 {
        self.leads[self.pattern(e)]
    }

    /// The first point of e's orbit.
    #[inline(always)]
    pub fn first(&self, e: u32) -> u32 {
        self.reduce(e, self.pattern(e))
    }

    #[inline(always)]
    fn pattern(&self, e: u32) -> usize {
        let mut pattern = 0;
        for word in self.words.iter().rev() {
            pattern = pattern << 1 | ((e & word).count_ones() as usize % 2);
        }
        pattern
    }

    #[inline(always)]
    fn reduce(&self, mut point: u32, pattern: usize) -> u32 {
        for &(start, mask) in &self.symmetries {
            point = point.min(point ^ self.vectors[start + (pattern & mask)]);
        }
        point
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Kind, samples};
    use crate::scheme::action::Orbits;
    use crate::scheme::tie::{Group, Symmetry};
    use crate::simd::Backend;

    #[test]
    fn cosets_are_the_orbits_that_a_walk_finds() {
        let mut random = fastrand::Rng::with_seed(10);
        let (mut cosets, mut orbits, mut group, mut largest) =
            (Cosets::default(), Orbits::default(), Group::default(), 0);
        for round in 0..1500 {
            let kind = Kind::ALL[round % 3];
            let graph = samples::random_graph(kind, 1 + round % 10, &mut random);
            let graph = SmallGraph::of(kind, &graph).unwrap();
            Symmetry::new(kind, Backend::detect()).group(&graph, None, &mut group);
            cosets.reset(&graph, &group.generators[..group.of_pairs]);
            orbits.reset(&graph, &group.generators[..group.of_pairs]);
            for e in 0..1 << graph.n {
                let orbit = orbits.walk(e, |point| point);
                largest = largest.max(orbit.len());
                assert_eq!(orbit.is_empty(), e & cosets.leads(e) != 0);
                assert!(orbit.is_empty() || orbit.len() == 1 << cosets.leads(e).count_ones());
                assert!(orbit.iter().all(|&point| cosets.first(point) == e), "{kind} {graph:?}");
            }
        }
        assert!(largest >= 16);
    }
}
