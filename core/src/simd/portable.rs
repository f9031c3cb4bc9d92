//! Vectors as plain arrays: the form in memory, and the kernels for any processor.

use super::{InstructionSet, NarrowVector, Vector, WideVector};

pub(super) struct Portable;

impl InstructionSet for Portable {
    type Narrow = Lanes<i16, 32>;
    type Wide = Lanes<i32, 8>;
}

/// A lane's type, and an empty type that aligns its vectors to their size.
pub(crate) trait Lane: Copy + Default {
    type Alignment: Copy;
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Align64;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Align32;

impl Lane for i16 {
    type Alignment = Align64;
}

impl Lane for i32 {
    type Alignment = Align32;
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Lanes<T: Lane, const N: usize>(pub [T; N], [T::Alignment; 0]);

impl<T: Lane, const N: usize> Default for Lanes<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self([T::default(); N], [])
    }
}

impl<T: Lane, const N: usize> Lanes<T, N> {
    /// Unlike `array::from_fn`, this is always inlined, and so folds to a constant where it can.
    #[inline(always)]
    pub fn from_fn(lane: impl Fn(usize) -> T) -> Self {
        let mut lanes = [T::default(); N];
        for (index, slot) in lanes.iter_mut().enumerate() {
            *slot = lane(index);
        }
        Self(lanes, [])
    }

    /// All the lanes of these vectors, in order.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn flatten(vectors: &[Self]) -> &[T] {
        const { assert!(size_of::<Self>() == N * size_of::<T>()) };
        // SAFETY: `Self` is `repr(C)` and, as just asserted, N lanes without padding.
        unsafe { std::slice::from_raw_parts(vectors.as_ptr().cast(), N * vectors.len()) }
    }
}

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
                Self([value; $n], [])
            }
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i].wrapping_add(other.0[i]))
            }
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i].wrapping_sub(other.0[i]))
            }
            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i].wrapping_mul(other.0[i]))
            }
            #[inline(always)]
            fn xor(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i] ^ other.0[i])
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self::from_fn(|i| self.0[i].max(other.0[i]))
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
            fn load_shuffled(lanes: &Self, shift: usize) -> Self {
                Self::from_fn(|i| lanes.0[(i ^ shift) % $n])
            }
            #[inline(always)]
            fn transform(mut self) -> Self {
                for stage in 0..usize::ilog2($n) {
                    let bit = 1 << stage;
                    let signed =
                        |i: usize| if i & bit == 0 { self.0[i] } else { self.0[i].wrapping_neg() };
                    self = Self::load_shuffled(&self, bit).add(Self::from_fn(signed));
                }
                self
            }
        }
    };
}

portable_vector!(i16, 32);
portable_vector!(i32, 8);

impl NarrowVector for Lanes<i16, 32> {
    #[inline(always)]
    fn equal(self, other: Self) -> u32 {
        (0..32).fold(0, |mask, i| mask | u32::from(self.0[i] == other.0[i]) << i)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self::from_fn(|i| self.0[i].wrapping_abs())
    }
    #[inline(always)]
    fn weight_table(table: &[i16; 16]) -> [Self; 2] {
        [Self::from_fn(|i| table[i % 16]); 2]
    }
    #[inline(always)]
    fn weigh_without_y(x: Self, z: Self, [table, _]: [Self; 2]) -> Self {
        Self::from_fn(|i| {
            let value = table.0[(x.0[i] | z.0[i]).count_ones() as usize % 16];
            if x.0[i] & z.0[i] == 0 { value } else { 0 }
        })
    }
}

impl WideVector for Lanes<i32, 8> {
    #[inline(always)]
    fn look_up<const SIZE: usize>(table: &[i32; 32], indices: &[u8; 8]) -> Self {
        Self::from_fn(|i| table[usize::from(indices[i] % 32)])
    }
}
