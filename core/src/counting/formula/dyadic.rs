//! Exact fractions whose denominators are powers of two. All the formula's probabilities are such.

use num_bigint::BigInt;
use num_traits::Zero;

/// The number `odd` × 2^`exponent`, or zero.
#[derive(Debug, Clone)]
pub(super) struct Dyadic {
    odd: BigInt,
    exponent: i64,
}

impl Dyadic {
    pub fn new(integer: BigInt, exponent: i64) -> Self {
        let zeros = integer.trailing_zeros().unwrap_or(0);
        Self { odd: integer >> zeros, exponent: exponent + zeros as i64 }
    }

    /// The sum of the pairs' products.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let pairs = pairs.filter(|(one, other)| !one.odd.is_zero() && !other.odd.is_zero());
        let lowest =
            pairs.clone().map(|(one, other)| one.exponent + other.exponent).min().unwrap_or(0);
        let products = pairs.map(|(one, other)| {
            (&one.odd * &other.odd) << (one.exponent + other.exponent - lowest)
        });
        Self::new(products.sum(), lowest)
    }

    pub fn is_zero(&self) -> bool {
        self.odd.is_zero()
    }

    /// The number, if it is whole.
    pub fn integer(self) -> Option<BigInt> {
        (self.exponent >= 0 || self.is_zero()).then(|| self.odd << self.exponent.max(0))
    }
}
