//! The search for a minor: a tree whose every step measures one vertex.

use super::shape::Shape;
use super::target::{Sums, Target};
use crate::Error;
use crate::analysis::measure::{Minor, Operation};
use crate::explore::{Tree, Watcher, explore};
use crate::gf2::bits::{first, ones};
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::twins::twin_letters;
use crate::stabiliser::letter::{X, Y, Z};

/// Graphs to this size come up again and again, so each is searched only once. A bit marks it.
const REMEMBERED: usize = 7;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    graph: SmallGraph,
    /// The vertices that will not be measured.
    kept: u32,
    /// What the user calls each vertex. Those that are measured follow, from the last to the first.
    names: [u8; MAX_CANON_VERTICES],
    /// At each of those places, the letter measured, and for X the name of the neighbour.
    measured: [[u8; 2]; MAX_CANON_VERTICES],
}

/// Measurements that leave a graph equivalent to the target. The `named` vertices must remain.
pub(super) fn measurements(
    target: &Target,
    graph: &Graph,
    named: &[usize],
    watcher: Watcher,
) -> Result<Option<Vec<Operation>>, Error> {
    let others = ones(first(graph.n()) & !graph.set_of(named)?);
    let order =
        Minor { moves: Vec::new(), vertices: named.iter().copied().chain(others).collect() };
    let root = Node {
        graph: SmallGraph::of(target.kind, &order.replay(graph)?)?,
        kept: first(named.len()) as u32,
        names: std::array::from_fn(|v| order.vertices.get(v).map_or(0, |&name| name as u8)),
        measured: Default::default(),
    };
    let operations = |node: Node| {
        let operation = |place: usize| {
            let (v, [letter, u]) =
                (node.names[place].into(), node.measured[place].map(usize::from));
            match letter {
                X => Operation::X(v, Some(u)),
                Y => Operation::Y(v),
                _ => Operation::Z(v),
            }
        };
        (node.graph.n..graph.n()).rev().map(operation).collect()
    };
    Ok(explore(target, root, watcher)?.map(operations))
}

#[derive(Default)]
pub(crate) struct Scratch {
    searched: Vec<u64>,
    sums: Sums,
}

impl Scratch {
    /// Marks a small graph, and says whether it was marked before.
    #[inline(always)]
    fn has_searched(&mut self, graph: &SmallGraph) -> bool {
        let columns = graph.rows().iter().enumerate();
        // The leading 1 tells the sizes apart, from one vertex up.
        let index = columns.fold(1, |index, (v, &row)| index << v | row as usize & ((1 << v) - 1));
        if self.searched.len() <= index / 64 {
            self.searched.resize((index / 64 + 1).next_power_of_two(), 0);
        }
        let (word, bit) = (&mut self.searched[index / 64], 1 << (index % 64));
        std::mem::replace(word, *word | bit) & bit != 0
    }
}

impl Tree for Target {
    type Node = Node;
    type Scratch = Scratch;

    #[inline(always)]
    fn expand(&self, node: &Node, scratch: &mut Scratch, children: &mut Vec<Node>) -> bool {
        let (graph, mut kept) = (&node.graph, node.kept);
        if (2..=REMEMBERED).contains(&graph.n) {
            if scratch.has_searched(graph) {
                return false;
            }
            // This one search must serve for any vertices that were kept on the way here.
            kept = if self.is_named() { kept } else { 0 };
        }
        let shape = Shape::of(graph);
        if !self.may_come_from(graph, &shape, kept) {
            return false;
        }
        if graph.n == self.graph.n {
            return self.is(graph, &shape, &mut scratch.sums);
        }

        // The members of a class that remain are twins, or all isolated. If that cannot be all of
        // them, one is measured, and by symmetry it may be any that is not kept.
        let isolated = self.shape.isolated.count_ones();
        let is_too_large = |class: &u32| class.count_ones() > self.shape.largest.max(isolated);
        let spare = (shape.isolated.count_ones() > isolated).then_some(shape.isolated);
        if let Some(class) = spare.or(shape.twins().iter().copied().find(is_too_large)) {
            if let Some(v) = ones(class & !kept).next() {
                self.measure(node, kept, v, class, children);
            }
            return false;
        }
        // Otherwise any vertex may be the first that is measured, and those before it are kept.
        // Twins go first, as they have fewer ways to be measured.
        let twins = shape.twins().iter().fold(shape.isolated, |all, class| all | class);
        while kept.count_ones() as usize <= self.graph.n {
            let free = graph.vertices() & !kept;
            let Some(v) = ones(free & twins).chain(ones(free)).next() else { break };
            self.measure(node, kept, v, shape.alike(v), children);
            kept |= shape.alike(v);
        }
        false
    }
}

impl Target {
    /// Appends the results of measuring `v`, which is alike with the vertices of `class`.
    #[inline(always)]
    fn measure(&self, node: &Node, kept: u32, v: usize, class: u32, children: &mut Vec<Node>) {
        let letters: &[usize] = if node.graph.rows[v] == 0 {
            &[Z]
        } else if class.is_power_of_two() {
            if self.kind == Kind::Lc { &[X, Y, Z] } else { &[X, Z] }
        } else {
            // A twin's own letter isolates the rest of its class. Unless the target has room for
            // them all, another is measured too, and that one may as well do it. The two other
            // letters just take the twin away, and give equivalent graphs.
            let may_isolate = class.count_ones() <= self.shape.isolated.count_ones() + 1;
            match twin_letters(&node.graph, v).0.map(|set| set >> v & 1 == 1) {
                has if may_isolate && (has[X] || has[Z]) => &[X, Z],
                has if may_isolate && has[Y] && self.kind == Kind::Lc => &[Y, Z],
                has if has[Z] => &[X],
                _ => &[Z],
            }
        };
        for &letter in letters {
            children.push(*node);
            if let Some(child) = children.last_mut() {
                child.kept = kept;
                child.measure(v, letter);
            }
        }
    }
}

impl Node {
    #[inline(always)]
    fn measure(&mut self, v: usize, letter: usize) {
        let (last, u) =
            (self.graph.n - 1, self.graph.rows[v].checked_ilog2().map_or(v, |u| u as usize));
        match letter {
            X => self.graph.pivot(u, v),
            Y => self.graph.local_complement(v),
            _ => {}
        }
        self.graph.swap_remove(v);
        self.measured[last] = [letter as u8, self.names[u]];
        self.names.swap(v, last);
        self.kept = self.kept & !(1 << last) | (self.kept >> last) << v;
    }
}
