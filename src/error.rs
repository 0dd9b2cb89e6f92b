//! The library's one error type.

use std::io;
use std::path::{Path, PathBuf};

/// The result of any fallible function of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Each message names the cause and is fit to show to a user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, ambiguous or past a stated limit.
    #[error("{0}")]
    Input(String),
    /// A mathematical check failed, or a backend gave an impossible answer: no result can be trusted.
    #[error("{0}")]
    Check(String),
    /// The work is valid, but cannot be done with the available memory, disk or data.
    #[error("{0}")]
    Unavailable(String),
    /// A stored file does not match its checksum or its format.
    #[error("{} is damaged: {reason}", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A file could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's report.
        cause: io::Error,
    },
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// For `map_err`: attaches `path` to an I/O error.
    pub fn io(path: &Path) -> impl FnOnce(io::Error) -> Self + '_ {
        move |cause| Self::Io { path: path.to_owned(), cause }
    }
}
