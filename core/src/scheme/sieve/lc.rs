//! The `lc` sieve: six transforms, in 32-bit lanes.
//!
//! A parent's word adds to the score of the letter ℓ at v in one of three ways, as it holds I, ℓ or
//! another letter there. Writing those cases as characters, with s the syndrome of ℓ and t ranging
//! over the syndromes of all three letters at v, the score in the child e is
//!
//! COMMON(e) + Σ VERTEX(e + t) + LETTER(e + s) + FIXED(0) + 2 FIXED(s) − Σ FIXED(t).
//!
//! FIXED and COMMON follow from the other transforms, and the new vertex needs one for each letter.

use super::race::Race;
use super::{Survivor, krawtchouk_sum};
use crate::graph::SmallGraph;
use crate::scheme::score::{LC_BITS, lc_value};
use crate::simd::{Backend, InstructionSet, Kernel, Place, Shape, Spectrum, View, WideVector};
use crate::stabiliser::letter::{Letters, X, Y, Z};
use std::array::from_fn;
use std::num::Wrapping;

// The transforms. The first two are half the sum and half the difference of the scores of the new X
// and the new Y. The last two are of the words' plain values, and then become COMMON and the new Z's
// score.
const SUM: usize = 0;
const DIFFERENCE: usize = 1;
const VERTEX: usize = 2;
const LETTER: usize = 3;
const COMMON: usize = 4;
const OWN: usize = 5;
const TABLES: usize = 6;

/// A score fills the top bits of a lane.
const SCALE: usize = 32 - LC_BITS;

/// A weight that no word has, and which gets no value.
const PADDING: u8 = 15;

/// Words are weighed this many at a time, in a loop that the compiler vectorises.
const BATCH: usize = 256;

pub(crate) struct Sieve {
    /// Each transform's input by a word's weight, or for `DIFFERENCE` by its number of Y.
    inputs: [[i32; 32]; TABLES],
    tables: [Spectrum<i32, 8>; TABLES],
    weights: Vec<u8>,
    y_counts: Vec<u8>,
    /// For each letter of each vertex, its syndrome and the terms in FIXED.
    vertices: Vec<[(u32, i32); 3]>,
    race: Race<i32, 8>,
}

impl Sieve {
    pub fn new(m: usize) -> Self {
        let mut table = Spectrum::default();
        table.resize(m);
        Self {
            inputs: from_fn(|table| {
                from_fn(|count| if count <= m { input(m, count)[table] } else { 0 })
            }),
            tables: from_fn(|_| table.clone()),
            weights: vec![0; BATCH.max(1 << m)],
            y_counts: vec![0; BATCH.max(1 << m)],
            vertices: Vec::new(),
            race: Race::default(),
        }
    }

    pub fn run(&mut self, backend: Backend, parent: &SmallGraph, survivors: &mut Vec<Survivor>) {
        backend.run(Run { sieve: self, parent, survivors });
    }

    #[inline(always)]
    pub fn top_letters(&self, e: u32) -> Letters {
        let at = |table: usize, shift: u32| Wrapping(self.tables[table].at(e ^ shift));
        let (own, sum, difference) = (at(OWN, 0), at(SUM, 0), at(DIFFERENCE, 0));
        let mut letters =
            Letters([sum + difference, own, sum - difference].map(|score| u32::from(score == own)));
        let own = own - at(COMMON, 0);
        for vertex in self.vertices.iter().rev() {
            let rest = own - vertex.iter().map(|&(t, _)| at(VERTEX, t)).sum::<Wrapping<i32>>();
            for (set, &(s, fixed)) in letters.0.iter_mut().zip(vertex) {
                *set = *set << 1 | u32::from(at(LETTER, s) + Wrapping(fixed) == rest);
            }
        }
        letters
    }

    #[inline(always)]
    fn weigh(&mut self, parent: &SmallGraph) {
        // The low and the high byte of z are kept apart, so that a vector holds the most words.
        let (mut low_z, mut high_z) = ([[0u8; BATCH]; 2], [0u16; 32]);
        for (byte, low_z) in low_z.iter_mut().enumerate() {
            let rows: [u8; 8] = from_fn(|v| parent.rows[v].to_le_bytes()[byte]);
            for (x, z) in low_z.iter_mut().enumerate() {
                for (v, row) in rows.into_iter().enumerate() {
                    *z ^= if x as u8 & 1 << v == 0 { 0 } else { row };
                }
            }
        }
        let batches = self
            .weights
            .as_chunks_mut::<BATCH>()
            .0
            .iter_mut()
            .zip(self.y_counts.as_chunks_mut::<BATCH>().0);
        for (batch, (weights, y_counts)) in batches.enumerate() {
            if batch > 0 {
                let row = parent.rows[(batch * BATCH).trailing_zeros() as usize];
                high_z[batch] = high_z[batch & (batch - 1)] ^ row as u16;
            }
            let [a, b] = high_z[batch].to_le_bytes();
            for i in 0..BATCH {
                let (x, z) = ([i as u8, batch as u8], [low_z[0][i] ^ a, low_z[1][i] ^ b]);
                weights[i] = (x[0] | z[0]).count_ones() as u8 + (x[1] | z[1]).count_ones() as u8;
                y_counts[i] = (x[0] & z[0]).count_ones() as u8 + (x[1] & z[1]).count_ones() as u8;
            }
        }
        self.weights[1 << parent.n..].fill(PADDING);
        self.y_counts[1 << parent.n..].fill(PADDING);
    }

    #[inline(always)]
    fn transform<V: WideVector>(&mut self, parent: &SmallGraph) {
        let (weights, y_counts) = (self.weights.as_chunks().0, self.y_counts.as_chunks().0);
        for (which, (table, input)) in self.tables.iter_mut().zip(&self.inputs).enumerate() {
            if which <= DIFFERENCE {
                // Few of these vectors are ever read, so their lanes are transformed only then.
                let counts = if which == SUM { weights } else { y_counts };
                table.set_across(
                    counts,
                    #[inline(always)]
                    |counts| V::look_up::<16>(input, counts),
                );
            } else {
                table.set_across(
                    weights,
                    #[inline(always)]
                    |weights| V::look_up::<16>(input, weights).transform(),
                );
            }
        }

        let [_, _, vertex, _, common, own] = &mut self.tables;
        let fixed = |point: u32| {
            (Wrapping(common.at(point)) + (Wrapping(own.at(point)) << 1)) << (SCALE - 3)
        };
        self.vertices.clear();
        for v in 0..parent.n {
            let [x, z, y] = [X, Z, Y].map(|letter| parent.syndrome(v, letter));
            let base = fixed(0) - fixed(x) - fixed(z) - fixed(y);
            self.vertices.push([x, z, y].map(|s| (s, (base + (fixed(s) << 1)).0)));
        }
        let total = V::splat(own.at(0));
        for ((vertex, common), own) in
            vertex.vectors.iter().zip(&mut common.vectors).zip(&mut own.vectors)
        {
            *common = V::load(common).mul(V::splat(1 << (SCALE - 2))).add(V::load(vertex)).store();
            *own = total.sub(V::load(own)).mul(V::splat(1 << (SCALE - 1))).store();
        }
    }

    /// Finds the best score among the other letters of each child, and compares the new Z with it.
    #[inline(always)]
    fn compare<V: WideVector>(&mut self, m: usize, survivors: &mut Vec<Survivor>) {
        let Self { tables: [sum, difference, vertex, letter, common, own], race, .. } = self;
        let shape = Shape::of(&own.vectors);
        let (tables, own) = (
            [shape.view(&vertex.vectors), shape.view(&letter.vectors), shape.view(&common.vectors)],
            shape.view(&own.vectors),
        );
        match self.vertices.last() {
            Some(&letters) => race.start(
                own,
                #[inline(always)]
                |place| best_at::<V>(tables, letters, place),
            ),
            None => race.start(
                own,
                #[inline(always)]
                |_| V::splat(i32::MIN),
            ),
        }
        for &letters in self.vertices.iter().rev().skip(1) {
            race.round(
                own,
                #[inline(always)]
                |place| best_at::<V>(tables, letters, place),
            );
        }
        race.round(
            own,
            #[inline(always)]
            |place| {
                let (sum, difference) = (
                    shape.lanes_mut(&mut sum.vectors, place),
                    shape.lanes_mut(&mut difference.vectors, place),
                );
                let (a, b) = (V::load(sum).transform(), V::load(difference).transform());
                (*sum, *difference) = (a.store(), b.store());
                a.add(b).max(a.sub(b))
            },
        );
        race.finish::<V>(own, m, |_| 1, survivors);
    }
}

/// The best score among the letters of one vertex, in one vector of children.
#[inline(always)]
fn best_at<V: WideVector>(
    [vertex, letter, common]: [View<i32, 8>; 3],
    letters: [(u32, i32); 3],
    place: Place,
) -> V {
    let (mut shared, mut best) = (common.vector::<V>(place), V::splat(i32::MIN));
    for (t, _) in letters {
        shared = shared.add(vertex.shifted(place, t));
    }
    for (s, fixed) in letters {
        best = best.max(shared.add(letter.shifted(place, s)).add(V::splat(fixed)));
    }
    best
}

/// The transforms' inputs for a word of an `m`-vertex parent that has this many letters, or this
/// many Y.
fn input(m: usize, count: usize) -> [i32; TABLES] {
    let value = |weight: usize| Wrapping(lc_value(weight));
    // The share of the child's words that have X or Y at the new vertex. Only those with a letter at
    // v count, so their weight is 2 more than their weight on the other vertices.
    let coset = |others: Option<usize>| match others {
        Some(others) if others < m => {
            let sum = krawtchouk_sum([(3, m - 1 - others), (-1, others)], |i| lc_value(i + 2));
            Wrapping(sum) << (SCALE - 2 - m)
        }
        _ => Wrapping(0),
    };
    let (on_identity, held) = (coset(Some(count)), coset(count.checked_sub(1)));
    let fall = value(count) - value(count + 1);
    let on_same = held + (fall << (SCALE - 3));

    // The new letter is Y just when the rest of the word has an odd number of Y.
    let new = |factors| Wrapping(krawtchouk_sum(factors, |i| lc_value(i + 1))) << (SCALE - 1 - m);

    let mut input = [Wrapping(0); TABLES];
    input[SUM] = new([(3, m - count), (-1, count)]);
    input[DIFFERENCE] = new([(1, m - count), (-3, count)]);
    input[VERTEX] = on_identity - on_same;
    input[LETTER] = (on_same + held) << 1;
    input[COMMON] = fall;
    input[OWN] = value(count + 1);
    input.map(|entry| entry.0)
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
        self.sieve.weigh(self.parent);
        self.sieve.transform::<I::Wide>(self.parent);
        self.sieve.compare::<I::Wide>(self.parent.n, self.survivors);
    }
}
