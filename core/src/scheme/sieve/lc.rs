//! The `lc` sieve: seven transforms, in 32-bit lanes.
//!
//! A parent's word adds to the score of the letter ℓ at v in one of three ways, as it holds I, ℓ or
//! another letter there. Writing those cases as characters, with s the syndrome of ℓ and t ranging
//! over the syndromes of all three letters at v, the score in the child e is
//!
//! COMMON(e) + Σ VERTEX(e + t) + LETTER(e + s) + FIXED(0) + 2 FIXED(s) − Σ FIXED(t).
//!
//! The new vertex has a transform for each letter.

use super::{Sift, Survivor, collect, krawtchouk_sum};
use crate::gf2::bits::subset_sums;
use crate::graph::SmallGraph;
use crate::scheme::score::{LC_BITS, lc_value};
use crate::simd::{InstructionSet, Spectrum, Vector};
use crate::stabiliser::letter::{Letters, MAX_LETTERS, X, Y, Z};
use std::array::from_fn;
use std::num::Wrapping;

/// The transforms. The first three are for the new vertex, indexed by letter.
const COMMON: usize = 3;
const VERTEX: usize = 4;
const LETTER: usize = 5;
const FIXED: usize = 6;
const TABLES: usize = 7;

pub(crate) struct Sieve {
    /// Each transform's input, by 16 × weight + number of Y.
    inputs: Vec<[i32; TABLES]>,
    /// What a word adds to the new Z's score in every child, by weight.
    own_constant: [i32; 16],
    tables: [Spectrum<i32, 8>; TABLES],
    rivals: Spectrum<i32, 8>,
    constants: [i32; MAX_LETTERS],
    z: Vec<u32>,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        let mut inputs = vec![[0; TABLES]; 256];
        for weight in 0..=m {
            for y in 0..=weight {
                inputs[16 * weight + y] = input(m, weight, y);
            }
        }
        let mut rivals = Spectrum::default();
        rivals.resize(m);
        let own_constant = from_fn(|weight| lc_value(weight + 1) << (31 - LC_BITS));
        let tables = from_fn(|_| rivals.clone());
        Self { inputs, own_constant, tables, rivals, constants: [0; MAX_LETTERS], z: Vec::new() }
    }

    pub fn top_letters(&self, parent: &SmallGraph, e: u32) -> Letters {
        let at = |table: usize, shift: u32| Wrapping(self.tables[table].at(e ^ shift));
        let own = at(Z, 0);
        let mut letters = Letters(from_fn(|letter| u32::from(at(letter, 0) == own) << parent.n));
        for v in 0..parent.n {
            let syndromes: [u32; 3] = from_fn(|letter| parent.syndrome(v, letter));
            let shared =
                at(COMMON, 0) + syndromes.iter().map(|&t| at(VERTEX, t)).sum::<Wrapping<i32>>();
            for letter in [X, Z, Y] {
                let score = shared
                    + at(LETTER, syndromes[letter])
                    + Wrapping(self.constants[3 * v + letter]);
                letters.0[letter] |= u32::from(score == own) << v;
            }
        }
        letters
    }

    #[inline(always)]
    fn transform<V: Vector<i32, 8>>(&mut self, parent: &SmallGraph) {
        subset_sums(parent.rows().iter().copied(), &mut self.z);
        let mut own_constant = 0i32;
        for (index, zs) in self.z.chunks(8).enumerate() {
            let mut lanes = [[0; 8]; TABLES];
            for (lane, &z) in zs.iter().enumerate() {
                let x = (8 * index + lane) as u32;
                let weight = (x | z).count_ones() as usize % 16;
                let input = &self.inputs[16 * weight + (x & z).count_ones() as usize];
                for table in 0..TABLES {
                    lanes[table][lane] = input[table];
                }
                own_constant = own_constant.wrapping_add(self.own_constant[weight]);
            }
            for (table, lanes) in self.tables.iter_mut().zip(lanes) {
                table.vectors[index].0 = lanes;
            }
        }
        // Whatever is added to the input at x = 0 is added to the transform at every e.
        let origin = &mut self.tables[Z].vectors[0].0[0];
        *origin = origin.wrapping_add(own_constant);
        for table in &mut self.tables {
            table.transform::<V>();
        }
    }
}

/// The transforms' inputs for a word of an `m`-vertex parent, scaled as scores are.
fn input(m: usize, weight: usize, y: usize) -> [i32; TABLES] {
    let scale = 32 - LC_BITS;
    let value = |weight: usize| Wrapping(lc_value(weight));
    // The share of the child's words that have X or Y at the new vertex. Only those with a letter at
    // v count, so their weight is 2 more than their weight on the other vertices.
    let coset = |others: Option<usize>| match others {
        Some(others) if others < m => {
            let sum = krawtchouk_sum([(3, m - 1 - others), (-1, others)], |i| lc_value(i + 2));
            Wrapping(sum) << (scale - 2 - m)
        }
        _ => Wrapping(0),
    };
    let (on_identity, held) = (coset(Some(weight)), coset(weight.checked_sub(1)));
    let on_same = held + ((value(weight) - value(weight + 1)) << (scale - 3));
    let on_other = -held;

    // The new letter is Y just when the rest of the word has an odd number of Y.
    let new = |factors| Wrapping(krawtchouk_sum(factors, |i| lc_value(i + 1))) << (scale - 1 - m);
    let (x_plus_y, x_minus_y) = (new([(3, m - weight), (-1, weight)]), new([(1, m - y), (-3, y)]));

    let mut input = [Wrapping(0); TABLES];
    input[X] = x_plus_y + x_minus_y;
    input[Y] = x_plus_y - x_minus_y;
    input[Z] = -value(weight + 1) << (scale - 1);
    input[COMMON] = on_identity + on_same + (on_other << 1);
    input[VERTEX] = on_identity - on_same;
    input[LETTER] = (on_same - on_other) << 1;
    input[FIXED] = (value(weight) + value(weight + 1)) << (scale - 3);
    input.map(|entry| entry.0)
}

impl Sift for Sieve {
    const NARROW: bool = false;

    #[inline(always)]
    fn sift<I: InstructionSet>(&mut self, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        self.transform::<I::Wide>(parent);
        self.compare::<I::Wide>(parent, survivors);
    }
}

impl Sieve {
    /// Finds the best score among the other letters of each child, and compares the new Z with it.
    #[inline(always)]
    fn compare<V: Vector<i32, 8>>(&mut self, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        let Sieve { tables, rivals, constants, .. } = self;
        for ((x, y), rivals) in
            tables[X].vectors.iter().zip(&tables[Y].vectors).zip(&mut rivals.vectors)
        {
            *rivals = V::load(x).max(V::load(y)).store();
        }
        for v in 0..parent.n {
            let [x, z, y] = from_fn(|letter| parent.syndrome(v, letter));
            let fixed = |syndrome: u32| Wrapping(tables[FIXED].at(syndrome));
            let base = fixed(0) - fixed(x) - fixed(z) - fixed(y);
            let own = [x, z, y].map(|syndrome| (base + (fixed(syndrome) << 1)).0);
            constants[3 * v..][..3].copy_from_slice(&own);

            let (vertex, letter) = (&tables[VERTEX], &tables[LETTER]);
            let vertex = [vertex.shifted::<V>(x), vertex.shifted(z), vertex.shifted(y)];
            let letter = [letter.shifted::<V>(x), letter.shifted(z), letter.shifted(y)];
            for (index, (rivals, common)) in
                rivals.vectors.iter_mut().zip(&tables[COMMON].vectors).enumerate()
            {
                let mut shared = V::load(common);
                for shifted in &vertex {
                    shared = shared.add(shifted.vector(index));
                }
                let mut best = V::load(rivals);
                for (shifted, constant) in letter.iter().zip(own) {
                    best = best.max(shared.add(shifted.vector(index)).add(V::splat(constant)));
                }
                *rivals = best.store();
            }
        }
        collect::<_, _, V>(parent.n, &tables[Z].vectors, &rivals.vectors, |_| 1, survivors);
    }
}
