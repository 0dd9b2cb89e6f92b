//! The MAT-files of MATLAB, Octave and SciPy, which come in two unrelated formats.

use super::variable::Variable;
use super::{mat4, mat5};
use crate::read::refusal::Result;
use crate::read::unpack::budget::Budget;

/// The variables with their names, or `None` if this is no MAT-file.
pub(in crate::read) fn variables(
    bytes: &[u8],
    budget: &mut Budget,
) -> Option<Result<Vec<(String, Variable)>>> {
    if bytes.starts_with(mat5::MAGIC) {
        return Some(mat5::variables(bytes, budget));
    }
    mat4::variables(bytes).map(Ok)
}
