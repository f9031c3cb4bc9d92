//! Prometheus metrics. They are read from the coordinator's state for each request.

use crate::Coordinator;
use crate::service::store_status;
use orbitgen_core::engine::{Family, LevelSummary};
use prometheus::{Gauge, GaugeVec, IntCounter, Opts, Registry, TextEncoder};
use tonic::Status;

pub(crate) fn render(coordinator: &Coordinator) -> Result<String, Status> {
    let mut finished = Vec::new();
    for family in coordinator.store.families().map_err(store_status)? {
        let levels = coordinator.store.levels(family).map_err(store_status)?;
        finished.extend(levels.into_iter().map(|level| (family, level)));
    }
    encode(coordinator, &finished).map_err(|error| Status::internal(error.to_string()))
}

fn encode(
    coordinator: &Coordinator,
    finished: &[(Family, LevelSummary)],
) -> prometheus::Result<String> {
    let (status, totals) = (coordinator.status(), coordinator.lock().totals);
    let registry = Registry::new_custom(Some("orbitgen".into()), None)?;
    for (name, help, value) in [
        ("shards_committed_total", "Shards committed.", totals.shards),
        ("classes_committed_total", "Classes in those shards.", totals.classes),
        ("repeated_reports_total", "Reports compared with an earlier one.", totals.repeats),
        ("mismatches_total", "Reports that differed from an earlier one.", totals.mismatches),
        ("lost_leases_total", "Leases that expired or failed.", totals.lost_leases),
    ] {
        let counter = IntCounter::new(name, help)?;
        counter.inc_by(value);
        registry.register(Box::new(counter))?;
    }

    let threads =
        status.workers.iter().map(|worker| f64::from(worker.threads)).fold(0.0, |a, b| a + b);
    let level = status.jobs.iter().find_map(|job| job.progress.as_ref());
    for (name, help, value) in [
        (
            "workers",
            "Workers heard from within a lease's length.",
            Some(status.workers.len() as f64),
        ),
        ("worker_threads", "Their threads.", Some(threads)),
        ("running_level", "The n being computed.", level.map(|level| level.n.into())),
        ("running_shards", "Its shards.", level.map(|level| level.shards as f64)),
        (
            "running_shards_done",
            "Its committed shards.",
            level.map(|level| level.shards_done as f64),
        ),
        (
            "running_seconds_left",
            "Its estimated time left.",
            level.and_then(|level| level.seconds_left),
        ),
    ] {
        if let Some(value) = value {
            let gauge = Gauge::new(name, help)?;
            gauge.set(value);
            registry.register(Box::new(gauge))?;
        }
    }

    let states =
        GaugeVec::new(Opts::new("job_state", "1 for each job's state."), &["id", "state"])?;
    for job in &status.jobs {
        states.get_metric_with_label_values(&[&job.id, &job.state().name()])?.set(1.0);
    }
    let classes = Opts::new("level_classes", "Classes in each finished level.");
    let classes = GaugeVec::new(classes, &["kind", "n"])?;
    let members = Opts::new("family_classes", "Classes in each finished level of a family.");
    let members = GaugeVec::new(members, &["family", "n"])?;
    for (family, level) in finished {
        let labels = [family.name(), &level.n.to_string()];
        let gauges = if family.is_whole() { &classes } else { &members };
        gauges.get_metric_with_label_values(&labels)?.set(level.tally.total() as f64);
    }
    registry.register(Box::new(states))?;
    registry.register(Box::new(classes))?;
    registry.register(Box::new(members))?;
    TextEncoder::new().encode_to_string(&registry.gather())
}
