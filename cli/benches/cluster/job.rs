//! A real coordinator with the job, and workers that reach it over TLS on loopback.

use crate::{LAST, Outcome, STORED};
use orbitgen_client::Client;
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, Level, Plan};
use orbitgen_store::Store;
use orbitgen_worker::{Compute, Remote, Settings, work};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{Instant, sleep};

pub struct Job {
    store: PathBuf,
    kind: Kind,
    coordinator: Child,
    log: UnboundedReceiver<(Instant, String)>,
    workers: JoinSet<Result<(), orbitgen_worker::Error>>,
}

impl Job {
    /// Submits the job once a worker has joined for each pool.
    pub async fn start(
        store: &Path,
        kind: Kind,
        pools: impl IntoIterator<Item = impl Compute>,
    ) -> Outcome<Self> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_orbitgen"));
        let mut coordinator =
            command.arg("serve").arg("--store").arg(store).stderr(Stdio::piped()).spawn()?;
        let lines = BufReader::new(coordinator.stderr.take().ok_or("no log")?).lines();
        let (sender, log) = unbounded_channel();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send((Instant::now(), line)))
        });
        let mut job = Self { store: store.into(), kind, coordinator, log, workers: JoinSet::new() };
        job.logged("the status page is").await?;
        for pool in pools {
            let patience = Duration::from_secs(60);
            let settings = Settings { store: None, exit_when_done: false, patience };
            let remote = Remote::open(&store.join("access.json"))?;
            job.workers.spawn(work(remote, pool, settings, std::future::pending()));
            // Handshakes that all come at once would time out.
            sleep(Duration::from_millis(2)).await;
        }
        while job.call(|client| client.status()).await?.workers.len() < job.workers.len() {
            sleep(Duration::from_millis(200)).await;
        }
        let plan = Plan::new(Level::new(kind, LAST), Keep::Counts, Some(STORED))?;
        job.call(move |client| client.submit(plan)).await?;
        Ok(job)
    }

    /// Waits for the coordinator to log this, and says when it did.
    pub async fn logged(&mut self, text: &str) -> Outcome<Instant> {
        loop {
            tokio::select! {
                Some(ended) = self.workers.join_next() => return Err(format!("a worker ended: {ended:?}").into()),
                line = self.log.recv() => match line.ok_or("the coordinator ended")? {
                    (time, line) if line.contains(text) => return Ok(time),
                    (_, line) if line.contains("failed") => return Err(line.into()),
                    _ => {}
                }
            }
        }
    }

    pub fn cpu_seconds(&self) -> Outcome<f64> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.coordinator.id()))?;
        let user_and_system =
            stat.split(' ').skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()?;
        Ok(user_and_system / rustix::param::clock_ticks_per_second() as f64)
    }

    pub fn peak_megabytes(&self) -> Outcome<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.coordinator.id()))?;
        let peak = status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
        Ok(peak.ok_or("no peak")?.parse::<u64>()? * 1024 / 1_000_000)
    }

    /// Stops everything, and leaves the store as it was.
    pub async fn end(mut self) -> Outcome<()> {
        self.workers.shutdown().await;
        let (store, kind) = (self.store.clone(), self.kind);
        self.call(move |client| client.cancel(format!("{kind}-{LAST}"))).await?;
        drop(self);
        Ok(Store::edit(&store)?.forget_from(Level::new(kind, STORED + 1))?)
    }

    async fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(Client) -> Result<T, orbitgen_client::Error> + Send + 'static,
    ) -> Outcome<T> {
        let file = self.store.join("access.json");
        Ok(spawn_blocking(move || call(Client::open(&file)?)).await??)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        let _ = self.coordinator.kill();
        let _ = self.coordinator.wait();
    }
}
