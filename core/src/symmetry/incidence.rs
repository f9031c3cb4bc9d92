//! Letters and the blocks that hold them, and colours of letters that every isomorphism keeps.
//!
//! Colours are hashes. If two collide, a search only learns less.

use crate::Error;
use crate::budget::Account;
use crate::gf2::bits::ones;
use std::ops::Range;

#[derive(Clone)]
pub(super) struct Colours {
    /// Three to a node.
    of_letters: Vec<u64>,
    /// The qubits that have been set apart.
    apart: u64,
}

/// The sum of the colours after each round of refinement.
pub(super) type Trace = Vec<u64>;

/// The finaliser of Steele, Lea and Flood's SplitMix64.
pub(super) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

fn sum(values: impl IntoIterator<Item = u64>) -> u64 {
    values.into_iter().fold(0, u64::wrapping_add)
}

fn count_distinct(values: impl IntoIterator<Item = u64>) -> usize {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.dedup();
    values.len()
}

pub(super) struct Incidence {
    /// The number of qubits. They are the first nodes.
    n: usize,
    pub colours: Colours,
    /// The letters of all the blocks, one block after another.
    letters: Vec<u16>,
    /// Each block's colour, and its place in `letters`.
    blocks: Vec<(u64, Range<usize>)>,
    /// The blocks that meet each qubit, each with all its qubits.
    through: Vec<Vec<(usize, u64)>>,
}

impl Incidence {
    pub fn new(n: usize, of_letters: Vec<u64>) -> Self {
        let colours = Colours { of_letters, apart: 0 };
        Self { n, colours, letters: Vec::new(), blocks: Vec::new(), through: vec![Vec::new(); n] }
    }

    pub fn add_block(&mut self, colour: u64, letters: impl IntoIterator<Item = u16>) {
        let start = self.letters.len();
        self.letters.extend(letters);
        let nodes = self.letters[start..].iter().map(|&letter| usize::from(letter / 3));
        let qubits = nodes.filter(|&node| node < self.n).fold(0u64, |set, qubit| set | 1 << qubit);
        ones(qubits).for_each(|qubit| self.through[qubit].push((self.blocks.len(), qubits)));
        self.blocks.push((colour, start..self.letters.len()));
    }

    /// The colour of each qubit.
    pub fn of_qubits<'a>(&self, colours: &'a Colours) -> impl Iterator<Item = u64> + use<'a> {
        colours.of_letters.as_chunks::<3>().0[..self.n].iter().map(|&letters| sum(letters))
    }

    /// Sets a qubit apart, if one is given. Then refines until the qubits all differ or nothing splits.
    pub fn refine(
        &self,
        colours: &mut Colours,
        apart: Option<usize>,
        account: &Account,
    ) -> Result<Trace, Error> {
        let mut trace = Vec::from_iter(self.set_apart(colours, apart, account)?);
        let (mut count, mut last) = (count_distinct(colours.of_letters.iter().copied()), 0);
        while count > last && count_distinct(self.of_qubits(colours)) < self.n {
            trace.push(self.round(colours, 0..self.blocks.len(), account)?);
            (count, last) = (count_distinct(colours.of_letters.iter().copied()), count);
        }
        Ok(trace)
    }

    /// Does the rounds that [`Self::refine`] did elsewhere, as long as they leave the same trace.
    pub fn follows(
        &self,
        trace: &[u64],
        colours: &mut Colours,
        apart: Option<usize>,
        account: &Account,
    ) -> Result<bool, Error> {
        let mut first = self.set_apart(colours, apart, account)?;
        for &expected in trace {
            let next = || self.round(colours, 0..self.blocks.len(), account);
            if first.take().map_or_else(next, Ok)? != expected {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives a qubit new colours, and does a round with those of its blocks that have the most qubits
    /// that are set apart. They are few, and most wrong choices of a qubit show in them already.
    fn set_apart(
        &self,
        colours: &mut Colours,
        qubit: Option<usize>,
        account: &Account,
    ) -> Result<Option<u64>, Error> {
        let Some(qubit) = qubit else { return Ok(None) };
        colours.apart |= 1 << qubit;
        colours.of_letters[3 * qubit..][..3].iter_mut().for_each(|colour| *colour = mix(!*colour));
        account.spend(4 * self.through[qubit].len() as u64)?;
        let (mut most, mut blocks) = (0, Vec::new());
        for &(block, qubits) in &self.through[qubit] {
            let count = (qubits & colours.apart).count_ones();
            if count > most {
                most = count;
                blocks.clear();
            }
            blocks.extend((count == most).then_some(block));
        }
        self.round(colours, blocks.into_iter(), account).map(Some)
    }

    /// Colours each letter by its blocks, and by the other letters of its node.
    fn round(
        &self,
        Colours { of_letters: colours, .. }: &mut Colours,
        blocks: impl ExactSizeIterator<Item = usize>,
        account: &Account,
    ) -> Result<u64, Error> {
        let size = self.letters.len().div_ceil(self.blocks.len().max(1));
        account.spend((blocks.len() * (2 * size + 8) + 16 * colours.len()) as u64)?;
        let mut next = colours.clone();
        for (colour, place) in blocks.map(|block| &self.blocks[block]) {
            let letters = self.letters[place.clone()].iter().map(|&letter| usize::from(letter));
            let hash = mix(colour ^ sum(letters.clone().map(|letter| colours[letter])));
            letters.for_each(|letter| next[letter] = next[letter].wrapping_add(hash));
        }
        for (colours, next) in colours.as_chunks_mut::<3>().0.iter_mut().zip(next.as_chunks().0) {
            let own = next.map(mix);
            *colours = own.map(|colour| mix(colour ^ sum(own).rotate_left(1)));
        }
        Ok(sum(colours.iter().copied()))
    }
}
