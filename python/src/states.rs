//! Questions about one state: minors, widths and the fewest edges.

use crate::fault::{Fault, Outcome};
use crate::graphs::{Given, State, gate_list, move_list};
use crate::threads::{Stop, compute};
use orbitgen_core::{
    Clifford, Decomposition, Labels, Member, Widths, few_edges, find_minor, find_minor_on,
};
use pyo3::prelude::*;
use std::time::Duration;

/// Moves, each qubit's gates, and what they lead to.
type Recipe<T> = (Vec<Vec<usize>>, Vec<String>, T);

#[pyfunction]
pub fn minor(
    py: Python,
    kind: &str,
    graph: Given,
    minor: Given,
    on: Option<Vec<usize>>,
) -> Outcome<Option<Recipe<Vec<usize>>>> {
    let kind = kind.parse()?;
    let (State { graph, gates }, minor) = (graph.of_kind(kind)?, minor.of_kind(kind)?);
    compute(py, move |stop: &Stop| {
        let found = stop.watched(|watcher| match &on {
            Some(on) => find_minor_on(kind, &graph, &minor.graph, on, watcher),
            None => find_minor(kind, &graph, &minor.graph, watcher),
        })?;
        let Some(found) = found else { return Ok(None) };
        let gates = found.cliffords(&graph, [gates.as_deref(), minor.gates.as_deref()])?;
        Ok(Some((move_list(&found.moves), gate_list(&gates), found.vertices)))
    })
}

#[pyfunction]
pub fn cut_rank(graph6: &str, vertices: Vec<usize>) -> Outcome<usize> {
    Ok(orbitgen_core::cut_rank(&graph6.parse()?, &vertices)?)
}

#[derive(IntoPyObject)]
pub enum Tree {
    Vertex(usize),
    Pair(Vec<Tree>),
}

fn tree(decomposition: Decomposition) -> Tree {
    match decomposition {
        Decomposition::Vertex(v) => Tree::Vertex(v),
        Decomposition::Pair(pair) => Tree::Pair(pair.map(tree).into()),
    }
}

#[pyfunction]
pub fn widths(py: Python, graph6: &str) -> Outcome<(usize, Option<Tree>, usize, Vec<usize>)> {
    let graph = graph6.parse()?;
    compute(py, move |stop: &Stop| {
        let widths = stop.watched(|watcher| Widths::of(&graph, watcher))?;
        Ok((
            widths.rank_width,
            widths.decomposition.map(tree),
            widths.linear_rank_width,
            widths.order,
        ))
    })
}

#[pyfunction]
pub fn fewest_edges(
    py: Python,
    kind: &str,
    graph: Given,
    labelled: bool,
    limit: usize,
    seconds: Option<f64>,
    seed: u64,
) -> Outcome<Vec<Recipe<String>>> {
    let kind = kind.parse()?;
    let State { graph, gates } = graph.of_kind(kind)?;
    let time = |seconds| {
        let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
        time.ok_or_else(|| Fault::input("seconds must be a positive number below 10^19"))
    };
    let time = seconds.map(time).transpose()?;
    compute(py, move |stop: &Stop| {
        let members = stop.watched(|watcher| match time {
            Some(time) => few_edges(kind, &graph, seed, time, watcher).map(|member| vec![member]),
            None => {
                orbitgen_core::fewest_edges(kind, &graph, Labels::kept_if(labelled), limit, watcher)
            }
        })?;
        let recipe = |member: Member| {
            let gates = Clifford::between(&graph, &member.moves, [gates.as_deref(), None])?;
            Ok((move_list(&member.moves), gate_list(&gates), member.graph.to_string()))
        };
        members.into_iter().map(recipe).collect()
    })
}
