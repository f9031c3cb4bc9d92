//! The linear system for the letter maps between two labelled graphs (Bouchet).
//!
//! The map (x, z) ↦ (ax + bz, cx + dz) at each vertex sends A's words into B's just when
//! B(a + bA) = c + dA. In a connected graph all the determinants ad + bc then agree, because the
//! vertices where they are 1 split the words into a product. So only one vertex needs checking.

use crate::bits::{first, ones};
use crate::{Graph, Kind};

/// The sets of vertices at which a, b, c and d are 1.
pub(crate) type Maps = [u64; 4];

const A: usize = 0;
const B: usize = 1;
const C: usize = 2;
const D: usize = 3;

fn sum(one: Maps, other: Maps) -> Maps {
    std::array::from_fn(|i| one[i] ^ other[i])
}

pub(crate) fn is_invertible_at(maps: Maps, v: usize) -> bool {
    (maps[A] & maps[D] ^ maps[B] & maps[C]) >> v & 1 == 1
}

/// Takes out the first vector that fails a linear test, and uses it to make the others pass.
fn restrict(basis: &mut Vec<Maps>, fails: impl Fn(&Maps) -> bool) -> Option<Maps> {
    let taken = basis.swap_remove(basis.iter().position(&fails)?);
    basis
        .iter_mut()
        .filter(|vector| fails(vector))
        .for_each(|vector| *vector = sum(*vector, taken));
    Some(taken)
}

/// A basis of the solutions, for graphs of one size.
pub(crate) fn solutions(kind: Kind, from: &Graph, to: &Graph) -> Vec<Maps> {
    let n = from.n();
    let mut basis: Vec<Maps> = match kind {
        Kind::Lc => (0..4 * n)
            .map(|i| std::array::from_fn(|part| u64::from(part == i % 4) << (i / 4)))
            .collect(),
        // The identity everywhere, and its difference from the exchange of X and Z at one vertex.
        Kind::Pivot | Kind::Bipartite => {
            (0..n).map(|v| [1 << v; 4]).chain([[first(n), 0, 0, first(n)]]).collect()
        }
    };
    for (j, &to_row) in to.rows().iter().enumerate() {
        for (k, &from_row) in from.rows().iter().enumerate() {
            let equation =
                [to_row & 1 << k, to_row & from_row, u64::from(j == k) << j, from_row & 1 << j];
            restrict(&mut basis, |maps| {
                (0..4).fold(0, |all, i| all ^ maps[i] & equation[i]).count_ones() % 2 == 1
            });
        }
    }
    basis
}

/// For connected graphs: the x and z parts of the letters that an invertible solution turns into Z.
pub(crate) fn letters_to_z(kind: Kind, from: &Graph, to: &Graph) -> Option<[u64; 2]> {
    let mut basis = solutions(kind, from, to);
    let at_first: Vec<Maps> =
        (0..4).filter_map(|part| restrict(&mut basis, |maps| maps[part] & 1 == 1)).collect();
    let combination = |chosen: u32| ones(chosen).fold([0; 4], |maps, i| sum(maps, at_first[i]));
    (0..1 << at_first.len())
        .map(combination)
        .find(|&maps| is_invertible_at(maps, 0))
        .map(|maps| [maps[B], maps[A]])
}
