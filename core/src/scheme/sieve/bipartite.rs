//! The `bipartite` sieve: transforms over one side of the parent, not over all its vertices.
//!
//! The new vertex is joined to a subset e of a side. That side generates a code. A vertex has one
//! letter in this code's words and one in the dual's, and by the MacWilliams identity both scores
//! are sums over the code. With t the vertex's column of the generator matrix, each is
//!
//! A(0) + B(t) + C(e) + D(e + t).
//!
//! The new vertex's column is e itself.

use super::{Survivor, collect, krawtchouk_sum, subset_sums};
use crate::bits::{compress, expand, ones};
use crate::letter::{Letters, MAX_CANON_VERTICES, X, Z};
use crate::scheme::score::{bipartite_bits, bipartite_value};
use crate::simd::{Backend, InstructionSet, Kernel, Spectrum, Vector};
use crate::small::SmallGraph;
use std::array::from_fn;
use std::num::Wrapping;

const CODE: usize = 0;
const DUAL: usize = 1;

#[derive(Default)]
pub(crate) struct Sieve {
    /// The inputs of A, B, C and D for the code and for its dual, by weight and not yet scaled.
    inputs: Vec<[[i32; 4]; 2]>,
    tables: [[Spectrum<i32, 8>; 4]; 2],
    own: Spectrum<i32, 8>,
    rivals: Spectrum<i32, 8>,
    /// The codewords, and then their weights.
    codewords: Vec<u32>,
    columns: [u32; MAX_CANON_VERTICES],
    found: Vec<Survivor>,
    /// The top letters of the tied survivors, kept because each side overwrites the tables.
    ties: Vec<(u32, Letters)>,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        // What a codeword of the child adds at a vertex, given whether it is there, and its weight.
        let value = |family: usize, held: usize, weight: usize| match weight.checked_sub(held) {
            Some(others) if others <= m && family == DUAL => {
                let sum = krawtchouk_sum([(1, m - others), (-1, others)], |i| bipartite_value(i + 1));
                sum.wrapping_mul(1 - 2 * held as i32)
            }
            _ if family == CODE => held as i32 * bipartite_value(weight),
            _ => 0,
        };
        let input = |family: usize, weight: usize, table: usize| {
            (0..4usize).fold(0i32, |sum, case| {
                let sign = 1 - 2 * ((case & table).count_ones() as i32 % 2);
                sum.wrapping_add(value(family, case & 1, weight + case / 2).wrapping_mul(sign))
            })
        };
        let inputs = (0..=m).map(|weight| from_fn(|family| from_fn(|table| input(family, weight, table))));
        Self { inputs: inputs.collect(), ..Self::default() }
    }

    pub fn run(&mut self, backend: Backend, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        self.ties.clear();
        let isolated = parent.isolated();
        let components: Vec<[u32; 2]> = parent.components().filter(|[_, far]| *far != 0).collect();
        for choice in 0..1usize << components.len() {
            let sides = components.iter().enumerate().map(|(i, sides)| sides[choice >> i & 1]);
            let side = sides.clone().fold(isolated, |all, side| all | side);
            self.found.clear();
            backend.run(Run { sieve: self, parent, side });
            for &Survivor { e: point, tied } in &self.found {
                let e = expand(point, side);
                if e & isolated == isolated && sides.clone().all(|side| e & side != 0) {
                    survivors.push(Survivor { e, tied });
                    if tied {
                        self.ties.push((e, self.tied_letters(parent, side, point)));
                    }
                }
            }
        }
        survivors.sort_unstable_by_key(|survivor| survivor.e);
        self.ties.sort_unstable_by_key(|&(e, _)| e);
    }

    pub fn top_letters(&self, e: u32) -> Letters {
        self.ties[self.ties.partition_point(|&(tied, _)| tied < e)].1
    }

    fn tied_letters(&self, parent: &SmallGraph, side: u32, point: u32) -> Letters {
        let own = Wrapping(self.own.at(point));
        let mut letters = Letters::default();
        for v in 0..=parent.n {
            let column = if v < parent.n { self.columns[v] } else { point };
            for (family, [a, b, c, d]) in self.tables.iter().enumerate() {
                let terms = [a.at(0), b.at(column), c.at(point), d.at(point ^ column)];
                let letter = if (side >> v & 1 == 1) == (family == CODE) { X } else { Z };
                letters.0[letter] |= u32::from(terms.map(Wrapping).iter().sum::<Wrapping<i32>>() == own) << v;
            }
        }
        letters
    }

    #[inline(always)]
    fn transform<V: Vector<i32, 8>>(&mut self, parent: &SmallGraph, side: u32) {
        let dimension = side.count_ones() as usize;
        let quarter = 30 - bipartite_bits(parent.n + 1);
        subset_sums(ones(side).map(|v| parent.rows[v] | 1 << v), &mut self.codewords);
        for codeword in &mut self.codewords {
            *codeword = codeword.count_ones();
        }
        for (family, scale) in [(CODE, quarter), (DUAL, quarter - dimension)] {
            for (which, table) in self.tables[family].iter_mut().enumerate() {
                let mut by_weight = [0; 32];
                for (slot, input) in by_weight.iter_mut().zip(&self.inputs) {
                    *slot = input[family][which] << scale;
                }
                table.resize(dimension);
                for (lanes, weights) in table.vectors.iter_mut().zip(self.codewords.chunks(8)) {
                    for (lane, &weight) in lanes.0.iter_mut().zip(weights) {
                        *lane = by_weight[weight as usize % 32];
                    }
                }
                table.transform::<V>();
            }
        }
    }
}

struct Run<'a> {
    sieve: &'a mut Sieve,
    parent: &'a SmallGraph,
    side: u32,
}

impl Kernel for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn run<I: InstructionSet>(self) {
        self.sieve.transform::<I::Wide>(self.parent, self.side);
        self.compare::<I::Wide>();
    }
}

impl Run<'_> {
    #[inline(always)]
    fn compare<V: Vector<i32, 8>>(self) {
        let Self { sieve: Sieve { tables, own, rivals, columns, found, .. }, parent, side } = self;
        let dimension = side.count_ones() as usize;
        for ([a, b, c, d], new) in tables.iter().zip([&mut *own, &mut *rivals]) {
            new.resize(dimension);
            let constant = V::splat(a.at(0).wrapping_add(d.at(0)));
            for ((new, b), c) in new.vectors.iter_mut().zip(&b.vectors).zip(&c.vectors) {
                *new = V::load(b).add(V::load(c)).add(constant).store();
            }
        }
        for (v, &row) in parent.rows().iter().enumerate() {
            let column = compress(row | 1 << v, side);
            columns[v] = column;
            for [a, b, c, d] in &*tables {
                let constant = V::splat(a.at(0).wrapping_add(b.at(column)));
                let d = d.shifted::<V>(column);
                for (index, (rivals, c)) in rivals.vectors.iter_mut().zip(&c.vectors).enumerate() {
                    let score = V::load(c).add(d.vector(index)).add(constant);
                    *rivals = V::load(rivals).max(score).store();
                }
            }
        }
        collect::<_, _, V>(dimension, &own.vectors, &rivals.vectors, found);
    }
}
