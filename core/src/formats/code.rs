//! Reads binary codes.

use super::syntax::calls::{is_scalar, unwrap};
use super::syntax::claims::{Claims, check, check_field, state};
use super::syntax::document::{self, Body, Object};
use super::syntax::literal::{Gap, Node};
use super::syntax::matrix::{Matrix, Words, has_words};
use super::syntax::table::Table;
use super::syntax::{Notes, matrix_files};
use crate::code::Code;
use crate::formats::text::{Line, Lines, ParseError};
use std::io::Read;

/// A way of writing a matrix that nothing in the text marks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CodeFormat {
    /// Each line is a row, whatever spaces are in it.
    Rows,
    /// Each run of digits is a row.
    Words,
    /// MacKay's alist.
    Alist,
}

/// What a file of codes cannot always tell.
#[derive(Debug, Clone, Copy, Default)]
pub struct CodeOptions {
    /// The format, instead of detecting it.
    pub format: Option<CodeFormat>,
    /// Whether the matrices are parity-check matrices.
    pub parity_check: bool,
    /// Whether a blank line ends a matrix.
    pub several: bool,
}

/// A code that was read.
#[derive(Debug, Clone)]
pub struct CodeEntry {
    /// The line on which it starts.
    pub line: usize,
    /// The code.
    pub code: Code,
    /// The format, in words for people.
    pub format: &'static str,
    /// The other ways in which the text could have been meant, each with the option that picks it.
    pub warnings: Vec<String>,
}

type Entries = Result<Vec<CodeEntry>, ParseError>;

impl Code {
    /// Reads one generator matrix: rows of digits, perhaps with separators, in a computer algebra
    /// system's notation, or in LaTeX, MatrixMarket or alist. For a parity-check matrix, take the
    /// [`dual`](Self::dual) of the result.
    pub fn read(reader: impl Read) -> Result<Self, ParseError> {
        read_one_code(reader, CodeOptions::default()).map(|entry| entry.code)
    }
}

/// The code in a file that must hold exactly one.
pub fn read_one_code(reader: impl Read, options: CodeOptions) -> Result<CodeEntry, ParseError> {
    let mut codes = read_codes(reader, options);
    let first = codes.next().unwrap_or_else(|| Err(no_matrix()))?;
    match codes.next().transpose()? {
        Some(second) => {
            Err(ParseError::new(second.line, "a second code starts here, and only one is wanted"))
        }
        None => Ok(first),
    }
}

fn no_matrix() -> ParseError {
    ParseError::new(1, "there is no matrix; write the zero code as a row of zeros")
}

/// The codes in a file: at least one, or an error. Nothing follows an error.
pub fn read_codes<'a>(
    reader: impl Read + 'a,
    options: CodeOptions,
) -> impl Iterator<Item = Result<CodeEntry, ParseError>> + 'a {
    let mut state = Some(Lines::new(reader).map(|lines| (lines, true)));
    let pieces = std::iter::from_fn(move || {
        let piece = state.take()?.and_then(|(mut lines, at_start)| {
            let piece = match at_start
                .then(|| lines.next().unwrap_or_else(|| Err(no_matrix())))
                .transpose()?
            {
                Some(first) if document::starts_a_stream(&first) => vec![first],
                Some(first) => lines.gather([first])?,
                None => document::next_statement(&mut lines)?,
            };
            let entries = (!piece.is_empty()).then(|| read_whole(&piece, options)).transpose()?;
            state = entries.is_some().then_some(Ok((lines, false)));
            Ok(entries)
        });
        piece.transpose()
    });
    pieces.flat_map(|piece| {
        piece.map_or_else(|error| vec![Err(error)], |entries| entries.into_iter().map(Ok).collect())
    })
}

fn read_whole(lines: &[Line], options: CodeOptions) -> Entries {
    let mut reader = Reader { options, notes: Notes { format: "a matrix", ..Notes::default() } };
    let mut entries = reader.text(lines).map_err(|error| reader.notes.explain(error, "--from"))?;
    if let Some(first) = entries.first_mut() {
        first.warnings = reader.notes.warnings;
    }
    Ok(entries)
}

struct Reader {
    options: CodeOptions,
    notes: Notes,
}

impl Reader {
    fn text(&mut self, lines: &[Line]) -> Entries {
        let format = self.options.format;
        if matrix_files::is_matrix_market(&lines[0]) {
            self.notes.format = "MatrixMarket";
            return self.code(&matrix_files::matrix_market(lines)?, &Claims::default());
        }
        let has_counts = || lines[0].text.split_whitespace().any(|size| !matches!(size, "0" | "1"));
        if format == Some(CodeFormat::Alist)
            || format.is_none() && matrix_files::is_alist(lines) && has_counts()
        {
            self.notes.format = "an alist";
            return self.code(
                &matrix_files::alist(lines)?,
                &Claims { hints_parity_check: true, ..Claims::default() },
            );
        }
        if let [n, k, ..] = lines
            && n.text.starts_with("n  ")
            && k.text.starts_with("k  ")
        {
            return self.report(lines);
        }
        let read = |Object { line, claims, body }| match body {
            Body::Literal(node) => self.literal(&node, claims),
            Body::Table(table) => self.table(table, &claims),
            Body::Rows(rows) if rows.is_empty() => {
                Err(ParseError::new(line, "no matrix follows this heading"))
            }
            Body::Rows(rows) => document::one_or_several(
                &rows,
                self.options.several,
                &mut self.notes,
                |rows, notes| {
                    let mut reader = Self { options: self.options, notes: std::mem::take(notes) };
                    reader.notes.format = "a matrix";
                    let entries = reader.rows(rows, claims.clone());
                    *notes = reader.notes;
                    entries
                },
            ),
        };
        let entries = document::objects(lines)?
            .into_iter()
            .map(read)
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        if entries.is_empty() { Err(no_matrix()) } else { Ok(entries) }
    }

    /// Reads the representatives in what `code info` prints.
    fn report(&mut self, lines: &[Line]) -> Entries {
        self.notes.format = "the report of `code info`";
        let mut entries = Vec::new();
        for record in lines.chunk_by(|_, next| !next.text.starts_with("n  ")) {
            let rows = record
                .iter()
                .find_map(|line| Some(line.with_text(line.text.strip_prefix("representative ")?)));
            let table = Table::of_lines(
                &[rows.ok_or_else(|| record[0].error("this report has no representative"))?],
                &mut Claims::default(),
            )?;
            entries.extend(
                self.code(
                    &Matrix::of(&table, &Claims::default(), Words::Rows)?,
                    &Claims::default(),
                )?,
            );
        }
        Ok(entries)
    }

    fn rows(&mut self, mut rows: &[Line], mut claims: Claims) -> Entries {
        // A first line of two numbers that are not bits gives the matrix's sizes, in either order.
        if let [first, rest @ ..] = rows
            && let Ok([one, other]) = matrix_files::numbers(first).as_deref()
            && let Some(second) = rest.first()
            && [*one, *other].contains(&rest.len())
            && (first.text.contains(|c| matches!(c, '2'..='9'))
                || first.text.replace(' ', "").len() != second.text.replace([' ', ','], "").len())
        {
            state(&mut claims.rows, rest.len(), first.number)?;
            state(&mut claims.columns, one + other - rest.len(), first.number)?;
            rows = rest;
        }
        let table = Table::of_lines(rows, &mut claims)?.expand();
        if rows.len() > 1
            && self.options.format.is_none()
            && rows.iter().all(|row| {
                row.text.starts_with('[')
                    && row.text[1..]
                        .trim_end_matches(']')
                        .bytes()
                        .all(|digit| digit.is_ascii_digit())
            })
        {
            self.notes.warn("these lines are read as the rows of one matrix: if each is a code, write it as [1100;], and if not, --from rows says so");
        }
        self.table(table, &claims)
    }

    fn literal(&mut self, node: &Node, mut claims: Claims) -> Entries {
        let data = unwrap(node, &mut claims)?.data;
        if let Some(entries) = data.entries().filter(|entries| !entries.is_empty()) {
            return self.record(data.line, &entries, claims);
        }
        let items =
            data.items().ok_or_else(|| data.error(format!("{} is not a matrix", data.quoted())))?;
        // The rows may each be a call, such as `vector([1, 0])`.
        let row = |item: &Node| {
            if is_scalar(item) {
                Ok(item.clone())
            } else {
                Ok(Node { gap: item.gap, ..unwrap(item, &mut Claims::default())?.data })
            }
        };
        let rows: Vec<Node> = items.iter().map(row).collect::<Result<_, ParseError>>()?;
        let is_matrix = |item: &Node| {
            item.items().is_some_and(|cells| {
                cells.iter().any(|cell| !is_scalar(cell) || cell.gap == Gap::Semicolon)
            })
        };
        if !rows.is_empty() && rows.iter().all(is_matrix) {
            return Ok(items
                .iter()
                .map(|item| self.literal(item, claims.clone()))
                .collect::<Result<Vec<_>, _>>()?
                .concat());
        }
        self.table(Table::of_list(data.line, &rows), &claims)
    }

    /// Reads a record such as our own JSON. Fields that are not known are facts about the code.
    fn record(&mut self, line: usize, entries: &[(&Node, &Node)], mut claims: Claims) -> Entries {
        let mut matrices = Vec::new();
        for &(key, value) in entries {
            match (key.text().as_str(), value.number()) {
                ("n", Some(n)) => state(&mut claims.n, n, line)?,
                ("k", Some(k)) => state(&mut claims.dimension, k, line)?,
                ("q" | "order", Some(_)) => check_field(&value.text(), line)?,
                (
                    "rows" | "representative" | "generator_matrix" | "generator" | "G" | "matrix",
                    None,
                ) => matrices.push((value, false)),
                ("parity_check_matrix" | "parity_check" | "H", None) => {
                    matrices.push((value, true))
                }
                _ => {}
            }
        }
        let mut codes = Vec::new();
        for (matrix, is_parity_check) in matrices {
            codes.extend(self.literal(matrix, Claims { is_parity_check, ..claims.clone() })?);
        }
        codes.dedup_by(|one, other| one.code == other.code);
        if codes.len() == 1 {
            Ok(codes)
        } else {
            Err(ParseError::new(line, "the fields of this record must give exactly one code"))
        }
    }

    fn table(&mut self, table: Table, claims: &Claims) -> Entries {
        let words = match self.options.format {
            Some(CodeFormat::Rows) => Words::PartsOfRow,
            Some(CodeFormat::Words) => Words::Rows,
            _ => Words::Detect,
        };
        let matrix = Matrix::of(&table, claims, words)?;
        if words == Words::Detect
            && has_words(&table)
            && matrix.rows.len() == table.rows.len()
            && !table.is_nested
        {
            self.notes.warn("the words on each line are read as parts of one row: --from words reads each as a row, and --from rows confirms this reading");
        }
        self.code(&matrix, claims)
    }

    fn code(&mut self, matrix: &Matrix, claims: &Claims) -> Entries {
        let line = matrix.lines[0];
        let packed = matrix
            .rows
            .iter()
            .map(|row| row.iter().rfold(0, |packed, &bit| packed << 1 | u64::from(bit)));
        let spanned = Code::new(matrix.width(), packed).map_err(|error| matrix.error(0, error))?;
        let is_dual = claims.is_parity_check || self.options.parity_check;
        let code = if is_dual { spanned.dual() } else { spanned };
        check(claims.n, code.n(), "columns", line)?;
        if let Some(k) = claims.dimension.filter(|&k| k != code.k()) {
            let hint = if k + code.k() == code.n() { ": see --parity-check" } else { "" };
            return Err(ParseError::new(
                line,
                format!("the dimension {k} is stated, but the matrix gives {}{hint}", code.k()),
            ));
        }
        if let (Some(stated), Ok(Some(found))) =
            (claims.distance, claims.distance.map_or(Ok(None), |_| code.distance()))
            && stated != found
        {
            return Err(ParseError::new(
                line,
                format!("the distance {stated} is stated, but the matrix gives {found}"),
            ));
        }
        if claims.hints_parity_check && !is_dual {
            self.notes.warn("this is read as a generator matrix: if it is a parity-check matrix, give --parity-check");
        }
        Ok(vec![CodeEntry { line, code, format: self.notes.format, warnings: Vec::new() }])
    }
}
