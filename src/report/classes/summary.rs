//! A list of classes in a few numbers: its totals, or its distribution over a statistic.

use super::statistic::{Statistic, Statistics};
use crate::canon::Canonicalizer;
use crate::enumerate::classes::{ClassList, Share};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The totals of a list of classes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the matrices.
    pub n: usize,
    /// The number of classes.
    pub classes: u64,
    /// The sum of their counts.
    pub total: u64,
    /// The name of the backend that found them.
    pub backend: String,
    /// Its version.
    pub backend_version: String,
}

impl Summary {
    /// The totals of `list`, which `backend` made.
    pub fn of(list: &ClassList, backend: &dyn Canonicalizer) -> Self {
        Self {
            n: list.size(),
            classes: list.rows().len() as u64,
            total: list.total(),
            backend: backend.name().into(),
            backend_version: backend.version().into(),
        }
    }

    /// As one JSON object, with the counts as strings.
    pub fn to_json(&self) -> Value {
        json!({
            "n": self.n,
            "classes": self.classes.to_string(),
            "total": self.total.to_string(),
            "backend": self.backend,
            "backend_version": self.backend_version,
        })
    }

    /// As a header and one line.
    pub fn to_csv(&self) -> String {
        format!("n,classes,total\n{},{},{}\n", self.n, self.classes, self.total)
    }
}

/// The classes and the strongly non-singular matrices at each value of a statistic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Distribution {
    /// The size of the matrices.
    pub n: usize,
    /// The statistic.
    pub statistic: Statistic,
    /// The share of each value that occurs.
    pub shares: BTreeMap<u64, Share>,
}

impl Distribution {
    /// The distribution of `statistic` over `list`.
    pub fn of(list: &ClassList, statistic: Statistic) -> Self {
        let shares = list.distribution(|row| Statistics::from(row)[statistic]);
        Self { n: list.size(), statistic, shares }
    }

    /// A JSON object for each value, with the counts as strings.
    pub fn records(&self) -> Vec<Value> {
        let record = |(value, share): (&u64, &Share)| {
            json!({
                self.statistic.name(): value,
                "classes": share.classes.to_string(),
                "matrices": share.matrices.to_string(),
            })
        };
        self.shares.iter().map(record).collect()
    }

    /// As one JSON object that holds the [`Self::records`].
    pub fn to_json(&self) -> Value {
        json!({ "n": self.n, "by": self.statistic.name(), "distribution": self.records() })
    }

    /// As a header and a line for each value.
    pub fn to_csv(&self) -> String {
        let mut csv = format!("{},classes,matrices\n", self.statistic.name());
        for (value, share) in &self.shares {
            csv += &format!("{value},{},{}\n", share.classes, share.matrices);
        }
        csv
    }
}
