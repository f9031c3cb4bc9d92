//! A map of letters at each qubit, followed by a permutation of the qubits.

use super::permutations::{IDENTITY, Permutation};
use crate::gf2::Slice;
use crate::gf2::bits::ones;
use crate::stabiliser::linear::{Gates, IDENTITY_MAPS, Maps, Solutions};
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;

#[derive(Clone, Copy)]
pub(crate) struct Map {
    pub letters: Maps,
    pub images: Permutation,
}

impl Map {
    pub const IDENTITY: Self = Self { letters: IDENTITY_MAPS, images: IDENTITY };

    /// Finds the letters with which a permutation turns one code into another of its rank.
    pub fn completing(images: Permutation, gates: Gates, from: &Span, to: &Span) -> Option<Self> {
        let mut map = Self { images, ..Self::IDENTITY };
        if !gates.change_letters() {
            let is_kept = |row: &Pauli| {
                let rest = to.residue(row.permuted(|qubit| images[qubit].into()));
                rest.support() == 0 && (gates == Gates::Paulis || !rest.is_negative())
            };
            return from.rows().iter().all(is_kept).then_some(map);
        }
        let back = map.inverse_on(from.qubits).images;
        let pulled = |check: &Pauli| check.permuted(|qubit| back[qubit].into());
        let checks: Vec<Pauli> = to.normaliser().iter().map(pulled).collect();
        map.letters = Solutions::new(gates, from.qubits, from.rows(), &checks).invertible()?;
        Some(map)
    }

    /// This map, but doing as `other` does on some qubits.
    pub fn with(mut self, qubits: u64, other: &Self) -> Self {
        self.letters = self.letters & Slice([!qubits; 4]) | other.letters & Slice([qubits; 4]);
        ones(qubits).for_each(|qubit| self.images[qubit] = other.images[qubit]);
        self
    }

    /// The map that takes the images of these qubits back.
    pub fn inverse_on(&self, qubits: u64) -> Self {
        let Slice([a, d, c, b]) = self.letters;
        let moved =
            |set: u64| ones(set & qubits).fold(0, |set, qubit| set | 1 << self.images[qubit]);
        let mut images = IDENTITY;
        ones(qubits).for_each(|qubit| images[usize::from(self.images[qubit])] = qubit as u8);
        Self { letters: Slice([d, a, c, b].map(moved)), images }
    }

    /// The images of the first `n` qubits.
    pub fn permutation(&self, n: usize) -> Vec<usize> {
        self.images[..n].iter().map(|&image| image.into()).collect()
    }
}
