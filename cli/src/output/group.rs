//! A group of automorphisms, as JSON or for GAP.

use super::{gate_list, joined};
use orbitgen_core::{Isometry, cycles};
use serde_json::{Value, json};
use std::fmt::Display;

/// What the points of a group on qubits are.
pub const LETTERS: &str = "3q+1, 3q+2 and 3q+3 are X, Y and Z at qubit q";

pub fn isometry(isometry: &Isometry) -> Value {
    json!({
        "permutation": isometry.permutation, "cliffords": gate_list(&isometry.cliffords),
        "cycles": cycles(&isometry.on_letters()),
    })
}

/// Each generator is an object that has its `cycles`. `points` says what they permute.
pub fn text(order: impl Display, generators: Vec<Value>, points: &str, json: bool) -> String {
    if json {
        return json!({"aut_order": order.to_string(), "generators": generators}).to_string();
    }
    let cycles = generators.iter().flat_map(|generator| generator["cycles"].as_str());
    let list = joined(cycles.map(|cycles| format!("\n  {cycles}")), ",");
    // GAP needs the identity in case there is no generator.
    format!("# order {order}; {points}\nGroup([{list}\n], ());")
}
