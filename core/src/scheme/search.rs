//! A shortcut past nauty: guesses automorphisms without backtracking, and checks each exactly.
//!
//! It only ever proves that a colour class is one orbit. When a guess fails, the caller asks nauty,
//! which would have agreed with every success. So nothing here is part of the scheme.

use super::incidence::{Colours, Incidence, mix};
use crate::stabiliser::letter::{LetterMap, Letters};
use std::hint::select_unpredictable;

/// One step on the way to a colouring in which all letters have different colours.
struct Step {
    /// The colouring before the step.
    colours: Colours,
    /// The letter that the step singles out.
    letter: usize,
    /// How often it then refines.
    rounds: usize,
}

#[derive(Default)]
pub(crate) struct Search {
    path: Vec<Step>,
    leaf: Index,
    pub generators: Vec<LetterMap>,
}

impl Search {
    /// Whether automorphisms were found that join all the letters of `cell`.
    pub fn is_one_orbit(
        &mut self,
        incidence: &Incidence,
        colours: &Colours,
        cell: Letters,
    ) -> bool {
        cell.len() == 2 && self.exchange(incidence, colours)
            || self.descend(incidence, *colours, cell.iter().next())
                && self.cover(incidence, 0, cell)
    }

    /// The order of the whole group, if all its generators were found. The caller may know that it `is_two`.
    pub fn group_order(
        &mut self,
        incidence: &Incidence,
        colours: &Colours,
        is_two: bool,
    ) -> Option<u128> {
        if is_two && self.exchange(incidence, colours) {
            return Some(2);
        }
        let count = incidence.letter_count();
        self.leaf.fill(&colours[..count]);
        if !self.descend(incidence, *colours, self.leaf.repeated) {
            return None;
        }
        let mut order = 1;
        for depth in (0..self.path.len()).rev() {
            let Step { colours, letter, .. } = &self.path[depth];
            let cell: Letters =
                (0..count).filter(|&index| colours[index] == colours[*letter]).collect();
            self.cover(incidence, depth, cell).then_some(())?;
            order *= u128::from(cell.len());
        }
        Some(order)
    }

    /// Tries the commonest automorphism, which exchanges every two letters of one colour. If that is one,
    /// and moves a letter, it becomes the only generator.
    fn exchange(&mut self, incidence: &Incidence, colours: &Colours) -> bool {
        let mut map = LetterMap::IDENTITY;
        self.leaf.clear();
        for (index, &colour) in colours[..incidence.letter_count()].iter().enumerate() {
            let first = self.leaf.insert(index, colour);
            if map.image(first) != first {
                return false;
            }
            map.images.swap(first, index);
        }
        self.generators.clear();
        self.generators.push(map);
        self.leaf.repeated.is_some() && incidence.is_automorphism(&map)
    }

    /// Singles out letters, from `next` on, until no colour is repeated.
    fn descend(
        &mut self,
        incidence: &Incidence,
        mut colours: Colours,
        mut next: Option<usize>,
    ) -> bool {
        let count = incidence.letter_count();
        self.path.clear();
        self.generators.clear();
        while let Some(letter) = next {
            // Only hash collisions could make the path this long.
            if self.path.len() == count {
                return false;
            }
            let mut step = Step { colours, letter, rounds: 0 };
            single_out(&mut colours, letter);
            let mut distinct = 0;
            loop {
                incidence.refine(&mut colours);
                step.rounds += 1;
                self.leaf.fill(&colours[..count]);
                if self.leaf.repeated.is_none() || self.leaf.distinct <= distinct {
                    break;
                }
                distinct = self.leaf.distinct;
            }
            self.path.push(step);
            next = self.leaf.repeated;
        }
        true
    }

    /// Finds automorphisms that fix the letters above `depth` and spread its letter over `cell`.
    fn cover(&mut self, incidence: &Incidence, depth: usize, cell: Letters) -> bool {
        let mut orbit = Letters::from_iter([self.path[depth].letter]);
        for letter in cell.iter() {
            if !orbit.contains(letter) {
                let Some(map) = self.guess(incidence, depth, letter) else { return false };
                self.generators.push(map);
                orbit = orbit.closure(&self.generators);
            }
        }
        orbit == cell
    }

    /// Retraces the path from `depth` with another letter, and matches the two leaves by colour.
    fn guess(&self, incidence: &Incidence, depth: usize, letter: usize) -> Option<LetterMap> {
        let count = incidence.letter_count();
        let mut colours = self.path[depth].colours;
        let mut chosen = Some(letter);
        for step in &self.path[depth..] {
            let alike =
                || colours[..count].iter().position(|&colour| colour == step.colours[step.letter]);
            let next = chosen.take().or_else(alike)?;
            single_out(&mut colours, next);
            (0..step.rounds).for_each(|_| incidence.refine(&mut colours));
        }
        let mut map = LetterMap::IDENTITY;
        let mut reached = 0u128;
        for (index, &colour) in colours[..count].iter().enumerate() {
            let source = self.leaf.find(colour)?;
            map.images[source] = index as u8;
            reached |= 1 << source;
        }
        let as_asked = map.image(self.path[depth].letter) == letter
            && self.path[..depth].iter().all(|step| map.image(step.letter) == step.letter);
        (reached == (1 << count) - 1 && as_asked && incidence.is_automorphism(&map)).then_some(map)
    }
}

fn single_out(colours: &mut Colours, letter: usize) {
    colours[letter] = mix(colours[letter]);
}

/// A hash table from colours to the first letters that have them.
struct Index {
    /// One more than the letter, or 0 for a free slot.
    letters: [u8; 256],
    colours: [u32; 256],
    distinct: usize,
    /// A letter that shares its colour.
    repeated: Option<usize>,
}

impl Default for Index {
    fn default() -> Self {
        Self { letters: [0; 256], colours: [0; 256], distinct: 0, repeated: None }
    }
}

impl Index {
    fn clear(&mut self) {
        (self.letters, self.distinct, self.repeated) = ([0; 256], 0, None);
    }

    fn fill(&mut self, colours: &[u32]) {
        self.clear();
        for (index, &colour) in colours.iter().enumerate() {
            self.insert(index, colour);
        }
    }

    /// Returns the first letter with this colour.
    #[inline(always)]
    fn insert(&mut self, index: usize, colour: u32) -> usize {
        let slot = self.slot(colour);
        let is_new = self.letters[slot] == 0;
        self.letters[slot] += u8::from(is_new) * (index as u8 + 1);
        self.colours[slot] = colour;
        self.distinct += usize::from(is_new);
        self.repeated = select_unpredictable(is_new, self.repeated, Some(index));
        usize::from(self.letters[slot] - 1)
    }

    fn find(&self, colour: u32) -> Option<usize> {
        usize::from(self.letters[self.slot(colour)]).checked_sub(1)
    }

    fn slot(&self, colour: u32) -> usize {
        let mut slot = colour as usize % 256;
        while (self.letters[slot] != 0) & (self.colours[slot] != colour) {
            slot = (slot + 1) % 256;
        }
        slot
    }
}
