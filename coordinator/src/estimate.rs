//! How much a job will find, and whether the disk can hold it.

use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, expected_classes};
use orbitgen_proto::numbers::count;
use orbitgen_store::{Error, Store};

/// Levels below this many classes take about a second, and need no announcement.
const LARGE: u64 = 1_000_000;

/// RocksDB's log holds up to this much a second time until it is flushed.
const LOG_BYTES: f64 = 128e6;

fn bytes_per_class(kind: Kind) -> f64 {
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
pub(crate) fn shortage(
    store: &Store,
    free: u64,
    kind: Kind,
    n: usize,
    keep: Keep,
) -> Result<Option<String>, Error> {
    let stored = store.levels(kind)?.iter().take_while(|level| level.keep == Keep::All).count();
    let mut bytes = Vec::new();
    for level in stored + 1..=n - usize::from(keep != Keep::All) {
        let committed = store.committed(kind, level)?;
        let done: f64 = committed
            .values()
            .filter(|(kept, _)| *kept == Keep::All)
            .map(|&(_, classes)| classes as f64)
            .sum();
        bytes.push((expected_classes(kind, level) as f64 - done).max(0.0) * bytes_per_class(kind));
    }
    let with_log =
        |bytes: &[f64]| bytes.iter().sum::<f64>() + bytes.iter().sum::<f64>().min(LOG_BYTES);
    let (needed, free) = (with_log(&bytes), free as f64);
    if needed <= free {
        return Ok(None);
    }
    let counts_fit = keep == Keep::All && with_log(&bytes[..bytes.len() - 1]) <= free;
    Ok(Some(format!(
        "{kind} {n} has {} classes and needs about {}, but the disk that holds {} has {} free: make room, or give a --store on a larger disk{}",
        count(expected_classes(kind, n)),
        size(needed),
        store.path().display(),
        size(free),
        if counts_fit { ", or use --keep counts" } else { "" }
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
        let refusal = |gigabytes: f64, keep| {
            shortage(&store, (gigabytes * 1e9) as u64, Kind::Pivot, 13, keep).unwrap()
        };
        assert_eq!((refusal(80.0, Keep::All), refusal(1.0, Keep::Counts)), (None, None));
        assert!(refusal(30.0, Keep::All).unwrap().ends_with("or use --keep counts"));
        for keep in Keep::ALL {
            assert!(refusal(0.2, keep).unwrap().ends_with("on a larger disk"));
        }
    }
}
