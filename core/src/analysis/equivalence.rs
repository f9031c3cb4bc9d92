//! Whether two graphs are in one class, with the moves that show it, and a graph's automorphisms.

use crate::Error;
use crate::budget::Budget;
use crate::gf2::Slice;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, Move};
use crate::stabiliser::clifford::Clifford;
use crate::stabiliser::linear::Gates;
use crate::stabiliser::span::Span;
use crate::symmetry::map::Map;
use crate::symmetry::{self, Group};

/// How one graph becomes another. It has been replayed before it is returned.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// To be made on the first graph, in order: LC for `lc`, and pivots otherwise.
    pub moves: Vec<Move>,
    /// After the moves, vertex i becomes `permutation[i]`.
    pub permutation: Vec<usize>,
}

impl Witness {
    /// The graph after the moves and the permutation.
    pub fn replay(&self, graph: &Graph) -> Result<Graph, Error> {
        let mut graph = graph.clone();
        self.moves.iter().try_for_each(|&step| graph.apply(step))?;
        graph.relabel(&self.permutation)
    }

    /// The gate on each qubit that does to the first graph's state what the moves do, exactly up to
    /// a global phase.
    pub fn cliffords(&self, graph: &Graph) -> Result<Vec<Clifford>, Error> {
        Clifford::of_moves(graph, &self.moves)
    }
}

/// Decides equivalence up to relabelling, within the default [`Budget`].
pub fn equivalent(kind: Kind, first: &Graph, second: &Graph) -> Result<Option<Witness>, Error> {
    equivalent_within(kind, first, second, Budget::default())
}

/// Decides equivalence up to relabelling.
pub fn equivalent_within(
    kind: Kind,
    first: &Graph,
    second: &Graph,
    budget: Budget,
) -> Result<Option<Witness>, Error> {
    let (from, to) = (state(kind, first)?, state(kind, second)?);
    let map = symmetry::isomorphism(Gates::of_kind(kind), &from, &to, budget)?;
    map.map(|map| witness(kind, first, second, &map)).transpose()
}

/// Decides equivalence with the labels fixed, in polynomial time.
pub fn equivalent_labelled(
    kind: Kind,
    first: &Graph,
    second: &Graph,
) -> Result<Option<Witness>, Error> {
    let (from, to) = (state(kind, first)?, state(kind, second)?);
    let map = symmetry::labelled_isomorphism(Gates::of_kind(kind), &from, &to);
    map.map(|map| witness(kind, first, second, &map)).transpose()
}

/// The ways in which moves and a relabelling lead from a graph back to itself. Two ways count as one if
/// they do the same to every letter. The order is that of [`canon`](crate::canon).
pub fn automorphisms(kind: Kind, graph: &Graph, budget: Budget) -> Result<Group<Witness>, Error> {
    symmetry::automorphisms(Gates::of_kind(kind), &state(kind, graph)?, budget)?
        .converted(|map| witness(kind, graph, graph, &map))
}

fn state(kind: Kind, graph: &Graph) -> Result<Span, Error> {
    kind.check_graph(graph).map(|()| Span::of_graph(graph))
}

/// Finds the moves of a map, and checks that they lead to `second`.
fn witness(kind: Kind, first: &Graph, second: &Graph, map: &Map) -> Result<Witness, Error> {
    // The moves must turn one letter at each vertex into Z. These are the vertices where that letter
    // has x = 1, and those where it has z = 1.
    let Slice([mut z, .., mut x]) = map.letters;
    let failed = Error::SelfCheck("the moves found do not give the second graph");
    let (mut graph, mut moves) = (first.clone(), Vec::new());
    while let Some(v) = ones(x & z).chain(ones(x)).next() {
        if z >> v & 1 == 1 {
            (x, z) = (x ^ 1 << v, z ^ x & graph.rows()[v]);
            graph.local_complement(v)?;
            moves.push(Move::Lc(v));
        } else {
            // Some neighbour has X too. Otherwise the generator at v would end as a word of only Z and
            // I, and no graph has such a word.
            let u = ones(graph.rows()[v] & x).next().ok_or(failed.clone())?;
            (x, z) = (x ^ (1 << u | 1 << v), z | 1 << u | 1 << v);
            graph.pivot(u, v)?;
            moves.extend(Move::Pivot(v, u).of_kind(kind));
        }
    }
    let witness = Witness { moves, permutation: map.permutation(first.n()) };
    let of_kind =
        witness.moves.iter().all(|step| matches!(step, Move::Lc(_)) == (kind == Kind::Lc));
    if of_kind && witness.replay(first)? == *second { Ok(witness) } else { Err(failed) }
}
