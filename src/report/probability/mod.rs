//! Reports on probabilities, bounds and samples.
