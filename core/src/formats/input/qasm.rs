//! Unitary Clifford circuits in OpenQASM 2. Several registers follow each other in the order declared.

use super::circuit::Simulation;
use super::state::check_qubits;
use super::{Entries, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::grammar::{
    Input, MAX_DEPTH, Parsed, Source, blank, close, deeper, integer, line, refuse, string, token,
    word,
};
use crate::formats::text::{Line, ParseError, quoted};
use crate::stabiliser::gates::images;
use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;
use winnow::ascii::float;
use winnow::combinator::{delimited, opt, preceded, separated};
use winnow::prelude::*;
use winnow::token::take_till;

/// The gates of `qelib1.inc`, and others that Qiskit writes, by their names in Stim.
const GATES: [(&str, &str); 15] = [
    ("id", "I"),
    ("x", "X"),
    ("y", "Y"),
    ("z", "Z"),
    ("h", "H"),
    ("s", "S"),
    ("sdg", "S_DAG"),
    ("sx", "SQRT_X"),
    ("sxdg", "SQRT_X_DAG"),
    ("cx", "CX"),
    ("CX", "CX"),
    ("cy", "CY"),
    ("cz", "CZ"),
    ("swap", "SWAP"),
    ("iswap", "ISWAP"),
];

/// Each rotation, and its quarter turn.
const ROTATIONS: [(&str, &str); 8] = [
    ("rx", "SQRT_X"),
    ("ry", "SQRT_Y"),
    ("rz", "S"),
    ("p", "S"),
    ("u1", "S"),
    ("rxx", "SQRT_XX"),
    ("ryy", "SQRT_YY"),
    ("rzz", "SQRT_ZZ"),
];

pub(super) fn is_qasm(lines: &[Line]) -> bool {
    let first = lines.iter().find(|line| !line.text.starts_with("//"));
    first.is_some_and(|line| {
        ["OPENQASM", "qreg ", "include \""].iter().any(|start| line.text.starts_with(start))
    })
}

/// A gate applied to registers, or to single qubits of them.
struct Application<'a> {
    line: usize,
    name: &'a str,
    angles: Vec<f64>,
    operands: Vec<(&'a str, Option<usize>)>,
}

fn name<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
    preceded(blank, word).parse_next(input)
}

fn index(input: &mut Input) -> Parsed<usize> {
    delimited((blank, '[', blank), integer, (blank, ']')).parse_next(input)
}

/// A sum of products of numbers and pi.
fn angle(input: &mut Input, depth: usize) -> Parsed<f64> {
    fn factor(input: &mut Input, depth: usize) -> Parsed<f64> {
        let depth = deeper(input, depth)?;
        if token(input, "-")? {
            return factor(input, depth).map(|value| -value);
        }
        if token(input, "(")? {
            let value = angle(input, depth)?;
            return close(input, ")").map(|()| value);
        }
        if token(input, "pi")? || token(input, "π")? {
            Ok(PI)
        } else {
            preceded(blank, float).parse_next(input)
        }
    }
    let (mut sum, mut product) = (0.0, factor(input, depth)?);
    loop {
        if token(input, "*")? {
            product *= factor(input, depth)?;
        } else if token(input, "/")? {
            product /= factor(input, depth)?;
        } else if token(input, "+")? || input.trim_start().starts_with('-') {
            (sum, product) = (sum + product, factor(input, depth)?);
        } else {
            return Ok(sum + product);
        }
    }
}

fn application<'a>(input: &mut Input<'a>, gate: &'a str) -> Parsed<Application<'a>> {
    let (line, mut angles) = (line(input), Vec::new());
    if token(input, "(")? {
        angles =
            separated(0.., |input: &mut Input| angle(input, 0), (blank, ',')).parse_next(input)?;
        close(input, ")")?;
    }
    let operands = separated(0.., (name, opt(index)), (blank, ',')).parse_next(input)?;
    if !token(input, ";")? {
        return refuse(
            input,
            format!("{} is not a unitary gate on qubits, with a semicolon after it", quoted(gate)),
        );
    }
    Ok(Application { line, name: gate, angles, operands })
}

#[derive(Default)]
struct Program<'a> {
    registers: HashMap<&'a str, Range<usize>>,
    qubits: usize,
    /// The gates that the program defines: the names of their qubits, and their steps.
    definitions: HashMap<&'a str, (Vec<&'a str>, Vec<Application<'a>>)>,
    steps: Vec<Application<'a>>,
}

fn program<'a>(input: &mut Input<'a>) -> Parsed<Program<'a>> {
    let mut program = Program::default();
    while let Some(keyword) = opt(name).parse_next(input)? {
        match keyword {
            "OPENQASM" | "creg" | "bit" => (take_till(0.., ';'), ';').void().parse_next(input)?,
            "include" => (blank, string, blank, ';').void().parse_next(input)?,
            "qreg" | "qubit" => {
                // OpenQASM 3 has the size before the name.
                let (before, register, after, ..) =
                    (opt(index), name, opt(index), blank, ';').parse_next(input)?;
                let end = program.qubits.saturating_add(before.or(after).unwrap_or(1));
                if program.registers.insert(register, program.qubits..end).is_some() {
                    return refuse(
                        input,
                        format!("the register {} is declared twice", quoted(register)),
                    );
                }
                program.qubits = end;
            }
            "gate" => {
                let (gate, qubits) =
                    (name, separated(0.., name, (blank, ','))).parse_next(input)?;
                if !token(input, "{")? {
                    return refuse(input, "only a gate without angles can be defined");
                }
                let mut body = Vec::new();
                while let Some(step) = opt(name).parse_next(input)? {
                    body.push(application(input, step)?);
                }
                close(input, "}")?;
                program.definitions.insert(gate, (qubits, body));
            }
            gate => program.steps.push(application(input, gate)?),
        }
    }
    blank(input).map(|_| program)
}

impl Program<'_> {
    /// Applies a step of the main program. On whole registers, it acts on each of their qubits.
    fn broadcast(&self, step: &Application, simulation: &mut Simulation) -> Result<(), String> {
        let qubits = |&(register, index): &(&str, Option<usize>)| {
            let all = self
                .registers
                .get(register)
                .cloned()
                .ok_or_else(|| format!("there is no register {}", quoted(register)))?;
            let one = |index: usize| {
                all.clone()
                    .nth(index)
                    .map(|qubit| qubit..qubit + 1)
                    .ok_or_else(|| format!("{register}[{index}] is past its register's end"))
            };
            index.map_or(Ok(all.clone()), one)
        };
        let operands: Vec<Range<usize>> =
            step.operands.iter().map(qubits).collect::<Result<_, _>>()?;
        let count = operands.iter().map(Range::len).max().unwrap_or(0);
        if step.name != "barrier"
            && operands.iter().any(|qubits| qubits.len() != 1 && qubits.len() != count)
        {
            return Err("the registers differ in size".into());
        }
        (0..count).try_for_each(|turn| {
            let qubits: Vec<usize> = operands
                .iter()
                .map(|qubits| qubits.start + if qubits.len() > 1 { turn } else { 0 })
                .collect();
            self.apply(step, &qubits, simulation, 0)
        })
    }

    fn apply(
        &self,
        step: &Application,
        qubits: &[usize],
        simulation: &mut Simulation,
        depth: usize,
    ) -> Result<(), String> {
        simulation.step()?;
        let name = step.name;
        let known = |table: &[(&str, &'static str)]| {
            table.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
        };
        let mut turn = |gate: &str, angle: f64| {
            let quarters = angle / FRAC_PI_2;
            let is_clifford = (quarters - quarters.round()).abs() < 1e-5 && quarters.abs() < 1e6;
            let fits = images(gate).is_some_and(|images| images.len() == 2 * qubits.len());
            if !(is_clifford && fits) {
                return Err(format!(
                    "{} is not a Clifford gate with these angles and qubits",
                    quoted(name)
                ));
            }
            (0..(quarters.round() as i64).rem_euclid(4))
                .try_for_each(|_| simulation.apply(gate, qubits))
        };
        match (name, &step.angles[..], known(&GATES), known(&ROTATIONS), self.definitions.get(name))
        {
            ("barrier", [], ..) => Ok(()),
            ("reset", [], ..) => simulation.reset(qubits),
            (_, [], .., Some((names, body)))
                if names.len() == qubits.len() && depth < MAX_DEPTH =>
            {
                body.iter().try_for_each(|step| {
                    let qubit = |(name, _): &(&str, _)| {
                        names.iter().position(|known| known == name).map(|place| qubits[place])
                    };
                    let qubits: Option<Vec<usize>> = step.operands.iter().map(qubit).collect();
                    self.apply(
                        step,
                        &qubits.ok_or("a defined gate acts on a qubit that it does not have")?,
                        simulation,
                        depth + 1,
                    )
                })
            }
            (_, [], Some(gate), _, None) => turn(gate, FRAC_PI_2),
            (_, &[angle], _, Some(gate), _) => turn(gate, angle),
            ("cp" | "cu1", &[angle], ..) => turn("CZ", angle / 2.0),
            ("u2", &[phi, lambda], ..) => turn("S", lambda)
                .and_then(|()| turn("SQRT_Y", FRAC_PI_2))
                .and_then(|()| turn("S", phi)),
            ("u" | "u3" | "U", &[theta, phi, lambda], ..) => {
                turn("S", lambda).and_then(|()| turn("SQRT_Y", theta)).and_then(|()| turn("S", phi))
            }
            _ => Err(format!("{} is not a unitary Clifford gate on these qubits", quoted(name))),
        }
    }
}

pub(super) fn read(lines: &[Line], _: Options, _: &mut Notes) -> Entries {
    let (source, start) = (Source::of(lines), lines[0].number);
    let program = source.parse(program)?;
    check_qubits(program.qubits, start)?;
    if program.registers.is_empty() {
        return Err(ParseError::new(start, "there is no qreg"));
    }
    let mut simulation = Simulation::new();
    for step in &program.steps {
        program
            .broadcast(step, &mut simulation)
            .map_err(|cause| ParseError::new(step.line, cause))?;
    }
    Ok(vec![simulation.finish(start, program.qubits)?])
}
