//! A connected code, with as many of its light words as a search turns out to need.

use super::Group;
use super::incidence::Incidence;
use super::information_sets::InformationSets;
use super::map::Map;
use super::search::Structure;
use super::twins::Contraction;
use crate::Error;
use crate::budget::Account;
use crate::stabiliser::linear::Gates;
use crate::stabiliser::pauli::Pauli;
use crate::stabiliser::span::Span;
use rustc_hash::FxHashSet;
use std::sync::{Mutex, PoisonError};

/// What it costs to keep a word. The price is high so that the budget limits memory too.
const STEPS_A_WORD: u64 = 4000;

pub(super) struct Component {
    gates: Gates,
    pub code: Span,
    contraction: Contraction,
    /// For each weight from 0, the contracted code's words that lighter ones do not generate.
    words: Vec<Vec<Pauli>>,
    /// The rank of the words up to each weight.
    ranks: Vec<usize>,
    spanned: Span,
    /// For the words outside `spanned`.
    sets: InformationSets,
}

impl Component {
    pub fn new(gates: Gates, code: Span) -> Self {
        let (contraction, spanned) = (Contraction::new(gates, &code), Span::new(0, []));
        let sets = InformationSets::new(contraction.code.rows(), &spanned);
        Self { gates, code, contraction, words: vec![Vec::new()], ranks: vec![0], spanned, sets }
    }

    /// As [`Structure::permutations`].
    pub fn permutations(&mut self, account: &Account) -> Result<Group<Map>, Error> {
        race([self], account, |[own], weight| own.structure(weight, account)?.permutations(account))
    }

    /// The place of the first of some components that this one is equivalent to, and the map.
    pub fn first_match<'a>(
        &mut self,
        others: impl Iterator<Item = &'a mut Self>,
        account: &Account,
    ) -> Result<Option<(usize, Map)>, Error> {
        let search = |[from, to]: [&Self; 2], weight: usize| {
            if (from.ranks[weight], from.words[weight].len())
                != (to.ranks[weight], to.words[weight].len())
            {
                return Ok(None);
            }
            from.structure(weight, account)?.isomorphism(&to.structure(weight, account)?, account)
        };
        for (index, other) in others.enumerate() {
            if self.sizes() == other.sizes()
                && let Some(map) = race([self, other], account, search)?
            {
                return Ok(Some((index, map)));
            }
        }
        Ok(None)
    }

    fn sizes(&self) -> [usize; 4] {
        let Contraction { code, colours, .. } = &self.contraction;
        [self.code.n(), self.code.rank(), code.n(), colours.len()]
    }

    /// The steps that the words of this weight would take, if they are not yet known.
    fn cost(&self, weight: usize) -> u64 {
        if weight < self.words.len() { 0 } else { self.sets.cost(weight) }
    }

    /// Finds the words of a weight. The lighter ones must be known.
    fn list(&mut self, weight: usize, account: &Account) -> Result<(), Error> {
        if weight < self.words.len() {
            return Ok(());
        }
        let (found, room) = (Mutex::new(FxHashSet::default()), account.left() / STEPS_A_WORD);
        let keep = |x: u64, z: u64| {
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            found.insert((x, z));
            found.len() as u64 > room
        };
        self.sets.visit(weight, weight, &keep, account)?;
        let found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        account.spend(found.len() as u64 * STEPS_A_WORD)?;
        let words: Vec<Pauli> = found.into_iter().map(|(x, z)| Pauli::new(x, z, false)).collect();
        if !words.is_empty() {
            self.spanned = Span::new(0, self.spanned.rows().iter().chain(&words).copied());
            self.sets = InformationSets::new(self.contraction.code.rows(), &self.spanned);
        }
        self.words.push(words);
        self.ranks.push(self.spanned.rank());
        Ok(())
    }

    fn structure(&self, weight: usize, account: &Account) -> Result<Structure<'_>, Error> {
        const TIE: u64 = 2;
        const NEGATIVE_TWINS: u64 = 3;
        let (Self { gates, code, contraction, .. }, words) =
            (self, self.words[..=weight].iter().flatten());
        account.spend((8 * weight * words.clone().count() + 100 * code.n()) as u64)?;
        let mut incidence = Incidence::new(code.n(), contraction.colours.clone());
        contraction.ties.iter().for_each(|&tie| incidence.add_block(TIE, tie));
        // Where signs count, those of words are colours. A contracted word has no sign of its own.
        let is_negative = |word: Pauli| *gates == Gates::None && code.residue(word).is_negative();
        for &word in words {
            let colour = contraction.ties.is_empty() && is_negative(word);
            incidence.add_block(colour.into(), contraction.letters(word));
        }
        for letters in &contraction.negative_twins {
            incidence.add_block(NEGATIVE_TWINS, letters.iter().copied());
        }
        Ok(Structure { gates: *gates, code, incidence })
    }
}

/// Runs a search with the words up to each weight in turn. More words make a search shorter, but each
/// weight costs more than the last. So a search may take a part of what the next weight would cost,
/// until the words span a code and no others can help.
fn race<const N: usize, T>(
    mut parts: [&mut Component; N],
    account: &Account,
    search: impl Fn([&Component; N], usize) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut weight = 0;
    loop {
        let known = parts.each_ref().map(|part| &**part);
        if known.iter().any(|part| part.ranks[weight] == part.contraction.code.rank()) {
            return search(known, weight);
        }
        let next = known.iter().fold(0u64, |sum, part| sum.saturating_add(part.cost(weight + 1)));
        if let Some(answer) =
            account.attempt(next.min(account.budget.steps / 2) / 8, || search(known, weight))?
        {
            return Ok(answer);
        }
        account.afford(next)?;
        weight += 1;
        parts.iter_mut().try_for_each(|part| part.list(weight, account))?;
    }
}
