//! The lightest words that span a space: those that are not in the span of all lighter words.
//!
//! Every word's weight is computed, 256 words at a time. A [`Slice`] holds one bit for each of the
//! sums of the first eight generators, and the other generators are added to all of them at once.

use crate::gf2::bits::ones;
use crate::gf2::{Echelon, Slice};
use crate::graph::MAX_CANON_VERTICES;
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::stabiliser::words::{Word, span};
use std::array::from_fn;

const LOW_GENERATORS: usize = 8;
const WEIGHT_BITS: usize = 5;

/// `USES[i]` marks the words of a slice whose sum includes generator i.
const USES: [Slice; LOW_GENERATORS] = [
    Slice([0xaaaa_aaaa_aaaa_aaaa; 4]),
    Slice([0xcccc_cccc_cccc_cccc; 4]),
    Slice([0xf0f0_f0f0_f0f0_f0f0; 4]),
    Slice([0xff00_ff00_ff00_ff00; 4]),
    Slice([0xffff_0000_ffff_0000; 4]),
    Slice([0xffff_ffff_0000_0000; 4]),
    Slice([0, !0, 0, !0]),
    Slice([0, 0, !0, !0]),
];

/// Buffers that are kept from one listing to the next.
#[derive(Default)]
pub(crate) struct LightWords {
    /// The binary digits of every word's weight.
    weights: Vec<[Slice; WEIGHT_BITS]>,
    /// The words of one weight, as sets of generators.
    sums: Vec<u32>,
    /// What is left of each of those after elimination by the lighter words.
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
        let mut basis = Echelon::<u32, MAX_CANON_VERTICES>::new();
        for weight in 1..=n {
            if basis.rank() == generators.len() {
                break;
            }
            scratch.select(weight, generators.len());
            let LightWords { sums, residues, .. } = scratch;
            residues.clone_from(sums);
            basis.reduce(residues);
            for (&sum, &residue) in sums.iter().zip(&*residues) {
                if residue != 0 {
                    words.push(ones(sum).fold(Word::default(), |word, i| word ^ generators[i]));
                    if basis.rank() < generators.len() {
                        basis.insert(residue);
                    }
                }
            }
        }
    }
}

impl LightWords {
    /// Fills `weights`.
    #[inline(always)]
    fn weigh(&mut self, n: usize, generators: &[Word]) {
        let (low, high) = generators.split_at(generators.len().min(LOW_GENERATORS));
        let mut bits = [Slice::ZERO; 2 * MAX_CANON_VERTICES];
        for (generator, uses) in low.iter().zip(USES) {
            for bit in ones(generator.0) {
                bits[bit] = bits[bit] ^ uses;
            }
        }
        // `held[v][letter]` marks the words that are not I at v, once that letter is added to them.
        let pairs = n.div_ceil(2);
        let mut held = [[Slice::ZERO; 4]; MAX_CANON_VERTICES];
        for v in 0..2 * pairs {
            let (x, z) = (bits[2 * v], bits[2 * v + 1]);
            held[v] = [x | z, !x | z, x | !z, !x | !z];
        }
        self.weights.resize(1 << high.len(), [Slice::ZERO; WEIGHT_BITS]);
        for (step, word) in span(high).enumerate() {
            let mut digits = [Slice::ZERO; WEIGHT_BITS];
            let mut letters = word.0 as usize;
            // Binary addition, of two vertices at a time.
            for pair in held[..2 * pairs].chunks_exact(2) {
                let (a, b) = (pair[0][letters & 3], pair[1][letters >> 2 & 3]);
                letters >>= 4;
                let mut carry = a & b | digits[0] & (a ^ b);
                digits[0] = digits[0] ^ a ^ b;
                for digit in &mut digits[1..] {
                    (*digit, carry) = (*digit ^ carry, *digit & carry);
                }
            }
            // `span` goes in Gray-code order, so this index is the word's set of generators.
            self.weights[step ^ step >> 1] = digits;
        }
    }

    /// Fills `sums` with the words of this weight, in a space with `dimension` generators.
    #[inline(always)]
    fn select(&mut self, weight: usize, dimension: usize) {
        let flips: [Slice; WEIGHT_BITS] =
            from_fn(|i| Slice([(weight as u64 >> i & 1).wrapping_sub(1); 4]));
        let in_use = USES.iter().skip(dimension).fold(!Slice::ZERO, |all, &uses| all & !uses);
        self.sums.clear();
        for (high, digits) in self.weights.iter().enumerate() {
            let mut equal = in_use;
            for i in 0..WEIGHT_BITS {
                equal = equal & (digits[i] ^ flips[i]);
            }
            if equal == Slice::ZERO {
                continue;
            }
            let quarters = (0..4).fold(0u32, |set, i| set | u32::from(equal.0[i] != 0) << i);
            for quarter in ones(quarters) {
                for bit in ones(equal.0[quarter]) {
                    self.sums.push((high << LOW_GENERATORS | quarter << 6 | bit) as u32);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Kind, SmallGraph, samples};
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
