//! How much a job will find, and whether the disk can hold it.

use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, Plan, expected_classes};
use orbitgen_proto::numbers::count;
use orbitgen_store::{Error, Store};

/// Levels below this many classes take about a second, and need no announcement.
const LARGE: u64 = 1_000_000;

/// RocksDB's log holds up to this much a second time until it is flushed.
const LOG_BYTES: f64 = 128e6;

pub(crate) fn bytes_per_class(kind: Kind) -> f64 {
    match kind {
        Kind::Lc => 2.0,
        Kind::Pivot => 1.5,
        Kind::Bipartite => 3.5,
    }
}

/// What a large level will find, and about how much room that takes.
pub(crate) fn announcement(kind: Kind, n: usize, keep: Keep) -> Option<String> {
    let classes = expected_classes(kind, n);
    let disk = size(classes as f64 * bytes_per_class(kind));
    let (is_large, classes) = (classes >= LARGE, count(classes));
    is_large.then(|| match keep {
        Keep::All => format!("expecting {classes} classes, in about {disk} on disk"),
        Keep::Workers => {
            format!("expecting {classes} classes, in about {disk} of the workers' stores")
        }
        Keep::Counts => format!("expecting {classes} classes, counted but not stored"),
    })
}

/// Why the job does not fit in `free` bytes, if it does not.
pub(crate) fn shortage(store: &Store, free: u64, plan: Plan) -> Result<Option<String>, Error> {
    let (Plan { kind, n, .. }, levels) = (plan, store.levels(plan.kind)?);
    // What each level from n = 1 would add, if it were stored.
    let mut bytes = vec![0.0; n];
    for level in (1..=n).filter(|&level| plan.keep_of(level) == Keep::All) {
        if levels.get(level - 1).is_none_or(|level| level.keep != Keep::All) {
            let committed = store.committed(kind, level)?;
            let stored = committed.values().filter(|(kept, _)| *kept == Keep::All);
            let done: f64 = stored.map(|&(_, classes)| classes as f64).sum();
            bytes[level - 1] =
                (expected_classes(kind, level) as f64 - done).max(0.0) * bytes_per_class(kind);
        }
    }
    let up_to = |level: usize| {
        let sum: f64 = bytes[..level].iter().sum();
        sum + sum.min(LOG_BYTES)
    };
    let (needed, free) = (up_to(n), free as f64);
    let advice = match (1..=n).rfind(|&level| up_to(level) <= free) {
        Some(level) if level == n => return Ok(None),
        Some(level) if level == n - 1 => ", or use --keep counts".into(),
        Some(level) => format!(", or use --keep counts --last-stored {level}"),
        None => String::new(),
    };
    Ok(Some(format!(
        "{kind} {n} has {} classes and needs about {}, but the disk that holds {} has {} free: make room, or give a --store on a larger disk{advice}",
        count(expected_classes(kind, n)),
        size(needed),
        store.path().display(),
        size(free),
    )))
}

fn size(bytes: f64) -> String {
    let thousands = (bytes.max(1.0).log10() / 3.0).clamp(1.0, 4.0) as i32;
    format!(
        "{:.1} {}",
        bytes / 1000f64.powi(thousands),
        ["kB", "MB", "GB", "TB"][thousands as usize - 1]
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_is_refused_just_when_what_it_keeps_does_not_fit() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path()).unwrap();
        // Level 12 of `pivot` takes 0.4 GB, and level 13 about 50 GB.
        let refusal = |gigabytes: f64, keep, last_stored| {
            let plan = Plan::new(Kind::Pivot, 13, keep, last_stored).unwrap();
            shortage(&store, (gigabytes * 1e9) as u64, plan).unwrap()
        };
        assert_eq!(
            (refusal(80.0, Keep::All, None), refusal(1.0, Keep::Counts, None)),
            (None, None)
        );
        assert!(refusal(30.0, Keep::All, None).unwrap().ends_with("or use --keep counts"));
        for keep in Keep::ALL {
            assert!(refusal(0.2, keep, None).unwrap().ends_with("--keep counts --last-stored 11"));
            assert!(refusal(0.0, keep, None).unwrap().ends_with("on a larger disk"));
        }
        assert_eq!(refusal(0.2, Keep::Counts, Some(11)), None);
    }
}
