//! The least weight of a word.

use super::information_sets::InformationSets;
use crate::Error;
use crate::budget::{Account, Budget};
use crate::stabiliser::span::Span;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The least weight of a word other than the identity.
pub(crate) fn least_weight(code: &Span, budget: Budget) -> Result<Option<usize>, Error> {
    let parts = code.components().into_iter().filter(|part| part.rank() > 0);
    lightest(parts.map(|part| InformationSets::new(part.rows(), &Span::new(0, []))), budget)
}

/// The least weight of a string that commutes with a code's words, but is none of them.
pub(crate) fn least_logical_weight(code: &Span, budget: Budget) -> Result<Option<usize>, Error> {
    let parts = code.components().into_iter().filter(|part| part.rank() < part.n());
    let sets = |part: Span| {
        let basis = part.normaliser();
        // In a CSS code the lightest has only X or only Z, and those are far fewer.
        let is_css = basis.iter().all(|row| row.x == 0 || row.z == 0);
        let halves: (Vec<_>, Vec<_>) = basis.into_iter().partition(|row| is_css && row.x == 0);
        [halves.0, halves.1].map(|basis| InformationSets::new(&basis, &part))
    };
    lightest(parts.flat_map(sets), budget)
}

/// If there are any parts, one of them must have a word.
fn lightest(
    parts: impl Iterator<Item = InformationSets>,
    budget: Budget,
) -> Result<Option<usize>, Error> {
    let (parts, account) = (Vec::from_iter(parts), Account::new(budget));
    let (least, mut weight) = (AtomicUsize::new(usize::MAX), 1);
    // No word is lighter than `weight`. One that is heavier by one is often met on the way, which
    // saves the last and dearest round.
    while !parts.is_empty() {
        let visitor = |x: u64, z: u64| {
            let found = (x | z).count_ones() as usize;
            least.fetch_min(found, Relaxed);
            found == weight
        };
        for part in &parts {
            if least.load(Relaxed) == weight {
                return Ok(Some(weight));
            }
            part.visit(weight, weight + 1, &visitor, &account)?;
        }
        weight = least.load(Relaxed).min(weight + 1);
    }
    Ok(None)
}
