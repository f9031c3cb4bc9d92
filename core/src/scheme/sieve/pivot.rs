//! The `pivot` sieve: one transform, in 16-bit lanes.
//!
//! Let F be the transform of 3 · 2^(number of I) over the parent's words without Y, and let s and t
//! be the syndromes of X and Z at v. Then, four times over, the score of Z in the child e is
//!
//! - F(e + s) − F(e + t) + F(s) − F(t) at v, and
//! - 2 F(e) − 2 F(0) / 3 at the new vertex.
//!
//! The score of X is the negative of Z's.

use super::{Survivor, collect, subset_sums};
use crate::letter::{Letters, X, Z};
use crate::scheme::score::PIVOT_BITS;
use crate::simd::{Backend, InstructionSet, Kernel, Lanes, NarrowVector, Spectrum, Vector};
use crate::small::SmallGraph;
use std::array::from_fn;

const _: () = assert!(4 << PIVOT_BITS == 1 << 16, "four times the score must fill a lane");

/// The inverse of 3 modulo 2^16.
const THIRD: i16 = 0xaaab_u16 as i16;

#[derive(Default)]
pub(crate) struct Sieve {
    by_weight: [i16; 16],
    table: Spectrum<i16, 16>,
    own: Spectrum<i16, 16>,
    rivals: Spectrum<i16, 16>,
    /// F(s) − F(t) for each vertex.
    constants: [i16; 16],
    high_z: Vec<u32>,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        let by_weight = from_fn(|weight| m.checked_sub(weight).map_or(0, |free| 3 << free));
        let mut sieve = Self { by_weight, ..Self::default() };
        for table in [&mut sieve.table, &mut sieve.own, &mut sieve.rivals] {
            table.resize(m);
        }
        sieve
    }

    pub fn run(&mut self, backend: Backend, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        backend.run(Run { sieve: self, parent, survivors });
    }

    pub fn top_letters(&self, parent: &SmallGraph, e: u32) -> Letters {
        let own = self.own.at(e);
        let mut letters = Letters::default();
        let mut note = |v: usize, score: i16| {
            letters.0[Z] |= u32::from(score == own) << v;
            letters.0[X] |= u32::from(score.wrapping_neg() == own) << v;
        };
        for (v, (&row, &constant)) in parent.rows().iter().zip(&self.constants).enumerate() {
            note(v, self.table.at(e ^ row).wrapping_sub(self.table.at(e ^ 1 << v)).wrapping_add(constant));
        }
        note(parent.n, own);
        letters
    }

    #[inline(always)]
    fn transform<V: NarrowVector>(&mut self, parent: &SmallGraph) {
        // Lanes past a tiny parent's words get a Y, which gives them no value.
        let word = |x: usize| match x >> parent.n {
            0 => (0..4).fold(0, |z, v| z ^ (parent.rows[v] * (x as u32 >> v & 1))) as i16,
            _ => x as i16,
        };
        let low_x = V::load(&Lanes(from_fn(|x| x as i16)));
        let low_z = V::load(&Lanes(from_fn(word)));
        let by_weight = Lanes(self.by_weight);
        subset_sums(parent.rows().iter().skip(4).copied(), &mut self.high_z);
        let mut x = low_x;
        for (lanes, &z) in self.table.vectors.iter_mut().zip(&self.high_z) {
            let z = low_z.xor(V::splat(z as i16));
            *lanes = V::weigh_without_y(x, z, &by_weight).transform().store();
            x = x.add(V::splat(16));
        }
        self.table.transform_across::<V>();
    }
}

struct Run<'a> {
    sieve: &'a mut Sieve,
    parent: &'a SmallGraph,
    survivors: &'a mut Vec<Survivor>,
}

impl Kernel for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: InstructionSet>(self) {
        self.sieve.transform::<I::Narrow>(self.parent);
        self.compare::<I::Narrow>();
    }
}

impl Run<'_> {
    #[inline(always)]
    fn compare<V: NarrowVector>(self) {
        let Sieve { table, own, rivals, constants, .. } = self.sieve;
        let third = V::splat(table.at(0).wrapping_mul(THIRD));
        for ((table, own), rivals) in table.vectors.iter().zip(&mut own.vectors).zip(&mut rivals.vectors) {
            let half = V::load(table).sub(third);
            *own = half.add(half).store();
            *rivals = V::splat(0).sub(half.add(half)).store();
        }
        for (v, &row) in self.parent.rows().iter().enumerate() {
            constants[v] = table.at(row).wrapping_sub(table.at(1 << v));
            let constant = V::splat(constants[v]);
            let (by_x, by_z) = (table.shifted::<V>(row), table.shifted::<V>(1 << v));
            let whole_vectors = 1 << v >= 16;
            for (index, rivals) in rivals.vectors.iter_mut().enumerate() {
                let by_z = if whole_vectors { by_z.whole_vector(index) } else { by_z.vector(index) };
                let score = by_x.vector(index).sub(by_z).add(constant);
                *rivals = V::load(rivals).max(score.abs()).store();
            }
        }
        collect::<_, _, V>(self.parent.n, &own.vectors, &rivals.vectors, self.survivors);
    }
}
