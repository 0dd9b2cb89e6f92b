//! Passing a parent's weights through the minors of sixteen children. See docs/method.md, "Weights".
//!
//! A child keeps the parent's weight on a set T of columns if its minor there is not zero, and stores, for each
//! smaller set S, the sum over the sets S + a. At most ten limbs of 28 bits meet in a sum, so 32 bits hold it.

use crate::enumerate::flats::children::{BySet, Position};
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::normal_form::{Batch, LANES};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::simd::Lanes;
use bytemuck::Zeroable;
use std::slice::ChunksExact;

/// One limb of one weight, in each child.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct Passed(pub Lanes<u32, LANES>);

pub(super) struct Pass {
    /// For each set S that the child stores, the numbers of the sets S + a.
    supersets: Vec<Position<Passed>>,
    /// The parent's weights, with zeros where a child's minor vanishes.
    surviving: Box<BySet<Passed>>,
}

impl Pass {
    /// For children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        let all_columns = (1 << cube.columns()) - 1;
        let larger = |&set: &u16| {
            members(all_columns & !set)
                .map(move |a| Position::new(subsets.number(set | 1 << a).into()))
        };
        Self {
            supersets: subsets.of_size(codimension - 1).iter().flat_map(larger).collect(),
            surviving: bytemuck::zeroed_box(),
        }
    }

    /// Turns one plane of the parent into a plane of each child, in the parent's column order.
    #[inline(always)]
    pub fn apply(&mut self, minors: &[Batch], plane: &[u32], passed: &mut [Passed]) {
        let (plane, invertible) = plane.split_at(plane.len() - 1);
        let surviving = &mut *self.surviving;
        for ((surviving, minor), &weight) in surviving.0.iter_mut().zip(minors).zip(plane) {
            surviving.0 = minor.map(|minor| if minor == 0 { 0 } else { weight });
        }
        let (stored, last) = passed.split_at_mut(passed.len() - 1);
        last[0].0 = Lanes::splat(invertible[0]);
        // A number of terms that the compiler knows unrolls.
        match self.supersets.len() / stored.len() {
            8 => add_up(stored, surviving, self.supersets.chunks_exact(8)),
            9 => add_up(stored, surviving, self.supersets.chunks_exact(9)),
            10 => add_up(stored, surviving, self.supersets.chunks_exact(10)),
            terms => add_up(stored, surviving, self.supersets.chunks_exact(terms)),
        }
    }
}

#[inline(always)]
fn add_up(
    sums: &mut [Passed],
    surviving: &BySet<Passed>,
    supersets: ChunksExact<Position<Passed>>,
) {
    for (passed, supersets) in sums.iter_mut().zip(supersets) {
        let mut sum = Lanes::splat(0);
        for &set in supersets {
            sum += surviving[set].0;
        }
        passed.0 = sum;
    }
}
