//! The weights of one flat.
//!
//! They come in *planes*, one for each power of x in a window. A plane holds Σ_a w(V, S + a) for each set S of d − 1
//! columns, and then the weight of the invertible count. The totals are the case of the single power x⁰.

use super::cube::Cube;
use std::ops::Range;

/// The length of a plane.
pub(super) fn plane_length(cube: Cube, codimension: usize) -> usize {
    num_integer::binomial(cube.columns(), codimension - 1) + 1
}

/// Weights as they are added up: one word each, or two where the level's bound needs them.
#[derive(Clone, Debug)]
pub(super) struct Weights<'a> {
    pub powers: Range<usize>,
    pub wide: bool,
    pub words: &'a [u64],
}

impl Weights<'_> {
    /// The weights of one power of x.
    #[inline(always)]
    pub fn plane(&self, power: usize) -> impl Iterator<Item = u128> {
        let length = self.words.len() / self.powers.len();
        let words = &self.words[(power - self.powers.start) * length..][..length];
        words.chunks_exact(1 + usize::from(self.wide)).map(|weight| match *weight {
            [low, high] => u128::from(high) << 64 | u128::from(low),
            _ => weight[0].into(),
        })
    }

    /// Adds the sum of each plane, but for its invertible weight, to `sums`: the level's check.
    #[inline(always)]
    pub fn add_to(&self, sums: &mut [u128], plane_length: usize) {
        for power in self.powers.clone() {
            // A whole level sums to less than 2^112, and a wrapped sum would fail the check that it is for.
            sums[power] = self.plane(power).take(plane_length - 1).fold(sums[power], u128::wrapping_add);
        }
    }
}

/// The bits of a limb. Twelve limbs add up within a word.
pub(super) const LIMB_BITS: u32 = 56;

/// Weights as they are pushed: a plane of low limbs for each power, then as many of high limbs if any is non-zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Limbs {
    pub powers: Range<usize>,
    pub values: Vec<u64>,
}
