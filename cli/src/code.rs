//! `code …`: questions about one code.

mod levels;

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, Input};
use crate::output;
use orbitgen_core::Kind;
use orbitgen_core::code::Code;
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a code's parameters and symmetries (length at most 24)
    Info(CodeFile),
    /// Decide whether a column permutation turns one code into another (length at most 24)
    Equiv {
        first: PathBuf,
        second: PathBuf,
        #[command(flatten)]
        options: Options,
    },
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
    /// Count the classes of codes at each stored bipartite level
    Counts(levels::Counts),
}

#[derive(Clone, Copy, clap::Args)]
pub struct Options {
    /// The input is a parity-check matrix, not a generator matrix
    #[arg(long)]
    parity_check: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Options {
    fn read(self, path: Option<&Path>) -> Outcome<Code> {
        let code = Input::open(path)?.parse(Code::read)?;
        Ok(if self.parity_check { code.dual() } else { code })
    }
}

#[derive(clap::Args)]
pub struct CodeFile {
    /// A matrix over GF(2) [default: stdin]
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

impl CodeFile {
    fn read(&self) -> Outcome<(Code, bool)> {
        Ok((self.options.read(self.file.as_deref())?, self.options.json))
    }
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Info(file) => file.read().and_then(|(code, json)| info(&code, json)),
            Self::Equiv { first, second, options } => {
                equiv(&options.read(Some(&first))?, &options.read(Some(&second))?, options.json)
            }
            Self::Graph(file) => file.read().and_then(|(code, json)| {
                let (graph, information) =
                    (code.graph().to_string(), columns(code.information_set()));
                output::line(if json {
                    json!({"graph6": graph, "information_set": information}).to_string()
                } else {
                    graph
                })
            }),
            Self::FromGraph { graph, reader, json } => {
                matrix(&Code::from_graph(&reader.one(&graph, Some(Kind::Bipartite))?)?, json)
            }
            Self::Dual(file) => file.read().and_then(|(code, json)| matrix(&code.dual(), json)),
            Self::StandardForm(file) => {
                file.read().and_then(|(code, json)| standard_form(&code, json))
            }
            Self::InformationSets(file) => file.read().and_then(|(code, json)| {
                let text = |set: u64| {
                    if json {
                        json!(columns(set)).to_string()
                    } else {
                        output::joined(columns(set), " ")
                    }
                };
                output::lines(code.information_sets()?.map(text).map(Ok))
            }),
            Self::List(command) => command.run(),
            Self::Counts(command) => command.run(),
        }
    }
}

fn columns(set: u64) -> Vec<usize> {
    (0..64).filter(|column| set >> column & 1 == 1).collect()
}

fn matrix(code: &Code, json: bool) -> Outcome {
    let rows = code.row_strings();
    output::line(if json {
        json!({"n": code.n(), "k": code.k(), "rows": rows}).to_string()
    } else {
        rows.join("\n")
    })
}

fn standard_form(code: &Code, json: bool) -> Outcome {
    let (standard, permutation) = code.standard_form();
    if json {
        return output::line(
            json!({"n": code.n(), "k": code.k(), "rows": standard.row_strings(), "permutation": permutation}),
        );
    }
    // As a comment, so that the output can be read back.
    output::line(format!("# column i went to the i-th of: {}", output::joined(permutation, ",")))?;
    matrix(&standard, false)
}

fn info(code: &Code, json: bool) -> Outcome {
    let class = code.class()?;
    let facts = json!({
        "n": code.n(), "k": code.k(), "distance": code.distance()?, "weight_enumerator": code.weight_enumerator()?,
        "information_sets": code.information_set_count()?, "aut_order": class.aut_order.to_string(),
        "components": code.graph().components().map(columns).collect::<Vec<_>>(),
        "self_dual": code.is_self_dual(), "isodual": class.isodual, "representative": class.representative.row_strings(),
    });
    output::line(output::record(&facts, json))
}

fn equiv(first: &Code, second: &Code, json: bool) -> Outcome {
    let permutation = first.equivalent(second)?;
    let to_dual = first.equivalent(&second.dual())?.is_some();
    output::line(match &permutation {
        _ if json => json!({"equivalent": permutation.is_some(), "permutation": permutation, "equivalent_to_dual": to_dual}).to_string(),
        Some(permutation) => format!("equivalent\npermutation: {}", output::joined(permutation, ",")),
        None if to_dual => "not equivalent, but the first is equivalent to the dual of the second".into(),
        None => "not equivalent".into(),
    })?;
    permutation.map(drop).ok_or(Failure::No)
}
