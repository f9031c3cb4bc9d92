//! What releases have promised: their stores open, and their results stand.
//!
//! Never regenerate a fixture. A release that stores anything new adds its own beside the old.

use crate::harness::{Sandbox, column, in_repository, shards_logged};

#[test]
fn stores_of_format_1_open_export_and_resume() {
    for (kind, finished) in [("lc", 8), ("pivot", 8), ("bipartite", 11)] {
        let sandbox = Sandbox::new();
        sandbox.copy_in(
            &in_repository(&format!("cli/tests/fixtures/format-1/{kind}")),
            "orbitgen-store",
        );
        assert_eq!(
            column(&sandbox.json(&format!("counts {kind}")), "certified").as_array().unwrap(),
            &vec![true; finished]
        );
        let (level, next) = (format!("{kind} {finished}"), format!("{kind} {}", finished + 1));
        sandbox.ok(&format!("run {next} --store fresh"));
        assert_eq!(
            sandbox.ok(&format!("export {level}")),
            sandbox.ok(&format!("export {level} --store fresh"))
        );
        sandbox.ok(&format!("verify {level}"));

        if kind == "pivot" {
            // This one's coordinator was killed in mid-level, with its job open and its log unflushed.
            let coordinator = sandbox.serve("");
            assert!(
                coordinator.log.contains("pivot 9: resuming with 7 of 19"),
                "{}",
                coordinator.log
            );
            assert_eq!(
                shards_logged(&sandbox.work("--exit-when-done").finish().stderr, "computed", &next)
                    .len(),
                19 - 7
            );
        } else {
            sandbox.ok(&format!("run {next}"));
        }
        assert_eq!(
            sandbox.ok(&format!("export {next}")),
            sandbox.ok(&format!("export {next} --store fresh"))
        );
    }
}

/// `run pivot 10` of commit e856f20 wrote this store. Its larger blocks lie in a blob file.
#[test]
fn a_store_of_format_1_with_blob_files_opens_whole_and_grows() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&in_repository("cli/tests/fixtures/format-1/blobs"), "orbitgen-store");
    sandbox.copy_in(&in_repository("results/pivot.json"), "pivot.json");
    assert!(!sandbox.database_files("orbitgen-store", "blob").is_empty());
    sandbox.ok("run pivot 10 --store fresh");
    assert!(sandbox.ok("export pivot 10") == sandbox.ok("export pivot 10 --store fresh"));
    sandbox.ok("run pivot 11 --keep counts");
    assert_eq!(sandbox.ok("compare pivot.json").matches("histogram and digest").count(), 11);
}

/// Version 0.2.0 wrote these, with ledgers. The coordinator was killed with a family's job open.
#[test]
fn a_catalogue_with_families_gaps_and_a_workers_store_opens_whole_and_resumes() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&in_repository("cli/tests/fixtures/format-1/catalogue"), "orbitgen-store");
    sandbox.copy_in(&in_repository("cli/tests/fixtures/format-1/worker"), "worker");
    let assert_whole = |level: &str| {
        let export = sandbox.ok(&format!("export {level}"));
        assert!(
            !export.is_empty() && export == sandbox.ok(&format!("generate {level}")),
            "{level}"
        );
        sandbox.ok(&format!("verify {level}"));
    };
    assert_whole("lc 9");
    assert_whole("lc 8 --min-distance 3 --type II");
    assert_whole("pivot 7 --avoid DdW --max-rank-width 2 --max-linear-rank-width 2");
    assert_eq!(
        column(&sandbox.json("counts lc"), "keep").as_array().unwrap()[5..],
        ["all", "counts", "counts", "all"]
    );
    assert_eq!(sandbox.json("verify bipartite 9 --sample 1")["passed"], true);

    assert_eq!(sandbox.json("merge worker")["sources"][0]["copied"], 4);
    assert_whole("pivot 8");

    let _coordinator = sandbox.serve("");
    sandbox.work("--exit-when-done").finish().ok();
    assert_whole("lc 10 --max-rank-width 1");
    assert_eq!(column(&sandbox.json("counts lc --max-rank-width 1"), "keep")[8], "counts");
}

#[test]
fn the_committed_results_are_certified_and_match_this_scheme() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&in_repository("results"), "results");
    for level in ["lc 10", "pivot 10", "bipartite 13"] {
        sandbox.ok(&format!("run {level}"));
    }
    let files = "results/lc.json results/pivot.json results/bipartite.json";
    assert_eq!(sandbox.json(&format!("check {files}"))["passed"], true);
    assert_eq!(
        sandbox
            .ok(&format!("compare {files}"))
            .matches("same counts, histogram and digest")
            .count(),
        33
    );
}
