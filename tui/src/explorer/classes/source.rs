//! Where a list of classes comes from.

use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{Listing, Relatives};
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// All the classes of one size.
    All(usize),
    Children(BitMatrix),
    Parents(BitMatrix),
}

impl Source {
    /// The size of the matrices in the list.
    pub fn size(self) -> usize {
        match self {
            Self::All(n) => n,
            Self::Children(matrix) => matrix.size() + 1,
            Self::Parents(matrix) => matrix.size() - 1,
        }
    }

    /// The word for one row of the list.
    pub fn singular(self) -> &'static str {
        match self {
            Self::All(_) => "class",
            Self::Children(_) => "child",
            Self::Parents(_) => "parent",
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::All(_) => "classes",
            Self::Children(_) => "children",
            Self::Parents(_) => "parents",
        }
    }

    pub fn list(self, backend: &dyn Canonicalizer, isa: Isa, monitor: &Monitor) -> Result<Listing> {
        Ok(match self {
            Self::All(n) => Listing::All(ClassList::new(n, backend, isa, monitor)?),
            Self::Children(matrix) => {
                Listing::Relatives(Relatives::children(&matrix, backend, isa, monitor)?)
            }
            Self::Parents(matrix) => Listing::Relatives(Relatives::parents(&matrix, backend)?),
        })
    }
}
