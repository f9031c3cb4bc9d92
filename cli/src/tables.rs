//! `tables`: the paper's five tables, recomputed beside the published values.

mod published;

use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use orbitgen_core::anf::{Moments, moments_of_flat_spectra};
use orbitgen_core::engine::{Keep, MemoryLevels, census, certificates};
use orbitgen_core::{Error, Kind};
use serde_json::{Value, json};

const QUICK_SAMPLES: u64 = 10_000;
const QUICK_PIVOT: usize = 11;
const DIFFERENT: &str = "DIFFERENT";

/// The paper rounds its means to three decimals.
const ROUNDING: f64 = 0.000_500_1;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Latex,
    Json,
}

#[derive(clap::Args)]
pub struct Tables {
    /// Include pivot 12, and take as many samples as the paper. Takes minutes
    #[arg(long)]
    full: bool,
    /// Only these tables
    #[arg(long, value_name = "1-5", value_delimiter = ',', value_parser = clap::value_parser!(u8).range(1..=5))]
    table: Vec<u8>,
    /// How to write the tables
    #[arg(long, default_value = "text")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl Tables {
    pub fn run(self) -> Outcome {
        let mut rows = Vec::new();
        for table in (1..=5).filter(|table| self.table.is_empty() || self.table.contains(table)) {
            tracing::info!("computing table {table}");
            let mut found = match table {
                1 => means(if self.full { published::SAMPLES } else { QUICK_SAMPLES })?,
                2 => classes(Kind::Lc, published::LC, usize::MAX)?,
                3 => [
                    classes(
                        Kind::Pivot,
                        published::PIVOT,
                        if self.full { usize::MAX } else { QUICK_PIVOT },
                    )?,
                    classes(Kind::Bipartite, published::BIPARTITE, usize::MAX)?,
                ]
                .concat(),
                4 => codes()?,
                _ => [
                    labelled(Kind::Pivot, published::LABELLED_PIVOT)?,
                    labelled(Kind::Bipartite, published::LABELLED_BIPARTITE)?,
                ]
                .concat(),
            };
            found.iter_mut().for_each(|row| row["table"] = table.into());
            rows.extend(found);
        }
        let different = rows.iter().filter(|row| row["verdict"] == DIFFERENT).count();
        let columns = ["table", "series", "n", "published", "computed", "verdict"];
        match if self.json { Format::Json } else { self.format } {
            Format::Text => output::table(&columns, &rows, TableFormat::Text),
            Format::Csv => output::table(&columns, &rows, TableFormat::Csv),
            Format::Latex => output::table(&columns, &rows, TableFormat::Latex),
            Format::Json => output::line(json!({"passed": different == 0, "rows": rows})),
        }?;
        if different == 0 {
            Ok(())
        } else {
            Err(Failure::Check(format!(
                "{different} values differ from the paper's with no explanation"
            )))
        }
    }
}

fn count_row(series: &str, n: usize, published: u64, computed: Option<u64>) -> Value {
    let verdict =
        computed.map_or(
            "needs --full",
            |computed| if computed == published { "agrees" } else { DIFFERENT },
        );
    json!({"series": series, "n": n, "published": published, "computed": computed, "verdict": verdict})
}

fn count_rows(name: &str, published: published::Counts, computed: &[[u64; 2]]) -> Vec<Value> {
    let series = |which: usize| {
        let series = format!("{name}, {}", ["connected", "all"][which]);
        (1..).zip(published[which]).map(move |(n, &value)| {
            count_row(&series, n, value, computed.get(n - 1).map(|pair| pair[which]))
        })
    };
    (0..2).flat_map(series).collect()
}

fn classes(kind: Kind, published: published::Counts, limit: usize) -> Outcome<Vec<Value>> {
    let memory = MemoryLevels::up_to(kind, published[0].len().min(limit), Keep::Counts)?;
    let levels = memory.summaries();
    if let Some(failed) = certificates(kind, levels).iter().find(|certificate| !certificate.holds())
    {
        return Err(Failure::Check(format!("a level of {kind} fails its certificate: {failed}")));
    }
    let computed: Vec<[u64; 2]> =
        levels.iter().map(|level| [level.tally.connected(), level.tally.total()]).collect();
    Ok(count_rows(kind.name(), published, &computed))
}

fn codes() -> Outcome<Vec<Value>> {
    let memory = MemoryLevels::up_to(Kind::Bipartite, published::CODES.len(), Keep::All)?;
    let counts = census::codes::<Error>(&memory, memory.summaries(), &mut |_, _, _| ())?;
    let length = |n: usize| &counts.lengths()[n - 1];
    let all = (1..).zip(published::CODES).map(|(n, value)| {
        count_row("indecomposable codes", n, value, Some(length(n).indecomposable.iter().sum()))
    });
    let isodual = (2..)
        .step_by(2)
        .zip(published::ISODUAL)
        .map(|(n, value)| count_row("isodual codes", n, value, Some(length(n).isodual)));
    Ok(all.chain(isodual).collect())
}

fn labelled(kind: Kind, published: published::Counts) -> Outcome<Vec<Value>> {
    let memory = MemoryLevels::up_to(kind, published[0].len(), Keep::All)?;
    let levels = census::labelled::<Error>(&memory, kind, memory.summaries(), &mut |_, _, _| ())?;
    let computed: Vec<[u64; 2]> =
        levels.iter().map(|level| [level.connected as u64, level.total as u64]).collect();
    Ok(count_rows(&format!("labelled {kind}"), published, &computed))
}

fn means(samples: u64) -> Outcome<Vec<Value>> {
    let mut rows = Vec::new();
    for (series, values, degree, exhaustive_to, slip) in [
        (
            "mean K(IH), all functions",
            published::MEAN_ALL,
            u32::MAX,
            published::EXHAUSTIVE_ALL,
            published::SLIP_ALL,
        ),
        (
            "mean K(IH), quadratics",
            published::MEAN_QUADRATIC,
            2,
            published::EXHAUSTIVE_QUADRATIC,
            published::SLIP_QUADRATIC,
        ),
    ] {
        for (n, value) in (2..).zip(values) {
            let samples = (n > exhaustive_to).then_some(samples);
            let Moments { mean, variance } = moments_of_flat_spectra(n, degree, samples)?;
            let correct = (n == slip.0).then_some(slip.1);
            let verdict = judge(
                value,
                mean,
                correct,
                samples.map(|samples| {
                    variance / samples as f64 + variance / published::SAMPLES as f64
                }),
            );
            rows.push(json!({"series": series, "n": n, "published": value, "computed": (mean * 1e5).round() / 1e5, "samples": samples, "verdict": verdict}));
        }
    }
    Ok(rows)
}

/// `variance` is that of the difference of two sampled means. Four deviations are allowed.
fn judge(
    published: f64,
    computed: f64,
    correct: Option<f64>,
    variance: Option<f64>,
) -> &'static str {
    let difference = (published - computed).abs();
    match (correct, variance) {
        (Some(correct), _) if (correct - computed).abs() < 5e-5 => "known slip",
        (None, _) if difference <= ROUNDING => "agrees",
        (None, Some(variance)) if difference <= ROUNDING + 4.0 * variance.sqrt() => {
            "sampling error"
        }
        _ => DIFFERENT,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_explained_differences_pass() {
        assert_eq!(judge(4.438, 4.4375, None, None), "agrees");
        assert_eq!(judge(4.438, 4.44, None, None), DIFFERENT);
        assert_eq!(judge(1.390, 1.388_672, Some(1.38867), None), "known slip");
        assert_eq!(judge(1.390, 1.390, Some(1.38867), None), DIFFERENT);
        assert_eq!(judge(57.9, 58.0, None, Some(0.01)), "sampling error");
        assert_eq!(judge(57.9, 58.5, None, Some(0.01)), DIFFERENT);
        assert_eq!(count_row("lc", 3, 3, Some(4))["verdict"], DIFFERENT);
    }
}
