//! Level 14 on ten thousand cores: a real coordinator, and real workers whose cores are simulated.
//! `scripts/bench` runs this. Its arguments are STORE KIND THREADS…, where the store is a scratch
//! one with level 12, and THREADS are those of a worker.
//!
//! The job is `submit KIND 14 --keep counts --last-stored 12`. It runs once to compute a few real
//! shards, and then for each THREADS with their times. Its results are made up, and are deleted.

mod cores;
mod job;
mod made_up;
mod samples;

use cores::{Account, Cores};
use job::Job;
use made_up::MadeUp;
use orbitgen_core::Kind;
use samples::Sample;
use std::error::Error;
use std::path::Path;
use std::sync::Arc;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const CORES: usize = 10_000;
const STORED: usize = 12;
const BETWEEN: usize = 13;
const LAST: usize = 14;

#[tokio::main]
async fn main() -> Outcome<()> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [store, kind, sizes @ ..] = &arguments[..] else {
        return Err("give STORE KIND THREADS…".into());
    };
    let (store, kind) = (Path::new(store), kind.parse()?);
    let maximum = rustix::process::getrlimit(rustix::process::Resource::Nofile).maximum;
    let limit = rustix::process::Rlimit { current: maximum, maximum };
    rustix::process::setrlimit(rustix::process::Resource::Nofile, limit)?;

    let samples: Arc<[Sample]> = samples::compute(store, kind).await?.into();
    samples::print_estimates(kind, &samples);
    for threads in sizes {
        simulate(store, kind, threads.parse::<usize>()?.max(1), &samples).await?;
    }
    Ok(())
}

async fn simulate(
    store: &Path,
    kind: Kind,
    threads: usize,
    samples: &Arc<[Sample]>,
) -> Outcome<()> {
    let made_up = MadeUp::new(store, kind, &[])?;
    let account = Arc::new(Account::new(made_up, samples.clone()));
    let workers = CORES.div_ceil(threads);
    let cores = (0..workers).map(|_| Cores::new(threads, account.clone()));
    let mut job = Job::start(store, kind, cores).await?;
    let start = job.logged(&format!("{kind} {LAST}: expecting")).await?;
    let cpu_before = job.cpu_seconds()?;
    // That is the verdict on the sum of all shards, and made-up ones cannot pass.
    let end = job.logged(&format!("{kind} {LAST} fails its certificate")).await?;
    let (cpu, megabytes) = (job.cpu_seconds()? - cpu_before, job.peak_megabytes()?);
    job.end().await?;

    let cores::Totals { shards, seconds, last_end, .. } = *account.totals();
    let (computing, all) = ((last_end - start).as_secs_f64(), (end - start).as_secs_f64());
    let busy = |wall: f64| 100.0 * seconds / wall / (workers * threads) as f64;
    println!(
        "  {workers} workers of {threads} threads: {shards} shards in {computing:.2} s, {:.1}% busy; to the certificate {all:.2} s, {:.1}% busy",
        busy(computing),
        busy(all),
    );
    println!(
        "    the coordinator took {:.0} µs of CPU a shard, and at most {megabytes} MB",
        1e6 * cpu / shards as f64
    );
    Ok(())
}
