//! `equiv`, and `apply` to replay what it prints.

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Located};
use crate::output;
use orbitgen_core::{Clifford, Error, Kind, Move, equivalent, equivalent_labelled};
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
        let inputs = [
            self.reader.one(&self.first, Some(self.kind))?,
            self.reader.one(&self.second, Some(self.kind))?,
        ];
        inputs.iter().for_each(Located::note_numbering);
        let [first, second] = inputs.each_ref().map(|input| &input.graph);
        let decide = if self.labelled { equivalent_labelled } else { equivalent };
        let witness = decide(self.kind, first, second).map_err(|error| match error {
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
            .then(|| {
                Clifford::between(
                    first,
                    &witness.moves,
                    inputs.each_ref().map(|input| input.gates.as_deref()),
                )
            })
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
    /// Also print each qubit's gates, which turn the input's state into the graph's after the moves
    #[arg(long)]
    gates: bool,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON, with the gates
    #[arg(long)]
    json: bool,
}

impl Apply {
    pub fn run(self) -> Outcome {
        let input = self.reader.one(&self.graph, None)?;
        if !self.moves.is_empty() || self.permutation.is_some() || self.gates {
            input.note_numbering();
        }
        let mut graph = input.graph.clone();
        for (index, &step) in self.moves.iter().enumerate() {
            graph.apply(step).map_err(|error| {
                Failure::from(error).at(&format!("move {} ({step})", index + 1))
            })?;
        }
        if let Some(permutation) = &self.permutation {
            graph = graph.relabel(permutation)?;
        }
        let gates = || Clifford::between(&input.graph, &self.moves, [input.gates.as_deref(), None]);
        if self.json {
            let gates: Value = gates()?.iter().map(Clifford::to_string).collect();
            return output::line(json!({"graph6": graph.to_string(), "cliffords": gates}));
        }
        output::line(graph)?;
        // As comments, so that the output can be read back.
        let gates = if self.gates { gates()? } else { Vec::new() };
        output::lines(
            gates.iter().enumerate().map(|(qubit, gate)| Ok(format!("# qubit {qubit}: {gate}"))),
        )
    }
}
