//! A literal as graphs: a list, a dictionary of neighbours, or a record such as node-link JSON.

use super::edges::{Edges, Listing, Vertex, Vertices, check_extra, check_weight};
use super::stream::{GRAPH6_NAMES, decode};
use super::{Entries, Entry, Format, Options, paulis, tables};
use crate::formats::syntax::Notes;
use crate::formats::syntax::calls::{Unwrapped, ends_of_edge, is_scalar, unwrap};
use crate::formats::syntax::claims::{Claims, check, state};
use crate::formats::syntax::literal::{Node, Value};
use crate::formats::syntax::table::Table;
use crate::formats::text::{Line, ParseError};
use std::collections::{HashMap, HashSet};

const SIZE_NAMES: [&str; 7] =
    ["n", "order", "num_nodes", "num_vertices", "num_qubits", "nodes", "vertices"];
const VERTEX_NAMES: [&str; 2] = ["nodes", "vertices"];
const EDGE_NAMES: [&str; 4] = ["edges", "links", "edge_list", "edgelist"];
const MATRIX_NAMES: [&str; 4] = ["adjacency_matrix", "adjacency", "adj", "matrix"];
const STATE_NAMES: [&str; 6] =
    ["stabilizers", "stabilisers", "stabilizer", "stabiliser", "generators", QISKIT_QEC];
/// The code library of qiskit-qec has this field, in which qubits count from 0.
const QISKIT_QEC: &str = "isotropic_generators";

pub(super) fn read(
    node: &Node,
    mut claims: Claims,
    options: Options,
    notes: &mut Notes,
) -> Entries {
    let Unwrapped { data, vertices, is_neighbours } = unwrap(node, &mut claims)?;
    if let Some(entries) = data.entries().filter(|entries| !entries.is_empty()) {
        return match Record::of(data.line, &entries)? {
            Some(record) => Ok(vec![record.read(claims, options, notes)?]),
            None if entries.iter().all(|(_, value)| field(value, &STATE_NAMES).is_some()) => {
                each(entries.iter().map(|&(_, value)| value), &claims, options, notes)
            }
            None => Ok(vec![neighbours(data.line, &entries, &claims, options, notes)?]),
        };
    }
    let items = match &data.value {
        Value::List(_, items) => &items[..],
        Value::Atom(text) if data.number().is_none() => {
            let entry = decode(text, data.line)?;
            notes.format = entry.format;
            return check(claims.n, entry.graph.n(), "vertices", data.line).map(|()| vec![entry]);
        }
        _ => std::slice::from_ref(&data),
    };
    let is_flat = |list: &Node| list.items().is_some_and(|items| items.iter().all(is_scalar));
    match (vertices.as_deref(), items) {
        (Some(vertices), _) => {
            return Ok(vec![listed(data.line, Some(vertices), items, &claims, options, notes)?]);
        }
        // Sage's `Graph([vertices, edges])`.
        (_, [vertices, edges])
            if is_flat(vertices)
                && !is_flat(edges)
                && edges.items().is_some()
                && edges.entries().is_none() =>
        {
            return Ok(vec![listed(
                data.line,
                vertices.items(),
                edges.items().unwrap_or_default(),
                &claims,
                options,
                notes,
            )?]);
        }
        _ => {}
    }
    if !items.is_empty() && items.iter().all(|item| is_a_graph(item, items)) {
        return each(items.iter(), &claims, options, notes);
    }
    if !is_neighbours && items.first().is_some_and(|item| item.entries().is_some()) {
        return Ok(vec![listed(data.line, None, items, &claims, options, notes)?]);
    }
    let options = if is_neighbours {
        Options { format: Some(Format::Neighbours), ..options }
    } else {
        options
    };
    tables::read(Table::of_list(data.line, items), &claims, options, notes)
}

fn each<'a>(
    items: impl Iterator<Item = &'a Node>,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Entries {
    let found = items.map(|item| read(item, claims.clone(), options, notes));
    Ok(found.collect::<Result<Vec<_>, _>>()?.concat())
}

/// Whether an item of this list is a whole graph.
fn is_a_graph(item: &Node, list: &[Node]) -> bool {
    // `((0, 0), (0, 1))` is an edge of a grid, and `[(0, 1), (1, 2)]` is a graph.
    let is_edge = |opener: char, items: &[Node]| {
        items.iter().any(|item| item.items().is_none() || item.entries().is_some())
            || items.len() == 2
                && (opener == '('
                    || list.iter().all(|other| other.items().is_some_and(|ends| ends.len() == 2))
                        && shares_an_end(list))
    };
    match &item.value {
        Value::Atom(text) => text.len() > 1 && decode(text, 0).is_ok(),
        Value::Call(..) => !is_scalar(item) && ends_of_edge(item).is_none(),
        Value::List(opener, items) => match item.entries() {
            Some(entries) => {
                !entries.is_empty() && !entries.iter().any(|(key, _)| key.atom() == Some("source"))
            }
            None => !items.is_empty() && !is_edge(*opener, items),
        },
        _ => false,
    }
}

/// Whether, in a list of pairs, some tuple is in two of them. JSON writes a grid's edges so.
fn shares_an_end(list: &[Node]) -> bool {
    let ends: Vec<&Node> = list.iter().flat_map(|pair| pair.items().unwrap_or_default()).collect();
    let has_loop = ends.iter().any(|end| {
        end.items().is_some_and(|tuple| tuple.len() == 2 && tuple[0].text() == tuple[1].text())
    });
    has_loop && ends.iter().map(|end| end.text()).collect::<HashSet<_>>().len() < ends.len()
}

/// Reads `{vertex: neighbours}`, where the neighbours are a list, or a dictionary of attributes.
fn neighbours(
    line: usize,
    entries: &[(&Node, &Node)],
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "a dictionary of neighbours";
    let (mut edges, mut keys) =
        (Edges::new(line, Vertices::Mentioned, Listing::Either), HashSet::new());
    // pandas writes a matrix so, with its zeros.
    let is_matrix =
        entries.iter().all(|(_, row)| row.entries().is_some_and(|row| row.len() == entries.len()));
    let claims = &Claims { is_directed: claims.is_directed || is_matrix, ..claims.clone() };
    for &(head, others) in entries {
        let others = unwrap(others, &mut Claims::default())?.data;
        if !keys.insert(Vertex::of(head)?) {
            return Err(head.error(format!("the vertex {} is listed twice", head.quoted())));
        }
        edges.listed.push((head.line, Vertex::of(head)?));
        match (others.entries(), others.items()) {
            (Some(attributes), _) => attributes
                .iter()
                .filter(|(_, extra)| !is_matrix || extra.number() != Some(0))
                .try_for_each(|(other, extra)| {
                    check_extra(extra, notes).and(edges.join(head, other))
                })?,
            (_, Some(others)) => others.iter().try_for_each(|other| edges.join(head, other))?,
            _ => {
                return Err(
                    others.error(format!("the neighbours of {} are not a list", head.quoted()))
                );
            }
        }
    }
    edges.finish(claims, options)
}

fn field<'a>(item: &'a Node, names: &[&str]) -> Option<&'a Node> {
    let entries = item.entries()?;
    names
        .iter()
        .find_map(|name| entries.iter().find(|(key, _)| key.atom() == Some(name)))
        .map(|&(_, value)| value)
}

/// Reads edges beside a list of vertices. Either may be records with `id`, `source` and `target`.
fn listed(
    line: usize,
    vertices: Option<&[Node]>,
    links: &[Node],
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "vertices and edges";
    let vertex = |node: &Node| Vertex::named(&node.text());
    let mut edges = Edges::new(
        line,
        if vertices.is_some() { Vertices::Declared } else { Vertices::Implied },
        Listing::Uniform,
    );
    for node in vertices.into_iter().flatten() {
        let id = if node.entries().is_some() { field(node, &["id", "name"]) } else { Some(node) };
        edges.listed.push((node.line, vertex(id.ok_or_else(|| node.error("a vertex has no id"))?)));
    }
    for link in links {
        let named = field(link, &["source", "from"]).zip(field(link, &["target", "to"]));
        let (u, v) = match (&link.value, ends_of_edge(link), named) {
            (.., Some(ends)) => {
                field(link, &["weight"])
                    .map_or(Ok(()), |weight| check_weight(&weight.text(), link.line))?;
                ends
            }
            (Value::Link { ends, .. }, ..) if ends.len() == 2 => (&ends[0], &ends[1]),
            (_, Some([u, v]), _) => (u, v),
            (Value::List(_, cells), ..)
                if (2..=3).contains(&cells.len()) && link.entries().is_none() =>
            {
                cells.get(2).map_or(Ok(()), |extra| check_extra(extra, notes))?;
                (&cells[0], &cells[1])
            }
            _ => return Err(link.error(format!("{} is not an edge", link.quoted()))),
        };
        edges.edges.push((link.line, [vertex(u), vertex(v)]));
    }
    edges.finish(claims, options)
}

/// A dictionary whose keys say what its values are. Keys that are not known are notes on the graph.
struct Record<'a> {
    line: usize,
    fields: HashMap<String, &'a Node>,
}

impl<'a> Record<'a> {
    fn of(line: usize, entries: &[(&Node, &'a Node)]) -> Result<Option<Self>, ParseError> {
        let fields: HashMap<String, &Node> =
            entries.iter().map(|(key, value)| (key.text().to_lowercase(), *value)).collect();
        let names = [&GRAPH6_NAMES[..], &EDGE_NAMES, &MATRIX_NAMES, &STATE_NAMES, &["adjacencies"]]
            .concat();
        if !names.iter().any(|name| fields.contains_key(*name)) {
            return Ok(None);
        }
        if fields.len() < entries.len() {
            return Err(ParseError::new(line, "a key is repeated"));
        }
        Ok(Some(Self { line, fields }))
    }

    fn get(&self, names: &[&str]) -> impl Iterator<Item = &'a Node> {
        names.iter().filter_map(|name| self.fields.get(*name).copied())
    }

    /// Reads every field that gives the graph. They must all give the same.
    fn read(
        &self,
        mut claims: Claims,
        options: Options,
        notes: &mut Notes,
    ) -> Result<Entry, ParseError> {
        let line = self.line;
        notes.format = "a record";
        self.get(&SIZE_NAMES)
            .filter_map(Node::number)
            .try_for_each(|n| state(&mut claims.n, n, line))?;
        claims.is_directed |= self.get(&["directed"]).any(|flag| flag.number() == Some(1));
        let vertices = self.get(&VERTEX_NAMES).find_map(Node::items);
        let mut found = Vec::new();
        for text in self.get(&GRAPH6_NAMES).filter_map(Node::atom).filter(|&text| text != "null") {
            found.push(decode(text, line)?);
        }
        for links in self.get(&EDGE_NAMES).filter_map(Node::items) {
            found.push(listed(line, vertices, links, &claims, options, notes)?);
        }
        for matrix in self.get(&MATRIX_NAMES) {
            found.extend(self.adjacency(matrix, vertices, &claims, options, notes)?);
        }
        for strings in self.get(&STATE_NAMES).filter_map(Node::items) {
            found.extend(self.generators(strings, &claims, options, notes)?);
        }
        found.extend(self.grape(&claims, options, notes)?);
        let count = self.get(&EDGE_NAMES).find_map(Node::number);
        let entry = found
            .pop()
            .ok_or_else(|| ParseError::new(line, "no field of this record gives a graph"))?;
        if found.iter().any(|other| {
            other.graph != entry.graph || options.codes && other.code() != entry.code()
        }) {
            return Err(ParseError::new(line, "two fields of this record give different graphs"));
        }
        check(claims.n, entry.graph.n(), "vertices", line)?;
        check(count, entry.graph.edge_count(), "edges", line).map(|()| entry)
    }

    fn generators(
        &self,
        strings: &[Node],
        claims: &Claims,
        options: Options,
        notes: &mut Notes,
    ) -> Entries {
        let has = |name: &str| self.fields.contains_key(name);
        let options = Options {
            // Qiskit's `Clifford.to_dict()` has the destabilisers too.
            qubit_0_last: options.qubit_0_last.or(Some(has("destabilizer"))),
            first_vertex: options.first_vertex.or(has(QISKIT_QEC).then_some(0)),
            vertices: options.vertices.or(claims.n),
            several: false,
            ..options
        };
        let lines: Vec<Line> = strings
            .iter()
            .map(|string| Line { number: string.line, text: string.text() })
            .collect();
        let entries = paulis::read(&lines, options, notes)?;
        let k = self.get(&["k"]).find_map(Node::number).filter(|_| options.codes);
        entries
            .iter()
            .try_for_each(|entry| check(k, entry.code().k(), "logical qubits", self.line))?;
        Ok(entries)
    }

    /// A matrix, a dictionary of neighbours, or networkx's list of each vertex's neighbours as records.
    fn adjacency(
        &self,
        value: &Node,
        vertices: Option<&[Node]>,
        claims: &Claims,
        options: Options,
        notes: &mut Notes,
    ) -> Entries {
        let lists = value.items().unwrap_or_default();
        let are_records = lists.iter().all(|list| {
            list.items().is_some_and(|list| list.iter().all(|other| other.entries().is_some()))
        });
        let Some(vertices) = vertices.filter(|_| are_records) else {
            let is_matrix =
                lists.iter().all(|row| row.items().is_some_and(|cells| cells.len() == lists.len()));
            let options = Options {
                format: options.format.or(is_matrix.then_some(Format::Matrix)),
                ..options
            };
            return read(value, claims.clone(), options, notes);
        };
        check(Some(vertices.len()), lists.len(), "lists of neighbours", self.line)?;
        let id = |node: &Node| {
            field(node, &["id"]).cloned().ok_or_else(|| node.error("a vertex has no id"))
        };
        let mut links = Vec::new();
        for (vertex, others) in vertices.iter().zip(lists) {
            for other in others.items().unwrap_or_default() {
                links.push(Node::new(
                    other.line,
                    Value::List('(', vec![id(vertex)?, id(other)?, other.clone()]),
                ));
            }
        }
        Ok(vec![listed(self.line, Some(vertices), &links, claims, options, notes)?])
    }

    /// A record of GAP's package GRAPE lists neighbours for one vertex of each orbit of its group.
    fn grape(&self, claims: &Claims, options: Options, notes: &mut Notes) -> Entries {
        let Some(lists) = self.get(&["adjacencies"]).find_map(Node::items) else {
            return Ok(Vec::new());
        };
        if claims.n != Some(lists.len()) {
            return Err(ParseError::new(
                self.line,
                "only a record that lists the neighbours of every vertex is read",
            ));
        }
        let options =
            Options { format: Some(Format::Neighbours), first_vertex: Some(1), ..options };
        tables::read(Table::of_list(self.line, lists), claims, options, notes)
    }
}
