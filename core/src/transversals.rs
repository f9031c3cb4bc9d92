//! Counting the transversals, choices of one letter at each vertex, that no word keeps to.
//!
//! They are the flat spectra, the information sets, and the ways to read the words as a graph.
//! Choose Z outside a set S, and Y on a part T of it: no word keeps to that just when A\[S\] with
//! ones on T's diagonal is nonsingular. A determinant is linear in each diagonal entry, so at every
//! vertex the bit for Y is the sum of those for Z and X. All follow from the 2^n principal minors.

use crate::bits::ones;
use crate::simd::{Backend, InstructionSet, Kernel};
use crate::{Error, Graph};
use rayon::prelude::*;
use std::array::from_fn;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Is told how many of how many parts are done.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The first limit is of memory, 512 MB, and the second of time.
pub(crate) const MAX_TWO_LETTERS: usize = 32;
pub(crate) const MAX_THREE_LETTERS: usize = 26;

/// Which letters may be chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Choice {
    Xz,
    Xy,
    Xyz,
}

pub(crate) fn count_nonsingular(
    graph: &Graph,
    choice: Choice,
    progress: Progress,
) -> Result<u64, Error> {
    let limit = if choice == Choice::Xyz { MAX_THREE_LETTERS } else { MAX_TWO_LETTERS };
    Error::check_size(graph.n(), limit, "counting flat spectra")?;
    let of_component = |vertices: u64| {
        let component = graph.induced(vertices);
        let mut minors = principal_minors(&component);
        match choice {
            Choice::Xyz => return count_with_three_letters(&minors, component.n(), progress),
            Choice::Xy => (0..component.n()).for_each(|v| add_z_to_x(&mut minors, v)),
            Choice::Xz => {}
        }
        minors.iter().map(|word| u64::from(word.count_ones())).sum()
    };
    Ok(graph.components().map(of_component).product())
}

/// `WITHOUT[v]` marks the sets, among the 64 in a word, that lack the vertex v.
const WITHOUT: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

/// Bit S is det A\[S\]: the parity of S's perfect matchings, expanded along its last vertex.
fn principal_minors(graph: &Graph) -> Vec<u64> {
    let mut minors = vec![0; (1usize << graph.n()).div_ceil(64)];
    minors[0] = 1;
    for (v, &row) in graph.rows().iter().enumerate() {
        for u in ones(row).take_while(|&u| u < v) {
            let Some(words) = v.checked_sub(6).map(|high| 1 << high) else {
                minors[0] ^= (minors[0] & WITHOUT[u] & WITHOUT[v]) << (1 << u) << (1 << v);
                continue;
            };
            let (without_v, with_v) = minors[..2 * words].split_at_mut(words);
            if u < 6 {
                with_v
                    .iter_mut()
                    .zip(without_v)
                    .for_each(|(to, from)| *to ^= (*from & WITHOUT[u]) << (1 << u));
                continue;
            }
            let half = 1 << (u - 6);
            for (to, from) in
                with_v.chunks_exact_mut(2 * half).zip(without_v.chunks_exact(2 * half))
            {
                to[half..].iter_mut().zip(from).for_each(|(to, from)| *to ^= from);
            }
        }
    }
    minors
}

/// Turns the bits for Z at `v` into those for Y.
fn add_z_to_x(minors: &mut [u64], v: usize) {
    if v < 6 {
        return minors.iter_mut().for_each(|word| *word ^= *word >> (1 << v) & WITHOUT[v]);
    }
    for block in minors.chunks_exact_mut(2 << (v - 6)) {
        let (z, x) = block.split_at_mut(1 << (v - 6));
        z.iter_mut().zip(x).for_each(|(z, x)| *z ^= *x);
    }
}

/// The 243 transversals of the first five vertices.
type Slice = [u64; 4];

/// A kernel takes four more vertices.
const KERNEL_SLICES: usize = 16;
const KERNEL_VERTICES: usize = 9;

/// `FEEDS[S]` marks the transversals whose sum includes the minor S.
const FEEDS: [Slice; 32] = {
    let mut feeds = [[0; 4]; 32];
    let mut index = 0;
    while index < 32 * 243 {
        let (set, transversal) = (index / 243, index % 243);
        let (mut v, mut digits) = (0, transversal);
        while v < 5 && (digits % 3 == 2 || digits % 3 == set >> v & 1) {
            (v, digits) = (v + 1, digits / 3);
        }
        feeds[set][transversal / 64] |= ((v == 5) as u64) << (transversal % 64);
        index += 1;
    }
    feeds
};

#[inline(always)]
fn xor(a: Slice, b: Slice) -> Slice {
    from_fn(|i| a[i] ^ b[i])
}

fn count_with_three_letters(minors: &[u64], n: usize, progress: Progress) -> u64 {
    const PARALLEL_FROM: usize = 18;
    const SPLIT_VERTICES: u32 = 4;
    let halves = minors.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
    let mut slices: Vec<Slice> =
        halves.map(|half| ones(half).fold([0; 4], |sum, set| xor(sum, FEEDS[set]))).collect();
    if n < PARALLEL_FROM {
        // Padding acts as isolated vertices, each of which doubles the count.
        slices.resize(slices.len().max(KERNEL_SLICES), [0; 4]);
        return count_slices(&slices, &mut slices.clone()) >> KERNEL_VERTICES.saturating_sub(n);
    }
    let (parts, done) = (3usize.pow(SPLIT_VERTICES), AtomicUsize::new(0));
    let count_part = |part: usize| {
        let mut sum = vec![[0; 4]; slices.len() >> SPLIT_VERTICES];
        let blocks = slices.chunks_exact(sum.len()).enumerate();
        for (_, block) in blocks.filter(|&(set, _)| FEEDS[set][part / 64] >> (part % 64) & 1 == 1) {
            sum.iter_mut().zip(block).for_each(|(sum, &slice)| *sum = xor(*sum, slice));
        }
        let count = count_slices(&sum, &mut sum.clone());
        progress(done.fetch_add(1, Relaxed) + 1, parts);
        count
    };
    (0..parts).into_par_iter().map(count_part).sum()
}

fn count_slices(slices: &[Slice], scratch: &mut [Slice]) -> u64 {
    if let Ok(slices) = slices.try_into() {
        return Backend::detect().run(LastVertices(slices));
    }
    let (z, x) = slices.split_at(slices.len() / 2);
    let (y, scratch) = scratch.split_at_mut(z.len());
    y.iter_mut().zip(z).zip(x).for_each(|((y, &z), &x)| *y = xor(z, x));
    count_slices(z, scratch) + count_slices(x, scratch) + count_slices(y, scratch)
}

struct LastVertices<'a>(&'a [Slice; KERNEL_SLICES]);

impl Kernel for LastVertices<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<I: InstructionSet>(self) -> u64 {
        // At the very last vertex, two of the three letters count unless none does.
        let mut either = [0; 4];
        for eight in &three_letters::<8>(self.0) {
            for four in &three_letters::<4>(eight) {
                for [z, x] in &three_letters::<2>(four) {
                    (0..4).for_each(|i| either[i] += u64::from((z[i] | x[i]).count_ones()));
                }
            }
        }
        2 * either.iter().sum::<u64>()
    }
}

#[inline(always)]
fn three_letters<const HALF: usize>(slices: &[Slice]) -> [[Slice; HALF]; 3] {
    let mut letters = [[[0; 4]; HALF]; 3];
    for i in 0..HALF {
        let (z, x) = (slices[i], slices[HALF + i]);
        (letters[0][i], letters[1][i], letters[2][i]) = (z, x, xor(z, x));
    }
    letters
}
