//! Finishing: the last three rows over a flat of codimension 3 are counted, never listed.

mod buffer;
mod by_ones;
mod field;
mod lines;
mod pencils;
mod plane;
mod totals;
mod triples;
mod weighing;

use super::cube::Cube;
use super::push::{Drain, Layout};
use super::weights::{POWERS, Weights, add_to_check};
use crate::Result;
use crate::enumerate::{Tally, Work};
use crate::simd::{Kernel, Simd};
use by_ones::ByOnes;
use bytemuck::Zeroable;
use field::Fields;
use lines::{Lines, Lists, Table};
use num_bigint::BigUint;
use pencils::Pencils;
use plane::Plane;
use totals::Totals;
use triples::Triples;
use weighing::{LIMB_BITS, Weighing};

const LIMBS: usize = u128::BITS.div_ceil(LIMB_BITS) as usize;

/// A polynomial in x, by limb and power. Each step adds less than 2^64, so 2^64 steps are safe.
#[derive(Zeroable)]
struct Sum([[u128; POWERS]; LIMBS]);

impl Sum {
    #[inline(always)]
    fn add(&mut self, limb: usize, power: usize, terms: &[u64]) {
        for (sum, &term) in self.0[limb][power..].iter_mut().zip(terms) {
            *sum = sum.wrapping_add(term.into());
        }
    }

    fn coefficients(&self) -> Vec<BigUint> {
        let coefficient = |power| {
            self.0.iter().rev().fold(BigUint::ZERO, |high, limb: &[u128; POWERS]| {
                (high << LIMB_BITS) + limb[power]
            })
        };
        (0..POWERS).map(coefficient).collect()
    }
}

/// Its sums are m! times the strongly non-singular matrices.
pub(super) fn finisher(layout: Layout) -> Box<dyn Drain> {
    match layout.cube {
        cube if cube.signed() => Box::new(Finisher::<Totals, Table>::new(layout)),
        Cube { n: ..=9, .. } => Box::new(Finisher::<ByOnes<16>, Lists<_>>::new(layout)),
        _ => Box::new(Finisher::<ByOnes<20>, Lists<_>>::new(layout)),
    }
}

struct Finisher<W: Weighing, L> {
    layout: Layout,
    weighing: W,
    fields: Fields,
    plane: Plane<W>,
    triples: Triples<W>,
    pencils: Pencils<W, L>,
    /// f(b, c) + f(c, b), in the order of a plane of weights.
    both_orders: Vec<W::Triples>,
    plane_of_weights: Vec<u128>,
    strong: Box<Sum>,
    invertible: Box<Sum>,
    check: [u128; POWERS],
}

impl<W: Weighing, L: Lines<W>> Finisher<W, L> {
    fn new(layout: Layout) -> Self {
        Self {
            layout,
            weighing: W::new(),
            fields: Fields::new(layout.cube),
            plane: Plane::new(),
            triples: Triples::new(),
            pencils: Pencils::new(),
            both_orders: Vec::new(),
            plane_of_weights: Vec::new(),
            strong: bytemuck::zeroed_box(),
            invertible: bytemuck::zeroed_box(),
            check: [0; POWERS],
        }
    }

    #[inline(always)]
    fn weigh(&mut self, weights: &Weights) {
        self.both_orders.clear();
        let f = &self.pencils.completions;
        for c in 1..self.layout.cube.columns() {
            for b in 0..c {
                self.both_orders.push(f[c][b] + f[b][c]);
            }
        }
        for power in weights.powers.clone() {
            weights.read(power, &mut self.plane_of_weights);
            add_to_check(&mut self.check[power], &self.plane_of_weights);
            let bits = self.plane_of_weights.iter().fold(1, |bits, weight| bits | weight).ilog2();
            for limb in 0..=(bits / LIMB_BITS) as usize {
                let part =
                    |weight: u128| (weight >> (limb as u32 * LIMB_BITS)) as u32 % (1 << LIMB_BITS);
                let mut sum = W::Multiples::zeroed();
                for (&triples, &weight) in self.both_orders.iter().zip(&self.plane_of_weights) {
                    sum += W::multiple(triples, part(weight));
                }
                self.strong.add(limb, power + W::LEAST_POWER, sum.as_ref());
                let invertible = W::multiple(
                    self.triples.all,
                    part(self.plane_of_weights[self.both_orders.len()]),
                );
                self.invertible.add(limb, power + W::LEAST_POWER, invertible.as_ref());
            }
        }
    }
}

impl<W: Weighing, L: Lines<W>> Drain for Finisher<W, L> {
    fn take(&mut self, entries: &[&[u64]], work: &Work) -> Result<()> {
        work.isa.run(Entries(self, entries));
        Ok(())
    }

    fn tally(&self) -> Tally {
        let (sums, invertible) = (self.strong.coefficients(), self.invertible.coefficients());
        Tally { items: 0, sums, invertible, weights: self.check.map(BigUint::from).into() }
    }
}

struct Entries<'a, W: Weighing, L>(&'a mut Finisher<W, L>, &'a [&'a [u64]]);

impl<W: Weighing, L: Lines<W>> Kernel for Entries<'_, W, L> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(finisher, entries) = self;
        let cube = finisher.layout.cube;
        for (index, entry) in entries.iter().enumerate() {
            crate::simd::prefetch(entries.get(index + 1).unwrap_or(entry));
            let Finisher { layout, weighing, fields, plane, triples, pencils, .. } = finisher;
            let field = plane.project(simd, cube, &layout.flat(entry), fields);
            triples.compute(simd, weighing, field, plane);
            pencils.compute(simd, weighing, field, plane, triples, cube.columns());
            finisher.weigh(&finisher.layout.weights(entry));
        }
    }
}
