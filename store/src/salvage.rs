//! Salvage: building a healthy store from what is sound in a damaged one, and recomputing the rest.

use crate::folder::{self, DATABASE, LEDGER, MARKER};
use crate::holdings::{Finished, Holdings};
use crate::jobs::job_id;
use crate::ledger::{self, Ledger};
use crate::open::require_store;
use crate::parents::Recomputer;
use crate::records::{JOB, PARENTS, level_key, shard_key};
use crate::remains::Remains;
use crate::{Commit, Error, JobRecord, Store};
use orbitgen_core::engine::{Digest, Keep, Level, ShardId};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The folder, inside the damaged store, in which the healthy one is built.
const WORKSHOP: &str = "salvage";

/// A salvage to be made. If it is cut short, making it again resumes.
pub struct Salvage<'a> {
    /// The damaged store.
    pub path: &'a Path,
    /// Where to build the healthy store. Without it, that takes the damaged one's place.
    pub into: Option<&'a Path>,
    /// Whether to compute the shards that are lost.
    pub recompute: bool,
    /// Gets a level, the number of its shards that are done, and the number to do.
    pub progress: &'a (dyn Fn(Level, u64, u64) + Sync),
}

/// What a salvage did.
pub struct Salvaged {
    /// Each level of which the store had anything.
    pub levels: Vec<SalvagedLevel>,
    /// The jobs whose records are lost, and that must be submitted again.
    pub lost_jobs: Vec<String>,
    /// Where the damaged files now are, if they were moved.
    pub damaged_files: Option<PathBuf>,
}

/// What a salvage did for one level.
pub struct SalvagedLevel {
    /// The level.
    pub level: Level,
    /// The number of shards that were sound.
    pub copied: usize,
    /// The number of shards that were computed again.
    pub recomputed: usize,
    /// The number of lost shards that are left for a run to compute.
    pub left: usize,
    /// Whether the level is finished and certified.
    pub finished: bool,
}

impl Salvage<'_> {
    /// Deletes nothing of the damaged store.
    pub fn run(&self) -> Result<Salvaged, Error> {
        let path = self.path;
        match require_store(path) {
            Ok(_) | Err(Error::Damaged { .. }) => {}
            Err(Error::NewerFormat { .. } | Error::OtherScheme { .. } | Error::BeingCreated(_))
                if ledger::has_our_versions(path) => {}
            Err(error) => return Err(error),
        }
        if let Some(into) = self.into {
            let healthy = Store::create(into)?;
            if folder::has_writer(path) {
                return Err(Error::InUse(path.into()));
            }
            return self.fill(&healthy);
        }
        let _lock = folder::lock(path)?;
        let workshop = path.join(WORKSHOP);
        let healthy = match Store::create(&workshop) {
            // It is our own copy, from a salvage that was cut short just as it moved the database.
            Err(Error::Damaged { .. }) => {
                fs::remove_dir_all(&workshop).map_err(|error| Error::io(&workshop, error))?;
                Store::create(&workshop)
            }
            opened => opened,
        }?;
        let salvaged = self.fill(&healthy)?;
        drop(healthy);
        Ok(Salvaged { damaged_files: Some(exchange(path, &workshop)?), ..salvaged })
    }

    fn fill(&self, healthy: &Store) -> Result<Salvaged, Error> {
        let remains = Remains::of(&folder::database_files(self.path))?;
        // The ledger goes last, as it knows best which digest a level should have.
        let mut wanted = remains.holdings();
        if let Some(ledger) = ledger::read(self.path)? {
            ledger.holdings.items().for_each(|item| wanted.add(item));
        }
        let wanted = wanted.with_implied_shards();
        let mut salvaged =
            Salvaged { levels: Vec::new(), lost_jobs: Vec::new(), damaged_files: None };
        // A level that another rests on was finished, even if it has left no trace.
        let (mut levels, mut finished) = (Vec::from_iter(wanted.touched_levels()), BTreeSet::new());
        for &top in &levels {
            finished.extend(top.with_those_below().into_iter().filter(|&level| level != top));
        }
        levels.extend(&finished);
        levels.sort_by_key(|&Level { family, n }| (family.kind, n, family));
        levels.dedup();
        for level in levels {
            let rebuild =
                Rebuild { salvage: self, remains: &remains, wanted: &wanted, healthy, level };
            salvaged.levels.push(rebuild.run(finished.contains(&level))?);
        }
        salvaged.levels.retain(|level| level.copied + level.recomputed + level.left > 0);
        for &level in &wanted.jobs {
            match remains.values(&level_key(JOB, level)).find_map(|value| JobRecord::decode(&value))
            {
                Some(job) => healthy.put_job(&job)?,
                None => salvaged.lost_jobs.push(job_id(level)),
            }
        }
        Ok(salvaged)
    }
}

/// The salvage of one level.
struct Rebuild<'a> {
    salvage: &'a Salvage<'a>,
    remains: &'a Remains,
    wanted: &'a Holdings,
    healthy: &'a Store,
    level: Level,
}

impl Rebuild<'_> {
    fn run(&self, has_children: bool) -> Result<SalvagedLevel, Error> {
        let Self { healthy, level, .. } = *self;
        // A worker's store has scattered shards and no finished level, so nothing can be recomputed.
        let is_catalogue = !(self.wanted.levels.is_empty() && self.wanted.jobs.is_empty());
        let parents = match healthy.parents(level) {
            Err(Error::NotFinished { .. }) => None,
            parents => Some(parents?),
        };
        let mut shards: BTreeMap<ShardId, Keep> = self.wanted.shards_of(level).collect();
        if let Some(parents) = &parents {
            shards.retain(|id, _| id.index < parents.block_count());
            if has_children && is_catalogue {
                // The level was finished. Shards that left no trace keep what the others do.
                let keep = shards.values().copied().min().unwrap_or(Keep::All);
                for index in 0..parents.block_count() {
                    shards.entry(ShardId { level, index }).or_insert(keep);
                }
            }
        }
        let (total, done) = (shards.len(), AtomicU64::new(0));
        let step = || (self.salvage.progress)(level, done.fetch_add(1, Relaxed) + 1, total as u64);
        let copy = |(id, keep)| {
            let lost = self.copy(id, keep)?;
            lost.is_none().then(step);
            Ok(lost.map(|keep| (id, keep)))
        };
        let lost: Vec<(ShardId, Keep)> = shards
            .into_par_iter()
            .map(copy)
            .filter_map(Result::transpose)
            .collect::<Result<_, Error>>()?;
        let mut salvaged = SalvagedLevel {
            level,
            copied: total - lost.len(),
            recomputed: 0,
            left: lost.len(),
            finished: false,
        };
        let Some(parents) = parents else { return Ok(salvaged) };
        if self.salvage.recompute {
            lost.par_iter().try_for_each_init(Recomputer::default, |recomputer, &(id, keep)| {
                healthy.compute_shard(recomputer, &parents, id, keep).map(|()| step())
            })?;
            (salvaged.recomputed, salvaged.left) = (lost.len(), 0);
        }

        let as_recorded = |digest: Digest| {
            self.wanted
                .levels
                .get(&level)
                .is_none_or(|Finished { digest: old, .. }| *old == digest.to_string())
        };
        match healthy.certified_sum(level) {
            Err(Error::NotFinished { .. }) => return Ok(salvaged),
            Ok(sum) if as_recorded(sum.digest) => healthy.put_level(level, &sum)?,
            // Some shard with sound checksums is wrong, perhaps one that a repair had deleted.
            Ok(_) | Err(Error::Uncertified { .. }) if self.salvage.recompute => {
                tracing::warn!("{level} is not as it was recorded: recomputing all its shards");
                healthy.recompute(level, &Vec::from_iter(0..parents.block_count()))?;
                (salvaged.copied, salvaged.recomputed) = (0, total);
            }
            Ok(_) | Err(Error::Uncertified { .. }) => return Ok(salvaged),
            Err(error) => return Err(error),
        }
        Ok(SalvagedLevel { finished: true, ..salvaged })
    }

    /// Copies a shard if it is sound. Otherwise says what to keep when it is recomputed.
    fn copy(&self, id: ShardId, keep: Keep) -> Result<Option<Keep>, Error> {
        let record = self.remains.record(id);
        let keep = record.as_ref().map_or(keep, |record| record.keep.max(keep));
        if self.healthy.record(id)?.is_some_and(|copied| copied.keep >= keep) {
            return Ok(None);
        }
        // Recomputing a disputed shard settles the dispute.
        let record =
            record.filter(|record| record.keep == keep && !self.wanted.disputes.contains(&id));
        let Some((shard, record)) =
            record.and_then(|record| Some((self.remains.shard(id, &record)?, record)))
        else {
            return Ok(Some(keep));
        };
        let parents = self
            .remains
            .values(&shard_key(PARENTS, id))
            .find_map(|hash| hash.try_into().ok().map(Digest));
        let cpu_microseconds = record.cpu_microseconds;
        let commit = Commit { id, shard: &shard, keep, cpu_microseconds, parents };
        self.healthy.commit_all(&[commit]).map(|()| None)
    }
}

/// Puts the healthy store in the damaged one's place, and returns where the damaged files went. If
/// this is cut short, the store is damaged in a way that another salvage mends.
fn exchange(path: &Path, workshop: &Path) -> Result<PathBuf, Error> {
    let failed = |error| Error::io(path, error);
    let mut names = (1..).map(|number| path.join(format!("damaged-{number}")));
    let attic = names.find(|name| !name.exists()).unwrap_or_default();
    fs::create_dir(&attic).map_err(failed)?;
    for name in [MARKER, LEDGER].into_iter().filter(|name| path.join(name).exists()) {
        fs::copy(path.join(name), attic.join(name)).map_err(failed)?;
    }
    if path.join(DATABASE).exists() {
        fs::rename(path.join(DATABASE), attic.join(DATABASE)).map_err(failed)?;
    }
    fs::rename(workshop.join(DATABASE), path.join(DATABASE)).map_err(failed)?;
    File::open(&attic).and_then(|folder| folder.sync_all()).map_err(failed)?;
    let holdings = ledger::read(workshop)?.map(|ledger| ledger.holdings).unwrap_or_default();
    Ledger::write(path, &holdings)?;
    folder::write_marker(path)?;
    fs::remove_dir_all(workshop).map_err(failed)?;
    Ok(attic)
}
