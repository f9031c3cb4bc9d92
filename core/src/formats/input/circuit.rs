//! The state that a unitary Clifford circuit makes from |0…0⟩, and Stim's format for such circuits.

use super::state::{check_qubits, of_generators};
use super::{Entries, Entry, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::grammar::{
    Input, Parsed, Source, blank, close, deeper, integer, line, refuse, take, word,
};
use crate::formats::text::{Line, ParseError, quoted};
use crate::graph::Graph;
use crate::stabiliser::gates::images;
use crate::stabiliser::pauli::Pauli;
use winnow::ascii::{space0, space1};
use winnow::combinator::{alt, delimited, opt, preceded, repeat};
use winnow::prelude::*;
use winnow::token::take_till;

/// The most gates that loops and definitions may expand to.
const MAX_GATES: usize = 1 << 20;

/// The stabilisers of the state so far.
pub(super) struct Simulation {
    generators: Vec<Pauli>,
    /// The qubits that a gate has acted on.
    touched: u64,
    steps: usize,
}

impl Simulation {
    pub fn new() -> Self {
        let generators =
            (0..Graph::MAX_VERTICES).map(|qubit| Pauli::new(0, 1 << qubit, false)).collect();
        Self { generators, touched: 0, steps: 0 }
    }

    /// Counts one step of the work that a circuit may ask for.
    pub fn step(&mut self) -> Result<(), String> {
        self.steps += 1;
        if self.steps > MAX_GATES {
            Err(format!("the circuit has more than {MAX_GATES} steps"))
        } else {
            Ok(())
        }
    }

    /// Applies a gate, by its name in Stim, to each qubit or pair of qubits in turn.
    pub fn apply(&mut self, gate: &str, qubits: &[usize]) -> Result<(), String> {
        let images = images(gate)
            .ok_or_else(|| format!("{} is not a unitary Clifford gate", quoted(gate)))?;
        for group in qubits.chunks(images.len() / 2) {
            if group.len() < images.len() / 2 || group.len() == 2 && group[0] == group[1] {
                return Err(format!("{gate} needs pairs of different qubits"));
            }
            group
                .iter()
                .try_for_each(|&qubit| check_qubits(qubit + 1, 0))
                .map_err(|error| error.cause)?;
            self.step()?;
            self.touched |= group.iter().fold(0, |set, qubit| set | 1 << qubit);
            self.generators
                .iter_mut()
                .for_each(|generator| *generator = generator.conjugated(group, &images));
        }
        Ok(())
    }

    /// A reset changes nothing while its qubit is still |0⟩. After that it is not unitary.
    pub fn reset(&self, qubits: &[usize]) -> Result<(), String> {
        match qubits
            .iter()
            .find(|&&qubit| qubit < Graph::MAX_VERTICES && self.touched >> qubit & 1 == 1)
        {
            Some(qubit) => {
                Err(format!("qubit {qubit} is reset after a gate, so the circuit is not unitary"))
            }
            None => Ok(()),
        }
    }

    pub fn finish(self, line: usize, n: usize) -> Result<Entry, ParseError> {
        check_qubits(n, line)?;
        of_generators(
            line,
            n,
            &self.generators[..n].iter().map(|&generator| (line, generator)).collect::<Vec<_>>(),
            false,
        )
    }
}

/// Instructions that only annotate a circuit.
const ANNOTATIONS: [&str; 3] = ["TICK", "QUBIT_COORDS", "SHIFT_COORDS"];
/// Each reset, and the gates that then prepare its state.
const RESETS: [(&str, &[&str]); 4] = [("R", &[]), ("RZ", &[]), ("RX", &["H"]), ("RY", &["H", "S"])];

enum Step<'a> {
    Instruction(&'a str, Vec<usize>),
    Repeat(usize, Vec<(usize, Step<'a>)>),
}

pub(super) fn is_stim(lines: &[Line]) -> bool {
    let name = |line: &Line| {
        let (name, rest) = line.text.split_once([' ', '(']).unwrap_or((&line.text, "0"));
        let is_known = images(name).is_some()
            || ANNOTATIONS.contains(&name)
            || name == "REPEAT"
            || RESETS.iter().any(|reset| reset.0 == name);
        (is_known
            && rest.starts_with(|c: char| c.is_ascii_digit())
            && (line.text.contains(' ') || name == "TICK"))
            .then(|| name.to_owned())
    };
    // `X 0 Z 1` is a Pauli string, and `s 0 1` is a row with a label.
    let is_telling = |name: String| name.len() > 1 || "HSR".contains(&name);
    lines[0].text.starts_with("stim.Circuit(")
        || name(&lines[0]).is_some() && lines.iter().filter_map(name).any(is_telling)
}

fn steps<'a>(input: &mut Input<'a>, depth: usize) -> Parsed<Vec<(usize, Step<'a>)>> {
    let mut found = Vec::new();
    loop {
        blank(input)?;
        let line = line(input);
        let Some(name) = opt(word).parse_next(input)? else { return Ok(found) };
        // A tag in square brackets is only a note, as are an annotation's coordinates.
        opt(delimited('[', take_till(0.., [']', '\n']), ']')).parse_next(input)?;
        if input.starts_with('(') && !ANNOTATIONS.contains(&name) {
            return refuse(input, format!("{} is not a unitary Clifford gate", quoted(name)));
        }
        opt(delimited('(', take_till(0.., [')', '\n']), ')')).parse_next(input)?;
        let targets: Vec<usize> = repeat(0.., preceded(space1, integer)).parse_next(input)?;
        space0.parse_next(input)?;
        found.push((
            line,
            match (name, &targets[..]) {
                ("REPEAT", &[count]) if take(input, "{") => {
                    let depth = deeper(input, depth)?;
                    let body = steps(input, depth)?;
                    close(input, "}")?;
                    Step::Repeat(count, body)
                }
                _ if input.is_empty() || input.starts_with(['\n', '\'', '"']) => {
                    Step::Instruction(name, targets)
                }
                _ => {
                    return refuse(
                        input,
                        format!(
                            "{} needs qubit numbers, and nothing else on its line",
                            quoted(name)
                        ),
                    );
                }
            },
        ));
    }
}

/// Runs the steps, and raises `n` to the number of qubits that they name.
fn run(
    steps: &[(usize, Step)],
    first: usize,
    simulation: &mut Simulation,
    n: &mut usize,
) -> Result<(), ParseError> {
    for (line, step) in steps {
        let fault = |cause: String| ParseError::new(*line, cause);
        simulation.step().map_err(fault)?;
        let (name, targets) = match step {
            Step::Instruction(name, targets) => (name.to_uppercase(), targets),
            Step::Repeat(count, body) => {
                (0..*count).try_for_each(|_| {
                    simulation.step().map_err(fault).and_then(|()| run(body, first, simulation, n))
                })?;
                continue;
            }
        };
        let shifted = |&target: &usize| {
            simulation.step().and(
                target
                    .checked_sub(first)
                    .ok_or_else(|| format!("qubit {target} occurs, but --first-vertex is {first}")),
            )
        };
        let qubits: Vec<usize> =
            targets.iter().map(shifted).collect::<Result<_, _>>().map_err(fault)?;
        *n = qubits.iter().fold(*n, |n, qubit| n.max(qubit + 1));
        match RESETS.iter().find(|reset| reset.0 == name) {
            Some((_, gates)) => qubits.chunks(1).try_for_each(|qubit| {
                simulation.reset(qubit)?;
                gates.iter().try_for_each(|gate| simulation.apply(gate, qubit))
            }),
            None if ANNOTATIONS.contains(&name.as_str()) => Ok(()),
            None => simulation.apply(&name, &qubits),
        }
        .map_err(fault)?;
    }
    Ok(())
}

pub(super) fn read(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let source = Source::of(lines);
    let steps = source.parse(|input: &mut _| {
        let quotes =
            opt(preceded("stim.Circuit(", alt(("'''", "\"\"\"", "'", "\"")))).parse_next(input)?;
        let steps = steps(input, 0)?;
        quotes.map_or(Ok(()), |quotes| close(input, quotes).and_then(|()| close(input, ")")))?;
        Ok(steps)
    })?;
    let (mut simulation, mut n, first) =
        (Simulation::new(), options.vertices.unwrap_or(0), options.first_vertex.unwrap_or(0));
    run(&steps, first, &mut simulation, &mut n)?;
    Ok(vec![simulation.finish(lines[0].number, n)?.counted_from(first)])
}
