//! The theorems of Riera, Danielsen and Parker, "On Pivot Orbits of Boolean Functions".

use crate::{State, clique, gate, proportional, signs, times};
use fastrand::Rng;
use orbitgen_core::anf::{Anf, Family, Transforms};
use orbitgen_core::code::Code;
use orbitgen_core::samples::{random_graph, with_edges};
use orbitgen_core::{Graph, Kind, interlace_polynomial};
use std::collections::{BTreeSet, HashSet};

fn anf(text: &str) -> Anf {
    text.parse().unwrap()
}

fn random_function(n: usize, random: &mut Rng) -> Anf {
    let kept =
        |term: &u64| random.u32(..2 + 3 * term.count_ones().saturating_sub(2).pow(2) * 2) == 0;
    Anf::from_terms((0..1 << n).filter(kept)).with_variables(n).unwrap()
}

fn functions(seed: u64) -> impl Iterator<Item = Anf> {
    let mut random = Rng::with_seed(seed);
    (2..=6).cycle().take(300).map(move |n| random_function(n, &mut random))
}

fn is_flat(state: &State) -> bool {
    state.iter().map(|[re, im]| re * re + im * im).collect::<HashSet<_>>().len() == 1
}

fn count(function: &Anf, set: Transforms) -> u64 {
    function.count_flat(set, &|_, _| ()).unwrap()
}

#[test]
fn the_usual_spellings_are_read() {
    let majority = Anf::from_terms([0b011, 0b101, 0b110]);
    for text in [
        "x0x1 + x0x2 + x1x2",
        "x_0*x_1 ^ x[0] * x[2] ^ X1 X2",
        "f(x) = x₀(x_{1} ⊕ x2) +\n x1·x2·1 + x0 + x0",
        "01, 02, 12",
        "0xE8",
        "Bw",
    ] {
        assert_eq!(text.parse().as_ref(), Ok(&majority), "{text}");
    }
    for text in [
        "",
        "x",
        "x0 +",
        "x64",
        "x0x1 + 2",
        "(x0",
        "x0)",
        "x0 1",
        "x0\nx1",
        "0xE8F",
        "0xG",
        "y0",
        &"(".repeat(9999),
    ] {
        assert!(text.parse::<Anf>().is_err(), "{text}");
    }
    assert!(anf("x3").with_variables(3).is_err());
}

#[test]
fn the_three_definitions_of_pivot_agree() {
    let mut random = Rng::with_seed(14);
    for graph in (2..12).cycle().take(100).map(|n| random_graph(Kind::Lc, n, &mut random)) {
        for (u, v) in graph.edges() {
            let mut by_lc = graph.clone();
            [u, v, u].into_iter().for_each(|w| by_lc.local_complement(w).unwrap());
            // Toggle the edges between the three kinds of neighbour, then swap u and v.
            let kind = |w: usize| {
                if w == u || w == v {
                    0
                } else {
                    u8::from(graph.has_edge(w, u)) + 2 * u8::from(graph.has_edge(w, v))
                }
            };
            let toggled = with_edges(graph.n(), |a, b| {
                graph.has_edge(a, b) != (kind(a) * kind(b) != 0 && kind(a) != kind(b))
            });
            let mut swap: Vec<usize> = (0..graph.n()).collect();
            swap.swap(u, v);
            assert_eq!(toggled.relabel(&swap).as_ref(), Ok(&by_lc));
            assert_eq!(Anf::from_graph(&graph).pivot(u, v).unwrap().to_graph(), Some(by_lc));
        }
    }
}

#[test]
fn pivot_is_two_hadamards_and_the_only_way_for_them_to_be_flat() {
    for function in functions(15) {
        for (i, j) in clique(function.variables()).edges() {
            let transformed = gate(&gate(&signs(&function), "H", i), "H", j);
            assert_eq!(function.pivot(i, j).is_ok(), is_flat(&transformed), "{function}");
            if let Ok(pivoted) = function.pivot(i, j) {
                assert_eq!(
                    transformed,
                    signs(&pivoted).iter().map(|&sign| times(sign, [2, 0])).collect::<State>()
                );
            }
        }
    }
    assert_eq!(
        anf("x0x1 + x0x1x3").pivot(1, 0).unwrap_err().to_string(),
        "cannot pivot on 1,0: the term x0x1x3 contains x0x1"
    );
}

#[test]
fn lc_is_n_and_a_diagonal_and_three_such_steps_are_a_pivot() {
    for function in functions(16) {
        for v in 0..function.variables() {
            let joined = (0..function.variables())
                .filter(|&u| u == v || function.terms().any(|term| term == 1 << u | 1 << v));
            let state =
                joined.fold(gate(&signs(&function), "N", v), |state, u| gate(&state, "S", u));
            let result = function.local_complement(v).unwrap();
            let power = |x: u64| {
                result
                    .terms()
                    .filter(|(term, _)| x & term == *term)
                    .map(|(_, value)| usize::from(value))
                    .sum::<usize>()
            };
            let expected = (0..state.len() as u64)
                .map(|x| [[1, 0], [0, 1], [-1, 0], [0, -1]][power(x) % 4])
                .collect();
            assert!(proportional(&state, &expected), "{function} at {v}");
        }
        for (i, j) in function.pivot_edges() {
            let step = |state: State, (v, other): (usize, usize)| {
                gate(&gate(&gate(&state, "N", v), "S", v), "S_DAG", other)
            };
            let state = [(i, j), (j, i), (i, j)].into_iter().fold(signs(&function), step);
            assert!(proportional(&state, &signs(&function.pivot(i, j).unwrap())), "{function}");
        }
    }
}

/// Bipartite: one side's variables never share a term, and every term has one of them.
#[test]
fn bipartite_stays_bipartite() {
    let is_bipartite = |function: &Anf| {
        (0..1u64 << function.variables())
            .any(|side| function.terms().all(|term| (term & side).count_ones() == 1))
    };
    let mut pivots = 0;
    for function in functions(17) {
        let function = Anf::from_terms(
            function
                .terms()
                .filter(|term| (term & 0b10101).count_ones() == 1 && term.count_ones() > 1),
        );
        for (i, j) in function.pivot_edges() {
            assert!(is_bipartite(&function.pivot(i, j).unwrap()), "{function} on {i},{j}");
            pivots += 1;
        }
    }
    assert!(pivots > 100);
}

#[test]
fn flat_spectra_match_the_matrices() {
    for function in functions(18).take(60) {
        for set in Transforms::ALL {
            let mut all = vec![(String::new(), signs(&function))];
            for v in 0..function.variables() {
                let next = |(name, state): &(String, State)| {
                    set.name()
                        .chars()
                        .map(|c| (format!("{name}{c}"), gate(state, &c.to_string(), v)))
                        .collect::<Vec<_>>()
                };
                all = all.iter().flat_map(next).collect();
            }
            let slow: BTreeSet<String> =
                all.into_iter().filter(|(_, state)| is_flat(state)).map(|(name, _)| name).collect();
            assert!(function.list_flat(set, &|_, _| ()).unwrap().iter().eq(&slow), "{function}");
        }
    }
}

#[test]
fn rank_and_transform_counts_agree() {
    let mut random = Rng::with_seed(19);
    for n in (0..=10).cycle().take(44).chain([13]) {
        let function = Anf::from_graph(&random_graph(Kind::Lc, n, &mut random));
        for set in Transforms::ALL.into_iter().filter(|&set| set != Transforms::Ihn || n <= 10) {
            assert_eq!(
                count(&function, set),
                function.list_flat(set, &|_, _| ()).unwrap().len() as u64,
                "{function}"
            );
        }
    }
    assert_eq!(
        Transforms::ALL.map(|set| count(&Anf::from_graph(&clique(20)), set)),
        [1 << 19, 21, 21 << 19]
    );
    assert!(anf("x0x1x16").count_flat(Transforms::Ih, &|_, _| ()).is_err());
}

#[test]
fn the_interlace_polynomial_matches_its_sum_over_subsets() {
    let nullity = |graph: &Graph, set: u64| {
        let rows = (0..graph.n()).filter(|v| set >> v & 1 == 1).map(|v| graph.rows()[v] & set);
        set.count_ones() - Code::new(graph.n(), rows).unwrap().k() as u32
    };
    let mut random = Rng::with_seed(20);
    for graph in (0..=13).chain([17]).map(|n| random_graph(Kind::Lc, n, &mut random)) {
        let q = interlace_polynomial(&graph, &|_, _| ()).unwrap();
        let nullities: Vec<u32> = (0..1 << graph.n()).map(|set| nullity(&graph, set)).collect();
        for x in 1..=5u64 {
            assert_eq!(
                q.iter().rfold(0, |sum, c| sum * x + c),
                nullities.iter().map(|&nullity| (x - 1).pow(nullity)).sum::<u64>()
            );
        }
        assert_eq!(q.iter().sum::<u64>(), count(&Anf::from_graph(&graph), Transforms::Ih));
    }
}

/// The {I,H} transforms that sequences of pivots amount to.
fn reached_by_pivots(function: &Anf) -> BTreeSet<String> {
    let (mut open, mut seen) = (vec![(function.clone(), 0u64)], HashSet::from([0]));
    while let Some((member, hadamards)) = open.pop() {
        for (i, j) in member.pivot_edges() {
            let next = hadamards ^ (1 << i | 1 << j);
            open.extend(seen.insert(next).then(|| (member.pivot(i, j).unwrap(), next)));
        }
    }
    seen.iter()
        .map(|set| {
            (0..function.variables()).map(|v| if set >> v & 1 == 1 { 'H' } else { 'I' }).collect()
        })
        .collect()
}

#[test]
fn pivots_reach_every_flat_spectrum_of_a_quadratic_but_not_of_the_cubic_example() {
    let mut random = Rng::with_seed(21);
    for function in
        (1..=8).cycle().take(80).map(|n| Anf::from_graph(&random_graph(Kind::Lc, n, &mut random)))
    {
        assert!(
            function
                .list_flat(Transforms::Ih, &|_, _| ())
                .unwrap()
                .iter()
                .eq(&reached_by_pivots(&function))
        );
    }
    let cubic =
        anf("012, 013, 015, 024, 025, 034, 035, 045, 123, 124, 125, 134, 145, 234, 235, 345");
    assert_eq!((count(&cubic, Transforms::Ih), reached_by_pivots(&cubic).len()), (2, 1));
    assert_eq!(cubic.pivot_orbit(5), Ok(vec![cubic]));
    assert_eq!(anf("x0x1 + x1x2").pivot_orbit(5).unwrap().len(), 3);
}

#[test]
fn members_of_the_family_meet_both_bounds() {
    let mut random = Rng::with_seed(22);
    for (n, t) in (1..=7).flat_map(|n| (0..n).map(move |t| (n, t))) {
        let family = Family::new(n, t).unwrap();
        let member = family.member(&random_function(t, &mut random)).unwrap();
        let [ih, ihn] = family.bounds();
        assert!(
            count(&member, Transforms::Ih) >= ih && count(&member, Transforms::Ihn) >= ihn,
            "{member}"
        );
    }
    // Not tight at degree t = 2.
    let family = Family::new(4, 2).unwrap();
    assert_eq!(
        (count(&family.member(&anf("x0x1")).unwrap(), Transforms::Ih), family.bounds()[0]),
        (8, 6)
    );
    assert!(family.member(&anf("x0x2")).is_err() && Family::new(3, 3).is_err());
}

#[test]
fn a_counterexample_to_the_conjecture_is_outside_every_family() {
    assert!((0..3).all(|t| Family::new(3, t).unwrap().search().unwrap().leaving == 0));
    let found = Family::new(5, 4).unwrap().search().unwrap().simplest.unwrap();
    assert_eq!(found.member.pivot(found.edge.0, found.edge.1).as_ref(), Ok(&found.result));
    // Every member has a variable that is joined to all the others.
    assert!(found.result.to_graph().unwrap().rows().iter().all(|row| row.count_ones() < 4));
}
