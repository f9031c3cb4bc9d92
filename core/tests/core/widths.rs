use crate::{clique, cycle, permutations};
use fastrand::Rng;
use orbitgen_core::samples::{all_graphs, moved, random_graph, with_edges};
use orbitgen_core::{Decomposition, Error, Graph, Kind, Widths, cut_rank};
use std::collections::BTreeSet;

/// The logarithm of the number of sums of the rows.
fn rank(graph: &Graph, set: u64) -> usize {
    let rows = (0..graph.n()).filter(|v| set >> v & 1 == 1).map(|v| graph.rows()[v] & !set);
    let grown = |sums: BTreeSet<u64>, row| sums.iter().flat_map(|&sum| [sum, sum ^ row]).collect();
    rows.fold(BTreeSet::from([0]), grown).len().ilog2() as usize
}

fn order_width(graph: &Graph, order: &[usize]) -> usize {
    (0..order.len()).map(|length| cut_rank(graph, &order[..length]).unwrap()).max().unwrap_or(0)
}

/// A tree's leaves and its width.
fn leaves_and_width(graph: &Graph, tree: &Decomposition) -> (Vec<usize>, usize) {
    let (leaves, below) = match tree {
        Decomposition::Vertex(v) => (vec![*v], 0),
        Decomposition::Pair(pair) => {
            let [one, other] = pair.each_ref().map(|tree| leaves_and_width(graph, tree));
            ([one.0, other.0].concat(), one.1.max(other.1))
        }
    };
    let width = below.max(cut_rank(graph, &leaves).unwrap());
    (leaves, width)
}

/// The two widths, after a check of their witnesses.
fn widths(graph: &Graph) -> [usize; 2] {
    let Widths { rank_width, decomposition, linear_rank_width, order, .. } =
        Widths::of(graph, &|_| true).unwrap();
    let (leaves, width) =
        decomposition.map_or((Vec::new(), 0), |tree| leaves_and_width(graph, &tree));
    assert_eq!((leaves.len(), width), (graph.n(), rank_width));
    assert_eq!((order.len(), order_width(graph, &order)), (graph.n(), linear_rank_width));
    [rank_width, linear_rank_width]
}

/// Tries every way to split every set: in any two parts, or with a single vertex as one.
fn widths_by_definition(graph: &Graph) -> [usize; 2] {
    let mut best = vec![[0; 2]; 1 << graph.n()];
    for set in 1..best.len() {
        let lower = |&half: &usize| Some((half - 1) & set).filter(|&next| next > 0);
        let halves = Vec::from_iter(std::iter::successors(Some(set), lower).skip(1));
        best[set] = [0, 1].map(|linear| {
            let allowed = halves.iter().filter(|half| linear == 0 || half.is_power_of_two());
            let below = allowed.map(|&half| best[half][linear].max(best[set ^ half][linear])).min();
            below.unwrap_or(0).max(rank(graph, set as u64))
        });
    }
    best[best.len() - 1]
}

#[test]
fn the_widths_are_those_of_the_definition() {
    for graph in (0..=5).flat_map(all_graphs) {
        let orders = permutations(graph.n());
        let linear = orders.iter().map(|order| order_width(&graph, order)).min().unwrap();
        assert_eq!(widths(&graph), [widths_by_definition(&graph)[0], linear], "{graph}");
    }
    let (mut random, mut seen) = (Rng::with_seed(6), BTreeSet::new());
    for round in 0..300 {
        let graph = random_graph(Kind::ALL[round % 3], 6 + round % 7, &mut random);
        let expected = widths_by_definition(&graph);
        assert_eq!(widths(&moved(Kind::Lc, &graph, &mut random)), expected, "{graph}");
        seen.insert(expected);
    }
    assert!(
        [[1, 2], [2, 2], [2, 3], [3, 3], [3, 4]].iter().all(|pair| seen.contains(pair)),
        "{seen:?}"
    );
}

fn grid(side: usize) -> Graph {
    with_edges(side * side, |u, v| v - u == side || v - u == 1 && v % side > 0)
}

#[test]
fn known_widths_and_ranks() {
    // The n × n grid has rank-width n − 1 (Jelínek).
    assert_eq!(widths(&grid(4))[0], 3);
    assert_eq!([clique(20), cycle(19)].map(|graph| widths(&graph)), [[1, 1], [2, 2]]);
    assert_eq!(cut_rank(&grid(8), &Vec::from_iter(0..32)), Ok(8));
    assert_eq!(cut_rank(&grid(8), &[63, 63]), Err(Error::RepeatedVertex(63)));
    assert_eq!(cut_rank(&grid(8), &[64]), Err(Error::NoSuchVertex { vertex: 64, n: 64 }));
    assert!(matches!(Widths::of(&grid(5), &|_| true), Err(Error::TooManyVertices { .. })));
    assert_eq!(Widths::of(&grid(4), &|_| false), Err(Error::Stopped));
}
