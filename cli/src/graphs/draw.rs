//! `draw`: a picture of a graph or of its orbit.

use crate::failure::{Failure, Outcome};
use crate::input::GraphReader;
use crate::output;
use orbitgen_core::{Kind, Labels, Picture, PictureFormat};
use std::path::PathBuf;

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
    /// The picture's format [default: dot for an output file named *.dot or *.gv, and otherwise svg]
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
                Picture::of_orbit(kind, &graph, Labels::kept_if(self.labelled), self.limit.into())?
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
