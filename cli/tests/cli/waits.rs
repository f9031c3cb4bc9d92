//! Every wait ends, and says what it is for.

use crate::harness::{LEVEL, Process, Sandbox, eventually};
use orbitgen_proto::v1::catalogue_server::{Catalogue, CatalogueServer};
use orbitgen_proto::{Connection, v1};
use rustix::process::Signal;
use std::net::TcpStream;
use std::process::Command;
use tokio_stream::StreamExt;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, Server, ServerTlsConfig};
use tonic::{Request, Response, Status};

const CONNECT: &str = "--connect orbitgen-store/access.json";

#[test]
fn nothing_hangs_on_a_suspended_coordinator() {
    let sandbox = Sandbox::new();
    let suspended = sandbox.serve("--lease 2");
    sandbox.ok("submit lc 5 --keep workers");
    let mut connected = sandbox.work("--exit-when-done");
    connected.wait_for("computed shard 0 of lc 4");
    suspended.signal(Signal::STOP);
    let mut late = sandbox.work("--exit-when-done");
    let address = sandbox.access()["address"].as_str().unwrap().to_owned();
    for command in ["status", "counts lc", "work --patience 2", "submit lc 3 --patience 2"]
        .map(|command| sandbox.start(&format!("{command} {CONNECT}")))
    {
        command.finish().failed(3, &address);
    }

    late.wait_for("cannot reach the coordinator");
    let _successor = sandbox.serve("--store other --access-dir orbitgen-store");
    sandbox.ok("submit lc 3");
    for worker in [connected, late] {
        worker.finish().failed(0, "the access file has changed");
    }
}

#[test]
fn submit_says_what_it_waits_for_and_leaves_the_job_running() {
    let sandbox = Sandbox::new();
    let mut waiting = sandbox.start("submit lc 5 --keep workers --wait");
    let mut storeless = sandbox.work("");
    storeless.wait_for("for a coordinator to write orbitgen-store/access.json");
    storeless.signal(Signal::STOP);
    let coordinator = sandbox.serve("");
    waiting.wait_for("lc-5 is waiting for a worker: `orbitgen work --connect");
    storeless.signal(Signal::CONT);
    waiting.wait_for("lc-5 is waiting for a worker with a store");

    let mut queued = sandbox.start("submit pivot 3 --wait --patience 1");
    queued.wait_for("pivot-3 is waiting for an earlier job");
    let message = waiting.end(Signal::INT).failed(3, "The job goes on").stderr;
    assert_eq!(sandbox.json("status")["jobs"][0]["state"], "running");
    storeless.end(Signal::TERM).ok();
    assert_eq!(sandbox.paste(message.lines().last().unwrap()).ok(), "lc-5: cancelled\n");

    let address = sandbox.access()["address"].as_str().unwrap().to_owned();
    coordinator.end(Signal::KILL);
    queued.finish().failed(3, &format!("{address} refused the connection"));
}

#[test]
fn an_outdated_access_file_is_called_that() {
    let sandbox = Sandbox::new();
    sandbox.serve("").end(Signal::TERM).ok();
    sandbox
        .shell("cp orbitgen-store/access.json old.json; rm orbitgen-store/credentials.json")
        .ok();
    let _coordinator = sandbox.serve("");
    for command in ["status", "submit lc 3", "work"] {
        sandbox.fails(
            &format!("{command} --connect old.json"),
            3,
            "the access file old.json is outdated",
        );
    }
}

#[test]
fn the_workers_of_a_local_run_leave_when_it_ends() {
    let sandbox = Sandbox::new();
    let worker = sandbox.work("");
    sandbox.ok(&format!("run {LEVEL} --threads 1 --listen"));
    worker.finish().failed(0, "all jobs have ended");
}

fn serve_in_shell(sandbox: &Sandbox, limits: &str) -> Process {
    let mut shell = Command::new("bash");
    let script = format!("{limits}; exec \"$0\" serve --threads 2");
    shell.args(["-c", &script, crate::harness::PROGRAM]).current_dir(sandbox.path(""));
    let mut coordinator = Process::start(shell);
    coordinator.wait_for("the status page is");
    coordinator
}

#[test]
fn a_coordinator_out_of_files_says_so_and_goes_on() {
    let sandbox = Sandbox::new();
    let mut coordinator = serve_in_shell(&sandbox, "ulimit -n 80; ulimit -Sn 40");
    let address = sandbox.access()["address"].as_str().unwrap().to_owned();
    let crowd: Vec<_> = (0..80).map(|_| TcpStream::connect(&address).unwrap()).collect();
    coordinator.wait_for("nearly all of the 80 open files allowed are in use");
    drop(crowd);
    eventually(|| sandbox.pipe("", "status").code == Some(0));
}

#[test]
fn a_job_resumes_as_its_message_says_after_the_disk_was_full() {
    let sandbox = Sandbox::new();
    let coordinator = serve_in_shell(&sandbox, "trap '' XFSZ; ulimit -f 100");
    let _worker = sandbox.work("");
    let message = sandbox.fails("submit pivot 10 --wait --quiet", 3, "disk is full").stderr;
    coordinator.end(Signal::TERM).ok();
    let _coordinator = sandbox.serve("");
    sandbox.paste(message.split_once("and run").unwrap().1).ok();
    eventually(|| sandbox.json("status")["jobs"][0]["state"] == "done");
}

/// Passes on a coordinator's counts, but only the messages of each stream that `passes` allows. Like
/// a coordinator of version 0.1.0, it does not see restrictions.
struct Lossy {
    coordinator: Connection,
    passes: fn(usize) -> bool,
}

type Reply<T> = Result<Response<T>, Status>;
type Stream<T> = tokio_stream::Iter<std::vec::IntoIter<Result<T, Status>>>;

macro_rules! lossy_catalogue {
    ($($unused:ident($request:ident) -> $answer:ty;)*) => {
        #[tonic::async_trait]
        impl Catalogue for Lossy {
            type WatchJobStream = Stream<v1::Job>;
            type StreamRepresentativesStream = Stream<v1::Representatives>;

            async fn get_counts(&self, request: Request<v1::GetCountsRequest>) -> Reply<v1::GetCountsResponse> {
                let request = v1::GetCountsRequest { restrictions: None, ..request.into_inner() };
                self.coordinator.catalogue().get_counts(request).await
            }

            async fn stream_representatives(
                &self,
                request: Request<v1::StreamRepresentativesRequest>,
            ) -> Reply<Self::StreamRepresentativesStream> {
                let all = self.coordinator.catalogue().stream_representatives(request.into_inner()).await?;
                let all: Vec<_> = all.into_inner().collect().await;
                let passed = all.into_iter().enumerate().filter(|&(index, _)| (self.passes)(index));
                Ok(Response::new(tokio_stream::iter(Vec::from_iter(passed.map(|(_, message)| message)))))
            }

            $(async fn $unused(&self, _: Request<v1::$request>) -> Reply<$answer> {
                Err(Status::unimplemented("export does not call this"))
            })*
        }
    };
}

lossy_catalogue! {
    submit_job(SubmitJobRequest) -> v1::Job;
    cancel_job(CancelJobRequest) -> v1::Job;
    list_jobs(ListJobsRequest) -> v1::ListJobsResponse;
    watch_job(WatchJobRequest) -> Stream<v1::Job>;
    count_by_formula(CountByFormulaRequest) -> v1::CountByFormulaResponse;
    classify(ClassifyRequest) -> v1::ClassifyResponse;
    locate(LocateRequest) -> v1::LocateResponse;
    classify_code(ClassifyCodeRequest) -> v1::ClassifyCodeResponse;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_resumes_a_stream_that_ends_early_and_refuses_a_gap_or_a_lost_restriction() {
    let sandbox = Sandbox::new();
    sandbox.ok("run lc 8");
    let _coordinator = sandbox.serve("");
    let credentials = std::fs::read(sandbox.path("orbitgen-store/credentials.json")).unwrap();
    let credentials: serde_json::Value = serde_json::from_slice(&credentials).unwrap();
    let export_through = |passes| {
        let coordinator = Connection::open(&sandbox.path("orbitgen-store/access.json")).unwrap();
        let (incoming, mut access) =
            (TcpIncoming::bind(([127, 0, 0, 1], 0).into()).unwrap(), sandbox.access());
        access["address"] = incoming.local_addr().unwrap().to_string().into();
        sandbox.write("lossy.json", access.to_string());
        let [certificate, key] =
            ["certificate", "key"].map(|field| credentials[field].as_str().unwrap());
        let tls = ServerTlsConfig::new().identity(Identity::from_pem(certificate, key));
        let service = CatalogueServer::new(Lossy { coordinator, passes });
        tokio::spawn(
            Server::builder().tls_config(tls).unwrap().serve_with_incoming(service, incoming),
        );
        sandbox.pipe("", "export lc 8 --connect lossy.json")
    };
    assert_eq!(export_through(|index| index < 3).ok(), sandbox.ok("export lc 8"));
    export_through(|index| index != 3).failed(3, "in place of class");
    for command in ["counts lc", "submit lc 8"] {
        sandbox.fails(&format!("{command} --type II --connect lossy.json"), 3, "knows no families");
    }
}
