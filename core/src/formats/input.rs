//! One reader for every way of writing a graph.
//!
//! It takes UTF-8 and UTF-16, any line ends, blank lines and `#` comments. Where a file could mean
//! two things it says so, and [`Options`] settles the matter.

mod edges;
mod sparse6;
mod stabilisers;
pub(crate) mod table;

use crate::Error;
use crate::formats::text::{Line, Lines, ParseError};
use crate::graph::Graph;
use std::io::Read;

/// A way of writing graphs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// graph6 or sparse6, one graph a line.
    Graph6,
    /// One graph, as pairs of vertices.
    Edges,
    /// One graph, as its adjacency matrix.
    Matrix,
    /// One state, as Pauli strings. It is read as a graph state that is locally equivalent.
    Stabilisers,
}

/// What a file cannot always tell.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format, instead of detecting it.
    pub format: Option<Format>,
    /// The number of the first vertex or qubit, needed when 0 does not occur.
    pub first_vertex: Option<usize>,
    /// The number of vertices of an edge list, needed when the last ones are isolated.
    pub vertices: Option<usize>,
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
}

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
    let mut state = Some(Lines::new(reader).map(|lines| (lines, true)));
    std::iter::from_fn(move || {
        let entry = state.take()?.and_then(|(mut lines, at_start)| {
            let entry =
                if at_start { first_entry(&mut lines, options) } else { next_graph6(&mut lines) }?;
            state = entry.is_some().then_some(Ok((lines, false)));
            Ok(entry)
        });
        entry.transpose()
    })
}

/// Words that head a column of graph6 or Pauli strings. Any other would hide a bad first line.
const HEADINGS: [&str; 14] = [
    "graph",
    "graphs",
    "graph6",
    "g6",
    "sparse6",
    "representative",
    "generator",
    "generators",
    "stabiliser",
    "stabilisers",
    "stabilizer",
    "stabilizers",
    "pauli",
    "paulis",
];

fn first_entry(lines: &mut Lines, options: Options) -> Result<Option<Entry>, ParseError> {
    let is_heading = |line: &Line| HEADINGS.contains(&unquoted(&line.text).to_lowercase().as_str());
    let Some(first) = lines.find(|line| !line.as_ref().is_ok_and(is_heading)).transpose()? else {
        return Ok(None);
    };
    let line = first.number;
    let (graph, needed_phase_gates) =
        match options.format.map_or_else(|| detect(&first), |format| Ok(Some(format)))? {
            Some(Format::Graph6) => match graph6_entry(&first) {
                Ok(None) => return next_graph6(lines),
                // One word that is no graph may be the title of a table.
                Err(error)
                    if options.format.is_none() && first.text.chars().all(char::is_alphabetic) =>
                {
                    let second = lines
                        .next()
                        .and_then(Result::ok)
                        .filter(|second| detect(second) == Ok(None))
                        .ok_or(error)?;
                    (edges::read(&lines.gather([first, second])?, options)?, false)
                }
                entry => return entry,
            },
            Some(Format::Stabilisers) => stabilisers::read(&lines.gather([first])?, options)?,
            _ => (edges::read(&lines.gather([first])?, options)?, false),
        };
    Ok(Some(Entry { line, graph, needed_phase_gates }))
}

/// No format means a table of numbers, whose shape decides.
fn detect(line: &Line) -> Result<Option<Format>, ParseError> {
    let text = unquoted(&line.text);
    if stabilisers::looks_like(text) {
        return match text.parse::<Graph>() {
            Ok(_) => {
                Err(line.error("this could be graph6 or a Pauli string: say which with --from"))
            }
            Err(_) => Ok(Some(Format::Stabilisers)),
        };
    }
    let marked = text.starts_with([':', '&']) || text.starts_with(">>");
    let only_brackets = text.chars().all(|c| "[{".contains(c));
    let separated = text.contains(|c: char| c.is_whitespace() || ",;=(".contains(c));
    let numeric = text.starts_with(|c: char| c.is_ascii_digit() || "[{".contains(c))
        && text.contains(|c: char| c.is_ascii_digit());
    let incremental =
        text.strip_prefix(';').is_some_and(|rest| crate::formats::graph6::sextets(rest).is_ok());
    Ok((marked || incremental || !(only_brackets || separated || numeric))
        .then_some(Format::Graph6))
}

/// A spreadsheet may quote a cell and add empty ones. Neither character occurs in graph6.
fn unquoted(text: &str) -> &str {
    text.trim_end_matches([',', ';', ' ', '\t']).trim_matches(['"', '\''])
}

fn next_graph6(lines: &mut Lines) -> Result<Option<Entry>, ParseError> {
    lines.find_map(|line| line.and_then(|line| graph6_entry(&line)).transpose()).transpose()
}

/// Nothing, for a header on a line of its own.
fn graph6_entry(line: &Line) -> Result<Option<Entry>, ParseError> {
    let text = unquoted(&line.text);
    let body = [">>graph6<<", ">>sparse6<<"].iter().find_map(|header| text.strip_prefix(header));
    let graph = match body.unwrap_or(text) {
        "" if body.is_some() => return Ok(None),
        text if text.starts_with('&') || text.starts_with(">>digraph6<<") => {
            Err("this is digraph6, and graphs must be undirected".into())
        }
        text if text.starts_with(';') => {
            Err("incremental sparse6 is not read: convert it with nauty's copyg".into())
        }
        text => text.strip_prefix(':').map_or_else(
            || text.parse().map_err(|error: Error| error.to_string()),
            sparse6::decode,
        ),
    };
    let graph = graph.map_err(|cause| line.error(cause))?;
    Ok(Some(Entry { line: line.number, graph, needed_phase_gates: false }))
}

/// Adds an edge that must be new. `offset` turns vertices back into the file's numbers.
fn add_new_edge(graph: &mut Graph, u: usize, v: usize, offset: usize) -> Result<(), String> {
    if u == v {
        return Err(Error::Loop(u + offset).to_string());
    }
    if graph.has_edge(u, v) {
        return Err(format!(
            "the edge {},{} is repeated, and graphs must be simple",
            u + offset,
            v + offset
        ));
    }
    graph.add_edge(u, v).map_err(|error| error.to_string())
}

/// The number of the first vertex, in a file whose lowest number is `lowest`.
fn first_vertex(lowest: usize, options: Options) -> Result<usize, String> {
    match options.first_vertex {
        Some(first) if lowest < first => Err(format!("{lowest} occurs, but --first-vertex is {first}")),
        Some(first) => Ok(first),
        None if lowest == 0 => Ok(0),
        None => Err("the number 0 does not occur, so counting may start from 0 or 1: say which with --first-vertex".into()),
    }
}
