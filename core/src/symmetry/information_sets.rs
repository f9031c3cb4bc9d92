//! Finds light words without listing the heavy ones, by the method of Brouwer and Zimmermann.
//!
//! A word is fixed by its letters on an *information set* of qubits. Take several disjoint sets, and
//! for the j-th, list the words that have fewer than w_j letters there. A word that is never listed
//! has weight at least Σ w_j. The last sets may be too small to fix a word. Then each word that is
//! listed is tried with every word of the *kernel*, which are those that the set does not see.

use crate::Error;
use crate::budget::Account;
use crate::explore::{Tree, explore};
use crate::gf2::bits::ones;
use crate::gf2::{Row, Slice, clear_column};
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;

/// A word's x and z, and then those of its residue, which is zero for the words to be left out.
type Word = Slice;

/// Is given the x and z of a word, from any thread. Returns whether to stop.
pub(super) type Visitor<'a> = &'a (dyn Fn(u64, u64) -> bool + Sync);

/// With this many rows, a kernel's sums make a long enough inner loop.
const LARGE_KERNEL: usize = 7;

pub(super) struct InformationSets(Vec<InformationSet>);

struct InformationSet {
    /// For each qubit of the set, the one or three words that have a letter at no other.
    choices: Vec<Vec<Word>>,
    /// The rows of the kernel that the tails do not cover.
    kernel: Vec<Word>,
    /// The number of words with 0, 1, … letters on the set.
    counts: Vec<u64>,
    /// What an inner loop runs through: the sums of choices at none, one and two qubits. With a large
    /// kernel there is one list instead, of the sums of some of its rows.
    tails: Vec<Tails>,
}

/// Words in the order of their first qubits, and where those of each qubit start.
struct Tails {
    words: Vec<Word>,
    starts: Vec<usize>,
    /// The words' x and z again, side by side, so that several can be weighed at once.
    halves: [Vec<u64>; 2],
}

impl Tails {
    fn new(words: Vec<Word>, starts: Vec<usize>) -> Self {
        let halves = [0, 1].map(|half| words.iter().map(|word| word.0[half]).collect());
        Self { words, starts, halves }
    }

    /// Each of these words after a choice at an earlier qubit.
    fn longer(&self, choices: &[Vec<Word>]) -> Self {
        let (mut words, mut starts) = (Vec::new(), vec![0]);
        for (choices, &later) in choices.iter().zip(&self.starts[1..]) {
            for &choice in choices {
                words.extend(self.words[later..].iter().map(|&tail| choice ^ tail));
            }
            starts.push(words.len());
        }
        Self::new(words, starts)
    }
}

impl InformationSet {
    /// Takes its qubits out of `unused`.
    fn new(mut rows: Vec<Word>, unused: &mut u64) -> Self {
        let (mut rank, mut pivots) = (0, Vec::new());
        // Qubits that fix two bits come first, since they make the set smaller.
        for least in [2, 1] {
            for qubit in ones(*unused) {
                let letter = |row: &Word| row.0[0] >> qubit & 1 | (row.0[1] >> qubit & 1) << 1;
                let letters = rows[rank..].iter().fold(0u8, |set, row| set | 1 << letter(row));
                if (letters >> 1).count_ones() < least {
                    continue;
                }
                let start = rank;
                for column in [qubit, 64 + qubit] {
                    if let Some(index) = rows[rank..].iter().position(|row| row.has(column)) {
                        rows.swap(rank, rank + index);
                        let pivot = rows[rank];
                        clear_column(&mut rows, pivot, column);
                        rows[rank] = pivot;
                        rank += 1;
                    }
                }
                pivots.push(start..rank);
                *unused ^= 1 << qubit;
            }
        }
        let sums = |pivots: &[Word]| match *pivots {
            [one, other] => vec![one, other, one ^ other],
            _ => pivots.to_vec(),
        };
        let choices: Vec<Vec<Word>> = pivots.into_iter().map(|range| sums(&rows[range])).collect();
        let mut counts = vec![2u64.saturating_pow((rows.len() - rank) as u32)];
        for choices in &choices {
            counts.push(0);
            for letters in (1..counts.len()).rev() {
                let more = counts[letters - 1].saturating_mul(choices.len() as u64);
                counts[letters] = counts[letters].saturating_add(more);
            }
        }
        let (mut kernel, mut words) = (rows.split_off(rank), vec![Word::ZERO]);
        for row in kernel.drain(kernel.len().checked_sub(LARGE_KERNEL).unwrap_or(kernel.len())..) {
            words = words.iter().flat_map(|&word| [word, word ^ row]).collect();
        }
        let lengths = if words.len() > 1 { 1 } else { 3 };
        let mut tails = vec![Tails::new(words, vec![0; choices.len() + 1])];
        (1..lengths).for_each(|length| tails.push(tails[length - 1].longer(&choices)));
        Self { choices, kernel, counts, tails }
    }
}

impl InformationSets {
    /// For the words that a basis generates, other than those of `left_out`.
    pub fn new(basis: &[Pauli], left_out: &Span) -> Self {
        let word = |&row: &Pauli| {
            let residue = left_out.residue(row);
            Slice([row.x, row.z, residue.x, residue.z])
        };
        let rows: Vec<Word> = basis.iter().map(word).collect();
        let mut unused = basis.iter().fold(0, |set, row| set | row.support());
        let next = || (unused != 0).then(|| InformationSet::new(rows.clone(), &mut unused));
        Self(std::iter::from_fn(next).collect())
    }

    /// The cheapest passes that meet every word up to this weight. Each is a set and a number of
    /// letters on it.
    fn passes(&self, weight: usize) -> impl Iterator<Item = (&InformationSet, usize)> {
        let mut next: Vec<_> = self.0.iter().map(|set| (set, 0)).collect();
        (0..=weight).map_while(move |_| {
            // A set that has no pass left has met every word.
            let (set, letters) =
                next.iter_mut().min_by_key(|(set, letters)| set.counts.get(*letters))?;
            *letters += 1;
            (*letters <= set.counts.len()).then_some((*set, *letters - 1))
        })
    }

    /// The steps that [`Self::visit`] takes.
    pub fn cost(&self, weight: usize) -> u64 {
        self.passes(weight).fold(0, |sum, (set, letters)| sum.saturating_add(set.counts[letters]))
    }

    /// Visits every word up to `weight`, and some up to `limit`. A word may be visited several times.
    pub fn visit(
        &self,
        weight: usize,
        limit: usize,
        visitor: Visitor,
        account: &Account,
    ) -> Result<(), Error> {
        let cost = self.cost(weight);
        let (watcher, mut done) = (account.watcher(cost), 0.0);
        account.spend(cost)?;
        for (set, letters) in self.passes(weight) {
            let tail = letters.min(set.tails.len() - 1);
            let share = set.counts[letters] as f64 / cost as f64;
            let pass = Pass { set, tail, limit: limit as u64, visitor };
            let root = Head { word: Word::ZERO, kernel: 0, from: 0, left: letters - tail };
            if explore(&pass, root, &|part| watcher(done + part * share))?.is_some() {
                break;
            }
            done += share;
        }
        Ok(())
    }
}

struct Pass<'a> {
    set: &'a InformationSet,
    /// The number of letters that the inner loop adds.
    tail: usize,
    limit: u64,
    visitor: Visitor<'a>,
}

/// A word that is partly chosen.
#[derive(Clone, Copy)]
struct Head {
    word: Word,
    /// The number of the kernel's rows that have been taken or left.
    kernel: usize,
    /// The first place in the set that may still get a letter.
    from: usize,
    /// The letters to be chosen before the tail.
    left: usize,
}

impl Tree for Pass<'_> {
    type Node = Head;
    type Scratch = ();

    #[inline(always)]
    fn expand(&self, head: &Head, (): &mut (), children: &mut Vec<Head>) -> bool {
        let InformationSet { choices, kernel, tails, .. } = self.set;
        if let Some(&row) = kernel.get(head.kernel) {
            let words = [head.word, head.word ^ row];
            children.extend(words.map(|word| Head { word, kernel: head.kernel + 1, ..*head }));
        } else if let Some(left) = head.left.checked_sub(1) {
            for (from, choices) in
                (1..).zip(&choices[..choices.len() - left - self.tail]).skip(head.from)
            {
                let child = |&choice: &Word| Head { word: head.word ^ choice, from, left, ..*head };
                children.extend(choices.iter().map(child));
            }
        } else {
            let Tails { words, starts, halves: [xs, zs] } = &tails[self.tail];
            let (start, Slice([x, z, ..])) = (starts[head.from], head.word);
            // Light words are rare, so a loop without branches first asks whether there is one. The
            // difference wraps round, and sets the highest bit, just for a light word.
            let margin = |(tail_x, tail_z): (&u64, &u64)| {
                u64::from((x ^ tail_x | z ^ tail_z).count_ones()).wrapping_sub(self.limit + 1)
            };
            let margins = xs[start..].iter().zip(&zs[start..]).map(margin);
            if margins.clone().fold(0, |all, margin| all | margin).has(63) {
                for (margin, &tail) in margins.zip(&words[start..]) {
                    let Slice([x, z, residue @ ..]) = head.word ^ tail;
                    if margin.has(63) && residue != [0; 2] && (self.visitor)(x, z) {
                        return true;
                    }
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::gf2::bits::first;
    use std::collections::BTreeSet;
    use std::sync::Mutex;

    #[test]
    fn the_words_visited_are_the_light_ones_of_the_whole_span() {
        let mut random = fastrand::Rng::with_seed(17);
        for round in 0..300 {
            let qubits = first(random.usize(1..=64));
            let mut set = || (0..=round % 3).fold(qubits, |set, _| set & random.u64(..));
            let rows: Vec<Pauli> =
                (0..round % 13).map(|_| Pauli::new(set(), set() * (round % 2), false)).collect();
            let code = Span::new(qubits, rows.clone());
            let left_out = Span::new(qubits, rows.into_iter().take(round as usize % 4));
            let all = code.rows().iter().fold(vec![Pauli::default()], |words, &row| {
                words.iter().flat_map(|&word| [word, word.plus(row)]).collect()
            });
            let size = |word: &Pauli| word.support().count_ones() as usize;
            let weight = size(&all[random.usize(..all.len())]).saturating_sub(random.usize(..4));
            let wanted = all
                .iter()
                .filter(|word| size(word) <= weight && left_out.residue(**word).support() != 0);
            let found = Mutex::new(BTreeSet::new());
            let visitor = |x, z| {
                found.lock().unwrap().insert((x, z));
                false
            };
            let sets = InformationSets::new(code.rows(), &left_out);
            sets.visit(weight, weight, &visitor, &Account::new(Budget::default())).unwrap();
            assert_eq!(found.into_inner().unwrap(), wanted.map(|word| (word.x, word.z)).collect());
        }
    }
}
