//! `canon`, `info` and `extend`: an answer for each graph of a file, in its order.

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Input, Located};
use crate::output;
use crate::source::SourceArguments;
use orbitgen_core::{Graph, Kind, StateFacts, bipartite_extensions, canon, labelled_orbit_size};
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
struct GraphFile {
    /// graph6, sparse6, an edge list, an adjacency matrix or stabilisers [default: stdin]
    file: Option<PathBuf>,
    #[command(flatten)]
    reader: GraphReader,
}

impl GraphFile {
    fn graphs(&self, kind: Kind) -> Outcome<impl Iterator<Item = Outcome<Located>>> {
        let input = Input::open(self.file.as_deref())?;
        let name = input.name.clone();
        let mut graphs = self.reader.all(input, Some(kind)).peekable();
        if graphs.peek().is_none() {
            tracing::warn!("{name} holds no graph");
        }
        Ok(graphs)
    }

    /// Answers on all cores, a batch at a time.
    fn answers<T: Send>(
        &self,
        kind: Kind,
        answer: impl Fn(&Graph) -> Outcome<T> + Sync,
    ) -> Outcome<impl Iterator<Item = Outcome<T>>> {
        let mut graphs = self.graphs(kind)?;
        let batches = std::iter::from_fn(move || {
            // Work doubles with each vertex, and a batch should take about a second at most.
            let (mut batch, mut work) = (Vec::new(), 0);
            while work < rayon::current_num_threads() << 22
                && let Some(entry) = graphs.next()
            {
                work += entry.as_ref().map_or(1 << 40, |entry| 1 << entry.graph.n().clamp(12, 22));
                batch.push(entry);
            }
            let answered = |entry: Outcome<Located>| {
                entry.and_then(|entry| {
                    answer(&entry.graph).map_err(|failure| failure.at(&entry.place))
                })
            };
            (!batch.is_empty()).then(|| batch.into_par_iter().map(answered).collect::<Vec<_>>())
        });
        Ok(batches.flatten())
    }
}

#[derive(clap::Args)]
pub struct Canon {
    /// lc, pivot or bipartite
    kind: Kind,
    #[command(flatten)]
    input: GraphFile,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Canon {
    pub fn run(self) -> Outcome {
        output::lines(self.input.answers(self.kind, |graph| {
            let class = canon(self.kind, graph)?;
            let text = class.representative.to_string();
            Ok(if self.json {
                json!({"representative": text, "aut_order": class.aut_order.to_string()})
                    .to_string()
            } else {
                text
            })
        })?)
    }
}

#[derive(clap::Args)]
pub struct Info {
    /// lc, pivot or bipartite
    kind: Kind,
    #[command(flatten)]
    input: GraphFile,
    #[command(flatten)]
    source: SourceArguments,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn run(self) -> Outcome {
        let source = self.source.is_given().then(|| self.source.open()).transpose()?;
        let answers = self.input.answers(self.kind, |graph| {
            let class = canon(self.kind, graph)?;
            let mut facts = facts(self.kind, &class.representative, class.aut_order)?;
            if let Some(source) = &source {
                facts.insert(
                    "position".into(),
                    source.position(self.kind, &class.representative)?.into(),
                );
            }
            Ok(output::record(&facts.into(), self.json))
        })?;
        let gap = |index: usize| if index == 0 || self.json { "" } else { "\n" };
        output::lines(
            answers.enumerate().map(|(index, text)| Ok(format!("{}{}", gap(index), text?))),
        )
    }
}

pub fn fact_names(kind: Kind) -> &'static [&'static str] {
    const NAMES: [&str; 9] = [
        "n",
        "representative",
        "connected",
        "aut_order",
        "labelled_orbit_size",
        "distance",
        "weight_enumerator",
        "type",
        "holds_bipartite",
    ];
    if kind == Kind::Lc { &NAMES } else { &NAMES[..5] }
}

pub fn facts(kind: Kind, representative: &Graph, aut_order: u128) -> Outcome<Map<String, Value>> {
    let mut values: Vec<Value> = vec![
        representative.n().into(),
        representative.to_string().into(),
        representative.is_connected().into(),
        aut_order.to_string().into(),
        labelled_orbit_size(kind, representative)?.into(),
    ];
    if kind == Kind::Lc {
        let StateFacts { distance, weight_enumerator, type_ii, holds_bipartite, .. } =
            StateFacts::of(representative)?;
        values.extend([
            distance.into(),
            weight_enumerator.into(),
            if type_ii { "II" } else { "I" }.into(),
            holds_bipartite.into(),
        ]);
    }
    Ok(fact_names(kind).iter().map(|&name| name.into()).zip(values).collect())
}

#[derive(clap::Args)]
pub struct Extend {
    #[command(flatten)]
    input: GraphFile,
}

impl Extend {
    pub fn run(self) -> Outcome {
        output::lines(self.input.graphs(Kind::Bipartite)?.flat_map(|entry| {
            let extensions = entry.and_then(|entry| {
                bipartite_extensions(&entry.graph)
                    .map_err(|error| Failure::from(error).at(&entry.place))
            });
            let (found, failure) = extensions
                .map_or_else(|failure| (None, Some(Err(failure))), |found| (Some(found), None));
            found.into_iter().flatten().map(Ok).chain(failure)
        }))
    }
}
