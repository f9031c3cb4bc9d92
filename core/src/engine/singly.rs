//! The two rules of [augmentation](super::augment), applied to each e in turn. This needs no sieve,
//! so it goes to 24 vertices, and it is quicker when few e are admissible.

use super::writer::Child;
use crate::Error;
use crate::graph::{Kind, SmallGraph};
use crate::scheme::action::Orbits;
use crate::scheme::candidates;
use crate::scheme::tie::{Group, Symmetry};
use crate::simd::Backend;
use crate::stabiliser::letter::Z;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) struct Singly {
    kind: Kind,
    backend: Backend,
    symmetry: Symmetry,
    group: Group,
    orbits: Orbits,
}

impl Singly {
    pub fn new(kind: Kind, backend: Backend) -> Self {
        let (group, orbits) = Default::default();
        Self { kind, backend, symmetry: Symmetry::new(kind, backend), group, orbits }
    }

    /// Lists the children that are kept, out of an ascending list of whole orbits of e.
    pub fn children(
        &mut self,
        parent: &SmallGraph,
        aut_order: u128,
        admissible: &[u32],
        children: &mut Vec<Child<u128>>,
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        let Self { kind, backend, symmetry, group, orbits } = self;
        // A single e is an orbit by itself, whatever the group is.
        let has_orbits = admissible.len() > 1;
        if has_orbits {
            symmetry.group(parent, Some(aut_order), group);
            if group.order != aut_order {
                return Err(Error::Damaged("a parent's |Aut| is wrong"));
            }
            orbits.reset(parent, &group.generators);
        }
        children.clear();
        let new_z = 3 * parent.n + Z;
        for &e in admissible {
            let size = if has_orbits { orbits.walk(e, |point| point).len() } else { 1 };
            if size == 0 {
                continue;
            }
            if stop.load(Relaxed) {
                return Err(Error::Stopped);
            }
            let child = parent.child(e);
            let candidates = candidates(*kind, *backend, &child);
            if candidates.contains(new_z) {
                let orbit = symmetry.canonical_orbit(&child, candidates, Some(new_z));
                if orbit.contains(new_z) {
                    let order = (aut_order / size as u128).checked_mul(orbit.len().into());
                    let aut_order = order.ok_or(Error::Damaged("a parent's |Aut| is wrong"))?;
                    children.push(Child { e, aut_order });
                }
            }
        }
        Ok(())
    }
}
