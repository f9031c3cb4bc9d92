use crate::{clique, members};
use fastrand::Rng;
use orbitgen_core::samples::{all_graphs, moved, random_graph, with_edges};
use orbitgen_core::{Error, Graph, Kind, Labels, Member, Move, few_edges, fewest_edges, orbit};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

fn replayed(kind: Kind, graph: &Graph, member: Member) -> Graph {
    let mut graph = graph.clone();
    for step in member.moves {
        assert_eq!(matches!(step, Move::Lc(_)), kind == Kind::Lc);
        graph.apply(step).unwrap();
    }
    assert_eq!(graph, member.graph);
    graph
}

fn sparsest(kind: Kind, graph: &Graph, labels: Labels) -> Vec<Graph> {
    let found = fewest_edges(kind, graph, labels, 1 << 20, &|_| true).unwrap();
    found.into_iter().map(|member| replayed(kind, graph, member)).collect()
}

fn assert_as_the_walk(kind: Kind, graph: &Graph, labels: Labels) {
    let all = members(kind, graph, labels);
    let fewest = all.iter().map(Graph::edge_count).min();
    let expected =
        BTreeSet::from_iter(all.into_iter().filter(|member| Some(member.edge_count()) == fewest));
    // An orbit starts with the graph itself, labelled as it lists members.
    let listed = |member: &Graph| orbit(kind, member, labels, 1).unwrap().next().unwrap().unwrap();
    let found = sparsest(kind, graph, labels);
    assert_eq!(found.len(), expected.len(), "{kind} {graph} {labels:?}");
    assert_eq!(
        BTreeSet::from_iter(found.iter().map(listed)),
        expected,
        "{kind} {graph} {labels:?}"
    );
}

#[test]
fn the_search_finds_the_sparsest_members_of_the_walk() {
    let mut random = Rng::with_seed(7);
    for kind in Kind::ALL {
        let top = if kind == Kind::Lc { 10 } else { 14 };
        let larger = (0..60).map(|round| random_graph(kind, 6 + round % (top - 5), &mut random));
        for graph in (0..=5).flat_map(all_graphs).chain(larger) {
            for labels in [Labels::Ignored, Labels::Kept]
                .into_iter()
                .filter(|_| kind.check_graph(&graph).is_ok())
            {
                assert_as_the_walk(kind, &graph, labels);
            }
        }
    }
    assert_as_the_walk(Kind::Lc, &with_edges(12, |_, _| random.bool()), Labels::Ignored);
}

#[test]
fn large_graphs_are_searched_by_components_or_walked() {
    let mut random = Rng::with_seed(8);
    let triangles = with_edges(60, |u, v| u % 20 == v % 20);
    let three_parts = moved(Kind::Lc, &with_edges(33, |u, v| u % 3 != v % 3), &mut random);
    for graph in [triangles.clone(), three_parts, clique(64)] {
        assert_as_the_walk(Kind::Pivot, &graph, Labels::Ignored);
        assert_as_the_walk(Kind::Lc, &graph, Labels::Ignored);
    }
    assert_eq!(sparsest(Kind::Lc, &clique(24), Labels::Kept).len(), 24);
    for (graph, limit) in [(triangles, 1000), (clique(24), 23), (clique(30), 30)] {
        let found = fewest_edges(Kind::Lc, &graph, Labels::Kept, limit, &|_| true);
        assert_eq!(found, Err(Error::OrbitTooLarge(limit)));
    }
    let graph = with_edges(24, |_, _| random.bool());
    assert_eq!(fewest_edges(Kind::Lc, &graph, Labels::Kept, 9, &|_| false), Err(Error::Stopped));
}

#[test]
fn annealing_finds_a_hidden_line_again() {
    let (line, mut random) = (with_edges(30, |u, v| v - u == 1), Rng::with_seed(9));
    for kind in [Kind::Lc, Kind::Pivot] {
        let (hidden, calls) = (moved(kind, &line, &mut random), AtomicUsize::new(0));
        // The watcher ends the search after a fixed amount of work, whatever the machine's speed.
        let watcher = |_| calls.fetch_add(1, Relaxed) < 10_000;
        let found = few_edges(kind, &hidden, 1, Duration::MAX, &watcher).unwrap();
        assert!(hidden.edge_count() > 29 && replayed(kind, &hidden, found).edge_count() == 29);
    }
    assert_eq!(
        few_edges(Kind::Lc, &clique(5), 1, Duration::ZERO, &|_| true).unwrap().graph,
        clique(5)
    );
}
