//! Searches the permutations by setting qubits apart and refining, as McKay's nauty does.
//!
//! nauty would need words that span the code, and gives each word a vertex of its own. This search
//! takes any words, because it tests each permutation that is left against the code itself.

use super::Group;
use super::incidence::{Colours, Incidence, Trace};
use super::map::Map;
use super::permutations::{IDENTITY, Permutation, orbits, stabiliser};
use crate::Error;
use crate::budget::Account;
use crate::gf2::bits::ones;
use crate::stabiliser::linear::Gates;
use crate::stabiliser::span::Span;
use std::cell::LazyCell;
use std::cmp::Reverse;
use std::ops::Deref;

/// A connected code, and its light words. In a search, its qubits are counted from 0 without gaps.
pub(super) struct Structure<'a> {
    pub gates: Gates,
    pub code: &'a Span,
    pub incidence: Incidence,
}

/// Generators of a group. They are found only when a branch has failed, which it seldom does.
type Lazy<'a> = &'a dyn Deref<Target = Vec<Permutation>>;

/// One way to set qubits apart until all differ. Every isomorphism maps it to another way.
struct Path<'a> {
    code: &'a Span,
    root: Trace,
    steps: Vec<Step>,
    /// The qubits in the order of their last colours.
    order: Vec<usize>,
}

struct Step {
    before: Colours,
    qubit: usize,
    /// The colour that the qubit had.
    colour: u64,
    trace: Trace,
}

impl<'a> Structure<'a> {
    /// The permutations that some automorphism has, with one automorphism for each generator.
    pub fn permutations(&self, account: &Account) -> Result<Group<Map>, Error> {
        Ok(self.group(account)?.0)
    }

    pub fn isomorphism(&self, to: &Self, account: &Account) -> Result<Option<Map>, Error> {
        let (path, mut colours) = (self.path(account)?, to.incidence.colours.clone());
        if !to.incidence.follows(&path.root, &mut colours, None, account)? {
            return Ok(None);
        }
        let (_, group) = to.group(account)?;
        let found = Search { path: &path, to, account }.below(0, &colours, &&group)?;
        Ok(found.map(|(map, _)| map))
    }

    fn group(&self, account: &Account) -> Result<(Group<Map>, Vec<Permutation>), Error> {
        let path = self.path(account)?;
        let search = Search { path: &path, to: self, account };
        let (mut group, mut found) = (Group { order: 1u8.into(), generators: vec![] }, Vec::new());
        // The order is the product of each step's orbit, in the group that fixes the steps before it.
        for (depth, step) in path.steps.iter().enumerate().rev() {
            let (cell, mut settled) = (self.cell(&step.before, step.colour), 1 << step.qubit);
            while let Some(qubit) = ones(cell & !orbits(&found, settled)).next() {
                settled |= 1 << qubit;
                if let Some((map, permutation)) =
                    search.through(depth, &step.before, qubit, &&found)?
                {
                    group.generators.push(map);
                    found.push(permutation);
                }
            }
            group.order *= orbits(&found, 1 << step.qubit).count_ones();
        }
        Ok((group, found))
    }

    fn path(&self, account: &Account) -> Result<Path<'a>, Error> {
        let (mut colours, mut steps) = (self.incidence.colours.clone(), Vec::new());
        let root = self.incidence.refine(&mut colours, None, account)?;
        loop {
            let sorted = self.by_colour(&colours);
            let cells = sorted.chunk_by(|one, other| one.0 == other.0);
            // The largest cell tends to give the shortest path.
            let largest = cells.min_by_key(|cell| (Reverse(cell.len()), cell[0].1));
            let Some(&[(colour, qubit), _, ..]) = largest else {
                let order = sorted.into_iter().map(|(_, qubit)| qubit).collect();
                return Ok(Path { code: self.code, root, steps, order });
            };
            let before = colours.clone();
            let trace = self.incidence.refine(&mut colours, Some(qubit), account)?;
            steps.push(Step { before, qubit, colour, trace });
        }
    }

    fn by_colour(&self, colours: &Colours) -> Vec<(u64, usize)> {
        let mut sorted: Vec<_> = self.incidence.of_qubits(colours).zip(0..).collect();
        sorted.sort_unstable();
        sorted
    }

    /// The qubits of one colour.
    fn cell(&self, colours: &Colours, colour: u64) -> u64 {
        let qubits = self.incidence.of_qubits(colours).zip(0..);
        qubits.fold(0, |cell, (own, qubit)| cell | u64::from(own == colour) << qubit)
    }
}

/// A search for the image of a path.
struct Search<'a> {
    path: &'a Path<'a>,
    to: &'a Structure<'a>,
    account: &'a Account<'a>,
}

/// An isomorphism, and its permutation in the search's own numbers.
type Found = Result<Option<(Map, Permutation)>, Error>;

impl Search<'_> {
    /// Tries each image of the step at this depth. `group` fixes the images of the earlier steps.
    fn below(&self, depth: usize, colours: &Colours, group: Lazy) -> Found {
        let Some(step) = self.path.steps.get(depth) else { return self.leaf(colours) };
        let mut open = self.to.cell(colours, step.colour);
        // Trying the step's own qubit first gives generators that move few qubits.
        while let Some(qubit) = ones(open & 1 << step.qubit).chain(ones(open)).next() {
            if let found @ Some(_) = self.through(depth, colours, qubit, group)? {
                return Ok(found);
            }
            open &= !orbits(group, 1 << qubit);
        }
        Ok(None)
    }

    /// Tries one image of the step at this depth.
    fn through(&self, depth: usize, colours: &Colours, qubit: usize, group: Lazy) -> Found {
        let (trace, mut colours) = (&self.path.steps[depth].trace, colours.clone());
        if !self.to.incidence.follows(trace, &mut colours, Some(qubit), self.account)? {
            return Ok(None);
        }
        self.below(depth + 1, &colours, &LazyCell::new(|| stabiliser(group, qubit)))
    }

    fn leaf(&self, colours: &Colours) -> Found {
        let (from, to, gates) = (self.path.code, self.to.code, self.to.gates);
        let equations =
            from.rank() * if gates.change_letters() { 2 * from.n() - from.rank() } else { 1 };
        self.account.spend((4 * equations * from.n() + 1000) as u64)?;
        let [sources, targets] = [from, to].map(|code| Vec::from_iter(ones(code.qubits)));
        let (mut images, mut permutation) = (IDENTITY, IDENTITY);
        for (&source, (_, target)) in self.path.order.iter().zip(self.to.by_colour(colours)) {
            (images[sources[source]], permutation[source]) = (targets[target] as u8, target as u8);
        }
        Ok(Map::completing(images, gates, from, to).map(|map| (map, permutation)))
    }
}
