//! One grammar for the literals of Python, Sage, GAP, Magma, Mathematica, MATLAB, Julia, R and C.

use super::grammar::{
    Input, Parsed, Source, blank, close, deeper, line, refuse, string, take, token, word,
};
use crate::formats::text::{Line, ParseError, quoted};
use winnow::combinator::{alt, opt, peek, preceded, repeat};
use winnow::prelude::*;
use winnow::token::{one_of, take_until, take_while};

/// What separates an item of a list from the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gap {
    Space,
    Comma,
    Semicolon,
}

#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub line: usize,
    pub gap: Gap,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    /// A number, a name or a string.
    Atom(String),
    /// Items between brackets, with the opening one.
    List(char, Vec<Node>),
    /// `key: value`, or `key = value` among a call's arguments.
    Pair(Box<[Node; 2]>),
    /// `a - b - c`, `a <-> b` and the like. `a -> b` is directed.
    Link { directed: bool, ends: Vec<Node> },
    /// `name(arguments)`. A method's object is its first argument, and `*`, `^` and `..` are names.
    Call(String, Vec<Node>),
}

impl Node {
    pub fn new(line: usize, value: Value) -> Self {
        Self { line, gap: Gap::Comma, value }
    }

    pub fn error(&self, cause: impl ToString) -> ParseError {
        ParseError::new(self.line, cause)
    }

    pub fn atom(&self) -> Option<&str> {
        match &self.value {
            Value::Atom(text) => Some(text),
            // numpy wraps a single number in its type.
            Value::Call(name, arguments)
                if name.starts_with("np.int")
                    || name.starts_with("np.uint")
                    || name.starts_with("np.float") =>
            {
                arguments.first().filter(|_| arguments.len() == 1)?.atom()
            }
            _ => None,
        }
    }

    /// A whole number, perhaps written as a float or a truth value.
    pub fn number(&self) -> Option<usize> {
        number(self.atom()?)
    }

    pub fn items(&self) -> Option<&[Node]> {
        if let Value::List(_, items) = &self.value { Some(items) } else { None }
    }

    /// The two sides of `key: value`, `key = value` or `key -> value`.
    pub fn pair(&self) -> Option<(&Node, &Node)> {
        match &self.value {
            Value::Pair(pair) => Some((&pair[0], &pair[1])),
            Value::Link { directed: true, ends } if ends.len() == 2 => Some((&ends[0], &ends[1])),
            _ => None,
        }
    }

    /// The entries of a dictionary, which may be empty.
    pub fn entries(&self) -> Option<Vec<(&Node, &Node)>> {
        let Value::List('{', items) = &self.value else { return None };
        let is_entry = |item: &Node, value: &Node| {
            matches!(item.value, Value::Pair(_))
                || value.items().is_some_and(|list| list.len() != 2)
        };
        let entries: Vec<_> = items.iter().map(Node::pair).collect::<Option<_>>()?;
        (items.is_empty()
            || items.iter().zip(&entries).any(|(item, entry)| is_entry(item, entry.1)))
        .then_some(entries)
    }

    /// The node as it might have been written.
    pub fn text(&self) -> String {
        let joined = |nodes: &[Node], between: &str| {
            nodes.iter().map(Node::text).collect::<Vec<_>>().join(between)
        };
        match &self.value {
            Value::Atom(text) => text.clone(),
            Value::List(_, items) => format!("({})", joined(items, ", ")),
            Value::Pair(pair) => joined(&pair[..], ": "),
            Value::Link { ends, .. } => joined(ends, "-"),
            Value::Call(name, arguments) => self
                .atom()
                .map_or_else(|| format!("{name}({})", joined(arguments, ", ")), String::from),
        }
    }

    pub fn quoted(&self) -> String {
        quoted(&self.text())
    }
}

pub(crate) fn number(text: &str) -> Option<usize> {
    let word = text.strip_prefix("np.").map_or(text, |word| word.trim_end_matches('_'));
    let truth = ["false", "true"].iter().position(|truth| truth.eq_ignore_ascii_case(word));
    let value =
        text.parse::<f64>().ok().filter(|value| (0.0..1e9).contains(value) && value.fract() == 0.0);
    truth.or(value.map(|value| value as usize))
}

/// Whether the text is a name, and not a number of any sort or a mistyped one.
pub(crate) fn is_name(text: &str) -> bool {
    text.contains(char::is_alphabetic)
        && !text.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        && number(text).is_none()
}

/// The items on these lines.
pub(crate) fn parse(lines: &[Line]) -> Result<Vec<Node>, ParseError> {
    Source::of(lines).parse(|input: &mut Input| {
        let found = items(input, 0)?;
        if input.starts_with([')', ']', '}']) {
            return refuse(input, "a closing bracket has no opening one");
        }
        Ok(found)
    })
}

fn items(input: &mut Input, depth: usize) -> Parsed<Vec<Node>> {
    let (mut items, mut gap) = (Vec::new(), Gap::Space);
    loop {
        blank(input)?;
        if take(input, ";") {
            gap = Gap::Semicolon;
        } else if take(input, ",") {
            if items.is_empty() || gap == Gap::Comma {
                // A spreadsheet pads its rows with empty cells, at the end.
                if !input.trim_start_matches([',', ' ']).is_empty() {
                    return refuse(input, "a cell is empty");
                }
            }
            gap = if gap == Gap::Semicolon { gap } else { Gap::Comma };
        } else if take(input, "|") {
            // A bar only parts a matrix for the eye, or Magma's sizes from its data.
            gap = items
                .last()
                .filter(|_| gap != Gap::Semicolon)
                .map_or(gap, |last: &Node| if items.len() > 1 { last.gap } else { gap });
        } else {
            let Some(item) = opt(|input: &mut Input| pair(input, depth)).parse_next(input)? else {
                break;
            };
            items.push(Node { gap, ..item });
            gap = Gap::Space;
        }
    }
    // `[1100;]` is a matrix of one row, and not a row.
    if let ([only], Gap::Semicolon, 1..) = (&mut items[..], gap, depth) {
        only.gap = Gap::Semicolon;
    }
    Ok(items)
}

/// Parses the operand that must follow an operator.
fn operand(input: &mut Input, parser: impl Fn(&mut Input) -> Parsed<Node>) -> Parsed<Node> {
    blank(input)?;
    opt(parser)
        .parse_next(input)?
        .map_or_else(|| refuse(input, "something is missing after an operator"), Ok)
}

fn pair(input: &mut Input, depth: usize) -> Parsed<Node> {
    let key = link(input, depth)?;
    let start = *input;
    blank(input)?;
    if input.starts_with("=>") || !(take(input, ":=") || take(input, ":") || take(input, "=")) {
        *input = start;
        return Ok(key);
    }
    let value = operand(input, |input| link(input, depth))?;
    Ok(Node::new(key.line, Value::Pair([key, value].into())))
}

/// Takes an operator that joins two vertices. Says whether it is directed.
fn joiner(input: &mut Input) -> Parsed<bool> {
    let spaced = blank(input)?;
    // In `1 -2` the dash is a sign.
    let is_sign = spaced
        && input
            .strip_prefix('-')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    alt((
        alt(("->", "=>", "→", "\\[DirectedEdge]")).value(true),
        alt(("<->", "<=>", "---", "--", "\\[UndirectedEdge]")).value(false),
        one_of(['-', '–', '—', '↔', '~', '•', '\u{f3d4}']).verify(|_| !is_sign).value(false),
    ))
    .parse_next(input)
}

fn link(input: &mut Input, depth: usize) -> Parsed<Node> {
    let first = product(input, depth)?;
    let Some(mut directed) = opt(joiner).parse_next(input)? else { return Ok(first) };
    let (line, mut ends) = (first.line, vec![first]);
    loop {
        ends.push(operand(input, |input| product(input, depth))?);
        match opt(joiner).parse_next(input)? {
            Some(next) => directed |= next,
            None => return Ok(Node::new(line, Value::Link { directed, ends })),
        }
    }
}

fn product(input: &mut Input, mut depth: usize) -> Parsed<Node> {
    let mut node = postfix(input, depth)?;
    loop {
        let operator = preceded(blank, alt(("*", "^", "!", "..")));
        let Some(operator) = opt(operator).parse_next(input)? else { return Ok(node) };
        depth = deeper(input, depth)?;
        let right = operand(input, |input| postfix(input, depth))?;
        node = match (operator, node.value) {
            // Magma's `Space(…) ! data` is a call with one more argument.
            ("!", Value::Call(name, arguments)) => {
                Node::new(node.line, Value::Call(name, [arguments, vec![right]].concat()))
            }
            (_, value) => Node::new(
                node.line,
                Value::Call(operator.into(), vec![Node { value, ..node }, right]),
            ),
        };
    }
}

/// A value with the calls and methods that follow it.
fn postfix(input: &mut Input, mut depth: usize) -> Parsed<Node> {
    let line = line(input);
    let (mut value, mut is_callable) = primary(input, depth)?;
    loop {
        let is_template = matches!(&value, Value::Atom(name) if is_callable && name.starts_with(char::is_uppercase));
        if is_template && input.starts_with('{') {
            // Julia's type parameters, as in `Matrix{Int}`, say nothing about the entries' values.
            let _: &str = take_until(0.., '}').parse_next(input)?;
            input.input = input.input.trim_start_matches('}');
        }
        let opener = input.chars().next().filter(|&next| {
            is_callable && matches!(next, '(' | '[')
                || is_template && next == '<' && !input.starts_with("<-")
        });
        if let Some(opener) = opener {
            depth = deeper(input, depth)?;
            let arguments = bracketed(input, opener, depth)?;
            value = match value {
                Value::Call(name, earlier) => Value::Call(name, [earlier, arguments].concat()),
                other => Value::Call(Node::new(line, other).text(), arguments),
            };
        } else if let Some(method) = opt(preceded('.', word.verify(is_name))).parse_next(input)? {
            depth = deeper(input, depth)?;
            (value, is_callable) =
                (Value::Call(format!(".{method}"), vec![Node::new(line, value)]), true);
        } else {
            return Ok(Node::new(line, value));
        }
    }
}

fn bracketed(input: &mut Input, opener: char, depth: usize) -> Parsed<Vec<Node>> {
    take(input, opener.encode_utf8(&mut [0; 4]));
    let found = items(input, depth)?;
    let closers = [('(', ")"), ('[', "]"), ('{', "}"), ('<', ">")];
    close(input, closers.iter().find(|pair| pair.0 == opener).map_or("", |pair| pair.1))?;
    Ok(found)
}

/// Also says whether the value is a name, which a call may follow.
fn primary(input: &mut Input, depth: usize) -> Parsed<(Value, bool)> {
    if let Some(opener) = opt(peek(one_of(['(', '[', '{']))).parse_next(input)? {
        let depth = deeper(input, depth)?;
        return Ok((Value::List(opener, bracketed(input, opener, depth)?), false));
    }
    if let Some(text) = opt(preceded(opt(one_of(['b', 'r'])), string)).parse_next(input)? {
        return Ok((Value::Atom(text), false));
    }
    if token(input, "...")? || take(input, "…") || take(input, "⋮") {
        return refuse(input, "the dots stand for entries that were left out: print all of it");
    }
    let text = atom(input)?;
    Ok((Value::Atom(text.into()), is_name(text)))
}

/// A number, a name with dots in it, or the dot that stands for zero.
fn atom<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    let digits = || take_while(1.., '0'..='9');
    let sign = || opt(one_of(['-', '+']));
    let dot = || ('.', peek(opt('.')).verify(Option::is_none));
    let exponent = (
        sign(),
        digits(),
        opt((dot(), opt(digits()))),
        one_of(['e', 'E']),
        one_of(['-', '+']),
        digits(),
    );
    let piece = alt((word.void(), dot().void(), one_of(['⋅', '·', '$']).void(), "::".void()));
    let run = (opt((one_of(['-', '+']), peek(digits()))), repeat::<_, _, (), _, _>(1.., piece));
    alt((exponent.take(), run.take())).parse_next(input)
}
