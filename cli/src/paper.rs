//! Commands for codes, Boolean functions and the published tables.

mod anf;
mod code;
mod code_levels;
mod family;
mod published;
mod tables;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Binary linear codes
    #[command(subcommand)]
    Code(code::Command),
    /// Boolean functions and hypergraphs
    #[command(subcommand)]
    Anf(anf::Command),
    /// Recompute the tables of Riera, Danielsen and Parker, and compare
    Tables(tables::Tables),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Code(command) => command.run(),
            Self::Anf(command) => command.run(),
            Self::Tables(command) => command.run(),
        }
    }
}
