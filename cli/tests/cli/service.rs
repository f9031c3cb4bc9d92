//! The gRPC services and the status page, as other programs see them.

use crate::harness::{Process, Sandbox};
use orbitgen_core::engine::{Block, Engine, Keep};
use orbitgen_core::{Kind, SCHEME};
use orbitgen_proto::Connection;
use orbitgen_proto::v1::{self, catalogue_client::CatalogueClient, workers_client::WorkersClient};
use rustix::process::Signal;
use std::os::unix::fs::PermissionsExt;
use tokio_stream::StreamExt;
use tonic::Code;
use tonic_health::pb::{
    HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient,
};
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_request::MessageRequest,
};

const LC: i32 = v1::Kind::Lc as i32;

pub fn served() -> (Sandbox, Process, Connection) {
    let sandbox = Sandbox::new();
    let coordinator = sandbox.serve("");
    let connection = Connection::open(&sandbox.path("orbitgen-store/access.json")).unwrap();
    (sandbox, coordinator, connection)
}

pub fn worker(id: &str) -> Option<v1::Worker> {
    Some(v1::Worker { id: id.into(), scheme: SCHEME, threads: 1, ..Default::default() })
}

pub fn code<T>(result: Result<T, tonic::Status>) -> Code {
    result.map_or_else(|status| status.code(), |_| Code::Ok)
}

/// Leases a shard and computes its report.
pub async fn honest_report(connection: &Connection, id: &str) -> v1::ReportRequest {
    let lease = connection
        .workers()
        .lease(v1::LeaseRequest { worker: worker(id), exit_when_done: false })
        .await
        .unwrap()
        .into_inner();
    let shard = v1::ShardId::checked(lease.shard.as_ref()).unwrap();
    let result = Engine::default()
        .compute_all(shard.level.family, &Block::from_bytes(shard.level.n - 1, lease.parents))
        .unwrap();
    v1::ReportRequest { worker: worker(id), ..v1::ReportRequest::of(shard, result, Keep::All) }
}

#[tokio::test]
async fn only_the_full_token_can_change_anything() {
    let (sandbox, coordinator, full) = served();
    sandbox.ok("submit lc 3");
    let report = honest_report(&full, "honest").await;
    let read_only =
        Connection::open(&sandbox.path("orbitgen-store/access-read-only.json")).unwrap();
    let (token, before) = (&full.access.token, sandbox.json("status"));
    for (given, queries, changes) in [
        (None, Code::Unauthenticated, Code::Unauthenticated),
        (Some(""), Code::Unauthenticated, Code::Unauthenticated),
        (Some(&token[..63]), Code::Unauthenticated, Code::Unauthenticated),
        (Some(&"0".repeat(64)), Code::Unauthenticated, Code::Unauthenticated),
        (Some(&read_only.access.token), Code::Ok, Code::PermissionDenied),
    ] {
        let sign = |mut request: tonic::Request<()>| {
            given.into_iter().for_each(|token| {
                drop(
                    request
                        .metadata_mut()
                        .insert("authorization", format!("Bearer {token}").trim().parse().unwrap()),
                )
            });
            Ok(request)
        };
        let (mut catalogue, mut workers) = (
            CatalogueClient::with_interceptor(full.channel(), sign),
            WorkersClient::with_interceptor(full.channel(), sign),
        );
        let attempts = [
            code(
                catalogue
                    .submit_job(v1::SubmitJobRequest { kind: LC, n: 4, ..Default::default() })
                    .await,
            ),
            code(catalogue.cancel_job(v1::CancelJobRequest { id: "lc-3".into() }).await),
            code(
                workers
                    .lease(v1::LeaseRequest { worker: worker("intruder"), exit_when_done: false })
                    .await,
            ),
            code(
                workers
                    .heartbeat(v1::HeartbeatRequest {
                        worker: worker("honest"),
                        held: Vec::new(),
                        leaving: true,
                    })
                    .await,
            ),
            code(workers.report(report.clone()).await),
            code(
                workers
                    .exchange(v1::ExchangeRequest {
                        worker: worker("intruder"),
                        ..Default::default()
                    })
                    .await,
            ),
        ];
        assert_eq!(attempts, [changes; 6]);
        let listing = ServerReflectionRequest {
            host: String::new(),
            message_request: Some(MessageRequest::ListServices(String::new())),
        };
        let reflected = ServerReflectionClient::with_interceptor(full.channel(), sign)
            .server_reflection_info(tokio_stream::once(listing))
            .await;
        assert_eq!(
            [
                code(catalogue.list_jobs(v1::ListJobsRequest {}).await),
                reflected.as_ref().map_or_else(|status| status.code(), |_| Code::Ok)
            ],
            [queries; 2]
        );
        if let Ok(reflected) = reflected {
            assert!(
                format!("{:?}", reflected.into_inner().message().await)
                    .contains("orbitgen.v1.Catalogue")
            );
        }
    }
    assert_eq!(sandbox.json("status"), before);
    let health =
        HealthClient::new(full.channel()).check(HealthCheckRequest::default()).await.unwrap();
    assert_eq!(health.get_ref().status(), ServingStatus::Serving);

    assert!(full.access.address.starts_with("127.0.0.1:"));
    for file in ["access.json", "access-read-only.json", "credentials.json"] {
        assert_eq!(
            sandbox.path("orbitgen-store").join(file).metadata().unwrap().permissions().mode()
                & 0o777,
            0o600
        );
    }
    sandbox.write("broken.json", format!("{{\"address\": 1, \"token\": \"{token}\"}}"));
    let logs = [
        sandbox.fails("status --connect broken.json", 2, "broken.json").stderr,
        sandbox
            .fails("work --verbose --connect orbitgen-store/access-read-only.json", 3, "read-only")
            .stderr,
        sandbox.fetch("/"),
        coordinator.end(Signal::TERM).stderr,
    ];
    assert!(logs.iter().all(|log| !log.contains(token) && !log.contains(&read_only.access.token)));
}

#[tokio::test]
async fn malformed_reports_are_refused_repeats_count_once_and_a_mismatch_stops_the_job() {
    let (sandbox, mut coordinator, connection) = served();
    sandbox.ok("submit lc 5");
    let (good, mut workers) = (honest_report(&connection, "a").await, connection.workers());
    let changed = |change: fn(&mut v1::ReportRequest)| {
        let mut report = good.clone();
        change(&mut report);
        report
    };
    let malformed: [fn(&mut v1::ReportRequest); 11] = [
        |report| report.worker = None,
        |report| report.worker = worker("two\nlines"),
        |report| report.shard = None,
        |report| report.shard.as_mut().unwrap().index = 1,
        |report| report.shard.as_mut().unwrap().n = 0,
        |report| report.shard.as_mut().unwrap().kind = 9,
        |report| report.keep = 9,
        |report| report.content.truncate(5),
        |report| report.blocks[0].push(7),
        |report| report.tally = vec![1, 0, 1],
        |report| report.tally[2] += 1,
    ];
    for change in malformed {
        assert_eq!(code(workers.report(changed(change)).await), Code::InvalidArgument);
    }
    assert_eq!(
        code(workers.report(changed(|report| report.worker.as_mut().unwrap().scheme += 1)).await),
        Code::FailedPrecondition
    );
    assert!(workers.report(good.clone()).await.unwrap().get_ref().counted);
    assert!(!workers.report(good.clone()).await.unwrap().get_ref().counted);

    let different = changed(|report| {
        (report.keep, report.content[0]) = (v1::Keep::Counts.into(), !report.content[0])
    });
    assert_eq!(code(workers.report(different).await), Code::DataLoss);
    coordinator.wait_for("ERROR shard 0 of lc 1 has two different results");
    assert_eq!(sandbox.json("status")["jobs"][0]["state"], "check failed");
}

#[tokio::test]
async fn a_shard_that_keeps_killing_workers_fails_the_job_by_name() {
    let sandbox = Sandbox::new();
    let _coordinator = sandbox.serve("--lease 1");
    let connection = Connection::open(&sandbox.path("orbitgen-store/access.json")).unwrap();
    sandbox.ok("submit lc 3");
    let mut updates = connection
        .catalogue()
        .watch_job(v1::WatchJobRequest { id: "lc-3".into() })
        .await
        .unwrap()
        .into_inner();
    for victim in 0..5 {
        honest_report(&connection, &format!("victim-{victim}")).await;
    }
    let mut last = v1::Job::default();
    while let Some(job) = updates.message().await.unwrap() {
        last = job;
    }
    assert!(
        last.state() == v1::JobState::Failed
            && last.error.starts_with("shard 0 of lc 1 was lost by 5 workers"),
        "{last:?}"
    );
}

#[tokio::test]
async fn queries_have_answers_and_proper_codes() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit lc 9 --keep counts");
    sandbox.ok("submit bipartite 8");
    sandbox.work("--exit-when-done").finish().ok();
    let mut catalogue = connection.catalogue();
    let counts = catalogue
        .get_counts(v1::GetCountsRequest { kind: LC, restrictions: None })
        .await
        .unwrap()
        .into_inner();
    assert!(
        counts.levels[8].total == 675
            && counts.levels[8].certified
            && counts.levels[8].checks[0].found == counts.levels[8].checks[0].expected
    );

    let export = sandbox.ok("export lc 8");
    let stream = |n: u32, start: u64| v1::StreamRepresentativesRequest {
        kind: LC,
        n,
        start,
        ..Default::default()
    };
    for start in [0, 63, 181, 182] {
        let chunks: Vec<_> = catalogue
            .stream_representatives(stream(8, start))
            .await
            .unwrap()
            .into_inner()
            .map(Result::unwrap)
            .collect()
            .await;
        assert!(
            chunks
                .iter()
                .flat_map(|chunk| chunk.graph6.lines())
                .eq(export.lines().skip(start as usize))
        );
        assert_eq!(
            chunks.iter().fold(start, |next, chunk| if chunk.first == next {
                chunk.next
            } else {
                0
            }),
            182
        );
    }
    let classify = |kind: Kind, graph6: &str| v1::ClassifyRequest {
        kind: v1::Kind::from(kind).into(),
        graph6: graph6.into(),
    };
    let class = catalogue.classify(classify(Kind::Lc, "GhCGKC")).await.unwrap().into_inner();
    assert_eq!(
        export.lines().nth(class.position.unwrap() as usize),
        Some(class.representative.as_str())
    );
    assert_eq!(
        catalogue.classify(classify(Kind::Pivot, "GhCGKC")).await.unwrap().get_ref().position,
        None
    );
    let locate = |graphs: &[&str]| v1::LocateRequest {
        kind: LC,
        representatives: graphs.iter().map(|&graph| graph.into()).collect(),
    };
    // The others are no representative, of a level that is not stored, and of no level.
    let graphs = Vec::from_iter(export.lines().rev().chain(["G~~~~{", "H??????", "?", "@"]));
    let places = catalogue.locate(locate(&graphs)).await.unwrap().into_inner().places;
    let expected = (0..182).rev().map(Some).chain([None, None, None, Some(0)]);
    assert_eq!(Vec::from_iter(places.iter().map(|place| place.position)), Vec::from_iter(expected));
    let rows =
        |text: &str| v1::ClassifyCodeRequest { rows: text.split(' ').map(String::from).collect() };
    let hamming = catalogue
        .classify_code(rows("11110000 00111100 00001111 01010101"))
        .await
        .unwrap()
        .into_inner();
    assert!(
        hamming.aut_order == "1344"
            && hamming.self_dual
            && hamming.distance == Some(4)
            && hamming.graph.unwrap().position.is_some()
    );

    for (found, expected) in [
        (code(catalogue.stream_representatives(stream(8, 183)).await), Code::OutOfRange),
        (code(catalogue.stream_representatives(stream(9, 0)).await), Code::FailedPrecondition),
        (code(catalogue.stream_representatives(stream(10, 0)).await), Code::NotFound),
        (code(catalogue.stream_representatives(stream(0, 0)).await), Code::InvalidArgument),
        (
            code(catalogue.get_counts(v1::GetCountsRequest { kind: 0, restrictions: None }).await),
            Code::InvalidArgument,
        ),
        (
            code(
                catalogue
                    .submit_job(v1::SubmitJobRequest { kind: LC, n: 15, ..Default::default() })
                    .await,
            ),
            Code::InvalidArgument,
        ),
        (
            code(catalogue.watch_job(v1::WatchJobRequest { id: "lc-2".into() }).await),
            Code::NotFound,
        ),
        (code(catalogue.classify(classify(Kind::Lc, "D?")).await), Code::InvalidArgument),
        (code(catalogue.classify(classify(Kind::Bipartite, "Bw")).await), Code::InvalidArgument),
        (
            code(catalogue.classify(classify(Kind::Lc, &"?".repeat(1 << 20))).await),
            Code::OutOfRange,
        ),
        (code(catalogue.locate(locate(&["@", "D?"])).await), Code::InvalidArgument),
        (code(catalogue.locate(locate(&["@"; 1001])).await), Code::InvalidArgument),
        (code(catalogue.classify_code(rows("101 12")).await), Code::InvalidArgument),
    ] {
        assert_eq!(found, expected);
    }
}

#[tokio::test]
async fn the_page_and_the_metrics_show_the_work_and_keep_text_as_text() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit lc 4");
    for _ in 0..3 {
        connection.workers().report(honest_report(&connection, "<script>&").await).await.unwrap();
    }
    let page = sandbox.fetch("/");
    assert!(
        page.contains("&lt;script&gt;&amp;")
            && !page.contains("<script")
            && !page.contains("src=")
            && !page.contains("href=")
    );
    assert!(page.contains("level 4: 0/1 shards") && page.contains("mass = 135"), "{page}");
    let metrics = sandbox.fetch("/metrics");
    for sample in [
        "shards_committed_total 3",
        "level_classes{kind=\"lc\",n=\"3\"} 3",
        "job_state{id=\"lc-4\",state=\"running\"} 1",
        "workers 1",
    ] {
        assert!(metrics.contains(&format!("\norbitgen_{sample}\n")), "{metrics}");
    }
}
