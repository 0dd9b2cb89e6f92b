//! Whether permutations alone take a matrix to its transpose.
//!
//! A backend knows only the equivalence with transposition. A further column of ones and then a row of zeros rule
//! transposition out, since a non-singular matrix has no zero column. Two matrices are thus equivalent under
//! permutations alone exactly if these *marked* matrices are equivalent.

use super::part::row_sums;
use super::row::ClassRow;
use crate::Result;
use crate::canon::Canonicalizer;
use crate::matrix::{BitMatrix, Packed};

/// For each of the n×n `rows`, whether permutations alone take its members to their transposes.
pub fn equal_their_transposes(
    n: usize,
    rows: &[ClassRow],
    backend: &dyn Canonicalizer,
) -> Result<Vec<bool>> {
    let sorted_sums = |matrix| {
        let mut sums = row_sums(matrix);
        sums.sort_unstable();
        sums
    };
    // If any automorphism transposes, then half of them do, and the rows have the sums of the columns.
    let may_transpose = |row: &ClassRow| {
        row.group_order().is_multiple_of(2)
            && sorted_sums(row.form) == sorted_sums(row.form.transposed())
    };
    let mut verdicts: Vec<_> = rows.iter().map(may_transpose).collect();
    let candidates = rows.iter().zip(&verdicts).filter(|(_, is_candidate)| **is_candidate);
    let marked: Vec<_> = candidates.flat_map(|(row, _)| marked_pair(n, row.form)).collect();
    let answers = backend.canonical_all(&marked)?;
    let open_verdicts = verdicts.iter_mut().filter(|is_candidate| **is_candidate);
    for (verdict, [own, of_transpose]) in open_verdicts.zip(answers.as_chunks().0) {
        *verdict = own.form() == of_transpose.form();
    }
    Ok(verdicts)
}

/// For each non-singular matrix of up to 7×7, keys of it and of its transpose under permutations alone.
pub fn oriented_keys(
    n: usize,
    matrices: impl Iterator<Item = Packed>,
    backend: &dyn Canonicalizer,
) -> Result<Vec<[Packed; 2]>> {
    let marked = matrices.flat_map(|matrix| marked_pair(n, matrix));
    let marked: Vec<_> = marked.map(|matrix| Packed::corner(&matrix)).collect();
    let mut keys = Vec::new();
    backend.keys(n + 1, &marked, &mut keys)?;
    Ok(keys.as_chunks().0.iter().map(|[a, b]| [a.form, b.form]).collect())
}

/// An n×n matrix and its transpose, both marked.
fn marked_pair(n: usize, matrix: Packed) -> [BitMatrix; 2] {
    let column_of_ones = (1 << n) - 1;
    [matrix, matrix.transposed()].map(|matrix| matrix.block(n).bordered(column_of_ones))
}
