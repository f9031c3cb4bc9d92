use crate::graph;
use orbitgen_core::samples::{random_graph, with_edges};
use orbitgen_core::{Error, Graph, Kind, Move};

fn slow_lc(graph: &Graph, v: usize) -> Graph {
    with_edges(graph.n(), |a, b| {
        graph.has_edge(a, b) != (graph.has_edge(a, v) && graph.has_edge(b, v))
    })
}

#[test]
fn kernels_match_their_definitions() {
    let mut random = fastrand::Rng::with_seed(1);
    for n in (1..=64).cycle().take(400) {
        let before = random_graph(Kind::Lc, n, &mut random);
        let (u, v) = (random.usize(..n), random.usize(..n));
        let (mut complemented, mut pivoted) = (before.clone(), before.clone());
        complemented.local_complement(v).unwrap();
        assert_eq!(complemented, slow_lc(&before, v));
        if before.has_edge(u, v) {
            pivoted.pivot(u, v).unwrap();
            assert_eq!(pivoted, slow_lc(&slow_lc(&slow_lc(&before, u), v), u));
        } else {
            assert_eq!((pivoted.pivot(u, v), &pivoted), (Err(Error::NoSuchEdge(u, v)), &before));
        }
    }
}

#[test]
fn graph6_round_trips_at_every_size() {
    // The worked example of nauty's format description.
    assert_eq!(graph("DQc").edges().collect::<Vec<_>>(), [(0, 2), (0, 4), (1, 3), (3, 4)]);
    let mut random = fastrand::Rng::with_seed(2);
    for n in 0..=64 {
        let original = random_graph(Kind::Lc, n, &mut random);
        assert_eq!(graph(&original.to_string()), original);
        assert_eq!(original.to_string().starts_with('~'), n >= 63);
    }
}

#[test]
fn bad_arguments_are_errors() {
    assert!(Graph::empty(65).is_err());
    assert_eq!(Graph::from_edges(2, [(1, 1)]), Err(Error::Loop(1)));
    assert_eq!(graph("A_").apply(Move::Lc(2)), Err(Error::NoSuchVertex { vertex: 2, n: 2 }));
    for permutation in [&[0, 0][..], &[0], &[0, 64], &[0, 1, 2]] {
        assert_eq!(graph("A_").relabel(permutation), Err(Error::NotAPermutation(2)));
    }
    for text in ["lc", "lc:", "lc:-1", "pivot:1", "pivot:1,2,3", "swap:1,2"] {
        assert_eq!(text.parse::<Move>(), Err(Error::UnknownMove(text.into())));
    }
}
