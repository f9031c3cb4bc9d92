//! The tables of `counts` that read every stored class.

use crate::failure::Outcome;
use crate::output::exact;
use crate::source::{Source, WHOLE};
use orbitgen_core::Kind;
use orbitgen_core::engine::{
    certificates, count_labelled_orbits, distances, exponential_formula_holds,
};
use serde_json::{Value, json};

pub fn labelled(source: &Source, kind: Kind) -> Outcome<Vec<Value>> {
    let levels = source.stored_levels(kind)?;
    let (mut rows, mut connected) = (Vec::new(), Vec::new());
    for (level, certificate) in levels.iter().zip(certificates(kind, &levels)) {
        let mut sums = [0; 2];
        let add = |counts: [u128; 2]| {
            sums = [sums[0] + counts[0], sums[1] + counts[1]];
            Ok(())
        };
        source.scan(
            (kind, level.n),
            WHOLE,
            |part| Ok(count_labelled_orbits(kind, &part.block)?),
            add,
        )?;
        connected.push(sums[0]);
        let certified = certificate.holds() && exponential_formula_holds(&connected, sums[1]);
        rows.push(json!({"n": level.n, "connected": exact(sums[0]), "total": exact(sums[1]), "certified": certified}));
    }
    Ok(rows)
}

pub fn by_distance(source: &Source) -> Outcome<Vec<Value>> {
    let mut rows = Vec::new();
    for level in source.stored_levels(Kind::Lc)? {
        let mut sums = vec![[0; 2]; level.n + 1];
        let add = |counts: Vec<[u64; 2]>| {
            sums.as_flattened_mut()
                .iter_mut()
                .zip(counts.as_flattened())
                .for_each(|(sum, count)| *sum += count);
            Ok(())
        };
        source.scan((Kind::Lc, level.n), WHOLE, |part| Ok(distances(&part.block)?), add)?;
        let found = sums.iter().enumerate().filter(|(_, [_, total])| *total > 0);
        rows.extend(found.map(|(distance, [connected, total])| json!({"n": level.n, "distance": distance, "connected": connected, "total": total})));
    }
    Ok(rows)
}
