//! Stabiliser codes, and the local Cliffords and permutations between them.

use crate::Error;
use crate::analysis::equivalence::Witness;
use crate::budget::Budget;
use crate::gf2::Row;
use crate::gf2::bits::first;
use crate::graph::Graph;
use crate::stabiliser::clifford::Clifford;
use crate::stabiliser::linear::Gates;
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;
use crate::symmetry::map::Map;
use crate::symmetry::{self, Group, distance};

/// An \[\[n,k\]\] stabiliser code on at most 64 qubits, with its signs. A state has k = 0.
///
/// ```
/// use orbitgen_core::{Budget, Gates, StabiliserCode};
///
/// let code: StabiliserCode = "XZZXI IXZZX XIXZZ ZXIXZ".parse()?;
/// assert_eq!((code.n(), code.k(), code.distance(Budget::default())?), (5, 1, Some(3)));
/// assert_eq!(code.automorphisms(Gates::Cliffords, Budget::default())?.order, 360u32.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct StabiliserCode(pub(crate) Span);

/// A Clifford gate on each qubit, and then a permutation of the qubits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Isometry {
    /// The gate on each qubit, before it moves.
    pub cliffords: Vec<Clifford>,
    /// Qubit i becomes `permutation[i]`.
    pub permutation: Vec<usize>,
}

impl Isometry {
    /// The code after the gates and the permutation.
    pub fn replay(&self, code: &StabiliserCode) -> Result<StabiliserCode, Error> {
        Graph::empty(code.n())?.relabel(&self.permutation)?;
        if self.cliffords.len() != code.n() {
            return Err(Error::NotAllowed(format!(
                "each of the {} qubits needs one gate",
                code.n()
            )));
        }
        let image =
            |row: &Pauli| row.after(&self.cliffords).permuted(|qubit| self.permutation[qubit]);
        Ok(StabiliserCode(Span::new(code.0.qubits, code.0.rows().iter().map(image))))
    }

    /// What it does to the letters, without their signs. The points 3q, 3q + 1 and 3q + 2 are X, Y and
    /// Z at qubit q.
    pub fn on_letters(&self) -> Vec<usize> {
        let qubits = self.cliffords.iter().zip(&self.permutation);
        qubits
            .flat_map(|(gate, image)| gate.on_letters().map(|letter| 3 * image + letter))
            .collect()
    }
}

impl Witness {
    /// The gates and the permutation that do to a state what this does to its graph. The two states
    /// come with their gates as in [`Clifford::between`].
    pub fn isometry(
        &self,
        graph: &Graph,
        [first, second]: [Option<&[Clifford]>; 2],
    ) -> Result<Isometry, Error> {
        // The second state's gates are undone before the qubits move.
        let moved = |gates: &[Clifford]| {
            self.permutation.iter().filter_map(|&image| gates.get(image).copied()).collect()
        };
        let second: Option<Vec<Clifford>> = second.map(moved);
        let cliffords = Clifford::between(graph, &self.moves, [first, second.as_deref()])?;
        Ok(Isometry { cliffords, permutation: self.permutation.clone() })
    }
}

impl StabiliserCode {
    /// The state of a graph.
    pub fn from_graph(graph: &Graph) -> Self {
        Self(Span::of_graph(graph))
    }

    /// The number of qubits.
    pub fn n(&self) -> usize {
        self.0.n()
    }

    /// The number of logical qubits.
    pub fn k(&self) -> usize {
        self.n() - self.0.rank()
    }

    /// Independent generators, such as `+XZZXI`, with qubit 0 first. Equal codes have the same ones.
    pub fn generators(&self) -> Vec<String> {
        self.0.rows().iter().map(|row| row.text(self.n())).collect()
    }

    /// The sets of qubits into which the code splits, as a tensor product.
    pub fn components(&self) -> Vec<u64> {
        self.0.components().iter().map(|part| part.qubits).collect()
    }

    /// The least weight of a logical operator, which is no stabiliser. For a state it is the least
    /// weight of a stabiliser. It is absent without qubits.
    pub fn distance(&self, budget: Budget) -> Result<Option<usize>, Error> {
        match self.k() {
            0 => distance::least_weight(&self.0, budget),
            _ => distance::least_logical_weight(&self.0, budget),
        }
    }

    /// Gates and a permutation that turn this code into `other`, signs included, if there are any.
    /// They have been replayed.
    pub fn equivalent(
        &self,
        other: &Self,
        gates: Gates,
        budget: Budget,
    ) -> Result<Option<Isometry>, Error> {
        let map = symmetry::isomorphism(gates, &self.0, &other.0, budget)?;
        map.map(|map| self.isometry(&map, other)).transpose()
    }

    /// As [`Self::equivalent`], with every qubit in its place. This takes polynomial time.
    pub fn equivalent_labelled(
        &self,
        other: &Self,
        gates: Gates,
    ) -> Result<Option<Isometry>, Error> {
        let map = symmetry::labelled_isomorphism(gates, &self.0, &other.0);
        map.map(|map| self.isometry(&map, other)).transpose()
    }

    /// The gates and permutations that fix the code. Those that differ only by Pauli gates count as
    /// one, so with all Cliffords this is a subgroup of a group of order 6^n n!.
    pub fn automorphisms(&self, gates: Gates, budget: Budget) -> Result<Group<Isometry>, Error> {
        symmetry::automorphisms(gates, &self.0, budget)?.converted(|map| self.isometry(&map, self))
    }

    /// As [`Self::automorphisms`], with every qubit in its place. This takes polynomial time.
    pub fn automorphisms_labelled(&self, gates: Gates) -> Result<Group<Isometry>, Error> {
        symmetry::local_group(gates, &self.0).converted(|map| self.isometry(&map, self))
    }

    /// Picks gates for a map of letters, so that the signs come out right too.
    fn isometry(&self, map: &Map, to: &Self) -> Result<Isometry, Error> {
        let cliffords = (0..self.n()).map(|qubit| Clifford::of_maps(map.letters, qubit)).collect();
        let mut isometry = Isometry { cliffords, permutation: map.permutation(self.n()) };
        // Only one reduced row has a given lead, so a Pauli gate there changes only that row's sign.
        let unsigned = isometry.replay(self)?;
        let wrong = unsigned.0.rows().iter().zip(to.0.rows()).filter(|(row, wanted)| row != wanted);
        let leads = wrong.flat_map(|(row, _)| row.lead());
        let mend = leads.fold(Pauli::default(), |mend, lead| mend.plus(Pauli::detecting(lead)));
        for (gate, &image) in isometry.cliffords.iter_mut().zip(&isometry.permutation) {
            *gate = gate.then_pauli(mend.letter(image));
        }
        if isometry.replay(self)? == *to && to.0.qubits == first(self.n()) {
            Ok(isometry)
        } else {
            Err(Error::SelfCheck("the gates found do not give the second code"))
        }
    }
}
