//! The kernel that turns a parent's weights into those of sixteen children, one in each SIMD lane.
//!
//! **Input:** one limb of the parent's weights s(V, T), and each child's minors `det K′[:, T]`, for all sets T of d
//! columns. Here d is the codimension of the children. **Output:** for each child, and each set S of d − 1 columns, the
//! sum of s(V, S + a) over the columns a outside S for which the child's minor on S + a is not zero. The invertible
//! weight is copied as it is.
//!
//! For example, take S = {1} among three columns. If the parent has the weights 5 on {1, 2} and 7 on {1, 3}, and only
//! the child's minor on {1, 3} is zero, then the child gets 5 on {1}.
//!
//! **Why it is right.** This is the formula of the push in docs/method.md, "Weights", but for the factor μ, which the
//! hash table applies. It is linear in the weights, so each limb can be filtered separately. A sum has at most ten
//! limbs of 28 bits, so it fits 32 bits.
//!
//! **Speed and cost.** All children use the same sets, so their positions are listed once, and the lanes need no
//! branch. A limb costs one selection for each T, and one SIMD addition for each pair of S and a.

use crate::enumerate::flats::children::{BySet, Position};
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::normal_form::{Batch, LANES};
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use crate::simd::Lanes;
use bytemuck::Zeroable;
use std::slice::ChunksExact;

/// One limb of one weight, for each of the sixteen children.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct FilteredWeights(pub Lanes<u32, LANES>);

pub(super) struct MinorFilter {
    /// For each set S in turn, the positions of the sets S + a in `surviving`. Every S has equally many.
    supersets: Vec<Position<FilteredWeights>>,
    /// The parent's weight on each set T, with zeros in the lanes of the children whose minor on T is zero.
    surviving: Box<BySet<FilteredWeights>>,
}

impl MinorFilter {
    /// Makes the filter for children of the given codimension.
    pub fn new(cube: Cube, subsets: &Subsets, codimension: usize) -> Self {
        let all_columns = (1 << cube.columns()) - 1;
        let larger = |&set: &u16| {
            set_bits(all_columns & !set)
                .map(move |a| Position::new(subsets.number(set | 1 << a).into()))
        };
        Self {
            supersets: subsets.of_size(codimension - 1).iter().flat_map(larger).collect(),
            surviving: bytemuck::zeroed_box(),
        }
    }

    /// Filters one limb of the parent's weight vector into `filtered`. The columns keep the parent's order.
    #[inline(always)]
    pub fn apply(
        &mut self,
        minors: &[Batch],
        weight_vector: &[u32],
        filtered: &mut [FilteredWeights],
    ) {
        let (weight_vector, invertible) = weight_vector.split_at(weight_vector.len() - 1);
        let surviving = &mut *self.surviving;
        for ((surviving, minor), &weight) in surviving.0.iter_mut().zip(minors).zip(weight_vector) {
            surviving.0 = minor.map(|minor| if minor == 0 { 0 } else { weight });
        }
        let (stored, last) = filtered.split_at_mut(filtered.len() - 1);
        last[0].0 = Lanes::splat(invertible[0]);
        // Where the number of terms is a constant, the compiler unrolls the inner loop.
        match self.supersets.len() / stored.len() {
            8 => add_up(stored, surviving, self.supersets.chunks_exact(8)),
            9 => add_up(stored, surviving, self.supersets.chunks_exact(9)),
            10 => add_up(stored, surviving, self.supersets.chunks_exact(10)),
            terms => add_up(stored, surviving, self.supersets.chunks_exact(terms)),
        }
    }
}

/// Sets the sum of each set S to the sum of the surviving weights of its supersets.
#[inline(always)]
fn add_up(
    sums: &mut [FilteredWeights],
    surviving: &BySet<FilteredWeights>,
    supersets: ChunksExact<Position<FilteredWeights>>,
) {
    for (filtered, supersets) in sums.iter_mut().zip(supersets) {
        let mut sum = Lanes::splat(0);
        for &set in supersets {
            sum += surviving[set].0;
        }
        filtered.0 = sum;
    }
}
