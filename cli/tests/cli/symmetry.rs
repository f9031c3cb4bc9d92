//! Stabiliser codes, groups, and sizes past 24.

use crate::harness::Sandbox;
use orbitgen_core::samples::{scrambled, with_edges};
use orbitgen_core::{Graph, Kind};
use serde_json::json;

const FIVE_QUBITS: &str = "XZZXI\nIXZZX\nXIXZZ\nZXIXZ\n";

#[test]
fn a_code_is_described_and_info_points_there() {
    let sandbox = Sandbox::new();
    sandbox.write("five", FIVE_QUBITS);
    let expected =
        json!({"n": 5, "k": 1, "distance": 3, "aut_order": "360", "components": [[0, 1, 2, 3, 4]]});
    assert_eq!(sandbox.json("stabiliser info five"), expected);
    assert_eq!(sandbox.pipe(FIVE_QUBITS, "stabilizer info --json").json(), expected);
    for (options, order) in [
        ("--labelled", "3"),
        ("--permutations-only", "10"),
        ("--labelled --permutations-only", "1"),
    ] {
        assert_eq!(sandbox.json(&format!("stabiliser info five {options}"))["aut_order"], order);
    }
    sandbox.fails("info lc five", 2, "`stabiliser info` reads them as a [[5,1]] code");
    assert_eq!(
        sandbox.json("stabiliser info Z0Z2 --qubits 4")["components"],
        json!([[0, 2], [1], [3]])
    );
    sandbox.fails("stabiliser info my-code", 2, "no file has that name");
}

#[test]
fn each_option_of_equiv_allows_less() {
    let sandbox = Sandbox::new();
    sandbox.write("code", "ZZI");
    let options = ["", "--labelled", "--permutations-only --ignore-signs", "--permutations-only"];
    for (other, codes) in
        [("+IZZ", [0, 1, 0, 0]), ("-ZZI", [0, 0, 0, 1]), ("+XYI", [0, 0, 1, 1]), ("+ZZZ", [1; 4])]
    {
        sandbox.write("other", other);
        for (options, code) in options.iter().zip(codes) {
            let finished =
                sandbox.pipe("", format!("stabiliser equiv code other {options}").trim_end());
            assert_eq!(finished.code, Some(code), "{other} {options}");
            assert_eq!(finished.stderr.contains("--ignore-signs"), other == "-ZZI" && code == 1);
        }
    }
    sandbox.write("other", "-IZZ");
    let expected =
        json!({"equivalent": true, "permutation": [1, 2, 0], "cliffords": ["X", "I", "I"]});
    assert_eq!(sandbox.json("stabiliser equiv code other"), expected);
}

#[test]
fn groups_come_as_cycles_and_with_moves_that_replay() {
    let sandbox = Sandbox::new();
    let expected = "# order 2; j+1 is column j\nGroup([\n  (1,3)\n], ());\n";
    assert_eq!(sandbox.pipe("101", "code group").ok(), expected);
    assert!(
        sandbox
            .ok("stabiliser group XZ,ZX --labelled --permutations-only")
            .ends_with("Group([\n], ());\n")
    );
    let group = sandbox.json("group lc Dhc");
    assert_eq!(group["aut_order"], "120");
    for generator in group["generators"].as_array().unwrap() {
        let mut graph: Graph = "Dhc".parse().unwrap();
        for step in generator["moves"].as_array().unwrap() {
            graph.apply(step.as_str().unwrap().parse().unwrap()).unwrap();
        }
        let permutation: Vec<usize> =
            serde_json::from_value(generator["permutation"].clone()).unwrap();
        assert_eq!(graph.relabel(&permutation).unwrap().to_string(), "Dhc");
    }
}

#[test]
fn past_24_what_cannot_be_found_is_null_or_refused() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(17));
    let grid = with_edges(25, |u, v| v - u == 5 || v - u == 1 && v % 5 != 0);
    sandbox.write("grid", grid.to_string());
    sandbox.write("copy", scrambled(Kind::Lc, &grid, &mut random).to_string());
    let expected = json!({
        "n": 25, "representative": null, "connected": true, "aut_order": "8", "labelled_orbit_size": null,
        "distance": 3, "weight_enumerator": null, "type": "I", "holds_bipartite": true,
    });
    assert_eq!(sandbox.json("info lc copy"), expected);
    assert_eq!(sandbox.json("equiv lc grid copy")["equivalent"], true);
    for command in ["equiv lc grid copy", "stabiliser equiv grid copy", "group pivot grid"] {
        sandbox.fails(&format!("{command} --budget 1e3"), 3, "raise it with --budget");
    }
    let short = sandbox.pipe("", "stabiliser info grid --budget 0 --json");
    assert!(short.stderr.contains("grid, line 1: distance is left out"), "{}", short.stderr);
    assert!(short.json()["aut_order"].is_null());
    sandbox.fails("group lc grid --budget=-1", 2, "a number of steps");

    let even = sandbox.pipe(&"1".repeat(64), "code info --parity-check --json").json();
    assert_eq!(even["weight_enumerator"][32], "1832624140942590534");
    assert_eq!(even["aut_order"], (1..=64u32).product::<num_bigint::BigUint>().to_string());
    assert_eq!(
        [&even["distance"], &even["isodual"], &even["representative"]],
        [&json!(2), &json!(false), &json!(null)]
    );
}
