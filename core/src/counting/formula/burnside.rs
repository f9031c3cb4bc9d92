//! The mean of Fix(g) over the group. An element is a set of cycles, and each cycle adds Jordan blocks.

use super::component::Components;
use super::quotient;
use crate::Error;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A group, and what its elements fix.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    /// S₃ wr Sₙ, and Lagrangians.
    Lc,
    /// S₂ wr Sₙ, and maximal totally singular subspaces.
    Pivot,
    /// Sₙ, and subspaces.
    Codes,
    /// Sₙ again. Here g counts the codes that it maps to their duals.
    Isodual,
}

/// What going once round a cycle does to the letters X, Y and Z.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Turn {
    Rotation,
    Swap,
    Identity,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Cycle {
    pub length: usize,
    pub turn: Turn,
}

/// A Jordan block, for each eigenvalue of this multiplicative order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Block {
    pub order: u8,
    pub size: u8,
    /// Whether it is its own dual, and not one of a dual pair. This is recorded only for the order 1.
    pub twisted: bool,
}

impl Action {
    /// The dimension of the space that the group acts on.
    pub fn dimension(self, n: usize) -> usize {
        if matches!(self, Self::Lc | Self::Pivot) { 2 * n } else { n }
    }

    /// Each conjugacy class of the permutations of letters, with its size.
    pub fn turns(self) -> &'static [(Turn, usize)] {
        match self {
            Self::Lc => &[(Turn::Rotation, 2), (Turn::Swap, 3), (Turn::Identity, 1)],
            Self::Pivot => &[(Turn::Swap, 1), (Turn::Identity, 1)],
            Self::Codes | Self::Isodual => &[(Turn::Identity, 1)],
        }
    }

    pub fn blocks(self, Cycle { length, turn }: Cycle) -> Vec<Block> {
        let p = 1 << length.trailing_zeros();
        let odd = length / p;
        let (copies, size, twisted) = match (self, turn) {
            (Self::Codes, _) | (_, Turn::Rotation) => (1, p, false),
            (Self::Isodual, _) if p == 1 => (1, 1, true),
            (Self::Isodual, _) => (2, p / 2, false),
            (_, Turn::Swap) => (1, 2 * p, true),
            (_, Turn::Identity) => (2, p, false),
        };
        let occurs = |&order: &usize| match turn {
            Turn::Rotation => (3 * odd).is_multiple_of(order) && !odd.is_multiple_of(order),
            _ => odd.is_multiple_of(order),
        };
        let block = |order: usize| Block {
            order: order as u8,
            size: size as u8,
            twisted: twisted && order == 1,
        };
        (1..=3 * odd).filter(occurs).flat_map(|order| vec![block(order); copies]).collect()
    }
}

/// Elements made of the cycles taken so far, by their number of vertices and the sorted blocks that
/// later cycles may still add to. Each counts with the factors of Fix(g) that are settled.
type Elements = FxHashMap<(usize, Vec<Block>), BigInt>;

/// The number of orbits on 0, 1, …, n vertices.
///
/// There are too many conjugacy classes to take one by one. So the cycles are added in an order in which
/// the eigenvalues of high order are soon settled, and elements that differ only in those are merged.
pub(super) fn orbits(
    action: Action,
    n: usize,
    progress: &dyn Fn(usize, usize),
) -> Result<Vec<BigInt>, Error> {
    let letters: usize = action.turns().iter().map(|&(_, size)| size).sum();
    let mut group_orders = vec![BigInt::one()];
    (1..=n)
        .for_each(|vertices| group_orders.push(&group_orders[vertices - 1] * vertices * letters));

    let of_length = |length| {
        action
            .turns()
            .iter()
            .map(move |&(turn, size)| (Cycle { length, turn }, letters / size * length))
    };
    let mut cycles: Vec<(Cycle, usize)> = (1..=n).rev().flat_map(of_length).collect();
    cycles.sort_by_key(|(cycle, _)| {
        (n - (cycle.length >> cycle.length.trailing_zeros()), cycle.turn)
    });
    let blocks: Vec<Vec<Block>> = cycles.iter().map(|&(cycle, _)| action.blocks(cycle)).collect();

    let mut elements = Elements::from_iter([((0, Vec::new()), BigInt::one())]);
    for (index, &(cycle, centraliser)) in cycles.iter().enumerate() {
        elements = with_cycles(elements, cycle.length, centraliser, &blocks[index], &group_orders)?;
        let is_settled =
            |&order: &u8| !blocks[index + 1..].iter().flatten().any(|block| block.order == order);
        for order in
            BTreeSet::from_iter(blocks[index].iter().map(|block| block.order).filter(is_settled))
        {
            // The eigenvalue 1 comes last, and takes nearly all the time.
            let progress = if order == 1 { progress } else { &|_, _| {} };
            elements =
                settled(elements, order, Components::new(action, order.into(), n), progress)?;
        }
    }
    let mean = |(n, order): (usize, &BigInt)| {
        quotient(elements.remove(&(n, Vec::new())).unwrap_or_default(), order)
    };
    group_orders.iter().enumerate().map(mean).collect()
}

/// Adds any number of cycles of one sort. `centraliser` is the order of one such cycle's centraliser.
fn with_cycles(
    elements: Elements,
    length: usize,
    centraliser: usize,
    added: &[Block],
    group_orders: &[BigInt],
) -> Result<Elements, Error> {
    let growth = group_orders
        .iter()
        .zip(&group_orders[length..])
        .map(|(before, after)| quotient(after.clone(), before));
    let growth: Vec<BigInt> = growth.collect::<Result<_, _>>()?;
    let mut all = elements.clone();
    for ((start, mut blocks), mut count) in elements {
        for (copies, vertices) in (1..).zip((start..growth.len()).step_by(length)) {
            count = quotient(count * &growth[vertices], &(centraliser * copies).into())?;
            blocks.extend(added);
            blocks.sort();
            *all.entry((vertices + length, blocks.clone())).or_default() += &count;
        }
    }
    Ok(all)
}

/// Multiplies in the factor of Fix(g) for the eigenvalues of this order, and forgets their blocks.
fn settled(
    elements: Elements,
    order: u8,
    mut components: Components,
    progress: &dyn Fn(usize, usize),
) -> Result<Elements, Error> {
    let (mut merged, steps) = (Elements::default(), elements.len());
    for (done, ((vertices, blocks), count)) in (1..).zip(elements) {
        let (own, others): (Vec<Block>, _) =
            blocks.into_iter().partition(|block| block.order == order);
        let fixed = components.fixed(&own)?;
        if !fixed.is_zero() {
            *merged.entry((vertices, others)).or_default() += count * fixed;
        }
        progress(done, steps);
    }
    Ok(merged)
}
