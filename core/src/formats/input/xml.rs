//! GraphML, and the graphs that our own SVG pictures carry.

use super::edges::{Edges, Listing, Vertex, Vertices, check_weight};
use super::stream::decode;
use super::{Entries, Entry, Options};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::Claims;
use crate::formats::syntax::grammar::{MAX_DEPTH, Source};
use crate::formats::text::{Line, ParseError, quoted};
use roxmltree::{Document, Node};

pub(super) fn is_xml(line: &Line) -> bool {
    ["<?xml", "<graphml", "<svg"].iter().any(|start| line.text.starts_with(start))
}

pub(super) fn read(lines: &[Line], options: Options, notes: &mut Notes) -> Entries {
    let source = Source::of(lines);
    check_depth(&source)?;
    let document = Document::parse(source.text()).map_err(|error| {
        let line = lines.get(error.pos().row as usize - 1).unwrap_or(&lines[0]);
        // The parser's own position counts only the lines that hold something.
        line.error(
            error
                .to_string()
                .rsplit_once(" at ")
                .map_or(error.to_string(), |(cause, _)| cause.into()),
        )
    })?;
    let (root, reader) = (document.root_element(), Reader { source: &source, options });
    let entries: Vec<Entry> = match root.tag_name().name() {
        "graphml" => children(root, "graph").map(|graph| reader.graph(root, graph)).collect(),
        "svg" => {
            notes.format = "a picture from `draw`";
            let graphs = children(root, "metadata")
                .flat_map(|data| data.text().unwrap_or_default().split_whitespace());
            graphs.map(|text| decode(text, reader.line(root))).collect()
        }
        other => Err(ParseError::new(
            reader.line(root),
            format!("the element {} is not graphml", quoted(other)),
        )),
    }?;
    if entries.is_empty() {
        Err(ParseError::new(reader.line(root), "there is no graph"))
    } else {
        Ok(entries)
    }
}

/// The parser calls itself for each level of elements, so their depth is limited before it runs.
fn check_depth(source: &Source) -> Result<(), ParseError> {
    let (text, mut depth) = (source.text(), 0usize);
    let mut hidden_until = 0;
    for (offset, _) in text.match_indices('<') {
        let tag = &text[offset + 1..];
        let hiding = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        match hiding {
            _ if offset < hidden_until => {}
            Some((start, end)) => {
                hidden_until = tag[start.len()..]
                    .find(end)
                    .map_or(text.len(), |length| offset + start.len() + length + 1)
            }
            None if tag.starts_with('/') => depth = depth.saturating_sub(1),
            None => depth += usize::from(!is_empty_element(tag)),
        }
        if depth > MAX_DEPTH {
            return Err(ParseError::new(
                source.line_at(offset),
                "the elements are nested too deeply",
            ));
        }
    }
    Ok(())
}

/// Whether the tag ends with `/>`, outside the quotes of its attributes.
fn is_empty_element(tag: &str) -> bool {
    let (mut quote, mut last) = (None, ' ');
    for character in tag.chars().take_while(|&character| character != '<') {
        match (quote, character) {
            (None, '>') => return last == '/',
            (None, '"' | '\'') => quote = Some(character),
            _ => quote = quote.filter(|&open| open != character),
        }
        last = character;
    }
    false
}

fn children<'a, 'i>(parent: Node<'a, 'i>, name: &'a str) -> impl Iterator<Item = Node<'a, 'i>> {
    parent.children().filter(move |child| child.tag_name().name() == name)
}

struct Reader<'a> {
    source: &'a Source,
    options: Options,
}

impl Reader<'_> {
    fn line(&self, node: Node) -> usize {
        self.source.line_at(node.range().start)
    }

    fn graph(&self, root: Node, graph: Node) -> Result<Entry, ParseError> {
        let weights: Vec<_> = children(root, "key")
            .filter(|key| key.attribute("attr.name") == Some("weight"))
            .filter_map(|key| key.attribute("id"))
            .take(8)
            .collect();
        let mut claims = Claims {
            is_directed: graph.attribute("edgedefault") == Some("directed"),
            ..Claims::default()
        };
        let mut edges = Edges::new(self.line(graph), Vertices::Declared, Listing::Uniform);
        for element in graph.children().filter(Node::is_element) {
            let (line, name) = (self.line(element), element.tag_name().name());
            let vertex = |key: &str| {
                element
                    .attribute(key)
                    .map(Vertex::named)
                    .ok_or_else(|| ParseError::new(line, format!("this {name} has no {key}")))
            };
            match name {
                _ if children(element, "graph").next().is_some() => {
                    return Err(ParseError::new(line, "a graph inside a graph is not read"));
                }
                "node" => edges.listed.push((line, vertex("id")?)),
                "edge" => {
                    claims.is_directed |= element.attribute("directed") == Some("true");
                    let mut data = children(element, "data").filter(|data| {
                        data.attribute("key").is_some_and(|key| weights.contains(&key))
                    });
                    data.try_for_each(|weight| {
                        check_weight(weight.text().unwrap_or_default().trim(), line)
                    })?;
                    edges.edges.push((line, [vertex("source")?, vertex("target")?]));
                }
                "data" | "desc" => {}
                _ => {
                    return Err(ParseError::new(
                        line,
                        format!("the element {} is not read", quoted(name)),
                    ));
                }
            }
        }
        edges.finish(&claims, self.options)
    }
}
