//! `stabiliser …`: questions about stabiliser codes.

use crate::budget::BudgetArgument;
use crate::failure::{Failure, Outcome};
use crate::graphs::GraphFile;
use crate::input::{GraphReader, Located};
use crate::output::{self, group};
use orbitgen_core::{Budget, Error, Gates, Group, Isometry, Kind, StabiliserCode};
use serde_json::json;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print each code's n, k, distance, number of automorphisms and components
    Info(CodeFile),
    /// Decide whether local Cliffords and a permutation turn one code into another, and show how
    Equiv(Equiv),
    /// Print generators of each code's automorphism group, as cycles that GAP reads or as JSON
    #[command(alias = "automorphisms")]
    Group(CodeFile),
}

#[derive(Clone, Copy, clap::Args)]
struct Options {
    /// Allow no gate, so that a permutation must keep the signs too
    #[arg(long)]
    permutations_only: bool,
    /// With --permutations-only, allow Pauli gates, which change only signs
    #[arg(long, requires = "permutations_only")]
    ignore_signs: bool,
    /// Keep every qubit in its place
    #[arg(long, alias = "labeled")]
    labelled: bool,
    #[command(flatten)]
    budget: BudgetArgument,
    /// Print JSON, one line for each answer
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct CodeFile {
    #[command(flatten)]
    input: GraphFile,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub struct Equiv {
    /// A file, or the text itself: Pauli strings, a matrix [X|Z], a circuit, a graph, …
    #[arg(value_name = "CODE")]
    first: String,
    /// The code that it is to become
    #[arg(value_name = "CODE")]
    second: String,
    #[command(flatten)]
    reader: GraphReader,
    #[command(flatten)]
    options: Options,
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Info(file) => file.each(Options::info),
            Self::Equiv(command) => command.run(),
            Self::Group(file) => file.each(Options::group),
        }
    }
}

impl CodeFile {
    fn each(self, answer: fn(Options, &Located) -> Outcome<String>) -> Outcome {
        let (input, options) = (self.input.of_codes(), self.options);
        let answers = input.batches(Kind::Lc, |entry| {
            entry.note_numbering();
            answer(options, entry)
        })?;
        output::records(answers.flatten(), options.json)
    }
}

impl Options {
    fn gates(self) -> Gates {
        match (self.permutations_only, self.ignore_signs) {
            (false, _) => Gates::Cliffords,
            (true, true) => Gates::Paulis,
            (true, false) => Gates::None,
        }
    }

    fn automorphisms(
        self,
        code: &StabiliserCode,
        budget: Budget,
    ) -> Result<Group<Isometry>, Error> {
        if self.labelled {
            code.automorphisms_labelled(self.gates())
        } else {
            code.automorphisms(self.gates(), budget)
        }
    }

    fn isometry(self, [first, second]: &[StabiliserCode; 2]) -> Result<Option<Isometry>, Error> {
        if self.labelled {
            first.equivalent_labelled(second, self.gates())
        } else {
            self.budget
                .spend("equivalence", |budget| first.equivalent(second, self.gates(), budget))
        }
    }

    fn info(self, entry: &Located) -> Outcome<String> {
        let (code, place) = (entry.code(), &entry.place);
        let distance = self.budget.fact(place, "distance", |budget| code.distance(budget))?;
        let group =
            self.budget.fact(place, "aut_order", |budget| self.automorphisms(&code, budget))?;
        let facts = json!({
            "n": code.n(), "k": code.k(), "distance": distance,
            "aut_order": group.map(|group| group.order.to_string()),
            "components": code.components().into_iter().map(output::members).collect::<Vec<_>>(),
        });
        Ok(output::record(&facts, self.json))
    }

    fn group(self, entry: &Located) -> Outcome<String> {
        let found =
            self.budget.spend("the group", |budget| self.automorphisms(&entry.code(), budget))?;
        let generators = found.generators.iter().map(group::isometry).collect();
        Ok(group::text(found.order, generators, group::LETTERS, self.json))
    }
}

impl Equiv {
    fn run(self) -> Outcome {
        let (reader, options) = (self.reader.for_codes(), self.options);
        let inputs = [reader.one(&self.first, None)?, reader.one(&self.second, None)?];
        inputs.iter().for_each(Located::note_numbering);
        let codes = inputs.each_ref().map(Located::code);
        let found = options.isometry(&codes)?;
        let unsigned = Options { ignore_signs: true, ..options };
        if found.is_none()
            && options.gates() == Gates::None
            && matches!(unsigned.isometry(&codes), Ok(Some(_)))
        {
            tracing::warn!("only signs keep the codes apart: --ignore-signs allows Pauli gates");
        }
        match &found {
            _ if options.json => output::line(json!({
                "equivalent": found.is_some(),
                "permutation": found.as_ref().map(|isometry| &isometry.permutation),
                "cliffords": found.as_ref().map(|isometry| output::gate_list(&isometry.cliffords)),
            }))?,
            Some(Isometry { cliffords, permutation }) => {
                output::line(format!(
                    "equivalent\npermutation: {}",
                    output::joined(permutation, ",")
                ))?;
                output::gate_lines(cliffords)?;
            }
            None => output::line("not equivalent")?,
        }
        found.map(drop).ok_or(Failure::No)
    }
}
