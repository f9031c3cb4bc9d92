//! Rows of cells, from CSV, from plain lines or from a list, and the names that head them.

use super::calls::is_scalar;
use super::claims::Claims;
use super::headings::{is_words, read_title};
use super::literal::{self, Gap, Node, Value, is_name};
use crate::formats::text::{Line, ParseError, quoted};
use std::collections::HashSet;

/// Names of the columns that hold an edge's two ends.
const ENDS: [[&str; 2]; 16] = [
    ["source", "target"],
    ["src", "dst"],
    ["src", "dest"],
    ["source", "destination"],
    ["from", "to"],
    ["start", "end"],
    ["tail", "head"],
    ["u", "v"],
    ["i", "j"],
    ["node1", "node2"],
    ["node_1", "node_2"],
    ["vertex1", "vertex2"],
    ["qubit1", "qubit2"],
    ["control", "target"],
    ["endnodes_1", "endnodes_2"],
    ["fromnodeid", "tonodeid"],
];

/// Names of a first column that only numbers the rows.
const INDEXES: [&str; 8] = ["row", "index", "id", "name", "node", "vertex", "label", "unnamed: 0"];

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<Node>,
}

impl Row {
    pub fn of(cells: &[Node]) -> Self {
        Self { line: cells.first().map_or(1, |cell| cell.line), cells: cells.into() }
    }

    pub fn error(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.line, cause)
    }

    fn texts(&self) -> Vec<String> {
        self.cells.iter().map(Node::text).collect()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    /// The line on which it starts.
    pub line: usize,
    pub rows: Vec<Row>,
    /// The names of the columns.
    pub header: Option<Row>,
    /// The names of the rows.
    pub labels: Option<Vec<Node>>,
    /// Whether each row had brackets of its own, inside a list.
    pub is_nested: bool,
}

impl Table {
    /// The rows of a list: its inner lists, or else the runs that semicolons and line ends leave.
    pub fn of_list(line: usize, items: &[Node]) -> Self {
        let is_nested = !items.is_empty() && items.iter().all(|item| item.items().is_some());
        let rows = if is_nested {
            items
                .iter()
                .map(|item| Row { line: item.line, cells: item.items().unwrap_or_default().into() })
                .collect()
        } else {
            let same_row =
                |cell: &Node, next: &Node| next.gap != Gap::Semicolon && next.line == cell.line;
            items.chunk_by(same_row).flat_map(groups).collect()
        };
        Self { line, rows, is_nested, ..Self::default() }
    }

    /// Reads plain lines. A title may come first, and then a row of names.
    pub fn of_lines(lines: &[Line], claims: &mut Claims) -> Result<Self, ParseError> {
        let words = lines.iter().take(2).take_while(|line| is_words(&line.text)).count();
        let body = rows(&lines[words..], lines.len() > 1)?;
        let mut table = Self {
            line: lines.first().map_or(1, |line| line.number),
            rows: body,
            ..Self::default()
        };
        let has_names = |row: &Row| {
            row.cells.first().is_some_and(|cell| cell.atom().is_some())
                && row.cells.iter().take(2).all(|cell| cell.atom().is_none_or(is_name))
        };
        // An empty corner shows a header, whatever is below it.
        let has_corner = lines.first().is_some_and(|line| line.text.starts_with([',', ';']));
        let named = !has_corner && table.rows.first().is_none_or(has_names);
        if named && words > 0 {
            // The vertices have names, so only a row of known column names is not an edge.
            table.rows = rows(lines, lines.len() > 1)?;
            let first = table.rows.first().map(Row::texts).unwrap_or_default();
            let names: HashSet<&String> = first.iter().collect();
            let recurs =
                table.rows.iter().skip(1).any(|row| {
                    row.texts().iter().any(|cell| !cell.is_empty() && names.contains(cell))
                });
            table.header = (ends(&first).is_some() && !recurs).then(|| table.rows.remove(0));
        } else if let Some(last) = lines[..words].last() {
            lines[..words].iter().try_for_each(|line| read_title(line, claims))?;
            table.header =
                rows(std::slice::from_ref(last), true).ok().and_then(|mut rows| rows.pop());
        }
        table.take_labels()?;
        match table.rows.iter().find(|row| row.cells.iter().any(is_empty)) {
            Some(row) => Err(row.error("a cell is empty")),
            None => Ok(table),
        }
    }

    /// Which two columns the header names as an edge's ends.
    pub fn ends(&self) -> Option<[usize; 2]> {
        ends(&self.header.as_ref()?.texts())
    }

    /// Takes out empty columns, a header of numbers, and the column that names the rows.
    fn take_labels(&mut self) -> Result<(), ParseError> {
        let starts_empty = |row: &Row| row.cells.first().is_some_and(is_empty);
        while !self.rows.is_empty() && self.rows.iter().all(starts_empty) {
            self.rows
                .iter_mut()
                .chain(&mut self.header)
                .filter(|row| starts_empty(row))
                .for_each(|row| drop(row.cells.remove(0)));
        }
        if self.header.is_none() && self.has_numbered_header() {
            self.header = Some(self.rows.remove(0));
        }
        let Some(width) = self.rows.first().map(|row| row.cells.len()) else { return Ok(()) };
        let labels: Vec<Node> =
            self.rows.iter().filter_map(|row| row.cells.first().cloned()).collect();
        let texts: Vec<String> = labels.iter().map(Node::text).collect();
        let counts = [0, 1].iter().any(|first| {
            (*first..).zip(&labels).all(|(index, label)| label.number() == Some(index))
        });
        let are_names = texts.iter().all(|text| is_name(text))
            && self
                .rows
                .iter()
                .all(|row| row.cells.iter().skip(1).all(|cell| cell.number().is_some()));
        let labelled = match self.header.as_ref().map(Row::texts) {
            Some(names) if names.len() + 1 == width => {
                names.len() > 1 && (counts || are_names || names == texts)
            }
            Some(names)
                if names.len() == width && ends(&names).is_none_or(|[u, v]| u.min(v) > 0) =>
            {
                let is_index = INDEXES.contains(&names[0].to_lowercase().as_str()) && width > 2;
                let corner =
                    names[0].is_empty() || names[1..] == texts || are_names || counts && is_index;
                corner.then(|| self.header.as_mut().map(|header| header.cells.remove(0))).is_some()
            }
            _ => are_names && width > 2,
        };
        if labelled && self.rows.iter().all(|row| row.cells.len() > 1) {
            self.rows.iter_mut().for_each(|row| drop(row.cells.remove(0)));
            self.labels = Some(labels);
        }
        // Words that do not fit the columns are a title.
        let width = self.rows[0].cells.len();
        match self.header.take_if(|header| header.cells.len() != width) {
            Some(header) if header.cells.iter().any(|cell| cell.number().is_some()) => Err(header
                .error(format!(
                    "the rows are ragged: this has {} entries, the next {width}",
                    header.cells.len()
                ))),
            _ => Ok(()),
        }
    }

    /// pandas numbers the columns, and leaves a corner empty if it labels the rows.
    fn has_numbered_header(&self) -> bool {
        let [first, rest @ ..] = &self.rows[..] else { return false };
        let cells = &first.cells[usize::from(first.cells.first().is_some_and(is_empty))..];
        let Some(mut numbers) = cells.iter().map(Node::number).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let are_bits = |cells: &[Node]| {
            cells.len() == numbers.len()
                && cells.iter().all(|cell| cell.number().is_some_and(|bit| bit < 2))
        };
        let labelled = rest
            .iter()
            .all(|row| row.cells.split_first().is_some_and(|(_, cells)| are_bits(cells)));
        // Without labels, `0 1 2` is more likely a row of a ternary matrix.
        let unlabelled = cells.len() > 3
            && cells.len() == first.cells.len()
            && rest.iter().all(|row| are_bits(&row.cells));
        let has_corner = cells.len() < first.cells.len();
        numbers.sort_unstable();
        numbers.dedup();
        !rest.is_empty()
            && numbers.len() == cells.len()
            && (unlabelled || labelled && cells.len() > if has_corner { 1 } else { 2 })
    }

    /// Makes a row of each inner list, as in `(0, 1), (1, 2)`.
    pub fn expand(mut self) -> Self {
        let expanded =
            |row: Row| match row.cells.iter().map(Node::items).collect::<Option<Vec<_>>>() {
                Some(lists) if !lists.is_empty() => lists
                    .into_iter()
                    .map(|cells| Row { line: row.line, cells: cells.into() })
                    .collect(),
                _ => vec![row],
            };
        self.rows = self.rows.into_iter().flat_map(expanded).collect();
        self
    }

    pub fn cells(&self) -> impl Iterator<Item = &Node> {
        self.rows.iter().flat_map(|row| &row.cells)
    }
}

fn is_empty(cell: &Node) -> bool {
    cell.atom() == Some("")
}

fn ends(names: &[String]) -> Option<[usize; 2]> {
    let column = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
    ENDS.iter().find_map(|[u, v]| Some([column(u)?, column(v)?]))
}

/// The rows in a run of cells. `0 1, 1 2` and `0,1 1,2` are two rows each.
fn groups(cells: &[Node]) -> Vec<Row> {
    for within in [Gap::Space, Gap::Comma] {
        let groups: Vec<_> = cells.chunk_by(|_, next| next.gap == within).collect();
        if groups.iter().all(|group| group.len() > 1 && group.len() == groups[0].len()) {
            return groups.into_iter().map(Row::of).collect();
        }
    }
    vec![Row::of(cells)]
}

/// The rows of some lines. `in_file` says that they are not the only line of their file.
fn rows(lines: &[Line], in_file: bool) -> Result<Vec<Row>, ParseError> {
    let delimiter = delimiter(lines)
        .filter(|_| in_file || lines.iter().all(|line| line.text.starts_with([',', ';'])));
    let mut rows = Vec::new();
    for (line, index) in lines.iter().zip(1..) {
        if let Some(delimiter) = delimiter {
            rows.extend(csv_rows(line, delimiter)?);
            continue;
        }
        // R numbers the rows of a matrix that has no names.
        let text = line.text.strip_prefix(&format!("[{index},] ")).unwrap_or(&line.text);
        let items = literal::parse(&[line.with_text(text)])?;
        match &items[..] {
            [Node { value: Value::List(_, cells), .. }] if cells.first().is_some_and(is_scalar) => {
                rows.extend(groups(cells))
            }
            // Semicolons between single cells are those of a spreadsheet.
            [_, rest @ ..] if rest.iter().all(|item| item.gap == Gap::Semicolon) => {
                rows.push(Row::of(&items))
            }
            _ => rows.extend(items.chunk_by(|_, next| next.gap != Gap::Semicolon).flat_map(groups)),
        }
    }
    Ok(rows)
}

/// The delimiter, if the lines are CSV. Outside quotes, CSV has no brackets.
fn delimiter(lines: &[Line]) -> Option<u8> {
    let unquoted =
        || lines.iter().flat_map(|line| line.text.trim_end_matches(';').split('"').step_by(2));
    if unquoted().any(|text| text.contains(['(', '[', '{', '|', '\''])) {
        return None;
    }
    let has = |delimiter: char| unquoted().any(|text| text.contains(delimiter));
    let has_words = || unquoted().any(|text| text.contains(char::is_alphabetic));
    [(b';', has(';')), (b',', has(',')), (b'\t', has('\t') && has_words())]
        .into_iter()
        .find(|(_, found)| *found)
        .map(|(byte, _)| byte)
}

/// The fields of one line of CSV, without the empty ones at its end.
pub(crate) fn csv_fields(line: &Line, delimiter: u8) -> Result<Vec<String>, ParseError> {
    if line.text.matches('"').count() % 2 == 1 {
        return Err(line.error(format!("a quote in {} is not closed", quoted(&line.text))));
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(delimiter).trim(csv::Trim::All).buffer_capacity(256);
    let record = builder.from_reader(line.text.as_bytes()).into_records().next().transpose();
    let record = record.map_err(|error| line.error(error))?.unwrap_or_default();
    let mut fields: Vec<String> = record.iter().map(String::from).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    Ok(fields)
}

fn csv_rows(line: &Line, delimiter: u8) -> Result<Vec<Row>, ParseError> {
    let mut fields = csv_fields(&line.with_text(line.text.trim_end_matches(';')), delimiter)?;
    fields.retain(|field| delimiter != b'\t' || !field.is_empty());
    let items = |field: &String| {
        // Where semicolons part the cells, a comma is the decimal mark.
        let is_decimal = delimiter == b';'
            && field.replacen(',', "", 1).bytes().all(|byte| byte.is_ascii_digit());
        let text = if is_decimal { field.replace(',', ".") } else { field.clone() };
        let is_structured =
            !field.starts_with(char::is_alphabetic) && literal::number(&text).is_none();
        let parsed = is_structured.then(|| literal::parse(&[line.with_text(&text)]).ok()).flatten();
        parsed
            .filter(|items| !items.is_empty())
            .unwrap_or_else(|| vec![Node::new(line.number, Value::Atom(text))])
    };
    let cells: Vec<Vec<Node>> = fields.iter().map(items).collect();
    if cells.iter().all(|items| items.len() > 1) {
        return Ok(cells.iter().map(|items| Row::of(items)).collect());
    }
    Ok(vec![Row::of(&cells.concat())])
}
