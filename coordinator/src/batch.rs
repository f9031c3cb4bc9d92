//! How many shards to lend in one call. It goes by the time that the level's shards have taken.

use std::time::Duration;

/// The most shards in a batch. Their parents, at 300 kB each at most, fit in a message.
pub(crate) const MAX_BATCH: usize = 64;

/// A batch should last this part of a lease: a second by default. That makes calls rare, and a
/// worker that dies loses little.
const PART_OF_LEASE: f64 = 1.0 / 30.0;

/// About what a call costs the coordinator. A batch that is over before every other worker has had
/// its turn only lengthens the queue.
const CALL_SECONDS: f64 = 0.0005;

/// A batch's shards mostly share their ancestors. It should take this many times as long as those.
const ANCESTOR_FACTOR: f64 = 20.0;

/// The classes of a batch should take about this much, if they are sent.
const REPORT_BYTES: f64 = 8e6;

/// The weight of the newest shard in the mean. Times drift along a level, so old ones fade.
const NEWEST: f64 = 1.0 / 16.0;

pub(crate) struct BatchSize {
    /// The seconds that a batch should last.
    seconds: f64,
    /// The least CPU seconds that it should take.
    least_work: f64,
    most: usize,
    /// The CPU seconds of a shard, lately.
    mean: Option<f64>,
}

impl BatchSize {
    /// A shard's parents take `ancestor_seconds` to recompute, and its report has `shard_bytes`.
    pub fn new(lease: Duration, ancestor_seconds: f64, shard_bytes: f64) -> Self {
        Self {
            seconds: lease.as_secs_f64() * PART_OF_LEASE,
            least_work: ancestor_seconds * ANCESTOR_FACTOR,
            most: ((REPORT_BYTES / shard_bytes) as usize).clamp(1, MAX_BATCH),
            mean: None,
        }
    }

    /// Notes the CPU time of a shard.
    pub fn measure(&mut self, microseconds: u64) {
        let seconds = microseconds as f64 / 1e6;
        self.mean = Some(self.mean.map_or(seconds, |mean| mean + NEWEST * (seconds - mean)));
    }

    /// The size of a batch at the level's end, and before, for a worker that has `threads` of
    /// `all_threads`. Until a shard is measured, it gets at most one for each thread.
    pub fn for_worker(&self, threads: usize, all_threads: usize) -> [usize; 2] {
        let Some(mean) = self.mean else { return [1, threads.min(self.most)] };
        let least = CALL_SECONDS * all_threads as f64;
        let usual = (self.seconds * threads as f64).max(self.least_work).max(least);
        [least, usual].map(|work| ((work / mean).ceil() as usize).clamp(1, self.most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sizes(ancestor_seconds: f64, shard_bytes: f64, microseconds: Option<u64>) -> [usize; 2] {
        let mut size = BatchSize::new(Duration::from_secs(30), ancestor_seconds, shard_bytes);
        microseconds.into_iter().for_each(|time| size.measure(time));
        [1, 16].map(|threads| size.for_worker(threads, 100)[1])
    }

    #[test]
    fn a_batch_lasts_a_second_unless_ancestors_or_bytes_say_otherwise() {
        assert_eq!(sizes(0.0, 0.0, None), [1, 16]);
        assert_eq!(sizes(0.0, 0.0, Some(2_000_000)), [1, 8]);
        assert_eq!(sizes(0.0, 0.0, Some(125_000)), [8, MAX_BATCH]);
        assert_eq!(sizes(0.5, 0.0, Some(2_000_000)), [5, 8]);
        assert_eq!(sizes(0.0, 2e6, Some(125_000)), [4, 4]);
        // A peer may claim any time.
        assert_eq!(sizes(0.0, 0.0, Some(0)), [MAX_BATCH; 2]);
        assert_eq!(sizes(0.0, 0.0, Some(u64::MAX)), [1, 1]);
    }

    #[test]
    fn the_last_batches_are_larger_in_a_larger_cluster() {
        let mut size = BatchSize::new(Duration::from_secs(30), 0.0, 0.0);
        size.measure(2_000_000);
        assert_eq!([100, 10_000].map(|all| size.for_worker(64, all)), [[1, 32], [3, 32]]);
        assert_eq!(size.for_worker(1, 10_000), [3, 3]);
    }
}
