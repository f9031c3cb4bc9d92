//! A Boolean function as a formula. From the loosest to the tightest, the operators are or, plus
//! (exclusive or), times (and) and not, as in Python.

use super::MAX_TABLE_VARIABLES;
use crate::anf::{Anf, products};
use crate::formats::syntax::Notes;
use crate::formats::syntax::grammar::{
    Input, Parsed, Source, close, deeper, integer, refuse, subscript, take, word,
};
use crate::formats::text::{Line, ParseError, quoted};
use crate::gf2::bits::ones;
use crate::graph::Graph;
use std::collections::BTreeSet;
use winnow::ascii::multispace0;
use winnow::combinator::{alt, delimited, eof, not, opt, peek, preceded, separated, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_till};

const MAX_TERMS: usize = 1 << MAX_TABLE_VARIABLES;
/// The most terms that all the steps of one formula may form.
const MAX_WORK: usize = 16 * MAX_TERMS;

const PLUS: [&str; 8] = ["+", "^", "⊕", "⊻", "\\oplus", "\\veebar", "-", "xor "];
const TIMES: [&str; 9] = ["*", "·", "&", "∧", "\\cdot", "\\land", "\\wedge", "\\times", "and "];
const OR: [&str; 5] = ["|", "∨", "\\lor", "\\vee", "or "];
const NOT: [&str; 5] = ["~", "!", "¬", "\\neg", "not "];

type Terms = Vec<u64>;

#[derive(Default)]
struct Formula {
    /// The index of the first variable.
    first: usize,
    /// One more than the highest index, once `first` is taken off.
    variables: usize,
    /// The letters that stand as variables. Until the end, the bit of one is its place in the alphabet.
    letters: u64,
    work: usize,
}

/// Takes spaces, and the marks that LaTeX or a spreadsheet puts around a formula, but no line end.
fn spaces(input: &mut Input) {
    loop {
        input.input = input
            .input
            .trim_start_matches(|c: char| c != '\n' && c.is_whitespace() || "\"$".contains(c));
        if !["\\,", "\\left", "\\right"].iter().any(|mark| take(input, mark)) {
            return;
        }
    }
}

fn gap(input: &mut Input) {
    spaces(input);
    while take(input, "\n") {
        spaces(input);
    }
}

/// Takes one of these operators if it comes next, on this line or the next.
fn operator(input: &mut Input, spellings: &[&str]) -> bool {
    let start = *input;
    gap(input);
    let found = spellings.iter().any(|spelling| take(input, spelling));
    if !found {
        *input = start;
    }
    found
}

impl Formula {
    fn times(&mut self, input: &mut Input, one: &Terms, other: &Terms) -> Parsed<Terms> {
        let count = one.len().saturating_mul(other.len());
        self.work = self.work.saturating_add(count);
        match products(one, other) {
            Ok(terms) if count <= MAX_TERMS && self.work <= MAX_WORK => {
                Ok(Anf::from_terms(terms).terms().collect())
            }
            _ => refuse(input, "the function expands to too many terms"),
        }
    }

    fn either(&mut self, input: &mut Input, one: Terms, other: Terms) -> Parsed<Terms> {
        let both = self.times(input, &one, &other)?;
        Ok(Anf::from_terms([one, other, both].concat()).terms().collect())
    }

    fn disjunction(&mut self, input: &mut Input, depth: usize) -> Parsed<Terms> {
        let mut terms = self.sum(input, depth)?;
        while operator(input, &OR) {
            let next = self.sum(input, depth)?;
            terms = self.either(input, terms, next)?;
        }
        Ok(terms)
    }

    fn sum(&mut self, input: &mut Input, depth: usize) -> Parsed<Terms> {
        let mut terms = self.product(input, depth)?;
        while operator(input, &PLUS) {
            terms.extend(self.product(input, depth)?);
            if terms.len() > MAX_TERMS {
                return refuse(input, "the function expands to too many terms");
            }
        }
        Ok(Anf::from_terms(terms).terms().collect())
    }

    fn product(&mut self, input: &mut Input, depth: usize) -> Parsed<Terms> {
        let mut terms = self.factor(input, depth)?;
        loop {
            spaces(input);
            // A power of a value that is 0 or 1 is that value.
            if opt(("**", integer.verify(|&power| power > 0))).parse_next(input)?.is_some() {
                continue;
            }
            let is_word =
                ["or ", "xor ", "mod ", "(mod "].iter().any(|word| input.starts_with(word));
            let follows = !is_word
                && input.starts_with(|c: char| c.is_ascii_alphabetic() || c == '(')
                || input.starts_with("\\bar")
                || input.starts_with("\\overline");
            if !(operator(input, &TIMES) || follows) {
                return if input.starts_with(['0', '1']) {
                    refuse(input, "a constant follows a term with no + or * before it")
                } else {
                    Ok(terms)
                };
            }
            let factor = self.factor(input, depth)?;
            terms = self.times(input, &terms, &factor)?;
        }
    }

    fn factor(&mut self, input: &mut Input, depth: usize) -> Parsed<Terms> {
        gap(input);
        if operator(input, &NOT) {
            let depth = deeper(input, depth)?;
            return Ok([self.factor(input, depth)?, vec![0]].concat());
        }
        for (opener, closer, negated) in [
            ("(", ")", false),
            ("Not(", ")", true),
            ("\\bar{", "}", true),
            ("\\overline{", "}", true),
        ] {
            if take(input, opener) {
                let depth = deeper(input, depth)?;
                let inner = self.disjunction(input, depth)?;
                gap(input);
                close(input, closer)?;
                return Ok(inner.into_iter().chain(negated.then_some(0)).collect());
            }
        }
        if let Some(name) = opt(terminated(alt(("Xor", "And", "Or")), '(')).parse_next(input)? {
            let depth = deeper(input, depth)?;
            let mut terms = self.disjunction(input, depth)?;
            while operator(input, &[","]) {
                let next = self.disjunction(input, depth)?;
                terms = match name {
                    "Xor" => self.times(input, &[terms, next].concat(), &vec![0])?,
                    "And" => self.times(input, &terms, &next)?,
                    _ => self.either(input, terms, next)?,
                };
            }
            return close(input, ")").map(|()| terms);
        }
        let constant = alt((
            terminated(one_of(['0', '1']), not(integer)).map(|digit| digit == '1'),
            "True".value(true),
            "False".value(false),
        ));
        if let Some(one) = opt(constant).parse_next(input)? {
            return Ok(if one { vec![0] } else { Vec::new() });
        }
        self.variable(input).map(|bit| vec![1 << bit])
    }

    /// Reads a variable, and returns its bit.
    fn variable(&mut self, input: &mut Input) -> Parsed<usize> {
        let start = input.input;
        let rest = || start.lines().next().unwrap_or_default();
        let found =
            opt((one_of(|c: char| c.is_ascii_alphabetic()), opt(subscript))).parse_next(input)?;
        let bit = match found {
            Some(('x' | 'X', Some(index))) => index
                .checked_sub(self.first)
                .filter(|&index| index < Graph::MAX_VERTICES)
                .inspect(|index| self.variables = self.variables.max(index + 1)),
            Some((letter, None)) => {
                Some(usize::from(letter as u8 - b'A')).inspect(|bit| self.letters |= 1 << bit)
            }
            None if rest().is_empty() || start.starts_with(['+', '*', ')', '=']) => {
                return refuse(input, "a term is missing");
            }
            None => {
                return refuse(
                    input,
                    format!("cannot read {}: write a function as x0x1 + x2 + 1", quoted(rest())),
                );
            }
            Some(_) => None,
        };
        match bit.filter(|_| self.letters == 0 || self.variables == 0) {
            Some(bit) => Ok(bit),
            None => {
                let (first, last) = (self.first, self.first + Graph::MAX_VERTICES - 1);
                refuse(
                    input,
                    format!(
                        "{} is not a variable from x{first} to x{last}, and single letters cannot be mixed with those",
                        quoted(rest())
                    ),
                )
            }
        }
    }

    /// Reads `f =` or `f(x0, x1) =`, and returns the variables that it lists, if it lists them all.
    fn name(&mut self, input: &mut Input) -> Parsed<Vec<usize>> {
        let is_name =
            |name: &str| name.starts_with(char::is_alphabetic) && !name.starts_with(['x', 'X']);
        let decoration = alt((
            delimited('[', take_till(0.., ']'), ']'),
            delimited('{', take_till(0.., '}'), '}'),
        ));
        let arguments = opt(delimited('(', take_till(0.., ')'), ')'));
        let equals =
            (multispace0, opt(':'), '=', not((multispace0, one_of(['0', '1']), multispace0, eof)));
        let start = *input;
        let Some((_, _, arguments, _)) =
            opt((word.verify(is_name), opt(decoration), arguments, equals)).parse_next(input)?
        else {
            // `f = 0` is a name and its value, but `ab = 0` is an equation.
            opt((
                word.verify(|name: &str| matches!(name, "f" | "g" | "h" | "p")),
                opt(('(', take_till(0.., ')'), ')')),
                multispace0,
                '=',
            ))
            .parse_next(input)?;
            return Ok(Vec::new());
        };
        if !arguments
            .is_some_and(|list: &str| list.contains(',') && !list.contains(['.', '…', '\\']))
        {
            return Ok(Vec::new());
        }
        let end = std::mem::replace(input, start);
        let listed = preceded((take_till(0.., '('), '('), |input: &mut Input| self.list(input))
            .parse_next(input)?;
        close(input, ")")?;
        *input = end;
        Ok(listed)
    }

    fn list(&mut self, input: &mut Input) -> Parsed<Vec<usize>> {
        let variable =
            preceded((multispace0, peek(not(alt(("modulus", "domain"))))), |input: &mut Input| {
                self.variable(input)
            });
        separated(1.., variable, (multispace0, ',')).parse_next(input)
    }

    fn whole(&mut self, input: &mut Input, notes: &mut Notes) -> Parsed<(Terms, Vec<usize>)> {
        spaces(input);
        let mut listed = self.name(input)?;
        gap(input);
        let is_poly = take(input, "Poly(");
        let terms = self.disjunction(input, 0)?;
        if is_poly {
            // sympy lists the variables, and then the field.
            listed = preceded(',', |input: &mut Input| self.list(input)).parse_next(input)?;
            if !operator(input, &[", modulus=2)", ", domain='GF(2)')"]) {
                return refuse(input, "only a Poly with modulus=2 is read");
            }
        }
        if operator(input, &["== 0", "= 0", "=0"]) {
            notes.warn("this is an equation, and its left side is read as the function: leave out \"= 0\" to confirm that");
        }
        let _ = operator(input, &["(mod 2)", "mod 2", "% 2", "\\pmod{2}", "\\pmod 2", "\\bmod 2"]);
        let _ = operator(input, &[";"]);
        spaces(input);
        match input.chars().next() {
            Some('\n') => {
                gap(input);
                refuse(input, "there is no + or * between this line and the last")
            }
            Some(')') => refuse(input, "a closing bracket has no opening one"),
            Some('=') => refuse(input, "this is an equation, and not a function"),
            _ => Ok((terms, listed)),
        }
    }
}

pub(super) fn read(lines: &[Line], first: usize, notes: &mut Notes) -> Result<Anf, ParseError> {
    let mut formula = Formula { first, ..Formula::default() };
    let (mut terms, listed) =
        Source::of(lines).parse(|input: &mut Input| formula.whole(input, notes))?;
    let used = terms.iter().fold(0, |set, term| set | term);
    let fault = |cause: &dyn ToString| lines[0].error(cause.to_string());
    if !listed.is_empty()
        && (ones(used).any(|bit| !listed.contains(&bit))
            || BTreeSet::from_iter(&listed).len() < listed.len())
    {
        return Err(fault(
            &"the list of variables repeats one, or lacks one that the function has",
        ));
    }
    if formula.letters != 0 {
        // Letters count in the order in which they are listed, or else in that of the alphabet.
        let order = if listed.is_empty() { ones(formula.letters).collect() } else { listed };
        let renamed = |term: &u64| {
            order
                .iter()
                .enumerate()
                .fold(0, |renamed, (index, bit)| renamed | (term >> bit & 1) << index)
        };
        (terms, formula.variables) = (terms.iter().map(renamed).collect(), order.len());
    }
    Anf::from_terms(terms).with_variables(formula.variables).map_err(|error| fault(&error))
}
