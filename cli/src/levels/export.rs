//! `export`: a level's representatives, with filters and facts.

use crate::arguments::{LevelArguments, SourceArguments, part};
use crate::failure::{Failure, Outcome};
use crate::output::{self, facts};
use crate::progress::reading;
use crate::restrictions::Type;
use orbitgen_core::engine::{Family, Filter, Level, Part, WHOLE};
use orbitgen_core::{ClassFacts, Kind, MAX_CANON_VERTICES};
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

#[derive(clap::Args)]
pub struct Export {
    #[command(flatten)]
    level: LevelArguments,
    /// csv and jsonl add the facts of `info`
    #[arg(long, default_value = "graph6")]
    format: Format,
    /// The same as --format jsonl
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Only part R of M, from 0. The parts, in order, make up the whole
    #[arg(long, value_name = "R/M", value_parser = part)]
    part: Option<(u64, u64)>,
    /// Only connected graphs
    #[arg(long)]
    connected: bool,
    /// Only lc classes of this distance
    #[arg(long, value_name = "D")]
    distance: Option<usize>,
    #[command(flatten)]
    source: SourceArguments,
}

impl Export {
    /// The filter on distance and type, and the smallest family that holds all that is wanted.
    fn wanted(&self) -> Outcome<(Filter, Family)> {
        let (kind, mut restrictions) = (self.level.kind, self.level.restrictions.clone());
        let least = self.distance.max(restrictions.min_distance);
        let distances = least.map(|least| least..=self.distance.unwrap_or(usize::MAX));
        let type_ii = restrictions.parity.map(|parity| parity == Type::Two);
        if kind != Kind::Lc && (distances.is_some() || type_ii.is_some()) {
            return Err(Failure::Input("distance and type are facts of the kind lc only".into()));
        }
        restrictions.min_distance = least.map(|least| least.min(MAX_CANON_VERTICES));
        restrictions.parity.take_if(|parity| *parity == Type::One);
        let filter = Filter { connected: self.connected, distances, type_ii, family: None };
        Ok((filter, restrictions.family(kind)?))
    }

    pub fn run(mut self) -> Outcome {
        let ((mut filter, family), LevelArguments { kind, n, .. }) = (self.wanted()?, &self.level);
        let (kind, wanted) = (*kind, family.at(*n).checked()?);
        if self.json {
            self.format = Format::Jsonl;
        }
        let source = self.source.open()?;
        let (level, total) = source.level_holding(wanted)?;
        filter.family = Filter::between(level.family, family).family;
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
            level,
            positions.clone(),
            |part| self.text(part, &positions, &filter, level),
            &mut write,
            &mut reading(level.family),
        )?;
        write(Vec::new())
    }

    fn text(
        &self,
        part: &Part,
        positions: &Range<u64>,
        filter: &Filter,
        level: Level,
    ) -> Outcome<Vec<u8>> {
        let mut text = Vec::new();
        if self.format == Format::Graph6 {
            part.block.write_graph6(part.indices(positions), filter, &mut text)?;
            return Ok(text);
        }
        for (index, class) in part.block.select(part.indices(positions), filter)? {
            let kind = level.family.kind;
            let mut facts =
                facts::fields(kind, ClassFacts::of_class(kind, class.graph, class.aut_order)?);
            // A position is a place in the whole level, which a family's level does not know.
            let position = level.family.is_whole().then_some(part.positions.start + index);
            facts.insert("position".into(), position.into());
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
