//! Canonical forms of 0/1 matrices, under row permutations, column permutations and transposition.
//!
//! Two matrices are equivalent exactly when one [`Canonicalizer`] gives them the same form. Different backends choose
//! different forms, so never compare the forms of one with those of another.

mod canonicalizer;
mod class;
mod native;
mod plugin;
mod registry;

pub(crate) use canonicalizer::rearrangements;
pub use canonicalizer::{Canonical, Canonicalizer, Key};
pub use class::Class;
pub(crate) use native::search;
pub use native::{Automorphisms, Native};
pub use registry::{Backend, LoadFailure, Registry, Source};
