//! What all the grammars share. They are written with winnow, and report errors by line.

use crate::formats::text::{Line, ParseError, quoted};
use winnow::combinator::{alt, cut_err, delimited, fail, not, opt, preceded, repeat};
use winnow::error::{ContextError, ErrMode};
use winnow::prelude::*;
use winnow::stream::Stateful;
use winnow::token::{any, none_of, take_till, take_until, take_while};

/// How deeply brackets may be nested.
pub(crate) const MAX_DEPTH: usize = 32;

/// Lines joined into one text.
#[derive(Debug)]
pub(crate) struct Source {
    text: String,
    /// Where each line starts in the text, and its number in the file.
    starts: Vec<(usize, usize)>,
}

pub(crate) type Input<'a> = Stateful<&'a str, &'a Source>;
pub(crate) type Fault = ErrMode<ContextError<String>>;
pub(crate) type Parsed<T> = Result<T, Fault>;

impl Source {
    pub fn of(lines: &[Line]) -> Self {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for line in lines {
            text += if starts.is_empty() { "" } else { "\n" };
            starts.push((text.len(), line.number));
            text += &line.text;
        }
        Self { text, starts }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The number, in the file, of the line that holds this offset.
    pub fn line_at(&self, offset: usize) -> usize {
        let index = self.starts.partition_point(|&(start, _)| start <= offset);
        self.starts.get(index.wrapping_sub(1)).map_or(1, |&(_, number)| number)
    }

    /// Parses the whole text. Anything that is left over is an error.
    pub fn parse<'a, T>(
        &'a self,
        mut parser: impl Parser<Input<'a>, T, Fault>,
    ) -> Result<T, ParseError> {
        parser.parse(Stateful { input: self.text.as_str(), state: self }).map_err(|error| {
            let rest = self
                .text
                .get(error.offset()..)
                .and_then(|rest| rest.lines().next())
                .unwrap_or_default();
            let cause = match error.inner().context().next() {
                Some(cause) => cause.clone(),
                None if rest.is_empty() => "the text ends too early".into(),
                None => format!("cannot read {}", quoted(rest)),
            };
            ParseError::new(self.line_at(error.offset()), cause)
        })
    }
}

/// The line that the parser has reached.
pub(crate) fn line(input: &Input) -> usize {
    input.state.line_at(input.state.text.len() - input.input.len())
}

/// Stops the parse with this cause.
pub(crate) fn refuse<T>(input: &mut Input, cause: impl Into<String>) -> Parsed<T> {
    cut_err(fail.context(cause.into())).parse_next(input)
}

/// The depth inside one more bracket.
pub(crate) fn deeper(input: &mut Input, depth: usize) -> Parsed<usize> {
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        refuse(input, "the brackets are nested too deeply")
    }
}

/// Takes this token if it comes next.
pub(crate) fn take(input: &mut Input, token: &str) -> bool {
    input.input.strip_prefix(token).map(|rest| input.input = rest).is_some()
}

/// Takes white space and the closing bracket, which must come next.
pub(crate) fn close(input: &mut Input, bracket: &str) -> Parsed<()> {
    blank(input)?;
    // Finding the line's end takes long in a long line, so only an error does that.
    if take(input, bracket) {
        return Ok(());
    }
    match input.lines().next() {
        None => refuse(input, "a bracket is still open at the end"),
        Some(rest) => {
            refuse(input, format!("cannot read {}, where {bracket} could come", quoted(rest)))
        }
    }
}

/// Takes white space, and comments as C, Mathematica and MATLAB write them. Says if there was any.
pub(crate) fn blank(input: &mut Input) -> Parsed<bool> {
    let start = input.len();
    loop {
        input.input = input.input.trim_start();
        if !input.starts_with(['/', '(', '%']) {
            return Ok(input.len() < start);
        }
        // `% 3` is a remainder, and must not be dropped as a comment.
        let percent = ('%', not((take_while(0.., ' '), take_while(1, '0'..='9'))));
        let comment = alt((
            (alt(("//".void(), percent.void())), take_till(0.., '\n')).void(),
            ("/*", take_until(0.., "*/"), "*/").void(),
            ("(*", take_until(0.., "*)"), "*)").void(),
        ));
        if opt::<_, _, Fault, _>(comment).parse_next(input)?.is_none() {
            return Ok(input.len() < start);
        }
    }
}

/// Takes a token after any white space, if it comes next.
pub(crate) fn token(input: &mut Input, token: &str) -> Parsed<bool> {
    let start = *input;
    blank(input)?;
    let found = take(input, token);
    if !found {
        *input = start;
    }
    Ok(found)
}

/// Letters, digits and underscores.
pub(crate) fn word<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    take_while(1.., |c: char| c.is_alphanumeric() || c == '_').parse_next(input)
}

pub(crate) fn integer(input: &mut Input) -> Parsed<usize> {
    take_while(1..=9, '0'..='9').parse_to().parse_next(input)
}

/// The index after a letter, written `12`, `_12`, `_{12}`, `[12]`, `(12)` or `₁₂`.
pub(crate) fn subscript(input: &mut Input) -> Parsed<usize> {
    let value = |digits: &str| {
        digits.chars().fold(0, |number, digit| 10 * number + digit as usize - '₀' as usize)
    };
    let bracketed = alt((
        delimited('{', integer, '}'),
        delimited('[', integer, ']'),
        delimited('(', integer, ')'),
    ));
    preceded(opt('_'), alt((integer, bracketed, take_while(1..=4, '₀'..='₉').map(value))))
        .parse_next(input)
}

/// A string between single or double quotes, with backslashes as in Python.
pub(crate) fn string(input: &mut Input) -> Parsed<String> {
    let quote = input.chars().next().filter(|first| matches!(first, '"' | '\''));
    let Some(quote) = quote else { return fail(input) };
    let escaped = ('\\', any).map(|(_, next): (char, char)| match next {
        'n' => "\n".to_owned(),
        '\\' | '"' | '\'' => next.into(),
        _ => format!("\\{next}"),
    });
    let piece = alt((escaped, none_of([quote, '\\']).map(String::from)));
    let body = repeat(0.., piece).fold(String::new, |text, piece: String| text + &piece);
    delimited(quote, body, cut_err(quote.context("a quote is still open at the end".into())))
        .parse_next(input)
}
