//! Words: the stabilisers of a graph state, without their signs.

use crate::gf2::bits::ones;
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::stabiliser::letter::{LetterMap, X, Z};
use std::ops::BitXor;

/// A string of letters. Bit 2v is x at vertex v, and bit 2v + 1 is z.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Word(pub(super) u64);

const X_BITS: u64 = 0x5555_5555_5555_5555;

impl Word {
    #[inline(always)]
    pub fn new(x: u32, z: u32) -> Self {
        Self(spread(x) | spread(z) << 1)
    }

    /// The number of letters other than I.
    #[inline(always)]
    pub fn weight(self) -> usize {
        self.support().count_ones() as usize
    }

    #[inline(always)]
    pub fn has_y(self) -> bool {
        self.0 & self.0 >> 1 & X_BITS != 0
    }

    /// Each letter other than I, as 3 × vertex + letter.
    #[inline(always)]
    pub fn letters(self) -> impl Iterator<Item = usize> {
        ones(self.support()).map(move |bit| bit + bit / 2 + (self.0 >> bit & 3) as usize - 1)
    }

    /// The letters at the vertices 2 · `pair` and the next, as two digits in base 4. A digit is 0 for
    /// I, and otherwise one more than the letter.
    #[inline(always)]
    pub fn digits(self, pair: usize) -> usize {
        (self.0 >> (4 * pair)) as usize % 16
    }

    #[inline(always)]
    fn support(self) -> u64 {
        (self.0 | self.0 >> 1) & X_BITS
    }
}

impl BitXor for Word {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// Moves bit i to bit 2i.
#[inline(always)]
fn spread(set: u32) -> u64 {
    let mut bits = u64::from(set);
    bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
    bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
    bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
    (bits | bits << 1) & X_BITS
}

/// Every sum of the generators, from the empty one on.
#[inline(always)]
pub(crate) fn span(generators: &[Word]) -> impl Iterator<Item = Word> + '_ {
    let mut word = Word::default();
    (0..1u32 << generators.len()).map(move |step| {
        // In Gray-code order each word is one generator away from the last.
        if let Some(&generator) = generators.get(step.trailing_zeros() as usize) {
            word = word ^ generator;
        }
        word
    })
}

impl SmallGraph {
    /// The word with X at `v` and Z at its neighbours.
    #[inline]
    pub fn generator(&self, v: usize) -> Word {
        Word::new(1 << v, self.rows[v])
    }

    pub fn generators(&self, vertices: u32) -> Vec<Word> {
        ones(vertices).map(|v| self.generator(v)).collect()
    }

    /// The *syndrome* of a letter at `v`: the set of generators that it anticommutes with.
    #[inline]
    pub fn syndrome(&self, v: usize, letter: usize) -> u32 {
        (if letter == X { 0 } else { 1 << v }) ^ (if letter == Z { 0 } else { self.rows[v] })
    }

    /// Whether a map of letters, which keeps each vertex's letters together, sends words to words.
    #[inline(always)]
    pub fn is_fixed_by(&self, map: &LetterMap) -> bool {
        // These are the syndromes of the generators' images, which must all be zero.
        let (mut of_x, mut of_z) = ([0; MAX_CANON_VERTICES], [0; MAX_CANON_VERTICES]);
        for (v, images) in map.images.as_chunks::<3>().0[..self.n].iter().enumerate() {
            let syndrome = self.syndrome_of(images[Z]);
            of_x[v] = self.syndrome_of(images[X]);
            for (sum, row) in of_z.iter_mut().zip(&self.rows) {
                *sum ^= if row & 1 << v == 0 { 0 } else { syndrome };
            }
        }
        of_x == of_z
    }

    /// The syndrome of the letter with this index.
    #[inline]
    pub fn syndrome_of(&self, index: u8) -> u32 {
        self.syndrome(usize::from(index / 3), usize::from(index % 3))
    }
}
