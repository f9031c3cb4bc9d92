//! `submit`, `status` and `cancel`: a coordinator's jobs.

use crate::arguments::{DEFAULT_STORE, Level, keep_parser};
use crate::failure::Outcome;
use crate::output::{self, TableFormat, counts, job};
use crate::progress::Meter;
use orbitgen_client::Client;
use orbitgen_core::engine::Keep;
use orbitgen_proto::v1;
use serde_json::{Value, json};
use std::path::PathBuf;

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
    fn client(&self) -> Outcome<Client> {
        Ok(Client::open(&self.connect.clone().unwrap_or_else(|| self.store.join("access.json")))?)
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
    level: Level,
    /// What becomes of level N's representatives. `workers` needs workers with --store
    #[arg(long, default_value = "all", value_parser = keep_parser(&Keep::ALL))]
    keep: Keep,
    /// Wait for the end, and print the counts
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    target: Target,
}

impl Submit {
    pub fn run(self) -> Outcome {
        let ((kind, n), client) = (self.level.checked()?, self.target.client()?);
        let submitted = client.submit(kind, n, self.keep)?;
        if !self.wait {
            return self.target.print(&submitted);
        }
        let meter = Meter::new();
        let ended = client.watch(submitted, |latest| job::show(&meter, latest))?;
        drop(meter);
        job::outcome(&ended)?;
        let levels = client.levels(kind)?;
        counts::print(kind, &levels[..n.min(levels.len())], self.target.json)
    }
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
            let detail = job
                .progress
                .map_or(job.error.clone(), |progress| format!("level {}: {progress}", progress.n));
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
    /// A job, such as lc-12; or its kind, followed by N
    job: String,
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
