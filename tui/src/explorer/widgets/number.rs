//! Approximate numbers as they are shown, and whole ones as they are typed.

use anyhow::Context;
use num_traits::ToPrimitive;
use pivotless::elimination::parse_rational;
use std::ops::RangeInclusive;

/// `0.00123` or `1.23e22`, with this many significant digits.
pub fn significant(value: f64, digits: usize) -> String {
    let (exponent, places) = (value.abs().log10().floor(), digits.saturating_sub(1));
    match value {
        0.0 => "0".into(),
        _ if (-4.0..5.0).contains(&exponent) => {
            format!("{value:.*}", (places as f64 - exponent).max(0.0) as usize)
        }
        _ => format!("{value:.places$e}"),
    }
}

/// Reads `1000000`, `1,000,000`, `1e6` or `10^6`.
pub fn parse_whole(text: &str, range: RangeInclusive<u64>) -> anyhow::Result<u64> {
    let text = text.trim();
    let value = match text.split_once('^') {
        Some((base, power)) => {
            base.parse::<u64>().ok().and_then(|base| base.checked_pow(power.parse().ok()?))
        }
        None if text.split(',').skip(1).any(|group| group.len() != 3) => None,
        None => {
            let value = parse_rational(&text.replace(',', "")).ok();
            value.filter(|value| value.is_integer()).and_then(|value| value.to_u64())
        }
    };
    let [least, most] = [range.start(), range.end()].map(crate::output::grouped);
    value
        .filter(|value| range.contains(value))
        .with_context(|| format!("Give a whole number from {least} to {most}."))
}
