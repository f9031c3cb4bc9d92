//! Counts by formula, from the commands and over gRPC.

use crate::harness::Sandbox;
use crate::service::{code, served};
use orbitgen_proto::{Connection, v1};
use serde_json::json;
use tonic::Code;

#[test]
fn the_formula_prints_as_stored_counts_do() {
    let sandbox = Sandbox::new();
    sandbox.fails("counts bipartite", 2, "counts bipartite --formula");
    sandbox.fails("code counts", 2, "code counts --formula");
    let by_formula = |arguments: &str| sandbox.ok(&format!("{arguments} --formula 9"));
    assert!(by_formula("counts lc").ends_with("9        440    675\n"));
    assert!(by_formula("counts lc --format csv").starts_with("n,connected,total\n1,1,1\n"));
    assert!(by_formula("counts lc --format latex").contains("9 & 440 & 675 \\\\"));
    assert!(!sandbox.path("orbitgen-store").exists());

    sandbox.ok("run bipartite 9");
    assert!(sandbox.pipe("", "counts lc").stderr.contains("counts lc --formula"));
    for arguments in [
        "counts bipartite --format bfile",
        "counts bipartite --format bfile --connected",
        "code counts",
        "code counts --format csv",
        "code counts --format bfile --series isodual",
    ] {
        assert_eq!(by_formula(arguments), sandbox.ok(arguments), "{arguments}");
    }
    let levels = sandbox.json("counts pivot --formula 17")["levels"].take();
    assert_eq!(levels[12], json!({"n": 13, "connected": 32505799012u64, "total": 32744604712u64}));
    assert!(levels[16]["total"].as_str().unwrap().parse::<u128>().unwrap() > 1 << 53);
    sandbox.fails("counts lc --formula 33", 2, "the limit is 32");
    sandbox.fails("code counts --formula 0", 2, "at least 1");
    sandbox.fails("counts lc --formula 5 --labelled", 2, "cannot be used with");
}

#[tokio::test]
async fn either_token_may_ask_for_the_formula_and_jobs_announce_it() {
    let (sandbox, mut coordinator, _) = served();
    let reader = Connection::open(&sandbox.path("orbitgen-store/access-read-only.json")).unwrap();
    let ask = |kind: v1::Kind, n| {
        let mut catalogue = reader.catalogue();
        async move {
            catalogue.count_by_formula(v1::CountByFormulaRequest { kind: kind.into(), n }).await
        }
    };
    let last = ask(v1::Kind::Bipartite, 12).await.unwrap().into_inner().levels.pop().unwrap();
    assert_eq!([last.connected, last.total, last.codes.unwrap().isodual], ["5366", "8361", "229"]);
    for n in [0, 33, u32::MAX] {
        assert_eq!(code(ask(v1::Kind::Lc, n).await), Code::InvalidArgument);
    }

    let _worker = sandbox.work("");
    sandbox.ok("submit pivot 12");
    coordinator.wait_for("pivot 11: expecting 3,493,965 classes");
    let progress = sandbox.json("status")["jobs"][0]["progress"].take();
    let totals = sandbox.json("counts pivot --formula 12")["levels"].take();
    assert_eq!(
        progress["expected_classes"],
        totals[progress["n"].as_u64().unwrap() as usize - 1]["total"]
    );
}
