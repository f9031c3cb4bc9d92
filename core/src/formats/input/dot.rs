//! Graphviz's DOT language. Attributes say how to draw a graph, so all but a weight are harmless.

use super::edges::{Edges, Listing, Vertex, Vertices, check_weight};
use super::{Entries, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::Claims;
use crate::formats::syntax::grammar::{
    Input, Parsed, Source, blank, close, deeper, line, refuse, string, token, word,
};
use crate::formats::text::Line;
use crate::graph::Graph;
use winnow::ascii::Caseless;
use winnow::combinator::{alt, opt, peek, preceded, repeat, terminated};
use winnow::prelude::*;
use winnow::token::{none_of, take_while};

/// No graph within the limit on vertices needs more.
const MAX_EDGES: usize = 1 << 20;

pub(super) fn is_dot(lines: &[Line]) -> bool {
    let head =
        |input: &mut Input| (header, blank, '{', winnow::token::rest).void().parse_next(input);
    Source::of(&lines[..lines.len().min(20)]).parse(head).is_ok()
}

fn keyword(input: &mut Input, wanted: &'static str) -> Parsed<bool> {
    let found = opt(preceded(blank, word.verify(|found: &str| found.eq_ignore_ascii_case(wanted))))
        .parse_next(input)?;
    Ok(found.is_some())
}

/// Says whether the graph is strict and whether it is directed, and gives its name.
fn header(input: &mut Input) -> Parsed<(bool, bool, Option<String>)> {
    let strict = keyword(input, "strict")?;
    let directed = keyword(input, "digraph")?;
    if !directed {
        (blank, Caseless("graph"), peek(alt((' ', '\n', '{')))).parse_next(input)?;
    }
    Ok((strict, directed, opt(name).parse_next(input)?))
}

fn name(input: &mut Input) -> Parsed<String> {
    fn html(input: &mut Input, depth: usize) -> Parsed<()> {
        '<'.parse_next(input)?;
        let depth = deeper(input, depth)?;
        terminated(
            repeat(0.., alt((none_of(['<', '>']).void(), |input: &mut Input| html(input, depth)))),
            '>',
        )
        .parse_next(input)
    }
    let plain =
        (opt('-'), take_while(1.., |c: char| c.is_alphanumeric() || "_.".contains(c))).take();
    let markup = (|input: &mut Input| html(input, 0)).take();
    preceded(blank, alt((string, plain.map(String::from), markup.map(String::from))))
        .parse_next(input)
}

fn attributes(input: &mut Input) -> Parsed<Vec<(String, String)>> {
    let mut found = Vec::new();
    while token(input, "[")? {
        while let Some(key) = opt(name).parse_next(input)? {
            found.push((key, preceded((blank, '='), name).parse_next(input)?));
            let _ = token(input, ",")? || token(input, ";")?;
        }
        close(input, "]")?;
    }
    Ok(found)
}

struct Reader {
    /// The last is the one being read.
    graphs: Vec<Edges>,
    operator: &'static str,
    /// Our own picture of an orbit has a cluster for each member, and arrows between the clusters.
    is_ours: bool,
}

impl Reader {
    /// Reads statements to the closing brace, and returns the vertices that they mention.
    fn statements(&mut self, input: &mut Input, depth: usize) -> Parsed<Vec<Vertex>> {
        let (depth, mut mentioned) = (deeper(input, depth)?, Vec::new());
        loop {
            if token(input, ";")? || token(input, ",")? {
                continue;
            }
            if keyword(input, "graph")? || keyword(input, "node")? || keyword(input, "edge")? {
                attributes(input)?;
            } else if opt((name, blank, '=', name)).parse_next(input)?.is_none() {
                let Some(first) = self.operand(input, depth)? else { break };
                for vertex in self.chain(input, first, depth)? {
                    if !mentioned.contains(&vertex) && mentioned.len() <= Graph::MAX_VERTICES {
                        mentioned.push(vertex);
                    }
                }
            }
        }
        close(input, "}").map(|()| mentioned)
    }

    /// Reads a vertex or a subgraph.
    fn operand(&mut self, input: &mut Input, depth: usize) -> Parsed<Option<Vec<Vertex>>> {
        let is_subgraph = keyword(input, "subgraph")?;
        let name = opt(name).parse_next(input)?;
        if (is_subgraph || name.is_none()) && token(input, "{")? {
            let is_member = self.is_ours
                && name.is_some_and(|name| name.starts_with("cluster") && name != "cluster0");
            self.graphs.extend(
                is_member.then(|| Edges::new(line(input), Vertices::Mentioned, Listing::Uniform)),
            );
            return self.statements(input, depth).map(Some);
        }
        if is_subgraph {
            return refuse(input, "a subgraph needs braces");
        }
        // A port only says where an edge touches the vertex.
        repeat::<_, _, (), _, _>(0..=2, (':', self::name)).parse_next(input)?;
        Ok(name.map(|name| vec![Vertex::named(&name)]))
    }

    /// Reads the rest of a statement about vertices or edges.
    fn chain(
        &mut self,
        input: &mut Input,
        first: Vec<Vertex>,
        depth: usize,
    ) -> Parsed<Vec<Vertex>> {
        let (line, mut operands) = (line(input), vec![first]);
        while token(input, self.operator)? {
            let Some(next) = self.operand(input, depth)? else {
                return refuse(input, "an edge has no second vertex");
            };
            operands.push(next);
        }
        let attributes = attributes(input)?;
        let get =
            |wanted: &str| attributes.iter().find(|(key, _)| key == wanted).map(|(_, value)| value);
        if let Some(Err(error)) =
            get("weight").filter(|_| operands.len() > 1).map(|weight| check_weight(weight, line))
        {
            return refuse(input, error.cause);
        }
        let Some(graph) =
            self.graphs.last_mut().filter(|_| !(self.is_ours && get("ltail").is_some()))
        else {
            return Ok(Vec::new());
        };
        if let [vertices] = &operands[..] {
            graph.listed.extend(vertices.iter().map(|vertex| (line, vertex.clone())));
        }
        for ends in operands.windows(2) {
            graph.edges.extend(
                ends[0]
                    .iter()
                    .flat_map(|u| ends[1].iter().map(move |v| (line, [u.clone(), v.clone()]))),
            );
            if graph.edges.len() > MAX_EDGES {
                return refuse(input, "there are too many edges");
            }
        }
        Ok(operands.concat())
    }
}

pub(super) fn read(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let graph = |input: &mut Input| {
        let (strict, is_directed, name) = header(input)?;
        let first = Edges::new(
            line(input),
            Vertices::Mentioned,
            if strict { Listing::Merged } else { Listing::Uniform },
        );
        let mut reader = Reader {
            graphs: vec![first],
            operator: if is_directed { "->" } else { "--" },
            is_ours: name.as_deref() == Some("orbitgen"),
        };
        (blank, '{').parse_next(input)?;
        reader.statements(input, 0)?;
        blank(input)?;
        let claims = Claims { is_directed, ..Claims::default() };
        Ok(reader
            .graphs
            .into_iter()
            .map(|graph| graph.finish(&claims, options))
            .collect::<Vec<_>>())
    };
    Source::of(lines)
        .parse(repeat::<_, _, Vec<_>, _, _>(1.., graph))?
        .into_iter()
        .flatten()
        .collect()
}
