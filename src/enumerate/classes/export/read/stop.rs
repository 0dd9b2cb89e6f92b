//! The receiver of the records of a list, and the reasons why reading may stop early.

use super::record::Record;
use std::io::{self, ErrorKind};

pub type Receiver<'a> = &'a mut dyn FnMut(Record) -> Result<(), Stop>;

/// Why reading stopped before the end.
pub enum Stop {
    /// The next record cannot be understood, so the list is not valid.
    Malformed(String),
    /// The file cannot be read at all, which says nothing of the list.
    Io(io::Error),
    /// The receiver has its answer, and wants no more records.
    Enough,
    /// The receiver failed.
    Failed(crate::Error),
}

impl From<io::Error> for Stop {
    fn from(cause: io::Error) -> Self {
        match cause.kind() {
            ErrorKind::InvalidData => Self::Malformed(cause.to_string()),
            _ => Self::Io(cause),
        }
    }
}
