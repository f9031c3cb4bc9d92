//! Random graphs, and all small ones, for checks and benchmarks.

use crate::graph::{Graph, Kind};
use fastrand::Rng;

/// Every labelled graph on `n` ≤ 11 vertices.
pub fn all_graphs(n: usize) -> impl Iterator<Item = Graph> {
    (0..1u64 << (n * n.saturating_sub(1) / 2)).map(move |bits| {
        let mut index = 0;
        with_edges(n, |_, _| {
            index += 1;
            bits >> (index - 1) & 1 == 1
        })
    })
}

/// A graph of the kind on `n` ≤ 64 vertices. Densities vary, so that twins and several components
/// are common.
pub fn random_graph(kind: Kind, n: usize, random: &mut Rng) -> Graph {
    let density = [0.12, 0.3, 0.5, 0.5, 0.85][random.usize(..5)];
    let side = random.u64(..);
    with_edges(n, |u, v| {
        (kind != Kind::Bipartite || (side >> u ^ side >> v) & 1 == 1) && random.f32() < density
    })
}

/// The graph on `n` ≤ 64 vertices with the edges (u, v), u < v, that pass the test.
pub fn with_edges(n: usize, mut joined: impl FnMut(usize, usize) -> bool) -> Graph {
    let pairs = (0..n).flat_map(|v| (0..v).map(move |u| (u, v)));
    Graph::from_edges(n, pairs.filter(|&(u, v)| joined(u, v))).expect("n is at most 64")
}

/// Another member of the graph's labelled orbit, reached by random moves.
pub fn moved(kind: Kind, graph: &Graph, random: &mut Rng) -> Graph {
    let mut graph = graph.clone();
    let n = graph.n();
    for _ in 0..4 * n {
        let (u, v) = (random.usize(..n), random.usize(..n));
        // A pivot on a pair that is not an edge fails and changes nothing, which is harmless here.
        let _ = if kind == Kind::Lc { graph.local_complement(v) } else { graph.pivot(u, v) };
    }
    graph
}

/// Another member of the graph's class, reached by random moves and relabelling.
pub fn scrambled(kind: Kind, graph: &Graph, random: &mut Rng) -> Graph {
    let mut permutation: Vec<usize> = (0..graph.n()).collect();
    random.shuffle(&mut permutation);
    moved(kind, graph, random).relabel(&permutation).expect("a shuffle is a permutation")
}
