//! Tests of the core crate through its interface. One binary, so that it links once.

mod anf;
mod blocks;
mod canon;
mod codes;
mod edges;
mod enumeration;
mod equivalence;
mod facts;
mod families;
mod formula;
mod fuzz;
mod generate;
mod graphs;
mod input;
mod layout;
mod minors;
mod other_databases;
mod pictures;
mod released;
mod stabiliser_codes;
mod states;
mod symmetry;
mod widths;

use orbitgen_core::engine::{Class, Keep, MemoryLevels};
use orbitgen_core::samples::with_edges;
use orbitgen_core::{Graph, Kind, Labels, Restrictions, orbit};

fn graph(text: &str) -> Graph {
    text.parse().unwrap()
}

fn cycle(n: usize) -> Graph {
    with_edges(n, |u, v| v - u == 1 || v - u == n - 1)
}

fn star(n: usize) -> Graph {
    with_edges(n, |u, _| u == 0)
}

fn clique(n: usize) -> Graph {
    with_edges(n, |_, _| true)
}

fn members(kind: Kind, graph: &Graph, labels: Labels) -> Vec<Graph> {
    orbit(kind, graph, labels, 1 << 20).unwrap().map(Result::unwrap).collect()
}

fn level(kind: Kind, n: usize) -> MemoryLevels {
    MemoryLevels::up_to(kind, n, Keep::All).unwrap()
}

fn classes(levels: &MemoryLevels) -> Vec<Class> {
    levels.blocks.iter().flat_map(|block| block.classes()).map(Result::unwrap).collect()
}

/// Reads a kind and restrictions, such as `lc distance=3 rw=2`.
fn restricted(name: &str) -> (Kind, Restrictions) {
    let (mut parts, mut restrictions) = (name.split(' '), Restrictions::default());
    let kind = parts.next().unwrap().parse().unwrap();
    for (option, value) in parts.map(|part| part.split_once('=').unwrap()) {
        match option {
            "distance" => restrictions.min_distance = value.parse().ok(),
            "type" => restrictions.type_ii = true,
            "avoid" => restrictions.avoid.push(graph(value)),
            "rw" => restrictions.max_rank_width = value.parse().ok(),
            "lrw" => restrictions.max_linear_rank_width = value.parse().ok(),
            _ => panic!("no restriction is called {option}"),
        }
    }
    (kind, restrictions)
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    let insert = |shorter: Vec<usize>| {
        (0..n).map(move |place| [&shorter[..place], &[n - 1], &shorter[place..]].concat())
    };
    if n == 0 {
        vec![Vec::new()]
    } else {
        permutations(n - 1).into_iter().flat_map(insert).collect()
    }
}

/// Amplitudes as Gaussian integers.
type State = Vec<[i64; 2]>;

fn times(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
    [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]
}

/// Applies a gate, without its normalisation.
fn gate(state: &State, name: &str, qubit: usize) -> State {
    let (zero, one, minus, i, minus_i) = ([0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]);
    let matrix = match name {
        "I" => [[one, zero], [zero, one]],
        "H" => [[one, one], [one, minus]],
        "N" => [[one, i], [one, minus_i]],
        "S" => [[one, zero], [zero, i]],
        "S_DAG" => [[one, zero], [zero, minus_i]],
        "X" => [[zero, one], [one, zero]],
        "Y" => [[zero, minus_i], [i, zero]],
        "Z" => [[one, zero], [zero, minus]],
        _ => panic!("no gate is called {name}"),
    };
    let entry = |x: usize| {
        let [a, b] = [0, 1]
            .map(|bit| times(matrix[x >> qubit & 1][bit], state[x & !(1 << qubit) | bit << qubit]));
        [a[0] + b[0], a[1] + b[1]]
    };
    (0..state.len()).map(entry).collect()
}

fn signs(function: &orbitgen_core::anf::Anf) -> State {
    let value = |x: u64| function.terms().filter(|term| x & term == *term).count() as i64 % 2;
    (0..1 << function.variables()).map(|x| [1 - 2 * value(x), 0]).collect()
}

/// Whether `one` is a non-zero multiple of the flat state `other`.
fn proportional(one: &State, other: &State) -> bool {
    one[0] != [0, 0] && one.iter().zip(other).all(|(&a, &b)| times(a, other[0]) == times(b, one[0]))
}
