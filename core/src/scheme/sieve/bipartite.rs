//! The `bipartite` sieve: transforms over one side of the parent, not over all its vertices.
//!
//! The new vertex is joined to a subset e of a side. That side generates a code. A vertex has one
//! letter in this code's words and one in the dual's, and by the MacWilliams identity both scores
//! are sums over the code. With t the vertex's column of the generator matrix, each is
//!
//! B(t) + C(e) + D(e + t).
//!
//! The new vertex's column is e itself.

use super::{Survivor, collect, krawtchouk_sum};
use crate::gf2::bits::{compress, ones, subset_sums};
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::score::{bipartite_bits, bipartite_value};
use crate::simd::{Backend, InstructionSet, Kernel, Spectrum, WideVector};
use crate::stabiliser::letter::{Letters, X, Z};
use std::array::from_fn;

const CODE: usize = 0;
const DUAL: usize = 1;

#[derive(Default)]
pub(crate) struct Sieve {
    /// For the code and its dual, by weight: a constant term, then the inputs of B, C and D.
    inputs: [[[i32; 32]; 4]; 2],
    /// One for each choice of a side in every component. Any further ones are left from earlier runs.
    sides: Vec<Side>,
    rivals: Spectrum<i32, 8>,
    codewords: Vec<u32>,
    weights: Vec<u8>,
    found: Vec<Survivor>,
}

#[derive(Default)]
struct Side {
    vertices: u32,
    /// B, C and D, for the code and its dual.
    tables: [[Spectrum<i32, 8>; 3]; 2],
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
        let inputs = from_fn(|family| {
            from_fn(|character| from_fn(|weight| input(family, character, weight)))
        });
        Self { inputs, ..Self::default() }
    }

    pub fn run(&mut self, backend: Backend, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        // An automorphism exchanges a lone edge's ends, so the first of an orbit has the lower one.
        let (tiny, components): (Vec<[u32; 2]>, Vec<_>) =
            parent.components().partition(|[near, far]| (near | far).count_ones() <= 2);
        let forced = tiny.iter().fold(0, |all, [near, _]| all | near);
        self.sides.resize_with(self.sides.len().max(1 << components.len()), Side::default);
        for choice in 0..1 << components.len() {
            let sides = components.iter().enumerate().map(|(i, sides)| sides[choice >> i & 1]);
            let side = sides.clone().fold(forced, |all, side| all | side);
            self.sides[choice].vertices = side;
            self.found.clear();
            backend.run(Run { sieve: self, parent, choice });
            for &Survivor { e: point, orbit } in &self.found {
                let e = self.codewords[point as usize] & side;
                if e & forced == forced && sides.clone().all(|side| e & side != 0) {
                    survivors.push(Survivor { e, orbit });
                }
            }
        }
        // A stable sort just merges the sides' ascending runs.
        survivors.sort_by_key(|survivor| survivor.e);
    }

    pub fn top_letters(&self, parent: &SmallGraph, e: u32) -> Letters {
        let side = self
            .sides
            .iter()
            .find(|side| e & !side.vertices == 0)
            .expect("a survivor lies in one side");
        let point = compress(e, side.vertices);
        let [by_code, by_dual] = side.tables.each_ref().map(|[b, c, d]| {
            let rest = side.own.at(point).wrapping_sub(c.at(point));
            let ties =
                |column: u32| u32::from(b.at(column).wrapping_add(d.at(point ^ column)) == rest);
            side.columns[..parent.n]
                .iter()
                .rfold(ties(point), |set, &column| set << 1 | ties(column))
        });
        let mut letters = Letters::default();
        letters.0[X] = by_code & side.vertices | by_dual & !side.vertices;
        letters.0[Z] = by_code & !side.vertices | by_dual & side.vertices;
        letters
    }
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
        self.transform::<I::Wide>();
        self.compare::<I::Wide>();
    }
}

impl Run<'_> {
    #[inline(always)]
    fn transform<V: WideVector>(&mut self) {
        let Sieve { inputs, sides, codewords, weights, .. } = self.sieve;
        let (side, parent) = (&mut sides[self.choice], self.parent);
        side.columns.fill(0);
        for (rank, v) in ones(side.vertices).enumerate() {
            let generator = parent.rows[v] | 1 << v;
            side.columns = from_fn(|u| side.columns[u] | (generator >> u & 1) << rank);
        }
        subset_sums(ones(side.vertices).map(|v| parent.rows[v] | 1 << v), codewords);
        // Padding takes a weight that no word has, and which gets no value.
        const PADDING: u8 = 31;
        weights.clear();
        weights.resize(codewords.len().max(8), PADDING);
        let mut enumerator = [0i32; 32];
        for (weight, codeword) in weights.iter_mut().zip(&*codewords) {
            *weight = codeword.count_ones() as u8 % 32;
            enumerator[usize::from(*weight)] += 1;
        }

        let dimension = side.vertices.count_ones() as usize;
        let quarter = 30 - bipartite_bits(parent.n + 1);
        for (family, scale) in [(CODE, quarter), (DUAL, quarter - dimension)] {
            let [constant, inputs @ ..] = &inputs[family];
            let constant = (0..32)
                .fold(0i32, |sum, w| sum.wrapping_add(enumerator[w].wrapping_mul(constant[w])));
            for (which, (table, input)) in side.tables[family].iter_mut().zip(inputs).enumerate() {
                let mut by_weight = input.map(|value| value << scale);
                by_weight[usize::from(PADDING)] = 0;
                // Only x = 0 has weight 0, and its input is added to every point of the transform.
                by_weight[0] =
                    by_weight[0].wrapping_add(if which == 0 { constant << scale } else { 0 });
                table.resize(dimension);
                for (lanes, weights) in table.vectors.iter_mut().zip(weights.as_chunks::<8>().0) {
                    *lanes = V::look_up(&by_weight, weights).transform().store();
                }
                table.transform_across::<V>();
            }
        }
    }

    #[inline(always)]
    fn compare<V: WideVector>(self) {
        let Sieve { sides, rivals, found, .. } = self.sieve;
        let Side { vertices, tables, own, columns } = &mut sides[self.choice];
        let dimension = vertices.count_ones() as usize;
        for ([b, c, d], new) in tables.iter().zip([&mut *own, &mut *rivals]) {
            new.resize(dimension);
            for ((new, b), c) in new.vectors.iter_mut().zip(&b.vectors).zip(&c.vectors) {
                *new = V::load(b).add(V::load(c)).add(V::splat(d.at(0))).store();
            }
        }
        let [[code_b, code_c, code_d], [dual_b, dual_c, dual_d]] = &*tables;
        for &column in &columns[..self.parent.n] {
            let (code_b, dual_b) = (V::splat(code_b.at(column)), V::splat(dual_b.at(column)));
            let (code_d, dual_d) = (code_d.shifted::<V>(column), dual_d.shifted::<V>(column));
            let by_point = rivals.vectors.iter_mut().zip(&code_c.vectors).zip(&dual_c.vectors);
            for (index, ((rivals, code_c), dual_c)) in by_point.enumerate() {
                let code = code_b.add(V::load(code_c)).add(code_d.vector(index));
                let dual = dual_b.add(V::load(dual_c)).add(dual_d.vector(index));
                *rivals = V::load(rivals).max(code).max(dual).store();
            }
        }
        collect::<_, _, V>(dimension, &own.vectors, &rivals.vectors, |_| 1, found);
    }
}
