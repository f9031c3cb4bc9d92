//! The slowest answers about one state, over families of hard cases. `scripts/bench` runs this.
//!
//! Its arguments are pairs of a task (`minor`, `named`, `widths` or `edges`) and a number of vertices.

use fastrand::Rng;
use orbitgen_core::samples::{moved, with_edges};
use orbitgen_core::{Error, Graph, Kind, Labels, Widths, fewest_edges, find_minor, find_minor_on};
use std::time::Instant;

type Named = (&'static str, Graph);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    for [task, n] in arguments.as_chunks().0 {
        let (n, mut random, mut times) = (n.parse()?, Rng::with_seed(1), Times::default());
        for (name, graph) in graphs(n, &mut random) {
            for kind in [Kind::Lc, Kind::Pivot] {
                let (name, graph) = (format!("{kind}, {name}"), moved(kind, &graph, &mut random));
                match task.as_str() {
                    "widths" => times.add(name, || Widths::of(&graph, &|_| true))?,
                    "edges" => times.add(name, || {
                        fewest_edges(kind, &graph, Labels::Ignored, 1 << 20, &|_| true)
                    })?,
                    "minor" | "named" => {
                        search_minors(kind, (&name, &graph), task == "named", &mut times)?
                    }
                    _ => return Err(format!("there is no task {task}").into()),
                }
            }
        }
        times.0.sort_by(|one, other| other.0.total_cmp(&one.0));
        let (count, (slowest, name)) = (times.0.len(), &times.0[0]);
        let median = times.0[count / 2].0;
        println!(
            "{task} {n}: {count} cases, median {median:.3} s, slowest {slowest:.3} s ({name})"
        );
    }
    Ok(())
}

#[derive(Default)]
struct Times(Vec<(f64, String)>);

impl Times {
    fn add<T>(
        &mut self,
        name: String,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<(), Error> {
        let start = Instant::now();
        work().map(|_| self.0.push((start.elapsed().as_secs_f64(), name)))
    }
}

fn search_minors(
    kind: Kind,
    (name, graph): (&str, &Graph),
    is_named: bool,
    times: &mut Times,
) -> Result<(), Error> {
    let mut random = Rng::with_seed(2);
    for k in 3..graph.n().min(14) {
        for (minor_name, minor) in minors(k, &mut random) {
            let mut vertices = Vec::from_iter(0..graph.n());
            random.shuffle(&mut vertices);
            times.add(format!("{name}, for {minor_name} on {k}"), || match is_named {
                true => find_minor_on(kind, graph, &minor, &vertices[..k], &|_| true),
                false => find_minor(kind, graph, &minor, &|_| true),
            })?;
        }
    }
    Ok(())
}

/// Circle graphs, bipartite ones and narrow ones lack many small minors, which is slow to prove.
fn graphs(n: usize, random: &mut Rng) -> Vec<Named> {
    let chords = Vec::from_iter((0..n).map(|_| [random.f64(), random.f64()]));
    let cross = |u: usize, v: usize| {
        chords[u].iter().flat_map(|a| chords[v].map(|b| *a < b)).filter(|&less| less).count() % 2
            == 1
    };
    let (core, parents) = (
        with_edges(n, |_, _| random.bool()),
        Vec::from_iter((0..n).map(|v| random.usize(..v.max(1)))),
    );
    vec![
        ("random", with_edges(n, |_, _| random.bool())),
        ("sparse", with_edges(n, |_, _| random.usize(..n) < 3)),
        ("bipartite", with_edges(n, |u, v| (u + v) % 2 == 1 && random.bool())),
        ("chords", with_edges(n, cross)),
        ("band", with_edges(n, |u, v| (v - u).min(n + u - v) <= 3)),
        ("grid", with_edges(n, |u, v| v - u == 4 || v - u == 1 && v % 4 > 0)),
        ("ladder", with_edges(n, |u, v| v - u == 2 || v - u == 1 && v % 2 > 0)),
        ("cycle", with_edges(n, |u, v| v - u == 1 || v - u == n - 1)),
        ("tree", with_edges(n, |u, v| parents[v] == u)),
        (
            "leafy",
            with_edges(n, |u, v| if 3 * v < 2 * n { core.has_edge(u, v) } else { parents[v] == u }),
        ),
    ]
}

fn minors(k: usize, random: &mut Rng) -> Vec<Named> {
    let wheel =
        |m: usize, u: usize, v: usize| v < m && (v == m - 1 || v - u == 1 || v - u == m - 2);
    vec![
        ("a random graph", with_edges(k, |_, _| random.bool())),
        ("no edges", with_edges(k, |_, _| false)),
        ("GHZ", with_edges(k, |u, _| u == 0)),
        ("Bell pairs", with_edges(k, |u, v| u / 2 == v / 2)),
        ("a cycle", with_edges(k, |u, v| v - u == 1 || v - u == k - 1)),
        ("a wheel", with_edges(k, |u, v| wheel(k, u, v))),
        ("a 5-wheel with leaves", with_edges(k, |u, v| wheel(6, u, v) || v - u == 6)),
        ("a 5-wheel and lone vertices", with_edges(k, |u, v| wheel(6, u, v))),
        ("a triangle with tails", with_edges(k, |u, v| v < 3 || v - u == 3)),
    ]
}
