//! Facts of a class that can be found without listing its members.

use super::equivalence::automorphisms;
use crate::Error;
use crate::budget::Budget;
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::canon::canon;
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::stabiliser::linear::{Gates, Solutions};
use crate::stabiliser::local::{is_locally_bipartite, local_group_order};
use crate::stabiliser::span::Span;
use crate::stabiliser::transversals::{Choice, count_nonsingular};
use crate::stabiliser::words::{Word, span};
use crate::symmetry::distance::least_weight;
use num_bigint::BigUint;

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

/// All that `info` says about a class. Past 24 vertices, what needs a representative or every word is
/// absent. So are the fields from `distance` on, for any kind but `lc`.
#[derive(Debug, Default)]
pub struct ClassFacts {
    /// The number of vertices.
    pub n: usize,
    /// Whether its graphs are connected.
    pub connected: bool,
    /// The graph that stands for the class.
    pub representative: Option<Graph>,
    /// The order of its automorphism group.
    pub aut_order: Option<BigUint>,
    /// The number of labelled graphs that the moves reach from any member.
    pub labelled_orbit_size: Option<u64>,
    /// As in [`StateFacts`].
    pub distance: Option<usize>,
    /// As in [`StateFacts`].
    pub weight_enumerator: Option<Vec<u64>>,
    /// As in [`StateFacts`].
    pub type_ii: Option<bool>,
    /// As in [`StateFacts`].
    pub holds_bipartite: Option<bool>,
    /// The names of the fields that were past the budget, each with its [`Error::OverBudget`].
    pub left_out: Vec<(&'static str, Error)>,
}

impl ClassFacts {
    /// Finds the facts of a graph's class. Past 24 vertices, each search may take the whole budget.
    pub fn of_graph(kind: Kind, graph: &Graph, budget: Budget) -> Result<Self, Error> {
        if graph.n() <= MAX_CANON_VERTICES {
            let class = canon(kind, graph)?;
            return Self::of_class(kind, class.representative, class.aut_order);
        }
        let mut facts = Self { n: graph.n(), connected: graph.is_connected(), ..Self::default() };
        let order = automorphisms(kind, graph, budget).map(|group| Some(group.order));
        facts.aut_order = facts.if_affordable("aut_order", order)?;
        if kind == Kind::Lc {
            let distance = least_weight(&Span::of_graph(graph), budget);
            facts.distance = facts.if_affordable("distance", distance)?;
            facts.type_ii = Some(StateFacts::is_type_ii(graph));
            facts.holds_bipartite = Some(StateFacts::holds_bipartite(graph));
        }
        Ok(facts)
    }

    /// Finds the facts of a class that is known already, such as a stored one.
    pub fn of_class(kind: Kind, representative: Graph, aut_order: u128) -> Result<Self, Error> {
        let state = (kind == Kind::Lc).then(|| StateFacts::of(&representative)).transpose()?;
        Ok(Self {
            n: representative.n(),
            connected: representative.is_connected(),
            aut_order: Some(aut_order.into()),
            labelled_orbit_size: Some(labelled_orbit_size(kind, &representative)?),
            representative: Some(representative),
            distance: state.as_ref().and_then(|state| state.distance),
            type_ii: state.as_ref().map(|state| state.type_ii),
            holds_bipartite: state.as_ref().map(|state| state.holds_bipartite),
            weight_enumerator: state.map(|state| state.weight_enumerator),
            left_out: Vec::new(),
        })
    }

    fn if_affordable<T>(
        &mut self,
        name: &'static str,
        found: Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        let Err(error @ Error::OverBudget { .. }) = found else { return found };
        self.left_out.push((name, error));
        Ok(None)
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
