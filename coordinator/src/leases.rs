//! Who holds which shard of one level. Free of I/O: the caller passes the time in.

use orbitgen_core::engine::Digest;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

#[cfg(test)]
mod tests;

pub(crate) type WorkerId = Arc<str>;

/// A shard that this many workers have lost is a suspect, and a worker gets only one suspect at a time.
/// If one shard kills its workers, the others that they held are then not blamed with it.
const SUSPECT_LOSSES: usize = 2;
/// A job fails when this many different workers have lost one shard.
pub(crate) const FATAL_LOSSES: usize = 5;

/// A shard straggles once it has been out for this many mean shard times, and at least a second.
const STRAGGLER_FACTOR: u32 = 3;
const MAX_HOLDERS: usize = 3;
/// A search for stragglers reads every lease, and at a level's end thousands of workers ask for one.
const SEARCH_PAUSE: Duration = Duration::from_millis(100);

/// A worker's share of what is left is cut into at least this many batches. They then shrink
/// towards the level's end, and all workers finish together.
const BATCHES_LEFT: usize = 4;

/// What a worker asks for.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub threads: usize,
    /// The number of shards that keep its threads busy.
    pub at_once: usize,
    /// The numbers of shards that it should get now: at the level's end, and before.
    pub least: usize,
    pub most: usize,
}

impl Demand {
    /// Of a worker that gives each thread a shard, and asks for one in each call.
    pub fn single(threads: usize) -> Self {
        Self { threads, at_once: threads, least: 1, most: 1 }
    }

    /// Of a worker whose threads share each shard.
    pub fn batch(threads: usize, [least, most]: [usize; 2]) -> Self {
        Self { threads, at_once: 1, least, most }
    }
}

struct Lease {
    worker: WorkerId,
    granted: Duration,
    renewed: Duration,
}

/// How long a shard is kept from a worker.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Avoid {
    /// Other workers have until then to take it. A worker that is alone gets it at once.
    Until(Duration),
    Always,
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
    /// The workers that have lost each shard.
    losses: HashMap<u64, HashSet<WorkerId>>,
    /// For each shard, the workers that it should not go back to.
    avoided: HashMap<u64, HashMap<WorkerId, Avoid>>,
    /// The time from grant to report, summed, and the number of terms.
    turnaround: (Duration, u32),
    no_straggler_until: Duration,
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
            avoided: HashMap::new(),
            turnaround: (Duration::ZERO, 0),
            no_straggler_until: Duration::ZERO,
        }
    }

    /// The number of shards not yet committed.
    pub fn remaining(&self) -> usize {
        self.waiting.len() + self.out.len() + self.committing.len()
    }

    pub fn held_by(&self, worker: &str) -> usize {
        self.held.get(worker).map_or(0, BTreeSet::len)
    }

    /// Lends shards to a worker that has some of all the workers' `all_threads`.
    pub fn grant(
        &mut self,
        worker: &WorkerId,
        Demand { threads, at_once, least, most }: Demand,
        all_threads: usize,
        now: Duration,
    ) -> Vec<u64> {
        // Its part of what is left, by its threads.
        let share = (self.waiting.len() * threads).div_ceil(all_threads.max(1));
        // Near the end, a prefetched shard would queue here while a core idles elsewhere.
        let prefetch = self.held_by(worker) >= at_once;
        if prefetch && share <= at_once {
            return Vec::new();
        }
        let suspect = |shard: &u64| {
            self.losses.get(shard).is_some_and(|losers| losers.len() >= SUSPECT_LOSSES)
        };
        let mut holds_suspect = self.held.get(worker).is_some_and(|held| held.iter().any(suspect));
        let mut allowed = |shard: &u64| match self.avoidance(worker, *shard) {
            Some(Avoid::Always) => false,
            Some(Avoid::Until(time)) if now < time && threads < all_threads => false,
            _ => !(suspect(shard) && std::mem::replace(&mut holds_suspect, true)),
        };
        // Shards are lent from the last to the first. The first ones have the fewest children, so
        // the level then ends with short shards, and few cores wait for it.
        let waiting = self.waiting.iter().rev().copied().filter(&mut allowed);
        let mut lent: Vec<u64> =
            waiting.take(share.div_ceil(BATCHES_LEFT).max(least).min(most)).collect();
        if lent.is_empty() && !prefetch && now >= self.no_straggler_until {
            let stragglers = self.stragglers(now);
            let holds =
                |shard: &u64| self.held.get(worker).is_some_and(|held| held.contains(shard));
            lent.extend(stragglers.iter().copied().filter(|shard| !holds(shard)).find(allowed));
            if stragglers.is_empty() {
                self.no_straggler_until = now + SEARCH_PAUSE;
            }
        }
        lent.iter().for_each(|&shard| self.lend(shard, worker, now));
        lent
    }

    fn stragglers(&self, now: Duration) -> Vec<u64> {
        let mean = self.turnaround.0.checked_div(self.turnaround.1).unwrap_or(self.length);
        let patience = (STRAGGLER_FACTOR * mean).max(Duration::from_secs(1));
        let straggles = |leases: &[Lease]| {
            leases.len() < MAX_HOLDERS && leases.iter().all(|lease| lease.granted + patience <= now)
        };
        self.out.iter().filter(|(_, leases)| straggles(leases)).map(|(&shard, _)| shard).collect()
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
        if self.waiting.contains(&shard) && !self.is_barred(worker, shard) {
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

    /// Ends a lease that came to nothing. If there was one, says how many workers have now lost
    /// the shard.
    pub fn lose(&mut self, worker: &WorkerId, shard: u64, avoid: Avoid) -> Option<usize> {
        self.release(worker, shard).then(|| {
            self.avoid(worker, shard, avoid);
            let losers = self.losses.entry(shard).or_default();
            losers.insert(worker.clone());
            losers.len()
        })
    }

    pub fn avoid(&mut self, worker: &WorkerId, shard: u64, avoid: Avoid) {
        self.avoided.entry(shard).or_default().insert(worker.clone(), avoid);
    }

    fn avoidance(&self, worker: &str, shard: u64) -> Option<Avoid> {
        self.avoided.get(&shard)?.get(worker).copied()
    }

    pub fn is_barred(&self, worker: &str, shard: u64) -> bool {
        self.avoidance(worker, shard) == Some(Avoid::Always)
    }

    /// Whether shards are left, but none is under way and none may go to this worker.
    pub fn has_nothing_for(&self, worker: &str) -> bool {
        self.remaining() > 0
            && self.remaining() == self.waiting.len()
            && self.waiting.iter().all(|&shard| self.is_barred(worker, shard))
    }

    /// Renews every lease.
    pub fn renew_all(&mut self, now: Duration) {
        self.out.values_mut().flatten().for_each(|lease| lease.renewed = now);
    }

    /// Stops wanting the shards that `still_wanted` does not name, unless they are being committed.
    pub fn retain(&mut self, still_wanted: impl Fn(&u64) -> bool) {
        self.waiting.retain(&still_wanted);
        self.out.retain(|shard, _| still_wanted(shard));
        self.held.values_mut().for_each(|held| held.retain(&still_wanted));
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

    /// Takes the place of [`Self::committed`] for a shard that must be computed once more.
    pub fn want_again(&mut self, shard: u64) {
        self.committing.remove(&shard);
        self.waiting.insert(shard);
    }
}
