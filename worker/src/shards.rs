//! From a lease to its report: finding the parents, and then recalling or computing the shard.

use crate::pool::lock;
use crate::{Compute, Computed, Error, Turn};
use orbitgen_core::engine::{Block, Digest, Keep, Shard, ShardId, Step};
use orbitgen_proto::v1;
use orbitgen_store::{Commit, Store};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use tokio::sync::OnceCell;
use tokio::task::spawn_blocking;

/// How many recomputed ancestors are kept. The next batch often needs one of the last.
const ANCESTORS: usize = 8;

/// A shard of a level that is not stored, once it has been recomputed.
type Ancestor = Arc<OnceCell<Computed>>;

/// A lent shard.
pub(crate) struct Lease {
    pub id: ShardId,
    pub keep: Keep,
    /// The bytes of a stored block, and the steps from there to the shard's parents.
    pub stored: Arc<[u8]>,
    pub steps: Vec<Step>,
    /// Whether it must be computed, even if our store has it.
    pub recompute: bool,
}

pub(crate) struct Shards<C> {
    pool: C,
    store: Option<Arc<Store>>,
    /// By the hash that each should have, from the one used longest ago.
    ancestors: Mutex<VecDeque<(Digest, Ancestor)>>,
}

impl<C: Compute> Shards<C> {
    pub fn new(pool: C, store: Option<Store>) -> Self {
        Self { pool, store: store.map(Arc::new), ancestors: Mutex::default() }
    }

    /// The report of a shard, or of why it cannot be computed.
    pub async fn report(&self, lease: Lease) -> Result<v1::ReportRequest, Error> {
        let id = lease.id;
        let obtained = match self.parents(&lease).await {
            Ok(parents) => self.obtain(&lease, parents).await?,
            Err(error) => Err(error),
        };
        Ok(match obtained {
            Ok((shard, cpu_microseconds)) => v1::ReportRequest {
                cpu_microseconds,
                ..v1::ReportRequest::of(id, shard, lease.keep)
            },
            Err(error) => {
                tracing::warn!("cannot compute {id}: {error}");
                v1::ReportRequest { shard: Some(id.into()), error, ..Default::default() }
            }
        })
    }

    async fn parents(&self, Lease { id, stored, steps, .. }: &Lease) -> Result<Block, String> {
        // It is copied only if it is needed, as most shards find their ancestor computed.
        let stored = || Block::from_bytes(id.level.n - 1 - steps.len(), stored.to_vec());
        let mut block = None;
        for step @ &Step { shard: id @ ShardId { level, index }, .. } in steps {
            let ancestor = self.ancestor(step.content);
            let compute = || self.pool.compute(id, block.unwrap_or_else(stored), Turn::First);
            let computed = ancestor.get_or_init(compute).await;
            let (shard, _) = computed.as_ref().map_err(|cause| format!("{id}: {cause}"))?;
            block = Some(step.take(shard).ok_or_else(|| format!(
                "its parents come from {id}, and recomputing that gives another digest. If other workers agree, `verify {level} --shard {index} --repair` on the coordinator's store mends it"
            ))?);
        }
        Ok(block.unwrap_or_else(stored))
    }

    fn ancestor(&self, content: Digest) -> Ancestor {
        let mut ancestors = lock(&self.ancestors);
        let place = ancestors.iter().position(|(known, _)| *known == content);
        let (_, ancestor) = place.and_then(|place| ancestors.remove(place)).unzip();
        let ancestor = ancestor.unwrap_or_default();
        ancestors.push_back((content, ancestor.clone()));
        if ancestors.len() > ANCESTORS {
            ancestors.pop_front();
        }
        ancestor
    }

    /// The shard and its CPU microseconds. It comes from our store if it may and can, and is
    /// otherwise computed. Only a failure of the store ends the worker.
    async fn obtain(
        &self,
        lease: &Lease,
        parents: Block,
    ) -> Result<Result<(Shard, u64), String>, Error> {
        let (id, keep) =
            (lease.id, if lease.keep == Keep::Counts { Keep::Counts } else { Keep::All });
        let hash = self.store.is_some().then(|| Digest::of_blocks(std::slice::from_ref(&parents)));
        if let Some(hash) = hash.filter(|_| !lease.recompute)
            && let Some(Some(recalled)) =
                self.with_store(move |store| Ok(recall(store, id, keep, hash))).await?
        {
            return Ok(Ok(recalled));
        }
        let (shard, cpu_microseconds) = match self.pool.compute(id, parents, Turn::Last).await {
            Ok((shard, cpu)) => (Arc::new(shard), cpu.as_micros() as u64),
            Err(error) => return Ok(Err(error)),
        };
        tracing::debug!("computed {id}");
        let stored = shard.clone();
        self.with_store(move |store| {
            store.commit_all(&[Commit {
                id,
                shard: &stored,
                keep,
                cpu_microseconds,
                parents: hash,
            }])
        })
        .await?;
        Ok(Ok((Arc::unwrap_or_clone(shard), cpu_microseconds)))
    }

    async fn with_store<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Store) -> Result<T, orbitgen_store::Error> + Send + 'static,
    ) -> Result<Option<T>, Error> {
        let Some(store) = self.store.clone() else { return Ok(None) };
        let done = spawn_blocking(move || work(&store))
            .await
            .map_err(|error| Error::Thread(error.to_string()))?;
        Ok(Some(done?))
    }
}

/// The shard and its CPU time, if the store has computed it from the same parents and kept enough of
/// it. A damaged copy is passed over.
fn recall(store: &Store, id: ShardId, keep: Keep, parents: Digest) -> Option<(Shard, u64)> {
    let read = || match store.record(id)? {
        Some(record) if record.keep >= keep && store.has_parents(id, parents)? => {
            store.shard(id, &record).map(|shard| Some((shard, record.cpu_microseconds)))
        }
        _ => Ok(None),
    };
    let found = read()
        .inspect_err(|_| tracing::warn!("our copy of {id} is damaged: computing it again"))
        .ok()?;
    found.inspect(|_| tracing::debug!("recalled {id}"))
}
