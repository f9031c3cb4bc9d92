//! A table over GF(2)^d, and its Walsh–Hadamard transform.

use super::{Lane, Lanes, Vector};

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
        self.points()[point as usize]
    }

    #[inline(always)]
    pub fn points(&self) -> &[T] {
        Lanes::flatten(&self.vectors)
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

    /// Becomes the transform of the table whose vectors `input` makes from `sources`. If it leaves out
    /// the [`Vector::transform`] of each, that may be done afterwards instead.
    #[inline(always)]
    pub fn set_across<S, V: Vector<T, N>>(&mut self, sources: &[S], input: impl Fn(&S) -> V) {
        if self.vectors.len() < 8 {
            for (lanes, source) in self.vectors.iter_mut().zip(sources) {
                *lanes = input(source).store();
            }
            return self.transform_from::<V>(1);
        }
        let groups = self.vectors.as_chunks_mut::<8>().0.iter_mut().zip(sources.as_chunks::<8>().0);
        for (group, [a, b, c, d, e, f, g, h]) in groups {
            let inputs =
                [input(a), input(b), input(c), input(d), input(e), input(f), input(g), input(h)];
            for (lanes, output) in group.iter_mut().zip(three_stages(inputs)) {
                *lanes = output.store();
            }
        }
        match self.vectors.len() {
            ..64 => self.transform_from::<V>(8),
            64..512 => {
                self.pass::<V, 8>();
                self.transform_from::<V>(64);
            }
            512.. => {
                self.pass::<V, 8>();
                self.pass::<V, 64>();
                self.transform_from::<V>(512);
            }
        }
    }

    /// Three stages at once. A constant stride spares all work on addresses.
    #[inline(always)]
    fn pass<V: Vector<T, N>, const STRIDE: usize>(&mut self) {
        for rows in self.vectors.as_chunks_mut::<STRIDE>().0.as_chunks_mut::<8>().0 {
            for column in 0..STRIDE {
                let mut inputs = [V::load(&rows[0][column]); 8];
                for (input, row) in inputs.iter_mut().zip(&*rows) {
                    *input = V::load(&row[column]);
                }
                for (row, output) in rows.iter_mut().zip(three_stages(inputs)) {
                    row[column] = output.store();
                }
            }
        }
    }

    /// Finishes the transform of a table whose vectors have each been transformed.
    #[inline(always)]
    pub fn transform_across<V: Vector<T, N>>(&mut self) {
        self.transform_from::<V>(1);
    }

    /// The stages that combine vectors this far apart, or further.
    #[inline(always)]
    fn transform_from<V: Vector<T, N>>(&mut self, mut stride: usize) {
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
}

#[inline(always)]
fn butterfly<T: Lane, const N: usize, V: Vector<T, N>>(a: V, b: V) -> (V, V) {
    (a.add(b), a.sub(b))
}

#[inline(always)]
fn three_stages<T: Lane, const N: usize, V: Vector<T, N>>(
    [a, b, c, d, e, f, g, h]: [V; 8],
) -> [V; 8] {
    let ((a, b), (c, d), (e, f), (g, h)) =
        (butterfly(a, b), butterfly(c, d), butterfly(e, f), butterfly(g, h));
    let ((a, c), (b, d), (e, g), (f, h)) =
        (butterfly(a, c), butterfly(b, d), butterfly(e, g), butterfly(f, h));
    let ((a, e), (b, f), (c, g), (d, h)) =
        (butterfly(a, e), butterfly(b, f), butterfly(c, g), butterfly(d, h));
    [a, b, c, d, e, f, g, h]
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
