//! The finish by ones: the last three rows over a family of codimension 3 are counted, never listed.
//!
//! The points and lines of the quotient are found once, in `arrangement`. Then sixteen members at a time get a lane
//! each: `points` weighs the points, `lines` and `light` sum over the lines, `completions` puts f(b, c) together, and `sums`
//! multiplies it by the members' weights. See docs/method.md, "By ones: a lane for each relative".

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
use coefficient::RELATIVES;
use completions::Completions;
use lines::LineSums;
use points::PointWeights;
use std::sync::Arc;
use sums::Sums;

/// Its sums are n! times the strongly non-singular matrices.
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

    /// The sums of the families that were finished since the last call.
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

struct Finish<'f, 'e>(&'f mut Finisher, &'f Entry<'e>);

impl Kernel for Finish<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<()> {
        let Self(finisher, entry) = self;
        let Finisher { layout, fields, arrangement, weights, lines, completions, sums } = finisher;
        let cube = layout.cube;
        no_inline!(simd, arrangement.find(simd, cube, &entry.family.flat, fields));
        for members in entry.family.members.chunks(RELATIVES) {
            no_inline!(simd, weights.weigh(simd, cube, arrangement, members));
            lines.compute(simd, arrangement, weights);
            no_inline!(simd, completions.compute(simd, cube, arrangement, weights, lines))?;
            no_inline!(simd, sums.add(simd, *layout, members, &entry.weights(), completions));
        }
        Ok(())
    }
}
