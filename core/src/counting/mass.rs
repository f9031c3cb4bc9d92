//! Mass formulas and the Euler transform, in exact integers.

use crate::graph::Kind;
use num_bigint::BigUint;
use num_traits::{One, Zero};

pub(crate) fn factorial(n: usize) -> BigUint {
    (1..=n).map(BigUint::from).product()
}

pub(crate) fn binomial(n: usize, k: usize) -> BigUint {
    factorial(n) / factorial(k) / factorial(n - k)
}

fn power_of_two(exponent: usize) -> BigUint {
    BigUint::one() << exponent
}

/// The order of the group of all vertex and letter permutations.
pub(crate) fn group_order(kind: Kind, n: usize) -> BigUint {
    BigUint::from(if kind == Kind::Lc { 6u8 } else { 2 }).pow(n as u32) * factorial(n)
}

/// The number of labelled self-dual additive codes (`lc`), or of those in which every word has an
/// even number of Y (`pivot`).
pub(crate) fn labelled_states(kind: Kind, n: usize) -> BigUint {
    let first = usize::from(kind == Kind::Lc);
    (first..first + n).map(|i| power_of_two(i) + 1u8).product()
}

/// The number of labelled self-dual additive codes of Type II (Höhn).
pub(crate) fn labelled_type_ii_states(n: usize) -> BigUint {
    if n.is_multiple_of(2) {
        (0..n).map(|i| power_of_two(i) + 1u8).product()
    } else {
        BigUint::zero()
    }
}

/// The Gaussian binomial: the number of labelled [n,k] codes.
fn labelled_codes(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::one(), |count, i| {
        count * (power_of_two(n - i) - 1u8) / (power_of_two(i + 1) - 1u8)
    })
}

/// The number of labelled indecomposable [n,k] codes, for k = 0..=n.
pub(crate) fn labelled_indecomposable_codes(n: usize) -> Vec<BigUint> {
    let mut table: Vec<Vec<BigUint>> = vec![vec![BigUint::zero()]];
    for length in 1..=n {
        let mut row: Vec<BigUint> = (0..=length).map(|k| labelled_codes(length, k)).collect();
        // Take away the decomposable codes, by the length of the first column's component.
        for (part, dimensions) in table.iter().enumerate().skip(1) {
            let places = binomial(length - 1, part - 1);
            for rest in 0..=length - part {
                let ways = &places * labelled_codes(length - part, rest);
                for (k, count) in dimensions.iter().enumerate() {
                    row[k + rest] -= count * &ways;
                }
            }
        }
        table.push(row);
    }
    table.swap_remove(n)
}

/// The number of multisets of total size n, given the connected objects of sizes 1, …, n.
pub(crate) fn euler_transform(connected: &[u64]) -> BigUint {
    let divisor_sum = |size: usize| -> BigUint {
        (1..=size)
            .filter(|&d| size.is_multiple_of(d))
            .map(|d| BigUint::from(connected[d - 1]) * d)
            .sum()
    };
    let mut totals = vec![BigUint::one()];
    for n in 1..=connected.len() {
        totals.push((1..=n).map(|k| divisor_sum(k) * &totals[n - k]).sum::<BigUint>() / n);
    }
    totals.swap_remove(connected.len())
}

/// Whether `total` is the number of labelled sets of total size n, given the labelled connected
/// objects of sizes 1, …, n.
pub fn exponential_formula_holds(connected: &[u128], total: u128) -> bool {
    let mut totals = vec![BigUint::one()];
    for n in 1..=connected.len() {
        totals.push(
            (1..=n).map(|k| binomial(n - 1, k - 1) * connected[k - 1] * &totals[n - k]).sum(),
        );
    }
    totals[connected.len()] == total.into()
}
