//! Writing to stdout: lines, JSON, and tables in several formats.

pub mod counts;
pub mod facts;
pub mod group;
pub mod job;

use crate::failure::Outcome;
use orbitgen_core::counting::evidence::restrictions;
use orbitgen_core::engine::{Family, Level};
use orbitgen_core::{Clifford, Move};
use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};

pub fn line(text: impl Display) -> Outcome {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Prints one item a line. If an item is an error, those before it are still printed.
pub fn lines<T: Display>(items: impl IntoIterator<Item = Outcome<T>>) -> Outcome {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = items.into_iter().try_for_each(|item| Ok(writeln!(out, "{}", item?)?));
    out.flush()?;
    written
}

/// Prints records that take several lines each, with a blank line between them. JSON has none.
pub fn records(items: impl IntoIterator<Item = Outcome<String>>, json: bool) -> Outcome {
    let gap = |index: usize| if index == 0 || json { "" } else { "\n" };
    lines(items.into_iter().enumerate().map(|(index, text)| Ok(format!("{}{}", gap(index), text?))))
}

/// The members of a set of vertices, qubits or columns.
pub fn members(set: u64) -> Vec<usize> {
    (0..64).filter(|member| set >> member & 1 == 1).collect()
}

/// A line for each qubit's gates.
pub fn gate_lines(gates: &[Clifford]) -> Outcome {
    lines(gates.iter().enumerate().map(|(qubit, gate)| Ok(format!("qubit {qubit}: {gate}"))))
}

/// Each qubit's gates as JSON.
pub fn gate_list(gates: &[Clifford]) -> Value {
    gates.iter().map(Clifford::to_string).collect()
}

pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// An object that starts with a family's kind and any restrictions, and goes on with these fields.
pub fn of_family(family: Family, fields: Value) -> Value {
    let mut object = json!({"kind": family.kind.name()});
    if !family.is_whole() {
        object["restrictions"] = restrictions(family);
    }
    if let (Value::Object(object), Value::Object(fields)) = (&mut object, fields) {
        object.extend(fields);
    }
    object
}

/// A table with a row for each of some levels, whose kind and n come first. Restrictions follow the kind.
pub fn level_table(fields: &[&str], rows: &[(Level, Value)]) -> Outcome {
    let labelled = rows.iter().map(|(Level { family, n }, row)| {
        let mut row = row.clone();
        row["kind"] = format!("{}{}", family.kind, family.restrictions().flags()).into();
        row["n"] = (*n).into();
        row
    });
    table(&[&["kind", "n"], fields].concat(), &labelled.collect::<Vec<_>>(), TableFormat::Text)
}

/// The same rows as JSON.
pub fn level_list(rows: impl IntoIterator<Item = (Level, Value)>) -> Value {
    rows.into_iter().map(|(level, fields)| of_level(level, fields)).collect()
}

/// As [`of_family`], with n before the fields.
pub fn of_level(level: Level, mut fields: Value) -> Value {
    if let Value::Object(fields) = &mut fields {
        fields.shift_insert(0, "n".into(), level.n.into());
    }
    of_family(level.family, fields)
}

/// Moves as JSON.
pub fn move_list(moves: &[Move]) -> Value {
    moves.iter().map(Move::to_string).collect()
}

/// Moves as `apply` takes them.
pub fn move_words(moves: &[Move]) -> String {
    if moves.is_empty() { "none".into() } else { joined(moves, " ") }
}

/// A count as JSON. Past 2^53 many readers would round a number, so it becomes a decimal string.
pub fn exact(count: impl Display) -> Value {
    let digits = count.to_string();
    digits.parse::<u64>().ok().filter(|&count| count <= 1 << 53).map_or(digits.into(), Value::from)
}

/// A JSON value as people read it.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(
            items.iter().map(plain),
            if items.iter().any(Value::is_array) { " | " } else { " " },
        ),
        _ => value.to_string(),
    }
}

/// An object as one line of JSON, or as a line for each field.
pub fn record(object: &Value, json: bool) -> String {
    let Some(fields) = object.as_object().filter(|_| !json) else { return object.to_string() };
    let width = fields.keys().map(String::len).max().unwrap_or(0);
    joined(
        fields.iter().map(|(name, value)| {
            format!("{:width$}  {}", name.replace('_', " "), plain(value)).trim_end().to_owned()
        }),
        "\n",
    )
}

pub fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing to memory cannot fail.
    let bytes =
        writer.write_record(cells).ok().and_then(|()| writer.into_inner().ok()).unwrap_or_default();
    String::from_utf8_lossy(&bytes).trim_end().to_owned()
}

/// A JSON value as a CSV cell.
pub fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(_) => value.to_string(),
        _ => plain(value),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TableFormat {
    Text,
    Csv,
    Latex,
}

/// These fields of each object, under their names.
pub fn table(fields: &[&str], objects: &[Value], format: TableFormat) -> Outcome {
    let show = if format == TableFormat::Csv { cell } else { plain };
    let headings = fields.iter().map(|field| {
        if format == TableFormat::Csv { field.to_string() } else { field.replace('_', " ") }
    });
    let mut rows: Vec<Vec<String>> = vec![headings.collect()];
    rows.extend(
        objects.iter().map(|object| fields.iter().map(|&field| show(&object[field])).collect()),
    );
    match format {
        TableFormat::Csv => lines(rows.into_iter().map(|row| Ok(csv_line(row)))),
        TableFormat::Latex => {
            let rows: Vec<String> = rows.iter().map(|row| row.join(" & ") + " \\\\").collect();
            let (columns, body) = ("r".repeat(fields.len()), rows[1..].join("\n"));
            line(format!(
                "\\begin{{tabular}}{{{columns}}}\n{}\n\\hline\n{body}\n\\end{{tabular}}",
                rows[0]
            ))
        }
        TableFormat::Text => {
            let layout = |column: usize| {
                let numeric = rows[1..]
                    .iter()
                    .all(|row| row[column].parse::<f64>().is_ok() || row[column] == "-");
                (rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0), numeric)
            };
            let layouts: Vec<(usize, bool)> = (0..fields.len()).map(layout).collect();
            let padded = |(text, &(width, numeric)): (&String, &(usize, bool))| {
                if numeric { format!("{text:>width$}") } else { format!("{text:width$}") }
            };
            lines(rows.iter().map(|row| {
                Ok(joined(row.iter().zip(&layouts).map(padded), "  ").trim_end().to_owned())
            }))
        }
    }
}

/// A matrix on one line, which can be read back. The semicolon after a single row keeps it from being
/// read as a row of a larger matrix.
pub fn one_line_matrix(rows: &[String]) -> String {
    format!("[{}{}]", rows.join("; "), if rows.len() == 1 { ";" } else { "" })
}
