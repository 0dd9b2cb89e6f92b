//! An aligned array with one value for each row, point or slope of a flat, which can also be read as SIMD vectors.

use super::field::LANES;
use crate::simd::Lanes;
use bytemuck::{Pod, Zeroable};

/// Enough for the 2^11 rows and the columns, or for the slopes modulo the largest prime in use. It is a whole number of
/// SIMD vectors, with one to spare.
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
    /// The SIMD vectors that cover the first `length` values. The last one may reach past them.
    #[inline(always)]
    pub fn vectors(&self, length: usize) -> &[Lanes<T, LANES>] {
        &bytemuck::cast_slice(&self.0)[..length.div_ceil(LANES)]
    }

    #[inline(always)]
    pub fn vectors_mut(&mut self, length: usize) -> &mut [Lanes<T, LANES>] {
        &mut bytemuck::cast_slice_mut(&mut self.0)[..length.div_ceil(LANES)]
    }
}
