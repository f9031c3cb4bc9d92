//! What a heading or a call states about the data that it comes with.

use crate::formats::text::ParseError;

/// Each size that is stated is checked against the data.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Claims {
    pub rows: Option<usize>,
    pub columns: Option<usize>,
    /// A size that is the number of rows in Sage, but of columns in Magma.
    pub rows_or_columns: Option<usize>,
    /// The number of vertices, or a code's length.
    pub n: Option<usize>,
    pub edges: Option<usize>,
    pub dimension: Option<usize>,
    pub distance: Option<usize>,
    /// The first vertex, where the tool that wrote the text fixes it.
    pub first_vertex: Option<usize>,
    /// The text is Magma's or GAP's.
    pub is_magma: bool,
    /// The entries are listed column by column, as R does.
    pub by_column: bool,
    /// The rows are positions and their entries.
    pub is_sparse: bool,
    /// Each edge has a direction, so both must be listed.
    pub is_directed: bool,
    /// The object is the list of edges, even if it would also do as a matrix.
    pub is_edges: bool,
    /// The matrix is the rows of a state, in the form \[X|Z\].
    pub is_state: bool,
    /// The call makes the code that has this parity-check matrix.
    pub is_parity_check: bool,
    /// Only its name suggests that.
    pub hints_parity_check: bool,
}

/// Records a size, which must agree with any that was stated before.
pub(crate) fn state(claim: &mut Option<usize>, size: usize, line: usize) -> Result<(), ParseError> {
    match claim.replace(size) {
        Some(other) if other != size => {
            Err(ParseError::new(line, format!("one size is stated both as {other} and as {size}")))
        }
        _ => Ok(()),
    }
}

/// Checks a stated size against the data. `unit` is what is counted, in the plural.
pub(crate) fn check(
    claim: Option<usize>,
    found: usize,
    unit: &str,
    line: usize,
) -> Result<(), ParseError> {
    match claim {
        Some(stated) if stated != found => {
            Err(ParseError::new(line, format!("{stated} {unit} are stated, but there are {found}")))
        }
        _ => Ok(()),
    }
}

/// Refuses any field but GF(2).
pub(crate) fn check_field(order: &str, line: usize) -> Result<(), ParseError> {
    if matches!(order, "2" | "2^1") {
        return Ok(());
    }
    Err(ParseError::new(
        line,
        format!("this is over a field or ring of order {order}, and only GF(2) is read"),
    ))
}
