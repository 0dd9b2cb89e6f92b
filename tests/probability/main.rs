//! The probability commands, run as a user runs them.

#[path = "../support/mod.rs"]
mod support;

mod bounds;
mod chain;
mod distributions;
mod drawing;
mod figures;
mod progress;
mod rare;
mod sampling;
mod tables;

/// The largest size whose table serves at every p.
fn largest_table() -> usize {
    pivotless::tables::Tables::counted().largest_by_ones()
}

/// A JSON number, or a string that holds one.
fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}
