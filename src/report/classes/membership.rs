//! One matrix and its class: its own minors, and the rearrangements that lead to the form and to a witness.

use super::minors::LeadingMinors;
use crate::canon::{Canonicalizer, Class, ClassName};
use crate::determinant::Witness;
use crate::matrix::{BitMatrix, Labelling};
use crate::{Monitor, Result};

/// Where one matrix stands in its class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Membership {
    /// The matrix, as it was given.
    pub matrix: BitMatrix,
    /// Its own leading minors.
    pub minors: LeadingMinors,
    /// The name of its class.
    pub name: ClassName,
    /// Its class.
    pub class: Class,
    /// The rearrangement that takes the matrix to the canonical form of its class.
    pub to_canonical: Labelling,
    /// An order of its rows that makes it strongly non-singular. A singular matrix has none.
    pub witness: Option<Witness>,
}

impl Membership {
    /// That of `matrix`, with the form that `backend` chooses.
    pub fn of(matrix: &BitMatrix, backend: &dyn Canonicalizer, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            matrix: *matrix,
            minors: LeadingMinors::of(matrix),
            name: ClassName::of(matrix),
            class: Class::of(matrix, backend, monitor)?,
            to_canonical: backend.canonical(matrix)?.labelling(),
            witness: Witness::of(matrix),
        })
    }
}
