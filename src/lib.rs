//! Exact counts and probabilities of *strongly non-singular* matrices: those whose leading minors are all non-zero,
//! so that Gaussian elimination needs no pivoting.

// Each module leans only on those in the groups above it.
mod error;
mod monitor;

pub mod simd;
pub mod tables;

pub mod matrix;

pub mod canon;
pub mod determinant;

pub mod elimination;
pub mod enumerate;

pub mod probability;
pub mod run;

pub use error::{Error, Result};
pub use monitor::Monitor;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
