//! The weights of one flat.
//!
//! They come in *planes*, one for each power of x in a window. A plane holds Σ_a w(V, S + a) for each set S of d − 1
//! columns, and then the weight of the invertible count. The totals are the case of the single power x⁰.

use super::cube::Cube;
use std::ops::Range;

/// Above every power of x in a weight times its last three rows.
pub(super) const POWERS: usize = 128;

/// The length of a plane.
pub(super) fn plane_length(cube: Cube, codimension: usize) -> usize {
    num_integer::binomial(cube.columns(), codimension - 1) + 1
}

/// Weights as they are added up: one word each, or two if they are wide.
#[derive(Clone, Debug)]
pub(super) struct Weights<'a> {
    pub powers: Range<usize>,
    pub wide: bool,
    pub plane_length: usize,
    pub words: &'a [u64],
}

impl Weights<'_> {
    /// The words of one power of x.
    #[inline(always)]
    fn plane(&self, power: usize) -> &[u64] {
        let length = self.plane_length << usize::from(self.wide);
        &self.words[(power - self.powers.start) * length..][..length]
    }

    /// Replaces `plane` by the weights of one power of x.
    #[inline(always)]
    pub fn read(&self, power: usize, plane: &mut Vec<u128>) {
        plane.clear();
        if self.wide {
            plane.extend(
                self.plane(power)
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[low, high]| u128::from(high) << 64 | u128::from(low)),
            );
        } else {
            plane.extend(self.plane(power).iter().map(|&weight| u128::from(weight)));
        }
    }
}

/// Adds a plane, but for its invertible weight, to the sum that checks the level.
#[inline(always)]
pub(super) fn add_to_check(sum: &mut u128, plane: &[u128]) {
    // A whole level sums to less than 2^112, and a wrapped sum would fail the check that it is for.
    *sum = plane[..plane.len() - 1].iter().fold(*sum, |sum, &weight| sum.wrapping_add(weight));
}

/// The bits of a limb. Twelve limbs add up within a word.
pub(super) const LIMB_BITS: u32 = 56;

/// Weights as they are pushed: a plane of low limbs for each power, then as many of high limbs if any is non-zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Limbs {
    pub powers: Range<usize>,
    pub values: Vec<u64>,
    /// No weight has more bits.
    pub bits: u32,
}
