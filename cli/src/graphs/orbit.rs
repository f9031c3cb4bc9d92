//! `orbit` and `draw`: the members of an orbit, listed or pictured.

use crate::failure::{Failure, Outcome};
use crate::input::GraphReader;
use crate::output;
use crate::progress::Meter;
use orbitgen_core::{Graph, Kind, Labels, Picture, PictureFormat, orbit};
use orbitgen_proto::numbers;
use serde_json::json;
use std::path::PathBuf;

fn labels(labelled: bool) -> Labels {
    if labelled { Labels::Kept } else { Labels::Ignored }
}

#[derive(clap::Args)]
pub struct Orbit {
    /// lc, pivot or bipartite
    kind: Kind,
    /// graph6 text or a file
    graph: String,
    /// List labelled graphs, not one of each shape
    #[arg(long)]
    labelled: bool,
    /// Only the members with the fewest edges
    #[arg(long)]
    min_edges: bool,
    /// Stop with an error past this many members
    #[arg(long, value_name = "MEMBERS", default_value = "1000000")]
    limit: usize,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Orbit {
    pub fn run(self) -> Outcome {
        let graph = self.reader.one(&self.graph, Some(self.kind))?.graph;
        let meter = if self.min_edges { Meter::new() } else { Meter::beside_output() };
        let members = (1..).zip(orbit(self.kind, &graph, labels(self.labelled), self.limit)?).map(
            move |(count, member)| {
                if count % 512 == 0 {
                    meter.show("orbit", count, self.limit as u64, || {
                        format!("{} members so far", numbers::count(count))
                    });
                }
                member.map_err(Failure::from)
            },
        );
        let text = |member: Graph| match self.json {
            true => json!({"graph6": member.to_string(), "edges": member.edge_count()}).to_string(),
            false => member.to_string(),
        };
        if !self.min_edges {
            return output::lines(members.map(|member| member.map(text)));
        }
        let (mut fewest, mut best) = (usize::MAX, Vec::new());
        for member in members {
            let member = member?;
            if member.edge_count() < fewest {
                (fewest, best) = (member.edge_count(), Vec::new());
            }
            best.extend((member.edge_count() == fewest).then(|| text(member)));
        }
        output::lines(best.into_iter().map(Ok))
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Svg,
    Dot,
}

#[derive(clap::Args)]
pub struct Draw {
    /// graph6 text or a file
    graph: String,
    /// Draw its whole orbit of this kind, with the moves
    #[arg(long, value_name = "KIND")]
    orbit: Option<Kind>,
    /// Draw the orbit's labelled graphs, not one of each shape
    #[arg(long, requires = "orbit")]
    labelled: bool,
    /// Stop with an error past this many members
    #[arg(long, value_name = "MEMBERS", default_value = "40", value_parser = clap::value_parser!(u16).range(..=2000))]
    limit: u16,
    /// [default: dot for an output file named *.dot or *.gv, and otherwise svg]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, not to stdout
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reader: GraphReader,
}

impl Draw {
    pub fn run(self) -> Outcome {
        let input = self.reader.one(&self.graph, self.orbit)?;
        input.note_numbering();
        let graph = input.graph;
        let picture = match self.orbit {
            Some(kind) => {
                Picture::of_orbit(kind, &graph, labels(self.labelled), self.limit.into())?
            }
            None => Picture::of_graph(&graph),
        };
        let named_dot = self
            .output
            .as_ref()
            .and_then(|path| path.extension())
            .is_some_and(|ending| ending == "dot" || ending == "gv");
        let text = picture.render(match (self.format, named_dot) {
            (Some(Format::Dot), _) | (None, true) => PictureFormat::Dot,
            _ => PictureFormat::Svg,
        });
        match &self.output {
            Some(path) => std::fs::write(path, text).map_err(|error| {
                Failure::Other(format!("cannot write {}: {error}", path.display()))
            }),
            None => output::line(text.trim_end()),
        }
    }
}
