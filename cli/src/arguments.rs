//! The arguments that several commands share.

use crate::failure::{Failure, Outcome};
use crate::restrictions::RestrictionArguments;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use orbitgen_client::Client;
use orbitgen_coordinator::Addresses;
use orbitgen_core::Kind;
use orbitgen_core::engine::{Family, Keep, Level, LevelSummary, Plan, Source};
use orbitgen_store::Store;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub const DEFAULT_STORE: &str = "orbitgen-store";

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

    pub fn place(&self) -> Place<'_> {
        let store = self.store.as_deref().unwrap_or(DEFAULT_STORE.as_ref());
        self.connect.as_deref().map_or(Place::Store(store), Place::Coordinator)
    }

    /// As [`Self::open`], but where there is no store the error ends with `advice`.
    pub fn open_or_advise(&self, advice: &str) -> Outcome<Box<dyn Source<Failure>>> {
        let Place::Store(path) = self.place() else { return self.open() };
        match Store::read(path) {
            Err(error @ orbitgen_store::Error::Missing(_)) => {
                Err(Failure::Input(format!("{error}. {advice}")))
            }
            store => Ok(Box::new(store?)),
        }
    }

    pub fn open(&self) -> Outcome<Box<dyn Source<Failure>>> {
        Ok(match self.place() {
            Place::Coordinator(path) => Box::new(Client::open(path)?),
            Place::Store(path) => Box::new(Store::read(path)?),
        })
    }
}

/// Where levels are: a store's folder, or a coordinator's access file.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Store(&'a Path),
    Coordinator(&'a Path),
}

/// How long a command waits for an access file, unless `--patience` is given.
const ACCESS_FILE_WAIT: Duration = Duration::from_secs(60);

/// Waits for a coordinator that is just starting to write its access file. If the file does not
/// come, reading it gives the error.
pub fn await_access_file(path: &Path, patience: Option<u64>) {
    let (start, patience) =
        (Instant::now(), patience.map_or(ACCESS_FILE_WAIT, Duration::from_secs));
    let is_absent = || matches!(path.try_exists(), Ok(false)) && start.elapsed() < patience;
    if is_absent() {
        tracing::info!(
            "waiting up to {} s for a coordinator to write {}",
            patience.as_secs(),
            path.display()
        );
    }
    while is_absent() {
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// The finished levels whose representatives can be read. Warns of each that is left out.
pub fn stored_levels(source: &dyn Source<Failure>, family: Family) -> Outcome<Vec<LevelSummary>> {
    let mut levels = source.levels(family)?;
    for level in levels.extract_if(.., |level| level.keep != Keep::All) {
        tracing::warn!("leaving out {}, whose representatives are not stored", family.at(level.n));
    }
    Ok(levels)
}

/// The same as far as they run unbroken from n = 1, for counts that build on all the levels below.
pub fn unbroken_levels(source: &dyn Source<Failure>, kind: Kind) -> Outcome<Vec<LevelSummary>> {
    let mut levels = stored_levels(source, kind.into())?;
    let unbroken = (1..).zip(&levels).take_while(|&(n, level)| level.n == n).count();
    for level in levels.drain(unbroken..) {
        tracing::warn!("leaving out {kind} {}, as its count needs every level below", level.n);
    }
    Ok(levels)
}

#[derive(clap::Args)]
pub struct LevelArguments {
    /// lc, pivot or bipartite
    pub kind: Kind,
    /// The number of vertices: at most 14, 20 for bipartite, and 24 for a family
    pub n: usize,
    #[command(flatten)]
    pub restrictions: RestrictionArguments,
}

impl LevelArguments {
    pub fn checked(&self) -> Outcome<Level> {
        Ok(self.restrictions.family(self.kind)?.at(self.n).checked()?)
    }
}

/// The levels that `run` or `submit` is to compute.
#[derive(clap::Args)]
pub struct Levels {
    #[command(flatten)]
    last: LevelArguments,
    /// Store no representatives of the levels between M and N. What is needed of them is recomputed
    #[arg(long, value_name = "M")]
    last_stored: Option<usize>,
}

impl Levels {
    pub fn plan(&self, keep: Keep) -> Outcome<Plan> {
        Ok(Plan::new(self.last.checked()?, keep, self.last_stored)?)
    }
}

#[derive(clap::Args)]
pub struct StoreFolder {
    /// The store's folder
    #[arg(long, value_name = "DIR", default_value = DEFAULT_STORE)]
    pub store: PathBuf,
}

pub fn keep_parser(choices: &[Keep]) -> impl TypedValueParser<Value = Keep> {
    PossibleValuesParser::new(choices.iter().map(|keep| keep.name()))
        .try_map(|name| Keep::named(&name).ok_or("unknown value"))
}

#[derive(clap::Args)]
pub struct Network {
    /// The address for the status page and /metrics, which need no token
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:0", value_parser = socket_address)]
    page: SocketAddr,
    /// The address to put in the access files [default: the one listened on, or this host's name]
    #[arg(long, value_name = "HOST[:PORT]")]
    advertise: Option<String>,
    /// Where to write access.json and access-read-only.json [default: the store's folder]
    #[arg(long, value_name = "DIR")]
    access_dir: Option<PathBuf>,
}

impl Network {
    pub fn addresses(self, listen: SocketAddr) -> Addresses {
        Addresses {
            listen,
            page: self.page,
            advertise: self.advertise,
            access_folder: self.access_dir,
        }
    }
}

pub fn part(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers = text
        .split_once('/')
        .and_then(|(part, parts)| Some((part.parse().ok()?, parts.parse().ok()?)));
    numbers.filter(|(part, parts)| part < parts).ok_or("write R/M with 0 ≤ R < M, such as 0/4")
}

pub fn socket_address(text: &str) -> Result<SocketAddr, String> {
    let mut found = text
        .to_socket_addrs()
        .map_err(|error| format!("write HOST:PORT, such as 0.0.0.0:7465 ({error})"))?;
    found.next().ok_or_else(|| "that host has no address".into())
}
