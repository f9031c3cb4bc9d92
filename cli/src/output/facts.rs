//! The facts of a class as named fields, for `info` and `export`.

use crate::budget::BudgetArgument;
use crate::failure::Outcome;
use crate::input::Located;
use orbitgen_core::{ClassFacts, Kind, StateFacts, automorphisms};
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

fn type_name(is_type_ii: bool) -> Value {
    if is_type_ii { "II" } else { "I" }.into()
}

/// For a graph that is too large for a representative. What cannot be found is null.
pub fn of_large(
    kind: Kind,
    entry: &Located,
    budget: BudgetArgument,
) -> Outcome<Map<String, Value>> {
    let Located { graph, place, .. } = entry;
    let mut fields: Map<_, _> =
        names(kind).iter().map(|&name| (name.into(), Value::Null)).collect();
    let group = budget.fact(place, "aut_order", |budget| automorphisms(kind, graph, budget))?;
    fields["n"] = graph.n().into();
    fields["connected"] = graph.is_connected().into();
    fields["aut_order"] = group.map(|group| group.order.to_string()).into();
    if kind == Kind::Lc {
        fields["distance"] =
            budget.fact(place, "distance", |budget| entry.code().distance(budget))?.into();
        fields["type"] = type_name(StateFacts::is_type_ii(graph));
        fields["holds_bipartite"] = StateFacts::holds_bipartite(graph).into();
    }
    Ok(fields)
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
            type_name(type_ii),
            holds_bipartite.into(),
        ]);
    }
    NAMES.into_iter().map(String::from).zip(values).collect()
}
