//! The `orbitgen` command: arguments and printing.

mod catalogue;
mod failure;
mod graphs;
mod paper;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// Classify graphs under local complementation and pivot.
#[derive(Parser)]
#[command(name = "orbitgen", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Catalogue(catalogue::Command),
    #[command(flatten)]
    Graphs(graphs::Command),
    #[command(flatten)]
    Paper(paper::Command),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Catalogue(command) => command.run(),
        Command::Graphs(command) => command.run(),
        Command::Paper(command) => command.run(),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
