//! Aligned room for one value for each row, point or slope of a flat.

use super::field::LANES;
use crate::simd::Lanes;
use bytemuck::{Pod, Zeroable};

/// Room for the 2^11 rows and the columns, or for the slopes modulo the next prime, in whole vectors with one to spare.
pub(in super::super) const CAPACITY: usize = (1 << 11) + 2 * LANES;

#[derive(Zeroable)]
#[repr(align(64))]
pub(in super::super) struct Buffer<T>(pub [T; CAPACITY]);

impl<T: Zeroable> Buffer<T> {
    pub fn new() -> Box<Self> {
        bytemuck::zeroed_box()
    }
}

impl<T: Pod> Buffer<T> {
    /// The vectors that cover the first `length` entries.
    #[inline(always)]
    pub fn vectors(&self, length: usize) -> &[Lanes<T, LANES>] {
        &bytemuck::cast_slice(&self.0)[..length.div_ceil(LANES)]
    }

    #[inline(always)]
    pub fn vectors_mut(&mut self, length: usize) -> &mut [Lanes<T, LANES>] {
        &mut bytemuck::cast_slice_mut(&mut self.0)[..length.div_ceil(LANES)]
    }
}
