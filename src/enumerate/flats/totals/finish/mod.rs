//! The finish for totals: it counts the last three rows above each flat of codimension 3, and lists none of them.
//!
//! The input is the table entries of the top level, and the output is a [`Tally`] of their sums. Each flat V takes four
//! steps:
//!
//! 1. [`Plane::project`] turns the rows outside V into weighted points of a projective plane.
//! 2. [`Triples`] finds t_i, the number of independent triples of rows whose first row is at point i.
//! 3. [`Pencils`] finds f(b, c), the number of triples that keep the last three leading minors non-zero when the last
//!    two columns are b and then c.
//! 4. [`Sum`] adds s(V, {b, c})·f(b, c) for all b ≠ c, where s is the flat's weight. The invertible count gets the
//!    flat's invertible weight times Σ t_i.
//!
//! Up to n = 11 there are at most 2^11 rows, 2^22 pairs and 2^33 triples, which fixes the integer widths. See
//! docs/method.md, "The last three rows".

mod line_sums;
mod pencils;
mod scaling;
mod slope_histograms;
mod sums;
mod triples;

use super::check_sums::CheckSums;
use super::entry::Layout;
use crate::Result;
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::field::Fields;
use crate::enumerate::flats::threads::Consumer;
use crate::enumerate::{Tally, Work};
use crate::simd::{self, Kernel, Simd, no_inline};
use pencils::Pencils;
use sums::Sum;
use triples::Triples;

/// One thread's buffers for the finish. The sums that it returns count each strongly non-singular matrix m! times, once
/// for each order of the m columns.
pub(super) struct Finisher {
    layout: Layout,
    fields: Fields,
    plane: Plane,
    triples: Triples,
    pencils: Pencils,
    /// The weight vector of the current flat.
    weights: Vec<u128>,
}

impl Finisher {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            fields: Fields::new(layout.cube),
            plane: Plane::new(layout.cube),
            triples: Triples::new(),
            pencils: Pencils::new(),
            weights: Vec::new(),
        }
    }
}

impl Consumer<&[u64]> for Finisher {
    const AT_ONCE: usize = 128;

    fn consume(&mut self, entries: &[&[u64]], work: &Work) -> Result<Tally> {
        Ok(work.isa.run(Finish(self, entries)))
    }
}

/// The kernel that finishes some table entries.
struct Finish<'a>(&'a mut Finisher, &'a [&'a [u64]]);

impl Kernel for Finish<'_> {
    type Output = Tally;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Tally {
        let Self(Finisher { layout, fields, plane, triples, pencils, weights }, entries) = self;
        let columns = layout.cube.columns();
        let mut strong = Sum::default();
        let mut invertible = Sum::default();
        let mut check = CheckSums::default();
        for (index, entry) in entries.iter().enumerate() {
            simd::prefetch(*entries.get(index + 1).unwrap_or(entry));
            let field = plane.project(simd, &layout.flat(entry), fields);
            triples.compute(simd, field, plane);
            no_inline!(simd, sum_pencils, pencils.compute(simd, field, plane, triples, columns));

            layout.read_weights(entry, weights);
            // No level follows the top one, so there is no sum to predict for it.
            check.add(weights, 0);
            // The weights are stored by unordered pair of columns, so each one is used for both orders.
            let f = &pencils.completions;
            let mut by_pair = weights.iter();
            for (c, row) in f.iter().enumerate().take(columns) {
                for (b, &weight) in (0..c).zip(&mut by_pair) {
                    strong.add(weight, row[b] + f[b][c]);
                }
            }
            invertible.add(weights[layout.weight_vector_len - 1], triples.all);
        }
        Tally {
            items: entries.len() as u64,
            sums: vec![strong.value()],
            invertible: vec![invertible.value()],
            weights: check.into_weights(),
        }
    }
}
