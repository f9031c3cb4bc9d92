//! Prometheus metrics, in its text format. Labels hold only our own words and numbers.

use crate::Coordinator;
use orbitgen_core::Kind;
use orbitgen_store::Error;

pub(crate) fn render(coordinator: &Coordinator) -> Result<String, Error> {
    let (status, totals) = (coordinator.status(), coordinator.lock().totals);
    let mut text = String::new();
    let mut family = |name: &str, help: &str, samples: Vec<(String, f64)>| {
        let sort = if name.ends_with("_total") { "counter" } else { "gauge" };
        text += &format!("# HELP orbitgen_{name} {help}\n# TYPE orbitgen_{name} {sort}\n");
        text.extend(
            samples.iter().map(|(labels, value)| format!("orbitgen_{name}{labels} {value}\n")),
        );
    };
    let threads = status.workers.iter().map(|worker| u64::from(worker.threads)).sum();
    for (name, help, value) in [
        ("shards_committed_total", "Shards committed.", totals.shards),
        ("classes_committed_total", "Classes in those shards.", totals.classes),
        ("repeated_reports_total", "Reports compared with an earlier one.", totals.repeats),
        ("mismatches_total", "Reports that differed from an earlier one.", totals.mismatches),
        ("lost_leases_total", "Leases that expired or failed.", totals.lost_leases),
        ("workers", "Workers heard from within a lease's length.", status.workers.len() as u64),
        ("worker_threads", "Their threads.", threads),
    ] {
        family(name, help, vec![(String::new(), value as f64)]);
    }
    let states = status
        .jobs
        .iter()
        .map(|job| (format!("{{id=\"{}\",state=\"{}\"}}", job.id, job.state().name()), 1.0));
    family("job_state", "1 for each job's state.", states.collect());

    let progress = status.jobs.iter().find_map(|job| job.progress);
    for (name, help, value) in [
        ("running_level", "The n being computed.", progress.map(|level| f64::from(level.n))),
        ("running_shards", "Its shards.", progress.map(|level| level.shards as f64)),
        (
            "running_shards_done",
            "Its committed shards.",
            progress.map(|level| level.shards_done as f64),
        ),
        (
            "running_seconds_left",
            "Its estimated time left.",
            progress.and_then(|level| level.seconds_left),
        ),
    ] {
        family(name, help, value.map(|value| (String::new(), value)).into_iter().collect());
    }
    let mut finished = Vec::new();
    for kind in Kind::ALL {
        let levels = coordinator.store.levels(kind)?;
        finished.extend(levels.iter().map(|level| {
            (format!("{{kind=\"{kind}\",n=\"{}\"}}", level.n), level.tally.total() as f64)
        }));
    }
    family("level_classes", "Classes in each finished level.", finished);
    Ok(text)
}
