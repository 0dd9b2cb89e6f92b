//! The tables that are built into the library. They are looked up, and [`StoredTable::check`] tests them.
//! The tables by growth have fractions for keys, and so a type of their own; `growth.rs` looks them up.

mod check;
mod determinants;
mod file;
mod growth;
mod sampling;

pub use check::{CheckOptions, TableCheck};

use super::evidence::Evidence;
use super::result::CountReport;
use crate::enumerate::classes::Equivalence;
use crate::report::Table;
use crate::report::classes::{ClassDistribution, ClassHistograms, Filter, Statistic};
use crate::run::{Count, RequestedValues};
use crate::tables::{ByOnes, Tables};
use crate::{BigUint, Error, Result};
use serde_json::Value;
use std::collections::BTreeMap;

/// A table of 0/1 matrices by their ones or by |det|, which an earlier run computed.
///
/// ```
/// use pivotless::report::classes::Statistic;
/// use pivotless::report::count::StoredTable;
///
/// let table = StoredTable::new(10, Statistic::Ones, false)?;
/// assert_eq!(table.entries()[&91], 53808u32.into());
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StoredTable {
    n: usize,
    invertible: bool,
    contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Contents {
    Ones(OnesTables),
    Determinants(ClassDistribution),
}

/// What one count by ones gave.
#[derive(Clone, Debug, PartialEq, Eq)]
struct OnesTables {
    strongly_nonsingular: ByOnes,
    invertible: ByOnes,
    /// The checks that the count passed.
    checks: Vec<String>,
}

impl StoredTable {
    /// The strongly non-singular n×n matrices, or the invertible ones, by [`Statistic::Ones`] or
    /// [`Statistic::Determinant`]. Fails if no such table is stored.
    pub fn new(n: usize, by: Statistic, invertible: bool) -> Result<Self> {
        let name = by.name();
        let (contents, largest) = match by {
            Statistic::Ones => (ones(n).map(Contents::Ones), largest(|n| ones(n).is_some())),
            Statistic::Determinant => (
                determinants(n).map(Contents::Determinants),
                largest(|n| determinants(n).is_some()),
            ),
            _ => return Err(Error::Input(format!("tables are by ones or by det, not by {name}"))),
        };
        let contents = contents.ok_or_else(|| {
            Error::Input(format!(
                "n = {n} is out of range: the stored tables by {name} go from 1 to {largest}"
            ))
        })?;
        Ok(Self { n, invertible, contents })
    }

    /// The number of matrices at each number of ones, or at each |det|. Zero counts are left out.
    pub fn entries(&self) -> BTreeMap<usize, BigUint> {
        match &self.contents {
            Contents::Ones(tables) if self.invertible => tables.invertible.clone(),
            Contents::Ones(tables) => tables.strongly_nonsingular.clone(),
            Contents::Determinants(distribution) => {
                determinants::column(distribution, self.invertible)
            }
        }
    }

    /// The table with one entry replaced, for tests of what [`Self::check`] detects.
    #[doc(hidden)]
    pub fn with_entry(mut self, value: usize, count: BigUint) -> Self {
        match &mut self.contents {
            Contents::Ones(tables) if self.invertible => {
                drop(tables.invertible.insert(value, count))
            }
            Contents::Ones(tables) => drop(tables.strongly_nonsingular.insert(value, count)),
            Contents::Determinants(distribution) => {
                let share = distribution.shares.entry(value as u64).or_default();
                let entry = if self.invertible { &mut share.members } else { &mut share.matrices };
                *entry = count.try_into().unwrap_or(u64::MAX);
            }
        }
        self
    }

    /// Says that the table was looked up, and gives the command that computes it.
    pub fn origin(&self) -> String {
        origin(&self.command())
    }

    fn command(&self) -> String {
        let n = self.n;
        match self.contents {
            Contents::Ones(_) if self.invertible => {
                format!("pivotless count {n} --by-ones --invertible")
            }
            Contents::Ones(_) => format!("pivotless count {n} --by-ones"),
            Contents::Determinants(_) => determinants::command(n),
        }
    }

    /// The checks that the run behind the table recorded. Looking a table up checks nothing.
    pub fn evidence(&self) -> Evidence {
        match &self.contents {
            Contents::Ones(tables) => Evidence::of(self.report(self.n, tables).count()),
            Contents::Determinants(_) => Evidence::default(),
        }
    }

    fn report(&self, n: usize, tables: &OnesTables) -> CountReport {
        let OnesTables { strongly_nonsingular, invertible, checks } = tables;
        let count = Count::stored(n, strongly_nonsingular, invertible, checks.clone());
        CountReport::new(count, RequestedValues { by_ones: true, invertible: self.invertible })
    }

    /// The table, and then its [origin](Self::origin).
    pub fn to_text(&self) -> String {
        let table = match &self.contents {
            Contents::Ones(tables) => self.report(self.n, tables).to_text(),
            Contents::Determinants(distribution) => distribution.to_text(),
        };
        format!("{table}{}\n", self.origin())
    }

    /// The object of `count --by-ones` or of `classes --by det`, with `"stored": true`.
    pub fn to_json(&self) -> Value {
        let mut object = match &self.contents {
            Contents::Ones(tables) => self.report(self.n, tables).to_json(),
            Contents::Determinants(distribution) => distribution.to_json(),
        };
        self.evidence().add_to(&mut object);
        object["stored"] = true.into();
        object
    }

    /// A header, and a line for each entry.
    pub fn to_csv(&self) -> String {
        match &self.contents {
            Contents::Ones(tables) => self.report(self.n, tables).to_csv(),
            Contents::Determinants(distribution) => distribution.to_csv(),
        }
    }

    /// A b-file for the OEIS. By ones it has the rows of all sizes up to n, and by |det| the terms from |det| = 1 on.
    pub fn to_bfile(&self) -> String {
        if let Contents::Ones(tables) = &self.contents {
            let smaller = (1..self.n).filter_map(|n| Some(self.report(n, &ones(n)?)));
            return self.report(self.n, tables).to_bfile(&smaller.collect::<Vec<_>>());
        }
        let entries = self.entries();
        let last = entries.keys().max().copied().unwrap_or(0);
        let line = |det| format!("{det} {}\n", entries.get(&det).unwrap_or(&BigUint::ZERO));
        (1..=last).map(line).collect()
    }

    /// LaTeX as [`Table::to_latex`] lays it out.
    pub fn to_latex(&self) -> String {
        if let Contents::Ones(tables) = &self.contents {
            return self.report(self.n, tables).to_latex(&[]);
        }
        let letter = if self.invertible { 'I' } else { 'N' };
        let heading = format!("${letter}_{{{}}}(|\\det| = d)$", self.n);
        let row = |(det, count): (usize, BigUint)| vec![det.to_string(), count.to_string()];
        Table::new(&["d", &heading], self.entries().into_iter().map(row)).to_latex()
    }
}

fn origin(command: &str) -> String {
    format!("This table is stored, and was not computed now; `{command}` computes it.")
}

/// The size up to which every table is stored.
fn largest(is_stored: impl Fn(usize) -> bool) -> usize {
    (1..).take_while(|&n| is_stored(n)).count()
}

fn ones(n: usize) -> Option<OnesTables> {
    let line = file::contents().invertible_by_ones.get(&n)?;
    Some(OnesTables {
        strongly_nonsingular: Tables::counted().by_ones(n)?,
        invertible: line.by_ones.clone(),
        checks: line.checks.clone(),
    })
}

fn determinants(n: usize) -> Option<ClassDistribution> {
    if n == ClassHistograms::STORED_SIZE {
        let (equivalence, all) = (Equivalence::WithTransposition, Filter::default());
        return ClassHistograms::stored()
            .distribution(Statistic::Determinant, equivalence, &all)
            .ok();
    }
    let shares = file::contents().by_determinant.get(&n)?.clone();
    Some(ClassDistribution {
        n,
        statistic: Statistic::Determinant,
        shares,
        stored: true,
        shard: None,
    })
}
