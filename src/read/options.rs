//! What the user says about an input.

use crate::number::parse::quoted;
use crate::{Error, Result};
use std::str::FromStr;

/// Answers to the questions that an input may leave open. The default answers none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether the first row of a table holds column labels.
    pub header: Option<bool>,
    /// Whether the first column of a table holds row labels.
    pub index: Option<bool>,
    /// The decimal mark in a table. The other mark may then group thousands.
    pub decimal: Option<DecimalMark>,
    /// What `/` means in a matrix on one line.
    pub slash: Option<Slash>,
    /// How a flat list, or a JSON object of lists, runs through the matrix.
    pub by: Option<By>,
    /// Takes saved floats just as they are stored, not as the shortest decimals that round to them.
    pub exact_floats: bool,
    /// How to read floats, and every decimal. It overrides `exact_floats`.
    pub floats: Option<Floats>,
    /// Skips every title, header and comment, even one that may bear on the values.
    pub skip_titles: bool,
}

/// A choice that is the user's to make. A view names its own way to make it, such as a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// [`ReadOptions::header`].
    Header,
    /// [`ReadOptions::index`].
    Index,
    /// [`ReadOptions::header`] and [`ReadOptions::index`] together.
    Labels,
    /// [`ReadOptions::decimal`].
    Decimal,
    /// [`ReadOptions::slash`].
    Slash,
    /// [`ReadOptions::by`].
    By,
    /// [`ReadOptions::floats`].
    Floats,
    /// [`ReadOptions::skip_titles`].
    Titles,
    /// [`Reader::with_part`](super::Reader::with_part).
    Part,
}

/// What number a float stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Floats {
    /// The digits as they are written. A float that is stored in binary has those of its shortest decimal.
    Written,
    /// The shortest decimal that rounds to the float: `0.10000000000000001` is 1/10.
    Shortest,
    /// The shortest decimal that rounds to the same float in single precision: `0.100000001` is 1/10.
    Single,
    /// The float's own value, a fraction whose denominator is a power of two.
    Binary,
}

impl Floats {
    /// Every reading.
    pub const ALL: &[Self] = &[Self::Written, Self::Shortest, Self::Single, Self::Binary];

    /// The word that [`str::parse`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Written => "written",
            Self::Shortest => "shortest",
            Self::Single => "single",
            Self::Binary => "binary",
        }
    }

    /// What the entries are under this reading, in words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Written => "the digits as written",
            Self::Shortest => "the shortest decimals",
            Self::Single => "the shortest decimals in single precision",
            Self::Binary => "the binary values",
        }
    }
}

impl FromStr for Floats {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|floats| floats.name() == name).ok_or_else(|| {
            let choices = "written, shortest, single or binary";
            Error::Input(format!("{} is no reading of floats; choose {choices}", quoted(name)))
        })
    }
}

/// What separates the whole part of a number from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// The meaning of `/`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slash {
    /// It ends a row.
    Rows,
    /// It divides.
    Fraction,
}

/// The order in which entries are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum By {
    /// Row after row.
    Rows,
    /// Column after column.
    Columns,
}
