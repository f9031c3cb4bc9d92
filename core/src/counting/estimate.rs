//! A rough number of classes, for planning only.

use super::mass::{factorial, group_order, labelled_indecomposable_codes, labelled_states};
use crate::graph::Kind;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Estimates the number of classes of a level.
///
/// If no class had a symmetry, the mass formula would give their number. Most classes that have
/// one owe it to a pair of twins, so a factor corrects for the expected number of such pairs.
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
