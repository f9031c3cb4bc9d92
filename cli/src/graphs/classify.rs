//! `canon`, `info` and `extend`: an answer for each graph of a file, in its order.

use crate::arguments::SourceArguments;
use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Input, Located};
use crate::output::{self, facts};
use orbitgen_core::{ClassFacts, Graph, Kind, bipartite_extensions, canon};
use rayon::prelude::*;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
struct GraphFile {
    /// A file, or the text itself: graph6, edges, a matrix, stabilisers, a circuit, … [default: stdin]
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
            let class = ClassFacts::of_graph(self.kind, graph)?;
            let position =
                source.as_ref().map(|source| source.position(self.kind, &class.representative));
            let mut fields = facts::fields(class);
            if let Some(position) = position {
                fields.insert("position".into(), position?.into());
            }
            Ok(output::record(&fields.into(), self.json))
        })?;
        let gap = |index: usize| if index == 0 || self.json { "" } else { "\n" };
        output::lines(
            answers.enumerate().map(|(index, text)| Ok(format!("{}{}", gap(index), text?))),
        )
    }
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
