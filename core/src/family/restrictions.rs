//! Restrictions: what they mean, and how they are written.

use crate::Error;
use crate::analysis::facts::StateFacts;
use crate::analysis::minor::find_minor;
use crate::analysis::widths::Widths;
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES};
use crate::scheme::canon::canon;

/// The most graphs that a family may avoid. Each is part of every key in a store.
const MAX_AVOIDED: usize = 32;

/// What a class must meet to be in a family. The default is no restriction.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Restrictions {
    /// For `lc`: no word but the identity is lighter than this.
    pub min_distance: Option<usize>,
    /// For `lc`: every word has even weight.
    pub type_ii: bool,
    /// None of these is a vertex-minor (`lc`), or otherwise a pivot-minor. At most 32 classes.
    pub avoid: Vec<Graph>,
    /// The rank-width is at most this.
    pub max_rank_width: Option<usize>,
    /// The linear rank-width is at most this.
    pub max_linear_rank_width: Option<usize>,
}

impl Restrictions {
    pub(super) const NONE: Self = Self {
        min_distance: None,
        type_ii: false,
        avoid: Vec::new(),
        max_rank_width: None,
        max_linear_rank_width: None,
    };

    /// Whether a graph with at most 24 vertices meets them. Each is tested by its definition, which
    /// shares nothing with the way in which families are enumerated.
    pub fn admit(&self, kind: Kind, graph: &Graph) -> Result<bool, Error> {
        self.check(kind)?;
        kind.check_graph(graph)?;
        if !self.is_minor_closed() {
            let StateFacts { distance, type_ii, .. } = StateFacts::of(graph)?;
            if distance.is_some() && distance < self.min_distance || self.type_ii && !type_ii {
                return Ok(false);
            }
        }
        if self.max_rank_width.or(self.max_linear_rank_width).is_some() {
            let widths = Widths::of(graph, &|_| true)?;
            if !is_within(Some(widths.rank_width), self.max_rank_width)
                || !is_within(Some(widths.linear_rank_width), self.max_linear_rank_width)
            {
                return Ok(false);
            }
        }
        for minor in &self.avoid {
            if find_minor(kind, graph, minor, &|_| true)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn check(&self, kind: Kind) -> Result<(), Error> {
        if kind != Kind::Lc && !self.is_minor_closed() {
            return Err(Error::NotAllowed(
                "distance and type are facts of the kind lc only".into(),
            ));
        }
        for (number, name) in [
            (self.min_distance, "distance"),
            (self.max_rank_width, "rank-width"),
            (self.max_linear_rank_width, "linear rank-width"),
        ] {
            if let Some(number) = number.filter(|&number| number > MAX_CANON_VERTICES) {
                return Err(Error::NotAllowed(format!(
                    "the {name} {number} is past the limit: a family has at most {MAX_CANON_VERTICES} vertices"
                )));
            }
        }
        if self.avoid.iter().any(|minor| minor.n() == 0) {
            return Err(Error::NotAllowed("a graph to avoid needs at least one vertex".into()));
        }
        Error::check_limit(self.avoid.len(), "graphs", MAX_AVOIDED, "a family to avoid")
    }

    /// The one way to write them: with representatives in order, and without a distance that every
    /// graph has.
    #[doc(hidden)]
    pub fn normal(&self, kind: Kind) -> Result<Self, Error> {
        self.check(kind)?;
        let avoid = self.avoid.iter().map(|minor| Ok(canon(kind, minor)?.representative));
        let mut avoid: Vec<Graph> = avoid.collect::<Result<_, Error>>()?;
        avoid.sort();
        avoid.dedup();
        Ok(Self { min_distance: self.min_distance.filter(|&least| least > 1), avoid, ..*self })
    }

    /// Whether every minor of a member is a member.
    pub(crate) fn is_minor_closed(&self) -> bool {
        self.min_distance.is_none() && !self.type_ii
    }

    /// Whether a graph is a member just when all its components are.
    pub(crate) fn hold_by_components(&self) -> bool {
        self.avoid.iter().all(Graph::is_connected)
    }

    pub(super) fn imply(&self, weaker: &Self) -> bool {
        self.min_distance >= weaker.min_distance
            && self.type_ii >= weaker.type_ii
            && weaker.avoid.iter().all(|minor| self.avoid.contains(minor))
            && is_within(self.max_rank_width, weaker.max_rank_width)
            && is_within(self.max_linear_rank_width, weaker.max_linear_rank_width)
    }

    /// Each one's option, with its value.
    #[doc(hidden)]
    pub fn options(&self) -> impl Iterator<Item = (&'static str, String)> {
        let number = |option, number: Option<usize>| Some((option, number?.to_string()));
        (number("min-distance", self.min_distance).into_iter())
            .chain(self.type_ii.then(|| ("type", "II".into())))
            .chain(self.avoid.iter().map(|minor| ("avoid", minor.to_string())))
            .chain(number("max-rank-width", self.max_rank_width))
            .chain(number("max-linear-rank-width", self.max_linear_rank_width))
    }

    /// The options as words for a shell, each after a space.
    #[doc(hidden)]
    pub fn flags(&self) -> String {
        // graph6 has many of a shell's special characters, but never a single quote.
        let flag = |(option, value)| match option {
            "avoid" => format!(" --{option} '{value}'"),
            _ => format!(" --{option} {value}"),
        };
        self.options().map(flag).collect()
    }

    /// graph6 has no `+`, `=` or space, so the name is one word that can be read back.
    pub(super) fn name(&self, kind: Kind) -> String {
        self.options()
            .fold(kind.to_string(), |name, (option, value)| format!("{name}+{option}={value}"))
    }

    pub(super) fn named(name: &str) -> Option<(Kind, Self)> {
        let (mut parts, mut restrictions) = (name.split('+'), Self::NONE);
        let kind = parts.next()?.parse().ok()?;
        for part in parts {
            match part.split_once('=')? {
                ("min-distance", least) => restrictions.min_distance = least.parse().ok(),
                ("type", "II") => restrictions.type_ii = true,
                ("avoid", minor) => restrictions.avoid.push(minor.parse().ok()?),
                ("max-rank-width", most) => restrictions.max_rank_width = most.parse().ok(),
                ("max-linear-rank-width", most) => {
                    restrictions.max_linear_rank_width = most.parse().ok();
                }
                _ => return None,
            }
        }
        Some((kind, restrictions))
    }
}

/// Here `None` stands for no bound.
fn is_within(width: Option<usize>, bound: Option<usize>) -> bool {
    width.unwrap_or(usize::MAX) <= bound.unwrap_or(usize::MAX)
}
