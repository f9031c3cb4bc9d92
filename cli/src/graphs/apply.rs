//! `apply`: moves and measurements, which also replays what `equiv`, `minor` and `orbit` print.

use crate::failure::Outcome;
use crate::input::GraphReader;
use crate::output;
use orbitgen_core::{Clifford, Error, Minor, Operation};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Apply {
    /// graph6 text or a file
    graph: String,
    /// lc:V or pivot:U,V; or x:V, y:V or z:V, which measures V. x:V,U names the neighbour for X.
    /// Vertices keep their numbers until the end
    #[arg(value_name = "MOVE")]
    operations: Vec<Operation>,
    /// After the moves, measure all other vertices in Z, and number these 0, 1, …
    #[arg(long, value_name = "V0,V1,...", value_delimiter = ',', conflicts_with = "permutation")]
    keep: Option<Vec<usize>>,
    /// After the moves, the i-th vertex that remains becomes the i-th of these
    #[arg(long, value_name = "P0,P1,...", value_delimiter = ',')]
    permutation: Option<Vec<usize>>,
    /// Also print each qubit's gates, which turn the input's state into the graph's after the moves.
    /// A measured qubit is then measured in Z, with the outcome 0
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
        if !self.operations.is_empty()
            || self.keep.is_some()
            || self.permutation.is_some()
            || self.gates
        {
            input.note_numbering();
        }
        let mut minor = Minor::after(&input.graph, &self.operations)?;
        if let Some(keep) = self.keep {
            let is_gone = |v: &&usize| **v < input.graph.n() && !minor.vertices.contains(v);
            keep.iter().find(is_gone).map_or(Ok(()), |&v| Err(Error::Measured(v)))?;
            minor.vertices = keep;
        }
        let (mut graph, mut vertices) = (minor.replay(&input.graph)?, minor.vertices.clone());
        if let Some(permutation) = &self.permutation {
            graph = graph.relabel(permutation)?;
            permutation.iter().zip(&minor.vertices).for_each(|(&place, &v)| vertices[place] = v);
        }
        let gates =
            || Clifford::between(&input.graph, &minor.moves, [input.gates.as_deref(), None]);
        if self.json {
            let gates: Value = gates()?.iter().map(Clifford::to_string).collect();
            return output::line(
                json!({"graph6": graph.to_string(), "cliffords": gates, "vertices": vertices}),
            );
        }
        output::line(&graph)?;
        // As comments, so that the output can be read back.
        if graph.n() < input.graph.n() {
            output::line(format!("# remaining: {}", output::joined(vertices, ",")).trim_end())?;
        }
        let gates = if self.gates { gates()? } else { Vec::new() };
        output::lines(
            gates.iter().enumerate().map(|(qubit, gate)| Ok(format!("# qubit {qubit}: {gate}"))),
        )
    }
}
