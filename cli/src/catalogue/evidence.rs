//! Evidence files: all that a level's certificate is computed from, in a few kilobytes.

use super::counts;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::{self, TableFormat};
use crate::source::SourceArguments;
use orbitgen_core::engine::{Bin, Certificate, LevelSummary, Tally};
use orbitgen_core::{Kind, SCHEME};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 64 << 20;

/// One level a line.
pub fn write(kind: Kind, levels: &[LevelSummary]) -> Outcome {
    let mut rows = counts::rows(kind, levels);
    for (row, level) in rows.iter_mut().zip(levels) {
        row["shards"] = level.shards.into();
        row["cpu_seconds"] = ((level.cpu_microseconds / 1000) as f64 / 1000.0).into();
        row["histogram"] = level
            .tally
            .bins()
            .map(|(bin, classes)| {
                json!([bin.connected, bin.side, bin.aut_order.to_string(), classes])
            })
            .collect();
    }
    output::line(format!(
        "{{\"kind\":\"{kind}\",\"scheme\":{SCHEME},\"levels\":[\n{}\n]}}",
        output::joined(rows, ",\n")
    ))
}

#[derive(Deserialize)]
struct Evidence {
    kind: String,
    scheme: u32,
    levels: Vec<Claim>,
}

#[derive(Deserialize)]
struct Claim {
    n: usize,
    connected: u64,
    total: u64,
    digest: String,
    checks: Value,
    histogram: Vec<(bool, u8, String, u64)>,
}

struct Loaded {
    kind: Kind,
    scheme: u32,
    levels: Vec<(Claim, Tally)>,
}

fn read(path: &Path) -> Outcome<Loaded> {
    let Input { name, reader } = Input::open(Some(path))?;
    let fault = |cause: &dyn std::fmt::Display| {
        Failure::Input(format!("{name} is not a file of `counts --evidence`: {cause}"))
    };
    let mut bytes = Vec::new();
    let text = reader
        .take(MAX_FILE_BYTES)
        .read_to_end(&mut bytes)
        .and_then(|_| orbitgen_core::text::decode(&bytes));
    let evidence: Evidence = serde_json::from_str(&text.map_err(|error| fault(&error))?)
        .map_err(|error| fault(&error))?;
    let kind: Kind = evidence.kind.parse().map_err(|error| fault(&error))?;
    if !(1..=kind.max_level()).contains(&evidence.levels.len())
        || !(1..).zip(&evidence.levels).all(|(n, claim)| claim.n == n)
    {
        return Err(fault(&format!(
            "its levels must be n = 1, 2, … up to at most {}",
            kind.max_level()
        )));
    }
    let with_tally = |claim: Claim| {
        let mut tally = Tally::default();
        for (connected, side, order, classes) in &claim.histogram {
            let aut_order = order.parse().map_err(|_| {
                fault(&format!("level {} has a group order that is no number", claim.n))
            })?;
            tally
                .add(Bin { connected: *connected, side: *side, aut_order }, *classes)
                .map_err(|error| fault(&error))?;
        }
        Ok((claim, tally))
    };
    Ok(Loaded {
        kind,
        scheme: evidence.scheme,
        levels: evidence.levels.into_iter().map(with_tally).collect::<Outcome<_>>()?,
    })
}

/// Prints the rows, and fails unless every verdict starts as a good one does.
fn conclude(columns: &[&str], rows: &[Value], json: bool, good: &str) -> Outcome {
    let passed = rows.iter().all(|row| output::plain(&row["verdict"]).starts_with(good));
    if json {
        output::line(json!({"passed": passed, "levels": rows}))
    } else {
        output::table(columns, rows, TableFormat::Text)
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
            let Loaded { kind, levels, .. } = read(path)?;
            let connected: Vec<u64> = levels.iter().map(|(_, tally)| tally.connected()).collect();
            for (claim, tally) in &levels {
                let certificate = Certificate::new(kind, &connected[..claim.n - 1], tally);
                let as_claimed = (claim.connected, claim.total)
                    == (tally.connected(), tally.total())
                    && claim.checks == counts::checks(&certificate);
                let verdict = if certificate.holds() && !as_claimed {
                    "the stated figures are not the histogram's".into()
                } else {
                    certificate.to_string()
                };
                rows.push(json!({"kind": kind.name(), "n": claim.n, "connected": claim.connected, "total": claim.total, "verdict": verdict}));
            }
        }
        conclude(&["kind", "n", "connected", "total", "verdict"], &rows, self.json, "exact")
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
            let Loaded { kind, scheme, levels } = read(path)?;
            for ((claim, tally), own) in levels.iter().zip(source.levels(kind)?) {
                let verdict = if (claim.connected, claim.total)
                    != (own.tally.connected(), own.tally.total())
                {
                    "DIFFERENT counts"
                } else if *tally != own.tally {
                    "DIFFERENT histogram"
                } else if scheme != SCHEME {
                    "same counts and histogram (another scheme)"
                } else if claim.digest != own.digest.to_string() {
                    "DIFFERENT digest"
                } else {
                    "same counts, histogram and digest"
                };
                rows.push(json!({"kind": kind.name(), "n": own.n, "yours": own.tally.total(), "theirs": claim.total, "verdict": verdict}));
            }
        }
        if rows.is_empty() {
            return Err(Failure::Input(
                "your results have no level in common with these files".into(),
            ));
        }
        conclude(&["kind", "n", "yours", "theirs", "verdict"], &rows, self.json, "same")
    }
}
