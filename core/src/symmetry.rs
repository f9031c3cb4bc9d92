//! Equivalence, automorphisms and distance on up to 64 qubits, without listing all words.
//!
//! Graph states, stabiliser codes and binary codes are all [`Span`]s. Each is split into components.
//! In a component, [`twins`] are contracted, and the lightest words are found by [`information_sets`].
//! Those words guide a [`search`] among the permutations. Linear algebra settles each permutation that
//! is left, so the words decide only how long an answer takes, and never what it is.

mod component;
pub(crate) mod distance;
mod incidence;
mod information_sets;
pub(crate) mod map;
mod permutations;
mod search;
mod twins;

use crate::Error;
use crate::budget::{Account, Budget};
use crate::stabiliser::linear::{Gates, Solutions};
use crate::stabiliser::span::Span;
use component::Component;
use map::Map;
use num_bigint::BigUint;
use permutations::IDENTITY;

/// A group of automorphisms.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group<G> {
    /// The exact number of its elements.
    pub order: BigUint,
    /// They generate it, and each has been checked. The trivial group has none.
    pub generators: Vec<G>,
}

impl<G> Group<G> {
    /// The same group, with each generator in another form.
    pub(crate) fn converted<H>(
        self,
        convert: impl FnMut(G) -> Result<H, Error>,
    ) -> Result<Group<H>, Error> {
        let generators = self.generators.into_iter().map(convert).collect::<Result<_, _>>()?;
        Ok(Group { order: self.order, generators })
    }
}

/// A map that turns one code into the other and moves no qubit.
pub(crate) fn labelled_isomorphism(gates: Gates, from: &Span, to: &Span) -> Option<Map> {
    let is_alike = from.qubits == to.qubits && from.rank() == to.rank();
    is_alike.then(|| Map::completing(IDENTITY, gates, from, to)).flatten()
}

/// The automorphisms that move no qubit.
pub(crate) fn local_group(gates: Gates, code: &Span) -> Group<Map> {
    let solutions = Solutions::new(gates, code.qubits, code.rows(), &code.normaliser());
    let (order, generators) = solutions.group();
    let generators = generators.into_iter().map(|letters| Map { letters, images: IDENTITY });
    Group { order, generators: generators.collect() }
}

/// A map that turns one code into the other.
pub(crate) fn isomorphism(
    gates: Gates,
    from: &Span,
    to: &Span,
    budget: Budget,
) -> Result<Option<Map>, Error> {
    let parts = [from, to].map(Span::components);
    let sizes = parts.each_ref().map(|parts| {
        let mut sizes: Vec<_> = parts.iter().map(|part| (part.n(), part.rank())).collect();
        sizes.sort_unstable();
        sizes
    });
    if sizes[0] != sizes[1] {
        return Ok(None);
    }
    if let Some(map) = labelled_isomorphism(gates, from, to) {
        return Ok(Some(map));
    }
    let [sources, mut targets] = parts.map(|parts| components(gates, parts));
    let (account, mut map) = (Account::new(budget), Map::IDENTITY);
    for mut source in sources {
        let Some((index, part)) = source.first_match(targets.iter_mut(), &account)? else {
            return Ok(None);
        };
        targets.remove(index);
        map = map.with(source.code.qubits, &part);
    }
    Ok(Some(map))
}

/// All the maps that fix a code.
pub(crate) fn automorphisms(
    gates: Gates,
    code: &Span,
    budget: Budget,
) -> Result<Group<Map>, Error> {
    let (account, mut group) = (Account::new(budget), local_group(gates, code));
    // One component of each class, the order of its group of permutations, and its copies so far.
    let mut classes: Vec<(Component, BigUint, u32)> = Vec::new();
    for mut component in components(gates, code.components()) {
        let qubits = component.code.qubits;
        match component.first_match(classes.iter_mut().map(|class| &mut class.0), &account)? {
            // Copies can be permuted freely: the i-th multiplies the order by i.
            Some((index, map)) => {
                let (original, order, copies) = &mut classes[index];
                *copies += 1;
                group.order *= &*order * *copies;
                let there = Map::IDENTITY.with(qubits, &map);
                group.generators.push(there.with(original.code.qubits, &map.inverse_on(qubits)));
            }
            None => {
                let Group { order, generators } = component.permutations(&account)?;
                group.order *= &order;
                group
                    .generators
                    .extend(generators.iter().map(|map| Map::IDENTITY.with(qubits, map)));
                classes.push((component, order, 1));
            }
        }
    }
    Ok(group)
}

fn components(gates: Gates, parts: Vec<Span>) -> Vec<Component> {
    parts.into_iter().map(|part| Component::new(gates, part)).collect()
}
