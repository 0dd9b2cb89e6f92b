//! Exact counts and probabilities of *strongly non-singular* matrices: those whose leading minors are all non-zero,
//! so that Gaussian elimination needs no pivoting.
//!
//! ```
//! use pivotless::{run::Task, simd::Isa};
//!
//! let count = Task::totals(6)?.count(Isa::from_env()?)?;
//! assert_eq!(count.strongly_nonsingular().total.to_string(), "2224232640");
//! # Ok::<(), pivotless::Error>(())
//! ```
//!
//! | to | start at |
//! |---|---|
//! | count, with checkpoints and shards if wanted | [`run::Task`], [`run::Run`] |
//! | list classes, and their children | [`enumerate::classes`] |
//! | find canonical forms, or supply your own | [`canon`] |
//! | evaluate, bound and sample probabilities | [`probability`] |
//! | eliminate a matrix of your own, exactly | [`elimination`] |
//!
//! The library prints nothing. Parallel work runs on the current rayon pool, and long work takes a [`Monitor`].

// Each module leans only on those in the groups above it.
mod error;
mod monitor;

pub mod number;
pub mod simd;
pub mod tables;

pub mod matrix;
pub mod read;

pub mod determinant;

pub mod canon;

pub mod elimination;
pub mod enumerate;

pub mod probability;
pub mod run;

pub mod report;

pub use error::{Error, Result};
pub use monitor::Monitor;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
