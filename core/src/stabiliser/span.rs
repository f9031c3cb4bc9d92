//! The words that some Pauli strings generate: a state, a stabiliser code or a binary code.

use super::pauli::{COLUMNS, Pauli};
use crate::gf2::bits::{first, ones};
use crate::gf2::{Echelon, Row};
use crate::graph::Graph;

/// All products of some Pauli strings. Signs mean something only if the strings commute.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    /// The qubits. A part of a code keeps the numbers that they have in the whole.
    pub qubits: u64,
    /// In reduced echelon form, so that equal spans have equal rows.
    rows: Vec<Pauli>,
}

impl Span {
    pub fn new(qubits: u64, generators: impl IntoIterator<Item = Pauli>) -> Self {
        Self { qubits, rows: Echelon::<_, COLUMNS>::from_iter(generators).into_reduced() }
    }

    /// The stabilisers of a graph state.
    pub fn of_graph(graph: &Graph) -> Self {
        let rows = graph.rows().iter().enumerate().map(|(v, &row)| Pauli::new(1 << v, row, false));
        Self { qubits: first(graph.n()), rows: rows.collect() }
    }

    pub fn n(&self) -> usize {
        self.qubits.count_ones() as usize
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    pub fn rows(&self) -> &[Pauli] {
        &self.rows
    }

    /// What is left of a string when rows are taken out of it. Two strings leave the same letters
    /// just when they differ by a word. A word leaves none, and the sign that it differs by.
    pub fn residue(&self, string: Pauli) -> Pauli {
        let clear = |rest: Pauli, &row: &Pauli| {
            if row.lead().is_some_and(|lead| rest.has(lead)) { rest.plus(row) } else { rest }
        };
        self.rows.iter().fold(string, clear)
    }

    /// A basis of the strings that commute with every word.
    pub fn normaliser(&self) -> Vec<Pauli> {
        let leads = self.rows.iter().flat_map(|row| row.lead());
        let bound = leads.fold(0u128, |set, lead| set | 1 << lead);
        let columns = ones(self.qubits).flat_map(|qubit| [qubit, 64 + qubit]);
        let solution = |free: usize| {
            let forced = self.rows.iter().filter(|row| row.has(free)).flat_map(|row| row.lead());
            forced.fold(Pauli::detecting(free), |sum, lead| sum.plus(Pauli::detecting(lead)))
        };
        columns.filter(|column| bound >> column & 1 == 0).map(solution).collect()
    }

    /// The finest split into spans on separate qubits, in the order of their lowest qubits. Reduced
    /// rows are unique, so each lies in one part. A qubit that no row touches is a part by itself.
    pub fn components(&self) -> Vec<Self> {
        let (mut parts, mut rest) = (Vec::new(), self.qubits);
        while let Some(lowest) = ones(rest).next() {
            let (mut qubits, mut last) = (1 << lowest, 0);
            while qubits != last {
                last = qubits;
                for support in self.rows.iter().map(|row| row.support()) {
                    qubits |= if support & qubits == 0 { 0 } else { support };
                }
            }
            let rows = self.rows.iter().filter(|row| row.support() & qubits != 0);
            parts.push(Self { qubits, rows: rows.copied().collect() });
            rest &= !qubits;
        }
        parts
    }
}
