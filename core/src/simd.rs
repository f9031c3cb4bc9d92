//! Run-time choice between the AVX2 and the portable kernels, which give identical results.
//!
//! A kernel is written once, against [`Vector`], and compiled for each instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;
mod spectrum;

pub(crate) use portable::Lanes;
pub(crate) use spectrum::Spectrum;
use std::sync::LazyLock;

/// A set of kernels that this processor can run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Backend(Choice);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Choice {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Support),
}

impl Backend {
    /// Plain Rust, for any processor.
    pub const PORTABLE: Self = Self(Choice::Portable);

    /// The fastest kernels here, unless the environment says `ORBITGEN_SIMD=off`.
    pub fn detect() -> Self {
        static DETECTED: LazyLock<Backend> = LazyLock::new(|| {
            if std::env::var_os("ORBITGEN_SIMD").is_some_and(|value| value == "off") {
                return Backend::PORTABLE;
            }
            #[cfg(target_arch = "x86_64")]
            if let Some(support) = avx2::Support::detect() {
                return Backend(Choice::Avx2(support));
            }
            Backend::PORTABLE
        });
        *DETECTED
    }

    /// The name, for logs and benchmarks.
    pub fn name(self) -> &'static str {
        if self == Self::PORTABLE { "portable" } else { "avx2" }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Choice::Portable => kernel.run::<portable::Portable>(),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(support) => support.run(kernel),
        }
    }
}

/// Work to compile once per instruction set. Mark `run` and all it calls `#[inline(always)]`:
/// only inlined code gets the set's instructions.
pub(crate) trait Kernel {
    type Output;
    fn run<I: InstructionSet>(self) -> Self::Output;
}

pub(crate) trait InstructionSet {
    type Narrow: NarrowVector;
    type Wide: Vector<i32, 8>;
}

/// `N` signed lanes in a register. All arithmetic wraps.
pub(crate) trait Vector<T, const N: usize>: Copy {
    type Shuffle: Copy;

    fn load(lanes: &Lanes<T, N>) -> Self;
    fn store(self) -> Lanes<T, N>;
    fn splat(value: T) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Bit i says whether lane i is greater than `other`'s.
    fn greater(self, other: Self) -> u32;
    /// The shuffle that fills lane i from lane i ^ `shift`, for `shift` < N.
    fn xor_shuffle(shift: usize) -> Self::Shuffle;
    fn shuffle(self, shuffle: Self::Shuffle) -> Self;
    /// The Walsh–Hadamard transform of the lanes.
    fn transform(self) -> Self;
}

/// What the pivot sieve needs besides.
pub(crate) trait NarrowVector: Vector<i16, 16> {
    fn xor(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// `table[weight of the word (x, z)]`, or 0 if it has a Y. Weights must be below 16.
    fn weigh_without_y(x: Self, z: Self, table: &Lanes<i16, 16>) -> Self;
}
