//! Vertices and edges as a text gives them, and the graph that they make.

use super::{Entry, Options, first_vertex};
use crate::Error;
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::{Claims, check};
use crate::formats::syntax::literal::{Node, is_name, number};
use crate::formats::text::{ParseError, quoted};
use crate::graph::Graph;
use std::collections::{HashMap, HashSet};
use std::fmt;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Vertex {
    Number(usize),
    Name(String),
}

impl Vertex {
    /// In a format that declares its vertices, any text names one.
    pub fn named(text: &str) -> Self {
        let is_digits = text.starts_with(|c: char| c.is_ascii_digit());
        number(text).filter(|_| is_digits).map_or_else(|| Self::Name(text.into()), Self::Number)
    }

    /// Elsewhere a vertex is a number, a name, or a tuple of those, so that a typo is noticed.
    pub fn of(node: &Node) -> Result<Self, ParseError> {
        let is_tuple = node.items().is_some_and(|items| {
            !items.is_empty() && items.iter().all(|item| item.atom().is_some())
        });
        match node.number() {
            Some(number) => Ok(Self::Number(number)),
            None if is_tuple || node.atom().is_some_and(is_name) => Ok(Self::Name(node.text())),
            None => Err(node.error(format!("{} is not a vertex number", node.quoted()))),
        }
    }

    fn number(&self) -> Option<usize> {
        if let Self::Number(number) = *self { Some(number) } else { None }
    }

    /// A key by which q2 comes before q10.
    fn natural_order(&self) -> Vec<(usize, Vec<u8>)> {
        let text = self.to_string();
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.into()))
            .collect()
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// Which vertices there are.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(super) enum Vertices {
    /// All numbers up to the highest, or all the names that occur.
    #[default]
    Implied,
    /// Those that are listed, and the ends of the edges.
    Mentioned,
    /// Only those that are listed.
    Declared,
}

/// How often an edge may be listed.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub(super) enum Listing {
    /// Every edge once, or every edge once in each direction.
    #[default]
    Uniform,
    /// Once or in each direction, edge by edge.
    Either,
    /// Any number of times.
    Merged,
}

#[derive(Default)]
pub(super) struct Edges {
    pub line: usize,
    pub vertices: Vertices,
    pub listing: Listing,
    /// Each with its line.
    pub listed: Vec<(usize, Vertex)>,
    pub edges: Vec<(usize, [Vertex; 2])>,
}

impl Edges {
    pub fn new(line: usize, vertices: Vertices, listing: Listing) -> Self {
        Self { line, vertices, listing, ..Self::default() }
    }

    /// Adds the edge between two cells.
    pub fn join(&mut self, u: &Node, v: &Node) -> Result<(), ParseError> {
        self.edges.push((v.line, [Vertex::of(u)?, Vertex::of(v)?]));
        Ok(())
    }

    fn mentions(&self) -> impl Iterator<Item = (usize, &Vertex)> {
        let ends = self.edges.iter().flat_map(|(line, ends)| ends.iter().map(|end| (*line, end)));
        self.listed.iter().map(|(line, vertex)| (*line, vertex)).chain(ends)
    }

    pub fn finish(self, claims: &Claims, options: Options) -> Result<Entry, ParseError> {
        let are_numbers = self.mentions().all(|(_, vertex)| vertex.number().is_some());
        let are_places = claims.n.or(options.vertices).or(options.first_vertex).is_some();
        if are_numbers
            && (self.vertices == Vertices::Implied
                || self.vertices == Vertices::Mentioned && are_places)
        {
            return self.numbered(claims, options);
        }
        let order = self.order(are_numbers)?;
        check(claims.n, order.len(), "vertices", self.line)?;
        let places: HashMap<&Vertex, usize> = order.iter().copied().zip(0..).collect();
        let place = |vertex: &Vertex| {
            places.get(vertex).copied().ok_or_else(|| {
                format!("the vertex {} is not among those listed", quoted(&vertex.to_string()))
            })
        };
        let mut entry = Entry::new(self.line, self.graph(order.len(), place, claims)?);
        if !(0..).zip(&order).all(|(index, vertex)| vertex.number() == Some(index)) {
            entry.names = order.iter().map(ToString::to_string).collect();
            // nauty's `listg -y`, for one, leaves isolated vertices out of its DOT.
            if are_numbers && self.listed.is_empty() {
                entry.warnings.push("only the numbers that occur are taken as vertices: --first-vertex adds those that are skipped".into());
            }
        }
        Ok(entry)
    }

    /// The vertices in the order in which they are listed. Numbers, and names that are not all
    /// listed, are sorted.
    fn order(&self, are_numbers: bool) -> Result<Vec<&Vertex>, ParseError> {
        // Among numbers, a name is most likely a typo.
        if self.vertices != Vertices::Declared
            && self.mentions().any(|(_, vertex)| vertex.number().is_some())
            && let Some((line, name)) =
                self.mentions().find(|(_, vertex)| vertex.number().is_none())
        {
            return Err(ParseError::new(
                line,
                format!("{} is not a vertex number", quoted(&name.to_string())),
            ));
        }
        let (mut order, mut seen) = (Vec::new(), HashSet::new());
        let count =
            if self.vertices == Vertices::Declared { self.listed.len() } else { usize::MAX };
        for (line, vertex) in self.mentions().take(count) {
            if seen.insert(vertex) {
                order.push(vertex);
                Error::check_size(order.len(), Graph::MAX_VERTICES, "a graph")
                    .map_err(|error| ParseError::new(line, error))?;
            } else if self.vertices == Vertices::Declared {
                return Err(ParseError::new(
                    line,
                    format!("the vertex {} is listed twice", quoted(&vertex.to_string())),
                ));
            }
        }
        let listed: HashSet<_> = self.listed.iter().map(|(_, vertex)| vertex).collect();
        if are_numbers || order.len() > listed.len() {
            order.sort_by_cached_key(|vertex| vertex.natural_order());
        }
        Ok(order)
    }

    fn numbered(&self, claims: &Claims, options: Options) -> Result<Entry, ParseError> {
        let numbers = || self.mentions().filter_map(|(_, vertex)| vertex.number());
        let size = claims.n.or(options.vertices);
        let fault = |cause: String| ParseError::new(self.line, cause);
        let (lowest, highest) = (numbers().min(), numbers().max());
        if size.or(highest).is_none() {
            return Err(fault(
                "there are no edges: give the number of vertices with --vertices".into(),
            ));
        }
        // A vertex n among n vertices shows that they count from 1.
        let implied = (claims.n.is_some() && highest == claims.n && lowest > Some(0)).then_some(1);
        let given = options.first_vertex.or(claims.first_vertex).or(implied);
        // Faults that hold however the vertices count come before the question of how they do.
        let first = first_vertex(lowest.or(given).unwrap_or(0), given);
        let offset = *first.as_ref().unwrap_or(&lowest.unwrap_or(0).min(1));
        let n = size
            .unwrap_or((highest.unwrap_or(0) + 1).saturating_sub(offset).min(Graph::MAX_VERTICES));
        Error::check_size(n, Graph::MAX_VERTICES, "a graph")
            .map_err(|error| fault(error.to_string()))?;
        let place = |vertex: &Vertex| {
            let place = vertex.number().unwrap_or(0).saturating_sub(offset);
            Error::check_size(place + 1, Graph::MAX_VERTICES, "a graph")
                .map_err(|error| error.to_string())?;
            if place < n {
                Ok(place)
            } else {
                Err(format!(
                    "there is no vertex {vertex}: the graph has {n} vertices, counted from {offset}"
                ))
            }
        };
        self.listed.iter().try_for_each(|(line, vertex)| {
            place(vertex).map(drop).map_err(|cause| ParseError::new(*line, cause))
        })?;
        let graph = self.graph(n, place, claims)?;
        Ok(Entry::new(self.line, graph).counted_from(first.map_err(fault)?))
    }

    fn graph(
        &self,
        n: usize,
        place: impl Fn(&Vertex) -> Result<usize, String>,
        claims: &Claims,
    ) -> Result<Graph, ParseError> {
        let mut graph = Graph::empty(n).map_err(|error| ParseError::new(self.line, error))?;
        let places = |(line, [u, v]): &(usize, [Vertex; 2])| {
            place(u).and_then(|u| Ok([u, place(v)?])).map_err(|cause| ParseError::new(*line, cause))
        };
        let arcs: Vec<[usize; 2]> = self.edges.iter().map(places).collect::<Result<_, _>>()?;
        let distinct: HashSet<[usize; 2]> = arcs.iter().copied().collect();
        let one_way = arcs.iter().position(|&[u, v]| !distinct.contains(&[v, u]));
        if let Some((line, [u, v])) =
            one_way.filter(|_| claims.is_directed).map(|index| &self.edges[index])
        {
            return Err(ParseError::new(
                *line,
                format!(
                    "the edge {u},{v} has a direction and no opposite, and graphs must be undirected"
                ),
            ));
        }
        let mut seen = HashSet::new();
        for ((line, names), &[u, v]) in self.edges.iter().zip(&arcs) {
            let is_new = seen.insert([u, v]);
            let may_repeat = match self.listing {
                Listing::Uniform => is_new && one_way.is_none(),
                Listing::Either => is_new,
                Listing::Merged => true,
            };
            if !(may_repeat && graph.has_edge(u, v)) {
                add_new_edge(&mut graph, [u, v], names.each_ref())
                    .map_err(|cause| ParseError::new(*line, cause))?;
            }
        }
        // Some programs count an edge in each direction.
        check(
            claims.edges.filter(|&stated| stated != graph.edge_count()),
            arcs.len(),
            "edges",
            self.line,
        )
        .map(|()| graph)
    }
}

/// Adds an edge that must be new. `names` is what the text calls its ends.
pub(super) fn add_new_edge(
    graph: &mut Graph,
    [u, v]: [usize; 2],
    names: [impl fmt::Display; 2],
) -> Result<(), String> {
    let [one, other] = names;
    if u == v {
        return Err(format!("vertex {one} has a loop, and graphs must be simple"));
    }
    if graph.has_edge(u, v) {
        return Err(format!("the edge {one},{other} is repeated, and graphs must be simple"));
    }
    graph.add_edge(u, v).map_err(|error| error.to_string())
}

/// Refuses a weight other than 1.
pub(super) fn check_weight(weight: &str, line: usize) -> Result<(), ParseError> {
    if number(weight) == Some(1) || ["None", "null", "nothing"].contains(&weight) {
        return Ok(());
    }
    Err(ParseError::new(
        line,
        format!("an edge is 2 vertices and at most the weight 1, and this has {}", quoted(weight)),
    ))
}

/// Checks what follows an edge's ends: a weight, or a dictionary of attributes.
pub(super) fn check_extra(extra: &Node, notes: &mut Notes) -> Result<(), ParseError> {
    let Some(attributes) = extra.entries() else { return check_weight(&extra.text(), extra.line) };
    let weight = attributes.iter().find(|(key, _)| key.atom() == Some("weight"));
    if weight.is_some_and(|(_, weight)| weight.number() != Some(1)) {
        notes.warn("weights other than 1 among the attributes are ignored: every edge that is listed counts");
    }
    Ok(())
}
