//! The two counting methods, behind one trait.

pub mod classes;
mod enumerator;
pub mod flats;

pub use enumerator::{Blocks, Enumerator, Level, Sink, Tally, Unit, Work};
