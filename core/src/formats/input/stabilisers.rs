//! Reads a state that is given by Pauli strings.

use super::{Options, first_vertex};
use crate::Error;
use crate::formats::text::{Line, ParseError, quoted};
use crate::graph::Graph;
use crate::stabiliser::pauli::{Conflict, Pauli, StabiliserGroup};

/// A generator as it is written.
struct Written {
    line: usize,
    negative: bool,
    /// Each letter, with its qubit if that is given.
    letters: Vec<(char, Option<usize>)>,
}

fn is_letter(character: char) -> bool {
    "IXYZ_".contains(character.to_ascii_uppercase())
}

fn is_punctuation(character: char) -> bool {
    character.is_whitespace() || ",;\"'[]()*".contains(character)
}

pub(super) fn looks_like(text: &str) -> bool {
    let text = text.replace("stim.PauliString", "");
    let allowed =
        |c: char| is_letter(c) || is_punctuation(c) || c.is_ascii_digit() || "+-−".contains(c);
    // Columns named x0, x1, … or x, y head a table of numbers.
    text.chars().all(allowed)
        && text.contains(['I', 'X', 'Y', 'Z', '_'])
        && text.trim_start_matches(is_punctuation).starts_with(|c: char| !c.is_ascii_digit())
}

/// Also says whether phase gates were needed.
pub(super) fn read(lines: &[Line], options: Options) -> Result<(Graph, bool), ParseError> {
    let written: Vec<Written> =
        lines.iter().map(split).collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let start = lines.first().map_or(1, |line| line.number);
    let fault = |cause: String| ParseError::new(start, cause);
    let qubits =
        || written.iter().flat_map(|generator| &generator.letters).filter_map(|&(_, qubit)| qubit);
    let (n, offset) = match (qubits().min(), qubits().max()) {
        (Some(lowest), Some(highest)) => first_vertex(lowest, options)
            .map(|first| (highest - first + 1, first))
            .map_err(fault)?,
        _ => (
            written.first().ok_or_else(|| fault("there are no generators".into()))?.letters.len(),
            0,
        ),
    };
    Error::check_size(n, Graph::MAX_VERTICES, "a state")
        .map_err(|error| fault(error.to_string()))?;

    let mut group = StabiliserGroup::default();
    for generator in &written {
        group.add(generator.pauli(n, offset)?).map_err(|conflict| {
            let cause = match conflict {
                Conflict::Anticommutes(index) => {
                    format!(
                        "a generator here anticommutes with one on line {}",
                        written[index].line
                    )
                }
                Conflict::MinusIdentity => {
                    "the generators multiply to minus the identity, so they define no state".into()
                }
            };
            ParseError::new(generator.line, cause)
        })?;
    }
    let found = group.rank();
    group.graph_state(n).ok_or_else(|| {
        fault(format!(
            "{found} independent generators on {n} qubits do not define a single state: {n} are needed"
        ))
    })
}

impl Written {
    fn pauli(&self, n: usize, offset: usize) -> Result<Pauli, ParseError> {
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
            let qubit = qubit.map_or(place, |qubit| qubit - offset);
            if seen >> qubit & 1 == 1 {
                return fault(format!(
                    "qubit {} occurs twice in one generator: put commas between generators",
                    qubit + offset
                ));
            }
            seen |= 1 << qubit;
            x |= u64::from("XY".contains(letter)) << qubit;
            z |= u64::from("ZY".contains(letter)) << qubit;
        }
        Ok(Pauli::new(x, z, self.negative))
    }
}

/// The generators on a line.
fn split(line: &Line) -> Result<Vec<Written>, ParseError> {
    let text = line.text.replace("stim.PauliString", "").replace('−', "-").replace('*', "");
    let words: Vec<&str> = text.split(is_punctuation).filter(|word| !word.is_empty()).collect();
    let unsigned = |word: &str| word.trim_start_matches(['+', '-']).len();
    // Spaces part the factors of `X0 Z1` and the letters of `X Z I`, but the generators of `XZ ZX`.
    let generators: Vec<String> = if text.contains(|c: char| c.is_ascii_digit()) {
        text.split([',', ';'])
            .map(|piece| piece.replace(is_punctuation, ""))
            .filter(|piece| !piece.is_empty())
            .collect()
    } else if words.len() > 1 && words.iter().all(|word| unsigned(word) <= 1) {
        vec![words.concat()]
    } else {
        words
            .join(" ")
            .replace("- ", "-")
            .replace("+ ", "+")
            .split_whitespace()
            .map(String::from)
            .collect()
    };
    generators.iter().map(|generator| parse(generator, line)).collect()
}

fn parse(text: &str, line: &Line) -> Result<Written, ParseError> {
    let body = text.strip_prefix(['+', '-']).unwrap_or(text);
    if body.starts_with('i') && body.contains(char::is_uppercase) {
        return Err(
            line.error(format!("{} has the phase i, so it stabilises no state", quoted(text)))
        );
    }
    let malformed =
        || line.error(format!("{} is not a Pauli string such as +XZ_Z or X0Z1Z4", quoted(text)));
    let mut letters = Vec::new();
    let mut rest = body;
    while let Some(letter) = rest.chars().next() {
        let after = rest.strip_prefix(is_letter).ok_or_else(malformed)?;
        let subscript = after
            .strip_prefix('_')
            .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
        let after = subscript.unwrap_or(after);
        rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &after[..after.len() - rest.len()];
        let qubit = (!digits.is_empty())
            .then(|| digits.parse::<u16>().map_err(|_| malformed()))
            .transpose()?;
        letters.push((letter.to_ascii_uppercase(), qubit.map(usize::from)));
    }
    if letters.is_empty() {
        return Err(malformed());
    }
    Ok(Written { line: line.number, negative: text.starts_with('-'), letters })
}
