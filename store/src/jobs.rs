//! Jobs, kept so that a restarted coordinator resumes them.

use crate::records::{JOB, level_key};
use crate::{Error, Store};
use orbitgen_core::engine::{Keep, Plan};
use rocksdb::WriteBatch;
use serde::{Deserialize, Serialize};

/// A request for the levels 1..n of a kind.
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
    kind: String,
    n: usize,
    keep: String,
    /// Left out if it is n − 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_stored: Option<usize>,
    turn: u64,
    state: JobState,
}

impl JobRecord {
    /// The name that users know it by.
    pub fn id(&self) -> String {
        format!("{}-{}", self.plan.kind, self.plan.n)
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let Json { kind, n, keep, last_stored, turn, state } =
            serde_json::from_slice(bytes).ok()?;
        let plan = Plan::new(kind.parse().ok()?, n, Keep::named(&keep)?, last_stored).ok()?;
        Some(Self { plan, turn, state })
    }
}

impl Store {
    /// Every job, in turn.
    pub fn jobs(&self) -> Result<Vec<JobRecord>, Error> {
        let mut jobs = Vec::new();
        self.scan(&[JOB], |_, value| {
            jobs.push(
                JobRecord::decode(value)
                    .ok_or_else(|| Error::damaged(self.path(), "a job's record is unreadable"))?,
            );
            Ok(())
        })?;
        jobs.sort_by_key(|job| job.turn);
        Ok(jobs)
    }

    /// Adds or replaces a job.
    pub fn put_job(&self, job: &JobRecord) -> Result<(), Error> {
        let JobRecord { plan: plan @ Plan { kind, n, keep, .. }, turn, state } = job.clone();
        let (name, keep, last_stored) = (kind.name().into(), keep.name().into(), plan.gap_above());
        let json = Json { kind: name, n, keep, last_stored, turn, state };
        let value = serde_json::to_vec(&json).map_err(|error| Error::io(self.path(), error))?;
        self.put(WriteBatch::default(), &level_key(JOB, kind, n), &value)
    }
}
