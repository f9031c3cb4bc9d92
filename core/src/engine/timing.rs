//! Timing of the engine's parts, for the benchmark.

use super::augment::Augmenter;
use super::{Backend, Block, thread_cpu_time};
use crate::Error;
use crate::graph::{Components, Graph, Kind, SmallGraph, samples};
use crate::scheme::candidates;
use crate::scheme::incidence::Incidence;
use crate::scheme::sieve::Sieve;
use crate::scheme::tie::{Group, Symmetry};
use crate::scheme::twins::Twins;
use crate::simd::{InstructionSet, Kernel, Spectrum};
use std::hint::black_box;
use std::time::Instant;

/// CPU seconds for one call, over a twentieth of a second of calls.
fn seconds_each<T>(mut work: impl FnMut(usize) -> T) -> f64 {
    let (start, mut calls) = (thread_cpu_time(), 0);
    while (thread_cpu_time() - start).as_millis() < 50 {
        (calls..calls + 256).for_each(|call| drop(black_box(work(call))));
        calls += 256;
    }
    (thread_cpu_time() - start).as_secs_f64() / calls as f64
}

struct Transform<'a>(&'a mut Spectrum<i16, 32>);

impl Kernel for Transform<'_> {
    type Output = ();
    const NARROW: bool = true;

    #[inline(always)]
    fn run<I: InstructionSet>(self) {
        self.0.transform::<I::Narrow>();
    }
}

/// Each kernel's name and its seconds a call, on random graphs with 12 vertices.
pub fn kernels(backend: Backend) -> Result<Vec<(String, f64)>, Error> {
    const N: usize = 12;
    let mut random = fastrand::Rng::with_seed(0);
    let mut graph = samples::with_edges(N, |_, _| random.bool());
    let mut table = Spectrum::default();
    table.resize(N);
    let mut times = vec![
        ("LC".into(), seconds_each(|call| black_box(&mut graph).local_complement(call % N))),
        (
            "pivot".into(),
            seconds_each(|call| {
                let u = graph.rows()[call % N].trailing_zeros() as usize;
                black_box(&mut graph).pivot(u, call % N)
            }),
        ),
        (
            "nauty label".into(),
            seconds_each(|call| {
                graph.local_complement(call % N).map(|()| graph.relabelled_by_nauty())
            }),
        ),
        (
            "transform, 4096 points".into(),
            seconds_each(|_| backend.run(Transform(black_box(&mut table)))),
        ),
    ];
    for kind in Kind::ALL {
        let sample = |_| {
            samples::with_edges(N, |u, v| {
                (kind != Kind::Bipartite || (u + v) % 2 == 1) && random.bool()
            })
        };
        let graphs: Vec<SmallGraph> = (0..256)
            .map(sample)
            .map(|graph| SmallGraph::of(kind, &graph))
            .collect::<Result<_, _>>()?;
        let (mut sieve, mut survivors) = (Sieve::new(kind, N), Vec::new());
        times.push((
            format!("{kind} sieve"),
            seconds_each(|call| {
                sieve.run(
                    backend,
                    &graphs[call % 256],
                    &Components::of(&graphs[call % 256]),
                    &mut survivors,
                )
            }),
        ));
        times.push((
            format!("{kind} score of one graph"),
            seconds_each(|call| candidates(kind, backend, &graphs[call % 256])),
        ));
        let (mut symmetry, mut group) = (Symmetry::new(kind, backend), Group::default());
        times.push((
            format!("{kind} group"),
            seconds_each(|call| symmetry.group(&graphs[call % 256], None, &mut group)),
        ));
        let mut incidence = Incidence::new(backend);
        let by_nauty = seconds_each(|call| {
            let colours = incidence.load(
                kind,
                graphs[call % 256],
                Twins::of(backend, &SmallGraph::default()).colours(kind),
            );
            incidence.group(&colours)
        });
        times.push((format!("{kind} group by nauty alone"), by_nauty));
    }
    Ok(times)
}

/// The cost of each parent of a block.
#[derive(Default)]
pub struct ParentTimes {
    /// The number of parents.
    pub parents: u64,
    /// Their seconds in all.
    pub seconds: f64,
    /// The seconds of the slowest, and which it is.
    pub slowest: Option<(f64, Graph)>,
}

impl ParentTimes {
    /// Times these parents too.
    pub fn add(&mut self, kind: Kind, parents: &Block) -> Result<(), Error> {
        let mut augmenter = Augmenter::new(kind, Backend::detect(), parents.n());
        let (mut reader, mut children) = (parents.reader(), Vec::new());
        while let Some(entry) = reader.next()? {
            let parent = reader.graph(&entry);
            let mut time = || {
                let start = Instant::now();
                augmenter.children(
                    &parent,
                    &Components::of(&parent),
                    entry.aut_order,
                    None,
                    &mut children,
                )?;
                Ok(start.elapsed().as_secs_f64())
            };
            let record = self.slowest.as_ref().map_or(0.0, |(seconds, _)| *seconds);
            let mut seconds: f64 = time()?;
            // The scheduler can make any parent look slow, so a new record is timed again.
            for _ in 0..4 {
                seconds = if seconds > record { seconds.min(time()?) } else { seconds };
            }
            (self.parents, self.seconds) = (self.parents + 1, self.seconds + seconds);
            if seconds > record {
                self.slowest = Some((seconds, parent.to_graph()));
            }
        }
        Ok(())
    }
}
