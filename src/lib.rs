//! Exact counts and probabilities of *strongly non-singular* matrices: those whose leading minors are all non-zero,
//! so that Gaussian elimination needs no pivoting.
//!
//! The problem comes from Orellana Mateo, Urschel and West, *LU Factorization of Discrete Random Matrices*, which is
//! arXiv:2608.08998 according to OEIS A125587. These pages call it *the paper*.
//!
//! # A first program
//!
//! How many 5×5 matrices of zeros and ones need no pivoting, what do they look like, and how rare are large ones?
//!
//! ```
//! fn main() -> pivotless::Result<()> {
//!     // Count them, exactly.
//!     let total = pivotless::count(5)?;
//!     assert_eq!(total.to_string(), "1603232");
//!
//!     // Up to the order of rows and columns, and transposition, they fall into few classes.
//!     let classes = pivotless::classes(5)?;
//!     for class in classes.rows().iter().filter(|class| class.determinant() == 5) {
//!         println!("{} stands for {} of them", class.witness(), class.count());
//!     }
//!     assert_eq!(total, classes.total().into());
//!
//!     // Nobody can count at 30×30, but there is a proved bound on the probability.
//!     let bound = pivotless::bound(&"1/2".parse()?, 30)?;
//!     assert_eq!(bound.upper.to_string(), "0.014575839478663548355");
//!
//!     // This matrix is invertible, and yet it needs pivoting.
//!     let inspection = pivotless::inspect(&"[1 2 3; 2 4 5; 1 0 1]".parse()?)?;
//!     assert_eq!(inspection.first_zero_minor(), Some(2));
//!     Ok(())
//! }
//! ```
//!
//! # Where to go next
//!
//! | to | with defaults | with every choice |
//! |---|---|---|
//! | count | [`count`], [`count_by_ones`] | [`run::Task`]; [`run::Run`] for checkpoints and shards |
//! | list classes | [`classes`] | [`enumerate::classes`] |
//! | find canonical forms | [`canonical`] | [`canon`], which also takes a backend of your own |
//! | evaluate, bound and sample probabilities | [`exact_probability`], [`bound`], [`simulate`] | [`report::probability`], [`probability`] |
//! | draw random strongly non-singular matrices | [`sample`] | [`probability::SampleRequest`] |
//! | eliminate a matrix of your own, exactly | [`inspect`] | [`read`], [`elimination`] |
//! | print results with their checks, or draw them | | [`report`]; figures need the feature `figures` |
//!
//! The library prints nothing, and parallel work runs on the current rayon pool. Long work in the last column takes a
//! [`Monitor`], for progress and cancellation, and often a [`simd::Isa`], which chooses the instruction set.
//!
//! # Building a program that uses it
//!
//! Cargo ignores the profiles of a dependency, so yours decide how this library is compiled. Its counts need
//! `opt-level = 3` to reach their speed. A release build has that by default, and a debug build is far slower unless
//! your `Cargo.toml` says:
//!
//! ```toml
//! [profile.dev.package]
//! pivotless.opt-level = 3
//! num-bigint.opt-level = 3
//! ```
//!
//! No count depends on `overflow-checks`. Its arithmetic is in big integers, or is checked explicitly, or is within a
//! proved bound, and the checks of a run are made in every profile. Our own builds turn overflow checks on as a guard
//! against a mistake in those bounds, and `overflow-checks = true` in your `[profile.release]` does the same.

// The modules are in layers, from the lowest up. Only old paths that are kept, and links in the docs, point to a higher one.
mod error;
mod latex;
mod memory;
mod monitor;
mod parallel;

pub mod number;
pub mod simd;
pub mod tables;

pub mod matrix;

pub mod determinant;

pub mod canon;

pub mod elimination;

pub mod read;

pub mod enumerate;

pub mod run;

pub mod probability;

pub mod report;

mod start;

pub use error::{Error, Result};
pub use monitor::Monitor;
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
pub use start::{
    bound, canonical, classes, count, count_by_ones, exact_probability, inspect, sample, simulate,
};
