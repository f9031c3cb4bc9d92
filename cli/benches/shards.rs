//! Estimates a level from evenly spaced shards. Arguments: STORE KIND N SHARDS.
//!
//! The store needs level N − 1, and is only read.

use orbitgen_core::Kind;
use orbitgen_core::engine::timing::ParentTimes;
use orbitgen_core::engine::{Engine, Level, Tally, thread_cpu_time};
use orbitgen_store::Store;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [store, kind, n, count] = &arguments[..] else {
        return Err("give STORE KIND N SHARDS".into());
    };
    let (store, kind, n): (_, Kind, usize) =
        (Store::read(store.as_ref())?, kind.parse()?, n.parse()?);
    kind.check_level(n)?;
    let level = store.level(Level::new(kind, n - 1))?;
    let count = count.parse::<u64>()?.clamp(1, level.block_count());

    let (mut parents, mut classes, mut bytes, mut seconds) = (0, 0, 0, 0.0);
    for step in 0..count {
        let block = level.part(&store, (2 * step + 1) * level.block_count() / (2 * count))?.block;
        let start = thread_cpu_time();
        let shard = Engine::default().compute_all(kind, &block)?;
        seconds += (thread_cpu_time() - start).as_secs_f64();
        parents += Tally::of_block(kind, &block)?.total();
        classes += shard.tally.total();
        bytes += shard.blocks.iter().flatten().map(|block| block.bytes().len()).sum::<usize>();
    }
    let scale = level.total() as f64 / parents as f64;
    println!(
        "{kind} {n}, from {count} of {} shards: about {:.2e} classes, {:.1} CPU hours and {:.1} GB",
        level.block_count(),
        scale * classes as f64,
        scale * seconds / 3600.0,
        scale * bytes as f64 / 1e9
    );

    // The most symmetric parents, the empty graph among them, lie at the ends of the export.
    let mut times = ParentTimes::default();
    for index in [0, level.block_count() - 1] {
        times.add(kind, &level.part(&store, index)?.block)?;
    }
    let (slowest, graph) = times.slowest.ok_or("no parents")?;
    println!(
        "  the slowest parent of its end blocks takes {:.0} times the mean ({graph})",
        slowest * parents as f64 / seconds
    );
    Ok(())
}
