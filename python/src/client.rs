//! A coordinator. Each call makes its own connection, so a client survives pickling and forks.

use crate::classes::Order;
use crate::fault::{Fault, Outcome};
use crate::levels::{Family, RUNS_AHEAD, Run};
use crate::reading::named;
use crate::threads::{ITEMS_AHEAD, Outlet, Stop, Stream, pool, wait_for};
use orbitgen_core::engine::{Filter, Keep, Plan, Source, WHOLE};
use orbitgen_core::{Graph, Kind};
use orbitgen_proto::v1;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

#[derive(IntoPyObject)]
pub struct Job {
    id: String,
    state: String,
    error: Option<String>,
    waiting_for: Option<&'static str>,
    level: Option<u32>,
    shards: Option<u64>,
    shards_done: Option<u64>,
    classes: Option<u64>,
    seconds_left: Option<f64>,
}

fn job(job: &v1::Job) -> Job {
    let progress = job.progress.as_ref();
    Job {
        id: job.id.clone(),
        state: job.state().name(),
        error: Some(job.error.clone()).filter(|error| !error.is_empty()),
        waiting_for: job.waiting_for().words(),
        level: progress.map(|progress| progress.n),
        shards: progress.map(|progress| progress.shards),
        shards_done: progress.map(|progress| progress.shards_done),
        classes: progress.map(|progress| progress.classes),
        seconds_left: progress.and_then(|progress| progress.seconds_left),
    }
}

#[pyclass(frozen, module = "orbitgen._core")]
pub struct Client {
    access_file: PathBuf,
    patience: Duration,
}

impl Client {
    fn open(&self) -> Outcome<orbitgen_client::Client> {
        let mut client = orbitgen_client::Client::open(&self.access_file)?;
        client.patience = self.patience;
        Ok(client)
    }

    fn call<T: Send + 'static>(
        &self,
        py: Python,
        call: impl FnOnce(orbitgen_client::Client) -> Result<T, orbitgen_client::Error> + Send + 'static,
    ) -> Outcome<T> {
        let client = self.open()?;
        wait_for(py, |_: &Stop| Ok(call(client)?))
    }
}

#[pymethods]
impl Client {
    #[new]
    fn new(access_file: PathBuf, patience: f64) -> Outcome<Self> {
        let patience = Duration::try_from_secs_f64(patience)
            .map_err(|_| Fault::input("patience must be a number of seconds, from 0 to 10^19"))?;
        let client = Self { access_file, patience };
        client.open().map(|_| client)
    }

    fn submit(
        &self,
        py: Python,
        family: &Family,
        n: usize,
        keep: &str,
        last_stored: Option<usize>,
    ) -> Outcome<Job> {
        let keep = named("keep", keep, &Keep::ALL.map(|keep| (keep.name(), keep)))?;
        let plan = Plan::new(family.0.at(n), keep, last_stored)?;
        self.call(py, move |client| client.submit(plan)).map(|submitted| job(&submitted))
    }

    fn cancel(&self, py: Python, id: String) -> Outcome<Job> {
        self.call(py, |client| client.cancel(id)).map(|cancelled| job(&cancelled))
    }

    fn jobs(&self, py: Python) -> Outcome<Vec<Job>> {
        Ok(self.call(py, |client| client.status())?.jobs.iter().map(job).collect())
    }

    fn watch(&self, id: String) -> Outcome<Stream> {
        let client = self.open()?;
        let open = v1::Job { id, state: v1::JobState::Queued.into(), ..Default::default() };
        Stream::new(Stop::default(), ITEMS_AHEAD, move |outlet| {
            Ok(client.watch(open, |latest| outlet.send(job(latest))).map(drop)?)
        })
    }

    /// For each level: n, all and the connected classes, and whether it is certified.
    fn counts(&self, py: Python, family: &Family) -> Outcome<Vec<(usize, u64, u64, bool)>> {
        let family = family.0;
        self.call(py, move |client| {
            let lineage = Source::<orbitgen_client::Error>::lineage(&client, family)?;
            let levels = lineage.levels().iter().zip(lineage.certificates());
            Ok(levels
                .map(|(level, certificate)| {
                    (level.n, level.tally.total(), level.tally.connected(), certificate.holds())
                })
                .collect())
        })
    }

    fn representatives(
        &self,
        py: Python,
        family: &Family,
        n: usize,
        connected: bool,
    ) -> Outcome<Stream> {
        let (client, wanted, pool, stop) =
            (self.open()?, family.0.at(n).checked()?, pool(py)?, Stop::default());
        Stream::new(stop.clone(), RUNS_AHEAD, move |outlet: &Outlet<Run>| {
            let source: &dyn Source<Fault> = &client;
            let (level, _) = source.level_holding(wanted)?;
            let filter = Filter { connected, ..Filter::between(level.family, wanted.family) };
            source.for_each_part(level, WHOLE, &mut |part| {
                stop.check();
                let classes = pool.install(|| part.block.select(part.indices(&WHOLE), &filter))?;
                let lines = classes
                    .iter()
                    .map(|(_, class)| (format!("{}\n", class.graph), Order::from(class.aut_order)));
                outlet.send(lines.collect());
                Ok(())
            })
        })
    }

    fn positions(
        &self,
        py: Python,
        kind: &str,
        representatives: Vec<String>,
    ) -> Outcome<Vec<Option<u64>>> {
        let kind: Kind = kind.parse()?;
        let graphs: Vec<Graph> =
            representatives.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        self.call(py, move |client| client.positions(kind, &graphs))
    }
}
