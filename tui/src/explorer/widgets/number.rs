//! Approximate numbers as they are shown.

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
