//! Finishing where a row with k ones weighs x^k.
//!
//! Which rows share a point, and which points a line, is the same for all *relatives*: the flats that are one flat of
//! the ±1 geometry. So that arrangement is found once for them all, and only the weights are each flat's own.

mod arrangement;
mod completions;
mod polynomial;
mod relatives;

pub(super) use polynomial::{UpToNine, UpToTen};
pub(super) use relatives::bring_relatives_together;

use super::field::Fields;
use super::sums::Sums;
use crate::Result;
use crate::enumerate::flats::normal_form::{Key, LANES, NormalForms};
use crate::enumerate::flats::push::{Drain, Layout};
use crate::enumerate::{Tally, Work};
use crate::simd::{self, Kernel, Simd};
use arrangement::Arrangement;
use completions::Completions;
use polynomial::Polynomial;

pub(super) struct ByOnes<P> {
    layout: Layout,
    forms: Box<NormalForms>,
    /// The key of the ±1 flat whose arrangement is at hand. No projector is zero, so at first it matches nothing.
    key: Key,
    fields: Fields,
    arrangement: Arrangement,
    completions: Completions<P>,
    sums: Sums,
}

impl<P: Polynomial> ByOnes<P> {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            forms: bytemuck::zeroed_box(),
            key: [0; _],
            fields: Fields::new(layout.cube.with_signs()),
            arrangement: Arrangement::new(layout.cube.with_signs()),
            completions: Completions::new(layout.cube),
            sums: Sums::new(3),
        }
    }
}

impl<P: Polynomial> Drain for ByOnes<P> {
    fn take(&mut self, entries: &[&[u64]], work: &Work) -> Result<()> {
        work.isa.run(Entries(self, entries));
        Ok(())
    }

    fn tally(&self) -> Tally {
        self.sums.tally()
    }
}

struct Entries<'a, F>(&'a mut F, &'a [&'a [u64]]);

impl<P: Polynomial> Kernel for Entries<'_, ByOnes<P>> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(ByOnes { layout, forms, key, fields, arrangement, completions, sums }, entries) =
            self;
        let (signs, mut next_key) = (layout.cube.with_signs(), [0; _]);
        for batch in entries.chunks(LANES) {
            relatives::find_normal_forms(*layout, batch, forms);
            for (lane, entry) in batch.iter().enumerate() {
                simd::prefetch(entry);
                let symmetry = forms.symmetry(lane);
                forms.key(signs, lane, &mut next_key);
                if next_key != *key {
                    *key = next_key;
                    let flat = layout.flat(entry).with_signs(layout.cube);
                    arrangement.find(simd, &flat.moved(signs, symmetry), fields);
                }
                completions.compute(simd, arrangement, symmetry);
                sums.add(&layout.weights(entry), &completions.both_orders, completions.independent);
            }
        }
    }
}
