//! The children of a parent that have at most some rank-width or linear rank-width.
//!
//! Hang a child's decomposition from its new vertex. Every subtree's leaves are then a set of the
//! parent's vertices, whose cut-rank is the parent's, plus one if e meets oddly the generators of
//! some word within the set. So the sets that can be built up from smaller ones are found once, each
//! with a bit for every e.

use crate::analysis::minor::shape::without_twins;
use crate::gf2::Echelon;
use crate::gf2::bits::ones;
use crate::graph::{MAX_CANON_VERTICES, SmallGraph};
use crate::scheme::twins::Twins;
use crate::simd::Backend;

/// This many children are decided together.
const TOGETHER: usize = 2048;

/// About as many sets as a child has without its twins and other components. A parent with those can
/// have so many more that its children are quicker to decide singly.
const FEW_SETS: usize = 256;

/// This bounds the memory for children that are decided together.
const MOST_SETS: usize = 1 << 16;

/// What a decomposition looks like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// For rank-width: a set is built from any two smaller ones.
    Tree,
    /// For linear rank-width: a set is built one vertex at a time.
    Path,
}

/// A shape, and the greatest cut-rank allowed.
type Bound = (Shape, usize);

const UNSEEN: u32 = 0;
const TOO_WIDE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct WidthSieve {
    /// For each set of vertices: `UNSEEN`, `TOO_WIDE`, or one more than its place in `sets`.
    places: Vec<u32>,
    seen: Vec<u32>,
    /// The sets that are narrow enough in the parent, from the smallest.
    sets: Vec<u32>,
    /// For each of those, `width` words that mark the children in which it can be built.
    marks: Vec<u64>,
    width: usize,
    /// For each vertex, the marks of the children that are joined to it.
    joined: Vec<u64>,
}

impl WidthSieve {
    /// Keeps the e whose children meet the bound. The parent must meet it.
    pub fn narrow(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        bound: Bound,
        list: &mut Vec<u32>,
    ) {
        if bound.1 == 0 {
            return list.retain(|&e| e == 0);
        }
        if always_holds(parent.n + 1, bound) {
            return;
        }
        backend.plain(
            #[inline(always)]
            || {
                let mut kept = Vec::with_capacity(list.len());
                for chunk in list.chunks(TOGETHER) {
                    // For a tree, the time goes with the square of the number of sets.
                    let gain =
                        if bound.0 == Shape::Tree { chunk.len().isqrt() } else { chunk.len() };
                    let limit = MOST_SETS.min(FEW_SETS * gain);
                    // At width 1 there are always twins.
                    let marks = (bound.1 > 1).then(|| self.marks_of(parent, bound, chunk, limit));
                    for (index, &e) in chunk.iter().enumerate() {
                        let holds = match &marks {
                            Some(Some(marks)) => marks[index / 64] >> (index % 64) & 1 == 1,
                            _ => self.holds(backend, &parent.child(e), bound),
                        };
                        kept.extend(holds.then_some(e));
                    }
                }
                *list = kept;
            },
        );
    }

    /// Decides one graph. A twin adds nothing to the rank-width, and a third twin adds nothing to the
    /// linear rank-width, as it can follow the first of the other two.
    #[inline(always)]
    fn holds(&mut self, backend: Backend, graph: &SmallGraph, bound: Bound) -> bool {
        let core = match bound.0 {
            Shape::Tree => without_twins(*graph),
            Shape::Path => {
                let ranks = Twins::of(backend, graph).ranks();
                graph.induced((0..graph.n).map(|v| u32::from(ranks[v] < 2) << v).sum())
            }
        };
        core.components().map(|[near, far]| core.induced(near | far)).all(|part| {
            let (parent, e) = (part.induced(part.vertices() >> 1), part.rows[part.n - 1]);
            always_holds(part.n, bound)
                || self
                    .marks_of(&parent, bound, &[e], usize::MAX)
                    .is_some_and(|marks| marks[0] & 1 == 1)
        })
    }

    /// Marks the children that meet a bound of 1 or more. Gives up at more than `limit` sets.
    #[inline(always)]
    fn marks_of(
        &mut self,
        parent: &SmallGraph,
        (shape, most): Bound,
        list: &[u32],
        limit: usize,
    ) -> Option<Vec<u64>> {
        self.start(parent, list);
        // The sets of each size start at these places.
        let mut starts = vec![0, 0, parent.n];
        for size in 2..=parent.n {
            for small in 1..=if shape == Shape::Tree { size / 2 } else { 1 } {
                for one in starts[small]..starts[small + 1] {
                    let others = starts[size - small].max(one + 1)..starts[size - small + 1];
                    self.unite(parent, most, one, others);
                }
                if self.sets.len() > limit {
                    return None;
                }
            }
            (starts[size]..self.sets.len()).for_each(|place| self.keep_narrow(parent, most, place));
            starts.push(self.sets.len());
        }
        // In an order, the new vertex may also stand between two sets that are built from the ends.
        let mut found = self.marks_at(parent.vertices()).map_or(vec![0; self.width], Vec::from);
        for &set in self.sets.iter().filter(|_| shape == Shape::Path) {
            if let Some((before, after)) =
                self.marks_at(set).zip(self.marks_at(parent.vertices() ^ set))
            {
                found.iter_mut().zip(before).zip(after).for_each(|((mark, a), b)| *mark |= a & b);
            }
        }
        Some(found)
    }

    /// Starts with the single vertices.
    #[inline(always)]
    fn start(&mut self, parent: &SmallGraph, list: &[u32]) {
        self.seen.drain(..).for_each(|set| self.places[set as usize] = UNSEEN);
        if self.places.len() < 1 << parent.n {
            self.places = vec![UNSEEN; 1 << parent.n];
        }
        self.width = list.len().div_ceil(64);
        self.sets.clear();
        self.marks.clear();
        self.marks.resize(parent.n * self.width, u64::MAX);
        self.joined.clear();
        for v in 0..parent.n {
            self.sets.push(1 << v);
            self.seen.push(1 << v);
            self.places[1 << v] = self.sets.len() as u32;
            let word =
                |chunk: &[u32]| chunk.iter().rfold(0, |word, e| word << 1 | u64::from(e >> v & 1));
            self.joined.extend(list.chunks(64).map(word));
        }
    }

    /// Builds the unions of one set with each of some others that it does not meet.
    #[inline(always)]
    fn unite(
        &mut self,
        parent: &SmallGraph,
        most: usize,
        one: usize,
        others: std::ops::Range<usize>,
    ) {
        let (set, width) = (self.sets[one], self.width);
        for start in others.clone().step_by(64) {
            let batch = self.sets[start..others.end.min(start + 64)].iter().enumerate();
            let apart = batch.fold(0, |apart, (i, other)| apart | u64::from(other & set == 0) << i);
            for other in ones(apart).map(|i| start + i) {
                let union = set | self.sets[other];
                let place = &mut self.places[union as usize];
                if *place == UNSEEN {
                    self.seen.push(union);
                    *place = TOO_WIDE;
                    if parent.cut_rank(union) <= most {
                        self.sets.push(union);
                        self.marks.resize(self.sets.len() * width, 0);
                        *place = self.sets.len() as u32;
                    }
                }
                if *place != TOO_WIDE {
                    let (parts, marks) = self.marks.split_at_mut((*place as usize - 1) * width);
                    let both = parts[one * width..][..width].iter().zip(&parts[other * width..]);
                    marks.iter_mut().zip(both).for_each(|(mark, (a, b))| *mark |= a & b);
                }
            }
        }
    }

    /// Unmarks the children in which the new vertex raises a set's cut-rank past the bound.
    #[inline(always)]
    fn keep_narrow(&mut self, parent: &SmallGraph, most: usize, place: usize) {
        let (set, width) = (self.sets[place], self.width);
        if parent.cut_rank(set) < most {
            return;
        }
        // The high bits say which rows were added up. If the low ones cancel, that is a word in the set.
        let mut rows = Echelon::<u64, { 2 * MAX_CANON_VERTICES }>::new();
        for v in ones(set) {
            let rest =
                rows.insert(u64::from(parent.rows[v] & !set) | 1 << (MAX_CANON_VERTICES + v));
            if rest.trailing_zeros() as usize >= MAX_CANON_VERTICES {
                let odd = &mut [0; TOGETHER / 64][..width];
                for u in ones(rest >> MAX_CANON_VERTICES) {
                    odd.iter_mut()
                        .zip(&self.joined[u * width..])
                        .for_each(|(sum, bits)| *sum ^= bits);
                }
                self.marks[place * width..]
                    .iter_mut()
                    .zip(odd)
                    .for_each(|(mark, odd)| *mark &= !*odd);
            }
        }
    }

    #[inline(always)]
    fn marks_at(&self, set: u32) -> Option<&[u64]> {
        let place = self.places[set as usize];
        (place != UNSEEN && place != TOO_WIDE)
            .then(|| &self.marks[(place as usize - 1) * self.width..][..self.width])
    }
}

/// Whether every graph of this size meets the bound, as no side of a cut need be larger than it.
fn always_holds(n: usize, (shape, most): Bound) -> bool {
    n <= if shape == Shape::Tree { 3 * most } else { 2 * most + 1 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::widths::Widths;
    use crate::graph::{Kind, samples};

    #[test]
    fn children_together_and_singly_have_the_widths_that_a_search_finds() {
        let (mut random, mut sieve) = (fastrand::Rng::with_seed(17), WidthSieve::default());
        let mut seen = [[0; 2]; 4];
        for m in (3..=12).cycle().take(200) {
            let parent =
                SmallGraph::of(Kind::Lc, &samples::random_graph(Kind::Lc, m, &mut random)).unwrap();
            let list: Vec<u32> = (0..70).map(|_| random.u32(..1 << m) & random.u32(..)).collect();
            let widths =
                list.iter().map(|&e| Widths::of(&parent.child(e).to_graph(), &|_| true).unwrap());
            let widths: Vec<Widths> = widths.collect();
            for bound @ (shape, most) in
                (1..4).flat_map(|most| [(Shape::Tree, most), (Shape::Path, most)])
            {
                let marks = sieve.marks_of(&parent, bound, &list, usize::MAX).unwrap();
                for (index, (&e, widths)) in list.iter().zip(&widths).enumerate() {
                    let width = if shape == Shape::Tree {
                        widths.rank_width
                    } else {
                        widths.linear_rank_width
                    };
                    seen[most][usize::from(width <= most)] += 1;
                    assert_eq!(marks[index / 64] >> (index % 64) & 1 == 1, width <= most);
                    assert_eq!(
                        sieve.holds(Backend::detect(), &parent.child(e), bound),
                        width <= most
                    );
                }
            }
        }
        assert!(seen[1..].as_flattened().iter().all(|&count| count > 100), "{seen:?}");
    }
}
