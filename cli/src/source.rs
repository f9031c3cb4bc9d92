//! Where results come from: a store here, or a coordinator.

use crate::failure::{Failure, Outcome};
use crate::progress::Meter;
use orbitgen_core::engine::{Block, Keep, LevelSummary};
use orbitgen_core::{Graph, Kind, SCHEME};
use orbitgen_proto::{Connection, is_transient, v1};
use orbitgen_store::{Part, Store};
use rayon::prelude::*;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tokio::runtime::Runtime;

pub const DEFAULT_STORE: &str = "orbitgen-store";

/// Every position of a level.
pub const WHOLE: Range<u64> = 0..u64::MAX;

/// How often a broken stream is taken up again without progress, a second apart.
const RETRIES: u32 = 60;

#[derive(clap::Args)]
pub struct SourceArguments {
    /// The store to read [default: orbitgen-store]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Ask the coordinator that this access file names
    #[arg(long, value_name = "ACCESS_FILE", conflicts_with = "store")]
    connect: Option<PathBuf>,
}

impl SourceArguments {
    pub fn is_given(&self) -> bool {
        self.store.is_some() || self.connect.is_some()
    }

    pub fn open(&self) -> Outcome<Source> {
        match &self.connect {
            Some(path) => Ok(Source::Remote(Client::open(path)?)),
            None => Ok(Source::Local(Store::read(
                self.store.as_deref().unwrap_or(DEFAULT_STORE.as_ref()),
            )?)),
        }
    }
}

/// A runtime with this many threads, besides those that compute or wait for the disk.
pub fn runtime(threads: usize) -> Outcome<Runtime> {
    let built =
        tokio::runtime::Builder::new_multi_thread().worker_threads(threads).enable_all().build();
    built.map_err(|error| Failure::Other(format!("cannot start threads: {error}")))
}

/// One thread keeps many cores busy, and more would only wake each other.
pub fn runtime_beside_workers() -> Outcome<Runtime> {
    runtime(rayon::current_num_threads().div_ceil(16))
}

/// Calls to a coordinator from plain code. Each reads the access file anew, in case it has moved.
pub struct Client {
    path: PathBuf,
    runtime: Runtime,
}

impl Client {
    pub fn open(path: &Path) -> Outcome<Self> {
        orbitgen_proto::Access::read(path)?;
        Ok(Self { path: path.into(), runtime: runtime(1)? })
    }

    pub fn call<T>(
        &self,
        call: impl AsyncFnOnce(Connection) -> Result<tonic::Response<T>, tonic::Status>,
    ) -> Outcome<T> {
        self.runtime.block_on(async { Ok(call(Connection::open(&self.path)?).await?.into_inner()) })
    }

    /// Passes a stream's messages to `take` with `state`, and reopens it from there when it breaks.
    pub fn follow<S, T>(
        &self,
        state: &mut S,
        open: impl AsyncFn(
            Connection,
            &S,
        ) -> Result<tonic::Response<tonic::Streaming<T>>, tonic::Status>,
        mut take: impl FnMut(&mut S, T) -> Outcome,
    ) -> Outcome {
        // A coordinator that never answered is more likely absent than restarting.
        let mut retries = 0;
        loop {
            let connection = self.runtime.block_on(async { Connection::open(&self.path) })?;
            let status = match self
                .runtime
                .block_on(open(connection, state))
                .map(tonic::Response::into_inner)
            {
                Err(status) => status,
                Ok(mut stream) => loop {
                    match self.runtime.block_on(stream.message()) {
                        Ok(Some(message)) => take(state, message)?,
                        Ok(None) => return Ok(()),
                        Err(status) => break status,
                    }
                    retries = RETRIES;
                },
            };
            if retries == 0 || !is_transient(&status) {
                return Err(status.into());
            }
            if retries == RETRIES {
                tracing::warn!("lost the coordinator; trying again for {RETRIES} s");
            }
            retries -= 1;
            std::thread::sleep(Duration::from_secs(1));
        }
    }
}

pub enum Source {
    Local(Store),
    Remote(Client),
}

impl Source {
    /// The finished levels, from n = 1.
    pub fn levels(&self, kind: Kind) -> Outcome<Vec<LevelSummary>> {
        let client = match self {
            Self::Local(store) => return Ok(store.levels(kind)?),
            Self::Remote(client) => client,
        };
        let request = v1::GetCountsRequest { kind: v1::Kind::from(kind).into() };
        let counts =
            client.call(async |connection| connection.catalogue().get_counts(request).await)?;
        if counts.scheme != SCHEME {
            return Err(Failure::Other(format!(
                "the coordinator has scheme {}, and this orbitgen {SCHEME}",
                counts.scheme
            )));
        }
        if counts.levels.len() > kind.max_level()
            || !(1..).zip(&counts.levels).all(|(n, level)| level.n == n)
        {
            return Err(Failure::Other("the coordinator sent levels out of order".into()));
        }
        Ok(counts.levels.iter().map(v1::Level::summary).collect::<Result<_, _>>()?)
    }

    /// Those of them whose representatives can be read.
    pub fn stored_levels(&self, kind: Kind) -> Outcome<Vec<LevelSummary>> {
        let mut levels = self.levels(kind)?;
        if let Some(level) = levels.pop_if(|level| level.keep != Keep::All) {
            tracing::warn!("leaving out {kind} {}, whose representatives are not stored", level.n);
        }
        Ok(levels)
    }

    /// A representative's place in the export, if its level is stored.
    pub fn position(&self, kind: Kind, representative: &Graph) -> Outcome<Option<u64>> {
        match self {
            Self::Local(store) => Ok(store.position(kind, representative)?),
            Self::Remote(client) => {
                let request = v1::ClassifyRequest {
                    kind: v1::Kind::from(kind).into(),
                    graph6: representative.to_string(),
                };
                Ok(client
                    .call(async |connection| connection.catalogue().classify(request).await)?
                    .position)
            }
        }
    }

    /// Applies `map`, on all cores, to the blocks that hold these positions, and passes the results
    /// to `take` in order.
    pub fn scan<T: Send>(
        &self,
        (kind, n): (Kind, usize),
        positions: Range<u64>,
        map: impl Fn(&Part) -> Outcome<T> + Sync,
        mut take: impl FnMut(T) -> Outcome,
    ) -> Outcome {
        kind.check_level(n)?;
        let total = self.levels(kind)?.get(n - 1).map_or(0, |level| level.tally.total());
        let (meter, task) = (Meter::beside_output(), format!("reading {kind} {n}"));
        let (start, end) = (positions.start, positions.end.min(total));
        let mut batch: Vec<Part> = Vec::new();
        let mut flush = |batch: &mut Vec<Part>| {
            let reached = batch.last().map_or(end, |part| part.positions.end.min(end));
            batch
                .par_drain(..)
                .map(|part| map(&part))
                .collect::<Vec<_>>()
                .into_iter()
                .try_for_each(|result| take(result?))?;
            meter.show_fraction(&task, reached.saturating_sub(start), end.saturating_sub(start));
            Ok(())
        };
        self.for_each_part(kind, n, positions, |part| {
            batch.push(part);
            if batch.len() < 8 * rayon::current_num_threads() { Ok(()) } else { flush(&mut batch) }
        })?;
        flush(&mut batch)
    }

    fn for_each_part(
        &self,
        kind: Kind,
        n: usize,
        mut positions: Range<u64>,
        mut take: impl FnMut(Part) -> Outcome,
    ) -> Outcome {
        match self {
            Self::Local(store) => {
                let level = store.level(kind, n)?;
                level.blocks_at(&positions).try_for_each(|index| take(level.part(store, index)?))
            }
            Self::Remote(client) => client.follow(
                &mut positions,
                async |connection, rest| {
                    let (kind, start, end) =
                        (v1::Kind::from(kind).into(), rest.start, Some(rest.end));
                    let request = v1::StreamRepresentativesRequest {
                        kind,
                        n: n as u32,
                        start,
                        end,
                        connected_only: false,
                        packed: true,
                    };
                    connection.catalogue().stream_representatives(request).await
                },
                |rest, message: v1::Representatives| {
                    rest.start = message.next;
                    take(Part {
                        block: Block::from_bytes(n, message.packed),
                        positions: message.first..message.next,
                    })
                },
            ),
        }
    }
}
