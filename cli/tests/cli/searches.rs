//! Minors, widths and the fewest edges, as commands.

use crate::harness::Sandbox;
use orbitgen_core::samples::{moved, with_edges};
use orbitgen_core::{Graph, Kind};
use rustix::process::Signal;
use serde_json::{Value, json};

const RING: &str = "0-1,1-2,2-3,3-4,4-5,5-0";

fn words(list: &Value, separator: &str) -> String {
    let words = list.as_array().unwrap().iter().map(|item| item.to_string().replace('"', ""));
    words.collect::<Vec<_>>().join(separator)
}

fn replay(sandbox: &Sandbox, graph: &str, answer: &Value, options: &str) -> Value {
    let command = format!("apply {graph} {} {options}", words(&answer["moves"], " "));
    sandbox.json(&Vec::from_iter(command.split_whitespace()).join(" "))["graph6"].take()
}

fn random(n: usize) -> Graph {
    let mut random = fastrand::Rng::with_seed(1);
    with_edges(n, |_, _| random.bool())
}

#[test]
fn apply_measures_and_says_what_remains() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok(&format!("apply {RING} y:0 y:3")), "Cl\n# remaining: 1,2,4,5\n");
    let turned = sandbox.json(&format!("apply {RING} z:0 z:1 z:2 --permutation 1,2,0"));
    assert_eq!((&turned["graph6"], &turned["vertices"]), (&json!("BW"), &json!([5, 3, 4])));
    for left in ["y:0 y:3", "--keep 4 --gates"] {
        let text = sandbox.ok(&format!("apply {RING} {left}"));
        assert_eq!(sandbox.pipe(&text, "apply -").ok().trim(), text.lines().next().unwrap());
    }
    sandbox.fails(
        &format!("apply {RING} x:1 lc:1"),
        2,
        "move 2 (lc:1): vertex 1 has been measured",
    );
    sandbox.fails(&format!("apply {RING} x:1 --keep 0,1"), 2, "vertex 1 has been measured");
    sandbox.fails(&format!("apply {RING} --keep 0,0"), 2, "named twice");
    sandbox.fails(&format!("apply {RING} w:1"), 2, "x:V, y:V or z:V");
}

#[test]
fn a_minor_replays_with_apply() {
    let sandbox = Sandbox::new();
    for (kind, minor, on) in [("lc", "Cs", ""), ("lc", "Bw", " --on 4,0,2"), ("pivot", "Cl", "")] {
        let answer = sandbox.json(&format!("minor {kind} {RING} {minor}{on}"));
        let keep = words(&answer["vertices"], ",");
        assert!(answer["minor"] == true && (on.is_empty() || on.ends_with(&keep)));
        assert_eq!(replay(&sandbox, RING, &answer, &format!("--keep {keep}")), minor);
    }
    sandbox.write("ghz.txt", "XXX\nZZI\nIZZ\n");
    assert!(
        sandbox.ok(&format!("minor lc {RING} ghz.txt --on 0,2,4")).ends_with("vertices: 0,2,4\n")
    );
    sandbox.fails(&format!("minor pivot {RING} Bw"), 1, "not a minor");
    sandbox.fails("minor lc Bw C~ --json", 1, r#"{"minor":false,"moves":null,"vertices":null}"#);
    sandbox.fails(&format!("minor lc {RING} Bw --on 0,1"), 2, "3 vertices, but 2 are named");
    sandbox.fails(&format!("minor lc {} Bw", random(25)), 2, "the limit is 24");
}

#[test]
fn info_gives_widths_and_cut_ranks() {
    let sandbox = Sandbox::new();
    let facts = sandbox.json(&format!("info lc {RING} --widths --cut-rank 0,2,4"));
    assert_eq!(["rank_width", "linear_rank_width", "cut_rank"].map(|name| &facts[name]), [2, 2, 2]);
    let mut leaves = Vec::from_iter(
        facts["rank_decomposition"].to_string().chars().filter(char::is_ascii_digit),
    );
    leaves.sort();
    assert_eq!(
        (String::from_iter(leaves), words(&facts["emission_order"], "").len()),
        ("012345".into(), 6)
    );
    assert!(sandbox.ok("info pivot Bw --widths").contains("rank decomposition   [[0,1],2]"));
    assert!(sandbox.json("info lc Bw").get("rank_width").is_none());

    let grid = with_edges(64, |u, v| v - u == 8 || v - u == 1 && v % 8 > 0);
    let facts = sandbox.json(&format!("info lc {grid} --cut-rank 0,1,2,3,4,5,6,7"));
    assert_eq!(
        [&facts["n"], &facts["cut_rank"], &facts["aut_order"]],
        [&json!(64), &json!(8), &json!("8")]
    );
    sandbox.fails(&format!("info lc {grid} --widths"), 2, "the limit is 24");
    sandbox.fails("info lc Bw --cut-rank 3", 2, "no vertex 3");
}

#[test]
fn the_fewest_edges_come_with_moves_and_say_if_they_are_proved() {
    let sandbox = Sandbox::new();
    let graph = random(14).to_string();
    let lines = sandbox.ok(&format!("orbit lc {graph} --min-edges --json"));
    let best: Value = serde_json::from_str(lines.lines().next().unwrap()).unwrap();
    assert!(best["proved"] == true && replay(&sandbox, &graph, &best, "") == best["graph6"]);
    let text = sandbox.ok(&format!("orbit lc {graph} --min-edges --moves"));
    assert_eq!(text.matches("# moves: lc:").count(), lines.lines().count());
    assert_eq!(sandbox.pipe(&text, "canon lc").ok().lines().count(), lines.lines().count());

    let large = moved(Kind::Lc, &random(40), &mut fastrand::Rng::with_seed(2)).to_string();
    let command = format!("orbit lc {large} --min-edges --seconds 0.2 --seed 3");
    let found = sandbox.json(&command);
    assert!(found["proved"] == false && replay(&sandbox, &large, &found, "") == found["graph6"]);
    let text = sandbox.ok(&command);
    assert!(text.contains("# not proved least") && sandbox.pipe(&text, "apply -").code == Some(0));
    sandbox.fails(&format!("orbit lc {large} --min-edges --limit 50"), 3, "--seconds 10 searches");
    sandbox.fails("orbit lc Bw --min-edges --seconds nan", 2, "positive number");
}

#[test]
fn long_searches_show_progress_and_stop_on_ctrl_c() {
    let (sandbox, graph) = (Sandbox::new(), random(24));
    let wheel = with_edges(15, |u, v| v == 14 || v - u == 1 || v - u == 13);
    let searches = [
        (format!("minor lc {graph} {wheel}"), 3),
        (format!("orbit lc {graph} --min-edges"), 3),
        (format!("orbit lc {graph} --min-edges --seconds 1000"), 0),
    ];
    for (mut search, code) in searches.map(|(command, code)| (sandbox.start(&command), code)) {
        search.wait_for("% searched");
        search.end(Signal::INT).failed(code, if code == 0 { "" } else { "interrupted" });
    }
}
