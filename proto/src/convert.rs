//! Between messages and the core crate's types. Whatever a peer sends is checked here.

use crate::v1;
use orbitgen_core::engine::{
    Bin, Block, Certificate, Digest, Keep, LevelSummary, Shard, ShardId, Step, Tally,
};
use orbitgen_core::{Error, Kind};
use tonic::{Code, Status};

impl From<Kind> for v1::Kind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Lc => Self::Lc,
            Kind::Pivot => Self::Pivot,
            Kind::Bipartite => Self::Bipartite,
        }
    }
}

impl v1::Kind {
    /// Refuses an unset or unknown kind.
    pub fn checked(number: i32) -> Result<Kind, Status> {
        let known = Kind::ALL.into_iter().find(|&kind| Self::from(kind) as i32 == number);
        known.ok_or_else(|| {
            Status::invalid_argument("kind must be KIND_LC, KIND_PIVOT or KIND_BIPARTITE")
        })
    }

    /// Refuses also a level that the kind does not have.
    pub fn checked_level(number: i32, n: u32) -> Result<(Kind, usize), Status> {
        let (kind, n) = (Self::checked(number)?, n as usize);
        kind.check_level(n).map_err(invalid)?;
        Ok((kind, n))
    }
}

impl From<Keep> for v1::Keep {
    fn from(keep: Keep) -> Self {
        match keep {
            Keep::All => Self::All,
            Keep::Counts => Self::Counts,
            Keep::Workers => Self::Workers,
        }
    }
}

impl v1::Keep {
    /// Refuses an unknown value.
    pub fn checked(number: i32) -> Result<Keep, Status> {
        match Self::try_from(number) {
            Ok(Self::Unspecified | Self::All) => Ok(Keep::All),
            Ok(Self::Counts) => Ok(Keep::Counts),
            Ok(Self::Workers) => Ok(Keep::Workers),
            Err(_) => Err(Status::invalid_argument(format!("keep has the unknown value {number}"))),
        }
    }
}

impl From<ShardId> for v1::ShardId {
    fn from(ShardId { kind, n, index }: ShardId) -> Self {
        Self { kind: v1::Kind::from(kind).into(), n: n as u32, index }
    }
}

impl v1::ShardId {
    /// Refuses a missing shard, or one of no possible level.
    pub fn checked(id: Option<Self>) -> Result<ShardId, Status> {
        let id = id.ok_or_else(|| Status::invalid_argument("the shard is missing"))?;
        let (kind, n) = v1::Kind::checked_level(id.kind, id.n)?;
        Ok(ShardId { kind, n, index: id.index })
    }
}

impl From<Step> for v1::Step {
    fn from(Step { shard, content, block }: Step) -> Self {
        Self { shard: shard.index, content: content.0.into(), block }
    }
}

impl v1::LentShard {
    /// The shard, and the steps to its parents.
    pub fn checked(&self) -> Result<(ShardId, Vec<Step>), Status> {
        let id = v1::ShardId::checked(self.shard)?;
        let first = id.n.checked_sub(self.steps.len()).filter(|&n| n > 0);
        let first =
            first.ok_or_else(|| Status::invalid_argument("it has more steps than levels"))?;
        let steps = (first..).zip(&self.steps).map(|(n, step)| {
            let shard = ShardId { n, index: step.shard, ..id };
            Ok(Step { shard, content: digest(&step.content)?, block: step.block })
        });
        Ok((id, steps.collect::<Result<_, Status>>()?))
    }
}

impl v1::ReportRequest {
    /// The report of a result, with its blocks only if `keep` is [`Keep::All`].
    pub fn of(id: ShardId, shard: Shard, keep: Keep) -> Self {
        let blocks = shard.blocks.filter(|_| keep == Keep::All).unwrap_or_default();
        Self {
            shard: Some(id.into()),
            keep: v1::Keep::from(keep).into(),
            blocks: blocks.into_iter().map(Block::into_bytes).collect(),
            content: shard.content.0.into(),
            tally: shard.tally.to_bytes(),
            ..Self::default()
        }
    }

    /// The result. [`Shard::check`] says whether its parts agree.
    pub fn into_shard(self, id: ShardId) -> Result<(Shard, Keep), Status> {
        let keep = v1::Keep::checked(self.keep)?;
        let blocks = self.blocks.into_iter().map(|bytes| Block::from_bytes(id.n, bytes));
        let shard = Shard {
            blocks: (keep == Keep::All).then(|| blocks.collect()),
            content: digest(&self.content)?,
            tally: Tally::from_bytes(&self.tally).map_err(invalid)?,
        };
        Ok((shard, keep))
    }
}

impl v1::Level {
    /// A finished level as a message.
    pub fn of(level: &LevelSummary, certificate: &Certificate) -> Self {
        let checks = certificate.checks.iter().map(|check| v1::Check {
            name: check.name.clone(),
            found: check.found.to_string(),
            expected: check.expected.to_string(),
        });
        let histogram = level.tally.bins().map(|(bin, classes)| v1::Bin {
            connected: bin.connected,
            side: bin.side.into(),
            aut_order: bin.aut_order.to_string(),
            classes,
        });
        Self {
            n: level.n as u32,
            connected: level.tally.connected(),
            total: level.tally.total(),
            certified: certificate.holds(),
            checks: checks.collect(),
            histogram: histogram.collect(),
            digest: level.digest.0.into(),
            keep: v1::Keep::from(level.keep).into(),
            shards: level.shards,
            cpu_seconds: level.cpu_microseconds as f64 / 1e6,
            disputed_shards: level.disputed.clone(),
        }
    }

    /// The level, from its histogram alone, so that the client checks the certificate itself.
    pub fn summary(&self) -> Result<LevelSummary, Status> {
        let mut tally = Tally::default();
        for bin in &self.histogram {
            let (Ok(side), Ok(aut_order)) = (bin.side.try_into(), bin.aut_order.parse()) else {
                return Err(Status::invalid_argument("a bin of the histogram is out of range"));
            };
            tally
                .add(Bin { connected: bin.connected, side, aut_order }, bin.classes)
                .map_err(invalid)?;
        }
        Ok(LevelSummary {
            n: self.n as usize,
            tally,
            digest: digest(&self.digest)?,
            keep: v1::Keep::checked(self.keep)?,
            shards: self.shards,
            cpu_microseconds: (self.cpu_seconds * 1e6).round() as u64,
            disputed: self.disputed_shards.clone(),
        })
    }
}

impl v1::JobState {
    /// Whether the job is queued or running.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Queued | Self::Running)
    }

    /// The state in words.
    pub fn name(self) -> String {
        self.as_str_name().trim_start_matches("JOB_STATE_").replace('_', " ").to_lowercase()
    }
}

impl v1::WaitingFor {
    /// The words that follow "waiting for", if the job is waiting.
    pub fn words(self) -> Option<&'static str> {
        match self {
            Self::Unspecified => None,
            Self::EarlierJob => Some("an earlier job"),
            Self::Worker => Some("a worker"),
            Self::WorkerWithStore => Some("a worker with a store"),
            Self::NewerWorker => Some("a newer worker, which can recompute parents"),
            Self::OtherWorker => {
                Some("another worker, as those here have failed or disputed what is left")
            }
        }
    }
}

/// Whether a call failed on its way, so that trying again may help.
pub fn is_transient(status: &Status) -> bool {
    use Code::{Cancelled, DeadlineExceeded, Internal, Unavailable, Unknown};
    matches!(status.code(), Unavailable | Unknown | Cancelled | DeadlineExceeded | Internal)
}

fn digest(bytes: &[u8]) -> Result<Digest, Status> {
    bytes
        .try_into()
        .map(Digest)
        .map_err(|_| Status::invalid_argument("a digest must have 32 bytes"))
}

/// The status for a bad request.
pub fn invalid(error: Error) -> Status {
    Status::invalid_argument(error.to_string())
}
