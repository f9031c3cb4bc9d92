//! Which levels a job computes, and what it keeps of each.

use crate::Error;
use crate::counting::Keep;
use crate::family::Level;
use std::fmt;

/// A level with [those below](Level::with_those_below), and what becomes of their representatives.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Plan {
    /// The last level.
    pub last: Level,
    /// For the last level.
    pub keep: Keep,
    /// The levels to this one are stored. Those between it and the last keep only counts.
    pub last_stored: usize,
}

impl Plan {
    /// Without `last_stored`, all the levels below the last are stored.
    pub fn new(last: Level, keep: Keep, last_stored: Option<usize>) -> Result<Self, Error> {
        let n = last.checked()?.n;
        match last_stored.unwrap_or(n - 1) {
            last_stored if last_stored < n => Ok(Self { last, keep, last_stored }),
            last_stored => Err(Error::NotAllowed(format!(
                "the last stored level must be below n = {n}, but is {last_stored}: `keep` says what becomes of level {n} itself"
            ))),
        }
    }

    /// What is kept of the levels with this number of vertices.
    pub fn keep_of(&self, level: usize) -> Keep {
        match level {
            _ if level == self.last.n => self.keep,
            _ if level <= self.last_stored => Keep::All,
            _ => Keep::Counts,
        }
    }

    /// The last stored level, if there are levels between it and the last.
    pub fn gap_above(&self) -> Option<usize> {
        (self.last_stored + 1 < self.last.n).then_some(self.last_stored)
    }

    /// The plan that keeps whatever this or another for the same levels does.
    pub fn with(self, other: Self) -> Self {
        let last_stored = self.last_stored.max(other.last_stored);
        Self { keep: self.keep.max(other.keep), last_stored, ..self }
    }
}

/// As the arguments of `run` and `submit`.
impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} --keep {}", self.last, self.keep.name())?;
        self.gap_above().map_or(Ok(()), |level| write!(f, " --last-stored {level}"))
    }
}
