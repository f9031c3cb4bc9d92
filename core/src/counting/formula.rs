//! The numbers of classes by Burnside's lemma, without listing any. `docs/formula.md` has the argument.
//!
//! This is the check on the enumeration, so it must share no code with it, nor with the mass formulas.

#[cfg(test)]
mod brute_force;
mod burnside;
mod component;
mod dyadic;

use crate::Error;
use crate::graph::Kind;
use burnside::{Action, orbits};
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// The largest n that [`count_by_formula`] takes.
pub const MAX_FORMULA_VERTICES: usize = 32;

/// The numbers of classes with n vertices.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaCounts {
    /// The number of vertices.
    pub n: usize,
    /// The classes of connected graphs.
    pub connected: BigUint,
    /// All classes.
    pub total: BigUint,
    /// For [`Kind::Bipartite`], the classes of binary linear codes of length n.
    pub codes: Option<FormulaCodeCounts>,
}

/// The numbers of classes of codes of one length, of all dimensions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormulaCodeCounts {
    /// Those that are no direct sum. As in the literature, the zero code of length 1 is not among them.
    pub indecomposable: BigUint,
    /// The indecomposable ones that are equivalent to their duals.
    pub isodual: BigUint,
    /// All of them.
    pub all: BigUint,
}

/// Counts the classes of a kind with 1 to n vertices, exactly. It uses one thread, and calls `progress`
/// with the steps done and the number of steps.
///
/// ```
/// use orbitgen_core::{Kind, count_by_formula};
///
/// let levels = count_by_formula(Kind::Lc, 12, &|_, _| {})?;
/// assert_eq!(levels[11].connected.to_string(), "1274068");
/// # Ok::<(), orbitgen_core::Error>(())
/// ```
pub fn count_by_formula(
    kind: Kind,
    n: usize,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<FormulaCounts>, Error> {
    Error::check_size(n, MAX_FORMULA_VERTICES, "counting by formula")?;
    let action = match kind {
        _ if n == 0 => return Err(Error::LevelZero),
        Kind::Lc => Action::Lc,
        Kind::Pivot => Action::Pivot,
        Kind::Bipartite => return bipartite(n, progress),
    };
    let totals = orbits(action, n, progress)?;
    let connected = connected_of(&totals)?;
    (1..=n).map(|n| level(n, &connected[n], &totals[n], None)).collect()
}

fn level(
    n: usize,
    connected: &BigInt,
    total: &BigInt,
    codes: Option<FormulaCodeCounts>,
) -> Result<FormulaCounts, Error> {
    Ok(FormulaCounts { n, connected: natural(connected)?, total: natural(total)?, codes })
}

/// A connected bipartite class is an indecomposable code together with its dual.
fn bipartite(last: usize, progress: &dyn Fn(usize, usize)) -> Result<Vec<FormulaCounts>, Error> {
    let all = orbits(Action::Codes, last, &|done, steps| progress(done, 2 * steps))?;
    let all_isodual =
        orbits(Action::Isodual, last, &|done, steps| progress(steps + done, 2 * steps))?;
    let (codes, mut isodual) = (connected_of(&all)?, connected_of(&all_isodual)?);
    // An isodual code is made of isodual components, and of pairs of another code and its dual.
    for n in (2..=last).step_by(2) {
        let pairs = quotient(&codes[n / 2] - &isodual[n / 2], &2.into())?;
        isodual[n] -= pairs;
    }
    let (mut connected, mut totals) = (vec![BigInt::zero()], vec![BigInt::from(1)]);
    for n in 1..=last {
        let classes = quotient(&codes[n] + &isodual[n], &2.into())?;
        totals.push(disconnected(&connected, &totals)? + &classes);
        connected.push(classes);
    }
    let with_codes = |n: usize| {
        let indecomposable = natural(&(&codes[n] - u8::from(n == 1)))?;
        let codes = FormulaCodeCounts {
            indecomposable,
            isodual: natural(&isodual[n])?,
            all: natural(&all[n])?,
        };
        level(n, &connected[n], &totals[n], Some(codes))
    };
    (1..=last).map(with_codes).collect()
}

/// The inverse Euler transform. Both series start at size 0.
fn connected_of(totals: &[BigInt]) -> Result<Vec<BigInt>, Error> {
    let mut connected = vec![BigInt::zero()];
    for n in 1..totals.len() {
        connected.push(&totals[n] - disconnected(&connected, &totals[..n])?);
    }
    Ok(connected)
}

/// The number of objects of the next size that have several components.
fn disconnected(connected: &[BigInt], totals: &[BigInt]) -> Result<BigInt, Error> {
    let n = totals.len();
    let with_part = |size: usize| -> BigInt {
        let rests: BigInt = (size..=n).step_by(size).map(|taken| &totals[n - taken]).sum();
        rests * &connected[size] * size
    };
    quotient((1..n).map(with_part).sum(), &n.into())
}

/// A division that the theory says is exact.
fn quotient(dividend: BigInt, divisor: &BigInt) -> Result<BigInt, Error> {
    let quotient = &dividend / divisor;
    if &quotient * divisor == dividend {
        Ok(quotient)
    } else {
        Err(Error::SelfCheck("a division in the formula is not exact"))
    }
}

fn natural(count: &BigInt) -> Result<BigUint, Error> {
    count.to_biguint().ok_or(Error::SelfCheck("the formula gives a negative count"))
}
