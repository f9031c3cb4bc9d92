//! The certificate of a level: exact identities that its tally must meet.

use super::formula::{FormulaCounts, count_by_formula};
use super::mass::{
    euler_transform, factorial, group_order, labelled_indecomposable_codes, labelled_states,
    labelled_type_ii_states,
};
use super::tally::{Bin, Tally};
use crate::family::{Family, Restrictions};
use crate::graph::Kind;
use num_bigint::BigUint;
use num_traits::Zero;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, PoisonError};

/// The name of the check on the number of classes.
pub(super) const BURNSIDE: &str = "number of classes by Burnside's lemma";

/// The number of classes that a level must have. It is 0, which no level has, if the formula fails.
pub fn expected_classes(kind: Kind, n: usize) -> u64 {
    // Every certificate asks, so the longest table of each kind is kept.
    static TABLES: Mutex<[Vec<FormulaCounts>; 3]> = Mutex::new([const { Vec::new() }; 3]);
    let table = &mut TABLES.lock().unwrap_or_else(PoisonError::into_inner)[kind as usize];
    if table.len() < n {
        *table = count_by_formula(kind, n, &|_, _| {}).unwrap_or_default();
    }
    table
        .iter()
        .find(|level| level.n == n)
        .and_then(|level| (&level.total).try_into().ok())
        .unwrap_or(0)
}

/// One identity.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Check {
    /// What is counted.
    pub name: String,
    /// The value from the tally.
    pub found: BigUint,
    /// The value from the formula.
    pub expected: BigUint,
}

/// All the identities of a level.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    /// The identities of masses come first.
    pub checks: Vec<Check>,
}

impl Certificate {
    /// Checks the tally of a whole level n. `below` holds the connected counts of the levels 1 to n − 1.
    pub fn new(kind: Kind, below: &[u64], tally: &Tally) -> Self {
        let (n, mut certificate) = (below.len() + 1, Self { checks: Vec::new() });
        if kind == Kind::Bipartite {
            let codes = labelled_indecomposable_codes(n);
            for (k, codes) in codes.into_iter().enumerate().take(n / 2 + 1) {
                let has_side = |bin: Bin| bin.connected && usize::from(bin.side) == k;
                let found = mass(tally, &code_group_order(n, k), has_side);
                certificate.check(format!("mass of indecomposable [{n},{k}] codes"), found, codes);
            }
        } else {
            let found = mass(tally, &group_order(kind, n), |_| true);
            certificate.check("mass", found, labelled_states(kind, n));
        }
        certificate.check_components(below, tally);
        certificate.check_orders(kind, n, tally);
        certificate.check(BURNSIDE, tally.total(), expected_classes(kind, n));
        certificate
    }

    /// Checks the tally of any level. `parents` is that of its parents' level, which level 1 lacks.
    pub fn of_family(
        family: Family,
        below: &[u64],
        tally: &Tally,
        parents: Option<&Tally>,
    ) -> Self {
        let (Family { kind, .. }, restrictions) = (family, family.restrictions());
        if family.is_whole() {
            return Self::new(kind, below, tally);
        }
        let (n, mut certificate) = (below.len() + 1, Self { checks: Vec::new() });
        // Both sides count the family's labelled states: by their classes, and by what is left when
        // their last vertex is measured.
        let (found, group) =
            (mass(tally, &group_order(kind, n), |_| true), group_order(kind, n - 1));
        let by_parents =
            tally.extended().iter().map(|entry| &group / entry.aut_order * entry.extensions);
        certificate.check("mass by double counting", found.clone(), by_parents.sum::<BigUint>());
        if *restrictions == (Restrictions { type_ii: true, ..Restrictions::default() }) {
            certificate.check("mass of Type II codes", found, labelled_type_ii_states(n));
        }

        let mut surplus = BTreeMap::from([(1, i128::from(n == 1))]);
        for (bin, classes) in parents.into_iter().flat_map(Tally::bins) {
            *surplus.entry(bin.aut_order).or_default() += i128::from(classes);
        }
        for entry in tally.extended() {
            *surplus.entry(entry.aut_order).or_default() -= i128::from(entry.parents);
        }
        let misfits: u128 = surplus.values().map(|count| count.unsigned_abs()).sum();
        certificate.check("parents left out or extended twice", misfits, 0u8);
        if restrictions.hold_by_components() {
            certificate.check_components(below, tally);
        }
        certificate.check_orders(kind, n, tally);
        certificate
    }

    /// Fails it, if some shards that it rests on are disputed.
    pub(super) fn with_disputes(self, disputed: usize) -> Self {
        self.with_faults("the number of disputed shards", disputed)
    }

    /// Adds a check only if it fails.
    pub(super) fn with_faults(mut self, name: &str, count: usize) -> Self {
        if count > 0 {
            self.check(name, count, 0u8);
        }
        self
    }

    fn check(
        &mut self,
        name: impl Into<String>,
        found: impl Into<BigUint>,
        expected: impl Into<BigUint>,
    ) {
        self.checks.push(Check {
            name: name.into(),
            found: found.into(),
            expected: expected.into(),
        });
    }

    fn check_components(&mut self, below: &[u64], tally: &Tally) {
        let connected: Vec<u64> = below.iter().copied().chain([tally.connected()]).collect();
        self.check("Euler transform", tally.total(), euler_transform(&connected));
    }

    /// The divisions in a mass round down, so they could hide an |Aut| that does not divide the order
    /// of the group.
    fn check_orders(&mut self, kind: Kind, n: usize, tally: &Tally) {
        let (group, sides) =
            (group_order(kind, n), if kind == Kind::Bipartite { n / 2 } else { 0 });
        let possible = |bin: Bin| {
            let rest = if kind == Kind::Bipartite && bin.connected {
                code_group_order(n, bin.side.into()) % bin.aut_order
            } else {
                &group % bin.aut_order
            };
            rest.is_zero() && usize::from(bin.side) <= sides
        };
        let impossible: u64 =
            tally.bins().filter(|&(bin, _)| !possible(bin)).map(|(_, classes)| classes).sum();
        self.check("classes with an impossible |Aut|", impossible, 0u8);
    }

    /// Whether every identity holds exactly.
    pub fn holds(&self) -> bool {
        self.checks.iter().all(|check| check.found == check.expected)
    }
}

/// Σ |group| / |Aut| over the classes in some of the bins.
fn mass(tally: &Tally, group: &BigUint, is_counted: impl Fn(Bin) -> bool) -> BigUint {
    let bins = tally.bins().filter(|&(bin, _)| is_counted(bin));
    bins.map(|(bin, classes)| group / bin.aut_order * classes).sum()
}

/// When k = n/2, a connected `bipartite` class counts twice. It is either a code and its inequivalent
/// dual, or one isodual code whose group is half as large as the class's.
fn code_group_order(n: usize, k: usize) -> BigUint {
    factorial(n) * if 2 * k == n { 2u8 } else { 1 }
}

/// Names the identities that fail.
impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failures: Vec<String> =
            (self.checks.iter().filter(|check| check.found != check.expected))
                .map(|check| format!("{} is {}, not {}", check.name, check.found, check.expected))
                .collect();
        f.write_str(&if failures.is_empty() { "exact".into() } else { failures.join("; ") })
    }
}
