//! Sets of columns as bit masks, and their numbers, by which weight vectors and minors are indexed.
//!
//! The sets of one size are numbered in the increasing order of their masks: {0, 1}, {0, 2}, {1, 2} and {0, 3} have the
//! numbers 0, 1, 2 and 3.

use crate::simd::Table16;

pub(super) struct Subsets {
    by_size: Vec<Vec<u16>>,
    numbers: Box<Table16>,
}

impl Subsets {
    pub fn new(columns: usize) -> Self {
        let mut by_size = vec![Vec::new(); columns + 1];
        let mut numbers: Box<Table16> = bytemuck::zeroed_box();
        for set in 0..1u16 << columns {
            let same_size = &mut by_size[set.count_ones() as usize];
            numbers.0[usize::from(set)] = same_size.len() as u16;
            same_size.push(set);
        }
        Self { by_size, numbers }
    }

    #[inline(always)]
    pub fn of_size(&self, size: usize) -> &[u16] {
        &self.by_size[size]
    }

    #[inline(always)]
    pub fn number(&self, set: u16) -> u16 {
        self.numbers.0[usize::from(set)]
    }
}

/// The columns of a set, in increasing order.
#[inline(always)]
pub(super) fn set_bits(mut set: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}
