use crate::input::savings;
use crate::{classes, level, permutations};
use orbitgen_core::Kind;
use orbitgen_core::code::{Code, CodeCounts, codes_of_class};
use orbitgen_core::engine::{Keep, MemoryLevels, count_isodual};
use std::collections::BTreeSet;

fn code(rows: &str) -> Code {
    Code::read(rows.replace(' ', "\n").as_bytes()).unwrap()
}

fn permuted(code: &Code, permutation: &[usize]) -> Code {
    let moved = |row: &u64| {
        permutation.iter().enumerate().fold(0, |moved, (from, to)| moved | (row >> from & 1) << to)
    };
    Code::new(code.n(), code.rows().iter().map(moved)).unwrap()
}

fn random_code(n: usize, random: &mut fastrand::Rng) -> Code {
    let sparse = random.bool();
    Code::new(
        n,
        (0..random.usize(..=n)).map(|_| random.u64(..) & if sparse { random.u64(..) } else { !0 }),
    )
    .unwrap()
}

/// The [7,3] simplex code, the Hamming code's dual.
pub const SIMPLEX_SPELLINGS: [&str; 14] = [
    "1001101\n0101011\n0010111",
    "100 1101\n010 1011\n001 0111\n110 0110",
    "c1,c2,c3,c4,c5,c6,c7\n1,0,0,1,1,0,1\n0,1,0,1,0,1,1\n0,0,1,0,1,1,1",
    "1.0;0.0;0.0;1.0;1.0;0.0;1.0\n0;1;0;1;0;1;1\n0;0;1;0;1;1;1",
    "[1 0 0|1 1 0 1]\n[0 1 0|1 0 1 1]\n[0 0 1|0 1 1 1]",
    "matrix(GF(2), [[1,0,0,1,1,0,1], [0,1,0,1,0,1,1], [0,0,1,0,1,1,1]])",
    "G := [[1,0,0,1,1,0,1],\n[0,1,0,1,0,1,1],[0,0,1,0,1,1,1]] * Z(2);",
    "[ [ Z(2)^0, 0*Z(2), 0*Z(2), Z(2)^0,\n Z(2)^0, 0*Z(2), Z(2)^0 ], [0,1,0,1,0,1,1], [0,0,1,0,1,1,1] ]",
    " 1 . . 1 1 . 1\n . 1 . 1 . 1 1\n . . 1 . 1 1 1",
    "Matrix(GF(2), 3, 7, [1,0,0,1,1,0,1,\n0,1,0,1,0,1,1, 0,0,1,0,1,1,1]);",
    "C := LinearCode<GF(2), 7 | [1,0,0,1,1,0,1], [0,1,0,1,0,1,1], [0,0,1,0,1,1,1]>;",
    "[7, 3, 4] Linear Code over GF(2)\nGenerator matrix:\n[1 0 0 1 1 0 1]\n[0 1 0 1 0 1 1]\n[0 0 1 0 1 1 1]",
    "[1001101; 0101011; 0010111]",
    "{{1,0,0,1,1,0,1},{0,1,0,1,0,1,1},{0,0,1,0,1,1,1}}",
];

#[test]
fn every_spelling_gives_the_same_code() {
    for bytes in SIMPLEX_SPELLINGS.into_iter().flat_map(savings) {
        assert_eq!(
            Code::read(&bytes[..]),
            Ok(code("1001101 0101011 0010111")),
            "{:?}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let long = "1".repeat(65);
    for (text, line, cause) in [
        ("101\n021", 2, "neither 0 nor 1"),
        ("1 0\n0 -1", 2, "neither 0 nor 1"),
        ("0 1 2\n1 0 1", 1, "neither 0 nor 1"),
        ("0001\n001", 2, "ragged"),
        ("1,,1\n,1,1", 1, "empty"),
        ("#REF!,0,1\n0,1,1", 1, "#REF!"),
        ("", 1, "no matrix"),
        (&long, 1, "limit is 64"),
    ] {
        let error = Code::read(text.as_bytes()).expect_err(text);
        assert!(error.line == line && error.cause.contains(cause), "{text:?} gave {error}");
    }
}

#[test]
fn classes_match_a_search_of_all_permutations() {
    let mut random = fastrand::Rng::with_seed(11);
    for n in (1..=7).cycle().take(280) {
        let (first, other) = (random_code(n, &mut random), random_code(n, &mut random));
        let images: Vec<Code> =
            permutations(n).iter().map(|permutation| permuted(&first, permutation)).collect();
        let class = first.class().unwrap();
        assert_eq!(
            class.aut_order,
            images.iter().filter(|&image| *image == first).count() as u128,
            "{first:?}"
        );
        assert_eq!(class.isodual, images.contains(&first.dual()));
        assert!(images.contains(&class.representative));
        for second in [other, first.dual(), random.choice(&images).unwrap().clone()] {
            for (a, b) in [(&first, &second), (&second, &first)] {
                let found = a.equivalent(b).unwrap().map(|permutation| permuted(a, &permutation));
                assert_eq!(found.as_ref(), images.contains(&second).then_some(b));
            }
        }
    }
}

#[test]
fn duals_forms_and_information_sets_match_their_definitions() {
    let mut random = fastrand::Rng::with_seed(12);
    for n in (1..=11).cycle().take(220) {
        let code = random_code(n, &mut random);
        let (k, dual) = (code.k(), code.dual());
        assert!(
            dual.k() == n - k
                && code
                    .rows()
                    .iter()
                    .all(|a| dual.rows().iter().all(|b| (a & b).count_ones() % 2 == 0))
        );
        let (standard, permutation) = code.standard_form();
        assert_eq!(
            (&permuted(&code, &permutation), standard.information_set()),
            (&standard, (1 << k) - 1)
        );
        assert_eq!(Code::from_graph(&code.graph()).unwrap().graph(), code.graph());

        let rank = |set: u64| Code::new(n, code.rows().iter().map(|row| row & set)).unwrap().k();
        let slow: Vec<u64> = (0..1u64 << n)
            .filter(|&set| set.count_ones() as usize == k && rank(set) == k)
            .collect();
        let mut listed: Vec<u64> = code.information_sets().unwrap().collect();
        listed.sort();
        assert_eq!((code.information_set_count().unwrap(), listed), (slow.len() as u64, slow));
    }
}

#[test]
fn cases_that_trip_other_tools() {
    for (one, other) in [
        ("0010 0001", "1000 0100"),
        ("1100 0011", "1010 0101"),
        ("0011 0101", "1100 1010 0110"),
        ("000", "000 000"),
        ("110 010 001", "100 010 001"),
    ] {
        assert!(
            code(one).equivalent(&code(other)).unwrap().is_some()
                && code(other).equivalent(&code(one)).unwrap().is_some()
        );
    }
    assert_eq!(code("111").equivalent(&code("111").dual()), Ok(None));
    assert_eq!((code("000").distance(), code("000").class().unwrap().aut_order), (Ok(None), 6));
    // Isodual, yet not even.
    assert!(code("10").class().unwrap().isodual && !code("10").is_self_dual());
    assert!(Code::new(25, [1]).unwrap().class().is_err());
}

#[test]
fn the_golay_and_hamming_codes_have_their_known_groups() {
    let golay = Code::new(24, (0..12).map(|shift| 0b1100_0111_0101 << shift | 1 << 23)).unwrap();
    assert_eq!(
        (golay.distance(), golay.class().unwrap().aut_order, golay.is_self_dual()),
        (Ok(Some(8)), 244_823_040, true)
    );
    let mut permutation: Vec<usize> = (0..24).collect();
    fastrand::Rng::with_seed(13).shuffle(&mut permutation);
    assert!(golay.equivalent(&permuted(&golay, &permutation)).unwrap().is_some());

    let hamming = code("11110000 00111100 00001111 01010101");
    assert_eq!(
        (hamming.class().unwrap().aut_order, hamming.information_set_count()),
        (1344, Ok(56))
    );
    assert_eq!(orbitgen_core::labelled_orbit_size(Kind::Bipartite, &hamming.graph()), Ok(28));
}

/// OEIS A076836, A076766 and A034254, and Table 4 of Riera, Danielsen and Parker.
#[test]
fn counts_of_codes_are_the_published_ones_and_lists_match_them() {
    let (mut memory, mut counts) = (MemoryLevels::new(Kind::Bipartite), CodeCounts::default());
    for _ in 1..=14 {
        let tally = memory.advance(Keep::All).unwrap().tally;
        counts
            .push(&tally, memory.blocks.iter().map(|block| count_isodual(block).unwrap()).sum())
            .unwrap();
    }
    let lengths = counts.lengths();
    let indecomposable = [1, 1, 2, 3, 6, 13, 30, 76, 220, 700, 2520, 10503, 51368, 306328];
    assert!(
        lengths.iter().map(|length| length.indecomposable.iter().sum::<u64>()).eq(indecomposable)
    );
    let all = [2, 4, 8, 16, 32, 68, 148, 342, 848, 2297, 6928, 24034, 98854, 503137];
    assert!(lengths.iter().map(|length| length.all.iter().sum::<u64>()).eq(all));
    assert_eq!([2, 4, 6, 8, 10, 12].map(|n| lengths[n - 1].isodual), [1, 1, 3, 10, 40, 229]);
    assert_eq!(
        lengths[11].indecomposable,
        [0, 1, 12, 121, 754, 2484, 3759, 2484, 754, 121, 12, 1, 0]
    );

    for n in 1..=10 {
        let classes = classes(&level(Kind::Bipartite, n));
        for k in 0..=n {
            let listed: Vec<Code> =
                classes.iter().flat_map(|class| codes_of_class(&class.graph, k).unwrap()).collect();
            let distinct: BTreeSet<Code> =
                listed.iter().map(|code| code.class().unwrap().representative).collect();
            assert_eq!(
                [listed.len() as u64, distinct.len() as u64],
                [lengths[n - 1].all[k]; 2],
                "[{n},{k}]"
            );
        }
    }
}
