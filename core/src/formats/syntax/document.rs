//! Cuts a text into the objects that it holds: literals, and tables with their headings.

use super::claims::{Claims, state};
use super::headings::{self, is_words};
use super::literal::{self, Gap, Node, Value};
use super::table::Table;
use super::{Notes, calls, json, matrix_files};
use crate::formats::text::{Line, Lines, ParseError, quoted};
use std::collections::HashSet;

/// One graph, state or code, or a list of them.
pub(crate) struct Object {
    pub line: usize,
    pub claims: Claims,
    pub body: Body,
}

pub(crate) enum Body {
    Literal(Node),
    /// Lines that are rows. [`Table::of_lines`] reads them.
    Rows(Vec<Line>),
    Table(Table),
}

/// Follows the depth of brackets from line to line.
#[derive(Default)]
pub(crate) struct Brackets {
    depth: isize,
    /// Magma's `LinearCode<` opens a bracket too.
    in_angles: bool,
}

impl Brackets {
    /// Says whether a bracket is still open after this line.
    pub fn are_open_after(&mut self, line: &Line) -> bool {
        let mut quote = None;
        for (offset, character) in line.text.char_indices() {
            match (quote, character) {
                (Some(open), _) => quote = Some(open).filter(|&open| open != character),
                (_, '"' | '\'') if line.text[offset + 1..].contains(character) => {
                    quote = Some(character)
                }
                (_, '(' | '[' | '{') => self.depth += 1,
                (_, ')' | ']' | '}') => self.depth -= 1,
                (_, '<') => {
                    self.in_angles |= ["Graph", "Code"]
                        .iter()
                        .any(|name| line.text[..offset].trim_end().ends_with(name))
                }
                (_, '>') => self.in_angles = false,
                _ => {}
            }
        }
        self.depth > 0 || self.in_angles || line.text.ends_with(['!', '*'])
    }
}

/// Whether the line is a whole literal. A file that starts with one is read a literal at a time, and
/// so may be of any length.
pub(crate) fn starts_a_stream(line: &Line) -> bool {
    let lines = std::slice::from_ref(line);
    line.text.starts_with(['[', '{'])
        && !Brackets::default().are_open_after(line)
        && literal_in(lines).is_ok_and(|found| found.is_some())
}

/// The lines of the next literal of such a file, or none at its end.
pub(crate) fn next_statement(lines: &mut Lines) -> Result<Vec<Line>, ParseError> {
    let mut brackets = Brackets::default();
    let statement = lines.gather_while([], |line| brackets.are_open_after(line))?;
    match statement.first() {
        Some(first) if literal_in(&statement)?.is_none() => Err(first
            .error(format!("{} is not a whole list, as those before it are", quoted(&first.text)))),
        _ => Ok(statement),
    }
}

/// The literal that these lines are, unless they are rows of a table.
fn literal_in(lines: &[Line]) -> Result<Option<Node>, ParseError> {
    let text = &lines[0].text;
    if !text.contains(['(', '[', '{', '<']) || is_r_row(text) {
        return Ok(None);
    }
    if let Some(node) = text.starts_with('{').then(|| json::parse(lines)).flatten() {
        return Ok(Some(node));
    }
    let mut items = match literal::parse(lines) {
        // A title may have anything in it.
        Err(_) if lines.len() == 1 && is_words(text) => return Ok(None),
        items => items?,
    };
    let stands_alone = |node: &Node| match &node.value {
        Value::Call(name, _) => !calls::is_cell(name, node),
        Value::List(opener, items) => {
            let is_plain = |item: &Node| item.gap != Gap::Semicolon && calls::is_scalar(item);
            let is_edge =
                *opener == '(' && items.first().is_some_and(|first| first.items().is_none());
            lines.len() > 1 || items.is_empty() || !is_edge && !items.iter().all(is_plain)
        }
        _ => false,
    };
    Ok(items.pop().filter(|only| items.is_empty() && stands_alone(only)))
}

fn is_r_row(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| {
        rest.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(",] ")
    })
}

/// The objects found so far, and the beginnings of the next.
#[derive(Default)]
struct Cutter {
    objects: Vec<Object>,
    claims: Claims,
    rows: Vec<Line>,
    /// The line of the first heading that no data has followed yet.
    heading: Option<usize>,
    /// The names that values have been assigned to.
    names: HashSet<String>,
}

impl Cutter {
    fn push(&mut self, line: usize, body: Body) {
        let line = self.heading.take().map_or(line, |heading| heading.min(line));
        self.objects.push(Object { line, claims: std::mem::take(&mut self.claims), body });
    }

    /// Ends the table that is being gathered. Up to two lines of words are a title for what follows.
    fn end_rows(&mut self) -> Result<(), ParseError> {
        let rows = std::mem::take(&mut self.rows);
        if rows.len() <= 2 && rows.iter().all(|row| is_words(&row.text)) {
            return rows.iter().try_for_each(|row| headings::read_title(row, &mut self.claims));
        }
        self.push(rows[0].number, Body::Rows(rows));
        Ok(())
    }

    /// Takes the first lines, and says how many.
    fn read(&mut self, lines: &[Line]) -> Result<usize, ParseError> {
        // A spreadsheet quotes a line that it holds in one cell.
        let cell = lines[0]
            .text
            .strip_prefix('"')
            .and_then(|text| text.trim_end_matches([',', ';']).strip_suffix('"'));
        let cell =
            cell.filter(|text| !text.contains('"') && text.contains(|c: char| c.is_ascii_digit()));
        let mut first = lines[0].with_text(cell.unwrap_or(&lines[0].text));
        if first.text.split_whitespace().all(|cell| cell == ":") {
            return Err(
                first.error("the colons stand for entries that were left out: print all of it")
            );
        }
        let is_comment = first.text.starts_with(['/', '%'])
            && literal::parse(&lines[..1]).is_ok_and(|items| items.is_empty());
        if is_comment && self.rows.is_empty() {
            return Ok(1);
        }
        // sympy draws a matrix's brackets in pieces, and spaces its rows.
        if let Some(row) = first
            .text
            .strip_prefix(['⎡', '⎢', '⎣'])
            .and_then(|row| row.strip_suffix(['⎤', '⎥', '⎦']))
        {
            self.rows.extend(Some(first.with_text(row)).filter(|row| !row.text.is_empty()));
            return Ok(1);
        }
        if headings::read(&first, &mut Claims::default())? {
            // A rule, or pandas' note of the size, belongs to the table that it is in or follows.
            if !(first.text.contains("--") || first.text.ends_with("columns]")) {
                self.end_rows()?;
                self.heading = self.heading.or(Some(first.number)).filter(|_| first.text != "$$");
            }
            return headings::read(&first, &mut self.claims).map(|_| 1);
        }
        if let Some(length) = matrix_files::latex_length(lines) {
            self.end_rows()?;
            self.push(first.number, Body::Table(matrix_files::latex(&lines[..length])?));
            return Ok(length);
        }
        // Few programs chain assignments, and none so many.
        for _ in 0..4 {
            let Some(target) = headings::target(&first) else { break };
            self.end_rows()?;
            headings::read_title(&first.with_text(&target.name), &mut self.claims)?;
            self.claims.is_magma |= target.is_magma;
            self.claims.hints_parity_check |=
                matches!(target.name.as_str(), "H" | "Hx" | "Hz" | "hx" | "hz" | "pcm");
            if let [rows, columns] = target.sizes[..] {
                state(&mut self.claims.rows, rows, first.number)?;
                state(&mut self.claims.columns, columns, first.number)?;
            }
            self.names.insert(target.name);
            self.heading = self.heading.or(Some(first.number));
            first.text = target.rest;
            if first.text.is_empty() {
                return Ok(1);
            }
        }
        let mut brackets = Brackets::default();
        let open = std::iter::once(&first)
            .chain(&lines[1..])
            .take_while(|line| brackets.are_open_after(line))
            .count();
        let length = lines.len().min(open + 1);
        let statement = [&[first], &lines[1..length]].concat();
        match literal_in(&statement)? {
            // Such as `F := GF(2)`, or `C = LinearCode(G)` after the matrix G.
            Some(node) if calls::holds_no_data(&node, &self.names)? => {
                self.end_rows()?;
                self.heading = None;
            }
            Some(node) => {
                self.end_rows()?;
                self.push(
                    statement[0].number,
                    Body::Literal(calls::without_rings(node, &self.names)),
                );
            }
            None => self.rows.extend(statement),
        }
        Ok(length)
    }
}

/// The objects of a text, in order.
pub(crate) fn objects(mut lines: &[Line]) -> Result<Vec<Object>, ParseError> {
    let mut cutter = Cutter::default();
    while !lines.is_empty() {
        lines = &lines[cutter.read(lines)?..];
    }
    let rows = std::mem::take(&mut cutter.rows);
    match (rows.first(), cutter.heading, &mut cutter.objects[..], cutter.claims.n) {
        (Some(first), ..) => cutter.push(first.number, Body::Rows(rows)),
        // `n = 5` may also follow the only list.
        (_, Some(line), [Object { claims, body: Body::Literal(_), .. }], Some(n)) => {
            state(&mut claims.n, n, line)?
        }
        (_, Some(line), ..) => cutter.push(line, Body::Rows(rows)),
        _ => {}
    }
    Ok(cutter.objects)
}

/// The groups of rows that blank lines or comments set apart. Where every row stands apart, as in a
/// double-spaced file, they are all one group.
pub(crate) fn paragraphs(rows: &[Line]) -> Vec<&[Line]> {
    let groups: Vec<_> = rows.chunk_by(|row, next| row.number + 1 == next.number).collect();
    if groups.len() == rows.len() { vec![rows] } else { groups }
}

/// Reads rows as one object. If blank lines part them, they may be several: that is so if the user
/// says so, or if they cannot be read as one.
pub(crate) fn one_or_several<T>(
    rows: &[Line],
    several: bool,
    notes: &mut Notes,
    mut read: impl FnMut(&[Line], &mut Notes) -> Result<Vec<T>, ParseError>,
) -> Result<Vec<T>, ParseError> {
    let mut each = |groups: &[&[Line]], notes: &mut Notes| {
        let found: Result<Vec<_>, _> = groups.iter().map(|group| read(group, notes)).collect();
        found.map(|found| found.into_iter().flatten().collect())
    };
    if several && !rows.is_empty() {
        return each(
            &Vec::from_iter(rows.chunk_by(|row, next| row.number + 1 == next.number)),
            notes,
        );
    }
    let (whole, groups) = (each(&[rows], notes), paragraphs(rows));
    // A single row that stands apart is more likely a title, or a stray blank line.
    if groups.len() == 1 || groups.iter().any(|group| group.len() == 1) {
        return whole;
    }
    let mut other = Notes::default();
    let parts = each(&groups, &mut other);
    match (whole, parts) {
        (Ok(whole), Ok(_)) => {
            let count = groups.len();
            notes.warn(format!("blank lines part the rows into {count} groups, which are read as one object: --several reads each by itself"));
            Ok(whole)
        }
        // An edge list with a fault in it may well be sound in each of its parts.
        (Err(_), Ok(parts)) if other.format.contains("matrix") => {
            *notes = other;
            Ok(parts)
        }
        (whole, _) => whole,
    }
}
