//! The class of a small 0/1 matrix.

use crate::canon::{Canonicalizer, Class};
use crate::elimination::RationalMatrix;
use crate::report::classes::binary;
use crate::{Monitor, Result};

/// A class under permutations of rows and columns and transposition, with the backend that chose its canonical form.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClassSummary {
    /// The class.
    pub class: Class,
    /// The name of the backend.
    pub backend: String,
}

impl ClassSummary {
    /// `None` for a matrix beyond 16×16, or one with entries other than 0 and 1.
    pub fn of(
        matrix: &RationalMatrix,
        backend: &dyn Canonicalizer,
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let Ok(bits) = binary(matrix) else { return Ok(None) };
        let class = Class::of(&bits, backend, monitor)?;
        Ok(Some(Self { class, backend: backend.name().into() }))
    }
}
