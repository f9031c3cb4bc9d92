//! `submit`, `status` and `cancel`: a coordinator's jobs.

use crate::arguments::{DEFAULT_STORE, Levels, Place, await_access_file, keep_parser};
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat, counts, job};
use crate::progress::Meter;
use crate::runtime::unless_interrupted;
use orbitgen_client::{Client, PATIENCE};
use orbitgen_core::engine::{Keep, Plan};
use orbitgen_proto::v1::{self, WaitingFor};
use orbitgen_store::shell_word;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
struct Target {
    /// The coordinator's access file [default: access.json in the store]
    #[arg(long, value_name = "ACCESS_FILE")]
    connect: Option<PathBuf>,
    /// The store that the coordinator serves
    #[arg(long, value_name = "DIR", default_value = DEFAULT_STORE, conflicts_with = "connect")]
    store: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Target {
    fn access_file(&self) -> PathBuf {
        self.connect.clone().unwrap_or_else(|| self.store.join("access.json"))
    }

    fn client(&self) -> Outcome<Client> {
        Ok(Client::open(&self.access_file())?)
    }

    fn print(&self, job: &v1::Job) -> Outcome {
        output::line(if self.json {
            job::describe(job).to_string()
        } else {
            format!("{}: {}", job.id, job.state().name())
        })
    }
}

#[derive(clap::Args)]
pub struct Submit {
    #[command(flatten)]
    levels: Levels,
    /// What becomes of level N's representatives. `workers` needs workers with --store
    #[arg(long, default_value = "all", value_parser = keep_parser(&Keep::ALL))]
    keep: Keep,
    /// Wait for the end, and print the counts
    #[arg(long)]
    wait: bool,
    /// How long to keep trying a coordinator that does not answer, or to wait for its access file
    #[arg(long, value_name = "SECONDS", default_value_t = PATIENCE.as_secs())]
    patience: u64,
    #[command(flatten)]
    target: Target,
}

impl Submit {
    pub fn run(self) -> Outcome {
        let plan @ Plan { last, .. } = self.levels.plan(self.keep)?;
        let file = self.target.access_file();
        await_access_file(&file, Some(self.patience));
        let mut client = self.target.client()?;
        client.patience = Duration::from_secs(self.patience);
        let submitted = client.submit(plan)?;
        if !self.wait {
            return self.target.print(&submitted);
        }
        let connect = format!("--connect {}", shell_word(&file));
        let interrupted = Failure::Other(format!(
            "interrupted. The job goes on: the same command waits for it again, and `orbitgen cancel {} {connect}` stops it",
            submitted.id
        ));
        let lineage = unless_interrupted(move || {
            job::outcome(&watch(&client, submitted, &connect)?)?;
            client.lineage_patiently(last.family).map_err(Failure::from)
        })?;
        counts::print(
            &lineage.ok_or(interrupted)??.up_to(last.n),
            self.target.json,
            Place::Coordinator(&file),
        )
    }
}

/// Shows a job's progress, and whatever it is waiting for, until it ends.
fn watch(client: &Client, submitted: v1::Job, connect: &str) -> Outcome<v1::Job> {
    let (meter, mut said) = (Meter::new(), WaitingFor::Unspecified);
    Ok(client.watch(submitted, |latest| {
        let (id, waiting_for) = (&latest.id, latest.waiting_for());
        if let Some(wanted) = waiting_for.words().filter(|_| waiting_for != said) {
            let advice = match waiting_for {
                WaitingFor::EarlierJob => format!("`orbitgen status {connect}` shows the queue"),
                WaitingFor::WorkerWithStore => {
                    format!("`orbitgen work {connect} --store worker-store` starts one")
                }
                _ => format!("`orbitgen work {connect}` starts one"),
            };
            tracing::info!("{id} is waiting for {wanted}: {advice}");
        }
        said = waiting_for;
        job::show(&meter, latest);
    })?)
}

#[derive(clap::Args)]
pub struct Status {
    #[command(flatten)]
    target: Target,
}

impl Status {
    pub fn run(self) -> Outcome {
        let status = self.target.client()?.status()?;
        let workers = status.workers.iter().map(|worker| {
            json!({"id": worker.id, "threads": worker.threads, "leases": worker.leases, "shards_done": worker.shards_done})
        });
        let workers: Vec<Value> = workers.collect();
        if self.target.json {
            return output::line(
                json!({"jobs": status.jobs.iter().map(job::describe).collect::<Value>(), "workers": workers}),
            );
        }
        let jobs = status.jobs.iter().map(|job| {
            let detail = job.progress.as_ref().map_or(job.error.clone(), |progress| {
                format!("level {}: {progress}", progress.level())
            });
            let waiting =
                job.waiting_for().words().map(|wanted| format!(" (waiting for {wanted})"));
            let detail = (detail + &waiting.unwrap_or_default()).trim_start().to_owned();
            json!({"job": job.id, "state": job.state().name(), "progress": detail})
        });
        output::table(&["job", "state", "progress"], &jobs.collect::<Vec<_>>(), TableFormat::Text)?;
        if workers.is_empty() {
            return output::line("\nno workers");
        }
        output::line("")?;
        output::table(&["id", "threads", "leases", "shards_done"], &workers, TableFormat::Text)
    }
}

#[derive(clap::Args)]
pub struct Cancel {
    /// A job as `status` names it, such as lc-12; or its kind, followed by N
    job: String,
    /// The number of vertices, after a kind
    n: Option<usize>,
    #[command(flatten)]
    target: Target,
}

impl Cancel {
    pub fn run(self) -> Outcome {
        let id = self.n.map_or(self.job.clone(), |n| format!("{}-{n}", self.job));
        self.target.print(&self.target.client()?.cancel(id)?)
    }
}
