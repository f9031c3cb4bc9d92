//! `orbit`: the members of an orbit, or those with the fewest edges.

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Located};
use crate::output;
use crate::progress::{Meter, searching};
use orbitgen_core::{
    Graph, Kind, Labels, MAX_CANON_VERTICES, Member, few_edges, fewest_edges, orbit,
};
use orbitgen_proto::numbers;
use serde_json::json;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Orbit {
    /// lc, pivot or bipartite
    kind: Kind,
    /// graph6 text or a file
    graph: String,
    /// List labelled graphs, not one of each shape
    #[arg(long)]
    labelled: bool,
    /// Only the members with the fewest edges, in GRAPH's own labels. The search is exact for
    /// components of at most 24 vertices
    #[arg(long)]
    min_edges: bool,
    /// Also print the moves that reach each of those
    #[arg(long, requires = "min_edges")]
    moves: bool,
    /// Search only this long, to 64 vertices, and print one member that is not proved least
    #[arg(long, requires = "min_edges", value_parser = seconds)]
    seconds: Option<Duration>,
    /// For that search
    #[arg(long, requires = "seconds", default_value = "0")]
    seed: u64,
    /// Stop with an error past this many members
    #[arg(long, value_name = "MEMBERS", default_value = "1000000")]
    limit: usize,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("write a positive number below 10^19, such as 10 or 0.5")
}

impl Orbit {
    pub fn run(self) -> Outcome {
        let input = self.reader.one(&self.graph, Some(self.kind))?;
        if self.min_edges {
            return self.print_sparsest(&input);
        }
        let meter = Meter::beside_output();
        let text = |member: Graph| match self.json {
            true => json!({"graph6": member.to_string(), "edges": member.edge_count()}).to_string(),
            false => member.to_string(),
        };
        let members = orbit(self.kind, &input.graph, Labels::kept_if(self.labelled), self.limit)?;
        output::lines((1..).zip(members).map(|(count, member)| {
            if count % 512 == 0 {
                meter.show("orbit", count, self.limit as u64, || {
                    format!("{} members so far", numbers::count(count))
                });
            }
            member.map(text).map_err(Failure::from)
        }))
    }

    fn print_sparsest(&self, input: &Located) -> Outcome {
        if self.moves || self.json {
            input.note_numbering();
        }
        let proved = self.seconds.is_none();
        let text = |Member { graph, moves, .. }: Member| {
            let edges = graph.edge_count();
            if self.json {
                let (graph, moves) = (graph.to_string(), output::move_list(&moves));
                return json!({"graph6": graph, "edges": edges, "moves": moves, "proved": proved})
                    .to_string();
            }
            // As comments, so that the output can be read back.
            let doubt =
                (!proved).then(|| format!("# not proved least: {edges} edges is the best found"));
            let moves = self.moves.then(|| format!("# moves: {}", output::move_words(&moves)));
            output::joined([Some(graph.to_string()), doubt, moves].into_iter().flatten(), "\n")
        };
        output::lines(self.sparsest(&input.graph)?.into_iter().map(text).map(Ok))
    }

    fn sparsest(&self, graph: &Graph) -> Outcome<Vec<Member>> {
        let (task, kind) = ("fewest edges", self.kind);
        if let Some(time) = self.seconds {
            return Ok(vec![searching(task, |watcher| {
                few_edges(kind, graph, self.seed, time, watcher)
            })??]);
        }
        if graph.components().any(|set| set.count_ones() as usize > MAX_CANON_VERTICES) {
            tracing::warn!(
                "the exact search ends at {MAX_CANON_VERTICES} vertices, so the whole orbit is listed, which fails unless it is small. --seconds 10 searches without a proof"
            );
        }
        let labels = Labels::kept_if(self.labelled);
        Ok(searching(task, |watcher| fewest_edges(kind, graph, labels, self.limit, watcher))??)
    }
}
