//! Where a list of classes comes from.

use pivotless::canon::Canonicalizer;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{Listing, Relatives};
use pivotless::run::Shard;
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};

/// The size whose classes are too many for one list, and are listed a part at a time.
pub const SIZE_IN_PARTS: usize = ClassList::MAX_SHARD_SIZE;

/// With this many parts, an average one has about 800,000 classes and takes a few seconds.
pub const PARTS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    /// All the classes of one size.
    All(usize),
    /// The classes of [`SIZE_IN_PARTS`] in the part with this number, which is below [`PARTS`].
    Part(usize),
    Children(BitMatrix),
    Parents(BitMatrix),
}

impl Source {
    /// The list at which browsing the classes of size `n` begins.
    pub fn of_size(n: usize) -> Self {
        if n == SIZE_IN_PARTS { Self::Part(0) } else { Self::All(n) }
    }

    /// Whether it lists children or parents, whose last column holds ways and not counts.
    pub fn is_of_relatives(self) -> bool {
        matches!(self, Self::Children(_) | Self::Parents(_))
    }

    /// The size of the matrices in the list.
    pub fn size(self) -> usize {
        match self {
            Self::All(n) => n,
            Self::Part(_) => SIZE_IN_PARTS,
            Self::Children(matrix) => matrix.size() + 1,
            Self::Parents(matrix) => matrix.size() - 1,
        }
    }

    /// The word for one row of the list.
    pub fn singular(self) -> &'static str {
        match self {
            Self::All(_) | Self::Part(_) => "class",
            Self::Children(_) => "child",
            Self::Parents(_) => "parent",
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::All(_) | Self::Part(_) => "classes",
            Self::Children(_) => "children",
            Self::Parents(_) => "parents",
        }
    }

    pub fn list(self, backend: &dyn Canonicalizer, isa: Isa, monitor: &Monitor) -> Result<Listing> {
        Ok(match self {
            Self::All(n) => Listing::All(ClassList::new(n, backend, isa, monitor)?),
            Self::Part(part) => {
                let shard = Shard::new(part, PARTS)?;
                Listing::All(ClassList::of_shard(SIZE_IN_PARTS, shard, backend, isa, monitor)?)
            }
            Self::Children(matrix) => {
                Listing::Relatives(Relatives::children(&matrix, backend, isa, monitor)?)
            }
            Self::Parents(matrix) => Listing::Relatives(Relatives::parents(&matrix, backend)?),
        })
    }
}
