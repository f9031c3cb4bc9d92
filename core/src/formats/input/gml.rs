//! GML, in which everything is a key and its value, and a value may be a list of those.

use super::edges::{Edges, Listing, Vertex, Vertices, check_weight};
use super::{Entries, Entry, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::Claims;
use crate::formats::syntax::grammar::{
    Input, Parsed, Source, blank, close, deeper, line, refuse, take, word,
};
use crate::formats::text::{Line, ParseError, quoted};
use std::collections::{HashMap, HashSet};
use winnow::combinator::{alt, delimited, opt};
use winnow::prelude::*;
use winnow::token::{take_till, take_while};

struct Field<'a> {
    line: usize,
    key: &'a str,
    text: &'a str,
    list: Vec<Field<'a>>,
}

impl Field<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.list.iter().find(|field| field.key == key).map(|field| field.text)
    }

    /// The value of a key that must occur once.
    fn required(&self, key: &str) -> Result<&str, ParseError> {
        let is_single = self.list.iter().filter(|field| field.key == key).count() == 1;
        self.get(key)
            .filter(|_| is_single)
            .ok_or_else(|| ParseError::new(self.line, format!("this {} needs one {key}", self.key)))
    }

    fn all(&self, key: &str) -> impl Iterator<Item = &Self> {
        self.list.iter().filter(move |field| field.key == key)
    }
}

pub(super) fn is_gml(lines: &[Line]) -> bool {
    let lines = lines
        .iter()
        .map(|line| line.text.as_str())
        .skip_while(|text| text.starts_with("Creator") || text.starts_with("Version"));
    let start = lines.take(3).collect::<Vec<_>>().join(" ");
    let inside = start.strip_prefix("graph").and_then(|rest| rest.trim_start().strip_prefix('['));
    inside.is_some_and(|inside| {
        inside.trim_start().starts_with(|c: char| c.is_alphabetic() || c == ']')
    })
}

fn fields<'a>(input: &mut Input<'a>, depth: usize) -> Parsed<Vec<Field<'a>>> {
    let mut found = Vec::new();
    loop {
        blank(input)?;
        let line = line(input);
        let Some(key) = opt(word).parse_next(input)? else { return Ok(found) };
        blank(input)?;
        let mut field = Field { line, key, text: "", list: Vec::new() };
        if take(input, "[") {
            let depth = deeper(input, depth)?;
            field.list = fields(input, depth)?;
            close(input, "]")?;
        } else {
            let value = alt((
                delimited('"', take_till(0.., '"'), '"'),
                take_while(1.., |c: char| c.is_alphanumeric() || "+-.".contains(c)),
            ));
            let Some(text) = opt(value).parse_next(input)? else {
                return refuse(input, format!("the key {} has no value", quoted(key)));
            };
            field.text = text;
        }
        found.push(field);
    }
}

pub(super) fn read(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let source = Source::of(lines);
    let top = source.parse(|input: &mut _| fields(input, 0))?;
    if let Some(stray) =
        top.iter().find(|field| !["graph", "Creator", "Version"].contains(&field.key))
    {
        return Err(ParseError::new(
            stray.line,
            format!("{} stands outside the graph", quoted(stray.key)),
        ));
    }
    top.iter()
        .filter(|field| field.key == "graph")
        .map(|graph| read_graph(graph, options))
        .collect()
}

fn read_graph(graph: &Field, options: Options) -> Result<Entry, ParseError> {
    // networkx numbers its vertices in the order in which they were added, and keeps their own names
    // as labels.
    let labels: HashSet<_> = graph.all("node").map(|node| node.get("label")).collect();
    let by_label = labels.len() == graph.all("node").count() && !labels.contains(&None);
    let (mut edges, mut vertices) =
        (Edges::new(graph.line, Vertices::Declared, Listing::Uniform), HashMap::new());
    for node in graph.all("node") {
        let vertex = Vertex::named(node.required(if by_label { "label" } else { "id" })?);
        if vertices.insert(node.required("id")?, vertex.clone()).is_some() {
            return Err(ParseError::new(node.line, "this node's id is repeated"));
        }
        edges.listed.push((node.line, vertex));
    }
    for edge in graph.all("edge") {
        let end = |key: &str| {
            let id = edge.required(key)?;
            vertices.get(id).cloned().ok_or_else(|| {
                ParseError::new(edge.line, format!("there is no node {}", quoted(id)))
            })
        };
        edge.get("weight").map_or(Ok(()), |weight| check_weight(weight, edge.line))?;
        edges.edges.push((edge.line, [end("source")?, end("target")?]));
    }
    edges.finish(
        &Claims { is_directed: graph.get("directed") == Some("1"), ..Claims::default() },
        options,
    )
}
