//! The roll of workers: who is present, and who has been set aside. It does no I/O.

use crate::leases::WorkerId;
use crate::level::ActiveLevel;
use orbitgen_core::engine::Keep;
use orbitgen_proto::v1::WaitingFor;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Notify;

/// A worker is set aside after this many failures with no result between them.
pub(crate) const STRIKES: u32 = 3;

/// A worker, as it describes itself in each call.
#[derive(Clone)]
pub(crate) struct Caller {
    pub id: WorkerId,
    pub threads: usize,
    pub skills: Skills,
}

/// What a worker can do that some levels need.
#[derive(Clone, Copy)]
pub(crate) struct Skills {
    pub has_store: bool,
    pub recomputes_parents: bool,
    pub knows_families: bool,
}

pub(crate) struct Member {
    /// Zero once it has left.
    pub threads: usize,
    pub shards_done: u64,
    /// Wakes its waiting requests for leases.
    pub wake: Arc<Notify>,
    skills: Skills,
    seen: Duration,
}

#[derive(Default)]
pub(crate) struct Roll {
    pub members: BTreeMap<WorkerId, Member>,
    pub all_threads: usize,
    /// Each worker's failures since its last result, and the time of the last.
    strikes: HashMap<WorkerId, (u32, Duration)>,
}

impl Roll {
    /// Notes that a worker is alive.
    pub fn greet(&mut self, Caller { id, threads, skills }: &Caller, now: Duration) -> &mut Member {
        let threads = if self.is_set_aside(id) { 0 } else { *threads };
        let member = self.members.entry(id.clone()).or_insert_with(|| {
            tracing::debug!("{id} joined with {threads} threads");
            self.all_threads += threads;
            Member { threads, skills: *skills, seen: now, shards_done: 0, wake: Arc::default() }
        });
        member.seen = now;
        member
    }

    pub fn leave(&mut self, id: &str) {
        self.all_threads -=
            self.members.get_mut(id).map_or(0, |member| std::mem::take(&mut member.threads));
    }

    /// Forgets the workers that have been silent for this long.
    pub fn forget_silent(&mut self, length: Duration, now: Duration) {
        self.members.retain(|_, member| member.seen + length > now);
        self.all_threads = self.members.values().map(|member| member.threads).sum();
    }

    /// Treats every worker as just heard from.
    pub fn renew_all(&mut self, now: Duration) {
        self.members.values_mut().for_each(|member| member.seen = now);
    }

    pub fn present(&self) -> impl Iterator<Item = (&WorkerId, &Member)> {
        self.members.iter().filter(|(_, member)| member.threads > 0)
    }

    /// The workers that are present and can take part in this level.
    pub fn able(&self, level: &ActiveLevel) -> impl Iterator<Item = &WorkerId> {
        self.present().filter(|(_, member)| level.suits(member.skills)).map(|(id, _)| id)
    }

    pub fn waiting_for(&self, level: &ActiveLevel) -> WaitingFor {
        let is_too_old = |member: &Member| {
            level.suits(Skills { recomputes_parents: true, knows_families: true, ..member.skills })
        };
        match self.able(level).next() {
            None if self.present().any(|(_, member)| is_too_old(member)) => WaitingFor::NewerWorker,
            None if level.keep == Keep::Workers => WaitingFor::WorkerWithStore,
            None => WaitingFor::Worker,
            Some(_) if self.able(level).all(|id| level.leases.has_nothing_for(id)) => {
                WaitingFor::OtherWorker
            }
            Some(_) => WaitingFor::Unspecified,
        }
    }

    /// Counts a failure, unless the last was less than `grace` ago: one outage costs a worker all
    /// its leases, but is one failure. Says whether this one sets the worker aside.
    pub fn strike(&mut self, id: &WorkerId, grace: Duration, now: Duration) -> bool {
        let (count, last) = self.strikes.entry(id.clone()).or_default();
        if *count > 0 && now < *last + grace {
            return false;
        }
        (*count, *last) = (*count + 1, now);
        let set_aside = *count == STRIKES;
        set_aside.then(|| self.leave(id));
        set_aside
    }

    /// Notes that a worker has sent a result.
    pub fn forgive(&mut self, id: &str) {
        if !self.is_set_aside(id) {
            self.strikes.remove(id);
        }
    }

    pub fn is_set_aside(&self, id: &str) -> bool {
        self.strikes.get(id).is_some_and(|&(count, _)| count >= STRIKES)
    }

    pub fn wake_all(&self) {
        self.members.values().for_each(|member| member.wake.notify_waiters());
    }
}
