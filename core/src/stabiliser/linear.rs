//! Bouchet's linear system for the maps of letters between two codes whose qubits stay in place.
//!
//! Let each qubit have a map (x, z) ↦ (ax + bz, cx + dz). The maps send one code into another just
//! when each generator's image commutes with all that commutes with the other code. That is linear in
//! a, b, c and d.
//!
//! The maps must also be invertible, and they can be chosen so one qubit at a time, with no going back.
//! For if there is an invertible solution, the solutions are a copy of a finite ring, and a unit of a
//! quotient of such a ring always lifts to a unit.

use super::pauli::Pauli;
use crate::gf2::bits::ones;
use crate::gf2::{Echelon, Row, Slice, clear_column};
use crate::graph::Kind;
use num_bigint::BigUint;

/// The gates that may act on each qubit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gates {
    /// All 24 Cliffords.
    Cliffords,
    /// Hadamard and Pauli gates, which are what pivots use.
    Hadamards,
    /// Pauli gates, which change only signs.
    Paulis,
    /// No gate, so that signs count.
    None,
}

impl Gates {
    pub(crate) fn of_kind(kind: Kind) -> Self {
        if kind == Kind::Lc { Self::Cliffords } else { Self::Hadamards }
    }

    pub(crate) fn change_letters(self) -> bool {
        matches!(self, Self::Cliffords | Self::Hadamards)
    }

    /// The equations that keep a qubit's map among sums of those of these gates.
    fn equations(self) -> &'static [Maps] {
        const A_IS_D: Maps = Slice([1, 1, 0, 0]);
        match self {
            Self::Cliffords => &[],
            Self::Hadamards => &[A_IS_D, Slice([0, 0, 1, 1])],
            Self::Paulis | Self::None => &[A_IS_D, Slice([0, 0, 1, 0]), Slice([0, 0, 0, 1])],
        }
    }
}

/// The sets of qubits at which a, d, c and b are 1.
pub(crate) type Maps = Slice;

pub(crate) const IDENTITY_MAPS: Maps = Slice([!0, !0, 0, 0]);

/// The trace and the determinant at a qubit.
fn trace_and_determinant(Slice([a, d, c, b]): Maps, qubit: usize) -> [bool; 2] {
    [a ^ d, a & d ^ b & c].map(|set| set.has(qubit))
}

/// A basis of the solutions, sorted by the first qubit at which each is not zero.
pub(crate) struct Solutions {
    layers: Vec<Layer>,
}

struct Layer {
    qubit: usize,
    /// At most four solutions. They are independent at this qubit, and zero at those before it.
    basis: Vec<Maps>,
}

impl Layer {
    /// `maps` plus each sum of this layer's solutions.
    fn sums(&self, maps: Maps) -> impl Iterator<Item = Maps> {
        (0..1u32 << self.basis.len())
            .map(move |chosen| ones(chosen).fold(maps, |sum, index| sum ^ self.basis[index]))
    }

    /// The sums that are invertible here. The identity comes first, then the maps of order two, from
    /// the one that keeps Z and so needs no move.
    fn choices(&self, maps: Maps) -> Vec<Maps> {
        let at = |maps: Maps| trace_and_determinant(maps, self.qubit);
        let mut choices: Vec<Maps> = self.sums(maps).filter(|&maps| at(maps)[1]).collect();
        choices.sort_by_key(|&maps @ Slice([.., c, b])| {
            (at(maps)[0], b.has(self.qubit), c.has(self.qubit))
        });
        choices
    }
}

impl Solutions {
    /// Finds the maps on these qubits after which all the `generators` commute with all the `checks`.
    pub fn new(gates: Gates, qubits: u64, generators: &[Pauli], checks: &[Pauli]) -> Self {
        let mut equations = Echelon::new();
        for qubit in ones(qubits) {
            for Slice(unknowns) in gates.equations() {
                equations.insert(Slice(unknowns.map(|unknown| unknown << qubit)));
            }
        }
        for s in generators {
            if equations.rank() == 4 * qubits.count_ones() as usize {
                break;
            }
            for t in checks {
                equations.insert(Slice([s.x & t.z, s.z & t.x, s.x & t.x, s.z & t.z]));
            }
        }
        let mut rest = equations.solutions(Slice([qubits; 4]));
        let layer = |qubit: usize| {
            let pivot = |column: usize| {
                let pivot = rest.swap_remove(rest.iter().position(|maps| maps.has(column))?);
                clear_column(&mut rest, pivot, column);
                Some(pivot)
            };
            Layer { qubit, basis: (qubit..256).step_by(64).filter_map(pivot).collect() }
        };
        Self { layers: ones(qubits).map(layer).collect() }
    }

    /// A solution that is invertible at every qubit. It is the identity if that is one.
    pub fn invertible(&self) -> Option<Maps> {
        completed(Maps::ZERO, &self.layers)
    }

    /// For the maps from a code to itself: the order of their group, and generators.
    pub fn group(&self) -> (BigUint, Vec<Maps>) {
        let (mut order, mut generators) = (BigUint::from(1u8), Vec::new());
        for (index, layer) in self.layers.iter().enumerate() {
            let choices = layer.choices(IDENTITY_MAPS);
            order *= choices.len();
            // All six maps take two generators. Any smaller group of them is cyclic.
            let needed = choices.iter().skip(1).take(if choices.len() == 6 { 2 } else { 1 });
            generators.extend(needed.flat_map(|&maps| completed(maps, &self.layers[index + 1..])));
        }
        (order, generators)
    }

    /// For the maps from a connected state to itself: whether it is a CSS state in some basis. It is
    /// just when a solution has trace 1 and determinant 0, and so projects on one half of the words.
    pub fn has_projection(&self) -> bool {
        self.layers.first().is_some_and(|layer| {
            layer
                .sums(Maps::ZERO)
                .any(|maps| trace_and_determinant(maps, layer.qubit) == [true, false])
        })
    }
}

fn completed(maps: Maps, layers: &[Layer]) -> Option<Maps> {
    layers.iter().try_fold(maps, |maps, layer| layer.choices(maps).first().copied())
}
