//! Evidence files: all that the certificates of some levels are computed from, in a few kilobytes.
//!
//! `docs/formats.md` gives the format.

use super::certificate::BURNSIDE;
use super::{Bin, Certificate, Digest, Extended, Keep, LevelSummary, Lineage, Tally};
use crate::family::{Family, Level, Restrictions};
use crate::graph::Kind;
use crate::scheme::SCHEME;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::fmt;

/// Each of a family's levels as a JSON object, with its counts, its certificate and its digest.
pub fn level_rows(lineage: &Lineage) -> Vec<Value> {
    lineage.levels().iter().zip(&lineage.certificates()).map(level_row).collect()
}

fn level_row((level, certificate): (&LevelSummary, &Certificate)) -> Value {
    json!({
        "n": level.n,
        "connected": level.tally.connected(),
        "total": level.tally.total(),
        "certified": certificate.holds(),
        "keep": level.keep.name(),
        "digest": level.digest.to_string(),
        "checks": checks(certificate),
    })
}

/// Restrictions as JSON.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stated {
    min_distance: Option<usize>,
    type_ii: bool,
    avoid: Vec<String>,
    max_rank_width: Option<usize>,
    max_linear_rank_width: Option<usize>,
}

/// A family's restrictions as a JSON object, or null if it has none.
pub fn restrictions(family: Family) -> Value {
    let Restrictions { min_distance, type_ii, ref avoid, max_rank_width, max_linear_rank_width } =
        *family.restrictions();
    let avoid = avoid.iter().map(ToString::to_string).collect();
    let stated = Stated { min_distance, type_ii, avoid, max_rank_width, max_linear_rank_width };
    json!((!family.is_whole()).then_some(stated))
}

impl Stated {
    fn family(self, kind: Kind) -> Result<Family, crate::Error> {
        let Self { min_distance, type_ii, avoid, max_rank_width, max_linear_rank_width } = self;
        let avoid = avoid.iter().map(|minor| minor.parse()).collect::<Result<_, _>>()?;
        Family::new(
            kind,
            &Restrictions { min_distance, type_ii, avoid, max_rank_width, max_linear_rank_width },
        )
    }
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
pub fn write(lineage: &Lineage) -> String {
    let line = |(level, certificate): (&LevelSummary, &Certificate)| {
        let (mut row, tally) = (level_row((level, certificate)), &level.tally);
        let bins = tally.bins().map(|(bin, classes)| {
            json!([bin.connected, bin.side, bin.aut_order.to_string(), classes])
        });
        row["shards"] = level.shards.into();
        row["cpu_seconds"] = ((level.cpu_microseconds / 1000) as f64 / 1000.0).into();
        row["histogram"] = bins.collect();
        if !tally.extended().is_empty() {
            let entry = |&Extended { aut_order, parents, extensions }| {
                json!([aut_order.to_string(), parents, extensions])
            };
            row["extended"] = tally.extended().iter().map(entry).collect();
        }
        row.to_string()
    };
    let mut lists =
        lineage.0.iter().zip(lineage.all_certificates()).map(|((_, levels), certificates)| {
            let lines: Vec<String> = levels.iter().zip(&certificates).map(line).collect();
            format!("[\n{}\n]", lines.join(",\n"))
        });
    let (family, own) = (lineage.family(), lists.next().unwrap_or_default());
    let head = format!("\"kind\":\"{}\",\"scheme\":{SCHEME}", family.kind);
    if family.is_whole() {
        return format!("{{{head},\"levels\":{own}}}");
    }
    let (restrictions, ancestors) = (restrictions(family), lists.collect::<Vec<_>>().join(","));
    format!(
        "{{{head},\"restrictions\":{restrictions},\"levels\":{own},\"ancestors\":[{ancestors}]}}"
    )
}

/// What an evidence file claims.
pub struct Evidence {
    scheme: u32,
    /// The levels of each family in the lineage, from n = 1.
    claims: Vec<Vec<Claim>>,
    /// The same levels, with the tallies of their histograms.
    lineage: Lineage,
}

#[derive(Deserialize)]
struct File {
    kind: String,
    scheme: u32,
    restrictions: Option<Stated>,
    levels: Vec<Claim>,
    #[serde(default)]
    ancestors: Vec<Vec<Claim>>,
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
    #[serde(default)]
    extended: Vec<(String, u64, u64)>,
}

impl Claim {
    /// All that a certificate needs of the level.
    fn summary(&self) -> Result<LevelSummary, String> {
        let (n, mut tally) = (self.n, Tally::default());
        let number = |order: &str| {
            order.parse().map_err(|_| format!("level {n} has a group order that is no number"))
        };
        for &(connected, side, ref order, classes) in &self.histogram {
            let bin = Bin { connected, side, aut_order: number(order)? };
            tally.add(bin, classes).map_err(|error| error.to_string())?;
        }
        for &(ref order, parents, extensions) in &self.extended {
            let entry = Extended { aut_order: number(order)?, parents, extensions };
            tally.add_extended(entry).map_err(|error| error.to_string())?;
        }
        let (digest, keep, disputed) = (Digest([0; 32]), Keep::Counts, Vec::new());
        Ok(LevelSummary { n, tally, digest, keep, shards: 0, cpu_microseconds: 0, disputed })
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
        let File { kind, scheme, restrictions, levels, ancestors } =
            serde_json::from_str(text).map_err(|error| error.to_string())?;
        let family = kind.parse().and_then(|kind| restrictions.unwrap_or_default().family(kind));
        let family = family.map_err(|error| error.to_string())?;
        let (top, claims) = (levels.len(), Vec::from_iter([levels].into_iter().chain(ancestors)));
        family.at(top).checked().map_err(|error| format!("it has {top} levels, and {error}"))?;
        let needed = family.lineage().count();
        if claims.len() != needed {
            return Err(format!("it must have {} lists of ancestors", needed - 1));
        }
        let mut families = Vec::new();
        for (steps, (family, claims)) in family.lineage().zip(&claims).enumerate() {
            let last = top.saturating_sub(steps);
            if !claims.iter().map(|claim| claim.n).eq(1..=last) {
                return Err(format!("its levels of {} must be n = 1, 2, … {last}", family.name()));
            }
            families.push((family, claims.iter().map(Claim::summary).collect::<Result<_, _>>()?));
        }
        Ok(Self { scheme, claims, lineage: Lineage(families) })
    }

    /// The family of its levels.
    pub fn family(&self) -> Family {
        self.lineage.family()
    }

    /// The tally of a level, if the file has that level.
    pub fn tally(&self, n: usize) -> Option<&Tally> {
        self.lineage.levels().get(n.checked_sub(1)?).map(|level| &level.tally)
    }

    /// Computes each level's certificate anew from the histograms. The levels of other families, which
    /// these descend from, are listed only if they fail.
    pub fn check(&self) -> Vec<(Level, &Claim, Verdict)> {
        let families = self.lineage.0.iter().zip(&self.claims).zip(self.lineage.all_certificates());
        let mut verdicts = Vec::new();
        for ((&(family, ref levels), claims), certificates) in families.rev() {
            for ((level, claim), certificate) in levels.iter().zip(claims).zip(certificates) {
                // Older files do not state the last check, which they must pass all the same.
                let mut older = certificate.clone();
                older.checks.retain(|check| check.name != BURNSIDE);
                let as_stated = claim.has_counts_of(&level.tally)
                    && [&certificate, &older].map(checks).contains(&claim.checks);
                let misstated = certificate.holds() && !as_stated;
                let verdict =
                    if misstated { Verdict::Misstated } else { Verdict::Certificate(certificate) };
                if family == self.family() || !verdict.passed() {
                    verdicts.push((family.at(level.n), claim, verdict));
                }
            }
        }
        verdicts
    }

    /// Compares the levels that both the file and `own` have. `own` starts at n = 1.
    pub fn compare<'a>(
        &'a self,
        own: &'a [LevelSummary],
    ) -> impl Iterator<Item = (&'a Claim, &'a LevelSummary, Verdict)> {
        self.claims[0].iter().zip(self.lineage.levels()).zip(own).map(|((claim, theirs), own)| {
            let verdict = if !claim.has_counts_of(&own.tally) {
                Verdict::Different("counts")
            } else if theirs.tally != own.tally {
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
