//! Commands that fill or read a store.

mod census;
mod counts;
mod evidence;
mod export;
mod jobs;
mod merge;
mod run;
mod serve;
mod verify;
mod work;

use crate::failure::{Failure, Outcome};
use crate::source::DEFAULT_STORE;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use orbitgen_core::Kind;
use orbitgen_core::engine::Keep;
use std::path::PathBuf;
use tokio::signal::unix::{SignalKind, signal};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Enumerate levels 1 to N on this machine; the same command resumes
    Run(run::Run),
    /// Show the finished levels
    Counts(counts::Counts),
    /// Write a level's representatives, one a line, in a fixed order
    Export(export::Export),
    /// Recheck a stored level from its data
    Verify(verify::Verify),
    /// Recheck the certificates in files written by `counts --evidence`
    Check(evidence::Check),
    /// Compare your results with a file written by `counts --evidence`
    Compare(evidence::Compare),
    /// Coordinate jobs for workers, and answer queries
    Serve(serve::Serve),
    /// Compute shards for a coordinator
    Work(work::Work),
    /// Ask a coordinator for levels 1 to N; the same command resumes
    Submit(jobs::Submit),
    /// Show a coordinator's jobs and workers
    Status(jobs::Status),
    /// Stop a job, keeping what is done
    Cancel(jobs::Cancel),
    /// Gather the representatives in workers' stores into the catalogue
    Merge(merge::Merge),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Run(command) => command.run(),
            Self::Counts(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Work(command) => command.run(),
            Self::Submit(command) => command.run(),
            Self::Status(command) => command.run(),
            Self::Cancel(command) => command.run(),
            Self::Merge(command) => command.run(),
        }
    }
}

#[derive(Clone, Copy, clap::Args)]
struct Level {
    /// lc, pivot or bipartite
    kind: Kind,
    /// The number of vertices: at most 14, or 20 for bipartite
    n: usize,
}

impl Level {
    fn checked(self) -> Outcome<(Kind, usize)> {
        self.kind.check_level(self.n)?;
        Ok((self.kind, self.n))
    }
}

#[derive(clap::Args)]
struct StoreFolder {
    /// The store's folder
    #[arg(long, value_name = "DIR", default_value = DEFAULT_STORE)]
    store: PathBuf,
}

fn keep_parser(choices: &[Keep]) -> impl TypedValueParser<Value = Keep> {
    PossibleValuesParser::new(choices.iter().map(|keep| keep.name()))
        .try_map(|name| Keep::named(&name).ok_or("unknown value"))
}

/// Comes on Ctrl-C or SIGTERM. Must be called inside a tokio runtime.
fn interruption() -> Outcome<impl Future<Output = ()>> {
    let listen = |kind: SignalKind| {
        signal(kind).map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))
    };
    let (mut interrupt, mut terminate) =
        (listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}
