//! A job as JSON, as progress, and as the end of a command.

use crate::failure::{Failure, Outcome};
use crate::progress::Meter;
use orbitgen_core::counting::evidence::restrictions;
use orbitgen_core::engine::Keep;
use orbitgen_proto::v1;
use serde_json::{Value, json};

pub fn describe(job: &v1::Job) -> Value {
    let restrictions_of = |message: &Option<v1::Restrictions>| {
        v1::Restrictions::family(job.kind, message.as_ref()).ok().map(restrictions)
    };
    let progress = job.progress.as_ref().map(|progress| {
        json!({
            "n": progress.n, "shards": progress.shards, "shards_done": progress.shards_done, "classes": progress.classes,
            "classes_per_second": progress.classes_per_second, "seconds_left": progress.seconds_left,
            "expected_classes": progress.expected_classes, "restrictions": restrictions_of(&progress.restrictions),
        })
    });
    json!({
        "id": job.id, "kind": v1::Kind::checked(job.kind).ok().map(|kind| kind.name()), "n": job.n,
        "keep": v1::Keep::checked(job.keep).ok().map(Keep::name), "state": job.state().name(),
        "error": (!job.error.is_empty()).then_some(&job.error), "progress": progress,
        "waiting_for": job.waiting_for().words(), "last_stored": job.last_stored, "restrictions": restrictions_of(&job.restrictions),
    })
}

pub fn show(meter: &Meter, job: &v1::Job) {
    if let (Some(progress), Ok(kind)) = (&job.progress, v1::Kind::checked(job.kind)) {
        let (done, total) = progress.fraction();
        meter.show(&format!("{kind} {}", progress.level()), done, total, || progress.to_string());
    }
}

/// How a command that waited for this job ends.
pub fn outcome(job: &v1::Job) -> Outcome {
    match job.state() {
        v1::JobState::Done => Ok(()),
        v1::JobState::CheckFailed => Err(Failure::Check(job.error.clone())),
        v1::JobState::Failed => Err(Failure::Other(job.error.clone())),
        state => Err(Failure::Other(format!(
            "job {} is {}; the same command resumes it",
            job.id,
            state.name()
        ))),
    }
}
