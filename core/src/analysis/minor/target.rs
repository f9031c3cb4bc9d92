//! The minor that is sought: which graphs might still give it, and which are it.

use super::shape::Shape;
use crate::Error;
use crate::analysis::equivalence::equivalent_labelled;
use crate::analysis::widths::all_cut_ranks;
use crate::gf2::bits::subset_sums;
use crate::graph::{Graph, Kind, SmallGraph};
use crate::scheme::canon::canon;
use crate::scheme::incidence::mix;
use crate::simd::Backend;
use std::ops::RangeInclusive;

/// With more named vertices than this, only their small and large subsets are used as cuts.
const ALL_CUTS: usize = 6;

/// With fewer measurements to go than this, trying them is quicker than checking many cuts.
const WORTH_CUTS: usize = 4;

pub(crate) struct Target {
    pub kind: Kind,
    pub graph: SmallGraph,
    pub shape: Shape,
    /// Of all its words, and of those that commute with each letter.
    fingerprints: [u32; 2],
    place: Place,
}

enum Place {
    /// On the first vertices, in order. Sets of those must end with these cut-ranks.
    Named(Vec<(u32, usize)>),
    Anywhere {
        representative: Box<Graph>,
        /// For each size, the cut-ranks that the minor's sets of that size have.
        ranks: Vec<RangeInclusive<usize>>,
    },
}

impl Target {
    pub fn new(kind: Kind, minor: &Graph, is_named: bool) -> Result<Self, Error> {
        let graph = SmallGraph::of(kind, minor)?;
        let n = graph.n;
        let place = if is_named {
            let is_cut =
                |set: &u32| n <= ALL_CUTS || !(3..n - 2).contains(&(set.count_ones() as usize));
            let cuts = (1..graph.vertices()).filter(is_cut);
            Place::Named(cuts.map(|set| (set, graph.cut_rank(set))).collect())
        } else {
            let mut ranks = vec![[n, 0]; n + 1];
            for (set, rank) in all_cut_ranks(&graph).into_iter().enumerate() {
                let [least, most] = &mut ranks[set.count_ones() as usize];
                (*least, *most) = (usize::from(rank).min(*least), usize::from(rank).max(*most));
            }
            let ranks = ranks.into_iter().map(|[least, most]| least..=most).collect();
            Place::Anywhere { representative: canon(kind, minor)?.representative.into(), ranks }
        };
        let sums = &mut Sums::default();
        let fingerprints = [fingerprint(kind, &graph, [0, 0], sums), by_letter(kind, &graph, sums)];
        Ok(Self { kind, graph, shape: Shape::of(&graph), fingerprints, place })
    }

    pub fn is_named(&self) -> bool {
        matches!(self.place, Place::Named(_))
    }

    /// False if no minor of `graph` that keeps these vertices can be the target. A measurement lowers
    /// a cut-rank by one at most, and never raises it.
    #[inline(always)]
    pub fn may_come_from(&self, graph: &SmallGraph, shape: &Shape, kept: u32) -> bool {
        let (to_go, isolated) = (graph.n - self.graph.n, self.shape.isolated.count_ones());
        if shape.classes < self.shape.classes
            || shape.isolated.count_ones() > isolated + to_go as u32
            || (shape.isolated & kept).count_ones() > isolated
        {
            return false;
        }
        let can_end = |set: u32, wanted: &RangeInclusive<usize>| {
            (*wanted.start()..=wanted.end() + to_go).contains(&graph.cut_rank(set))
        };
        match &self.place {
            Place::Named(_) if (1..WORTH_CUTS).contains(&to_go) => true,
            Place::Named(cuts) => cuts.iter().all(|&(set, rank)| can_end(set, &(rank..=rank))),
            Place::Anywhere { .. } if to_go == 0 => true,
            Place::Anywhere { ranks, .. } => {
                // The cut-rank of half the vertices says the most.
                let mut set = kept;
                while set.count_ones() as usize > graph.n / 2 {
                    set &= set - 1;
                }
                can_end(set, &ranks[set.count_ones() as usize])
            }
        }
    }

    /// Whether a graph of the target's size is equivalent to it. The cheap tests come first.
    #[inline(always)]
    pub fn is(&self, graph: &SmallGraph, shape: &Shape, sums: &mut Sums) -> bool {
        shape.sizes() == self.shape.sizes()
            && fingerprint(self.kind, graph, [0, 0], sums) == self.fingerprints[0]
            && by_letter(self.kind, graph, sums) == self.fingerprints[1]
            && self.is_equivalent(&graph.to_graph())
    }

    /// The same, for a caller that has no shape at hand.
    pub fn matches(&self, backend: Backend, graph: &SmallGraph, sums: &mut Sums) -> bool {
        backend.plain(
            #[inline(always)]
            || self.is(graph, &Shape::of(graph), sums),
        )
    }

    /// An error here would come again, and be reported, when the witness is made.
    #[inline(never)]
    fn is_equivalent(&self, graph: &Graph) -> bool {
        match &self.place {
            Place::Named(_) => {
                !matches!(equivalent_labelled(self.kind, graph, &self.graph.to_graph()), Ok(None))
            }
            Place::Anywhere { representative, .. } => {
                !canon(self.kind, graph).is_ok_and(|class| class.representative != **representative)
            }
        }
    }
}

/// Room for the sums of a graph's first rows, and of the others.
pub(crate) type Sums = [Vec<u32>; 2];

/// A hash of the weights of some words, and for pivots of their numbers of Y. It takes those whose X
/// part within `of_x` equals their Z part within `of_z`.
#[inline(always)]
fn fingerprint(
    kind: Kind,
    graph: &SmallGraph,
    [of_x, of_z]: [u32; 2],
    [low, high]: &mut Sums,
) -> u32 {
    const LOW: usize = 8;
    subset_sums(graph.rows().iter().take(LOW).copied(), low);
    subset_sums(graph.rows().iter().skip(LOW).copied(), high);
    let (y_counts, mut sum) = (if kind == Kind::Lc { 0 } else { !0 }, 0u32);
    for (high_x, &high_z) in high.iter().enumerate() {
        for (low_x, &low_z) in low.iter().enumerate() {
            let (x, z) = ((high_x << LOW | low_x) as u32, high_z ^ low_z);
            let counts = (x | z).count_ones() + 32 * (x & z & y_counts).count_ones();
            sum = sum.wrapping_add(if x & of_x == z & of_z { mix(counts) } else { 0 });
        }
    }
    sum
}

#[inline(always)]
fn by_letter(kind: Kind, graph: &SmallGraph, sums: &mut Sums) -> u32 {
    let mut sum = 0u32;
    for v in 0..graph.n {
        let mut of_vertex = 0u32;
        for letter in [[1 << v, 0], [0, 1 << v], [1 << v, 1 << v]] {
            of_vertex = of_vertex.wrapping_add(mix(fingerprint(kind, graph, letter, sums)));
        }
        sum = sum.wrapping_add(mix(of_vertex));
    }
    sum
}
