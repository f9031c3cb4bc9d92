//! `counts`: the table of finished levels, or the same by formula.

use crate::arguments::{SourceArguments, stored_levels, unbroken_levels};
use crate::failure::{Failure, Outcome};
use crate::output::counts::{COLUMNS, Format, require_certified, uncertified, write};
use crate::output::{self, exact};
use crate::progress::{counts_by_formula, reading};
use crate::restrictions::RestrictionArguments;
use orbitgen_core::Kind;
use orbitgen_core::counting::evidence;
use orbitgen_core::engine::{Family, Source, census};
use serde_json::{Value, json};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Breakdown {
    Distance,
}

#[derive(clap::Args)]
pub struct Counts {
    /// lc, pivot or bipartite
    kind: Kind,
    /// Count levels 1 to N by Burnside's lemma, without a store. N is at most 32
    #[arg(long, value_name = "N", conflicts_with_all = ["labelled", "by", "evidence", "store", "connect"])]
    formula: Option<usize>,
    /// Count orbits of labelled graphs, at every stored level
    #[arg(long)]
    labelled: bool,
    /// Break the lc counts down
    #[arg(long, conflicts_with = "labelled")]
    by: Option<Breakdown>,
    /// Write JSON with all that `check` and `compare` need
    #[arg(long, conflicts_with_all = ["labelled", "by", "format"])]
    evidence: bool,
    /// How to write the table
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
    #[command(flatten)]
    restrictions: RestrictionArguments,
}

impl Counts {
    pub fn run(self) -> Outcome {
        let (kind, format) = (self.kind, if self.json { Format::Json } else { self.format });
        if self.by.is_some() && (kind != Kind::Lc || format == Format::Bfile) {
            return Err(Failure::Input(
                "--by distance is for the kind lc, and makes no b-file".into(),
            ));
        }
        let family = self.restrictions.family(kind)?;
        if !family.is_whole() && (self.formula.is_some() || self.labelled) {
            return Err(Failure::Input(
                "--formula and --labelled count whole levels, and take no restrictions".into(),
            ));
        }
        let series = if self.connected { "connected" } else { "total" };
        if let Some(n) = self.formula {
            return write(
                family,
                &["n", "connected", "total"],
                &by_formula(kind, n)?,
                format,
                series,
            );
        }
        let advice = if family.is_whole() {
            format!("`orbitgen counts {kind} --formula 12` counts without enumerating")
        } else {
            format!("`orbitgen run {}` counts this family to 10 vertices", family.at(10))
        };
        let source = self.source.open_or_advise(&advice)?;
        let (lineage, place) = (source.lineage(family)?, self.source.place());
        if self.evidence {
            output::line(evidence::write(&lineage))?;
            return require_certified(&lineage, place);
        }
        let (columns, rows) = match self.by {
            Some(Breakdown::Distance) => {
                (&["n", "distance", "connected", "total"][..], by_distance(&*source, family)?)
            }
            None if self.labelled => (&COLUMNS[..], labelled(&*source, kind)?),
            None => (&COLUMNS[..], evidence::level_rows(&lineage)),
        };
        if rows.is_empty() {
            tracing::info!(
                "no level of {kind}{} is finished here. {advice}",
                family.restrictions().flags()
            );
        }
        write(family, columns, &rows, format, series)?;
        require_certified(&lineage, place)?;
        // Labelled counts have a check of their own.
        let failed = rows.iter().position(|row| row["certified"] == false);
        failed.map_or(Ok(()), |index| Err(uncertified(family.at(index + 1), place)))
    }
}

fn by_formula(kind: Kind, n: usize) -> Outcome<Vec<Value>> {
    let levels = counts_by_formula(kind, n)?;
    Ok(levels.iter().map(|level| json!({"n": level.n, "connected": exact(&level.connected), "total": exact(&level.total)})).collect())
}

fn labelled(source: &dyn Source<Failure>, kind: Kind) -> Outcome<Vec<Value>> {
    let levels =
        census::labelled(source, kind, &unbroken_levels(source, kind)?, &mut reading(kind.into()))?;
    let row = |census::LabelledCounts { n, connected, total, certified }| {
        json!({
            "n": n, "connected": exact(connected), "total": exact(total), "certified": certified,
        })
    };
    Ok(levels.into_iter().map(row).collect())
}

fn by_distance(source: &dyn Source<Failure>, family: Family) -> Outcome<Vec<Value>> {
    let levels = stored_levels(source, family)?;
    let row = |census::DistanceCounts { n, distance, connected, total }| {
        json!({
            "n": n, "distance": distance, "connected": exact(connected), "total": exact(total),
        })
    };
    Ok(census::by_distance(source, family, &levels, &mut reading(family))?
        .into_iter()
        .map(row)
        .collect())
}
