//! The calls that programs wrap their data in. Each is known, and so is each of its arguments.

use super::claims::{Claims, check, check_field, state};
use super::literal::{Gap, Node, Value, is_name};
use crate::formats::text::{ParseError, quoted};
use std::collections::HashSet;

/// Calls whose sizes are those of a matrix.
const MATRICES: &str = "array asarray matrix mat tensor dataframe csr_matrix csr_array coo_matrix coo_array \
    sparse sparsematrix bitmatrix logical double immutablematrix matrixspace kmatrixspace rmatrixspace \
    gf gf2 fieldarray reshape adjacencygraph from_numpy_array from_numpy_matrix adjacency \
    from_adjacency_matrix graph_from_adjacency_matrix";
const CODES: &str = "linearcode code generatormatcode binarycode classicalcode";
const PARITY_CHECKS: &str = "checkmatcode from_parity_check_matrix linearcodefromcheckmatrix";
const GRAPHS: &str = "graph simplegraph pygraph undirectedgraph graphstate graphplot digraph make_graph \
    make_undirected_graph";
const EDGE_LISTS: &str = "edgeview edgesview edgedataview from_edgelist add_edges_from add_edges from_edges \
    extend_from_edge_list couplingmap graph_from_edgelist simplegraphfromiterator tuplelist";
const STATES: &str = "clifford stabilizerstate";
/// Calls that leave their argument as it is.
const PLAIN: &str = "vector list set tuple sorted frozenset dict immutable astype tolist toarray todense copy \
    adjacencyview atlasview from_dict_of_lists from_dict_of_dicts node_link_graph from_graph6_bytes \
    from_sparse6_bytes";
/// Calls whose arguments are themselves the items.
const LISTS: &str = "c rbind bool int int8 int64 uint8 float64 any edgelist weightededgelist";
const EDGES: &str = "edge undirectededge simpleedge";
const RINGS: &str = "gf finitefield galoisfield zmod integers integermodring residueclassring";
const TYPES: &str = "zz qq integerring gf2 int bool uint8 int8 int64";
/// Named arguments that say nothing about the data.
const HARMLESS: &str = "dtype sparse immutable name format device weighted loops multiedges mode \
    vertexlabels vertexsize vertexstyle edgestyle graphlayout imagesize plottheme vertexcoordinates";

/// A name without its package, in lower case.
fn short(name: &str) -> String {
    name.rsplit(['.', ':']).next().unwrap_or(name).to_lowercase()
}

fn among(names: &str, name: &str) -> bool {
    let name = short(name);
    names.split_whitespace().any(|known| known == name)
}

/// Whether a call is one cell of a table, such as `Edge(1, 2)` or GAP's `0*Z(2)`.
pub(crate) fn is_cell(name: &str, node: &Node) -> bool {
    among(EDGES, name) || is_scalar(node)
}

pub(crate) fn is_scalar(node: &Node) -> bool {
    node.atom().is_some() || gap_element(node).is_some()
}

/// The ends of `Edge(1, 2)` and its like.
pub(crate) fn ends_of_edge(node: &Node) -> Option<&[Node]> {
    if let Value::Call(name, ends) = &node.value {
        among(EDGES, name).then_some(ends)
    } else {
        None
    }
}

/// For GAP's `Z(q)`, `Z(q)^k`, `0*Z(q)` and `One(GF(q))`: q, and whether the element is not zero.
pub(crate) fn gap_element(node: &Node) -> Option<(String, bool)> {
    let Value::Call(name, arguments) = &node.value else { return None };
    match (name.as_str(), &arguments[..]) {
        ("Z", [order]) => Some((power(order), true)),
        ("One" | "Zero", [field]) => Some((ring_order(field)?, name == "One")),
        ("^", [base, exponent]) => exponent.number().and(gap_element(base)),
        ("*", [factor, element]) => {
            let (order, value) = gap_element(element)?;
            Some((order, value && factor.number().filter(|&factor| factor < 2)? == 1))
        }
        _ => None,
    }
}

/// The text of `2` or `2^3`.
fn power(order: &Node) -> String {
    match &order.value {
        Value::Call(name, sides) if name == "^" => {
            sides.iter().map(Node::text).collect::<Vec<_>>().join("^")
        }
        _ => order.text(),
    }
}

/// The q of `GF(q)` and its like.
fn ring_order(node: &Node) -> Option<String> {
    match &node.value {
        Value::Call(name, arguments)
            if among(RINGS, name)
                && arguments.iter().all(|argument| argument.items().is_none()) =>
        {
            let degree = arguments.get(1).and_then(Node::number).map(|degree| format!("^{degree}"));
            Some(power(arguments.first()?) + &degree.unwrap_or_default())
        }
        _ => None,
    }
}

/// Whether a statement only names a field, or makes a code or graph of a value from earlier.
pub(crate) fn holds_no_data(node: &Node, names: &HashSet<String>) -> Result<bool, ParseError> {
    if let Some(order) = ring_order(node) {
        return check_field(&order, node.line).map(|()| true);
    }
    let Value::Call(name, arguments) = &node.value else { return Ok(false) };
    let is_earlier = |argument: &Node| argument.atom().is_some_and(|text| names.contains(text));
    Ok((among(CODES, name) || among(GRAPHS, name) && !among("digraph", name))
        && arguments.iter().all(is_earlier))
}

/// Drops the F of `Matrix(F, …)`, where an earlier statement has named a field so.
pub(crate) fn without_rings(mut node: Node, names: &HashSet<String>) -> Node {
    if let Value::Call(_, arguments) = &mut node.value
        && arguments.first().and_then(Node::atom).is_some_and(|first| names.contains(first))
    {
        arguments.remove(0);
    }
    node
}

/// The numbers of `range(5)`, `Range[5]` or `[1..5]`.
fn range(node: &Node) -> Option<std::ops::Range<usize>> {
    let (name, arguments) = match &node.value {
        Value::List(_, items) if items.len() == 1 => return range(&items[0]),
        Value::Call(name, arguments) => (name.as_str(), arguments),
        _ => return None,
    };
    match (name, &arguments.iter().map(Node::number).collect::<Option<Vec<_>>>()?[..]) {
        ("range", &[end]) => Some(0..end),
        ("range", &[start, end]) => Some(start..end),
        ("Range", &[last]) => Some(1..last + 1),
        ("..", &[first, last]) => Some(first..last + 1),
        _ => None,
    }
}

/// The data inside some calls.
pub(crate) struct Unwrapped {
    pub data: Node,
    /// The vertices, where they are listed beside the edges.
    pub vertices: Option<Vec<Node>>,
    /// Whether the data is each vertex's neighbours, in order.
    pub is_neighbours: bool,
}

/// Takes the calls off a value, and records what they state.
pub(crate) fn unwrap(node: &Node, claims: &mut Claims) -> Result<Unwrapped, ParseError> {
    let plain = |data: Node| Ok(Unwrapped { data, vertices: None, is_neighbours: false });
    let (name, arguments) = match &node.value {
        Value::Call(name, arguments) if !is_cell(name, node) => (name, arguments),
        _ => return plain(node.clone()),
    };
    if let ("*" | "^", [one, other]) = (name.as_str(), &arguments[..]) {
        // GAP turns a matrix of integers into one over a field by multiplying it by a unit.
        return match (name.as_str(), gap_element(one), gap_element(other), other.number()) {
            ("*", _, Some((order, true)), _) => {
                check_field(&order, node.line).and_then(|()| unwrap(one, claims))
            }
            ("*", Some((order, true)), ..) => {
                check_field(&order, node.line).and_then(|()| unwrap(other, claims))
            }
            ("^", _, _, Some(0)) if matches!(&one.value, Value::Call(inner, _) if inner == "*") => {
                unwrap(one, claims)
            }
            _ => Err(node.error("arithmetic is not evaluated: give its result")),
        };
    }
    let is_dictionary =
        among("dict rec", name) && arguments.iter().all(|argument| argument.pair().is_some());
    if among(LISTS, name) || is_dictionary {
        let items = arguments
            .iter()
            .map(|item| Ok(Node { gap: item.gap, ..unwrap(item, &mut Claims::default())?.data }));
        return plain(Node::new(
            node.line,
            Value::List(
                if is_dictionary { '{' } else { '[' },
                items.collect::<Result<_, ParseError>>()?,
            ),
        ));
    }
    if ![MATRICES, CODES, PARITY_CHECKS, GRAPHS, EDGE_LISTS, STATES, PLAIN]
        .iter()
        .any(|names| among(names, name))
    {
        return Err(node.error(format!(
            "{} is not a call that is known to leave its data as it is",
            quoted(name)
        )));
    }
    claims.is_parity_check |= among(PARITY_CHECKS, name);
    claims.is_state |= among(STATES, name);
    claims.is_edges |= among(EDGE_LISTS, name);
    claims.is_directed |= among("digraph", name);

    let mut call = Arguments::default();
    arguments.iter().try_for_each(|argument| call.read(argument, claims))?;
    call.state_sizes(name, node.line, claims)?;
    let is_graph = among(GRAPHS, name);
    // Magma's `Graph<4 | …>` has a bar after the size, where other programs have a comma.
    let is_magma = name == "Graph"
        && !call.sizes.is_empty()
        && arguments.get(1).is_some_and(|data| data.gap != Gap::Comma);
    let list = |items: Vec<Node>| Node::new(node.line, Value::List('[', items));
    let mut data =
        call.data.iter().map(|data| unwrap(data, claims)).collect::<Result<Vec<_>, _>>()?;
    let is_flat =
        |data: &Unwrapped| data.data.items().is_some_and(|items| items.iter().all(is_scalar));
    if name == "graph" || is_magma {
        claims.first_vertex =
            claims.first_vertex.or((is_magma || data.iter().all(is_flat)).then_some(1));
    }
    match &mut data[..] {
        [] if is_graph && claims.n.is_some() || among("set list", name) => plain(list(Vec::new())),
        [] => Err(node.error(format!("{} holds no data", quoted(name)))),
        // igraph in R lists the ends of all edges in one vector.
        [ends] if is_flat(ends) && name.contains("make_") => {
            claims.first_vertex = Some(1);
            plain(list(
                ends.data
                    .items()
                    .unwrap_or_default()
                    .chunks(2)
                    .map(|ends| list(ends.into()))
                    .collect(),
            ))
        }
        [only] => {
            let is_neighbours =
                is_magma && matches!(only.data.value, Value::List('[', _)) && has_sets(&only.data);
            Ok(Unwrapped {
                data: only.data.clone(),
                vertices: call.vertices.or(only.vertices.take()),
                is_neighbours,
            })
        }
        // MATLAB lists the first ends, and then the second ends.
        [sources, targets] if name == "graph" && is_flat(sources) && is_flat(targets) => {
            let [sources, targets] =
                [sources, targets].map(|ends| ends.data.items().unwrap_or_default());
            check(Some(sources.len()), targets.len(), "ends", node.line)?;
            claims.is_edges = true;
            plain(list(
                sources
                    .iter()
                    .zip(targets)
                    .map(|(u, v)| list(vec![u.clone(), v.clone()]))
                    .collect(),
            ))
        }
        [vertices, edges]
            if is_graph
                && !is_magma
                && is_flat(vertices)
                && (!is_flat(edges) || edges.data.items().is_some_and(<[_]>::is_empty)) =>
        {
            claims.is_edges = true;
            Ok(Unwrapped {
                data: edges.data.clone(),
                vertices: vertices.data.items().map(Vec::from),
                is_neighbours: false,
            })
        }
        // Magma lists rows or edges without a bracket around them all.
        rows => plain(list(rows.iter().map(|row| row.data.clone()).collect())),
    }
}

fn has_sets(node: &Node) -> bool {
    node.items()
        .is_some_and(|items| items.iter().all(|item| matches!(item.value, Value::List('{', _))))
}

/// The arguments of one call, by what they are.
#[derive(Default)]
struct Arguments {
    sizes: Vec<usize>,
    data: Vec<Node>,
    vertices: Option<Vec<Node>>,
    by_row: bool,
}

impl Arguments {
    fn read(&mut self, argument: &Node, claims: &mut Claims) -> Result<(), ParseError> {
        let line = argument.line;
        let is_type = |name: &str| among(TYPES, name);
        if let Some(order) = ring_order(argument) {
            return check_field(&order, line);
        }
        if let Some((key, value)) =
            argument.pair().filter(|(key, _)| key.atom().is_some_and(is_name))
        {
            return self.read_named(&key.text().to_lowercase(), value, claims);
        }
        match (&argument.value, argument.number(), range(argument)) {
            (_, Some(size), _) => self.sizes.push(size),
            (_, _, Some(range)) => self.data.push(numbers(range, line)),
            (Value::Atom(name), ..) if is_type(name) => {}
            (Value::Call(name, inner), ..) if inner.is_empty() && is_type(name) => {}
            _ => self.data.push(argument.clone()),
        }
        Ok(())
    }

    fn read_named(
        &mut self,
        key: &str,
        value: &Node,
        claims: &mut Claims,
    ) -> Result<(), ParseError> {
        let line = value.line;
        match (key, value.number()) {
            ("n" | "num_nodes" | "num_qubits", Some(n)) => state(&mut claims.n, n, line)?,
            ("nrows" | "nrow", Some(rows)) => state(&mut claims.rows, rows, line)?,
            ("ncols" | "ncol", Some(columns)) => state(&mut claims.columns, columns, line)?,
            ("order" | "modulus", _) => check_field(&power(value), line)?,
            ("directed" | "directededges", Some(directed @ 0..=1)) => {
                claims.is_directed |= directed == 1
            }
            ("byrow", Some(by_row @ 0..=1)) => self.by_row = by_row == 1,
            ("shape", _) if value.items().is_some() => self.sizes.extend(
                value.items().into_iter().flatten().map(|size| size.number().unwrap_or(usize::MAX)),
            ),
            ("edges" | "edge_list" | "data" | "entries" | "generator", _) => {
                claims.is_edges |= key.starts_with("edge");
                self.data.push(value.clone());
            }
            ("nodes" | "vertices", _) => {
                let listed =
                    range(value).map_or_else(|| value.clone(), |range| numbers(range, line));
                self.vertices = Some(
                    listed
                        .items()
                        .ok_or_else(|| value.error("the vertices are not a list"))?
                        .into(),
                );
            }
            ("ring" | "base_ring", _) => self.read(value, claims)?,
            _ if among(HARMLESS, key) => {}
            _ => {
                return Err(value
                    .error(format!("the argument {} is not known to be harmless", quoted(key))));
            }
        }
        Ok(())
    }

    fn state_sizes(
        &mut self,
        name: &str,
        line: usize,
        claims: &mut Claims,
    ) -> Result<(), ParseError> {
        // In `GF(2)([[…]])` the first number is the field's order.
        if among("gf", name) && !self.sizes.is_empty() {
            let order =
                self.sizes.drain(..).map(|size| size.to_string()).collect::<Vec<_>>().join("^");
            check_field(&order, line)?;
        }
        // The shape of `.reshape((2, 4))`.
        if let (true, [_, shape]) = (among("reshape", name), &self.data[..]) {
            self.sizes.extend(
                shape.items().into_iter().flatten().map(|size| size.number().unwrap_or(usize::MAX)),
            );
            self.data.pop();
        }
        let is_r = matches!(self.data.first().map(|data| &data.value), Some(Value::Call(vector, _)) if vector == "c");
        claims.by_column |= name == "reshape" || name == "matrix" && is_r && !self.by_row;
        match self.sizes[..] {
            [] => Ok(()),
            [n] if among(GRAPHS, name) || among(CODES, name) => state(&mut claims.n, n, line),
            [rows] if name == "matrix" => state(&mut claims.rows, rows, line),
            [columns] if name == "Matrix" && claims.is_magma => {
                state(&mut claims.columns, columns, line)
            }
            [size] if name == "Matrix" => state(&mut claims.rows_or_columns, size, line),
            [size] if among("matrixspace", name) => {
                state(&mut claims.rows, size, line).and(state(&mut claims.columns, size, line))
            }
            [rows, columns] if among(MATRICES, name) => {
                state(&mut claims.rows, rows, line).and(state(&mut claims.columns, columns, line))
            }
            _ => Err(ParseError::new(
                line,
                format!(
                    "the numbers among the arguments of {} have no known meaning",
                    quoted(name)
                ),
            )),
        }
    }
}

/// A range as a list. One that is too long for any graph is cut off just past the limit.
fn numbers(range: std::ops::Range<usize>, line: usize) -> Node {
    let items = range
        .take(crate::graph::Graph::MAX_VERTICES + 1)
        .map(|number| Node::new(line, Value::Atom(number.to_string())));
    Node::new(line, Value::List('[', items.collect()))
}
