//! A coordinator under 1,000 simulated workers on loopback. `scripts/bench` runs this.
//!
//! Its argument is a scratch store with pivot 12. The workers lease the real shards of pivot 13,
//! each over its own TLS connection, and report made-up results at once. Those are deleted after.

use orbitgen_core::engine::{Bin, Digest, Keep, Shard, Tally};
use orbitgen_core::{Kind, SCHEME};
use orbitgen_proto::{Connection, v1};
use orbitgen_store::Store;
use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tokio::task::JoinSet;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const WORKERS: usize = 1000;

/// Pivot 13 has over 7,000 shards, so the level never ends.
const SHARDS_EACH: usize = 6;

#[tokio::main]
async fn main() -> Outcome<()> {
    let folder = std::env::args()
        .nth(1)
        .filter(|folder| folder != "--bench")
        .ok_or("name a scratch store with pivot 12")?;
    let folder = Path::new(&folder);
    if Store::read(folder)?.levels(Kind::Pivot)?.len() != 12 {
        return Err("the store must have pivot 12, and no more".into());
    }
    let maximum = rustix::process::getrlimit(rustix::process::Resource::Nofile).maximum;
    rustix::process::setrlimit(
        rustix::process::Resource::Nofile,
        rustix::process::Rlimit { current: maximum, maximum },
    )?;

    let orbitgen = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orbitgen"));
        command
            .args(arguments)
            .arg("--quiet")
            .arg("--store")
            .arg(folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    };
    let mut coordinator = orbitgen(&["serve", "--lease", "600"]).spawn()?;
    for _ in 0..100 {
        if orbitgen(&["submit", "pivot", "13", "--keep", "counts"]).status()?.success() {
            break;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    let measured = measure(folder, coordinator.id()).await;
    orbitgen(&["cancel", "pivot-13"]).status()?;
    coordinator.kill()?;
    coordinator.wait()?;
    Store::edit(folder)?.forget_from(Kind::Pivot, 13)?;
    measured
}

async fn measure(folder: &Path, coordinator: u32) -> Outcome<()> {
    let mut workers = Vec::new();
    for index in 0..WORKERS {
        let connection = Connection::open(&folder.join("access.json"))?;
        let worker = Some(v1::Worker {
            id: format!("simulated-{index}"),
            scheme: SCHEME,
            threads: 1,
            has_store: false,
        });
        connection
            .workers()
            .heartbeat(v1::HeartbeatRequest { worker: worker.clone(), ..Default::default() })
            .await?;
        workers.push((connection, worker));
    }
    let (start, cpu_before) = (Instant::now(), cpu_seconds(coordinator)?);
    let simulations: JoinSet<_> =
        workers.into_iter().map(|(connection, worker)| simulate(connection, worker)).collect();
    let bytes: usize = simulations.join_all().await.into_iter().sum::<Outcome<_>>()?;
    let (shards, cpu) = ((WORKERS * SHARDS_EACH) as f64, cpu_seconds(coordinator)? - cpu_before);
    println!(
        "{WORKERS} workers: {:.0} shards a second; a shard takes {:.2} ms of the coordinator's CPU and {:.0} kB of parents",
        shards / start.elapsed().as_secs_f64(),
        1e3 * cpu / shards,
        bytes as f64 / 1e3 / shards
    );
    Ok(())
}

/// Gives the bytes of parents received.
async fn simulate(connection: Connection, worker: Option<v1::Worker>) -> Outcome<usize> {
    let (mut tally, mut bytes) = (Tally::default(), 0);
    (1..=40).try_for_each(|half| {
        tally.add(Bin { connected: true, side: 0, aut_order: 2 * half }, 1000)
    })?;
    for _ in 0..SHARDS_EACH {
        let lease = connection
            .workers()
            .lease(v1::LeaseRequest { worker: worker.clone(), exit_when_done: false })
            .await?
            .into_inner();
        bytes += lease.parents.len();
        let shard = Shard { blocks: None, content: Digest([0; 32]), tally: tally.clone() };
        let report = v1::ReportRequest::of(v1::ShardId::checked(lease.shard)?, shard, Keep::Counts);
        connection.workers().report(v1::ReportRequest { worker: worker.clone(), ..report }).await?;
    }
    Ok(bytes)
}

fn cpu_seconds(process: u32) -> Outcome<f64> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat"))?;
    let user_and_system =
        stat.split(' ').skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()?;
    Ok(user_and_system / rustix::param::clock_ticks_per_second() as f64)
}
