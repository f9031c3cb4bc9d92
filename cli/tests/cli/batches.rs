//! Many shards in a call, and many graphs in a look-up.

use crate::harness::{Sandbox, column};
use crate::service::{code, honest_report, served, worker};
use orbitgen_core::Kind;
use orbitgen_core::engine::{Block, Digest, Engine, Keep, Level, Shard, ShardId, Tally};
use orbitgen_proto::{Connection, v1};
use orbitgen_worker::{Compute, Computed, Link, Settings, Turn, work};
use std::time::Duration;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tonic::{Code, Response, Status};

fn request(reports: Vec<v1::ReportRequest>) -> v1::ExchangeRequest {
    let worker = worker("batcher").map(|worker| v1::Worker { threads: 4, protocol: 1, ..worker });
    v1::ExchangeRequest { worker, reports, exit_when_done: true, reports_only: false }
}

/// Sends reports, and computes those of the batch that it gets.
async fn exchange(
    connection: &Connection,
    reports: Vec<v1::ReportRequest>,
) -> Vec<v1::ReportRequest> {
    let loans = connection.workers().exchange(request(reports)).await.unwrap().into_inner().loans;
    let report = |loan: v1::Loan| {
        let (id, _) = loan.shards[0].checked().unwrap();
        let shard = Engine::default()
            .compute_all(id.level.family, &Block::from_bytes(id.level.n - 1, loan.block));
        v1::ReportRequest::of(id, shard.unwrap(), Keep::All)
    };
    loans.into_iter().map(report).collect()
}

#[tokio::test]
async fn batches_and_single_leases_share_a_level_and_a_bad_batch_is_not_taken() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit pivot 9");
    sandbox.work("--exit-when-done").finish().ok();
    sandbox.ok("submit pivot 10");
    let first = exchange(&connection, Vec::new()).await;
    assert_eq!(first.len(), 4);
    let before = sandbox.metric("shards_committed_total");
    let mut malformed = first.clone();
    malformed[3].blocks[0].push(7);
    for reports in [malformed, vec![first[0].clone(); 65]] {
        assert_eq!(
            code(connection.workers().exchange(request(reports)).await),
            Code::InvalidArgument
        );
    }
    assert_eq!(sandbox.metric("shards_committed_total"), before);

    // A repeat within a batch counts once, and shards that take no time come in larger batches.
    let mut batch = exchange(&connection, [&first[..], &first[..1]].concat()).await;
    assert_eq!(sandbox.metric("shards_committed_total"), before + 4);
    assert!(batch.len() > 4);
    connection.workers().report(honest_report(&connection, "single").await).await.unwrap();
    while !batch.is_empty() {
        batch = exchange(&connection, batch).await;
    }
    assert_eq!(sandbox.json("counts pivot"), sandbox.json("run pivot 10 --store local"));
}

#[tokio::test]
async fn a_result_that_differs_costs_the_rest_of_its_batch_nothing() {
    let (sandbox, _coordinator, connection) = served();
    sandbox.ok("submit pivot 9");
    sandbox.work("--exit-when-done").finish().ok();
    sandbox.ok("submit pivot 10 --keep counts");
    let before = sandbox.metric("shards_committed_total");
    let mut batch = exchange(&connection, Vec::new()).await;
    let mut other = v1::ReportRequest { keep: v1::Keep::Counts.into(), ..batch[0].clone() };
    other.content[0] ^= 1;
    batch.insert(1, other);
    assert_eq!(code(connection.workers().exchange(request(batch)).await), Code::DataLoss);
    assert_eq!(sandbox.metric("shards_committed_total"), before + 4);
    assert_eq!(column(&sandbox.json("counts pivot"), "n").as_array().unwrap().len(), 9);
}

/// Lends one batch of five shards, and passes on the size of each call that reports.
struct Lender(std::sync::Once, UnboundedSender<(usize, bool)>);

impl Link for Lender {
    async fn exchange(
        &self,
        request: v1::ExchangeRequest,
    ) -> Result<Response<v1::ExchangeResponse>, Status> {
        let mut answer = v1::ExchangeResponse::default();
        self.0.call_once(|| {
            let id = |index| Some(ShardId { level: Level::new(Kind::Lc, 9), index }.into());
            let shards =
                (0..5).map(|index| v1::LentShard { shard: id(index), ..Default::default() });
            answer.loans.push(v1::Loan { block: Vec::new(), shards: shards.collect() });
        });
        if !request.reports.is_empty() {
            self.1.send((request.reports.len(), request.reports_only)).unwrap();
            answer.closing = !request.reports_only;
        } else if answer.loans.is_empty() {
            std::future::pending().await
        }
        Ok(Response::new(answer))
    }

    async fn heartbeat(
        &self,
        _: v1::HeartbeatRequest,
    ) -> Result<Response<v1::HeartbeatResponse>, Status> {
        Ok(Response::new(v1::HeartbeatResponse::default()))
    }
}

struct Bulky;

impl Compute for Bulky {
    fn threads(&self) -> usize {
        1
    }

    async fn compute(&self, id: ShardId, _: Block, _: Turn) -> Computed {
        let blocks = Some(vec![Block::from_bytes(id.level.n, vec![0; 7 << 20])]);
        Ok((Shard { blocks, content: Digest([0; 32]), tally: Tally::default() }, Duration::ZERO))
    }
}

#[tokio::test]
async fn a_bulky_batch_is_reported_in_several_calls() {
    let (sender, mut calls) = unbounded_channel();
    let settings = Settings { store: None, exit_when_done: false, patience: Duration::ZERO };
    work(Lender(std::sync::Once::new(), sender), Bulky, settings, std::future::pending())
        .await
        .unwrap();
    let calls = Vec::from_iter(std::iter::from_fn(|| calls.try_recv().ok()));
    assert_eq!(calls, [(2, true), (2, true), (1, false)]);
}

#[test]
fn info_gives_each_of_many_graphs_its_line_of_the_export() {
    let sandbox = Sandbox::new();
    sandbox.ok("run pivot 9 --keep counts");
    let exports = [7, 8].map(|n| sandbox.ok(&format!("export pivot {n}")));
    let mut graphs = Vec::new();
    for export in &exports {
        graphs.extend(export.lines().zip((0..).map(Some)).flat_map(|line| [line; 3]));
    }
    graphs.extend([("H??????", None), ("?", None)]);
    fastrand::Rng::with_seed(1).shuffle(&mut graphs);
    sandbox.write(
        "graphs.g6",
        graphs.iter().map(|(graph, _)| format!("{graph}\n")).collect::<String>(),
    );
    let _coordinator = sandbox.serve("");
    for source in ["--store orbitgen-store", "--connect orbitgen-store/access-read-only.json"] {
        let lines = sandbox.ok(&format!("info pivot graphs.g6 --json {source}"));
        let position =
            |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["position"].as_u64();
        assert!(lines.lines().map(position).eq(graphs.iter().map(|&(_, position)| position)));
    }
}
