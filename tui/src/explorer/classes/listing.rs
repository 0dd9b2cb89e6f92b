//! The classes of one list, whichever way it arose.

use pivotless::canon::Canonicalizer;
use pivotless::determinant::determinant;
use pivotless::enumerate::classes::{ClassList, children, parents};
use pivotless::matrix::BitMatrix;
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    All(usize),
    Children(BitMatrix),
    Parents(BitMatrix),
    /// The user's own matrix, alone.
    Given(BitMatrix),
}

impl Source {
    /// Of the matrices in the list.
    pub fn size(self) -> usize {
        match self {
            Self::All(n) => n,
            Self::Children(matrix) => matrix.size() + 1,
            Self::Parents(matrix) => matrix.size() - 1,
            Self::Given(matrix) => matrix.size(),
        }
    }

    /// For one row, and for several.
    pub fn nouns(self) -> [&'static str; 2] {
        match self {
            Self::All(_) => ["class", "classes"],
            Self::Children(_) => ["child", "children"],
            Self::Parents(_) => ["parent", "parents"],
            Self::Given(_) => ["matrix", "matrices"],
        }
    }

    pub fn file_name(self) -> String {
        format!("{}-{}.csv", self.nouns()[1], self.size())
    }
}

pub enum Listing {
    All(ClassList),
    /// Each matrix with its statistics.
    Relatives(Vec<(BitMatrix, [u64; 4])>),
}

impl Listing {
    pub fn of(
        source: Source,
        backend: &dyn Canonicalizer,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Self> {
        let relatives = match source {
            Source::All(n) => return Ok(Self::All(ClassList::new(n, backend, isa, monitor)?)),
            Source::Given(matrix) => return Ok(Self::Relatives(vec![(matrix, [0; 4])])),
            Source::Children(matrix) => children(&matrix, backend, isa, monitor)?,
            Source::Parents(matrix) => parents(&matrix, backend)?,
        };
        monitor.begin(relatives.len() as u64);
        let described = relatives.par_iter().map(|relative| {
            monitor.advance(1)?;
            let (matrix, ways) = (relative.matrix, relative.multiplicity);
            // The rows of a non-singular matrix differ, so its group has at most 2·16! < 2⁶⁴ members.
            let order = backend.canonical(&matrix)?.group_order() as u64;
            Ok((matrix, [matrix.ones() as u64, determinant(&matrix).unsigned_abs(), order, ways]))
        });
        described.collect::<Result<_>>().map(Self::Relatives)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::All(list) => list.rows().len(),
            Self::Relatives(relatives) => relatives.len(),
        }
    }

    pub fn matrix(&self, row: usize) -> BitMatrix {
        match self {
            Self::All(list) => list.rows()[row].matrix(),
            Self::Relatives(relatives) => relatives[row].0,
        }
    }

    /// In the order of [`Statistic::ALL`](super::query::Statistic::ALL).
    pub fn values(&self, row: usize) -> [u64; 4] {
        match self {
            Self::All(list) => {
                let row = &list.rows()[row];
                [row.ones() as u64, row.determinant().into(), row.group_order().into(), row.count()]
            }
            Self::Relatives(relatives) => relatives[row].1,
        }
    }
}
