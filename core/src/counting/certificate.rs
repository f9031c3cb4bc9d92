//! The certificate of a level: exact identities that its tally must meet.

use super::formula::{FormulaCounts, count_by_formula};
use super::mass::{
    euler_transform, factorial, group_order, labelled_indecomposable_codes, labelled_states,
};
use super::tally::{Bin, Tally};
use crate::graph::Kind;
use num_bigint::BigUint;
use num_traits::Zero;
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
    /// The mass formulas, the Euler transform, the check that every |Aut| is possible, and Burnside's lemma.
    pub checks: Vec<Check>,
}

impl Certificate {
    /// Checks the tally of level n. `below` holds the connected counts of the levels 1 to n − 1.
    pub fn new(kind: Kind, below: &[u64], tally: &Tally) -> Self {
        let n = below.len() + 1;
        let group = group_order(kind, n);
        let mass = |group: &BigUint, counted: &dyn Fn(Bin) -> bool| -> BigUint {
            tally
                .bins()
                .filter(|&(bin, _)| counted(bin))
                .map(|(bin, classes)| group / bin.aut_order * classes)
                .sum()
        };
        let mut checks = Vec::new();
        let mut check = |name: String, found: BigUint, expected: BigUint| {
            checks.push(Check { name, found, expected })
        };
        if kind == Kind::Bipartite {
            // When k = n/2, a class counts twice. It is either a code and its inequivalent dual, or one
            // isodual code whose group is half as large as the class's.
            let codes = labelled_indecomposable_codes(n);
            for (k, codes) in codes.into_iter().enumerate().take(n / 2 + 1) {
                let group = factorial(n) * if 2 * k == n { 2u8 } else { 1 };
                let found = mass(&group, &|bin| bin.connected && usize::from(bin.side) == k);
                check(format!("mass of indecomposable [{n},{k}] codes"), found, codes);
            }
        } else {
            check("mass".into(), mass(&group, &|_| true), labelled_states(kind, n));
        }
        let connected: Vec<u64> = below.iter().copied().chain([tally.connected()]).collect();
        check("Euler transform".into(), tally.total().into(), euler_transform(&connected));

        // The divisions above round down, so they could hide an |Aut| that does not divide the order
        // of the group.
        let sides = if kind == Kind::Bipartite { n / 2 } else { 0 };
        let possible = |bin: Bin| {
            let codes = factorial(n) * if 2 * usize::from(bin.side) == n { 2u8 } else { 1 };
            let group = if kind == Kind::Bipartite && bin.connected { &codes } else { &group };
            (group % bin.aut_order).is_zero() && usize::from(bin.side) <= sides
        };
        let impossible: u64 =
            tally.bins().filter(|&(bin, _)| !possible(bin)).map(|(_, classes)| classes).sum();
        check("classes with an impossible |Aut|".into(), impossible.into(), BigUint::zero());
        check(BURNSIDE.into(), tally.total().into(), expected_classes(kind, n).into());
        Self { checks }
    }

    /// Whether every identity holds exactly.
    pub fn holds(&self) -> bool {
        self.checks.iter().all(|check| check.found == check.expected)
    }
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
