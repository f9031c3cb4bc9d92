//! Who holds which shard of one level. Free of I/O: the caller passes the time in.

use orbitgen_core::engine::Digest;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use std::time::Duration;

#[cfg(test)]
mod tests;

pub(crate) type WorkerId = Arc<str>;

/// A shard that has been lost this often is a suspect, and a worker gets only one suspect at a time.
/// If one shard kills its workers, the others that they held are then not blamed with it.
const SUSPECT_LOSSES: u32 = 2;
pub(crate) const FATAL_LOSSES: u32 = 5;

/// A shard straggles once it has been out for this many mean shard times, and at least a second.
const STRAGGLER_FACTOR: u32 = 3;
const MAX_HOLDERS: usize = 3;

struct Lease {
    worker: WorkerId,
    granted: Duration,
    renewed: Duration,
}

/// What to do with a report.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// It is the first: commit it, then call [`Leases::committed`].
    First,
    /// A report with this digest is being committed.
    Committing(Digest),
    /// The shard was not wanted: compare the report with the store.
    Settled,
}

/// Each wanted shard is in just one of `waiting`, `out` and `committing`.
pub(crate) struct Leases {
    length: Duration,
    waiting: BTreeSet<u64>,
    out: BTreeMap<u64, Vec<Lease>>,
    committing: HashMap<u64, Digest>,
    held: HashMap<WorkerId, BTreeSet<u64>>,
    losses: HashMap<u64, u32>,
    /// The time from grant to report, summed, and the number of terms.
    turnaround: (Duration, u32),
}

impl Leases {
    pub fn new(wanted: impl IntoIterator<Item = u64>, length: Duration) -> Self {
        Self {
            length,
            waiting: wanted.into_iter().collect(),
            out: BTreeMap::new(),
            committing: HashMap::new(),
            held: HashMap::new(),
            losses: HashMap::new(),
            turnaround: (Duration::ZERO, 0),
        }
    }

    /// The number of shards not yet committed.
    pub fn remaining(&self) -> usize {
        self.waiting.len() + self.out.len() + self.committing.len()
    }

    pub fn held_by(&self, worker: &str) -> usize {
        self.held.get(worker).map_or(0, BTreeSet::len)
    }

    /// Lends a shard to a worker that has `threads` of all the workers' `all_threads`.
    pub fn grant(
        &mut self,
        worker: &WorkerId,
        threads: usize,
        all_threads: usize,
        now: Duration,
    ) -> Option<u64> {
        // Near the end, a prefetched shard would queue here while a core idles elsewhere.
        let prefetch = self.held_by(worker) >= threads;
        if prefetch && self.waiting.len() <= all_threads {
            return None;
        }
        let suspect =
            |shard: &u64| self.losses.get(shard).is_some_and(|&losses| losses >= SUSPECT_LOSSES);
        let holds_suspect = self.held.get(worker).is_some_and(|held| held.iter().any(suspect));
        let allowed = |shard: &u64| !(holds_suspect && suspect(shard));
        // Shards are lent from the last to the first. The first ones have the fewest children, so
        // the level then ends with short shards, and few cores wait for it.
        let waiting = self.waiting.iter().copied().rfind(allowed);
        let shard =
            waiting.or_else(|| self.stragglers(worker, now).find(allowed).filter(|_| !prefetch))?;
        self.lend(shard, worker, now);
        Some(shard)
    }

    fn stragglers(&self, worker: &WorkerId, now: Duration) -> impl Iterator<Item = u64> {
        let mean = self.turnaround.0.checked_div(self.turnaround.1).unwrap_or(self.length);
        let patience = (STRAGGLER_FACTOR * mean).max(Duration::from_secs(1));
        let overdue =
            move |lease: &Lease| lease.granted + patience <= now && lease.worker != *worker;
        let straggles =
            move |leases: &[Lease]| leases.len() < MAX_HOLDERS && leases.iter().all(overdue);
        self.out.iter().filter(move |(_, leases)| straggles(leases)).map(|(&shard, _)| shard)
    }

    fn lend(&mut self, shard: u64, worker: &WorkerId, now: Duration) {
        self.waiting.remove(&shard);
        self.out.entry(shard).or_default().push(Lease {
            worker: worker.clone(),
            granted: now,
            renewed: now,
        });
        self.held.entry(worker.clone()).or_default().insert(shard);
    }

    /// Renews a lease. A worker that outlived its lease, or the last coordinator, gets the shard
    /// back if nobody else has it.
    pub fn renew(&mut self, worker: &WorkerId, shard: u64, now: Duration) {
        if self.waiting.contains(&shard) {
            self.lend(shard, worker, now);
        }
        let leases = self.out.get_mut(&shard).into_iter().flatten();
        leases.filter(|lease| lease.worker == *worker).for_each(|lease| lease.renewed = now);
    }

    /// Ends a lease without blame. Says whether there was one.
    pub fn release(&mut self, worker: &str, shard: u64) -> bool {
        let Some(held) = self.held.get_mut(worker) else { return false };
        if !held.remove(&shard) {
            return false;
        }
        if held.is_empty() {
            self.held.remove(worker);
        }
        let leases = self.out.entry(shard).or_default();
        leases.retain(|lease| *lease.worker != *worker);
        if leases.is_empty() {
            self.out.remove(&shard);
            self.waiting.insert(shard);
        }
        true
    }

    pub fn release_all(&mut self, worker: &str) {
        for shard in self.held.get(worker).cloned().unwrap_or_default() {
            self.release(worker, shard);
        }
    }

    /// Ends a lease that came to nothing. Says whether the shard has now been lost too often.
    pub fn lose(&mut self, worker: &str, shard: u64) -> bool {
        if !self.release(worker, shard) {
            return false;
        }
        let losses = self.losses.entry(shard).or_default();
        *losses += 1;
        *losses >= FATAL_LOSSES
    }

    /// The leases that have not been renewed in time.
    pub fn expired(&self, now: Duration) -> Vec<(WorkerId, u64)> {
        let all = self
            .out
            .iter()
            .flat_map(|(&shard, leases)| leases.iter().map(move |lease| (lease, shard)));
        all.filter(|(lease, _)| lease.renewed + self.length <= now)
            .map(|(lease, shard)| (lease.worker.clone(), shard))
            .collect()
    }

    /// Takes a result from anyone, with or without a lease: a shard's result never varies.
    pub fn claim(&mut self, worker: &str, shard: u64, digest: Digest, now: Duration) -> Claim {
        if let Some(&first) = self.committing.get(&shard) {
            return Claim::Committing(first);
        }
        let holders = self.out.get(&shard).into_iter().flatten();
        let holders: Vec<_> = holders.map(|lease| (lease.worker.clone(), lease.granted)).collect();
        for (holder, granted) in holders {
            if *holder == *worker {
                self.turnaround =
                    (self.turnaround.0 + now.saturating_sub(granted), self.turnaround.1 + 1);
            }
            self.release(&holder, shard);
        }
        if !self.waiting.remove(&shard) {
            return Claim::Settled;
        }
        self.committing.insert(shard, digest);
        Claim::First
    }

    pub fn committed(&mut self, shard: u64) {
        self.committing.remove(&shard);
    }
}
