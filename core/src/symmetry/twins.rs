//! Contracts twins, whose words would otherwise multiply every other word.
//!
//! Two qubits are *twins* if a word has a letter at just those two. In a connected code on more than
//! two qubits, each qubit has at most one such *twin letter*. A class of twins then acts as one qubit.
//! Its Z is the twin letter at any member, and its X is one of the other two letters at every member.

use super::incidence::mix;
use crate::gf2::Row;
use crate::gf2::bits::ones;
use crate::stabiliser::linear::Gates;
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;

/// A code without twins, and how it came about. Its *nodes* are the first code's qubits, in order,
/// and then the classes. The letters X, Z and Y of node i have the indices 3i, 3i + 1 and 3i + 2.
pub(super) struct Contraction {
    /// Each class stands at the lowest of its qubits.
    pub code: Span,
    /// The node at each of that code's qubits.
    nodes: [u16; 64],
    /// For each letter, a colour that every isomorphism keeps.
    pub colours: Vec<u64>,
    /// Each member's twin letter, and its class's Z.
    pub ties: Vec<[u16; 2]>,
    /// Where signs count, the letters of each pair of the first code's twins whose word is negative.
    pub negative_twins: Vec<Vec<u16>>,
}

/// The classes of twins, as words of one letter.
fn twin_classes(code: &Span) -> Vec<Vec<Pauli>> {
    let letters =
        ones(code.qubits).flat_map(|qubit| (1..4).map(move |letter| Pauli::at(qubit, letter)));
    let keyed = |letter: Pauli| {
        let Pauli { x, z, .. } = code.residue(letter);
        ((x, z), letter)
    };
    let mut letters: Vec<_> = letters.map(keyed).collect();
    letters.sort_by_key(|&(residue, _)| residue);
    let classes = letters.chunk_by(|one, other| one.0 == other.0).filter(|class| class.len() > 1);
    classes.map(|class| class.iter().map(|&(_, letter)| letter).collect()).collect()
}

impl Contraction {
    /// Contracts a connected code until it has no twins, or at most two qubits.
    pub fn new(gates: Gates, code: &Span) -> Self {
        let colours = match gates {
            Gates::Cliffords => [1, 1, 1],
            Gates::Hadamards => [1, 1, 2],
            Gates::Paulis | Gates::None => [1, 2, 3],
        };
        let mut nodes = [0; 64];
        (0..).zip(ones(code.qubits)).for_each(|(node, qubit)| nodes[qubit] = node);
        let (colours, ties, negative_twins) = (colours.repeat(code.n()), Vec::new(), Vec::new());
        let mut contraction = Self { code: code.clone(), nodes, colours, ties, negative_twins };
        for class in (gates == Gates::None).then(|| twin_classes(code)).into_iter().flatten() {
            let pairs = (0..class.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            for word in pairs.map(|(i, j)| class[i].plus(class[j])) {
                if code.residue(word).is_negative() {
                    contraction.negative_twins.push(contraction.letters(word).collect());
                }
            }
        }
        for round in 1.. {
            let classes = twin_classes(&contraction.code);
            if contraction.code.n() <= 2 || classes.is_empty() {
                break;
            }
            classes.iter().for_each(|class| contraction.contract(class, round));
        }
        contraction
    }

    /// The indices of the letters of a word of the contracted code.
    pub fn letters(&self, word: Pauli) -> impl Iterator<Item = u16> {
        ones(word.support()).map(move |qubit| 3 * self.nodes[qubit] + word.letter(qubit) as u16 - 1)
    }

    fn contract(&mut self, class: &[Pauli], round: u64) {
        let node = (self.colours.len() / 3) as u16;
        let (mut members, mut is_tied) = (Vec::new(), false);
        for twin in class {
            let qubit = twin.support().trailing_zeros() as usize;
            let (twin, index) =
                (twin.letter(qubit), |letter| 3 * self.nodes[qubit] + letter as u16 - 1);
            let colour = |letter: usize| self.colours[usize::from(index(letter))];
            let mut others = [twin % 3 + 1, (twin + 1) % 3 + 1];
            others.sort_by_key(|&letter| colour(letter));
            // If nothing tells a member's other letters apart, nothing tells the class's X from its Y.
            is_tied |= colour(others[0]) == colour(others[1]);
            self.ties.push([index(twin), 3 * node + 1]);
            members.push((qubit, twin, others[0]));
        }
        self.colours
            .extend([0, 1, if is_tied { 0 } else { 2 }].map(|letter| mix(4 * round + letter)));
        let (lowest, twin, _) = members[0];
        let qubits = members.iter().fold(0, |set, member| set | 1 << member.0);
        let contracted = |row: &Pauli| {
            // A word commutes with the twins' words, so it has their other letters at all or at none.
            let x = ![0, twin].contains(&row.letter(lowest));
            let has_twin = |&(qubit, _, other): &(usize, usize, usize)| {
                ![0, other].contains(&row.letter(qubit))
            };
            let z = members.iter().filter(|member| has_twin(member)).count() as u64 % 2;
            Pauli::new(
                row.x & !qubits | u64::from(x) << lowest,
                row.z & !qubits | z << lowest,
                false,
            )
        };
        self.code = Span::new(
            self.code.qubits & !qubits | 1 << lowest,
            self.code.rows().iter().map(contracted),
        );
        self.nodes[lowest] = node;
    }
}
