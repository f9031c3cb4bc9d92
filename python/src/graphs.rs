//! Graphs as Python holds them, and the quick operations on them.

use crate::fault::Outcome;
use orbitgen_core::input::{Entry, Format, Options, read_graphs};
use orbitgen_core::{Clifford, Error, Graph, Kind, Minor, Move, Picture, PictureFormat};
use pyo3::prelude::*;

/// An `orbitgen.Graph`.
#[derive(FromPyObject)]
pub struct Given {
    #[pyo3(attribute("_graph6"))]
    graph6: String,
    /// The generators of the state that it was made from.
    #[pyo3(attribute("_state"))]
    state: Option<String>,
}

/// A graph, and the gates that turn the user's state into the graph's.
pub struct State {
    pub graph: Graph,
    pub gates: Option<Vec<Clifford>>,
}

impl Given {
    pub fn of_kind(&self, kind: Kind) -> Outcome<State> {
        let Some(generators) = &self.state else {
            let graph = self.graph6.parse()?;
            return Ok(kind.check_graph(&graph).map(|()| State { graph, gates: None })?);
        };
        let mut options = Options::default();
        options.format = Some(Format::Stabilisers);
        let entry = read_graphs(generators.as_bytes(), options).next();
        let entry: Entry = entry.ok_or(Error::Damaged("a state has no generators"))??;
        entry.check_kind(kind)?;
        Ok(State { graph: entry.graph, gates: entry.gates })
    }
}

/// Each move's vertex, or its two.
pub fn move_list(moves: &[Move]) -> Vec<Vec<usize>> {
    let vertices = |&step: &Move| match step {
        Move::Lc(v) => vec![v],
        Move::Pivot(u, v) => vec![u, v],
    };
    moves.iter().map(vertices).collect()
}

pub fn gate_list(gates: &[Clifford]) -> Vec<String> {
    gates.iter().map(Clifford::to_string).collect()
}

#[pyfunction]
pub fn from_edges(n: usize, edges: Vec<(usize, usize)>) -> Outcome<String> {
    Ok(Graph::from_edges(n, edges)?.to_string())
}

/// The number of vertices, and the edges.
#[pyfunction]
pub fn edges(graph6: &str) -> Outcome<(usize, Vec<(usize, usize)>)> {
    let graph: Graph = graph6.parse()?;
    Ok((graph.n(), graph.edges().collect()))
}

#[pyfunction]
pub fn components(graph6: &str) -> Outcome<Vec<u64>> {
    Ok(graph6.parse::<Graph>()?.components().collect())
}

/// The gates that turn the user's state into the graph's.
#[pyfunction]
pub fn gates(graph: Given) -> Outcome<Vec<String>> {
    let State { graph, gates } = graph.of_kind(Kind::Lc)?;
    Ok(gate_list(&Clifford::between(&graph, &[], [gates.as_deref(), None])?))
}

/// The graph after a move or a measurement, and the vertices that remain.
#[pyfunction]
pub fn after(graph6: &str, operation: &str) -> Outcome<(String, Vec<usize>)> {
    let graph = graph6.parse()?;
    let minor = Minor::after(&graph, &[operation.parse()?])?;
    Ok((minor.replay(&graph)?.to_string(), minor.vertices))
}

#[pyfunction]
pub fn svg(graph6: &str, names: Vec<String>) -> Outcome<String> {
    Ok(Picture::of_graph(&graph6.parse()?).with_names(names).render(PictureFormat::Svg))
}
