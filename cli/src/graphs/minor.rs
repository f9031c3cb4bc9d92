//! `minor`: whether measuring vertices of one graph can leave another.

use crate::failure::{Failure, Outcome};
use crate::input::GraphReader;
use crate::output;
use crate::progress::searching;
use orbitgen_core::{Kind, find_minor, find_minor_on};
use serde_json::json;

#[derive(clap::Args)]
pub struct Minor {
    /// lc for vertex-minors; pivot or bipartite for pivot-minors
    kind: Kind,
    /// graph6 text or a file, with at most 24 vertices
    graph: String,
    /// The graph or state that is wanted
    minor: String,
    /// The vertices of GRAPH that are to be MINOR's vertices 0, 1, … [default: any]
    #[arg(long, value_name = "V0,V1,...", value_delimiter = ',')]
    on: Option<Vec<usize>>,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Minor {
    pub fn run(self) -> Outcome {
        let read = |argument| self.reader.one(argument, Some(self.kind));
        let (graph, minor) = (read(&self.graph)?, read(&self.minor)?);
        graph.note_numbering();
        minor.note_numbering();
        let found = searching("minor", |watcher| match &self.on {
            Some(on) => find_minor_on(self.kind, &graph.graph, &minor.graph, on, watcher),
            None => find_minor(self.kind, &graph.graph, &minor.graph, watcher),
        })??;
        output::line(match &found {
            _ if self.json => json!({
                "minor": found.is_some(),
                "moves": found.as_ref().map(|found| output::move_list(&found.moves)),
                "vertices": found.as_ref().map(|found| &found.vertices),
            })
            .to_string(),
            Some(found) => format!(
                "minor\nmoves: {}\nvertices: {}",
                output::move_words(&found.moves),
                output::joined(&found.vertices, ",")
            ),
            None => "not a minor".into(),
        })?;
        found.map(drop).ok_or(Failure::No)
    }
}
