//! The class of a small 0/1 matrix.

use crate::progress::monitored;
use num_traits::{One, Zero};
use pivotless::canon::{Canonicalizer, Class};
use pivotless::elimination::RationalMatrix;
use pivotless::matrix::BitMatrix;

/// A class, in the fields of the JSON report.
#[derive(serde::Serialize)]
pub struct Summary {
    pub canonical: String,
    pub automorphisms: String,
    pub members: String,
    /// Of strongly non-singular members, unless finding it would take too long.
    pub count: Option<String>,
    pub backend: String,
}

/// `None` for a larger matrix, or one with other entries.
pub fn of(
    matrix: &RationalMatrix,
    backend: &dyn Canonicalizer,
) -> pivotless::Result<Option<Summary>> {
    let binary = matrix.rows().flatten().all(|x| x.is_zero() || x.is_one());
    if !binary || matrix.n() > BitMatrix::MAX_SIZE {
        return Ok(None);
    }
    let bits = BitMatrix::from_fn(matrix.n(), |i, j| matrix[(i, j)].is_one())?;
    let class = monitored("counting the class", |monitor| Class::of(&bits, backend, monitor))?;
    Ok(Some(Summary {
        canonical: class.canonical.to_string(),
        automorphisms: class.automorphisms.order().to_string(),
        members: class.members.to_string(),
        count: class.count.map(|count| count.to_string()),
        backend: backend.name().into(),
    }))
}
