//! McKay's canonical augmentation, applied to classes.
//!
//! A child is kept when Z at its new vertex is a canonical letter, and its neighbourhood e is the
//! first of its orbit under the parent's automorphisms. Each class then has one parent and one e.

use super::writer::Child;
use crate::Error;
use crate::gf2::bits::{ones, subsets};
use crate::graph::{Components, Kind, SmallGraph};
use crate::scheme::action::Orbits;
use crate::scheme::candidates;
use crate::scheme::sieve::{Sieve, Survivor};
use crate::scheme::tie::{Group, Symmetry};
use crate::simd::Backend;
use crate::stabiliser::letter::{Letters, X, Y, Z};

pub(crate) struct Augmenter {
    kind: Kind,
    backend: Backend,
    sieve: Sieve,
    symmetry: Symmetry,
    group: Group,
    orbits: Orbits,
    survivors: Vec<Survivor>,
}

impl Augmenter {
    /// For parents with `m` vertices.
    pub fn new(kind: Kind, backend: Backend, m: usize) -> Self {
        Self {
            kind,
            backend,
            sieve: Sieve::new(kind, m),
            symmetry: Symmetry::new(kind, backend),
            group: Group::default(),
            orbits: Orbits::default(),
            survivors: Vec::new(),
        }
    }

    /// Appends each child that is kept, in ascending order of e.
    pub fn children(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        aut_order: u128,
        children: &mut Vec<Child>,
    ) -> Result<(), Error> {
        self.symmetry.group(parent, Some(aut_order), &mut self.group);
        if self.group.order != aut_order {
            return Err(Error::Damaged("a parent's |Aut| is wrong"));
        }
        if aut_order > 1 {
            self.orbits.reset(parent, &self.group.generators);
        }
        self.list_survivors(parent, components);
        let survivors = std::mem::take(&mut self.survivors);
        for &Survivor { e, orbit } in &survivors {
            // |Aut(child)| is the order of the stabiliser of e times the size of the new Z's orbit.
            let mut stabiliser = aut_order as u64;
            if stabiliser > 1 {
                match self.orbits.walk(e).len() as u64 {
                    0 => continue,
                    size if size.is_power_of_two() => stabiliser >>= size.ilog2(),
                    size => stabiliser /= size,
                }
            }
            let orbit = if orbit == 0 { self.new_orbit(parent, components, e) } else { orbit };
            if orbit != 0 {
                children.push(Child { e, aut_order: stabiliser * u64::from(orbit) });
            }
        }
        self.survivors = survivors;
        Ok(())
    }

    /// The size of the orbit of the new Z in a tied child, or 0 if that letter is not canonical.
    #[inline(never)]
    fn new_orbit(&mut self, parent: &SmallGraph, components: &Components, e: u32) -> u32 {
        let new_z = 3 * parent.n + Z;
        let candidates = if e != 0 && components.all_meet(e) {
            let top = self.sieve.top_letters(parent, e);
            if only_twins_of_new(parent, e, top) {
                return top.len();
            }
            self.sieve.narrow(parent, e, top)
        } else {
            candidates(self.kind, self.backend, &parent.child(e))
        };
        if !candidates.contains(new_z) {
            return 0;
        }
        let orbit = self.symmetry.canonical_orbit(&parent.child(e), candidates, Some(new_z));
        if orbit.contains(new_z) { orbit.len() } else { 0 }
    }

    /// Lists the children in which Z at the new vertex is a candidate to be canonical.
    fn list_survivors(&mut self, parent: &SmallGraph, components: &Components) {
        self.sieve.run(self.backend, parent, &mut self.survivors);
        let alone = Survivor::tied(0);
        if components.sides().len() <= 1 {
            match self.survivors.first_mut() {
                Some(first) if first.e == 0 => *first = alone,
                _ => self.survivors.insert(0, alone),
            }
            return;
        }
        self.survivors.retain(|survivor| components.all_meet(survivor.e));
        self.survivors.push(alone);

        // In a disconnected child, the new vertex must be in a smallest component.
        let sets = || components.sides().iter().map(|[near, far]| near | far);
        let isolated = parent.isolated();
        let small = sets()
            .filter(|set| 2 * set.count_ones() < parent.n as u32)
            .fold(0, |all, set| all | set);
        for e in subsets(small & !isolated).map(|e| e | isolated).filter(|&e| e != 0) {
            let joined: u32 = sets().filter(|set| set & e != 0).map(u32::count_ones).sum();
            let smallest_other = sets().filter(|set| set & e == 0).map(u32::count_ones).min();
            let allowed = self.kind != Kind::Bipartite || components.stays_bipartite(e);
            if allowed && smallest_other.is_some_and(|size| joined < size) {
                self.survivors.push(Survivor::tied(e));
            }
        }
        self.survivors.sort_unstable_by_key(|survivor| survivor.e);
    }
}

/// Whether the top letters are just the new Z and its images at the new vertex's twins. They are
/// then one orbit. This is the commonest tie in a connected child.
#[inline]
fn only_twins_of_new(parent: &SmallGraph, e: u32, top: Letters) -> bool {
    let is_twin = |v: usize| {
        (parent.rows[v] == e)
            | (parent.rows[v] | 1 << v == e)
            | (e == 1 << v)
            | (parent.rows[v] == 0)
    };
    (top.0[X] | top.0[Y]) >> parent.n == 0 && ones(top.vertices() & parent.vertices()).all(is_twin)
}
