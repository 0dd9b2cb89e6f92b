//! Lists and ranges of p and of n, as people type them.

use super::{Probability, Size};
use crate::number::parse;
use crate::{BigInt, BigRational, Error, Result};
use num_traits::{Signed, ToPrimitive};
use std::str::FromStr;

/// The most values in a list, and the most points in a grid.
const MAX_LENGTH: usize = 100_000;

/// Values of p or of n, read from one value, a list `10,20` or a range `10..50:5`. It is never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List<T> {
    values: Vec<T>,
    is_single: bool,
}

impl<T> List<T> {
    /// The values, in the order given.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Whether one plain value was written, and not a list or a range, however short.
    pub fn is_single(&self) -> bool {
        self.is_single
    }

    /// Each of these values with each size, those of one size together. Fails past 100,000 points.
    pub fn grid(&self, sizes: &List<Size>) -> Result<Vec<(&T, Size)>> {
        if self.values.len() * sizes.values.len() > MAX_LENGTH {
            return Err(too_long());
        }
        Ok(sizes.values.iter().flat_map(|&n| self.values.iter().map(move |p| (p, n))).collect())
    }
}

impl List<Size> {
    /// The sizes as numbers. `inf` becomes `usize::MAX`, which the caller refuses like any size that is too large.
    pub fn numbers(&self) -> Vec<usize> {
        let number = |size: &Size| match *size {
            Size::Finite(n) => n.try_into().unwrap_or(usize::MAX),
            Size::Infinite => usize::MAX,
        };
        self.values.iter().map(number).collect()
    }
}

impl<T: FromStr<Err = Error>> List<T> {
    fn read(items: &[&str], read_range: impl Fn(&str) -> Result<Vec<T>>) -> Result<Self> {
        let mut list = Self { values: Vec::new(), is_single: items.len() == 1 };
        for item in items {
            if item.contains("..") || item.contains(':') {
                list.values.extend(read_range(item)?);
                list.is_single = false;
            } else {
                list.values.push(item.parse()?);
            }
            if list.values.len() > MAX_LENGTH {
                return Err(too_long());
            }
        }
        Ok(list)
    }
}

/// A comma always separates sizes. The default step is 1.
impl FromStr for List<Size> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let whole = |text: &str| Ok(BigInt::from(parse::whole(text)?).into());
        let sizes = |text: &str| {
            range(text, "1", whole)?.iter().map(|n| n.to_string().parse::<Size>()).collect()
        };
        let items: Vec<_> = text.split([',', ';']).collect();
        Self::read(&items, sizes).map_err(|cause| match cause {
            Error::Input(cause) if text.contains(",0") => {
                Error::Input(format!("{cause}; a comma separates sizes"))
            }
            cause => cause,
        })
    }
}

/// `0,3` is one number, and `0.1,0.2` and `0,1;0,2` are two. The default step is 0.01.
impl FromStr for List<Probability> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let value = |text: &str| Ok(text.parse::<Probability>()?.value().clone());
        let items: Vec<_> = text.split(if has_decimal_commas(text) { ';' } else { ',' }).collect();
        Self::read(&items, |text| {
            range(text, "0.01", value)?.into_iter().map(Probability::new).collect()
        })
    }
}

/// A comma is a decimal comma beside semicolons, and wherever nothing else can be meant.
fn has_decimal_commas(text: &str) -> bool {
    let is_one_decimal = |number: &str| {
        number.matches(',').count() <= 1 && !number.contains(['.', '/']) && !number.contains("%,")
    };
    let mut numbers = text.split("..").flat_map(|end| end.split(':'));
    let follows_exponent = text.split_once(',').is_some_and(|(head, _)| head.contains(['e', 'E']));
    text.contains(';') || (numbers.all(is_one_decimal) && !text.contains(", ") && !follows_exponent)
}

/// `FIRST..LAST:STEP`, with both ends included.
fn range(
    text: &str,
    default_step: &str,
    read: impl Fn(&str) -> Result<BigRational>,
) -> Result<Vec<BigRational>> {
    let malformed = || Error::Input("a range is FIRST..LAST or FIRST..LAST:STEP, and rises".into());
    let (ends, step) = text.split_once(':').unwrap_or((text, default_step));
    let (first, last) =
        ends.split_once("..").filter(|(_, last)| !last.starts_with('.')).ok_or_else(malformed)?;
    let first = read(first)?;
    let last = read(last.trim_start_matches('='))?;
    let step = read(step)?;
    if last < first || !step.is_positive() {
        return Err(malformed());
    }
    let steps = ((last - &first) / &step).to_integer().to_usize();
    let steps = steps.filter(|&steps| steps < MAX_LENGTH).ok_or_else(too_long)?;
    Ok((0..=steps).map(|i| &first + &step * BigInt::from(i)).collect())
}

fn too_long() -> Error {
    Error::Input("a table has at most 100,000 rows".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_are_told_apart() {
        for (text, expected) in [
            ("0,3", "0.3"),
            ("12,5%", "0.125"),
            ("0.1,0.2", "0.1 0.2"),
            ("0,1;0,2", "0.1 0.2"),
            ("0, 1", "0 1"),
            ("0,1/2,1", "0 0.5 1"),
            ("10%,20%", "0.1 0.2"),
            ("1e-3,1e-2", "0.001 0.01"),
            ("0,1..0,5:0,2", "0.1 0.3 0.5"),
            ("0..1:1/3", "0 1/3 2/3 1"),
            ("1%..3%", "0.01 0.02 0.03"),
        ] {
            let found: Vec<_> = text
                .parse::<List<Probability>>()
                .unwrap()
                .values
                .iter()
                .map(|p| p.to_string())
                .collect();
            assert_eq!(found.join(" "), expected, "{text}");
        }
        for text in ["0.5..0.1", "0..1:0", "0..1:1e-9", "0.1:0.1:0.9", "0...5", "0..2"] {
            assert!(text.parse::<List<Probability>>().is_err(), "{text}");
        }
    }
}
