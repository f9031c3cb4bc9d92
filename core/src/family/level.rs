//! A level: the classes of a family that have one number of vertices.

use super::Family;
use crate::Error;
use crate::graph::MAX_CANON_VERTICES;
use std::fmt;

/// A family at one n.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level {
    /// The family.
    pub family: Family,
    /// The number of vertices.
    pub n: usize,
}

impl Level {
    /// The level of a family, or of a whole kind.
    pub fn new(family: impl Into<Family>, n: usize) -> Self {
        Self { family: family.into(), n }
    }

    /// Refuses a level that cannot be enumerated.
    pub fn checked(self) -> Result<Self, Error> {
        let Self { family: family @ Family { kind, .. }, n } = self;
        if family.is_whole() || n == 0 {
            return kind.check_level(n).map(|()| self);
        }
        Error::check_size(n, MAX_CANON_VERTICES, "enumerating a family")?;
        match (0..=n).rev().zip(family.lineage()).last() {
            Some((whole, root)) if root.is_whole() && whole > kind.max_level() => {
                Err(Error::NotAllowed(format!(
                    "{self} rests on every class of {kind} {whole}, and the limit for that is n = {}: add a restriction",
                    kind.max_level()
                )))
            }
            _ => Ok(self),
        }
    }

    /// The level of its classes' parents. Level 0 has one class, the graph without vertices.
    pub fn parents(self) -> Self {
        self.family.parents().at(self.n.saturating_sub(1))
    }

    /// Its family's levels from n = 1 to this one, and all that those descend from. Parents come first.
    pub fn with_those_below(self) -> Vec<Self> {
        let lineage: Vec<Family> = self.family.lineage().collect();
        let of_size = |n: usize| lineage.iter().take(self.n - n + 1).rev().map(move |f| f.at(n));
        (1..=self.n).flat_map(of_size).collect()
    }

    /// The lowest other level of a family that has this one among [those below](Self::with_those_below).
    pub fn first_above(self, family: Family) -> Option<Self> {
        let steps = family.lineage().position(|ancestor| ancestor == self.family)?;
        Some(family.at(self.n + steps.max(1)))
    }
}

/// As the arguments of a command, ready for a shell.
impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.family.kind, self.n, self.family.restrictions().flags())
    }
}
