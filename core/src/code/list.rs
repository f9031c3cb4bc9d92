//! From bipartite classes to classes of codes.

use super::Code;
use super::class::{components, direct_sum, exchanging_map};
use crate::Error;
use crate::graph::Graph;

/// One code from each class of dimension `k` whose graph is in this representative's class.
pub fn codes_of_class(representative: &Graph, k: usize) -> Result<Vec<Code>, Error> {
    let near = representative.bipartition().ok_or(Error::NotBipartite)?;
    if representative.is_connected() {
        let sizes = [near.count_ones() as usize, representative.n() - near.count_ones() as usize];
        let isodual = sizes[0] == k && exchanging_map(representative)?.is_some();
        let sides = [false, true]
            .into_iter()
            .filter(|&far| sizes[usize::from(far)] == k && !(far && isodual));
        return Ok(sides.map(|far| direct_sum([(representative, far)].into_iter())).collect());
    }
    // Each component gives its code or its dual. Among equal components, it only matters how many
    // give the dual.
    let components = components(representative, near)?;
    let mut choices: Vec<Vec<bool>> = vec![Vec::new()];
    for alike in components.chunk_by(|a, b| a.graph == b.graph) {
        let most = if alike[0].isodual { 0 } else { alike.len() };
        let extend = |choice: &Vec<bool>, turned: usize| {
            choice.iter().copied().chain((0..alike.len()).rev().map(|i| i < turned)).collect()
        };
        choices = choices
            .iter()
            .flat_map(|choice| (0..=most).map(move |turned| extend(choice, turned)))
            .collect();
    }
    let code = |choice: Vec<bool>| {
        direct_sum(components.iter().map(|component| &component.graph).zip(choice))
    };
    Ok(choices.into_iter().map(code).filter(|code| code.k() == k).collect())
}
