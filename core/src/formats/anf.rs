//! Reading Boolean functions.

use crate::anf::{Anf, products};
use crate::formats::text::{Line, Lines, ParseError, quoted};
use crate::graph::Graph;
use std::io::Read;
use std::str::FromStr;

const MAX_DEPTH: usize = 32;
const MAX_TABLE_VARIABLES: u32 = 20;

impl Anf {
    /// Reads one function, in any of these forms:
    ///
    /// - ANF, such as `x0x1 + x2`, `x_0*x_1 ^ x[2]` or `(x0 ⊕ 1) x_{12}`;
    /// - terms as strings of digits with commas between them, such as `012, 013, 45`;
    /// - a graph, as graph6;
    /// - a truth table in hex, such as `0xE8`. Bit m of the number is the value where x_i is bit i
    ///   of m.
    pub fn read(reader: impl Read) -> Result<Self, ParseError> {
        let lines = Lines::new(reader)?.gather([])?;
        let Some(first) = lines.first() else {
            return Err(ParseError::new(1, "there is no function"));
        };
        let whole: String =
            lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join(" ");
        if let Some(digits) = whole.strip_prefix("0x").or(whole.strip_prefix("0X")) {
            return from_hex(digits).map_err(|cause| first.error(cause));
        }
        // graph6 has no digits, and every other form has.
        if !whole.trim_start_matches(">>graph6<<").contains(|c: char| c.is_numeric()) {
            let graph = whole.parse().map_err(|error| {
                first.error(format!(
                    "this is no function such as x0x1 + x2, and as a graph it is {error}"
                ))
            })?;
            return Ok(Self::from_graph(&graph));
        }
        if whole.contains(',')
            && whole.chars().all(|c| c.is_ascii_digit() || c == ',' || c.is_whitespace())
        {
            let term = |word: &str| word.bytes().fold(0, |term, digit| term | 1 << (digit - b'0'));
            return Ok(Self::from_terms(
                whole
                    .split(|c: char| !c.is_ascii_digit())
                    .filter(|word| !word.is_empty())
                    .map(term),
            ));
        }
        let mut parser = Parser {
            tokens: Vec::new(),
            last_line: lines.last().map_or(1, |line| line.number),
            variables: 0,
        };
        lines.iter().enumerate().try_for_each(|(index, line)| parser.scan(line, index == 0))?;
        parser.tokens.reverse();
        let function = parser.sum(0)?;
        match parser.tokens.pop() {
            None => function.with_variables(parser.variables).map_err(|error| first.error(error)),
            Some((line, _)) => Err(ParseError::new(line, "a closing bracket has no opening one")),
        }
    }
}

impl FromStr for Anf {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::read(text.as_bytes())
    }
}

fn from_hex(text: &str) -> Result<Anf, String> {
    let digit = |c: char| c.to_digit(16).ok_or_else(|| format!("{c:?} is not a hex digit"));
    let digits: Vec<u32> = text
        .chars()
        .rev()
        .filter(|&c| c != '_' && !c.is_whitespace())
        .map(digit)
        .collect::<Result<_, _>>()?;
    if !digits.len().is_power_of_two() || digits.len().ilog2() + 2 > MAX_TABLE_VARIABLES {
        let found = digits.len();
        return Err(format!(
            "a truth table has 1, 2, 4, 8, … hex digits, for at most {MAX_TABLE_VARIABLES} variables, and this has {found}"
        ));
    }
    let values = digits.iter().flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1));
    Ok(Anf::from_truth_table(values.collect()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    Variable(usize),
    Constant(bool),
    Plus,
    Times,
    Open,
    Close,
}

struct Parser {
    /// The tokens that are left, each with its line, in reverse order.
    tokens: Vec<(usize, Token)>,
    last_line: usize,
    variables: usize,
}

impl Parser {
    fn scan(&mut self, line: &Line, may_be_named: bool) -> Result<(), ParseError> {
        // A name, as in `f(x) = …`, says nothing.
        let mut rest = line
            .text
            .split_once('=')
            .filter(|_| may_be_named)
            .map_or(&line.text[..], |(_, body)| body);
        // A line that goes on with no operator could add or multiply.
        let mut joined = self
            .tokens
            .last()
            .is_none_or(|&(_, token)| matches!(token, Token::Plus | Token::Times | Token::Open));
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "\"$".contains(c));
            let Some(character) = rest.chars().next() else { return Ok(()) };
            let mut after = &rest[character.len_utf8()..];
            let token = match character {
                '+' | '^' | '⊕' => Token::Plus,
                '*' | '·' | '&' => Token::Times,
                '(' => Token::Open,
                ')' => Token::Close,
                '0' | '1' if !after.starts_with(|c: char| c.is_ascii_digit()) => {
                    Token::Constant(character == '1')
                }
                'x' | 'X' => {
                    let index;
                    (index, after) = variable(after).ok_or_else(|| {
                        line.error(format!("{} is not a variable from x0 to x63", quoted(rest)))
                    })?;
                    self.variables = self.variables.max(index + 1);
                    Token::Variable(index)
                }
                _ => {
                    return Err(line.error(format!(
                        "cannot read {}: write a function as x0x1 + x2 + 1",
                        quoted(rest)
                    )));
                }
            };
            if !joined && !matches!(token, Token::Plus | Token::Times | Token::Close) {
                return Err(line.error("there is no + or * between this line and the last"));
            }
            self.tokens.push((line.number, token));
            (rest, joined) = (after, true);
        }
    }

    fn take(&mut self, wanted: Token) -> bool {
        self.tokens.pop_if(|(_, token)| *token == wanted).is_some()
    }

    fn sum(&mut self, depth: usize) -> Result<Anf, ParseError> {
        let mut terms = self.product(depth)?;
        while self.take(Token::Plus) {
            terms.extend(self.product(depth)?);
            if terms.len() > 1 << MAX_TABLE_VARIABLES {
                return Err(ParseError::new(
                    self.last_line,
                    "the function expands to too many terms",
                ));
            }
        }
        Ok(Anf::from_terms(terms))
    }

    fn product(&mut self, depth: usize) -> Result<Vec<u64>, ParseError> {
        let mut terms = self.factor(depth)?;
        while let Some(&(line, Token::Times | Token::Variable(_) | Token::Open)) =
            self.tokens.last()
        {
            self.take(Token::Times);
            let factor = self.factor(depth)?;
            if terms.len() * factor.len() > 1 << MAX_TABLE_VARIABLES {
                return Err(ParseError::new(line, "the function expands to too many terms"));
            }
            let product = Anf::from_terms(
                products(&terms, &factor).map_err(|error| ParseError::new(line, error))?,
            );
            terms = product.terms().collect();
        }
        match self.tokens.last() {
            Some(&(line, Token::Constant(_))) => {
                Err(ParseError::new(line, "a constant follows a term with no + or * before it"))
            }
            _ => Ok(terms),
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Vec<u64>, ParseError> {
        match self.tokens.pop() {
            Some((_, Token::Variable(index))) => Ok(vec![1 << index]),
            Some((_, Token::Constant(one))) => Ok(if one { vec![0] } else { Vec::new() }),
            Some((line, Token::Open)) if depth == MAX_DEPTH => {
                Err(ParseError::new(line, "the brackets are nested too deeply"))
            }
            Some((line, Token::Open)) => {
                let inner = self.sum(depth + 1)?;
                self.take(Token::Close)
                    .then(|| inner.terms().collect())
                    .ok_or_else(|| ParseError::new(line, "a bracket is not closed"))
            }
            other => Err(ParseError::new(
                other.map_or(self.last_line, |(line, _)| line),
                "a term is missing",
            )),
        }
    }
}

/// The index after an x, written `12`, `_12`, `_{12}`, `[12]`, `(12)` or `₁₂`, and the rest.
fn variable(text: &str) -> Option<(usize, &str)> {
    let digit = |c: char| {
        c.to_digit(10).or(('₀'..='₉').contains(&c).then(|| u32::from(c) - u32::from('₀')))
    };
    let text = text.strip_prefix('_').unwrap_or(text);
    let brackets = [('{', "}"), ('[', "]"), ('(', ")")];
    let (text, closer) = brackets
        .iter()
        .find_map(|&(open, close)| Some((text.strip_prefix(open)?, close)))
        .unwrap_or((text, ""));
    let rest = text.trim_start_matches(|c| digit(c).is_some());
    let index = text.chars().map_while(digit).try_fold(0, |index, digit| {
        Some(10 * index + digit as usize).filter(|&index| index < Graph::MAX_VERTICES)
    })?;
    (rest.len() < text.len()).then_some((index, rest.strip_prefix(closer)?))
}
