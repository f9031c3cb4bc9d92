//! `run`: a coordinator and a worker in one process.

use crate::arguments::{Levels, Network, Place, StoreFolder, keep_parser, socket_address};
use crate::failure::{Failure, Outcome};
use crate::output::{counts, job};
use crate::progress::Meter;
use crate::runtime::{interruption, runtime_beside_workers};
use orbitgen_coordinator::{Coordinator, Server, Settings, WorkerService};
use orbitgen_core::engine::{Backend, Keep, Method, Plan};
use orbitgen_store::Store;
use orbitgen_worker::{Pool, work};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::time::{sleep, timeout};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MethodName {
    /// Canonical augmentation
    Augment,
    /// Walk every orbit, to n = 10 (13 for bipartite). Finished levels are walked too, and compared
    Walk,
}

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    levels: Levels,
    #[command(flatten)]
    folder: StoreFolder,
    /// `walk` is the slow, independent check
    #[arg(long, default_value = "augment")]
    method: MethodName,
    /// `counts` drops level N's representatives
    #[arg(long, default_value = "all", value_parser = keep_parser(&[Keep::All, Keep::Counts]))]
    keep: Keep,
    /// Let workers join, at this address
    #[arg(long, value_name = "ADDR", num_args = 0..=1, default_missing_value = "127.0.0.1:0", value_parser = socket_address)]
    listen: Option<SocketAddr>,
    #[command(flatten)]
    network: Network,
    /// Print the counts as JSON
    #[arg(long)]
    json: bool,
}

impl Run {
    pub fn run(self) -> Outcome {
        let plan @ Plan { last, .. } = self.levels.plan(self.keep)?;
        let method = if self.method == MethodName::Walk { Method::Walk } else { Method::Augment };
        method.check_level(last)?;
        if method == Method::Walk && self.listen.is_some() {
            return Err(Failure::Input("a walk cannot be shared out: leave out --listen".into()));
        }
        let lineage = runtime_beside_workers()?.block_on(async {
            let interrupted = interruption()?;
            let settings = Settings {
                durable_jobs: false,
                recheck: method == Method::Walk,
                ..Settings::default()
            };
            let coordinator = Coordinator::start(Store::create(&self.folder.store)?, settings)?;
            let id = coordinator.submit(plan)?.id;
            let server = match self.listen {
                Some(listen) => {
                    Some(Server::start(&coordinator, self.network.addresses(listen)).await?)
                }
                None => None,
            };
            let outcome = tokio::select! {
                outcome = compute(&coordinator, &id, method) => outcome,
                () = interrupted => return Err(Failure::Other(resume_advice())),
            };
            if server.is_some() {
                let_workers_leave(&coordinator).await;
            }
            outcome?;
            Ok(coordinator.store().lineage(last.family)?.up_to(last.n))
        })?;
        counts::print(&lineage, self.json, Place::Store(&self.folder.store))
    }
}

async fn compute(coordinator: &Arc<Coordinator>, id: &str, method: Method) -> Outcome {
    let threads = rayon::current_num_threads();
    tracing::info!("computing with {threads} threads and {} kernels", Backend::detect().name());
    let settings =
        orbitgen_worker::Settings { store: None, exit_when_done: false, patience: Duration::ZERO };
    let (meter, mut changes) = (Meter::new(), coordinator.changes());
    let ended = async {
        while let Ok(job) = coordinator.job(id)
            && job.state().is_open()
        {
            job::show(&meter, &job);
            let _ = timeout(Duration::from_millis(200), changes.changed()).await;
        }
    };
    let service = WorkerService::local(coordinator.clone());
    let worked = work(service, Pool::start(threads, method)?, settings, ended).await;
    // If the job and the worker have both failed, the job's error gives the cause.
    let job = coordinator.job(id)?;
    if job.state().is_open() {
        worked?;
    }
    job::outcome(&job)
}

/// Tells the workers to leave, and waits until they have. A busy one hears it at its next heartbeat.
async fn let_workers_leave(coordinator: &Coordinator) {
    coordinator.close();
    let start = Instant::now();
    while !coordinator.status().workers.is_empty() && start.elapsed() < Duration::from_secs(8) {
        sleep(Duration::from_millis(20)).await;
    }
}

fn resume_advice() -> String {
    let words: Vec<String> =
        std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
    // Quoting fails only for a NUL, which no argument can hold.
    let command = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    format!("interrupted. Finished shards are saved; to resume, run: {command}")
}
