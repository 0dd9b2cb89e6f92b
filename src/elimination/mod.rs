//! Exact elimination of rational matrices.

mod number;
pub mod text;

pub use number::parse_rational;
