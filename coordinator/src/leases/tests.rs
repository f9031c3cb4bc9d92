use super::*;
use fastrand::Rng;

const LENGTH: Duration = Duration::from_secs(10);

fn at(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

fn digest(shard: u64) -> Digest {
    Digest([shard as u8; 32])
}

impl Leases {
    fn grant_one(
        &mut self,
        worker: &WorkerId,
        threads: usize,
        all: usize,
        now: Duration,
    ) -> Option<u64> {
        self.grant(worker, Demand::single(threads), all, now).pop()
    }
}

#[test]
fn batches_shrink_to_single_shards_at_the_end() {
    let (mut leases, worker, mut sizes) = (Leases::new(0..100, LENGTH), "a".into(), Vec::new());
    while leases.remaining() > 0 {
        let batch = leases.grant(&worker, Demand::batch(8, [1, 10]), 16, at(0));
        sizes.push(batch.len());
        for shard in batch {
            leases.claim("a", shard, digest(shard), at(0));
            leases.committed(shard);
        }
    }
    assert!(sizes.is_sorted_by(|a, b| a >= b), "{sizes:?}");
    assert!(sizes.starts_with(&[10, 10, 10, 9]) && sizes.ends_with(&[1; 7]), "{sizes:?}");
}

#[test]
fn a_lease_expires_unless_it_is_renewed() {
    let (mut leases, worker) = (Leases::new(0..2, LENGTH), WorkerId::from("a"));
    assert_eq!([(); 3].map(|()| leases.grant_one(&worker, 2, 2, at(0))), [Some(1), Some(0), None]);
    leases.renew(&worker, 0, at(5));
    assert_eq!(leases.expired(at(9)), []);
    assert_eq!(leases.expired(at(10)), [(worker.clone(), 1)]);
    assert_eq!(leases.lose(&worker, 1, Avoid::Until(at(20))), Some(1));
    assert_eq!(leases.grant_one(&"b".into(), 1, 3, at(10)), Some(1));
}

#[test]
fn prefetching_stops_near_the_end_and_stragglers_are_reissued() {
    let (mut leases, slow, fast) = (Leases::new(0..5, LENGTH), "slow".into(), "fast".into());
    assert_eq!([(); 2].map(|()| leases.grant_one(&slow, 1, 2, at(0))), [Some(4), Some(3)]);
    assert_eq!([(); 2].map(|()| leases.grant_one(&fast, 1, 2, at(0))), [Some(2), None]);
    for (second, shard, next) in [(1, 2, 1), (2, 1, 0), (3, 0, 3)] {
        assert_eq!(leases.claim("fast", shard, digest(shard), at(second)), Claim::First);
        leases.committed(shard);
        assert_eq!(leases.grant_one(&fast, 1, 2, at(second)), Some(next));
    }
    assert_eq!(leases.claim("fast", 3, digest(3), at(4)), Claim::First);
    assert_eq!(leases.claim("slow", 3, digest(99), at(4)), Claim::Committing(digest(3)));
    leases.committed(3);
    assert_eq!(leases.claim("slow", 3, digest(3), at(5)), Claim::Settled);
}

#[test]
fn the_shard_that_kills_workers_is_the_one_named() {
    for (fatal, demand) in (0..8).flat_map(|fatal| {
        [Demand::single(4), Demand::batch(4, [2, 3])].map(|demand| (fatal, demand))
    }) {
        let mut leases = Leases::new(0..8, LENGTH);
        let named = (0..100).find_map(|life| {
            let worker = WorkerId::from(life.to_string());
            let held: Vec<u64> =
                (0..8).flat_map(|_| leases.grant(&worker, demand, 4, at(0))).collect();
            if held.contains(&fatal) {
                return held.into_iter().find(|&shard| {
                    leases.lose(&worker, shard, Avoid::Always) == Some(FATAL_LOSSES)
                });
            }
            for shard in held {
                leases.claim(&worker, shard, digest(shard), at(0));
                leases.committed(shard);
            }
            None
        });
        assert_eq!(named, Some(fatal));
    }
}

#[test]
fn a_lost_shard_goes_to_others_first_and_one_worker_counts_once() {
    let (mut leases, flaky) = (Leases::new(0..1, LENGTH), WorkerId::from("flaky"));
    for _ in 0..10 {
        // Alone, the worker gets the shard back at once.
        assert_eq!(leases.grant_one(&flaky, 1, 1, at(0)), Some(0));
        assert_eq!(leases.lose(&flaky, 0, Avoid::Until(at(10))), Some(1));
    }
    assert_eq!([9, 10].map(|second| leases.grant_one(&flaky, 1, 2, at(second))), [None, Some(0)]);
    assert!(!leases.has_nothing_for("flaky"));
    leases.lose(&flaky, 0, Avoid::Always);
    leases.renew(&flaky, 0, at(11));
    assert_eq!(leases.grant_one(&flaky, 1, 1, at(99)), None);
    assert!(leases.has_nothing_for("flaky") && !leases.has_nothing_for("sound"));
}

struct Worker {
    id: WorkerId,
    threads: usize,
    held: Vec<u64>,
    frozen_until: u64,
}

/// A coordinator, its disk, a lossy network and workers, one tenth of a second at a time.
struct Simulation {
    random: Rng,
    shards: u64,
    leases: Leases,
    /// How often each shard was written.
    disk: Vec<u32>,
    /// Commits under way: the shard, its report's digest, and whether it has reached the disk.
    commits: Vec<(u64, Digest, bool)>,
    /// How many reports came while another for their shard was being committed.
    overlaps: u32,
    reports: Vec<(WorkerId, u64)>,
    workers: Vec<Worker>,
    step: u64,
}

impl Simulation {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let shards = random.u64(1..24);
        let worker = |i: usize| Worker {
            id: i.to_string().into(),
            threads: 1 + i % 3,
            held: Vec::new(),
            frozen_until: 0,
        };
        let workers = (0..random.usize(1..5)).map(worker).collect();
        let (leases, disk) = (Leases::new(0..shards, LENGTH), vec![0; shards as usize]);
        Self {
            random,
            shards,
            leases,
            disk,
            commits: Vec::new(),
            overlaps: 0,
            reports: Vec::new(),
            workers,
            step: 0,
        }
    }

    fn now(&self) -> Duration {
        Duration::from_millis(100 * self.step)
    }

    fn restart(&mut self) {
        self.commits.clear();
        self.leases =
            Leases::new((0..self.shards).filter(|&shard| self.disk[shard as usize] == 0), LENGTH);
    }

    fn work(&mut self, faulty: bool) {
        let now = self.now();
        let all_threads = self.workers.iter().map(|worker| worker.threads).sum();
        let index = self.random.usize(..self.workers.len());
        let worker = &mut self.workers[index];
        let lost = faulty && self.random.u8(..5) == 0;
        match self.random.u8(..if faulty { 34 } else { 30 }) {
            _ if worker.frozen_until > self.step => {}
            0..10 if worker.held.len() < 2 * worker.threads => {
                let demand = match index % 2 {
                    0 => Demand::batch(worker.threads, [self.random.usize(1..3), 4]),
                    _ => Demand::single(worker.threads),
                };
                let lent = self.leases.grant(&worker.id, demand, all_threads, now);
                worker.held.extend(lent.into_iter().filter(|_| !lost));
            }
            10..20 if !lost => {
                worker.held.iter().for_each(|&shard| self.leases.renew(&worker.id, shard, now))
            }
            20..30 if !worker.held.is_empty() => {
                let report = (worker.id.clone(), worker.held.remove(0));
                let copies = if faulty { self.random.usize(..3) } else { 1 };
                self.reports.extend(std::iter::repeat_n(report, copies));
            }
            30 => worker.frozen_until = self.step + self.random.u64(..300),
            death @ (31 | 32) => {
                if death == 32 {
                    self.leases.release_all(&worker.id);
                }
                (worker.id, worker.held) = (format!("{index}-{}", self.step).into(), Vec::new());
            }
            33 => self.restart(),
            _ => {}
        }
    }

    fn coordinate(&mut self) {
        let now = self.now();
        if !self.reports.is_empty() && self.random.bool() {
            let (worker, shard) = self.reports.swap_remove(self.random.usize(..self.reports.len()));
            // Every report has a digest of its own, to show which one a later report is compared with.
            let reported = Digest(std::array::from_fn(|_| self.random.u8(..)));
            match self.leases.claim(&worker, shard, reported, now) {
                Claim::First => self.commits.push((shard, reported, false)),
                Claim::Committing(first) => {
                    let under_way = self.commits.iter().find(|commit| commit.0 == shard);
                    assert_eq!(Some(first), under_way.map(|commit| commit.1));
                    self.overlaps += 1;
                }
                Claim::Settled => {
                    assert_eq!(self.disk[shard as usize], 1, "a wanted report was dropped")
                }
            }
        }
        if !self.commits.is_empty() && self.random.bool() {
            match self.commits.swap_remove(self.random.usize(..self.commits.len())) {
                (shard, _, true) => self.leases.committed(shard),
                (shard, digest, false) => {
                    self.disk[shard as usize] += 1;
                    self.commits.push((shard, digest, true));
                }
            }
        }
        // A job that fails for a lost shard is submitted again.
        if self.leases.expired(now).into_iter().any(|(worker, shard)| {
            self.leases.lose(&worker, shard, Avoid::Until(now + LENGTH)) == Some(FATAL_LOSSES)
        }) {
            self.restart();
        }
    }

    fn check(&self) {
        let Leases { waiting, out, committing, held, .. } = &self.leases;
        for (shard, &writes) in (0..).zip(&self.disk) {
            let places = [
                waiting.contains(&shard),
                out.contains_key(&shard),
                committing.contains_key(&shard),
            ];
            let places = places.into_iter().filter(|&place| place).count();
            assert!(writes <= 1 && places <= 1 && (places == 1 || writes == 1), "shard {shard}");
            assert!(writes == 0 || places == 0 || committing.contains_key(&shard), "shard {shard}");
        }
        assert_eq!(
            held.values().map(BTreeSet::len).sum::<usize>(),
            out.values().map(Vec::len).sum::<usize>()
        );
        assert!(out.values().all(|leases| (1..=MAX_HOLDERS).contains(&leases.len())));
    }
}

#[test]
fn every_shard_is_committed_once_under_ten_thousand_fault_schedules() {
    let mut overlaps = 0;
    for seed in 0..10_000 {
        let mut simulation = Simulation::new(seed);
        let calm_from = simulation.random.u64(..600);
        while simulation.leases.remaining() > 0 {
            simulation.step += 1;
            assert!(simulation.step < calm_from + 3000, "seed {seed} does not finish");
            simulation.work(simulation.step < calm_from);
            simulation.coordinate();
            simulation.check();
        }
        assert!(simulation.disk.iter().all(|&writes| writes == 1), "seed {seed}");
        overlaps += simulation.overlaps;
    }
    assert!(overlaps > 1000);
}
