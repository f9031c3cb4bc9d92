//! `info`: the facts of each graph's class, and of the graph with its own labels.

use super::GraphFile;
use crate::arguments::SourceArguments;
use crate::budget::{BudgetArgument, warn_left_out};
use crate::failure::{Failure, Outcome};
use crate::input::Located;
use crate::output::{self, facts};
use crate::progress::{Meter, SearchMeter};
use orbitgen_core::engine::Source;
use orbitgen_core::{Budget, ClassFacts, Decomposition, Kind, Widths, cut_rank};
use rayon::prelude::*;
use serde_json::{Value, json};

/// How many classes a thread looks up at once. Each look-up of a group costs a call, or a read of
/// the list of levels.
const LOOK_UP: usize = 512;

#[derive(clap::Args)]
// Unlike other commands, this one reads no store by default.
#[command(mut_arg("store", |store| store.help("Add each class's position in this store")))]
pub struct Info {
    /// lc, pivot or bipartite
    kind: Kind,
    #[command(flatten)]
    input: GraphFile,
    /// Add the rank-width with a decomposition, and the linear rank-width, which is the least number
    /// of emitters, with an order of emission
    #[arg(long)]
    widths: bool,
    /// Add the cut-rank of these vertices
    #[arg(long, value_name = "V0,V1,...", value_delimiter = ',')]
    cut_rank: Option<Vec<usize>>,
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    budget: BudgetArgument,
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

/// What is known of one graph, but for its position.
struct Answer {
    class: ClassFacts,
    /// The fields that were asked for.
    further: Vec<(&'static str, Value)>,
}

impl Info {
    pub fn run(self) -> Outcome {
        let source = self.source.is_given().then(|| self.source.open()).transpose()?;
        let batches = self.input.batches(self.kind, |entry| self.answer(entry))?;
        let answers = batches.flat_map(|batch| {
            let groups = batch.into_par_iter().chunks(LOOK_UP);
            let records = groups.flat_map_iter(|group| {
                self.records(group, source.as_deref()).unwrap_or_else(|failure| vec![Err(failure)])
            });
            records.collect::<Vec<_>>()
        });
        output::records(answers, self.json)
    }

    fn answer(&self, entry: &Located) -> Outcome<Answer> {
        let (graph, mut further) = (&entry.graph, Vec::new());
        if self.widths || self.cut_rank.is_some() {
            entry.note_numbering();
        }
        if let Some(vertices) = &self.cut_rank {
            further.push(("cut_rank", cut_rank(graph, vertices)?.into()));
        }
        if self.widths {
            let meter = SearchMeter::new("widths", Meter::beside_output());
            let Widths { rank_width, decomposition, linear_rank_width, order, .. } =
                Widths::of(graph, &|done| meter.show(done))?;
            let shown = |tree| if self.json { nested(&tree) } else { tree.to_string().into() };
            further.extend([
                ("rank_width", rank_width.into()),
                ("rank_decomposition", decomposition.map(shown).into()),
                ("linear_rank_width", linear_rank_width.into()),
                ("emission_order", order.into()),
            ]);
        }
        // A cut-rank takes no time, and should not wait long for facts that nobody asked for.
        let steps = Budget::DEFAULT_STEPS / if self.cut_rank.is_some() { 100 } else { 1 };
        let facts = |budget: Budget| ClassFacts::of_graph(self.kind, graph, budget);
        let class = self.budget.or(steps).spend("info", facts)?;
        class.left_out.iter().for_each(|(name, error)| warn_left_out(&entry.place, name, error));
        Ok(Answer { class, further })
    }

    /// The text for each answer, with its position if there is a source.
    fn records(
        &self,
        answers: Vec<Outcome<Answer>>,
        source: Option<&dyn Source<Failure>>,
    ) -> Outcome<Vec<Outcome<String>>> {
        let locate = |source: &dyn Source<Failure>| {
            let classes = answers.iter().flatten().map(|answer| &answer.class);
            let graphs: Vec<_> = classes.filter_map(|class| class.representative.clone()).collect();
            source.positions(self.kind, &graphs)
        };
        let mut positions = source.map(locate).transpose()?.into_iter().flatten();
        let mut record = |Answer { class, further }| {
            let position = class.representative.as_ref().and_then(|_| positions.next().flatten());
            let mut fields = facts::fields(self.kind, class);
            fields.extend(further.into_iter().map(|(name, value)| (name.into(), value)));
            fields.extend(source.map(|_| ("position".into(), position.into())));
            output::record(&fields.into(), self.json)
        };
        Ok(answers.into_iter().map(|answer| answer.map(&mut record)).collect())
    }
}

fn nested(tree: &Decomposition) -> Value {
    match tree {
        Decomposition::Vertex(v) => json!(v),
        Decomposition::Pair(pair) => pair.iter().map(nested).collect(),
    }
}
