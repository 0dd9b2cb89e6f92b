//! What the readers say back.

use super::Setting;
use crate::Error;
use std::fmt::Display;
use std::io;

pub(crate) type Result<T, E = Refusal> = std::result::Result<T, E>;

/// Returns a refusal at this line, whose cause is formatted from the other arguments.
macro_rules! refuse {
    ($line:expr, $($cause:tt)+) => {
        return Err($crate::read::Refusal::at_line($line, format_args!($($cause)+)))
    };
}
pub(super) use refuse;

/// Why an input was not read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Refusal {
    /// What is wrong or ambiguous. It may quote the input, control characters included.
    pub cause: String,
    /// The choice that would let the input be read, if there is one.
    pub settled_by: Option<Setting>,
}

/// Something that was skipped or assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// What was done. It may quote the input, control characters included.
    pub text: String,
    /// The choice that would have it done otherwise, if that is worth a mention.
    pub changed_by: Option<Setting>,
}

impl Refusal {
    /// The same cause, as an [`Error::Input`].
    // With a `From` in its place, programs in which `?` infers the type `Error` would no longer compile.
    pub fn into_error(self) -> Error {
        Error::Input(self.cause)
    }

    pub(crate) fn new(cause: impl Display) -> Self {
        Self { cause: cause.to_string(), settled_by: None }
    }

    pub(crate) fn at_line(line: usize, cause: impl Display) -> Self {
        Self::new(format_args!("line {line}: {cause}"))
    }

    pub(crate) fn truncated(line: usize) -> Self {
        let advice = "print or save the whole matrix";
        Self::at_line(line, format!("the print is truncated, and entries are missing; {advice}"))
    }

    pub(crate) fn oversized(line: usize) -> Self {
        Self::at_line(line, "the matrix is past the limit of 500×500")
    }

    pub(crate) fn damaged(format: &str, cause: impl Display) -> Self {
        Self::new(format_args!("the {format} file is damaged or cut short: {cause}"))
    }

    /// The same refusal, as a question that `setting` answers.
    pub(crate) fn asking(self, setting: Setting) -> Self {
        Self { settled_by: Some(setting), ..self }
    }

    /// The same refusal, with `more` after its cause.
    pub(crate) fn followed_by(self, more: impl Display) -> Self {
        Self { cause: format!("{}{more}", self.cause), ..self }
    }

    /// The same refusal, with the `place` that it is about before its cause.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }
}

impl From<Refusal> for io::Error {
    fn from(refusal: Refusal) -> Self {
        Self::new(io::ErrorKind::InvalidData, refusal)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error)
    }
}
