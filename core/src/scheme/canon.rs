//! The representative of any graph's class, found by retracing the enumeration's steps.

use crate::Error;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, SmallGraph};
use crate::scheme::action::{Orbits, image};
use crate::scheme::candidates;
use crate::scheme::tie::{Group, Symmetry};
use crate::simd::Backend;
use crate::stabiliser::letter::{LetterMap, X, Y, Z};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// A graph's class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Canonical {
    /// The graph that stands for the class, exactly as it is stored and exported.
    pub representative: Graph,
    /// The order of the group of vertex and letter permutations that fix the graph's words.
    pub aut_order: u128,
    /// Carries the graph's words to the representative's.
    pub(crate) map: LetterMap,
}

/// Finds the class of a graph with at most [`MAX_CANON_VERTICES`](crate::MAX_CANON_VERTICES).
///
/// ```
/// use orbitgen_core::{Graph, Kind, canon};
///
/// let (star, clique): (Graph, Graph) = ("Cs".parse()?, "C~".parse()?);
/// assert_eq!(canon(Kind::Lc, &star)?.representative, canon(Kind::Lc, &clique)?.representative);
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn canon(kind: Kind, graph: &Graph) -> Result<Canonical, Error> {
    let graph = SmallGraph::of(kind, graph)?;
    let found = with_workspace(kind, |workspace| workspace.canon(&graph));
    Ok(Canonical { representative: found.graph.to_graph(), aut_order: found.order, map: found.map })
}

/// The representative of a graph that is known to be of the kind, and a map of letters onto it.
pub(crate) fn representative(kind: Kind, graph: &SmallGraph) -> (SmallGraph, LetterMap) {
    let found = with_workspace(kind, |workspace| workspace.canon(graph));
    (found.graph, found.map)
}

/// The automorphisms of a graph's words.
pub(crate) fn automorphisms(kind: Kind, graph: &Graph) -> Result<Group, Error> {
    let graph = SmallGraph::of(kind, graph)?;
    let mut group = Group::default();
    with_workspace(kind, |workspace| workspace.symmetry.group(&graph, None, &mut group));
    Ok(group)
}

fn with_workspace<T>(kind: Kind, work: impl FnOnce(&mut Workspace) -> T) -> T {
    thread_local! {
        static WORKSPACES: RefCell<[Workspace; 3]> = RefCell::new(Kind::ALL.map(Workspace::new));
    }
    WORKSPACES.with_borrow_mut(|workspaces| work(&mut workspaces[kind as usize]))
}

// Every call works its way down to small graphs, which are symmetric and therefore slow. So the
// results and the groups of graphs up to these sizes are kept.
const REMEMBERED_GRAPHS: usize = 6;
const REMEMBERED_GROUPS: usize = 9;

#[derive(Clone, Copy)]
struct Found {
    graph: SmallGraph,
    order: u128,
    map: LetterMap,
}

struct Workspace {
    kind: Kind,
    symmetry: Symmetry,
    orbits: Orbits,
    results: FxHashMap<SmallGraph, Found>,
    groups: FxHashMap<SmallGraph, Group>,
}

impl Workspace {
    fn new(kind: Kind) -> Self {
        let nothing = SmallGraph::default();
        let root = (nothing, Found { graph: nothing, order: 1, map: LetterMap::IDENTITY });
        Self {
            kind,
            symmetry: Symmetry::new(kind, Backend::detect()),
            orbits: Orbits::default(),
            results: [root].into_iter().collect(),
            groups: FxHashMap::default(),
        }
    }

    fn canon(&mut self, graph: &SmallGraph) -> Found {
        if graph.n > REMEMBERED_GRAPHS {
            return self.retrace(graph);
        }
        if let Some(&found) = self.results.get(graph) {
            return found;
        }
        let found = self.retrace(graph);
        self.results.insert(*graph, found);
        found
    }

    fn retrace(&mut self, graph: &SmallGraph) -> Found {
        let candidates = candidates(self.kind, Backend::detect(), graph);
        let letters = self.symmetry.canonical_orbit(graph, candidates, None);
        let letter = letters.iter().next().expect("a graph with a vertex has a canonical letter");
        let (minor, e, to_minor) = measure(graph, letter);
        let parent = self.canon(&minor);

        let mut unkept = Group::default();
        let group = match parent.graph.n {
            ..=REMEMBERED_GROUPS => self.groups.entry(parent.graph).or_default(),
            _ => &mut unkept,
        };
        if group.order == 0 {
            self.symmetry.group(&parent.graph, Some(parent.order), group);
        }
        let (mut first, mut size, mut to_child) =
            (image(&parent.map, &parent.graph, e), 1, parent.map);
        if group.order > 1 {
            self.orbits.reset(&parent.graph, &group.generators);
            let orbit = self.orbits.walk(first, |point| point);
            (first, size) = (orbit.iter().copied().fold(first, u32::min), orbit.len() as u128);
            to_child = to_child.then(&self.orbits.path_to(&parent.graph, &group.generators, first));
        }

        // In every word of a graph the number of Y is even. If the map breaks that for the new vertex's
        // generator, it must exchange X and Y at that vertex.
        if ones(e).filter(|&v| to_child.image(3 * v + Z) % 3 == Y).count() % 2 == 1 {
            to_child.then_swap(3 * minor.n + X, 3 * minor.n + Y);
        }
        Found {
            graph: parent.graph.child(first),
            order: parent.order / size * u128::from(letters.len()),
            map: to_minor.then(&to_child),
        }
    }
}

/// Moves a letter to Z at the last vertex. Returns the rest of the graph, that vertex's neighbours
/// and the map of letters. The letter must not be X at an isolated vertex.
pub(crate) fn measure(graph: &SmallGraph, index: usize) -> (SmallGraph, u32, LetterMap) {
    let (v, last) = (index / 3, graph.n - 1);
    let (mut moved, mut map) = (*graph, LetterMap::IDENTITY);
    match index % 3 {
        X => {
            let u = graph.rows[v].trailing_zeros() as usize;
            [u, v].into_iter().for_each(|w| map.images.swap(3 * w + X, 3 * w + Z));
            moved.pivot(u, v);
        }
        Y => {
            map.images.swap(3 * v + Z, 3 * v + Y);
            ones(graph.rows[v]).for_each(|w| map.images.swap(3 * w + X, 3 * w + Y));
            moved.local_complement(v);
        }
        _ => {}
    }
    let row = moved.rows[v];
    moved.swap_remove(v);
    (0..3).for_each(|letter| map.then_swap(3 * v + letter, 3 * last + letter));
    (moved, (row | (row >> last) << v) & moved.vertices(), map)
}
