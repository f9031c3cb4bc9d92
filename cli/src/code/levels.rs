//! `code list` and `code counts`: the codes in stored bipartite levels.

use crate::arguments::{SourceArguments, stored_levels};
use crate::failure::{Failure, Outcome};
use crate::output::{self, TableFormat};
use crate::progress::reading;
use orbitgen_core::Kind;
use orbitgen_core::code::codes_of_class;
use orbitgen_core::engine::{Part, WHOLE, census};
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
            (Kind::Bipartite, self.n),
            WHOLE,
            |part| self.lines(part),
            write,
            &mut reading(Kind::Bipartite),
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
    #[arg(long, default_value = "text")]
    format: TableFormat,
    #[command(flatten)]
    source: SourceArguments,
    /// Print JSON, by length and by dimension
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl Counts {
    pub fn run(self) -> Outcome {
        let source = self.source.open()?;
        let levels = stored_levels(&*source, Kind::Bipartite)?;
        let counts = census::codes(&*source, &levels, &mut reading(Kind::Bipartite))?;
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
        match (self.json, self.by_k) {
            (true, _) => output::line(json!({"levels": by_n})),
            (_, true) => {
                output::table(&["n", "k", "indecomposable", "isodual", "all"], &by_k, self.format)
            }
            _ => output::table(&["n", "indecomposable", "isodual", "all"], &by_n, self.format),
        }
    }
}
