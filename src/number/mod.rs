//! Exact numbers, parsed and printed in one place.

pub mod parse;
