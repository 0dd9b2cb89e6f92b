//! Shortens long exact numbers, so that they fit a narrow column.

use crate::BigRational;
use crate::number::{Decimal, Digits};
use num_traits::Signed;

/// A number with more bits than this has more than 22 digits.
const MAX_BITS: u64 = 76;

/// A number in full if it is short, and else to six digits after `≈`. Only zero prints as `0`.
pub fn shortened(number: &BigRational) -> String {
    if number.numer().bits() + number.denom().bits() <= MAX_BITS {
        return number.to_string();
    }
    let sign = if number.is_negative() { "-" } else { "" };
    format!("≈{sign}{}", Decimal::nearest(&number.abs(), Digits::constant(6)))
}
