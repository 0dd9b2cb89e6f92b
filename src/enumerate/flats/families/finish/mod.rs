//! The finish by ones: the last three rows over a family of codimension 3 are counted, never listed.
//!
//! The points and lines of the quotient are found once, in `arrangement`. Then sixteen members at a time get a lane
//! each: `points` weighs the points, `lines` sums over the lines, `completions` puts f(b, c) together, and `sums`
//! multiplies it by the members' weights. See docs/method.md, "By ones: a lane for each relative".

mod arrangement;
mod coefficient;
mod completions;
mod lines;
mod points;
mod polynomial;
mod sums;
mod unrolled;

use super::entry::{Entry, Layout};
use super::family::Member;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::plane::field::Fields;
use crate::enumerate::flats::threads::Drain;
use crate::enumerate::{Tally, Work};
use crate::simd::{Isa, Kernel, Simd};
use crate::{Error, Result};
use arrangement::Arrangement;
use coefficient::{Coefficient, Narrow, RELATIVES, Wide};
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
    narrow: Box<LineSums<Narrow>>,
    wide: Box<LineSums<Wide>>,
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
            narrow: bytemuck::zeroed_box(),
            wide: bytemuck::zeroed_box(),
            completions: bytemuck::zeroed_box(),
            sums: bytemuck::zeroed_box(),
        }
    }

    /// Adds one family to the sums, with narrow coefficients for as long as they are enough, if `try_narrow`.
    /// Returns whether they were enough for all its members.
    pub fn finish(&mut self, entry: &Entry, mut try_narrow: bool, isa: Isa) -> Result<bool> {
        let Self { layout, fields, arrangement, weights, narrow, wide, completions, sums } = self;
        let cube = layout.cube;
        isa.run(FindLines { arrangement, cube, flat: &entry.family.flat, fields });
        for members in entry.family.members.chunks(RELATIVES) {
            isa.run(Weigh { weights, cube, arrangement, members });
            try_narrow = try_narrow
                && isa.run(Complete { completions, cube, arrangement, weights, lines: narrow });
            if !try_narrow
                && !isa.run(Complete { completions, cube, arrangement, weights, lines: wide })
            {
                return Err(Error::Check(
                    "the dependent triples over a flat have the wrong sum".into(),
                ));
            }
            isa.run(Multiply { sums, layout: *layout, members, entry, completions });
        }
        Ok(try_narrow)
    }

    /// The sums of the families that were finished since the last call.
    pub fn take_sums(&mut self) -> Tally {
        self.sums.take()
    }
}

impl Drain<Arc<Entry<'_>>> for Finisher {
    const AT_ONCE: usize = 64;

    fn consume(&mut self, entries: &[Arc<Entry<'_>>], work: &Work) -> Result<Tally> {
        let mut items = 0;
        for entry in entries {
            self.finish(entry, true, work.isa)?;
            items += entry.family.members.len() as u64;
        }
        Ok(Tally { items, ..self.take_sums() })
    }
}

// Each step is a kernel of its own, which keeps the compiled functions small.

struct FindLines<'a> {
    arrangement: &'a mut Arrangement,
    cube: Cube,
    flat: &'a Flat,
    fields: &'a Fields,
}

impl Kernel for FindLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.arrangement.find(simd, self.cube, self.flat, self.fields);
    }
}

struct Weigh<'a> {
    weights: &'a mut PointWeights,
    cube: Cube,
    arrangement: &'a Arrangement,
    members: &'a [Member],
}

impl Kernel for Weigh<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.weights.weigh(simd, self.cube, self.arrangement, self.members);
    }
}

struct Complete<'a, C> {
    completions: &'a mut Completions,
    cube: Cube,
    arrangement: &'a Arrangement,
    weights: &'a PointWeights,
    lines: &'a mut LineSums<C>,
}

impl<C: Coefficient> Kernel for Complete<'_, C> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        self.completions.compute(simd, self.cube, self.arrangement, self.weights, self.lines)
    }
}

struct Multiply<'a, 'e> {
    sums: &'a mut Sums,
    layout: Layout,
    members: &'a [Member],
    entry: &'a Entry<'e>,
    completions: &'a Completions,
}

impl Kernel for Multiply<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.sums.add(simd, self.layout, self.members, &self.entry.weights(), self.completions);
    }
}
