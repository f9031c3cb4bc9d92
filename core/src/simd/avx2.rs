//! Vectors in AVX2 registers.
//!
//! Safety: `Avx2` and the two vector types are private to this file. A kernel can reach them only
//! as the type argument that `Support::run` passes, and a `Support` exists only once the processor
//! has shown the features. No intrinsic here touches memory.
#![allow(unsafe_code)]

use super::{InstructionSet, Kernel, Lanes, NarrowVector, Vector};
use std::arch::x86_64::*;
use std::array::from_fn;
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

#[derive(Clone, Copy)]
struct Narrow(__m256i);

#[derive(Clone, Copy)]
struct Wide(__m256i);

macro_rules! avx2 {
    ($($intrinsics:tt)*) => {
        // SAFETY: the processor has AVX2, as argued at the top of this file.
        unsafe { $($intrinsics)* }
    };
}

/// The methods that differ between lane widths only by their intrinsic's name.
macro_rules! arithmetic {
    ($lane:ty, $n:literal, $splat:ident, $add:ident, $sub:ident, $max:ident) => {
        #[inline(always)]
        fn load(lanes: &Lanes<$lane, $n>) -> Self {
            // SAFETY: both types are 32 bytes in which every bit pattern is valid.
            Self(unsafe { transmute::<Lanes<$lane, $n>, __m256i>(*lanes) })
        }
        #[inline(always)]
        fn store(self) -> Lanes<$lane, $n> {
            // SAFETY: as in `load`.
            unsafe { transmute::<__m256i, Lanes<$lane, $n>>(self.0) }
        }
        #[inline(always)]
        fn splat(value: $lane) -> Self {
            Self(avx2!($splat(value)))
        }
        #[inline(always)]
        fn add(self, other: Self) -> Self {
            Self(avx2!($add(self.0, other.0)))
        }
        #[inline(always)]
        fn sub(self, other: Self) -> Self {
            Self(avx2!($sub(self.0, other.0)))
        }
        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self(avx2!($max(self.0, other.0)))
        }
    };
}

impl Vector<i32, 8> for Wide {
    type Shuffle = __m256i;

    arithmetic!(i32, 8, _mm256_set1_epi32, _mm256_add_epi32, _mm256_sub_epi32, _mm256_max_epi32);

    #[inline(always)]
    fn greater(self, other: Self) -> u32 {
        avx2!(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(self.0, other.0)))) as u32
    }
    #[inline(always)]
    fn xor_shuffle(shift: usize) -> __m256i {
        avx2!(_mm256_xor_si256(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(shift as i32)))
    }
    #[inline(always)]
    fn shuffle(self, shuffle: __m256i) -> Self {
        Self(avx2!(_mm256_permutevar8x32_epi32(self.0, shuffle)))
    }
    #[inline(always)]
    fn transform(mut self) -> Self {
        for bit in [1, 2, 4] {
            let signs = Self::load(&Lanes(from_fn(|i| if i & bit == 0 { 1 } else { -1 })));
            let signed = Self(avx2!(_mm256_sign_epi32(self.0, signs.0)));
            self = self.shuffle(Self::xor_shuffle(bit)).add(signed);
        }
        self
    }
}

impl Vector<i16, 16> for Narrow {
    /// AVX2 cannot move 16-bit lanes freely: first move the pairs, then swap inside them.
    type Shuffle = [__m256i; 2];

    arithmetic!(i16, 16, _mm256_set1_epi16, _mm256_add_epi16, _mm256_sub_epi16, _mm256_max_epi16);

    #[inline(always)]
    fn greater(self, other: Self) -> u32 {
        let mask = avx2! {
            let greater = _mm256_cmpgt_epi16(self.0, other.0);
            let halves = [_mm256_castsi256_si128(greater), _mm256_extracti128_si256(greater, 1)];
            _mm_movemask_epi8(_mm_packs_epi16(halves[0], halves[1]))
        };
        mask as u32
    }
    #[inline(always)]
    fn xor_shuffle(shift: usize) -> [__m256i; 2] {
        let in_place = Self::load(&Lanes(from_fn(|i| (i % 8) as i16 * 0x0202 + 0x0100)));
        [Wide::xor_shuffle(shift / 2), in_place.xor(Self::splat((shift % 2) as i16 * 0x0202)).0]
    }
    #[inline(always)]
    fn shuffle(self, [pairs, bytes]: [__m256i; 2]) -> Self {
        Self(avx2!(_mm256_shuffle_epi8(_mm256_permutevar8x32_epi32(self.0, pairs), bytes)))
    }
    #[inline(always)]
    fn transform(mut self) -> Self {
        for bit in [1, 2, 4, 8] {
            let signs = Self::load(&Lanes(from_fn(|i| if i & bit == 0 { 1 } else { -1 })));
            let signed = Self(avx2!(_mm256_sign_epi16(self.0, signs.0)));
            self = self.shuffle(Self::xor_shuffle(bit)).add(signed);
        }
        self
    }
}

impl NarrowVector for Narrow {
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(avx2!(_mm256_xor_si256(self.0, other.0)))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(avx2!(_mm256_abs_epi16(self.0)))
    }
    #[inline(always)]
    fn weigh_without_y(x: Self, z: Self, table: &Lanes<i16, 16>) -> Self {
        Self(avx2! {
            let nibble = _mm256_set1_epi8(15);
            let counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
            let support = _mm256_or_si256(x.0, z.0);
            let low = _mm256_shuffle_epi8(counts, _mm256_and_si256(support, nibble));
            let high = _mm256_shuffle_epi8(counts, _mm256_and_si256(_mm256_srli_epi16(support, 4), nibble));
            let weights = _mm256_maddubs_epi16(_mm256_add_epi8(low, high), _mm256_set1_epi8(1));

            // A byte shuffle looks up 16 bytes, so the table's low and high bytes go separately.
            let table = Self::load(table).0;
            let byte = _mm256_set1_epi16(255);
            let packed = _mm256_packus_epi16(_mm256_and_si256(table, byte), _mm256_srli_epi16(table, 8));
            let low = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(packed, 0b10_00_10_00), weights);
            let high = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(packed, 0b11_01_11_01), weights);
            let values = _mm256_or_si256(_mm256_and_si256(low, byte), _mm256_slli_epi16(high, 8));
            let without_y = _mm256_cmpeq_epi16(_mm256_and_si256(x.0, z.0), _mm256_setzero_si256());
            _mm256_and_si256(values, without_y)
        })
    }
}
