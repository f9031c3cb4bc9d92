//! A table over GF(2)^d, and its Walsh–Hadamard transform.

use super::{Lane, Lanes, Vector};

/// Shifted reads compute one address for a group of this many vectors.
pub(crate) const GROUP: usize = 4;

/// A table of 2^d numbers. One that is shorter than a vector is padded with zeros, which does not
/// change its transform.
#[derive(Clone, Default)]
pub(crate) struct Spectrum<T: Lane, const N: usize> {
    pub vectors: Vec<Lanes<T, N>>,
}

impl<T: Lane, const N: usize> Spectrum<T, N> {
    /// Makes room for 2^`dimension` points, all of which the caller then sets.
    #[inline(always)]
    pub fn resize(&mut self, dimension: usize) {
        let zero = Lanes::from_fn(|_| T::default());
        self.vectors.resize((1usize << dimension).div_ceil(N), zero);
        self.vectors[0] = zero;
    }

    #[inline(always)]
    pub fn at(&self, point: u32) -> T {
        Lanes::flatten(&self.vectors)[point as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, point: u32, value: T) {
        self.vectors[point as usize / N].0[point as usize % N] = value;
    }

    /// Replaces g by e ↦ Σ_x g(x) (−1)^(e·x).
    #[inline(always)]
    pub fn transform<V: Vector<T, N>>(&mut self) {
        for lanes in &mut self.vectors {
            *lanes = V::load(lanes).transform().store();
        }
        self.transform_across::<V>();
    }

    /// Finishes the transform of a table whose vectors have each been transformed.
    #[inline(always)]
    pub fn transform_across<V: Vector<T, N>>(&mut self) {
        let mut stride = 1;
        // Two stages a pass halve the traffic to memory.
        while 4 * stride <= self.vectors.len() {
            for chunk in self.vectors.chunks_exact_mut(4 * stride) {
                let (front, back) = chunk.split_at_mut(2 * stride);
                let ((a, b), (c, d)) = (front.split_at_mut(stride), back.split_at_mut(stride));
                for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
                    let (p, q) = butterfly(V::load(a), V::load(b));
                    let (r, s) = butterfly(V::load(c), V::load(d));
                    let ((p, r), (q, s)) = (butterfly(p, r), butterfly(q, s));
                    (*a, *b, *c, *d) = (p.store(), q.store(), r.store(), s.store());
                }
            }
            stride *= 4;
        }
        if stride < self.vectors.len() {
            let (front, back) = self.vectors.split_at_mut(stride);
            for (a, b) in front.iter_mut().zip(back) {
                let (sum, difference) = butterfly(V::load(a), V::load(b));
                (*a, *b) = (sum.store(), difference.store());
            }
        }
    }

    /// The table e ↦ self(e ^ shift), without a copy.
    #[inline(always)]
    pub fn shifted<V: Vector<T, N>>(&self, shift: u32) -> Shifted<'_, T, N, V> {
        assert!(!self.vectors.is_empty());
        let shuffle = V::xor_shuffle(shift as usize % N);
        Shifted { vectors: &self.vectors, across: shift as usize / N, shuffle }
    }
}

#[inline(always)]
fn butterfly<T: Lane, const N: usize, V: Vector<T, N>>(a: V, b: V) -> (V, V) {
    (a.add(b), a.sub(b))
}

pub(crate) struct Shifted<'a, T: Lane, const N: usize, V: Vector<T, N>> {
    vectors: &'a [Lanes<T, N>],
    across: usize,
    shuffle: V::Shuffle,
}

impl<T: Lane, const N: usize, V: Vector<T, N>> Shifted<'_, T, N, V> {
    #[inline(always)]
    pub fn vector(&self, index: usize) -> V {
        // The mask changes nothing, but spares the bounds check.
        V::load_shuffled(
            &self.vectors[(index ^ self.across) & (self.vectors.len() - 1)],
            self.shuffle,
        )
    }

    /// Vector `member` of a group. Unless `SHUFFLED`, the shift must be a multiple of N.
    #[inline(always)]
    pub fn grouped<const SHUFFLED: bool>(&self, group: usize, member: usize) -> V {
        let groups = self.vectors.as_chunks::<GROUP>().0;
        let lanes = &groups[group ^ (self.across / GROUP)][(member ^ self.across) % GROUP];
        if SHUFFLED { V::load_shuffled(lanes, self.shuffle) } else { V::load(lanes) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Backend, InstructionSet, Kernel};

    struct Transform<'a>(&'a mut Spectrum<i16, 32>, &'a mut Spectrum<i32, 8>);

    impl Kernel for Transform<'_> {
        type Output = ();
        fn run<I: InstructionSet>(self) {
            self.0.transform::<I::Narrow>();
            self.1.transform::<I::Wide>();
        }
    }

    #[test]
    fn transforms_match_the_defining_sum() {
        let mut random = fastrand::Rng::with_seed(1);
        for backend in Backend::available() {
            for dimension in 0..10 {
                let table: Vec<i32> = (0..1 << dimension).map(|_| random.i32(..)).collect();
                let (mut narrow, mut wide) = (Spectrum::default(), Spectrum::default());
                narrow.resize(dimension);
                wide.resize(dimension);
                for (x, &value) in table.iter().enumerate() {
                    narrow.vectors[x / 32].0[x % 32] = value as i16;
                    wide.vectors[x / 8].0[x % 8] = value;
                }
                backend.run(Transform(&mut narrow, &mut wide));
                for e in 0..1u32 << dimension {
                    let sign = |x: u32| 1 - 2 * i64::from((x & e).count_ones() % 2);
                    let sum: i64 = (0..).zip(&table).map(|(x, &g)| sign(x) * i64::from(g)).sum();
                    assert_eq!((narrow.at(e), wide.at(e)), (sum as i16, sum as i32));
                }
            }
        }
    }
}
