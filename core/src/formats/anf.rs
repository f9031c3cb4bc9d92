//! Reads Boolean functions. This file recognises the form, and reads those that are not formulas.

mod formula;

use super::syntax::calls::unwrap;
use super::syntax::document::{Body, objects};
use super::syntax::literal::{self, Node};
use super::syntax::{Notes, matrix};
use crate::anf::Anf;
use crate::formats::text::{Line, Lines, ParseError};
use crate::graph::Graph;
use std::io::Read;
use std::str::FromStr;

const MAX_TABLE_VARIABLES: u32 = 20;

/// A way of writing a function.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FunctionFormat {
    /// Such as `x0x1 + x2`.
    Formula,
    /// Each term as a string of digits, such as `012, 13`.
    Terms,
    /// The values in order, from that at 0.
    Bits,
    /// The values as a number in hex, whose lowest bit is the value at 0.
    Hex,
}

/// A function that was read.
#[derive(Debug, Clone)]
pub struct FunctionEntry {
    /// The function.
    pub function: Anf,
    /// The format, in words for people.
    pub format: &'static str,
    /// The other ways in which the text could have been meant, each with the option that picks it.
    pub warnings: Vec<String>,
}

impl Anf {
    /// Reads one function, in any of these forms:
    ///
    /// - a formula, such as `x0x1 + x2`, `x_0*x_1 ^ x[2]`, `(x0 ⊕ 1) x_{12}`, `ab + c` or `~x0 & x1`;
    /// - terms as strings of digits with commas between them, such as `012, 013, 45`;
    /// - a graph, as graph6;
    /// - a truth table as bits, such as `00010111`, or in hex, such as `0xE8`. The m-th bit, or bit m
    ///   of the number, is the value where x_i is bit i of m.
    pub fn read(reader: impl Read) -> Result<Self, ParseError> {
        read_function(reader, None, 0).map(|entry| entry.function)
    }
}

impl FromStr for Anf {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::read(text.as_bytes())
    }
}

/// Reads one function, in which the variables count from `first`.
pub fn read_function(
    reader: impl Read,
    format: Option<FunctionFormat>,
    first: usize,
) -> Result<FunctionEntry, ParseError> {
    let (lines, mut notes) = (Lines::new(reader)?.gather([])?, Notes::default());
    let function =
        read(&lines, format, first, &mut notes).map_err(|error| notes.explain(error, "--form"))?;
    Ok(FunctionEntry { function, format: notes.format, warnings: notes.warnings })
}

fn read(
    lines: &[Line],
    format: Option<FunctionFormat>,
    first: usize,
    notes: &mut Notes,
) -> Result<Anf, ParseError> {
    let start = lines.first().ok_or_else(|| ParseError::new(1, "there is no function"))?;
    let whole = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join(" ");
    if let (None, Ok(graph)) = (format, whole.parse()) {
        notes.format = "graph6";
        return Ok(Anf::from_graph(&graph));
    }
    if whole.starts_with("{\"") {
        notes.format = "a record";
        return record(lines);
    }
    let text = whole.trim_matches(['"', '\'']);
    match format
        .map_or_else(|| detect(text, lines, notes), Ok)
        .map_err(|cause| start.error(cause))?
    {
        FunctionFormat::Formula => {
            notes.format = "a formula";
            formula::read(lines, first, notes)
        }
        FunctionFormat::Terms => {
            notes.format = "terms as digits";
            terms(text, first).map_err(|cause| start.error(cause))
        }
        FunctionFormat::Bits => {
            notes.format = "a truth table";
            table(bits(lines)?, "values").map_err(|cause| start.error(cause))
        }
        FunctionFormat::Hex => {
            notes.format = "a truth table in hex";
            hex(text).map_err(|cause| start.error(cause))
        }
    }
}

fn detect(text: &str, lines: &[Line], notes: &mut Notes) -> Result<FunctionFormat, String> {
    let only = |allowed: fn(char) -> bool| text.chars().all(allowed);
    let words: Vec<&str> = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect();
    let is_list =
        only(|c| c.is_ascii_digit() || c == ',' || c.is_whitespace()) && text.contains(',');
    if text.starts_with("0x") || text.starts_with("0X") {
        return Ok(FunctionFormat::Hex);
    }
    // As terms, such a list would have to repeat one.
    if is_list && (words.len() < 3 || words.iter().any(|word| !matches!(*word, "0" | "1"))) {
        if words.iter().all(|word| word.len() == 1) {
            notes.warn("each digit is read as a term of one variable: --graph reads the text as edges, --form bits as values, and --form terms confirms this reading");
        }
        return Ok(FunctionFormat::Terms);
    }
    if let Some(count) = bits(lines).ok().map(|bits| bits.len()).filter(|&count| count > 1) {
        if words.len() == 1 && count.is_power_of_two() && only(|c| c.is_ascii_digit()) {
            notes.warn("the digits are read as the values of a truth table: --form hex reads them as hex, and --form bits confirms this reading");
        }
        return Ok(FunctionFormat::Bits);
    }
    if text.len() > 1 && only(|c| c.is_ascii_hexdigit()) && text.len().is_power_of_two() {
        let are_distinct =
            text.char_indices().take(17).all(|(index, digit)| !text[..index].contains(digit));
        if are_distinct && (only(|c| c.is_ascii_digit()) || only(char::is_alphabetic)) {
            return Err(
                "this could be a truth table in hex, or one term: say which with --form".into()
            );
        }
        return Ok(FunctionFormat::Hex);
    }
    // Without a digit or an operator, a word is more likely graph6 or a file's name than a product.
    match text.parse::<Graph>() {
        Err(error)
            if !text.contains(|c: char| c.is_numeric() || "+*^&|⊕·∧⊻( ".contains(c))
                && !matches!(text, "True" | "False") =>
        {
            Err(format!(
                "this is no function such as x0x1 + x2 or a*b, and as a graph it is {error}"
            ))
        }
        _ => Ok(FunctionFormat::Formula),
    }
}

/// Reads the JSON that `anf` commands print.
fn record(lines: &[Line]) -> Result<Anf, ParseError> {
    let objects = objects(lines)?;
    let fields = match &objects[..] {
        [object] => {
            if let Body::Literal(node) = &object.body {
                node.entries()
            } else {
                None
            }
        }
        _ => None,
    };
    let fields = fields.ok_or_else(|| lines[0].error("there must be exactly one record"))?;
    let get = |names: &[&str]| {
        fields
            .iter()
            .find(|(key, _)| key.atom().is_some_and(|key| names.contains(&key)))
            .map(|field| field.1)
    };
    let text = get(&["anf", "boolean"]).and_then(Node::atom).filter(|&text| text != "null");
    let text = text.ok_or_else(|| lines[0].error("the record has no field anf"))?;
    let function = formula::read(&[lines[0].with_text(text)], 0, &mut Notes::default())?;
    let variables = get(&["variables"]).and_then(Node::number).unwrap_or(function.variables());
    function.with_variables(variables).map_err(|error| lines[0].error(error))
}

fn terms(text: &str, first: usize) -> Result<Anf, String> {
    let add = |term: u64, digit: char| match digit
        .to_digit(10)
        .and_then(|index| (index as usize).checked_sub(first))
    {
        Some(index) if term >> index & 1 == 0 => Ok(term | 1 << index),
        Some(_) => Err(format!("a term has the digit {digit} twice")),
        None => Err(format!("{digit:?} is not the digit of a variable, counted from {first}")),
    };
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    words
        .map(|word| word.chars().try_fold(0, add))
        .collect::<Result<Vec<_>, _>>()
        .map(Anf::from_terms)
}

/// The values in a run of digits or a flat list.
fn bits(lines: &[Line]) -> Result<Vec<bool>, ParseError> {
    let items = literal::parse(lines)?;
    let cells = match &items[..] {
        [only] => match unwrap(only, &mut Default::default())?.data {
            Node { value: literal::Value::List(_, cells), .. } => cells,
            cell => vec![cell],
        },
        _ => items,
    };
    Ok(cells.iter().map(matrix::bits).collect::<Result<Vec<_>, _>>()?.concat())
}

fn hex(text: &str) -> Result<Anf, String> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    let digit = |c: char| c.to_digit(16).ok_or_else(|| format!("{c:?} is not a hex digit"));
    let digits: Vec<u32> = digits
        .chars()
        .rev()
        .filter(|&c| c != '_' && !c.is_whitespace())
        .map(digit)
        .collect::<Result<_, _>>()?;
    table(
        digits.iter().flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1)).collect(),
        "values, four to a digit",
    )
}

fn table(values: Vec<bool>, unit: &str) -> Result<Anf, String> {
    if !values.len().is_power_of_two() || values.len().ilog2() > MAX_TABLE_VARIABLES {
        let found = values.len();
        return Err(format!(
            "a truth table has 2^n {unit}, with n at most {MAX_TABLE_VARIABLES}, and this has {found}"
        ));
    }
    Ok(Anf::from_truth_table(values))
}
