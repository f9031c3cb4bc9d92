//! `code list` and `code counts`: the codes in stored bipartite levels, or their numbers by formula.

use crate::arguments::{SourceArguments, unbroken_levels};
use crate::failure::{Failure, Outcome};
use crate::output::counts::{Format, write};
use crate::output::{self, exact};
use crate::progress::{counts_by_formula, reading};
use orbitgen_core::Kind;
use orbitgen_core::code::codes_of_class;
use orbitgen_core::engine::{Level, Part, WHOLE, census};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct List {
    /// The length
    n: usize,
    /// The dimension
    k: usize,
    /// Only codes of at least this distance
    #[arg(long, value_name = "D")]
    min_distance: Option<usize>,
    /// Leave out direct sums
    #[arg(long)]
    indecomposable: bool,
    #[command(flatten)]
    source: SourceArguments,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(self) -> Outcome {
        Kind::Bipartite.check_level(self.n)?;
        if self.k > self.n {
            return Err(Failure::Input(format!(
                "a code of length {} cannot have dimension {}",
                self.n, self.k
            )));
        }
        let write = |lines: Vec<String>| output::lines(lines.into_iter().map(Ok));
        self.source.open()?.scan(
            Level::new(Kind::Bipartite, self.n),
            WHOLE,
            |part| self.lines(part),
            write,
            &mut reading(Kind::Bipartite.into()),
        )
    }

    fn lines(&self, part: &Part) -> Outcome<Vec<String>> {
        let mut lines = Vec::new();
        for class in part.block.classes() {
            let graph = class?.graph;
            if self.indecomposable && !graph.is_connected() {
                continue;
            }
            for code in codes_of_class(&graph, self.k)? {
                let (distance, rows) = (code.distance()?, code.row_strings());
                if distance >= self.min_distance {
                    let text = || output::one_line_matrix(&rows);
                    lines.push(if self.json {
                        json!({"n": self.n, "k": self.k, "distance": distance, "rows": rows})
                            .to_string()
                    } else {
                        text()
                    });
                }
            }
        }
        Ok(lines)
    }
}

#[derive(clap::Args)]
pub struct Counts {
    /// A row for each length and dimension
    #[arg(long)]
    by_k: bool,
    /// Count lengths 1 to N by Burnside's lemma, without a store. N is at most 32
    #[arg(long, value_name = "N", conflicts_with_all = ["by_k", "store", "connect"])]
    formula: Option<usize>,
    /// How to write the table
    #[arg(long, default_value = "text")]
    format: Format,
    /// For a b-file: the column that it shows
    #[arg(long, default_value = "all", value_parser = ["all", "indecomposable", "isodual"])]
    series: String,
    #[command(flatten)]
    source: SourceArguments,
    /// Print JSON, by length and, from a store, by dimension
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl Counts {
    pub fn run(self) -> Outcome {
        let format = if self.json { Format::Json } else { self.format };
        if self.by_k && format == Format::Bfile {
            return Err(Failure::Input("--by-k makes no b-file".into()));
        }
        let (by_n, by_k) = match self.formula {
            Some(n) => (by_formula(n)?, Vec::new()),
            None => self.stored()?,
        };
        let table =
            |columns, rows| write(Kind::Bipartite.into(), columns, rows, format, &self.series);
        match format {
            Format::Json => output::line(json!({"levels": by_n})),
            _ if self.by_k => table(&["n", "k", "indecomposable", "isodual", "all"], &by_k),
            _ => table(&["n", "indecomposable", "isodual", "all"], &by_n),
        }
    }

    /// The rows for each length, and those for each length and dimension.
    fn stored(&self) -> Outcome<(Vec<Value>, Vec<Value>)> {
        let advice = "`orbitgen code counts --formula 12` counts without enumerating";
        let source = self.source.open_or_advise(advice)?;
        let levels = unbroken_levels(&*source, Kind::Bipartite)?;
        if levels.is_empty() {
            tracing::info!("no level of bipartite is finished here. {advice}");
        }
        let counts = census::codes(&*source, &levels, &mut reading(Kind::Bipartite.into()))?;
        let (mut by_n, mut by_k) = (Vec::new(), Vec::new());
        for (n, length) in (1..).zip(counts.lengths()) {
            let dimension = |k: usize| {
                let isodual = if 2 * k == n { length.isodual } else { 0 };
                json!({"n": n, "k": k, "indecomposable": length.indecomposable[k], "isodual": isodual, "all": length.all[k]})
            };
            let dimensions: Vec<Value> = (0..=n).map(dimension).collect();
            let (indecomposable, all): (u64, u64) =
                (length.indecomposable.iter().sum(), length.all.iter().sum());
            by_n.push(json!({"n": n, "indecomposable": indecomposable, "isodual": length.isodual, "all": all, "by_k": dimensions}));
            by_k.extend(dimensions);
        }
        Ok((by_n, by_k))
    }
}

fn by_formula(n: usize) -> Outcome<Vec<Value>> {
    let levels = counts_by_formula(Kind::Bipartite, n)?;
    let rows = levels.into_iter().filter_map(|level| {
        let codes = level.codes?;
        Some(json!({
            "n": level.n, "indecomposable": exact(codes.indecomposable),
            "isodual": exact(codes.isodual), "all": exact(codes.all),
        }))
    });
    Ok(rows.collect())
}
