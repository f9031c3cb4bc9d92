//! The facts of a class as named fields, for `info` and `export`.

use orbitgen_core::{ClassFacts, Kind};
use serde_json::{Map, Value};

const NAMES: [&str; 9] = [
    "n",
    "representative",
    "connected",
    "aut_order",
    "labelled_orbit_size",
    "distance",
    "weight_enumerator",
    "type",
    "holds_bipartite",
];

pub fn names(kind: Kind) -> &'static [&'static str] {
    if kind == Kind::Lc { &NAMES } else { &NAMES[..5] }
}

/// What is not known is null.
pub fn fields(kind: Kind, facts: ClassFacts) -> Map<String, Value> {
    let values: [Value; NAMES.len()] = [
        facts.n.into(),
        facts.representative.map(|graph| graph.to_string()).into(),
        facts.connected.into(),
        facts.aut_order.map(|order| order.to_string()).into(),
        facts.labelled_orbit_size.into(),
        facts.distance.into(),
        facts.weight_enumerator.into(),
        facts.type_ii.map(|is| if is { "II" } else { "I" }).into(),
        facts.holds_bipartite.into(),
    ];
    names(kind).iter().map(|&name| name.into()).zip(values).collect()
}
