//! Vectors in AVX2 registers.
//!
//! Safety: the vector types here cannot be named outside `simd`, and within it only the two `run`
//! functions name them. So a kernel reaches them only through a `Support`, which exists only once
//! the processor has shown the features. No intrinsic here touches memory.
#![allow(unsafe_code)]

use super::{InstructionSet, Kernel, Lanes, NarrowVector, Vector, WideVector};
use std::arch::x86_64::*;
use std::mem::transmute;

/// Proof that the processor has AVX2, BMI1, BMI2 and POPCNT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Support(());

impl Support {
    pub(super) fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn with_features<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Avx2>()
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { with_features(kernel) }
    }
}

struct Avx2;

impl InstructionSet for Avx2 {
    type Narrow = Narrow;
    type Wide = Wide;
}

/// Two registers at a time, which halves the work on addresses.
#[derive(Clone, Copy)]
struct Narrow([__m256i; 2]);

#[derive(Clone, Copy)]
pub(super) struct Wide(__m256i);

macro_rules! avx2 {
    ($($intrinsics:tt)*) => {
        // SAFETY: the processor has AVX2, as argued at the top of this file.
        unsafe { $($intrinsics)* }
    };
}

/// Applies an intrinsic to both registers.
macro_rules! both {
    ($intrinsic:ident, $($vector:expr),+) => {
        Narrow(avx2!([$intrinsic($($vector.0[0]),+), $intrinsic($($vector.0[1]),+)]))
    };
}

impl Vector<i32, 8> for Wide {
    type Shuffle = __m256i;

    #[inline(always)]
    fn load(lanes: &Lanes<i32, 8>) -> Self {
        // SAFETY: both types are 32 bytes in which every bit pattern is valid.
        Self(unsafe { transmute::<Lanes<i32, 8>, __m256i>(*lanes) })
    }
    #[inline(always)]
    fn store(self) -> Lanes<i32, 8> {
        // SAFETY: as in `load`.
        unsafe { transmute::<__m256i, Lanes<i32, 8>>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(avx2!(_mm256_set1_epi32(value)))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(avx2!(_mm256_add_epi32(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(avx2!(_mm256_sub_epi32(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(avx2!(_mm256_mullo_epi32(self.0, other.0)))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(avx2!(_mm256_xor_si256(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(avx2!(_mm256_max_epi32(self.0, other.0)))
    }
    #[inline(always)]
    fn greater(self, other: Self) -> u32 {
        avx2!(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(self.0, other.0)))) as u32
    }
    #[inline(always)]
    fn xor_shuffle(shift: usize) -> __m256i {
        avx2!(_mm256_xor_si256(
            _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
            _mm256_set1_epi32(shift as i32)
        ))
    }
    #[inline(always)]
    fn load_shuffled(lanes: &Lanes<i32, 8>, shuffle: __m256i) -> Self {
        let lanes = Self::load(lanes);
        Self(avx2!(_mm256_permutevar8x32_epi32(lanes.0, shuffle)))
    }
    #[inline(always)]
    fn transform(self) -> Self {
        self.stage::<1>().stage::<2>().stage::<4>()
    }
}

impl Wide {
    /// A constant `BIT` lets the compiler pick the cheapest shuffle.
    #[inline(always)]
    fn stage<const BIT: usize>(self) -> Self {
        let signs = Self::load(&Lanes::from_fn(|i| if i & BIT == 0 { 1 } else { -1 }));
        let signed = Self(avx2!(_mm256_sign_epi32(self.0, signs.0)));
        Self::load_shuffled(&self.store(), Self::xor_shuffle(BIT)).add(signed)
    }
}

/// AVX2 cannot move 16-bit lanes freely: pick the register, its halves, and the bytes in each.
#[derive(Clone, Copy)]
struct NarrowShuffle {
    first_register: usize,
    halves: Narrow,
    bytes: Narrow,
}

/// The byte shuffle that moves nothing.
const IN_PLACE: [i16; 16] = [
    0x100, 0x302, 0x504, 0x706, 0x908, 0xb0a, 0xd0c, 0xf0e, 0x100, 0x302, 0x504, 0x706, 0x908,
    0xb0a, 0xd0c, 0xf0e,
];

/// For each stage of the transform, −1 in the lanes that take a difference.
const SIGNS: [[i16; 16]; 4] = [
    [1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1],
    [1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1],
    [1, 1, 1, 1, -1, -1, -1, -1, 1, 1, 1, 1, -1, -1, -1, -1],
    [1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1, -1],
];

#[inline(always)]
fn registers(lanes: &Lanes<i16, 32>) -> &[__m256i; 2] {
    // SAFETY: both types are 64 bytes, aligned to 32 or more, in which every bit pattern is valid.
    unsafe { &*std::ptr::from_ref(lanes).cast() }
}

impl Vector<i16, 32> for Narrow {
    type Shuffle = NarrowShuffle;

    #[inline(always)]
    fn load(lanes: &Lanes<i16, 32>) -> Self {
        Self(*registers(lanes))
    }
    #[inline(always)]
    fn store(self) -> Lanes<i16, 32> {
        // SAFETY: as in `registers`.
        unsafe { transmute::<[__m256i; 2], Lanes<i16, 32>>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self([avx2!(_mm256_set1_epi16(value)); 2])
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        both!(_mm256_add_epi16, self, other)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        both!(_mm256_sub_epi16, self, other)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        both!(_mm256_mullo_epi16, self, other)
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        both!(_mm256_xor_si256, self, other)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        both!(_mm256_max_epi16, self, other)
    }
    #[inline(always)]
    fn greater(self, other: Self) -> u32 {
        both!(_mm256_cmpgt_epi16, self, other).signs()
    }
    #[inline(always)]
    fn xor_shuffle(shift: usize) -> NarrowShuffle {
        let in_place = const { Self::constant(IN_PLACE) };
        NarrowShuffle {
            first_register: shift / 16 % 2,
            halves: Self([Wide::xor_shuffle((shift & 8) / 2); 2]),
            bytes: in_place.xor(Self::splat((shift % 8) as i16 * 0x0202)),
        }
    }
    #[inline(always)]
    fn load_shuffled(lanes: &Lanes<i16, 32>, shuffle: NarrowShuffle) -> Self {
        let first = shuffle.first_register % 2;
        let picked = Self([registers(lanes)[first], registers(lanes)[first ^ 1]]);
        let moved = both!(_mm256_permutevar8x32_epi32, picked, shuffle.halves);
        both!(_mm256_shuffle_epi8, moved, shuffle.bytes)
    }
    #[inline(always)]
    fn transform(self) -> Self {
        let [low, high] = self.stage::<1>().stage::<2>().stage::<4>().stage::<8>().0;
        Self(avx2!([_mm256_add_epi16(low, high), _mm256_sub_epi16(low, high)]))
    }
}

impl Narrow {
    #[inline(always)]
    fn stage<const BIT: usize>(self) -> Self {
        let signs = const { Self::constant(SIGNS[BIT.ilog2() as usize]) };
        let signed = both!(_mm256_sign_epi16, self, signs);
        Self::load_shuffled(&self.store(), Self::xor_shuffle(BIT)).add(signed)
    }

    /// The sign bit of each lane.
    #[inline(always)]
    fn signs(self) -> u32 {
        let bytes = avx2!(_mm256_packs_epi16(self.0[0], self.0[1]));
        avx2!(_mm256_movemask_epi8(_mm256_permute4x64_epi64(bytes, 0b11_01_10_00))) as u32
    }

    /// Sixteen lanes, repeated.
    const fn constant(lanes: [i16; 16]) -> Self {
        // SAFETY: both types are 32 bytes in which every bit pattern is valid.
        Self([unsafe { transmute::<[i16; 16], __m256i>(lanes) }; 2])
    }

    /// Sixteen bytes, repeated.
    #[inline(always)]
    fn of_bytes(byte: impl Fn(usize) -> u8) -> Self {
        Self::load(&Lanes::from_fn(|i| {
            i16::from_le_bytes([byte(2 * i % 16), byte(2 * i % 16 + 1)])
        }))
    }
}

impl NarrowVector for Narrow {
    #[inline(always)]
    fn equal(self, other: Self) -> u32 {
        both!(_mm256_cmpeq_epi16, self, other).signs()
    }
    #[inline(always)]
    fn abs(self) -> Self {
        both!(_mm256_abs_epi16, self)
    }
    #[inline(always)]
    fn weight_table(table: &[i16; 16]) -> [Self; 2] {
        // A byte shuffle looks up 16 bytes, so the table's low and high bytes go separately.
        [0, 8].map(|shift| Self::of_bytes(|i| (table[i] >> shift) as u8))
    }
    #[inline(always)]
    fn weigh_without_y(x: Self, z: Self, [low_bytes, high_bytes]: [Self; 2]) -> Self {
        let counts = Self::of_bytes(|i| i.count_ones() as u8);
        let (support, nibbles) = (both!(_mm256_or_si256, x, z), Self::splat(0x0f0f));
        let shifted =
            Self(avx2!([_mm256_srli_epi16(support.0[0], 4), _mm256_srli_epi16(support.0[1], 4)]));
        let (low, high) =
            (both!(_mm256_and_si256, support, nibbles), both!(_mm256_and_si256, shifted, nibbles));
        let by_byte =
            both!(_mm256_shuffle_epi8, counts, low).add(both!(_mm256_shuffle_epi8, counts, high));
        let ones = Self::splat(0x0101);
        let weights = both!(_mm256_maddubs_epi16, by_byte, ones);

        let (low, high) = (
            both!(_mm256_shuffle_epi8, low_bytes, weights),
            both!(_mm256_shuffle_epi8, high_bytes, weights),
        );
        let (low_mask, high_step, zero) = (Self::splat(255), Self::splat(256), Self::splat(0));
        let values =
            both!(_mm256_and_si256, low, low_mask).add(both!(_mm256_mullo_epi16, high, high_step));
        let y = both!(_mm256_and_si256, x, z);
        let without_y = both!(_mm256_cmpeq_epi16, y, zero);
        both!(_mm256_and_si256, values, without_y)
    }
}

impl WideVector for Wide {
    #[inline(always)]
    fn look_up<const SIZE: usize>(table: &[i32; 32], indices: &[u8; 8]) -> Self {
        let indices = avx2!(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(*indices))));
        let quarters = table.as_chunks::<8>().0;
        let a = Self::load_shuffled(&Lanes::from_fn(|i| quarters[0][i]), indices).0;
        let b = Self::load_shuffled(&Lanes::from_fn(|i| quarters[1][i]), indices).0;
        let c = Self::load_shuffled(&Lanes::from_fn(|i| quarters[2][i]), indices).0;
        let d = Self::load_shuffled(&Lanes::from_fn(|i| quarters[3][i]), indices).0;
        Self(avx2! {
            // A blend reads the sign bit, so bits 3 and 4 of each index are moved there.
            let bit_3 = _mm256_castsi256_ps(_mm256_slli_epi32(indices, 28));
            let bit_4 = _mm256_castsi256_ps(_mm256_slli_epi32(indices, 27));
            let low = _mm256_blendv_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b), bit_3);
            let (c, d) = (_mm256_castsi256_ps(c), _mm256_castsi256_ps(d));
            let high = if SIZE > 24 { _mm256_blendv_ps(c, d, bit_3) } else { c };
            _mm256_castps_si256(if SIZE > 16 { _mm256_blendv_ps(low, high, bit_4) } else { low })
        })
    }
}
