//! The sums of a finisher: each relative's weights, times the triples of rows that complete it.
//!
//! The triples come with a lane for each relative, and are first turned round to have a lane for each power of x.

use super::coefficient::wide_lane;
use super::completions::{COLUMN_PAIRS, Completions};
use super::polynomial::{TRIPLE_TERMS, Triples};
use crate::enumerate::Tally;
use crate::enumerate::flats::families::entry::{Layout, Weights};
use crate::enumerate::flats::families::family::{Member, POWERS};
use crate::simd::{self, Lanes, Simd};
use bytemuck::Zeroable;
use num_bigint::BigUint;

/// A weight meets the triples in limbs of this size. A coefficient of the triples is at most 2·C(30, 15), and there
/// are at most 45 pairs of columns, so the products of one plane add up within a word.
const LIMB_BITS: u32 = 30;
const LIMBS: usize = u128::BITS.div_ceil(LIMB_BITS) as usize;
const _: () = assert!((45 * 2 * 155_117_520u128) << LIMB_BITS < 1 << 64);

/// The power of x of the first coefficient of the triples.
const LEAST_POWER: usize = 3;
/// Above every power of x in a weight of the top level.
const WEIGHT_POWERS: usize = POWERS - LEAST_POWER - TRIPLE_TERMS;
/// The longest plane, with its padding.
const STRIDE: usize = 48;

/// The coefficients of one relative's triples, in vectors of four.
const VECTORS: usize = TRIPLE_TERMS / 4;
type Terms<T> = [Lanes<T, 4>; VECTORS];

/// A polynomial in x, by limb and power of the weight, as the sums of the low and of the high halves of the products.
/// A member adds under 2^32 to each, and one call of a drain has far fewer than 2^32 members.
#[derive(Zeroable)]
#[repr(C, align(64))]
struct Sum([[[Terms<u64>; 2]; WEIGHT_POWERS]; LIMBS]);

impl Sum {
    #[inline(always)]
    fn add(&mut self, limb: usize, power: usize, products: Terms<u64>) {
        let [low, high] = &mut self.0[limb][power];
        for ((low, high), product) in low.iter_mut().zip(high).zip(products) {
            *low += product & Lanes::splat(u32::MAX.into());
            *high += product.map(|product| product >> 32);
        }
    }

    /// The coefficients, from x⁰. It is left at zero.
    fn take(&mut self, limbs: usize) -> Vec<BigUint> {
        let mut coefficients = vec![BigUint::ZERO; POWERS];
        for (limb, by_power) in (0..).zip(&mut self.0[..limbs]) {
            let mut sums = [0u128; POWERS];
            for (power, halves) in by_power.iter_mut().enumerate() {
                let [low, high]: [[u64; TRIPLE_TERMS]; 2] =
                    bytemuck::cast(std::mem::replace(halves, Zeroable::zeroed()));
                for (sum, (low, high)) in
                    sums[power + LEAST_POWER..].iter_mut().zip(low.into_iter().zip(high))
                {
                    *sum += (u128::from(high) << 32) + u128::from(low);
                }
            }
            for (coefficient, sum) in coefficients.iter_mut().zip(sums) {
                *coefficient += BigUint::from(sum) << (limb * LIMB_BITS);
            }
        }
        coefficients
    }
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Sums {
    strong: Sum,
    invertible: Sum,
    /// The triples of four relatives, for each pair of the ±1 columns, and then the independent ones.
    turned: [[Terms<u32>; COLUMN_PAIRS + 1]; 4],
    /// Those of one relative, in the order of its planes.
    triples: [Terms<u64>; STRIDE],
    /// The sums that check the level, by limb and power. A member adds under 2^36 to each, and one call of a drain has
    /// under 2^20 members.
    check: [[u64; WEIGHT_POWERS]; LIMBS],
    /// How many limbs have been used.
    limbs: usize,
}

impl Sums {
    /// Adds the members that `completions` were computed for.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        layout: Layout,
        members: &[Member],
        weights: &Weights,
        completions: &Completions,
    ) {
        let n = layout.cube.n;
        for (quarter, four_members) in members.chunks(4).enumerate() {
            let quarter = wide_lane(4 * quarter) / 4;
            for (pair, triples) in completions.both_orders[..n * (n + 1) / 2].iter().enumerate() {
                self.turn(pair, triples, quarter);
            }
            self.turn(COLUMN_PAIRS, &completions.independent, quarter);
            for (lane, member) in four_members.iter().enumerate() {
                self.select(layout, member, lane);
                for (number, power) in (member.first_plane as usize..).zip(member.powers()) {
                    let plane = number * layout.stride..(number + 1) * layout.stride;
                    match weights {
                        Weights::Narrow(weights) => {
                            self.add_weight_vector(simd, layout, power, &weights[plane])
                        }
                        Weights::Wide(weights) => {
                            self.add_weight_vector(simd, layout, power, &weights[plane])
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn turn(&mut self, pair: usize, triples: &Triples, quarter: usize) {
        for (vector, four_powers) in triples.as_chunks::<4>().0.iter().enumerate() {
            let read = |power: usize| Lanes(four_powers[power].0.as_chunks().0[quarter % 4]);
            for (turned, terms) in
                self.turned.iter_mut().zip(simd::transpose([read(0), read(1), read(2), read(3)]))
            {
                turned[pair][vector] = terms;
            }
        }
    }

    /// Takes one lane's triples for the pairs of columns without its c₀.
    #[inline(always)]
    fn select(&mut self, layout: Layout, member: &Member, lane: usize) {
        let turned = &self.turned[lane];
        let mut next = 0;
        let mut copy = |pair: usize| {
            for (wide, terms) in self.triples[next].iter_mut().zip(&turned[pair]) {
                *wide = terms.map(u64::from);
            }
            next += 1;
        };
        for later in 1..layout.cube.n {
            let c = member.relative.column_of(later);
            for earlier in 0..later {
                copy(c * (c - 1) / 2 + member.relative.column_of(earlier));
            }
        }
        copy(COLUMN_PAIRS);
    }

    #[inline(always)]
    fn add_weight_vector<S: Simd, W: Weight>(
        &mut self,
        simd: S,
        layout: Layout,
        power: usize,
        plane: &[W],
    ) {
        let pairs = layout.weight_vector_len - 1;
        let limbs = W::bits(plane).div_ceil(LIMB_BITS) as usize;
        self.limbs = self.limbs.max(limbs);
        for limb in 0..limbs {
            let mut parts = [0; STRIDE];
            for (part, &weight) in parts.iter_mut().zip(plane) {
                *part = weight.shifted(limb as u32 * LIMB_BITS) % (1 << LIMB_BITS);
            }
            self.check[limb][power] +=
                parts[..pairs].iter().fold(0u64, |sum, &part| sum.wrapping_add(part));
            self.strong.add(limb, power, dot(simd, &self.triples[..pairs], &parts));
            self.invertible.add(
                limb,
                power,
                dot(simd, &self.triples[pairs..=pairs], &parts[pairs..]),
            );
        }
    }

    /// The sums since the last call.
    pub fn take(&mut self) -> Tally {
        let limbs = std::mem::take(&mut self.limbs);
        let mut weights = vec![BigUint::ZERO; WEIGHT_POWERS];
        for (limb, check) in (0..).zip(&mut self.check[..limbs]) {
            for (sum, part) in weights.iter_mut().zip(check) {
                *sum += BigUint::from(std::mem::take(part)) << (limb * LIMB_BITS);
            }
        }
        Tally {
            items: 0,
            sums: self.strong.take(limbs),
            invertible: self.invertible.take(limbs),
            weights,
        }
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, triples: &[Terms<u64>], limbs: &[u64]) -> Terms<u64> {
    let mut sum = Terms::zeroed();
    for (triples, &limb) in triples.iter().zip(limbs) {
        for (sum, &terms) in sum.iter_mut().zip(triples) {
            *sum += simd::multiply_low_halves(simd, terms, Lanes::splat(limb));
        }
    }
    sum
}

/// A weight of one word or of two.
trait Weight: Copy {
    /// The bits of the largest.
    fn bits(plane: &[Self]) -> u32;
    fn shifted(self, bits: u32) -> u64;
}

macro_rules! weight {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            #[inline(always)]
            fn bits(plane: &[Self]) -> u32 {
                Self::BITS - plane.iter().fold(0, |bits, weight| bits | weight).leading_zeros()
            }

            #[inline(always)]
            fn shifted(self, bits: u32) -> u64 {
                self.wrapping_shr(bits) as u64
            }
        }
    )*};
}

weight!(u64, u128);
