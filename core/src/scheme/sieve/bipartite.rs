//! The `bipartite` sieve: transforms over one side of the parent, not over all its vertices.
//!
//! The new vertex is joined to a subset e of a side. That side generates a code. A vertex has one
//! letter in this code's words and one in the dual's, and by the MacWilliams identity both scores
//! are sums over the code. With t the vertex's column of the generator matrix, each is
//!
//! B(t) + C(e) + D(e + t) + a constant.
//!
//! The new vertex's column is e itself.

use super::race::Race;
use super::{Survivor, krawtchouk_sum};
use crate::gf2::bits::{compress, ones};
use crate::graph::{Components, MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::pairs::{Pairs, Sums};
use crate::scheme::score::{bipartite_bits, bipartite_value};
use crate::simd::{Backend, InstructionSet, Kernel, Shape, Spectrum, WideVector};
use crate::stabiliser::letter::{Letters, X, Z};
use std::array::from_fn;
use std::num::Wrapping;

const CODE: usize = 0;
const DUAL: usize = 1;

// The transforms are B and D for the code, where C is −D, and then B, C and D for the dual.
const CODE_B: usize = 0;
const TABLES: usize = 5;

/// A weight that no word has, and which gets no value.
const PADDING: u8 = 23;

#[derive(Default)]
pub(crate) struct Sieve {
    /// By the size of the side, and then by weight: each transform's input, and the dual's constant.
    inputs: Vec<[[i32; 32]; TABLES + 1]>,
    /// One for each choice of a side in every component. Any further ones are left from earlier runs.
    sides: Vec<Side>,
    race: Race<i32, 8>,
    codewords: Vec<u32>,
    weights: Vec<u8>,
    found: Vec<Survivor>,
}

#[derive(Default)]
struct Side {
    vertices: u32,
    tables: [Spectrum<i32, 8>; TABLES],
    /// The term that all scores share, for the code and for its dual.
    constants: [i32; 2],
    own: Spectrum<i32, 8>,
    columns: [u32; MAX_CANON_VERTICES],
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        // What a codeword of the child adds at a vertex, given whether it is there, and its weight.
        let value = |family: usize, held: usize, weight: usize| match weight.checked_sub(held) {
            Some(others) if others <= m && family == DUAL => {
                let sum =
                    krawtchouk_sum([(1, m - others), (-1, others)], |i| bipartite_value(i + 1));
                sum.wrapping_mul(1 - 2 * held as i32)
            }
            _ if family == CODE => held as i32 * bipartite_value(weight),
            _ => 0,
        };
        // The vertex and the new vertex are each in the word or not. This writes the value in those
        // four cases as a sum of four characters.
        let input = |family: usize, character: usize, weight: usize| {
            (0..4usize).fold(0i32, |sum, case| {
                let sign = 1 - 2 * ((case & character).count_ones() as i32 % 2);
                sum.wrapping_add(value(family, case & 1, weight + case / 2).wrapping_mul(sign))
            })
        };
        let terms = [(CODE, 1), (CODE, 3), (DUAL, 1), (DUAL, 2), (DUAL, 3), (DUAL, 0)];
        let terms = terms.map(|(family, character)| {
            (
                family,
                from_fn::<_, 32, _>(
                    |weight| if weight <= m { input(family, character, weight) } else { 0 },
                ),
            )
        });
        let quarter = 30 - bipartite_bits(m + 1);
        let scaled = |dimension: usize| {
            terms.map(|(family, term)| term.map(|value| value << (quarter - family * dimension)))
        };
        Self { inputs: (0..=m).map(scaled).collect(), ..Self::default() }
    }

    pub fn run(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        components: &Components,
        survivors: &mut Vec<Survivor>,
    ) {
        // An automorphism exchanges a lone edge's ends, so the first of an orbit has the lower one.
        let is_tiny =
            |[near, far]: &&[u32; 2]| near.is_power_of_two() && far & far.wrapping_sub(1) == 0;
        let forced = components.sides().iter().filter(is_tiny).fold(0, |all, [near, _]| all | near);
        let others = || components.sides().iter().filter(|sides| !is_tiny(sides));
        survivors.clear();
        let choices = 1 << others().count();
        self.sides.resize_with(self.sides.len().max(choices), Side::default);
        for choice in 0..choices {
            let side =
                others().enumerate().fold(forced, |all, (i, sides)| all | sides[choice >> i & 1]);
            self.sides[choice].vertices = side;
            backend.run(Run { sieve: self, parent, choice });
            for survivor in &mut self.found {
                survivor.e = self.codewords[survivor.e as usize] & side;
            }
            // Every side has the empty set.
            merge(
                survivors,
                &self.found[usize::from(self.found.first().is_some_and(|first| first.e == 0))..],
            );
        }
    }

    fn side_of(&self, e: u32) -> &Side {
        self.sides.iter().find(|side| e & !side.vertices == 0).expect("a survivor lies in one side")
    }

    #[inline(always)]
    pub fn top_letters(&self, parent: &SmallGraph, e: u32) -> Letters {
        let side = self.side_of(e);
        let point = compress(e, side.vertices);
        let [code_b, code_d, dual_b, dual_c, dual_d] = &side.tables;
        let terms =
            [(code_b, code_d.at(point).wrapping_neg(), code_d), (dual_b, dual_c.at(point), dual_d)];
        let mut ties = [0; 2];
        for (((b, c, d), constant), set) in terms.into_iter().zip(side.constants).zip(&mut ties) {
            let rest = side.own.at(point).wrapping_sub(c).wrapping_sub(constant);
            let is_tied =
                |column: u32| u32::from(b.at(column).wrapping_add(d.at(point ^ column)) == rest);
            *set = is_tied(point);
            for &column in side.columns[..parent.n].iter().rev() {
                *set = *set << 1 | is_tied(column);
            }
        }
        let [by_code, by_dual] = ties;
        let mut letters = Letters::default();
        letters.0[X] = by_code & side.vertices | by_dual & !side.vertices;
        letters.0[Z] = by_code & !side.vertices | by_dual & side.vertices;
        letters
    }

    /// Sums over the code of the child for `e`. The child for 0 stands for the parent.
    ///
    /// B(t) + D(e + t) is a transform of the values of that code's words. No automorphism of the code
    /// changes it at a column, or at the sum of two.
    pub fn with_pairs<T>(&self, parent: &SmallGraph, e: u32, work: impl FnOnce(Pairs) -> T) -> T {
        let side = self.side_of(e);
        let ([b, d, ..], point, mut columns) =
            (&side.tables, compress(e, side.vertices), side.columns);
        columns[parent.n] = point;
        let (b, d) = (b.points(), &d.points()[..b.points().len()]);
        let beside = |other: u32| {
            let mut sums = Sums::from_fn(|_| 0);
            for (sum, column) in sums.0.iter_mut().zip(&columns[..=parent.n]) {
                let value = Wrapping(b[(column ^ other) as usize])
                    + Wrapping(d[(column ^ other ^ point) as usize]);
                *sum = ((value + (value >> 16)).0) as i16;
            }
            sums
        };
        let row = &mut |v: usize| beside(columns[v]);
        work(Pairs { signed: false, with_x: side.vertices, single: beside(0), row })
    }
}

/// Merges one ascending list into another.
fn merge(all: &mut Vec<Survivor>, more: &[Survivor]) {
    let (mut old, mut new) = (all.len(), more.len());
    all.extend_from_slice(more);
    while old > 0 && new > 0 {
        let takes_old = all[old - 1].e > more[new - 1].e;
        all[old + new - 1] =
            std::hint::select_unpredictable(takes_old, all[old - 1], more[new - 1]);
        (old, new) = (old - usize::from(takes_old), new - usize::from(!takes_old));
    }
    all[..new].copy_from_slice(&more[..new]);
}

struct Run<'a> {
    sieve: &'a mut Sieve,
    parent: &'a SmallGraph,
    choice: usize,
}

impl Kernel for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: InstructionSet>(mut self) {
        self.weigh();
        if self.parent.n < 16 && self.sieve.sides[self.choice].vertices.count_ones() >= 3 {
            self.transform::<I::Wide, 16>();
        } else {
            self.transform::<I::Wide, 24>();
        }
        self.compare::<I::Wide>();
    }
}

impl Run<'_> {
    #[inline(always)]
    fn weigh(&mut self) {
        let Sieve { sides, codewords, weights, .. } = self.sieve;
        let (side, parent) = (&mut sides[self.choice], self.parent);
        let dimension = side.vertices.count_ones() as usize;
        let (mut columns, mut generators) = ([0; MAX_CANON_VERTICES], [0; MAX_CANON_VERTICES]);
        for (rank, v) in ones(side.vertices).enumerate() {
            generators[rank] = parent.rows[v] | 1 << v;
            for (u, column) in columns.iter_mut().enumerate() {
                *column |= (generators[rank] >> u & 1) << rank;
            }
        }
        side.columns = columns;

        // Fixed lengths let the compiler vectorise these loops.
        const BATCH: usize = 32;
        let length = BATCH.max(1 << dimension);
        codewords.resize(length.max(codewords.len()), 0);
        weights.resize(codewords.len(), 0);
        let mut low = [0; BATCH];
        for (bit, generator) in generators[..BATCH.ilog2() as usize].iter().enumerate() {
            for (x, word) in low.iter_mut().enumerate() {
                *word ^= if x >> bit & 1 == 1 { *generator } else { 0 };
            }
        }
        let batches = codewords[..length].as_chunks_mut::<BATCH>().0;
        batches[0] = low;
        for batch in 1..batches.len() {
            let high = batches[batch & (batch - 1)][0]
                ^ generators[(batch * BATCH).trailing_zeros() as usize];
            for (word, low) in batches[batch].iter_mut().zip(low) {
                *word = low ^ high;
            }
        }
        for (weight, word) in weights[..length].iter_mut().zip(&*codewords) {
            *weight = word.count_ones() as u8;
        }
        if dimension < 3 {
            weights[1 << dimension..8].fill(PADDING);
        }
    }

    /// Every weight, with the padding, must be below `WEIGHTS`.
    #[inline(always)]
    fn transform<V: WideVector, const WEIGHTS: usize>(&mut self) {
        let Sieve { inputs, sides, weights, .. } = self.sieve;
        let side = &mut sides[self.choice];
        let dimension = side.vertices.count_ones() as usize;
        let (inputs, weights) =
            (&inputs[dimension], weights[..8.max(1 << dimension)].as_chunks().0);
        for (table, input) in side.tables.iter_mut().zip(inputs) {
            table.resize(dimension);
            table.set_across(
                weights,
                #[inline(always)]
                |weights| V::look_up::<WEIGHTS>(input, weights).transform(),
            );
        }
        let mut sums = V::splat(0);
        for weights in weights {
            sums = sums.add(V::look_up::<WEIGHTS>(&inputs[TABLES], weights));
        }
        let dual = sums.store().0.into_iter().fold(0, i32::wrapping_add);
        side.constants = [side.tables[CODE_B].at(0).wrapping_neg(), dual];
    }

    #[inline(always)]
    fn compare<V: WideVector>(self) {
        let Sieve { sides, race, found, .. } = self.sieve;
        let Side { vertices, tables, constants, own, columns } = &mut sides[self.choice];
        let dimension = vertices.count_ones() as usize;
        let [code_b, code_d, dual_b, dual_c, dual_d] = &*tables;
        own.resize(dimension);
        let constant = V::splat(constants[0].wrapping_add(code_d.at(0)));
        for ((own, b), d) in own.vectors.iter_mut().zip(&code_b.vectors).zip(&code_d.vectors) {
            *own = V::load(b).sub(V::load(d)).add(constant).store();
        }
        let constant = V::splat(constants[1].wrapping_add(dual_d.at(0)));
        let shape = Shape::of(&own.vectors);
        let (own, code_d, dual_c) =
            (shape.view(&own.vectors), shape.view(&code_d.vectors), shape.view(&dual_c.vectors));
        let (own_b, dual_d) = (shape.view(&dual_b.vectors), shape.view(&dual_d.vectors));
        race.start(
            own,
            #[inline(always)]
            |place| own_b.vector::<V>(place).add(dual_c.vector(place)).add(constant),
        );
        // Three vertices at a time, as a round has a cost of its own. A repeated one does no harm.
        for columns in columns[..self.parent.n].rchunks(3) {
            let columns = [columns[0], columns[columns.len() / 2], columns[columns.len() - 1]];
            let mut fixed = [[V::splat(0); 2]; 3];
            for (fixed, column) in fixed.iter_mut().zip(columns) {
                *fixed = [
                    V::splat(code_b.at(column).wrapping_add(constants[CODE])),
                    V::splat(dual_b.at(column).wrapping_add(constants[DUAL])),
                ];
            }
            race.round(
                own,
                #[inline(always)]
                |place| {
                    let mut best = V::splat(i32::MIN);
                    for ([code, dual], column) in fixed.into_iter().zip(columns) {
                        let code =
                            code.sub(code_d.vector(place)).add(code_d.shifted(place, column));
                        let dual =
                            dual.add(dual_c.vector(place)).add(dual_d.shifted(place, column));
                        best = best.max(code).max(dual);
                    }
                    best
                },
            );
        }
        race.finish::<V>(own, dimension, |_| 1, found);
    }
}
