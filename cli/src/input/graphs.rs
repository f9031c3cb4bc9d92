//! Reading graphs, states and stabiliser codes, and the options for that.

use super::{Input, log_reading, unreadable};
use crate::failure::{Failure, Outcome};
use crate::output;
use orbitgen_core::input::{Entry, Format, Options, read_graphs};
use orbitgen_core::{Clifford, Graph, Kind, StabiliserCode};

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    #[value(alias = "g6")]
    Graph6,
    #[value(alias = "s6")]
    Sparse6,
    #[value(alias = "edge-list", alias = "edgelist")]
    Edges,
    /// The numbers of vertices and edges, then the edges
    CountedEdges,
    /// Each vertex's neighbours
    #[value(alias = "neighbors", alias = "adjlist", alias = "adjacency-list")]
    Neighbours,
    #[value(alias = "adjacency")]
    Matrix,
    #[value(alias = "stabilizers", alias = "stabiliser", alias = "stabilizer")]
    Stabilisers,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum End {
    First,
    #[value(alias = "qiskit")]
    Last,
}

/// How to read graphs.
#[derive(Clone, Copy, Default, clap::Args)]
pub struct GraphReader {
    /// The input's format [default: detected]
    #[arg(long, value_name = "FORMAT")]
    from: Option<FormatName>,
    /// Whether the input counts vertices or qubits from 0 or 1; output always counts from 0
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    first_vertex: Option<u8>,
    /// The number of vertices of an edge list, or of qubits of a code, whose last ones are not mentioned
    #[arg(long, value_name = "N", visible_alias = "qubits")]
    vertices: Option<usize>,
    /// Where Pauli strings have qubit 0 [default: last if they are marked as Qiskit's, else first]
    #[arg(long, value_name = "END")]
    qubit_0: Option<End>,
    /// A blank line ends a graph or a code
    #[arg(long)]
    several: bool,
    #[arg(skip)]
    codes: bool,
}

/// A graph or a stabiliser code, and where it was found.
pub struct Located {
    pub graph: Graph,
    /// Present just if the reader is one [for codes](GraphReader::for_codes).
    code: Option<StabiliserCode>,
    pub place: String,
    /// For a state, the gates that turn it into the graph's.
    pub gates: Option<Vec<Clifford>>,
    /// What the text calls the vertices, if not 0, 1, ….
    names: Vec<String>,
}

impl Located {
    pub fn code(&self) -> StabiliserCode {
        self.code.clone().unwrap_or_else(|| StabiliserCode::from_graph(&self.graph))
    }

    /// Says that the numbers in arguments and results are not the text's own, where that is so.
    pub fn note_numbering(&self) {
        if !self.names.is_empty() {
            tracing::warn!(
                "{}: moves and results count vertices from 0, so {}",
                self.place,
                numbering(&self.names)
            );
        }
    }
}

fn numbering(names: &[String]) -> String {
    match names {
        [] => "they count from 0".into(),
        _ => format!(
            "0, 1, … stand for {}",
            output::joined(names.iter().map(|name| name.escape_debug()), ", ")
        ),
    }
}

/// What was read, for `--verbose`.
fn reading(entry: &Entry, code: Option<&StabiliserCode>) -> String {
    let Entry { graph, gates, names, format, .. } = entry;
    if let Some(code) = code {
        let (n, k, generators) = (code.n(), code.k(), code.generators().join(" "));
        return format!("{format}, for the [[{n},{k}]] code of {generators}; {}", numbering(names));
    }
    let (n, edges) = (graph.n(), graph.edge_count());
    let gates = gates.as_ref().map_or(String::new(), |gates| {
        format!("; each qubit's gates to the graph state are {}", output::joined(gates, ", "))
    });
    format!("{format}, with {n} vertices and {edges} edges; {}{gates}", numbering(names))
}

impl GraphReader {
    /// The same reader, for stabiliser codes. It reads a graph as its state.
    pub fn for_codes(self) -> Self {
        Self { codes: true, ..self }
    }

    /// What it reads.
    pub fn noun(self) -> &'static str {
        if self.codes { "code" } else { "graph" }
    }

    fn nothing_in(self, name: &str) -> Failure {
        Failure::Input(format!("there is no {}", self.noun())).at(name)
    }

    /// The graphs of a file, checked to be of the kind if one is given.
    pub fn all(self, input: Input, kind: Option<Kind>) -> impl Iterator<Item = Outcome<Located>> {
        let mut options = self.options();
        options.format =
            options.format.or((input.extension == "adjlist").then_some(Format::Neighbours));
        let Input { name, reader, text, .. } = input;
        // A mistyped file name, such as my-graph, must not be read as an edge.
        let is_one_word = self.from.is_none()
            && text.as_ref().is_some_and(|text| {
                text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
                    && text.contains(char::is_alphabetic)
            });
        let mut entries = read_graphs(reader, options).peekable();
        let nothing =
            (text.is_some() && entries.peek().is_none()).then(|| Err(self.nothing_in(&name)));
        let located = entries.map(move |entry| {
            let entry = entry.map_err(|error| unreadable(&name, &error))?;
            let place = format!("{name}, line {}", entry.line);
            let code = self.codes.then(|| entry.code());
            let is_graph = entry.gates.is_none() && code.as_ref().is_none_or(|code| code.k() == 0);
            if is_one_word && is_graph && !entry.names.is_empty() {
                let advice = "if this is an edge between two names, give --from edges";
                return Err(Failure::Input(advice.into()).at(&place));
            }
            log_reading(&place, &entry.warnings, || reading(&entry, code.as_ref()));
            kind.map_or(Ok(()), |kind| entry.check_kind(kind))
                .map_err(|error| Failure::from(error).at(&place))?;
            Ok(Located { graph: entry.graph, code, place, gates: entry.gates, names: entry.names })
        });
        located.chain(nothing)
    }

    /// The one graph of a GRAPH argument.
    pub fn one(self, argument: &str, kind: Option<Kind>) -> Outcome<Located> {
        let (name, mut graphs) = self.of_argument(argument, kind)?;
        match (graphs.next().transpose()?, graphs.next().transpose()?) {
            (Some(only), None) => Ok(only),
            (None, _) => Err(self.nothing_in(&name)),
            (_, Some(second)) => Err(Failure::Input(format!(
                "there is a second {}, and this command takes one",
                self.noun()
            ))
            .at(&second.place)),
        }
    }

    /// The graphs of an argument that may name a list of them.
    pub fn one_or_more(self, argument: &str, kind: Kind) -> Outcome<Vec<Located>> {
        /// More than any command takes, so that a long file is refused before it fills the memory.
        const ENOUGH: usize = 1000;
        let (name, graphs) = self.of_argument(argument, Some(kind))?;
        let graphs: Vec<Located> = graphs.take(ENOUGH).collect::<Outcome<_>>()?;
        match graphs.len() {
            0 => Err(self.nothing_in(&name)),
            ENOUGH => Err(Failure::Input("there are too many graphs".into()).at(&name)),
            _ => Ok(graphs),
        }
    }

    fn of_argument(
        self,
        argument: &str,
        kind: Option<Kind>,
    ) -> Outcome<(String, impl Iterator<Item = Outcome<Located>>)> {
        let input = Input::file_or_text(argument, |text| text.parse::<Graph>().is_ok())?;
        Ok((input.name.clone(), self.all(input, kind)))
    }

    pub fn names_a_format(self) -> bool {
        self.from.is_some()
    }

    pub fn first_vertex(self) -> Option<usize> {
        self.first_vertex.map(usize::from)
    }

    fn options(self) -> Options {
        let mut options = Options::default();
        options.format = self.from.map(|name| match name {
            FormatName::Graph6 | FormatName::Sparse6 => Format::Graph6,
            FormatName::Edges => Format::Edges,
            FormatName::CountedEdges => Format::CountedEdges,
            FormatName::Neighbours => Format::Neighbours,
            FormatName::Matrix => Format::Matrix,
            FormatName::Stabilisers => Format::Stabilisers,
        });
        options.first_vertex = self.first_vertex();
        options.vertices = self.vertices;
        options.qubit_0_last = self.qubit_0.map(|end| end == End::Last);
        options.several = self.several;
        options.codes = self.codes;
        options
    }
}
