//! A family's finished levels, with those that their certificates rest on.

use super::{Certificate, LevelSummary, certificates};
use crate::family::{Family, Level};

/// The finished levels of each family in a [lineage](Family::lineage).
pub struct Lineage(pub(super) Vec<(Family, Vec<LevelSummary>)>);

impl Lineage {
    /// `levels_of` gives a family's finished levels, from n = 1.
    pub fn read<E>(
        family: Family,
        mut levels_of: impl FnMut(Family) -> Result<Vec<LevelSummary>, E>,
    ) -> Result<Self, E> {
        let families = family.lineage().map(|family| Ok((family, levels_of(family)?)));
        Ok(Self(families.collect::<Result<_, _>>()?).up_to(usize::MAX))
    }

    /// Leaves out the levels above `n`, and those that only they rest on.
    pub fn up_to(mut self, n: usize) -> Self {
        let n = n.min(self.levels().len());
        for (steps, (_, levels)) in self.0.iter_mut().enumerate() {
            levels.truncate(n.saturating_sub(steps));
        }
        self
    }

    /// The family.
    pub fn family(&self) -> Family {
        self.0[0].0
    }

    /// Its own levels.
    pub fn levels(&self) -> &[LevelSummary] {
        &self.0[0].1
    }

    /// The certificates of its own levels.
    pub fn certificates(&self) -> Vec<Certificate> {
        self.all_certificates().swap_remove(0)
    }

    /// A level, of any of the families, that is at fault itself. Nothing if all are certified.
    pub fn first_fault(&self) -> Option<(Level, &LevelSummary)> {
        let mut families = self.0.iter().zip(self.all_certificates()).rev();
        families.find_map(|((family, levels), certificates)| {
            let level =
                &levels[certificates.iter().position(|certificate| !certificate.holds())?];
            Some((family.at(level.n), level))
        })
    }

    /// For each family. A level fails if its parents' level does.
    pub(super) fn all_certificates(&self) -> Vec<Vec<Certificate>> {
        let mut all = vec![Vec::new(); self.0.len()];
        for (own, (family, levels)) in self.0.iter().enumerate().rev() {
            if family.is_whole() {
                all[own] = certificates(family.kind, levels);
                continue;
            }
            let connected: Vec<u64> = levels.iter().map(|level| level.tally.connected()).collect();
            let above = (own + 1).min(self.0.len() - 1);
            for (index, level) in levels.iter().enumerate() {
                let parents = index.checked_sub(1).and_then(|index| self.0[above].1.get(index));
                let tally = parents.map(|parents| &parents.tally);
                let is_sound =
                    index == 0 || all[above].get(index - 1).is_some_and(Certificate::holds);
                let certificate =
                    Certificate::of_family(*family, &connected[..index], &level.tally, tally)
                        .with_disputes(level.disputed.len())
                        .with_faults(
                            "the number of uncertified levels of parents",
                            (!is_sound).into(),
                        );
                all[own].push(certificate);
            }
        }
        all
    }
}
