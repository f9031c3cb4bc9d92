//! Which survivors of a sieve are kept: those whose new Z is canonical, where it ties with other letters.

use super::writer::Child;
use crate::gf2::bits::ones;
use crate::graph::{Components, Kind, SmallGraph};
use crate::scheme::candidates;
use crate::scheme::pairs::Pairs;
use crate::scheme::sieve::{Sieve, Survivor};
use crate::scheme::tie::Symmetry;
use crate::simd::{Backend, room};
use crate::stabiliser::letter::{LetterMap, Letters, X, Y, Z};

/// What it takes to break the ties in one parent's children.
pub(super) struct Ties<'a> {
    pub kind: Kind,
    pub backend: Backend,
    pub sieve: &'a mut Sieve,
    pub symmetry: &'a mut Symmetry,
    pub guessed: &'a mut Vec<LetterMap>,
    pub parent: &'a SmallGraph,
    pub components: &'a Components,
}

impl Ties<'_> {
    /// `stabiliser` gives the order of the stabiliser of e, or 0 if e is not the first of its orbit.
    #[inline(always)]
    pub fn keep(
        &mut self,
        survivors: &[Survivor],
        children: &mut Vec<Child>,
        mut stabiliser: impl FnMut(u32) -> u64,
    ) {
        let (room, mut kept) = (room(children, survivors.len()), 0);
        for &Survivor { e, mut orbit } in survivors {
            let stabiliser = stabiliser(e);
            if orbit == 0 && stabiliser != 0 {
                orbit = self.new_orbit(e);
            }
            // Whether a child is kept is too random to branch on.
            let aut_order = stabiliser * u64::from(orbit);
            room[kept] = Child { e, aut_order };
            kept += usize::from(aut_order != 0);
        }
        children.truncate(kept);
    }

    /// The size of the orbit of the new Z in a tied child, or 0 if that letter is not canonical.
    #[inline(never)]
    fn new_orbit(&mut self, e: u32) -> u32 {
        let Self { kind, backend, parent, .. } = *self;
        backend.plain(
            #[inline(always)]
            || {
                let (new_z, is_connected) =
                    (3 * parent.n + Z, e != 0 && self.components.all_meet(e));
                let candidates = if is_connected {
                    let top = self.sieve.top_letters(parent, e);
                    if only_twins_of_new(parent, e, top) {
                        return top.len();
                    }
                    self.sieve.narrow(parent, e, top)
                } else {
                    candidates(kind, backend, &parent.child(e))
                };
                if !candidates.contains(new_z) || candidates.len() == 1 {
                    return candidates.contains(new_z).into();
                }
                let child = parent.child(e);
                let guess =
                    |pairs: Pairs| pairs.join_all(backend, &child, candidates, self.guessed);
                if is_connected && self.sieve.with_pairs(parent, e, guess) {
                    return candidates.len();
                }
                let orbit = self.symmetry.canonical_orbit(&child, candidates, Some(new_z));
                if orbit.contains(new_z) { orbit.len() } else { 0 }
            },
        )
    }
}

/// Whether the top letters are just the new Z and its images at the new vertex's twins. They are
/// then one orbit. This is the commonest tie in a connected child.
#[inline(always)]
fn only_twins_of_new(parent: &SmallGraph, e: u32, top: Letters) -> bool {
    let is_twin = |v: usize| {
        (parent.rows[v] == e)
            | (parent.rows[v] | 1 << v == e)
            | (e == 1 << v)
            | (parent.rows[v] == 0)
    };
    (top.0[X] | top.0[Y]) >> parent.n == 0 && ones(top.vertices() & parent.vertices()).all(is_twin)
}
