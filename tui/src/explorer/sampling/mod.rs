//! Sampling: an estimate as it converges, the ratio that tends to 5/3, the growth factor, and the matrices themselves.

mod estimate;
mod experiment;
mod growth;
mod keys;
mod matrices;
mod ratio;
mod screen;
mod state;
#[cfg(test)]
mod tests;

pub use state::Sampling;
