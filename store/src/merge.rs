//! Gathering the representatives that workers kept.

use crate::{Error, ShardRecord, Store};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId};

/// What a merge did for one level.
#[derive(Debug)]
pub struct Merged {
    /// The kind.
    pub kind: Kind,
    /// The level.
    pub n: usize,
    /// The number of shards copied.
    pub copied: u64,
    /// The shards whose representatives are still not in the catalogue.
    pub missing: Vec<u64>,
    /// Copies that were refused, and why.
    pub refused: Vec<String>,
}

impl Store {
    /// Copies in every shard that this catalogue has counted but not stored, from the first source
    /// whose copy matches the catalogue's digest. The sources are only read.
    pub fn merge(&self, sources: &[Store]) -> Result<Vec<Merged>, Error> {
        let mut levels = Vec::new();
        for kind in Kind::ALL {
            let finished = self.levels(kind)?;
            for n in 1..=finished.len() + 1 {
                let mut merged =
                    Merged { kind, n, copied: 0, missing: Vec::new(), refused: Vec::new() };
                let mut left_with_workers = false;
                self.for_each_record(kind, n, |id, record| {
                    left_with_workers |= record.keep == Keep::Workers;
                    if record.keep != Keep::All
                        && !self.gather(id, &record, sources, &mut merged)?
                    {
                        merged.missing.push(id.index);
                    }
                    Ok(())
                })?;
                // Also after a merge that was cut off between its last copy and this step.
                if finished.get(n - 1).is_some_and(|level| level.keep != Keep::All)
                    && merged.missing.is_empty()
                {
                    self.finish_level(kind, n)?;
                }
                if left_with_workers || merged.copied > 0 {
                    levels.push(merged);
                }
            }
        }
        Ok(levels)
    }

    fn gather(
        &self,
        id: ShardId,
        record: &ShardRecord,
        sources: &[Store],
        merged: &mut Merged,
    ) -> Result<bool, Error> {
        for source in sources {
            let copy = source.record(id).and_then(|copy| {
                copy.filter(|copy| copy.keep == Keep::All)
                    .map(|copy| source.shard(id, &copy))
                    .transpose()
            });
            let place = source.path().display();
            match copy {
                Ok(None) => {}
                Ok(Some(shard)) if shard.digest(id.kind, id.n) == record.digest(id) => {
                    self.commit(id, &shard, Keep::All, record.cpu_microseconds)?;
                    merged.copied += 1;
                    return Ok(true);
                }
                Ok(Some(_)) => merged
                    .refused
                    .push(format!("{id} in {place} differs from the catalogue's digest")),
                Err(Error::DamagedShard { cause, .. }) => {
                    merged.refused.push(format!("{id} in {place} is damaged ({cause})"))
                }
                Err(error) => merged.refused.push(error.to_string()),
            }
        }
        Ok(false)
    }
}
