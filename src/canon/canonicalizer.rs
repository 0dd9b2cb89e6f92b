//! What a canonicalization backend does.

use crate::matrix::{BitMatrix, Labelling, Packed};
use crate::{Error, Result};

/// A way to choose one representative in each class. It is called from many threads at once.
pub trait Canonicalizer: Send + Sync {
    /// The name that selects it.
    fn name(&self) -> &str;

    /// The backend's version, which must change whenever its forms do. Stored forms are comparable only under one name
    /// and version.
    fn version(&self) -> &str;

    /// The largest size that it takes.
    fn max_size(&self) -> usize {
        BitMatrix::MAX_SIZE
    }

    /// Appends to `answers` one answer for each of `matrices`, in order.
    fn canonicalize(&self, matrices: &[BitMatrix], answers: &mut Vec<Canonical>) -> Result<()>;

    /// Appends to `keys` the form and group order of each of the n×n `matrices`, for n ≤ 8.
    /// They equal those of [`Self::canonicalize`], but may be found faster.
    fn keys(&self, n: usize, matrices: &[Packed], keys: &mut Vec<Key>) -> Result<()> {
        Packed::check_size(n)?;
        for batch in matrices.chunks(256) {
            let batch: Vec<_> = batch.iter().map(|matrix| matrix.block(n)).collect();
            keys.extend(self.canonical_all(&batch)?.iter().map(Key::of));
        }
        Ok(())
    }

    /// The answers for `matrices`, in order.
    fn canonical_all(&self, matrices: &[BitMatrix]) -> Result<Vec<Canonical>> {
        check_sizes(self, matrices)?;
        let mut answers = Vec::with_capacity(matrices.len());
        self.canonicalize(matrices, &mut answers)?;
        if !answers.iter().map(|answer| &answer.matrix).eq(matrices) {
            let name = self.name();
            return Err(Error::Check(format!("backend {name} did not answer each matrix in turn")));
        }
        Ok(answers)
    }

    /// The answer for one matrix.
    fn canonical(&self, matrix: &BitMatrix) -> Result<Canonical> {
        Ok(self.canonical_all(&[*matrix])?[0])
    }
}

pub(super) fn check_sizes(
    backend: &(impl Canonicalizer + ?Sized),
    matrices: &[BitMatrix],
) -> Result<()> {
    matrices.iter().try_for_each(|matrix| check_size(backend, matrix.size()))
}

pub(super) fn check_size(backend: &(impl Canonicalizer + ?Sized), n: usize) -> Result<()> {
    let limit = backend.max_size();
    if n > limit {
        let name = backend.name();
        return Err(Error::Input(format!("backend {name} takes up to {limit} rows, not {n}")));
    }
    Ok(())
}

/// A backend's answer for one matrix. The form is derived from the labelling, so it is always in the matrix's class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Canonical {
    matrix: BitMatrix,
    form: BitMatrix,
    labelling: Labelling,
    group_order: u128,
}

impl Canonical {
    /// Makes the answer which says that `labelling` takes `matrix` to its canonical form. Fails if their sizes differ,
    /// or if `group_order` does not divide 2·n!².
    pub fn new(matrix: &BitMatrix, labelling: Labelling, group_order: u128) -> Result<Self> {
        let n = matrix.size();
        if group_order == 0 || !rearrangements(n).is_multiple_of(group_order) {
            return Err(Error::Check(format!(
                "the group order {group_order} does not divide 2*({n}!)^2"
            )));
        }
        Ok(Self { matrix: *matrix, form: labelling.apply(matrix)?, labelling, group_order })
    }

    /// An answer of the native search, whose leaves hold the form already. Only debug builds check it.
    pub(super) fn trusted(
        matrix: BitMatrix,
        form: BitMatrix,
        labelling: Labelling,
        group_order: u128,
    ) -> Self {
        debug_assert_eq!(labelling.rearrange(&matrix), form);
        Self { matrix, form, labelling, group_order }
    }

    /// The representative of the class.
    pub fn form(&self) -> BitMatrix {
        self.form
    }

    /// A rearrangement that takes the matrix to its form.
    pub fn labelling(&self) -> Labelling {
        self.labelling
    }

    /// |Aut|: how many of the 2·n!² rearrangements leave the matrix as it is.
    pub fn group_order(&self) -> u128 {
        self.group_order
    }
}

/// The form and group order of a matrix of up to 8×8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// The representative of the class.
    pub form: Packed,
    /// |Aut|, at most 2·8!².
    pub group_order: u32,
}

impl Key {
    pub(crate) fn of(answer: &Canonical) -> Self {
        debug_assert!(answer.form.size() <= Packed::MAX_SIZE);
        Self { form: Packed::corner(&answer.form), group_order: answer.group_order as u32 }
    }
}

/// 2·n!², the order of the whole group.
pub(crate) fn rearrangements(n: usize) -> u128 {
    2 * u128::from((1..=n as u64).product::<u64>()).pow(2)
}
