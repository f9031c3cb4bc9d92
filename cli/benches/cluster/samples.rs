//! A few real shards of level 14, leased, computed and reported as in a real job.

use crate::job::Job;
use crate::made_up::MadeUp;
use crate::{BETWEEN, LAST, Outcome, STORED};
use orbitgen_core::Kind;
use orbitgen_core::engine::{
    Block, Engine, Level, Method, Shard, ShardId, Tally, expected_classes,
};
use orbitgen_store::Store;
use orbitgen_worker::{Compute, Computed, Pool, Turn};
use std::path::Path;
use std::time::Duration;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

const SAMPLES: u64 = 16;

/// A shard of level 13, and the shard of level 14 whose parents are its middle block.
pub struct Sample {
    ancestor_classes: u64,
    pub ancestor_time: Duration,
    pub parents: u64,
    pub time: Duration,
    bytes: usize,
    /// Without its blocks.
    pub shard: Shard,
}

/// Computes the samples and their ancestors, and makes up all other shards at once.
struct Sampler {
    pool: Pool,
    made_up: MadeUp,
    /// Each sample's ancestor, and its parents.
    chosen: Vec<(u64, Block)>,
    /// Gets the place of a sample, and its or its ancestor's level and result.
    results: UnboundedSender<(usize, usize, Computed)>,
}

impl Compute for Sampler {
    fn threads(&self) -> usize {
        self.pool.threads()
    }

    async fn compute(&self, id: ShardId, parents: Block, turn: Turn) -> Computed {
        let is_chosen = |(ancestor, block): &(u64, Block)| {
            if id.level.n == BETWEEN { id.index == *ancestor } else { parents == *block }
        };
        let Some(place) = self.chosen.iter().position(is_chosen) else {
            let index = if id.level.n == BETWEEN { id.index as usize } else { 0 };
            return Ok((self.made_up.shards[index].clone(), Duration::ZERO));
        };
        let computed = self.pool.compute(id, parents, turn).await;
        // The receiver leaves once it has every sample.
        let _ = self.results.send((place, id.level.n, computed.clone()));
        computed
    }
}

/// Evenly spaced samples, in the level's order.
pub async fn compute(folder: &Path, kind: Kind) -> Outcome<Vec<Sample>> {
    let store = Store::read(folder)?;
    let (level, mut ancestors, mut chosen) =
        (store.level(Level::new(kind, STORED))?, Vec::new(), Vec::new());
    for index in (0..SAMPLES).map(|step| (2 * step + 1) * level.block_count() / (2 * SAMPLES)) {
        let shard = Engine::default().compute_all(kind, &level.part(&store, index)?.block)?;
        let blocks = shard.blocks.as_deref().unwrap_or_default();
        chosen.push((index, blocks.get(blocks.len() / 2).ok_or("a sample is empty")?.clone()));
        ancestors.push((index, shard));
    }
    let made_up = MadeUp::new(folder, kind, &ancestors)?;
    let (results, mut received) = unbounded_channel();
    let pool = Pool::start(rayon::current_num_threads(), Method::Augment)?;
    let job =
        Job::start(folder, kind, [Sampler { pool, made_up, chosen: chosen.clone(), results }])
            .await?;

    let (mut ancestor_times, mut samples) =
        (vec![Duration::ZERO; chosen.len()], std::collections::BTreeMap::new());
    while samples.len() < chosen.len() {
        let (place, n, computed) = received.recv().await.ok_or("the worker ended")?;
        let (mut shard, time) = computed?;
        if n == BETWEEN {
            ancestor_times[place] = time;
            continue;
        }
        let sample = Sample {
            ancestor_classes: ancestors[place].1.tally.total(),
            ancestor_time: ancestor_times[place],
            parents: Tally::of_block(kind, &chosen[place].1)?.total(),
            time,
            bytes: shard.blocks.take().iter().flatten().map(|block| block.bytes().len()).sum(),
            shard,
        };
        samples.insert(place, sample);
    }
    job.end().await?;
    Ok(samples.into_values().collect())
}

pub fn print_estimates(kind: Kind, samples: &[Sample]) {
    // Each sample stands for as many parents as its ancestor has classes.
    let weights: u64 = samples.iter().map(|sample| sample.ancestor_classes).sum();
    let whole = |measure: fn(&Sample) -> f64| {
        let weighted = |sample: &Sample| {
            measure(sample) / sample.parents as f64 * sample.ancestor_classes as f64
        };
        samples.iter().map(weighted).sum::<f64>() / weights as f64
            * expected_classes(kind, BETWEEN) as f64
    };
    println!(
        "{kind} {LAST}, from {SAMPLES} real shards: about {:.1} CPU hours and {:.0} GB. Their classes scale up to {:.3} of the formula's",
        whole(|sample| sample.time.as_secs_f64()) / 3600.0,
        whole(|sample| sample.bytes as f64) / 1e9,
        whole(|sample| sample.shard.tally.total() as f64) / expected_classes(kind, LAST) as f64,
    );
}
