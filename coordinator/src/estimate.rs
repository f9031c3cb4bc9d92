//! How much a job will find, and whether the disk can hold it.

use orbitgen_core::Kind;
use orbitgen_core::engine::{Keep, Level, Plan, Sample, expected_classes};
use orbitgen_proto::numbers::{count, duration};
use orbitgen_store::{Error, Parents, Recomputer, Store};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

/// Levels below this many classes take about a second, and need no announcement.
const LARGE: u64 = 1_000_000;

/// A family's level is sampled if its parents are this many, or took this many CPU seconds.
const MANY_PARENTS: u64 = 20_000;
const SLOW_PARENTS: u64 = 2;

/// A sample ends after this many parents, or this long.
const SAMPLE_PARENTS: u64 = 2000;
const SAMPLE_TIME: Duration = Duration::from_millis(500);

/// RocksDB's log holds up to this much a second time until it is flushed.
const LOG_BYTES: f64 = 128e6;

fn bytes_per_class(kind: Kind) -> f64 {
    match kind {
        Kind::Lc => 2.0,
        Kind::Pivot => 1.5,
        Kind::Bipartite => 3.5,
    }
}

/// What a level will find and take: by formula if it is whole, and otherwise from a sample.
pub(crate) struct Forecast {
    level: Level,
    classes: f64,
    pub bytes: f64,
    /// The parents that were tried, and the CPU seconds that all will take.
    sample: Option<(u64, f64)>,
}

impl Forecast {
    pub fn of(store: &Store, level: Level, parents: &Parents) -> Result<Self, Error> {
        let kind = level.family.kind;
        if level.family.is_whole() {
            let classes = expected_classes(kind, level.n) as f64;
            return Ok(Self {
                level,
                classes,
                bytes: classes * bytes_per_class(kind),
                sample: None,
            });
        }
        let seconds =
            store.summary(level.parents())?.map_or(0, |below| below.cpu_microseconds / 1_000_000);
        let is_large =
            parents.total() >= MANY_PARENTS || parents.total() > 0 && seconds >= SLOW_PARENTS;
        let sample = if is_large { sample(store, level, parents)? } else { Sample::default() };
        let scale = parents.total() as f64 / sample.parents.max(1) as f64;
        Ok(Self {
            level,
            classes: sample.classes as f64 * scale,
            bytes: sample.bytes as f64 * scale,
            sample: is_large.then_some((sample.parents, sample.seconds * scale)),
        })
    }

    /// Logs it, if the level is large.
    pub fn announce(&self, keep: Keep) {
        let (level, classes, disk) = (self.level, count(self.classes as u64), size(self.bytes));
        let room = match keep {
            Keep::All => format!("in about {disk} on disk"),
            Keep::Workers => format!("in about {disk} of the workers' stores"),
            Keep::Counts => "counted but not stored".into(),
        };
        match self.sample {
            Some((0, _)) => tracing::info!("{level}: its parents are too slow for an estimate"),
            Some((parents, seconds)) => tracing::info!(
                "{level}: from a sample of {} parents, expecting about {} of CPU time and roughly {classes} classes, {room}",
                count(parents),
                duration(seconds),
            ),
            None if self.classes >= LARGE as f64 => {
                tracing::info!("{level}: expecting {classes} classes, {room}")
            }
            None => {}
        }
    }

    /// Refuses a sampled level if the part that is `left` does not fit in `free` bytes.
    pub fn require_room(&self, store: &Store, free: u64, left: f64) -> Result<(), Error> {
        if self.sample.is_none() || self.bytes * left <= free as f64 {
            return Ok(());
        }
        let need = lacks_room(store, self.bytes * left, free as f64);
        let (level, below) = (self.level, self.level.n - 1);
        Err(Error::NoRoom(format!(
            "by a sample, {level} {need}, or use --keep counts, with --last-stored {below} for a higher level"
        )))
    }
}

/// The coordinator takes no job meanwhile, so a parent that is slow is cut short.
fn sample(store: &Store, level: Level, parents: &Parents) -> Result<Sample, Error> {
    let (mut sample, mut recomputer) = (Sample::default(), Recomputer::default());
    let (mut random, start, stop) =
        (fastrand::Rng::with_seed(0), Instant::now(), &AtomicBool::new(false));
    std::thread::scope(|scope| {
        let (_working, ended) = channel::<()>();
        scope.spawn(move || stop.store(ended.recv_timeout(10 * SAMPLE_TIME).is_err(), Relaxed));
        while sample.parents < SAMPLE_PARENTS && start.elapsed() < SAMPLE_TIME {
            let block = recomputer.block(
                store,
                parents,
                parents.block_at(random.u64(..parents.total())),
            )?;
            // If a parent is damaged, the worker that is lent it will say so.
            if sample.add(&mut recomputer.engine, level.family, &block, &mut random, stop).is_err()
            {
                break;
            }
        }
        Ok(sample)
    })
}

fn lacks_room(store: &Store, needed: f64, free: f64) -> String {
    format!(
        "needs about {}, but the disk that holds {} has {} free: make room, or give a --store on a larger disk",
        size(needed),
        store.path().display(),
        size(free),
    )
}

/// Why the job's whole levels do not fit in `free` bytes, if they do not.
pub(crate) fn shortage(store: &Store, free: u64, plan: Plan) -> Result<Option<String>, Error> {
    let top = plan.last.with_those_below().into_iter().rfind(|level| level.family.is_whole());
    let Some(top @ Level { family, n }) = top else { return Ok(None) };
    let (kind, levels) = (family.kind, store.levels(family)?);
    // What each level from n = 1 would add, if it were stored.
    let mut bytes = vec![0.0; n];
    for level in (1..=n).filter(|&level| plan.keep_of(level) == Keep::All) {
        if levels.get(level - 1).is_none_or(|level| level.keep != Keep::All) {
            let committed = store.committed(family.at(level))?;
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
        Some(level) if level == plan.last.n - 1 => ", or use --keep counts".into(),
        Some(level) => format!(", or use --keep counts --last-stored {level}"),
        None => String::new(),
    };
    let (classes, need) = (count(expected_classes(kind, n)), lacks_room(store, needed, free));
    Ok(Some(format!("{top} has {classes} classes and {need}{advice}")))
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
    use orbitgen_core::engine::Family;

    #[test]
    fn a_job_is_refused_just_when_what_it_keeps_does_not_fit() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path()).unwrap();
        // Level 12 of `pivot` takes 0.4 GB, and level 13 about 50 GB.
        let refusal = |gigabytes: f64, keep, last_stored| {
            let plan = Plan::new(Level::new(Kind::Pivot, 13), keep, last_stored).unwrap();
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

    #[test]
    fn a_sampled_level_is_refused_just_when_what_is_left_of_it_does_not_fit() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path()).unwrap();
        let level = "lc+min-distance=5".parse::<Family>().unwrap().at(15);
        let forecast = Forecast { level, classes: 1e9, bytes: 4e9, sample: Some((100, 1e4)) };
        assert!(forecast.require_room(&store, 3_000_000_000, 0.5).is_ok());
        let refusal = forecast.require_room(&store, 3_000_000_000, 1.0).unwrap_err().to_string();
        assert!(refusal.contains("lc 15 --min-distance 5 needs about 4.0 GB"), "{refusal}");
    }
}
