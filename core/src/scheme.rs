//! The scheme: the rules that decide which graph represents a class.
//!
//! Every graph has one orbit of *canonical letters* under its automorphisms:
//!
//! 1. The candidates are the letters of the smallest components if it is disconnected, and
//!    otherwise the letters with the top [`score`] and then, for `pivot`, the top pair score.
//! 2. [`tie`] narrows them to one orbit.
//!
//! Measuring a canonical letter gives the class's parent. Any change here that alters a
//! representative needs a new [`SCHEME`].

pub(crate) mod action;
pub(crate) mod canon;
pub(crate) mod cosets;
pub(crate) mod incidence;
pub(crate) mod pairs;
pub(crate) mod score;
pub(crate) mod search;
pub(crate) mod sieve;
mod single;
pub(crate) mod tie;
pub(crate) mod twins;

use crate::graph::{Kind, SmallGraph};
use crate::simd::Backend;
use crate::stabiliser::letter::{Letters, X, Y};

/// The version of the choice of representatives, nauty's version and options included.
pub const SCHEME: u32 = 1;

/// The letters that rule 1 leaves, in a graph with at least one vertex.
pub(crate) fn candidates(kind: Kind, backend: Backend, graph: &SmallGraph) -> Letters {
    let components = || graph.components().map(|[near, far]| near | far);
    let smallest = components().map(u32::count_ones).min().unwrap_or(0);
    if smallest as usize == graph.n && graph.n > 1 {
        return match kind {
            Kind::Lc | Kind::Pivot => single::best_letters(kind, backend, graph),
            // Only the words of the code and of its dual count, and those are few enough to list.
            Kind::Bipartite => score::top_letters(graph.n, &score::scores(kind, graph)),
        };
    }
    let vertices =
        components().filter(|set| set.count_ones() == smallest).fold(0, |all, set| all | set);
    let mut letters = Letters([vertices; 3]);
    if kind != Kind::Lc {
        letters.0[Y] = 0;
    }
    // X at an isolated vertex is a word by itself. No move turns such a letter into Z, so it cannot
    // be measured to give a parent.
    if smallest == 1 {
        letters.0[X] = 0;
    }
    letters
}
