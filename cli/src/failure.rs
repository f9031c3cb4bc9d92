//! How a command can end other than in success, and the exit code for each way.

use std::io::{self, Write};
use std::process::ExitCode;

/// What every command returns.
pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The answer, already printed, is "no". Exit 1.
    No,
    /// A check failed. Exit 1.
    Check(String),
    /// Bad input or usage. Exit 2.
    Input(String),
    /// Anything else. Exit 3.
    Other(String),
    /// The reader of our output has left, as `head` does. Exit 0.
    OutputClosed,
}

impl Failure {
    /// Says where in the input the fault is.
    pub fn at(self, place: &str) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Other(message) => Self::Other(format!("{place}: {message}")),
            other => other,
        }
    }

    /// Prints the message, if there is one, and gives the exit code.
    pub fn report(self) -> ExitCode {
        let (code, message) = match self {
            Self::OutputClosed => return ExitCode::SUCCESS,
            Self::No => return ExitCode::from(1),
            Self::Check(message) => (1, message),
            Self::Input(message) => (2, message),
            Self::Other(message) => (3, message),
        };
        // With stderr closed too, the exit code is all that we can say.
        let _ = writeln!(io::stderr(), "error: {message}");
        ExitCode::from(code)
    }
}

/// This is for writes to stdout only. An error on a named file is converted where its name is known.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::OutputClosed,
            _ => Self::Other(format!("cannot write the output: {error}")),
        }
    }
}

impl From<orbitgen_core::Error> for Failure {
    fn from(error: orbitgen_core::Error) -> Self {
        use orbitgen_core::Error::{Damaged, OrbitTooLarge, OverBudget, SelfCheck, Stopped};
        match error {
            SelfCheck(_) => Self::Check(error.to_string()),
            Damaged(_) => Self::Other(error.to_string()),
            Stopped => Self::Other("interrupted before the search had an answer".into()),
            OrbitTooLarge(_) => Self::Other(format!("{error}: raise the limit with --limit")),
            OverBudget { .. } => Self::Other(format!("{error}: raise it with --budget")),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<orbitgen_store::Error> for Failure {
    fn from(error: orbitgen_store::Error) -> Self {
        use orbitgen_store::Error::*;
        match error {
            Uncertified { .. } | Disputed { .. } | Overruled { .. } => {
                Self::Check(error.to_string())
            }
            InUse(_)
            | ReadOnly(_)
            | DiskFull { .. }
            | NoRoom(_)
            | Damaged { .. }
            | DamagedShard { .. }
            | Io { .. } => Self::Other(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Self {
        let message = status.message().to_owned();
        if orbitgen_proto::is_callers_fault(&status) {
            Self::Input(message)
        } else if orbitgen_proto::is_transient(&status) {
            Self::Other(format!("cannot reach the coordinator: {message}"))
        } else {
            Self::Other(message)
        }
    }
}

impl From<orbitgen_proto::AccessError> for Failure {
    fn from(error: orbitgen_proto::AccessError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<orbitgen_client::Error> for Failure {
    fn from(error: orbitgen_client::Error) -> Self {
        match error {
            orbitgen_client::Error::Access(error) => error.into(),
            orbitgen_client::Error::Status(status) => status.into(),
            orbitgen_client::Error::Other(message) => Self::Other(message),
        }
    }
}

impl From<orbitgen_coordinator::ServeError> for Failure {
    fn from(error: orbitgen_coordinator::ServeError) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<orbitgen_worker::Error> for Failure {
    fn from(error: orbitgen_worker::Error) -> Self {
        match error {
            orbitgen_worker::Error::Store(error) => error.into(),
            orbitgen_worker::Error::Refused(ref status)
                if status.code() == tonic::Code::DataLoss =>
            {
                Self::Check(error.to_string())
            }
            _ => Self::Other(error.to_string()),
        }
    }
}
