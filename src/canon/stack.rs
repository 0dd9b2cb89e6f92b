//! Canonical forms of many matrices that lie in one array, as NumPy keeps them.

use super::canonicalizer::{Canonicalizer, check_size};
use crate::matrix::{BitMatrix, Packed};
use crate::{Error, Monitor, Result, parallel};

/// A thread takes this many matrices at a time: enough to fill the vector lanes many times over.
const BATCH: usize = 1024;

/// The canonical forms of a stack of n×n matrices, found on the current rayon pool.
///
/// `entries` holds one matrix after another, each row by row, with a byte of 0 or 1 for each entry. The forms come
/// back in the same layout.
///
/// ```
/// use pivotless::Monitor;
/// use pivotless::canon::{Native, forms_of_stack};
///
/// let forms = forms_of_stack(2, &[1, 1, 0, 1, 0, 1, 1, 1], &Native::default(), &Monitor::new())?;
/// assert_eq!(forms[..4], forms[4..]);
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn forms_of_stack(
    n: usize,
    entries: &[u8],
    backend: &dyn Canonicalizer,
    monitor: &Monitor,
) -> Result<Vec<u8>> {
    BitMatrix::check_size(n)?;
    check_size(backend, n)?;
    check_entries(n, entries)?;
    let mut forms = vec![0; entries.len()];
    monitor.begin(entries.len() as u64);
    let batch_bytes = BATCH * n * n;
    let batches = entries.chunks(batch_bytes).zip(forms.chunks_mut(batch_bytes));
    parallel::try_map(batches, |(entries, forms)| {
        let matrices = entries.chunks_exact(n * n).map(|entries| matrix_of(n, entries));
        let found = forms_of_batch(n, matrices.collect(), backend)?;
        for (form, entries) in found.iter().zip(forms.chunks_exact_mut(n * n)) {
            spell_out(form, entries);
        }
        monitor.advance(entries.len() as u64)
    })?;
    Ok(forms)
}

fn check_entries(n: usize, entries: &[u8]) -> Result<()> {
    if !entries.len().is_multiple_of(n * n) {
        let count = entries.len();
        return Err(Error::Input(format!("{count} entries do not fill whole {n}x{n} matrices")));
    }
    match entries.iter().position(|&entry| entry > 1) {
        None => Ok(()),
        Some(place) => Err(Error::Input(format!(
            "matrix {} of the stack, counting from 0, has an entry other than 0 and 1",
            place / (n * n)
        ))),
    }
}

fn forms_of_batch(
    n: usize,
    matrices: Vec<BitMatrix>,
    backend: &dyn Canonicalizer,
) -> Result<Vec<BitMatrix>> {
    if n > Packed::MAX_SIZE {
        return Ok(backend.canonical_all(&matrices)?.iter().map(|answer| answer.form()).collect());
    }
    // Keys spare the backend the labellings, which nobody has asked for.
    let packed: Vec<_> = matrices.iter().map(Packed::corner).collect();
    let mut keys = Vec::with_capacity(packed.len());
    backend.keys(n, &packed, &mut keys)?;
    if keys.len() != packed.len() {
        return Err(Error::Check(format!("backend {} left out an answer", backend.name())));
    }
    Ok(keys.iter().map(|key| key.form.block(n)).collect())
}

fn matrix_of(n: usize, entries: &[u8]) -> BitMatrix {
    BitMatrix::from_row_fn(n, |i| {
        entries[n * i..][..n].iter().rev().fold(0, |row, &entry| row << 1 | u16::from(entry))
    })
}

fn spell_out(matrix: &BitMatrix, entries: &mut [u8]) {
    for (&row, entries) in matrix.rows().iter().zip(entries.chunks_exact_mut(matrix.size())) {
        for (j, entry) in entries.iter_mut().enumerate() {
            *entry = (row >> (j & 15) & 1) as u8;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::canon::Native;
    use crate::matrix::arbitrary::{matrix, seeded};
    use proptest::prelude::*;

    fn forms(n: usize, entries: &[u8]) -> Result<Vec<u8>> {
        forms_of_stack(n, entries, &Native::default(), &Monitor::new())
    }

    fn bytes(matrix: &BitMatrix) -> Vec<u8> {
        matrix.to_string().bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect()
    }

    #[test]
    fn a_bad_stack_is_refused() {
        assert!(forms(0, &[]).is_err() && forms(17, &[]).is_err() && forms(2, &[1; 5]).is_err());
        assert!(forms(1, &[0, 1, 2]).unwrap_err().to_string().contains("matrix 2 "));
        assert!(forms(3, &[]).unwrap().is_empty());
    }

    proptest! {
        #![proptest_config(seeded(24))]

        /// Some stacks are longer than a batch.
        #[test]
        fn a_stack_gets_the_forms_of_its_matrices(
            matrices in (1..=10usize).prop_flat_map(|n| prop::collection::vec(matrix(n..=n), 3)),
            repeats in 1..400usize,
        ) {
            let answers = Native::default().canonical_all(&matrices)?;
            let entries: Vec<_> = matrices.iter().flat_map(bytes).collect();
            let expected: Vec<_> = answers.iter().flat_map(|answer| bytes(&answer.form())).collect();
            let found = forms(matrices[0].size(), &entries.repeat(repeats))?;
            prop_assert_eq!(found, expected.repeat(repeats));
        }
    }
}
