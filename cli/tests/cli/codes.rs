//! The commands for codes, Boolean functions and the published tables.

use crate::harness::{Sandbox, column};
use serde_json::json;

#[test]
fn one_code_is_described_converted_and_compared() {
    let sandbox = Sandbox::new();
    sandbox.write("simplex", "0001111\n0110011\n1010101\n");
    let facts = sandbox.json("code info simplex --parity-check");
    let fields = ["n", "k", "distance", "information_sets", "aut_order", "self_dual", "isodual"]
        .map(|field| facts[field].clone());
    assert_eq!(json!(fields), json!([7, 4, 3, 28, "168", false, false]));
    assert_eq!(sandbox.ok("code information-sets simplex").lines().count(), 28);

    sandbox.write("hamming", sandbox.ok("code dual simplex"));
    sandbox.write("standard", sandbox.ok("code standard-form simplex"));
    sandbox.write(
        "again",
        sandbox.ok(&format!("code from-graph {}", sandbox.ok("code graph simplex").trim())),
    );
    assert_eq!(
        sandbox.json("code standard-form simplex")["permutation"],
        json!([0, 1, 3, 2, 4, 5, 6])
    );
    assert_eq!(sandbox.json("code equiv standard again")["equivalent"], true);
    sandbox.fails("code equiv simplex hamming", 1, "equivalent to the dual");
    sandbox.pipe("101\n12", "code info").failed(2, "stdin, line 2");
}

#[test]
fn stored_levels_give_counts_and_lists_of_codes() {
    let sandbox = Sandbox::new();
    sandbox.ok("run bipartite 8");
    let counts = sandbox.json("code counts");
    assert_eq!(column(&counts, "indecomposable"), json!([1, 1, 2, 3, 6, 13, 30, 76]));
    assert_eq!(column(&counts, "isodual"), json!([0, 1, 0, 1, 0, 3, 0, 10]));
    assert_eq!(
        (0..=8).map(|k| sandbox.ok(&format!("code list 8 {k}")).lines().count()).sum::<usize>(),
        342
    );
    let best = sandbox.ok("code list 8 4 --min-distance 4");
    assert_eq!(sandbox.pipe(&best, "code info --json").json()["aut_order"], "1344");
    sandbox.fails("code list 9 4", 2, "orbitgen run bipartite 9");
    sandbox.fails("code list 4 5", 2, "dimension");
}

#[test]
fn boolean_functions_are_read_counted_and_pivoted() {
    let sandbox = Sandbox::new();
    for triangle in ["x0x1+x0x2+x1x2", "0xE8", "Bw", "[011;101;110] --graph"] {
        assert_eq!(
            sandbox.json(&format!("anf spectra {triangle}")),
            json!({"variables": 3, "degree": 2, "IH": 4, "HN": 3, "IHN": 16})
        );
    }
    assert_eq!(
        sandbox.json("anf spectra x0x1 --variables 3 --only IH --list")["IH_flat"],
        json!(["HHI", "III"])
    );
    assert_eq!(sandbox.json("anf spectra x0x1x2 --variables 13 --only IH")["IH"], 1);
    sandbox.fails("anf spectra x0x1x16", 2, "limit here is 16");
    sandbox.fails("anf spectra x0x32", 2, "limit here is 32");
    assert_eq!(sandbox.ok("anf pivot x0x1+x1x2x3 0 1"), "x0x1 + x0x2x3\n");
    sandbox.fails("anf pivot x0x1+x0x1x2 0 1", 2, "the term x0x1x2");
    assert_eq!(sandbox.ok("anf orbit x0x1+x1x2x3").lines().count(), 2);
    assert_eq!(sandbox.ok("anf lc x0x1x2 0"), "2x0x1x2 + 3x1x2\n");
    assert_eq!(sandbox.ok("anf interlace Bg"), "2x + x^2\n");
    assert_eq!(sandbox.json("anf family 4 2 --h x0x1")["families"][0]["IH"], 8);
    assert!(sandbox.ok("anf family 5 --search").contains("The conjecture fails"));
}

#[test]
fn the_tables_of_codes_and_labelled_orbits_agree_with_the_paper() {
    let sandbox = Sandbox::new();
    let report = sandbox.json("tables --table 4,5");
    assert_eq!(
        report["rows"].as_array().unwrap().iter().filter(|row| row["verdict"] == "agrees").count(),
        19 + 28
    );
    assert!(
        sandbox
            .ok("tables --table 5 --format csv")
            .contains("\n5,\"labelled pivot, all\",7,105564,105564,agrees\n")
    );
    assert!(sandbox.ok("tables --table 5 --format latex").ends_with("\\\\\n\\end{tabular}\n"));
}
