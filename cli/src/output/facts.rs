//! The facts of a class as named fields, for `info` and `export`.

use orbitgen_core::{ClassFacts, Kind, StateFacts};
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

/// For a graph that is too large for a class: all but `n` are null.
pub fn only_n(kind: Kind, n: usize) -> Map<String, Value> {
    let values = std::iter::once(n.into()).chain(std::iter::repeat(Value::Null));
    names(kind).iter().map(|&name| name.into()).zip(values).collect()
}

pub fn fields(facts: ClassFacts) -> Map<String, Value> {
    let ClassFacts { representative, aut_order, labelled_orbit_size, state } = facts;
    let mut values: Vec<Value> = vec![
        representative.n().into(),
        representative.to_string().into(),
        representative.is_connected().into(),
        aut_order.to_string().into(),
        labelled_orbit_size.into(),
    ];
    if let Some(StateFacts { distance, weight_enumerator, type_ii, holds_bipartite, .. }) = state {
        values.extend([
            distance.into(),
            weight_enumerator.into(),
            if type_ii { "II" } else { "I" }.into(),
            holds_bipartite.into(),
        ]);
    }
    NAMES.into_iter().map(String::from).zip(values).collect()
}
