//! The plain definition of a letter's score. [`super::sieve`] holds the fast form.
//!
//! A score is a signed sum over the words of a connected graph, and the same in every member of
//! its class. It is kept modulo a power of two, in the top bits of an `i32`, because that is what
//! the sieve's lanes can hold. Wrapping reorders letters but keeps the score an invariant.

use crate::Kind;
use crate::bits::ones;
use crate::letter::{Letters, MAX_LETTERS, X, Y, Z};
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::small::SmallGraph;
use crate::words::{Word, span};

/// The score of each letter, by index.
pub(crate) type Scores = [i32; MAX_LETTERS];

/// Below every true score, whose low bits are zero.
pub(crate) const NO_SCORE: i32 = i32::MIN;

pub(crate) const LC_BITS: usize = 16;
pub(crate) const PIVOT_BITS: usize = 14;

/// The transform over one side spends up to n + 1 of a lane's 32 bits on its scale.
pub(crate) fn bipartite_bits(n: usize) -> usize {
    (31 - n).min(16)
}

/// What an `lc` word of this weight adds to the score of each of its letters. Light words are
/// rare, so letting them lead makes the top score rarely shared.
#[inline(always)]
pub(crate) fn lc_value(weight: usize) -> i32 {
    const VALUES: [i32; 8] = [0, 0, 9001, 3803, 811, 97, 11, 1];
    VALUES.get(weight).copied().unwrap_or(0)
}

/// The same for `bipartite`, where a code's words may have any weight.
#[inline(always)]
pub(crate) fn bipartite_value(weight: usize) -> i32 {
    const VALUES: [i32; 13] = [0, 0, 5003, 1201, 307, 79, 23, 7, 2, 5, 3, 11, 1];
    VALUES.get(weight).copied().unwrap_or(0)
}

/// The scores of a connected graph with at least two vertices.
pub(crate) fn scores(kind: Kind, backend: Backend, graph: &SmallGraph) -> Scores {
    backend.run(Scoring { kind, graph })
}

struct Scoring<'a> {
    kind: Kind,
    graph: &'a SmallGraph,
}

impl Kernel for Scoring<'_> {
    type Output = Scores;

    #[inline(always)]
    fn run<I: InstructionSet>(self) -> Scores {
        let Self { kind, graph } = self;
        let generators = |set: u32| -> Vec<Word> { ones(set).map(|v| graph.generator(v)).collect() };
        let mut sums = [0i32; MAX_LETTERS];
        let bits = match kind {
            Kind::Lc => {
                for word in span(&generators(graph.vertices())) {
                    add(&mut sums, word, lc_value(word.weight()));
                }
                LC_BITS
            }
            // Each word without Y counts 2^(number of I), for the letter that it lacks and against
            // the one that it holds. This compares the interlace polynomials of the two minors.
            Kind::Pivot => {
                for word in span(&generators(graph.vertices())) {
                    add(&mut sums, word, if word.has_y() { 0 } else { 1 << (graph.n - word.weight()) });
                }
                for letters in sums.chunks_exact_mut(3) {
                    let lead = letters[X].wrapping_sub(letters[Z]);
                    (letters[X], letters[Z]) = (lead.wrapping_neg(), lead);
                }
                PIVOT_BITS
            }
            // Only the words of the code and of its dual count.
            Kind::Bipartite => {
                for side in graph.components().flatten() {
                    for word in span(&generators(side)) {
                        add(&mut sums, word, bipartite_value(word.weight()));
                    }
                }
                bipartite_bits(graph.n)
            }
        };
        let eligible = |index: usize| index < 3 * graph.n && (kind == Kind::Lc || index % 3 != Y);
        std::array::from_fn(|index| if eligible(index) { ranked(sums[index] << (32 - bits)) } else { NO_SCORE })
    }
}

#[inline(always)]
fn add(sums: &mut Scores, word: Word, value: i32) {
    if value != 0 {
        for index in word.letters() {
            sums[index] = sums[index].wrapping_add(value);
        }
    }
}

/// Lifts a true score above [`NO_SCORE`].
#[inline(always)]
pub(crate) fn ranked(score: i32) -> i32 {
    score | 1
}

#[inline]
pub(crate) fn top_letters(n: usize, scores: &Scores) -> Letters {
    let top = scores[..3 * n].iter().copied().max().unwrap_or(NO_SCORE);
    let mut letters = Letters::default();
    for (v, scores) in scores[..3 * n].chunks_exact(3).enumerate() {
        for letter in [X, Z, Y] {
            letters.0[letter] |= u32::from(scores[letter] == top) << v;
        }
    }
    letters
}
