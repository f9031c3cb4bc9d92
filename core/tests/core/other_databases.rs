//! Comparisons with other people's data, which is not ours to ship. They run with `--ignored`, and
//! `ORBITGEN_TEST_DATA` names the folder that holds it; see `docs/development.md`.

use crate::equivalence::labelled_orbits;
use crate::stabiliser_codes::scrambled;
use crate::{classes, clique, level};
use orbitgen_core::input::{Options, read_graphs};
use orbitgen_core::{Budget, Gates, Graph, Kind, StabiliserCode, StateFacts, canon};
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
#[ignore = "needs the qiskit-qec code library"]
fn qiskit_qec_has_the_same_codes() {
    let (mut random, budget) = (fastrand::Rng::with_seed(17), Budget::default());
    for (n, k) in (2..=6).flat_map(|n| (1..n).map(move |k| (n, k))) {
        let file = data(&format!("qiskit-qec-stabilizer-codes/codes_n_{n}_k_{k}.json"));
        let records: Value = serde_json::from_str(&file).unwrap();
        let records = Vec::from_iter(records.as_object().unwrap().values());
        let codes: Vec<StabiliserCode> =
            records.iter().map(|record| record.to_string().parse().unwrap()).collect();
        for (record, code) in records.into_iter().zip(&codes) {
            let copy = scrambled(code, 6, true, &mut random);
            let order = copy.automorphisms(Gates::Cliffords, budget).unwrap().order;
            assert_eq!(record["aut_group_size"].to_string(), order.to_string(), "{record}");
            assert_eq!(record["d"], copy.distance(budget).unwrap().unwrap(), "{record}");
            assert_eq!(
                record["is_decomposable"],
                u8::from(copy.components().len() > 1),
                "{record}"
            );
            let matches = |other: &&StabiliserCode| {
                other.equivalent(&copy, Gates::Cliffords, budget).unwrap().is_some()
            };
            assert_eq!(Vec::from_iter(codes.iter().filter(matches)), [code]);
        }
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
