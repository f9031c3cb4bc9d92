//! `generate`: a level or a family as a stream, without a store.

use crate::arguments::{LevelArguments, part};
use crate::failure::Outcome;
use orbitgen_core::engine::Level;
use orbitgen_core::{Selection, generate_lines};
use std::io::Write;

#[derive(clap::Args)]
pub struct Generate {
    #[command(flatten)]
    level: LevelArguments,
    /// Only connected graphs
    #[arg(long)]
    connected: bool,
    /// Only part R of M, from 0. The parts, in order, make up the whole
    #[arg(long, value_name = "R/M", value_parser = part)]
    part: Option<(u64, u64)>,
    /// The classes with N vertices that are outside the family, while all their minors are inside
    #[arg(long)]
    obstructions: bool,
}

impl Generate {
    pub fn run(self) -> Outcome {
        let (Level { family, n }, mut selection) = (self.level.checked()?, Selection::default());
        selection.restrictions = family.restrictions().clone();
        selection.connected = self.connected;
        selection.part = self.part;
        selection.obstructions = self.obstructions;
        let (mut runs, _) = generate_lines(None, family.kind, n, &selection, false)?;
        runs.try_for_each(|run| Ok(std::io::stdout().write_all(&run?.text)?))
    }
}
