//! `equiv`: whether two graphs are in one class.

use crate::budget::BudgetArgument;
use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Located};
use crate::output;
use orbitgen_core::{Clifford, Kind, equivalent_labelled, equivalent_within};
use serde_json::json;

#[derive(clap::Args)]
pub struct Equiv {
    /// lc, pivot or bipartite
    kind: Kind,
    /// graph6 text or a file
    #[arg(value_name = "GRAPH")]
    first: String,
    /// The graph that it is to become
    #[arg(value_name = "GRAPH")]
    second: String,
    /// Keep the labels fixed
    #[arg(long)]
    labelled: bool,
    #[command(flatten)]
    reader: GraphReader,
    #[command(flatten)]
    budget: BudgetArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Equiv {
    pub fn run(self) -> Outcome {
        let inputs = [
            self.reader.one(&self.first, Some(self.kind))?,
            self.reader.one(&self.second, Some(self.kind))?,
        ];
        inputs.iter().for_each(Located::note_numbering);
        let [first, second] = inputs.each_ref().map(|input| &input.graph);
        let witness = self.budget.spend("equivalence", |budget| {
            if self.labelled {
                equivalent_labelled(self.kind, first, second)
            } else {
                equivalent_within(self.kind, first, second, budget)
            }
        })?;
        let Some(witness) = witness else {
            output::line(if self.json {
                json!({"equivalent": false, "moves": null, "permutation": null}).to_string()
            } else {
                "not equivalent".into()
            })?;
            return Err(Failure::No);
        };
        let cliffords = (self.labelled && self.kind == Kind::Lc)
            .then(|| {
                Clifford::between(
                    first,
                    &witness.moves,
                    inputs.each_ref().map(|input| input.gates.as_deref()),
                )
            })
            .transpose()?;
        if self.json {
            let moves = output::move_list(&witness.moves);
            let mut answer =
                json!({"equivalent": true, "moves": moves, "permutation": witness.permutation});
            cliffords.into_iter().for_each(|gates| answer["cliffords"] = output::gate_list(&gates));
            return output::line(answer);
        }
        let moves = output::move_words(&witness.moves);
        output::line(format!(
            "equivalent\nmoves: {moves}\npermutation: {}",
            output::joined(&witness.permutation, ",")
        ))?;
        output::gate_lines(&cliffords.unwrap_or_default())
    }
}
