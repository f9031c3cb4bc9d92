//! 16-bit lanes in AVX-512 registers. The 32-bit lanes stay in AVX2.
//!
//! Safety: as in [`super::avx2`], a kernel reaches these types only through a `Support`.
#![allow(unsafe_code)]

use super::{InstructionSet, Kernel, Lanes, NarrowVector, Vector, avx2};
use std::arch::x86_64::*;
use std::mem::transmute;

/// Proof that the processor has AVX-512BW, and all that the AVX2 kernels need.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Support {
    pub avx2: avx2::Support,
    _private: (),
}

impl Support {
    pub(super) fn detect() -> Option<Self> {
        let avx2 = avx2::Support::detect()?;
        is_x86_feature_detected!("avx512bw").then_some(Self { avx2, _private: () })
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512bw,avx2,bmi1,bmi2,popcnt")]
        fn with_features<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<Avx512>()
        }
        // SAFETY: `self` proves that the features are there.
        unsafe { with_features(kernel) }
    }
}

struct Avx512;

impl InstructionSet for Avx512 {
    type Narrow = Narrow;
    type Wide = avx2::Wide;
}

#[derive(Clone, Copy)]
struct Narrow(__m512i);

macro_rules! avx512 {
    ($($intrinsics:tt)*) => {
        // SAFETY: the processor has AVX-512BW, as argued at the top of this file.
        unsafe { $($intrinsics)* }
    };
}

impl Vector<i16, 32> for Narrow {
    type Shuffle = Self;

    #[inline(always)]
    fn load(lanes: &Lanes<i16, 32>) -> Self {
        // SAFETY: both types are 64 bytes in which every bit pattern is valid.
        Self(unsafe { transmute::<Lanes<i16, 32>, __m512i>(*lanes) })
    }
    #[inline(always)]
    fn store(self) -> Lanes<i16, 32> {
        // SAFETY: as in `load`.
        unsafe { transmute::<__m512i, Lanes<i16, 32>>(self.0) }
    }
    #[inline(always)]
    fn splat(value: i16) -> Self {
        Self(avx512!(_mm512_set1_epi16(value)))
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(avx512!(_mm512_add_epi16(self.0, other.0)))
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(avx512!(_mm512_sub_epi16(self.0, other.0)))
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(avx512!(_mm512_mullo_epi16(self.0, other.0)))
    }
    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(avx512!(_mm512_xor_si512(self.0, other.0)))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(avx512!(_mm512_max_epi16(self.0, other.0)))
    }
    #[inline(always)]
    fn greater(self, other: Self) -> u32 {
        avx512!(_mm512_cmpgt_epi16_mask(self.0, other.0))
    }
    #[inline(always)]
    fn xor_shuffle(shift: usize) -> Self {
        Self::load(&Lanes::from_fn(|i| i as i16)).xor(Self::splat(shift as i16))
    }
    #[inline(always)]
    fn load_shuffled(lanes: &Lanes<i16, 32>, shuffle: Self) -> Self {
        let lanes = Self::load(lanes);
        Self(avx512!(_mm512_permutexvar_epi16(shuffle.0, lanes.0)))
    }
    #[inline(always)]
    fn transform(mut self) -> Self {
        let uppers = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];
        for (stage, upper) in uppers.into_iter().enumerate() {
            let other = Self::load_shuffled(&self.store(), Self::xor_shuffle(1 << stage));
            let sum = self.add(other);
            self = Self(avx512!(_mm512_mask_sub_epi16(sum.0, upper, other.0, self.0)));
        }
        self
    }
}

impl NarrowVector for Narrow {
    #[inline(always)]
    fn equal(self, other: Self) -> u32 {
        avx512!(_mm512_cmpeq_epi16_mask(self.0, other.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(avx512!(_mm512_abs_epi16(self.0)))
    }
    #[inline(always)]
    fn weight_table(table: &[i16; 16]) -> [Self; 2] {
        // A shuffle reads five bits of its index, so three look-ups count the letters of a word.
        [
            Self::load(&Lanes::from_fn(|i| table[i % 16])),
            Self::load(&Lanes::from_fn(|i| i.count_ones() as i16)),
        ]
    }
    #[inline(always)]
    fn weigh_without_y(x: Self, z: Self, [table, counts]: [Self; 2]) -> Self {
        Self(avx512! {
            let support = _mm512_or_si512(x.0, z.0);
            let low = _mm512_permutexvar_epi16(support, counts.0);
            let middle = _mm512_permutexvar_epi16(_mm512_srli_epi16(support, 5), counts.0);
            let high = _mm512_permutexvar_epi16(_mm512_srli_epi16(support, 10), counts.0);
            let weights = _mm512_add_epi16(_mm512_add_epi16(low, middle), high);
            _mm512_maskz_permutexvar_epi16(_mm512_testn_epi16_mask(x.0, z.0), weights, table.0)
        })
    }
}
