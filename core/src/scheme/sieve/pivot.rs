//! The `pivot` sieve: one transform, in 16-bit lanes.
//!
//! Let F be the transform of 3 · 2^(number of I) over the parent's words without Y, and let s and t
//! be the syndromes of X and Z at v. Then, four times over, the score of Z in the child e is
//!
//! - F(e + s) − F(e + t) + F(s) − F(t) at v, and
//! - 2 F(e) − 2 F(0) / 3 at the new vertex.
//!
//! The score of X is the negative of Z's. The sums behind pair scores take that difference twice.

use super::Survivor;
use super::race::Race;
use crate::gf2::bits::{ones, subset_sums};
use crate::graph::SmallGraph;
use crate::scheme::pairs::{Pairs, Sums};
use crate::scheme::score::{PAIR_BITS, PIVOT_BITS};
use crate::simd::{
    Backend, InstructionSet, Kernel, Lanes, NarrowVector, Place, Shape, Spectrum, View,
};
use crate::stabiliser::letter::{Letters, X, Z};
use std::array::from_fn;

const _: () = assert!(4 << PIVOT_BITS == 1 << 16, "four times the score must fill a lane");
const _: () = assert!(8 << PAIR_BITS == 1 << 16, "so must eight times a sum over a pair");

/// The inverse of 3 modulo 2^16.
const THIRD: i16 = 0xaaab_u16 as i16;

/// The vertices that index a vector's lanes.
const LANE_VERTICES: usize = 5;

#[derive(Default)]
pub(crate) struct Sieve {
    by_weight: [i16; 16],
    table: Spectrum<i16, 32>,
    own: Spectrum<i16, 32>,
    race: Race<i16, 32>,
    /// F(s) − F(t) for each vertex.
    constants: [i16; 16],
    high_z: Vec<u32>,
    /// For each e, how many twins the new vertex has. All zero between runs.
    twins: Vec<u8>,
    /// The score of Z at each vertex of the tied child that was last asked about.
    scores: Sums,
    child_rows: Rows,
    parent_rows: Rows,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        let by_weight = from_fn(|weight| m.checked_sub(weight).map_or(0, |free| 3 << free));
        let mut sieve = Self { by_weight, twins: vec![0; 1 << m], ..Self::default() };
        sieve.table.resize(m);
        sieve.own.resize(m);
        sieve
    }

    pub fn run(&mut self, backend: Backend, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        self.parent_rows.known = 0;
        backend.run(Run { sieve: self, parent, survivors });
    }

    /// The letters with the top score. The child for `e` becomes the one that `narrow` is about.
    #[inline(always)]
    pub fn top_letters(&mut self, parent: &SmallGraph, e: u32) -> Letters {
        let (own, table) = (self.own.at(e), self.table.points());
        let (mut letters, new_row) = (
            Letters([u32::from(own.wrapping_neg() == own), 1, 0]),
            &mut self.child_rows.rows[parent.n],
        );
        for (v, &row) in parent.rows().iter().enumerate().rev() {
            let (across, constant) = (across(table, row, v, e), self.constants[v]);
            let score = across.wrapping_add(constant);
            self.scores.0[v] = score;
            new_row.0[v] = across.wrapping_sub(constant.wrapping_mul(THIRD)).wrapping_mul(2);
            letters.0[Z] = letters.0[Z] << 1 | u32::from(score == own);
            letters.0[X] = letters.0[X] << 1 | u32::from(score.wrapping_neg() == own);
        }
        (self.scores.0[parent.n], self.child_rows.known) = (own, 1 << parent.n);
        letters
    }

    /// Keeps the letters with the top pair score.
    #[inline(always)]
    pub fn narrow(&mut self, parent: &SmallGraph, e: u32, top: Letters) -> Letters {
        let (mut best, mut kept) = (0, 0);
        for v in ones(top.vertices()) {
            let square = |&sum: &i16| i32::from(sum >> 3) * i32::from(sum >> 3);
            let score: i32 = self.child_row(parent, e, v).0[..16].iter().map(square).sum();
            kept = if score > best { 0 } else { kept } | u32::from(score >= best) << v;
            best = best.max(score);
        }
        Letters(top.0.map(|set| set & kept))
    }

    /// The scores and the sums over pairs in the child for `e`, or for 0 in the parent.
    pub fn with_pairs<T>(
        &mut self,
        parent: &SmallGraph,
        e: u32,
        work: impl FnOnce(Pairs) -> T,
    ) -> T {
        let single = if e == 0 { Sums::from_fn(|v| self.constants[v % 16]) } else { self.scores };
        let row = &mut |v: usize| {
            if e == 0 { *self.parent_row(parent, v) } else { *self.child_row(parent, e, v) }
        };
        work(Pairs { signed: true, with_x: 0, single, row })
    }

    fn parent_row(&mut self, parent: &SmallGraph, v: usize) -> &Sums {
        if self.parent_rows.is_new(v) {
            add_pair_sums(
                self.table.points(),
                parent,
                v,
                0,
                &Sums::default(),
                &mut self.parent_rows.rows[v],
            );
        }
        &self.parent_rows.rows[v]
    }

    /// The sums over the pairs of `v` and each other vertex.
    fn child_row(&mut self, parent: &SmallGraph, e: u32, v: usize) -> &Sums {
        if self.child_rows.is_new(v) {
            self.parent_row(parent, v);
            let beside_new = self.child_rows.rows[parent.n].0[v];
            let sums = &mut self.child_rows.rows[v];
            add_pair_sums(self.table.points(), parent, v, e, &self.parent_rows.rows[v], sums);
            (sums.0[v], sums.0[parent.n]) = (0, beside_new);
        }
        &self.child_rows.rows[v]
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
        subset_sums((LANE_VERTICES..parent.n).map(row), &mut self.high_z);
        let mut x = V::load(&Lanes::from_fn(|x| x as i16));
        for (lanes, &z) in self.table.vectors.iter_mut().zip(&self.high_z) {
            let z = low_z.xor(V::splat(z as i16));
            *lanes = V::weigh_without_y(x, z, by_weight).transform().store();
            x = x.add(V::splat(32));
        }
        self.table.transform_across::<V>();
    }
}

/// F(point + s) − F(point + t) at the vertex `v`, whose neighbours are `row`.
#[inline(always)]
fn across(table: &[i16], row: u32, v: usize, point: u32) -> i16 {
    table[(point ^ row) as usize].wrapping_sub(table[(point ^ 1 << v) as usize])
}

/// Sets `sums` to `start`, plus that difference at `v` of the same at each vertex.
#[inline(always)]
fn add_pair_sums(
    table: &[i16],
    parent: &SmallGraph,
    v: usize,
    point: u32,
    start: &Sums,
    sums: &mut Sums,
) {
    let (by_s, by_t) = (point ^ parent.rows[v], point ^ 1 << v);
    for (u, ((sum, start), &row)) in sums.0.iter_mut().zip(&start.0).zip(parent.rows()).enumerate()
    {
        *sum = start
            .wrapping_add(across(table, row, u, by_s))
            .wrapping_sub(across(table, row, u, by_t));
    }
}

/// Sums over pairs, a row for each vertex. A row is computed when it is first needed.
#[derive(Default)]
struct Rows {
    rows: [Sums; 16],
    known: u32,
}

impl Rows {
    /// Says whether the caller must now compute this row.
    fn is_new(&mut self, v: usize) -> bool {
        let before = self.known;
        self.known |= 1 << v;
        self.known != before
    }
}

struct Run<'a> {
    sieve: &'a mut Sieve,
    parent: &'a SmallGraph,
    survivors: &'a mut Vec<Survivor>,
}

impl Kernel for Run<'_> {
    type Output = ();
    const NARROW: bool = true;

    #[inline(always)]
    fn run<I: InstructionSet>(self) {
        self.sieve.transform::<I::Narrow>(self.parent);
        self.sieve.compare::<I::Narrow>(self.parent, self.survivors);
    }
}

impl Sieve {
    /// Finds the best score among the other letters of each child, and compares the new Z with it.
    #[inline(always)]
    fn compare<V: NarrowVector>(&mut self, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        let Sieve { table, own, race, constants, twins, .. } = self;
        let third = V::splat(table.at(0).wrapping_mul(THIRD));
        for (table, own) in table.vectors.iter().zip(&mut own.vectors) {
            let half = V::load(table).sub(third);
            *own = half.add(half).store();
        }
        let (points, new_z) = (table.points(), own.points());
        let shape = Shape::of(&own.vectors);
        let (table, own, twins) =
            (shape.view(&table.vectors), shape.view(&own.vectors), &mut twins[..]);
        let new_x = |place| V::splat(0).sub(own.vector(place));
        if parent.n <= LANE_VERTICES {
            race.start(own, new_x);
        }
        for (v, &row) in parent.rows().iter().enumerate().rev() {
            constants[v] = across(points, row, v, 0);
            let rival = Rival { table, row, constant: constants[v] };
            // Where v is a twin of the new vertex, it ties with it and is in its orbit. So it must not
            // count as a rival in those three children.
            let (children, mut before) = (twin_children(row, v), [0; 3]);
            let is_first = v >= LANE_VERTICES && v + 1 == parent.n;
            for (best, e) in before.iter_mut().zip(children) {
                *best = if is_first { new_z[e as usize].wrapping_neg() } else { race.rivals.at(e) };
            }
            // The compiler makes cheaper shuffles, or none, if it knows the lowest bits of a shift.
            let high = 1 << v & !31;
            macro_rules! score {
                ($unit:expr) => {
                    #[inline(always)]
                    |place| rival.score::<V>(place, $unit)
                };
            }
            match v {
                0 => race.late_round(own, score!(1)),
                1 => race.late_round(own, score!(2)),
                2 => race.late_round(own, score!(4)),
                3 => race.late_round(own, score!(8)),
                4 => race.late_round(own, score!(16)),
                _ if is_first => race.start(
                    own,
                    #[inline(always)]
                    |place| rival.score::<V>(place, high).max(new_x(place)),
                ),
                _ if v + 2 == parent.n => race.round(own, score!(high)),
                _ => race.late_round(own, score!(high)),
            }
            for (best, e) in before.into_iter().zip(children) {
                race.rivals.set(e, best);
                twins[e as usize] += 1;
            }
        }
        race.finish::<V>(own, parent.n, |e| 1 + u32::from(twins[e as usize]), survivors);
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

/// The letters at one vertex of the parent.
#[derive(Clone, Copy)]
struct Rival<'a> {
    table: View<'a, i16, 32>,
    row: u32,
    constant: i16,
}

impl Rival<'_> {
    /// The better of their scores in one vector of children. `unit` is the set of just that vertex.
    #[inline(always)]
    fn score<V: NarrowVector>(self, place: Place, unit: u32) -> V {
        let difference =
            self.table.shifted::<V>(place, self.row).sub(self.table.shifted(place, unit));
        difference.add(V::splat(self.constant)).abs()
    }
}
