//! Random matrices and labellings for property tests. A failing case shrinks towards a small, sparse one.

use super::bits::BitMatrix;
use super::labelling::Labelling;
use super::regular;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use std::ops::RangeInclusive;

/// The same `cases` in every run, and no file of failures.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Sparse, even and dense matrices.
pub fn matrix(sizes: RangeInclusive<usize>) -> impl Strategy<Value = BitMatrix> {
    let densities = prop::sample::select(vec![0.1, 0.25, 0.5, 0.5, 0.85]);
    (sizes, densities).prop_flat_map(|(n, density)| {
        let entries = prop::collection::vec(prop::bool::weighted(density), n * n);
        entries.prop_map(move |entries| BitMatrix::tabulate(n, |i, j| entries[n * i + j]))
    })
}

/// As [`matrix`], but one case in three is a regular matrix, on which refinement learns little.
pub fn matrix_or_regular(sizes: RangeInclusive<usize>) -> impl Strategy<Value = BitMatrix> {
    let mut hard = regular::collection(&mut ChaCha8Rng::seed_from_u64(1));
    hard.retain(|matrix| sizes.contains(&matrix.size()));
    prop_oneof![2 => matrix(sizes), 1 => prop::sample::select(hard)]
}

/// A matrix from [`matrix_or_regular`], and a rearrangement of its size.
pub fn matrix_and_labelling(
    sizes: RangeInclusive<usize>,
) -> impl Strategy<Value = (BitMatrix, Labelling)> {
    matrix_or_regular(sizes).prop_flat_map(|matrix| (Just(matrix), labelling(matrix.size())))
}

fn labelling(n: usize) -> impl Strategy<Value = Labelling> {
    let order = || Just((0..n as u8).collect::<Vec<_>>()).prop_shuffle();
    (order(), order(), any::<bool>()).prop_map(|(rows, columns, transposes)| {
        Labelling::new(&rows, &columns, transposes).unwrap()
    })
}
