//! States as Stim and Qiskit write them, checked against state vectors.

use crate::{State, gate, proportional, signs};
use orbitgen_core::anf::Anf;
use orbitgen_core::input::{Entry, Options, read_graphs};
use orbitgen_core::samples::random_graph;
use orbitgen_core::{Clifford, Kind, equivalent_labelled};
use serde_json::Value;

/// Texts, each with the stabilisers that Stim gives for it, with qubit 0 first. Every gate that Stim
/// knows is there, applied to halves of Bell pairs, which fixes it up to a phase.
pub const STATES: &str = include_str!("../inputs/states.jsonl");

fn read(text: &str) -> Entry {
    let entries: Result<Vec<_>, _> = read_graphs(text.as_bytes(), Options::default()).collect();
    let [entry] = entries.expect(text).try_into().expect(text);
    entry
}

/// The state that signed Pauli strings fix: some basis state, projected by each of them.
fn fixed_by(strings: &[String]) -> State {
    let project = |state: State, string: &String| -> State {
        let letters = string[1..].chars().enumerate();
        let image = letters
            .fold(state.clone(), |image, (qubit, letter)| gate(&image, &letter.to_string(), qubit));
        let sign = if string.starts_with('-') { -1 } else { 1 };
        state.iter().zip(image).map(|(a, b)| [a[0] + sign * b[0], a[1] + sign * b[1]]).collect()
    };
    let size = 1 << strings.len();
    (0..size)
        .map(|one| {
            strings.iter().fold((0..size).map(|x| [i64::from(x == one), 0]).collect(), project)
        })
        .find(|state| state.iter().any(|&amplitude| amplitude != [0, 0]))
        .unwrap()
}

fn after(gates: &[Clifford], mut state: State) -> State {
    for (qubit, clifford) in gates.iter().enumerate() {
        for name in clifford.to_string().split(' ') {
            state = gate(&state, name, qubit);
        }
    }
    state
}

fn gives_the_graph_state(entry: &Entry, state: State) -> bool {
    proportional(
        &after(entry.gates.as_ref().unwrap(), state),
        &signs(&Anf::from_graph(&entry.graph)),
    )
}

#[test]
fn the_gates_turn_each_state_into_its_graph_state() {
    for line in STATES.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let strings: Vec<String> = serde_json::from_value(case["stabilisers"].clone()).unwrap();
        let entry = read(case["text"].as_str().unwrap());
        assert!(
            entry.graph.n() == strings.len() && gives_the_graph_state(&entry, fixed_by(&strings)),
            "{line}"
        );
    }
}

#[test]
fn gates_between_states_lead_from_one_to_the_other() {
    let mut random = fastrand::Rng::with_seed(12);
    for n in (2..=5).cycle().take(120) {
        let graph = random_graph(Kind::Lc, n, &mut random);
        // Any signs and any renaming of each qubit's letters give a locally equivalent state.
        let strings = [(); 2].map(|()| {
            let alphabets: Vec<&str> = (0..n)
                .map(|_| random.choice(["IXZ", "IZX", "IXY", "IYX", "IYZ", "IZY"]).unwrap())
                .collect();
            let letter = |v: usize, u: usize| {
                char::from(
                    alphabets[u].as_bytes()
                        [if u == v { 1 } else { 2 * usize::from(graph.has_edge(u, v)) }],
                )
            };
            let string = |v| {
                random.choice(['+', '-']).into_iter().chain((0..n).map(|u| letter(v, u))).collect()
            };
            (0..n).map(string).collect::<Vec<String>>()
        });
        let [first, second] = strings.each_ref().map(|strings| read(&strings.join("\n")));
        let moves =
            equivalent_labelled(Kind::Lc, &first.graph, &second.graph).unwrap().unwrap().moves;
        let gates = Clifford::between(
            &first.graph,
            &moves,
            [first.gates.as_deref(), second.gates.as_deref()],
        )
        .unwrap();
        let (reached, wanted) = (after(&gates, fixed_by(&strings[0])), fixed_by(&strings[1]));
        assert!(
            gives_the_graph_state(&second, reached) && gives_the_graph_state(&second, wanted),
            "{strings:?}"
        );
    }
}

#[test]
fn circuits_that_are_not_unitary_clifford_are_refused() {
    let qasm = |rest: &str| format!("OPENQASM 2.0;\nqreg q[2];\n{rest}");
    for (text, line, cause) in [
        ("H 0\nM 0".into(), 2, "not a unitary"),
        ("H 0\nX_ERROR(0.1) 0".into(), 2, "not a unitary"),
        ("H 0\nCX 0 1\nR 0".into(), 3, "reset"),
        ("H 0\nCX 0 1 2".into(), 2, "pairs"),
        ("H 64".into(), 1, "64"),
        ("REPEAT 999999999 {\nREPEAT 999999999 {\nH 0\n}\n}".into(), 3, "steps"),
        (qasm("t q[0];"), 3, "not a unitary Clifford"),
        (qasm("rz(pi/4) q[0];"), 3, "not a Clifford"),
        (qasm("measure q[0] -> c[0];"), 3, "not a unitary"),
        (qasm("h q[2];"), 3, "past"),
        (qasm("h q[0];\ncz q[0],"), 4, "semicolon"),
        (qasm("gate g a { g a; g a; }\ng q[0];"), 4, "not a unitary Clifford"),
    ] {
        let error =
            read_graphs(text.as_bytes(), Options::default()).next().unwrap().expect_err(&text);
        assert!(error.line == line && error.cause.contains(cause), "{text:?} gave {error}");
    }
}
