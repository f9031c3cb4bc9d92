//! Twins: vertices that share a word of weight 2, and whose automorphisms need no search.
//!
//! In a graph they are two vertices with the same other neighbours, or a leaf and its hub. Each has
//! one *twin letter*, the one in those words. The two vertices of a lone edge share three such
//! words, and are not counted as twins. Keeping one leader of each class *contracts* the graph; its
//! automorphisms are those of the contraction, with leaders coloured, on top of the twins' own.

use crate::gf2::bits::ones;
use crate::graph::{Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;
use crate::stabiliser::letter::{LetterMap, Letters, MAX_LETTERS, X, Y, Z};

/// The twin letters of `v`'s class. Empty if `v` has no twin.
#[inline(always)]
pub(crate) fn twin_letters(graph: &SmallGraph, v: usize) -> Letters {
    let row = graph.rows[v];
    let hub = if row.is_power_of_two() { row } else { 1 << v };
    let (mut leaves, mut apart, mut joined) = (0, 0, 0);
    // Rows past the last vertex match nothing, and a fixed length lets the compiler vectorise the loop.
    for (u, &other) in graph.rows.iter().enumerate() {
        leaves |= if other == hub { 1 << u } else { 0 };
        apart |= if other == row { 1 << u } else { 0 };
        joined |= if other | 1 << u == row | 1 << v { 1 << u } else { 0 };
    }
    let lone_edge = graph.rows[hub.trailing_zeros() as usize] == leaves && leaves.is_power_of_two();
    if row == 0 || lone_edge {
        Letters::default()
    } else if leaves != 0 {
        Letters([leaves, hub, 0])
    } else if apart != 1 << v {
        Letters([apart, 0, 0])
    } else {
        Letters([0, 0, if joined == 1 << v { 0 } else { joined }])
    }
}

/// The vertices that have a twin, and perhaps some more.
#[inline(always)]
pub(crate) fn possible_twins(graph: &SmallGraph) -> u32 {
    let mut matches = [0u32; MAX_CANON_VERTICES];
    for (v, &row) in graph.rows().iter().enumerate() {
        for (u, (count, &other)) in matches.iter_mut().zip(&graph.rows).enumerate() {
            *count += u32::from((other == row) | (other | 1 << u == row | 1 << v));
        }
    }
    let mut found = 0;
    for (u, (&count, &row)) in matches.iter().zip(&graph.rows).enumerate() {
        found |= if (count > 1) | (row & row.wrapping_sub(1) == 0) { 1 << u } else { 0 };
    }
    found
}

/// Automorphisms of a graph's words.
#[derive(Debug, Clone, Default)]
pub(crate) struct Group {
    pub order: u128,
    pub generators: Vec<LetterMap>,
    /// This many generators come first, and are those that [`super::cosets`] takes: the symmetries of
    /// classes of two twins, and one of isolated vertices that changes no syndrome.
    pub of_pairs: usize,
}

pub(crate) struct Twins {
    /// The twin letters of each class.
    classes: [Letters; MAX_CANON_VERTICES / 2],
    class_count: usize,
    isolated: u32,
    /// The leaders, and the vertices that are neither twins nor isolated.
    kept: u32,
}

impl Twins {
    pub fn of(backend: Backend, graph: &SmallGraph) -> Self {
        backend.plain(
            #[inline(always)]
            || Self::find(graph),
        )
    }

    #[inline(always)]
    fn find(graph: &SmallGraph) -> Self {
        let isolated = graph.isolated();
        let kept = graph.vertices() & !isolated;
        let mut twins = Self { classes: Default::default(), class_count: 0, isolated, kept };
        let mut unseen = possible_twins(graph) & kept;
        while let Some(v) = ones(unseen).next() {
            let class = twin_letters(graph, v);
            unseen &= !(class.vertices() | 1 << v);
            if class != Letters::default() {
                twins.classes[twins.class_count] = class;
                twins.class_count += 1;
                twins.kept ^= class.vertices() ^ 1 << (leader(class) / 3);
            }
        }
        twins
    }

    fn classes(&self) -> &[Letters] {
        &self.classes[..self.class_count]
    }

    /// The twin letters of `v`'s class. Empty if `v` has no twin.
    pub fn class_of(&self, v: usize) -> Letters {
        self.classes()
            .iter()
            .copied()
            .find(|class| class.vertices() >> v & 1 == 1)
            .unwrap_or_default()
    }

    /// Numbers the isolated vertices, and the twins of each leader, from 1. The rest get 0.
    pub fn ranks(&self) -> [u8; MAX_CANON_VERTICES] {
        let followers = self.classes().iter().map(|class| class.vertices() & !self.kept);
        let mut ranks = [0; MAX_CANON_VERTICES];
        for set in followers.chain([self.isolated]) {
            (1..).zip(ones(set)).for_each(|(rank, v)| ranks[v] = rank);
        }
        ranks
    }

    pub fn contract(&self, graph: &SmallGraph) -> SmallGraph {
        if self.kept == graph.vertices() { *graph } else { graph.induced(self.kept) }
    }

    /// The letter of the contraction that stands for this one: for a twin, its leader's twin letter.
    pub fn contracted_letter(&self, index: usize) -> usize {
        let class = self.class_of(index / 3);
        let index = if class == Letters::default() { index } else { leader(class) };
        index - 3 * (!self.kept & ((1 << (index / 3)) - 1)).count_ones() as usize
    }

    /// Colours that the contraction's automorphisms must keep. They mark each leader with the size of
    /// its class, and unless the kind is `lc` they set Y apart from X and Z.
    pub fn colours(&self, kind: Kind) -> [u8; MAX_LETTERS] {
        let mut colours = std::array::from_fn(|index| u8::from(kind != Kind::Lc && index % 3 == Y));
        for &class in self.classes() {
            colours[self.contracted_letter(leader(class))] += 2 * class.len() as u8;
        }
        colours
    }

    /// Extends an automorphism of the coloured contraction to the whole graph.
    pub fn lift(&self, contracted: &LetterMap) -> LetterMap {
        let mut original = [0; MAX_CANON_VERTICES];
        original.iter_mut().zip(ones(self.kept)).for_each(|(slot, v)| *slot = v);
        let mut map = LetterMap::IDENTITY;
        for (rank, v) in ones(self.kept).enumerate() {
            for letter in [X, Z, Y] {
                let image = contracted.image(3 * rank + letter);
                map.images[3 * v + letter] = (3 * original[image / 3] + image % 3) as u8;
            }
        }
        for &class in self.classes() {
            let image = self.class_of(map.image(leader(class)) / 3);
            let followers =
                |class: Letters| class.iter().filter(move |&index| index != leader(class));
            for (from, to) in followers(class).zip(followers(image)) {
                send(&mut map, from, to);
            }
        }
        map
    }

    /// Sets `group` to the one that permutes twins and isolated vertices.
    pub fn symmetries(&self, kind: Kind, group: &mut Group) {
        let Group { order, generators, of_pairs } = group;
        generators.clear();
        *order = 1;
        let is_pair = |class: &&Letters| class.vertices().count_ones() == 2;
        for &class in self.classes().iter().filter(is_pair) {
            *order *= class_symmetries(kind, class, generators);
        }
        if kind == Kind::Lc
            && let Some(v) = ones(self.isolated).next()
        {
            let mut exchange = LetterMap::IDENTITY;
            exchange.images.swap(3 * v + Z, 3 * v + Y);
            generators.push(exchange);
            *order <<= self.isolated.count_ones();
        }
        *of_pairs = generators.len();
        for &class in self.classes().iter().filter(|class| !is_pair(class)) {
            *order *= class_symmetries(kind, class, generators);
        }
        if self.isolated != 0 {
            *order *= permute(Letters([self.isolated, 0, 0]), generators);
        }
    }
}

/// Adds generators for the symmetries of a class, and returns their number.
fn class_symmetries(kind: Kind, class: Letters, generators: &mut Vec<LetterMap>) -> u128 {
    let permutations = permute(class, generators);
    if kind != Kind::Lc && class.0[Y] == 0 {
        return permutations;
    }
    // The other two letters can be exchanged at any two twins.
    let (mut map, leader) = (LetterMap::IDENTITY, leader(class));
    for [_, a, b] in [leader, after(class, leader)].map(frame) {
        map.images.swap(a, b);
    }
    generators.push(map);
    permutations << (class.vertices().count_ones() - 1)
}

/// The twin letter of the vertex that stands for its class. That is the hub if there is one, because
/// deleting a vertex measures Z there, and Z is a hub's twin letter.
fn leader(class: Letters) -> usize {
    let letter = [Z, X, Y].into_iter().find(|&letter| class.0[letter] != 0).unwrap_or(X);
    3 * class.0[letter].trailing_zeros() as usize + letter
}

/// The letters at a twin: its twin letter, then the other two, Z first and Y last.
fn frame(twin_letter: usize) -> [usize; 3] {
    const ORDERS: [[usize; 3]; 3] = [[X, Z, Y], [Z, X, Y], [Y, Z, X]];
    let order = &ORDERS[twin_letter % 3];
    order.map(|letter| twin_letter / 3 * 3 + letter)
}

fn send(map: &mut LetterMap, from: usize, to: usize) {
    for (from, to) in frame(from).into_iter().zip(frame(to)) {
        map.images[from] = to as u8;
    }
}

/// The twin letter at the next vertex of a class, going round.
fn after(class: Letters, index: usize) -> usize {
    let later = class.vertices() & !1 << (index / 3);
    let v = if later == 0 { class.vertices() } else { later }.trailing_zeros();
    3 * v as usize + (class.0[Z] >> v & 1) as usize * Z + (class.0[Y] >> v & 1) as usize * Y
}

/// Adds generators for all permutations of a class, and returns their number.
fn permute(class: Letters, generators: &mut Vec<LetterMap>) -> u128 {
    let first = leader(class);
    let second = after(class, first);
    if second == first {
        return 1;
    }
    let mut map = LetterMap::IDENTITY;
    send(&mut map, first, second);
    send(&mut map, second, first);
    generators.push(map);
    if after(class, second) == first {
        return 2;
    }
    class.iter().for_each(|index| send(&mut map, index, after(class, index)));
    generators.push(map);
    (1..=u128::from(class.len())).product()
}
