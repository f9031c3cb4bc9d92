//! `counts`: the table of finished levels.

use super::{census, evidence};
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use crate::source::SourceArguments;
use orbitgen_core::engine::{Certificate, LevelSummary, certificates};
use orbitgen_core::{Kind, SCHEME};
use serde_json::{Value, json};

const COLUMNS: [&str; 4] = ["n", "connected", "total", "certified"];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Latex,
    Json,
    /// An OEIS b-file of the totals, or with --connected of the connected counts
    #[value(alias = "b-file", alias = "oeis")]
    Bfile,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Breakdown {
    Distance,
}

#[derive(clap::Args)]
pub struct Counts {
    /// lc, pivot or bipartite
    kind: Kind,
    /// Count orbits of labelled graphs, at every stored level
    #[arg(long)]
    labelled: bool,
    /// Break the lc counts down
    #[arg(long, conflicts_with = "labelled")]
    by: Option<Breakdown>,
    /// Write JSON with all that `check` and `compare` need
    #[arg(long, conflicts_with_all = ["labelled", "by", "format"])]
    evidence: bool,
    #[arg(long, default_value = "text")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// For a b-file: the connected counts
    #[arg(long)]
    connected: bool,
    #[command(flatten)]
    source: SourceArguments,
}

impl Counts {
    pub fn run(self) -> Outcome {
        let (kind, format) = (self.kind, if self.json { Format::Json } else { self.format });
        if self.by.is_some() && (kind != Kind::Lc || format == Format::Bfile) {
            return Err(Failure::Input(
                "--by distance is for the kind lc, and makes no b-file".into(),
            ));
        }
        let source = self.source.open()?;
        if self.evidence {
            return evidence::write(kind, &source.levels(kind)?);
        }
        let (columns, rows) = match self.by {
            Some(Breakdown::Distance) => {
                (&["n", "distance", "connected", "total"][..], census::by_distance(&source)?)
            }
            None if self.labelled => (&COLUMNS[..], census::labelled(&source, kind)?),
            None => (&COLUMNS[..], rows(kind, &source.levels(kind)?)),
        };
        if rows.is_empty() {
            tracing::info!("no level of {kind} is finished here");
        }
        write(kind, columns, &rows, format, if self.connected { "connected" } else { "total" })
    }
}

pub fn print(kind: Kind, levels: &[LevelSummary], json: bool) -> Outcome {
    write(
        kind,
        &COLUMNS,
        &rows(kind, levels),
        if json { Format::Json } else { Format::Text },
        "total",
    )
}

fn write(kind: Kind, columns: &[&str], rows: &[Value], format: Format, series: &str) -> Outcome {
    let certified = |row: &&Value| row["certified"] != false;
    match format {
        Format::Text => output::table(columns, rows, TableFormat::Text),
        Format::Csv => output::table(columns, rows, TableFormat::Csv),
        Format::Latex => output::table(columns, rows, TableFormat::Latex),
        Format::Json => {
            output::line(json!({"kind": kind.name(), "scheme": SCHEME, "levels": rows}))
        }
        Format::Bfile => output::lines(
            rows.iter()
                .take_while(certified)
                .map(|row| Ok(format!("{} {}", row["n"], output::plain(&row[series])))),
        ),
    }?;
    match rows.iter().find(|row| !certified(row)) {
        Some(row) => Err(Failure::Check(format!(
            "{kind} {} fails its certificate: run `orbitgen verify {kind} {0}`",
            row["n"]
        ))),
        None => Ok(()),
    }
}

pub fn rows(kind: Kind, levels: &[LevelSummary]) -> Vec<Value> {
    let row = |(level, certificate): (&LevelSummary, Certificate)| {
        json!({
            "n": level.n, "connected": level.tally.connected(), "total": level.tally.total(), "certified": certificate.holds(),
            "keep": level.keep.name(), "digest": level.digest.to_string(), "checks": checks(&certificate),
        })
    };
    levels.iter().zip(certificates(kind, levels)).map(row).collect()
}

pub fn checks(certificate: &Certificate) -> Value {
    let checks = certificate.checks.iter();
    checks.map(|check| json!({"name": check.name, "found": check.found.to_string(), "expected": check.expected.to_string()})).collect()
}
