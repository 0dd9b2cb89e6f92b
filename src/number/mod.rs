//! Exact numbers, parsed and printed in one place.

pub(crate) mod fraction;
pub mod parse;
