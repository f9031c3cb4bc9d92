//! Matrices in formats of their own: LaTeX, MatrixMarket and MacKay's alist.

use super::claims::check;
use super::grammar::{Input, Parsed, Source, blank, line, refuse, take, token};
use super::literal::{self, Node, Value};
use super::matrix::Matrix;
use super::table::{Row, Table};
use crate::formats::text::{Line, ParseError, quoted};
use winnow::combinator::{alt, delimited, opt, repeat};
use winnow::prelude::*;
use winnow::token::{one_of, take_until, take_while};

/// How many lines the LaTeX matrix takes that starts at the first, if one does.
pub(super) fn latex_length(lines: &[Line]) -> Option<usize> {
    let opens = |line: &Line| {
        ["\\begin{", "\\left", "\\[", "$$"].iter().any(|mark| line.text.contains(mark))
    };
    let begins = lines
        .iter()
        .take(4)
        .take_while(|line| opens(line) || line.text.ends_with('='))
        .position(|line| line.text.contains("\\begin{"))?;
    let end = begins
        + lines[begins..]
            .iter()
            .position(|line| line.text.contains("\\end{"))
            .unwrap_or(lines.len() - 1 - begins);
    let closes = |line: &&Line| {
        ["\\right", "\\]", "$", "\\end{"].iter().any(|mark| line.text.starts_with(mark))
    };
    Some(end + 1 + lines[end + 1..].iter().take_while(closes).count())
}

pub(super) fn latex(lines: &[Line]) -> Result<Table, ParseError> {
    fn braces<'a>(input: &mut Input<'a>) -> Parsed<&'a str> {
        delimited('{', take_until(0.., '}'), '}').parse_next(input)
    }
    // Mathematics is opened and closed, and the matrix may have brackets and a name.
    fn surroundings(input: &mut Input) -> Parsed<()> {
        let bracket = (alt(("\\left", "\\right")), one_of(['(', ')', '[', ']', '.']));
        let display = (
            alt(("\\begin", "\\end")),
            braces.verify(|name: &str| name.starts_with("equation") || name.starts_with("align")),
        );
        let name = (take_while(1..20, |c: char| c.is_alphanumeric() || "_\\{} ".contains(c)), '=');
        let mark = alt(("\\[", "\\]", "$", ".", ",", " ", "\n"));
        repeat(0.., alt((bracket.void(), display.void(), mark.void(), name.void())))
            .parse_next(input)
    }
    let rows = Source::of(lines).parse(|input: &mut Input| {
        let (_, _, name) = (surroundings, "\\begin", braces).parse_next(input)?;
        if !name.ends_with("matrix") {
            braces.verify(|_: &str| matches!(name, "array" | "tabular")).parse_next(input)?;
        }
        let mut rows = vec![Vec::new()];
        while !token(input, "\\end")? {
            if token(input, "\\hline")? {
                continue;
            }
            blank(input)?;
            let Some(entry) =
                opt(take_while(1.., |c: char| c.is_alphanumeric() || "-.".contains(c)))
                    .parse_next(input)?
            else {
                return refuse(
                    input,
                    if input.is_empty() {
                        "the matrix has no \\end"
                    } else {
                        "an entry is missing, or is not a number"
                    },
                );
            };
            rows.last_mut()
                .into_iter()
                .for_each(|row| row.push(Node::new(line(input), Value::Atom(entry.into()))));
            blank(input)?;
            if take(input, "\\\\") {
                rows.push(Vec::new());
            } else if !take(input, "&") && !input.starts_with("\\end") {
                return refuse(input, "& or \\\\ is missing after an entry");
            }
        }
        (braces.verify(|end: &str| end == name), surroundings).parse_next(input)?;
        Ok(rows)
    })?;
    let rows = rows.iter().filter(|cells| !cells.is_empty()).map(|cells| Row::of(cells)).collect();
    Ok(Table { line: lines[0].number, rows, is_nested: true, ..Table::default() })
}

/// The whole numbers on a line.
pub(crate) fn numbers(line: &Line) -> Result<Vec<usize>, ParseError> {
    let number = |word: &str| {
        literal::number(word)
            .ok_or_else(|| line.error(format!("{} is not a whole number", quoted(word))))
    };
    line.text.split_whitespace().map(number).collect()
}

pub(crate) fn is_matrix_market(line: &Line) -> bool {
    line.text.starts_with("%%MatrixMarket")
}

pub(crate) fn matrix_market(lines: &[Line]) -> Result<Matrix, ParseError> {
    let banner = lines[0].text.to_lowercase();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        field @ ("pattern" | "integer" | "unsigned-integer" | "real"),
        symmetry @ ("general" | "symmetric"),
    ] = banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(lines[0]
            .error("only general and symmetric matrices of patterns, integers or reals are read"));
    };
    let data: Vec<&Line> = lines.iter().filter(|line| !line.text.starts_with('%')).collect();
    let (first, entries) =
        data.split_first().ok_or_else(|| lines[0].error("the sizes are missing"))?;
    let (rows, columns, count) = match (layout, &numbers(first)?[..]) {
        ("coordinate", &[rows, columns, count]) => (rows, columns, Some(count)),
        ("array", &[rows, columns]) => (rows, columns, None),
        _ => return Err(first.error("this line must give the sizes")),
    };
    let (mut matrix, mirrored) =
        (Matrix::zeros(rows, columns, first.number)?, symmetry == "symmetric");
    // An array goes column by column, and a symmetric one has only the lower triangle.
    let places = || {
        (1..=columns).flat_map(|column| {
            (if mirrored { column } else { 1 }..=rows).map(move |row| [row, column])
        })
    };
    check(count.or_else(|| Some(places().count())), entries.len(), "entries", first.number)?;
    let mut places = places();
    for line in entries {
        let ([row, column], value) = match (layout, field, &numbers(line)?[..]) {
            ("array", _, &[value]) => (places.next().unwrap_or_default(), value),
            ("coordinate", "pattern", &[row, column]) => ([row, column], 1),
            ("coordinate", "integer" | "unsigned-integer" | "real", &[row, column, value]) => {
                ([row, column], value)
            }
            _ => return Err(line.error("this line has too few or too many numbers")),
        };
        let value = Node::new(line.number, Value::Atom(value.to_string()));
        matrix.set([row, column], 1, &value)?;
        if mirrored && row != column {
            matrix.set([column, row], 1, &value)?;
        }
    }
    Ok(matrix)
}

/// Whether the lines have the shape of an alist: two pairs of sizes, and then lines of as many weights.
pub(crate) fn is_alist(lines: &[Line]) -> bool {
    let lengths: Vec<Vec<usize>> =
        lines.iter().take(4).map_while(|line| numbers(line).ok()).collect();
    let [sizes, most, columns, rows] = &lengths[..] else { return false };
    sizes[..] == [columns.len(), rows.len()] && most.len() == 2 && columns.len() > 1
}

/// The file lists the ones by column and again by row, and both must agree.
pub(crate) fn alist(lines: &[Line]) -> Result<Matrix, ParseError> {
    let lists: Vec<Vec<usize>> = lines.iter().map(numbers).collect::<Result<_, _>>()?;
    let ([_, most, column_weights, row_weights, ..], true) = (&lists[..], is_alist(lines)) else {
        return Err(lines[0].error(
            "an alist starts with its sizes, its largest weights, and then all its weights",
        ));
    };
    let (columns, rows) = (column_weights.len(), row_weights.len());
    let mut lists = lines.iter().zip(&lists).skip(4).peekable();
    let mut read = |weights: &[usize], most: usize, by_column: bool| {
        check(
            Some(most),
            weights.iter().copied().max().unwrap_or(0),
            "ones at most",
            lines[1].number,
        )?;
        let mut matrix = Matrix::zeros(rows, columns, lines[0].number)?;
        for (index, &weight) in (1..).zip(weights) {
            // Short lists may be padded with zeros. Without padding, an empty list is a blank line.
            let next =
                lists.next_if(|(_, list)| weight > 0 || list.iter().all(|&entry| entry == 0));
            let (line, list) = next
                .map_or((lines[lines.len() - 1].number, &[][..]), |(line, list)| {
                    (line.number, list)
                });
            let one = Node::new(line, Value::Atom("1".into()));
            check(Some(weight), list.iter().filter(|&&other| other != 0).count(), "ones", line)?;
            for &other in list.iter().filter(|&&other| other != 0) {
                matrix.set(if by_column { [other, index] } else { [index, other] }, 1, &one)?;
            }
        }
        Ok::<_, ParseError>(matrix)
    };
    let (by_column, by_row) =
        (read(column_weights, most[0], true)?, read(row_weights, most[1], false)?);
    match lists.next() {
        Some((line, _)) => Err(line.error("this line comes after the last list")),
        None if by_column.rows != by_row.rows => {
            Err(lines[0].error("the lists by column and by row differ"))
        }
        None => Ok(by_row),
    }
}
