//! A shortcut past the light words: guesses automorphisms from numbers that a sieve has at hand.
//!
//! Those numbers belong to single vertices and to pairs, and no automorphism changes them, except
//! perhaps in sign. So a vertex can only go to one whose numbers match. Each guess is checked
//! exactly, and when one fails the caller takes the long way. Nothing here is part of the scheme.

use super::twins::Twins;
use crate::gf2::bits::ones;
use crate::graph::SmallGraph;
use crate::simd::{Backend, InstructionSet, Kernel, Lanes, NarrowVector, Vector};
use crate::stabiliser::letter::{LetterMap, Letters, X, Y, Z};

/// A number for each vertex.
pub(crate) type Sums = Lanes<i16, 32>;

/// The numbers of one graph. At each vertex they are those of one letter, its *plus letter*.
pub(crate) struct Pairs<'a> {
    /// Whether the other of X and Z has the negatives of those numbers. If not, only automorphisms
    /// that keep the plus letters are found.
    pub signed: bool,
    /// The vertices whose plus letter is X. At the others it is Z.
    pub with_x: u32,
    pub single: Sums,
    /// The numbers of the pairs of one vertex and each other.
    pub row: &'a mut dyn FnMut(usize) -> Sums,
}

impl Pairs<'_> {
    /// Whether automorphisms were found that join all the letters of `cell`.
    pub fn join_all(
        self,
        backend: Backend,
        graph: &SmallGraph,
        cell: Letters,
        scratch: &mut Vec<LetterMap>,
    ) -> bool {
        scratch.clear();
        let allowed = [self.or_turned(graph.vertices()); 32];
        backend.run(Guesser { pairs: self, graph, allowed, found: scratch, task: Task::Join(cell) })
    }

    /// Adds generators to the twins' own, until they make a group `index` times as large. Says whether
    /// it got there.
    pub fn extend_group(
        self,
        backend: Backend,
        graph: &SmallGraph,
        twins: &Twins,
        mut index: u64,
        generators: &mut Vec<LetterMap>,
    ) -> bool {
        // Exchanging X and Z at both ends of a lone edge is the commonest way not to keep the plus letters.
        for (v, &row) in graph.rows().iter().enumerate().filter(|_| !self.signed) {
            if row.is_power_of_two() && row > 1 << v && graph.rows[row.ilog2() as usize] == 1 << v {
                let mut map = LetterMap::IDENTITY;
                ones(row | 1 << v).for_each(|end| map.images.swap(3 * end + X, 3 * end + Z));
                generators.push(map);
                index /= 2;
            }
        }
        // A vertex may only go to one of its own rank, and only at rank 0 may its letters change. No
        // symmetry of twins obeys that, so none is counted twice.
        let (ranks, mut sets, mut allowed) = (twins.ranks(), [0u64; 32], [0; 32]);
        (0..graph.n).for_each(|v| sets[usize::from(ranks[v]) % 32] |= 1 << v);
        sets[0] = self.or_turned(sets[0] as u32);
        (0..graph.n).for_each(|v| allowed[v] = sets[usize::from(ranks[v]) % 32]);
        backend.run(Guesser {
            pairs: self,
            graph,
            allowed,
            found: generators,
            task: Task::Reach(index),
        })
    }

    /// All the images at these vertices that the numbers can show.
    fn or_turned(&self, vertices: u32) -> u64 {
        u64::from(vertices) | if self.signed { u64::from(vertices) << MINUS } else { 0 }
    }
}

#[derive(Clone, Copy)]
enum Task {
    Join(Letters),
    Reach(u64),
}

struct Guesser<'a, 'b> {
    pairs: Pairs<'b>,
    graph: &'a SmallGraph,
    /// The images that each vertex may have.
    allowed: [u64; 32],
    found: &'a mut Vec<LetterMap>,
    task: Task,
}

/// A map of some of the vertices.
#[derive(Clone, Copy)]
struct Partial<V> {
    /// Hashes of each vertex's numbers: beside the vertices singled out so far, and beside their images.
    keys: (Sums, V),
    /// The vertices that have no image yet.
    open: u32,
    /// The images at the vertices that are no image yet.
    free: u64,
    /// Where each plus letter goes, as a bit of a set of images.
    images: [u8; 32],
}

impl<V> Partial<V> {
    #[inline(always)]
    fn send(&mut self, v: usize, image: usize) {
        self.open &= !(1 << v);
        self.free &= !(1 << image | 1 << (image ^ MINUS));
        self.images[v % 32] = image as u8;
    }
}

/// In a set of images, bit v is the plus letter at v, and this many bits higher is the other letter.
const MINUS: usize = 32;

/// A guess singles out this many vertices that it is forced to move, before it makes a free choice.
const FORCED_STEPS: usize = 2;

impl Kernel for Guesser<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<I: InstructionSet>(mut self) -> bool {
        let keys = (self.pairs.single, Vector::load(&self.pairs.single));
        let mut fixed =
            Partial::<I::Narrow> { keys, open: self.graph.vertices(), free: !0, images: [0; 32] };
        let mut order = 1;
        // This descends a chain of stabilisers. Joining a cell takes only its first step.
        for v in ones(match self.task {
            Task::Join(cell) => cell.vertices(),
            Task::Reach(_) => self.graph.vertices(),
        }) {
            let mut images = self.images(&fixed, v);
            let mut start = 3 * v + self.letter(v);
            if let Task::Join(cell) = self.task {
                start = if cell.contains(start) { start } else { 3 * v + self.letter(v + MINUS) };
                images &= self.images_in(cell, start % 3 != self.letter(v));
            }
            if images == 1 << v && matches!(self.task, Task::Reach(_)) {
                fixed.send(v, v);
                continue;
            }
            let (first, mut orbit) = (self.found.len(), Letters::from_iter([start]));
            for image in ones(images & !(1 << v)) {
                let target =
                    3 * (image % MINUS) + (self.letter(image) ^ self.letter(v) ^ (start % 3));
                if !orbit.contains(target)
                    && let Some(map) = self.complete(fixed, v, image)
                {
                    self.found.push(map);
                    orbit = orbit.closure(&self.found[first..]);
                }
            }
            order *= u64::from(orbit.len());
            match self.task {
                Task::Join(cell) => return orbit == cell,
                Task::Reach(index) if order >= index => return order == index,
                Task::Reach(_) => {
                    fixed.send(v, v);
                    self.single_out(&mut fixed, v, v);
                }
            }
        }
        false
    }
}

impl Guesser<'_, '_> {
    /// The letter that a bit of a set of images stands for.
    #[inline(always)]
    fn letter(&self, image: usize) -> usize {
        if (self.pairs.with_x >> (image % MINUS) & 1) as usize == image / MINUS { Z } else { X }
    }

    /// A set of letters as a set of images, or if `opposite` the other letters at their vertices.
    #[inline(always)]
    fn images_in(&self, Letters([x, z, _]): Letters, opposite: bool) -> u64 {
        let with_x = self.pairs.with_x;
        let set =
            u64::from(x & with_x | z & !with_x) | u64::from(z & with_x | x & !with_x) << MINUS;
        if opposite { set.rotate_left(MINUS as u32) } else { set }
    }

    /// Where the plus letter at `v` could go.
    #[inline(always)]
    fn images<V: NarrowVector>(&self, partial: &Partial<V>, v: usize) -> u64 {
        let (key, keys) = (V::splat(partial.keys.0.0[v % 32]), partial.keys.1);
        let minus = if self.pairs.signed { keys.add(key).equal(V::splat(0)) } else { 0 };
        (u64::from(keys.equal(key)) | u64::from(minus) << MINUS)
            & partial.free
            & self.allowed[v % 32]
    }

    /// The map of letters that these images make.
    #[inline(always)]
    fn map(&self, images: &[u8; 32]) -> LetterMap {
        let mut map = LetterMap::IDENTITY;
        for (v, (letters, &image)) in
            map.images.as_chunks_mut().0[..self.graph.n].iter_mut().zip(images).enumerate()
        {
            let (first, turned) =
                (3 * (image % MINUS as u8), self.letter(v) ^ self.letter(image.into()));
            *letters = [first + (X ^ turned) as u8, first + (Z ^ turned) as u8, first + Y as u8];
        }
        map
    }

    /// Mixes into the keys the numbers of the pairs with `v`, and with its image.
    #[inline(always)]
    fn single_out<V: NarrowVector>(&mut self, partial: &mut Partial<V>, v: usize, image: usize) {
        // Multiplying by an odd number loses nothing, and keeps a key's negative its negative.
        let odd = V::splat(0x5e37);
        let row = V::load(&(self.pairs.row)(v));
        let other =
            if image % MINUS == v { row } else { V::load(&(self.pairs.row)(image % MINUS)) };
        let [from, to] = [V::load(&partial.keys.0).mul(odd), partial.keys.1.mul(odd)];
        partial.keys =
            (from.add(row).store(), if image < MINUS { to.add(other) } else { to.sub(other) });
    }

    /// Guesses an automorphism that extends this map and sends `v` to `image`.
    #[inline(always)]
    fn complete<V: NarrowVector>(
        &mut self,
        mut partial: Partial<V>,
        mut v: usize,
        mut image: usize,
    ) -> Option<LetterMap> {
        let partial = &mut partial;
        partial.send(v, image);
        let (mut forced, mut spare) = (0u32, FORCED_STEPS);
        while partial.open != 0 {
            self.single_out(partial, v, image);
            for u in ones(partial.open) {
                match self.images(partial, u) {
                    0 => return None,
                    only if only.is_power_of_two() => {
                        partial.send(u, only.trailing_zeros() as usize);
                        forced |= u32::from(only != 1 << u) << u;
                    }
                    _ => {}
                }
            }
            if forced != 0 && spare > 0 {
                v = forced.trailing_zeros() as usize;
                image = partial.images[v].into();
                (forced, spare) = (forced & (forced - 1), spare - 1);
            } else if let Some(u) = ones(partial.open).next() {
                let images = self.images(partial, u);
                if images == 0 {
                    return None;
                }
                (v, image) =
                    (u, if images >> u & 1 == 1 { u } else { images.trailing_zeros() as usize });
                partial.send(v, image);
            }
        }
        let map = self.map(&partial.images);
        self.graph.is_fixed_by(&map).then_some(map)
    }
}
