//! `check` and `compare`: the verdicts on evidence files.

use crate::arguments::SourceArguments;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::{self, TableFormat, counts};
use orbitgen_core::counting::evidence::{Evidence, Verdict};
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
fn conclude(columns: &[&str], judged: Vec<(Value, Verdict)>, json: bool) -> Outcome {
    let passed = judged.iter().all(|(_, verdict)| verdict.passed());
    let with_verdict = |(mut row, verdict): (Value, Verdict)| {
        row["verdict"] = verdict.to_string().into();
        row
    };
    let rows: Vec<Value> = judged.into_iter().map(with_verdict).collect();
    if json {
        output::line(json!({"passed": passed, "levels": rows}))
    } else {
        output::table(columns, &rows, TableFormat::Text)
    }?;
    if passed { Ok(()) } else { Err(Failure::No) }
}

#[derive(clap::Args)]
pub struct Check {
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
            let kind = evidence.kind.name();
            rows.extend(evidence.check().map(|(claim, verdict)| {
                let (n, connected, total) = (claim.n, claim.connected, claim.total);
                (json!({"kind": kind, "n": n, "connected": connected, "total": total}), verdict)
            }));
        }
        conclude(&["kind", "n", "connected", "total", "verdict"], rows, self.json)
    }
}

#[derive(clap::Args)]
pub struct Compare {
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
            let (kind, levels) = (evidence.kind.name(), source.levels(evidence.kind)?);
            counts::require_certified(evidence.kind, &levels, self.source.place())?;
            rows.extend(evidence.compare(&levels).map(|(claim, own, verdict)| {
                let (yours, theirs) = (own.tally.total(), claim.total);
                (json!({"kind": kind, "n": own.n, "yours": yours, "theirs": theirs}), verdict)
            }));
        }
        if rows.is_empty() {
            return Err(Failure::Input(
                "your results have no level in common with these files".into(),
            ));
        }
        conclude(&["kind", "n", "yours", "theirs", "verdict"], rows, self.json)
    }
}
