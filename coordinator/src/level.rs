//! The level that is being computed, and its progress.

use crate::batch::BatchSize;
use crate::estimate::bytes_per_class;
use crate::leases::{Avoid, Leases};
use crate::roll::Skills;
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, ShardId, expected_classes};
use orbitgen_proto::v1;
use orbitgen_store::{Error, Parents, Store};
use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::Duration;

/// How far back rates look.
const WINDOW: Duration = Duration::from_secs(180);

/// Why a level is open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// For the shards that it lacks.
    Compute,
    /// To compute every shard again. Any difference fails the job.
    Recheck,
    /// It has failed its certificate. Its shards are computed again until the wrong ones are found.
    Audit,
}

pub(crate) struct ActiveLevel {
    pub job: String,
    pub kind: Kind,
    pub n: usize,
    pub keep: Keep,
    pub purpose: Purpose,
    /// Whether the level was finished already, and is open only for its blocks or its disputes.
    pub certified: bool,
    pub disputed: BTreeSet<u64>,
    pub parents: Arc<Parents>,
    pub leases: Leases,
    pub batch_size: BatchSize,
    /// In the shards that are done.
    pub classes: u64,
    /// In the whole level, by formula.
    expected_classes: u64,
    marks: VecDeque<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    time: Duration,
    classes: u64,
}

impl ActiveLevel {
    /// Wants the shards that are disputed, or of which less than `keep` is committed.
    pub fn open(
        store: &Store,
        job: String,
        (kind, n, keep): (Kind, usize, Keep),
        purpose: Purpose,
        lease: Duration,
    ) -> Result<Self, Error> {
        let parents = Arc::new(store.parents(kind, n)?);
        let disputed = BTreeSet::from_iter(store.disputed(kind, n)?);
        let mut done = store.committed(kind, n)?;
        done.retain(|index, &mut (kept, _)| {
            kept >= keep && purpose == Purpose::Compute && !disputed.contains(index)
        });
        let mut leases = Leases::new(
            (0..parents.block_count()).filter(|index| !done.contains_key(index)),
            lease,
        );
        let levels = store.levels(kind)?;
        let certified = levels.len() >= n;
        for &index in disputed.iter().filter(|_| certified) {
            for challenge in store.challenges(ShardId { kind, n, index })? {
                leases.avoid(&challenge.worker.into(), index, Avoid::Always);
            }
        }
        let classes = done.values().map(|&(_, classes)| classes).fold(0, u64::saturating_add);
        let (marks, expected_classes) = (VecDeque::new(), expected_classes(kind, n));
        let unstored = levels.iter().take(n - 1).rev().take(parents.steps());
        let ancestor_seconds =
            unstored.map(|level| level.cpu_microseconds as f64 / 1e6 / level.shards as f64).sum();
        let sent = if keep == Keep::All { expected_classes as f64 } else { 0.0 };
        let shard_bytes = sent * bytes_per_class(kind) / parents.block_count() as f64;
        Ok(Self {
            job,
            kind,
            n,
            keep,
            purpose,
            certified,
            disputed,
            parents,
            leases,
            batch_size: BatchSize::new(lease, ancestor_seconds, shard_bytes),
            classes,
            expected_classes,
            marks,
        })
    }

    /// Whether a result for this shard is a second opinion on the stored one.
    pub fn is_in_doubt(&self, index: u64) -> bool {
        self.purpose == Purpose::Audit || self.disputed.contains(&index)
    }

    /// Whether a worker with these skills can take part.
    pub fn suits(&self, skills: Skills) -> bool {
        (skills.has_store || self.keep != Keep::Workers)
            && (skills.recomputes_parents || self.parents.steps() == 0)
    }

    pub fn has(&self, id: ShardId) -> bool {
        (id.kind, id.n) == (self.kind, self.n)
    }

    pub fn shard(&self, index: u64) -> ShardId {
        ShardId { kind: self.kind, n: self.n, index }
    }

    /// Notes the progress so far, for rates.
    pub fn mark(&mut self, now: Duration) {
        self.marks.push_back(Mark { time: now, classes: self.classes });
        // A window without progress would give no estimate, so it stretches back to the last step.
        while self
            .marks
            .get(1)
            .is_some_and(|mark| mark.time + WINDOW < now && mark.classes < self.classes)
        {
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
            expected_classes: self.expected_classes,
            ..Default::default()
        };
        if let Some(since) =
            self.marks.front().filter(|mark| mark.classes < self.classes && mark.time < now)
        {
            let seconds = (now - since.time).as_secs_f64();
            progress.classes_per_second = (self.classes - since.classes) as f64 / seconds;
            let left = self.expected_classes.saturating_sub(self.classes);
            progress.seconds_left = Some(left as f64 / progress.classes_per_second);
        }
        progress
    }
}
