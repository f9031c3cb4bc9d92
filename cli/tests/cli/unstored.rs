//! `--last-stored`: levels whose blocks are recomputed wherever they are needed.

use crate::harness::{EXPORT, LEVEL, Sandbox, column, eventually};
use crate::service::{served, worker};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, Level, ShardId};
use orbitgen_proto::v1;
use orbitgen_store::Store;
use rustix::process::Signal;
use serde_json::json;

#[test]
fn the_digests_are_those_of_a_run_that_stores_everything() {
    for (kind, n, last_stored) in
        [("lc", 10, 7), ("pivot", 10, 8), ("bipartite", 13, 0), ("lc", 4, 3)]
    {
        let (sandbox, level) = (Sandbox::new(), format!("{kind} {n}"));
        let plain = sandbox.json(&format!("run {level} --store plain"));
        let report = sandbox.json(&format!("run {level} --last-stored {last_stored}"));
        assert_eq!(column(&report, "digest"), column(&plain, "digest"));
        let keep = (1..=n).map(|m| if m <= last_stored || m == n { "all" } else { "counts" });
        assert_eq!(column(&report, "keep"), json!(Vec::from_iter(keep)));
        assert!(
            sandbox.ok(&format!("export {level}"))
                == sandbox.ok(&format!("export {level} --store plain"))
        );
        for checked in [format!("{level} --sample 3"), format!("{kind} {} --sample 3", n - 1)] {
            assert_eq!(sandbox.json(&format!("verify {checked}"))["passed"], true);
        }
        assert_eq!(sandbox.json(&format!("run {level}")), plain);
    }
}

#[test]
fn commands_say_what_a_gap_hides_and_a_salvage_keeps_it() {
    let sandbox = Sandbox::new();
    sandbox.fails("run lc 9 --last-stored 9", 2, "must be below n = 9");
    let report = sandbox.json("run lc 9 --last-stored 6");
    sandbox.fails("export lc 8", 2, "orbitgen run lc 8");
    assert_eq!(sandbox.json("verify lc 9")["classes_checked"], 675);
    let levels = |query: &str| {
        let mut levels = column(&sandbox.json(query), "n").as_array().unwrap().clone();
        levels.dedup();
        json!(levels)
    };
    assert_eq!(levels("counts lc --by distance"), json!([1, 2, 3, 4, 5, 6, 9]));
    assert_eq!(levels("counts lc --labelled"), json!([1, 2, 3, 4, 5, 6]));
    sandbox.fails(
        "counts lc --labelled",
        0,
        "leaving out lc 9, as its count needs every level below",
    );

    for table in sandbox.database_files("orbitgen-store", "sst") {
        std::fs::remove_file(table).unwrap();
    }
    sandbox.paste(&sandbox.fails("counts lc", 3, "damaged").stderr).ok();
    assert_eq!(sandbox.json("counts lc"), report);
}

#[test]
fn a_job_resumes_with_its_gap_after_workers_and_the_coordinator_are_killed() {
    let sandbox = Sandbox::new();
    let mut coordinator = sandbox.serve("--lease 2");
    sandbox.ok(&format!("submit {LEVEL} --last-stored 12"));
    for level in ["bipartite 14", LEVEL] {
        let killed = sandbox.work("");
        coordinator.wait_for(&format!("of {level} from"));
        killed.end(Signal::KILL);
        coordinator.end(Signal::KILL);
        coordinator = sandbox.serve("--lease 2");
        assert!(coordinator.log.contains("resuming with"));
    }
    sandbox
        .start("work --threads 3 --store own --exit-when-done --connect orbitgen-store/access.json")
        .finish()
        .ok();
    assert_eq!(sandbox.json("status")["jobs"][0]["last_stored"], 12);
    let keep = column(&sandbox.json("counts bipartite"), "keep");
    assert_eq!(keep.as_array().unwrap()[11..], ["all", "counts", "counts", "all"]);
    assert!(sandbox.ok(&format!("export {LEVEL}")) == *EXPORT);
}

#[tokio::test]
async fn a_worker_that_cannot_recompute_parents_gets_no_shard_that_needs_it() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit lc 6 --keep counts");
    sandbox.work("--exit-when-done").finish().ok();
    sandbox.ok("submit lc 7 --last-stored 5");
    sandbox.fails("submit lc 7 --last-stored 4", 0, "stores the levels to 5");
    let lease = v1::LeaseRequest { worker: worker("released"), exit_when_done: false };
    assert_eq!(connection.workers().lease(lease).await.unwrap().get_ref().shard, None);
    sandbox.fails("status", 0, "waiting for a newer worker");
    let _worker = sandbox.work("");
    eventually(|| sandbox.json("status")["jobs"][1]["state"] == "done");
}

#[test]
fn a_wrong_hash_in_the_gap_is_named_and_mended() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 8 --keep counts");
    let store = Store::edit(&sandbox.path("orbitgen-store")).unwrap();
    let shards = store.parents(Level::new(Kind::Lc, 8)).unwrap().block_count();
    let ids = (0..shards).map(|index| ShardId { level: Level::new(Kind::Lc, 8), index });
    let read = |id| (id, store.shard(id, &store.record(id).unwrap().unwrap()).unwrap());
    let mut shards = Vec::from_iter(ids.map(read));
    shards[2].1.content.0[0] ^= 1;
    store.forget_from(Level::new(Kind::Lc, 8)).unwrap();
    shards.iter().for_each(|(id, shard)| store.commit(*id, shard, Keep::Counts, 0).unwrap());
    store.finish_level(Level::new(Kind::Lc, 8)).unwrap();
    drop(store);

    let advice = "verify lc 8 --shard 2 --repair";
    sandbox.fails("run lc 9 --last-stored 7", 3, advice);
    sandbox.ok(advice);
    assert_eq!(
        sandbox.json("run lc 9 --last-stored 7"),
        sandbox.json("run lc 9 --last-stored 7 --store right")
    );
}
