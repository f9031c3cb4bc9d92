//! The *local group* of a graph: the maps of letters that fix its words and move no vertex.
//!
//! They solve the system of [`super::linear`] with A = B. This code runs on every class of a level,
//! so it first reduces that system. The unknowns left are b at each vertex, and the trace a + d,
//! which is the same throughout a component.

use crate::gf2::Echelon;
use crate::gf2::bits::ones;
use crate::graph::{Kind, MAX_CANON_VERTICES, SmallGraph};

// An equation is a sum that must be zero. Its bit v stands for b at the vertex v, and the next two
// bits stand for the trace and for the constant 1.
const TRACE: u32 = 1 << MAX_CANON_VERTICES;
const ONE: u32 = TRACE << 1;

type System = Echelon<u32, { MAX_CANON_VERTICES + 2 }>;

/// The number of solutions in these unknowns, once `more` equations are added to the system.
fn count_solutions(system: &System, unknowns: u32, more: &[u32]) -> u64 {
    let mut system = system.clone();
    for &equation in more {
        system.insert(equation);
    }
    // There is no solution if the equations imply that 1 = 0.
    let rank = system.rank();
    if system.insert(ONE) == 0 { 0 } else { 1 << (unknowns.count_ones() as usize - rank) }
}

/// The `lc` equations of a component. Each edge gives the sum of a at its two ends. The edges of a
/// spanning tree therefore express every a by the first, and the other edges give equations.
fn lc_system(graph: &SmallGraph, component: u32) -> System {
    let mut system = System::new();
    let mut a = [0; MAX_CANON_VERTICES];
    let (mut reached, mut done) = (component & component.wrapping_neg(), 0);
    while let Some(j) = ones(reached & !done).next() {
        done |= 1 << j;
        let row = graph.rows[j];
        for k in ones(component & !done) {
            let common = row & graph.rows[k];
            match (row >> k & 1, reached >> k & 1) {
                (0, _) => _ = system.insert(common),
                (_, 0) => a[k] = a[j] ^ common ^ TRACE,
                _ => _ = system.insert(a[j] ^ a[k] ^ common ^ TRACE),
            }
        }
        reached |= row;
    }
    system
}

/// b and c at a component's first vertex, as sums of unknowns.
fn first_b_and_c(graph: &SmallGraph, component: u32) -> [u32; 2] {
    [component & component.wrapping_neg(), graph.rows[component.trailing_zeros() as usize]]
}

/// The order of the local group.
pub(crate) fn local_group_order(kind: Kind, graph: &SmallGraph) -> u64 {
    if kind == Kind::Lc {
        // The first a is still free, and the determinant ad + bc must be 1. With trace 0, exactly one
        // value of a does that. With trace 1, both values do if b = c = 1, and otherwise neither does.
        let of_component = |[near, far]: [u32; 2]| {
            let (system, [b, c]) = (lc_system(graph, near | far), first_b_and_c(graph, near | far));
            let unknowns = near | far | TRACE;
            count_solutions(&system, unknowns, &[TRACE])
                + 2 * count_solutions(&system, unknowns, &[TRACE ^ ONE, b ^ ONE, c ^ ONE])
        };
        return graph.components().map(of_component).product();
    }
    let mut system = System::new();
    for (j, &row) in graph.rows().iter().enumerate() {
        system.insert(row ^ 1 << j);
        for (k, &other) in graph.rows[..j].iter().enumerate() {
            system.insert(row & other ^ ((row >> k & 1) * (1 << j | 1 << k)));
        }
        if system.rank() == graph.n {
            break;
        }
    }
    count_solutions(&system, graph.vertices(), &[])
}

/// Whether the LC class holds a bipartite graph. It does just when the system has a solution with
/// trace 1 and determinant 0. That is a projection, which splits the words into those of a code and
/// those of its dual.
pub(crate) fn is_locally_bipartite(graph: &SmallGraph) -> bool {
    graph.components().map(|[near, far]| near | far).all(|component| {
        let system = lc_system(graph, component);
        first_b_and_c(graph, component)
            .iter()
            .any(|&zero| count_solutions(&system, component | TRACE, &[TRACE ^ ONE, zero]) > 0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples::random_graph;
    use crate::stabiliser::linear::{Gates, Solutions};
    use crate::stabiliser::span::Span;

    #[test]
    fn the_reduced_system_matches_the_full_one() {
        let mut random = fastrand::Rng::with_seed(5);
        for round in 0..2000 {
            let kind = Kind::ALL[round % 3];
            let graph = random_graph(kind, 1 + round % 10, &mut random);
            let state = Span::of_graph(&graph);
            let full =
                Solutions::new(Gates::of_kind(kind), state.qubits, state.rows(), state.rows());
            let reduced = local_group_order(kind, &SmallGraph::of(kind, &graph).unwrap());
            assert_eq!(full.group().0, reduced.into(), "{kind} {graph}");
        }
    }
}
