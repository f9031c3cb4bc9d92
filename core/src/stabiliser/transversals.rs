//! Counts the nonsingular transversals of a graph.
//!
//! A *transversal* chooses one of X, Y and Z at each vertex. It is *nonsingular* if no word, other
//! than the identity, has only I or the chosen letter at every vertex. These transversals are a
//! quadratic function's flat spectra and a code's information sets. Each is also one way to turn
//! the words into those of a graph, by mapping the chosen letters to Z.
//!
//! Let a transversal choose X or Y on a set S, and Z elsewhere. It is nonsingular just when the
//! matrix A\[S\] is, after ones are put on its diagonal where Y is chosen. A determinant is linear in
//! each diagonal entry. So the determinant with Y at a vertex is the sum of those with Z and with X
//! there, and all 3^n determinants follow from the 2^n principal minors of A.

use crate::Error;
use crate::gf2::bits::ones;
use crate::gf2::{Row, Slice};
use crate::graph::Graph;
use crate::simd::{Backend, InstructionSet, Kernel};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A callback that gets the number of parts that are done, and the number of all parts.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The most vertices with a choice of two letters. Their minors take 512 MB.
pub(crate) const MAX_TWO_LETTERS: usize = 32;
/// The most vertices with a choice of three letters. Here time is the limit.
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
        let mut minors = Backend::detect().plain(
            #[inline(always)]
            || principal_minors(&component),
        );
        match choice {
            Choice::Xyz => return count_with_three_letters(&minors, component.n(), progress),
            Choice::Xy => (0..component.n()).for_each(|v| replace_z_by_y(&mut minors, v)),
            Choice::Xz => {}
        }
        Backend::detect().plain(
            #[inline(always)]
            || minors.iter().map(|word| u64::from(word.count_ones())).sum(),
        )
    };
    Ok(graph.components().map(of_component).product())
}

/// A `u64` holds the minors of 64 sets. `WITHOUT[v]` marks those of the sets that lack the vertex v.
const WITHOUT: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

/// Bit S of the result is det A\[S\]. Over GF(2) that is the number of perfect matchings of S, which
/// are counted by the partner of its last vertex.
#[inline(always)]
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

/// Turns the determinants with Z at `v` into those with Y there.
fn replace_z_by_y(minors: &mut [u64], v: usize) {
    if v < 6 {
        return minors.iter_mut().for_each(|word| *word ^= *word >> (1 << v) & WITHOUT[v]);
    }
    for block in minors.chunks_exact_mut(2 << (v - 6)) {
        let (z, x) = block.split_at_mut(1 << (v - 6));
        z.iter_mut().zip(x).for_each(|(z, x)| *z ^= *x);
    }
}

// A slice has a bit for each of the 243 transversals of the first five vertices. The kernel takes
// sixteen slices, for four more vertices.
const KERNEL_SLICES: usize = 16;
const KERNEL_VERTICES: usize = 9;

/// `FEEDS[S]` marks the transversals whose determinant has the minor S as a term. A transversal is
/// a number in base 3, with the digits 0, 1 and 2 for Z, X and Y.
const FEEDS: [Slice; 32] = {
    let mut feeds = [Slice::ZERO; 32];
    let mut index = 0;
    while index < 32 * 243 {
        let (set, transversal) = (index / 243, index % 243);
        let (mut v, mut digits) = (0, transversal);
        while v < 5 && (digits % 3 == 2 || digits % 3 == set >> v & 1) {
            (v, digits) = (v + 1, digits / 3);
        }
        feeds[set].0[transversal / 64] |= ((v == 5) as u64) << (transversal % 64);
        index += 1;
    }
    feeds
};

fn count_with_three_letters(minors: &[u64], n: usize, progress: Progress) -> u64 {
    const PARALLEL_FROM: usize = 18;
    const SPLIT_VERTICES: u32 = 4;
    let halves = minors.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
    let mut slices: Vec<Slice> =
        halves.map(|half| ones(half).fold(Slice::ZERO, |sum, set| sum ^ FEEDS[set])).collect();
    if n < PARALLEL_FROM {
        // Padding acts as isolated vertices, each of which doubles the count.
        slices.resize(slices.len().max(KERNEL_SLICES), Slice::ZERO);
        return count_slices(&slices, &mut slices.clone()) >> KERNEL_VERTICES.saturating_sub(n);
    }
    let (parts, done) = (3usize.pow(SPLIT_VERTICES), AtomicUsize::new(0));
    let count_part = |part: usize| {
        let mut sum = vec![Slice::ZERO; slices.len() >> SPLIT_VERTICES];
        let blocks = slices.chunks_exact(sum.len()).enumerate();
        for (_, block) in blocks.filter(|&(set, _)| FEEDS[set].has(part)) {
            sum.iter_mut().zip(block).for_each(|(sum, &slice)| *sum = *sum ^ slice);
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
    y.iter_mut().zip(z).zip(x).for_each(|((y, &z), &x)| *y = z ^ x);
    count_slices(z, scratch) + count_slices(x, scratch) + count_slices(y, scratch)
}

struct LastVertices<'a>(&'a [Slice; KERNEL_SLICES]);

impl Kernel for LastVertices<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<I: InstructionSet>(self) -> u64 {
        // At the last vertex the three determinants are z, x and z + x. Two of them are 1, unless
        // all are 0.
        let mut either = [0; 4];
        for eight in &three_letters::<8>(self.0) {
            for four in &three_letters::<4>(eight) {
                for [z, x] in &three_letters::<2>(four) {
                    (0..4).for_each(|i| either[i] += u64::from((z.0[i] | x.0[i]).count_ones()));
                }
            }
        }
        2 * either.iter().sum::<u64>()
    }
}

#[inline(always)]
fn three_letters<const HALF: usize>(slices: &[Slice]) -> [[Slice; HALF]; 3] {
    let mut letters = [[Slice::ZERO; HALF]; 3];
    for i in 0..HALF {
        let (z, x) = (slices[i], slices[HALF + i]);
        (letters[0][i], letters[1][i], letters[2][i]) = (z, x, z ^ x);
    }
    letters
}
