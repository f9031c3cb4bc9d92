//! Errors, on their way to Python's exceptions.

use orbitgen_core::{Error, ParseError};
use pyo3::prelude::*;

pub type Outcome<T> = Result<T, Fault>;

pub enum Fault {
    /// The name of a kind of error in `_errors.py`, and the message.
    Ours(&'static str, String),
    Python(PyErr),
}

impl Fault {
    pub fn input(message: impl ToString) -> Self {
        Self::Ours("input", message.to_string())
    }

    pub fn other(message: impl ToString) -> Self {
        Self::Ours("other", message.to_string())
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Python(error) => error,
            Fault::Ours(kind, message) => Python::attach(|py| {
                let errors = py.import("orbitgen._errors");
                let made =
                    errors.and_then(|errors| errors.call_method1("exception", (kind, message)));
                made.map_or_else(|error| error, Self::from_value)
            }),
        }
    }
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::OverBudget { .. } => {
                Self::Ours("limit", format!("{error}: raise it with budget="))
            }
            Error::OrbitTooLarge(_) => {
                Self::Ours("limit", format!("{error}: raise that with limit="))
            }
            Error::SelfCheck(_) | Error::Damaged(_) | Error::Stopped => Self::other(error),
            _ => Self::input(error),
        }
    }
}

impl From<ParseError> for Fault {
    fn from(error: ParseError) -> Self {
        Self::input(error)
    }
}

impl From<orbitgen_client::Error> for Fault {
    fn from(error: orbitgen_client::Error) -> Self {
        use orbitgen_client::Error::{Access, Status};
        match &error {
            Status(status) if orbitgen_proto::is_transient(status) => {
                Self::Ours("connection", format!("cannot reach the coordinator: {error}"))
            }
            Status(status) if orbitgen_proto::is_callers_fault(status) => Self::input(error),
            Access(_) => Self::input(error),
            _ => Self::other(error),
        }
    }
}
