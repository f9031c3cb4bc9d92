//! `anf …`: questions about one Boolean function.

mod family;

use crate::failure::{Failure, Outcome};
use crate::input::{GraphReader, read_one_function};
use crate::output;
use crate::progress::metered;
use orbitgen_core::anf::{Anf, Transforms};
use orbitgen_core::input::FunctionFormat;
use orbitgen_core::{Graph, interlace_polynomial};
use serde_json::{Value, json};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Count the flat spectra over {I,H}^n, {H,N}^n and {I,H,N}^n
    ///
    /// Quadratics may have 32, 32 and 26 variables. Other functions, and any with --list, may have
    /// 16, 16 and 12.
    Spectra {
        #[command(flatten)]
        function: Function,
        /// Only these sets [default: all that are within their limits]
        #[arg(long, value_name = "IH|HN|IHN", value_delimiter = ',', value_parser = transforms)]
        only: Vec<Transforms>,
        /// List the flat transforms too, each as its factors from x0 on
        #[arg(long)]
        list: bool,
    },
    /// Pivot on the edge x_I x_J
    Pivot {
        #[command(flatten)]
        function: Function,
        /// The index of one variable, from 0
        i: usize,
        /// That of the other
        j: usize,
    },
    /// Complement locally at x_V, which gives a function to the integers modulo 4
    Lc {
        #[command(flatten)]
        function: Function,
        /// The variable's index, from 0
        v: usize,
    },
    /// List the functions that pivots reach
    Orbit {
        #[command(flatten)]
        function: Function,
        /// Stop with an error past this many members
        #[arg(long, value_name = "MEMBERS", default_value = "100000")]
        limit: usize,
    },
    /// Print the interlace polynomial q of a graph (at most 28 vertices)
    Interlace(Function),
    /// Compare members of the family F(n,t) with its bounds, or test its conjecture
    Family(family::Arguments),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// Such as x0x1 + x2
    #[value(alias = "anf")]
    Formula,
    /// Such as 012, 13
    Terms,
    /// A truth table, from the value at 0 on
    Bits,
    /// A truth table whose lowest bit is the value at 0
    Hex,
}

#[derive(clap::Args)]
pub struct Function {
    /// ANF such as "x0x1 + x1x2x3", a truth table such as 0xE8, graph6 text, or a file with one
    #[arg(value_name = "EXPR")]
    text: String,
    /// The number of variables [default: one more than the highest index]
    #[arg(long, value_name = "N")]
    variables: Option<usize>,
    /// Read a graph in any format, for the function with a term for each edge
    #[arg(long)]
    graph: bool,
    /// How the function is written [default: detected]
    #[arg(long, conflicts_with_all = ["graph", "from"])]
    form: Option<Form>,
    #[command(flatten)]
    reader: GraphReader,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Function {
    fn read(&self) -> Outcome<Anf> {
        let function = if self.graph || self.reader.names_a_format() {
            let input = self.reader.one(&self.text, None)?;
            input.note_numbering();
            Anf::from_graph(&input.graph)
        } else {
            let first = self.reader.first_vertex().unwrap_or(0);
            if first > 0 {
                tracing::warn!(
                    "arguments and results count variables from 0, so x0 stands for the input's x{first}"
                );
            }
            let form = self.form.map(|form| match form {
                Form::Formula => FunctionFormat::Formula,
                Form::Terms => FunctionFormat::Terms,
                Form::Bits => FunctionFormat::Bits,
                Form::Hex => FunctionFormat::Hex,
            });
            read_one_function(&self.text, form, first)?
        };
        let used = function.terms().fold(0, |set, term| set | term);
        if self.variables.is_none() && used & 1 == 0 && used != 0 {
            tracing::warn!(
                "x0 does not occur, but counts as one of the {} variables: see --first-vertex",
                function.variables()
            );
        }
        let variables = self.variables.unwrap_or(function.variables());
        Ok(function.with_variables(variables)?)
    }

    fn text(&self, function: &Anf) -> String {
        let graph6 = function.to_graph().as_ref().map(Graph::to_string);
        if self.json {
            json!({"anf": function.to_string(), "variables": function.variables(), "graph6": graph6}).to_string()
        } else {
            function.to_string()
        }
    }
}

fn transforms(name: &str) -> Result<Transforms, &'static str> {
    Transforms::ALL
        .into_iter()
        .find(|set| set.name().eq_ignore_ascii_case(name))
        .ok_or("use IH, HN or IHN")
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Spectra { function, only, list } => {
                spectra(&function.read()?, &only, list, function.json)
            }
            Self::Pivot { function, i, j } => {
                output::line(function.text(&function.read()?.pivot(i, j)?))
            }
            Self::Lc { function, v } => {
                let result = function.read()?.local_complement(v)?;
                let halved = result.halved().map(|boolean| boolean.to_string());
                output::line(if function.json {
                    json!({"z4": result.to_string(), "boolean": halved}).to_string()
                } else {
                    result.to_string()
                })
            }
            Self::Orbit { function, limit } => output::lines(
                function.read()?.pivot_orbit(limit)?.iter().map(|member| Ok(function.text(member))),
            ),
            Self::Interlace(function) => interlace(&function.read()?, function.json),
            Self::Family(arguments) => arguments.run(),
        }
    }
}

fn spectra(function: &Anf, only: &[Transforms], list: bool, json: bool) -> Outcome {
    let n = function.variables();
    let limit = |set: Transforms| set.max_variables(if list { 3 } else { function.degree() });
    let refusal = |set: Transforms| {
        format!("{n} variables are too many for K_{}: the limit here is {}", set.name(), limit(set))
    };
    let required = if only.is_empty() { &[Transforms::Ih][..] } else { only };
    if let Some(&set) = required.iter().find(|&&set| n > limit(set)) {
        return Err(Failure::Input(refusal(set)));
    }
    let mut answer = json!({"variables": n, "degree": function.degree()});
    for set in Transforms::ALL.into_iter().filter(|set| only.is_empty() || only.contains(set)) {
        let (name, task) = (set.name(), format!("K_{}", set.name()));
        if n > limit(set) {
            tracing::warn!("{}", refusal(set));
            answer[name] = Value::Null;
        } else if list {
            let flat = metered(&task, |progress| function.list_flat(set, progress))?;
            answer[name] = flat.len().into();
            answer[format!("{name}_flat")] = flat.into();
        } else {
            answer[name] = metered(&task, |progress| function.count_flat(set, progress))?.into();
        }
    }
    output::line(output::record(&answer, json))
}

fn interlace(function: &Anf, json: bool) -> Outcome {
    let graph = function.to_graph().ok_or_else(|| {
        Failure::Input(format!("a graph has degree 2, and this function {}", function.degree()))
    })?;
    let coefficients =
        metered("interlace polynomial", |progress| interlace_polynomial(&graph, progress))?;
    let term = |(power, &coefficient): (usize, &u64)| {
        let factor =
            if coefficient == 1 && power > 0 { String::new() } else { coefficient.to_string() };
        match power {
            0 => factor,
            1 => format!("{factor}x"),
            _ => format!("{factor}x^{power}"),
        }
    };
    let polynomial = output::joined(
        coefficients.iter().enumerate().filter(|(_, coefficient)| **coefficient > 0).map(term),
        " + ",
    );
    output::line(if json {
        json!({"polynomial": polynomial, "coefficients": coefficients}).to_string()
    } else {
        polynomial
    })
}
