//! A neighbourhood e is *admissible* for a parent if the child for e is in the family.

use super::Family;
use super::distance::DistanceSieve;
use super::minor_closed::MinorClosed;
use crate::Error;
use crate::graph::{Kind, SmallGraph};
use crate::simd::Backend;
use std::sync::atomic::AtomicBool;

/// Lists admissible neighbourhoods on one thread.
pub(crate) struct Admissible {
    backend: Backend,
    distance: DistanceSieve,
    /// The last family that was asked for, with the part of it that is closed under minors.
    last: Option<(Family, Option<MinorClosed>)>,
    list: Vec<u32>,
}

impl Admissible {
    pub fn new(backend: Backend) -> Self {
        Self { backend, distance: DistanceSieve::default(), last: None, list: Vec::new() }
    }

    /// All of them, in ascending order, for a family that is not whole. The parent must have at most
    /// 23 vertices, and need not be in the parents' family.
    pub fn of(
        &mut self,
        family: Family,
        parent: &SmallGraph,
        stop: &AtomicBool,
    ) -> Result<&[u32], Error> {
        self.choose(family);
        let (Self { backend, distance, last, list }, restrictions) = (self, family.restrictions());
        list.clear();
        if restrictions.type_ii {
            list.extend(parent.type_ii_neighbourhood());
        }
        match restrictions.min_distance {
            Some(least) if restrictions.type_ii => distance.narrow(*backend, parent, least, list),
            Some(least) => distance.list(*backend, parent, least, list),
            None => {}
        }
        match last {
            Some((_, Some(closed))) if restrictions.is_minor_closed() => {
                *list = closed.admissible(parent, stop)?;
            }
            Some((_, Some(closed))) => closed.narrow(parent, list, stop)?,
            _ => {}
        }
        Ok(list)
    }

    /// The neighbourhoods whose children are obstructions to a family that is closed under minors.
    pub fn obstructions(
        &mut self,
        family: Family,
        parent: &SmallGraph,
        stop: &AtomicBool,
    ) -> Result<&[u32], Error> {
        self.choose(family);
        self.list = match &mut self.last {
            Some((_, Some(closed))) => closed.obstructions(parent, stop)?,
            _ => Vec::new(),
        };
        Ok(&self.list)
    }

    fn choose(&mut self, family: Family) {
        if self.last.as_ref().is_none_or(|(last, _)| *last != family) {
            let root = Some(family.minor_closed_part()).filter(|root| !root.is_whole());
            let kept = self.last.take().and_then(|(_, closed)| closed);
            let kept = kept.filter(|closed| Some(closed.family) == root);
            self.last =
                Some((family, kept.or_else(|| Some(MinorClosed::new(root?, self.backend)))));
        }
    }
}

/// The number of labelled states in the family that give one labelled state of the parent's class
/// when Z is measured at their last vertex. For `lc`, X and Y can be exchanged at the new vertex, and
/// if it is isolated its word can be any of the three letters. Otherwise it can be X or Z.
pub(crate) fn extensions(kind: Kind, admissible: &[u32]) -> u64 {
    let per_set = if kind == Kind::Lc { 2 } else { 1 };
    per_set * admissible.len() as u64 + u64::from(admissible.first() == Some(&0))
}

impl SmallGraph {
    /// The only e whose child is of Type II, which is to say that all its degrees are odd.
    #[inline]
    pub fn type_ii_neighbourhood(&self) -> Option<u32> {
        (self.n % 2 == 1).then(|| self.rows().iter().fold(self.vertices(), |set, row| set ^ row))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::family::Restrictions;
    use crate::graph::samples::random_graph;

    /// Parents of any labelling, and in the family or not.
    #[test]
    fn a_neighbourhood_is_admissible_just_when_its_child_meets_the_definitions() {
        let (mut random, mut seen) = (fastrand::Rng::with_seed(16), [0; 2]);
        for round in 0..600 {
            let (kind, m) = (Kind::ALL[round % 3], round / 3 % 9);
            let mut sometimes = |range| random.bool().then(|| random.usize(range));
            let restrictions = Restrictions {
                min_distance: sometimes(2..4).filter(|_| kind == Kind::Lc),
                type_ii: kind == Kind::Lc && sometimes(0..2) == Some(0),
                max_rank_width: sometimes(0..3),
                max_linear_rank_width: sometimes(1..3),
                avoid: (0..random.usize(..3))
                    .map(|_| random_graph(kind, random.usize(3..8), &mut random))
                    .collect(),
            };
            let family = Family::new(kind, &restrictions).unwrap();
            let parent = SmallGraph::of(kind, &random_graph(kind, m, &mut random)).unwrap();
            if family.is_whole() {
                continue;
            }
            let admits =
                |&e: &u32| restrictions.admit(kind, &parent.child(e).to_graph()) == Ok(true);
            let expected: Vec<u32> = (0..1 << m).filter(admits).collect();
            seen[usize::from(expected.is_empty())] += 1;
            for backend in Backend::available() {
                let mut admissible = Admissible::new(backend);
                let found = admissible.of(family, &parent, &false.into()).unwrap();
                assert_eq!(found, expected, "{} {}", family.name(), parent.to_graph());
            }
        }
        assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
    }
}
