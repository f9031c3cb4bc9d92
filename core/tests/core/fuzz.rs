//! Seeded mutation fuzzing of the parsers. `ORBITGEN_FUZZ_ROUNDS` makes it longer.

use crate::codes::SIMPLEX_SPELLINGS;
use crate::input::{PATH_SPELLINGS, savings};
use crate::states::STATES;
use orbitgen_core::StabiliserCode;
use orbitgen_core::anf::Anf;
use orbitgen_core::code::Code;
use orbitgen_core::input::{Format, Options, read_graphs};
use rayon::prelude::*;

const OTHER_SEEDS: [&str; 7] = [
    "f = x0x1 + (x_2 ^ 1)*x[3] ⊕ x₄",
    "0xE8_17",
    "012, 13",
    "~??~",
    "X63Z64 −Y9999",
    "1e9 -0 nan",
    ":~~?????A",
];

fn mutant(seeds: &[&str], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut saved = savings(random.choice(seeds).unwrap());
    let mut bytes = saved.swap_remove(if random.bool() { 0 } else { random.usize(..saved.len()) });
    for _ in 0..random.u8(1..5) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..4));
        let donor = random.choice(seeds).unwrap().as_bytes();
        let from = random.usize(..donor.len());
        let insert = match random.u8(..4) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            _ => donor[from..donor.len().min(from + random.usize(1..8))]
                .repeat(random.choice([1, 1, 1, 2, 70]).unwrap()),
        };
        bytes.splice(start..end, insert);
    }
    bytes
}

/// Says how many parsers accepted it. Whatever is accepted must survive being written and read.
fn accepted(bytes: &[u8], random: &mut fastrand::Rng) -> usize {
    let mut options = Options::default();
    options.format = random
        .choice([
            Format::Graph6,
            Format::Edges,
            Format::Matrix,
            Format::Stabilisers,
            Format::CountedEdges,
            Format::Neighbours,
        ])
        .filter(|_| random.u8(..4) == 0);
    options.first_vertex = random.choice([None, None, Some(0), Some(1)]).unwrap();
    options.vertices = random.choice([None, None, None, Some(0), Some(5), Some(99)]).unwrap();
    (options.several, options.qubit_0_last) =
        (random.u8(..8) == 0, random.choice([None, Some(true)]).unwrap());
    let graphs = read_graphs(bytes, options)
        .flatten()
        .inspect(|entry| assert_eq!(entry.graph.to_string().parse().as_ref(), Ok(&entry.graph)));
    if let Some(code) = StabiliserCode::read(bytes, options).ok().filter(|code| code.k() < code.n())
    {
        options = Options::default();
        options.format = Some(Format::Stabilisers);
        assert_eq!(
            StabiliserCode::read(code.generators().join("\n").as_bytes(), options),
            Ok(code)
        );
    }
    let code = Code::read(bytes).inspect(|code| {
        assert_eq!(Code::read(code.row_strings().join("\n").as_bytes()).as_ref(), Ok(code))
    });
    let function = Anf::read(bytes).inspect(|function| {
        assert!(function.to_string().parse::<Anf>().unwrap().terms().eq(function.terms()))
    });
    graphs.count().min(1) + usize::from(code.is_ok()) + usize::from(function.is_ok())
}

#[test]
fn parsers_never_panic_and_accept_only_what_they_can_write() {
    let rounds =
        std::env::var("ORBITGEN_FUZZ_ROUNDS").map_or(60_000, |rounds| rounds.parse().unwrap());
    let text = |line: &str| {
        Some(serde_json::from_str::<serde_json::Value>(line).unwrap()["text"].as_str()?.to_owned())
    };
    let saved: Vec<String> = include_str!("../inputs/commands.jsonl")
        .lines()
        .chain(STATES.lines())
        .filter_map(text)
        .collect();
    let saved: Vec<&str> = saved.iter().map(String::as_str).collect();
    let seeds =
        [&PATH_SPELLINGS[..], &SIMPLEX_SPELLINGS, &OTHER_SEEDS, &OTHER_SEEDS, &saved].concat();
    let round = |seed: usize| {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let bytes = mutant(&seeds, &mut random);
        std::panic::catch_unwind(|| accepted(&bytes, &mut fastrand::Rng::with_seed(!seed as u64)))
            .unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&bytes)))
    };
    let accepted: usize = (0..rounds).into_par_iter().map(round).sum();
    assert!((rounds / 50..rounds).contains(&accepted), "the mutants no longer reach both outcomes");
}

#[test]
fn deep_nesting_is_refused_in_every_grammar() {
    for (start, opener) in [
        ("", "["),
        ("", "{\"a\":"),
        ("", "array("),
        ("a", ".copy()"),
        ("[1", "*1"),
        ("graph {", "{"),
        ("graph { a [b=", "<"),
        ("graph [ ", "a [ "),
        ("<graphml>", "<a>"),
        ("H 0\n", "REPEAT 2 {\n"),
        ("qreg q[1]; rz(", "-("),
        ("x0 + ", "~("),
        ("", "Xor("),
    ] {
        let text = start.to_owned() + &opener.repeat(50_000);
        assert!(
            read_graphs(text.as_bytes(), Options::default()).all(|entry| entry.is_err()),
            "{opener}"
        );
        assert!(
            Code::read(text.as_bytes()).is_err() && Anf::read(text.as_bytes()).is_err(),
            "{opener}"
        );
    }
}
