//! The class of one matrix, and the number of its strongly non-singular members.

use super::canonicalizer::{Canonicalizer, rearrangements};
use super::name::ClassName;
use super::native::Automorphisms;
use crate::determinant::flags::{self, Subsets};
use crate::determinant::{Adjugate, permanent};
use crate::matrix::BitMatrix;
use crate::{BigRational, Error, Monitor, Result};
use hashbrown::HashMap;

/// What is known of the class of a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class {
    /// The representative that the backend chose.
    pub canonical: BitMatrix,
    /// The automorphisms of the matrix as it was given: their number, generators and orbits.
    pub automorphisms: Automorphisms,
    /// The number of matrices in the class: 2·n!² / |Aut|.
    pub members: u128,
    /// The number of members that are strongly non-singular: 2·flags / |Aut|. It is always known up to 12×12, and for
    /// singular matrices. Otherwise it is `None` if it takes more than [`Self::WORK_LIMIT`] canonical forms.
    pub count: Option<u128>,
}

impl Class {
    /// For a matrix beyond 12×12, at most this many submatrices are canonicalized in order to find its count.
    pub const WORK_LIMIT: usize = 200_000;

    /// The class of `matrix`.
    pub fn of(matrix: &BitMatrix, backend: &dyn Canonicalizer, monitor: &Monitor) -> Result<Self> {
        let answer = backend.canonical(matrix)?;
        let automorphisms = Automorphisms::of(matrix);
        let order = automorphisms.order();
        if answer.group_order() != order {
            return Err(Error::Check(format!(
                "backend {} gives {matrix} the group order {}, but the native search finds {order}",
                backend.name(),
                answer.group_order()
            )));
        }
        let flags = match matrix.size() {
            n @ ..=flags::MAX_SIZE => Some(Subsets::new(n).flags::<u64, 1>(&[*matrix])[0].into()),
            _ => flags_by_classes(matrix, backend, monitor)?,
        };
        Ok(Self {
            canonical: answer.form(),
            automorphisms,
            members: rearrangements(matrix.size()) / order,
            count: flags.map(|flags| 2 * flags / order),
        })
    }

    /// The permanent of each member.
    pub fn permanent(&self) -> u64 {
        permanent(&self.canonical)
    }

    /// The fraction of its members that are strongly non-singular, if the count is known.
    pub fn share(&self) -> Option<BigRational> {
        Some(BigRational::new(self.count?.into(), self.members.into()))
    }

    /// Its name, which does not depend on the backend.
    pub fn name(&self) -> ClassName {
        ClassName::of(&self.canonical)
    }
}

/// flags(A) for a large matrix, or `None` past the work limit. It deletes a row and a column at a time, in every
/// non-singular way, and merges equivalent minors. The number of ways is at most 16!² < 2⁸⁹.
fn flags_by_classes(
    matrix: &BitMatrix,
    backend: &dyn Canonicalizer,
    monitor: &Monitor,
) -> Result<Option<u128>> {
    if Adjugate::<16>::of(matrix).determinant == 0 {
        return Ok(Some(0));
    }
    // The number of ways in which the deletions so far lead to each class.
    let mut ways = HashMap::from([(*matrix, 1u128)]);
    let mut work = 0;
    monitor.begin(Class::WORK_LIMIT as u64);
    for _ in 1..matrix.size() {
        let mut smaller = HashMap::new();
        for (matrix, ways) in ways {
            let adjugate = Adjugate::<16>::of(&matrix);
            let minors: Vec<_> =
                adjugate.nonzero_minors().map(|(i, j)| matrix.minor(i, j)).collect();
            work += minors.len();
            if work > Class::WORK_LIMIT {
                return Ok(None);
            }
            monitor.advance(minors.len() as u64)?;
            for answer in backend.canonical_all(&minors)? {
                *smaller.entry(answer.form()).or_default() += ways;
            }
        }
        ways = smaller;
    }
    Ok(Some(ways.values().sum()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::canon::Native;
    use crate::matrix::arbitrary::{matrix, seeded};
    use crate::matrix::regular;
    use proptest::prelude::*;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    fn count(matrix: BitMatrix) -> Option<u128> {
        Class::of(&matrix, &Native::default(), &Monitor::new()).unwrap().count
    }

    proptest! {
        #![proptest_config(seeded(96))]

        #[test]
        fn both_recurrences_give_the_same_flags(matrix in matrix(1..=8)) {
            let merged = flags_by_classes(&matrix, &Native::default(), &Monitor::new())?;
            let plain = Subsets::new(matrix.size()).flags::<u128, 1>(&[matrix])[0];
            prop_assert_eq!(merged, Some(plain));
        }
    }

    #[test]
    fn large_matrices_are_counted_within_the_limit() {
        assert_eq!(count(regular::circulant(16, 1)), Some(1));
        assert_eq!(count(regular::circulant(16, 3)), Some(0));
        assert_eq!(count(BitMatrix::tabulate(16, |i, j| i == j || i + j == 1 && i < j)), Some(360));
        let mut random = ChaCha8Rng::seed_from_u64(2);
        assert_eq!(count(BitMatrix::tabulate(16, |_, _| random.random())), None);
    }
}
