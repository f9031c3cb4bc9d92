//! Whether two graphs are in one class, with the moves that show it.

use crate::Error;
use crate::gf2::bits::ones;
use crate::graph::{Graph, Kind, Move, SmallGraph};
use crate::scheme::canon::canon;
use crate::stabiliser::clifford::Clifford;
use crate::stabiliser::letter::{X, Z};
use crate::stabiliser::linear::letters_to_z;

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

/// Decides equivalence up to relabelling, for at most 24 vertices.
pub fn equivalent(kind: Kind, first: &Graph, second: &Graph) -> Result<Option<Witness>, Error> {
    if SmallGraph::of(kind, first)?.n != SmallGraph::of(kind, second)?.n {
        return Ok(None);
    }
    let (one, other) = rayon::join(|| canon(kind, first), || canon(kind, second));
    let (one, other) = (one?, other?);
    if one.representative != other.representative {
        return Ok(None);
    }
    let backwards = other.map.then(&one.map.inverse());
    let (mut permutation, mut letters) = (vec![0; first.n()], [0; 2]);
    for image in 0..first.n() {
        let source = backwards.image(3 * image + Z);
        permutation[source / 3] = image;
        letters[0] |= u64::from(source % 3 != Z) << (source / 3);
        letters[1] |= u64::from(source % 3 != X) << (source / 3);
    }
    witness(kind, first, second, letters, permutation).map(Some)
}

/// Decides equivalence with the labels fixed, in polynomial time.
pub fn equivalent_labelled(
    kind: Kind,
    first: &Graph,
    second: &Graph,
) -> Result<Option<Witness>, Error> {
    kind.check_graph(first)?;
    kind.check_graph(second)?;
    if !first.components().eq(second.components()) {
        return Ok(None);
    }
    let mut letters = [0; 2];
    for component in first.components() {
        let (from, to) = (first.induced(component), second.induced(component));
        // An equal component needs no move.
        let found = if from == to { Some([0, u64::MAX]) } else { letters_to_z(kind, &from, &to) };
        let Some(found) = found else { return Ok(None) };
        for (rank, v) in ones(component).enumerate() {
            (0..2).for_each(|part| letters[part] |= (found[part] >> rank & 1) << v);
        }
    }
    witness(kind, first, second, letters, (0..first.n()).collect()).map(Some)
}

/// Finds moves that turn one letter at each vertex into Z, and checks that they lead to `second`.
/// The letters are given as the set of vertices where they have x = 1, and the set where z = 1.
fn witness(
    kind: Kind,
    first: &Graph,
    second: &Graph,
    [mut x, mut z]: [u64; 2],
    permutation: Vec<usize>,
) -> Result<Witness, Error> {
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
            moves.extend(if kind == Kind::Lc {
                [v, u, v].map(Move::Lc).to_vec()
            } else {
                vec![Move::Pivot(v, u)]
            });
        }
    }
    let witness = Witness { moves, permutation };
    let of_kind =
        witness.moves.iter().all(|step| matches!(step, Move::Lc(_)) == (kind == Kind::Lc));
    if of_kind && witness.replay(first)? == *second { Ok(witness) } else { Err(failed) }
}
