//! A table as a matrix over GF(2).

use super::calls::gap_element;
use super::claims::{Claims, check, check_field};
use super::literal::{Gap, Node};
use super::table::{Row, Table};
use crate::formats::text::ParseError;

/// A matrix that is given by its ones may have this many entries.
const MAX_SPARSE_ENTRIES: usize = 1 << 22;

/// There is at least one row, and all have one length.
pub(crate) struct Matrix {
    pub rows: Vec<Vec<bool>>,
    /// The line of each row.
    pub lines: Vec<usize>,
}

/// What the words in a row, such as `1100 0011`, are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Words {
    /// Rows if they are all there is, or if commas part them. Otherwise parts of one row.
    Detect,
    PartsOfRow,
    Rows,
}

/// The entries that a cell stands for. A run of digits is one entry for each.
pub(crate) fn bits(cell: &Node) -> Result<Vec<bool>, ParseError> {
    if let Some((order, value)) = gap_element(cell) {
        return check_field(&order, cell.line).map(|()| vec![value]);
    }
    match (cell.atom(), cell.number()) {
        (Some("." | "⋅" | "·"), _) => Ok(vec![false]),
        (Some(run), _)
            if !run.is_empty() && run.bytes().all(|digit| matches!(digit, b'0' | b'1')) =>
        {
            Ok(run.bytes().map(|digit| digit == b'1').collect())
        }
        (_, Some(bit @ 0..=1)) => Ok(vec![bit == 1]),
        _ => Err(cell.error(format!("the entry {} is neither 0 nor 1", cell.quoted()))),
    }
}

/// Whether every cell is a run of two or more digits, all of one length, and a row has several.
pub(crate) fn has_words(table: &Table) -> bool {
    let length = |cell: &Node| bits(cell).map_or(0, |bits| bits.len());
    let first = table.cells().next().map_or(0, length);
    first > 1
        && table.rows.iter().any(|row| row.cells.len() > 1)
        && table.cells().all(|cell| length(cell) == first)
}

impl Matrix {
    pub fn of(table: &Table, claims: &Claims, words: Words) -> Result<Self, ParseError> {
        if claims.is_sparse {
            return Self::of_positions(table, claims);
        }
        let commas = || {
            table.rows.iter().all(|row| row.cells.iter().skip(1).all(|cell| cell.gap != Gap::Space))
        };
        let split = match words {
            Words::Detect => {
                has_words(table)
                    && !table.is_nested
                    && claims.rows != Some(table.rows.len())
                    && (table.rows.len() == 1 || commas())
            }
            _ => words == Words::Rows,
        };
        let rows: Vec<Row> = if split {
            table.cells().map(|cell| Row::of(std::slice::from_ref(cell))).collect()
        } else {
            table.rows.clone()
        };
        let entries =
            |row: &Row| Ok(row.cells.iter().map(bits).collect::<Result<Vec<_>, _>>()?.concat());
        let mut matrix = Self {
            rows: rows.iter().map(entries).collect::<Result<_, ParseError>>()?,
            lines: rows.iter().map(|row| row.line).collect(),
        };
        if matrix.rows.is_empty() {
            return Err(ParseError::new(table.line, "there is no matrix"));
        }
        if !table.is_nested {
            matrix.reshape(claims)?;
        }
        let width = matrix.rows[0].len();
        if let Some(index) = matrix.rows.iter().position(|row| row.len() != width) {
            let found = matrix.rows[index].len();
            return Err(matrix.error(
                index,
                format!("the rows are ragged: this has {found} entries, the first {width}"),
            ));
        }
        check(claims.rows, matrix.rows.len(), "rows", table.line)?;
        check(claims.columns, width, "columns", table.line)?;
        let either = claims.rows_or_columns.filter(|&size| size != width);
        check(either, matrix.rows.len(), "rows or columns", table.line).map(|()| matrix)
    }

    pub fn width(&self) -> usize {
        self.rows[0].len()
    }

    pub fn error(&self, row: usize, cause: impl ToString) -> ParseError {
        ParseError::new(self.lines[row.min(self.lines.len() - 1)], cause)
    }

    /// Cuts a flat list into rows of the stated size, unless it is laid out so already.
    fn reshape(&mut self, claims: &Claims) -> Result<(), ParseError> {
        let entries: Vec<(bool, usize)> = self
            .rows
            .iter()
            .zip(&self.lines)
            .flat_map(|(row, &line)| row.iter().map(move |&bit| (bit, line)))
            .collect();
        let count = entries.len();
        let width = match (claims.rows, claims.columns, claims.rows_or_columns) {
            (_, Some(columns), _) => columns,
            (Some(rows), ..) => count.checked_div(rows).unwrap_or(0),
            (.., Some(size)) if size.checked_mul(size) == Some(count) => size,
            (.., Some(size)) if self.rows.len() == 1 && size != count && size != 1 => {
                return Err(self.error(0, format!("{size} is the number of rows in Sage, but of columns in Magma: state both sizes")));
            }
            _ => return Ok(()),
        };
        let height = count.checked_div(width).unwrap_or(0);
        if height == 0 || height * width != count || claims.rows.is_some_and(|rows| rows != height)
        {
            let size = |size: Option<usize>| size.map_or("?".into(), |size| size.to_string());
            return Err(self.error(
                0,
                format!(
                    "{count} entries do not fill a {}×{} matrix",
                    size(claims.rows),
                    size(claims.columns)
                ),
            ));
        }
        let at = |row: usize, column: usize| {
            entries[if claims.by_column { column * height + row } else { row * width + column }]
        };
        self.rows =
            (0..height).map(|row| (0..width).map(|column| at(row, column).0).collect()).collect();
        self.lines = (0..height).map(|row| at(row, 0).1).collect();
        Ok(())
    }

    /// The matrix of zeros, refused if it is too large.
    pub fn zeros(rows: usize, columns: usize, line: usize) -> Result<Self, ParseError> {
        if rows == 0 || rows.saturating_mul(columns.max(32)) > MAX_SPARSE_ENTRIES {
            return Err(ParseError::new(
                line,
                format!("a matrix of {rows} rows and {columns} columns is empty or too large"),
            ));
        }
        Ok(Self { rows: vec![vec![false; columns]; rows], lines: vec![line; rows] })
    }

    /// Sets an entry that is not set yet. The position counts from `first`.
    pub fn set(
        &mut self,
        [row, column]: [usize; 2],
        first: usize,
        value: &Node,
    ) -> Result<(), ParseError> {
        let entry = self
            .rows
            .get_mut(row.wrapping_sub(first))
            .and_then(|entries| entries.get_mut(column.wrapping_sub(first)));
        match (entry, value.number()) {
            (None, _) => {
                Err(value.error(format!("the position {row},{column} is outside the matrix")))
            }
            (Some(true), _) => Err(value.error(format!("the position {row},{column} is repeated"))),
            (Some(entry), Some(bit @ 0..=1)) => {
                *entry = bit == 1;
                Ok(())
            }
            _ => Err(value.error(format!("the entry {} is neither 0 nor 1", value.quoted()))),
        }
    }

    /// Reads rows such as `(0, 1)  1`, as scipy prints them.
    fn of_positions(table: &Table, claims: &Claims) -> Result<Self, ParseError> {
        let mut matrix =
            Self::zeros(claims.rows.unwrap_or(0), claims.columns.unwrap_or(0), table.line)?;
        check(claims.edges, table.rows.len(), "stored elements", table.line)?;
        for row in &table.rows {
            let position = |cell: &Node| {
                cell.items()?.iter().map(Node::number).collect::<Option<Vec<_>>>()?.try_into().ok()
            };
            let entry = if let [cell, value] = &row.cells[..] {
                position(cell).zip(Some(value))
            } else {
                None
            };
            let (position, value) = entry
                .ok_or_else(|| row.error("a row of a sparse matrix is a position and its entry"))?;
            matrix.set(position, 0, value)?;
        }
        Ok(matrix)
    }
}
