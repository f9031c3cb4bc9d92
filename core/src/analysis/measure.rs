//! Measuring vertices. On a graph state, a Pauli measurement is a move and then the deletion of the
//! vertex (Hein, Eisert and Briegel).

use crate::Error;
use crate::gf2::bits::{first, ones};
use crate::graph::{Graph, Move};
use crate::stabiliser::clifford::{Clifford, IDENTITY};
use std::{fmt, str::FromStr};

/// A move, or a measurement of the graph state as it then stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// Written as the move is.
    Move(Move),
    /// `x:V` pivots on the edge to V's lowest neighbour, if it has one, and deletes V. `x:V,U` names
    /// the neighbour. All choices give equivalent graphs.
    X(usize, Option<usize>),
    /// `y:V` complements at V, and deletes it.
    Y(usize),
    /// `z:V` deletes V.
    Z(usize),
}

/// How a graph gives a minor: make the moves, and then measure all the other vertices in Z.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Minor {
    /// To be made on the whole graph, in order.
    pub moves: Vec<Move>,
    /// The vertices that remain. The i-th of them is the minor's vertex i.
    pub vertices: Vec<usize>,
}

impl Minor {
    /// The minor that these operations leave. They all name vertices by the graph's own numbers.
    ///
    /// ```
    /// use orbitgen_core::{Graph, Minor};
    ///
    /// let path = Graph::from_edges(3, [(0, 1), (1, 2)])?;
    /// let minor = Minor::after(&path, &["y:1".parse()?])?;
    /// assert_eq!(minor.vertices, [0, 2]);
    /// assert_eq!(minor.replay(&path)?, Graph::from_edges(2, [(0, 1)])?);
    /// # Ok::<(), orbitgen_core::Error>(())
    /// ```
    pub fn after(graph: &Graph, operations: &[Operation]) -> Result<Self, Error> {
        let (mut graph, mut left, mut moves) = (graph.clone(), first(graph.n()), Vec::new());
        for (number, &operation) in (1..).zip(operations) {
            moves.extend(operation.make(&mut graph, &mut left).map_err(|cause| {
                Error::InOperation { number, operation: operation.to_string(), cause: cause.into() }
            })?);
        }
        Ok(Self { moves, vertices: ones(left).collect() })
    }

    /// The gate on each qubit after which measuring the others in Z, with the outcome 0, leaves the
    /// minor's state. The two states come with their gates as in [`Clifford::between`].
    #[doc(hidden)]
    pub fn cliffords(
        &self,
        graph: &Graph,
        [first, minor]: [Option<&[Clifford]>; 2],
    ) -> Result<Vec<Clifford>, Error> {
        let of_vertex = |v: usize| minor?.get(self.vertices.iter().position(|&kept| kept == v)?);
        let placed = Vec::from_iter((0..graph.n()).map(|v| *of_vertex(v).unwrap_or(&IDENTITY)));
        Clifford::between(graph, &self.moves, [first, Some(&placed)])
    }

    /// The graph on [`Self::vertices`], after the moves.
    pub fn replay(&self, graph: &Graph) -> Result<Graph, Error> {
        let mut graph = graph.clone();
        self.moves.iter().try_for_each(|&step| graph.apply(step))?;
        graph.set_of(&self.vertices)?;
        let row = |&v: &usize| {
            (0..).zip(&self.vertices).map(|(i, &u)| u64::from(graph.has_edge(u, v)) << i).sum()
        };
        Ok(Graph::from_rows(self.vertices.iter().map(row)))
    }
}

impl Operation {
    /// Makes its move, if it has one, and returns that. A measured vertex stays in the graph, where it
    /// affects no move at the others, but is taken out of `left`.
    fn make(self, graph: &mut Graph, left: &mut u64) -> Result<Option<Move>, Error> {
        let (v, u) = match self {
            Self::Move(Move::Pivot(v, u)) | Self::X(v, Some(u)) => (v, u),
            Self::Move(Move::Lc(v)) | Self::X(v, None) | Self::Y(v) | Self::Z(v) => (v, v),
        };
        for w in [v, u] {
            graph.check_vertex(w)?;
            if *left >> w & 1 == 0 {
                return Err(Error::Measured(w));
            }
        }
        let step = match self {
            Self::Move(step) => Some(step),
            Self::X(_, u) => u.or(ones(graph.rows()[v] & *left).next()).map(|u| Move::Pivot(v, u)),
            Self::Y(_) => Some(Move::Lc(v)),
            Self::Z(_) => None,
        };
        step.map(|step| graph.apply(step)).transpose()?;
        *left &= !(u64::from(!matches!(self, Self::Move(_))) << v);
        Ok(step)
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Move(step) => step.fmt(f),
            Self::X(v, Some(u)) => write!(f, "x:{v},{u}"),
            Self::X(v, None) => write!(f, "x:{v}"),
            Self::Y(v) => write!(f, "y:{v}"),
            Self::Z(v) => write!(f, "z:{v}"),
        }
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, vertices) = text.trim().split_once(':').unwrap_or_default();
        let vertices: Option<Vec<usize>> =
            vertices.split(',').map(|v| v.trim().parse().ok()).collect();
        match (name, vertices.as_deref()) {
            ("x" | "X", Some(&[v])) => Ok(Self::X(v, None)),
            ("x" | "X", Some(&[v, u])) => Ok(Self::X(v, Some(u))),
            ("y" | "Y", Some(&[v])) => Ok(Self::Y(v)),
            ("z" | "Z", Some(&[v])) => Ok(Self::Z(v)),
            _ => text.parse().map(Self::Move),
        }
    }
}
