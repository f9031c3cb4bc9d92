//! Pauli strings with signs, and the graph state that they define (Van den Nest, Dehaene and De Moor).

use super::clifford::{Clifford, H, IDENTITY, S_DAG, Z};
use super::span::Span;
use crate::gf2::bits::{first, ones};
use crate::gf2::{Echelon, Row};
use crate::graph::Graph;

/// The operator i^`phase` X^`x` Z^`z`, where `x` and `z` are sets of qubits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct Pauli {
    pub x: u64,
    pub z: u64,
    phase: u32,
}

impl Pauli {
    /// The string with Y at the qubits in both sets, and X or Z at those in one.
    pub fn new(x: u64, z: u64, negative: bool) -> Self {
        Self { x, z, phase: ((x & z).count_ones() + 2 * u32::from(negative)) % 4 }
    }

    /// One letter, as [`Self::letter`] numbers them.
    pub fn at(qubit: usize, letter: usize) -> Self {
        Self::new((letter as u64 & 1) << qubit, (letter as u64 >> 1) << qubit, false)
    }

    /// The letter that anticommutes with just the strings that have this column.
    pub fn detecting(column: usize) -> Self {
        Self::at(column % 64, 2 - column / 64)
    }

    /// 0, 1, 2 or 3 for I, X, Z or Y at this qubit.
    pub fn letter(self, qubit: usize) -> usize {
        usize::from(self.x.has(qubit)) + 2 * usize::from(self.z.has(qubit))
    }

    /// The qubits whose letter is not I.
    pub fn support(self) -> u64 {
        self.x | self.z
    }

    pub fn is_negative(self) -> bool {
        self != Self::new(self.x, self.z, false)
    }

    /// The sign, and the letters of the first `n` qubits.
    pub fn text(self, n: usize) -> String {
        let letters = (0..n).map(|qubit| ['I', 'X', 'Z', 'Y'][self.letter(qubit)]);
        std::iter::once(if self.is_negative() { '-' } else { '+' }).chain(letters).collect()
    }

    pub fn permuted(self, image: impl Fn(usize) -> usize) -> Self {
        let moved = |set: u64| ones(set).fold(0, |moved, qubit| moved | 1 << image(qubit));
        Self { x: moved(self.x), z: moved(self.z), ..self }
    }

    /// The image of this string under a gate on each qubit.
    pub fn after(self, gates: &[Clifford]) -> Self {
        let factors = ones(self.support()).map(|qubit| {
            let (letter, negative) = gates[qubit].image(self.letter(qubit));
            Self::new(0, 0, negative).plus(Self::at(qubit, letter))
        });
        factors.fold(Self::new(0, 0, self.is_negative()), Self::plus)
    }

    /// The image of this string under a Clifford gate on these qubits. `images` has the gate's images
    /// of X and of Z on its first qubit, then on its second, as strings on the qubits 0 and 1.
    pub fn conjugated(self, qubits: &[usize], images: &[Self]) -> Self {
        let spread = |set: u64| {
            qubits
                .iter()
                .enumerate()
                .fold(0, |all, (index, qubit)| all | (set >> index & 1) << qubit)
        };
        let untouched = !spread(u64::MAX);
        let mut image = Self { x: self.x & untouched, z: self.z & untouched, ..self };
        for (&qubit, images) in qubits.iter().zip(images.chunks(2)) {
            for (_, factor) in
                [self.x, self.z].into_iter().zip(images).filter(|(set, _)| set.has(qubit))
            {
                image = image.plus(Self { x: spread(factor.x), z: spread(factor.z), ..*factor });
            }
        }
        image
    }

    pub fn anticommutes(self, other: Self) -> bool {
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

pub(super) const COLUMNS: usize = 128;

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

    /// The code of these generators, on `n` qubits.
    pub fn code(&self, n: usize) -> Span {
        Span::new(first(n), self.independent.iter().map(|&(_, generator)| generator))
    }

    /// The graph state that is locally equivalent, if the group fixes a single state of `n` qubits.
    pub fn graph_state(&self, n: usize) -> Option<GraphState> {
        if self.rank() != n {
            return None;
        }
        // Hadamard gates on the qubits where no row leads with X make the X part invertible.
        let x_leads = self.basis.leads().filter(|&lead| lead < 64);
        let hadamards = x_leads.fold(first(n), |set, lead| set ^ 1 << lead);
        let turned = self.independent.iter().map(|&(_, Pauli { x, z, phase })| {
            let exchanged = (x ^ z) & hadamards;
            // H turns XZ into ZX, which is −XZ.
            Pauli {
                x: x ^ exchanged,
                z: z ^ exchanged,
                phase: (phase + 2 * (x & z & hadamards).count_ones()) % 4,
            }
        });
        // The X part is now the identity, so the Z part is an adjacency matrix, perhaps with loops.
        let rows = Echelon::<_, COLUMNS>::from_iter(turned).into_reduced();
        // S† turns a loop's Y into X, and Z then makes a negative generator positive.
        let gate = |row: &Pauli| {
            let steps =
                [(row.x & hadamards != 0, H), (row.x & row.z != 0, S_DAG), (row.phase >= 2, Z)];
            steps.into_iter().filter(|step| step.0).fold(IDENTITY, |gate, step| gate.then(step.1))
        };
        Some(GraphState {
            graph: Graph::from_rows(rows.iter().map(|row| row.z & !row.x)),
            gates: rows.iter().map(gate).collect(),
            needs_phase_gates: rows.iter().any(|row| row.x & row.z != 0),
        })
    }
}

/// A state as a graph.
pub(crate) struct GraphState {
    pub graph: Graph,
    /// The gate on each qubit that turns the state into the graph's, up to a global phase.
    pub gates: Vec<Clifford>,
    /// Whether Hadamard and Pauli gates would not have been enough.
    pub needs_phase_gates: bool,
}
