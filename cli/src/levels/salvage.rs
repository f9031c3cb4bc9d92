//! `salvage`: make a damaged store healthy.

use crate::arguments::StoreFolder;
use crate::failure::Outcome;
use crate::output;
use crate::progress::Meter;
use orbitgen_core::engine::Level;
use orbitgen_store::{Salvaged, SalvagedLevel, command};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Salvage {
    #[command(flatten)]
    folder: StoreFolder,
    /// Build the healthy store here, and only read the damaged one
    #[arg(long, value_name = "DIR")]
    into: Option<PathBuf>,
    /// Recompute nothing, and leave the lost shards to `run` or a cluster
    #[arg(long)]
    copy_only: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Salvage {
    pub fn run(self) -> Outcome {
        let meter = Meter::new();
        let progress = |level: Level, done: u64, total: u64| {
            meter.show(&format!("salvaging {level}"), done, total, || {
                format!("{done}/{total} shards")
            });
        };
        let salvage = orbitgen_store::Salvage {
            path: &self.folder.store,
            into: self.into.as_deref(),
            recompute: !self.copy_only,
            progress: &progress,
        };
        let Salvaged { levels, lost_jobs, damaged_files } = salvage.run()?;
        drop(meter);
        let row = |&SalvagedLevel { level, copied, recomputed, left, finished }| {
            (
                level,
                json!({"copied": copied, "recomputed": recomputed, "left": left, "finished": finished}),
            )
        };
        let rows: Vec<_> = levels.iter().map(row).collect();
        let damaged_files = damaged_files.map(|folder| folder.display().to_string());
        if self.json {
            output::line(
                json!({"levels": output::level_list(rows), "lost_jobs": lost_jobs, "damaged_files": damaged_files}),
            )?;
        } else {
            output::level_table(&["copied", "recomputed", "left", "finished"], &rows)?;
        }
        for job in lost_jobs {
            tracing::warn!(
                "the record of the job {job} is lost: submit it again if it was not done"
            );
        }
        if let Some(SalvagedLevel { level, .. }) =
            levels.iter().rfind(|level| level.left > 0 && self.copy_only)
        {
            let store = self.into.as_ref().unwrap_or(&self.folder.store);
            tracing::info!("{} computes what is left", command(store, format!("run {level}")));
        }
        if let Some(folder) = damaged_files {
            tracing::info!(
                "the store is healthy. Its old files are in {folder}, which you may delete"
            );
        }
        Ok(())
    }
}
