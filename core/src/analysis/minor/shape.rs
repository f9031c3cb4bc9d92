//! A graph's twins and isolated vertices. Measuring never parts twins or joins an isolated vertex,
//! so these bound its minors.

use crate::gf2::bits::ones;
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::twins::{possible_twins, twin_letters};

pub(crate) struct Shape {
    pub isolated: u32,
    /// The classes of two twins or more. Here the ends of a lone edge are twins too.
    twins: [u32; MAX_CANON_VERTICES / 2],
    twin_classes: usize,
    /// The number of all classes, where a vertex that is neither a twin nor isolated is one.
    pub classes: u32,
    /// The size of the largest of those.
    pub largest: u32,
}

impl Shape {
    #[inline(always)]
    pub fn of(graph: &SmallGraph) -> Self {
        let isolated = graph.isolated();
        let joined = graph.vertices() & !isolated;
        let (classes, largest) = (joined.count_ones(), u32::from(joined != 0));
        let mut shape =
            Self { isolated, twins: Default::default(), twin_classes: 0, classes, largest };
        let mut unseen = possible_twins(graph) & joined;
        while let Some(v) = ones(unseen).next() {
            let leaf_hub = if graph.rows[v].is_power_of_two() { graph.rows[v] } else { 0 };
            let class = twin_letters(graph, v).vertices() | leaf_hub | 1 << v;
            unseen &= !class;
            if !class.is_power_of_two() {
                shape.twins[shape.twin_classes] = class;
                shape.twin_classes += 1;
                shape.classes -= class.count_ones() - 1;
                shape.largest = shape.largest.max(class.count_ones());
            }
        }
        shape
    }

    #[inline(always)]
    pub fn twins(&self) -> &[u32] {
        &self.twins[..self.twin_classes]
    }

    /// The vertices that are alike with `v`: its class, or all the isolated ones.
    #[inline(always)]
    pub fn alike(&self, v: usize) -> u32 {
        let mut sets = self.twins().iter().chain([&self.isolated]);
        sets.find(|&set| set >> v & 1 == 1).map_or(1 << v, |&set| set)
    }

    /// Numbers that equivalent graphs share.
    #[inline(always)]
    pub fn sizes(&self) -> [u32; 4] {
        [self.isolated.count_ones(), self.twin_classes as u32, self.classes, self.largest]
    }
}

/// What is left when twins and isolated vertices are deleted one by one. A leaf goes, not its hub.
#[inline(always)]
pub(crate) fn without_twins(mut graph: SmallGraph) -> SmallGraph {
    while let Some(v) = ones(possible_twins(&graph) & graph.vertices()).next() {
        graph.swap_remove(v);
    }
    graph
}
