//! From entries to exact numbers, and the fair readings of those that are floats.
//!
//! A float may stand for its binary value, or for the short decimal that its author typed. Decimals in text mean what
//! they say, but if they are floats printed to their last digit, those two readings are fair as well.

use super::{Context, Floats, Refusal, Result, Setting};
use crate::number::parse;
use crate::{BigInt, BigRational, Error};
use itertools::Itertools;
use std::fmt::LowerExp;
use std::str::FromStr;

/// The limit on the length of all the entries together: `1e9999` is short to write, but not to hold.
const MAX_BITS: u64 = 1 << 28;

/// Any decimal with fewer digits survives rounding to a double, so only from here on do digits betray one.
const DOUBLE_DIGITS: usize = 16;

/// The digits with which programs print a float of single precision in full.
const SINGLE_DIGITS: usize = 9;

/// The exact decimal of any double is shorter.
const MAX_FLOAT_LENGTH: usize = 1100;

/// An entry of a matrix in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// An integer or a fraction.
    Exact(BigRational),
    /// A float of double precision.
    Double(f64),
    /// A float of single precision.
    Single(f32),
    /// A number as it would stand in a table: `-3`, `0.1`, `2/3`, `15%` or `true`.
    Text(String),
}

/// The values of `entries` under the reading that is in force. `place` names an entry by its index.
pub(super) fn values(
    entries: Vec<Entry>,
    context: &mut Context,
    place: &dyn Fn(usize) -> String,
) -> Result<Vec<BigRational>> {
    let fair = fair_readings(&entries, context);
    let reading = context.options.floats.unwrap_or(fair[0]);
    let is_assumed = context.options.floats.is_none() && reading == Floats::Shortest;
    if is_assumed && entries.iter().filter_map(Entry::double).any(|x| !is_plainly_exact(x)) {
        let note = "read each float as the shortest decimal that rounds to it";
        context.note_choice(note, Setting::Floats);
    }
    context.fair_readings = [reading].into_iter().chain(fair).unique_by(|r| r.name()).collect();

    let mut bits = 0;
    let mut values = Vec::with_capacity(entries.len());
    for (index, entry) in entries.into_iter().enumerate() {
        let refuse = |cause| Refusal::new(cause).within(place(index));
        let value = entry.value(reading).map_err(|error| refuse(error.to_string()))?;
        bits += value.numer().bits() + value.denom().bits();
        if bits > MAX_BITS {
            return Err(refuse("the entries pass the limit of 80 million digits in all".into()));
        }
        values.push(value);
    }
    Ok(values)
}

/// The value of a truth value, or of the dot that Julia prints for a zero.
pub(super) fn symbol(cell: &str) -> Option<bool> {
    match cell {
        "true" | "True" | "TRUE" => Some(true),
        "false" | "False" | "FALSE" | "⋅" => Some(false),
        _ => None,
    }
}

/// The readings that the entries allow, with the default first.
fn fair_readings(entries: &[Entry], context: &Context) -> Vec<Floats> {
    let decimals: Vec<&str> = entries.iter().filter_map(Entry::decimal).collect();
    let reaches = |length| decimals.iter().any(|text| significant_digits(text).len() >= length);
    let are_doubles = || decimals.iter().all(|text| is_print_of::<f64>(text));
    let is_stored =
        entries.iter().any(|entry| matches!(entry, Entry::Double(_) | Entry::Single(_)))
            || context.in_workbook && !decimals.is_empty() && are_doubles();
    let is_savetxt = || decimals.len() == entries.len() && decimals.iter().all(|d| is_savetxt(d));

    let mut fair = if is_stored {
        vec![Floats::Shortest, Floats::Binary]
    } else if !reaches(DOUBLE_DIGITS) || !are_doubles() {
        vec![Floats::Written]
    } else if is_savetxt() {
        vec![Floats::Shortest, Floats::Written, Floats::Binary]
    } else {
        vec![Floats::Written, Floats::Shortest, Floats::Binary]
    };
    if context.options.exact_floats && fair[0] == Floats::Shortest {
        fair.swap(0, 1);
    }

    // Singles are often widened to doubles before they are saved.
    let mut doubles = entries.iter().filter_map(Entry::double);
    let are_widened = fair.len() > 1 && doubles.all(|x| f64::from(x as f32) == x);
    let are_singles = || decimals.iter().all(|text| is_print_of::<f32>(text));
    if are_widened || reaches(SINGLE_DIGITS) && are_singles() {
        fair.push(Floats::Single);
    }
    fair
}

impl Entry {
    /// The number by itself. A float stands for its shortest decimal, and text for its digits.
    pub fn exact(self) -> Result<BigRational, Error> {
        self.value(Floats::Written)
    }

    /// The text of a number with a point or an exponent. Integers and fractions are never floats.
    fn decimal(&self) -> Option<&str> {
        let Self::Text(text) = self else { return None };
        let is_float = text.contains(['.', 'e', 'E']) && text.parse().is_ok_and(f64::is_finite);
        is_float.then_some(text)
    }

    /// The float that is stored, or that is nearest to a decimal.
    fn double(&self) -> Option<f64> {
        match *self {
            Self::Double(x) => Some(x),
            Self::Single(x) => Some(x.into()),
            _ => self.decimal()?.parse().ok(),
        }
    }

    fn value(self, reading: Floats) -> Result<BigRational, Error> {
        let double = self.double();
        match (self, double, reading) {
            (Self::Exact(value), ..) => Ok(value),
            (Self::Text(text), None, _) | (Self::Text(text), _, Floats::Written) => written(&text),
            (_, Some(x), Floats::Binary) => binary(x),
            (Self::Single(x), ..) => shortest(x),
            (_, Some(x), Floats::Single) => shortest(x as f32),
            (_, x, _) => shortest(x.unwrap_or(f64::NAN)),
        }
    }
}

fn written(text: &str) -> Result<BigRational, Error> {
    match symbol(text) {
        Some(bit) => Ok(BigInt::from(bit).into()),
        None if text.is_empty() => Err(Error::Input("the entry is missing".into())),
        None => parse::percentage(text),
    }
}

fn binary(x: f64) -> Result<BigRational, Error> {
    BigRational::from_float(x).ok_or_else(|| Error::Input(format!("`{x}` is not a number")))
}

/// The shortest decimal that rounds to `float`, unless the float is plainly exact.
fn shortest(float: impl Into<f64> + LowerExp + Copy) -> Result<BigRational, Error> {
    let x: f64 = float.into();
    if is_plainly_exact(x) || !x.is_finite() {
        return binary(x);
    }
    parse::rational(&format!("{float:e}"))
}

/// Whether `x` is a 64-bit integer, or a fraction of a few bits such as 2⁻³⁰.
fn is_plainly_exact(x: f64) -> bool {
    let is_whole = x.fract() == 0.0 && x.abs() < 2f64.powi(64);
    is_whole || x.to_bits().trailing_zeros() >= 44
}

fn significant_digits(decimal: &str) -> String {
    let mantissa = decimal.split(['e', 'E']).next().unwrap_or(decimal);
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').to_owned()
}

/// Whether a program could have printed a float of the type `F` as `decimal`.
fn is_print_of<F: FromStr + LowerExp>(decimal: &str) -> bool {
    let Ok(float) = decimal.parse::<F>() else { return false };
    let digits = significant_digits(decimal);
    let places = digits.len().clamp(1, MAX_FLOAT_LENGTH) - 1;
    significant_digits(&format!("{float:e}")) == digits
        || significant_digits(&format!("{float:.places$e}")) == digits
}

/// Whether `decimal` has the form `%.18e`, in which NumPy's `savetxt` writes 0.1 as `1.000000000000000056e-01`.
fn is_savetxt(decimal: &str) -> bool {
    let places = decimal.split_once('.').and_then(|(_, rest)| rest.find('e'));
    places == Some(18)
}
