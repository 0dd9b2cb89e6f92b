//! Bounds: the proved bounds at a cursor, beside the exact value and an estimate, and as curves over p and over n.

mod charts;
mod curves;
mod factors;
mod formula;
mod keys;
mod screen;
mod state;
#[cfg(test)]
mod tests;
mod value;

pub use state::Bounds;
