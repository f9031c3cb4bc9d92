//! The level that is being computed, and its progress.

use crate::batch::BatchSize;
use crate::estimate::Forecast;
use crate::leases::{Avoid, Leases};
use crate::roll::Skills;
use orbitgen_core::engine::{Keep, Level, LevelSummary, ShardId, expected_classes};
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
    pub level: Level,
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
    /// In the whole level, by formula. A family has none, so this is 0 and progress goes by shards.
    expected_classes: u64,
    marks: VecDeque<Mark>,
}

#[derive(Clone, Copy)]
struct Mark {
    time: Duration,
    classes: u64,
    /// The first of [`v1::Progress::fraction`].
    done: u64,
}

impl ActiveLevel {
    /// Wants the shards that are disputed, or of which less than `keep` is committed. Announces a
    /// large level, and refuses a family's if the disk cannot hold it.
    pub fn open(
        store: &Store,
        job: String,
        (level, keep): (Level, Keep),
        purpose: Purpose,
        lease: Duration,
    ) -> Result<Self, Error> {
        let parents = Arc::new(store.parents(level)?);
        let disputed = BTreeSet::from_iter(store.disputed(level)?);
        let mut done = store.committed(level)?;
        done.retain(|index, &mut (kept, _)| {
            kept >= keep && purpose == Purpose::Compute && !disputed.contains(index)
        });
        let mut leases = Leases::new(
            (0..parents.block_count()).filter(|index| !done.contains_key(index)),
            lease,
        );
        let certified = store.summary(level)?.is_some();
        for &index in disputed.iter().filter(|_| certified) {
            for challenge in store.challenges(ShardId { level, index })? {
                leases.avoid(&challenge.worker.into(), index, Avoid::Always);
            }
        }
        let classes = done.values().map(|&(_, classes)| classes).fold(0, u64::saturating_add);
        let expected_classes =
            if level.family.is_whole() { expected_classes(level.family.kind, level.n) } else { 0 };
        let (mut below, mut ancestor_seconds) = (level, 0.0);
        for _ in 0..parents.steps() {
            below = below.parents();
            let seconds =
                |it: LevelSummary| it.cpu_microseconds as f64 / 1e6 / it.shards.max(1) as f64;
            ancestor_seconds += store.summary(below)?.map_or(0.0, seconds);
        }
        let (shards, forecast) =
            (parents.block_count().max(1) as f64, Forecast::of(store, level, &parents)?);
        forecast.announce(keep);
        if keep == Keep::All && !certified {
            forecast.require_room(
                store,
                store.free_bytes()?,
                leases.remaining() as f64 / shards,
            )?;
        }
        let shard_bytes = if keep == Keep::All { forecast.bytes / shards } else { 0.0 };
        Ok(Self {
            job,
            level,
            keep,
            purpose,
            certified,
            disputed,
            parents,
            leases,
            batch_size: BatchSize::new(lease, ancestor_seconds, shard_bytes),
            classes,
            expected_classes,
            marks: VecDeque::new(),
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
            && (skills.knows_families || self.level.family.is_whole())
    }

    pub fn has(&self, id: ShardId) -> bool {
        id.level == self.level
    }

    pub fn shard(&self, index: u64) -> ShardId {
        ShardId { level: self.level, index }
    }

    /// Notes the progress so far, for rates.
    pub fn mark(&mut self, now: Duration) {
        let (done, _) = self.progress(now).fraction();
        self.marks.push_back(Mark { time: now, classes: self.classes, done });
        // A window without progress would give no estimate, so it stretches back to the last step.
        while self.marks.get(1).is_some_and(|mark| mark.time + WINDOW < now && mark.done < done) {
            self.marks.pop_front();
        }
        self.marks.truncate(10 * WINDOW.as_secs() as usize);
    }

    pub fn progress(&self, now: Duration) -> v1::Progress {
        let (shards, remaining) = (self.parents.block_count(), self.leases.remaining());
        let mut progress = v1::Progress {
            n: self.level.n as u32,
            restrictions: v1::Restrictions::of(self.level.family.restrictions()),
            shards,
            shards_done: shards - remaining as u64,
            classes: self.classes,
            expected_classes: self.expected_classes,
            ..Default::default()
        };
        let (done, total) = progress.fraction();
        if let Some(since) = self.marks.front().filter(|mark| mark.done < done && mark.time < now) {
            let seconds = (now - since.time).as_secs_f64();
            progress.classes_per_second = (self.classes - since.classes) as f64 / seconds;
            progress.seconds_left =
                Some((total - done) as f64 * seconds / (done - since.done) as f64);
        }
        progress
    }
}
