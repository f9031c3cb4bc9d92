//! `merge`: gather workers' stores into the catalogue.

use crate::arguments::StoreFolder;
use crate::failure::{Failure, Outcome};
use crate::output;
use orbitgen_proto::numbers::counted;
use orbitgen_store::{Merged, MergedSource, Store, command};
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
        let orbitgen_store::Merge { levels, sources } = catalogue.merge(&self.sources)?;
        for MergedSource { path, copied, problem } in &sources {
            let copied = counted(*copied, "shard");
            match problem {
                Some(problem) => {
                    tracing::warn!("copied {copied} from {}: {problem}", path.display())
                }
                None => tracing::info!("copied {copied} from {}", path.display()),
            }
        }
        levels
            .iter()
            .flat_map(|level| &level.refused)
            .for_each(|refusal| tracing::warn!("refused: {refusal}"));
        if self.json {
            let row = |Merged { level, copied, missing, refused }: &Merged| {
                output::of_level(
                    *level,
                    json!({"copied": copied, "missing": missing, "refused": refused}),
                )
            };
            let source = |source: &MergedSource| {
                json!({
                    "path": source.path.to_string_lossy(), "copied": source.copied,
                    "problem": source.problem,
                })
            };
            let (levels, sources): (Value, Value) =
                (levels.iter().map(row).collect(), sources.iter().map(source).collect());
            output::line(json!({"levels": levels, "sources": sources}))?;
        } else if levels.is_empty() {
            output::line("nothing to merge: no shard is left with workers")?;
        } else {
            output::lines(levels.iter().map(|Merged { level, copied, missing, .. }| {
                let missing =
                    if missing.is_empty() { "none".into() } else { output::joined(missing, " ") };
                let copied = counted(*copied, "shard");
                Ok(format!("{level}: copied {copied}; missing: {missing}"))
            }))?;
        }
        match levels.iter().find(|level| !level.missing.is_empty()) {
            Some(Merged { level, missing, .. }) => Err(Failure::Check(format!(
                "{level} is missing {}: merge more stores, or recompute just those with {} or `submit`",
                counted(missing.len() as u64, "shard"),
                command(&self.folder.store, format!("run {level}"))
            ))),
            None => Ok(()),
        }
    }
}
