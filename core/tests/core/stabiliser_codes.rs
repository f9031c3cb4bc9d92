//! Stabiliser codes, against trying every map and against state vectors.

use crate::symmetry::{closure_size, factorial};
use crate::{State, gate, permutations};
use fastrand::Rng;
use orbitgen_core::input::{Options, read_graphs};
use orbitgen_core::samples::random_graph;
use orbitgen_core::*;
use std::collections::BTreeSet;

const LETTER_MAPS: [&[u8; 4]; 6] = [b"IXYZ", b"IZYX", b"IYXZ", b"IXZY", b"IYZX", b"IZXY"];

/// Each choice of gates, and how many of `LETTER_MAPS` it has.
const GATES: [(Gates, usize); 4] =
    [(Gates::Cliffords, 6), (Gates::Hadamards, 2), (Gates::Paulis, 1), (Gates::None, 1)];

fn code(text: &str) -> StabiliserCode {
    let mut options = Options::default();
    options.format = Some(input::Format::Stabilisers);
    StabiliserCode::read(text.as_bytes(), options).unwrap()
}

fn rank(letter: u8) -> usize {
    b"IXYZ".iter().position(|&known| known == letter).unwrap()
}

/// Each qubit's letters are mapped, and then it moves. The sign stays in front.
fn mapped(string: &str, maps: &[usize], permutation: &[usize]) -> String {
    let mut image = string.as_bytes().to_vec();
    for (qubit, letter) in string.bytes().skip(1).enumerate() {
        image[1 + permutation[qubit]] = LETTER_MAPS[maps[qubit]][rank(letter)];
    }
    String::from_utf8(image).unwrap()
}

fn from_strings(n: usize, strings: impl Iterator<Item = String>) -> StabiliserCode {
    code(&strings.chain([format!("+{}", "I".repeat(n))]).collect::<Vec<_>>().join("\n"))
}

/// A copy under some of the maps of letters and a permutation, with some signs changed if asked.
pub fn scrambled(
    code: &StabiliserCode,
    maps: usize,
    signs: bool,
    random: &mut Rng,
) -> StabiliserCode {
    let mut permutation = Vec::from_iter(0..code.n());
    random.shuffle(&mut permutation);
    let maps: Vec<_> = (0..code.n()).map(|_| random.usize(..maps)).collect();
    let image = |string: String| {
        let image = mapped(&string, &maps, &permutation);
        if signs && random.bool() { image.replace('+', "-") } else { image }
    };
    from_strings(code.n(), code.generators().into_iter().map(image))
}

/// Some products of a graph state's generators, in another basis.
fn random_code(n: usize, random: &mut Rng) -> StabiliserCode {
    let state = StabiliserCode::from_graph(&random_graph(Kind::Lc, n, random));
    let words = Vec::from_iter(words(&state));
    let chosen = (0..random.usize(..=n + 2)).map(|_| words[random.usize(..words.len())].clone());
    scrambled(&from_strings(n, chosen), 6, true, random)
}

/// All words, with their signs.
fn words(code: &StabiliserCode) -> BTreeSet<String> {
    let product = |one: &String, other: &String| {
        let mut phase = 2 * usize::from(one[..1] != other[..1]);
        let letters = one.bytes().zip(other.bytes()).skip(1).map(|(a, b)| {
            let (a, b) = (rank(a), rank(b));
            phase += if a == 0 || b == 0 { 0 } else { [0, 1, 3][(3 + b - a) % 3] };
            char::from(b"IXYZ"[a ^ b])
        });
        let letters: String = letters.collect();
        format!("{}{letters}", if phase % 4 == 0 { '+' } else { '-' })
    };
    code.generators()
        .iter()
        .fold(BTreeSet::from([format!("+{}", "I".repeat(code.n()))]), |words, next| {
            words.iter().flat_map(|word| [word.clone(), product(word, next)]).collect()
        })
}

/// Every list of `n` numbers below `base`.
fn all_lists(base: usize, n: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..base.pow(n as u32))
        .map(move |number| (0..n as u32).map(|i| number / base.pow(i) % base).collect())
}

/// The number of maps from one code to another, and of those that move no qubit.
fn count_maps(
    from: &StabiliserCode,
    to: &StabiliserCode,
    (gates, maps): (Gates, usize),
) -> [usize; 2] {
    let skip = usize::from(gates != Gates::None);
    let wanted: BTreeSet<String> = words(to).iter().map(|word| word[skip..].into()).collect();
    let (mut counts, generators) = ([0; 2], from.generators());
    for permutation in permutations(from.n()).into_iter().filter(|_| from.k() == to.k()) {
        for maps in all_lists(maps, from.n()) {
            if generators
                .iter()
                .all(|word| wanted.contains(&mapped(word, &maps, &permutation)[skip..]))
            {
                counts = [counts[0] + 1, counts[1] + usize::from(permutation.is_sorted())];
            }
        }
    }
    counts
}

fn after_string(state: &State, string: &str) -> State {
    let sign = if string.starts_with('-') { -1 } else { 1 };
    let signed = state.iter().map(|amplitude| amplitude.map(|part| sign * part)).collect();
    string[1..]
        .char_indices()
        .fold(signed, |state, (qubit, letter)| gate(&state, &letter.to_string(), qubit))
}

/// Whether the gates, as they are printed, take a random vector of one code into the other.
fn carries(
    isometry: &Isometry,
    from: &StabiliserCode,
    to: &StabiliserCode,
    random: &mut Rng,
) -> bool {
    let mut state: State =
        (0..1 << from.n()).map(|_| [random.i64(1..999), random.i64(1..999)]).collect();
    for string in from.generators() {
        state = after_string(&state, &string)
            .iter()
            .zip(&state)
            .map(|(a, b)| [a[0] + b[0], a[1] + b[1]])
            .collect();
    }
    for (qubit, gates) in isometry.cliffords.iter().enumerate() {
        state = gates.to_string().split(' ').fold(state, |state, name| gate(&state, name, qubit));
    }
    let source = |x: usize| {
        isometry.permutation.iter().rfold(0, |source, image| source << 1 | x >> image & 1)
    };
    let moved: State = (0..state.len()).map(|x| state[source(x)]).collect();
    moved.iter().any(|&amplitude| amplitude != [0, 0])
        && to.generators().iter().all(|string| after_string(&moved, string) == moved)
}

#[test]
fn groups_and_equivalence_match_trying_every_map() {
    let (mut random, mut answers) = (Rng::with_seed(7), [0; 2]);
    for round in 0..400 {
        let choice @ (gates, maps) = GATES[round % 4];
        let n = 1 + round / 4 % if maps == 6 { 4 } else { 5 };
        let one = random_code(n, &mut random);
        let other = match round / 20 % 3 {
            0 => random_code(n, &mut random),
            way => scrambled(&one, if way == 1 { maps } else { 2 }, random.bool(), &mut random),
        };
        let groups =
            [one.automorphisms(gates, Budget::default()), one.automorphisms_labelled(gates)];
        for (group, count) in groups.map(Result::unwrap).iter().zip(count_maps(&one, &one, choice))
        {
            assert_eq!(group.order, count.into(), "{gates:?} {:?}", one.generators());
            assert_eq!(
                closure_size(&Vec::from_iter(group.generators.iter().map(Isometry::on_letters))),
                count
            );
            assert!(group.generators.iter().all(|way| carries(way, &one, &one, &mut random)));
        }
        let found = [
            one.equivalent(&other, gates, Budget::default()),
            one.equivalent_labelled(&other, gates),
        ];
        for (found, count) in found.map(Result::unwrap).iter().zip(count_maps(&one, &other, choice))
        {
            assert_eq!(
                found.is_some(),
                count > 0,
                "{gates:?} {:?} {:?}",
                one.generators(),
                other.generators()
            );
            answers[usize::from(count > 0)] += 1;
            if let Some(way) = found {
                assert!(carries(way, &one, &other, &mut random));
                assert!(
                    gates != Gates::None
                        || way.cliffords.iter().all(|gate| gate.to_string() == "I")
                );
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
}

#[test]
fn the_distance_is_that_of_the_lightest_logical_operator() {
    let mut random = Rng::with_seed(8);
    for round in 0..150 {
        let n = 1 + round / 2 % 6;
        let x = code::Code::new(n, (0..random.usize(..n)).map(|_| random.u64(..))).unwrap();
        let z = x.dual().rows().iter().copied().filter(|_| random.u8(..4) > 0).collect();
        let code = [random_code(n, &mut random), css(n, [x.rows().to_vec(), z])][round % 2].clone();
        let words: BTreeSet<Vec<usize>> =
            words(&code).iter().map(|word| word[1..].bytes().map(rank).collect()).collect();
        let commute = |one: &[usize], other: &[usize]| {
            one.iter().zip(other).filter(|&(&a, &b)| a != 0 && b != 0 && a != b).count() % 2 == 0
        };
        let counted = all_lists(4, code.n()).filter(|string| {
            words.iter().all(|word| commute(word, string))
                && words.contains(string) == (code.k() == 0)
        });
        let weights = counted.map(|string| string.iter().filter(|&&letter| letter != 0).count());
        assert_eq!(
            code.distance(Budget::default()),
            Ok(weights.filter(|&weight| weight > 0).min())
        );
    }
}

/// A code with these sets of qubits as its X and Z generators.
fn css(n: usize, [x, z]: [Vec<u64>; 2]) -> StabiliserCode {
    let string = |set: u64, letter| {
        (0..n).map(|qubit| if set >> qubit & 1 == 1 { letter } else { 'I' }).collect()
    };
    from_strings(
        n,
        x.into_iter().map(|set| string(set, 'X')).chain(z.into_iter().map(|set| string(set, 'Z'))),
    )
}

fn surface_code(d: usize) -> StabiliserCode {
    let mut sets = [Vec::new(), Vec::new()];
    for (row, column) in (0..=d).flat_map(|row| (0..=d).map(move |column| (row, column))) {
        let near =
            |qubit: &usize| (row.wrapping_sub(qubit / d) | column.wrapping_sub(qubit % d)) < 2;
        let colour = (row + column) % 2;
        if [row, column][colour] % d != 0 {
            sets[colour].push((0..d * d).filter(near).map(|qubit| 1 << qubit).sum());
        }
    }
    css(d * d, sets)
}

fn shor_code(side: usize) -> StabiliserCode {
    let pairs = (0..side * side).filter(|qubit| qubit % side != 0).map(|qubit| 3 << (qubit - 1));
    let blocks = (1..side).map(|block| ((1 << (2 * side)) - 1) << (side * (block - 1)));
    css(side * side, [blocks.collect(), pairs.collect()])
}

#[test]
fn known_codes_have_their_parameters_and_match_a_scrambled_copy() {
    let mut random = Rng::with_seed(9);
    let golay: Vec<u64> = (0..11).map(|shift| 0b1_1111_0010_0101 << shift).collect();
    let known = [
        (code("XZZXI IXZZX XIXZZ ZXIXZ ZZXIX"), [5, 1, 3], 360u32.into()),
        (css(7, [(); 2].map(|()| vec![0x55, 0x66, 0x78])), [7, 1, 3], (168 * 6u32).into()),
        (css(23, [golay.clone(), golay]), [23, 1, 7], (10_200_960 * 6u32).into()),
        // Its stabilisers of weight 2 do not lower its distance.
        (shor_code(5), [25, 1, 5], factorial(5).pow(6) << 20),
        // A quarter turn with Hadamards, and a swap and phase gates at each of twelve pairs of twins.
        (surface_code(7), [49, 1, 7], (4u32 << 24).into()),
        // Only the words of weight 64 span this one.
        (css(64, [vec![!0], vec![!0]]), [64, 62, 2], factorial(64) * 6u8),
        (code("XXXXI ZZZZI"), [5, 3, 1], (24 * 6 * 6u32).into()),
        (code("III"), [3, 3, 1], (6 * 216u32).into()),
    ];
    for (code, parameters, order) in known {
        let (copy, budget) = (scrambled(&code, 6, true, &mut random), Budget::default());
        assert_eq!(code.distance(budget), Ok(Some(parameters[2])));
        assert_eq!([copy.n(), copy.k(), copy.distance(budget).unwrap().unwrap()], parameters);
        assert_eq!(
            copy.automorphisms(Gates::Cliffords, budget).unwrap().order,
            order,
            "{parameters:?}"
        );
        assert_eq!(
            code.equivalent(&copy, Gates::Cliffords, budget).unwrap().unwrap().replay(&code),
            Ok(copy)
        );
    }
}

#[test]
fn signs_guide_a_search_among_permutations_alone() {
    // Of 64 qubits that agree, 20 are flipped.
    let string = |qubit: usize| format!("{}Z0Z{qubit}", if qubit < 44 { '+' } else { '-' });
    let flipped = from_strings(64, (1..64).map(string));
    let order = |gates| flipped.automorphisms(gates, Budget::default()).unwrap().order;
    assert_eq!(
        [Gates::None, Gates::Paulis].map(order),
        [factorial(44) * factorial(20), factorial(64)]
    );
}

/// The n and k of each code in a text, and all warnings.
fn read(text: &str, set: impl Fn(&mut Options)) -> Result<(Vec<[usize; 2]>, String), String> {
    let mut options = Options::default();
    options.codes = true;
    set(&mut options);
    let entries: Result<Vec<_>, _> = read_graphs(text.as_bytes(), options).collect();
    let entries = entries.map_err(|error| error.to_string())?;
    let sizes = entries.iter().map(|entry| [entry.code().n(), entry.code().k()]).collect();
    Ok((sizes, entries.iter().flat_map(|entry| entry.warnings.clone()).collect()))
}

#[test]
fn a_code_is_read_in_every_form_of_a_state() {
    let expected = code("XXXX -ZZZZ");
    for text in [
        "XXXX\n-ZZZZ\n-YYYY\n",
        "[stim.PauliString(\"+XXXX\"), stim.PauliString(\"-ZZZZ\")]",
        "stim.PauliString(\"+XXXX\")\nstim.PauliString(\"-ZZZZ\")",
        "PauliList(['XXXX', '-ZZZZ'])",
        "g_1 = X_0 X_1 X_2 X_3\ng_2 = -Z_0 Z_1 Z_2 Z_3",
        "S\"XXXX -ZZZZ\"",
        "1 1 1 1 | 0 0 0 0 | 0\n0 0 0 0 | 1 1 1 1 | 1",
        "[[1,1,1,1,0,0,0,0,0],[0,0,0,0,1,1,1,1,1]]",
        "{\"n\": 4, \"k\": 2, \"stabilizers\": [\"XXXX\", \"-ZZZZ\"]}",
        "stabilizers: XXXX, -ZZZZ\nX_L = XXII\nlogical_z: ZIZI",
    ] {
        assert_eq!(text.parse(), Ok(expected.clone()), "{text}");
    }
    assert_eq!("0-1,1-2".parse(), Ok(code("XZI ZXZ IZX")));
    assert_eq!("H 0\nCX 0 1\nZ 0".parse(), Ok(code("-XX ZZ")));
}

#[test]
fn what_a_text_leaves_open_is_said() {
    type Case<'a> = (&'a str, fn(&mut Options), &'a [[usize; 2]], &'a str);
    let lists = "[\"XXXX\", \"XXII\"]\n[\"ZZZZ\", \"ZZII\"]";
    let records = r#"{"0": {"n": 4, "isotropic_generators": ["Z1Z2"]}, "1": {"n": 2, "isotropic_generators": ["Z0"]}}"#;
    let cases: [Case; 9] = [
        ("Z0Z1, Z1Z2", |_| (), &[[3, 1]], "--qubits"),
        ("Z0Z1, Z1Z2", |options| options.vertices = Some(5), &[[5, 3]], ""),
        (lists, |_| (), &[[4, 0]], "--several"),
        (lists, |options| options.several = true, &[[4, 2], [4, 2]], ""),
        (records, |options| options.several = true, &[[4, 3], [2, 1]], ""),
        ("ZZI\nIZZ\nZ_L = ZII", |_| (), &[[3, 1]], "logical"),
        ("11110000\n00001111", |_| (), &[[4, 2]], ""),
        (
            "1100000\n0001101",
            |options| options.format = Some(input::Format::Stabilisers),
            &[[3, 1]],
            "",
        ),
        ("0100\n1000\n0000\n0000", |_| (), &[[4, 0]], "--from stabilisers"),
    ];
    for (text, set, sizes, warning) in cases {
        let (found, warnings) = read(text, set).unwrap();
        assert_eq!(found, sizes, "{text}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{text}: {warnings}"
        );
    }
    for (text, cause) in [
        ("XXI\nZII", "line 2: a generator here anticommutes with one on line 1"),
        ("XXI\nZZI\nYYI", "minus the identity"),
        (
            "{\"k\": 2, \"generators\": [\"ZZI\", \"IZZ\"]}",
            "2 logical qubits are stated, but there are 1",
        ),
        ("{\"n\": 2, \"generators\": [\"Z0Z2\"]}", "2 qubits are stated, but there are 3"),
        ("Z0Z64", "the limit is 64"),
    ] {
        let error = read(text, |_| ()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    for text in ["XXXX ZZZZ", "11110000\n00001111"] {
        assert!(
            read(text, |options| options.codes = false).unwrap_err().contains("`stabiliser info`")
        );
    }
}
