//! Moves as values.

use crate::Error;
use crate::graph::{Graph, Kind};
use std::{fmt, str::FromStr};

/// A step inside a class, written `lc:3` or `pivot:1,2`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Move {
    /// Local complementation at a vertex.
    Lc(usize),
    /// Pivot on an edge.
    Pivot(usize, usize),
}

impl Move {
    /// The same as moves of a kind. For `lc`, a pivot is three complements.
    pub(crate) fn of_kind(self, kind: Kind) -> Vec<Self> {
        match self {
            Self::Pivot(u, v) if kind == Kind::Lc => [u, v, u].map(Self::Lc).into(),
            step => vec![step],
        }
    }

    /// The same move, with each vertex under its new name.
    pub(crate) fn renamed(self, name: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Lc(v) => Self::Lc(name(v)),
            Self::Pivot(u, v) => Self::Pivot(name(u), name(v)),
        }
    }
}

impl Graph {
    /// Makes the move. After an error the graph is as it was.
    #[inline]
    pub fn apply(&mut self, step: Move) -> Result<(), Error> {
        match step {
            Move::Lc(v) => self.local_complement(v),
            Move::Pivot(u, v) => self.pivot(u, v),
        }
    }

    /// The graph after one of its own [`moves`].
    #[inline]
    pub(crate) fn after(&self, step: Move) -> Self {
        let mut next = self.clone();
        next.apply(step).expect("the move is one of this graph's");
        next
    }
}

/// Each move of the kind that can change the graph.
pub(crate) fn moves(kind: Kind, graph: &Graph) -> impl Iterator<Item = Move> + '_ {
    let lc = kind == Kind::Lc;
    let vertices = (0..graph.n()).filter(move |&v| lc && graph.rows()[v].count_ones() > 1);
    let edges = (!lc).then(|| graph.edges()).into_iter().flatten();
    vertices.map(Move::Lc).chain(edges.map(|(u, v)| Move::Pivot(u, v)))
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Lc(v) => write!(f, "lc:{v}"),
            Self::Pivot(u, v) => write!(f, "pivot:{u},{v}"),
        }
    }
}

impl FromStr for Move {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let vertex = |number: &str| number.trim().parse().ok();
        let step = match text.trim().split_once(':') {
            Some(("lc", v)) => vertex(v).map(Self::Lc),
            Some(("pivot", edge)) => {
                edge.split_once(',').and_then(|(u, v)| Some(Self::Pivot(vertex(u)?, vertex(v)?)))
            }
            _ => None,
        };
        step.ok_or_else(|| Error::UnknownMove(text.to_owned()))
    }
}
