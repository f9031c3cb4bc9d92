//! A table of numbers as a graph: an edge list or an adjacency matrix.

use super::table::{Row, bit_rows, number, rows};
use super::{Format, Options, add_new_edge, first_vertex};
use crate::Error;
use crate::formats::text::{Line, ParseError, quoted};
use crate::graph::Graph;

pub(super) fn read(lines: &[Line], options: Options) -> Result<Graph, ParseError> {
    let rows = rows(lines)?;
    let is_pair_of_bits = |row: &Row| {
        row.cells.len() == 2 && row.cells.iter().all(|cell| matches!(number(cell), Some(0..=1)))
    };
    // Three columns are most likely edges with weights, and deserve that error.
    let is_weighted = rows[0].cells.len() == 3
        && rows.len() != 3
        && bit_rows(&rows).is_err_and(|error| error.cause.contains("neither"));
    match options.format {
        Some(Format::Edges) => edge_list(&rows, options),
        Some(_) => matrix(&rows),
        None if rows.len() == 2 && rows.iter().all(is_pair_of_bits) => {
            Err(rows[0].error("this could be a 2×2 matrix or two edges: say which with --from"))
        }
        None if rows[0].cells.len() == 2 || is_weighted => edge_list(&rows, options),
        None => matrix(&rows),
    }
}

fn edge_list(rows: &[Row], options: Options) -> Result<Graph, ParseError> {
    let ends = |row: &Row| {
        let vertex = |cell: &String| {
            number(cell)
                .ok_or_else(|| row.error(format!("{} is not a vertex number", quoted(cell))))
        };
        match &row.cells[..] {
            [u, v] => Ok([vertex(u)?, vertex(v)?]),
            cells => Err(row.error(format!(
                "an edge needs 2 vertices, and this row has {} entries",
                cells.len()
            ))),
        }
    };
    let edges: Vec<[usize; 2]> = rows.iter().map(ends).collect::<Result<_, _>>()?;
    let lowest = edges.as_flattened().iter().copied().min().unwrap_or(0);
    // Faults that hold however the vertices count come before the question of how they do.
    let first = first_vertex(lowest, options);
    let offset = *first.as_ref().unwrap_or(&lowest.min(1));
    let highest = edges.as_flattened().iter().copied().max().unwrap_or(0);
    let n =
        options.vertices.unwrap_or((highest + 1).saturating_sub(offset).min(Graph::MAX_VERTICES));
    let mut graph = Graph::empty(n).map_err(|error| rows[0].error(error))?;
    for (row, [u, v]) in rows.iter().zip(edges) {
        let (Some(u), Some(v)) = (u.checked_sub(offset), v.checked_sub(offset)) else { break };
        Error::check_size(u.max(v) + 1, Graph::MAX_VERTICES, "a graph")
            .map_err(|error| row.error(error))?;
        add_new_edge(&mut graph, u, v, offset).map_err(|cause| row.error(cause))?;
    }
    first.map(|_| graph).map_err(|cause| rows[0].error(cause))
}

fn matrix(rows: &[Row]) -> Result<Graph, ParseError> {
    let bits = bit_rows(rows)?;
    let n = bits[0].len();
    if bits.len() != n {
        let row = &rows[n.min(rows.len() - 1)];
        return Err(row.error(format!(
            "an adjacency matrix is square, and this has {} rows of {n} entries",
            bits.len()
        )));
    }
    let mut graph = Graph::empty(n).map_err(|error| rows[0].error(error))?;
    for (v, row) in rows.iter().enumerate() {
        for (u, &joined) in bits[v][..=v].iter().enumerate() {
            if joined != bits[u][v] {
                return Err(row.error(format!(
                    "the matrix is not symmetric: the entries {u},{v} and {v},{u} differ"
                )));
            }
            if joined {
                graph.add_edge(u, v).map_err(|error| row.error(error))?;
            }
        }
    }
    Ok(graph)
}
