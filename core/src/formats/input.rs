//! One reader for every way of writing a graph or a state. `docs/input.md` lists them.
//!
//! It takes UTF-8 and UTF-16, any line ends, blank lines and `#` comments. Where a file could mean
//! two things it says so, and [`Options`] settles the matter.

mod circuit;
mod dot;
mod edges;
mod gml;
mod keyed;
mod listings;
mod literals;
mod paulis;
mod qasm;
mod sparse6;
mod state;
mod stream;
mod tables;
mod xml;

use super::syntax::document::{self, Body, Object};
use super::syntax::{Notes, matrix_files};
use crate::Error;
use crate::code::stabiliser::StabiliserCode;
use crate::formats::text::{Line, Lines, ParseError};
use crate::graph::{Graph, Kind};
use crate::stabiliser::clifford::Clifford;
use std::io::Read;

#[doc(hidden)]
pub use super::anf::{FunctionEntry, FunctionFormat, read_function};
#[doc(hidden)]
pub use super::code::{CodeEntry, CodeFormat, CodeOptions, read_codes, read_one_code};

/// A way of writing graphs that nothing in the text marks. Others, such as GraphML, need no name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// graph6 or sparse6, one graph a line.
    Graph6,
    /// Pairs of vertices.
    Edges,
    /// An adjacency matrix.
    Matrix,
    /// A state, as Pauli strings or the rows of a matrix \[X|Z\]. It is read as a graph state that is
    /// locally equivalent.
    Stabilisers,
    /// The numbers of vertices and of edges, and then pairs of vertices.
    CountedEdges,
    /// Each vertex's neighbours.
    Neighbours,
}

/// What a file cannot always tell.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// The number of the first vertex or qubit, needed when 0 does not occur.
    pub first_vertex: Option<usize>,
    /// The number of vertices of an edge list, or of qubits of a stabiliser code. It is needed when
    /// nothing mentions the last ones.
    pub vertices: Option<usize>,
    /// Whether Pauli strings have qubit 0 last. By default they do just when they are marked as Qiskit's.
    pub qubit_0_last: Option<bool>,
    /// Whether a blank line ends a graph.
    pub several: bool,
    /// Whether stabiliser codes are read too. An entry's graph then means nothing: see its `code`.
    #[doc(hidden)]
    pub codes: bool,
}

/// A graph that was read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Entry {
    /// The line on which it starts.
    pub line: usize,
    /// The graph.
    pub graph: Graph,
    /// Whether it came from stabilisers that Hadamard gates alone cannot make a graph state. Such a
    /// state has an LC class, but no pivot class.
    pub needed_phase_gates: bool,
    /// For a state: the gate on each qubit that turns it into the graph's state, up to a global phase.
    pub gates: Option<Vec<Clifford>>,
    /// What the text calls each vertex. It is empty if the text numbers them as the graph does.
    pub names: Vec<String>,
    /// The format, in words for people.
    pub format: &'static str,
    /// The other ways in which the text could have been meant, each with the option that picks it.
    pub warnings: Vec<String>,
    /// The generators, if the text gave those.
    code: Option<StabiliserCode>,
}

impl Entry {
    /// The state as it was written, before any gates: the graph's own, unless the text gave stabilisers.
    pub fn code(&self) -> StabiliserCode {
        self.code.clone().unwrap_or_else(|| StabiliserCode::from_graph(&self.graph))
    }

    /// Refuses a graph or a state that has no class of this kind.
    #[doc(hidden)]
    pub fn check_kind(&self, kind: Kind) -> Result<(), Error> {
        if self.needed_phase_gates && kind != Kind::Lc {
            let cause = "a generator has an odd number of Y, so the state has an lc class but no pivot class";
            return Err(Error::NotAllowed(cause.into()));
        }
        kind.check_graph(&self.graph)
    }

    /// Whether it is a code that holds more than one state.
    fn has_logical_qubits(&self) -> bool {
        self.code.as_ref().is_some_and(|code| code.k() > 0)
    }

    fn new(line: usize, graph: Graph) -> Self {
        Self {
            line,
            graph,
            needed_phase_gates: false,
            gates: None,
            names: Vec::new(),
            format: "",
            warnings: Vec::new(),
            code: None,
        }
    }

    /// Records that the text counts the vertices from `first`.
    fn counted_from(mut self, first: usize) -> Self {
        self.names = (first..)
            .take(if first == 0 { 0 } else { self.graph.n() })
            .map(|name| name.to_string())
            .collect();
        self
    }
}

type Entries = Result<Vec<Entry>, ParseError>;

/// The graphs in a file. Nothing follows an error.
///
/// ```
/// use orbitgen_core::input::{Options, read_graphs};
///
/// let entry = read_graphs(&b"source,target\r\n0,1\r\n1,2\r\n"[..], Options::default()).next();
/// assert_eq!(entry.expect("there is one")?.graph.to_string(), "Bg");
/// # Ok::<(), orbitgen_core::ParseError>(())
/// ```
pub fn read_graphs<'a>(
    reader: impl Read + 'a,
    options: Options,
) -> impl Iterator<Item = Result<Entry, ParseError>> + 'a {
    let mut state = Some(Lines::new(reader).map(|lines| stream::Stream::new(lines, options)));
    std::iter::from_fn(move || {
        let entry = state.take()?.and_then(|mut stream| {
            let entry = stream.next()?;
            state = entry.is_some().then_some(Ok(stream));
            Ok(entry)
        });
        entry.transpose()
    })
}

impl StabiliserCode {
    /// Reads a text that holds one code. It may be written in any way that [`read_graphs`] takes for a
    /// state or a graph, and its generators may be dependent.
    pub fn read(reader: impl Read, options: Options) -> Result<Self, ParseError> {
        let mut entries = read_graphs(reader, Options { codes: true, ..options });
        match (entries.next().transpose()?, entries.next().transpose()?) {
            (Some(only), None) => Ok(only.code()),
            (None, _) => Err(ParseError::new(1, "there is no code")),
            (_, Some(second)) => Err(ParseError::new(
                second.line,
                "a second code starts here, and only one is wanted",
            )),
        }
    }
}

impl std::str::FromStr for StabiliserCode {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::read(text.as_bytes(), Options::default())
    }
}

/// Runs a reader, and puts what it has assumed in its entries or its error.
fn noted(read: impl FnOnce(&mut Notes) -> Entries) -> Entries {
    let mut notes = Notes::default();
    let mut entries = read(&mut notes).map_err(|error| notes.explain(error, "--from"))?;
    for entry in &mut entries {
        entry.format = notes.format;
        entry.warnings.append(&mut notes.warnings);
    }
    Ok(entries)
}

/// Reads a text that is all in memory, and is not empty.
fn read_whole(lines: &[Line], options: Options) -> Entries {
    type Reader = fn(&[Line], Options, &mut Notes) -> Entries;
    let is_unmarked = options.format.is_none();
    let is_state = is_unmarked || options.format == Some(Format::Stabilisers);
    let matrix_market: Reader = |lines, options, notes| {
        let matrix = matrix_files::matrix_market(lines)?;
        Ok(vec![tables::of_matrix(&matrix, None, &Default::default(), options, notes)?])
    };
    let marked: [(&dyn Fn() -> bool, &str, Reader); 13] = [
        (&|| xml::is_xml(&lines[0]), "GraphML", xml::read),
        (&|| matrix_files::is_matrix_market(&lines[0]), "MatrixMarket", matrix_market),
        (&|| gml::is_gml(lines), "GML", gml::read),
        (&|| dot::is_dot(lines), "DOT", dot::read),
        (&|| keyed::is_dimacs(lines), "DIMACS", keyed::dimacs),
        (&|| keyed::is_pajek(lines), "Pajek", keyed::pajek),
        (&|| keyed::is_hcp(lines), "TSPLIB", keyed::hcp),
        (&|| keyed::is_report(lines), "the report of `info`", keyed::report),
        (&|| listings::is_compact(&lines[0]), "dreadnaut's compact form", listings::compact),
        (&|| qasm::is_qasm(lines), "OpenQASM", qasm::read),
        (&|| is_state && circuit::is_stim(lines), "a Stim circuit", circuit::read),
        (&|| paulis::is_stim_tableau(&lines[0]), "a Stim tableau", paulis::stim_tableau),
        (&|| is_state && paulis::are_paulis(lines, !is_unmarked), "Pauli strings", paulis::read),
    ];
    if let Some(&(_, format, read)) = marked.iter().find(|(is_marked, ..)| is_marked()) {
        return noted(|notes| {
            notes.format = format;
            read(lines, options, notes)
        });
    }
    let unrecognised =
        |error| Notes { format: "a list or a table", ..Notes::default() }.explain(error, "--from");
    let objects = document::objects(lines).map_err(unrecognised)?;
    if objects.is_empty() {
        return Err(unrecognised(lines[0].error("there is no graph")));
    }
    let read = |Object { line, claims, body }| {
        noted(|notes| {
            notes.format = "a list or a table";
            match body {
                Body::Literal(node) => literals::read(&node, claims, options, notes),
                Body::Table(table) => tables::read(table, &claims, options, notes),
                Body::Rows(rows) => {
                    document::one_or_several(&rows, options.several, notes, |rows, notes| {
                        listings::read(line, rows, claims.clone(), options, notes)
                    })
                }
            }
        })
    };
    Ok(objects.into_iter().map(read).collect::<Result<Vec<_>, _>>()?.concat())
}

/// The number of the first vertex, in a file whose lowest number is `lowest`.
fn first_vertex(lowest: usize, given: Option<usize>) -> Result<usize, String> {
    match given {
        Some(first) if lowest < first => Err(format!("{lowest} occurs, but the vertices count from {first}: see --first-vertex")),
        Some(first) => Ok(first),
        None if lowest == 0 => Ok(0),
        None => Err("the number 0 does not occur, so counting may start from 0 or 1: say which with --first-vertex".into()),
    }
}
