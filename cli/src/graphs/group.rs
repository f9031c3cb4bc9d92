//! `group`: each graph's automorphisms.

use super::GraphFile;
use crate::budget::BudgetArgument;
use crate::failure::Outcome;
use crate::input::Located;
use crate::output::{self, group};
use orbitgen_core::{Kind, Witness, automorphisms};

#[derive(clap::Args)]
pub struct Group {
    /// lc, pivot or bipartite
    kind: Kind,
    #[command(flatten)]
    input: GraphFile,
    #[command(flatten)]
    budget: BudgetArgument,
    /// Print JSON Lines, with each generator's moves and gates [default: cycles that GAP reads]
    #[arg(long)]
    json: bool,
}

impl Group {
    pub fn run(self) -> Outcome {
        output::records(
            self.input.batches(self.kind, |entry| self.answer(entry))?.flatten(),
            self.json,
        )
    }

    fn answer(&self, entry: &Located) -> Outcome<String> {
        entry.note_numbering();
        let found = self
            .budget
            .spend("the group", |budget| automorphisms(self.kind, &entry.graph, budget))?;
        let generator = |witness: &Witness| {
            let isometry = witness.isometry(&entry.graph, [entry.gates.as_deref(); 2])?;
            let mut fields = group::isometry(&isometry);
            fields["moves"] = output::move_list(&witness.moves);
            Ok(fields)
        };
        let generators = found.generators.iter().map(generator).collect::<Outcome<_>>()?;
        Ok(group::text(found.order, generators, group::LETTERS, self.json))
    }
}
