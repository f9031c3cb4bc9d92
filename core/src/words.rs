//! Words, and a bit-sliced listing of them by weight.

use crate::bits::ones;
use crate::letter::MAX_CANON_VERTICES;
use crate::simd::{Backend, InstructionSet, Kernel};
use std::array::from_fn;
use std::ops::BitXor;

/// A string of letters. Bit 2v is x at vertex v, and bit 2v + 1 is z.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub(crate) struct Word(u64);

const X_BITS: u64 = 0x5555_5555_5555_5555;

impl Word {
    #[inline(always)]
    pub fn new(x: u32, z: u32) -> Self {
        Self(spread(x) | spread(z) << 1)
    }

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

/// One bit for each of 256 words.
type Slice = [u64; 4];

const LOW_GENERATORS: usize = 8;
const WEIGHT_BITS: usize = 5;

/// `USES[i]` marks the words of a slice that generator i is part of.
const USES: [Slice; LOW_GENERATORS] = [
    [0xaaaa_aaaa_aaaa_aaaa; 4],
    [0xcccc_cccc_cccc_cccc; 4],
    [0xf0f0_f0f0_f0f0_f0f0; 4],
    [0xff00_ff00_ff00_ff00; 4],
    [0xffff_0000_ffff_0000; 4],
    [0xffff_ffff_0000_0000; 4],
    [0, !0, 0, !0],
    [0, 0, !0, !0],
];

/// Finds the lightest words that span a space: those outside the span of all lighter words.
#[derive(Default)]
pub(crate) struct LightWords {
    /// The binary digits of every word's weight.
    weights: Vec<[Slice; WEIGHT_BITS]>,
    /// The words of one weight, as sets of generators.
    sums: Vec<u32>,
    /// The same, reduced by the words found so far.
    residues: Vec<u32>,
}

impl LightWords {
    /// Appends the lightest words that span the independent `generators` on `n` vertices.
    pub fn list(&mut self, backend: Backend, n: usize, generators: &[Word], words: &mut Vec<Word>) {
        backend.run(Listing { scratch: self, n, generators, words });
    }
}

struct Listing<'a> {
    scratch: &'a mut LightWords,
    n: usize,
    generators: &'a [Word],
    words: &'a mut Vec<Word>,
}

impl Kernel for Listing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: InstructionSet>(self) {
        let Self { scratch, n, generators, words } = self;
        scratch.weigh(n, generators);
        let mut basis = [0; MAX_CANON_VERTICES];
        let mut rank = 0;
        for weight in 1..=n {
            if rank == generators.len() {
                break;
            }
            scratch.select(weight, generators.len());
            let LightWords { sums, residues, .. } = scratch;
            residues.clone_from(sums);
            for &vector in &basis[..rank] {
                eliminate(residues, vector);
            }
            for (&sum, &residue) in sums.iter().zip(&*residues) {
                if residue != 0 {
                    words.push(ones(sum).fold(Word::default(), |word, i| word ^ generators[i]));
                }
            }
            for index in 0..residues.len() {
                if rank == generators.len() {
                    break;
                }
                if residues[index] != 0 {
                    basis[rank] = residues[index];
                    eliminate(&mut residues[index..], basis[rank]);
                    rank += 1;
                }
            }
        }
    }
}

#[inline(always)]
fn eliminate(residues: &mut [u32], vector: u32) {
    let pivot = vector & vector.wrapping_neg();
    for residue in residues {
        *residue ^= if *residue & pivot == 0 { 0 } else { vector };
    }
}

impl LightWords {
    #[inline(always)]
    fn weigh(&mut self, n: usize, generators: &[Word]) {
        let (low, high) = generators.split_at(generators.len().min(LOW_GENERATORS));
        let mut bits = [[0; 4]; 2 * MAX_CANON_VERTICES];
        for (generator, uses) in low.iter().zip(USES) {
            for bit in ones(generator.0) {
                bits[bit] = xor(bits[bit], uses);
            }
        }
        // Which words of a slice hold a letter at v, given the letter that the high generators add.
        let pairs = n.div_ceil(2);
        let mut held = [[[0; 4]; 4]; MAX_CANON_VERTICES];
        for v in 0..2 * pairs {
            let (x, z) = (bits[2 * v], bits[2 * v + 1]);
            let (not_x, not_z) = (xor(x, [!0; 4]), xor(z, [!0; 4]));
            held[v] = [or(x, z), or(not_x, z), or(x, not_z), or(not_x, not_z)];
        }
        self.weights.resize(1 << high.len(), [[0; 4]; WEIGHT_BITS]);
        for (step, word) in span(high).enumerate() {
            let mut digits = [[0; 4]; WEIGHT_BITS];
            let mut letters = word.0 as usize;
            for pair in held[..2 * pairs].chunks_exact(2) {
                let (a, b) = (pair[0][letters & 3], pair[1][letters >> 2 & 3]);
                letters >>= 4;
                let mut carry = or(and(a, b), and(digits[0], xor(a, b)));
                digits[0] = xor(digits[0], xor(a, b));
                for digit in &mut digits[1..] {
                    (*digit, carry) = (xor(*digit, carry), and(*digit, carry));
                }
            }
            self.weights[step ^ step >> 1] = digits;
        }
    }

    #[inline(always)]
    fn select(&mut self, weight: usize, dimension: usize) {
        let flips: [Slice; WEIGHT_BITS] =
            from_fn(|i| [(weight as u64 >> i & 1).wrapping_sub(1); 4]);
        let in_use =
            USES.iter().skip(dimension).fold([!0; 4], |all, &uses| and(all, xor(uses, [!0; 4])));
        self.sums.clear();
        for (high, digits) in self.weights.iter().enumerate() {
            let mut equal = in_use;
            for i in 0..WEIGHT_BITS {
                equal = and(equal, xor(digits[i], flips[i]));
            }
            if equal == [0; 4] {
                continue;
            }
            let quarters = (0..4).fold(0u32, |set, i| set | u32::from(equal[i] != 0) << i);
            for quarter in ones(quarters) {
                for bit in ones(equal[quarter]) {
                    self.sums.push((high << LOW_GENERATORS | quarter << 6 | bit) as u32);
                }
            }
        }
    }
}

#[inline(always)]
fn xor(a: Slice, b: Slice) -> Slice {
    from_fn(|i| a[i] ^ b[i])
}

#[inline(always)]
fn and(a: Slice, b: Slice) -> Slice {
    from_fn(|i| a[i] & b[i])
}

#[inline(always)]
fn or(a: Slice, b: Slice) -> Slice {
    from_fn(|i| a[i] | b[i])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kind, samples, small::SmallGraph};
    use std::collections::BTreeSet;

    fn lightest_by_definition(generators: &[Word]) -> BTreeSet<Word> {
        let mut spanned = BTreeSet::from([Word::default()]);
        let mut lightest = BTreeSet::new();
        for weight in 1..=MAX_CANON_VERTICES {
            let new: Vec<_> =
                span(generators).filter(|w| w.weight() == weight && !spanned.contains(w)).collect();
            for &word in &new {
                if !spanned.contains(&word) {
                    spanned = spanned.iter().flat_map(|&old| [old, old ^ word]).collect();
                }
            }
            lightest.extend(new);
        }
        lightest
    }

    #[test]
    fn bit_sliced_listing_matches_the_definition() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut scratch = LightWords::default();
        for round in 0..200 {
            let graph = samples::random_graph(Kind::Lc, round % 25, &mut random);
            let graph = SmallGraph::of(Kind::Lc, &graph).unwrap();
            let generators: Vec<_> =
                (0..graph.n.min(round % 13)).map(|v| graph.generator(v)).collect();
            for backend in Backend::available() {
                let mut words = Vec::new();
                scratch.list(backend, graph.n, &generators, &mut words);
                words.sort();
                assert!(words.iter().eq(&lightest_by_definition(&generators)), "{graph:?}");
            }
        }
    }
}
