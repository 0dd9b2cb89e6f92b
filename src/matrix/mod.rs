//! Square 0/1 matrices, and their rearrangements.

#[cfg(test)]
pub(crate) mod arbitrary;
mod bit_set;
mod bits;
mod labelling;
mod packed;
pub(crate) mod regular;

pub(crate) use bit_set::members;
pub use bits::BitMatrix;
pub use labelling::Labelling;
pub use packed::Packed;
