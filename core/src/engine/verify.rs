//! Rechecks stored classes without trusting anything stored about them.

use super::block::{Block, Class};
use super::counter::Counter;
use crate::Error;
use crate::counting::{Bin, Extended, Tally};
use crate::family::Family;
use crate::family::admissible::{Admissible, extensions};
use crate::gf2::bits::first;
use crate::graph::{Graph, Kind, SmallGraph, samples};
use crate::scheme::canon::{automorphisms, canon};
use crate::simd::Backend;

/// Checks that a shard's classes are in order and are its parents' children, that each graph is its own
/// representative after random moves and relabelling, and that its stored |Aut| is right. No class
/// can then occur twice in the level. Each must also meet the definitions of its family's restrictions.
/// Returns a fresh tally, or what is wrong.
pub fn recheck(
    family: Family,
    parents: &Block,
    blocks: &[Block],
    seed: u64,
) -> Result<Tally, String> {
    let (kind, mut tally) =
        (family.kind, count_extensions(family, parents).map_err(|error| error.to_string())?);
    let mut parents = parents.classes().flatten().map(|class| class.graph).peekable();
    let mut random = fastrand::Rng::with_seed(seed);
    let mut counter = Counter::default();
    let mut previous: Option<Graph> = None;
    for class in blocks.iter().flat_map(Block::classes) {
        let class = class.map_err(|error| error.to_string())?;
        let graph = class.graph;
        let fault = |error| format!("{graph}: {error}");
        if previous.as_ref().is_some_and(|previous| *previous >= graph) {
            return Err(format!("{graph} is repeated or out of order"));
        }
        let last = graph.n().saturating_sub(1);
        let parent = Graph::from_rows(graph.rows()[..last].iter().map(|row| row & first(last)));
        while parents.next_if(|candidate| *candidate < parent).is_some() {}
        if parents.peek() != Some(&parent) {
            return Err(format!("{graph} belongs to another shard"));
        }
        let member = samples::scrambled(kind, &graph, &mut random);
        let found = canon(kind, &member).map_err(fault)?.representative;
        if found != graph {
            return Err(format!("{graph} is not its class's representative: {found} is"));
        }
        // The enumeration gets |Aut| from the sizes of orbits. This searches for the whole group.
        let aut_order = automorphisms(kind, &member).map_err(fault)?.order;
        if aut_order != class.aut_order {
            return Err(format!("{graph} has |Aut| = {aut_order}, not {}", class.aut_order));
        }
        if !family.restrictions().admit(kind, &member).map_err(fault)? {
            return Err(format!("{graph} is not in the family"));
        }
        let connected = graph.is_connected();
        let side = graph
            .bipartition()
            .filter(|_| connected && kind == Kind::Bipartite)
            .map_or(0, u64::count_ones) as u8;
        counter.count(Bin { connected, side: side.min(graph.n() as u8 - side), aut_order });
        previous = Some(graph);
    }
    counter
        .finish()
        .and_then(|classes| tally.merge(&classes))
        .map_err(|error| error.to_string())?;
    Ok(tally)
}

/// The parents' side of a family's certificate.
fn count_extensions(family: Family, parents: &Block) -> Result<Tally, Error> {
    let (mut tally, mut admissible) = (Tally::default(), Admissible::new(Backend::detect()));
    for class in parents.classes().take_while(|_| !family.is_whole()) {
        let Class { graph, aut_order } = class?;
        let list = admissible.of(family, &SmallGraph::of(family.kind, &graph)?, &false.into())?;
        tally.add_extended(Extended {
            aut_order,
            parents: 1,
            extensions: extensions(family.kind, list),
        })?;
    }
    Ok(tally)
}
