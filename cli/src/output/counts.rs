//! A table of counts, with a row for each level.

use crate::arguments::Place;
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use orbitgen_core::SCHEME;
use orbitgen_core::counting::evidence::level_rows;
use orbitgen_core::engine::{Family, Level, Lineage};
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
pub fn print(lineage: &Lineage, json: bool, place: Place) -> Outcome {
    let format = if json { Format::Json } else { Format::Text };
    write(lineage.family(), &COLUMNS, &level_rows(lineage), format, "total")?;
    require_certified(lineage, place)
}

/// Prints the rows. A b-file shows the column `series`, as far as it is certified.
pub fn write(
    family: Family,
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
            output::line(output::of_family(family, json!({"scheme": SCHEME, "levels": rows})))
        }
        Format::Bfile => output::lines(
            rows.iter()
                .take_while(certified)
                .map(|row| Ok(format!("{} {}", row["n"], output::plain(&row[series])))),
        ),
    }
}

/// Fails, with the way out, if a level is not certified.
pub fn require_certified(lineage: &Lineage, place: Place) -> Outcome {
    let Some((level, summary)) = lineage.first_fault() else { return Ok(()) };
    let Some(shard) = summary.disputed.first() else { return Err(uncertified(level, place)) };
    let job = format!("{level} --keep counts");
    let settle = match place {
        Place::Store(store) => command(store, format!("run {job}")),
        Place::Coordinator(file) => {
            format!("`orbitgen submit {job} --connect {}`", shell_word(file))
        }
    };
    Err(Failure::Check(format!(
        "shard {shard} of {level} is disputed, because two computations of it differed: {settle} settles that with a third"
    )))
}

pub fn uncertified(level: Level, place: Place) -> Failure {
    let verify = match place {
        Place::Store(store) => command(store, format!("verify {level} --repair")),
        Place::Coordinator(_) => {
            format!("`orbitgen verify {level} --repair` on the coordinator's store")
        }
    };
    Failure::Check(format!("{level} fails its certificate: {verify} looks for the fault"))
}
