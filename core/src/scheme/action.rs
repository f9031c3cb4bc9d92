//! How a parent's automorphisms act on the neighbourhoods e of a new vertex.
//!
//! Think of e as the string with Z at each of its vertices. Two strings give the same child if they
//! differ by a word of the parent, which is when they have the same syndrome. So a map of letters
//! acts linearly on e: it sends the vertex v to the syndrome of the image of Z at v.

use crate::gf2::bits::ones;
use crate::graph::SmallGraph;
use crate::stabiliser::letter::{LetterMap, Z};

/// The image of `e` under a map onto the letters of `target`.
pub(crate) fn image(map: &LetterMap, target: &SmallGraph, e: u32) -> u32 {
    ones(e).fold(0, |sum, v| sum ^ target.syndrome_of(map.images[3 * v + Z]))
}

/// A linear map on 24 bits, as four tables that each give the images of six bits.
type Linear = [[u32; 64]; 4];

const UNSEEN: u8 = 0;
const START: u8 = u8::MAX;

/// Walks orbits, and remembers the points that it has seen.
#[derive(Default)]
pub(crate) struct Orbits {
    maps: Vec<Linear>,
    /// For each point seen, one more than the generator that led to it, or `START`.
    reached_by: Vec<u8>,
    seen: Vec<u32>,
}

impl Orbits {
    /// Starts afresh, with the group that these automorphisms of `parent` generate.
    pub fn reset(&mut self, parent: &SmallGraph, generators: &[LetterMap]) {
        assert!(
            generators.len() < usize::from(START),
            "a stabiliser chain on 72 letters is shorter"
        );
        for point in self.seen.drain(..) {
            self.reached_by[point as usize] = UNSEEN;
        }
        self.reached_by.resize(self.reached_by.len().max(1 << parent.n), UNSEEN);
        self.maps.resize(generators.len(), [[0; 64]; 4]);
        for (tables, generator) in self.maps.iter_mut().zip(generators) {
            for v in 0..parent.n {
                let column = parent.syndrome_of(generator.images[3 * v + Z]);
                let (without, with) = tables[v / 6].split_at_mut(1 << (v % 6));
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without ^ column);
            }
        }
    }

    /// The orbit of `e`, or nothing if it has been walked since the last reset.
    #[inline]
    pub fn walk(&mut self, e: u32) -> &[u32] {
        let start = self.seen.len();
        if self.reached_by[e as usize] == UNSEEN {
            self.reached_by[e as usize] = START;
            self.seen.push(e);
        }
        let mut next = start;
        while let Some(&point) = self.seen.get(next) {
            next += 1;
            for (generator, tables) in self.maps.iter().enumerate() {
                let image =
                    (0..4).fold(0, |sum, i| sum ^ tables[i][(point >> (6 * i)) as usize % 64]);
                if self.reached_by[image as usize] == UNSEEN {
                    self.reached_by[image as usize] = generator as u8 + 1;
                    self.seen.push(image);
                }
            }
        }
        &self.seen[start..]
    }

    /// An automorphism that sends the start of a walk to `point`, which that walk reached.
    pub fn path_to(
        &self,
        parent: &SmallGraph,
        generators: &[LetterMap],
        mut point: u32,
    ) -> LetterMap {
        let mut path = LetterMap::IDENTITY;
        while self.reached_by[point as usize] != START {
            let generator = &generators[usize::from(self.reached_by[point as usize]) - 1];
            path = generator.then(&path);
            point = image(&generator.inverse(), parent, point);
        }
        path
    }
}
