//! The plain definition of a letter's score. [`super::sieve`] is the fast form for all of a
//! parent's children, and [`super::single`] for one graph.
//!
//! A score is a signed sum over the words of a connected graph, and the same in every member of
//! its class. It is kept modulo a power of two, in the top bits of an `i32`, because that is what
//! the sieve's lanes can hold. Wrapping reorders letters but keeps the score an invariant.

use crate::graph::{Kind, SmallGraph};
use crate::stabiliser::letter::{Letters, MAX_LETTERS, X, Y, Z};
use crate::stabiliser::words::{Word, span};

/// The score of each letter, by index.
pub(crate) type Scores = [i32; MAX_LETTERS];

/// Marks a letter that cannot be chosen. Every true score has its lowest bit set, and so is greater.
pub(crate) const NO_SCORE: i32 = i32::MIN;

pub(crate) const LC_BITS: usize = 16;
pub(crate) const PIVOT_BITS: usize = 14;
pub(crate) const PAIR_BITS: usize = 13;

/// The bits of a `bipartite` score. The sieve's transform yields the score times a factor of up to
/// 2^(n+1), and that product must fit in 32 bits.
pub(crate) fn bipartite_bits(n: usize) -> usize {
    (31 - n).min(16)
}

/// What an `lc` word of this weight adds to the score of each of its letters. Light words are rare,
/// so giving them the largest values makes ties for the top score rare too.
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

/// The same for `pivot`: 2^(number of I), if the word has no Y.
fn pivot_value(n: usize, word: Word) -> i32 {
    if word.has_y() { 0 } else { 1 << (n - word.weight()) }
}

/// The scores of a connected graph with at least two vertices.
pub(crate) fn scores(kind: Kind, graph: &SmallGraph) -> Scores {
    let mut sums = [0i32; MAX_LETTERS];
    let bits = match kind {
        Kind::Lc => {
            for word in span(&graph.generators(graph.vertices())) {
                add(&mut sums, word, lc_value(word.weight()));
            }
            LC_BITS
        }
        // A word counts against the letter that it holds, and for the other. This compares the
        // interlace polynomials of a vertex's two minors (Arratia, Bollobás and Sorkin).
        Kind::Pivot => {
            for word in span(&graph.generators(graph.vertices())) {
                add(&mut sums, word, pivot_value(graph.n, word));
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
                for word in span(&graph.generators(side)) {
                    add(&mut sums, word, bipartite_value(word.weight()));
                }
            }
            bipartite_bits(graph.n)
        }
    };
    let eligible = |index: usize| index < 3 * graph.n && (kind == Kind::Lc || index % 3 != Y);
    std::array::from_fn(
        |index| if eligible(index) { sums[index] << (32 - bits) | 1 } else { NO_SCORE },
    )
}

fn add(sums: &mut Scores, word: Word, value: i32) {
    if value != 0 {
        for index in word.letters() {
            sums[index] = sums[index].wrapping_add(value);
        }
    }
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

/// Of the letters with the top `pivot` score, keeps those whose vertex v has the top *pair score*.
///
/// For each other vertex u, add up the values of the words with one letter at both u and v, less
/// those with different letters. The pair score is the sum of the squares of these numbers.
#[cfg(test)]
pub(crate) fn narrow(kind: Kind, graph: &SmallGraph, top: Letters) -> Letters {
    if kind != Kind::Pivot {
        return top;
    }
    let words: Vec<Word> =
        span(&graph.generators(graph.vertices())).filter(|word| !word.has_y()).collect();
    let sign = |word: Word, v: usize| {
        word.letters()
            .find(|index| index / 3 == v)
            .map_or(0, |index| if index % 3 == X { 1 } else { -1 })
    };
    let sum = |u: usize, v: usize| {
        words
            .iter()
            .map(|&word| i64::from(sign(word, u) * sign(word, v) * pivot_value(graph.n, word)))
            .sum::<i64>()
    };
    let wrapped = |sum: i64| sum << (64 - PAIR_BITS) >> (64 - PAIR_BITS);
    top.greatest(|index| {
        (0..graph.n)
            .filter(|&u| u != index / 3)
            .map(|u| wrapped(sum(u, index / 3)).pow(2))
            .sum::<i64>()
    })
}
