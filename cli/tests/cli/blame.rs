//! Workers that fail or compute wrongly: who is blamed, and how the result is put right.

use crate::harness::{Sandbox, column, shards_logged};
use crate::service::{code, honest_report, served, worker};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Bin, Block, Digest, Keep, Level, ShardId, Tally};
use orbitgen_proto::{Connection, v1};
use orbitgen_store::{Commit, Store};
use rustix::process::Signal;
use serde_json::json;
use tonic::Code;

/// Leases a shard and reports that it cannot be computed.
async fn fail(connection: &Connection, id: &str) {
    let report =
        v1::ReportRequest { error: "bad memory".into(), ..honest_report(connection, id).await };
    connection.workers().report(report).await.unwrap();
}

async fn report(connection: &Connection, report: v1::ReportRequest) -> Code {
    code(connection.workers().report(report).await)
}

/// The same classes counted, but with another hash.
fn with_other_hash(mut report: v1::ReportRequest, id: &str) -> v1::ReportRequest {
    (report.keep, report.content[0]) = (v1::Keep::Counts.into(), !report.content[0]);
    v1::ReportRequest { worker: worker(id), ..report }
}

fn finish_with_a_worker(sandbox: &Sandbox, job: &str) -> String {
    sandbox.ok(&format!("submit {job}"));
    let ended = sandbox.work("--exit-when-done").finish();
    assert_eq!(ended.code, Some(0), "{}", ended.stderr);
    ended.stderr
}

#[tokio::test]
async fn one_faulty_worker_is_set_aside_and_fails_no_job() {
    let (sandbox, _coordinator, connection) = served();
    finish_with_a_worker(&sandbox, "lc 8");
    sandbox.ok("submit lc 9");
    for _ in 0..3 {
        fail(&connection, "faulty").await;
    }
    let lease = v1::LeaseRequest { worker: worker("faulty"), exit_when_done: false };
    assert!(connection.workers().lease(lease).await.unwrap_err().message().contains("set aside"));
    assert_eq!(sandbox.json("status")["jobs"][1]["waiting_for"], "a worker");
    finish_with_a_worker(&sandbox, "lc 9");
    assert_eq!(sandbox.json("status")["jobs"][1]["state"], "done");
}

#[tokio::test]
async fn a_shard_that_two_workers_cannot_compute_fails_its_job() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit lc 3");
    fail(&connection, "first").await;
    assert!(sandbox.ok("status").contains("waiting for another worker"));
    fail(&connection, "second").await;
    assert!(
        sandbox
            .ok("status")
            .contains("shard 0 of lc 1 was lost by 2 workers, last by second: bad memory")
    );
}

#[tokio::test]
async fn a_dispute_outlives_the_coordinator_until_a_recomputation_confirms_the_shard() {
    let (sandbox, coordinator, connection) = served();
    sandbox.ok("submit lc 5");
    let good = honest_report(&connection, "honest").await;
    sandbox.work("--store own --exit-when-done").finish().ok();
    let certified = sandbox.json("counts lc");
    assert_eq!(report(&connection, with_other_hash(good, "liar")).await, Code::DataLoss);
    for source in ["--connect orbitgen-store/access.json", "--store orbitgen-store"] {
        let counts =
            sandbox.fails(&format!("counts lc {source}"), 1, "shard 0 of lc 1 is disputed");
        assert!(!counts.stdout.contains("yes"));
        sandbox.fails(&format!("counts lc --evidence {source}"), 1, "disputed");
        assert_ne!(sandbox.pipe("", &format!("export lc 1 {source}")).code, Some(0));
    }
    coordinator.end(Signal::KILL);

    for store in ["by-run", "by-verify", "by-salvage"] {
        sandbox.copy_in(&sandbox.path("orbitgen-store"), store);
    }
    sandbox.paste(&sandbox.fails("counts lc --store by-run", 1, "disputed").stderr).ok();
    sandbox.paste(&sandbox.fails("verify lc 1 --store by-verify", 1, "disputed").stderr).ok();
    sandbox.ok("salvage --store by-salvage");
    let _coordinator = sandbox.serve("");
    assert_eq!(sandbox.ok("submit lc 5"), "lc-5: running\n");
    let log = sandbox.work("--store own --exit-when-done").finish().stderr;
    assert_eq!((log.matches("computed").count(), log.matches("recalled").count()), (1, 0), "{log}");
    for store in ["orbitgen-store", "by-run", "by-verify", "by-salvage"] {
        assert_eq!(sandbox.json(&format!("counts lc --store {store}")), certified);
    }
}

#[tokio::test]
async fn two_workers_overrule_a_stored_shard_but_one_cannot() {
    let (sandbox, _coordinator, connection) = served();
    let right = sandbox.json("run lc 5 --keep counts --store local");
    finish_with_a_worker(&sandbox, "lc 4");
    sandbox.ok("submit lc 5 --keep counts");
    let good = honest_report(&connection, "challenger").await;
    assert_eq!(report(&connection, with_other_hash(good.clone(), "liar")).await, Code::Ok);
    assert_ne!(sandbox.json("counts lc"), right);
    assert_eq!(report(&connection, good.clone()).await, Code::DataLoss);

    sandbox.ok("submit lc 5 --keep counts");
    assert_eq!(report(&connection, good).await, Code::Ok);
    sandbox.fails("counts lc", 1, "disputed");
    finish_with_a_worker(&sandbox, "lc 5 --keep counts");
    assert_eq!(sandbox.json("counts lc"), right);
}

#[tokio::test]
async fn the_cluster_finds_and_redoes_a_wrong_tally() {
    let (sandbox, coordinator, connection) = served();
    finish_with_a_worker(&sandbox, "pivot 9");
    sandbox.ok("submit pivot 10 --keep counts");
    let mut wrong = honest_report(&connection, "faulty").await;
    let mut tally = Tally::from_bytes(&wrong.tally).unwrap();
    tally.add(Bin { connected: true, side: 0, aut_order: 1 }, 1).unwrap();
    (wrong.keep, wrong.tally) = (v1::Keep::Counts.into(), tally.to_bytes());
    assert_eq!(report(&connection, wrong).await, Code::Ok);
    let leaving =
        v1::HeartbeatRequest { worker: worker("faulty"), held: Vec::new(), leaving: true };
    connection.workers().heartbeat(leaving).await.unwrap();

    let log = finish_with_a_worker(&sandbox, "pivot 10 --keep counts");
    assert_eq!(
        sandbox.json("counts pivot"),
        sandbox.json("run pivot 10 --keep counts --store local")
    );
    // The wrong shard was the first to be lent, so the search ends long before the level does.
    let computed = shards_logged(&log, "computed", "pivot 10");
    let shards = *computed.iter().max().unwrap() as usize + 1;
    assert!((shards + 1..shards + shards / 2).contains(&computed.len()), "{computed:?}");
    assert!(coordinator.end(Signal::TERM).stderr.contains("was wrong, and is replaced"));
}

#[test]
fn run_and_repair_each_mend_a_wrong_tally_without_the_other() {
    for mend in ["run lc 8 --keep counts", "verify lc 8 --repair"] {
        let sandbox = Sandbox::new();
        let right = sandbox.json("run lc 8 --keep counts");
        let store = Store::edit(&sandbox.path("orbitgen-store")).unwrap();
        let ids = (0..store.level(Level::new(Kind::Lc, 7)).unwrap().block_count())
            .map(|index| ShardId { level: Level::new(Kind::Lc, 8), index });
        let shards: Vec<_> = ids
            .clone()
            .map(|id| store.shard(id, &store.record(id).unwrap().unwrap()).unwrap())
            .collect();
        store.forget_from(Level::new(Kind::Lc, 8)).unwrap();
        for id in ids {
            let index = if id.index == 2 { 1 } else { id.index };
            store.commit(id, &shards[index as usize], Keep::Counts, 0).unwrap();
        }
        drop(store);
        sandbox.ok(mend);
        assert_eq!(sandbox.json("counts lc"), right);
    }
}

#[tokio::test]
async fn the_blocks_of_a_late_worker_without_a_store_are_kept() {
    let (sandbox, _coordinator, connection) = served();
    finish_with_a_worker(&sandbox, "lc 4");
    sandbox.ok("submit lc 5");
    let late = honest_report(&connection, "storeless").await;
    sandbox.ok("cancel lc 5");
    sandbox.ok("submit lc 5 --keep workers");
    let claimed = v1::ReportRequest { keep: v1::Keep::Workers.into(), ..late.clone() };
    assert!(!connection.workers().report(claimed).await.unwrap().get_ref().counted);
    assert!(connection.workers().report(late).await.unwrap().get_ref().counted);
    assert_eq!(column(&sandbox.json("counts lc"), "keep"), json!(vec!["all"; 5]));
    assert_eq!(sandbox.ok("export lc 5").lines().count(), 11);
}

#[test]
fn a_worker_does_not_replay_a_shard_of_other_parents() {
    let sandbox = Sandbox::new();
    let right = sandbox.json("run lc 8 --store local");
    let (local, own) = (
        Store::read(&sandbox.path("local")).unwrap(),
        Store::create(&sandbox.path("own")).unwrap(),
    );
    let id = |index| ShardId { level: Level::new(Kind::Lc, 8), index };
    let shard = local.shard(id(0), &local.record(id(0)).unwrap().unwrap()).unwrap();
    let other_parents = Digest::of_blocks(&[Block::root()]);
    let commit = Commit {
        id: id(1),
        shard: &shard,
        keep: Keep::All,
        cpu_microseconds: 0,
        parents: Some(other_parents),
    };
    own.commit_all(&[commit]).unwrap();
    own.commit(id(2), &shard, Keep::All, 0).unwrap();
    drop(own);

    let _coordinator = sandbox.serve("");
    sandbox.ok("submit lc 8");
    assert!(!sandbox.work("--store own --exit-when-done").finish().stderr.contains("recalled"));
    assert_eq!(sandbox.json("counts lc"), right);
}
