//! Files, standard input and text given as an argument.

mod function;
mod graphs;

pub use function::read_one_function;
pub use graphs::{GraphReader, Located};

use crate::failure::{Failure, Outcome};
use orbitgen_core::ParseError;
use std::io::{ErrorKind, Read};
use std::path::Path;

/// A source of text, and its name for messages.
pub struct Input {
    pub name: String,
    pub reader: Box<dyn Read>,
    /// The argument, if it is the text itself.
    text: Option<String>,
    /// The ending of the file's name, which may tell its format.
    pub extension: String,
}

impl Input {
    fn new(name: String, reader: impl Read + 'static) -> Self {
        Self { name, reader: Box::new(reader), text: None, extension: String::new() }
    }

    /// A file's name, or else the text itself. Nothing, or `-`, is standard input.
    pub fn open(argument: Option<&Path>) -> Outcome<Self> {
        let Some(path) = argument.filter(|path| *path != Path::new("-")) else {
            return Ok(Self::new("stdin".into(), std::io::stdin()));
        };
        let name = path.display().to_string();
        match (std::fs::File::open(path), path.to_str()) {
            (Ok(file), _) => {
                let extension =
                    path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
                Ok(Self { extension, ..Self::new(name, file) })
            }
            (Err(error), Some(text))
                if error.kind() != ErrorKind::PermissionDenied && !looks_like_a_path(text) =>
            {
                Ok(Self::of_text(text))
            }
            (Err(error), _) => Err(Failure::Input(format!(
                "cannot read {name} (no file has that name, or it is closed to you): {error}"
            ))),
        }
    }

    fn of_text(text: &str) -> Self {
        let shown: String = text.chars().take(60).collect();
        let name = format!("the argument {shown:?} (no file has that name)");
        Self { text: Some(text.into()), ..Self::new(name, std::io::Cursor::new(text.to_owned())) }
    }

    /// As [`Self::open`], but refuses a file whose name `is_valid` as text too.
    pub fn file_or_text(argument: &str, is_valid: impl FnOnce(&str) -> bool) -> Outcome<Self> {
        match std::fs::metadata(argument) {
            Ok(found) if found.is_dir() => Ok(Self::of_text(argument)),
            Ok(_) if is_valid(argument) => Err(Failure::Input(format!(
                "{argument:?} is both a file and valid text: write ./{argument} for the file"
            ))),
            _ => Self::open(Some(argument.as_ref())),
        }
    }

    /// Reads one object with a parser of the core crate.
    pub fn parse<T>(
        self,
        parser: impl FnOnce(Box<dyn Read>) -> Result<T, ParseError>,
    ) -> Outcome<T> {
        parser(self.reader).map_err(|error| unreadable(&self.name, &error))
    }
}

/// Whether an argument is words and an ending, such as `my-graph.txt`, which could be read as an edge.
fn looks_like_a_path(text: &str) -> bool {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "-_./~ ".contains(c));
    let has_ending =
        text.rsplit_once('.').is_some_and(|(_, ending)| ending.starts_with(char::is_alphabetic));
    is_plain && (has_ending || text.contains('/'))
}

pub fn unreadable(name: &str, error: &ParseError) -> Failure {
    Failure::Input(format!("{name}, {error}"))
}

/// Logs what was read, for `--verbose`, and warns of what else the text could have meant.
pub fn log_reading(place: &str, warnings: &[String], reading: impl FnOnce() -> String) {
    tracing::debug!("{place}: read as {}", reading());
    warnings.iter().for_each(|warning| tracing::warn!("{place}: {warning}"));
}
