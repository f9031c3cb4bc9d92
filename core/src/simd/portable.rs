//! Vectors as plain arrays: the form in memory, and the kernels for any processor.

use super::{InstructionSet, NarrowVector, Vector};
use std::array::from_fn;

pub(super) struct Portable;

impl InstructionSet for Portable {
    type Narrow = Lanes<i16, 16>;
    type Wide = Lanes<i32, 8>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(C, align(32))]
pub(crate) struct Lanes<T, const N: usize>(pub [T; N]);

macro_rules! portable_vector {
    ($lane:ty, $n:literal) => {
        impl Vector<$lane, $n> for Lanes<$lane, $n> {
            type Shuffle = usize;

            #[inline(always)]
            fn load(lanes: &Self) -> Self {
                *lanes
            }
            #[inline(always)]
            fn store(self) -> Self {
                self
            }
            #[inline(always)]
            fn splat(value: $lane) -> Self {
                Self([value; $n])
            }
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].wrapping_add(other.0[i])))
            }
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].wrapping_sub(other.0[i])))
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(from_fn(|i| self.0[i].max(other.0[i])))
            }
            #[inline(always)]
            fn greater(self, other: Self) -> u32 {
                (0..$n).fold(0, |mask, i| mask | u32::from(self.0[i] > other.0[i]) << i)
            }
            #[inline(always)]
            fn xor_shuffle(shift: usize) -> usize {
                shift
            }
            #[inline(always)]
            fn shuffle(self, shift: usize) -> Self {
                Self(from_fn(|i| self.0[(i ^ shift) % $n]))
            }
            #[inline(always)]
            fn transform(mut self) -> Self {
                for stage in 0..usize::ilog2($n) {
                    let bit = 1 << stage;
                    let signed = |i: usize| if i & bit == 0 { self.0[i] } else { self.0[i].wrapping_neg() };
                    self = self.shuffle(bit).add(Self(from_fn(signed)));
                }
                self
            }
        }
    };
}

portable_vector!(i16, 16);
portable_vector!(i32, 8);

impl NarrowVector for Lanes<i16, 16> {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] ^ other.0[i]))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(i16::wrapping_abs))
    }
    #[inline(always)]
    fn weigh_without_y(x: Self, z: Self, table: &Self) -> Self {
        Self(from_fn(|i| {
            let value = table.0[(x.0[i] | z.0[i]).count_ones() as usize % 16];
            if x.0[i] & z.0[i] == 0 { value } else { 0 }
        }))
    }
}
