//! Canonical forms of 0/1 matrices, under row permutations, column permutations and transposition.
//!
//! Two matrices are equivalent exactly when one [`Canonicalizer`] gives them the same form. Different backends choose
//! different forms, so never compare the forms of one with those of another. A [`ClassName`] is the same under all.

mod canonicalizer;
mod class;
mod elf;
mod meter;
mod name;
mod native;
mod plugin;
mod registry;
mod stack;

pub(crate) use canonicalizer::rearrangements;
pub use canonicalizer::{Canonical, Canonicalizer, Key};
pub use class::Class;
pub use name::ClassName;
pub(crate) use native::search;
pub use native::{Automorphisms, Native};
pub use registry::{Backend, LoadFailure, Registry, Source};

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use meter::Meter;
#[doc(hidden)]
pub use registry::GETTING_NAUTY;
#[doc(hidden)]
pub use stack::forms_of_stack;
