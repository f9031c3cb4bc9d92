use crate::{State, clique, cycle, gate, members, proportional, star};
use fastrand::Rng;
use orbitgen_core::samples::{all_graphs, moved, random_graph, scrambled, with_edges};
use orbitgen_core::{
    Clifford, Error, Graph, Kind, Labels, Minor, Move, Operation, canon, equivalent_labelled,
    find_minor, find_minor_on,
};
use std::collections::BTreeSet;

fn induced(graph: &Graph, vertices: &[usize]) -> Graph {
    with_edges(vertices.len(), |u, v| graph.has_edge(vertices[u], vertices[v]))
}

fn class(kind: Kind, graph: &Graph) -> Graph {
    canon(kind, graph).unwrap().representative
}

/// The representatives of each size to `n`.
fn classes_up_to(kind: Kind, n: usize) -> Vec<Graph> {
    let mut all = vec![Graph::empty(0).unwrap()];
    for size in 0..n {
        let children = all.iter().filter(|parent| parent.n() == size).flat_map(|parent| {
            (0..1 << size).map(move |e| {
                with_edges(
                    size + 1,
                    |u, v| if v < size { parent.has_edge(u, v) } else { e >> u & 1 == 1 },
                )
            })
        });
        let children = children.filter(|child| kind.check_graph(child).is_ok());
        all.extend(BTreeSet::from_iter(children.map(|child| class(kind, &child))));
    }
    all
}

/// The definition: the classes that moves and deletions reach.
fn minors_by_walk(kind: Kind, graph: &Graph) -> BTreeSet<Graph> {
    let (mut found, mut open) = (BTreeSet::from([class(kind, graph)]), vec![graph.clone()]);
    while let Some(graph) = open.pop() {
        let mut smaller = BTreeSet::new();
        for member in members(kind, &graph, Labels::Ignored) {
            let without = |v| Vec::from_iter((0..graph.n()).filter(|&u| u != v));
            smaller.extend((0..graph.n()).map(|v| induced(&member, &without(v))));
        }
        let classes = smaller.iter().map(|minor| class(kind, minor));
        open.extend(classes.filter(|minor| found.insert(minor.clone())));
    }
    found
}

/// Replays a witness without the library's help, and says whether there is one.
fn is_sound(kind: Kind, graph: &Graph, minor: &Graph, found: Option<Minor>) -> bool {
    let Some(found) = found else { return false };
    let mut graph = graph.clone();
    for step in found.moves {
        assert_eq!(matches!(step, Move::Lc(_)), kind == Kind::Lc);
        graph.apply(step).unwrap();
    }
    assert_eq!(BTreeSet::from_iter(&found.vertices).len(), minor.n());
    assert_eq!(induced(&graph, &found.vertices), *minor);
    true
}

fn is_minor(kind: Kind, graph: &Graph, minor: &Graph) -> bool {
    is_sound(kind, graph, minor, find_minor(kind, graph, minor, &|_| true).unwrap())
}

#[test]
fn the_minors_of_every_small_class_are_those_of_the_definition() {
    let mut random = Rng::with_seed(1);
    for (kind, n) in [(Kind::Lc, 7), (Kind::Pivot, 6), (Kind::Bipartite, 7)] {
        let classes = classes_up_to(kind, n);
        for graph in &classes {
            let (minors, graph) =
                (minors_by_walk(kind, graph), scrambled(kind, graph, &mut random));
            for minor in &classes {
                let found = is_minor(kind, &graph, &scrambled(kind, minor, &mut random));
                assert_eq!(found, minors.contains(minor), "{kind} {graph} {minor}");
            }
        }
    }
}

/// Bouchet's theorem: three measurements of each vertex give all the minors that lack it.
fn minors_by_measuring(kind: Kind, graph: &Graph) -> BTreeSet<Graph> {
    let (mut found, mut open) = (BTreeSet::new(), vec![graph.clone()]);
    while let Some(graph) = open.pop() {
        let operations =
            (0..graph.n()).flat_map(|v| [Operation::X(v, None), Operation::Z(v), Operation::Y(v)]);
        for operation in
            operations.filter(|step| kind == Kind::Lc || !matches!(step, Operation::Y(_)))
        {
            let minor =
                class(kind, &Minor::after(&graph, &[operation]).unwrap().replay(&graph).unwrap());
            open.extend(found.insert(minor.clone()).then_some(minor));
        }
    }
    found
}

#[test]
fn larger_graphs_have_the_minors_that_measuring_finds() {
    let (mut random, mut answers) = (Rng::with_seed(2), [0; 2]);
    for kind in Kind::ALL {
        let graphs =
            Vec::from_iter((0..8).map(|round| random_graph(kind, 9 + round % 3, &mut random)));
        let minors = Vec::from_iter(graphs.iter().map(|graph| minors_by_measuring(kind, graph)));
        // Another graph's minors are near misses.
        for (graph, own) in graphs.iter().zip(&minors) {
            for minor in minors.iter().flat_map(|minors| random.choose_multiple(minors, 12)) {
                let expected = own.contains(minor) || *minor == class(kind, graph);
                assert_eq!(is_minor(kind, graph, minor), expected, "{kind} {graph} {minor}");
                answers[usize::from(expected)] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 400), "{answers:?}");
}

#[test]
fn named_minors_are_the_induced_subgraphs_of_the_labelled_orbit() {
    let (mut random, mut answers) = (Rng::with_seed(3), [0; 2]);
    for kind in Kind::ALL {
        let larger = (0..30).map(|round| random_graph(kind, 7 + round % 4, &mut random));
        for graph in [classes_up_to(kind, 6), larger.collect()].concat() {
            let orbit = members(kind, &graph, Labels::Kept);
            let mut vertices = Vec::from_iter(0..graph.n());
            for k in 0..=graph.n() {
                random.shuffle(&mut vertices);
                let named = &vertices[..k];
                let minors = BTreeSet::from_iter(orbit.iter().map(|member| induced(member, named)));
                let near = random.choose_multiple(&minors, 3).into_iter();
                let mut tried = Vec::from_iter(
                    near.flat_map(|minor| [minor.clone(), scrambled(kind, minor, &mut random)]),
                );
                tried.extend(
                    all_graphs(k.min(4))
                        .filter(|minor| minor.n() == k && kind.check_graph(minor).is_ok()),
                );
                for minor in tried {
                    let found = find_minor_on(kind, &graph, &minor, named, &|_| true).unwrap();
                    assert!(found.iter().all(|found| found.vertices == named));
                    let found = is_sound(kind, &graph, &minor, found);
                    assert_eq!(found, minors.contains(&minor), "{kind} {graph} {minor} {named:?}");
                    answers[usize::from(found)] += 1;
                }
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 5000), "{answers:?}");
}

#[test]
fn known_minors_and_non_minors_of_large_graphs() {
    let mut random = Rng::with_seed(4);
    // A cycle is a circle graph, and the 5-wheel is not (Bouchet).
    let wheel = with_edges(6, |u, v| v == 5 || v - u == 1 || v - u == 4);
    assert!(!is_minor(Kind::Lc, &cycle(18), &wheel) && is_minor(Kind::Lc, &cycle(18), &cycle(7)));
    assert!(
        is_minor(Kind::Lc, &clique(24), &star(9)) && !is_minor(Kind::Pivot, &clique(24), &star(9))
    );
    // On a line, two Bell pairs cannot overlap.
    let (line, pairs) = (with_edges(24, |u, v| v - u == 1), with_edges(4, |u, v| u / 2 == v / 2));
    let on =
        |vertices: &[usize]| find_minor_on(Kind::Lc, &line, &pairs, vertices, &|_| true).unwrap();
    assert!(on(&[0, 9, 11, 23]).is_some() && on(&[0, 11, 9, 23]).is_none());
    for kind in Kind::ALL {
        let graph =
            with_edges(15, |u, v| (kind != Kind::Bipartite || (u + v) % 2 == 1) && random.bool());
        let planted = induced(&moved(kind, &graph, &mut random), &Vec::from_iter(2..13));
        assert!(is_minor(kind, &graph, &scrambled(kind, &planted, &mut random)));
    }
}

#[test]
fn a_search_refuses_bad_requests_and_can_be_stopped() {
    let on = |vertices: &[usize]| find_minor_on(Kind::Lc, &cycle(5), &star(2), vertices, &|_| true);
    assert_eq!(on(&[1, 1]), Err(Error::RepeatedVertex(1)));
    assert_eq!(on(&[1, 5]), Err(Error::NoSuchVertex { vertex: 5, n: 5 }));
    assert!(on(&[1]).unwrap_err().to_string().contains("2 vertices, but 1"));
    assert!(matches!(
        find_minor(Kind::Lc, &cycle(25), &star(2), &|_| true),
        Err(Error::TooManyVertices { .. })
    ));
    let mut random = Rng::with_seed(5);
    let [graph, minor] = [22, 14].map(|n| with_edges(n, |_, _| random.bool()));
    assert_eq!(find_minor(Kind::Lc, &graph, &minor, &|done| done == 0.0), Err(Error::Stopped));
}

fn state(graph: &Graph) -> State {
    let odd = |x: usize| graph.edges().filter(|(u, v)| x >> u & x >> v & 1 == 1).count() as i64 % 2;
    (0..1 << graph.n()).map(|x| [1 - 2 * odd(x), 0]).collect()
}

fn after_gates(state: &State, gates: &str, qubit: usize) -> State {
    gates.split(' ').fold(state.clone(), |state, name| gate(&state, name, qubit))
}

#[test]
fn a_measurement_leaves_the_state_that_the_amplitudes_do() {
    for graph in (1..=4).flat_map(all_graphs) {
        for (v, letter) in (0..graph.n()).flat_map(|v| ["X", "Y", "Z"].map(|letter| (v, letter))) {
            let minor = Minor::after(&graph, &[format!("{letter}:{v}").parse().unwrap()]).unwrap();
            let gates = Clifford::between(&graph, &minor.moves, [None; 2]).unwrap();
            // The two outcomes: the state plus and minus its image under the letter.
            let (before, flipped) = (state(&graph), gate(&state(&graph), letter, v));
            let outcome_fits = |sign: i64| {
                let projected =
                    before.iter().zip(&flipped).map(|(a, b)| [0, 1].map(|i| a[i] + sign * b[i]));
                let corrected = gates
                    .iter()
                    .enumerate()
                    .fold(projected.collect(), |state: State, (qubit, gate)| {
                        after_gates(&state, &gate.to_string(), qubit)
                    });
                let rest = corrected.into_iter().enumerate().filter(|(x, _)| x >> v & 1 == 0);
                proportional(
                    &rest.map(|(_, amplitude)| amplitude).collect(),
                    &state(&minor.replay(&graph).unwrap()),
                )
            };
            assert!(outcome_fits(1) || outcome_fits(-1), "{graph} {letter}:{v}");
        }
    }
}

#[test]
fn operations_keep_the_first_numbers_and_refuse_a_vertex_that_is_gone() {
    let after = |text: &str| {
        let operations =
            Vec::from_iter(text.split(' ').map(|word| word.parse::<Operation>().unwrap()));
        assert_eq!(Vec::from_iter(operations.iter().map(Operation::to_string)).join(" "), text);
        Minor::after(&cycle(6), &operations)
    };
    let ring = after("y:0 y:3").unwrap();
    assert_eq!((ring.replay(&cycle(6)), ring.vertices), (Ok(cycle(4)), vec![1, 2, 4, 5]));
    let [one, other] =
        ["x:2,1", "x:2,3"].map(|text| after(text).unwrap().replay(&cycle(6)).unwrap());
    assert!(one != other && equivalent_labelled(Kind::Lc, &one, &other).unwrap().is_some());
    assert_eq!(after("z:1 x:2").unwrap().moves, [Move::Pivot(2, 3)]);
    for (text, cause) in [
        ("z:1 lc:1", "move 2 (lc:1): vertex 1 has been"),
        ("z:1 x:2,1", "vertex 1 has been"),
        ("x:0,2", "not joined"),
        ("y:6", "no vertex 6"),
    ] {
        assert!(after(text).unwrap_err().to_string().contains(cause), "{text}");
    }
    assert!(
        ["x", "x:", "y:1,2", "x:1,2,3", "z:-1", "w:1"]
            .iter()
            .all(|text| text.parse::<Operation>().is_err())
    );
}
