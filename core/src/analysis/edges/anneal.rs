//! Simulated annealing over the moves. It finds sparse members quickly, and proves nothing.

use crate::explore::Watcher;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, Move};
use crate::simd::Backend;
use fastrand::Rng;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A round cools in this many equal steps.
const TEMPERATURES: u64 = 256;
const COLDEST: f64 = 0.3;

/// The best of as many rounds as fit in the time.
pub(super) fn for_a_time(
    kind: Kind,
    graph: &Graph,
    seed: u64,
    time: Duration,
    watcher: Watcher,
) -> Graph {
    let (start, next, has_ended) = (Instant::now(), AtomicU64::new(0), AtomicBool::new(false));
    let goes_on = || {
        let done = start.elapsed().div_duration_f64(time);
        if !(done < 1.0 && watcher(done)) {
            has_ended.store(true, Relaxed);
        }
        !has_ended.load(Relaxed)
    };
    let best_of_thread = |_| {
        let numbers = std::iter::from_fn(|| goes_on().then(|| next.fetch_add(1, Relaxed)));
        let rounds = numbers.map(|number| {
            // Nobody knows how slowly a graph needs to cool, so the rounds get ever longer.
            let found = round(kind, graph, (seed, number), 4 << (number / 8).min(13), &goes_on);
            (found.edge_count(), number, found)
        });
        rounds.min()
    };
    let best = (0..rayon::current_num_threads()).into_par_iter().filter_map(best_of_thread).min();
    best.map_or_else(|| graph.clone(), |(.., found)| found)
}

/// The sparsest graph met in one cooling, with this many moves at each temperature.
pub(super) fn round(
    kind: Kind,
    graph: &Graph,
    (seed, number): (u64, u64),
    moves: u64,
    goes_on: &dyn Fn() -> bool,
) -> Graph {
    let mut random = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ number);
    let (mut graph, mut best) = (graph.clone(), (graph.edge_count(), graph.clone()));
    let (mut edges, hottest) = (best.0, 1.0 + graph.n() as f64 * random.f64() / 4.0);
    if edges == 0 {
        return graph;
    }
    for step in (0..TEMPERATURES).take_while(|_| goes_on()) {
        let temperature = hottest * (COLDEST / hottest).powf(step as f64 / TEMPERATURES as f64);
        Backend::detect().plain(
            #[inline(always)]
            || {
                for _ in 0..moves {
                    let Some(step) = random_move(kind, &graph, &mut random) else { continue };
                    let next = graph.after(step);
                    let rise = next.edge_count() as f64 - edges as f64;
                    if rise <= 0.0 || random.f64() < (-rise / temperature).exp() {
                        (edges, graph) = (next.edge_count(), next);
                        if edges < best.0 {
                            best = (edges, graph.clone());
                        }
                    }
                }
            },
        );
    }
    best.1
}

/// For `lc` too, half the moves are pivots. As three LCs, one might have to climb too high.
#[inline(always)]
fn random_move(kind: Kind, graph: &Graph, random: &mut Rng) -> Option<Move> {
    let v = random.usize(..graph.n());
    if kind == Kind::Lc && random.bool() {
        return Some(Move::Lc(v));
    }
    let near = graph.rows()[v];
    ones(near).nth(random.usize(..near.count_ones().max(1) as usize)).map(|u| Move::Pivot(v, u))
}
