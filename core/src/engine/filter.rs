//! Choosing among a block's classes. The work is done once for each parent, not for each class.

use super::block::{Block, Class, Entry, Reader};
use crate::Error;
use crate::analysis::distances::Distances;
use crate::family::Family;
use crate::family::admissible::Admissible;
use crate::graph::Components;
use crate::simd::Backend;
use std::ops::{Range, RangeInclusive};

/// Which classes are wanted. By default, all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Filter {
    /// Whether they must be connected.
    pub connected: bool,
    /// The distances that they may have, as `lc` classes.
    pub distances: Option<RangeInclusive<usize>>,
    /// Whether they must be of Type II, or of Type I, as `lc` classes.
    pub type_ii: Option<bool>,
    /// A family with restrictions that they must be in.
    pub family: Option<Family>,
}

impl Filter {
    /// The one that leaves a family, of a stored family that includes it.
    pub fn between(stored: Family, wanted: Family) -> Self {
        let restrictions = wanted.restrictions();
        Self {
            connected: false,
            distances: restrictions.min_distance.map(|least| least..=usize::MAX),
            type_ii: restrictions.type_ii.then_some(true),
            family: Some(wanted.minor_closed_part()).filter(|part| !part.includes(stored)),
        }
    }
}

impl Block {
    /// The classes with these indices that pass a filter, each with its index.
    pub fn select(&self, range: Range<u64>, filter: &Filter) -> Result<Vec<(u64, Class)>, Error> {
        let mut classes = Vec::new();
        self.for_each_passing(range, filter, |index, reader, entry| {
            let graph = reader.graph(entry).to_graph();
            classes.push((index, Class { graph, aut_order: entry.aut_order }));
        })?;
        Ok(classes)
    }

    /// Shows each class with one of these indices that passes a filter to `visit`. There,
    /// `first_child` says that the parent is not that of the last class shown.
    #[inline(always)]
    pub(crate) fn for_each_passing(
        &self,
        range: Range<u64>,
        filter: &Filter,
        mut visit: impl FnMut(u64, &Reader, &Entry),
    ) -> Result<(), Error> {
        let mut reader = self.reader();
        let (mut components, mut distances) = (Components::default(), Distances::default());
        let (mut sieve, mut admissible) = (Admissible::new(Backend::detect()), Vec::new());
        let (mut type_ii, mut is_new_parent) = (None, false);
        for index in 0..range.end {
            let Some(entry @ Entry { e, .. }) = reader.next()? else { break };
            if index < range.start {
                continue;
            }
            if entry.first_child || index == range.start {
                let parent = &reader.parent;
                (type_ii, is_new_parent) = (parent.type_ii_neighbourhood(), true);
                if filter.connected {
                    components = Components::of(parent);
                }
                if filter.distances.is_some() {
                    distances.load(parent);
                }
                if let Some(family) = filter.family {
                    admissible = sieve.of(family, parent, &false.into())?.to_vec();
                }
            }
            if (!filter.connected || components.all_meet(e))
                && filter.type_ii.is_none_or(|wanted| wanted == (type_ii == Some(e)))
                && (filter.family.is_none() || admissible.binary_search(&e).is_ok())
                && filter
                    .distances
                    .as_ref()
                    .is_none_or(|them| them.contains(&distances.of_child(e)))
            {
                visit(index, &reader, &Entry { first_child: is_new_parent, ..entry });
                is_new_parent = false;
            }
        }
        Ok(())
    }
}
