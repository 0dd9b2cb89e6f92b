//! The numbers by which classes are sorted, filtered and counted.

use crate::enumerate::classes::ClassRow;
use crate::{Error, Result};
use std::ops::Index;
use std::str::FromStr;

/// A number that is the same for every member of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Statistic {
    /// The number of ones.
    Ones,
    /// |det|.
    Determinant,
    /// |Aut|.
    GroupOrder,
    /// The count of a class in a list of all, and the multiplicity of a child or a parent.
    Weight,
}

impl Statistic {
    /// Every statistic.
    pub const ALL: [Self; 4] = [Self::Ones, Self::Determinant, Self::GroupOrder, Self::Weight];

    /// The name of its field in a list of classes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ones => "ones",
            Self::Determinant => "det",
            Self::GroupOrder => "automorphisms",
            Self::Weight => "count",
        }
    }
}

impl FromStr for Statistic {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_lowercase().as_str() {
            "ones" => Ok(Self::Ones),
            "det" | "determinant" => Ok(Self::Determinant),
            "aut" | "automorphisms" => Ok(Self::GroupOrder),
            "count" | "ways" | "multiplicity" => Ok(Self::Weight),
            _ => Err(Error::Input(format!(
                "there is no column {name:?}; use ones, det, aut, count or ways"
            ))),
        }
    }
}

/// The value of each [`Statistic`] for one class. Index it by the statistic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statistics(pub(super) [u64; Statistic::ALL.len()]);

impl Index<Statistic> for Statistics {
    type Output = u64;

    fn index(&self, statistic: Statistic) -> &u64 {
        &self.0[statistic as usize]
    }
}

impl From<&ClassRow> for Statistics {
    fn from(row: &ClassRow) -> Self {
        Self([row.ones() as u64, row.determinant().into(), row.group_order().into(), row.count()])
    }
}
