//! The lightest words that span a space: those that are not in the span of all lighter words.
//!
//! Every word's weight is computed, 256 words at a time. A [`Slice`] holds one bit for each of the
//! sums of the first eight generators, and the other generators are added to all of them at once.

use crate::gf2::bits::ones;
use crate::gf2::{Slice, clear_column};
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::simd::{Backend, room};
use crate::stabiliser::words::Word;

const LOW_GENERATORS: usize = 8;
const WEIGHT_BITS: usize = 5;

/// Sums are eliminated this many at a time, in loops that the compiler vectorises.
const BATCH: usize = 8;

/// `PARITIES[half][set]` marks the words of a slice whose sum has an odd number of generators from
/// a set of the first four, or of the next four.
static PARITIES: [[Slice; 16]; 2] = {
    let mut table = [[Slice::ZERO; 16]; 2];
    let mut index = 0;
    while index < 32 * 256 {
        let (half, set, sum) = (index >> 12, index >> 8 & 15, index & 255);
        let parity = usize::count_ones(sum & set << (4 * half)) as u64 % 2;
        table[half][set].0[sum / 64] |= parity << (sum % 64);
        index += 1;
    }
    table
};

/// Buffers that are kept from one listing to the next. Which words are light is too random to
/// branch on, so each list has room to write an entry that is then not counted.
#[derive(Default)]
pub(crate) struct LightWords {
    /// `held[v][letter]` marks the words that are not I at v, once that letter is added to them.
    held: [[Slice; 4]; MAX_CANON_VERTICES],
    /// The word that each set of four consecutive generators adds up to.
    parts: [[Word; 16]; MAX_CANON_VERTICES / 4],
    /// The binary digits of every word's weight.
    weights: Vec<[Slice; WEIGHT_BITS]>,
    /// The slices that have words of one weight, and then their quarters, each with its first sum.
    slices: Vec<(u32, Slice)>,
    quarters: Vec<(u32, u64)>,
    /// Those words, as sets of generators.
    sums: Vec<u32>,
}

impl LightWords {
    /// Appends the lightest words that span the generators of the vertices in `side`.
    pub fn list(&mut self, backend: Backend, graph: &SmallGraph, side: u32, words: &mut Vec<Word>) {
        backend.plain(
            #[inline(always)]
            || match graph.n {
                ..=12 => self.list_with::<3>(graph, side, words),
                13..=16 => self.list_with::<4>(graph, side, words),
                17.. => self.list_with::<6>(graph, side, words),
            },
        );
    }

    /// The graph has at most 4 · `FOURS` vertices.
    #[inline(always)]
    fn list_with<const FOURS: usize>(
        &mut self,
        graph: &SmallGraph,
        side: u32,
        words: &mut Vec<Word>,
    ) {
        let dimension = side.count_ones() as usize;
        self.tabulate::<FOURS>(graph, side);
        self.weigh::<FOURS>(dimension);
        // Each row of the basis is 0 at the leads of those before it.
        let (mut basis, mut rank) = ([0u32; MAX_CANON_VERTICES], 0);
        let mut weight = usize::from(graph.isolated() == 0);
        while rank < dimension {
            weight += 1;
            let count = self.select(weight, dimension);
            let batches = &mut self.sums.as_chunks_mut::<BATCH>().0[..count.div_ceil(BATCH)];
            let mut end = words.len();
            words.resize(end + BATCH * batches.len(), Word::default());
            for batch in &mut *batches {
                let sums = *batch;
                for &row in &basis[..rank] {
                    clear_column(batch, row, row.trailing_zeros() as usize % 32);
                }
                for (&sum, &residue) in sums.iter().zip(&*batch) {
                    words[end] = word::<FOURS>(&self.parts, sum);
                    end += usize::from(residue != 0);
                }
            }
            words.truncate(end);
            for index in 0..count {
                let row = batches[index / BATCH][index % BATCH];
                if row == 0 {
                    continue;
                }
                basis[rank] = row;
                rank += 1;
                if rank == dimension {
                    break;
                }
                for batch in &mut *batches {
                    clear_column(batch, row, row.trailing_zeros() as usize);
                }
            }
        }
    }

    /// Fills `held` and `parts`.
    #[inline(always)]
    fn tabulate<const FOURS: usize>(&mut self, graph: &SmallGraph, side: u32) {
        // For each vertex, the first generators that have x there, and those that have z.
        let (mut with_x, mut with_z) = ([0u32; MAX_CANON_VERTICES], [0u32; MAX_CANON_VERTICES]);
        let mut generators = [Word::default(); MAX_CANON_VERTICES];
        for (rank, v) in ones(side).enumerate() {
            (generators[rank], with_x[v]) = (graph.generator(v), 1 << rank);
            for (set, row) in with_z.iter_mut().zip(&graph.rows[..4 * FOURS]) {
                *set |= if row & 1 << v == 0 { 0 } else { 1 << rank };
            }
        }
        let odd = |set: u32| PARITIES[0][set as usize % 16] ^ PARITIES[1][set as usize / 16 % 16];
        for v in 0..4 * FOURS {
            let (x, z) = (odd(with_x[v]), odd(with_z[v]));
            self.held[v] = [x | z, !x | z, x | !z, !x | !z];
        }
        for (parts, &[a, b, c, d]) in self.parts[..FOURS].iter_mut().zip(generators.as_chunks().0) {
            let zero = Word::default();
            for (parts, high) in parts.as_chunks_mut().0.iter_mut().zip([zero, c, d, c ^ d]) {
                *parts = [high, high ^ a, high ^ b, high ^ a ^ b];
            }
        }
    }

    /// Fills `weights`.
    #[inline(always)]
    fn weigh<const FOURS: usize>(&mut self, dimension: usize) {
        let slices = 1 << dimension.saturating_sub(LOW_GENERATORS);
        self.weights.resize(slices, [Slice::ZERO; WEIGHT_BITS]);
        for (high, weights) in self.weights.iter_mut().enumerate() {
            let letters = word::<FOURS>(&self.parts, (high << LOW_GENERATORS) as u32).0 as usize;
            let mut digits = [Slice::ZERO; WEIGHT_BITS];
            // Binary addition, of four vertices at a time.
            for four in 0..FOURS {
                let held = |i: usize| self.held[4 * four + i][letters >> (8 * four + 2 * i) & 3];
                let twos =
                    [add(&mut digits[0], held(0), held(1)), add(&mut digits[0], held(2), held(3))];
                let mut carry = add(&mut digits[1], twos[0], twos[1]);
                for digit in &mut digits[2..=(4 * FOURS).ilog2() as usize] {
                    carry = add(digit, carry, Slice::ZERO);
                }
            }
            *weights = digits;
        }
    }

    /// Puts the words of this weight first in `sums`, and zeros after them. Returns their number.
    #[inline(always)]
    fn select(&mut self, weight: usize, dimension: usize) -> usize {
        let mut in_use = !Slice::ZERO;
        for unused in dimension..LOW_GENERATORS {
            in_use = in_use & !PARITIES[unused / 4][1 << (unused % 4)];
        }
        let (slices, mut count) = (room(&mut self.slices, self.weights.len()), 0);
        for (high, digits) in self.weights.iter().enumerate() {
            let mut equal = in_use;
            for (place, &digit) in digits.iter().enumerate() {
                equal = equal & (digit ^ Slice([(weight as u64 >> place & 1).wrapping_sub(1); 4]));
            }
            slices[count] = ((high << LOW_GENERATORS) as u32, equal);
            count += usize::from(equal.0[0] | equal.0[1] | equal.0[2] | equal.0[3] != 0);
        }
        let (quarters, mut end, mut total) = (room(&mut self.quarters, 4 * count), 0, 0);
        for &(first, slice) in &slices[..count] {
            for (quarter, marks) in (0..4).zip(slice.0) {
                quarters[end] = (first + 64 * quarter, marks);
                (end, total) = (end + usize::from(marks != 0), total + marks.count_ones() as usize);
            }
        }
        // This is a queue. Each quarter gives one word, and goes to the back if it has more.
        let (quarters, sums) =
            (room(&mut self.quarters, total + 1), room(&mut self.sums, total + BATCH));
        for next in 0..total {
            let (first, marks) = quarters[next];
            let rest = marks & marks.wrapping_sub(1);
            (sums[next], quarters[end]) = (first + marks.trailing_zeros(), (first, rest));
            end += usize::from(rest != 0);
        }
        sums[total..][..BATCH].fill(0);
        total
    }
}

/// Adds two bits to a digit, and returns the carry.
#[inline(always)]
fn add(digit: &mut Slice, a: Slice, b: Slice) -> Slice {
    let carry = a & b | *digit & (a ^ b);
    *digit = *digit ^ a ^ b;
    carry
}

/// The sum of a set of generators.
#[inline(always)]
fn word<const FOURS: usize>(parts: &[[Word; 16]; MAX_CANON_VERTICES / 4], set: u32) -> Word {
    let mut word = Word::default();
    for (four, parts) in parts[..FOURS].iter().enumerate() {
        word = word ^ parts[(set >> (4 * four)) as usize % 16];
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Kind, samples};
    use crate::stabiliser::words::span;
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
            let side = random.choose_multiple(0..graph.n, round % 13);
            let side = side.into_iter().fold(0, |set, v| set | 1 << v);
            let generators = graph.generators(side);
            for backend in Backend::available() {
                let mut words = Vec::new();
                scratch.list(backend, &graph, side, &mut words);
                words.sort();
                assert!(words.iter().eq(&lightest_by_definition(&generators)), "{graph:?}");
            }
        }
    }
}
