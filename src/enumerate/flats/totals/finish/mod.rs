//! The finish for totals: the last three rows over a flat of codimension 3 are counted, never listed.
//!
//! Each flat is projected to a plane. `triples` finds t_i for each point, `pencils` adds those up to f(b, c), and
//! `sums` multiplies that by the flat's weights. Up to n = 11 there are at most 2^11 rows, 2^22 pairs and 2^33 triples.
//! See docs/method.md, "The last three rows".

mod images;
mod pencils;
mod sight;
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

/// Its sums are m! times the strongly non-singular matrices.
pub(super) struct Finisher {
    layout: Layout,
    fields: Fields,
    plane: Plane,
    triples: Triples,
    pencils: Pencils,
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

struct Finish<'a>(&'a mut Finisher, &'a [&'a [u64]]);

impl Kernel for Finish<'_> {
    type Output = Tally;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Tally {
        let Self(Finisher { layout, fields, plane, triples, pencils, weights }, entries) = self;
        let columns = layout.cube.columns();
        let mut strong = Sum::default();
        let mut invertible = Sum::default();
        let mut check = CheckSums::default();
        for (index, entry) in entries.iter().enumerate() {
            simd::prefetch(entries.get(index + 1).unwrap_or(entry));
            let field = plane.project(simd, &layout.flat(entry), fields);
            triples.compute(simd, field, plane);
            no_inline!(simd, pencils.compute(simd, field, plane, triples, columns));

            layout.read_weights(entry, weights);
            // No level follows, so nothing is predicted.
            check.add(weights, 0);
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
