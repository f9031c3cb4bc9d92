//! Runs on one machine.

use crate::harness::{EXPORT, LEVEL, Sandbox, column, finish, shards_logged};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Backend, Level, expected_classes};
use orbitgen_store::Store;
use rustix::process::Signal;
use serde_json::{Value, json};

#[test]
fn a_run_prints_certified_counts_and_reuses_its_levels() {
    let sandbox = Sandbox::new();
    let report = sandbox.json("run lc 7");
    assert_eq!(column(&report, "connected"), json!([1, 1, 1, 2, 4, 11, 26]));
    assert_eq!(column(&report, "total"), json!([1, 2, 3, 6, 11, 26, 59]));
    assert_eq!(column(&report, "certified"), json!(vec![true; 7]));
    assert_eq!(sandbox.json("counts lc"), report);
    let log = sandbox.pipe("", "run lc 8 --verbose").stderr;
    assert!(log.contains("of lc 8") && !log.contains("of lc 7"), "{log}");
    assert_eq!(column(&sandbox.json("run lc 2"), "n"), json!([1, 2]));

    assert!(sandbox.ok("counts lc --format bfile --connected").ends_with("7 26\n8 101\n"));
    assert!(
        sandbox
            .ok("counts lc --format csv")
            .starts_with("n,connected,total,certified\n1,1,1,true\n")
    );
    assert!(sandbox.ok("counts lc --by distance --format csv").contains("\n6,4,1,1\n"));
    assert_eq!(
        column(&sandbox.json("counts lc --labelled"), "total").as_array().unwrap()[..6],
        [1, 2, 5, 18, 93, 760]
    );
}

#[test]
fn the_export_is_the_same_on_every_backend_and_thread_count() {
    for (index, backend) in Backend::available().into_iter().enumerate() {
        let sandbox = Sandbox::new();
        finish(
            sandbox
                .command(&format!("run {LEVEL} --threads {}", 1 + 2 * index))
                .env("ORBITGEN_SIMD", backend.name()),
            "",
        )
        .ok();
        assert!(sandbox.ok(&format!("export {LEVEL}")) == *EXPORT, "{backend:?}");
    }
    finish(Sandbox::new().command("run lc 3").env("ORBITGEN_SIMD", "mmx"), "")
        .failed(2, "portable");
}

#[test]
fn killed_runs_resume_and_redo_only_the_shards_in_flight() {
    let sandbox = Sandbox::new();
    let mut committed = Vec::new();
    for (round, signal) in
        [Signal::KILL, Signal::KILL, Signal::INT, Signal::KILL, Signal::TERM, Signal::KILL]
            .into_iter()
            .enumerate()
    {
        let mut run = sandbox.start(&format!("run {LEVEL} --verbose --threads 2"));
        let awaited =
            if round == 0 { "of bipartite 12".into() } else { format!("of {LEVEL} from") };
        (0..5).for_each(|_| run.wait_for(&awaited));
        let mut ended = run.end(signal);
        if signal != Signal::KILL {
            ended = ended.failed(3, &format!("run {LEVEL} --verbose --threads 2\n"));
        }
        let computed = shards_logged(&ended.stderr, "computed", LEVEL);
        assert!(computed.iter().all(|shard| !committed.contains(shard)));
        committed = Store::read(&sandbox.path("orbitgen-store"))
            .unwrap()
            .committed(Level::new(Kind::Bipartite, 15))
            .unwrap()
            .into_keys()
            .collect();
        // What was acknowledged stays, and at most two batches of 64 are lost.
        let acknowledged = shards_logged(&ended.stderr, "committed", LEVEL);
        assert!(acknowledged.iter().all(|shard| committed.contains(shard)));
        assert!(computed.iter().filter(|shard| !committed.contains(shard)).count() <= 128);
    }
    sandbox.fails(&format!("export {LEVEL}"), 2, "not finished");
    sandbox.ok(&format!("run {LEVEL}"));
    assert!(sandbox.ok(&format!("export {LEVEL}")) == *EXPORT);
}

#[test]
fn a_store_in_use_can_be_read_but_not_written() {
    let sandbox = Sandbox::new();
    let mut run = sandbox.start("run lc 13 --threads 1 --keep counts");
    run.wait_for("lc 9: 675 classes");
    assert_eq!(sandbox.json("counts lc")["levels"][8]["total"], 675);
    assert_eq!(sandbox.ok("export lc 9").lines().count(), 675);
    for writer in ["run pivot 3", "serve", "verify lc 3 --repair"] {
        sandbox.fails(writer, 3, "in use");
    }
    run.wait_for("lc 12: expecting 1,323,363 classes, in about 2.6 MB");
}

#[test]
fn bad_requests_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("run clique 3", "unknown kind"),
        ("run lc 0", "at least 1"),
        ("run lc 15", "limit is 14"),
        ("run pivot 15", "limit is 14"),
        ("run bipartite 21", "limit is 20"),
        ("run lc 11 --method walk", "limit is 10"),
        ("run lc 3 --threads 0", "--threads"),
        ("run lc 3 --keep workers", "--keep"),
        ("export lc 0", "at least 1"),
        ("export lc 3 --part 2/2", "R < M"),
        ("export pivot 3 --distance 2", "lc only"),
        ("counts lc", "no store"),
        ("verify lc 3 --repair", "no store"),
        ("status", "access file"),
        ("work --connect absent.json --patience 1", "absent.json"),
    ] {
        sandbox.fails(arguments, 2, cause);
    }
    assert!(!sandbox.path("orbitgen-store").exists());
    sandbox.fails("run bipartite 20 --store /dev/null/store", 2, "not an orbitgen store");
}

#[test]
fn a_level_that_the_disk_cannot_hold_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let disk = rustix::fs::statvfs(sandbox.path("")).unwrap();
    let free = (disk.f_bavail * disk.f_frsize) as f64;
    let classes = expected_classes(Kind::Pivot, 14) as f64;
    // A class takes one to two bytes. On a disk with that much room, the run rightly starts.
    let mut run = sandbox.start("run pivot 14");
    run.wait_for("pivot 1");
    if run.log.contains("pivot 14 has") {
        run.finish().failed(3, "--store on a larger disk");
        assert!(free < 2.0 * classes);
        assert_eq!(column(&sandbox.json("counts pivot"), "n"), json!([]));
    } else {
        assert!(free > classes, "{}", run.log);
    }
}

#[test]
fn a_run_that_cannot_write_resumes_once_it_can() {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!("trap '' XFSZ; ulimit -f 300; \"$0\" run {LEVEL} --threads 1"))
        .failed(3, "is full");
    assert!(sandbox.pipe("", &format!("run {LEVEL}")).stderr.contains("resuming with"));
    assert!(sandbox.ok(&format!("export {LEVEL}")) == *EXPORT);
}

#[test]
fn exports_split_filter_and_end_quietly() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 11");
    let whole = sandbox.ok("export lc 10");
    assert_eq!(
        (0..7).map(|part| sandbox.ok(&format!("export lc 10 --part {part}/7"))).collect::<String>(),
        whole
    );
    assert_eq!(sandbox.pipe(&whole, "canon lc").ok(), whole);
    for (filter, count) in [
        ("--connected", 3132),
        ("--distance 3", 577),
        ("--min-distance 3", 697),
        ("--type II --connected", 103),
    ] {
        assert_eq!(
            sandbox.ok(&format!("export lc 10 {filter}")).lines().count(),
            count,
            "{filter}"
        );
    }
    let (csv, jsonl) =
        (sandbox.ok("export lc 10 --format csv"), sandbox.ok("export lc 10 --format jsonl"));
    let mut table = csv::Reader::from_reader(csv.as_bytes());
    assert_eq!(&table.headers().unwrap()[1], "representative");
    assert!(
        whole.contains('\\')
            && table.records().map(|row| row.unwrap()[1].to_owned()).eq(whole.lines())
    );
    assert!(
        jsonl
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["representative"].take())
            .eq(whole.lines())
    );
    assert_eq!(sandbox.pipe(&whole, "info lc --json --store orbitgen-store").ok(), jsonl);

    let piped = sandbox.shell("set -o pipefail; \"$0\" export lc 11 --quiet | head -n 1");
    assert_eq!((piped.code, piped.stdout.lines().count(), piped.stderr.as_str()), (Some(0), 1, ""));
}

#[test]
fn dropped_representatives_can_be_computed_later() {
    let sandbox = Sandbox::new();
    let counted = sandbox.json("run pivot 9 --keep counts");
    sandbox.fails("export pivot 9", 2, "not in this store");
    assert_eq!(sandbox.json("verify pivot 9 --sample 3")["shards_checked"], 3);
    assert_eq!(sandbox.json("run pivot 10")["levels"][8]["digest"], counted["levels"][8]["digest"]);
    assert_eq!(sandbox.ok("export pivot 9").lines().count(), 8038);
}

#[test]
fn walking_stores_the_same_levels() {
    let sandbox = Sandbox::new();
    for level in ["lc 8", "pivot 7", "bipartite 10"] {
        let augmented = sandbox.json(&format!("run {level}"));
        assert_eq!(sandbox.json(&format!("run {level} --method walk --store walked")), augmented);
        let again = sandbox.pipe("", &format!("run {level} --method walk --verbose"));
        assert!(
            again.code == Some(0) && !shards_logged(&again.stderr, "computed", level).is_empty()
        );
    }
}
