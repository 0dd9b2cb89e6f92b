//! The finish by ones, which counts the last three rows above a family of codimension 3 without listing them.
//!
//! The input is a family with its weights. The output is Σ s(V, {b, c})·f(b, c) over its members V and the ordered
//! pairs of columns, as a polynomial in x, and the matching sum for invertible matrices. docs/method.md, "The last
//! three rows", derives f from the weights μ_i of the points of a projective plane.
//!
//! All members have the same points and lines, and differ only in the polynomials μ_i. So `arrangement.rs` lists the
//! points and lines once. Then sixteen members at a time get one SIMD lane each, and go through four steps:
//!
//! 1. `points.rs` computes the weight μ_i of each point.
//! 2. `lines.rs` and `light.rs` compute, for each point, the weight of the pairs of rows that are collinear with it.
//! 3. `completions.rs` combines those into f(b, c) + f(c, b) for each pair of columns.
//! 4. `sums.rs` multiplies by the members' weights s, and adds up the products.
//!
//! The loops of steps 1 to 3 run over the shared points and lines, so each instruction works on several members.
//! Listing the lines takes time quadratic in the number of points, once for a family. Steps 1 to 3 then take time
//! linear in the rows and in the total length of the listed lines, for each sixteen members. `polynomial.rs` and
//! `coefficient.rs` hold the arithmetic. See docs/kernels.md, "By ones: a lane for each member".

mod arrangement;
mod coefficient;
mod completions;
mod light;
mod lines;
mod lists;
mod points;
mod polynomial;
mod sums;
mod unrolled;

use super::entry::{Entry, Layout};
use crate::Result;
use crate::enumerate::flats::plane::field::Fields;
use crate::enumerate::flats::threads::Consumer;
use crate::enumerate::{Tally, Work};
use crate::simd::{Isa, Kernel, Simd, no_inline};
use arrangement::Arrangement;
use coefficient::MEMBER_LANES;
use completions::Completions;
use lines::LineSums;
use points::PointWeights;
use std::sync::Arc;
use sums::Sums;

/// One thread's buffers and running sums. The sums count each strongly non-singular matrix n! times, once for each
/// order of the columns.
pub(in super::super) struct Finisher {
    layout: Layout,
    fields: Fields,
    arrangement: Arrangement,
    weights: Box<PointWeights>,
    lines: Box<LineSums>,
    completions: Box<Completions>,
    sums: Box<Sums>,
}

impl Finisher {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            fields: Fields::new(layout.cube),
            arrangement: Arrangement::new(layout.cube),
            weights: bytemuck::zeroed_box(),
            lines: bytemuck::zeroed_box(),
            completions: bytemuck::zeroed_box(),
            sums: bytemuck::zeroed_box(),
        }
    }

    /// Adds one family to the sums.
    pub fn finish(&mut self, entry: &Entry, isa: Isa) -> Result<()> {
        isa.run(Finish(self, entry))
    }

    /// Returns the sums of the families that were finished since the last call, and resets them.
    pub fn take_sums(&mut self) -> Tally {
        self.sums.take()
    }
}

impl Consumer<Arc<Entry<'_>>> for Finisher {
    const AT_ONCE: usize = 64;

    fn consume(&mut self, entries: &[Arc<Entry<'_>>], work: &Work) -> Result<Tally> {
        let mut items = 0;
        for entry in entries {
            self.finish(entry, work.isa)?;
            items += entry.family.members.len() as u64;
        }
        Ok(Tally { items, ..self.take_sums() })
    }
}

/// The finish of one family, as a kernel that is compiled for each code path.
struct Finish<'f, 'e>(&'f mut Finisher, &'f Entry<'e>);

impl Kernel for Finish<'_, '_> {
    type Output = Result<()>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<()> {
        let Self(finisher, entry) = self;
        let Finisher { layout, fields, arrangement, weights, lines, completions, sums } = finisher;
        let cube = layout.cube;
        no_inline!(
            simd,
            find_arrangement,
            arrangement.find(simd, cube, &entry.family.flat, fields)
        );
        for members in entry.family.members.chunks(MEMBER_LANES) {
            no_inline!(simd, weigh_points, weights.weigh(simd, cube, arrangement, members));
            lines.compute(simd, arrangement, weights);
            no_inline!(
                simd,
                find_completions,
                completions.compute(simd, cube, arrangement, weights, lines)
            )?;
            no_inline!(
                simd,
                add_to_sums,
                sums.add(simd, *layout, members, &entry.weights(), completions)
            );
        }
        Ok(())
    }
}
