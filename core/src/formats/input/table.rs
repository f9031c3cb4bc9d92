//! Rows of cells, as spreadsheets, numpy, networkx, MATLAB, Sage, GAP and Magma write them.

use crate::formats::text::{Line, ParseError, quoted};

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn error(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.line, cause)
    }

    /// The cells as 0s and 1s. A run of digits is one entry each.
    pub fn bits(&self) -> Result<Vec<bool>, ParseError> {
        let mut bits = Vec::new();
        for cell in &self.cells {
            match number(cell) {
                _ if cell.bytes().all(|digit| b"01.".contains(&digit)) && !is_decimal(cell) => {
                    bits.extend(cell.bytes().map(|digit| digit == b'1'))
                }
                Some(bit @ 0..=1) => bits.push(bit == 1),
                _ => {
                    return Err(
                        self.error(format!("the entry {} is neither 0 nor 1", quoted(cell)))
                    );
                }
            }
        }
        Ok(bits)
    }
}

/// GAP prints zeros as dots, but `1.` and `1.0` are numpy's.
fn is_decimal(cell: &str) -> bool {
    cell.contains('.') && cell != "."
}

/// A whole number, perhaps written as a float or a truth value.
pub(crate) fn number(cell: &str) -> Option<usize> {
    let truth = ["false", "true"].iter().position(|word| word.eq_ignore_ascii_case(cell));
    let value =
        cell.parse::<f64>().ok().filter(|value| (0.0..1e9).contains(value) && value.fract() == 0.0);
    truth.or(value.map(|value| value as usize))
}

/// The rows of bits of a matrix, which must be of one length.
pub(crate) fn bit_rows(rows: &[Row]) -> Result<Vec<Vec<bool>>, ParseError> {
    let bits: Vec<Vec<bool>> = rows.iter().map(Row::bits).collect::<Result<_, _>>()?;
    match rows.iter().zip(&bits).find(|(_, row)| row.len() != bits[0].len()) {
        Some((row, ragged)) => Err(row.error(format!(
            "the rows are ragged: this has {} entries, the first {}",
            ragged.len(),
            bits[0].len()
        ))),
        None => Ok(bits),
    }
}

/// The rows, without headings, row labels or the call around them. There is at least one.
pub(crate) fn rows(lines: &[Line]) -> Result<Vec<Row>, ParseError> {
    let mut splitter = Splitter { one_line: lines.len() == 1, ..Splitter::default() };
    lines.iter().for_each(|line| splitter.read(line));
    if let (Some(last), false) = (lines.last(), splitter.cells.is_empty()) {
        return Err(last.error("a bracket is still open at the end"));
    }
    let Splitter { mut rows, shape, .. } = splitter;
    let cells =
        || rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell.clone())));
    if let [height, width] = shape[..]
        && height.checked_mul(width) == Some(cells().count().max(1))
    {
        let row = |cells: &[(usize, String)]| Row {
            line: cells[0].0,
            cells: cells.iter().map(|(_, cell)| cell.clone()).collect(),
        };
        rows = cells().collect::<Vec<_>>().chunks(width).map(row).collect();
    }

    // A table may stand to the right of empty columns, and its header after an empty corner.
    while !rows.is_empty() && rows.iter().all(|row| row.cells[0].is_empty()) {
        rows.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
    let corner = rows
        .first_mut()
        .filter(|row| row.cells[0].is_empty())
        .map(|row| (row.line, row.cells.remove(0)));

    // A title and a header. A row with any number in it is data, lest a typo drop it.
    let is_words = |row: &Row| {
        row.cells.iter().filter(|cell| !cell.is_empty()).all(|cell| {
            cell.contains(char::is_alphabetic)
                && number(cell).is_none()
                && !cell.starts_with(|c: char| c.is_ascii_digit())
        })
    };
    let headings = rows.iter().take(2).take_while(|row| is_words(row)).count();
    let header = rows.drain(..headings).next_back();
    let header =
        header.or_else(|| is_numbered_header(&rows, corner.is_some()).then(|| rows.remove(0)));
    if let Some(header) = &header {
        drop_row_labels(header, &mut rows);
    }
    let gap = rows.iter().find(|row| row.cells.contains(&String::new())).map(|row| row.line);
    if let Some(line) = corner.filter(|_| header.is_none()).map(|(line, _)| line).or(gap) {
        return Err(ParseError::new(line, "a cell is empty"));
    }
    if rows.is_empty() {
        let (line, text) = lines.first().map_or((1, ""), |line| (line.number, &line.text));
        return Err(ParseError::new(
            line,
            format!("{} is in no known format: no rows of numbers were found", quoted(text)),
        ));
    }
    Ok(rows)
}

/// pandas numbers its columns 0, 1, 2, …, and leaves a corner empty if it labels the rows. Without
/// that, `0 1 2` is more likely a row of a ternary matrix.
fn is_numbered_header(rows: &[Row], after_corner: bool) -> bool {
    let [header, next, ..] = rows else { return false };
    let counts = header.cells.iter().enumerate().all(|(index, cell)| number(cell) == Some(index));
    counts
        && header.cells.len() > if after_corner { 1 } else { 3 }
        && next.cells.len() >= header.cells.len()
}

fn drop_row_labels(header: &Row, rows: &mut [Row]) {
    let labelled = |(index, row): (usize, &Row)| {
        let label = &row.cells[0];
        row.cells.len() == header.cells.len() + 1
            && (number(label) == Some(index) || header.cells.get(index) == Some(label))
    };
    if header.cells.len() > 1 && rows.iter().enumerate().all(labelled) {
        rows.iter_mut().for_each(|row| drop(row.cells.remove(0)));
    }
}

#[derive(Default)]
struct Splitter {
    one_line: bool,
    rows: Vec<Row>,
    cells: Vec<String>,
    depth: usize,
    /// The numbers in a call before its first bracket, as in Magma's `Matrix(GF(2), 2, 4, [...])`.
    shape: Vec<usize>,
}

impl Splitter {
    fn read(&mut self, line: &Line) {
        let mut text = without_notation(&line.text);
        // Magma heads its output with "[7, 4, 3] Linear Code over GF(2)".
        if self.rows.is_empty() && text.contains("Code over") {
            return;
        }
        if self.rows.is_empty() && self.depth == 0 {
            let call = text.find('[').unwrap_or(text.len());
            let named =
                text.starts_with(char::is_alphabetic) && text[..call].contains(['(', '<', '=']);
            if named && (call < text.len() || text.ends_with(['(', ',', '=', '|'])) {
                self.shape = text[..call]
                    .split([',', '(', '|'])
                    .filter_map(|cell| number(cell.trim()))
                    .collect();
                text.drain(..call);
            }
        }
        // A semicolon ends a row in MATLAB, but a cell where the comma is the decimal mark.
        let bracketed = self.depth > 0 || text.contains(['[', '(']);
        let ends_rows = bracketed
            || self.one_line
                && text.split(';').next().is_some_and(|row| row.trim().contains([' ', ',']));
        if !ends_rows && text.trim_end_matches(';').contains(';') {
            text = text.replace(',', ".");
        }
        let (mut cell, mut filled) = (String::new(), false);
        let mut characters = text.chars().chain([' ']).peekable();
        while let Some(character) = characters.next() {
            let joins = character == '-'
                && !cell.is_empty()
                && cell.bytes().all(|digit| digit.is_ascii_digit());
            if !(joins || character.is_whitespace() || ",;|\"'[](){}>".contains(character)) {
                cell.push(character);
                filled = true;
                continue;
            }
            self.cells.extend(
                Some(std::mem::take(&mut cell)).filter(|cell| !cell.is_empty() && cell != "--"),
            );
            match character {
                '[' | '(' | '{' => self.depth += 1,
                ']' | ')' | '}' => {
                    self.depth = self.depth.saturating_sub(1);
                    self.end_row(line);
                }
                ';' if ends_rows => self.end_row(line),
                ',' | ';' if !bracketed && !std::mem::take(&mut filled) => {
                    self.cells.push(String::new())
                }
                '-' => drop(characters.next_if_eq(&'-')),
                _ => {}
            }
        }
        // numpy and GAP wrap long rows inside their brackets.
        if self.depth < 2 {
            self.end_row(line);
        }
    }

    fn end_row(&mut self, line: &Line) {
        while self.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if !self.cells.is_empty() {
            self.rows.push(Row { line: line.number, cells: std::mem::take(&mut self.cells) });
        }
    }
}

/// Drops what says only that entries are in GF(2), and networkx's attributes.
fn without_notation(text: &str) -> String {
    let attributes = text.find("{'").or_else(|| text.find("dtype=")).unwrap_or(text.len());
    let mut text = text[..attributes].to_owned();
    if text.contains("(2)") {
        let spellings = [
            (" *", "*"),
            ("* ", "*"),
            ("]*Z(2)^0", "]"),
            ("]*Z(2)", "]"),
            ("*One(GF(2))", ""),
            ("0*Z(2)", "0"),
            ("Z(2)^0", "1"),
            ("GF(2)", ""),
        ];
        text = spellings.iter().fold(text, |text, (from, to)| text.replace(from, to));
    }
    text.trim().to_owned()
}
