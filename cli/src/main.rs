//! The `orbitgen` command: arguments and printing.

mod anf;
mod arguments;
mod budget;
mod cluster;
mod code;
mod failure;
mod graphs;
mod input;
mod levels;
mod output;
mod progress;
#[cfg(test)]
mod released;
mod restrictions;
mod runtime;
mod stabiliser;
mod tables;

use clap::{CommandFactory, Parser, Subcommand};
use failure::{Failure, Outcome};
use orbitgen_core::engine::Backend;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::io::Write;
use std::process::ExitCode;

/// Classify graphs under local complementation (LC) and pivot.
///
/// KIND is lc, pivot or bipartite. Data goes to stdout, and progress to stderr. Vertices count from
/// 0. Exit codes: 0 success or "yes", 1 "no" or a failed check, 2 bad input or
/// usage, 3 any other failure.
#[derive(Parser)]
#[command(name = "orbitgen", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How many threads compute [default: all cores]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024), display_order = 100)]
    threads: Option<u16>,
    /// Show no progress, and log only warnings
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
    /// Also log every shard, and how each input is read
    #[arg(short, long, global = true, conflicts_with = "quiet", display_order = 100)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Levels(levels::Command),
    #[command(flatten)]
    Cluster(cluster::Command),
    #[command(flatten)]
    Graphs(graphs::Command),
    /// Binary linear codes
    #[command(subcommand)]
    Code(code::Command),
    /// Stabiliser codes and states
    #[command(subcommand, visible_alias = "stabilizer")]
    Stabiliser(stabiliser::Command),
    /// Boolean functions and hypergraphs
    #[command(subcommand)]
    Anf(anf::Command),
    /// Recompute the tables of Riera, Danielsen and Parker, and compare
    Tables(tables::Tables),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages into a folder
    Man {
        /// It is made if it is missing
        folder: std::path::PathBuf,
    },
}

fn main() -> ExitCode {
    let outcome = run(Arguments::parse());
    progress::clear_bar();
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> Outcome {
    progress::start_logging(arguments.quiet, arguments.verbose);
    check_backend()?;
    // Large stores and many workers need more open files than the usual soft limit.
    let maximum = getrlimit(Resource::Nofile).maximum;
    // Where the hard limit is infinite, the system may still refuse more than its own maximum.
    let raise = |current| setrlimit(Resource::Nofile, Rlimit { current, maximum });
    let _ = raise(maximum).or_else(|_| raise(Some(10_240)));
    let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get().min(1024));
    let threads = arguments.threads.map_or_else(cores, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    pool.map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
    match arguments.command {
        Command::Levels(command) => command.run(),
        Command::Cluster(command) => command.run(),
        Command::Graphs(command) => command.run(),
        Command::Code(command) => command.run(),
        Command::Stabiliser(command) => command.run(),
        Command::Anf(command) => command.run(),
        Command::Tables(command) => command.run(),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "orbitgen", &mut script);
            Ok(std::io::stdout().write_all(&script)?)
        }
        Command::Man { folder } => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Arguments::command(), &folder))
            .map_err(|error| {
                Failure::Other(format!("cannot write to {}: {error}", folder.display()))
            }),
    }
}

fn check_backend() -> Outcome {
    match std::env::var_os("ORBITGEN_SIMD") {
        Some(asked) if !asked.is_empty() && asked != Backend::detect().name() => {
            let names: Vec<_> = Backend::available().into_iter().map(Backend::name).collect();
            Err(Failure::Input(format!(
                "ORBITGEN_SIMD is {asked:?}, but this processor runs only: {}",
                names.join(", ")
            )))
        }
        _ => Ok(()),
    }
}
