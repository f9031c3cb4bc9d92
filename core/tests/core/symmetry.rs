//! The search that goes to 64 qubits, against `canon` and against groups that are known.

use crate::{classes, clique, cycle, level};
use fastrand::Rng;
use num_bigint::BigUint;
use orbitgen_core::code::Code;
use orbitgen_core::samples::{random_graph, scrambled, with_edges};
use orbitgen_core::*;
use std::collections::HashSet;

/// The number of permutations that some generate.
pub fn closure_size(generators: &[Vec<usize>]) -> usize {
    let identity = Vec::from_iter(0..generators.first().map_or(0, Vec::len));
    let (mut open, mut seen) = (vec![identity.clone()], HashSet::from([identity]));
    while let Some(element) = open.pop() {
        let products = generators.iter().map(|next| element.iter().map(|&i| next[i]).collect());
        open.extend(products.filter(|product: &Vec<usize>| seen.insert(product.clone())));
    }
    seen.len()
}

pub fn factorial(n: u32) -> BigUint {
    (1..=n).product()
}

fn order(kind: Kind, graph: &Graph) -> BigUint {
    automorphisms(kind, graph, Budget::default()).unwrap().order
}

/// A graph in which many vertices are pendant, or twins of another, or of twins.
fn with_twins(kind: Kind, core: usize, n: usize, random: &mut Rng) -> Graph {
    let mut edges = Vec::from_iter(random_graph(kind, core, random).edges());
    for new in core..n {
        let (old, way) =
            (random.usize(..new), random.usize(..if kind == Kind::Bipartite { 2 } else { 3 }));
        let others = edges.iter().filter(|&&(u, v)| way > 0 && (u == old || v == old));
        let copies: Vec<_> = others.map(|&(u, v)| (u + v - old, new)).collect();
        edges.extend(copies.into_iter().chain((way != 1).then_some((old, new))));
    }
    Graph::from_edges(n, edges).unwrap()
}

fn circulant(n: usize, steps: u64) -> Graph {
    with_edges(n, |u, v| steps >> (v - u).min(n + u - v) & 1 == 1)
}

fn grid(side: usize) -> Graph {
    with_edges(side * side, |u, v| v - u == side || v - u == 1 && v % side != 0)
}

#[test]
fn every_small_class_has_its_order_and_generators_that_reach_it() {
    let mut random = Rng::with_seed(1);
    for (kind, n) in [(Kind::Lc, 8), (Kind::Pivot, 7), (Kind::Bipartite, 9)] {
        for class in classes(&level(kind, n)) {
            let graph = scrambled(kind, &class.graph, &mut random);
            let group = automorphisms(kind, &graph, Budget::default()).unwrap();
            assert_eq!(group.order, class.aut_order.into(), "{kind} {graph}");
            let isometries =
                group.generators.iter().map(|way| way.isometry(&graph, [None; 2]).unwrap());
            let state = StabiliserCode::from_graph(&graph);
            let on_letters = isometries.map(|isometry| {
                assert_eq!(isometry.replay(&state).unwrap(), state);
                isometry.on_letters()
            });
            let generators: Vec<_> = on_letters.collect();
            assert!(class.aut_order > 2000 || closure_size(&generators) as u128 == class.aut_order);
        }
    }
}

#[test]
fn the_search_agrees_with_canon_to_24_vertices() {
    let (mut random, mut answers) = (Rng::with_seed(2), [0; 2]);
    for round in 0..360 {
        let (kind, n) =
            (Kind::ALL[round % 3], if round < 300 { 2 + round % 17 } else { 19 + round / 3 % 6 });
        let graph = match round / 3 % 4 {
            0 => with_twins(kind, random.usize(1..=n), n, &mut random),
            1 if kind != Kind::Bipartite => circulant(n, random.u64(..)),
            _ => random_graph(kind, n, &mut random),
        };
        let class = canon(kind, &graph).unwrap();
        assert_eq!(order(kind, &graph), class.aut_order.into(), "{kind} {graph}");
        let copy = scrambled(kind, &graph, &mut random);
        assert_eq!(equivalent(kind, &graph, &copy).unwrap().unwrap().replay(&graph).unwrap(), copy);

        // One more LC keeps the lc class, and often the words' weights, but seldom the pivot class.
        let mut near = copy.clone();
        match kind {
            Kind::Pivot => near.local_complement(random.usize(..n)).unwrap(),
            _ => near = Graph::from_edges(n, copy.edges().skip(1)).unwrap(),
        }
        let is_same = canon(kind, &near).unwrap().representative == class.representative;
        assert_eq!(
            equivalent(kind, &graph, &near).unwrap().is_some(),
            is_same,
            "{kind} {graph} {near}"
        );
        answers[usize::from(is_same)] += 1;

        let state = StateFacts::of(&graph).unwrap();
        assert_eq!(
            StabiliserCode::from_graph(&graph).distance(Budget::default()),
            Ok(state.distance)
        );
        assert_eq!(StateFacts::is_type_ii(&graph), state.type_ii);
        assert_eq!(StateFacts::holds_bipartite(&graph), state.holds_bipartite);
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

#[test]
fn no_two_classes_are_equivalent() {
    for (kind, n) in [(Kind::Lc, 7), (Kind::Pivot, 6)] {
        let all = classes(&level(kind, n));
        for (index, one) in all.iter().enumerate() {
            assert!(
                all[..index]
                    .iter()
                    .all(|other| equivalent(kind, &one.graph, &other.graph) == Ok(None))
            );
        }
    }
}

#[test]
fn large_states_have_their_known_groups_and_match_only_their_copies() {
    let mut random = Rng::with_seed(3);
    let known = [
        (grid(8), Some(8u8.into())),
        (cycle(64), Some(128u8.into())),
        (clique(64), Some(factorial(64) << 63)),
        (Graph::empty(64).unwrap(), Some(factorial(64) << 64)),
        (with_edges(64, |u, v| u / 2 == v / 2), Some(factorial(32) * BigUint::from(12u8).pow(32))),
        (with_edges(40, |_, _| random.bool()), Some(1u8.into())),
        (with_twins(Kind::Lc, 20, 64, &mut random), None),
    ];
    for (graph, expected) in known {
        let copy = scrambled(Kind::Lc, &graph, &mut random);
        assert_eq!(order(Kind::Lc, &copy), expected.unwrap_or_else(|| order(Kind::Lc, &graph)));
        assert_eq!(
            equivalent(Kind::Lc, &graph, &copy).unwrap().unwrap().replay(&graph).unwrap(),
            copy
        );
    }
    // These have equally many words of each small weight.
    let ladder = |twisted: bool| {
        let rails =
            (0..64).map(|v| (v, if v < 62 { v + 2 } else { (v % 2) ^ usize::from(twisted) }));
        Graph::from_edges(64, rails.chain((0..32).map(|v| (2 * v, 2 * v + 1)))).unwrap()
    };
    assert_eq!(equivalent(Kind::Lc, &ladder(false), &ladder(true)), Ok(None));
}

/// The cyclic code that the squares modulo a prime generate, with a parity bit.
fn quadratic_residue_code(prime: usize) -> Code {
    let row =
        |shift: usize| (1..prime).fold(1 << prime, |row, i| row | 1 << ((i * i + shift) % prime));
    Code::new(prime + 1, (0..prime).map(row)).unwrap()
}

fn shuffled(code: &Code, random: &mut Rng) -> Code {
    let mut columns = Vec::from_iter(0..code.n());
    random.shuffle(&mut columns);
    let moved = |row: &u64| columns.iter().fold(0, |moved, column| moved << 1 | row >> column & 1);
    Code::new(code.n(), code.rows().iter().map(moved)).unwrap()
}

#[test]
fn long_binary_codes_have_their_published_groups_and_weights() {
    let mut random = Rng::with_seed(4);
    let monomials = (0..64u64).filter(|set| set.count_ones() <= 2);
    let table =
        |set: u64| (0..64).fold(0, |row, point| row | u64::from(point & set == set) << point);
    let reed_muller = Code::new(64, monomials.map(table)).unwrap();
    let affine_group = (0..6).map(|i| 64 - (1u64 << i)).product::<u64>() * 64;
    for (code, k, distance, lightest, order) in [
        (quadratic_residue_code(23), 12, 8, 759, 244_823_040),
        (quadratic_residue_code(47), 24, 12, 17_296, 51_888),
        (reed_muller.dual(), 42, 8, 11_160, affine_group),
        (reed_muller, 22, 16, 2604, affine_group),
    ] {
        assert_eq!((code.k(), code.distance()), (k, Ok(Some(distance))));
        assert_eq!(code.weight_enumerator().unwrap()[distance], lightest);
        assert_eq!(code.automorphisms(Budget::default()).unwrap().order, order.into());
        assert!(code.equivalent(&shuffled(&code, &mut random)).unwrap().is_some());
    }
}

#[test]
fn binary_codes_agree_with_their_classes_and_their_listed_words() {
    let mut random = Rng::with_seed(5);
    for round in 0..400 {
        let n = 1 + round % 14;
        let k = random.usize(..=n);
        let [code, other] = [(); 2].map(|()| Code::new(n, (0..k).map(|_| random.u64(..))).unwrap());
        let (class, group) =
            (code.class().unwrap(), code.automorphisms(Budget::default()).unwrap());
        assert_eq!(group.order, class.aut_order.into());
        assert!(
            class.aut_order > 2000 || closure_size(&group.generators) as u128 == class.aut_order
        );
        assert_eq!(code.equivalent(&code.dual()).unwrap().is_some(), class.isodual);
        let is_same = other.class().unwrap().representative == class.representative;
        assert_eq!(code.equivalent(&shuffled(&other, &mut random)).unwrap().is_some(), is_same);

        let doubled = |words: Vec<u64>, row: &u64| {
            words.iter().flat_map(|&word| [word, word ^ row]).collect()
        };
        let mut counts = vec![0; n + 1];
        code.rows()
            .iter()
            .fold(vec![0], doubled)
            .iter()
            .for_each(|word| counts[word.count_ones() as usize] += 1);
        assert_eq!(code.distance(), Ok((1..=n).find(|&weight| counts[weight] > 0)));
        assert_eq!(code.weight_enumerator(), Ok(counts));
    }
}

#[test]
fn a_search_gives_the_right_answer_or_none_and_stops_when_told() {
    let mut random = Rng::with_seed(6);
    let graph = with_edges(32, |_, _| random.bool());
    let copy = scrambled(Kind::Lc, &graph, &mut random);
    let within = |steps, watcher: Watcher| {
        equivalent_within(Kind::Lc, &graph, &copy, Budget { steps, watcher })
    };
    let mut refusals = 0;
    for steps in (0..32).map(|power| 1 << power) {
        match within(steps, &|spent| (0.0..=1.0).contains(&spent)) {
            Err(Error::OverBudget { needed, budget }) => {
                refusals += usize::from(needed > steps && budget == steps)
            }
            answer => assert!(answer.unwrap().is_some()),
        }
    }
    assert!((15..30).contains(&refusals), "{refusals}");
    assert_eq!(within(u64::MAX, &|_| false), Err(Error::Stopped));
}
