//! Disputes. A shard is disputed once a computation of it differs from the stored one, and stays so
//! until a further computation agrees with one of them.

use crate::records::{DISPUTE, shard_key};
use crate::{Error, Store};
use orbitgen_core::engine::{Digest, Keep, Level, Shard, ShardId};
use rocksdb::WriteBatch;
use serde::{Deserialize, Serialize};

/// A peer could send any number of results, so only this many are recorded.
const MAX_CHALLENGES: usize = 8;

/// A result that differs from the stored one.
#[derive(Serialize, Deserialize, PartialEq, Eq)]
pub struct Challenge {
    /// Who computed it.
    pub worker: String,
    /// Its digest, in hex.
    pub digest: String,
}

/// What a recomputation has shown.
#[derive(Debug, PartialEq, Eq)]
pub enum Ruling {
    /// The stored shard is right.
    Confirmed,
    /// The stored shard was wrong, and has been replaced. Its level must be finished again.
    Replaced,
    /// No two results agree yet. This many differ from the stored one.
    Open(usize),
}

impl Store {
    /// The disputed shards of a level.
    pub fn disputed(&self, level: Level) -> Result<Vec<u64>, Error> {
        let mut shards = Vec::new();
        self.scan_shards(DISPUTE, level, |id, _| {
            shards.push(id.index);
            Ok(())
        })?;
        Ok(shards)
    }

    /// The results that differ from a stored shard.
    pub fn challenges(&self, id: ShardId) -> Result<Vec<Challenge>, Error> {
        let Some(bytes) = self.get(&shard_key(DISPUTE, id))? else { return Ok(Vec::new()) };
        serde_json::from_slice(&bytes).map_err(|_| {
            Error::damaged(self.path(), format!("the dispute over {id} is unreadable"))
        })
    }

    /// Records a result that differs from the stored one. Returns how many are now recorded.
    pub fn challenge(&self, id: ShardId, worker: &str, digest: Digest) -> Result<usize, Error> {
        let mut challenges = self.challenges(id)?;
        let challenge = Challenge { worker: worker.into(), digest: digest.to_string() };
        if challenges.len() < MAX_CHALLENGES && !challenges.contains(&challenge) {
            challenges.push(challenge);
            let value =
                serde_json::to_vec(&challenges).map_err(|error| Error::io(self.path(), error))?;
            self.put(WriteBatch::default(), &shard_key(DISPUTE, id), &value)?;
        }
        Ok(challenges.len())
    }

    /// Weighs a fresh computation of a committed shard. Two results that agree decide.
    pub fn weigh(
        &self,
        id: ShardId,
        worker: &str,
        (shard, keep, cpu_microseconds): (&Shard, Keep, u64),
    ) -> Result<Ruling, Error> {
        let digest = shard.digest(id.level);
        let Some(stored) = self.record(id)? else {
            // The first result never reached the disk, so this one takes its place.
            self.commit(id, shard, keep, cpu_microseconds)?;
            return Ok(Ruling::Open(0));
        };
        if stored.digest(id) == digest {
            if stored.keep < keep {
                self.commit(id, shard, keep, cpu_microseconds)?;
            }
            return self.settle(id).map(|()| Ruling::Confirmed);
        }
        // A faulty worker may repeat its mistake, so it cannot overrule a certified level alone.
        let finished = self.summary(id.level)?.is_some();
        let seconded = |earlier: &Challenge| {
            earlier.digest == digest.to_string() && !(finished && earlier.worker == worker)
        };
        if !self.challenges(id)?.iter().any(seconded) {
            return self.challenge(id, worker, digest).map(Ruling::Open);
        }
        if !self.resting_on(id.level)?.is_empty() {
            return Err(Error::Overruled { path: self.path().into(), id });
        }
        self.reopen_level(id.level)?;
        self.commit(id, shard, keep, cpu_microseconds)?;
        self.settle(id).map(|()| Ruling::Replaced)
    }

    /// Ends the dispute over a shard, if there is one.
    pub(crate) fn settle(&self, id: ShardId) -> Result<(), Error> {
        let key = shard_key(DISPUTE, id);
        if self.get(&key)?.is_none() {
            return Ok(());
        }
        let mut batch = WriteBatch::default();
        batch.delete(key);
        self.delete(batch, |holdings| _ = holdings.disputes.remove(&id))
    }
}
