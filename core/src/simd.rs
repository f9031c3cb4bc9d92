//! Run-time choice between the AVX-512, AVX2 and portable kernels, which give identical results.
//!
//! A kernel is written once, against [`Vector`], and compiled for each instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
mod spectrum;
mod view;

pub(crate) use portable::{Lane, Lanes};
pub(crate) use spectrum::Spectrum;
use std::sync::LazyLock;
pub(crate) use view::{Place, Shape, View};

/// A set of kernels that this processor can run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Backend(Choice);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Choice {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Support),
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Support),
}

impl Backend {
    /// Plain Rust, for any processor.
    pub const PORTABLE: Self = Self(Choice::Portable);

    /// Every backend that this processor can run, from the slowest to the fastest.
    pub fn available() -> Vec<Self> {
        let choices = [
            Some(Choice::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::Support::detect().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::Support::detect().map(Choice::Avx512),
        ];
        choices.into_iter().flatten().map(Self).collect()
    }

    /// The available backend that `ORBITGEN_SIMD` names, or else the fastest.
    pub fn detect() -> Self {
        static DETECTED: LazyLock<Backend> = LazyLock::new(|| {
            let (asked, available) = (std::env::var("ORBITGEN_SIMD").ok(), Backend::available());
            let named = available.iter().find(|backend| asked.as_deref() == Some(backend.name()));
            named.or(available.last()).copied().unwrap_or(Backend::PORTABLE)
        });
        *DETECTED
    }

    /// The name, for `ORBITGEN_SIMD`, logs and benchmarks.
    pub fn name(self) -> &'static str {
        match self.0 {
            Choice::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(_) => "avx512",
        }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Choice::Portable => kernel.run::<portable::Portable>(),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(support) => support.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(support) if K::NARROW => support.run(kernel),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(support) => support.avx2.run(kernel),
        }
    }

    /// Runs plain code with this backend's instructions, such as the one that counts bits. Mark the
    /// closure `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn plain<T>(self, work: impl FnOnce() -> T) -> T {
        struct Plain<F>(F);

        impl<T, F: FnOnce() -> T> Kernel for Plain<F> {
            type Output = T;

            #[inline(always)]
            fn run<I: InstructionSet>(self) -> T {
                self.0()
            }
        }
        self.run(Plain(work))
    }
}

/// The start of a buffer, which grows if it must. A loop that fills it needs no check for room.
#[inline(always)]
pub(crate) fn room<T: Copy + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length.max(2 * buffer.len()), T::default());
    }
    &mut buffer[..length]
}

/// Work to compile once per instruction set. Mark `run` and all it calls `#[inline(always)]`:
/// only inlined code gets the set's instructions.
pub(crate) trait Kernel {
    type Output;
    /// Whether it uses 16-bit lanes. AVX-512 lowers the clock, and only such kernels still gain.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    const NARROW: bool = false;
    fn run<I: InstructionSet>(self) -> Self::Output;
}

pub(crate) trait InstructionSet {
    type Narrow: NarrowVector;
    type Wide: WideVector;
}

/// `N` signed lanes in one or two registers. All arithmetic wraps.
pub(crate) trait Vector<T: Lane, const N: usize>: Copy {
    type Shuffle: Copy;

    fn load(lanes: &Lanes<T, N>) -> Self;
    fn store(self) -> Lanes<T, N>;
    fn splat(value: T) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Bit i says whether lane i is greater than `other`'s.
    fn greater(self, other: Self) -> u32;
    /// The shuffle that fills lane i from lane i ^ `shift`, for `shift` < N.
    fn xor_shuffle(shift: usize) -> Self::Shuffle;
    fn load_shuffled(lanes: &Lanes<T, N>, shuffle: Self::Shuffle) -> Self;
    /// The Walsh–Hadamard transform of the lanes.
    fn transform(self) -> Self;
}

/// The further operations on 16-bit lanes.
pub(crate) trait NarrowVector: Vector<i16, 32> {
    /// Bit i says whether lane i equals `other`'s.
    fn equal(self, other: Self) -> u32;
    fn abs(self) -> Self;
    /// Prepares a table for `weigh_without_y`.
    fn weight_table(table: &[i16; 16]) -> [Self; 2];
    /// `table[weight of the word (x, z)]`, or 0 if it has a Y. The words have at most 15 letters.
    fn weigh_without_y(x: Self, z: Self, table: [Self; 2]) -> Self;
}

/// The further operation on 32-bit lanes.
pub(crate) trait WideVector: Vector<i32, 8> {
    /// The table's entries at these indices, which must be below `SIZE`. That is 16, 24 or 32.
    fn look_up<const SIZE: usize>(table: &[i32; 32], indices: &[u8; 8]) -> Self;
}
