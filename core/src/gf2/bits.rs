//! Sets of vertices as bit masks: bit v stands for vertex v.

/// The members of a set, in ascending order.
#[inline]
pub(crate) fn ones(set: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut rest: u64 = set.into();
    std::iter::from_fn(move || {
        let lowest = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
        rest &= rest - 1;
        Some(lowest)
    })
}

/// The set {0, …, n − 1}, for n ≤ 64.
#[inline]
pub(crate) fn first(n: usize) -> u64 {
    if n >= 64 { u64::MAX } else { (1 << n) - 1 }
}

/// The members of `set` that are in `within`, renumbered so that those of `within` are 0, 1, ….
#[inline]
pub(crate) fn compress(set: u32, within: u32) -> u32 {
    ones(within).enumerate().fold(0, |packed, (rank, v)| packed | (set >> v & 1) << rank)
}

/// Every subset of `set`, in ascending order.
pub(crate) fn subsets(set: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(0u32), move |&last| {
        (last != set).then(|| last.wrapping_sub(set) & set)
    })
}

/// Fills `sums` so that entry s is the sum of the vectors whose indices are in the set s.
#[inline(always)]
pub(crate) fn subset_sums(vectors: impl Iterator<Item = u32>, sums: &mut Vec<u32>) {
    sums.clear();
    sums.push(0);
    for vector in vectors {
        let half = sums.len();
        sums.extend_from_within(..);
        for sum in &mut sums[half..] {
            *sum ^= vector;
        }
    }
}
