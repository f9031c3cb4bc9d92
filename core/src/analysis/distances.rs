//! The distances of all the children of one parent, from the parent's own words.
//!
//! A child's word either lacks the new vertex's generator or has it. If it lacks it, it is the
//! parent's word for a set x of generators, with a Z at the new vertex if x meets e oddly. If it has
//! it, it is a letter at the new vertex beside an error on the parent whose syndrome is e.

use crate::graph::SmallGraph;
use crate::stabiliser::letter::Z;

/// Letters at some vertices. It is a word just when its syndrome is 0.
#[derive(Clone, Copy)]
struct PauliError {
    syndrome: u32,
    /// The vertices with X or Y. For a word, those are its generators.
    x: u32,
    /// The lowest vertex with a letter. Further letters go below it, so that each error is made once.
    lowest: usize,
}

/// The tables for one parent. They take 2^n bytes, so this is for enumerated levels.
#[derive(Default)]
pub(crate) struct Distances {
    /// The parent's own.
    distance: u8,
    /// The sets of generators that give its lightest words.
    lightest: Vec<u32>,
    /// For each syndrome, the least weight of an error that has it, if that is below `distance`.
    weights: Vec<u8>,
    /// Room for the errors of one weight, and for those of the next.
    errors: [Vec<PauliError>; 2],
}

impl Distances {
    /// Lists ever heavier errors, until one more letter makes a word of one of them.
    pub fn load(&mut self, parent: &SmallGraph) {
        let Self { lightest, weights, errors: [errors, heavier], .. } = self;
        let letter = |index: usize| {
            let (v, letter) = (index / 3, index % 3);
            PauliError {
                syndrome: parent.syndrome(v, letter),
                x: u32::from(letter != Z) << v,
                lowest: v,
            }
        };
        let singles: Vec<PauliError> = (0..3 * parent.n).map(letter).collect();
        lightest.clear();
        weights.clear();
        weights.resize(1 << parent.n, u8::MAX);
        errors.clear();
        errors.push(PauliError { syndrome: 0, x: 0, lowest: parent.n });
        for weight in 0.. {
            for error in errors.iter() {
                let least = &mut weights[error.syndrome as usize];
                *least = weight.min(*least);
                // Otherwise no single letter has this syndrome.
                if *least <= 1 {
                    let below = singles[..3 * error.lowest].iter();
                    let closing = below.filter(|single| single.syndrome == error.syndrome);
                    lightest.extend(closing.map(|single| single.x | error.x));
                }
            }
            if !lightest.is_empty() || parent.n == 0 {
                self.distance = weight + 1;
                return;
            }
            heavier.clear();
            for error in errors.iter() {
                heavier.extend(singles[..3 * error.lowest].iter().map(|single| PauliError {
                    syndrome: single.syndrome ^ error.syndrome,
                    x: single.x | error.x,
                    lowest: single.lowest,
                }));
            }
            std::mem::swap(errors, heavier);
        }
    }

    /// The distance of the child for `e`.
    #[inline]
    pub fn of_child(&self, e: u32) -> usize {
        let with_generator = 1 + self.weights[e as usize].min(self.distance);
        let stays_light = || self.lightest.iter().any(|x| (x & e).count_ones().is_multiple_of(2));
        (with_generator - u8::from(with_generator > self.distance && stays_light())).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::facts::StateFacts;
    use crate::graph::{Kind, samples};

    #[test]
    fn each_child_has_the_distance_that_its_words_give() {
        let (mut random, mut distances) = (fastrand::Rng::with_seed(5), Distances::default());
        let mut graphs: Vec<_> =
            (0..180).map(|round| samples::random_graph(Kind::Lc, round % 9, &mut random)).collect();
        // Random graphs seldom reach distance 4, as this wheel does.
        graphs.push(samples::with_edges(6, |u, v| v == 5 || v - u == 1 || v - u == 4));
        let mut seen = [false; 5];
        for graph in graphs {
            let parent = SmallGraph::of(Kind::Lc, &graph).unwrap();
            distances.load(&parent);
            seen[usize::from(distances.distance)] = true;
            for e in 0..1 << parent.n {
                let facts = StateFacts::of(&parent.child(e).to_graph()).unwrap();
                assert_eq!(Some(distances.of_child(e)), facts.distance, "{graph} {e}");
            }
        }
        assert_eq!(seen[1..], [true; 4]);
    }
}
