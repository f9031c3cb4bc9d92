//! `submit`, `status` and `cancel`: a coordinator's jobs.

use super::{Level, counts, keep_parser};
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use crate::progress::Meter;
use crate::source::{Client, DEFAULT_STORE, Source};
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
        Client::open(&self.connect.clone().unwrap_or_else(|| self.store.join("access.json")))
    }

    fn print(&self, job: &v1::Job) -> Outcome {
        output::line(if self.json {
            describe(job).to_string()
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
        let request = v1::SubmitJobRequest {
            kind: v1::Kind::from(kind).into(),
            n: n as u32,
            keep: v1::Keep::from(self.keep).into(),
        };
        let mut job =
            client.call(async |connection| connection.catalogue().submit_job(request).await)?;
        if !self.wait {
            return self.target.print(&job);
        }
        let meter = Meter::new();
        let watch = async |connection: orbitgen_proto::Connection, job: &v1::Job| {
            connection.catalogue().watch_job(v1::WatchJobRequest { id: job.id.clone() }).await
        };
        client.follow(&mut job, watch, |job, latest| {
            *job = latest;
            show(&meter, job);
            Ok(())
        })?;
        drop(meter);
        outcome(&job)?;
        let levels = Source::Remote(client).levels(kind)?;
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
        let status = self.target.client()?.call(async |connection| {
            connection.catalogue().list_jobs(v1::ListJobsRequest {}).await
        })?;
        let workers = status.workers.iter().map(|worker| {
            json!({"id": worker.id, "threads": worker.threads, "leases": worker.leases, "shards_done": worker.shards_done})
        });
        let workers: Vec<Value> = workers.collect();
        if self.target.json {
            return output::line(
                json!({"jobs": status.jobs.iter().map(describe).collect::<Value>(), "workers": workers}),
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
        let job = self.target.client()?.call(async |connection| {
            connection.catalogue().cancel_job(v1::CancelJobRequest { id }).await
        })?;
        self.target.print(&job)
    }
}

fn describe(job: &v1::Job) -> Value {
    let progress = job.progress.map(|progress| {
        json!({
            "n": progress.n, "shards": progress.shards, "shards_done": progress.shards_done, "classes": progress.classes,
            "classes_per_second": progress.classes_per_second, "seconds_left": progress.seconds_left,
        })
    });
    json!({
        "id": job.id, "kind": v1::Kind::checked(job.kind).ok().map(|kind| kind.name()), "n": job.n,
        "keep": v1::Keep::checked(job.keep).ok().map(Keep::name), "state": job.state().name(),
        "error": (!job.error.is_empty()).then_some(&job.error), "progress": progress,
    })
}

pub fn show(meter: &Meter, job: &v1::Job) {
    if let (Some(progress), Ok(kind)) = (job.progress, v1::Kind::checked(job.kind)) {
        meter.show(
            &format!("{kind} {}", progress.n),
            progress.shards_done,
            progress.shards,
            || progress.to_string(),
        );
    }
}

/// How a command that waited for this job ends.
pub fn outcome(job: &v1::Job) -> Outcome {
    match job.state() {
        v1::JobState::Done => Ok(()),
        v1::JobState::CheckFailed => Err(Failure::Check(job.error.clone())),
        v1::JobState::Failed => Err(Failure::Other(job.error.clone())),
        state => Err(Failure::Other(format!(
            "job {} is {}; the same command resumes it",
            job.id,
            state.name()
        ))),
    }
}
