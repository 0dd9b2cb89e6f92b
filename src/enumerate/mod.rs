//! The three counting methods, behind one trait.

pub mod classes;
mod enumerator;
pub mod flats;
pub(crate) mod in_memory;
mod invertible;
pub mod plain;
mod shard;

pub use enumerator::{Blocks, Enumerator, Level, Sink, Tally, Unit, Work};
pub use shard::Shard;
