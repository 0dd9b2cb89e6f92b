//! Finishing where every row weighs 1. Up to n = 11 there are at most 2^11 rows, 2^22 pairs and 2^33 triples.

mod images;
mod pencils;
mod sight;
mod triples;

use super::field::Fields;
use super::plane::Plane;
use super::sums::Sums;
use crate::Result;
use crate::enumerate::flats::push::{Drain, Layout};
use crate::enumerate::{Tally, Work};
use crate::simd::{self, Kernel, Lanes, Simd};
use pencils::Pencils;
use triples::Triples;

pub(super) struct Totals {
    layout: Layout,
    fields: Fields,
    plane: Plane,
    triples: Triples,
    pencils: Pencils,
    both_orders: Vec<Lanes<u64, 1>>,
    sums: Sums,
}

impl Totals {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            fields: Fields::new(layout.cube),
            plane: Plane::new(layout.cube),
            triples: Triples::new(),
            pencils: Pencils::new(),
            both_orders: Vec::new(),
            sums: Sums::new(0),
        }
    }
}

impl Drain for Totals {
    fn take(&mut self, entries: &[&[u64]], work: &Work) -> Result<()> {
        work.isa.run(Entries(self, entries));
        Ok(())
    }

    fn tally(&self) -> Tally {
        self.sums.tally()
    }
}

struct Entries<'a>(&'a mut Totals, &'a [&'a [u64]]);

impl Kernel for Entries<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(Totals { layout, fields, plane, triples, pencils, both_orders, sums }, entries) =
            self;
        let columns = layout.cube.columns();
        for (index, entry) in entries.iter().enumerate() {
            simd::prefetch(entries.get(index + 1).unwrap_or(entry));
            let field = plane.project(simd, &layout.flat(entry), fields);
            triples.compute(simd, field, plane);
            pencils.compute(simd, field, plane, triples, columns);
            let f = &pencils.completions;
            both_orders.clear();
            for (c, row) in f.iter().enumerate().take(columns) {
                (0..c).for_each(|b| both_orders.push(Lanes([row[b] + f[b][c]])));
            }
            sums.add(&layout.weights(entry), both_orders, Lanes([triples.all]));
        }
    }
}
