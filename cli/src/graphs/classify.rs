//! `canon` and `extend`: an answer for each graph of a file, in its order.

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Input, Located};
use crate::output;
use orbitgen_core::{Kind, bipartite_extensions, canon};
use rayon::prelude::*;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct GraphFile {
    /// A file, or the text itself: graph6, edges, a matrix, stabilisers, a circuit, … [default: stdin]
    file: Option<PathBuf>,
    #[command(flatten)]
    reader: GraphReader,
}

impl GraphFile {
    /// The same file, read as stabiliser codes.
    pub fn of_codes(self) -> Self {
        Self { reader: self.reader.for_codes(), ..self }
    }

    fn graphs(&self, kind: Kind) -> Outcome<impl Iterator<Item = Outcome<Located>>> {
        let input = Input::open(self.file.as_deref())?;
        let name = input.name.clone();
        let mut graphs = self.reader.all(input, Some(kind)).peekable();
        if graphs.peek().is_none() {
            tracing::warn!("{name} holds no {}", self.reader.noun());
        }
        Ok(graphs)
    }

    /// Answers on all cores, a batch at a time.
    pub fn batches<T: Send>(
        &self,
        kind: Kind,
        answer: impl Fn(&Located) -> Outcome<T> + Sync,
    ) -> Outcome<impl Iterator<Item = Vec<Outcome<T>>>> {
        let mut graphs = self.graphs(kind)?;
        Ok(std::iter::from_fn(move || {
            // Work doubles with each vertex, and a batch should take about a second at most.
            let (mut batch, mut work) = (Vec::new(), 0);
            while work < rayon::current_num_threads() << 22
                && let Some(entry) = graphs.next()
            {
                work += entry.as_ref().map_or(1 << 40, |entry| 1 << entry.graph.n().clamp(12, 22));
                batch.push(entry);
            }
            let answered = |entry: Outcome<Located>| {
                entry.and_then(|entry| answer(&entry).map_err(|failure| failure.at(&entry.place)))
            };
            (!batch.is_empty()).then(|| batch.into_par_iter().map(answered).collect::<Vec<_>>())
        }))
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
        let answer = |entry: &Located| {
            let class = canon(self.kind, &entry.graph)?;
            let text = class.representative.to_string();
            Ok(if self.json {
                json!({"representative": text, "aut_order": class.aut_order.to_string()})
                    .to_string()
            } else {
                text
            })
        };
        output::lines(self.input.batches(self.kind, answer)?.flatten())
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
