//! One parent's children, in a whole level or in a family.

use super::augment::Augmenter;
use super::singly::Singly;
use super::writer::{Child, Order};
use crate::Error;
use crate::family::Family;
use crate::family::admissible::{Admissible, extensions};
use crate::graph::{Components, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;
use std::sync::atomic::AtomicBool;

/// A sieve takes about as long as scoring this many children singly.
const WORTH_A_SIEVE: usize = 4;

/// Where children go.
pub(crate) trait Sink {
    /// Takes all of one parent's children, in ascending order.
    fn take(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        children: &[Child<impl Order>],
    );
}

/// Which children are wanted.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Members(Family),
    Obstructions(Family),
}

/// Extends parents on one thread.
pub(super) struct Extender {
    backend: Backend,
    /// For each kind and size of parent. They are kept because their tables are costly to make.
    augmenters: [[Option<Box<Augmenter>>; MAX_CANON_VERTICES]; 3],
    singly: [Option<Box<Singly>>; 3],
    pub admissible: Admissible,
    sieved: Vec<Child>,
    scored: Vec<Child<u128>>,
}

impl Extender {
    pub fn new(backend: Backend) -> Self {
        let (augmenters, singly, sieved, scored) = Default::default();
        Self { backend, augmenters, singly, admissible: Admissible::new(backend), sieved, scored }
    }

    /// Passes a parent's children to the sink. Unless the family is whole, returns the parent's number
    /// of [`extensions`].
    #[inline]
    pub fn extend(
        &mut self,
        wanted: Wanted,
        (parent, aut_order): (&SmallGraph, u128),
        sink: &mut impl Sink,
        stop: &AtomicBool,
    ) -> Result<Option<u64>, Error> {
        let (Wanted::Members(family) | Wanted::Obstructions(family)) = wanted;
        let (kind, backend, components) = (family.kind, self.backend, Components::of(parent));
        if kind == Kind::Bipartite && !components.is_bipartite(parent) {
            return Err(Error::Damaged("a parent is not bipartite"));
        }
        let admissible = match wanted {
            _ if family.is_whole() => None,
            Wanted::Members(_) => Some(self.admissible.of(family, parent, stop)?),
            Wanted::Obstructions(_) => Some(self.admissible.obstructions(family, parent, stop)?),
        };
        match admissible {
            Some(list) if list.len() <= WORTH_A_SIEVE || parent.n >= kind.max_level() => {
                let new = || Singly::new(kind, backend).into();
                let singly = self.singly[kind as usize].get_or_insert_with(new);
                singly.children(parent, aut_order, list, &mut self.scored, stop)?;
                sink.take(parent, &components, &self.scored);
            }
            _ => {
                let new = || Augmenter::new(kind, backend, parent.n).into();
                let augmenter = self.augmenters[kind as usize][parent.n].get_or_insert_with(new);
                augmenter.children(parent, &components, aut_order, admissible, &mut self.sieved)?;
                sink.take(parent, &components, &self.sieved);
            }
        }
        Ok(admissible.map(|list| extensions(kind, list)))
    }
}
