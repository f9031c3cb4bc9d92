//! A table of counts, with a row for each level.

use crate::arguments::Place;
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use orbitgen_core::counting::evidence::level_rows;
use orbitgen_core::counting::{LevelSummary, certificates};
use orbitgen_core::{Kind, SCHEME};
use orbitgen_store::{command, shell_word};
use serde_json::{Value, json};

pub const COLUMNS: [&str; 4] = ["n", "connected", "total", "certified"];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Csv,
    Latex,
    Json,
    /// An OEIS b-file of one column
    #[value(alias = "b-file", alias = "oeis")]
    Bfile,
}

/// Prints the levels, and fails if one is not certified.
pub fn print(kind: Kind, levels: &[LevelSummary], json: bool, place: Place) -> Outcome {
    let format = if json { Format::Json } else { Format::Text };
    write(kind, &COLUMNS, &level_rows(kind, levels), format, "total")?;
    require_certified(kind, levels, place)
}

/// Prints the rows. A b-file shows the column `series`, as far as it is certified.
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
    }
}

/// Fails, with the way out, if a level is not certified.
pub fn require_certified(kind: Kind, levels: &[LevelSummary], place: Place) -> Outcome {
    let mut certified = levels.iter().zip(certificates(kind, levels));
    let Some((level, _)) = certified.find(|(_, certificate)| !certificate.holds()) else {
        return Ok(());
    };
    let Some(shard) = level.disputed.first() else { return Err(uncertified(kind, level.n, place)) };
    let job = format!("{kind} {} --keep counts", level.n);
    let settle = match place {
        Place::Store(store) => command(store, format!("run {job}")),
        Place::Coordinator(file) => {
            format!("`orbitgen submit {job} --connect {}`", shell_word(file))
        }
    };
    Err(Failure::Check(format!(
        "shard {shard} of {kind} {} is disputed, because two computations of it differed: {settle} settles that with a third",
        level.n
    )))
}

pub fn uncertified(kind: Kind, n: usize, place: Place) -> Failure {
    let verify = match place {
        Place::Store(store) => command(store, format!("verify {kind} {n} --repair")),
        Place::Coordinator(_) => {
            format!("`orbitgen verify {kind} {n} --repair` on the coordinator's store")
        }
    };
    Failure::Check(format!("{kind} {n} fails its certificate: {verify} looks for the fault"))
}
