//! Commands that run a coordinator and its workers, or talk to one.

mod jobs;
mod merge;
mod serve;
mod work;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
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
            Self::Serve(command) => command.run(),
            Self::Work(command) => command.run(),
            Self::Submit(command) => command.run(),
            Self::Status(command) => command.run(),
            Self::Cancel(command) => command.run(),
            Self::Merge(command) => command.run(),
        }
    }
}
