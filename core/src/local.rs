//! Maps of letters that fix a graph's words and every vertex: [`crate::linear`] with A = B, reduced
//! to one unknown b for each vertex, since it runs on whole levels.

use crate::Kind;
use crate::bits::ones;
use crate::letter::MAX_CANON_VERTICES;
use crate::small::SmallGraph;

/// Bits of an equation, above the b. The trace a + d is the same throughout a component.
const TRACE: u32 = 1 << MAX_CANON_VERTICES;
const ONE: u32 = TRACE << 1;

/// Equations over GF(2), by their lowest unknown.
#[derive(Clone, Default)]
struct System {
    rows: [u32; MAX_CANON_VERTICES + 2],
    leads: u32,
}

impl System {
    fn add(&mut self, mut equation: u32) {
        while equation & self.leads != 0 {
            equation ^= self.rows[(equation & self.leads).trailing_zeros() as usize];
        }
        if equation != 0 {
            self.rows[equation.trailing_zeros() as usize] = equation;
            self.leads |= equation & equation.wrapping_neg();
        }
    }

    /// The number of solutions in these unknowns, with more equations.
    fn count(&self, unknowns: u32, more: &[u32]) -> u64 {
        let mut system = self.clone();
        more.iter().for_each(|&equation| system.add(equation));
        u64::from(system.leads & ONE == 0) << (unknowns & !system.leads).count_ones()
    }
}

/// The `lc` equations of a component. Along a spanning tree each a follows from the first one.
fn lc_system(graph: &SmallGraph, component: u32) -> System {
    let mut system = System::default();
    let mut a = [0; MAX_CANON_VERTICES];
    let (mut reached, mut done) = (component & component.wrapping_neg(), 0);
    while let Some(j) = ones(reached & !done).next() {
        done |= 1 << j;
        let row = graph.rows[j];
        for k in ones(component & !done) {
            let common = row & graph.rows[k];
            match (row >> k & 1, reached >> k & 1) {
                (0, _) => system.add(common),
                (_, 0) => a[k] = a[j] ^ common ^ TRACE,
                _ => system.add(a[j] ^ a[k] ^ common ^ TRACE),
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

/// The order of the group of these maps: the kernel of Aut's action on the vertices.
pub(crate) fn local_group_order(kind: Kind, graph: &SmallGraph) -> u64 {
    if kind == Kind::Lc {
        // With trace 0 just one a makes the determinant 1. With trace 1 both do, if b = c = 1.
        let of_component = |[near, far]: [u32; 2]| {
            let (system, [b, c]) = (lc_system(graph, near | far), first_b_and_c(graph, near | far));
            let unknowns = near | far | TRACE;
            system.count(unknowns, &[TRACE])
                + 2 * system.count(unknowns, &[TRACE ^ ONE, b ^ ONE, c ^ ONE])
        };
        return graph.components().map(of_component).product();
    }
    let mut system = System::default();
    for (j, &row) in graph.rows().iter().enumerate() {
        system.add(row ^ 1 << j);
        for (k, &other) in graph.rows[..j].iter().enumerate() {
            system.add(row & other ^ ((row >> k & 1) * (1 << j | 1 << k)));
        }
        if system.leads == graph.vertices() {
            break;
        }
    }
    system.count(graph.vertices(), &[])
}

/// Whether the LC class holds a bipartite graph. It does just when a map of trace 1 and
/// determinant 0, a projection, splits the words into those of a code and of its dual.
pub(crate) fn is_locally_bipartite(graph: &SmallGraph) -> bool {
    graph.components().map(|[near, far]| near | far).all(|component| {
        let system = lc_system(graph, component);
        first_b_and_c(graph, component)
            .iter()
            .any(|&zero| system.count(0, &[TRACE ^ ONE, zero]) > 0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::{is_invertible_at, solutions};
    use crate::samples::random_graph;

    #[test]
    fn the_reduced_system_matches_the_full_one() {
        let mut random = fastrand::Rng::with_seed(5);
        for round in 0..2000 {
            let kind = Kind::ALL[round % 3];
            let graph = random_graph(kind, 1 + round % 10, &mut random);
            let basis = solutions(kind, &graph, &graph);
            if basis.len() > 14 {
                continue;
            }
            let maps = |chosen: u32| {
                ones(chosen).fold([0; 4], |maps, i| std::array::from_fn(|p| maps[p] ^ basis[i][p]))
            };
            let invertible = (0..1 << basis.len())
                .map(maps)
                .filter(|&maps| (0..graph.n()).all(|v| is_invertible_at(maps, v)));
            assert_eq!(
                local_group_order(kind, &SmallGraph::of(kind, &graph).unwrap()),
                invertible.count() as u64,
                "{kind} {graph}"
            );
        }
    }
}
