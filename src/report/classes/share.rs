//! Conditions on the share of a class: the fraction of its members that are strongly non-singular.

use crate::enumerate::classes::ClassRow;
use crate::number::parse::rational;
use crate::{BigRational, Error, Result};
use num_traits::{One, Signed, ToPrimitive};
use std::fmt;
use std::ops::RangeInclusive;

/// 2·8!². The members of each listed class divide it, so every share is a whole number over it.
const DENOMINATOR: u64 = 2 * 40_320 * 40_320;

/// The share of `row`, times [`DENOMINATOR`]. Comparing these numbers compares shares exactly.
pub(super) fn numerator(row: &ClassRow) -> u64 {
    row.count() * (DENOMINATOR / row.members())
}

/// One condition, such as `>1/2` or `=0.25..0.5`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct ShareCondition {
    text: String,
    /// The values of [`numerator`] that meet it.
    numerators: RangeInclusive<u64>,
}

impl ShareCondition {
    /// Reads a relation and a bound, or a range with both ends included, of which either may be left out.
    pub fn new(text: &str) -> Result<Self> {
        let text = text.trim();
        let bound = text.trim_start_matches(['<', '=', '>']);
        let relation = &text[..text.len() - bound.len()];
        let bound = bound.trim();
        let (low, high) = bound.split_once("..").unwrap_or((bound, bound));
        let numerators = match relation {
            "" | "=" | "==" if !bound.is_empty() => {
                let low = if low.is_empty() { "0" } else { low };
                let high = if high.is_empty() { "1" } else { high };
                if rational(low)? > rational(high)? {
                    return Err(Error::Input("the range is empty".into()));
                }
                scaled(low)?.ceiling..=scaled(high)?.floor
            }
            ">=" => scaled(bound)?.ceiling..=DENOMINATOR,
            ">" => scaled(bound)?.floor + 1..=DENOMINATOR,
            "<=" => 0..=scaled(bound)?.floor,
            // No listed class has the share 0, so `<0` admits none.
            "<" => 0..=scaled(bound)?.ceiling.saturating_sub(1),
            _ => return Err(Error::Input("write a share as 1/2, >0.5 or 1/4..1/2".into())),
        };
        let relation = if relation.starts_with(['<', '>']) { relation } else { "=" };
        let bound: String = bound.split_whitespace().collect();
        Ok(Self { text: format!("{relation}{bound}"), numerators })
    }

    pub fn admits(&self, row: &ClassRow) -> bool {
        self.numerators.contains(&numerator(row))
    }
}

impl fmt::Display for ShareCondition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// A bound times [`DENOMINATOR`], rounded each way.
struct Scaled {
    floor: u64,
    ceiling: u64,
}

fn scaled(bound: &str) -> Result<Scaled> {
    let share = rational(bound)?;
    if share.is_negative() || share > BigRational::one() {
        return Err(Error::Input("a share lies between 0 and 1".into()));
    }
    let product = share * BigRational::from_integer(DENOMINATOR.into());
    let whole = |rounded: BigRational| rounded.to_integer().to_u64().unwrap_or(DENOMINATOR);
    Ok(Scaled { floor: whole(product.floor()), ceiling: whole(product.ceil()) })
}
