//! The letters of a contracted graph and its lightest spanning words, as an incidence structure.
//!
//! Its automorphisms are exactly the graph's. Hashing colours along it tells most letters apart,
//! and nauty settles the rest.

use crate::gf2::bits::ones;
use crate::graph::{Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::nauty;
use crate::simd::Backend;
use crate::stabiliser::letter::{LetterMap, Letters, MAX_LETTERS, X, Z};
use crate::stabiliser::light_words::LightWords;
use crate::stabiliser::words::Word;

/// A hash for each letter. Letters that an automorphism exchanges have the same one.
pub(crate) type Colours = [u32; MAX_LETTERS];

pub(crate) struct Incidence {
    graph: SmallGraph,
    /// The colours that automorphisms must keep. Unlike the hashes, these cannot collide.
    exact: [u8; MAX_LETTERS],
    words: Vec<Word>,
    /// The letters of all words, one word after another.
    letters: Vec<u8>,
    weights: Vec<u8>,
    light_words: LightWords,
}

impl Default for Incidence {
    fn default() -> Self {
        Self {
            graph: SmallGraph::default(),
            exact: [0; MAX_LETTERS],
            words: Vec::new(),
            letters: Vec::new(),
            weights: Vec::new(),
            light_words: LightWords::default(),
        }
    }
}

impl Incidence {
    /// Builds the structure, and returns its colours before any refinement.
    pub fn load(
        &mut self,
        kind: Kind,
        backend: Backend,
        graph: SmallGraph,
        exact: [u8; MAX_LETTERS],
    ) -> Colours {
        (self.graph, self.exact) = (graph, exact);
        self.words.clear();
        let sides = match kind {
            Kind::Bipartite => {
                graph.components().fold([0; 2], |all, sides| [all[0] | sides[0], all[1] | sides[1]])
            }
            Kind::Lc | Kind::Pivot => [graph.vertices(), 0],
        };
        for side in sides.into_iter().filter(|&side| side != 0) {
            let mut generators = [Word::default(); MAX_CANON_VERTICES];
            let count = generators
                .iter_mut()
                .zip(ones(side))
                .map(|(slot, v)| *slot = graph.generator(v))
                .count();
            self.light_words.list(backend, graph.n, &generators[..count], &mut self.words);
        }
        self.letters.clear();
        self.weights.clear();
        for word in &self.words {
            let start = self.letters.len();
            self.letters.extend(word.letters().map(|index| index as u8));
            self.weights.push((self.letters.len() - start) as u8);
        }
        exact.map(|colour| mix(u32::from(colour) + 1))
    }

    pub fn letter_count(&self) -> usize {
        3 * self.graph.n
    }

    /// Mixes into each letter's colour those of its words and of the other letters at its vertex.
    pub fn refine(&self, colours: &mut Colours) {
        let mut next = colours.map(|colour| colour.rotate_left(7));
        let mut rest = &self.letters[..];
        for &weight in &self.weights {
            let word;
            (word, rest) = rest.split_at(weight.into());
            let hash =
                mix(word.iter().fold(0, |sum: u32, &l| sum.wrapping_add(colours[usize::from(l)])));
            for &letter in word {
                next[usize::from(letter)] = next[usize::from(letter)].wrapping_add(hash);
            }
        }
        for (colours, next) in
            colours.chunks_exact_mut(3).zip(next.chunks_exact(3)).take(self.graph.n)
        {
            let own = [mix(next[0]), mix(next[1]), mix(next[2])];
            let vertex = mix(own[0].wrapping_add(own[1]).wrapping_add(own[2]));
            colours.copy_from_slice(&own.map(|colour| colour ^ vertex));
        }
    }

    /// Checks a permutation of the letters exactly, trusting no hash.
    pub fn is_automorphism(&self, map: &LetterMap) -> bool {
        let graph = &self.graph;
        let keeps = |index: usize| {
            self.exact[map.image(index)] == self.exact[index]
                && map.image(index) / 3 == map.image(index / 3 * 3) / 3
        };
        if !(0..self.letter_count()).all(keeps) {
            return false;
        }
        let mut of_z = [0; MAX_CANON_VERTICES];
        (0..graph.n).for_each(|v| of_z[v] = graph.syndrome_of(map.images[3 * v + Z]));
        (0..graph.n).all(|v| {
            ones(graph.rows[v]).fold(0, |sum, u| sum ^ of_z[u])
                == graph.syndrome_of(map.images[3 * v + X])
        })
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
        let of_word = |&weight: &u8| u64::from(weight) << 48;
        let colours: Vec<u64> =
            (0..letters).map(of_letter).chain(self.weights.iter().map(of_word)).collect();
        let triangles = (0..letters).map(|index| (index, index / 3 * 3 + (index + 1) % 3));
        let incidences =
            (letters..).zip(&self.words).flat_map(|(w, word)| word.letters().map(move |l| (l, w)));
        nauty::analyse(&colours, &triangles.chain(incidences).collect::<Vec<_>>())
    }
}

#[inline]
pub(crate) fn mix(value: u32) -> u32 {
    let product = u64::from(value ^ 0x5bd1_e995) * 0x9e37_79b1;
    (product >> 32) as u32 ^ product as u32
}
