//! `code info`, `code group` and `code equiv`.

use crate::budget::BudgetArgument;
use crate::failure::{Failure, Outcome};
use crate::output;
use orbitgen_core::code::Code;
use orbitgen_core::{MAX_CANON_VERTICES, cycles};
use serde_json::{Value, json};

pub fn info(code: &Code, place: &str, budget: BudgetArgument, json: bool) -> Outcome<String> {
    let weights = code.weight_enumerator().ok();
    let mut facts = json!({
        "n": code.n(), "k": code.k(),
        "distance": budget.fact(place, "distance", |budget| code.distance_within(budget))?,
        "weight_enumerator": weights.map(|counts| counts.into_iter().map(output::exact).collect::<Value>()),
        "information_sets": null, "aut_order": null,
        "components": code.graph().components().map(output::members).collect::<Vec<_>>(),
        "self_dual": code.is_self_dual(), "isodual": null, "representative": null,
    });
    if code.n() <= MAX_CANON_VERTICES {
        let class = code.class()?;
        facts["information_sets"] = code.information_set_count()?.into();
        facts["aut_order"] = class.aut_order.to_string().into();
        facts["isodual"] = class.isodual.into();
        facts["representative"] = class.representative.row_strings().into();
    } else {
        let group = budget.fact(place, "aut_order", |budget| code.automorphisms(budget))?;
        let to_dual =
            budget.fact(place, "isodual", |budget| code.equivalent_within(&code.dual(), budget))?;
        facts["aut_order"] = group.map(|group| group.order.to_string()).into();
        facts["isodual"] = to_dual.map(|permutation| permutation.is_some()).into();
    }
    Ok(output::record(&facts, json))
}

pub fn group(code: &Code, _: &str, budget: BudgetArgument, json: bool) -> Outcome<String> {
    let found = budget.spend("the group", |budget| code.automorphisms(budget))?;
    let generator = |images: &Vec<usize>| json!({"permutation": images, "cycles": cycles(images)});
    let generators = found.generators.iter().map(generator).collect();
    Ok(output::group::text(found.order, generators, "j+1 is column j", json))
}

pub fn equiv(first: &Code, second: &Code, budget: BudgetArgument, json: bool) -> Outcome {
    let permutation =
        budget.spend("equivalence", |budget| first.equivalent_within(second, budget))?;
    let to_dual = || -> Outcome<Option<bool>> {
        if second.is_self_dual() {
            return Ok(Some(permutation.is_some()));
        }
        let found = budget.fact("the second code", "equivalent_to_dual", |budget| {
            first.equivalent_within(&second.dual(), budget)
        })?;
        Ok(found.map(|permutation| permutation.is_some()))
    };
    output::line(match &permutation {
        _ if json => json!({
            "equivalent": permutation.is_some(), "permutation": permutation,
            "equivalent_to_dual": to_dual()?,
        })
        .to_string(),
        Some(permutation) => {
            format!("equivalent\npermutation: {}", output::joined(permutation, ","))
        }
        None if to_dual()? == Some(true) => {
            "not equivalent, but the first is equivalent to the dual of the second".into()
        }
        None => "not equivalent".into(),
    })?;
    permutation.map(drop).ok_or(Failure::No)
}
