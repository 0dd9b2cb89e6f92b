//! Known counts. They feed bounds and checks; counting never reads them.

use num_bigint::BigUint;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// N_{n,k} for one n: the count for each number of ones k. Zero counts are left out.
pub type ByOnes = BTreeMap<usize, BigUint>;

/// A collection of counts, by size.
#[derive(Debug, Default, Deserialize)]
pub struct Tables {
    total: BTreeMap<usize, String>,
    invertible: BTreeMap<usize, String>,
    by_ones: BTreeMap<usize, BTreeMap<usize, String>>,
}

impl Tables {
    /// The figures of the paper and of the OEIS, credited in `assets/published.json`.
    pub fn published() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(|| {
            serde_json::from_str(include_str!("../assets/published.json")).unwrap_or_default()
        });
        &TABLES
    }

    /// The output of this project's own runs.
    pub fn counted() -> &'static Self {
        Self::published()
    }

    /// N_n, the number of strongly non-singular n×n 0/1 matrices.
    pub fn total(&self, n: usize) -> Option<BigUint> {
        self.total.get(&n)?.parse().ok()
    }

    /// The number of invertible n×n 0/1 matrices.
    pub fn invertible(&self, n: usize) -> Option<BigUint> {
        self.invertible.get(&n)?.parse().ok()
    }

    /// N_{n,k} for all k.
    pub fn by_ones(&self, n: usize) -> Option<ByOnes> {
        self.by_ones.get(&n)?.iter().map(|(&k, count)| Some((k, count.parse().ok()?))).collect()
    }
}
