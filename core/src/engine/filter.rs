//! Choosing among a block's classes. The work is done once for each parent, not for each class.

use super::block::{Block, Class, Entry, Reader};
use crate::Error;
use crate::analysis::distances::Distances;
use crate::graph::{Components, Kind};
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
        if filter.distances.is_some() {
            Kind::Lc.check_level(self.n())?;
        }
        let mut reader = self.reader();
        let (mut components, mut distances) = (Components::default(), Distances::default());
        let (mut even_degrees, mut is_new_parent) = (0, false);
        for index in 0..range.end {
            let Some(entry @ Entry { e, .. }) = reader.next()? else { break };
            if entry.first_child {
                let parent = &reader.parent;
                is_new_parent = true;
                if filter.connected {
                    components = Components::of(parent);
                }
                if filter.distances.is_some() {
                    distances.load(parent);
                }
                even_degrees = parent.rows().iter().fold(parent.vertices(), |set, row| set ^ row);
            }
            // A graph is of Type II just when all its degrees are odd.
            let is_type_ii = || e == even_degrees && e.count_ones() % 2 == 1;
            if index >= range.start
                && (!filter.connected || components.all_meet(e))
                && filter.type_ii.is_none_or(|wanted| wanted == is_type_ii())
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
