//! How a parent's automorphisms act on the neighbourhoods e of a new vertex.
//!
//! Think of e as the string with Z at each of its vertices. Two strings give the same child if they
//! differ by a word of the parent, which is when they have the same syndrome. So a map of letters
//! acts linearly on e: it sends the vertex v to the syndrome of the image of Z at v.

use crate::gf2::bits::ones;
use crate::graph::SmallGraph;
use crate::stabiliser::letter::{LetterMap, X, Y, Z};
use std::hint::select_unpredictable;

/// The image of `e` under a map onto the letters of `target`.
pub(crate) fn image(map: &LetterMap, target: &SmallGraph, e: u32) -> u32 {
    ones(e).fold(0, |sum, v| sum ^ target.syndrome_of(map.images[3 * v + Z]))
}

/// A linear map on 24 bits, as four tables that each give the images of six bits.
type Linear = [[u32; 64]; 4];

#[inline(always)]
fn apply<const TABLES: usize>(map: &Linear, point: u32) -> u32 {
    (0..TABLES).fold(0, |sum, i| sum ^ map[i][(point >> (6 * i)) as usize % 64])
}

const UNSEEN: u8 = 0;
const START: u8 = u8::MAX;

/// Walks orbits, and remembers the points that it has seen.
#[derive(Default)]
pub(crate) struct Orbits {
    /// One for each generator. Any further ones are left from earlier groups.
    maps: Vec<Linear>,
    generators: usize,
    /// Whether all points have at most twelve bits.
    is_small: bool,
    /// For each point seen, one more than the generator that led to it, or `START`.
    reached_by: Vec<u8>,
    /// Those points come first. There is always room for the images of one more.
    seen: Vec<u32>,
    count: usize,
}

impl Orbits {
    /// Starts afresh, with the group that these automorphisms of `parent` generate.
    #[inline(always)]
    pub fn reset(&mut self, parent: &SmallGraph, generators: &[LetterMap]) {
        assert!(
            generators.len() < usize::from(START),
            "a stabiliser chain on 72 letters is shorter"
        );
        for &point in &self.seen[..std::mem::take(&mut self.count)] {
            self.reached_by[point as usize] = UNSEEN;
        }
        self.reached_by.resize(self.reached_by.len().max(1 << parent.n), UNSEEN);
        if self.maps.len() < generators.len() {
            self.maps.resize(generators.len(), [[0; 64]; 4]);
        }
        (self.generators, self.is_small) = (generators.len(), parent.n <= 12);
        let mut syndromes = [0; 256];
        for (v, letters) in syndromes.as_chunks_mut().0[..parent.n].iter_mut().enumerate() {
            *letters = [X, Z, Y].map(|letter| parent.syndrome(v, letter));
        }
        for (tables, generator) in self.maps.iter_mut().zip(generators) {
            let sixes = generator.images.as_chunks::<18>().0;
            for (table, images) in tables.iter_mut().zip(sixes).take(parent.n.div_ceil(6)) {
                let column = |v: usize| syndromes[usize::from(images[3 * v + Z])];
                let sums = |[a, b, c]: [u32; 3]| [0, a, b, a ^ b, c, a ^ c, b ^ c, a ^ b ^ c];
                let (low, high) = (sums([0, 1, 2].map(column)), sums([3, 4, 5].map(column)));
                for (entries, high) in table.as_chunks_mut().0.iter_mut().zip(high) {
                    *entries = low.map(|low| low ^ high);
                }
            }
        }
    }

    /// The image of a point under one generator.
    #[inline(always)]
    pub fn image(&self, generator: usize, point: u32) -> u32 {
        apply::<4>(&self.maps[generator], point)
    }

    /// The orbit of `e`, or nothing if it has been walked since the last reset. If the orbits of a normal
    /// subgroup are known, `first` may give their first points, and then only those are walked.
    #[inline(always)]
    pub fn walk(&mut self, e: u32, first: impl Fn(u32) -> u32) -> &[u32] {
        let start = self.count;
        if self.reached_by[e as usize] == UNSEEN {
            if self.is_small { self.spread::<2>(e, first) } else { self.spread::<4>(e, first) }
        }
        &self.seen[start..self.count]
    }

    #[inline(always)]
    fn spread<const TABLES: usize>(&mut self, e: u32, first: impl Fn(u32) -> u32) {
        let (maps, reached_by) = (&self.maps[..self.generators], &mut self.reached_by[..]);
        let (mut point, mut next, mut count) = (e, self.count, self.count + 1);
        reached_by[e as usize] = START;
        loop {
            if self.seen.len() < count + maps.len() {
                self.seen.resize(2 * (count + maps.len()), 0);
            }
            let seen = &mut self.seen[..];
            seen[next] = point;
            for (generator, tables) in (1..START).zip(maps) {
                // Whether an image is new is too random to branch on.
                let image = first(apply::<TABLES>(tables, point));
                let mark = &mut reached_by[image as usize];
                let is_new = *mark == UNSEEN;
                (*mark, seen[count]) = (select_unpredictable(is_new, generator, *mark), image);
                count += usize::from(is_new);
            }
            next += 1;
            if next == count {
                break;
            }
            point = seen[next];
        }
        self.count = count;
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
