use crate::{cycle, graph};
use orbitgen_core::input::{Format, Options, read_graphs};
use orbitgen_core::samples::random_graph;
use orbitgen_core::{Graph, Kind, ParseError, equivalent, equivalent_labelled};

fn read_with(bytes: impl AsRef<[u8]>, options: Options) -> Result<Vec<Graph>, ParseError> {
    read_graphs(bytes.as_ref(), options).map(|entry| Ok(entry?.graph)).collect()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<Vec<Graph>, ParseError> {
    read_with(bytes, Options::default())
}

/// The same text as editors and shells save it.
pub fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
    vec![
        text.into(),
        text.replace('\n', "\r").into(),
        format!("\n# by Zoë\n\n{}  # last\n\n", text.replace('\n', " \t\n\n")).into(),
        [&b"# caf\xe9\n"[..], text.as_bytes()].concat(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
    ]
}

/// The path 0-1-2-3.
pub const PATH_SPELLINGS: [&str; 34] = [
    "Ch",
    ">>graph6<<Ch",
    ">>graph6<<\nCh",
    "graph6\n\"Ch\",",
    ":Cdv",
    ">>sparse6<<:Cdv",
    "0 1\n1 2\n2 3",
    "source,target\n0,1\n2,1\n2,3",
    "My path\nu;v\n0;1\n1;2\n2;3",
    "0\t1\n1\t2\n2\t3",
    "Path\n0 1\n1 2\n2 3",
    ",0,1,\n,1,2,\n,2,3",
    "0 1 {}\n1 2 {}\n2 3 {'weight': 1.0}",
    "[(0, 1), (1, 2), (2, 3)]",
    "edges = [[0,1],[1,2],[2,3]]",
    "[\n [\n  0,\n  1\n ],\n [1, 2],\n [2, 3]\n]",
    "0-1\n1--2\n2 -- 3",
    "\"0\",\"1\"\n1.0,2.0\n2,3",
    "0100\n1010\n0101\n0010",
    "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0",
    "[[0. 1. 0. 0.]\n [1. 0. 1.\n  0.]\n [0. 1. 0. 1.]\n [0. 0. 1. 0.]]",
    "array([[0, 1, 0, 0],\n [1, 0, 1, 0],\n [0, 1, 0, 1],\n [0, 0, 1, 0]], dtype=int8)",
    "0.0e+00 1.000e+00 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0",
    "[0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0]",
    ",0,1,2,3\n0,0,1,0,0\n1,1,0,1,0\n2,0,1,0,1\n3,0,0,1,0",
    ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0",
    "0,0;1,0;0,0;0,0\n1,0;0,0;1,0;0,0\n0,0;1,0;0,0;1,0\n0,0;0,0;1,0;0,0",
    "XZII\nZXZI\nIZXZ\nIIZX",
    "generators\n+XZ__\n-ZXZ_\n+_ZXZ\n+__ZX",
    "['XZII', 'ZXZI', 'IZXZ', 'IIZX']",
    "X,Z,I,I\nZ,X,Z,I\nI,Z,X,Z\nI,I,Z,X",
    "X0Z1\nZ0X1Z2\nZ1X2Z3\nZ2X3",
    "X0 Z1, Z0*X1*Z2, Z_1 X_2 Z_3, Z2X3",
    "XZII\nZXZI\nIZXZ\nIIZX\nYYZI",
];

#[test]
fn every_spelling_gives_the_same_graph_however_it_is_saved() {
    for text in PATH_SPELLINGS {
        for bytes in savings(text) {
            assert_eq!(
                read(&bytes),
                Ok(vec![graph("Ch")]),
                "{:?}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}

#[test]
fn unusual_graph6_is_valid() {
    let texts = ["?", "@", "A?", "A_", "B_", "C`", "GG?O\\o"];
    for start in 0..texts.len() {
        assert_eq!(
            read(texts[start..].join("\r\n")),
            Ok(texts[start..].iter().map(|text| graph(text)).collect())
        );
    }
    let mut random = fastrand::Rng::with_seed(9);
    for n in (0..=64).cycle().take(1000) {
        let original = random_graph(Kind::Lc, n, &mut random);
        assert_eq!(read(original.to_string()), Ok(vec![original]));
    }
    assert_eq!(read(""), Ok(Vec::new()));
    // The worked example of nauty's format description, and its special padding.
    assert_eq!(
        read(":Fa@x^"),
        Ok(vec![Graph::from_edges(7, [(0, 1), (0, 2), (1, 2), (5, 6)]).unwrap()])
    );
    assert_eq!(read(":?\n:@\n:A\n:An\n:CcJ"), Ok(["?", "@", "A?", "A_", "Cw"].map(graph).to_vec()));
}

#[test]
fn bad_lines_are_errors_anywhere_in_a_file() {
    for bad in ["~", "B", "D?", "D?_?", ":", "A`", "A_é", "~?@@", "~~~~~~~~", "&AO", ";Ab"] {
        assert_eq!(read(bad).map_err(|error| error.line), Err(1), "{bad}");
        assert_eq!(
            read(format!("{}{bad}\nA_", "Ch\n".repeat(5000))).map_err(|error| error.line),
            Err(5001),
            "{bad}"
        );
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, line, cause) in [
        ("0 1\n1 1\n1 2", 2, "loop"),
        ("0 1\n\n1 2\n1 0", 4, "repeated"),
        (":AF", 1, "loop"),
        (":Ab", 1, "repeated"),
        ("&DI?AO?", 1, "digraph6"),
        ("010\n000\n000", 2, "not symmetric"),
        ("010\n110\n000", 2, "loop"),
        ("0 1 0\n1 0 2\n0 2 0", 2, "neither 0 nor 1"),
        ("010\n10\n000", 2, "ragged"),
        ("010\n101", 2, "square"),
        ("0 1\n1 x\n2 3", 2, "not a vertex"),
        ("0 l\n1 2\n2 3", 1, "not a vertex"),
        ("0 1\n1 -2\n2 3", 2, "not a vertex"),
        ("0 1\n1 2 5\n2 3", 2, "2 vertices"),
        ("0 1\n1 64\n2 3", 2, "limit is 64"),
        ("[[0, 1], [1, 2], [2,", 1, "still open"),
        ("0,1\n#N/A,2\n2,3", 2, "#N/A"),
        ("0,1,0\n1,,1\n0,1,0", 2, "empty"),
        (",1,1\n1,0,0\n1,0,0", 1, "empty"),
        ("u,v,weight\n0,1,0.5\n1,2,1", 2, "2 vertices"),
        ("XX\nZI", 2, "anticommutes with one on line 1"),
        ("XXI\nZZI", 1, "single state"),
        ("XX\nZZ\nYY", 3, "minus the identity"),
        ("XX\nZZZ", 2, "3 letters"),
        ("XX\niZZ", 2, "phase i"),
        ("X0Z0\nX1", 1, "twice"),
        ("0 1\n1 0", 1, "--from"),
        ("1 2\n2 3", 1, "--first-vertex"),
        ("X1Z2\nZ1X2", 1, "--first-vertex"),
        ("IXZ_Z____", 1, "--from"),
    ] {
        let error = read(text).expect_err(text);
        assert!(error.line == line && error.cause.contains(cause), "{text:?} gave {error}");
    }
}

#[test]
fn options_settle_what_is_ambiguous() {
    let with = |format: Option<Format>, first_vertex: Option<usize>, vertices: Option<usize>| {
        let mut options = Options::default();
        (options.format, options.first_vertex, options.vertices) = (format, first_vertex, vertices);
        options
    };
    assert_eq!(
        read_with("0 1\n1 0", with(Some(Format::Matrix), None, None)),
        Ok(vec![graph("A_")])
    );
    assert_eq!(read_with("1 2\n2 3", with(None, Some(1), None)), Ok(vec![graph("Bg")]));
    assert_eq!(
        read_with("1 2", with(None, Some(0), Some(4))),
        Ok(vec![Graph::from_edges(4, [(1, 2)]).unwrap()])
    );
    assert_eq!(read_with("X1Z2\nZ1X2", with(None, Some(1), None)), Ok(vec![graph("A_")]));
    assert!(read_with("0 1\n1 2", with(None, Some(1), None)).is_err());
    assert!(read_with("0 1\n1 2", with(None, None, Some(2))).is_err());
}

#[test]
fn stabilisers_in_any_basis_give_an_equivalent_graph_state() {
    let five_qubit_code = read("XZZXI\nIXZZX\nXIXZZ\nZXIXZ\nZZZZZ").unwrap();
    assert!(equivalent(Kind::Lc, &five_qubit_code[0], &cycle(5)).unwrap().is_some());
    assert!(
        read_graphs(&b"Y"[..], Options::default()).all(|entry| entry.unwrap().needed_phase_gates)
    );

    let mut random = fastrand::Rng::with_seed(10);
    let mut options = Options::default();
    options.format = Some(Format::Stabilisers);
    for (round, n) in (1..=64).cycle().take(200).enumerate() {
        let kind = Kind::ALL[round % 2];
        let original = random_graph(kind, n, &mut random);
        let mut words: Vec<[u64; 2]> = (0..n).map(|v| [1 << v, original.rows()[v]]).collect();
        for (i, j) in
            (0..4 * n).map(|_| (random.usize(..n), random.usize(..n))).filter(|(i, j)| i != j)
        {
            words[i] = [words[i][0] ^ words[j][0], words[i][1] ^ words[j][1]];
        }
        let alphabets = &["IXZY", "IZXY", "IXYZ", "IYXZ", "IYZX", "IZYX"]
            [..if kind == Kind::Lc { 6 } else { 2 }];
        let letters: Vec<&[u8]> =
            (0..n).map(|_| random.choice(alphabets).unwrap().as_bytes()).collect();
        let line = |[x, z]: &[u64; 2]| {
            (0..n)
                .map(|v| char::from(letters[v][(x >> v & 1 | (z >> v & 1) << 1) as usize]))
                .collect::<String>()
                + "\n"
        };
        let found = read_with(words.iter().map(line).collect::<String>(), options).unwrap();
        assert!(
            equivalent_labelled(kind, &found[0], &original).unwrap().is_some(),
            "{kind} {original}"
        );
    }
}

#[test]
fn utf16_that_ends_inside_a_character_is_refused() {
    let bytes: Vec<u8> = "0 1\n1 2 # end".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let first = |bytes: &[u8]| read_graphs(bytes, Options::default()).next().unwrap();
    assert_eq!(first(&bytes).unwrap().graph.to_string(), "Bg");
    assert!(first(&bytes[..bytes.len() - 1]).unwrap_err().cause.contains("cut short"));
}
