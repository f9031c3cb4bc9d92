//! The formula's slow twin: Fix(g) from a list of all subspaces, and the mean over all conjugacy classes.

use super::burnside::{Action, Block, Cycle, Turn, orbits};
use super::component::Components;
use num_bigint::BigInt;
use rayon::prelude::*;
use std::collections::HashSet;

const ACTIONS: [Action; 4] = [Action::Lc, Action::Pivot, Action::Codes, Action::Isodual];

/// Every multiset of cycles on n vertices, with equal cycles beside each other.
fn conjugacy_classes(action: Action, n: usize) -> Vec<Vec<Cycle>> {
    let mut classes: Vec<Vec<Cycle>> = vec![Vec::new()];
    for length in 1..=n {
        for &(turn, _) in action.turns() {
            let extended = |class: Vec<Cycle>| {
                (0..=(n - vertices(&class)) / length).map(move |copies| {
                    [class.clone(), vec![Cycle { length, turn }; copies]].concat()
                })
            };
            classes = classes.into_iter().flat_map(extended).collect();
        }
    }
    classes.retain(|class| vertices(class) == n);
    classes
}

fn vertices(cycles: &[Cycle]) -> usize {
    cycles.iter().map(|cycle| cycle.length).sum()
}

fn fixed_by_formula(action: Action, cycles: &[Cycle]) -> BigInt {
    let mut blocks: Vec<Block> = cycles.iter().flat_map(|&cycle| action.blocks(cycle)).collect();
    blocks.sort();
    let factor = |own: &[Block]| {
        Components::new(action, own[0].order.into(), vertices(cycles)).fixed(own).unwrap()
    };
    blocks.chunk_by(|one, other| one.order == other.order).map(factor).product()
}

/// The image of a vector, which has one bit for each vertex, or two if there are letters.
fn image(action: Action, cycles: &[Cycle], mut vector: u32) -> u32 {
    let (bits, mut image, mut offset) = (action.dimension(1), 0, 0);
    for cycle in cycles {
        let width = bits * cycle.length;
        let own = vector & ((1 << width) - 1);
        let letters = match cycle.turn {
            Turn::Identity => [0, 1, 2, 3],
            Turn::Swap => [0, 2, 1, 3],
            Turn::Rotation => [0, 2, 3, 1],
        };
        image |=
            (own << bits & ((1 << width) - 1) | letters[own as usize >> (width - bits)]) << offset;
        (vector, offset) = (vector >> width, offset + width);
    }
    image
}

/// Every subspace whose basis `fits` vector by vector. The basis is reduced, with rising highest bits.
fn subspaces(dimension: usize, fits: impl Fn(u32, &[u32]) -> bool) -> Vec<Vec<u32>> {
    let mut bases: Vec<Vec<u32>> = vec![Vec::new()];
    for highest in 0..dimension {
        for basis in bases.clone() {
            let pivots: u32 = basis.iter().map(|vector| 1 << vector.ilog2()).sum();
            let next = (1 << highest..2 << highest)
                .filter(|&vector| vector & pivots == 0 && fits(vector, &basis));
            bases.extend(next.map(|vector| [&basis[..], &[vector]].concat()));
        }
    }
    bases
}

fn is_even(bits: u32) -> bool {
    bits.count_ones().is_multiple_of(2)
}

/// Whether a vector may be in one subspace with some others.
fn fits(action: Action, vector: u32, others: &[u32]) -> bool {
    const X: u32 = 0x5555_5555;
    let commutes = |other: &u32| is_even((vector & other >> 1 ^ vector >> 1 & other) & X);
    match action {
        Action::Lc => others.iter().all(commutes),
        Action::Pivot => is_even(vector & vector >> 1 & X) && others.iter().all(commutes),
        Action::Codes | Action::Isodual => true,
    }
}

/// All that the group acts on.
fn objects(action: Action, n: usize) -> Vec<Vec<u32>> {
    let mut bases = subspaces(action.dimension(n), |vector, basis| fits(action, vector, basis));
    bases.retain(|basis| action == Action::Codes || 2 * basis.len() == action.dimension(n));
    bases
}

#[test]
fn every_conjugacy_class_fixes_as_many_as_the_formula_says() {
    for (action, largest) in ACTIONS.into_iter().zip([5, 6, 8, 8]) {
        for n in 1..=largest {
            let objects = objects(action, n);
            conjugacy_classes(action, n).par_iter().for_each(|cycles| {
                let lies_in = |vector: u32, basis: &[u32]| match action {
                    Action::Isodual => basis.iter().all(|other| is_even(vector & other)),
                    _ => basis.iter().rfold(vector, |rest, other| rest.min(rest ^ other)) == 0,
                };
                let is_fixed = |basis: &&Vec<u32>| {
                    basis.iter().all(|&vector| lies_in(image(action, cycles, vector), basis))
                };
                assert_eq!(
                    fixed_by_formula(action, cycles),
                    objects.iter().filter(is_fixed).count().into(),
                    "{action:?} {cycles:?}"
                );
            });
        }
    }
}

/// Twisted blocks of several sizes meet only on more vertices. Such elements fix few subspaces, and
/// those are found by growing an invariant one by a vector at a time.
#[test]
fn elements_with_large_twisted_blocks_fix_as_many_as_the_formula_says() {
    let is_suitable = |cycles: &Vec<Cycle>| {
        cycles.len() <= 3
            && cycles
                .iter()
                .all(|cycle| cycle.length.is_power_of_two() && cycle.turn != Turn::Rotation)
    };
    for action in [Action::Lc, Action::Pivot] {
        let classes: Vec<_> =
            (6..=8).flat_map(|n| conjugacy_classes(action, n)).filter(is_suitable).collect();
        assert!(classes.len() > 30);
        classes.par_iter().for_each(|cycles| {
            assert_eq!(
                fixed_by_formula(action, cycles),
                grown(action, cycles).into(),
                "{action:?} {cycles:?}"
            );
        });
    }
}

/// The number of Lagrangians that an element fixes, if its order is a power of two. Each of them then
/// has a chain of invariant subspaces, each with one more vector v, for which gv + v is in the one before.
fn grown(action: Action, cycles: &[Cycle]) -> usize {
    let n = vertices(cycles);
    let mut by_movement = vec![Vec::new(); 1 << (2 * n)];
    for vector in 1..1 << (2 * n) {
        by_movement[(image(action, cycles, vector) ^ vector) as usize].push(vector);
    }
    // Here a subspace is the sorted list of all its vectors.
    let mut spaces = HashSet::from([vec![0u32]]);
    for _ in 0..n {
        let larger = |space: &Vec<u32>| {
            let is_next = |&&vector: &&u32| {
                space[1..].iter().all(|other| vector < vector ^ other)
                    && fits(action, vector, space)
            };
            let with = |vector: &u32| {
                let mut vectors: Vec<u32> =
                    space.iter().flat_map(|other| [*other, other ^ vector]).collect();
                vectors.sort_unstable();
                vectors
            };
            space
                .iter()
                .flat_map(|&movement| &by_movement[movement as usize])
                .filter(is_next)
                .map(with)
                .collect::<Vec<_>>()
        };
        spaces = spaces.iter().flat_map(larger).collect();
    }
    spaces.len()
}

#[test]
fn merging_elements_keeps_the_sum_over_conjugacy_classes() {
    const N: usize = 8;
    for action in ACTIONS {
        let letters: usize = action.turns().iter().map(|&(_, size)| size).sum();
        let centraliser = |equal: &[Cycle]| -> BigInt {
            let &(_, size) =
                action.turns().iter().find(|(turn, _)| *turn == equal[0].turn).unwrap();
            (1..=equal.len())
                .map(|copy| BigInt::from(copy * equal[0].length * letters / size))
                .product()
        };
        let order: BigInt = (1..=N).map(|vertex| BigInt::from(vertex * letters)).product();
        let term = |cycles: &Vec<Cycle>| {
            let runs =
                cycles.chunk_by(|one, other| (one.length, one.turn) == (other.length, other.turn));
            &order / runs.map(centraliser).product::<BigInt>() * fixed_by_formula(action, cycles)
        };
        let sum: BigInt = conjugacy_classes(action, N).par_iter().map(term).sum();
        assert_eq!(&orbits(action, N, &|_, _| {}).unwrap()[N] * &order, sum, "{action:?}");
    }
}
