//! Damaged stores: every command gives the right answer or names the damage, and `salvage` mends it.

use crate::harness::{Sandbox, column, finish, in_repository, shards_logged};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Engine, Keep, Level, ShardId};
use orbitgen_store::Store;
use rayon::prelude::*;
use rustix::process::Signal;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const STORE: &str = "orbitgen-store";

/// Every file below a folder, with its content.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let below = |path: PathBuf| match std::fs::read(&path) {
        Ok(bytes) => [(path, bytes)].into(),
        Err(_) => files(&path),
    };
    folder.read_dir().unwrap().flat_map(|entry| below(entry.unwrap().path())).collect()
}

fn edit(path: &Path, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(path).unwrap();
    change(&mut bytes);
    std::fs::write(path, bytes).unwrap();
}

/// Three runs wrote this store, so it has several tables, and a blob file.
fn finished() -> Sandbox {
    let sandbox = Sandbox::new();
    for run in ["run lc 7", "run pivot 10", "run lc 9 --keep counts"] {
        sandbox.ok(run);
    }
    sandbox
}

/// A store as a killed writer leaves it. Its log holds lc 1 to 7, and then 40 shards of pivot 10.
fn interrupted() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("run pivot 9 --store open");
    let store = Store::edit(&sandbox.path("open")).unwrap();
    let commit = |kind, n, most: u64| {
        let parents = store.level(Level::new(kind, n - 1)).unwrap();
        for index in 0..parents.block_count().min(most) {
            let block = parents.part(&store, index).unwrap().block;
            let shard = Engine::default().compute_all(kind, &block).unwrap();
            store
                .commit(ShardId { level: Level::new(kind, n), index }, &shard, Keep::All, 0)
                .unwrap();
        }
    };
    for n in 1..=7 {
        commit(Kind::Lc, n, u64::MAX);
        store.finish_level(Level::new(Kind::Lc, n)).unwrap();
    }
    commit(Kind::Pivot, 10, 40);
    sandbox.copy_in(&sandbox.path("open"), STORE);
    sandbox
}

fn released(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&in_repository(&format!("cli/tests/fixtures/format-1/{name}")), STORE);
    sandbox
}

#[derive(Debug, Clone, Copy)]
enum Damage {
    Delete,
    CutTo(usize),
    Flip(usize),
}

/// Damages each file of a store in several ways. `ORBITGEN_DAMAGE_ROUNDS` makes it longer.
fn sweep(original: &Sandbox, queries: &[&str], seed: u64) {
    let rounds =
        std::env::var("ORBITGEN_DAMAGE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let answers: Vec<String> = queries.iter().map(|query| original.ok(query)).collect();
    let (mut random, mut cases) = (fastrand::Rng::with_seed(seed), Vec::new());
    for (path, bytes) in files(&original.path(STORE)) {
        let mut damages = vec![Damage::Delete];
        for _ in (0..rounds).filter(|_| !bytes.is_empty()) {
            damages.push(Damage::CutTo(random.usize(..bytes.len())));
            damages.extend([(); 2].map(|()| Damage::Flip(random.usize(..8 * bytes.len()))));
        }
        let name = path.strip_prefix(original.path("")).unwrap().to_str().unwrap();
        cases.extend(damages.into_iter().map(|damage| (name.to_owned(), damage)));
    }
    let was_refused = |(name, damage): &(String, Damage)| {
        let (sandbox, case) = (Sandbox::new(), format!("{name}, {damage:?}"));
        sandbox.copy_in(&original.path(STORE), STORE);
        match *damage {
            Damage::Delete => std::fs::remove_file(sandbox.path(name)).unwrap(),
            Damage::CutTo(length) => edit(&sandbox.path(name), |bytes| bytes.truncate(length)),
            Damage::Flip(bit) => {
                edit(&sandbox.path(name), |bytes| bytes[bit / 8] ^= 1 << (bit % 8))
            }
        }
        let data = || files(&sandbox.path(STORE).join("db"));
        let (before, writer) = (data(), ("run pivot 1 --quiet", None));
        let mut refused = false;
        for (command, answer) in
            queries.iter().copied().zip(answers.iter().map(Some)).chain([writer])
        {
            let ended = sandbox.pipe("", command);
            if ended.code == Some(0) {
                assert!(
                    answer.is_none_or(|answer| *answer == ended.stdout),
                    "{case}: {command} is wrong"
                );
                continue;
            }
            if !sandbox.path(STORE).join("orbitgen.ledger").exists()
                && name.ends_with(".json")
                && ended.code == Some(2)
            {
                // Without a ledger, nothing tells a changed digit from a true version.
                return true;
            }
            assert!(
                ended.code != Some(101) && ended.stderr.contains("damaged"),
                "{case}: {command}: {}",
                ended.stderr
            );
            assert!(data() == before, "{case}: {command} changed a damaged store");
            refused = true;
        }
        let salvage = sandbox.pipe("", "salvage");
        assert_eq!(salvage.code, Some(0), "{case}: {}", salvage.stderr);
        for (query, answer) in queries.iter().zip(&answers) {
            assert!(
                sandbox.ok(query).starts_with(answer.trim_end_matches("]}\n")),
                "{case}: {query} after salvage"
            );
        }
        sandbox.ok("run pivot 10");
        let results = in_repository("results/pivot.json");
        let compared = finish(sandbox.command("compare").arg(results), "").ok();
        assert_eq!(compared.matches("histogram and digest").count(), 10, "{case}");
        refused
    };
    let refused = cases.par_iter().filter(|case| was_refused(case)).count();
    assert!((cases.len() / 4..cases.len()).contains(&refused), "{refused} of {}", cases.len());
}

#[test]
fn a_finished_store_survives_any_damaged_file() {
    sweep(
        &finished(),
        &["counts lc --json", "counts pivot --json", "export lc 8", "export pivot 10"],
        1,
    );
}

#[test]
fn an_interrupted_store_survives_any_damaged_file() {
    sweep(&interrupted(), &["counts lc --json", "counts pivot --json", "export pivot 9"], 2);
}

#[test]
fn a_released_store_survives_any_damaged_file() {
    sweep(&released("blobs"), &["counts pivot --json", "export pivot 10"], 3);
    sweep(&released("pivot"), &["counts pivot --json", "export pivot 8"], 4);
}

fn sum(report: &Value, field: &str) -> u64 {
    column(report, field).as_array().unwrap().iter().map(|count| count.as_u64().unwrap()).sum()
}

#[test]
fn a_manifest_that_is_cut_short_deletes_nothing_and_costs_nothing() {
    let fresh = Sandbox::new();
    fresh.ok("run pivot 10");
    for sandbox in [fresh, released("blobs")] {
        let export = sandbox.ok("export pivot 10");
        sandbox.shell("truncate -s -30 orbitgen-store/db/MANIFEST-*").ok();
        let before = files(&sandbox.path(STORE));
        let message = sandbox.fails("run lc 1", 3, "hides all of pivot 1-10").stderr;
        assert!(files(&sandbox.path(STORE)) == before);

        assert_eq!(sum(&sandbox.json("salvage --into copy"), "recomputed"), 0);
        assert!(files(&sandbox.path(STORE)) == before);
        sandbox.paste(&message).ok();
        assert!(
            sandbox.ok("export pivot 10") == export
                && sandbox.ok("export pivot 10 --store copy") == export
        );
        assert!(sandbox.path("orbitgen-store/damaged-1/db/CURRENT").exists());
    }
}

#[test]
fn a_lost_file_is_named_with_what_it_held() {
    let sandbox = finished();
    std::fs::remove_file(&sandbox.database_files(STORE, "sst")[0]).unwrap();
    for command in ["counts pivot", "counts lc --evidence", "serve"] {
        sandbox.fails(command, 3, "Lost: all of lc 1-7.");
    }
    sandbox.copy_in(&sandbox.path(STORE), "other");
    let report = sandbox.json("salvage --copy-only --store other");
    assert_eq!((sum(&report, "recomputed"), sum(&report, "left")), (0, 8));
    let log = sandbox.pipe("", "run lc 9 --keep counts --verbose --store other").stderr;
    assert_eq!(log.matches("computed shard").count(), 8, "{log}");
    assert_eq!(sum(&sandbox.json("salvage"), "recomputed"), 8);
    assert_eq!(sandbox.ok("counts lc --json"), sandbox.ok("counts lc --json --store other"));
}

#[test]
fn a_flipped_bit_in_a_table_costs_one_page_and_is_never_written_over() {
    for cut_footer in [false, true] {
        let sandbox = Sandbox::new();
        let counts = sandbox.ok("run bipartite 13");
        edit(&sandbox.database_files(STORE, "sst")[0], |bytes| {
            bytes[20_000] ^= 1;
            bytes.truncate(bytes.len() - 100 * usize::from(cut_footer));
        });
        for command in ["verify bipartite 3", "verify bipartite 12 --repair", "run lc 1"] {
            sandbox.fails(command, 3, ".sst");
        }
        let report = sandbox.json("salvage");
        assert!(
            (1..5).contains(&sum(&report, "recomputed")) && sum(&report, "copied") > 50,
            "{report}"
        );
        // RocksDB merges its tables once there are four.
        (1..6).for_each(|n| drop(sandbox.ok(&format!("run lc {n}"))));
        assert_eq!(sandbox.ok("counts bipartite"), counts);
    }
}

#[test]
fn a_bad_bit_in_the_log_is_refused_but_a_torn_end_is_not() {
    let original = interrupted();
    let with_log = |change: fn(&mut Vec<u8>)| {
        let sandbox = Sandbox::new();
        sandbox.copy_in(&original.path(STORE), STORE);
        edit(&sandbox.database_files(STORE, "log").pop().unwrap(), change);
        sandbox
    };
    let flipped = with_log(|log| log[20] ^= 1);
    flipped.fails("run lc 1", 3, "Lost: shard 0 of lc 1");
    assert_eq!(sum(&flipped.json("salvage"), "recomputed"), 1);

    let tears: [fn(&mut Vec<u8>); 2] =
        [|log| log.extend_from_within(..30), |log| log.truncate(log.len() - 9)];
    for (lost, tear) in tears.into_iter().enumerate() {
        let sandbox = with_log(tear);
        let read = sandbox.pipe("", "counts lc");
        assert_eq!(read.stderr.matches("has lost shard 39 of pivot 10").count(), lost);
        assert_eq!(read.ok(), original.ok("counts lc"));
        let computed = shards_logged(
            &sandbox.pipe("", "run pivot 10 --verbose").stderr,
            "computed",
            "pivot 10",
        );
        assert_eq!(computed.iter().filter(|&&shard| shard < 40).count(), lost);
    }
}

#[test]
fn a_released_store_gains_a_ledger_at_its_first_write() {
    let sandbox = released("lc");
    let ledger = sandbox.path("orbitgen-store/orbitgen.ledger");
    sandbox.ok("counts lc");
    assert!(!ledger.exists());
    sandbox.ok("run lc 1");
    assert_eq!(std::fs::read_to_string(&ledger).unwrap().matches("level lc").count(), 8);
    std::fs::remove_file(ledger).unwrap();
    sandbox.fails("counts lc", 3, "orbitgen.ledger, which lists what it should hold, is missing");
}

#[test]
fn a_store_that_is_being_created_is_not_called_damaged() {
    let sandbox = Sandbox::new();
    drop(Store::create(&sandbox.path(STORE)).unwrap());
    std::fs::remove_file(sandbox.path("orbitgen-store/orbitgen.json")).unwrap();
    sandbox.fails("counts lc", 2, "is still being created");
    sandbox.ok("run lc 3");

    let mut writer = sandbox.start("run bipartite 14 --store new");
    let seen = loop {
        let read = sandbox.pipe("", "counts bipartite --json --store new");
        assert!(
            matches!(read.code, Some(0 | 2)) && !read.stderr.contains("damaged"),
            "{}",
            read.stderr
        );
        if read.stdout.contains("199610") {
            break read;
        }
    };
    writer.wait_for("bipartite 14: 199,610 classes");
    assert_eq!(column(&seen.json(), "certified"), json!(vec![true; 14]));
}

#[test]
fn a_store_is_read_and_served_without_writing_anywhere() {
    let sandbox = finished();
    let before = files(&sandbox.path(STORE));
    let counts = finish(sandbox.command("counts pivot").env("TMPDIR", "/dev/null"), "").ok();
    let coordinator = sandbox.serve("--read-only --access-dir access");
    assert_eq!(sandbox.ok("counts pivot --connect access/access.json"), counts);
    sandbox.fails("submit lc 10 --connect access/access.json", 2, "read-only");
    coordinator.end(Signal::TERM).ok();
    assert!(files(&sandbox.path(STORE)) == before);

    let _writer = sandbox.serve("");
    assert_eq!(finish(sandbox.command("counts pivot").env("TMPDIR", "/dev/null"), "").ok(), counts);
}

#[test]
fn merge_takes_all_that_is_sound_and_names_the_rest() {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("");
    sandbox.ok("submit pivot 10 --keep workers");
    sandbox.work("--store own --exit-when-done").finish().ok();
    coordinator.end(Signal::TERM).ok();
    sandbox.shell("mkdir empty; cp -R own cut; truncate -s -30 cut/db/MANIFEST-*; truncate -s -5000 cut/db/*.blob").ok();

    let partial = sandbox.fails("merge empty absent cut --json", 1, "merge more stores");
    let report: Value = serde_json::from_str(&partial.stdout).unwrap();
    let missing = report["levels"][0]["missing"].as_array().unwrap().len();
    assert!(
        (1..6).contains(&missing) && report["sources"][2]["copied"].as_u64() > Some(50),
        "{report}"
    );
    for named in ["empty: it holds no store", "absent: it holds no store", "cut: it is damaged"] {
        assert!(partial.stderr.contains(named), "{}", partial.stderr);
    }
    assert_eq!(sandbox.json("merge empty own")["sources"][1]["copied"], missing);
    assert_eq!(sandbox.ok("export pivot 10").lines().count(), 114_188);
}

#[test]
fn remedies_work_when_pasted() {
    let sandbox = Sandbox::new();
    let with_store =
        |command: &str| finish(sandbox.command(command).args(["--store", "my $tore's"]), "");
    with_store("run pivot 9 --keep counts").ok();
    for (command, cause) in
        [("export pivot 9", "not in this store"), ("export pivot 10", "not finished")]
    {
        sandbox.paste(&with_store(command).failed(2, cause).stderr).ok();
        with_store(command).ok();
    }
    edit(&sandbox.database_files("my $tore's", "blob").pop().unwrap(), |bytes| bytes[5000] ^= 1);
    sandbox.paste(&with_store("export pivot 10").failed(3, "is damaged").stderr).ok();
    with_store("export pivot 10").ok();
}
