//! Sampling: an estimate as it converges, the ratio that tends to 5/3, and the growth factor.

mod estimate;
mod experiment;
mod growth;
mod keys;
mod ratio;
mod screen;
mod state;
#[cfg(test)]
mod tests;

pub use state::Sampling;
