//! The syntax that graphs, states and codes share: literals, tables, matrices and their headings.

pub(super) mod calls;
pub(super) mod claims;
pub(super) mod document;
pub(super) mod grammar;
mod headings;
mod json;
pub(super) mod literal;
pub(super) mod matrix;
pub(super) mod matrix_files;
pub(super) mod table;

use crate::formats::text::ParseError;

/// What a reader has assumed, for its messages.
#[derive(Default)]
pub(super) struct Notes {
    /// The format being read, with its article, such as "an edge list".
    pub format: &'static str,
    /// Where the text could also have meant something else.
    pub warnings: Vec<String>,
}

impl Notes {
    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Adds to an error the format that was assumed, and the option that names another.
    pub fn explain(&self, error: ParseError, option: &str) -> ParseError {
        if self.format.is_empty() {
            return error;
        }
        ParseError::new(
            error.line,
            format!("{} (read as {}; {option} names another format)", error.cause, self.format),
        )
    }
}
