//! The level that is being computed, and its progress.

use crate::leases::Leases;
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId};
use orbitgen_proto::v1;
use orbitgen_store::{Error, Store, StoredLevel};
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

/// How far back rates look.
const WINDOW: Duration = Duration::from_secs(180);

pub(crate) struct ActiveLevel {
    pub job: String,
    pub kind: Kind,
    pub n: usize,
    pub keep: Keep,
    pub parents: Arc<StoredLevel>,
    pub leases: Leases,
    /// In the shards that are done.
    pub classes: u64,
    marks: VecDeque<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    time: Duration,
    remaining: usize,
    classes: u64,
}

impl ActiveLevel {
    /// Wants the shards of which less than `keep` is committed; with `recheck`, all of them.
    pub fn open(
        store: &Store,
        job: String,
        (kind, n, keep): (Kind, usize, Keep),
        recheck: bool,
        lease: Duration,
    ) -> Result<Self, Error> {
        let parents = Arc::new(store.level(kind, n - 1)?);
        let mut done = store.committed(kind, n)?;
        done.retain(|_, &mut (kept, _)| kept >= keep && !recheck);
        let leases = Leases::new(
            (0..parents.block_count()).filter(|index| !done.contains_key(index)),
            lease,
        );
        let classes = done.values().map(|&(_, classes)| classes).fold(0, u64::saturating_add);
        Ok(Self { job, kind, n, keep, parents, leases, classes, marks: VecDeque::new() })
    }

    pub fn has(&self, id: ShardId) -> bool {
        (id.kind, id.n) == (self.kind, self.n)
    }

    pub fn shard(&self, index: u64) -> ShardId {
        ShardId { kind: self.kind, n: self.n, index }
    }

    /// Notes the progress so far, for rates.
    pub fn mark(&mut self, now: Duration) {
        self.marks.push_back(Mark {
            time: now,
            remaining: self.leases.remaining(),
            classes: self.classes,
        });
        // A window without progress would give no estimate, so it stretches back to the last step.
        while self.marks.get(1).is_some_and(|mark| {
            mark.time + WINDOW < now && mark.remaining > self.leases.remaining()
        }) {
            self.marks.pop_front();
        }
        self.marks.truncate(10 * WINDOW.as_secs() as usize);
    }

    pub fn progress(&self, now: Duration) -> v1::Progress {
        let (shards, remaining) = (self.parents.block_count(), self.leases.remaining());
        let mut progress = v1::Progress {
            n: self.n as u32,
            shards,
            shards_done: shards - remaining as u64,
            classes: self.classes,
            ..Default::default()
        };
        if let Some(since) =
            self.marks.front().filter(|mark| mark.remaining > remaining && mark.time < now)
        {
            let seconds = (now - since.time).as_secs_f64();
            progress.classes_per_second = (self.classes - since.classes) as f64 / seconds;
            progress.seconds_left =
                Some(seconds * remaining as f64 / (since.remaining - remaining) as f64);
        }
        progress
    }
}
