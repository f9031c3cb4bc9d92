//! A table as a graph. Its shape decides between edges, neighbours and a matrix.

use super::edges::{Edges, Listing, Vertex, Vertices, check_extra, check_weight};
use super::{Entries, Entry, Format, Options, state};
use crate::formats::syntax::Notes;
use crate::formats::syntax::calls::ends_of_edge;
use crate::formats::syntax::claims::{Claims, check};
use crate::formats::syntax::literal::{Node, Value, is_name};
use crate::formats::syntax::matrix::{Matrix, Words, bits};
use crate::formats::syntax::table::{Row, Table};
use crate::formats::text::ParseError;
use crate::graph::Graph;
use std::collections::HashSet;

const EDGE_LIST: &str = "an edge list";

pub(super) fn read(table: Table, claims: &Claims, options: Options, notes: &mut Notes) -> Entries {
    let is_tuple = |cell: &Node| cell.items().is_some() && cell.entries().is_none();
    let entry = match options.format {
        _ if claims.is_sparse => matrix(&table, claims, options, notes),
        None | Some(Format::Edges) if table.cells().any(is_link) => {
            links(&table, claims, options, notes)
        }
        None | Some(Format::Edges) if table.cells().any(is_tuple) => {
            tuples(table, claims, options, notes)
        }
        Some(Format::Edges) => edge_list(&table, claims, options, notes),
        Some(Format::Neighbours) => neighbours(&table.expand(), claims, options, notes),
        Some(_) => matrix(&table.expand(), claims, options, notes),
        None => by_shape(&table, claims, options, notes),
    };
    Ok(vec![entry?])
}

fn by_shape(
    table: &Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    let rows = &table.rows;
    let is_bit = |cell: &Node| matches!(cell.number(), Some(0..=1));
    let has_digits = |cell: &Node| cell.atom().is_none_or(|text| !is_name(text));
    let is_run = |cell: &Node| {
        cell.atom()
            .is_some_and(|text| text.len() > 1 && text.starts_with('0') && !text.contains('.'))
    };
    let (width, are_bits) =
        (rows.first().map_or(2, |row| row.cells.len()), table.cells().all(is_bit));
    let is_shaped =
        claims.is_state || claims.rows.or(claims.columns).or(claims.rows_or_columns).is_some();
    if claims.is_edges || table.ends().is_some() && !(are_bits && rows.len() == width && width > 2)
    {
        return edge_list(table, claims, options, notes);
    }
    if is_shaped && (are_bits || claims.columns != Some(2))
        || table.labels.is_some() && table.header.is_some() && rows.len() == width && are_bits
        || table.cells().any(is_run)
            && !table.cells().any(|cell| cell.number().is_some() && bits(cell).is_err())
    {
        return matrix(table, claims, options, notes);
    }
    if are_bits && rows.len() == 2 && rows.iter().all(|row| row.cells.len() == 2) {
        return Err(rows[0].error("this could be a 2×2 matrix or two edges: say which with --from"));
    }
    let is_matrix =
        are_bits && rows.len() > 1 && width > 2 && rows.iter().all(|row| row.cells.len() == width);
    let has_extra = |row: &Row| {
        row.cells.len() == 2
            || row.cells.len() == 3 && check_extra(&row.cells[2], &mut Notes::default()).is_ok()
    };
    let as_neighbours = (!is_matrix && lists_neighbours(table))
        .then(|| neighbours(table, claims, options, &mut Notes::default()).ok())
        .flatten();
    if !is_matrix && rows.iter().all(has_extra) {
        match (edge_list(table, claims, options, notes), &as_neighbours) {
            (Ok(entry), Some(other)) if entry.graph != other.graph => {
                notes.warn("each row is read as an edge: --from neighbours reads it as a vertex's neighbours");
                return Ok(entry);
            }
            (Err(_), Some(_)) => {}
            (outcome, _) => return outcome,
        }
    }
    match as_neighbours {
        Some(_) => neighbours(table, claims, options, notes),
        None if !table.cells().any(has_digits) => edge_list(table, claims, options, notes),
        // Three columns are most likely edges with weights, and deserve that error.
        None if width == 2 || width == 3 && rows.len() != 3 && !are_bits => {
            edge_list(table, claims, options, notes)
        }
        None => matrix(table, claims, options, notes),
    }
}

fn is_link(cell: &Node) -> bool {
    matches!(cell.value, Value::Link { .. })
        || ends_of_edge(cell).is_some()
        || cell.items().is_some_and(|items| items.iter().any(is_link))
}

/// Reads cells such as `0-1`, `1 <-> 2` and `Edge(1, 2)`, in any grouping.
fn links(
    table: &Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    fn add(cells: &[Node], edges: &mut Edges, notes: &mut Notes) -> Result<(), ParseError> {
        let mut follows_edge = false;
        for cell in cells {
            match (&cell.value, ends_of_edge(cell)) {
                (_, Some([u, v])) => edges.join(u, v)?,
                (Value::Link { directed, ends }, _) => {
                    directed.then(|| notes.warn("arrows are read as edges without a direction"));
                    ends.windows(2).try_for_each(|ends| edges.join(&ends[0], &ends[1]))?;
                }
                (Value::List(_, items), _) if is_link(cell) => add(items, edges, notes)?,
                // Julia prints `Edge 1 => 2`.
                (Value::Atom(word), _) if word == "Edge" => {}
                _ if follows_edge && cell.entries().is_some() => check_extra(cell, notes)?,
                _ => {
                    return Err(cell.error(format!(
                        "{} is not an edge, as the other entries are",
                        cell.quoted()
                    )));
                }
            }
            follows_edge = is_link(cell);
        }
        Ok(())
    }
    notes.format = EDGE_LIST;
    let mut edges = Edges { line: table.line, ..Edges::default() };
    table.rows.iter().try_for_each(|row| add(&row.cells, &mut edges, notes))?;
    edges.finish(claims, options)
}

/// Reads rows in which tuples stand. They are edges, or else the names of vertices, as in a grid.
fn tuples(
    mut table: Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    let leading = |row: &Row| {
        row.cells
            .iter()
            .take_while(|cell| cell.items().is_some() && cell.entries().is_none())
            .count()
    };
    if table.rows.iter().all(|row| leading(row) == 1 && row.cells.len() == 2) {
        // scipy prints an edge and its weight as `(0, 1)  1`.
        table.rows.iter_mut().for_each(|row| {
            row.cells = [row.cells[0].items().unwrap_or_default(), &row.cells[1..]].concat()
        });
        return edge_list(&table, claims, options, notes);
    }
    let are_pairs = table.rows.iter().all(|row| leading(row) == 2);
    if are_pairs
        && (table.is_nested
            || table.header.is_some()
            || table.rows.iter().any(|row| row.cells.len() > 2))
    {
        return edge_list(&table, claims, options, notes);
    }
    let expanded = table.clone().expand();
    if expanded.cells().any(|cell| cell.items().is_some() && cell.entries().is_none()) {
        return edge_list(&table, claims, options, notes);
    }
    let reading =
        read(expanded.clone(), claims, options, notes).map(|mut entries| entries.remove(0));
    if !are_pairs || table.rows.len() == 1 || options.format.is_some() {
        return reading;
    }
    // The same tuple comes twice if it is a vertex, but not if it is an edge.
    let tuples: HashSet<String> = table.cells().map(Node::text).collect();
    if tuples.len() < expanded.rows.len() {
        edge_list(&table, claims, options, notes)
    } else {
        reading
    }
}

fn edge_list(
    table: &Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = EDGE_LIST;
    let mut edges = Edges { line: table.line, ..Edges::default() };
    let [u, v] = table.ends().unwrap_or([0, 1]);
    check(claims.rows, table.rows.len(), "rows", table.line)?;
    for row in &table.rows {
        let (count, names) = (row.cells.len(), table.header.as_ref().map(|header| &header.cells));
        if table.rows.len() == 1
            && count > 3
            && count % 2 == 0
            && names.is_none()
            && options.format == Some(Format::Edges)
        {
            row.cells.chunks(2).try_for_each(|ends| edges.join(&ends[0], &ends[1]))?;
            continue;
        }
        if count <= u.max(v) || count > names.map_or(3, Vec::len) {
            return Err(
                row.error(format!("an edge needs 2 vertices, and this row has {count} entries"))
            );
        }
        edges.join(&row.cells[u], &row.cells[v])?;
        for (column, cell) in
            row.cells.iter().enumerate().filter(|(column, _)| ![u, v].contains(column))
        {
            match names.map(|names| names[column].text().to_lowercase()) {
                Some(name) if name.starts_with("weight") || name == "w" || name == "value" => {
                    check_weight(&cell.text(), cell.line)?
                }
                // A column with another name is an attribute, if the ends have their names too.
                Some(_) if table.ends().is_some() => {}
                _ => check_extra(cell, notes)?,
            }
        }
    }
    if let [(_, first), rest @ ..] = &edges.edges[..]
        && matches!(first[0], Vertex::Name(_))
        && !(rest.is_empty()
            || table.is_nested
            || table.header.is_some()
            || options.format.is_some())
        && rest.iter().all(|(_, ends)| !ends.iter().any(|end| first.contains(end)))
    {
        notes.warn("the first row is read as an edge: if it is a header, write source,target; if not, --from edges says so");
    }
    edges.finish(claims, options)
}

/// Whether each vertex seems to have a row: its own in a list of lists, or else one that it starts.
fn lists_neighbours(table: &Table) -> bool {
    if table.is_nested {
        let lists: Vec<Vec<Option<usize>>> =
            table.rows.iter().map(|row| row.cells.iter().map(Node::number).collect()).collect();
        let is_mutual = |first: usize| {
            let returns = |own: usize, other: &Option<usize>| {
                other
                    .and_then(|other| lists.get(other.wrapping_sub(first)))
                    .is_some_and(|list| list.contains(&Some(own)))
            };
            (first..).zip(&lists).all(|(own, list)| list.iter().all(|other| returns(own, other)))
        };
        return lists.len() <= Graph::MAX_VERTICES
            && table.cells().count() <= 1 << 12
            && (is_mutual(0) || is_mutual(1));
    }
    let heads: HashSet<String> =
        table.rows.iter().filter_map(|row| row.cells.first()).map(Node::text).collect();
    table.rows.iter().any(|row| row.cells.len() != 2)
        && table.rows.iter().any(|row| row.cells.len() > 1)
        && heads.len() == table.rows.len()
        && table.cells().all(|cell| heads.contains(&cell.text()))
}

fn neighbours(
    table: &Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "lists of neighbours";
    let mut edges = Edges::new(table.line, Vertices::Mentioned, Listing::Either);
    let count = table.rows.len();
    let from_1 = table.cells().any(|cell| cell.number() == Some(count));
    let first = options.first_vertex.or(claims.first_vertex).unwrap_or(from_1.into());
    for (index, row) in (first..).zip(&table.rows) {
        let (head, others) = match row.cells.split_first() {
            Some((head, others)) if !table.is_nested => (head.clone(), others),
            _ => (Node::new(row.line, Value::Atom(index.to_string())), &row.cells[..]),
        };
        edges.listed.push((row.line, Vertex::of(&head)?));
        others.iter().try_for_each(|other| edges.join(&head, other))?;
    }
    if table.is_nested {
        edges.vertices = Vertices::Declared;
    }
    edges.finish(claims, options)
}

fn matrix(
    table: &Table,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "an adjacency matrix";
    let matrix = Matrix::of(table, claims, Words::Detect)?;
    let texts = |cells: &[Node]| cells.iter().map(Node::text).collect::<Vec<_>>();
    let header = table.header.as_ref().map(|header| texts(&header.cells));
    if let (Some(columns), Some(rows)) = (&header, table.labels.as_deref().map(texts))
        && *columns != rows
        && HashSet::<&String>::from_iter(&rows).is_subset(&columns.iter().collect())
    {
        return Err(ParseError::new(table.line, "the rows are not in the order of the columns"));
    }
    of_matrix(&matrix, header, claims, options, notes)
}

/// Reads a matrix as a graph, or as a state if it has that shape. `names` are those of its columns.
pub(super) fn of_matrix(
    matrix: &Matrix,
    names: Option<Vec<String>>,
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    if claims.is_state || options.format == Some(Format::Stabilisers) {
        return state::of_matrix(matrix, options.codes, notes);
    }
    let entry = adjacency(matrix, names, claims);
    if options.format.is_some() {
        return entry;
    }
    let mut other = Notes::default();
    let as_state = state::of_matrix(matrix, options.codes, &mut other);
    let is_wide = matrix.rows.len() < matrix.width() && matrix.width() > 3;
    match (entry, as_state) {
        (Ok(entry), Ok(_)) if options.codes => {
            notes.warn("this is read as an adjacency matrix: --from stabilisers reads it as [X|Z]");
            Ok(entry)
        }
        // A square matrix that is neither is most likely a faulty adjacency matrix.
        (Err(_), code)
            if options.codes && (code.is_ok() || matrix.rows.len() != matrix.width()) =>
        {
            notes.format = other.format;
            if matrix.width() % 2 == 1 {
                notes.warn("the last column is read as signs: --from stabilisers confirms that, and `code` commands read binary codes");
            }
            code
        }
        // Many small graphs are symplectic by chance.
        (Ok(entry), Ok(_)) if matrix.width() >= 6 => {
            notes.warn("this is read as an adjacency matrix, but it is also a Clifford tableau: --from stabilisers reads its state");
            Ok(entry)
        }
        (Err(_), Ok(state)) if is_wide || matrix.width() >= 6 => {
            notes.format = other.format;
            notes.warn("this is no adjacency matrix, so it is read as a state [X|Z]: --from stabilisers confirms that");
            Ok(state)
        }
        (Err(error), _) if is_wide && state::of_matrix(matrix, true, &mut other).is_ok() => {
            let cause = format!("{}. `stabiliser info` reads it as a code [X|Z]", error.cause);
            Err(ParseError::new(error.line, cause))
        }
        (entry, _) => entry,
    }
}

fn adjacency(
    matrix: &Matrix,
    names: Option<Vec<String>>,
    claims: &Claims,
) -> Result<Entry, ParseError> {
    let (n, bits) = (matrix.width(), &matrix.rows);
    if bits.len() != n {
        return Err(matrix.error(
            n,
            format!(
                "an adjacency matrix is square, and this has {} rows of {n} entries",
                bits.len()
            ),
        ));
    }
    check(claims.n, n, "vertices", matrix.lines[0])?;
    Graph::empty(n).map_err(|error| matrix.error(0, error))?;
    let names =
        names.filter(|names| names.len() == n && names.iter().collect::<HashSet<_>>().len() == n);
    let vertex =
        |v: usize| names.as_ref().map_or(Vertex::Number(v), |names| Vertex::named(&names[v]));
    let mut edges = Edges::new(matrix.lines[0], Vertices::Declared, Listing::Uniform);
    for (v, &line) in matrix.lines.iter().enumerate() {
        edges.listed.push((line, vertex(v)));
        for (u, &joined) in bits[v][..=v].iter().enumerate() {
            if joined != bits[u][v] {
                return Err(matrix.error(
                    v,
                    format!("the matrix is not symmetric: the entries {u},{v} and {v},{u} differ"),
                ));
            }
            edges.edges.extend(joined.then(|| (line, [vertex(u), vertex(v)])));
        }
    }
    edges.finish(&Claims::default(), Options::default())
}
