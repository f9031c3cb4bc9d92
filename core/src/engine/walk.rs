//! The method of Danielsen and Parker: extend the previous level, and walk each new orbit with one
//! nauty label for each member. It shares nothing with the scheme, so it is the independent check.

use super::writer::Child;
use crate::Error;
use crate::gf2::bits::subsets;
use crate::graph::moves::moves;
use crate::graph::{Graph, Kind, SmallGraph};
use crate::scheme::canon::canon;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The walk holds every graph of a level in memory. At these limits that is up to twelve million.
pub(super) fn max_level(kind: Kind) -> usize {
    if kind == Kind::Bipartite { 13 } else { 10 }
}

/// An orbit that was walked to its end.
#[derive(Debug, Clone)]
pub struct WalkedOrbit {
    /// One member.
    pub member: Graph,
    /// The number of members, up to isomorphism.
    pub size: u64,
}

/// Every orbit on `n` vertices. Setting `stop` ends it with [`Error::Stopped`].
pub fn walk_level(kind: Kind, n: usize, stop: &AtomicBool) -> Result<Vec<WalkedOrbit>, Error> {
    Error::check_size(n, max_level(kind), "the walk method")?;
    let mut level = vec![WalkedOrbit { member: Graph::empty(0)?, size: 1 }];
    for _ in 0..n {
        let mut seen = FxHashSet::default();
        let mut orbits = Vec::new();
        for parent in &level {
            let parent = SmallGraph::of(kind, &parent.member)?;
            for e in subsets(parent.vertices()) {
                if stop.load(Ordering::Relaxed) {
                    return Err(Error::Stopped);
                }
                let member = parent.child(e).to_graph();
                if kind.check_graph(&member).is_ok() {
                    let size = walk_orbit(kind, &member, &mut seen);
                    orbits.extend((size > 0).then_some(WalkedOrbit { member, size }));
                }
            }
        }
        level = orbits;
    }
    Ok(level)
}

/// Walks the orbit of `start`, and returns its size. Returns 0 if the orbit was walked before.
fn walk_orbit(kind: Kind, start: &Graph, seen: &mut FxHashSet<u128>) -> u64 {
    let mut visit = |graph: &Graph, open: &mut Vec<Graph>| {
        let member = graph.relabelled_by_nauty().0;
        let columns = member.rows().iter().enumerate();
        if seen
            .insert(columns.fold(0, |key, (v, &row)| key << v | u128::from(row) & ((1 << v) - 1)))
        {
            open.push(member);
        }
    };
    let mut open = Vec::new();
    visit(start, &mut open);
    let mut size = 0;
    while let Some(member) = open.pop() {
        size += 1;
        moves(kind, &member).for_each(|step| visit(&member.after(step), &mut open));
    }
    size
}

/// Each parent's children, in order.
type Broods = FxHashMap<SmallGraph, Vec<Child>>;

/// The walked orbits, named by their representatives so that they make the same shards as
/// augmentation does. A walk cannot be split, so the first shard of a level walks all of it.
pub(super) fn classes(kind: Kind, n: usize, stop: &AtomicBool) -> Result<Arc<Broods>, Error> {
    static LAST: Mutex<Option<(Kind, usize, Arc<Broods>)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., broods)) = last.as_ref().filter(|last| (last.0, last.1) == (kind, n)) {
        return Ok(broods.clone());
    }
    let orbits = walk_level(kind, n, stop)?;
    let mut broods = Broods::default();
    for orbit in orbits {
        if stop.load(Ordering::Relaxed) {
            return Err(Error::Stopped);
        }
        let class = canon(kind, &orbit.member)?;
        let graph = SmallGraph::of(kind, &class.representative)?;
        let parent = graph.induced(graph.vertices() >> 1);
        broods
            .entry(parent)
            .or_default()
            .push(Child { e: graph.rows[n - 1], aut_order: class.aut_order as u64 });
    }
    for children in broods.values_mut() {
        children.sort_unstable();
        if children.windows(2).any(|pair| pair[0].e == pair[1].e) {
            return Err(Error::Damaged("two walked orbits have one representative"));
        }
    }
    Ok(last.insert((kind, n, Arc::new(broods))).2.clone())
}
