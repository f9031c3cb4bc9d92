//! Commands that compute levels on this machine, or read and check finished ones.

mod counts;
mod evidence;
mod export;
mod generate;
mod run;
mod salvage;
mod verify;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Enumerate levels 1 to N on this machine; the same command resumes
    Run(run::Run),
    /// Write what `export` would, without a store
    Generate(generate::Generate),
    /// Show the finished levels, or count them by formula
    Counts(counts::Counts),
    /// Write a level's representatives, one a line, in a fixed order
    Export(export::Export),
    /// Recheck a stored level from its data
    Verify(verify::Verify),
    /// Keep all that is sound in a damaged store, and recompute the rest
    Salvage(salvage::Salvage),
    /// Recheck the certificates in files written by `counts --evidence`
    Check(evidence::Check),
    /// Compare your results with a file written by `counts --evidence`
    Compare(evidence::Compare),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Run(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Counts(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Salvage(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Compare(command) => command.run(),
        }
    }
}
