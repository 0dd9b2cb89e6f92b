//! A list of classes, whichever way it arose.

use super::relatives::{RelatedClass, Relatives};
use super::statistic::Statistics;
use crate::canon::ClassName;
use crate::enumerate::classes::{ClassList, ClassRow};
use crate::matrix::BitMatrix;
use std::ops::Range;

/// Classes that can be sorted and filtered. A *place* is the index of one in the list's own order.
///
/// Its accessors panic on a place past the end, as indexing does.
#[derive(Clone, Debug)]
pub enum Listing {
    /// All the classes of one size.
    All(ClassList),
    /// The children or the parents of a matrix.
    Relatives(Relatives),
}

impl Listing {
    /// The number of classes.
    pub fn len(&self) -> usize {
        match self {
            Self::All(list) => list.rows().len(),
            Self::Relatives(relatives) => relatives.classes().len(),
        }
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The canonical form of a class.
    pub fn matrix(&self, place: usize) -> BitMatrix {
        match self {
            Self::All(list) => list.rows()[place].matrix(),
            Self::Relatives(relatives) => relatives.classes()[place].matrix,
        }
    }

    /// The name of a class.
    pub fn name(&self, place: usize) -> ClassName {
        self.names(place..place + 1)[0]
    }

    pub(super) fn names(&self, places: Range<usize>) -> Vec<ClassName> {
        match self {
            Self::All(list) => ClassRow::names(&list.rows()[places]),
            Self::Relatives(relatives) => {
                relatives.classes()[places].iter().map(|class| class.name).collect()
            }
        }
    }

    /// The statistics of a class.
    pub fn statistics(&self, place: usize) -> Statistics {
        match self {
            Self::All(list) => (&list.rows()[place]).into(),
            Self::Relatives(relatives) => (&relatives.classes()[place]).into(),
        }
    }

    /// All that is known of a child or a parent; `None` in a list of all classes.
    pub fn relative(&self, place: usize) -> Option<&RelatedClass> {
        match self {
            Self::All(_) => None,
            Self::Relatives(relatives) => Some(&relatives.classes()[place]),
        }
    }
}
