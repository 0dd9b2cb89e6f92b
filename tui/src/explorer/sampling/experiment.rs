//! What a page samples.

use pivotless::probability::GrowthEntries;

#[derive(Clone, PartialEq)]
pub struct Experiment {
    pub entries: GrowthEntries,
    pub n: usize,
    /// For growth, the matrices with an LU factorization at each size. For the page of matrices, those that are kept.
    pub samples: u64,
    pub seed: u64,
}
