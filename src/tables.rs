//! Known counts. They feed bounds, checks and the stored tables; counting never reads them.

use crate::{BigUint, Error, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// N_{n,k} for one n: the count for each number of ones k. Zero counts are left out.
pub type ByOnes = BTreeMap<usize, BigUint>;

/// A collection of counts, by size.
#[derive(Debug, Default, Deserialize)]
pub struct Tables {
    total: BTreeMap<usize, Integer>,
    invertible: BTreeMap<usize, Integer>,
    #[serde(default)]
    invertible_ternary: BTreeMap<usize, Integer>,
    #[serde(default)]
    determinant_one: BTreeMap<usize, Integer>,
    #[serde(default)]
    classes_without_transposition: BTreeMap<usize, Integer>,
    by_ones: BTreeMap<usize, BTreeMap<usize, Integer>>,
}

/// A count, which JSON holds as a string of digits.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
struct Integer(BigUint);

impl TryFrom<String> for Integer {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map(Self).map_err(|_| format!("{text:?} is not a count"))
    }
}

/// One result of a count, as JSON.
#[derive(Deserialize)]
struct Line {
    n: usize,
    total: Integer,
    invertible: Integer,
    by_ones: Option<BTreeMap<usize, Integer>>,
}

impl Tables {
    /// The counts of the paper and of the OEIS, credited in `assets/published.json`.
    ///
    /// # Panics
    /// If the library was built from a damaged copy of that file.
    pub fn published() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(|| {
            serde_json::from_str(include_str!("../assets/published.json"))
                .unwrap_or_else(|cause| panic!("assets/published.json is damaged: {cause}"))
        });
        &TABLES
    }

    /// The output of this project's own runs: `assets/counts.jsonl`, which `make tables` writes.
    ///
    /// # Panics
    /// If the library was built from a damaged copy of that file.
    pub fn counted() -> &'static Self {
        static TABLES: LazyLock<Tables> = LazyLock::new(|| {
            Tables::from_lines(include_str!("../assets/counts.jsonl"))
                .unwrap_or_else(|cause| panic!("assets/counts.jsonl is damaged: {cause}"))
        });
        &TABLES
    }

    /// Reads results of counts, one JSON object a line. A size may recur, if its lines agree.
    pub(crate) fn from_lines(text: &str) -> Result<Self> {
        let mut tables = Self::default();
        for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
            let added = serde_json::from_str(line)
                .map_err(|cause| cause.to_string())
                .and_then(|line| tables.add(line));
            added.map_err(|cause| Error::Input(format!("line {number}: {cause}")))?;
        }
        Ok(tables)
    }

    fn add(&mut self, Line { n, total, invertible, by_ones }: Line) -> Result<(), String> {
        fn record<T: Clone + PartialEq>(map: &mut BTreeMap<usize, T>, n: usize, value: T) -> bool {
            *map.entry(n).or_insert_with(|| value.clone()) == value
        }
        let sum = by_ones.as_ref().map(|table| table.values().map(|count| &count.0).sum());
        if sum.is_some_and(|sum: BigUint| sum != total.0) {
            return Err("the counts by ones do not add up to the total".into());
        }
        let agrees = record(&mut self.total, n, total)
            && record(&mut self.invertible, n, invertible)
            && by_ones.is_none_or(|table| record(&mut self.by_ones, n, table));
        if agrees { Ok(()) } else { Err(format!("an earlier line has other counts for n = {n}")) }
    }

    /// N_n, the number of strongly non-singular n×n 0/1 matrices.
    pub fn total(&self, n: usize) -> Option<BigUint> {
        Some(self.total.get(&n)?.0.clone())
    }

    /// The number of invertible n×n 0/1 matrices.
    pub fn invertible(&self, n: usize) -> Option<BigUint> {
        Some(self.invertible.get(&n)?.0.clone())
    }

    /// The number of invertible n×n matrices with the entries −1, 0 and 1.
    pub fn invertible_ternary(&self, n: usize) -> Option<BigUint> {
        Some(self.invertible_ternary.get(&n)?.0.clone())
    }

    /// The number of n×n 0/1 matrices with the determinant 1.
    pub(crate) fn determinant_one(&self, n: usize) -> Option<BigUint> {
        Some(self.determinant_one.get(&n)?.0.clone())
    }

    /// The number of classes of invertible n×n 0/1 matrices under permutations alone.
    pub(crate) fn classes_without_transposition(&self, n: usize) -> Option<BigUint> {
        Some(self.classes_without_transposition.get(&n)?.0.clone())
    }

    /// N_{n,k} for all k.
    pub fn by_ones(&self, n: usize) -> Option<ByOnes> {
        Some(self.by_ones.get(&n)?.iter().map(|(&k, count)| (k, count.0.clone())).collect())
    }

    /// The size up to which every N_n is here.
    pub fn largest_total(&self) -> usize {
        (1..).take_while(|n| self.total.contains_key(n)).count()
    }

    /// The size up to which every table by ones is here.
    pub fn largest_by_ones(&self) -> usize {
        (1..).take_while(|n| self.by_ones.contains_key(n)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::BigInt;

    #[test]
    fn our_tables_equal_the_published_ones_and_go_further() {
        let ours = Tables::counted();
        let theirs = Tables::published();
        for n in 1..=9 {
            assert_eq!(ours.by_ones(n).unwrap(), theirs.by_ones(n).unwrap());
            assert_eq!(ours.total(n).unwrap(), theirs.total(n).unwrap());
            assert_eq!(ours.invertible(n).unwrap(), theirs.invertible(n).unwrap());
        }
        assert_eq!(theirs.invertible_ternary(2), Some(48u8.into()));
        assert_eq!(ours.by_ones(9).unwrap().len(), 65);
        assert!(ours.total(10).unwrap() < ours.invertible(10).unwrap());
    }

    /// Each further one involves at most two more places of the diagonal, which can be chosen anywhere along it.
    #[test]
    fn the_counts_with_j_more_ones_than_rows_are_a_polynomial_in_n_of_degree_2j() {
        let tables = Tables::counted();
        for j in 0..=4 {
            let count = |n| tables.by_ones(n).unwrap().remove(&(n + j)).unwrap_or_default();
            // The empty matrix is strongly non-singular, and has no ones.
            let mut differences = vec![BigInt::from(j == 0)];
            differences.extend((1..=tables.largest_by_ones()).map(count).map(BigInt::from));
            for _ in 0..2 * j {
                differences = differences.array_windows().map(|[a, b]| b - a).collect();
            }
            assert!(differences.len() >= 2 && differences[0] > BigInt::ZERO);
            assert!(differences.iter().all(|other| *other == differences[0]), "j = {j}");
        }
    }

    #[test]
    fn a_bad_line_is_reported() {
        let good = r#"{"n":2,"total":"4","invertible":"6"}"#;
        for (bad, cause) in [
            (r#"{"n":3,"total":"68""#, "EOF"),
            (r#"{"n":3,"total":"6x","invertible":"174"}"#, "not a count"),
            (r#"{"n":2,"total":"5","invertible":"6"}"#, "other counts"),
            (r#"{"n":2,"total":"4","invertible":"6","by_ones":{"2":"1"}}"#, "add up"),
        ] {
            let message = Tables::from_lines(&format!("{good}\n{bad}")).unwrap_err().to_string();
            assert!(message.starts_with("line 2") && message.contains(cause), "{message}");
        }
    }
}
