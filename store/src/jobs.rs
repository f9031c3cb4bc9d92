//! Jobs, kept so that a restarted coordinator resumes them.

use crate::records::{JOB, level_key};
use crate::{Error, Store};
use orbitgen_core::Kind;
use orbitgen_core::engine::Keep;
use rocksdb::WriteBatch;
use serde::{Deserialize, Serialize};

/// A request for the levels 1..n of a kind.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct JobRecord {
    /// The kind.
    pub kind: Kind,
    /// The last level.
    pub n: usize,
    /// For the last level.
    pub keep: Keep,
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
    turn: u64,
    state: JobState,
}

impl JobRecord {
    /// The name that users know it by.
    pub fn id(&self) -> String {
        format!("{}-{}", self.kind, self.n)
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let Json { kind, n, keep, turn, state } = serde_json::from_slice(bytes).ok()?;
        let kind: Kind = kind.parse().ok()?;
        kind.check_level(n).ok()?;
        Some(Self { kind, n, keep: Keep::named(&keep)?, turn, state })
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
        let JobRecord { kind, n, keep, turn, state } = job.clone();
        let json = Json { kind: kind.name().into(), n, keep: keep.name().into(), turn, state };
        let value = serde_json::to_vec(&json).map_err(|error| Error::io(self.path(), error))?;
        self.put(WriteBatch::default(), &level_key(JOB, kind, n), &value)
    }
}
