//! Evidence files: all that the certificates of some levels are computed from, in a few kilobytes.
//!
//! `docs/formats.md` gives the format.

use super::certificate::BURNSIDE;
use super::{Bin, Certificate, LevelSummary, Tally, certificates};
use crate::graph::Kind;
use crate::scheme::SCHEME;
use serde::Deserialize;
use serde_json::{Value, json};
use std::fmt;

/// Each level as a JSON object, with its counts, its certificate and its digest.
pub fn level_rows(kind: Kind, levels: &[LevelSummary]) -> Vec<Value> {
    let row = |(level, certificate): (&LevelSummary, Certificate)| {
        json!({
            "n": level.n,
            "connected": level.tally.connected(),
            "total": level.tally.total(),
            "certified": certificate.holds(),
            "keep": level.keep.name(),
            "digest": level.digest.to_string(),
            "checks": checks(&certificate),
        })
    };
    levels.iter().zip(certificates(kind, levels)).map(row).collect()
}

/// The identities of a certificate as JSON. Their values are decimal strings.
pub fn checks(certificate: &Certificate) -> Value {
    let checks = certificate.checks.iter().map(|check| {
        let (found, expected) = (check.found.to_string(), check.expected.to_string());
        json!({"name": check.name, "found": found, "expected": expected})
    });
    checks.collect()
}

/// The text of an evidence file, with one level a line.
pub fn write(kind: Kind, levels: &[LevelSummary]) -> String {
    let line = |(mut row, level): (Value, &LevelSummary)| {
        let bins = level.tally.bins().map(|(bin, classes)| {
            json!([bin.connected, bin.side, bin.aut_order.to_string(), classes])
        });
        row["shards"] = level.shards.into();
        row["cpu_seconds"] = ((level.cpu_microseconds / 1000) as f64 / 1000.0).into();
        row["histogram"] = bins.collect();
        row.to_string()
    };
    let lines: Vec<String> = level_rows(kind, levels).into_iter().zip(levels).map(line).collect();
    format!("{{\"kind\":\"{kind}\",\"scheme\":{SCHEME},\"levels\":[\n{}\n]}}", lines.join(",\n"))
}

/// What an evidence file claims.
pub struct Evidence {
    /// The kind of its levels.
    pub kind: Kind,
    scheme: u32,
    /// The levels from n = 1, each with the tally of its histogram.
    levels: Vec<(Claim, Tally)>,
}

#[derive(Deserialize)]
struct File {
    kind: String,
    scheme: u32,
    levels: Vec<Claim>,
}

/// What an evidence file says about one level.
#[derive(Deserialize)]
pub struct Claim {
    /// The number of vertices.
    pub n: usize,
    /// The number of connected classes.
    pub connected: u64,
    /// The number of all classes.
    pub total: u64,
    digest: String,
    checks: Value,
    histogram: Vec<(bool, u8, String, u64)>,
}

impl Claim {
    fn tally(&self) -> Result<Tally, String> {
        let mut tally = Tally::default();
        for &(connected, side, ref order, classes) in &self.histogram {
            let aut_order = order
                .parse()
                .map_err(|_| format!("level {} has a group order that is no number", self.n))?;
            tally
                .add(Bin { connected, side, aut_order }, classes)
                .map_err(|error| error.to_string())?;
        }
        Ok(tally)
    }

    fn has_counts_of(&self, tally: &Tally) -> bool {
        (self.connected, self.total) == (tally.connected(), tally.total())
    }
}

/// The result of checking a claim, or of comparing it with one's own level.
pub enum Verdict {
    /// The certificate of the histogram, which may hold or fail.
    Certificate(Certificate),
    /// The histogram has a certificate, but gives other figures than the file states.
    Misstated,
    /// The two levels differ, first in the named part.
    Different(&'static str),
    /// The two levels agree, except that digests of two schemes cannot be compared.
    SameButForScheme,
    /// The two levels agree in everything.
    Same,
}

impl Verdict {
    /// Whether nothing is wrong.
    pub fn passed(&self) -> bool {
        match self {
            Self::Certificate(certificate) => certificate.holds(),
            Self::Misstated | Self::Different(_) => false,
            Self::SameButForScheme | Self::Same => true,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Certificate(certificate) => certificate.fmt(f),
            Self::Misstated => f.write_str("the stated figures are not the histogram's"),
            Self::Different(part) => write!(f, "DIFFERENT {part}"),
            Self::SameButForScheme => f.write_str("same counts and histogram (another scheme)"),
            Self::Same => f.write_str("same counts, histogram and digest"),
        }
    }
}

impl Evidence {
    /// Reads the text of a file, or says what is wrong with it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let File { kind, scheme, levels } =
            serde_json::from_str(text).map_err(|error| error.to_string())?;
        let kind = kind.parse::<Kind>().map_err(|error| error.to_string())?;
        let highest = kind.max_level();
        if !(1..=highest).contains(&levels.len())
            || !(1..).zip(&levels).all(|(n, claim)| claim.n == n)
        {
            return Err(format!("its levels must be n = 1, 2, … up to at most {highest}"));
        }
        let levels = levels.into_iter().map(|claim| claim.tally().map(|tally| (claim, tally)));
        Ok(Self { kind, scheme, levels: levels.collect::<Result<_, _>>()? })
    }

    /// The tally of a level, if the file has that level.
    pub fn tally(&self, n: usize) -> Option<&Tally> {
        self.levels.get(n.checked_sub(1)?).map(|(_, tally)| tally)
    }

    /// Computes each level's certificate anew from its histogram.
    pub fn check(&self) -> impl Iterator<Item = (&Claim, Verdict)> {
        let connected: Vec<u64> = self.levels.iter().map(|(_, tally)| tally.connected()).collect();
        self.levels.iter().map(move |(claim, tally)| {
            let certificate = Certificate::new(self.kind, &connected[..claim.n - 1], tally);
            // Older files do not state the last check, which they must pass all the same.
            let mut older = certificate.clone();
            older.checks.retain(|check| check.name != BURNSIDE);
            let as_stated = claim.has_counts_of(tally)
                && [&certificate, &older].map(checks).contains(&claim.checks);
            let misstated = certificate.holds() && !as_stated;
            (claim, if misstated { Verdict::Misstated } else { Verdict::Certificate(certificate) })
        })
    }

    /// Compares the levels that both the file and `own` have. `own` starts at n = 1.
    pub fn compare<'a>(
        &'a self,
        own: &'a [LevelSummary],
    ) -> impl Iterator<Item = (&'a Claim, &'a LevelSummary, Verdict)> {
        self.levels.iter().zip(own).map(|((claim, tally), own)| {
            let verdict = if !claim.has_counts_of(&own.tally) {
                Verdict::Different("counts")
            } else if *tally != own.tally {
                Verdict::Different("histogram")
            } else if self.scheme != SCHEME {
                Verdict::SameButForScheme
            } else if claim.digest != own.digest.to_string() {
                Verdict::Different("digest")
            } else {
                Verdict::Same
            };
            (claim, own, verdict)
        })
    }
}
