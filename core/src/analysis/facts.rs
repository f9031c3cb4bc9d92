//! Facts of a class that can be found without listing its members.

use crate::Error;
use crate::graph::{Graph, Kind, SmallGraph};
use crate::scheme::canon::canon;
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::stabiliser::linear::{Gates, Solutions};
use crate::stabiliser::local::{is_locally_bipartite, local_group_order};
use crate::stabiliser::span::Span;
use crate::stabiliser::transversals::{Choice, count_nonsingular};
use crate::stabiliser::words::{Word, span};

/// The number of labelled graphs that the moves reach, for at most 24 vertices.
pub fn labelled_orbit_size(kind: Kind, graph: &Graph) -> Result<u64, Error> {
    // Each nonsingular transversal gives a member. Two give the same member just when the local
    // group maps one to the other.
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
    /// Finds the facts of a graph with at most 24 vertices.
    pub fn of(graph: &Graph) -> Result<Self, Error> {
        let graph = SmallGraph::of(Kind::Lc, graph)?;
        let weight_enumerator = weight_enumerator(graph.n, &graph.generators(graph.vertices()));
        Ok(Self {
            distance: (1..=graph.n).find(|&weight| weight_enumerator[weight] > 0),
            type_ii: weight_enumerator.iter().skip(1).step_by(2).all(|&count| count == 0),
            holds_bipartite: is_locally_bipartite(&graph),
            weight_enumerator,
        })
    }

    /// The field `type_ii` alone, for a graph of any size.
    pub fn is_type_ii(graph: &Graph) -> bool {
        // Words that commute add their weights modulo 2, so the generators decide.
        graph.rows().iter().all(|row| row.count_ones() % 2 == 1)
    }

    /// The field `holds_bipartite` alone, for a graph of any size.
    pub fn holds_bipartite(graph: &Graph) -> bool {
        Span::of_graph(graph).components().iter().all(|part| {
            Solutions::new(Gates::Cliffords, part.qubits, part.rows(), part.rows()).has_projection()
        })
    }
}

/// All that `info` says about a class.
#[derive(Debug, Clone)]
pub struct ClassFacts {
    /// The graph that stands for the class.
    pub representative: Graph,
    /// The order of its automorphism group.
    pub aut_order: u128,
    /// The number of labelled graphs that the moves reach from any member.
    pub labelled_orbit_size: u64,
    /// The further facts of an `lc` class.
    pub state: Option<StateFacts>,
}

impl ClassFacts {
    /// Finds the class of a graph, and its facts.
    pub fn of_graph(kind: Kind, graph: &Graph) -> Result<Self, Error> {
        let class = canon(kind, graph)?;
        Self::of_class(kind, class.representative, class.aut_order)
    }

    /// Finds the facts of a class that is known already, such as a stored one.
    pub fn of_class(kind: Kind, representative: Graph, aut_order: u128) -> Result<Self, Error> {
        Ok(Self {
            labelled_orbit_size: labelled_orbit_size(kind, &representative)?,
            state: (kind == Kind::Lc).then(|| StateFacts::of(&representative)).transpose()?,
            representative,
            aut_order,
        })
    }
}

/// The number of words of each weight in the span of independent words on `n` vertices.
fn weight_enumerator(n: usize, generators: &[Word]) -> Vec<u64> {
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
