use crate::{classes, clique, cycle, graph, level, permutations, star};
use orbitgen_core::samples::{all_graphs, random_graph, scrambled, with_edges};
use orbitgen_core::{Error, Graph, Kind, canon};
use rayon::prelude::*;

#[test]
fn every_stored_class_is_found_from_a_random_member() {
    for (kind, n) in [(Kind::Lc, 10), (Kind::Pivot, 9), (Kind::Bipartite, 12)] {
        classes(&level(kind, n)).par_iter().enumerate().for_each(|(seed, class)| {
            let found = canon(
                kind,
                &scrambled(kind, &class.graph, &mut fastrand::Rng::with_seed(seed as u64)),
            )
            .unwrap();
            assert_eq!((&found.representative, found.aut_order), (&class.graph, class.aut_order));
        });
    }
}

/// Tries every vertex permutation with every choice of letter permutations.
fn slow_aut_order(kind: Kind, graph: &Graph) -> u128 {
    let n = graph.n();
    // The images of X and Z, as (x, z) in two bits.
    let maps: &[[u64; 2]] = if kind == Kind::Lc {
        &[[1, 2], [2, 1], [1, 3], [3, 1], [2, 3], [3, 2]]
    } else {
        &[[1, 2], [2, 1]]
    };
    let fixes = |permutation: &[usize], choice: usize| {
        let syndrome = |v: usize, letter: usize| {
            let (image, u) =
                (maps[choice / maps.len().pow(v as u32) % maps.len()][letter], permutation[v]);
            ((image & 1) * graph.rows()[u]) ^ (image >> 1) << u
        };
        (0..n).all(|v| {
            (0..n)
                .filter(|&u| graph.has_edge(u, v))
                .fold(syndrome(v, 0), |sum, u| sum ^ syndrome(u, 1))
                == 0
        })
    };
    permutations(n)
        .iter()
        .map(|p| (0..maps.len().pow(n as u32)).filter(|&choice| fixes(p, choice)).count() as u128)
        .sum()
}

#[test]
fn group_orders_match_brute_force() {
    for kind in Kind::ALL {
        let graphs = (0..=4)
            .flat_map(all_graphs)
            .chain(classes(&level(kind, 5)).into_iter().map(|class| class.graph));
        for graph in graphs.filter(|graph| kind.check_graph(graph).is_ok()) {
            assert_eq!(
                canon(kind, &graph).unwrap().aut_order,
                slow_aut_order(kind, &graph),
                "{kind} {graph}"
            );
        }
    }
}

#[test]
fn large_graphs_keep_their_representative() {
    let mut random = fastrand::Rng::with_seed(4);
    let n = 18;
    let mut graphs = vec![
        star(n),
        clique(n),
        cycle(n),
        with_edges(n, |_, _| false),
        with_edges(n, |u, v| u < 9 && v >= 9),
        with_edges(n, |u, v| v - u == 6 || v - u == 1 && v % 6 != 0),
        with_edges(n, |u, v| u / 2 == v / 2),
        with_edges(n, |u, v| u / 3 == v / 3),
        with_edges(n, |u, v| v < 9 || v - u == 9),
        with_edges(17, |u, v| [1, 2, 4, 8, 9, 13, 15, 16].contains(&(v - u))),
    ];
    graphs.extend(
        (0..60).map(|round| random_graph(Kind::ALL[round % 3], 11 + round / 3 % 8, &mut random)),
    );
    graphs.push(random_graph(Kind::Bipartite, 22, &mut random));
    graphs.par_iter().for_each(|graph| {
        for kind in Kind::ALL.into_iter().filter(|kind| kind.check_graph(graph).is_ok()) {
            let class = canon(kind, graph).unwrap();
            let again =
                canon(kind, &scrambled(kind, &class.representative, &mut random.clone())).unwrap();
            assert_eq!(
                (again.representative, again.aut_order),
                (class.representative, class.aut_order),
                "{kind} {graph}"
            );
        }
    });
    let factorial: u128 = (1..=n as u128).product();
    assert_eq!(canon(Kind::Lc, &star(n)).unwrap().aut_order, factorial << (n - 1));
}

#[test]
fn limits_and_kinds_are_enforced() {
    assert!(matches!(
        canon(Kind::Lc, &star(25)),
        Err(Error::TooManyVertices { n: 25, limit: 24, .. })
    ));
    assert_eq!(canon(Kind::Bipartite, &cycle(5)).unwrap_err(), Error::NotBipartite);
    assert_eq!(canon(Kind::Lc, &graph("?")).unwrap().representative, graph("?"));
}
