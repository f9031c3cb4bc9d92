//! Files, standard input and graphs given as arguments.

use crate::failure::{Failure, Outcome};
use orbitgen_core::input::{Entry, Format, Options, read_graphs};
use orbitgen_core::{Graph, Kind, ParseError};
use std::io::Read;
use std::path::Path;

/// A source of text, and its name for messages.
pub struct Input {
    pub name: String,
    pub reader: Box<dyn Read>,
}

impl Input {
    /// No path, or `-`, is standard input.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self { name: "stdin".into(), reader: Box::new(std::io::stdin()) });
        };
        let name = path.display().to_string();
        let file = std::fs::File::open(path)
            .map_err(|error| Failure::Input(format!("cannot read {name}: {error}")))?;
        Ok(Self { name, reader: Box::new(file) })
    }

    /// A file's name, or the text itself. `is_valid` says whether the text would do.
    pub fn file_or_text(argument: &str, is_valid: impl FnOnce(&str) -> bool) -> Outcome<Self> {
        let is_file =
            argument == "-" || std::fs::metadata(argument).is_ok_and(|found| !found.is_dir());
        match is_file {
            true if is_valid(argument) => Err(Failure::Input(format!(
                "{argument:?} is both a file and valid text: write ./{argument} for the file"
            ))),
            true => Self::open(Some(argument.as_ref())),
            false => {
                let shown: String = argument.chars().take(60).collect();
                let name = format!("the argument {shown:?} (no file has that name)");
                Ok(Self { name, reader: Box::new(std::io::Cursor::new(argument.to_owned())) })
            }
        }
    }

    /// Reads one object with a parser of the core crate.
    pub fn parse<T>(
        self,
        parser: impl FnOnce(Box<dyn Read>) -> Result<T, ParseError>,
    ) -> Outcome<T> {
        parser(self.reader).map_err(|error| Failure::Input(format!("{}, {error}", self.name)))
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    #[value(alias = "g6")]
    Graph6,
    #[value(alias = "s6")]
    Sparse6,
    #[value(alias = "edge-list", alias = "edgelist")]
    Edges,
    #[value(alias = "adjacency")]
    Matrix,
    #[value(alias = "stabilizers", alias = "stabiliser", alias = "stabilizer")]
    Stabilisers,
}

/// How to read graphs.
#[derive(Clone, Copy, clap::Args)]
pub struct GraphReader {
    /// The input's format [default: detected]
    #[arg(long, value_name = "FORMAT")]
    from: Option<FormatName>,
    /// Whether the input counts vertices or qubits from 0 or 1; output always counts from 0
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    first_vertex: Option<u8>,
    /// The number of vertices of an edge list whose last ones are isolated
    #[arg(long, value_name = "N")]
    vertices: Option<usize>,
}

/// A graph, and where it was found.
pub struct Located {
    pub graph: Graph,
    pub place: String,
}

impl GraphReader {
    /// The graphs of a file, checked to be of the kind if one is given.
    pub fn all(self, input: Input, kind: Option<Kind>) -> impl Iterator<Item = Outcome<Located>> {
        let Input { name, reader } = input;
        read_graphs(reader, self.options()).map(move |entry| {
            let Entry { line, graph, needed_phase_gates, .. } = entry.map_err(|error| Failure::Input(format!("{name}, {error}")))?;
            let place = format!("{name}, line {line}");
            if needed_phase_gates && kind.is_some_and(|kind| kind != Kind::Lc) {
                let cause = "a generator has an odd number of Y, so the state has an lc class but no pivot class";
                return Err(Failure::Input(cause.into()).at(&place));
            }
            kind.map_or(Ok(()), |kind| kind.check_graph(&graph)).map_err(|error| Failure::from(error).at(&place))?;
            Ok(Located { graph, place })
        })
    }

    /// The one graph of a GRAPH argument.
    pub fn one(self, argument: &str, kind: Option<Kind>) -> Outcome<Graph> {
        let input = Input::file_or_text(argument, |text| text.parse::<Graph>().is_ok())?;
        let name = input.name.clone();
        let mut graphs = self.all(input, kind);
        match (graphs.next().transpose()?, graphs.next().transpose()?) {
            (Some(only), None) => Ok(only.graph),
            (None, _) => Err(Failure::Input("there is no graph".into()).at(&name)),
            (_, Some(second)) => {
                Err(Failure::Input("there is a second graph, and this command takes one".into())
                    .at(&second.place))
            }
        }
    }

    pub fn names_a_format(self) -> bool {
        self.from.is_some()
    }

    fn options(self) -> Options {
        let mut options = Options::default();
        options.format = self.from.map(|name| match name {
            FormatName::Graph6 | FormatName::Sparse6 => Format::Graph6,
            FormatName::Edges => Format::Edges,
            FormatName::Matrix => Format::Matrix,
            FormatName::Stabilisers => Format::Stabilisers,
        });
        options.first_vertex = self.first_vertex.map(usize::from);
        options.vertices = self.vertices;
        options
    }
}
