//! The engine's kernels, and its slowest parents. `scripts/bench` runs this.
//!
//! `kernels` times each kernel on each backend. `parents KIND N STEP` times every STEP-th block of
//! the parents of a level, one parent at a time.

use orbitgen_core::engine::timing::{ParentTimes, kernels};
use orbitgen_core::engine::{Backend, Keep, MemoryLevels};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments[..] {
        [task, kind, n, step] if task == "parents" => {
            parents(kind.parse()?, n.parse()?, step.parse()?)
        }
        _ => compare_kernels(),
    }
}

fn compare_kernels() -> Result<(), Box<dyn Error>> {
    let backends = Backend::available();
    let times = backends.iter().map(|&backend| kernels(backend)).collect::<Result<Vec<_>, _>>()?;
    println!(
        "{:32}{}",
        "µs a call, 12 vertices",
        backends.iter().map(|backend| format!("{:>10}", backend.name())).collect::<String>()
    );
    for (row, (name, _)) in times[0].iter().enumerate() {
        println!(
            "{name:32}{}",
            times.iter().map(|column| format!("{:10.3}", 1e6 * column[row].1)).collect::<String>()
        );
    }
    Ok(())
}

fn parents(kind: orbitgen_core::Kind, n: usize, step: usize) -> Result<(), Box<dyn Error>> {
    let levels = MemoryLevels::up_to(kind, n.saturating_sub(1), Keep::All)?;
    let mut times = ParentTimes::default();
    levels.blocks.iter().step_by(step.max(1)).try_for_each(|block| times.add(kind, block))?;
    let (mean, (slowest, graph)) =
        (times.seconds / times.parents as f64, times.slowest.ok_or("no parents")?);
    println!(
        "{kind} {n}: {} parents, mean {:.1} µs, slowest {:.0} times that ({graph})",
        times.parents,
        1e6 * mean,
        slowest / mean
    );
    Ok(())
}
