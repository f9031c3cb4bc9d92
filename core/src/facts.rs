//! Facts of a class that need no walk of its orbit.

use crate::local::{is_locally_bipartite, local_group_order};
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::small::SmallGraph;
use crate::transversals::{Choice, count_nonsingular};
use crate::words::{Word, span};
use crate::{Error, Graph, Kind};

/// The number of labelled graphs that the moves reach, for at most 24 vertices.
pub fn labelled_orbit_size(kind: Kind, graph: &Graph) -> Result<u64, Error> {
    // Each way to read the words as a graph gives a member, and the local group permutes the ways.
    let local = local_group_order(kind, &SmallGraph::of(kind, graph)?);
    let choice = if kind == Kind::Lc { Choice::Xyz } else { Choice::Xz };
    Ok(count_nonsingular(graph, choice, &|_, _| ())? / local)
}

/// Facts of an LC class, as a stabiliser state or a self-dual additive code over GF(4).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateFacts {
    /// The least weight of a word other than the identity. Absent without vertices.
    pub distance: Option<usize>,
    /// The number of words of each weight from 0 to n.
    pub weight_enumerator: Vec<u64>,
    /// Whether every word has even weight. Otherwise the code is of Type I.
    pub type_ii: bool,
    /// Whether the class holds a bipartite graph, which makes it a CSS state.
    pub holds_bipartite: bool,
}

impl StateFacts {
    /// For at most 24 vertices.
    pub fn of(graph: &Graph) -> Result<Self, Error> {
        let graph = SmallGraph::of(Kind::Lc, graph)?;
        let weight_enumerator = weight_enumerator(graph.n, &graph.generators(graph.vertices()));
        Ok(Self {
            distance: least_weight(&weight_enumerator),
            type_ii: weight_enumerator.iter().skip(1).step_by(2).all(|&count| count == 0),
            holds_bipartite: is_locally_bipartite(&graph),
            weight_enumerator,
        })
    }
}

pub(crate) fn least_weight(enumerator: &[u64]) -> Option<usize> {
    (1..enumerator.len()).find(|&weight| enumerator[weight] > 0)
}

/// Of the span of independent words on `n` vertices.
pub(crate) fn weight_enumerator(n: usize, generators: &[Word]) -> Vec<u64> {
    struct Count<'a>(usize, &'a [Word]);

    impl Kernel for Count<'_> {
        type Output = Vec<u64>;

        #[inline(always)]
        fn run<I: InstructionSet>(self) -> Vec<u64> {
            let mut counts = vec![0; self.0 + 1];
            for word in span(self.1) {
                counts[word.weight()] += 1;
            }
            counts
        }
    }
    Backend::detect().run(Count(n, generators))
}
