//! Where finished levels are read from: memory, a store or a coordinator.

use super::Block;
use crate::Error;
use crate::counting::{Keep, LevelSummary, Lineage};
use crate::family::{Family, Level};
use crate::graph::{Graph, Kind};
use rayon::prelude::*;
use std::ops::Range;

/// Every position of a level.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// A callback that gets a level's n, the number of its classes read so far, and the number wanted.
/// Each scan first calls it with none read.
pub type ScanProgress<'a> = &'a mut dyn FnMut(usize, u64, u64);

/// A block, and its place in the export.
pub struct Part {
    /// The classes.
    pub block: Block,
    /// Their positions.
    pub positions: Range<u64>,
}

impl Part {
    /// The indices, in the block, of the classes at these positions.
    pub fn indices(&self, wanted: &Range<u64>) -> Range<u64> {
        let index =
            |position: u64| position.min(self.positions.end).saturating_sub(self.positions.start);
        index(wanted.start)..index(wanted.end)
    }
}

/// Finished levels. `E` is the caller's error type, into which a source converts its own errors.
pub trait Source<E>: Sync {
    /// The finished levels, from n = 1.
    fn levels(&self, family: Family) -> Result<Vec<LevelSummary>, E>;

    /// The same, with the levels that their certificates rest on.
    fn lineage(&self, family: Family) -> Result<Lineage, E> {
        Lineage::read(family, |family| self.levels(family))
    }

    /// The families with restrictions that have a finished level.
    fn families(&self, kind: Kind) -> Result<Vec<Family>, E>;

    /// The place of each representative in the export, if its level's representatives are here.
    fn positions(&self, kind: Kind, representatives: &[Graph]) -> Result<Vec<Option<u64>>, E>;

    /// Passes each block that holds one of these positions to `take`, in order.
    fn for_each_part(
        &self,
        level: Level,
        positions: Range<u64>,
        take: &mut dyn FnMut(Part) -> Result<(), E>,
    ) -> Result<(), E>;
}

impl<E: From<Error> + Send> dyn Source<E> + '_ {
    /// A stored level that has all the wanted classes, and its size. If there is none, it is the wanted
    /// level itself, and reading that gives the error.
    pub fn level_holding(&self, wanted: Level) -> Result<(Level, u64), E> {
        let Level { family: family @ Family { kind, .. }, n } = wanted.checked()?;
        let mut stored = Vec::new();
        let others = if family.is_whole() { Vec::new() } else { self.families(kind)? };
        for other in [kind.into()].into_iter().chain(others).filter(|other| other.includes(family))
        {
            let summary =
                self.levels(other)?.into_iter().nth(n - 1).filter(|it| it.keep == Keep::All);
            stored.extend(summary.map(|summary| (other.at(n), summary.tally.total())));
        }
        // Distance and type are quick to filter by, and only the whole level gives positions.
        let is_best =
            |level: &Level| level.family.is_whole() && family.minor_closed_part().is_whole();
        let best = stored.into_iter().min_by_key(|&(level, total)| (!is_best(&level), total));
        Ok(best.unwrap_or((wanted, 0)))
    }

    /// Applies `map`, on all cores, to the blocks that hold these positions, and passes the results
    /// to `take` in order.
    pub fn scan<T: Send>(
        &self,
        level: Level,
        positions: Range<u64>,
        map: impl Fn(&Part) -> Result<T, E> + Sync,
        mut take: impl FnMut(T) -> Result<(), E>,
        progress: ScanProgress,
    ) -> Result<(), E> {
        let Level { family, n } = level.checked()?;
        let total = self.levels(family)?.get(n - 1).map_or(0, |level| level.tally.total());
        let (start, end) = (positions.start, positions.end.min(total));
        let mut report =
            |reached: u64| progress(n, reached.saturating_sub(start), end.saturating_sub(start));
        report(start);
        let mut flush = |batch: &mut Vec<Part>| {
            let reached = batch.last().map_or(end, |part| part.positions.end.min(end));
            let results: Vec<_> = batch.par_drain(..).map(|part| map(&part)).collect();
            results.into_iter().try_for_each(|result| take(result?))?;
            report(reached);
            Ok(())
        };
        let mut batch = Vec::new();
        self.for_each_part(level, positions, &mut |part| {
            batch.push(part);
            if batch.len() < 8 * rayon::current_num_threads() { Ok(()) } else { flush(&mut batch) }
        })?;
        flush(&mut batch)
    }
}
