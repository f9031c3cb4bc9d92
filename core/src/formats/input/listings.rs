//! Plain lines as graphs. Most are a table, but those that nauty's `listg` writes have more to them.

use super::edges::{Edges, Listing, Vertex, Vertices};
use super::{Entries, Entry, Format, Options, tables};
use crate::formats::syntax::Notes;
use crate::formats::syntax::claims::{Claims, state};
use crate::formats::syntax::grammar::{Input, Source, blank, integer, line, take};
use crate::formats::syntax::literal::{self, Node};
use crate::formats::syntax::matrix::Matrix;
use crate::formats::syntax::matrix_files::numbers;
use crate::formats::syntax::table::Table;
use crate::formats::text::{Line, ParseError};
use winnow::combinator::{opt, preceded, repeat, terminated};
use winnow::prelude::*;

/// Reads the rows of the object that starts on the line `start`.
pub(super) fn read(
    start: usize,
    rows: &[Line],
    mut claims: Claims,
    options: Options,
    notes: &mut Notes,
) -> Entries {
    if let Some(entry) = claims.n.and_then(|n| triangle(start, rows, n, notes).transpose()) {
        return Ok(vec![entry?]);
    }
    let Some(first) = rows.first() else {
        return Err(ParseError::new(start, "no data follows this heading"));
    };
    let size =
        |row: &Line| row.text.parse::<usize>().ok().filter(|_| !row.text.starts_with(['0', '+']));
    if size(first).is_some()
        && rows.len() > 1
        && options.format != Some(Format::Neighbours)
        && first.text.len() < 3
    {
        return sized(rows, options, notes);
    }
    if first.text.split(['{', '[']).next().is_some_and(|head| head.contains(':'))
        && !first.text.contains("Unnamed:")
    {
        return Ok(vec![neighbours(rows, &claims, options, notes)?]);
    }
    // After a heading with the size, a first row that starts with another number is an edge.
    let repeats_size =
        claims.n.is_none_or(|n| numbers(first).is_ok_and(|row| row.first() == Some(&n)));
    let counted =
        counted_edges(rows, &claims, options).filter(|_| repeats_size || options.format.is_some());
    let is_table = rows.iter().all(|row| row.text.split_whitespace().count() == 2);
    if options.format == Some(Format::CountedEdges)
        || options.format.is_none() && counted.is_some() && (!is_table || claims.n.is_some())
    {
        notes.format = COUNTED;
        return counted.unwrap_or_else(|| {
            Err(first.error(
                "this must be the numbers of vertices and edges, with as many edges after it",
            ))
        });
    }
    let table = Table::of_lines(rows, &mut claims)?;
    let Some(Ok(counted)) = counted.filter(|_| options.format.is_none()) else {
        return tables::read(table, &claims, options, notes);
    };
    // Whether the first row can be an edge must not depend on --first-vertex being given.
    let from_0 = Options { first_vertex: Some(0), ..options };
    if tables::read(table.clone(), &claims, from_0, notes).is_ok() {
        notes.warn("the first row is read as an edge, but it also fits as the numbers of vertices and edges: --from counted-edges reads it so");
        return tables::read(table, &claims, options, notes);
    }
    notes.format = COUNTED;
    notes.warn("the first row cannot be an edge, so it is read as the numbers of vertices and edges: --from counted-edges confirms that");
    Ok(counted)
}

const COUNTED: &str = "an edge list after its sizes";

/// Reads graphs that each start with their number of vertices, alone on a line.
fn sized(mut rows: &[Line], options: Options, notes: &mut Notes) -> Entries {
    let mut entries = Vec::new();
    while let [first, rest @ ..] = rows {
        let n: usize = first
            .text
            .parse()
            .map_err(|_| first.error("this should be the next graph's number of vertices"))?;
        let claims = Claims { n: Some(n), ..Claims::default() };
        let cells = |row: &Line| row.text.split_whitespace().count();
        let length = match rest.first() {
            Some(row) if row.text.contains(':') => {
                let ends = |pair: &[Line]| {
                    pair[1].text.parse::<usize>().is_ok()
                        && (pair[0].text.ends_with(';') || !row.text.ends_with(';'))
                };
                rest.windows(2).position(ends).map_or(rest.len(), |last| last + 1)
            }
            Some(row)
                if n > 1
                    && row.text.replace(' ', "").len() == n - 1
                    && rest.get(n - 2).is_some_and(|last| last.text.len() == 1) =>
            {
                n - 1
            }
            Some(row) if cells(row) == 2 && n != 2 => {
                rest.iter().take_while(|row| cells(row) > 1).count()
            }
            _ => n,
        };
        let body;
        (body, rows) = rest.split_at(length.min(rest.len()));
        entries.push(match triangle(first.number, body, n, notes)? {
            Some(entry) => entry,
            None if body.is_empty() => {
                return Err(first.error("no data follows this number of vertices"));
            }
            None if body[0].text.contains(':') => neighbours(body, &claims, options, notes)?,
            None => {
                let options = Options {
                    format: options
                        .format
                        .or((n == 2 && body.len() == 2).then_some(Format::Matrix)),
                    ..options
                };
                tables::read(Table::of_lines(body, &mut claims.clone())?, &claims, options, notes)?
                    .remove(0)
            }
        });
    }
    Ok(entries)
}

/// Reads the upper triangle of an adjacency matrix, if the rows have that shape.
fn triangle(
    start: usize,
    rows: &[Line],
    n: usize,
    notes: &mut Notes,
) -> Result<Option<Entry>, ParseError> {
    let digits: Vec<String> = rows.iter().map(|row| row.text.replace(' ', "")).collect();
    let fits = |(row, length): (&String, usize)| {
        row.len() == length && row.bytes().all(|digit| matches!(digit, b'0' | b'1'))
    };
    if rows.len() + 1 != n || !digits.iter().zip((1..n).rev()).all(fits) {
        return Ok(None);
    }
    notes.format = "the upper triangle of an adjacency matrix";
    let mut matrix = Matrix::zeros(n, n, start)?;
    for (u, row) in digits.iter().enumerate() {
        for (v, digit) in (u + 1..).zip(row.bytes()) {
            (matrix.rows[u][v], matrix.rows[v][u]) = (digit == b'1', digit == b'1');
        }
    }
    let options = Options { format: Some(Format::Matrix), ..Options::default() };
    tables::of_matrix(&matrix, None, &Claims::default(), options, notes).map(Some)
}

/// Reads `n m` and then m pairs, for one graph or more. Gives nothing if the counts do not fit.
fn counted_edges(rows: &[Line], claims: &Claims, options: Options) -> Option<Entries> {
    let (mut rows, mut graphs) = (rows.iter(), Vec::new());
    while let Some(first) = rows.next() {
        let [n, count] = numbers(first).ok()?[..] else { return None };
        let mut edges = Edges { line: first.number, ..Edges::default() };
        while edges.edges.len() < count {
            let row = rows.next()?;
            let ends = numbers(row).ok()?;
            let (pairs, []) = ends.as_chunks::<2>() else { return None };
            edges.edges.extend(pairs.iter().map(|ends| (row.number, ends.map(Vertex::Number))));
        }
        // A list that starts with the edge `3 0` is not a graph without edges, followed by more.
        let is_doubtful = count == 0
            && options.format.is_none()
            && claims.n.is_none()
            && graphs.is_empty()
            && rows.len() > 0;
        if edges.edges.len() != count || is_doubtful {
            return None;
        }
        let mut claims = claims.clone();
        graphs.push(
            state(&mut claims.n, n, first.number).and_then(|()| edges.finish(&claims, options)),
        );
    }
    Some(graphs.into_iter().collect())
}

/// Reads `vertex : neighbours`. A list goes on to a semicolon if the text uses them.
fn neighbours(
    rows: &[Line],
    claims: &Claims,
    options: Options,
    notes: &mut Notes,
) -> Result<Entry, ParseError> {
    notes.format = "lists of neighbours";
    let (mut lists, mut is_open): (Vec<(Node, Vec<Node>)>, _) = (Vec::new(), false);
    let has_ends = rows.iter().any(|row| row.text.ends_with(';'));
    for row in rows {
        let text = row.text.strip_suffix('.').filter(|_| has_ends).unwrap_or(&row.text);
        for piece in text.split(';').filter(|piece| !piece.trim().is_empty()) {
            let (head, rest) =
                piece.split_once(':').map_or((None, piece), |(head, rest)| (Some(head), rest));
            let mut others = literal::parse(&[row.with_text(rest)])?;
            others = match &others[..] {
                [list] if list.items().is_some() => list.items().unwrap_or_default().into(),
                _ => others,
            };
            match (
                head.map(|head| literal::parse(&[row.with_text(head)])).transpose()?.as_deref(),
                lists.last_mut(),
            ) {
                (Some([head]), _) => lists.push((head.clone(), others)),
                (None, Some((_, list))) if is_open => list.extend(others),
                _ => {
                    return Err(
                        row.error("a list of neighbours starts with one vertex and a colon")
                    );
                }
            }
        }
        is_open = has_ends && !row.text.ends_with([';', '.']);
    }
    if is_open && rows.len() > 1 {
        return Err(rows[rows.len() - 1]
            .error("the last list has no semicolon, so the text may be cut short"));
    }
    // Boyer's planarity suite ends each list with a number that is no vertex.
    for end in ["0", "-1"] {
        if lists.iter().all(|(head, others)| {
            head.text() != end && others.last().is_some_and(|last| last.text() == end)
        }) && claims.n.is_some()
        {
            lists.iter_mut().for_each(|(_, others)| drop(others.pop()));
        }
    }
    let mut edges = Edges::new(
        rows[0].number,
        if claims.n == Some(lists.len()) { Vertices::Declared } else { Vertices::Mentioned },
        Listing::Either,
    );
    for (head, others) in &lists {
        edges.listed.push((head.line, Vertex::of(head)?));
        others.iter().try_for_each(|other| edges.join(head, other))?;
    }
    edges.finish(claims, options)
}

pub(super) fn is_compact(line: &Line) -> bool {
    line.text.strip_prefix(";n").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Reads `;n4g1;2;3.`, in which each semicolon moves on to the next vertex.
pub(super) fn compact(lines: &[Line], options: Options, _: &mut Notes) -> Entries {
    let graph = |input: &mut Input| {
        let n = preceded((blank, ";n"), terminated(integer, 'g')).parse_next(input)?;
        let first = options.first_vertex.unwrap_or(0);
        let (mut edges, mut vertex) =
            (Edges::new(line(input), Vertices::Implied, Listing::Either), first);
        loop {
            blank(input)?;
            match opt(integer).parse_next(input)? {
                Some(other) => edges.edges.push((line(input), [vertex, other].map(Vertex::Number))),
                None if take(input, ";") => vertex += 1,
                None => break,
            }
        }
        '.'.parse_next(input)?;
        Ok(edges.finish(
            &Claims { n: Some(n), first_vertex: Some(first), ..Claims::default() },
            options,
        ))
    };
    Source::of(lines).parse(repeat::<_, _, Vec<_>, _, _>(1.., graph))?.into_iter().collect()
}
