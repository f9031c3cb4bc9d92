//! Simulated cores. A worker's threads share each shard, so they are modelled as one fast core that
//! sleeps for as long as the nearest sample took.

use crate::BETWEEN;
use crate::made_up::{MadeUp, classes_in};
use crate::samples::Sample;
use orbitgen_core::engine::{Block, ShardId};
use orbitgen_worker::{Compute, Computed, Turn};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// What all the workers share.
pub struct Account {
    made_up: MadeUp,
    samples: Arc<[Sample]>,
    /// The number of shards of level 14.
    shards: usize,
    totals: Mutex<Totals>,
}

/// The useful work on level 14. Ancestors, and shards that are computed twice, do not count.
pub struct Totals {
    pub shards: usize,
    pub seconds: f64,
    pub last_end: Instant,
    is_done: Vec<bool>,
}

impl Account {
    pub fn new(made_up: MadeUp, samples: Arc<[Sample]>) -> Self {
        let shards = made_up.shards.iter().flat_map(|shard| &shard.blocks).map(Vec::len).sum();
        let (last_end, is_done) = (Instant::now(), vec![false; shards]);
        Self {
            made_up,
            samples,
            shards,
            totals: Totals { shards: 0, seconds: 0.0, last_end, is_done }.into(),
        }
    }

    pub fn totals(&self) -> MutexGuard<'_, Totals> {
        self.totals.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn nearest(&self, index: u64, shards: usize) -> &Sample {
        &self.samples[index as usize * self.samples.len() / shards]
    }
}

pub struct Cores {
    threads: usize,
    account: Arc<Account>,
    queue: Mutex<Queue>,
}

struct Queue {
    /// When the shards that took the first turn will be done, and when all will.
    first_done: Instant,
    all_done: Instant,
    /// The sum of the times of all that have ever taken the first turn.
    delays: Duration,
}

impl Cores {
    pub fn new(threads: usize, account: Arc<Account>) -> Self {
        let now = Instant::now();
        let queue = Queue { first_done: now, all_done: now, delays: Duration::ZERO };
        Self { threads, account, queue: queue.into() }
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn spend(&self, cpu: Duration, turn: Turn) {
        let (time, now) = (cpu / self.threads as u32, Instant::now());
        let (mut end, mut delays) = {
            let mut queue = self.queue();
            queue.all_done = queue.all_done.max(now) + time;
            if turn == Turn::First {
                queue.first_done = queue.first_done.max(now) + time;
                queue.delays += time;
            }
            (if turn == Turn::First { queue.first_done } else { queue.all_done }, queue.delays)
        };
        loop {
            sleep_until(end).await;
            let delay = self.queue().delays - delays;
            if turn == Turn::First || delay.is_zero() {
                return;
            }
            (end, delays) = (end + delay, delays + delay);
        }
    }
}

impl Compute for Cores {
    fn threads(&self) -> usize {
        self.threads
    }

    async fn compute(&self, id: ShardId, parents: Block, turn: Turn) -> Computed {
        let account = &self.account;
        if id.level.n == BETWEEN {
            let time = account.nearest(id.index, account.made_up.shards.len()).ancestor_time;
            self.spend(time, turn).await;
            return Ok((account.made_up.shards[id.index as usize].clone(), time));
        }
        let sample = account.nearest(id.index, account.shards);
        let time = sample.time.mul_f64(classes_in(&parents) as f64 / sample.parents as f64);
        self.spend(time, turn).await;
        let mut totals = account.totals();
        if !std::mem::replace(&mut totals.is_done[id.index as usize], true) {
            (totals.shards, totals.last_end) = (totals.shards + 1, Instant::now());
            totals.seconds += time.as_secs_f64();
        }
        Ok((sample.shard.clone(), time))
    }
}
