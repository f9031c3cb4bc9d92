//! A code's class under column permutations. The graph's class forgets which side is the code, so
//! that is settled here, one component at a time.

use super::Code;
use crate::Error;
use crate::gf2::bits::{first, ones};
use crate::graph::{Graph, Kind};
use crate::scheme::canon::{automorphisms, canon};
use crate::stabiliser::letter::{LetterMap, X, Z};

/// A code's class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CodeClass {
    /// The same for all equivalent codes, and only for them.
    pub representative: Code,
    /// The number of column permutations that fix the code.
    pub aut_order: u128,
    /// Whether the code is equivalent to its dual.
    pub isodual: bool,
}

/// An indecomposable code, named by its graph's class.
pub(super) struct Component {
    pub graph: Graph,
    /// Whether the information set is the side without vertex 0. An isodual code could have either
    /// side, and always gets the one with vertex 0.
    pub far_side: bool,
    pub isodual: bool,
    aut_order: u128,
}

/// Whether a letter is in the words that the side `near` generates.
fn in_near_code(near: u64, index: usize) -> bool {
    (near >> (index / 3) & 1 == 1) == (index % 3 == X)
}

/// An automorphism of a connected bipartite graph that exchanges its code and the dual.
pub(crate) fn exchanging_map(graph: &Graph) -> Result<Option<LetterMap>, Error> {
    let near = graph.bipartition().ok_or(Error::NotBipartite)?;
    if 2 * near.count_ones() as usize != graph.n() {
        return Ok(None);
    }
    Ok(automorphisms(Kind::Bipartite, graph)?
        .generators
        .into_iter()
        .find(|map| !in_near_code(near, map.image(X))))
}

/// The components of the code that the side `information` generates, in a canonical order.
pub(super) fn components(graph: &Graph, information: u64) -> Result<Vec<Component>, Error> {
    let component = |columns: u64| {
        let class = canon(Kind::Bipartite, &graph.induced(columns))?;
        let near = class.representative.bipartition().ok_or(Error::NotBipartite)?;
        let letter = if information >> columns.trailing_zeros() & 1 == 1 { X } else { Z };
        let isodual = exchanging_map(&class.representative)?.is_some();
        Ok(Component {
            far_side: !isodual && !in_near_code(near, class.map.image(letter)),
            isodual,
            aut_order: class.aut_order >> u32::from(isodual),
            graph: class.representative,
        })
    };
    let mut components: Vec<Component> =
        graph.components().map(component).collect::<Result<_, Error>>()?;
    components.sort_by(|a, b| (&a.graph, a.far_side).cmp(&(&b.graph, b.far_side)));
    Ok(components)
}

/// The direct sum, in order.
pub(super) fn direct_sum<'a>(parts: impl Iterator<Item = (&'a Graph, bool)>) -> Code {
    let (mut n, mut rows) = (0, Vec::new());
    for (graph, far_side) in parts {
        let near = graph.bipartition().unwrap_or_default();
        let side = if far_side { first(graph.n()) & !near } else { near };
        rows.extend(ones(side).map(|v| (graph.rows()[v] | 1 << v) << n));
        n += graph.n();
    }
    Code::spanned(n, rows)
}

impl Code {
    /// Finds the code's class.
    pub fn class(&self) -> Result<CodeClass, Error> {
        self.check_length()?;
        let components = components(&self.graph(), self.information_set())?;
        // Equal components can be permuted freely: the i-th copy multiplies the order by i.
        let equal = components.chunk_by(|a, b| (&a.graph, a.far_side) == (&b.graph, b.far_side));
        let aut_order = equal
            .flat_map(|copies| (1..).zip(copies))
            .map(|(count, copy)| count * copy.aut_order)
            .product();
        // The dual has the other side of every component. So the code is isodual if, among equal
        // components that are not isodual themselves, half have each side.
        let balanced = |alike: &[Component]| {
            alike[0].isodual || 2 * alike.iter().filter(|copy| copy.far_side).count() == alike.len()
        };
        Ok(CodeClass {
            representative: direct_sum(
                components.iter().map(|component| (&component.graph, component.far_side)),
            ),
            aut_order,
            isodual: components.chunk_by(|a, b| a.graph == b.graph).all(balanced),
        })
    }
}
