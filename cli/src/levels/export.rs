//! `export`: a level's representatives, with filters and facts.

use crate::arguments::{Level, SourceArguments};
use crate::failure::{Failure, Outcome};
use crate::output::{self, facts};
use crate::progress::reading;
use orbitgen_core::engine::{Filter, Part, WHOLE};
use orbitgen_core::{ClassFacts, Kind};
use std::io::Write;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[value(alias = "g6")]
    Graph6,
    /// With the facts of `info` as columns
    Csv,
    /// JSON Lines, with the facts of `info`
    #[value(alias = "json")]
    Jsonl,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Type {
    #[value(name = "I", alias = "1")]
    One,
    #[value(name = "II", alias = "2")]
    Two,
}

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    level: Level,
    #[arg(long, default_value = "graph6")]
    format: Format,
    /// The same as --format jsonl
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Only part R of M, from 0. The parts, in order, make up the whole
    #[arg(long, value_name = "R/M", value_parser = part)]
    part: Option<(u64, u64)>,
    #[command(flatten)]
    filter: FilterArguments,
    #[command(flatten)]
    source: SourceArguments,
}

#[derive(clap::Args)]
struct FilterArguments {
    /// Only connected graphs
    #[arg(long)]
    connected: bool,
    /// Only lc classes of this distance
    #[arg(long, value_name = "D")]
    distance: Option<usize>,
    /// Only lc classes of at least this distance
    #[arg(long, value_name = "D")]
    min_distance: Option<usize>,
    /// Only lc classes of this type: II has only words of even weight
    #[arg(long = "type", value_name = "TYPE", ignore_case = true)]
    parity: Option<Type>,
}

impl FilterArguments {
    fn checked(&self, kind: Kind) -> Outcome<Filter> {
        let least = self.distance.max(self.min_distance);
        let distances = least.map(|least| least..=self.distance.unwrap_or(usize::MAX));
        let type_ii = self.parity.map(|parity| parity == Type::Two);
        if kind != Kind::Lc && (distances.is_some() || type_ii.is_some()) {
            return Err(Failure::Input("distance and type are facts of the kind lc only".into()));
        }
        Ok(Filter { connected: self.connected, distances, type_ii })
    }
}

fn part(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    numbers.filter(|(part, parts)| part < parts).ok_or("write R/M with 0 ≤ R < M, such as 0/4")
}

impl Export {
    pub fn run(mut self) -> Outcome {
        let (kind, n) = self.level.checked()?;
        let filter = self.filter.checked(kind)?;
        if self.json {
            self.format = Format::Jsonl;
        }
        let source = self.source.open()?;
        let total = source.levels(kind)?.get(n - 1).map_or(0, |level| level.tally.total());
        let bound = |part: u64, parts: u64| {
            (u128::from(total) * u128::from(part) / u128::from(parts)) as u64
        };
        let positions =
            self.part.map_or(WHOLE, |(part, parts)| bound(part, parts)..bound(part + 1, parts));
        let mut header = (self.format == Format::Csv)
            .then(|| output::joined(facts::names(kind), ",") + ",position");
        let mut write = |text: Vec<u8>| {
            header.take().map_or(Ok(()), output::line)?;
            Ok(std::io::stdout().write_all(&text)?)
        };
        source.scan(
            (kind, n),
            positions.clone(),
            |part| self.text(part, &positions, &filter),
            &mut write,
            &mut reading(kind),
        )?;
        write(Vec::new())
    }

    fn text(&self, part: &Part, positions: &Range<u64>, filter: &Filter) -> Outcome<Vec<u8>> {
        let mut text = Vec::new();
        if self.format == Format::Graph6 {
            part.block.write_graph6(part.indices(positions), filter, &mut text)?;
            return Ok(text);
        }
        for (index, class) in part.block.select(part.indices(positions), filter)? {
            let mut facts =
                facts::fields(ClassFacts::of_class(self.level.kind, class.graph, class.aut_order)?);
            facts.insert("position".into(), (part.positions.start + index).into());
            match self.format {
                Format::Csv => {
                    writeln!(text, "{}", output::csv_line(facts.values().map(output::cell)))
                }
                _ => writeln!(text, "{}", serde_json::Value::from(facts)),
            }?;
        }
        Ok(text)
    }
}
