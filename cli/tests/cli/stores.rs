//! Stores that are foreign, damaged or wrong, and evidence files.

use crate::harness::Sandbox;
use orbitgen_core::Kind;
use orbitgen_core::engine::{Block, Digest, Keep, Level, Shard, ShardId, Tally};
use orbitgen_store::Store;

const WRITERS_AND_READERS: [&str; 4] = ["run lc 3", "counts lc", "export lc 3", "verify lc 3"];

#[test]
fn folders_that_are_not_our_stores_are_left_alone() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("orbitgen-store")).unwrap();
    sandbox.write("orbitgen-store/thesis.tex", "mine");
    for command in WRITERS_AND_READERS {
        sandbox.fails(command, 2, "not an orbitgen store");
    }
    assert_eq!(sandbox.shell("ls -A orbitgen-store").ok(), "thesis.tex\n");
}

#[test]
fn newer_foreign_and_damaged_stores_are_refused_and_left_whole() {
    let sandbox = Sandbox::new();
    let counts = sandbox.ok("run lc 6");
    for (file, content, code, cause) in [
        ("orbitgen.json", Some(r#"{"format": 99, "scheme": 1}"#), 2, "upgrade"),
        ("orbitgen.json", Some(r#"{"format": 1, "scheme": 99}"#), 2, "scheme 99"),
        ("orbitgen.json", Some("{\"form"), 3, "damaged"),
        ("orbitgen.json", None, 3, "damaged"),
        ("db/CURRENT", Some("rubbish"), 3, "damaged"),
        ("db/CURRENT", None, 3, "damaged"),
    ] {
        let path = sandbox.path("orbitgen-store").join(file);
        let good = std::fs::read(&path).unwrap();
        content
            .map_or_else(|| std::fs::remove_file(&path), |content| std::fs::write(&path, content))
            .unwrap();
        for command in WRITERS_AND_READERS {
            sandbox.fails(command, code, cause);
        }
        std::fs::write(&path, good).unwrap();
        assert_eq!(sandbox.ok("counts lc"), counts);
    }
}

#[test]
fn a_flipped_bit_is_traced_to_its_shard_and_repaired() {
    let sandbox = Sandbox::new();
    sandbox.ok("run pivot 10");
    let good = sandbox.ok("export pivot 10");
    let blob = sandbox.database_files("orbitgen-store", "blob").pop().unwrap();
    let mut bytes = std::fs::read(&blob).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 4;
    std::fs::write(&blob, bytes).unwrap();

    let log = sandbox.fails("export pivot 10", 3, "of pivot 10 is damaged").stderr;
    let shard = log.split("shard ").nth(1).unwrap().split(' ').next().unwrap();
    sandbox.fails("run pivot 11", 3, &format!("shard {shard} of pivot 10 is damaged"));
    sandbox.fails(
        &format!("verify pivot 10 --shard {shard}"),
        1,
        &format!("FAILED shard {shard} of pivot 10"),
    );
    assert_eq!(
        sandbox.json(&format!("verify pivot 10 --shard {shard} --repair"))["repaired"].to_string(),
        format!("[{shard}]")
    );
    assert!(sandbox.ok("export pivot 10") == good);
}

/// Replaces shard 1 of lc 8 by a forgery whose hash and tally match its blocks.
fn forge(sandbox: &Sandbox, change: impl Fn(&mut Vec<Block>)) {
    let store = Store::edit(&sandbox.path("orbitgen-store")).unwrap();
    let id = ShardId { level: Level::new(Kind::Lc, 8), index: 1 };
    let mut blocks = store.shard(id, &store.record(id).unwrap().unwrap()).unwrap().blocks.unwrap();
    change(&mut blocks);
    let mut tally = Tally::default();
    blocks
        .iter()
        .for_each(|block| tally.merge(&Tally::of_block(Kind::Lc, block).unwrap()).unwrap());
    store
        .commit(
            id,
            &Shard { content: Digest::of_blocks(&blocks), blocks: Some(blocks), tally },
            Keep::All,
            0,
        )
        .unwrap();
}

#[test]
fn verify_catches_a_dropped_a_doubled_and_an_altered_class() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 8");
    let good = sandbox.ok("export lc 8");
    assert_eq!(sandbox.json("verify lc 8")["classes_checked"], 182);
    let edit_last = |blocks: &mut Vec<Block>, edit: fn(Vec<u8>) -> Vec<u8>| {
        let bytes = blocks.pop().unwrap().into_bytes();
        blocks.push(Block::from_bytes(8, edit(bytes)));
    };
    let drop = |blocks: &mut Vec<Block>| blocks.truncate(1);
    let double = |blocks: &mut Vec<Block>| *blocks = vec![blocks[0].clone(); 2];
    // The last byte of a block ends the last class's |Aut|.
    let alter = |blocks: &mut Vec<Block>| {
        edit_last(blocks, |bytes| {
            [&bytes[..bytes.len() - 1], &[bytes[bytes.len() - 1] + 1]].concat()
        })
    };
    for (change, cause) in [
        (&drop as &dyn Fn(&mut Vec<Block>), "mass is"),
        (&double, "repeated"),
        (&alter, "has |Aut| ="),
    ] {
        forge(&sandbox, change);
        sandbox.fails("verify lc 8", 1, cause);
        sandbox.fails("verify lc 8 --sample 99", 1, "FAILED shard 1 of lc 8");
        sandbox.fails("export lc 8", 1, "certificate");
        sandbox.ok("verify lc 8 --repair");
        assert_eq!(sandbox.ok("export lc 8"), good);
    }
}

#[test]
fn a_level_that_fails_its_certificate_is_never_reported() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 8");
    let store = Store::edit(&sandbox.path("orbitgen-store")).unwrap();
    let id = ShardId { level: Level::new(Kind::Lc, 8), index: 0 };
    let shard = store.shard(id, &store.record(id).unwrap().unwrap()).unwrap();
    store.forget_from(Level::new(Kind::Lc, 8)).unwrap();
    store.commit(ShardId { index: 1, ..id }, &shard, Keep::All, 0).unwrap();
    drop(store);

    assert_eq!(sandbox.fails("run lc 9", 1, "lc 8 fails its certificate").stdout, "");
    assert_eq!(sandbox.json("counts lc")["levels"].as_array().unwrap().len(), 7);
    sandbox.fails("verify lc 8", 1, "FAILED shard 1 of lc 8");
    sandbox.ok("verify lc 8 --repair");
    assert_eq!(sandbox.json("run lc 9")["levels"][8]["total"], 675);
}

#[test]
fn evidence_is_checked_and_compared() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 6");
    let evidence = sandbox.ok("counts lc --evidence");
    sandbox.write("good.json", &evidence);
    assert_eq!(sandbox.ok("check good.json").matches("exact").count(), 6);
    assert_eq!(
        sandbox.ok("compare good.json").matches("same counts, histogram and digest").count(),
        6
    );
    for (from, to, check_fails, difference) in [
        ("\"total\":26", "\"total\":27", true, "counts"),
        ("\"2160\",1]", "\"1080\",1]", true, "histogram"),
        ("\"digest\":\"", "\"digest\":\"0", false, "digest"),
    ] {
        sandbox.write("bad.json", evidence.replace(from, to));
        assert_eq!(sandbox.pipe("", "check bad.json").code, Some(check_fails.into()), "{to}");
        sandbox.fails("compare bad.json", 1, &format!("DIFFERENT {difference}"));
    }
    for text in [
        "",
        "{}",
        r#"{"kind":"lc","scheme":1,"levels":[]}"#,
        &evidence.replace("\"2160\"", "\"0\""),
        &evidence.replace("\"n\":3", "\"n\":0"),
    ] {
        sandbox.write("bad.json", text);
        sandbox.fails("check bad.json", 2, "bad.json is not");
    }
}
