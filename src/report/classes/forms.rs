//! One matrix under every available backend.

use crate::Result;
use crate::canon::{Canonical, ClassName, Registry};
use crate::matrix::BitMatrix;
use itertools::Itertools;

/// Each backend's answer for one matrix. The forms may differ, but the group orders must not.
#[derive(Debug)]
#[non_exhaustive]
pub struct Forms {
    /// The matrix.
    pub matrix: BitMatrix,
    /// The name of its class.
    pub name: ClassName,
    /// The answer or the refusal of each backend, in the order of the registry.
    pub answers: Vec<Result<Canonical>>,
}

impl Forms {
    /// Asks every backend of `registry` about `matrix`.
    pub fn of(matrix: &BitMatrix, registry: &Registry) -> Self {
        let backends = registry.backends().iter();
        let answers = backends.map(|backend| backend.canonicalizer.canonical(matrix)).collect();
        Self { matrix: *matrix, name: ClassName::of(matrix), answers }
    }

    /// The different group orders among the answers. More than one means that some backend is wrong.
    pub fn group_orders(&self) -> Vec<u128> {
        self.answers.iter().flatten().map(Canonical::group_order).unique().collect()
    }
}
