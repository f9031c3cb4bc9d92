//! The three kinds of class.

use crate::Error;
use crate::graph::Graph;
use std::{fmt, str::FromStr};

/// Which moves join graphs into a class, besides relabelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// Local complementation, on all graphs.
    Lc,
    /// Pivot, on all graphs.
    Pivot,
    /// Pivot, on bipartite graphs.
    Bipartite,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Lc, Self::Pivot, Self::Bipartite];

    /// The name used in commands and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lc => "lc",
            Self::Pivot => "pivot",
            Self::Bipartite => "bipartite",
        }
    }

    /// The largest n that can be enumerated.
    pub fn max_level(self) -> usize {
        match self {
            Self::Lc | Self::Pivot => 14,
            Self::Bipartite => 20,
        }
    }

    /// Refuses a level that cannot be enumerated.
    pub fn check_level(self, n: usize) -> Result<(), Error> {
        if n == 0 {
            return Err(Error::LevelZero);
        }
        Error::check_size(n, self.max_level(), "enumerating this kind")
    }

    /// Refuses a graph that is not of this kind.
    pub fn check_graph(self, graph: &Graph) -> Result<(), Error> {
        match self {
            Self::Bipartite => graph.bipartition().map(drop).ok_or(Error::NotBipartite),
            Self::Lc | Self::Pivot => Ok(()),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::UnknownKind(name.to_owned()))
    }
}
