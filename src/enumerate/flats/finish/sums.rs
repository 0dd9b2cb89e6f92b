//! The sums of a finisher: each flat's weights, times the triples of rows that complete it.

use crate::enumerate::Tally;
use crate::enumerate::flats::weights::{POWERS, Weights, add_to_check};
use crate::simd::Lanes;
use bytemuck::{Pod, Zeroable};
use num_bigint::BigUint;

/// A weight meets the triples in limbs of this size, so that their products add up in a word.
const LIMB_BITS: u32 = 23;
const LIMBS: usize = u128::BITS.div_ceil(LIMB_BITS) as usize;

// A word holds 2^7 terms of twice 2^33 triples times a limb.
const _: () = assert!(7 + 34 + LIMB_BITS <= 64);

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

pub(super) struct Sums {
    /// The power of x of the first lane of the triples.
    least_power: usize,
    plane: Vec<u128>,
    strong: Box<Sum>,
    invertible: Box<Sum>,
    check: [u128; POWERS],
}

impl Sums {
    pub fn new(least_power: usize) -> Self {
        Self {
            least_power,
            plane: Vec::new(),
            strong: bytemuck::zeroed_box(),
            invertible: bytemuck::zeroed_box(),
            check: [0; POWERS],
        }
    }

    /// `both_orders` has f(b, c) + f(c, b) in the order of a plane of weights, and `independent` is Σ t_i.
    #[inline(always)]
    pub fn add<T: Pod + Into<u64>, const N: usize>(
        &mut self,
        weights: &Weights,
        both_orders: &[Lanes<T, N>],
        independent: Lanes<T, N>,
    ) {
        for power in weights.powers.clone() {
            weights.read(power, &mut self.plane);
            add_to_check(&mut self.check[power], &self.plane);
            let bits = self.plane.iter().fold(1, |bits, weight| bits | weight).ilog2();
            for limb in 0..=(bits / LIMB_BITS) as usize {
                let mut sum = Lanes::splat(0);
                for (&triples, &weight) in both_orders.iter().zip(&self.plane) {
                    sum += multiple(triples, weight, limb);
                }
                self.strong.add(limb, power + self.least_power, &sum.0);
                let invertible = multiple(independent, self.plane[both_orders.len()], limb);
                self.invertible.add(limb, power + self.least_power, &invertible.0);
            }
        }
    }

    pub fn tally(&self) -> Tally {
        let (sums, invertible) = (self.strong.coefficients(), self.invertible.coefficients());
        Tally { items: 0, sums, invertible, weights: self.check.map(BigUint::from).into() }
    }
}

#[inline(always)]
fn multiple<T: Pod + Into<u64>, const N: usize>(
    triples: Lanes<T, N>,
    weight: u128,
    limb: usize,
) -> Lanes<u64, N> {
    let part = (weight >> (limb as u32 * LIMB_BITS)) as u32 % (1 << LIMB_BITS);
    triples.map(T::into) * Lanes::splat(part.into())
}
