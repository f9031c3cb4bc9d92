//! Cut-rank, and the two widths that are defined by it (Oum and Seymour). Moves change none of them.

use crate::Error;
use crate::explore::Watcher;
use crate::gf2::Echelon;
use crate::gf2::bits::{first, ones, subset_sums, subsets};
use crate::graph::{Graph, Kind, MAX_CANON_VERTICES, SmallGraph};
use crate::simd::Backend;
use std::fmt;

/// The rank, over GF(2), of the matrix of the edges between these vertices and the rest. It is the
/// entanglement of those qubits, in ebits.
pub fn cut_rank(graph: &Graph, vertices: &[usize]) -> Result<usize, Error> {
    Ok(rank_of_set(graph, graph.set_of(vertices)?))
}

fn rank_of_set(graph: &Graph, set: u64) -> usize {
    let rows = ones(set).map(|v| graph.rows()[v] & !set);
    Echelon::<u64, { Graph::MAX_VERTICES }>::from_iter(rows).rank()
}

/// A binary tree with a leaf for each vertex. Its width is the greatest cut-rank of the leaves of any
/// subtree. It displays as nested pairs, such as `[[0,1],2]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Decomposition {
    /// A leaf.
    Vertex(usize),
    /// Two subtrees.
    Pair(Box<[Decomposition; 2]>),
}

/// A graph's two widths, each with a witness that has been checked.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Widths {
    /// The least width of any decomposition.
    pub rank_width: usize,
    /// One that has it. Absent without vertices.
    pub decomposition: Option<Decomposition>,
    /// The least, over all orders of the vertices, of the greatest cut-rank of the first few. It is
    /// the least number of emitters that make the state as photons (Li, Economou and Barnes).
    pub linear_rank_width: usize,
    /// An order of emission that needs no more.
    pub order: Vec<usize>,
}

impl Widths {
    /// Finds the widths of a graph with at most 24 vertices.
    ///
    /// ```
    /// use orbitgen_core::{Graph, Widths};
    ///
    /// let ring = Graph::from_edges(8, (0..8).map(|v| (v, (v + 1) % 8)))?;
    /// let widths = Widths::of(&ring, &|_| true)?;
    /// assert_eq!((widths.rank_width, widths.linear_rank_width), (2, 2));
    /// # Ok::<(), orbitgen_core::Error>(())
    /// ```
    pub fn of(graph: &Graph, watcher: Watcher) -> Result<Self, Error> {
        Error::check_size(graph.n(), MAX_CANON_VERTICES, "finding widths")?;
        let small = SmallGraph::of(Kind::Lc, graph)?;
        let ranks = all_cut_ranks(&small);
        let (linear_rank_width, order) = best_order(&ranks);
        // An order is a decomposition too, so only narrower ones need be sought.
        let mut best = (
            linear_rank_width,
            order.iter().map(|&v| Decomposition::Vertex(v)).reduce(Decomposition::pair),
        );
        for width in 1..linear_rank_width {
            let part =
                |done: f64| watcher((width as f64 - 1.0 + done) / (linear_rank_width - 1) as f64);
            if let Some(found) = Narrow::sets(&ranks, width, &part)?.decomposition(&part)? {
                best = (width, Some(found));
                break;
            }
        }
        let widths = Self { rank_width: best.0, decomposition: best.1, linear_rank_width, order };
        if widths.are_reached_in(graph) {
            Ok(widths)
        } else {
            Err(Error::SelfCheck("a witness does not have its width"))
        }
    }

    fn are_reached_in(&self, graph: &Graph) -> bool {
        let (mut cuts, all) = (Vec::new(), first(graph.n()));
        let leaves = self.decomposition.as_ref().map_or(0, |tree| tree.cuts(&mut cuts));
        let starts =
            (0..self.order.len()).map(|length| cut_rank(graph, &self.order[..length]).ok());
        leaves == all
            && cuts.len() == (2 * graph.n()).saturating_sub(1)
            && cuts.iter().map(|&set| rank_of_set(graph, set)).max().unwrap_or(0) == self.rank_width
            && graph.set_of(&self.order) == Ok(all)
            && starts.max().flatten().unwrap_or(0) == self.linear_rank_width
    }
}

impl Decomposition {
    fn pair(self, other: Self) -> Self {
        Self::Pair(Box::new([self, other]))
    }

    /// Lists the set of leaves of each subtree, and returns its own.
    fn cuts(&self, cuts: &mut Vec<u64>) -> u64 {
        let leaves = match self {
            Self::Vertex(v) => 1 << v,
            Self::Pair(pair) => pair[0].cuts(cuts) | pair[1].cuts(cuts),
        };
        cuts.push(leaves);
        leaves
    }
}

impl fmt::Display for Decomposition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Vertex(v) => write!(f, "{v}"),
            Self::Pair(pair) => write!(f, "[{},{}]", pair[0], pair[1]),
        }
    }
}

/// The cut-rank of every set. A set S holds 2^(|S| − its cut-rank) of the words, so it is enough to
/// count the words by where their letters are, and to sum the counts over subsets.
pub(super) fn all_cut_ranks(graph: &SmallGraph) -> Vec<u8> {
    Backend::detect().plain(
        #[inline(always)]
        || {
            let (mut words, mut low, mut high) = (vec![0u32; 1 << graph.n], Vec::new(), Vec::new());
            subset_sums(graph.rows().iter().take(graph.n / 2).copied(), &mut low);
            subset_sums(graph.rows().iter().skip(graph.n / 2).copied(), &mut high);
            for (high_x, &high_z) in high.iter().enumerate() {
                for (low_x, &low_z) in low.iter().enumerate() {
                    words[high_x << (graph.n / 2) | low_x | (high_z ^ low_z) as usize] += 1;
                }
            }
            for v in 0..graph.n {
                for block in words.chunks_exact_mut(2 << v) {
                    let (without, with) = block.split_at_mut(1 << v);
                    with.iter_mut().zip(without).for_each(|(sum, part)| *sum += *part);
                }
            }
            let mut ranks = vec![0; words.len()];
            for (set, (rank, words)) in ranks.iter_mut().zip(words).enumerate() {
                *rank = (set.count_ones() - words.trailing_zeros()) as u8;
            }
            ranks
        },
    )
}

/// The linear rank-width, and an order that has it.
fn best_order(ranks: &[u8]) -> (usize, Vec<usize>) {
    // For each set, the width of the best order that starts with it, up to there.
    let mut widths = ranks.to_vec();
    let last_of =
        |widths: &[u8], set: usize| ones(set as u64).map(|v| (widths[set ^ 1 << v], v)).min();
    for set in 1..widths.len() {
        let before = ones(set as u64).map(|v| widths[set ^ 1 << v]).min();
        widths[set] = widths[set].max(before.unwrap_or(0));
    }
    let (mut set, mut order) = (widths.len() - 1, Vec::new());
    while let Some((_, v)) = last_of(&widths, set) {
        // Any order is as narrow backwards.
        order.push(v);
        set ^= 1 << v;
    }
    (widths[widths.len() - 1].into(), order)
}

/// The sets that can be the leaves of a subtree, in a decomposition of some width. Every
/// decomposition has a node that cuts it in three parts of at most half the vertices, so larger sets
/// are left out.
struct Narrow {
    all: u32,
    bits: Vec<u64>,
}

impl Narrow {
    fn sets(ranks: &[u8], width: usize, watcher: Watcher) -> Result<Self, Error> {
        let all = ranks.len() as u32 - 1;
        let mut narrow = Self { all, bits: vec![0; ranks.len().div_ceil(64)] };
        for (set, &rank) in (0u32..).zip(ranks).skip(1) {
            if set % (1 << 12) == 0 && !watcher(0.5 * f64::from(set) / f64::from(all)) {
                return Err(Error::Stopped);
            }
            if usize::from(rank) <= width
                && set.count_ones() <= all.count_ones() / 2
                && (set.is_power_of_two() || narrow.half_of(set).is_some())
            {
                narrow.bits[set as usize / 64] |= 1 << (set % 64);
            }
        }
        Ok(narrow)
    }

    fn has(&self, set: u32) -> bool {
        self.bits[set as usize / 64] >> (set % 64) & 1 == 1
    }

    /// One of two narrow sets that make up this set.
    fn half_of(&self, set: u32) -> Option<u32> {
        let splits = |&half: &u32| self.has(half) && self.has(set ^ half);
        // Most sets that split at all can shed a single vertex.
        ones(set)
            .map(|v| set ^ 1 << v)
            .find(splits)
            .or_else(|| subsets(set & (set - 1)).find(splits))
    }

    fn decomposition(&self, watcher: Watcher) -> Result<Option<Decomposition>, Error> {
        // The largest of the three parts has a third of the vertices at least.
        let is_largest =
            |&set: &u32| self.has(set) && 3 * set.count_ones() >= self.all.count_ones();
        for largest in (1..self.all).filter(is_largest) {
            if !watcher(0.5 + 0.5 * f64::from(largest) / f64::from(self.all)) {
                return Err(Error::Stopped);
            }
            if let Some(rest) = self.tree(self.all ^ largest) {
                return Ok(self.tree(largest).map(|tree| tree.pair(rest)));
            }
        }
        Ok(None)
    }

    fn tree(&self, set: u32) -> Option<Decomposition> {
        if set.is_power_of_two() {
            return Some(Decomposition::Vertex(set.ilog2() as usize));
        }
        let half = self.half_of(set)?;
        Some(self.tree(set ^ half)?.pair(self.tree(half)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples::random_graph;

    #[test]
    fn counting_words_gives_the_ranks_that_elimination_does() {
        let mut random = fastrand::Rng::with_seed(13);
        for n in (0..=11).cycle().take(120) {
            let graph = random_graph(Kind::Lc, n, &mut random);
            let small = SmallGraph::of(Kind::Lc, &graph).unwrap();
            for (set, rank) in (0u32..).zip(all_cut_ranks(&small)) {
                assert_eq!(
                    [rank.into(), small.cut_rank(set)],
                    [rank_of_set(&graph, set.into()); 2]
                );
            }
        }
    }
}
