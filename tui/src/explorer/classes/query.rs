//! How a list is sorted and filtered.

use super::listing::{Listing, Source};
use anyhow::{Context, bail, ensure};
use rayon::prelude::*;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Statistic {
    #[default]
    Ones,
    Determinant,
    GroupOrder,
    /// The count of a class in a full list, and the multiplicity of a child or a parent.
    Weight,
}

impl Statistic {
    pub const ALL: [Self; 4] = [Self::Ones, Self::Determinant, Self::GroupOrder, Self::Weight];

    fn named(name: &str) -> anyhow::Result<Self> {
        Ok(match name.trim_matches('|') {
            "ones" => Self::Ones,
            "det" => Self::Determinant,
            "aut" | "automorphisms" => Self::GroupOrder,
            "count" | "ways" | "multiplicity" => Self::Weight,
            _ => bail!("There is no column {name:?}. Use ones, det, aut, count or ways."),
        })
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Query {
    pub sort: Statistic,
    pub descending: bool,
    pub filter: Filter,
}

impl Query {
    /// The library's lists rise by ones. In the other columns it is the large values that are of interest.
    pub fn sort_by_next(&mut self) {
        self.sort = Statistic::ALL[(self.sort as usize + 1) % Statistic::ALL.len()];
        self.descending = self.sort != Statistic::Ones;
    }

    /// The places in `listing` of the rows to show, or `None` for all of them as they stand. Ties keep their order.
    pub fn order(&self, listing: &Listing) -> Option<Vec<u32>> {
        if *self == Self::default() {
            return None;
        }
        let flip = if self.descending { u64::MAX } else { 0 };
        let keyed = (0..listing.len() as u32).into_par_iter().filter_map(|row| {
            let values = listing.values(row as usize);
            self.filter.admits(values).then_some((values[self.sort as usize] ^ flip, row))
        });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.par_sort_unstable();
        Some(keyed.into_iter().map(|(_, row)| row).collect())
    }

    /// Whether the command line can ask for the same.
    pub fn has_flags(&self, source: Source) -> bool {
        let filtered = match source {
            Source::All(_) => self.filter.ranges[Statistic::Weight as usize].is_some(),
            _ => !self.filter.is_empty(),
        };
        self.sort == Statistic::Ones && !self.descending && !filtered
    }
}

/// A range for each statistic, with both ends included.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Filter {
    text: String,
    ranges: [Option<(u64, u64)>; 4],
}

impl Filter {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    fn admits(&self, values: [u64; 4]) -> bool {
        let within = |(range, value): (&Option<_>, u64)| {
            range.is_none_or(|(low, high)| (low..=high).contains(&value))
        };
        self.ranges.iter().zip(values).all(within)
    }

    /// The flags of `classes`, each after a space.
    pub fn flags(&self) -> String {
        let flag = |(name, range): (&str, Option<(u64, u64)>)| match range? {
            (low, high) if low == high => Some(format!(" --{name} {low}")),
            (low, u64::MAX) => Some(format!(" --{name} {low}..")),
            (low, high) => Some(format!(" --{name} {low}..{high}")),
        };
        ["ones", "det", "automorphisms"].into_iter().zip(self.ranges).filter_map(flag).collect()
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl FromStr for Filter {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let mut filter = Self { text: text.trim().into(), ..Self::default() };
        let bare = text.to_lowercase().replace(" and ", " ").replace([' ', ',', '|'], "");
        let mut rest = bare.as_str();
        while !rest.is_empty() {
            let mut take = |wanted: fn(char) -> bool| {
                let taken;
                (taken, rest) = rest.split_at(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
                taken
            };
            let statistic = Statistic::named(take(char::is_alphabetic))?;
            let (relation, bound) =
                (take(|c| "<=>".contains(c)), take(|c| c == '.' || c.is_ascii_digit()));
            let (low, high) =
                range(relation, bound).context("Write a condition as det=2, det>2 or det=2..5.")?;
            let known = filter.ranges[statistic as usize].get_or_insert((low, high));
            *known = (low.max(known.0), high.min(known.1));
            ensure!(known.0 <= known.1, "No number meets these conditions.");
        }
        Ok(filter)
    }
}

fn range(relation: &str, bound: &str) -> Option<(u64, u64)> {
    if let ("" | "=" | "==", Some((low, high))) = (relation, bound.split_once("..")) {
        let end = |end: &str, open| if end.is_empty() { Some(open) } else { end.parse().ok() };
        return end(low, 0).zip(end(high, u64::MAX));
    }
    let bound: u64 = bound.parse().ok()?;
    Some(match relation {
        "" | "=" | "==" => (bound, bound),
        ">=" => (bound, u64::MAX),
        ">" => (bound.checked_add(1)?, u64::MAX),
        "<=" => (0, bound),
        "<" => (0, bound.checked_sub(1)?),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_are_read_as_people_write_them() {
        let flags = |text: &str| text.parse::<Filter>().map(|filter| filter.flags()).ok();
        assert_eq!(flags("|det| > 2, ones 10..12").unwrap(), " --ones 10..12 --det 3..");
        assert_eq!(flags("Aut>=1,000 and aut<1001").unwrap(), " --automorphisms 1000");
        assert_eq!(flags(" ").unwrap(), "");
        for bad in ["3", "size=3", "det", "det=<2", "det>3 det<3", "det<0", "det=1.5", "det=2;"] {
            assert_eq!(flags(bad), None, "{bad}");
        }
    }
}
