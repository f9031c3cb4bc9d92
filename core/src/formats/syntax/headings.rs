//! The lines that programs print around their data, and the names that data is given.

use super::claims::{Claims, check_field, state};
use super::grammar::{Input, Parsed, Source, integer, word};
use super::literal::is_name;
use crate::formats::text::{Line, ParseError};
use winnow::ascii::space0;
use winnow::combinator::{alt, delimited, not, opt, repeat, separated, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_until, take_while};

/// Headings in lower case, without punctuation. `*` stands for any words. A capital stands for a
/// number: Rows, Columns, N the vertices or length, Entries, K the dimension, Distance, or ? for any.
const HEADINGS: [&str; 23] = [
    "graph ? order N",
    "graph ?",
    "igraph u N E",
    "N K D * code *",
    "N K * code *",
    "vector space of degree N and dimension K *",
    "R x C * matrix *",
    "R x C bitmatrix",
    "R x C * array *",
    "R x C sparsematrixcsc *",
    "? element *",
    "R rows x C columns",
    "* sparse * of dtype *",
    "R x C sparse * of type *",
    "with E stored elements and shape R C",
    "with E stored elements in *",
    "coords values",
    "* graph on N vertices",
    "n N",
    "n N ? g",
    "import *",
    "from * import *",
    "using *",
];

/// Words that may stand before data, with a colon.
const LABELS: [&str; 7] = ["edges", "list", "graph", "matrix", "adjacency", "generator", "code"];

/// The words and numbers of a line, in lower case.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('×', " x ");
    let mut words = Vec::new();
    for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        match word
            .split_once('x')
            .filter(|(rows, columns)| rows.parse::<u32>().is_ok() && columns.parse::<u32>().is_ok())
        {
            Some((rows, columns)) => words.extend([rows, "x", columns].map(String::from)),
            None => words.push(word.into()),
        }
    }
    words
}

/// The numbers that the capitals of a pattern stand for, if the words match it.
fn matching<'a>(pattern: &[&'a str], words: &[String]) -> Option<Vec<(&'a str, usize)>> {
    let Some((&first, pattern)) = pattern.split_first() else {
        return words.is_empty().then(Vec::new);
    };
    if first == "*" {
        return (0..=words.len()).find_map(|skipped| matching(pattern, &words[skipped..]));
    }
    let (word, words) = words.split_first()?;
    if first.starts_with(char::is_lowercase) {
        return (word == first).then(|| matching(pattern, words))?;
    }
    let size = word.parse().ok()?;
    Some([vec![(first, size)], matching(pattern, words)?].concat())
}

/// Whether the line is a heading that we know. If so, adds what it states.
pub(super) fn read(line: &Line, claims: &mut Claims) -> Result<bool, ParseError> {
    const MAX_LENGTH: usize = 200;
    let text = &line.text;
    if text.len() > MAX_LENGTH {
        return Ok(false);
    }
    // R numbers the columns of a matrix that has no names.
    if text.split_whitespace().zip(1..).all(|(label, index)| label == format!("[,{index}]")) {
        return state(&mut claims.columns, text.split_whitespace().count(), line.number)
            .map(|()| true);
    }
    // Rules that are drawn across a table, and dreadnaut's end mark.
    if text.contains("--") && text.chars().all(|c| "-+|:[] ".contains(c)) || text == "$$" {
        return Ok(true);
    }
    let words = words(text);
    let applies = |pattern: &&&str| match **pattern {
        "n N" | "n N ? g" => text.contains('='),
        "graph ?" => text.starts_with('!') || text.ends_with([':', '.']),
        _ => !text.contains('=') && !text.contains("[["),
    };
    let matched =
        |pattern: &&'static str| matching(&pattern.split(' ').collect::<Vec<_>>(), &words);
    let Some(sizes) = HEADINGS.iter().filter(applies).find_map(matched) else { return Ok(false) };
    read_title(line, claims)?;
    claims.is_sparse |= text.contains("stored elements");
    for (name, size) in sizes {
        let claim = match name {
            "R" => &mut claims.rows,
            "C" => &mut claims.columns,
            "N" => &mut claims.n,
            "E" => &mut claims.edges,
            "K" => &mut claims.dimension,
            "D" => &mut claims.distance,
            _ => continue,
        };
        state(claim, size, line.number)?;
    }
    Ok(true)
}

/// Whether a line is only words, as a title or a row of column names is.
pub(super) fn is_words(text: &str) -> bool {
    let text = text.replace("GF(", "GF");
    let mut cells = text
        .split(|c: char| c.is_whitespace() || ",;|\"'[](){}".contains(c))
        .filter(|cell| cell.contains(char::is_alphanumeric))
        .peekable();
    cells.peek().is_some() && cells.all(is_name)
}

/// Looks in a title or a heading for a field, and for a sign that a parity-check matrix follows.
pub(super) fn read_title(line: &Line, claims: &mut Claims) -> Result<(), ParseError> {
    let words = words(&line.text);
    claims.hints_parity_check |= words.iter().any(|word| word == "parity");
    // Elsewhere, f3 or z4 is the name of a column.
    let names_a_ring = words.iter().any(|word| word == "over" || word == "code");
    for (index, word) in words.iter().enumerate() {
        let after = |phrase: &str| {
            words[index.saturating_sub(2)..index]
                .join(" ")
                .ends_with(phrase)
                .then_some(word.as_str())
        };
        let order = ["gf", "of size", "modulo", "over f"]
            .into_iter()
            .find_map(after)
            .or(word.strip_prefix("gf"))
            .or(word.strip_prefix(['f', 'z']).filter(|_| names_a_ring));
        let order = order.filter(|order| order.parse::<u32>().is_ok());
        // `GF(2^2)` is two words.
        let power = line.text.contains("2^").then(|| words.get(index + 1)).flatten();
        match (word.as_str(), order, power) {
            ("ternary", ..) => check_field("3", line.number),
            ("quaternary", ..) => check_field("4", line.number),
            (_, Some(order), Some(power)) => check_field(&format!("{order}^{power}"), line.number),
            (_, Some(order), None) => check_field(order, line.number),
            _ => Ok(()),
        }?;
    }
    Ok(())
}

/// What comes before the value in an assignment.
pub(super) struct Target {
    pub name: String,
    /// The sizes of an array in C.
    pub sizes: Vec<usize>,
    pub is_magma: bool,
    /// The rest of the line.
    pub rest: String,
}

/// Splits off `G =`, `G :=`, `G <-`, `const int a[3][3] =` or `G_{1} =`. A line of words that ends with
/// a colon is such a name too.
pub(super) fn target(line: &Line) -> Option<Target> {
    if line.text.ends_with(':') && is_words(&line.text) {
        return Some(Target {
            name: line.text.clone(),
            sizes: Vec::new(),
            is_magma: false,
            rest: String::new(),
        });
    }
    if !line.text.contains(['=', '<', ':']) {
        return None;
    }
    let assignment = |input: &mut Input| -> Parsed<Target> {
        let subscript = opt(('{', take_until(0.., '}'), '}'));
        let name = terminated(word.verify(is_name), subscript);
        let names: Vec<&str> = separated(1.., name, take_while(1.., ' ')).parse_next(input)?;
        let sizes: Vec<Option<usize>> =
            repeat(0.., delimited('[', opt(integer), ']')).parse_next(input)?;
        let operator =
            alt((":=", terminated("<-", not('>')), terminated("=", not(one_of(['>', '='])))));
        // After any other name, a colon starts a list of neighbours.
        let is_label =
            names.last().is_some_and(|name| LABELS.contains(&name.to_lowercase().as_str()));
        let operator = alt((operator, ":".verify(|_: &str| is_label)));
        let operator = delimited(space0, operator, space0).parse_next(input)?;
        Ok(Target {
            name: names.last().copied().unwrap_or_default().into(),
            sizes: sizes.into_iter().collect::<Option<_>>().unwrap_or_default(),
            is_magma: operator == ":=",
            rest: winnow::token::rest.parse_next(input)?.into(),
        })
    };
    Source::of(std::slice::from_ref(line)).parse(assignment).ok()
}
