//! Families in a store and on a cluster.

use crate::harness::{Sandbox, column, eventually, shards_logged};
use crate::service::{code, served, worker};
use orbitgen_core::engine::{Family, Keep, ShardId};
use orbitgen_core::samples;
use orbitgen_proto::v1;
use orbitgen_store::Store;
use rustix::process::Signal;
use serde_json::json;
use tonic::Code;

#[test]
fn run_generate_and_a_filtered_export_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("two.g6", "Dhc\nE???\n");
    for (whole, restrictions) in [
        ("lc 10", "--min-distance 3"),
        ("lc 10", "--type II"),
        ("lc 10", "--type II --min-distance 4 --max-rank-width 3"),
        ("lc 10", "--avoid two.g6"),
        ("pivot 9", "--max-rank-width 2 --avoid D??"),
        ("bipartite 12", "--max-linear-rank-width 2"),
    ] {
        let level = format!("{whole} {restrictions}");
        sandbox.ok(&format!("run {whole} --store whole"));
        let (report, expected) = (
            sandbox.json(&format!("run {level}")),
            sandbox.ok(&format!("export {level} --store whole")),
        );
        assert_eq!(
            column(&report, "total").as_array().unwrap().last().unwrap(),
            expected.lines().count()
        );
        assert!(
            !expected.is_empty()
                && expected != sandbox.ok(&format!("export {whole} --store whole"))
        );
        for command in ["export", "generate"] {
            assert!(sandbox.ok(&format!("{command} {level}")) == expected, "{command} {level}");
            let parts =
                (0..3).map(|part| sandbox.ok(&format!("{command} {level} --part {part}/3")));
            assert!(parts.collect::<String>() == expected, "{command} {level}");
        }
        let kind = whole.split(' ').next().unwrap();
        assert_eq!(sandbox.json(&format!("counts {kind} {restrictions}")), report);
        assert_eq!(
            sandbox.json(&format!("verify {level}"))["classes_checked"],
            expected.lines().count()
        );
        sandbox.write(
            "evidence.json",
            sandbox.ok(&format!("counts {kind} {restrictions} --evidence")),
        );
        assert_eq!(
            sandbox.json("check evidence.json")["levels"][0]["restrictions"],
            report["restrictions"]
        );
        assert!(sandbox.ok("compare evidence.json").contains("same counts, histogram and digest"));
    }
}

#[test]
fn a_family_has_a_row_for_every_level_and_builds_on_whole_ones() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 7");
    let run = sandbox.pipe("", "run lc 10 --min-distance 4 --json --verbose");
    assert!(!run.stderr.contains("lc 7:"), "{}", run.stderr);
    assert_eq!(column(&run.json(), "total"), json!([0, 0, 0, 0, 0, 1, 0, 5, 8, 120]));
    assert_eq!(column(&sandbox.json("counts lc"), "n"), json!([1, 2, 3, 4, 5, 6, 7]));
    assert_eq!(
        column(&sandbox.json("run lc 13 --avoid C?"), "total").as_array().unwrap()[9..],
        [1, 0, 0, 0]
    );
    assert_eq!(
        sandbox.ok("export lc 13 --avoid C?") + &sandbox.ok("generate lc 13 --avoid C?"),
        ""
    );
    sandbox.ok("verify lc 13 --avoid C? --sample 3");

    // The family's level serves any narrower request, but gives no place in the whole level.
    assert_eq!(sandbox.ok("export lc 10 --distance 4 --type I").lines().count(), 101);
    assert_eq!(sandbox.json("export lc 6 --min-distance 4")["position"], 25);
    sandbox.ok("run lc 8 --avoid C? --store small");
    assert_eq!(
        sandbox.json("export lc 6 --min-distance 4 --avoid C? --store small")["position"],
        json!(null)
    );
    let missing = sandbox.fails("export lc 10 --min-distance 3 --avoid Dhc", 2, "is not finished");
    sandbox.paste(&missing.stderr).ok();
    sandbox.ok("export lc 10 --min-distance 3 --avoid Dhc");
}

#[test]
fn bad_restrictions_are_refused_before_a_store_is_made() {
    let sandbox = Sandbox::new();
    for (command, cause) in [
        ("run pivot 8 --min-distance 3", "lc only"),
        ("run lc 8 --type I", "Type I is no family"),
        ("run lc 25 --max-rank-width 1", "the limit is 24"),
        ("run lc 20 --min-distance 3", "rests on every class of lc 18"),
        ("run bipartite 8 --avoid Dhc", "not bipartite"),
        ("run lc 8 --avoid no-such.g6", "cannot read no-such.g6"),
        ("run lc 8 --avoid 0-30", "at most 24 vertices"),
        ("counts lc --formula 5 --type II", "take no restrictions"),
        ("generate lc 15", "the limit is 14"),
        ("generate lc 8 --obstructions", "obstructions need"),
        ("generate lc 8 --obstructions --min-distance 3 --max-rank-width 2", "obstructions need"),
    ] {
        sandbox.fails(command, 2, cause);
    }
    assert!(!sandbox.path("orbitgen-store").exists());
    assert_eq!(
        sandbox.shell("\"$0\" generate pivot 14 | head -n 1; exit ${PIPESTATUS[0]}").ok(),
        "M????????????????\n"
    );
}

#[test]
fn a_large_level_is_estimated_first_and_resumes() {
    let (sandbox, level) = (Sandbox::new(), "lc 13 --min-distance 5");
    let mut run = sandbox.start(&format!("run {level} --verbose --threads 1"));
    run.wait_for(&format!("{level}: from a sample of"));
    run.wait_for(&format!("of {level} from"));
    run.end(Signal::KILL);
    let resumed = sandbox.pipe("", &format!("run {level} --json"));
    assert!(resumed.stderr.contains(&format!("{level}: resuming with")), "{}", resumed.stderr);
    let expected = resumed.stderr.split("roughly ").last().unwrap().split(' ').next().unwrap();
    assert!((40_000..160_000).contains(&expected.replace(',', "").parse::<u64>().unwrap()));
    assert_eq!(resumed.json()["levels"][12]["total"], 85_845);
}

#[test]
fn a_cluster_gives_the_same_digests_and_a_worker_replays_nothing_for_another_family() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("");
    // Level 7 of all these has the same parents.
    let families = ["", " --max-rank-width 2", " --max-linear-rank-width 2", " --min-distance 2"];
    for restrictions in families {
        sandbox.ok(&format!("submit lc 9{restrictions} --keep workers"));
    }
    sandbox.ok("submit lc 11 --type II --min-distance 4 --avoid E??? --last-stored 7");
    let log = sandbox.work("--exit-when-done --store own").finish().stderr;
    assert!(
        !log.contains("recalled")
            && !shards_logged(&log, "computed", "lc 9 --min-distance 2").is_empty()
    );
    let status = sandbox.json("status");
    assert_eq!(status["jobs"][3]["id"], "lc-9-min-distance-2");
    assert_eq!(status["jobs"][4]["restrictions"]["avoid"], json!(["E???"]));
    assert!(sandbox.fetch("/").contains("Levels of lc --max-rank-width 2"));
    assert!(
        sandbox
            .fetch("/metrics")
            .contains(r#"family_classes{family="lc+min-distance=2",n="6"} 15"#)
    );

    let connect = "--connect orbitgen-store/access-read-only.json";
    let remote = "--type II --min-distance 4 --avoid E???";
    let digests = |command: String| column(&sandbox.json(&command), "digest");
    assert_eq!(
        digests(format!("counts lc {remote} {connect}")),
        digests(format!("run lc 11 {remote} --store local"))
    );
    assert_eq!(
        sandbox.ok(&format!("export lc 8 --max-rank-width 1 {connect}")),
        sandbox.ok("generate lc 8 --max-rank-width 1")
    );
    sandbox.fails(&format!("export lc 12 --max-rank-width 1 {connect}"), 2, "is not finished");
    coordinator.end(Signal::TERM);
    sandbox.ok("merge own");
    for restrictions in families {
        let level = format!("lc 9{restrictions}");
        assert_eq!(
            sandbox.ok(&format!("export {level}")),
            sandbox.ok(&format!("generate {level}"))
        );
    }
}

#[tokio::test]
async fn an_older_worker_is_lent_no_shard_of_a_family_and_the_job_survives_a_restart() {
    let (sandbox, coordinator, connection) = served();
    let restrictions = Some(v1::Restrictions { max_rank_width: Some(1), ..Default::default() });
    let job = v1::SubmitJobRequest {
        kind: v1::Kind::Lc.into(),
        n: 6,
        restrictions,
        ..Default::default()
    };
    let bad = Some(v1::Restrictions { avoid: vec!["D".into()], ..Default::default() });
    let refused = connection
        .catalogue()
        .submit_job(v1::SubmitJobRequest { restrictions: bad, ..job.clone() })
        .await;
    assert_eq!(code(refused), Code::InvalidArgument);
    connection.catalogue().submit_job(job).await.unwrap();

    let old = |protocol| {
        worker(&format!("old-{protocol}")).map(|worker| v1::Worker { protocol, ..worker })
    };
    let (mut first, mut second) = (connection.workers(), connection.workers());
    let (lease, exchange) = tokio::join!(
        first.lease(v1::LeaseRequest { worker: old(0), exit_when_done: false }),
        second.exchange(v1::ExchangeRequest { worker: old(1), ..Default::default() }),
    );
    assert!(
        lease.unwrap().get_ref().shard.is_none() && exchange.unwrap().get_ref().loans.is_empty()
    );
    assert!(sandbox.ok("status").contains("waiting for a newer worker"));

    coordinator.end(Signal::KILL);
    let _coordinator = sandbox.serve("");
    sandbox.work("--exit-when-done").finish().ok();
    eventually(|| sandbox.json("status")["jobs"][0]["state"] == "done");
    assert_eq!(
        column(&sandbox.json("counts lc --max-rank-width 1"), "total"),
        json!([1, 2, 3, 6, 10, 22])
    );
}

#[test]
fn a_wrong_shard_of_a_family_is_found_and_repaired() {
    let (sandbox, level) = (Sandbox::new(), "lc 9 --min-distance 3");
    let report = sandbox.json(&format!("run {level}"));
    let store = Store::edit(&sandbox.path("orbitgen-store")).unwrap();
    let id = |name: &str, n| ShardId { level: name.parse::<Family>().unwrap().at(n), index: 0 };
    let (right, other) = (id("lc+min-distance=3", 8), id("lc+min-distance=2", 8));
    store
        .commit(
            right,
            &store.shard(other, &store.record(other).unwrap().unwrap()).unwrap(),
            Keep::All,
            0,
        )
        .unwrap();
    drop(store);
    let failure =
        sandbox.fails("verify lc 8 --min-distance 3", 1, "FAILED shard 0 of lc 8 --min-distance 3");
    sandbox.paste(&failure.stderr).ok();
    assert_eq!(sandbox.json("counts lc --min-distance 3"), report);
}

#[test]
fn salvage_brings_back_families_and_their_empty_levels() {
    let sandbox = Sandbox::new();
    let levels = ["lc 9 --min-distance 3", "lc 13 --avoid C?"];
    let reports = levels.map(|level| sandbox.json(&format!("run {level}")));
    sandbox
        .database_files("orbitgen-store", "sst")
        .iter()
        .for_each(|file| std::fs::remove_file(file).unwrap());
    sandbox.fails("counts lc", 3, "all of lc 1-13 --avoid 'C?'");
    sandbox.ok("salvage");
    assert_eq!(
        ["--min-distance 3", "--avoid C?"].map(|it| sandbox.json(&format!("counts lc {it}"))),
        reports
    );
}

#[test]
fn a_store_with_the_longest_name_of_a_family_reopens_and_is_salvaged() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(16));
    let graphs =
        (0..32).map(|_| samples::with_edges(24, |u, v| u < 12 && v >= 12 && random.bool()));
    sandbox.write("avoided.g6", String::from_iter(graphs.map(|graph| format!("{graph}\n"))));
    let family = "--avoid avoided.g6 --max-rank-width 24 --max-linear-rank-width 24";
    let report = sandbox.json(&format!("run bipartite 8 {family}"));
    assert_eq!(report["levels"][7]["total"], 104);
    assert_eq!(sandbox.json(&format!("run bipartite 8 {family}")), report);
    std::fs::remove_file(sandbox.path("orbitgen-store/db/CURRENT")).unwrap();
    sandbox.ok("salvage --copy-only");
    assert_eq!(sandbox.json(&format!("counts bipartite {family}")), report);
}
