//! The `pivot` sieve: one transform, in 16-bit lanes.
//!
//! Let F be the transform of 3 · 2^(number of I) over the parent's words without Y, and let s and t
//! be the syndromes of X and Z at v. Then, four times over, the score of Z in the child e is
//!
//! - F(e + s) − F(e + t) + F(s) − F(t) at v, and
//! - 2 F(e) − 2 F(0) / 3 at the new vertex.
//!
//! The score of X is the negative of Z's. The sums behind pair scores take that difference twice.

use super::{Sift, Survivor, collect};
use crate::gf2::bits::subset_sums;
use crate::graph::SmallGraph;
use crate::scheme::score::{PAIR_BITS, PIVOT_BITS};
use crate::simd::{GROUP, InstructionSet, Lanes, NarrowVector, Spectrum};
use crate::stabiliser::letter::{Letters, X, Z};
use std::array::from_fn;

const _: () = assert!(4 << PIVOT_BITS == 1 << 16, "four times the score must fill a lane");
const _: () = assert!(8 << PAIR_BITS == 1 << 16, "so must eight times a sum over a pair");

/// The inverse of 3 modulo 2^16.
const THIRD: i16 = 0xaaab_u16 as i16;

/// The vertices that index a vector's lanes, and the fewest that fill a group of vectors.
const LANE_VERTICES: usize = 5;
const LEAST_VERTICES: usize = LANE_VERTICES + GROUP.ilog2() as usize;

#[derive(Default)]
pub(crate) struct Sieve {
    by_weight: [i16; 16],
    table: Spectrum<i16, 32>,
    own: Spectrum<i16, 32>,
    rivals: Spectrum<i16, 32>,
    /// F(s) − F(t) for each vertex.
    constants: [i16; 16],
    high_z: Vec<u32>,
    /// For each e, how many twins the new vertex has. All zero between runs.
    twins: Vec<u8>,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        let by_weight = from_fn(|weight| m.checked_sub(weight).map_or(0, |free| 3 << free));
        let mut sieve = Self { by_weight, twins: vec![0; 1 << m], ..Self::default() };
        for table in [&mut sieve.table, &mut sieve.own, &mut sieve.rivals] {
            table.resize(m.max(LEAST_VERTICES));
        }
        sieve
    }

    pub fn top_letters(&self, parent: &SmallGraph, e: u32) -> Letters {
        let own = self.own.at(e);
        let mut scores = [own; 16];
        for (v, (score, &row)) in scores.iter_mut().zip(parent.rows()).enumerate() {
            *score = self.across(row, v, e).wrapping_add(self.constants[v]);
        }
        let equal = |top: i16| {
            (0..16).fold(0, |set, v| set | u32::from(scores[v] == top) << v) & ((2 << parent.n) - 1)
        };
        let mut letters = Letters::default();
        (letters.0[Z], letters.0[X]) = (equal(own), equal(own.wrapping_neg()));
        letters
    }

    /// F(point + s) − F(point + t) at the vertex `v`, whose neighbours are `row`.
    #[inline(always)]
    fn across(&self, row: u32, v: usize, point: u32) -> i16 {
        self.table.at(point ^ row).wrapping_sub(self.table.at(point ^ 1 << v))
    }

    pub fn pair_score(&self, parent: &SmallGraph, e: u32, v: usize) -> u64 {
        let square = |sum: i16| u64::from((sum >> 3).unsigned_abs()).pow(2);
        let mut score = 0;
        for (u, &row) in parent.rows().iter().enumerate() {
            score += square(if u == v || v == parent.n {
                // The pair of u and the new vertex.
                self.across(row, u, e)
                    .wrapping_sub(self.constants[u].wrapping_mul(THIRD))
                    .wrapping_mul(2)
            } else {
                let (s, t) = (parent.rows[v], 1 << v);
                let by_s = self.across(row, u, e ^ s).wrapping_add(self.across(row, u, s));
                by_s.wrapping_sub(self.across(row, u, e ^ t)).wrapping_sub(self.across(row, u, t))
            });
        }
        score
    }

    #[inline(always)]
    fn transform<V: NarrowVector>(&mut self, parent: &SmallGraph) {
        // Tiny parents are padded with looped vertices, whose words have a Y and so no value.
        let row = |v: usize| if v < parent.n { parent.rows[v] } else { 1 << v };
        let mut low_z = V::splat(0);
        for v in 0..LANE_VERTICES {
            let row = row(v) as i16;
            low_z = low_z.xor(V::load(&Lanes::from_fn(|x| if x >> v & 1 == 1 { row } else { 0 })));
        }
        let by_weight = V::weight_table(&self.by_weight);
        subset_sums((LANE_VERTICES..parent.n.max(LEAST_VERTICES)).map(row), &mut self.high_z);
        let mut x = V::load(&Lanes::from_fn(|x| x as i16));
        for (lanes, &z) in self.table.vectors.iter_mut().zip(&self.high_z) {
            let z = low_z.xor(V::splat(z as i16));
            *lanes = V::weigh_without_y(x, z, by_weight).transform().store();
            x = x.add(V::splat(32));
        }
        self.table.transform_across::<V>();
    }
}

impl Sift for Sieve {
    const NARROW: bool = true;

    #[inline(always)]
    fn sift<I: InstructionSet>(&mut self, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        self.transform::<I::Narrow>(parent);
        self.compare::<I::Narrow>(parent, survivors);
    }
}

impl Sieve {
    /// Finds the best score among the other letters of each child, and compares the new Z with it.
    #[inline(always)]
    fn compare<V: NarrowVector>(&mut self, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        let Sieve { table, own, rivals, constants, twins, .. } = self;
        let third = V::splat(table.at(0).wrapping_mul(THIRD));
        for ((table, own), rivals) in
            table.vectors.iter().zip(&mut own.vectors).zip(&mut rivals.vectors)
        {
            let half = V::load(table).sub(third);
            *own = half.add(half).store();
            *rivals = V::splat(0).sub(half.add(half)).store();
        }
        for (v, &row) in parent.rows().iter().enumerate() {
            constants[v] = table.at(row).wrapping_sub(table.at(1 << v));
            // Where v is a twin of the new vertex, it ties with it and is in its orbit. So it must not
            // count as a rival in those three children.
            let [a, b, c] = twin_children(row, v);
            let before = [rivals.at(a), rivals.at(b), rivals.at(c)];
            if v < LANE_VERTICES {
                raise::<V, true>(rivals, table, [row, 1 << v], constants[v]);
            } else {
                raise::<V, false>(rivals, table, [row, 1 << v], constants[v]);
            }
            for (e, best) in [a, b, c].into_iter().zip(before) {
                rivals.set(e, best);
                twins[e as usize] += 1;
            }
        }
        let orbit = |e: u32| 1 + u32::from(twins[e as usize]);
        collect::<_, _, V>(parent.n, &own.vectors, &rivals.vectors, orbit, survivors);
        for (v, &row) in parent.rows().iter().enumerate() {
            twin_children(row, v).into_iter().for_each(|e| twins[e as usize] = 0);
        }
    }
}

/// The children in which the new vertex copies `v`, with or without an edge, or is its leaf.
#[inline(always)]
fn twin_children(row: u32, v: usize) -> [u32; 3] {
    [row, row | 1 << v, 1 << v]
}

/// Raises every child's best rival to the better score at one vertex.
#[inline(always)]
fn raise<V: NarrowVector, const Z_SHUFFLED: bool>(
    rivals: &mut Spectrum<i16, 32>,
    table: &Spectrum<i16, 32>,
    [s, t]: [u32; 2],
    constant: i16,
) {
    let (by_x, by_z, constant) = (table.shifted::<V>(s), table.shifted::<V>(t), V::splat(constant));
    for (group, members) in rivals.vectors.as_chunks_mut::<GROUP>().0.iter_mut().enumerate() {
        for (member, rivals) in members.iter_mut().enumerate() {
            let difference =
                by_x.grouped::<true>(group, member).sub(by_z.grouped::<Z_SHUFFLED>(group, member));
            *rivals = V::load(rivals).max(difference.add(constant).abs()).store();
        }
    }
}
