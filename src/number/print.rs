//! Counts, estimates, times and sizes, as people read them.

use crate::{BigInt, BigRational, parallel};
use num_traits::ToPrimitive;
use std::f64::consts::LOG10_2;
use std::fmt::Display;

/// A non-negative integer in groups of three digits: `1,603,232`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A rational with its denominator, even where that is 1: `17/128`, `0/1`.
pub fn ratio(value: &BigRational) -> String {
    format!("{}/{}", value.numer(), value.denom())
}

/// Each rational in full: `17/128`, `0`. Long ones take time to convert, so all threads share them.
pub fn fractions(values: &[BigRational]) -> Vec<String> {
    parallel::map(values, BigRational::to_string)
}

/// Prints a double to the given number of significant digits: `0.00123` or `1.23e22`. Below 100,000 the whole part is
/// written out.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let places = digits.saturating_sub(1);
    let scientific = format!("{value:.places$e}");
    // The exponent is read after rounding, which may have raised it.
    let exponent = scientific.split_once('e').and_then(|(_, power)| power.parse::<i64>().ok());
    match exponent {
        Some(exponent) if (-5..digits.max(5) as i64).contains(&exponent) => {
            format!("{value:.*}", (places as i64 - exponent).max(0) as usize)
        }
        _ => scientific,
    }
}

/// 10^`log10` as [`significant`] prints it, even beyond the range of a double.
pub fn power_of_ten(log10: f64, digits: usize) -> String {
    if !log10.is_finite() || log10.abs() < 300.0 {
        return significant(10f64.powf(log10), digits);
    }
    let exponent = log10.floor();
    let mantissa = significant(10f64.powf(log10 - exponent), digits);
    if mantissa.starts_with("10") {
        format!("{}e{}", significant(1.0, digits), exponent + 1.0)
    } else {
        format!("{mantissa}e{exponent}")
    }
}

/// The decimal logarithm of a non-negative rational of any size.
pub(crate) fn log10(value: &BigRational) -> f64 {
    let of_integer = |x: &BigInt| {
        let shift = x.bits().saturating_sub(64);
        (x >> shift).to_f64().unwrap_or(f64::NAN).log10() + shift as f64 * LOG10_2
    };
    of_integer(value.numer()) - of_integer(value.denom())
}

/// A time in its two largest units: `4.2 s`, `3 min 20 s`, `2 d 5 h`. From two years on it is `3.5 years`.
pub fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86400.0;
    match seconds.round() as u64 {
        _ if seconds >= 2.0 * YEAR => format!("{} years", significant(seconds / YEAR, 2)),
        0..10 => format!("{seconds:.1} s"),
        s @ 10..60 => format!("{s} s"),
        s @ 60..3600 => format!("{} min {} s", s / 60, s % 60),
        s @ 3600..86400 => format!("{} h {} min", s / 3600, s % 3600 / 60),
        s => format!("{} d {} h", s / 86400, s % 86400 / 3600),
    }
}

/// Prints a fraction of the work per second, in the shortest unit of time in which it is visible: `12.5%/min`.
pub fn rate(share: f64) -> String {
    let periods = [(1.0, "s"), (60.0, "min"), (3600.0, "h")];
    let (seconds, unit) =
        periods.into_iter().find(|(seconds, _)| share * seconds >= 0.01).unwrap_or((86400.0, "d"));
    format!("{:.1}%/{unit}", 100.0 * share * seconds)
}

/// A size in powers of 1,000: `1.2 GB`.
pub fn bytes(size: u64) -> String {
    bytesize::ByteSize(size).display().si().to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_may_raise_the_exponent() {
        assert_eq!(significant(0.09996, 3), "0.100");
        assert_eq!(significant(1234.4, 3), "1234");
        assert_eq!(significant(1.234e22, 3), "1.23e22");
        assert_eq!(power_of_ten(-400.0 + 2f64.log10(), 3), "2.00e-400");
        assert_eq!(power_of_ten(399.99999, 3), "1.00e400");
        assert_eq!(power_of_ten(f64::NEG_INFINITY, 3), "0");
    }

    #[test]
    fn long_times_are_in_years() {
        assert_eq!([200.0, 1.1e8].map(duration), ["3 min 20 s", "3.5 years"]);
    }
}
