//! McKay's canonical augmentation, applied to classes.
//!
//! A child is kept when Z at its new vertex is a canonical letter, and its neighbourhood e is the
//! first of its orbit under the parent's automorphisms. Each class then has one parent and one e.

use super::ties::Ties;
use super::writer::Child;
use crate::Error;
use crate::gf2::bits::subsets;
use crate::graph::{Components, Kind, SmallGraph};
use crate::scheme::action::Orbits;
use crate::scheme::cosets::Cosets;
use crate::scheme::sieve::{Sieve, Survivor};
use crate::scheme::tie::{Group, Symmetry};
use crate::simd::Backend;
use crate::stabiliser::letter::LetterMap;

pub(crate) struct Augmenter {
    kind: Kind,
    backend: Backend,
    sieve: Sieve,
    symmetry: Symmetry,
    group: Group,
    cosets: Cosets,
    orbits: Orbits,
    survivors: Vec<Survivor>,
    guessed: Vec<LetterMap>,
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
            cosets: Cosets::default(),
            orbits: Orbits::default(),
            survivors: Vec::new(),
            guessed: Vec::new(),
        }
    }

    /// Lists the children that are kept, in ascending order of e. With an ascending list of whole
    /// orbits of `admissible` e, it lists only theirs.
    pub fn children(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        aut_order: u128,
        admissible: Option<&[u32]>,
        children: &mut Vec<Child>,
    ) -> Result<(), Error> {
        self.backend.plain(
            #[inline(always)]
            || self.list_survivors(parent, components),
        );
        if let Some(admissible) = admissible {
            self.survivors.retain(|survivor| admissible.binary_search(&survivor.e).is_ok());
        }
        let Self { backend, sieve, symmetry, group, .. } = self;
        symmetry.group_with(parent, Some(aut_order), group, |twins, index, generators| {
            sieve.with_pairs(parent, 0, |pairs| {
                pairs.extend_group(*backend, parent, twins, index, generators)
            })
        });
        if self.group.order != aut_order {
            return Err(Error::Damaged("a parent's |Aut| is wrong"));
        }
        self.backend.plain(
            #[inline(always)]
            || self.keep_canonical(parent, components, children),
        );
        Ok(())
    }

    /// Lists the survivors that are first in their orbits, and whose new Z is canonical.
    #[inline(always)]
    fn keep_canonical(
        &mut self,
        parent: &SmallGraph,
        components: &Components,
        children: &mut Vec<Child>,
    ) {
        let Self { kind, backend, sieve, symmetry, group, cosets, orbits, survivors, guessed } =
            self;
        let mut ties =
            Ties { kind: *kind, backend: *backend, sieve, symmetry, guessed, parent, components };
        let order = group.order as u64;
        if order == 1 {
            return ties.keep(
                survivors,
                children,
                #[inline(always)]
                |_| 1,
            );
        }
        let (of_pairs, others) = group.generators.split_at(group.of_pairs);
        cosets.reset(parent, of_pairs);
        if !cosets.are_points() {
            retain(
                survivors,
                #[inline(always)]
                |e| e & cosets.leads(e) == 0,
            );
        }
        // The order of the stabiliser of e, if no other generator moves its coset.
        let most = |e: u32| order >> cosets.leads(e).count_ones();
        if others.is_empty() {
            return ties.keep(survivors, children, most);
        }
        orbits.reset(parent, others);
        if order >> of_pairs.len() == 2 {
            ties.keep(
                survivors,
                children,
                #[inline(always)]
                |e| {
                    let image = cosets.first(orbits.image(0, e));
                    most(e) / 2 * (u64::from(e <= image) + u64::from(e == image))
                },
            );
        } else {
            ties.keep(
                survivors,
                children,
                #[inline(always)]
                |e| match orbits.walk(e, |point| cosets.first(point)).len() as u64 {
                    0 => 0,
                    size if size.is_power_of_two() => most(e) >> size.ilog2(),
                    size => most(e) / size,
                },
            );
        }
    }

    /// Lists the children in which Z at the new vertex is a candidate to be canonical.
    #[inline(always)]
    fn list_survivors(&mut self, parent: &SmallGraph, components: &Components) {
        self.sieve.run(self.backend, parent, components, &mut self.survivors);
        // All isolated vertices are alike, and so are their Z and Y if the kind is `lc`.
        let isolated = parent.isolated();
        let orbit = (isolated.count_ones() + 1) << u32::from(self.kind == Kind::Lc);
        let alone = Survivor { e: 0, orbit };
        if components.sides().len() <= 1 {
            match self.survivors.first_mut() {
                Some(first) if first.e == 0 => *first = alone,
                _ => self.survivors.insert(0, alone),
            }
            return;
        }
        retain(&mut self.survivors, |e| components.all_meet(e));
        self.survivors.insert(0, alone);

        // In a disconnected child, the new vertex must be in a smallest component.
        let sets = || components.sides().iter().map(|[near, far]| near | far);
        let small = sets()
            .filter(|set| 2 * set.count_ones() < parent.n as u32)
            .fold(0, |all, set| all | set);
        for e in subsets(small & !isolated).map(|e| e | isolated).filter(|&e| e != 0) {
            let (mut joined, mut smallest_other) = (0, u32::MAX);
            for set in sets() {
                joined += if set & e != 0 { set.count_ones() } else { 0 };
                smallest_other =
                    smallest_other.min(if set & e == 0 { set.count_ones() } else { u32::MAX });
            }
            let is_smallest = joined < smallest_other && smallest_other != u32::MAX;
            if is_smallest && (self.kind != Kind::Bipartite || components.stays_bipartite(e)) {
                let place = self.survivors.partition_point(|survivor| survivor.e < e);
                self.survivors.insert(place, Survivor::tied(e));
            }
        }
    }
}

/// As [`Vec::retain`], but without a branch, as the outcomes are too random.
#[inline(always)]
fn retain(survivors: &mut Vec<Survivor>, keeps: impl Fn(u32) -> bool) {
    let (list, mut kept) = (&mut survivors[..], 0);
    for place in 0..list.len() {
        list[kept] = list[place];
        kept += usize::from(keeps(list[kept].e));
    }
    survivors.truncate(kept);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::singly::Singly;
    use crate::graph::samples;

    #[test]
    fn children_are_those_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(11);
        let (mut group, mut children, mut expected) = (Group::default(), Vec::new(), Vec::new());
        for round in 0..900 {
            let (kind, m) = (Kind::ALL[round % 3], round / 3 % 10);
            let parent =
                SmallGraph::of(kind, &samples::random_graph(kind, m, &mut random)).unwrap();
            Symmetry::new(kind, Backend::PORTABLE).group(&parent, None, &mut group);
            let is_of_kind = |&e: &u32| kind.check_graph(&parent.child(e).to_graph()).is_ok();
            let all: Vec<u32> = (0..1 << m).filter(is_of_kind).collect();
            let mut singly = Singly::new(kind, Backend::PORTABLE);
            singly.children(&parent, group.order, &all, &mut expected, &false.into()).unwrap();
            for backend in Backend::available() {
                Augmenter::new(kind, backend, m)
                    .children(&parent, &Components::of(&parent), group.order, None, &mut children)
                    .unwrap();
                let widened = children.iter().map(|child| (child.e, child.aut_order.into()));
                let expected = expected.iter().map(|child| (child.e, child.aut_order));
                assert!(widened.eq(expected), "{kind} {parent:?}");
            }
        }
    }
}
