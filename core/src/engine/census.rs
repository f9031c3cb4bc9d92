//! Counts that need more of each class than its |Aut|.

use super::block::Block;
use super::tally::Components;
use crate::code::exchanging_map;
use crate::facts::{least_weight, weight_enumerator};
use crate::local::local_group_order;
use crate::{Error, Kind};

/// The labelled orbits in a block's connected classes, and in all of them.
///
/// A class holds n! / |image of Aut in S_n| labelled orbits.
pub fn count_labelled_orbits(kind: Kind, block: &Block) -> Result<[u128; 2], Error> {
    kind.check_level(block.n())?;
    let relabellings: u64 = (1..=block.n() as u64).product();
    let (mut counts, mut components, mut reader) = ([0; 2], Components::default(), block.reader());
    while let Some(entry) = reader.next()? {
        if entry.first_child {
            components = Components::of(&reader.parent);
        }
        let orbits = match entry.aut_order {
            1 => relabellings.into(),
            order => {
                u128::from(relabellings)
                    * u128::from(local_group_order(kind, &reader.graph(&entry)))
                    / order
            }
        };
        counts[0] += if components.all_meet(entry.e) { orbits } else { 0 };
        counts[1] += orbits;
    }
    Ok(counts)
}

/// The connected classes of a `bipartite` block whose code is equivalent to its dual.
pub fn count_isodual(block: &Block) -> Result<u64, Error> {
    let mut count = 0;
    for class in block.classes() {
        let class = class?;
        if class.aut_order % 2 == 0 && class.graph.is_connected() {
            count += u64::from(exchanging_map(&class.graph)?.is_some());
        }
    }
    Ok(count)
}

/// For each distance from 0 to n, the connected classes of an `lc` block and all of them.
pub fn distances(block: &Block) -> Result<Vec<[u64; 2]>, Error> {
    Kind::Lc.check_level(block.n())?;
    let (mut counts, mut reader) = (vec![[0; 2]; block.n() + 1], block.reader());
    while let Some(entry) = reader.next()? {
        let graph = reader.graph(&entry);
        let distance =
            least_weight(&weight_enumerator(graph.n, &graph.generators(graph.vertices())))
                .unwrap_or(0);
        counts[distance][0] += u64::from(graph.components().count() == 1);
        counts[distance][1] += 1;
    }
    Ok(counts)
}
