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

/// What `count --format json` prints.
#[derive(Deserialize)]
struct Output {
    n: usize,
    total: String,
    invertible: String,
    by_ones: Option<BTreeMap<usize, String>>,
}

impl Tables {
    /// The figures of the paper and of the OEIS, credited in `assets/published.json`.
    pub fn published() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(|| {
            serde_json::from_str(include_str!("../assets/published.json")).unwrap_or_default()
        });
        &TABLES
    }

    /// The output of this project's own runs: `assets/counts.jsonl`, which `make tables` writes.
    pub fn counted() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(|| {
            let mut tables = Tables::default();
            for run in include_str!("../assets/counts.jsonl")
                .lines()
                .flat_map(serde_json::from_str::<Output>)
            {
                tables.total.insert(run.n, run.total);
                tables.invertible.insert(run.n, run.invertible);
                tables.by_ones.extend(run.by_ones.map(|table| (run.n, table)));
            }
            tables
        });
        &TABLES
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn our_tables_equal_the_published_ones_and_go_further() {
        let (ours, theirs) = (Tables::counted(), Tables::published());
        for n in 1..=9 {
            assert_eq!(ours.by_ones(n).unwrap(), theirs.by_ones(n).unwrap());
            assert_eq!(ours.total(n).unwrap(), theirs.total(n).unwrap());
        }
        assert!((1..=8).all(|n| ours.invertible(n).unwrap() == theirs.invertible(n).unwrap()));
        assert_eq!(ours.by_ones(9).unwrap().len(), 65);
        assert!(ours.total(10).unwrap() < ours.invertible(10).unwrap());
    }
}
