//! Files that hold one graph after another, and so are read a piece at a time: graph6, a column of it
//! in CSV, and a literal on each line. Any other file is read whole.

use super::{Entry, Format, Options, paulis, read_whole, sparse6};
use crate::Error;
use crate::formats::graph6::sextets;
use crate::formats::syntax::claims::check;
use crate::formats::syntax::document::{next_statement, starts_a_stream};
use crate::formats::syntax::grammar::{Input, Source, string};
use crate::formats::syntax::table::csv_fields;
use crate::formats::text::{Line, Lines, ParseError};
use crate::graph::Graph;
use winnow::Parser;
use winnow::combinator::preceded;

/// Names of a column or a field that holds graph6.
pub(super) const GRAPH6_NAMES: [&str; 7] =
    ["graph6", "graph6_string", "g6", "sparse6", "representative", "graph", "graphs"];

/// Words that head a column of Pauli strings. Any other would hide a bad first line.
const PAULI_NAMES: [&str; 8] = [
    "generator",
    "generators",
    "stabiliser",
    "stabilisers",
    "stabilizer",
    "stabilizers",
    "pauli",
    "paulis",
];

enum Layout {
    Unknown,
    Graph6,
    /// CSV with this delimiter and these names, one of which is graph6.
    Columns(u8, Vec<String>),
    Literals,
}

pub(super) struct Stream<'a> {
    lines: Lines<'a>,
    options: Options,
    layout: Layout,
    /// Graphs that have been read, but not yet returned.
    ready: std::vec::IntoIter<Entry>,
}

impl<'a> Stream<'a> {
    pub fn new(lines: Lines<'a>, options: Options) -> Self {
        Self { lines, options, layout: Layout::Unknown, ready: Vec::new().into_iter() }
    }

    pub fn next(&mut self) -> Result<Option<Entry>, ParseError> {
        loop {
            if let Some(entry) = self.ready.next() {
                return Ok(Some(entry));
            }
            if let Layout::Literals = self.layout {
                let statement = next_statement(&mut self.lines)?;
                if statement.is_empty() {
                    return Ok(None);
                }
                self.ready = read_whole(&statement, self.options)?.into_iter();
                continue;
            }
            let Some(line) = self.lines.next().transpose()? else { return Ok(None) };
            let entry = match &self.layout {
                Layout::Columns(delimiter, names) => Some(column(&line, *delimiter, names)?),
                Layout::Graph6 => graph6(&line)?,
                _ => self.start(line)?,
            };
            if entry.is_some() {
                return Ok(entry);
            }
        }
    }

    /// Finds the layout from the first line.
    fn start(&mut self, line: Line) -> Result<Option<Entry>, ParseError> {
        let text = unquoted(&line.text);
        if GRAPH6_NAMES.iter().chain(&PAULI_NAMES).any(|name| name.eq_ignore_ascii_case(text)) {
            let Some(next) = self.lines.next().transpose()? else { return Ok(None) };
            // In GML and DOT, the bracket after `graph` may have a line of its own.
            let is_keyword = text == "graph" && matches!(next.text.as_str(), "[" | "{");
            return self.after_heading(if is_keyword {
                line.with_text(&format!("graph {}", next.text))
            } else {
                next
            });
        }
        self.after_heading(line)
    }

    fn after_heading(&mut self, line: Line) -> Result<Option<Entry>, ParseError> {
        let (text, format) = (unquoted(&line.text), self.options.format);
        let may_be_graph6 = format.is_none_or(|format| format == Format::Graph6);
        if let Some(layout) = columns(&line).filter(|_| may_be_graph6) {
            self.layout = layout;
            return Ok(None);
        }
        let as_graph6 = graph6(&line);
        if as_graph6.is_ok()
            && format.is_none()
            && paulis::are_paulis(std::slice::from_ref(&line), false)
        {
            return Err(line.error("this could be graph6 or a Pauli string: say which with --from"));
        }
        let is_marked = text.starts_with([':', '&'])
            || text.starts_with(">>")
            || text.strip_prefix(';').is_some_and(|rest| sextets(rest).is_ok());
        if format == Some(Format::Graph6) || may_be_graph6 && (as_graph6.is_ok() || is_marked) {
            self.layout = Layout::Graph6;
            return as_graph6;
        }
        // If nothing else reads a single word, it was most likely meant as graph6.
        let is_word = format.is_none()
            && !text.contains(|c: char| {
                c.is_whitespace() || c.is_ascii_digit() || ",;=(-<\"'".contains(c)
            })
            && !text.starts_with(['[', '{', '\\', '%', '*']);
        let is_stream =
            starts_a_stream(&line) && !paulis::are_paulis(std::slice::from_ref(&line), false);
        let lines = if is_stream { Ok(vec![line]) } else { self.lines.gather([line]) };
        let has_table = |lines: &[Line]| {
            lines.get(1).is_some_and(|line| {
                line.text.contains([' ', ',', ';', '\t']) || line.text.starts_with(['0', '1'])
            })
        };
        let is_graph6 = is_word
            && !lines
                .as_ref()
                .is_ok_and(|lines| has_table(lines) || paulis::are_paulis(lines, false));
        if is_graph6 {
            return as_graph6;
        }
        self.ready = read_whole(&lines?, self.options)?.into_iter();
        self.layout = Layout::Literals;
        Ok(None)
    }
}

/// A spreadsheet may quote a cell and add empty ones. Neither character occurs in graph6.
fn unquoted(text: &str) -> &str {
    text.trim_end_matches([',', ';', ' ', '\t']).trim_matches(['"', '\''])
}

/// Nothing, for a header on a line of its own.
fn graph6(line: &Line) -> Result<Option<Entry>, ParseError> {
    let text = unquoted(&line.text);
    if matches!(text, ">>graph6<<" | ">>sparse6<<") {
        return Ok(None);
    }
    if line.text.starts_with("b'") {
        // networkx gives graph6 as Python's bytes.
        let bytes = Source::of(std::slice::from_ref(line))
            .parse(|input: &mut Input| preceded('b', string).parse_next(input))?;
        return decode(bytes.trim_end(), line.number).map(Some);
    }
    decode(text, line.number).map(Some)
}

/// Reads graph6 or sparse6.
pub(super) fn decode(text: &str, line: usize) -> Result<Entry, ParseError> {
    let text = text.trim();
    let body = [">>graph6<<", ">>sparse6<<"]
        .iter()
        .find_map(|header| text.strip_prefix(header))
        .unwrap_or(text);
    let (graph, format) = match body.as_bytes().first() {
        _ if body.starts_with('&') || body.starts_with(">>digraph6<<") => {
            (Err("this is digraph6, and graphs must be undirected".into()), "")
        }
        Some(b';') => {
            (Err("incremental sparse6 is not read: convert it with nauty's copyg".into()), "")
        }
        Some(b':') => (sparse6::decode(&body[1..]), "sparse6"),
        _ => (
            body.parse::<Graph>()
                .map_err(|error: Error| format!("{error} (--from names another format)")),
            "graph6",
        ),
    };
    Ok(Entry { format, ..Entry::new(line, graph.map_err(|cause| ParseError::new(line, cause))?) })
}

/// The layout, if the line is the header of CSV that has a column of graph6.
fn columns(line: &Line) -> Option<Layout> {
    let delimiter = [b',', b';', b'\t']
        .into_iter()
        .find(|&delimiter| line.text.contains(char::from(delimiter)))?;
    let names = csv_fields(&line.with_text(&line.text.to_lowercase()), delimiter).ok()?;
    graph6_column(&names).map(|_| Layout::Columns(delimiter, names))
}

fn graph6_column(names: &[String]) -> Option<usize> {
    GRAPH6_NAMES.iter().find_map(|wanted| names.iter().position(|name| name == wanted))
}

fn column(line: &Line, delimiter: u8, names: &[String]) -> Result<Entry, ParseError> {
    let fields = csv_fields(line, delimiter)?;
    let text = graph6_column(names)
        .and_then(|column| fields.get(column))
        .filter(|_| fields.len() <= names.len());
    let entry =
        decode(text.ok_or_else(|| line.error("this row does not fit the header"))?, line.number)?;
    let n =
        names.iter().zip(&fields).find(|(name, _)| *name == "n").and_then(|(_, n)| n.parse().ok());
    check(n, entry.graph.n(), "vertices", line.number)?;
    Ok(Entry { format: "CSV with a column of graph6", ..entry })
}
