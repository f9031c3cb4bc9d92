//! The fast form of the `lc` and `pivot` scores of a single graph.
//!
//! The transform of the words' values, read at a letter's syndrome, is the sum over the words that
//! commute with that letter less the sum over those that do not. Every score follows from that.

use super::score::{LC_BITS, NO_SCORE, PAIR_BITS, PIVOT_BITS, Scores, lc_value, top_letters};
use crate::gf2::bits::subset_sums;
use crate::graph::{Kind, SmallGraph};
use crate::simd::{Backend, InstructionSet, Kernel, Spectrum, Vector, WideVector};
use crate::stabiliser::letter::{Letters, MAX_LETTERS, X, Y, Z};
use std::num::Wrapping;

/// The letters with the top score, and then the top pair score, in a connected graph.
pub(crate) fn best_letters(kind: Kind, backend: Backend, graph: &SmallGraph) -> Letters {
    let table = backend.run(Transform { kind, graph });
    let at = |point: u32| Wrapping(table.at(point));
    // Twice the sum over the words with X at v, less that over the words with Z.
    let lead =
        |v: usize, point: u32| at(point ^ graph.syndrome(v, X)) - at(point ^ graph.syndrome(v, Z));
    let mut scores: Scores = [NO_SCORE; MAX_LETTERS];
    for (v, scores) in scores.chunks_exact_mut(3).take(graph.n).enumerate() {
        if kind == Kind::Lc {
            let own = [X, Z, Y].map(|letter| at(graph.syndrome(v, letter)));
            let rest = at(0) - own[X] - own[Z] - own[Y];
            (0..3).for_each(|letter| {
                scores[letter] = (rest + (own[letter] << 1)).0 << (30 - LC_BITS) | 1
            });
        } else {
            let score = lead(v, 0) << (31 - PIVOT_BITS);
            (scores[X], scores[Z]) = ((-score).0 | 1, score.0 | 1);
        }
    }
    let top = top_letters(graph.n, &scores);
    if kind == Kind::Lc || top.vertices().is_power_of_two() {
        return top;
    }
    top.greatest(|index| {
        let v = index / 3;
        let sums = (0..graph.n)
            .filter(|&u| u != v)
            .map(|u| lead(u, graph.syndrome(v, X)) - lead(u, graph.syndrome(v, Z)));
        sums.map(|sum| i64::from(sum.0 << (30 - PAIR_BITS) >> (32 - PAIR_BITS)).pow(2)).sum::<i64>()
    })
}

/// Words are weighed this many at a time, in a loop that the compiler vectorises.
const BATCH: usize = 256;

/// A weight that no word has.
const NO_VALUE: u8 = 31;

struct Transform<'a> {
    kind: Kind,
    graph: &'a SmallGraph,
}

impl Kernel for Transform<'_> {
    type Output = Spectrum<i32, 8>;

    #[inline(always)]
    fn run<I: InstructionSet>(self) -> Self::Output {
        let Self { kind, graph } = self;
        let (mut values, y_counts) = ([0; 32], if kind == Kind::Lc { 0 } else { !0 });
        for (weight, value) in values[..=graph.n].iter_mut().enumerate() {
            *value = if kind == Kind::Lc { lc_value(weight) } else { 1 << (graph.n - weight) };
        }
        let (mut low_z, mut high_z, mut table) =
            (Vec::with_capacity(BATCH), Vec::new(), Spectrum::default());
        let low = BATCH.ilog2() as usize;
        subset_sums(graph.rows().iter().take(low).copied(), &mut low_z);
        subset_sums(graph.rows().iter().skip(low).copied(), &mut high_z);
        table.resize(graph.n);
        let mut weights = [NO_VALUE; BATCH];
        for ((batch, vectors), &high_z) in
            (0u32..).zip(table.vectors.chunks_mut(BATCH / 8)).zip(&high_z)
        {
            for (i, (weight, &low_z)) in weights.iter_mut().zip(&low_z).enumerate() {
                let (x, z) = (batch << low | i as u32, high_z ^ low_z);
                *weight = if x & z & y_counts == 0 { (x | z).count_ones() as u8 } else { NO_VALUE };
            }
            for (lanes, weights) in vectors.iter_mut().zip(weights.as_chunks::<8>().0) {
                *lanes = I::Wide::look_up::<32>(&values, weights).transform().store();
            }
        }
        table.transform_across::<I::Wide>();
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;
    use crate::scheme::score::{narrow, scores};

    #[test]
    fn the_transform_matches_the_plain_score() {
        let mut random = fastrand::Rng::with_seed(6);
        for (round, n) in (2..=13).cycle().take(1200).chain([16, 17, 19, 19]).enumerate() {
            let kind = Kind::ALL[round / 12 % 2];
            let graph = SmallGraph::of(kind, &samples::random_graph(kind, n, &mut random)).unwrap();
            let plain = narrow(kind, &graph, top_letters(n, &scores(kind, &graph)));
            assert!(
                Backend::available()
                    .into_iter()
                    .all(|backend| best_letters(kind, backend, &graph) == plain),
                "{kind} {graph:?}"
            );
        }
    }
}
