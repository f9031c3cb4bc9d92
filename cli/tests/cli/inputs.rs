//! What other programs write, and what orbitgen writes, as input.

use crate::harness::Sandbox;
use serde_json::Value;

/// Each case has the arguments, the text of the file `input`, and what must come of them:
/// - `stdout`, or some fields of it as `json`;
/// - `lc`, a graph to which the output is equivalent with its labels fixed;
/// - `classes`, the numbers of lines and of distinct lines;
/// - `error`, a part of the message that goes with exit code 2;
/// - `warning`, a part of stderr, which otherwise must name no option.
const CASES: &str = include_str!("../../../core/tests/inputs/commands.jsonl");

#[test]
fn what_people_type_and_save_is_read_as_it_was_meant() {
    let sandbox = Sandbox::new();
    for line in CASES.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| case[key].as_str();
        sandbox.write("input", text("text").unwrap_or_default());
        let arguments =
            case["args"].as_array().unwrap().iter().map(|argument| argument.as_str().unwrap());
        let done = sandbox.command("--quiet").args(arguments).output().unwrap();
        let [stdout, stderr] =
            [&done.stdout, &done.stderr].map(|bytes| str::from_utf8(bytes).unwrap().trim());
        let is_right = if let Some(cause) = text("error") {
            stderr.contains(cause)
        } else if let Some(fields) = case["json"].as_object() {
            serde_json::from_str::<Value>(stdout)
                .is_ok_and(|found| fields.iter().all(|(key, value)| found[key] == *value))
        } else if let Some(graph) = text("lc") {
            sandbox.pipe("", &format!("equiv lc --labelled {stdout} {graph}")).code == Some(0)
        } else if case["classes"].is_array() {
            let distinct: std::collections::HashSet<_> = stdout.lines().collect();
            case["classes"] == serde_json::json!([stdout.lines().count(), distinct.len()])
        } else {
            text("stdout") == Some(stdout)
        };
        let is_refused = text("error").is_some();
        let warns_rightly = text("warning")
            .map_or(is_refused || !stderr.contains(" --"), |part| stderr.contains(part));
        assert!(
            is_right && warns_rightly && done.status.code() == Some(if is_refused { 2 } else { 0 }),
            "{line}\ngave {stdout}\n{stderr}"
        );
    }
}

#[test]
fn every_graph_that_is_written_is_read_back() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 5");
    let reads_as = |writer: &str, wanted: &str| {
        assert_eq!(sandbox.pipe(&sandbox.ok(writer), "canon lc").ok(), wanted, "{writer}");
    };
    let level = sandbox.ok("export lc 5");
    sandbox.write("level", &level);
    for writer in [
        "export lc 5 --format csv",
        "export lc 5 --format jsonl",
        "info lc level",
        "info lc level --json",
        "canon lc level",
    ] {
        reads_as(writer, &level);
    }
    // The first has an isolated vertex, and the second no edges.
    for graph in ["Dh?", "B?", "Dhc"] {
        let class = sandbox.ok(&format!("canon lc {graph}"));
        for writer in ["draw", "draw --format dot", "apply --gates", "apply --json"] {
            let text = sandbox.ok(&format!("{writer} {graph}"));
            assert_eq!(sandbox.pipe(&text, "apply -").ok().trim(), graph, "{text}");
        }
        let members = class.repeat(sandbox.ok(&format!("orbit lc {graph}")).lines().count());
        for writer in
            ["orbit lc", "orbit lc --json", "draw --orbit lc", "draw --format dot --orbit lc"]
        {
            reads_as(&format!("{writer} {graph}"), &members);
        }
    }
}

#[test]
fn every_code_and_function_that_is_written_is_read_back() {
    let sandbox = Sandbox::new();
    sandbox.ok("run bipartite 5");
    let classes = |text: &str| -> Vec<Value> {
        let reports = sandbox.pipe(text, "code info --several --json").ok();
        reports
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["representative"].take())
            .collect()
    };
    // The numbers of codes of length 5, by dimension.
    for (k, count) in [1, 5, 10, 10, 5, 1].into_iter().enumerate() {
        let list = sandbox.ok(&format!("code list 5 {k}"));
        let wanted = classes(&list);
        assert_eq!(wanted.len(), count);
        assert_eq!(classes(&sandbox.ok(&format!("code list 5 {k} --json"))), wanted);
        for json in ["", " --json"] {
            let through = |command: &str, text: &str| {
                sandbox.pipe(text, &format!("code {command}{json}")).ok()
            };
            assert_eq!(classes(&through("standard-form", &list)), wanted);
            assert_eq!(classes(&through("dual", &through("dual", &list))), wanted);
            assert_eq!(classes(&through("info --several", &list)), wanted);
        }
    }
    let orbit = |text: &str| sandbox.pipe(text, "anf orbit -").ok();
    let members = orbit("x0x1 + x1x2 + x2x3x4");
    for writer in ["anf pivot x0x1+x1x2+x2x3x4 0 1", "anf pivot x0x1+x1x2+x2x3x4 0 1 --json"] {
        let found = orbit(&sandbox.ok(writer));
        assert!(
            found.lines().count() == members.lines().count()
                && found.lines().all(|line| members.lines().any(|member| member == line))
        );
    }
}

#[test]
fn the_reading_and_the_numbering_are_said() {
    let sandbox = Sandbox::new();
    let said = sandbox.pipe("b,a\na,c", "apply - --verbose").stderr;
    assert!(
        said.contains("an edge list, with 3 vertices and 2 edges; 0, 1, … stand for a, b, c"),
        "{said}"
    );
    let moved = sandbox.pipe("", "apply 1-2,2-3 lc:1 --first-vertex 1");
    assert!(moved.stdout == "Bw\n" && moved.stderr.contains("count vertices from 0"));
    sandbox
        .pipe("0 1\n1 2 5", "apply -")
        .failed(2, "stdin, line 2")
        .failed(2, "read as an edge list; --from");
    sandbox.fails("canon lc no-such-file.g6", 2, "no file has that name");
    // Both states have the same graph, but they differ by a Hadamard gate.
    let gates = sandbox.json("equiv lc --labelled XX,ZZ XZ,ZX")["cliffords"].take();
    assert!(
        gates == serde_json::json!(["I", "H"]) || gates == serde_json::json!(["H", "I"]),
        "{gates}"
    );
}
