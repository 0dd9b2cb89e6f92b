//! Whole numbers: the sizes that a user types, and the counts in a table.

use super::quote::quoted;
use super::rational::rational;
use crate::number::print::grouped;
use crate::{BigRational, BigUint, Error, Result};
use num_traits::ToPrimitive;
use std::ops::RangeInclusive;

/// What spreadsheets and people put between groups of three digits.
const GROUP_MARKS: [char; 9] = [',', '.', ' ', '_', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];

/// A float holds this many digits, so a longer count with an exponent has been rounded.
const FLOAT_DIGITS: usize = 15;

/// Reads a whole number below 2^64: `1000000`, `1,000,000`, `1_000_000`, `1e6`, `10^6` or `10**6`.
pub fn whole(text: &str) -> Result<u64> {
    let value = without_groups(text.trim(), &[',', '_']).and_then(|bare| ungrouped_whole(&bare));
    value.ok_or_else(|| {
        Error::Input("expected a whole number below 2^64, such as 30, 1e6 or 10^6".into())
    })
}

/// Reads a [`whole`] number that must lie in `range`.
pub fn whole_in(text: &str, range: RangeInclusive<u64>) -> Result<u64> {
    whole(text).ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let [least, most] = [range.start(), range.end()].map(grouped);
        Error::Input(format!("give a whole number from {least} to {most}"))
    })
}

/// Reads one [`whole`] number, or a range with both ends included: `3..7`, `3..` or `..7`.
pub fn whole_range(text: &str) -> Result<RangeInclusive<u64>> {
    let end = |end: &str, open| if end.trim().is_empty() { Some(open) } else { whole(end).ok() };
    let ends = match text.split_once("..") {
        Some((_, high)) if high.starts_with('.') => None,
        Some((low, high)) => end(low, 0).zip(end(high.trim_start_matches('='), u64::MAX)),
        None => whole(text).ok().map(|only| (only, only)),
    };
    match ends {
        Some((low, high)) if low <= high => Ok(low..=high),
        Some(_) => Err(Error::Input("the range is empty".into())),
        None => Err(Error::Input("give a number, or a range such as 3..7, 3.. or ..7".into())),
    }
}

/// Reads a count of any size as a spreadsheet may have saved it: `5008`, `"5,008"`, `5.008`, `5 008` or `5008.0`.
///
/// A long count with an exponent is refused, since its last digits are lost.
pub fn count(text: &str) -> Result<BigUint> {
    let bare = text.trim().trim_matches(['"', '\'']).trim();
    if bare.is_empty() {
        return Err(Error::Input("a cell is empty".into()));
    }
    let refuse = |why: &str| Error::Input(format!("{} {why}", quoted(bare)));
    let has_exponent = bare.contains(['e', 'E']);
    let ungrouped = without_groups(bare, &GROUP_MARKS).filter(|_| !has_exponent);
    let plain = ungrouped.unwrap_or_else(|| bare.replace(',', "."));
    let value = rational(&plain).ok().filter(BigRational::is_integer);
    let value = value.and_then(|value| value.to_integer().to_biguint());
    let value = value.ok_or_else(|| refuse("is not a whole number in range"))?;
    if has_exponent && value.to_string().len() > FLOAT_DIGITS {
        return Err(refuse("has been rounded; a count needs all its digits"));
    }
    Ok(value)
}

/// `text` without its `marks`, if three characters follow each of them.
fn without_groups(text: &str, marks: &[char]) -> Option<String> {
    let groups: Vec<&str> = text.split(marks).collect();
    groups[1..].iter().all(|group| group.len() == 3).then(|| groups.concat())
}

fn ungrouped_whole(text: &str) -> Option<u64> {
    match text.split_once('^').or_else(|| text.split_once("**")) {
        Some((base, exponent)) => base.parse::<u64>().ok()?.checked_pow(exponent.parse().ok()?),
        None => rational(text).ok().filter(BigRational::is_integer)?.to_u64(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_has_many_spellings() {
        for text in ["1000000", "1,000,000", " 1_000_000", "1e6", "10^6", "10**6"] {
            assert_eq!(whole(text).unwrap(), 1_000_000, "{text}");
        }
        for text in ["", "-1", "1.5", "1,5", "2^64", "1e20"] {
            assert!(whole(text).is_err(), "{text}");
        }
        assert!(whole_in("0", 1..=1000).unwrap_err().to_string().contains("1 to 1,000"));
    }

    #[test]
    fn a_range_may_leave_an_end_open() {
        for (text, range) in [("3..7", 3..=7), ("3..", 3..=u64::MAX), ("..7", 0..=7), ("4", 4..=4)]
        {
            assert_eq!(whole_range(text).unwrap(), range);
        }
        assert!(["7..3", "3...7", "x"].iter().all(|text| whole_range(text).is_err()));
    }

    #[test]
    fn a_count_keeps_every_digit_or_is_refused() {
        for text in ["5008", "\"5,008\"", "5.008", "5\u{202f}008", "5008.0", "5008,00", "5.008E+03"]
        {
            assert_eq!(count(text).unwrap(), 5008u32.into(), "{text}");
        }
        assert!(count("2.9E+21").unwrap_err().to_string().contains("rounded"));
        assert!(["", "-3", "1.5"].iter().all(|text| count(text).is_err()));
    }
}
