//! The certificate of a level: exact identities that its tally must meet.

use super::mass::{
    euler_transform, factorial, group_order, labelled_indecomposable_codes, labelled_states,
};
use super::tally::{Bin, Tally};
use crate::Kind;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use std::fmt;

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
    /// The mass formulas, then the Euler transform, then the sanity of the bins.
    pub checks: Vec<Check>,
}

impl Certificate {
    /// Checks the level after those whose connected counts, from n = 1, are `below`.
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
            // A class is a code and its dual, or one isodual code with half the class's group.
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

        // The divisions above round down, so an order that is no divisor could hide in them.
        let sides = if kind == Kind::Bipartite { n / 2 } else { 0 };
        let possible = |bin: Bin| {
            let codes = factorial(n) * if 2 * usize::from(bin.side) == n { 2u8 } else { 1 };
            let group = if kind == Kind::Bipartite && bin.connected { &codes } else { &group };
            (group % bin.aut_order).is_zero() && usize::from(bin.side) <= sides
        };
        let impossible: u64 =
            tally.bins().filter(|&(bin, _)| !possible(bin)).map(|(_, classes)| classes).sum();
        check("classes with an impossible |Aut|".into(), impossible.into(), BigUint::zero());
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

/// An estimate of a level's classes, for planning only.
///
/// The mass formula gives the count that trivial groups would. Most symmetric classes have twins,
/// so the factor is the mean weight of the random number of twin pairs.
pub fn expected_classes(kind: Kind, n: usize) -> f64 {
    let real = |number: BigUint| number.to_f64().unwrap_or(f64::MAX);
    let pairs = (n * n.saturating_sub(1) / 2) as f64;
    let (asymmetric, twin_weight) = match kind {
        Kind::Lc => (
            real(labelled_states(kind, n)) / real(group_order(kind, n)),
            36.0 / 2f64.powi(n as i32),
        ),
        Kind::Pivot => (
            real(labelled_states(kind, n)) / real(group_order(kind, n)),
            17.0 / 2f64.powi(n as i32),
        ),
        Kind::Bipartite => {
            let codes = real(labelled_indecomposable_codes(n).into_iter().sum());
            (codes / real(factorial(n)) / 2.0, 2.9 / 2f64.powf(n as f64 / 2.0))
        }
    };
    (asymmetric * (pairs * twin_weight).exp()).max(1.0)
}
