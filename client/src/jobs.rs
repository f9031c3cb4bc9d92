//! A coordinator's jobs.

use crate::{Client, Error};
use orbitgen_core::engine::{Level, Plan};
use orbitgen_proto::{Connection, v1};

impl Client {
    /// Asks for a plan's levels. Asking again is harmless, so this keeps trying.
    pub fn submit(&self, plan: Plan) -> Result<v1::Job, Error> {
        let Level { family, n } = plan.last;
        if !family.is_whole() {
            // An older coordinator would take the job as one for whole levels. This refuses it first.
            self.persist(|| self.levels(family))?;
        }
        let request = v1::SubmitJobRequest {
            kind: v1::Kind::from(family.kind).into(),
            restrictions: v1::Restrictions::of(family.restrictions()),
            n: n as u32,
            keep: v1::Keep::from(plan.keep).into(),
            last_stored: plan.gap_above().map(|level| level as u32),
        };
        let job = self.persist(|| {
            self.call(async |connection| connection.catalogue().submit_job(request.clone()).await)
        })?;
        let (id, Some(asked)) = (&job.id, request.last_stored) else { return Ok(job) };
        match job.last_stored {
            // It has passed over the field that it does not know.
            None => Err(Error::Other(format!(
                "the coordinator is older than this orbitgen, and has taken {id} as a job that stores every level: cancel it, and upgrade the coordinator"
            ))),
            Some(level) if level > asked => {
                tracing::warn!(
                    "{id} is open already, and stores the levels to {level}. To store fewer, cancel it first"
                );
                Ok(job)
            }
            Some(_) => Ok(job),
        }
    }

    /// Shows each change of a job to `changed`, and returns the job once it has ended.
    pub fn watch(
        &self,
        mut job: v1::Job,
        mut changed: impl FnMut(&v1::Job),
    ) -> Result<v1::Job, Error> {
        let open = async |connection: &Connection, job: &v1::Job| {
            connection.catalogue().watch_job(v1::WatchJobRequest { id: job.id.clone() }).await
        };
        let take = |job: &mut v1::Job, latest| {
            *job = latest;
            changed(job);
            Ok::<_, Error>(())
        };
        self.follow(&mut job, open, take, |job| !job.state().is_open())?;
        Ok(job)
    }

    /// The jobs and the workers.
    pub fn status(&self) -> Result<v1::ListJobsResponse, Error> {
        self.call(async |connection| connection.catalogue().list_jobs(v1::ListJobsRequest {}).await)
    }

    /// Stops a job, and keeps what is done.
    pub fn cancel(&self, id: String) -> Result<v1::Job, Error> {
        let request = v1::CancelJobRequest { id };
        self.call(async |connection| connection.catalogue().cancel_job(request).await)
    }
}
