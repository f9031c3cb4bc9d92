//! Pauli strings with signs, and the graph state that they define (Van den Nest, Dehaene and De Moor).

use crate::gf2::bits::first;
use crate::gf2::{Echelon, Row};
use crate::graph::Graph;

/// The operator i^`phase` X^`x` Z^`z`, where `x` and `z` are sets of qubits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pauli {
    x: u64,
    z: u64,
    phase: u32,
}

impl Pauli {
    /// The string with Y at the qubits in both sets, and X or Z at those in one.
    pub fn new(x: u64, z: u64, negative: bool) -> Self {
        Self { x, z, phase: ((x & z).count_ones() + 2 * u32::from(negative)) % 4 }
    }

    fn anticommutes(self, other: Self) -> bool {
        (self.x & other.z ^ self.z & other.x).count_ones() % 2 == 1
    }
}

/// Columns 0 to 63 are `x`, and the next 64 are `z`. The sum of two rows is their product.
impl Row for Pauli {
    fn plus(self, other: Self) -> Self {
        let phase = (self.phase + other.phase + 2 * (self.z & other.x).count_ones()) % 4;
        Self { x: self.x ^ other.x, z: self.z ^ other.z, phase }
    }

    fn has(self, column: usize) -> bool {
        [self.x, self.z][column / 64].has(column % 64)
    }

    fn lead(self) -> Option<usize> {
        self.x.lead().or_else(|| Some(64 + self.z.lead()?))
    }
}

const COLUMNS: usize = 128;

/// Why a generator cannot join a group.
pub(crate) enum Conflict {
    /// It anticommutes with the generator that was added at this place, counted from 0.
    Anticommutes(usize),
    /// Its product with some others is minus the identity.
    MinusIdentity,
}

/// Commuting Pauli strings.
pub(crate) struct StabiliserGroup {
    basis: Echelon<Pauli, COLUMNS>,
    /// The independent generators as they were given, each with its place among all.
    independent: Vec<(usize, Pauli)>,
    added: usize,
}

impl Default for StabiliserGroup {
    fn default() -> Self {
        Self { basis: Echelon::new(), independent: Vec::new(), added: 0 }
    }
}

impl StabiliserGroup {
    /// Adds a generator, which may depend on the others.
    pub fn add(&mut self, generator: Pauli) -> Result<(), Conflict> {
        if let Some(&(place, _)) =
            self.independent.iter().find(|(_, other)| generator.anticommutes(*other))
        {
            return Err(Conflict::Anticommutes(place));
        }
        let rest = self.basis.insert(generator);
        if rest.lead().is_some() {
            self.independent.push((self.added, generator));
        } else if rest.phase != 0 {
            return Err(Conflict::MinusIdentity);
        }
        self.added += 1;
        Ok(())
    }

    /// The number of independent generators.
    pub fn rank(&self) -> usize {
        self.basis.rank()
    }

    /// A graph whose state is locally equivalent, if the group fixes a single state of `n` qubits.
    /// Also says whether phase gates were needed, beside Hadamard gates.
    pub fn graph_state(&self, n: usize) -> Option<(Graph, bool)> {
        if self.rank() != n {
            return None;
        }
        // Hadamard gates on the qubits where no row leads with X make the X part invertible.
        let x_leads = self.basis.leads().filter(|&lead| lead < 64);
        let hadamards = x_leads.fold(first(n), |set, lead| set ^ 1 << lead);
        let turned = self.independent.iter().map(|&(_, Pauli { x, z, .. })| {
            let exchanged = (x ^ z) & hadamards;
            Pauli::new(x ^ exchanged, z ^ exchanged, false)
        });
        // The X part is now the identity, so the Z part is an adjacency matrix, perhaps with loops.
        let rows = Echelon::<_, COLUMNS>::from_iter(turned).into_reduced();
        let loops = rows.iter().any(|row| row.x & row.z != 0);
        Some((Graph::from_rows(rows.iter().map(|row| row.z & !row.x)), loops))
    }
}
