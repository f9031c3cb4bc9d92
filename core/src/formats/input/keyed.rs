//! Formats in which each line or section starts with a keyword: DIMACS, Pajek, TSPLIB and our own report.

use super::edges::{Edges, Listing, Vertex, Vertices, check_weight};
use super::stream::decode;
use super::{Entries, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::{Claims, check};
use crate::formats::syntax::grammar::{Input, Source, string};
use crate::formats::syntax::matrix_files::numbers;
use crate::formats::text::{Line, ParseError, quoted};
use winnow::ascii::space1;
use winnow::combinator::{alt, separated};
use winnow::prelude::*;
use winnow::token::take_till;

/// The first word of a line, and the rest.
fn keyword(line: &Line) -> (&str, Line) {
    let (word, rest) = line.text.split_once(char::is_whitespace).unwrap_or((&line.text, ""));
    (word, line.with_text(rest))
}

fn unexpected(line: &Line) -> ParseError {
    line.error(format!("the line {} has no meaning here", quoted(&line.text)))
}

fn from_1(n: usize) -> Claims {
    Claims { n: Some(n), first_vertex: Some(1), ..Claims::default() }
}

/// The edge on a line of two numbers, and perhaps a weight.
fn edge(line: &Line) -> Result<(usize, [Vertex; 2]), ParseError> {
    match numbers(line)?[..] {
        [u, v] => Ok([u, v]),
        [u, v, weight] => check_weight(&weight.to_string(), line.number).map(|()| [u, v]),
        _ => Err(line.error("an edge needs 2 vertices")),
    }
    .map(|ends| (line.number, ends.map(Vertex::Number)))
}

pub(super) fn is_dimacs(lines: &[Line]) -> bool {
    let first = lines.iter().find(|line| keyword(line).0 != "c");
    first.is_some_and(|line| {
        matches!(
            line.text.split_whitespace().collect::<Vec<_>>()[..],
            ["p", "edge" | "edges" | "col" | "tw", _, _]
        )
    })
}

pub(super) fn dimacs(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let mut graphs: Vec<(Claims, Edges)> = Vec::new();
    for line in lines {
        match (keyword(line), graphs.last_mut()) {
            (("c", _), _) => {}
            (("p", rest), _) => {
                let [n, count] = numbers(&keyword(&rest).1)?[..] else {
                    return Err(unexpected(line));
                };
                graphs.push((
                    Claims { edges: Some(count), ..from_1(n) },
                    Edges { line: line.number, ..Edges::default() },
                ));
            }
            (("e", rest), Some((_, edges))) => edges.edges.push(edge(&rest)?),
            // The PACE challenges leave out the e.
            ((first, _), Some((_, edges))) if first.parse::<usize>().is_ok() => {
                edges.edges.push(edge(line)?)
            }
            _ => return Err(unexpected(line)),
        }
    }
    graphs.into_iter().map(|(claims, edges)| edges.finish(&claims, options)).collect()
}

pub(super) fn is_pajek(lines: &[Line]) -> bool {
    lines.iter().find(|line| !line.text.starts_with('%')).is_some_and(|line| {
        ["*vertices", "*network"].contains(&keyword(line).0.to_lowercase().as_str())
    })
}

pub(super) fn pajek(lines: &[Line], _: Options, _: &mut Notes) -> Entries {
    let (mut section, mut claims, mut labels, mut ends) =
        (String::new(), Claims::default(), Vec::new(), Vec::new());
    for line in lines.iter().filter(|line| !line.text.starts_with('%')) {
        let (word, rest) = keyword(line);
        if word.starts_with('*') {
            section = word.to_lowercase();
            match (section.as_str(), claims.n) {
                ("*vertices", None) => {
                    claims.n = Some(*numbers(&rest)?.first().ok_or_else(|| unexpected(line))?)
                }
                ("*network", None) | ("*edges" | "*arcs", Some(_)) => {}
                _ => return Err(unexpected(line)),
            }
            continue;
        }
        let field = |input: &mut Input| {
            alt((string, take_till(1.., char::is_whitespace).map(String::from))).parse_next(input)
        };
        let fields: Vec<String> =
            Source::of(std::slice::from_ref(line)).parse(separated(1.., field, space1))?;
        // What follows a label or a weight says how to draw it.
        match (section.as_str(), &fields[..]) {
            ("*vertices", [number, label @ ..]) if number.parse() == Ok(labels.len() + 1) => {
                labels.push(Vertex::named(label.first().unwrap_or(number)))
            }
            ("*edges" | "*arcs", [_, _, ..]) => {
                claims.is_directed |= section == "*arcs";
                ends.push(edge(&line.with_text(&fields[..fields.len().min(3)].join(" ")))?);
            }
            _ => return Err(unexpected(line)),
        }
    }
    let mut edges = Edges { line: lines[0].number, edges: ends, ..Edges::default() };
    if labels.is_empty() {
        return Ok(vec![
            edges.finish(&Claims { first_vertex: Some(1), ..claims }, Options::default())?,
        ]);
    }
    for (line, ends) in &mut edges.edges {
        for end in ends {
            let label = if let Vertex::Number(number) = *end {
                labels.get(number.wrapping_sub(1))
            } else {
                None
            };
            *end = label
                .ok_or_else(|| ParseError::new(*line, format!("there is no vertex {end}")))?
                .clone();
        }
    }
    (edges.vertices, edges.listed) =
        (Vertices::Declared, labels.into_iter().map(|label| (edges.line, label)).collect());
    Ok(vec![edges.finish(&claims, Options::default())?])
}

pub(super) fn is_hcp(lines: &[Line]) -> bool {
    lines[0].text.starts_with("NAME") && lines.iter().any(|line| line.text == "EDGE_DATA_SECTION")
}

pub(super) fn hcp(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let (mut entries, mut n, mut open) = (Vec::new(), None, None::<Edges>);
    for line in lines {
        let (key, value) = line
            .text
            .split_once(':')
            .map_or((line.text.as_str(), ""), |(key, value)| (key.trim(), value.trim()));
        match (key, value, &mut open) {
            ("-1", "", Some(_)) => {
                let claims =
                    from_1(n.take().ok_or_else(|| line.error("the DIMENSION is missing"))?);
                entries
                    .extend(open.take().map(|edges| edges.finish(&claims, options)).transpose()?);
            }
            (.., Some(edges)) => edges.edges.push(edge(line)?),
            ("NAME" | "COMMENT", ..)
            | ("TYPE", "HCP", _)
            | ("EDGE_DATA_FORMAT", "EDGE_LIST", _)
            | ("EOF", ..) => {}
            ("DIMENSION", ..) => n = Some(value.parse().map_err(|_| unexpected(line))?),
            ("EDGE_DATA_SECTION", ..) => {
                open = Some(Edges::new(line.number, Vertices::Implied, Listing::Either))
            }
            _ => return Err(unexpected(line)),
        }
    }
    match open {
        Some(edges) => Err(ParseError::new(
            edges.line,
            "these edges do not end with -1, so the text may be cut short",
        )),
        None => Ok(entries),
    }
}

pub(super) fn is_report(lines: &[Line]) -> bool {
    matches!(lines, [n, graph, ..] if keyword(n).0 == "n" && keyword(graph).0 == "representative")
}

/// Reads the representatives in what `info` prints. The other lines are facts about them.
pub(super) fn report(lines: &[Line], _: Options, _: &mut Notes) -> Entries {
    let read = |record: &[Line]| {
        let (n, graph) = (
            &record[0],
            record.get(1).filter(|_| is_report(record)).ok_or_else(|| unexpected(&record[0]))?,
        );
        let entry = decode(&keyword(graph).1.text, graph.number)?;
        check(numbers(&keyword(n).1)?.first().copied(), entry.graph.n(), "vertices", n.number)
            .map(|()| entry)
    };
    lines.chunk_by(|_, next| keyword(next).0 != "n").map(read).collect()
}
