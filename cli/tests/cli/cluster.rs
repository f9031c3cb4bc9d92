//! Real coordinators and workers, with real faults.

use crate::harness::{EXPORT, LEVEL, Process, Sandbox, eventually, shards_logged};
use rustix::process::Signal;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const CONNECT: &str = "--connect orbitgen-store/access.json";

/// A coordinator with short leases, and the job submitted.
fn cluster() -> (Sandbox, Process) {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("--lease 2");
    sandbox.ok(&format!("submit {LEVEL}"));
    (sandbox, coordinator)
}

fn until_busy(worker: &mut Process) {
    (0..3).for_each(|_| worker.wait_for(&format!("of {LEVEL}")));
}

/// Waits until the coordinator has given up on every worker, and says whether one held a lease. A
/// fault may strike between two leases, and must then be repeated.
fn a_lease_expired(sandbox: &Sandbox) -> bool {
    eventually(|| sandbox.metric("workers") == 0);
    sandbox.metric("lost_leases_total") > 0
}

fn assert_same_as_local(sandbox: &Sandbox) {
    assert_eq!(
        sandbox.json(&format!("submit {LEVEL} --wait {CONNECT}"))["levels"][14]["total"],
        1_395_326
    );
    assert!(sandbox.ok(&format!("export {LEVEL} {CONNECT}")) == *EXPORT);
}

#[test]
fn killed_and_stopped_workers_lose_nothing() {
    let (sandbox, _coordinator) = cluster();
    let mut stopped = sandbox.work("");
    until_busy(&mut stopped);
    stopped.end(Signal::TERM).ok();
    assert_eq!(sandbox.json("status")["workers"].to_string(), "[]");
    while !a_lease_expired(&sandbox) {
        let mut killed = sandbox.work("");
        until_busy(&mut killed);
        killed.end(Signal::KILL);
    }
    sandbox.work("--exit-when-done").finish().ok();
    assert_same_as_local(&sandbox);
}

#[test]
fn a_frozen_worker_is_replaced_and_its_late_reports_count_once() {
    let (sandbox, coordinator) = cluster();
    let mut frozen = sandbox.work("");
    loop {
        until_busy(&mut frozen);
        frozen.signal(Signal::STOP);
        if a_lease_expired(&sandbox) {
            break;
        }
        frozen.signal(Signal::CONT);
    }
    sandbox.work("--exit-when-done").finish().ok();
    let [commits, repeats] =
        ["shards_committed_total", "repeated_reports_total"].map(|name| sandbox.metric(name));
    frozen.signal(Signal::CONT);
    eventually(|| sandbox.metric("repeated_reports_total") > repeats);
    frozen.end(Signal::TERM).ok();
    assert_eq!(sandbox.metric("shards_committed_total"), commits);
    assert_same_as_local(&sandbox);

    let evidence = sandbox.pipe("", "counts bipartite --evidence").json();
    let shards = evidence["levels"][14]["shards"].as_u64().unwrap();
    let mut committed = shards_logged(&coordinator.end(Signal::TERM).stderr, "committed", LEVEL);
    committed.sort();
    assert!(shards > 100 && committed.into_iter().eq(0..shards));
}

#[test]
fn workers_ride_out_a_coordinator_that_dies_mid_commit_and_moves() {
    let (sandbox, mut coordinator) = cluster();
    let before = sandbox.access();
    let workers = [sandbox.work("--exit-when-done"), sandbox.work("--exit-when-done")];
    let waiting = sandbox.start(&format!("submit {LEVEL} --wait"));
    for host in 2..5 {
        (0..8).for_each(|_| coordinator.wait_for(&format!("of {LEVEL} from")));
        coordinator.end(Signal::KILL);
        // The worst that a crash inside a commit leaves: a record cut short.
        let log = std::fs::File::options()
            .write(true)
            .open(sandbox.database_files("orbitgen-store", "log").pop().unwrap())
            .unwrap();
        log.set_len(log.metadata().unwrap().len() - 9).unwrap();
        coordinator = sandbox.serve(&format!("--lease 2 --listen 127.0.0.{host}:0"));
        assert!(coordinator.log.contains("resuming with"));
    }
    waiting.finish().ok();
    assert!(
        workers
            .map(Process::finish)
            .iter()
            .all(|worker| worker.code == Some(0)
                && worker.stderr.contains("access file has changed"))
    );
    assert_same_as_local(&sandbox);
    assert!(["token", "certificate"].iter().all(|field| sandbox.access()[field] == before[field]));
}

/// Relays connections to `target`, but passes nothing while the flag is set.
fn cable(target: String, cut: Arc<AtomicBool>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let relay = move |mut from: TcpStream, mut to: TcpStream, cut: Arc<AtomicBool>| {
        let mut buffer = [0; 1 << 16];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            while cut.load(Relaxed) {
                std::thread::sleep(Duration::from_millis(10));
            }
            if to.write_all(&buffer[..length]).is_err() {
                break;
            }
        }
    };
    std::thread::spawn(move || {
        for near in listener.incoming().flatten() {
            let far = TcpStream::connect(&target).unwrap();
            for (from, to) in [(&near, &far), (&far, &near)] {
                from.set_nodelay(true).unwrap();
                let (from, to, cut) =
                    (from.try_clone().unwrap(), to.try_clone().unwrap(), cut.clone());
                std::thread::spawn(move || relay(from, to, cut));
            }
        }
    });
    address
}

#[test]
fn a_worker_cut_off_from_the_network_rejoins() {
    let (sandbox, _coordinator) = cluster();
    let (mut access, cut) = (sandbox.access(), Arc::<AtomicBool>::default());
    access["address"] = cable(access["address"].as_str().unwrap().into(), cut.clone()).into();
    sandbox.write("by-cable.json", access.to_string());
    let mut distant =
        sandbox.start("work --verbose --threads 1 --connect by-cable.json --exit-when-done");
    while !cut.load(Relaxed) || !a_lease_expired(&sandbox) {
        cut.store(false, Relaxed);
        until_busy(&mut distant);
        cut.store(true, Relaxed);
    }
    let mut stand_in = sandbox.work("");
    until_busy(&mut stand_in);
    stand_in.end(Signal::TERM).ok();
    cut.store(false, Relaxed);
    distant.finish().ok();
    assert_same_as_local(&sandbox);
}

#[test]
fn workers_keep_the_last_level_and_merge_gathers_it() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("");
    sandbox.ok(&format!("submit {LEVEL} --keep workers"));
    let storeless = sandbox.work("--exit-when-done");
    let mut first = sandbox.work("--store first");
    until_busy(&mut first);
    first.end(Signal::TERM).ok();
    sandbox.work("--store second --exit-when-done").finish().ok();
    assert_eq!(shards_logged(&storeless.finish().stderr, "computed", LEVEL), [0u64; 0]);
    sandbox.fails(&format!("export {LEVEL} {CONNECT}"), 2, "orbitgen merge");
    coordinator.end(Signal::TERM).ok();

    let partial = sandbox.fails("merge second --json", 1, "merge more stores").stdout;
    let missing =
        serde_json::from_str::<serde_json::Value>(&partial).unwrap()["levels"][0]["missing"].take();
    sandbox.copy_in(&sandbox.path("orbitgen-store"), "recomputed");
    let mut recomputed = shards_logged(
        &sandbox.pipe("", &format!("run {LEVEL} --verbose --store recomputed")).stderr,
        "computed",
        LEVEL,
    );
    recomputed.sort();
    assert_eq!(missing, serde_json::json!(recomputed));
    assert!(sandbox.ok("merge first second").contains("missing: none"));
    for store in ["orbitgen-store", "recomputed"] {
        assert!(sandbox.ok(&format!("export {LEVEL} --store {store}")) == *EXPORT);
    }
}

#[test]
fn a_worker_joins_a_local_run_and_never_recomputes_what_it_holds() {
    let sandbox = Sandbox::new();
    let mut run = sandbox.start(&format!("run {LEVEL} --threads 1 --listen"));
    run.wait_for("the status page is");
    let held = shards_logged(
        &sandbox.work("--store own --exit-when-done").finish().stderr,
        "computed",
        LEVEL,
    );
    run.finish().ok();
    assert!(!held.is_empty() && sandbox.ok(&format!("export {LEVEL}")) == *EXPORT);

    std::fs::remove_dir_all(sandbox.path("orbitgen-store")).unwrap();
    let _coordinator = sandbox.serve("");
    sandbox.ok(&format!("submit {LEVEL}"));
    let log = sandbox.work("--store own --exit-when-done").finish().stderr;
    assert_eq!(shards_logged(&log, "recalled", LEVEL).len(), held.len());
    assert!(shards_logged(&log, "computed", LEVEL).iter().all(|shard| !held.contains(shard)));
    assert_same_as_local(&sandbox);
}

#[test]
fn jobs_queue_cancel_resume_and_outlive_the_coordinator() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("");
    let states = || {
        sandbox.json("status")["jobs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|job| format!("{} {}", job["id"], job["state"]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    for command in ["submit lc 8", "submit pivot 7", "submit lc 8"] {
        sandbox.ok(command);
    }
    assert_eq!(states(), ["lc-8 running", "pivot-7 queued"]);
    sandbox.ok("cancel lc 8");
    sandbox.fails("cancel lc-9", 2, "no job");
    let address = sandbox.access()["address"].take();
    coordinator.end(Signal::TERM).ok();
    sandbox.fails("status", 3, "cannot reach the coordinator");
    sandbox.work("--patience 0").finish().failed(3, "gave up");

    let _coordinator = sandbox.serve("");
    assert_eq!(sandbox.access()["address"], address);
    assert_eq!(states(), ["lc-8 cancelled", "pivot-7 running"]);
    sandbox.ok("submit lc 8");
    sandbox.work("--exit-when-done").finish().ok();
    assert_eq!(states(), ["pivot-7 done", "lc-8 done"]);
    sandbox.write("cycle.g6", "GhCGKC");
    for query in [
        "counts lc --labelled",
        "counts pivot --evidence",
        "export lc 8 --part 1/3 --format csv",
        "info lc cycle.g6",
    ] {
        assert_eq!(
            sandbox.ok(&format!("{query} {CONNECT}")),
            sandbox.ok(&format!("{query} --store orbitgen-store"))
        );
    }
}
