//! The letters of a contracted graph and its lightest spanning words, as an incidence structure.
//!
//! Its automorphisms are exactly the graph's. Hashing colours along it tells most letters apart,
//! and nauty settles the rest.

use crate::graph::{Kind, SmallGraph};
use crate::nauty;
use crate::simd::Backend;
use crate::stabiliser::letter::{LetterMap, Letters, MAX_LETTERS};
use crate::stabiliser::light_words::LightWords;
use crate::stabiliser::words::Word;

/// A hash for each letter. Letters that an automorphism exchanges have the same one.
pub(crate) type Colours = [u32; MAX_LETTERS];

pub(crate) struct Incidence {
    graph: SmallGraph,
    /// The colours that automorphisms must keep. Unlike the hashes, these cannot collide.
    exact: [u8; MAX_LETTERS],
    words: Vec<Word>,
    backend: Backend,
    light_words: LightWords,
}

impl Incidence {
    pub fn new(backend: Backend) -> Self {
        let (graph, words, light_words) = Default::default();
        Self { graph, exact: [0; MAX_LETTERS], words, backend, light_words }
    }

    /// Builds the structure, and returns its colours before any refinement.
    pub fn load(&mut self, kind: Kind, graph: SmallGraph, exact: [u8; MAX_LETTERS]) -> Colours {
        (self.graph, self.exact) = (graph, exact);
        self.words.clear();
        let sides = match kind {
            Kind::Bipartite => {
                graph.components().fold([0; 2], |all, sides| [all[0] | sides[0], all[1] | sides[1]])
            }
            Kind::Lc | Kind::Pivot => [graph.vertices(), 0],
        };
        for side in sides.into_iter().filter(|&side| side != 0) {
            self.light_words.list(self.backend, &graph, side, &mut self.words);
        }
        let mut colours = [0; MAX_LETTERS];
        self.backend.plain(
            #[inline(always)]
            || {
                for (colour, exact) in colours.iter_mut().zip(exact) {
                    *colour = mix(u32::from(exact) + 1);
                }
            },
        );
        colours
    }

    pub fn letter_count(&self) -> usize {
        3 * self.graph.n
    }

    /// Mixes into each letter's colour those of its words and of the other letters at its vertex.
    pub fn refine(&self, colours: &mut Colours) {
        self.backend.plain(
            #[inline(always)]
            || match self.graph.n {
                ..=12 => self.refine_pairs::<6>(colours),
                13..=16 => self.refine_pairs::<8>(colours),
                17.. => self.refine_pairs::<12>(colours),
            },
        );
    }

    /// Takes two vertices at a time, with a table for the 16 things that a word can hold at them.
    #[inline(always)]
    fn refine_pairs<const PAIRS: usize>(&self, colours: &mut Colours) {
        let colours = &mut colours[..6 * PAIRS];
        let (mut sums, mut hashes) = ([[[0u32; 4]; 4]; PAIRS], [[[0u32; 4]; 4]; PAIRS]);
        for (sums, &[a, b, c, d, e, f]) in sums.iter_mut().zip(colours.as_chunks().0) {
            for (sums, second) in sums.iter_mut().zip([0, d, e, f]) {
                *sums = [
                    second,
                    second.wrapping_add(a),
                    second.wrapping_add(b),
                    second.wrapping_add(c),
                ];
            }
        }
        for word in &self.words {
            let mut sum = 0u32;
            for (pair, sums) in sums.iter().enumerate() {
                sum = sum.wrapping_add(sums.as_flattened()[word.digits(pair)]);
            }
            for (pair, hashes) in hashes.iter_mut().enumerate() {
                let total = &mut hashes.as_flattened_mut()[word.digits(pair)];
                *total = total.wrapping_add(mix(sum));
            }
        }
        let mut added = [[0u32; 6]; PAIRS];
        for (added, hashes) in added.iter_mut().zip(&hashes) {
            for letter in 0..3 {
                for (row, &hash) in hashes.iter().zip(&hashes[letter + 1]) {
                    added[letter] = added[letter].wrapping_add(row[letter + 1]);
                    added[3 + letter] = added[3 + letter].wrapping_add(hash);
                }
            }
        }
        for (colour, added) in colours.iter_mut().zip(added.as_flattened()) {
            *colour = mix(colour.rotate_left(7).wrapping_add(*added));
        }
        for [x, z, y] in colours.as_chunks_mut().0 {
            let vertex = mix(x.wrapping_add(*z).wrapping_add(*y));
            (*x, *z, *y) = (*x ^ vertex, *z ^ vertex, *y ^ vertex);
        }
    }

    /// Checks a permutation of the letters exactly, trusting no hash.
    pub fn is_automorphism(&self, map: &LetterMap) -> bool {
        self.backend.plain(
            #[inline(always)]
            || {
                let mut keeps = true;
                for (images, exact) in map.images.as_chunks::<3>().0[..self.graph.n]
                    .iter()
                    .zip(self.exact.as_chunks::<3>().0)
                {
                    for (&image, &colour) in images.iter().zip(exact) {
                        keeps &= (self.exact[usize::from(image)] == colour)
                            & (image / 3 == images[0] / 3);
                    }
                }
                keeps && self.graph.is_fixed_by(map)
            },
        )
    }

    /// The candidate that nauty's canonical order puts first, with its orbit.
    pub fn first_orbit(&self, colours: &Colours, candidates: Letters) -> Letters {
        let analysis = self.analyse(colours);
        let is_candidate =
            |&&index: &&usize| index < self.letter_count() && candidates.contains(index);
        let first =
            analysis.canonical_order.iter().find(is_candidate).map(|&index| analysis.orbits[index]);
        candidates.filter(|index| Some(analysis.orbits[index]) == first)
    }

    /// The automorphism group by nauty: its order and generators.
    pub fn group(&self, colours: &Colours) -> (u128, Vec<LetterMap>) {
        let analysis = self.analyse(colours);
        let on_letters = |images: &Vec<usize>| {
            let mut map = LetterMap::IDENTITY;
            (0..self.letter_count()).for_each(|index| map.images[index] = images[index] as u8);
            map
        };
        let order = analysis.indices.iter().map(|&index| index as u128).product();
        (order, analysis.generators.iter().map(on_letters).collect())
    }

    fn analyse(&self, colours: &Colours) -> nauty::Analysis {
        let letters = self.letter_count();
        let of_letter =
            |index: usize| u64::from(self.exact[index]) << 32 | u64::from(colours[index]);
        let of_word = |word: &Word| (word.weight() as u64) << 48;
        let colours: Vec<u64> =
            (0..letters).map(of_letter).chain(self.words.iter().map(of_word)).collect();
        let triangles = (0..letters).map(|index| (index, index / 3 * 3 + (index + 1) % 3));
        let incidences =
            (letters..).zip(&self.words).flat_map(|(w, word)| word.letters().map(move |l| (l, w)));
        nauty::analyse(&colours, &triangles.chain(incidences).collect::<Vec<_>>())
    }
}

#[inline(always)]
pub(crate) fn mix(value: u32) -> u32 {
    let product = u64::from(value ^ 0x5bd1_e995) * 0x9e37_79b1;
    (product >> 32) as u32 ^ product as u32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;

    fn refined_by_definition(words: &[Word], colours: &[u32]) -> Vec<u32> {
        let hash =
            |word: &Word| mix(word.letters().fold(0, |sum: u32, l| sum.wrapping_add(colours[l])));
        let own = |index: usize| {
            let holders = words.iter().filter(|word| word.letters().any(|l| l == index));
            mix(holders.map(hash).fold(colours[index].rotate_left(7), u32::wrapping_add))
        };
        let vertex = |v: usize| mix((3 * v..3 * v + 3).map(own).fold(0, u32::wrapping_add));
        (0..colours.len()).map(|index| own(index) ^ vertex(index / 3)).collect()
    }

    #[test]
    fn refining_by_tables_matches_the_definition() {
        let mut random = fastrand::Rng::with_seed(9);
        for n in 1..=24 {
            let kind = if n > 14 { Kind::Bipartite } else { Kind::Lc };
            let graph = SmallGraph::of(kind, &samples::random_graph(kind, n, &mut random)).unwrap();
            for backend in Backend::available() {
                let mut incidence = Incidence::new(backend);
                let mut colours =
                    incidence.load(kind, graph, std::array::from_fn(|_| random.u8(..)));
                let expected = refined_by_definition(&incidence.words, &colours[..3 * n]);
                incidence.refine(&mut colours);
                assert_eq!(colours[..3 * n], expected);
            }
        }
    }
}
