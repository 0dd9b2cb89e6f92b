//! The probability commands, run as a user runs them.

#[path = "../support/mod.rs"]
mod support;

mod bounds;
mod figures;
mod sampling;
mod tables;

/// A JSON number, or a string that holds one.
fn number(value: &serde_json::Value) -> f64 {
    value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}
