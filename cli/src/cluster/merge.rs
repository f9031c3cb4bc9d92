//! `merge`: gather workers' stores into the catalogue.

use crate::arguments::StoreFolder;
use crate::failure::{Failure, Outcome};
use crate::output;
use orbitgen_store::{Merged, Store};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Merge {
    /// The workers' stores, which are only read
    #[arg(required = true, value_name = "WORKER_STORE")]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    folder: StoreFolder,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Merge {
    pub fn run(self) -> Outcome {
        let catalogue = Store::edit(&self.folder.store)?;
        let sources: Vec<Store> =
            self.sources.iter().map(|path| Store::read(path)).collect::<Result<_, _>>()?;
        let levels = catalogue.merge(&sources)?;
        levels
            .iter()
            .flat_map(|level| &level.refused)
            .for_each(|refusal| tracing::warn!("refused: {refusal}"));
        if self.json {
            let row = |level: &Merged| json!({"kind": level.kind.name(), "n": level.n, "copied": level.copied, "missing": level.missing, "refused": level.refused});
            output::line(json!({"levels": levels.iter().map(row).collect::<Value>()}))?;
        } else if levels.is_empty() {
            output::line("nothing to merge: no shard is left with workers")?;
        } else {
            output::lines(levels.iter().map(|Merged { kind, n, copied, missing, .. }| {
                let missing =
                    if missing.is_empty() { "none".into() } else { output::joined(missing, " ") };
                Ok(format!("{kind} {n}: copied {copied} shards; missing: {missing}"))
            }))?;
        }
        match levels.iter().find(|level| !level.missing.is_empty()) {
            Some(Merged { kind, n, missing, .. }) => Err(Failure::Check(format!(
                "{} shards of {kind} {n} are missing: merge more stores, or recompute just those with `orbitgen run {kind} {n}` or `submit`",
                missing.len()
            ))),
            None => Ok(()),
        }
    }
}
