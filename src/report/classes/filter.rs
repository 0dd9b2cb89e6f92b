//! Conditions on the statistics of a class.

use super::share::ShareCondition;
use super::statistic::{Statistic, Statistics};
use crate::enumerate::classes::{ClassList, ClassRow};
use crate::number::parse::{whole, whole_range};
use crate::{Error, Result};
use itertools::Itertools;
use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// A range for each statistic, for the permanent and for the share. As text, it is conditions such as
/// `det>=3 ones=10..12 share>1/2`. The default admits all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Filter {
    ranges: [Option<RangeInclusive<u64>>; Statistic::ALL.len()],
    permanent: Option<RangeInclusive<u64>>,
    pub(super) shares: Vec<ShareCondition>,
}

impl Filter {
    /// This filter, with the further condition that `statistic` lies in `range`.
    pub fn with(mut self, statistic: Statistic, range: RangeInclusive<u64>) -> Self {
        narrow(&mut self.ranges[statistic as usize], range);
        self
    }

    /// This filter, with the further condition that the permanent lies in `range`.
    pub fn with_permanent(mut self, range: RangeInclusive<u64>) -> Self {
        narrow(&mut self.permanent, range);
        self
    }

    /// This filter, with a further condition on the share, such as `1/2`, `>0.5`, `1/4..1/2` or `1/2..`.
    /// Children and parents have no share, so none of them meets it.
    pub fn with_share(mut self, condition: &str) -> Result<Self> {
        self.shares.push(ShareCondition::new(condition)?);
        Ok(self)
    }

    /// Whether the [`Self::conditions`] are all that it asks, so that it restricts neither permanent nor share.
    pub fn has_only_statistics(&self) -> bool {
        self.permanent.is_none() && self.shares.is_empty()
    }

    pub(super) fn admits_share(&self, row: &ClassRow) -> bool {
        self.shares.iter().all(|condition| condition.admits(row))
    }

    /// The range of the permanent, if it has one. That is not among the [`Self::conditions`].
    pub fn permanent(&self) -> Option<RangeInclusive<u64>> {
        self.permanent.clone()
    }

    /// Every range, the permanent's included, with the name of what it restricts.
    pub(super) fn named_ranges(&self) -> impl Iterator<Item = (&'static str, RangeInclusive<u64>)> {
        let conditions = self.conditions().map(|(statistic, range)| (statistic.name(), range));
        conditions.chain(self.permanent().map(|range| ("permanent", range)))
    }

    /// The statistics that it restricts, each with its range.
    pub fn conditions(&self) -> impl Iterator<Item = (Statistic, RangeInclusive<u64>)> {
        let ranges = Statistic::ALL.into_iter().zip(&self.ranges);
        ranges.filter_map(|(statistic, range)| Some((statistic, range.clone()?)))
    }

    /// Whether it has no condition.
    pub fn is_empty(&self) -> bool {
        self.conditions().next().is_none() && self.has_only_statistics()
    }

    /// Whether a class with these statistics meets all the [`Self::conditions`].
    #[doc(hidden)]
    pub fn admits(&self, statistics: Statistics) -> bool {
        self.conditions().all(|(statistic, range)| range.contains(&statistics[statistic]))
    }

    /// Removes from `list` the classes that it does not admit.
    pub fn apply(&self, list: &mut ClassList) {
        list.retain(|row| self.admits(row.into()) && self.admits_share(row));
        if let Some(range) = &self.permanent {
            let mut permanents = ClassRow::permanents(list.rows());
            list.retain(|_| permanents.next().is_some_and(|permanent| range.contains(&permanent)));
        }
    }
}

/// Leaves in `known` the numbers that are also in `range`.
fn narrow(known: &mut Option<RangeInclusive<u64>>, range: RangeInclusive<u64>) {
    let known = known.get_or_insert(0..=u64::MAX);
    *known = *known.start().max(range.start())..=*known.end().min(range.end());
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conditions = self.named_ranges().map(|(name, range)| match range.into_inner() {
            (low, high) if low == high => format!("{name}={low}"),
            (low, u64::MAX) => format!("{name}>={low}"),
            (0, high) => format!("{name}<={high}"),
            (low, high) => format!("{name}={low}..{high}"),
        });
        let shares = self.shares.iter().map(|condition| format!("share{condition}"));
        f.pad(&conditions.chain(shares).join(" "))
    }
}

impl FromStr for Filter {
    type Err = Error;

    /// Conditions may be joined by spaces, commas or `and`, and a name may stand between bars, as in `|det|`.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_lowercase().replace(" and ", " ").replace('|', "");
        let mut filter = Self::default();
        let mut rest = text.trim();
        while !rest.is_empty() {
            let name = take_while(&mut rest, char::is_alphabetic);
            let relation = take_while(&mut rest, |c| "<=>".contains(c));
            let bound = take_while(&mut rest, |c| !c.is_alphabetic()).trim_end_matches([',', ' ']);
            if name == "share" {
                filter = filter.with_share(&format!("{relation}{bound}"))?;
                continue;
            }
            let Some(range) = range(relation, bound).filter(|_| !name.is_empty()) else {
                return Err(Error::Input("write a condition as det=2, det>2 or det=2..5".into()));
            };
            filter = match name {
                "permanent" | "perm" => filter.with_permanent(range),
                _ => filter.with(
                    name.parse()
                        .map_err(|cause| Error::Input(format!("{cause}, or permanent or share")))?,
                    range,
                ),
            };
        }
        if filter.named_ranges().any(|(_, range)| range.is_empty()) {
            return Err(Error::Input("no number meets these conditions".into()));
        }
        Ok(filter)
    }
}

/// Takes the `wanted` characters from the front of `text`, and any spaces after them.
fn take_while<'a>(text: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let (taken, rest) = text.split_at(text.find(|c| !wanted(c)).unwrap_or(text.len()));
    *text = rest.trim_start();
    taken
}

fn range(relation: &str, bound: &str) -> Option<RangeInclusive<u64>> {
    let number = || whole(bound).ok();
    match relation {
        "" | "=" | "==" => whole_range(bound).ok(),
        ">=" => Some(number()?..=u64::MAX),
        ">" => Some(number()?.checked_add(1)?..=u64::MAX),
        "<=" => Some(0..=number()?),
        "<" => Some(0..=number()?.checked_sub(1)?),
        _ => None,
    }
}
