//! What a push needs to know about the children of a flat, apart from their weights.
//!
//! The pushes of `totals` and `families` both start here. [`Directions`] lists the children of a parent. [`Children`]
//! then takes sixteen of them at a time, and finds their normal forms and their non-zero minors.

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

    /// Computes the normal forms and the minors of `batch`, which holds from one to sixteen directions of `parent`.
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
            // Spare lanes repeat the last child. In an empty lane all colours would tie, and the other lanes would have
            // to wait for the extra rounds of refinement.
            let direction = &batch[lane.min(batch.len() - 1)];
            determinants.0[lane] = direction.determinant as i32;
            for (lanes, coordinate) in
                points.iter_mut().zip(direction.point).take(parent.codimension())
            {
                lanes.0[lane] = coordinate;
            }
        }
        no_inline!(
            simd,
            normal_forms,
            self.forms.of_children(self.cube, projection, &points, determinants)
        );
        no_inline!(simd, find_minors, self.minors.compute(parent, &points));
    }
}
