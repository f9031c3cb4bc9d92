//! From the generators of a state or a code, however they were written, to its entry.

use super::Entry;
use crate::Error;
use crate::code::stabiliser::StabiliserCode;
use crate::formats::syntax::Notes;
use crate::formats::syntax::matrix::Matrix;
use crate::formats::text::ParseError;
use crate::graph::Graph;
use crate::stabiliser::pauli::{Conflict, GraphState, Pauli, StabiliserGroup};

pub(super) fn check_qubits(n: usize, line: usize) -> Result<(), ParseError> {
    Error::check_size(n, Graph::MAX_VERTICES, "a state")
        .map_err(|error| ParseError::new(line, error))
}

/// The state of `n` qubits that starts on this line, or the code if `codes` are read. Each generator
/// comes with its own line.
pub(super) fn of_generators(
    line: usize,
    n: usize,
    generators: &[(usize, Pauli)],
    codes: bool,
) -> Result<Entry, ParseError> {
    let mut group = StabiliserGroup::default();
    for &(line, generator) in generators {
        group.add(generator).map_err(|conflict| {
            let cause = match conflict {
                Conflict::Anticommutes(index) => format!(
                    "a generator here anticommutes with one on line {}",
                    generators[index].0
                ),
                Conflict::MinusIdentity => {
                    "the generators multiply to minus the identity, so they define no state".into()
                }
            };
            ParseError::new(line, cause)
        })?;
    }
    let code = Some(StabiliserCode(group.code(n)));
    match group.graph_state(n) {
        Some(GraphState { graph, gates, needs_phase_gates }) => Ok(Entry {
            needed_phase_gates: needs_phase_gates,
            gates: Some(gates),
            code,
            ..Entry::new(line, graph)
        }),
        None if codes => Ok(Entry { code, ..Entry::new(line, Graph::from_rows(vec![0; n])) }),
        None => {
            let (found, k) = (group.rank(), n - group.rank());
            Err(ParseError::new(
                line,
                format!(
                    "{found} independent generators on {n} qubits do not define a single state: {n} are needed. `stabiliser info` reads them as a [[{n},{k}]] code"
                ),
            ))
        }
    }
}

/// Reads rows of n bits for X, n for Z, and perhaps one for the sign. A Clifford tableau has 2n rows,
/// of which the first n are destabilisers.
pub(super) fn of_matrix(
    matrix: &Matrix,
    codes: bool,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "a matrix [X|Z]";
    let (n, line) = (matrix.width() / 2, matrix.lines[0]);
    check_qubits(n, line)?;
    let set = |bits: &[bool]| bits.iter().rfold(0, |set, &bit| set << 1 | u64::from(bit));
    let pauli = |row: &Vec<bool>| {
        Pauli::new(set(&row[..n]), set(&row[n..2 * n]), row.get(2 * n) == Some(&true))
    };
    let rows: Vec<(usize, Pauli)> =
        matrix.lines.iter().copied().zip(matrix.rows.iter().map(pauli)).collect();
    let is_tableau = rows.len() == 2 * n
        && (0..2 * n).all(|i| (0..i).all(|j| rows[i].1.anticommutes(rows[j].1) == (i == j + n)));
    of_generators(line, n, &rows[if is_tableau { n } else { 0 }..], codes)
}
