//! `verify`: recheck a stored level, and repair it.

use crate::arguments::{LevelArguments, StoreFolder};
use crate::failure::{Failure, Outcome};
use crate::output;
use crate::progress::Meter;
use orbitgen_core::counting::evidence;
use orbitgen_core::engine::{Keep, Level};
use orbitgen_proto::numbers::counted;
use orbitgen_store::{Store, Verification, command};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(clap::Args)]
pub struct Verify {
    #[command(flatten)]
    level: LevelArguments,
    /// Check only K random shards, and also recompute them against their digests
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// The same for this shard; may be repeated
    #[arg(long, value_name = "INDEX", conflicts_with = "sample")]
    shard: Vec<u64>,
    /// Recompute and store the shards that fail
    #[arg(long)]
    repair: bool,
    /// For the sample and the random moves [default: a new one]
    #[arg(long)]
    seed: Option<u32>,
    #[command(flatten)]
    folder: StoreFolder,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self) -> Outcome {
        let level = self.level.checked()?;
        let store = if self.repair {
            Store::edit(&self.folder.store)
        } else {
            Store::read_thoroughly(&self.folder.store)
        }?;
        let (shards, seed) = (
            store.parents(level)?.block_count(),
            self.seed.unwrap_or_else(|| fastrand::u32(..)).into(),
        );
        if let Some(index) = self.shard.iter().find(|&&index| index >= shards) {
            return Err(Failure::Input(format!(
                "there is no shard {index}: {level} has {shards}, counted from 0"
            )));
        }
        let random = |size: u64| {
            fastrand::Rng::with_seed(seed).choose_multiple(0..shards, size.min(shards) as usize)
        };
        // Without stored classes, a repair can only find a fault by recomputing every shard.
        let must_recompute =
            self.repair && self.shard.is_empty() && store.kept(level)? != Keep::All;
        let sample = self
            .sample
            .or(must_recompute.then_some(shards))
            .map(random)
            .or((!self.shard.is_empty()).then(|| self.shard.clone()))
            .map(BTreeSet::from_iter);
        let check = |sample: Option<&BTreeSet<u64>>| {
            let (meter, done) = (Meter::new(), AtomicU64::new(0));
            let total = sample.map_or(shards, |sample| sample.len() as u64);
            let checked = || {
                meter.show_fraction(
                    &format!("verifying {level}"),
                    done.fetch_add(1, Relaxed) + 1,
                    total,
                )
            };
            store.verify(level, sample, seed, &checked)
        };
        let (mut found, mut repaired) = (check(sample.as_ref())?, Vec::new());
        if self.repair && !found.passed() {
            repaired = store.repair(level, &found)?;
            // The shards of a sample that passed need not be computed yet again.
            let again = sample.map(|_| BTreeSet::from_iter(repaired.iter().copied()));
            found = Verification { checked: found.checked, ..check(again.as_ref())? };
        }
        self.report(level, &found, seed, &repaired)
    }

    fn report(&self, level: Level, found: &Verification, seed: u64, repaired: &[u64]) -> Outcome {
        let Verification { shards, checked, classes, certificate, faults, .. } = found;
        if self.json {
            let faults: Value = faults
                .iter()
                .map(|fault| json!({"shard": fault.id.index, "cause": fault.cause}))
                .collect();
            output::line(output::of_level(
                level,
                json!({
                    "passed": found.passed(), "shards": shards, "shards_checked": checked, "classes_checked": classes,
                    "seed": seed, "faults": faults, "repaired": repaired, "checks": evidence::checks(certificate),
                }),
            ))?;
        } else {
            output::line(format!(
                "{level}: checked {checked} of {} and {}, with seed {seed}",
                counted(*shards, "shard"),
                counted(*classes, "stored class")
            ))?;
            output::lines(
                faults.iter().map(|fault| Ok(format!("FAILED {}: {}", fault.id, fault.cause))),
            )?;
            output::lines(
                (!repaired.is_empty())
                    .then(|| Ok(format!("recomputed and stored {} of the shards", repaired.len()))),
            )?;
            let basis =
                if checked < shards { ", with the other shards' stored tallies" } else { "" };
            output::line(format!("certificate{basis}: {certificate}"))?;
        }
        let repair = |options: String| {
            command(&self.folder.store, format!("verify {level} {options}--repair"))
        };
        Err(Failure::Check(match faults.first() {
            _ if found.passed() => return Ok(()),
            Some(fault) => {
                let shards = faults.iter().map(|fault| format!("--shard {} ", fault.id.index));
                let options = if faults.len() <= 10 { shards.collect() } else { String::new() };
                format!("{} failed: {} recomputes what is wrong", fault.id, repair(options))
            }
            None if certificate.holds() => format!(
                "the record of {level} does not match its shards: {} mends it",
                repair(String::new())
            ),
            None => format!(
                "{level} fails its certificate: {} recomputes what is wrong",
                repair(String::new())
            ),
        }))
    }
}
