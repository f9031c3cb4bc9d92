//! A state or a code that is given by Pauli strings.

use super::state::{check_qubits, of_generators};
use super::{Entries, Options, first_vertex};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::check;
use crate::formats::syntax::document::{one_or_several, paragraphs};
use crate::formats::syntax::grammar::{Input, Parsed, Source, integer, refuse, subscript, word};
use crate::formats::text::{Line, ParseError, quoted};
use crate::stabiliser::pauli::Pauli;
use winnow::ascii::space0;
use winnow::combinator::{alt, delimited, not, opt, peek, repeat, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_until, take_while};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    /// A letter, with its qubit if that is given.
    Letter(char, Option<usize>),
    Sign {
        negative: bool,
    },
    /// `*` or `⊗`.
    Times,
    Space,
    /// A comma or a quote.
    Comma,
    Semicolon,
    Open,
    Close,
    /// A name before `=` or a colon.
    Label(Role),
    /// The name of a class, such as `stim.PauliString`.
    Class {
        is_qiskit: bool,
    },
}

/// What the strings after a label are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Stabilisers,
    Destabilisers,
    /// They are no part of a code. In a state they pick one state of a code.
    Logicals,
}

impl Role {
    fn of(name: &str) -> Self {
        let letters = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        let is_marked = |mark: &str| {
            let rest = letters.strip_prefix(mark).or(letters.strip_suffix(mark));
            matches!(rest, Some("x" | "y" | "z"))
        };
        if name == "xs" || letters.starts_with("destab") {
            Self::Destabilisers
        } else if letters.contains("logical") || ["l", "bar", "overline"].into_iter().any(is_marked)
        {
            Self::Logicals
        } else {
            Self::Stabilisers
        }
    }
}

fn label(input: &mut Input) -> Parsed<Token> {
    let part = alt((word, delimited('{', take_until(0.., '}'), '}'), "^", "\\"));
    let name = terminated(
        repeat::<_, _, (), _, _>(1..12, part).take(),
        (space0, one_of(['=', ':']), opt('=')),
    );
    // A product such as `XZ = 1` is no name.
    name.verify(|name: &str| name.len() < 2 || !name.chars().all(|c| "IXYZ".contains(c)))
        .map(|name| Token::Label(Role::of(name)))
        .parse_next(input)
}

fn class(input: &mut Input) -> Parsed<Token> {
    let qiskit = alt((
        "StabilizerState",
        "StabilizerTable",
        "Clifford",
        "PauliList",
        terminated("Pauli", not(word)),
    ));
    let stim = (
        opt("stim."),
        alt(("PauliString", "Tableau.from_conjugated_generators", "Tableau.from_stabilizers")),
    );
    let julia = alt(((one_of(['S', 'P']), peek('"')).void(), ("Stabilizer", not(word)).void()));
    alt((
        terminated(qiskit, opt(':')).value(Token::Class { is_qiskit: true }),
        alt((stim.void(), julia)).value(Token::Class { is_qiskit: false }),
    ))
    .parse_next(input)
}

fn token(input: &mut Input) -> Parsed<Token> {
    // Cirq writes `X(q(1))`.
    let letter = (
        one_of(|c: char| "IXYZ_".contains(c.to_ascii_uppercase())),
        opt(alt((subscript, delimited("(q(", integer, "))")))),
    );
    let is_phase =
        input.strip_prefix(['i', 'j']).is_some_and(|rest| rest.starts_with(['I', 'X', 'Y', 'Z']));
    if is_phase {
        return refuse(
            input,
            format!("{} has the phase i, so it stabilises no state", quoted(input.input)),
        );
    }
    let punctuation = alt((
        alt((one_of(['*', '⊗', '@', '·']).void(), "\\otimes".void())).value(Token::Times),
        one_of([',', '"', '\'', '&']).value(Token::Comma),
        alt((";", "\\\\")).value(Token::Semicolon),
        alt((one_of(['(', '[', '{', '<', '⟨']).void(), "\\langle".void())).value(Token::Open),
        alt((one_of([')', ']', '}', '>', '⟩']).void(), "\\rangle".void())).value(Token::Close),
        take_while(1.., |c: char| c.is_whitespace() || c == '$').value(Token::Space),
        one_of(['+', '-', '−']).map(|sign| Token::Sign { negative: sign != '+' }),
    ));
    let is_qiskit_label = input.starts_with("Stabilizer =");
    alt((
        class.verify(|_| !is_qiskit_label),
        label,
        letter.map(|(letter, qubit): (char, _)| Token::Letter(letter.to_ascii_uppercase(), qubit)),
        punctuation,
    ))
    .parse_next(input)
}

fn tokens(line: &Line) -> Result<Vec<Token>, ParseError> {
    Source::of(std::slice::from_ref(line)).parse(repeat(0.., token))
}

/// Whether the first line with letters on it is Pauli strings. Unless the user has `named` the format,
/// they must have a capital, as columns named x0, x1, … or x, y head a table of numbers.
pub(super) fn are_paulis(lines: &[Line], named: bool) -> bool {
    let is_letter = |token: &Token| matches!(token, Token::Letter(..));
    for (index, line) in lines.iter().enumerate().take(8) {
        let heads_numbers = lines.get(index + 1).is_some_and(|next| {
            next.text.trim_start_matches(['"', '[']).starts_with(|c: char| c.is_ascii_digit())
        });
        match tokens(line) {
            Ok(tokens) if tokens.iter().any(is_letter) => {
                return !heads_numbers && (named || line.text.contains(['I', 'X', 'Y', 'Z', '_']));
            }
            Ok(_) => {}
            Err(error) => {
                return error.cause.contains("phase i")
                    && line.text.chars().all(|c| "IXYZ_ij+-*[](),'\" ".contains(c));
            }
        }
    }
    false
}

/// A generator as it is written.
struct Written {
    line: usize,
    negative: bool,
    letters: Vec<(char, Option<usize>)>,
}

/// Cuts the tokens between two brackets or semicolons into generators.
fn generators(tokens: &[Token], line: &Line) -> Result<Vec<Written>, ParseError> {
    use Token::{Comma, Letter, Sign, Space, Times};
    // A space means nothing beside an operator or a comma, or after a sign.
    let is_void = |index: usize| {
        let beside = [index.wrapping_sub(1), index + 1].map(|index| tokens.get(index));
        matches!(
            beside,
            [None | Some(Times | Comma | Sign { .. } | Space), _] | [_, None | Some(Times | Comma)]
        )
    };
    let tokens: Vec<Token> = (0..tokens.len())
        .filter(|&index| tokens[index] != Space || !is_void(index))
        .map(|index| tokens[index])
        .collect();
    let numbered = tokens.iter().any(|token| matches!(token, Letter(_, Some(_))));
    let are_single = tokens
        .split(|token| matches!(token, Space | Comma))
        .all(|word| word.iter().filter(|token| matches!(token, Letter(..))).count() <= 1);
    // Spaces part the factors of `X0 Z1` and the letters of `X Z I`, but the generators of `XZ ZX`.
    // Commas part generators, except in `X,Z,I`.
    let parts = |token: &Token| match token {
        Space => !numbered && !are_single,
        Comma => numbered || !are_single || tokens.contains(&Space),
        _ => false,
    };
    let written = |word: &[Token]| {
        let word: Vec<&Token> =
            word.iter().filter(|token| !matches!(token, Space | Comma)).collect();
        let (negative, rest) = if let [Sign { negative }, rest @ ..] = &word[..] {
            (*negative, rest)
        } else {
            (false, &word[..])
        };
        let letter = |token: &&Token| {
            if let Letter(letter, qubit) = **token { Some((letter, qubit)) } else { None }
        };
        let letters: Option<Vec<_>> =
            rest.iter().filter(|token| ***token != Times).map(letter).collect();
        let is_whole = !matches!(rest, [] | [Times, ..] | [.., Times]);
        let letters = letters.filter(|_| is_whole).ok_or_else(|| {
            line.error(format!(
                "{} is not Pauli strings such as +XZ_Z or X0Z1Z4",
                quoted(&line.text)
            ))
        })?;
        Ok(Written { line: line.number, negative, letters })
    };
    tokens
        .split(parts)
        .filter(|word| word.iter().any(|token| !matches!(token, Space | Comma)))
        .map(written)
        .collect()
}

pub(super) fn read(lines: &[Line], options: Options, notes: &mut Notes) -> Entries {
    let one_or_lists = |lines: &[Line], notes: &mut Notes| {
        // A part of a code is a code too, so only the user can say whether lists belong together.
        let is_list = |line: &Line| line.text.ends_with(']') && line.text.contains(',');
        if options.codes && lines.len() > 1 && lines.iter().all(is_list) {
            if options.several {
                return each(lines.chunks(1), options, notes);
            }
            notes.warn("the lists are read as one code: --several reads each by itself");
        }
        state(lines, options, notes)
    };
    // If the generators make no one state, each list on a line, or each paragraph, may be a state.
    one_or_several(lines, options.several, notes, one_or_lists).or_else(|error| {
        let are_lists = lines.iter().all(|line| line.text.ends_with([']', ')']));
        let groups = if are_lists { lines.chunks(1).collect() } else { paragraphs(lines) };
        notes.warnings.clear();
        each(groups, Options { codes: false, ..options }, notes)
            .ok()
            .filter(|states| states.len() > 1 && states.iter().all(|state| state.graph.n() > 1))
            .ok_or(error)
    })
}

fn each<'a>(
    groups: impl IntoIterator<Item = &'a [Line]>,
    options: Options,
    notes: &mut Notes,
) -> Entries {
    let found = groups.into_iter().map(|group| state(group, options, notes));
    Ok(found.collect::<Result<Vec<_>, _>>()?.concat())
}

/// The generators of these lines, and whether they are marked as Qiskit's.
fn written(
    lines: &[Line],
    options: Options,
    notes: &mut Notes,
) -> Result<(Vec<Written>, bool), ParseError> {
    let (mut written, mut depth, mut is_qiskit) = (Vec::new(), 0usize, false);
    let mut role = Role::Stabilisers;
    for line in lines {
        let tokens = tokens(line)?;
        let is_mark = |token: &Token| {
            matches!(
                token,
                Token::Semicolon
                    | Token::Open
                    | Token::Close
                    | Token::Label(_)
                    | Token::Class { .. }
            )
        };
        for piece in tokens.split_inclusive(is_mark) {
            let (mark, body) = piece
                .split_last()
                .filter(|(last, _)| is_mark(last))
                .map_or((None, piece), |(last, body)| (Some(*last), body));
            let found = generators(body, line)?;
            match role {
                Role::Destabilisers => {}
                Role::Logicals if options.codes => notes.warn("logical operators are left out: without their names they would be read as generators"),
                _ => written.extend(found),
            }
            match mark {
                Some(Token::Open) => depth += 1,
                Some(Token::Close) => {
                    depth = depth
                        .checked_sub(1)
                        .ok_or_else(|| line.error("a closing bracket has no opening one"))?
                }
                Some(Token::Label(named)) => role = named,
                Some(Token::Class { is_qiskit: marked }) => is_qiskit |= marked,
                _ => {}
            }
        }
    }
    let quotes: usize = lines.iter().map(|line| line.text.matches(['"', '\'']).count()).sum();
    if depth > 0 || quotes % 2 == 1 {
        return Err(ParseError::new(
            lines.last().map_or(1, |line| line.number),
            "a bracket or a quote is still open at the end",
        ));
    }
    Ok((written, is_qiskit))
}

fn state(lines: &[Line], options: Options, notes: &mut Notes) -> Entries {
    let (written, is_qiskit) = written(lines, options, notes)?;
    let (start, stated) =
        (lines.first().map_or(1, |line| line.number), options.vertices.filter(|_| options.codes));
    let qubits =
        || written.iter().flat_map(|generator| &generator.letters).filter_map(|&(_, qubit)| qubit);
    let (n, first) = match (qubits().min().zip(qubits().max()), written.first()) {
        (Some((lowest, highest)), _) => {
            let first = first_vertex(lowest, options.first_vertex)
                .map_err(|cause| ParseError::new(start, cause))?;
            ((highest - first).saturating_add(1).max(stated.unwrap_or(0)), first)
        }
        (_, Some(generator)) => (generator.letters.len(), 0),
        _ => return Err(ParseError::new(start, "there are no generators")),
    };
    check(stated, n, "qubits", start)?;
    check_qubits(n, start)?;
    let reversed = options.qubit_0_last.unwrap_or(is_qiskit);
    let paulis: Vec<_> = written
        .iter()
        .map(|generator| Ok((generator.line, generator.pauli(n, first, reversed)?)))
        .collect::<Result<_, ParseError>>()?;
    let mut entry = of_generators(start, n, &paulis, options.codes)?.counted_from(first);
    let has_numbers_alone =
        written.iter().flat_map(|generator| &generator.letters).all(|(_, qubit)| qubit.is_some());
    if entry.has_logical_qubits() && has_numbers_alone && stated.is_none() {
        entry.warnings.push(format!(
            "the code is read with {n} qubits: --qubits N confirms that, or adds untouched ones"
        ));
    }
    Ok(vec![entry])
}

impl Written {
    fn pauli(&self, n: usize, first: usize, reversed: bool) -> Result<Pauli, ParseError> {
        let fault = |cause: String| Err(ParseError::new(self.line, cause));
        let numbered = self.letters.iter().filter(|(_, qubit)| qubit.is_some()).count();
        if numbered == 0 && self.letters.len() != n {
            return fault(format!(
                "a generator here has {} letters, but there are {n} qubits",
                self.letters.len()
            ));
        }
        if numbered != 0 && numbered != self.letters.len() {
            return fault("some letters have a qubit number and some have none".into());
        }
        let (mut x, mut z, mut seen) = (0, 0, 0u64);
        for (place, &(letter, qubit)) in self.letters.iter().enumerate() {
            let qubit = qubit.map_or_else(
                || if reversed { n - 1 - place } else { place },
                |qubit| qubit - first,
            );
            if seen >> qubit & 1 == 1 {
                return fault(format!(
                    "qubit {} occurs twice in one generator: put commas between generators",
                    qubit + first
                ));
            }
            seen |= 1 << qubit;
            x |= u64::from("XY".contains(letter)) << qubit;
            z |= u64::from("ZY".contains(letter)) << qubit;
        }
        Ok(Pauli::new(x, z, self.negative))
    }
}

pub(super) fn is_stim_tableau(line: &Line) -> bool {
    line.text.starts_with("+-xz-")
}

/// Stim prints a column for the image of each X and each Z. Those of Z stabilise the state.
pub(super) fn stim_tableau(lines: &[Line], _: Options, notes: &mut Notes) -> Entries {
    let n = lines[0].text.matches("xz").count();
    let mut strings = vec![String::new(); n];
    for line in &lines[1..] {
        let pairs: Vec<&str> = line.text.split_whitespace().collect();
        if pairs[0] != "|"
            || pairs.len() != n + 1
            || pairs[1..].iter().any(|pair| pair.len() != 2 || !pair.is_ascii())
        {
            return Err(
                line.error(format!("a row of this tableau is | and {n} pairs of signs or letters"))
            );
        }
        strings.iter_mut().zip(&pairs[1..]).for_each(|(string, pair)| *string += &pair[1..]);
    }
    state(
        &strings.iter().map(|string| lines[0].with_text(string)).collect::<Vec<_>>(),
        Options::default(),
        notes,
    )
}
