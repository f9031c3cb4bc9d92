//! 256 bits that are worked on together. In a kernel they fill one AVX2 register.

use super::Row;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// Bit i is bit i % 64 of the word i / 64.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Slice(pub [u64; 4]);

impl Slice {
    pub const ZERO: Self = Self([0; 4]);

    /// The slice in which only this bit is set.
    pub fn unit(bit: usize) -> Self {
        let mut slice = Self::ZERO;
        slice.0[bit / 64] = 1 << (bit % 64);
        slice
    }
}

macro_rules! bitwise {
    ($operator:ident, $method:ident) => {
        impl $operator for Slice {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    };
}

bitwise!(BitAnd, bitand);
bitwise!(BitOr, bitor);
bitwise!(BitXor, bitxor);

impl Not for Slice {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self([!0; 4])
    }
}

impl Row for Slice {
    fn plus(self, other: Self) -> Self {
        self ^ other
    }

    fn has(self, column: usize) -> bool {
        self.0[column / 64].has(column % 64)
    }

    fn lead(self) -> Option<usize> {
        (0..4).find_map(|i| Some(64 * i + self.0[i].lead()?))
    }
}
