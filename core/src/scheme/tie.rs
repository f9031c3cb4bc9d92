//! Breaks ties between letters, and finds automorphism groups.
//!
//! Of the candidates, keep in turn:
//!
//! 1. those in the largest classes of twins, and of these the twin letters if there are any;
//! 2. those with the greatest colour after each of [`ROUNDS`] refinements of the contracted graph;
//! 3. the orbit that nauty's canonical order puts first.

use super::incidence::{Colours, Incidence};
use super::search::Search;
pub(crate) use super::twins::Group;
use super::twins::{Twins, twin_letters};
use crate::graph::{Kind, SmallGraph};
use crate::simd::Backend;
use crate::stabiliser::letter::{LetterMap, Letters};

const ROUNDS: usize = 2;

pub(crate) struct Symmetry {
    kind: Kind,
    backend: Backend,
    incidence: Incidence,
    /// Absent in tests that compare the shortcut with nauty.
    search: Option<Search>,
}

impl Symmetry {
    pub fn new(kind: Kind, backend: Backend) -> Self {
        Self { kind, backend, incidence: Incidence::new(backend), search: Some(Search::default()) }
    }

    /// The canonical letters among the candidates. Gives up, with an empty set, as soon as the
    /// letter `wanted` is known not to be one.
    pub fn canonical_orbit(
        &mut self,
        graph: &SmallGraph,
        candidates: Letters,
        wanted: Option<usize>,
    ) -> Letters {
        let vertices = candidates.vertices();
        let first = vertices.trailing_zeros() as usize;
        // Isolated vertices are candidates all together or not at all, and are all alike. So are the
        // letters of lone edges.
        let row = graph.rows[first];
        let is_tiny =
            row == 0 || row.is_power_of_two() && graph.rows[row.ilog2() as usize] == 1 << first;
        if is_tiny || candidates.len() == 1 {
            return candidates;
        }
        let class = self.backend.plain(
            #[inline(always)]
            || twin_letters(graph, first),
        );
        if vertices & !class.vertices() == 0 {
            let twin_letters =
                Letters(std::array::from_fn(|letter| candidates.0[letter] & class.0[letter]));
            return if twin_letters == Letters::default() { candidates } else { twin_letters };
        }

        let twins = Twins::of(self.backend, graph);
        let candidates = candidates.greatest(|index| {
            let class = twins.class_of(index / 3);
            (class.len(), class.contains(index))
        });
        if wanted.is_some_and(|index| !candidates.contains(index)) {
            return Letters::default();
        }
        let cell = candidates.iter().map(|index| twins.contracted_letter(index)).collect();
        let orbit = self.contracted_orbit(
            graph,
            &twins,
            cell,
            wanted.map(|index| twins.contracted_letter(index)),
        );
        candidates.filter(|index| orbit.contains(twins.contracted_letter(index)))
    }

    fn contracted_orbit(
        &mut self,
        graph: &SmallGraph,
        twins: &Twins,
        mut cell: Letters,
        wanted: Option<usize>,
    ) -> Letters {
        if cell.len() == 1 {
            return cell;
        }
        let mut colours = self.load(graph, twins);
        for _ in 0..ROUNDS {
            self.incidence.refine(&mut colours);
            cell = cell.greatest(|index| colours[index]);
            if wanted.is_some_and(|index| !cell.contains(index)) {
                return Letters::default();
            }
            if cell.len() == 1 {
                return cell;
            }
        }
        if self
            .search
            .as_mut()
            .is_some_and(|search| search.is_one_orbit(&self.incidence, &colours, cell))
        {
            return cell;
        }
        self.incidence.first_orbit(&colours, cell)
    }

    /// Finds the whole group. If its `order` is known and the twins' symmetries reach it, there is
    /// nothing left to search for.
    pub fn group(&mut self, graph: &SmallGraph, order: Option<u128>, group: &mut Group) {
        self.group_with(graph, order, group, |_, _, _| false);
    }

    /// The same, with a `shortcut` to try first. It gets the twins, the index of their symmetries in the
    /// group, and their generators. It says whether it has added enough to those.
    pub fn group_with(
        &mut self,
        graph: &SmallGraph,
        order: Option<u128>,
        group: &mut Group,
        shortcut: impl FnOnce(&Twins, u64, &mut Vec<LetterMap>) -> bool,
    ) {
        group.generators.clear();
        (group.order, group.of_pairs) = (1, 0);
        if order == Some(1) {
            return;
        }
        let twins = Twins::of(self.backend, graph);
        twins.symmetries(self.kind, group);
        if order == Some(group.order) || graph.isolated() == graph.vertices() {
            return;
        }
        let known = group.generators.len();
        if let Some(order) = order
            && let (Ok(whole), Ok(part)) = (u64::try_from(order), u64::try_from(group.order))
            && shortcut(&twins, whole / part, &mut group.generators)
        {
            group.order = (whole / part * part).into();
            return;
        }
        group.generators.truncate(known);
        let mut colours = self.load(graph, &twins);
        (0..ROUNDS).for_each(|_| self.incidence.refine(&mut colours));
        let is_twice = order == Some(2 * group.order);
        let mut add = |order: u128, generators: &[LetterMap]| {
            group.order *= order;
            group.generators.extend(generators.iter().map(|map| twins.lift(map)));
        };
        if let Some(search) = &mut self.search
            && let Some(order) = search.group_order(&self.incidence, &colours, is_twice)
        {
            add(order, &search.generators);
        } else {
            let (order, generators) = self.incidence.group(&colours);
            add(order, &generators);
        }
    }

    fn load(&mut self, graph: &SmallGraph, twins: &Twins) -> Colours {
        self.incidence.load(self.kind, twins.contract(graph), twins.colours(self.kind))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;
    use crate::scheme::candidates;
    use crate::stabiliser::letter::{MAX_LETTERS, Y};

    /// nauty alone, without contraction or guesses, is the slow twin.
    #[test]
    fn shortcuts_agree_with_nauty_on_the_whole_graph() {
        let mut random = fastrand::Rng::with_seed(4);
        let backend = Backend::detect();
        for kind in Kind::ALL {
            let mut fast = Symmetry::new(kind, backend);
            let mut slow = Symmetry { search: None, ..Symmetry::new(kind, backend) };
            let mut whole = Incidence::new(backend);
            let exact: [u8; MAX_LETTERS] =
                std::array::from_fn(|i| u8::from(kind != Kind::Lc && i % 3 == Y));
            for round in 0..3000 {
                let graph = samples::random_graph(kind, 1 + round % 11, &mut random);
                let graph = SmallGraph::of(kind, &graph).unwrap();
                let colours = whole.load(kind, graph, exact);
                let (order, generators) = whole.group(&colours);

                let mut group = Group::default();
                fast.group(&graph, None, &mut group);
                assert_eq!(group.order, order, "{kind} {graph:?}");
                assert!(group.generators.iter().all(|map| whole.is_automorphism(map)));

                let candidates = candidates(kind, backend, &graph);
                let orbit = fast.canonical_orbit(&graph, candidates, None);
                assert_eq!(orbit, slow.canonical_orbit(&graph, candidates, None));
                assert_eq!(orbit, Letters::from_iter(orbit.iter().take(1)).closure(&generators));
            }
        }
    }
}
