//! Single-qubit Clifford gates, up to a global phase.

use super::linear::Maps;
use crate::Error;
use crate::gf2::bits::ones;
use crate::gf2::{Row, Slice};
use crate::graph::{Graph, Kind, Move};
use std::fmt;

/// One of the 24 single-qubit Cliffords.
///
/// It displays as a shortest list of the gates `H`, `S`, `S_DAG`, `X`, `Y` and `Z`, in the order in
/// which they are applied, or as `I`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clifford {
    /// What X, Y and Z become under conjugation. The numbers ±1, ±2 and ±3 stand for ±X, ±Y and ±Z.
    images: [i8; 3],
}

pub(crate) const IDENTITY: Clifford = Clifford { images: [1, 2, 3] };
pub(super) const H: Clifford = Clifford { images: [3, -2, 1] };
pub(super) const Z: Clifford = Clifford { images: [-1, -2, 3] };
const ROOT_X: Clifford = Clifford { images: [1, 3, -2] };
pub(super) const S_DAG: Clifford = Clifford { images: [-2, 1, 3] };

const S: Clifford = Clifford { images: [2, -1, 3] };
const X: Clifford = Clifford { images: [1, -2, -3] };
const Y: Clifford = Clifford { images: [-1, 2, -3] };

const GATES: [(&str, Clifford); 6] =
    [("H", H), ("S", S), ("S_DAG", S_DAG), ("X", X), ("Y", Y), ("Z", Z)];

impl Clifford {
    pub(super) fn then(self, next: Self) -> Self {
        Self {
            images: self
                .images
                .map(|image| image.signum() * next.images[usize::from(image.unsigned_abs()) - 1]),
        }
    }

    /// This gate and then I, X, Z or Y, numbered from 0.
    pub(crate) fn then_pauli(self, letter: usize) -> Self {
        self.then([IDENTITY, X, Z, Y][letter])
    }

    /// The letter that X, Z or Y becomes, all numbered from 1, and whether it gains a minus sign.
    pub(super) fn image(self, letter: usize) -> (usize, bool) {
        let exchanged = |letter: usize| [0, 1, 3, 2][letter];
        let image = self.images[exchanged(letter) - 1];
        (exchanged(image.unsigned_abs().into()), image < 0)
    }

    /// What X, Y and Z become, numbered from 0 and without signs.
    pub(crate) fn on_letters(self) -> [usize; 3] {
        self.images.map(|image| usize::from(image.unsigned_abs()) - 1)
    }

    /// A shortest gate for the invertible map at this qubit.
    pub(crate) fn of_maps(Slice(sets): Maps, qubit: usize) -> Self {
        match sets.map(|set| set.has(qubit)) {
            [.., false, false] => IDENTITY,
            [.., true, false] => S,
            [false, false, ..] => H,
            [true, false, ..] => S.then(H),
            [false, true, ..] => H.then(S),
            [true, true, ..] => H.then(S).then(H),
        }
    }

    /// The gate on each qubit that turns one state into another, given moves that lead from the first
    /// state's graph to the second's. A state comes with the gates that turn it into its graph's
    /// state, as [`Entry::gates`](crate::input::Entry::gates) has them, unless it is that state.
    pub fn between(
        graph: &Graph,
        moves: &[Move],
        [first, second]: [Option<&[Self]>; 2],
    ) -> Result<Vec<Self>, Error> {
        let at = |gates: Option<&[Self]>, qubit: usize| {
            gates.and_then(|gates| gates.get(qubit).copied()).unwrap_or(IDENTITY)
        };
        let gates = Self::of_moves(graph, moves)?.into_iter().enumerate();
        Ok(gates
            .map(|(qubit, gate)| at(first, qubit).then(gate).then(at(second, qubit).inverse()))
            .collect())
    }

    fn inverse(self) -> Self {
        let mut images = [0; 3];
        for (letter, image) in (1..).zip(self.images) {
            images[usize::from(image.unsigned_abs()) - 1] = image.signum() * letter;
        }
        Self { images }
    }

    /// The gate on each qubit that does what the moves do. LC at v applies √(−iX) to v and √(iZ) to
    /// its neighbours (Van den Nest, Dehaene and De Moor).
    pub(crate) fn of_moves(graph: &Graph, moves: &[Move]) -> Result<Vec<Self>, Error> {
        let (mut graph, mut gates) = (graph.clone(), vec![IDENTITY; graph.n()]);
        for step in moves.iter().flat_map(|step| step.of_kind(Kind::Lc)) {
            let (Move::Lc(v) | Move::Pivot(v, _)) = step;
            graph.apply(step)?;
            gates[v] = gates[v].then(ROOT_X);
            ones(graph.rows()[v]).for_each(|u| gates[u] = gates[u].then(S_DAG));
        }
        Ok(gates)
    }
}

impl fmt::Display for Clifford {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut queue = std::collections::VecDeque::from([(Vec::new(), IDENTITY)]);
        while let Some((names, product)) = queue.pop_front() {
            if product == *self {
                return f.pad(&if names.is_empty() { "I".into() } else { names.join(" ") });
            }
            queue.extend(
                GATES.map(|(name, gate)| ([&names[..], &[name]].concat(), product.then(gate))),
            );
        }
        Ok(())
    }
}
