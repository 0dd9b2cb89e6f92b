//! The verdict under one reading of the floats.

use crate::BigRational;
use crate::elimination::Inspection;
use crate::read::Floats;
use std::fmt;

/// What the matrix is when its floats are read in one way. It prints as a phrase.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The reading.
    pub floats: Floats,
    /// The size of the first leading minor that vanishes.
    pub first_zero_minor: Option<usize>,
    /// The leading minors of sizes 1 to n.
    pub leading_minors: Vec<BigRational>,
}

impl Verdict {
    pub(super) fn new(floats: Floats, inspection: &Inspection) -> Self {
        Self {
            floats,
            first_zero_minor: inspection.first_zero_minor(),
            leading_minors: inspection.leading_minors.clone(),
        }
    }

    /// Whether no leading minor vanishes.
    pub fn is_strongly_nonsingular(&self) -> bool {
        self.first_zero_minor.is_none()
    }

    /// The verdict in words, without the reading.
    pub fn outcome(&self) -> String {
        match self.first_zero_minor {
            None => "strongly non-singular".into(),
            Some(k) => format!("leading minor {k} is the first to vanish"),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.floats.description(), self.outcome())
    }
}
