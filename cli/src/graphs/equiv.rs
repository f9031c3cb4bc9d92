//! `equiv`, and `apply` to replay what it prints.

use crate::failure::{Failure, Outcome};
use crate::input::GraphReader;
use crate::output;
use orbitgen_core::{Error, Kind, Move, equivalent, equivalent_labelled};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Equiv {
    /// lc, pivot or bipartite
    kind: Kind,
    /// graph6 text or a file
    #[arg(value_name = "GRAPH")]
    first: String,
    #[arg(value_name = "GRAPH")]
    second: String,
    /// Keep the labels fixed. This works to 64 vertices, and without it to 24
    #[arg(long)]
    labelled: bool,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Equiv {
    pub fn run(self) -> Outcome {
        let (first, second) = (
            self.reader.one(&self.first, Some(self.kind))?,
            self.reader.one(&self.second, Some(self.kind))?,
        );
        let decide = if self.labelled { equivalent_labelled } else { equivalent };
        let witness = decide(self.kind, &first, &second).map_err(|error| match error {
            Error::TooManyVertices { .. } => {
                Failure::Input(format!("{error}; --labelled works to 64"))
            }
            error => error.into(),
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
            .then(|| witness.cliffords(&first))
            .transpose()?;
        if self.json {
            let moves: Value = witness.moves.iter().map(Move::to_string).collect();
            let mut answer =
                json!({"equivalent": true, "moves": moves, "permutation": witness.permutation});
            cliffords.into_iter().for_each(|gates| {
                answer["cliffords"] = gates.iter().map(|gate| gate.to_string()).collect()
            });
            return output::line(answer);
        }
        let moves = if witness.moves.is_empty() {
            "none".into()
        } else {
            output::joined(&witness.moves, " ")
        };
        output::line(format!(
            "equivalent\nmoves: {moves}\npermutation: {}",
            output::joined(&witness.permutation, ",")
        ))?;
        output::lines(
            cliffords
                .iter()
                .flatten()
                .enumerate()
                .map(|(qubit, gate)| Ok(format!("qubit {qubit}: {gate}"))),
        )
    }
}

#[derive(clap::Args)]
pub struct Apply {
    /// graph6 text or a file
    graph: String,
    /// lc:V or pivot:U,V
    #[arg(value_name = "MOVE")]
    moves: Vec<Move>,
    /// After the moves, vertex i becomes the i-th of these
    #[arg(long, value_name = "P0,P1,...", value_delimiter = ',')]
    permutation: Option<Vec<usize>>,
    #[command(flatten)]
    reader: GraphReader,
}

impl Apply {
    pub fn run(self) -> Outcome {
        let mut graph = self.reader.one(&self.graph, None)?;
        for (index, &step) in self.moves.iter().enumerate() {
            graph.apply(step).map_err(|error| {
                Failure::from(error).at(&format!("move {} ({step})", index + 1))
            })?;
        }
        if let Some(permutation) = &self.permutation {
            graph = graph.relabel(permutation)?;
        }
        output::line(graph)
    }
}
