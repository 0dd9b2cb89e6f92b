//! Numbers, lists and ranges, as people type them.

use num_traits::{Signed, ToPrimitive};
use pivotless::elimination::parse_rational;
use pivotless::probability::{Counts, Digits, Probability, Size};
use pivotless::{BigInt, BigRational, Error, Result};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The most values in a range, and the most rows in a table.
const MAX_ROWS: usize = 100_000;

const MAX_TABLE_BYTES: u64 = 1 << 20;

/// The values of one argument.
#[derive(Clone)]
pub struct List<T> {
    pub values: Vec<T>,
    /// Whether the user wrote a list or a range, however short.
    pub is_table: bool,
}

/// The values of p and n for an exact result or a bound.
#[derive(clap::Args)]
pub struct Grid {
    /// The probability of a 1, read exactly: 0.3, 0,3, 1/3, 30% or 1e-40. A list 0.1,0.2 or a range 0.1..0.9:0.2 gives
    /// a table; the default step is 0.01
    #[arg(long, value_parser = probabilities, allow_hyphen_values = true)]
    p: List<Probability>,
    /// The size of the matrix: 30, 10^6 or inf. A list 10,20 or a range 10..50:5 gives a table
    #[arg(long, value_parser = sizes, allow_hyphen_values = true)]
    n: List<Size>,
}

impl Grid {
    pub fn is_table(&self) -> bool {
        self.p.is_table || self.n.is_table
    }

    pub fn points(&self) -> Result<Vec<(&Probability, Size)>> {
        if self.p.values.len() * self.n.values.len() > MAX_ROWS {
            return Err(too_many());
        }
        Ok(self.n.values.iter().flat_map(|&n| self.p.values.iter().map(move |p| (p, n))).collect())
    }
}

fn too_many() -> Error {
    Error::Input("a table has at most 100,000 rows".into())
}

/// A whole number: `1000000`, `1,000,000`, `1_000_000`, `1e6` or `10^6`.
pub fn whole(text: &str) -> Result<u64> {
    let groups: Vec<_> = text.trim().split([',', '_']).collect();
    let bare = groups.concat();
    let value = match bare.split_once('^').or_else(|| bare.split_once("**")) {
        _ if groups[1..].iter().any(|group| group.len() != 3) => None,
        Some((base, power)) => {
            base.parse::<u64>().ok().and_then(|base| base.checked_pow(power.parse().ok()?))
        }
        None => parse_rational(&bare)
            .ok()
            .filter(BigRational::is_integer)
            .and_then(|value| value.to_u64()),
    };
    value.ok_or_else(|| {
        Error::Input("expected a whole number below 2^64, such as 30, 1e6 or 10^6".into())
    })
}

pub fn positive(text: &str) -> Result<u64> {
    Some(whole(text)?)
        .filter(|&value| value > 0)
        .ok_or_else(|| Error::Input("must be at least 1".into()))
}

pub fn digits(text: &str) -> Result<Digits> {
    Digits::new(whole(text)?.try_into().unwrap_or(u32::MAX))
}

/// A size that can be sampled, from `LEAST` to 1,000.
pub fn sampled_size<const LEAST: usize>(text: &str) -> Result<usize> {
    sampled::<LEAST>(size(text)?)
}

/// Distinct rising sizes for the growth factor.
pub fn growth_sizes(text: &str) -> Result<List<usize>> {
    let mut values =
        sizes(text)?.values.into_iter().map(sampled::<2>).collect::<Result<Vec<_>>>()?;
    values.sort_unstable();
    values.dedup();
    Ok(List { values, is_table: true })
}

fn sampled<const LEAST: usize>(n: Size) -> Result<usize> {
    match n {
        Size::Finite(n) if (LEAST as u64..=1000).contains(&n) => Ok(n as usize),
        _ => Err(Error::Input(format!("n is from {LEAST} to 1000 here"))),
    }
}

fn size(text: &str) -> Result<Size> {
    match text.trim().to_lowercase().as_str() {
        "inf" | "infinity" | "∞" | "oo" => Ok(Size::Infinite),
        _ => match whole(text)? {
            n @ 1..=Size::MAX => Ok(Size::Finite(n)),
            _ => Err(Error::Input("n is from 1 to 10^18, or inf; a comma separates sizes".into())),
        },
    }
}

fn sizes(text: &str) -> Result<List<Size>> {
    let read = |text: &str| Ok(BigInt::from(whole(text)?).into());
    list(text.split([',', ';']).collect(), size, |text| {
        range(text, "1", read)?.iter().map(|n| size(&n.to_string())).collect()
    })
}

/// A comma is a decimal comma if nothing else can be meant: `0,3` is one number, and `0.1,0.2` two.
fn probabilities(text: &str) -> Result<List<Probability>> {
    let is_decimal = |number: &str| {
        number.matches(',').count() <= 1 && !number.contains(['.', '/']) && !number.contains("%,")
    };
    let decimal_commas = text.contains(';')
        || (text.split("..").flat_map(|end| end.split(':')).all(is_decimal)
            && !text.contains(", ")
            && !has_exponent_before_comma(text));
    let read = |text: &str| Ok(text.parse::<Probability>()?.value().clone());
    list(text.split(if decimal_commas { ';' } else { ',' }).collect(), str::parse, |text| {
        range(text, "0.01", read)?.into_iter().map(Probability::new).collect()
    })
}

fn has_exponent_before_comma(text: &str) -> bool {
    text.split_once(',').is_some_and(|(before, _)| before.contains(['e', 'E']))
}

fn list<T>(
    items: Vec<&str>,
    one: impl Fn(&str) -> Result<T>,
    many: impl Fn(&str) -> Result<Vec<T>>,
) -> Result<List<T>> {
    let mut list = List { values: Vec::new(), is_table: items.len() > 1 };
    for item in items {
        let is_range = item.contains("..") || item.contains(':');
        list.is_table |= is_range;
        list.values.extend(if is_range { many(item)? } else { vec![one(item)?] });
        if list.values.len() > MAX_ROWS {
            return Err(too_many());
        }
    }
    Ok(list)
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
    let (first, last, step) = (read(first)?, read(last.trim_start_matches('='))?, read(step)?);
    if last < first || !step.is_positive() {
        return Err(malformed());
    }
    let steps = ((last - &first) / &step).to_integer().to_usize().filter(|&steps| steps < MAX_ROWS);
    Ok((0..=steps.ok_or_else(too_many)?).map(|i| &first + &step * BigInt::from(i)).collect())
}

/// Reads `--table`; `-` is standard input.
pub fn table(path: &Path) -> Result<Counts> {
    let named =
        |cause: &dyn std::fmt::Display| Error::Input(format!("{}: {cause}", path.display()));
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).map_err(|cause| named(&cause))?)
    };
    let mut bytes = Vec::new();
    match source.take(MAX_TABLE_BYTES + 1).read_to_end(&mut bytes) {
        Err(cause) => Err(named(&cause)),
        Ok(length) if length as u64 > MAX_TABLE_BYTES => Err(named(&"a table is at most 1 MB")),
        Ok(_) => Counts::read(&bytes).map_err(|cause| named(&cause)),
    }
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
            let found: Vec<_> =
                probabilities(text).unwrap().values.iter().map(|p| p.to_string()).collect();
            assert_eq!(found.join(" "), expected, "{text}");
        }
        for text in ["0.5..0.1", "0..1:0", "0..1:1e-9", "0.1:0.1:0.9", "0...5", "0..2"] {
            assert!(probabilities(text).is_err(), "{text}");
        }
    }
}
