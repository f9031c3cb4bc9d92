//! A table of counts, with a row for each level.

use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use orbitgen_core::counting::LevelSummary;
use orbitgen_core::counting::evidence::level_rows;
use orbitgen_core::{Kind, SCHEME};
use serde_json::{Value, json};

pub const COLUMNS: [&str; 4] = ["n", "connected", "total", "certified"];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Latex,
    Json,
    /// An OEIS b-file of the totals, or with --connected of the connected counts
    #[value(alias = "b-file", alias = "oeis")]
    Bfile,
}

pub fn print(kind: Kind, levels: &[LevelSummary], json: bool) -> Outcome {
    write(
        kind,
        &COLUMNS,
        &level_rows(kind, levels),
        if json { Format::Json } else { Format::Text },
        "total",
    )
}

/// Prints the rows, and fails if one is not certified. A b-file shows the column `series`.
pub fn write(
    kind: Kind,
    columns: &[&str],
    rows: &[Value],
    format: Format,
    series: &str,
) -> Outcome {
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
