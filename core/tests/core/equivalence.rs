use crate::{clique, cycle, gate, graph, members, proportional, signs, star};
use orbitgen_core::anf::Anf;
use orbitgen_core::samples::{all_graphs, moved, random_graph, scrambled};
use orbitgen_core::{Error, Graph, Kind, Labels, canon, equivalent, equivalent_labelled, orbit};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashSet};

/// Every labelled graph of the kind, by walked orbit.
pub fn labelled_orbits(kind: Kind, n: usize) -> Vec<Vec<Graph>> {
    let (mut seen, mut orbits) = (HashSet::new(), Vec::new());
    for graph in all_graphs(n).filter(|graph| kind.check_graph(graph).is_ok()) {
        if !seen.contains(&graph) {
            orbits.push(members(kind, &graph, Labels::Kept));
            seen.extend(orbits[orbits.len() - 1].iter().cloned());
        }
    }
    orbits
}

#[test]
fn both_deciders_agree_with_walked_orbits_on_all_graphs_to_six_vertices() {
    for (kind, n) in Kind::ALL.into_iter().flat_map(|kind| (0..=6).map(move |n| (kind, n))) {
        // A class is named by its least member up to isomorphism, which owes nothing to `canon`.
        let mut by_class: BTreeMap<Graph, Vec<Vec<Graph>>> = BTreeMap::new();
        for orbit in labelled_orbits(kind, n) {
            by_class
                .entry(members(kind, &orbit[0], Labels::Ignored).into_iter().min().unwrap())
                .or_default()
                .push(orbit);
        }
        by_class.par_iter().for_each(|(name, orbits)| {
            for other in by_class.keys() {
                assert_eq!(equivalent(kind, name, other).unwrap().is_some(), name == other);
                assert_eq!(
                    equivalent_labelled(kind, name, other).unwrap().is_some(),
                    name == other
                );
            }
            for (index, orbit) in orbits.iter().enumerate() {
                for member in orbit {
                    assert_eq!(
                        equivalent(kind, member, name).unwrap().unwrap().replay(member).as_ref(),
                        Ok(name)
                    );
                    assert_eq!(
                        equivalent_labelled(kind, &orbit[0], member)
                            .unwrap()
                            .unwrap()
                            .replay(&orbit[0])
                            .as_ref(),
                        Ok(member)
                    );
                }
                for other in &orbits[..index] {
                    assert_eq!(
                        equivalent_labelled(kind, &orbit[0], other.last().unwrap()),
                        Ok(None)
                    );
                }
            }
        });
    }
}

#[test]
fn both_deciders_agree_with_walked_orbits_on_samples() {
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..90 {
        let kind = Kind::ALL[round % 3];
        let first = random_graph(kind, 7 + round % 2, &mut random);
        let (labelled, shapes) =
            (members(kind, &first, Labels::Kept), members(kind, &first, Labels::Ignored));
        let others = [
            moved(kind, &first, &mut random),
            scrambled(kind, &first, &mut random),
            random_graph(kind, first.n(), &mut random),
        ];
        for other in others {
            let shape = orbit(kind, &other, Labels::Ignored, 1).unwrap().next().unwrap().unwrap();
            for (a, b) in [(&first, &other), (&other, &first)] {
                assert_eq!(equivalent(kind, a, b).unwrap().is_some(), shapes.contains(&shape));
                assert_eq!(
                    equivalent_labelled(kind, a, b).unwrap().is_some(),
                    labelled.contains(&other)
                );
            }
        }
    }
}

#[test]
fn witnesses_are_found_for_large_graphs() {
    let mut random = fastrand::Rng::with_seed(6);
    for (round, n) in (2..=64).enumerate() {
        let kind = Kind::ALL[round % 3];
        let first = random_graph(kind, n, &mut random);
        let second = moved(kind, &first, &mut random);
        assert_eq!(
            equivalent_labelled(kind, &first, &second).unwrap().unwrap().replay(&first),
            Ok(second)
        );
        if n <= 18 {
            let third = scrambled(kind, &first, &mut random);
            assert_eq!(
                equivalent(kind, &first, &third).unwrap().unwrap().replay(&first),
                Ok(third)
            );
        }
    }
    assert!(equivalent_labelled(Kind::Lc, &star(64), &clique(64)).unwrap().is_some());
    assert_eq!(equivalent_labelled(Kind::Lc, &star(64), &cycle(64)), Ok(None));
}

#[test]
fn the_cliffords_turn_one_state_into_the_other() {
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..300 {
        let first = random_graph(Kind::Lc, 1 + round % 7, &mut random);
        let second = moved(Kind::Lc, &first, &mut random);
        let cliffords = equivalent_labelled(Kind::Lc, &first, &second)
            .unwrap()
            .unwrap()
            .cliffords(&first)
            .unwrap();
        let mut state = signs(&Anf::from_graph(&first));
        for (qubit, clifford) in cliffords.iter().enumerate() {
            state = clifford
                .to_string()
                .split(' ')
                .fold(state, |state, name| gate(&state, name, qubit));
        }
        assert!(proportional(&state, &signs(&Anf::from_graph(&second))), "{first} {second}");
    }
}

#[test]
fn cases_that_trip_other_tools() {
    let path = |order: [usize; 4]| {
        Graph::from_edges(4, order.windows(2).map(|pair| (pair[0], pair[1]))).unwrap()
    };
    for kind in Kind::ALL {
        for disconnected in ["?", "@", "A?", "B_", "C`"].map(graph) {
            assert!(equivalent(kind, &disconnected, &disconnected).unwrap().is_some());
            assert_eq!(
                equivalent_labelled(kind, &disconnected, &disconnected).unwrap().unwrap().moves,
                []
            );
        }
        let [one, other] = [[0, 1, 2, 3], [2, 0, 3, 1]]
            .map(|order| canon(kind, &path(order)).unwrap().representative);
        assert_eq!(one, other);
        assert_eq!(
            (equivalent(kind, &star(3), &star(4)), equivalent_labelled(kind, &star(3), &star(4))),
            (Ok(None), Ok(None))
        );
    }
    for n in 1..=14 {
        assert!(equivalent(Kind::Lc, &star(n), &clique(n)).unwrap().is_some());
        assert_eq!(equivalent(Kind::Pivot, &star(n), &clique(n)).unwrap().is_some(), n < 3);
    }
}

#[test]
fn orbits_of_cycles_have_the_published_sizes_and_respect_the_limit() {
    assert_eq!(
        [7, 8, 9, 10].map(|n| members(Kind::Lc, &cycle(n), Labels::Ignored).len()),
        [92, 214, 498, 1206]
    );
    let last =
        |limit: usize| orbit(Kind::Lc, &cycle(7), Labels::Ignored, limit).unwrap().last().unwrap();
    assert!(last(92).is_ok());
    assert_eq!(last(91), Err(Error::OrbitTooLarge(91)));
}
