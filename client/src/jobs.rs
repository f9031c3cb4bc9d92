//! A coordinator's jobs.

use crate::{Client, Error};
use orbitgen_core::Kind;
use orbitgen_core::engine::Keep;
use orbitgen_proto::{Connection, v1};

impl Client {
    /// Asks for the levels 1 to `n`. Asking again is harmless, so this keeps trying.
    pub fn submit(&self, kind: Kind, n: usize, keep: Keep) -> Result<v1::Job, Error> {
        let request = v1::SubmitJobRequest {
            kind: v1::Kind::from(kind).into(),
            n: n as u32,
            keep: v1::Keep::from(keep).into(),
        };
        self.persist(|| {
            self.call(async |connection| connection.catalogue().submit_job(request).await)
        })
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
