//! `code …`: questions about one code.

mod levels;
mod symmetry;

use crate::budget::BudgetArgument;
use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Input, log_reading, unreadable};
use crate::output::{self, members};
use orbitgen_core::Kind;
use orbitgen_core::code::Code;
use orbitgen_core::input::{CodeEntry, CodeFormat, CodeOptions, read_codes};
use rayon::prelude::*;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a code's parameters and symmetries (all of them to length 24)
    Info(Search),
    /// Decide whether a column permutation turns one code into another
    Equiv {
        /// A matrix over GF(2): a file, or the text itself
        first: PathBuf,
        /// The code that it is to become
        second: PathBuf,
        #[command(flatten)]
        options: Options,
        #[command(flatten)]
        budget: BudgetArgument,
    },
    /// Print generators of a code's automorphism group, as cycles that GAP reads or as JSON
    #[command(alias = "automorphisms")]
    Group(Search),
    /// Print a code's bipartite graph, whose vertices are its columns
    Graph(CodeFile),
    /// Print the code of a bipartite graph, with each component's lowest vertex in the information set
    FromGraph {
        /// graph6 text or a file
        graph: String,
        #[command(flatten)]
        reader: GraphReader,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a generator matrix of the dual
    Dual(CodeFile),
    /// Print the generator matrix (I | P), and where each column went
    StandardForm(CodeFile),
    /// List the information sets, one a line (length at most 24)
    InformationSets(CodeFile),
    /// List one code of each class of [N,K] codes, from a stored bipartite level
    List(levels::List),
    /// Count the classes of codes at each stored bipartite level, or by formula
    Counts(levels::Counts),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Each line is a row, whatever spaces are in it
    #[value(alias = "matrix")]
    Rows,
    /// Each run of digits is a row
    Words,
    Alist,
}

#[derive(Clone, Copy, clap::Args)]
pub struct Options {
    /// The input is a parity-check matrix, not a generator matrix
    #[arg(long)]
    parity_check: bool,
    /// The input's format [default: detected]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// There are several codes, and a blank line ends one
    #[arg(long)]
    several: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    /// Each code of a file, with its place.
    fn all(
        self,
        path: Option<&Path>,
    ) -> Outcome<impl Iterator<Item = Outcome<(Code, String)>> + use<>> {
        let Input { name, reader, extension, .. } = Input::open(path)?;
        let format =
            self.from.or((extension == "alist").then_some(Format::Alist)).map(
                |format| match format {
                    Format::Rows => CodeFormat::Rows,
                    Format::Words => CodeFormat::Words,
                    Format::Alist => CodeFormat::Alist,
                },
            );
        let options =
            CodeOptions { format, parity_check: self.parity_check, several: self.several };
        Ok(read_codes(reader, options).map(move |entry| {
            let CodeEntry { line, code, format, warnings } =
                entry.map_err(|error| unreadable(&name, &error))?;
            let place = format!("{name}, line {line}");
            log_reading(&place, &warnings, || {
                format!("{format}, for a [{},{}] code; columns count from 0", code.n(), code.k())
            });
            Ok((code, place))
        }))
    }

    /// The code of a file that must hold only one, with its place. `advice` is added to the error if it has more.
    fn one(self, path: Option<&Path>, advice: &str) -> Outcome<(Code, String)> {
        let mut codes = self.all(path)?;
        match (codes.next().transpose()?, codes.next().transpose()?) {
            (Some(only), None) => Ok(only),
            (_, second) => {
                let place = second.map(|(_, place)| place).unwrap_or_default();
                Err(Failure::Input(format!(
                    "there is a second code, and this command takes one{advice}"
                ))
                .at(&place))
            }
        }
    }
}

#[derive(clap::Args)]
pub struct CodeFile {
    /// A matrix over GF(2): a file, or the text itself [default: stdin]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

impl CodeFile {
    /// Prints an answer for each code, found on all cores. `answer` is told the code's place, and how
    /// to lay it out.
    fn each(&self, answer: impl Fn(&Code, &str, Layout) -> Outcome<String> + Sync) -> Outcome {
        let mut codes = self.options.all(self.file.as_deref())?;
        let size = 64 * rayon::current_num_threads();
        let mut batches = std::iter::repeat_with(|| Vec::from_iter(codes.by_ref().take(size)))
            .take_while(|batch| !batch.is_empty())
            .peekable();
        let layout = match (self.options.json, batches.peek().map(Vec::len)) {
            (true, _) => Layout::Json,
            (_, Some(1)) => Layout::Alone,
            _ => Layout::AmongOthers,
        };
        let answered = |entry: Outcome<(Code, String)>| {
            let (code, place) = entry?;
            answer(&code, &place, layout).map_err(|failure| failure.at(&place))
        };
        output::lines(
            batches.flat_map(|batch| batch.into_par_iter().map(answered).collect::<Vec<_>>()),
        )
    }
}

#[derive(clap::Args)]
pub struct Search {
    #[command(flatten)]
    input: CodeFile,
    #[command(flatten)]
    budget: BudgetArgument,
}

impl Search {
    fn describe(self, answer: fn(&Code, &str, BudgetArgument, bool) -> Outcome<String>) -> Outcome {
        let CodeFile { file, options } = &self.input;
        if options.several {
            return self.input.each(|code, place, layout| {
                let gap = if layout == Layout::AmongOthers { "\n" } else { "" };
                Ok(answer(code, place, self.budget, options.json)? + gap)
            });
        }
        // A file with the two matrices of a CSS code must not pass for one of them.
        let (code, place) = options.one(file.as_deref(), ": --several describes each")?;
        output::line(answer(&code, &place, self.budget, options.json)?)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Json,
    Alone,
    /// A matrix takes one line, so that the output can be read back as several codes.
    AmongOthers,
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Info(search) => search.describe(symmetry::info),
            Self::Group(search) => search.describe(symmetry::group),
            Self::Equiv { first, second, options, budget } => symmetry::equiv(
                &options.one(Some(&first), "")?.0,
                &options.one(Some(&second), "")?.0,
                budget,
                options.json,
            ),
            Self::Graph(file) => file.each(|code, _, layout| {
                let graph = code.graph().to_string();
                Ok(match layout {
                    Layout::Json => {
                        json!({"graph6": graph, "information_set": members(code.information_set())})
                            .to_string()
                    }
                    _ => graph,
                })
            }),
            Self::FromGraph { graph, reader, json } => {
                let code = Code::from_graph(&reader.one(&graph, Some(Kind::Bipartite))?.graph)?;
                output::line(matrix(&code, if json { Layout::Json } else { Layout::Alone }))
            }
            Self::Dual(file) => file.each(|code, _, layout| Ok(matrix(&code.dual(), layout))),
            Self::StandardForm(file) => {
                file.each(|code, _, layout| Ok(standard_form(code, layout)))
            }
            Self::InformationSets(CodeFile { file, options }) => {
                let text = |set: u64| {
                    if options.json {
                        json!(members(set)).to_string()
                    } else {
                        output::joined(members(set), " ")
                    }
                };
                output::lines(
                    options.one(file.as_deref(), "")?.0.information_sets()?.map(text).map(Ok),
                )
            }
            Self::List(command) => command.run(),
            Self::Counts(command) => command.run(),
        }
    }
}

fn matrix(code: &Code, layout: Layout) -> String {
    let rows = code.row_strings();
    match layout {
        Layout::Json => json!({"n": code.n(), "k": code.k(), "rows": rows}).to_string(),
        Layout::Alone => rows.join("\n"),
        Layout::AmongOthers => output::one_line_matrix(&rows),
    }
}

fn standard_form(code: &Code, layout: Layout) -> String {
    let (standard, permutation) = code.standard_form();
    if layout == Layout::Json {
        return json!({"n": code.n(), "k": code.k(), "rows": standard.row_strings(), "permutation": permutation}).to_string();
    }
    // As a comment, so that the output can be read back.
    format!(
        "# column i went to the i-th of: {}\n{}",
        output::joined(permutation, ","),
        matrix(&standard, layout)
    )
}
