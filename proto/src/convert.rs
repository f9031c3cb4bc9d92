//! Between messages and the core crate's types. Whatever a peer sends is checked here.

use crate::v1;
use orbitgen_core::engine::{
    Bin, Block, Certificate, Digest, Extended, Family, Keep, Level, LevelSummary, Shard, ShardId,
    Step, Tally,
};
use orbitgen_core::{Error, Kind, Restrictions};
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
}

impl v1::Restrictions {
    /// Nothing, if there are none.
    pub fn of(restrictions: &Restrictions) -> Option<Self> {
        let number = |number: Option<usize>| number.map(|number| number as u32);
        let message = Self {
            min_distance: number(restrictions.min_distance),
            type_ii: restrictions.type_ii,
            avoid: restrictions.avoid.iter().map(ToString::to_string).collect(),
            max_rank_width: number(restrictions.max_rank_width),
            max_linear_rank_width: number(restrictions.max_linear_rank_width),
        };
        (message != Self::default()).then_some(message)
    }

    /// Refuses a bad graph.
    pub fn checked(message: Option<&Self>) -> Result<Restrictions, Status> {
        let mut restrictions = Restrictions::default();
        let Some(message) = message else { return Ok(restrictions) };
        let number = |number: Option<u32>| number.map(|number| number as usize);
        restrictions.min_distance = number(message.min_distance);
        restrictions.type_ii = message.type_ii;
        restrictions.max_rank_width = number(message.max_rank_width);
        restrictions.max_linear_rank_width = number(message.max_linear_rank_width);
        for (index, text) in message.avoid.iter().enumerate() {
            let unreadable =
                |error| Status::invalid_argument(format!("graph {index} to avoid: {error}"));
            restrictions.avoid.push(text.parse().map_err(unreadable)?);
        }
        Ok(restrictions)
    }

    /// Refuses also an unknown kind, and restrictions that the kind does not have.
    pub fn family(kind: i32, message: Option<&Self>) -> Result<Family, Status> {
        Family::new(v1::Kind::checked(kind)?, &Self::checked(message)?).map_err(invalid)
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
    fn from(ShardId { level: Level { family, n }, index }: ShardId) -> Self {
        let restrictions = v1::Restrictions::of(family.restrictions());
        Self { kind: v1::Kind::from(family.kind).into(), n: n as u32, index, restrictions }
    }
}

impl v1::ShardId {
    /// Refuses a missing shard, or one of no possible level.
    pub fn checked(id: Option<&Self>) -> Result<ShardId, Status> {
        let id = id.ok_or_else(|| Status::invalid_argument("the shard is missing"))?;
        let level = v1::Restrictions::family(id.kind, id.restrictions.as_ref())?.at(id.n as usize);
        Ok(ShardId { level: level.checked().map_err(invalid)?, index: id.index })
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
        let id = v1::ShardId::checked(self.shard.as_ref())?;
        if self.steps.len() >= id.level.n {
            return Err(Status::invalid_argument("it has more steps than levels"));
        }
        let (mut level, mut steps) = (id.level, Vec::new());
        for step in self.steps.iter().rev() {
            level = level.parents();
            let shard = ShardId { level, index: step.shard };
            steps.insert(0, Step { shard, content: digest(&step.content)?, block: step.block });
        }
        Ok((id, steps))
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
        let blocks = self.blocks.into_iter().map(|bytes| Block::from_bytes(id.level.n, bytes));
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
        let extended = level.tally.extended().iter().map(|entry| v1::Extended {
            aut_order: entry.aut_order.to_string(),
            parents: entry.parents,
            extensions: entry.extensions,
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
            extended: extended.collect(),
        }
    }

    /// The level, from its histogram alone, so that the client checks the certificate itself.
    pub fn summary(&self) -> Result<LevelSummary, Status> {
        let mut tally = Tally::default();
        let out_of_range = || Status::invalid_argument("a bin of the histogram is out of range");
        for bin in &self.histogram {
            let (Ok(side), Ok(aut_order)) = (bin.side.try_into(), bin.aut_order.parse()) else {
                return Err(out_of_range());
            };
            tally
                .add(Bin { connected: bin.connected, side, aut_order }, bin.classes)
                .map_err(invalid)?;
        }
        for &v1::Extended { ref aut_order, parents, extensions } in &self.extended {
            let aut_order = aut_order.parse().map_err(|_| out_of_range())?;
            tally.add_extended(Extended { aut_order, parents, extensions }).map_err(invalid)?;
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
            Self::NewerWorker => {
                Some("a newer worker, which can recompute parents and search families")
            }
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

/// Whether a call was refused for what it asked.
pub fn is_callers_fault(status: &Status) -> bool {
    use Code::{FailedPrecondition, InvalidArgument, NotFound, OutOfRange};
    matches!(status.code(), InvalidArgument | NotFound | FailedPrecondition | OutOfRange)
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
