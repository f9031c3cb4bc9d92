//! A graph's class: its representative, facts, members and automorphisms.

use crate::codes::{Way, way};
use crate::fault::{Fault, Outcome};
use crate::graphs::{Given, State, move_list};
use crate::threads::{ITEMS_AHEAD, Stop, Stream, compute};
use num_bigint::BigUint;
use orbitgen_core::{ClassFacts, Kind, Labels, Witness};
use pyo3::prelude::*;
use rayon::prelude::*;

/// A group's order. Python makes a number of 64 bits much faster.
#[derive(IntoPyObject)]
pub enum Order {
    Small(u64),
    Large(u128),
}

impl From<u128> for Order {
    fn from(order: u128) -> Self {
        order.try_into().map_or(Self::Large(order), Self::Small)
    }
}

/// Each graph's representative and the order of its group. An error names the graph by `name`.
#[pyfunction]
pub fn canon(
    py: Python,
    kind: &str,
    graphs: Vec<Given>,
    name: Option<String>,
) -> Outcome<Vec<(String, Order)>> {
    let kind: Kind = kind.parse()?;
    compute(py, move |stop: &Stop| {
        let class = |graph: &Given| {
            stop.check();
            let class = orbitgen_core::canon(kind, &graph.of_kind(kind)?.graph)?;
            Ok((class.representative.to_string(), class.aut_order.into()))
        };
        let placed = |(index, graph)| {
            class(graph).map_err(|fault| match (fault, &name) {
                (Fault::Ours(kind, cause), Some(name)) => {
                    Fault::Ours(kind, format!("{name}[{index}]: {cause}"))
                }
                (fault, _) => fault,
            })
        };
        graphs.par_iter().enumerate().map(placed).collect()
    })
}

#[derive(IntoPyObject)]
pub struct Info {
    representative: Option<String>,
    aut_order: Option<BigUint>,
    labelled_orbit_size: Option<u64>,
    distance: Option<usize>,
    weight_enumerator: Option<Vec<u64>>,
    type_ii: Option<bool>,
    holds_bipartite: Option<bool>,
}

#[pyfunction]
pub fn info(py: Python, kind: &str, graph: Given, budget: u64) -> Outcome<Info> {
    let kind = kind.parse()?;
    let graph = graph.of_kind(kind)?.graph;
    compute(py, move |stop: &Stop| {
        let facts = stop.within(budget, |budget| ClassFacts::of_graph(kind, &graph, budget))?;
        Ok(Info {
            representative: facts.representative.map(|graph| graph.to_string()),
            aut_order: facts.aut_order,
            labelled_orbit_size: facts.labelled_orbit_size,
            distance: facts.distance,
            weight_enumerator: facts.weight_enumerator,
            type_ii: facts.type_ii,
            holds_bipartite: facts.holds_bipartite,
        })
    })
}

/// A witness's moves, and what it does to the states.
type Moves = (Vec<Vec<usize>>, Way);

fn moves(witness: &Witness, first: &State, second: &State) -> Outcome<Moves> {
    let isometry =
        witness.isometry(&first.graph, [first, second].map(|state| state.gates.as_deref()))?;
    Ok((move_list(&witness.moves), way(isometry)))
}

#[pyfunction]
pub fn equivalent(
    py: Python,
    kind: &str,
    first: Given,
    second: Given,
    labelled: bool,
    budget: u64,
) -> Outcome<Option<Moves>> {
    let kind = kind.parse()?;
    let (first, second) = (first.of_kind(kind)?, second.of_kind(kind)?);
    compute(py, move |stop: &Stop| {
        let witness = if labelled {
            orbitgen_core::equivalent_labelled(kind, &first.graph, &second.graph)
        } else {
            stop.within(budget, |budget| {
                orbitgen_core::equivalent_within(kind, &first.graph, &second.graph, budget)
            })
        };
        witness?.map(|witness| moves(&witness, &first, &second)).transpose()
    })
}

#[pyfunction]
pub fn automorphisms(
    py: Python,
    kind: &str,
    graph: Given,
    budget: u64,
) -> Outcome<(BigUint, Vec<Moves>)> {
    let kind = kind.parse()?;
    let state = graph.of_kind(kind)?;
    compute(py, move |stop: &Stop| {
        let group =
            stop.within(budget, |budget| orbitgen_core::automorphisms(kind, &state.graph, budget))?;
        let generators = group.generators.iter().map(|witness| moves(witness, &state, &state));
        Ok((group.order, generators.collect::<Outcome<_>>()?))
    })
}

#[pyfunction]
pub fn orbit(kind: &str, graph: Given, labelled: bool, limit: usize) -> Outcome<Stream> {
    let kind = kind.parse()?;
    let graph = graph.of_kind(kind)?.graph;
    Stream::new(Stop::default(), ITEMS_AHEAD, move |outlet| {
        let mut members = orbitgen_core::orbit(kind, &graph, Labels::kept_if(labelled), limit)?;
        Ok(members.try_for_each(|member| member.map(|member| outlet.send(member.to_string())))?)
    })
}
