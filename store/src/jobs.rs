//! Jobs, kept so that a restarted coordinator resumes them.

use crate::records::{JOB, level_key, prefixes};
use crate::{Error, Store};
use orbitgen_core::engine::{Digest, Family, Keep, Level, Plan};
use rocksdb::WriteBatch;
use serde::{Deserialize, Serialize};

/// A request for the levels 1..n of a family.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct JobRecord {
    /// The levels, and what to keep of them.
    pub plan: Plan,
    /// Open jobs run in ascending order of this.
    pub turn: u64,
    /// How it stands.
    pub state: JobState,
}

/// How a job stands.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JobState {
    /// Queued or running.
    Open,
    /// Finished and certified.
    Done,
    /// Stopped by a user.
    Cancelled,
    /// Something broke.
    Failed(String),
    /// A certificate failed, or two computations of a shard differed.
    CheckFailed(String),
}

#[derive(Serialize, Deserialize)]
struct Json {
    /// The family's name.
    kind: String,
    n: usize,
    keep: String,
    /// Left out if it is n − 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_stored: Option<usize>,
    turn: u64,
    state: JobState,
}

/// As `lc-12` or `lc-13-min-distance-5`. It is one plain word, so graphs to avoid appear as a hash.
pub(crate) fn job_id(Level { family, n }: Level) -> String {
    let (avoided, others): (Vec<_>, Vec<_>) =
        family.restrictions().options().partition(|(option, _)| *option == "avoid");
    let hash =
        (!avoided.is_empty()).then(|| ("avoid", format!("{:.12}", Digest::of_text(family.name()))));
    let words = others.into_iter().chain(hash);
    words.fold(format!("{}-{n}", family.kind), |id, (option, value)| {
        format!("{id}-{option}-{value}")
    })
}

impl JobRecord {
    /// The name that users know it by.
    pub fn id(&self) -> String {
        job_id(self.plan.last)
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let Json { kind, n, keep, last_stored, turn, state } =
            serde_json::from_slice(bytes).ok()?;
        let plan =
            Plan::new(kind.parse::<Family>().ok()?.at(n), Keep::named(&keep)?, last_stored).ok()?;
        Some(Self { plan, turn, state })
    }
}

impl Store {
    /// Every job, in turn.
    pub fn jobs(&self) -> Result<Vec<JobRecord>, Error> {
        let mut jobs = Vec::new();
        let unreadable = || Error::damaged(self.path(), "a job's record is unreadable");
        for prefix in prefixes(JOB) {
            self.scan(&prefix, |_, value| {
                jobs.push(JobRecord::decode(value).ok_or_else(unreadable)?);
                Ok(())
            })?;
        }
        jobs.sort_by_key(|job| job.turn);
        Ok(jobs)
    }

    /// Adds or replaces a job.
    pub fn put_job(&self, job: &JobRecord) -> Result<(), Error> {
        let JobRecord { plan: plan @ Plan { last: level, keep, .. }, turn, state } = job.clone();
        let (kind, keep) = (level.family.name().into(), keep.name().into());
        let json = Json { kind, n: level.n, keep, last_stored: plan.gap_above(), turn, state };
        let value = serde_json::to_vec(&json).map_err(|error| Error::io(self.path(), error))?;
        self.put(WriteBatch::default(), &level_key(JOB, level), &value)
    }
}
