//! Comparisons with other people's data, which is not ours to ship. They run with `--ignored`, and
//! `ORBITGEN_TEST_DATA` names the folder that holds it; see `docs/architecture.md`.

use crate::equivalence::labelled_orbits;
use crate::{classes, clique, level};
use orbitgen_core::input::{Options, read_graphs};
use orbitgen_core::{Graph, Kind, StateFacts, canon};
use serde_json::Value;

fn data(name: &str) -> String {
    let folder = std::env::var("ORBITGEN_TEST_DATA").expect("ORBITGEN_TEST_DATA is not set");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

#[test]
#[ignore = "needs the qiskit-qec code library"]
fn qiskit_qec_has_the_same_classes() {
    for n in 1..=9 {
        let states: Value = serde_json::from_str(&data(&format!(
            "qiskit-qec-stabilizer-states/codes_n_{n}_k_0.json"
        )))
        .unwrap();
        let mut found = Vec::new();
        for state in states.as_object().unwrap().values() {
            let generators = state["isotropic_generators"].to_string();
            let graph = read_graphs(generators.as_bytes(), Options::default())
                .next()
                .unwrap()
                .unwrap()
                .graph;
            let (class, facts) =
                (canon(Kind::Lc, &graph).unwrap(), StateFacts::of(&graph).unwrap());
            assert_eq!(state["aut_group_size"], class.aut_order as u64, "{state}");
            assert_eq!(state["d"], facts.distance.unwrap(), "{state}");
            assert_eq!(state["weight_enumerator"], Value::from(facts.weight_enumerator), "{state}");
            assert_eq!(state["is_css"], u8::from(facts.holds_bipartite), "{state}");
            found.push(class.representative);
        }
        found.sort();
        assert!(classes(&level(Kind::Lc, n)).into_iter().map(|class| class.graph).eq(found));
    }
}

#[test]
#[ignore = "needs htstabilizer's tables"]
fn htstabilizer_has_one_graph_of_each_labelled_orbit() {
    for n in 2..=6 {
        let decode = |line: &str| {
            let bits: u64 = line.trim().parse().unwrap();
            Graph::from_edges(
                n,
                clique(n)
                    .edges()
                    .enumerate()
                    .filter(|(bit, _)| bits >> bit & 1 == 1)
                    .map(|(_, edge)| edge),
            )
            .unwrap()
        };
        let theirs: Vec<Graph> = data(&format!("htstabilizer-labelled-orbits/labelled{n}.txt"))
            .lines()
            .map(decode)
            .collect();
        let count =
            |block| orbitgen_core::engine::count_labelled_orbits(Kind::Lc, block).unwrap()[1];
        assert_eq!(level(Kind::Lc, n).blocks.iter().map(count).sum::<u128>(), theirs.len() as u128);
        assert!(
            labelled_orbits(Kind::Lc, n).iter().all(|orbit| theirs
                .iter()
                .filter(|graph| orbit.contains(graph))
                .count()
                == 1)
        );
    }
}
