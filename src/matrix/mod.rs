//! Square 0/1 matrices, and their rearrangements.

mod bits;
mod labelling;
mod packed;
pub(crate) mod regular;

pub use bits::BitMatrix;
pub use labelling::Labelling;
pub use packed::Packed;

/// The positions of the ones of `set`, lowest first.
#[inline(always)]
pub(crate) fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}
