//! The commands about the user's own graphs.

use crate::harness::Sandbox;
use serde_json::{Value, json};

#[test]
fn a_witness_replays_with_apply() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.csv", "\u{feff}from;to\r\n0;1\r\n1;2\r\n2;3\r\n3;4\r\n4;0\r\n");
    sandbox.write("code.txt", "XZZXI\nIXZZX\nXIXZZ\nZXIXZ\nZZZZZ\n");
    let witness = sandbox.json("equiv lc ring.csv code.txt");
    let words = |field: &str, separator: &str| {
        witness[field]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item.to_string().replace('"', ""))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let replay = format!(
        "apply ring.csv --permutation {} {}",
        words("permutation", ","),
        words("moves", " ")
    );
    assert_eq!(sandbox.ok(replay.trim_end()), sandbox.ok("apply code.txt"));

    let ghz = sandbox.json("equiv lc Cs C~ --labelled");
    assert!(
        ghz["permutation"] == json!([0, 1, 2, 3])
            && ghz["cliffords"].as_array().unwrap().len() == 4
    );
    sandbox.fails("equiv pivot Cs C~", 1, "not equivalent");
    sandbox.fails("equiv pivot C~ Cs --labelled --json", 1, "\"equivalent\":false");
    sandbox.fails("apply Cs lc:0 pivot:1,9", 2, "move 2 (pivot:1,9)");
    sandbox.fails("equiv lc Cs absent.g6", 2, "no file has that name");
    sandbox.write("Cs", "C~");
    sandbox.fails("apply Cs", 2, "both a file and valid text");
}

#[test]
fn info_gives_the_facts_of_the_hexacode() {
    let sandbox = Sandbox::new();
    let mut facts =
        sandbox.pipe("0 1\n1 2\n2 3\n3 4\n4 0\n5 0\n5 1\n5 2\n5 3\n5 4", "info lc --json").json();
    assert_eq!(facts["representative"].take(), sandbox.pipe("Ehfw", "canon lc").ok().trim());
    let expected = json!({
        "n": 6, "representative": null, "connected": true, "aut_order": "2160", "labelled_orbit_size": 132,
        "distance": 4, "weight_enumerator": [1, 0, 0, 0, 45, 0, 18], "type": "II", "holds_bipartite": false,
    });
    assert_eq!(facts, expected);
    let lines = sandbox.pipe("?\n@\nGG?O\\o\n", "info pivot --json").ok();
    assert!(
        lines
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["n"].take())
            .eq([0, 1, 8])
    );
}

#[test]
fn a_bad_line_stops_every_command_with_its_place() {
    let sandbox = Sandbox::new();
    let too_large = orbitgen_core::Graph::empty(25).unwrap().to_string();
    for (bad, cause) in [
        ("~", "size"),
        ("B", "need 1"),
        ("D?", "found 1"),
        ("D?_?", "found 3"),
        (":", "sparse6"),
        ("Bw", "not bipartite"),
        (&too_large, "limit"),
    ] {
        sandbox.write("many.g6", format!("{}{bad}\nA_\n", "A_\n".repeat(3000)));
        for (command, lines_each) in
            [("canon bipartite", 1), ("info bipartite --json", 1), ("extend", 2)]
        {
            if cause == "limit" && command.starts_with("info") {
                continue;
            }
            let finished = sandbox
                .fails(&format!("{command} many.g6"), 2, "many.g6, line 3001: ")
                .failed(2, cause);
            assert_eq!(finished.stdout.lines().count(), 3000 * lines_each);
        }
    }
    sandbox.pipe("YZ\nZX", "canon pivot").failed(2, "no pivot class");
    sandbox.fails("canon lc .", 2, "directory");
    sandbox.fails("apply many.g6", 2, "line 2: there is a second graph");
}

#[test]
fn orbits_are_listed_limited_and_drawn() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("orbit lc IhCGGC@_G").lines().count(), 1206);
    assert_eq!(sandbox.ok("orbit lc C~ --labelled").lines().count(), 5);
    assert_eq!(sandbox.ok("orbit lc C~ --labelled --min-edges").lines().count(), 4);
    assert_eq!(
        sandbox
            .fails("orbit lc IhCGGC@_G --limit 100", 3, "raise the limit with --limit")
            .stdout
            .lines()
            .count(),
        100
    );
    assert_eq!(
        sandbox.fails("orbit lc C~ --labelled --limit 3 --min-edges", 3, "--limit").stdout,
        ""
    );
    assert!(sandbox.ok("draw Ch --orbit lc").starts_with("<svg"));
    sandbox.ok("draw Ch --output path.dot");
    assert!(std::fs::read_to_string(sandbox.path("path.dot")).unwrap().contains("2 -- 3"));
}
