//! Rechecks stored classes without trusting anything stored about them.

use super::block::Block;
use super::tally::{Bin, Counter, Tally};
use crate::canon::automorphisms;
use crate::{Graph, Kind, canon, samples};

/// Checks that a block is in ascending order, that each graph is its own representative after
/// random moves and relabelling, and that its stored |Aut| is right. Returns a fresh tally, or what
/// is wrong.
pub fn recheck(kind: Kind, block: &Block, seed: u64) -> Result<Tally, String> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut counter = Counter::default();
    let mut previous: Option<Graph> = None;
    for class in block.classes() {
        let class = class.map_err(|error| error.to_string())?;
        let graph = class.graph;
        let fault = |error| format!("{graph}: {error}");
        if previous.as_ref().is_some_and(|previous| *previous >= graph) {
            return Err(format!("{graph} is repeated or out of order"));
        }
        let member = samples::scrambled(kind, &graph, &mut random);
        let found = canon(kind, &member).map_err(fault)?.representative;
        if found != graph {
            return Err(format!("{graph} is not its class's representative: {found} is"));
        }
        // By a search of the whole group, not by the orbit counting that the enumeration uses.
        let aut_order = automorphisms(kind, &member).map_err(fault)?.order;
        if aut_order != class.aut_order {
            return Err(format!("{graph} has |Aut| = {aut_order}, not {}", class.aut_order));
        }
        let connected = graph.is_connected();
        let side = graph
            .bipartition()
            .filter(|_| connected && kind == Kind::Bipartite)
            .map_or(0, u64::count_ones) as u8;
        counter.count(Bin { connected, side: side.min(graph.n() as u8 - side), aut_order });
        previous = Some(graph);
    }
    counter.finish().map_err(|error| error.to_string())
}
