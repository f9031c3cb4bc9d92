//! The admissible neighbourhoods in a family that is closed under minors.
//!
//! Measuring one of the parent's vertices in a child leaves a child of a smaller graph, whose
//! neighbourhood is a linear function of e. If e is admissible, so is that one. So the answers for a
//! parent follow from those for its minors, which are kept in a [`Memo`].

use super::Family;
use super::memo::{Memo, Set};
use super::widths::{Shape, WidthSieve};
use crate::Error;
use crate::analysis::minor::target::{Sums, Target};
use crate::gf2::bits::{first, ones, subset_sums};
use crate::graph::{Components, Kind, SmallGraph};
use crate::scheme::action::image;
use crate::scheme::canon::{measure, representative};
use crate::simd::Backend;
use crate::stabiliser::letter::{X, Y, Z};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) struct MinorClosed {
    pub family: Family,
    backend: Backend,
    memo: Arc<Memo>,
    widths: WidthSieve,
    /// For each graph to avoid, once a child has reached its size.
    avoided: Vec<Option<Avoided>>,
    sums: Sums,
}

struct Avoided {
    target: Target,
    /// The representatives of its one-vertex minors. No other parent has it as a child.
    parents: Vec<SmallGraph>,
}

impl MinorClosed {
    pub fn new(family: Family, backend: Backend) -> Self {
        let avoided = family.restrictions().avoid.iter().map(|_| None).collect();
        let (widths, sums) = Default::default();
        Self { family, backend, memo: Memo::of(family), widths, avoided, sums }
    }

    /// In ascending order.
    pub fn admissible(
        &mut self,
        parent: &SmallGraph,
        stop: &AtomicBool,
    ) -> Result<Vec<u32>, Error> {
        let mut list = self.candidates(parent, stop)?;
        self.decide(parent, &mut list, stop).map(|()| list)
    }

    /// Keeps the admissible ones of an ascending list.
    pub fn narrow(
        &mut self,
        parent: &SmallGraph,
        list: &mut Vec<u32>,
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        if !list.is_empty() {
            let candidates = self.candidates(parent, stop)?;
            list.retain(|e| candidates.binary_search(e).is_ok());
        }
        self.decide(parent, list, stop)
    }

    /// The e whose child is outside the family, while all its one-vertex minors are inside.
    pub fn obstructions(
        &mut self,
        parent: &SmallGraph,
        stop: &AtomicBool,
    ) -> Result<Vec<u32>, Error> {
        let mut list = self.candidates(parent, stop)?;
        let mut admissible = list.clone();
        self.decide(parent, &mut admissible, stop)?;
        let mut admissible = admissible.into_iter().peekable();
        list.retain(|e| admissible.next_if_eq(e).is_none());
        self.narrow_by_minors(parent, parent.vertices(), &mut list, stop)?;
        let mut obstructions = Vec::new();
        'children: for e in list {
            for minor in minors_at(self.family.kind, &parent.child(e), parent.n) {
                if !self.has(&representative(self.family.kind, &minor).0, stop)? {
                    continue 'children;
                }
            }
            obstructions.push(e);
        }
        Ok(obstructions)
    }

    fn remembered(&mut self, parent: &SmallGraph, stop: &AtomicBool) -> Result<Arc<Set>, Error> {
        if let Some(set) = self.memo.get(parent) {
            return Ok(set);
        }
        if stop.load(Relaxed) {
            return Err(Error::Stopped);
        }
        let set = Arc::new(Set::new(parent.n, self.admissible(parent, stop)?));
        self.memo.insert(parent, set.clone());
        Ok(set)
    }

    fn has(&mut self, graph: &SmallGraph, stop: &AtomicBool) -> Result<bool, Error> {
        let Some(last) = graph.n.checked_sub(1) else { return Ok(true) };
        Ok(self.remembered(&graph.induced(graph.vertices() >> 1), stop)?.contains(graph.rows[last]))
    }

    /// The e whose child is of the kind, and is a member without either of its last two vertices.
    fn candidates(&mut self, parent: &SmallGraph, stop: &AtomicBool) -> Result<Vec<u32>, Error> {
        let Some(last) = parent.n.checked_sub(1) else { return Ok(vec![0]) };
        let earlier = self.remembered(&parent.induced(parent.vertices() >> 1), stop)?;
        if !earlier.contains(parent.rows[last]) {
            return Ok(Vec::new());
        }
        let mut list = earlier.to_list();
        let half = list.len();
        list.extend_from_within(..);
        list[half..].iter_mut().for_each(|e| *e |= 1 << last);
        if self.family.kind == Kind::Bipartite {
            let components = Components::of(parent);
            list.retain(|&e| components.stays_bipartite(e));
        }
        Ok(list)
    }

    /// Keeps the admissible ones of some candidates.
    fn decide(
        &mut self,
        parent: &SmallGraph,
        list: &mut Vec<u32>,
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        let restrictions = self.family.restrictions();
        for (shape, most) in [
            (Shape::Path, restrictions.max_linear_rank_width),
            (Shape::Tree, restrictions.max_rank_width),
        ] {
            if let Some(most) = most {
                self.widths.narrow(self.backend, parent, (shape, most), list);
            }
        }
        // A minor on k vertices leaves out one of any k + 1, unless it leaves out only the new vertex
        // or none. An edgeless minor is a transversal of nullity k, whose letter can be measured first
        // at any vertex that is not isolated.
        let mut measured = 0;
        for (index, minor) in restrictions.avoid.iter().enumerate() {
            let joined = (parent.vertices() & !parent.isolated()).checked_ilog2();
            measured |= match joined {
                _ if minor.n() > parent.n => 0,
                Some(v) if minor.edge_count() == 0 => 1 << v,
                _ => parent.vertices() & !first(parent.n.saturating_sub(minor.n() + 1)) as u32,
            };
            if !list.is_empty() && (parent.n..=parent.n + 1).contains(&minor.n()) {
                self.narrow_by_comparing(parent, index, list)?;
            }
        }
        self.narrow_by_minors(parent, measured, list, stop)
    }

    /// Drops the e whose child is one of the graphs to avoid, or leaves it when the new vertex is measured.
    fn narrow_by_comparing(
        &mut self,
        parent: &SmallGraph,
        index: usize,
        list: &mut Vec<u32>,
    ) -> Result<(), Error> {
        let (kind, sums) = (self.family.kind, &mut self.sums);
        let Avoided { target, parents } = match &mut self.avoided[index] {
            Some(avoided) => avoided,
            absent => {
                let target = Target::new(kind, &self.family.restrictions().avoid[index], false)?;
                let minors = (0..target.graph.n).flat_map(|v| minors_at(kind, &target.graph, v));
                let parents = minors.map(|minor| representative(kind, &minor).0).collect();
                absent.insert(Avoided { target, parents })
            }
        };
        let mut is_target = |graph: &SmallGraph| target.matches(self.backend, graph, sums);
        if target.graph.n == parent.n {
            list.retain(|&e| {
                !minors_at(kind, &parent.child(e), parent.n).any(|minor| is_target(&minor))
            });
        } else if parents.contains(&representative(kind, parent).0) {
            list.retain(|&e| !is_target(&parent.child(e)));
        }
        Ok(())
    }

    /// Keeps the candidates whose child leaves a member, however one of these vertices is measured.
    fn narrow_by_minors(
        &mut self,
        parent: &SmallGraph,
        vertices: u32,
        list: &mut Vec<u32>,
        stop: &AtomicBool,
    ) -> Result<(), Error> {
        let (kind, half) = (self.family.kind, parent.n / 2);
        let letters = ones(vertices).flat_map(|v| letters_at(kind, parent, v));
        // Every candidate has passed for Z at the last vertex.
        for letter in letters.filter(|&letter| letter != 3 * (parent.n - 1) + Z) {
            if list.is_empty() {
                break;
            }
            let (minor, neighbours, to_moved) = measure(parent, letter);
            let (moved, (class, to_class)) =
                (minor.child(neighbours), representative(kind, &minor));
            let admissible = self.remembered(&class, stop)?;
            let column = |v: usize| {
                image(&to_class, &class, image(&to_moved, &moved, 1 << v) & minor.vertices())
            };
            let [low, high] = &mut self.sums;
            subset_sums((0..half).map(column), low);
            subset_sums((half..parent.n).map(column), high);
            list.retain(|&e| {
                admissible.contains(low[e as usize % (1 << half)] ^ high[e as usize >> half])
            });
        }
        Ok(())
    }
}

/// The letters that can be measured at `v`. If it is isolated, one is enough: the others leave the
/// same graph, or in a child they leave the parent.
fn letters_at(kind: Kind, graph: &SmallGraph, v: usize) -> impl Iterator<Item = usize> + use<> {
    let count = if graph.rows[v] == 0 { 1 } else { 2 + usize::from(kind == Kind::Lc) };
    [Z, X, Y].into_iter().take(count).map(move |letter| 3 * v + letter)
}

fn minors_at(kind: Kind, graph: &SmallGraph, v: usize) -> impl Iterator<Item = SmallGraph> {
    letters_at(kind, graph, v).map(|letter| measure(graph, letter).0)
}
