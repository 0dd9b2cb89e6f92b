//! The children of a flat: what a push must know of them, whatever their weights are.

mod by_set;
mod directions;
mod minors;

pub(super) use by_set::{BySet, Position};
pub(super) use directions::{Direction, Directions};

use super::cube::{COLUMNS, Cube};
use super::flat::{Flat, Projection};
use super::normal_form::{Batch, LANES, NormalForms};
use super::subsets::Subsets;
use crate::simd::{Lanes, Simd, no_inline};
use minors::Minors;

/// The normal forms and the minors of up to sixteen children of one parent, one in each lane.
pub(super) struct Children {
    cube: Cube,
    pub forms: Box<NormalForms>,
    pub minors: Minors,
}

impl Children {
    /// For children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        Self {
            cube,
            forms: bytemuck::zeroed_box(),
            minors: Minors::new(cube, subsets, codimension),
        }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        parent: &Flat,
        projection: &Projection,
        batch: &[Direction],
    ) {
        let mut points = [Batch::splat(0); COLUMNS];
        let mut determinants = Lanes::splat(0);
        for lane in 0..LANES {
            // Spare lanes repeat a child: an empty lane would tie in every colour, and hold the others up.
            let direction = &batch[lane.min(batch.len() - 1)];
            determinants.0[lane] = direction.determinant as i32;
            for (lanes, coordinate) in
                points.iter_mut().zip(direction.point).take(parent.codimension())
            {
                lanes.0[lane] = coordinate;
            }
        }
        no_inline!(simd, self.forms.of_children(self.cube, projection, &points, determinants));
        no_inline!(simd, self.minors.compute(parent, &points));
    }
}
