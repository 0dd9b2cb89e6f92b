//! The neighbours of a class in Algorithm 1: one size up, and one size down.

use crate::canon::Canonicalizer;
use crate::determinant::{Adjugate, DeterminantEngine, Sweep};
use crate::matrix::BitMatrix;
use crate::simd::Isa;
use crate::{Monitor, Result};
use itertools::Itertools;
use rayon::prelude::*;

/// A class that is reached from a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Relative {
    /// Its canonical form.
    pub matrix: BitMatrix,
    /// The number of borders, or of first minors, that lead to it.
    pub multiplicity: u64,
}

/// The classes of the non-singular extensions of `matrix`, ordered by their ones and then by their forms.
/// Fails past [`MAX_PARENT_SIZE`](crate::determinant::MAX_PARENT_SIZE) rows.
pub fn children(
    matrix: &BitMatrix,
    backend: &dyn Canonicalizer,
    isa: Isa,
    monitor: &Monitor,
) -> Result<Vec<Relative>> {
    const BATCH: usize = 512;
    let mut determinants = Vec::new();
    Sweep::new(isa).borders(matrix, &mut determinants)?;
    monitor.begin(determinants.len() as u64);
    let batches = determinants.par_chunks(BATCH).enumerate().map(|(batch, determinants)| {
        monitor.advance(determinants.len() as u64)?;
        let borders = determinants.iter().positions(|&determinant| determinant != 0);
        forms(borders.map(|k| matrix.bordered(batch * BATCH + k)), backend)
    });
    Ok(merged(batches.collect::<Result<Vec<_>>>()?.concat()))
}

/// The classes of the non-singular first minors of `matrix`, in the same order. A 1×1 matrix has none.
pub fn parents(matrix: &BitMatrix, backend: &dyn Canonicalizer) -> Result<Vec<Relative>> {
    let adjugate = Adjugate::<{ BitMatrix::MAX_SIZE }>::of(matrix);
    let minors = adjugate.nonzero_minors().map(|(i, j)| matrix.minor(i, j));
    forms(minors.filter(|minor| minor.size() > 0), backend).map(merged)
}

fn forms(
    matrices: impl Iterator<Item = BitMatrix>,
    backend: &dyn Canonicalizer,
) -> Result<Vec<(u16, BitMatrix)>> {
    let answers = backend.canonical_all(&matrices.collect_vec())?;
    Ok(answers.iter().map(|answer| (answer.form().ones() as u16, answer.form())).collect())
}

fn merged(mut forms: Vec<(u16, BitMatrix)>) -> Vec<Relative> {
    forms.par_sort_unstable();
    let runs = forms.into_iter().dedup_with_count();
    runs.map(|(run, (_, matrix))| Relative { matrix, multiplicity: run as u64 }).collect()
}
