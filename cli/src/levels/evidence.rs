//! `check` and `compare`: the verdicts on evidence files.

use crate::arguments::SourceArguments;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::{self, counts};
use orbitgen_core::counting::evidence::{Evidence, Verdict};
use orbitgen_core::engine::Level;
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 64 << 20;

fn read(path: &Path) -> Outcome<Evidence> {
    let Input { name, reader, .. } = Input::open(Some(path))?;
    let mut bytes = Vec::new();
    let text = reader
        .take(MAX_FILE_BYTES)
        .read_to_end(&mut bytes)
        .and_then(|_| orbitgen_core::text::decode(&bytes));
    let evidence = text.map_err(|error| error.to_string()).and_then(|text| Evidence::parse(&text));
    evidence.map_err(|cause| {
        Failure::Input(format!("{name} is not a file of `counts --evidence`: {cause}"))
    })
}

/// Prints the rows with their verdicts, and fails unless all have passed.
fn conclude(columns: &[&str], judged: Vec<(Level, Value, Verdict)>, json: bool) -> Outcome {
    let passed = judged.iter().all(|(.., verdict)| verdict.passed());
    let with_verdict = |(level, mut row, verdict): (Level, Value, Verdict)| {
        row["verdict"] = verdict.to_string().into();
        (level, row)
    };
    let rows: Vec<_> = judged.into_iter().map(with_verdict).collect();
    if json {
        output::line(json!({"passed": passed, "levels": output::level_list(rows)}))
    } else {
        output::level_table(columns, &rows)
    }?;
    if passed { Ok(()) } else { Err(Failure::No) }
}

#[derive(clap::Args)]
pub struct Check {
    /// Evidence files, such as results/lc.json
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self) -> Outcome {
        let mut rows = Vec::new();
        for path in &self.files {
            let evidence = read(path)?;
            rows.extend(evidence.check().into_iter().map(|(level, claim, verdict)| {
                (level, json!({"connected": claim.connected, "total": claim.total}), verdict)
            }));
        }
        conclude(&["connected", "total", "verdict"], rows, self.json)
    }
}

#[derive(clap::Args)]
pub struct Compare {
    /// Evidence files, such as results/lc.json
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceArguments,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub fn run(self) -> Outcome {
        let (source, mut rows) = (self.source.open()?, Vec::new());
        for path in &self.files {
            let evidence = read(path)?;
            let (family, own) = (evidence.family(), source.lineage(evidence.family())?);
            counts::require_certified(&own, self.source.place())?;
            rows.extend(evidence.compare(own.levels()).map(|(claim, own, verdict)| {
                (
                    family.at(own.n),
                    json!({"yours": own.tally.total(), "theirs": claim.total}),
                    verdict,
                )
            }));
        }
        if rows.is_empty() {
            return Err(Failure::Input(
                "your results have no level in common with these files".into(),
            ));
        }
        conclude(&["yours", "theirs", "verdict"], rows, self.json)
    }
}
