//! The last step of the finish: it multiplies each member's weights by the triples of rows that complete the member.
//!
//! The input is up to sixteen members with their weight vectors, and their [`Completions`]. For each weight vector, at
//! the power x^k, three running sums grow:
//!
//! - The strongly non-singular sum gains x^k · Σ s({b, c})·(f(b, c) + f(c, b)), over the pairs of the member's columns.
//! - The invertible sum gains x^k times the invertible weight times the weight of all independent triples.
//! - The check sum at x^k gains Σ s({b, c}), for the check of the level in docs/method.md, "Checks in every run".
//!
//! The completions arrive with one lane for each member. But members have different degree ranges and leave out
//! different columns c₀, so they are handled one by one here. The completions are therefore transposed to have one lane
//! for each power of x, and a weight multiplies four coefficients at once.
//!
//! A weight can have over 100 bits, and the SIMD multiplication takes 32. So weights are split into limbs of 30 bits,
//! each limb has sums of its own, and big integers are only needed when the sums are taken out. The cost is one dot
//! product, of up to 45 limbs with polynomials of 28 coefficients, for each limb that a weight vector needs. The
//! constants and fields below say why no sum overflows.

use super::coefficient::wide_lane;
use super::completions::{COLUMN_PAIRS, Completions};
use super::polynomial::{TRIPLE_TERMS, Triples};
use crate::enumerate::Tally;
use crate::enumerate::flats::families::entry::{Layout, Weights};
use crate::enumerate::flats::families::family::{Member, POWERS};
use crate::simd::{self, Lanes, Simd};
use bytemuck::Zeroable;
use num_bigint::BigUint;

/// Weights are split into limbs of this many bits. A coefficient of the triples is at most 2·C(30, 15), and there are
/// at most 45 pairs of columns. So the dot product of one limb of a weight vector with the triples fits 64 bits.
const LIMB_BITS: u32 = 30;
const LIMBS: usize = u128::BITS.div_ceil(LIMB_BITS) as usize;
const _: () = assert!((45 * 2 * 155_117_520u128) << LIMB_BITS < 1 << 64);

/// The power of x of the first coefficient of the triples.
const MIN_POWER: usize = 3;
/// A bound above every power of x in a weight of the top level.
const WEIGHT_POWERS: usize = POWERS - MIN_POWER - TRIPLE_TERMS;
/// The length of the longest weight vector of the top level, with its padding.
const STRIDE: usize = 48;

/// The number of SIMD vectors of four that hold the coefficients of one polynomial of triples.
const VECTORS: usize = TRIPLE_TERMS / 4;
/// The weight of some triples for one member, with a lane for each power of x.
type Terms<T> = [Lanes<T, 4>; VECTORS];

/// A running sum of dot products, indexed by the limb and by the power of x of the weight.
///
/// The low and the high 32 bits of the dot products are added up separately. A member thus adds under 2^32 to each
/// word, and far fewer than 2^32 members are added between two calls of `take`.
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

    /// Returns the sum as the coefficients of a polynomial, from x⁰ on, and resets it. Only the first `limbs` limbs may
    /// be non-zero.
    fn take(&mut self, limbs: usize) -> Vec<BigUint> {
        let mut coefficients = vec![BigUint::ZERO; POWERS];
        for (limb, by_power) in (0..).zip(&mut self.0[..limbs]) {
            let mut sums = [0u128; POWERS];
            for (power, halves) in by_power.iter_mut().enumerate() {
                let [low, high]: [[u64; TRIPLE_TERMS]; 2] =
                    bytemuck::cast(std::mem::replace(halves, Zeroable::zeroed()));
                for (sum, (low, high)) in
                    sums[power + MIN_POWER..].iter_mut().zip(low.into_iter().zip(high))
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

/// The running sums of one finisher, and the buffers that it needs to add to them.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Sums {
    strong: Sum,
    invertible: Sum,
    /// The completions of four members after the transpose. Each member has a polynomial for each pair of ±1 columns,
    /// and last that of the independent triples.
    transposed: [[Terms<u32>; COLUMN_PAIRS + 1]; 4],
    /// The completions of the current member, in the order of its weight vectors.
    triples: [Terms<u64>; STRIDE],
    /// The check sums of the level, by limb and power of x. A member adds under 2^36 to each, and fewer than 2^20
    /// members are added between two calls of `take`.
    check: [[u64; WEIGHT_POWERS]; LIMBS],
    /// The most limbs that any weight has needed since the last call of `take`.
    limbs: usize,
}

impl Sums {
    /// Adds `members` to the sums. `completions` must have been computed for them, in this order.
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
            // The lanes of a wide coefficient are not in the order of the members.
            let quarter = wide_lane(4 * quarter) / 4;
            for (pair, triples) in completions.both_orders[..n * (n + 1) / 2].iter().enumerate() {
                self.transpose(pair, triples, quarter);
            }
            self.transpose(COLUMN_PAIRS, &completions.independent, quarter);
            for (lane, member) in four_members.iter().enumerate() {
                self.select(layout, member, lane);
                for (number, power) in (member.first_weight_vector as usize..).zip(member.powers())
                {
                    let weight_vector = number * layout.stride..(number + 1) * layout.stride;
                    match weights {
                        Weights::Narrow(weights) => {
                            self.add_weight_vector(simd, layout, power, &weights[weight_vector])
                        }
                        Weights::Wide(weights) => {
                            self.add_weight_vector(simd, layout, power, &weights[weight_vector])
                        }
                    }
                }
            }
        }
    }

    /// Transposes the lanes 4·`quarter` to 4·`quarter` + 3 of `triples`, and stores them at the index `pair`.
    #[inline(always)]
    fn transpose(&mut self, pair: usize, triples: &Triples, quarter: usize) {
        for (vector, four_powers) in triples.as_chunks::<4>().0.iter().enumerate() {
            let read = |power: usize| Lanes(four_powers[power].0.as_chunks().0[quarter % 4]);
            for (transposed, terms) in self.transposed.iter_mut().zip(simd::transpose([
                read(0),
                read(1),
                read(2),
                read(3),
            ])) {
                transposed[pair][vector] = terms;
            }
        }
    }

    /// Fills `triples` for the member in one of the four transposed lanes. A weight vector has only the pairs of
    /// columns without the member's c₀, so the other pairs are skipped.
    #[inline(always)]
    fn select(&mut self, layout: Layout, member: &Member, lane: usize) {
        let transposed = &self.transposed[lane];
        let mut next = 0;
        let mut copy = |pair: usize| {
            for (wide, terms) in self.triples[next].iter_mut().zip(&transposed[pair]) {
                *wide = terms.map(u64::from);
            }
            next += 1;
        };
        for later in 1..layout.cube.n {
            let c = member.zero_one_flat.column_of(later);
            for earlier in 0..later {
                copy(c * (c - 1) / 2 + member.zero_one_flat.column_of(earlier));
            }
        }
        copy(COLUMN_PAIRS);
    }

    /// Adds one weight vector of the current member, that at x^`power`, to all three sums.
    #[inline(always)]
    fn add_weight_vector<S: Simd, W: Weight>(
        &mut self,
        simd: S,
        layout: Layout,
        power: usize,
        weight_vector: &[W],
    ) {
        let pairs = layout.weight_vector_len - 1;
        let limbs = W::bits(weight_vector).div_ceil(LIMB_BITS) as usize;
        self.limbs = self.limbs.max(limbs);
        for limb in 0..limbs {
            let mut limb_vector = [0; STRIDE];
            for (value, &weight) in limb_vector.iter_mut().zip(weight_vector) {
                *value = weight.shifted(limb as u32 * LIMB_BITS) % (1 << LIMB_BITS);
            }
            self.check[limb][power] +=
                limb_vector[..pairs].iter().fold(0u64, |sum, &value| sum.wrapping_add(value));
            self.strong.add(limb, power, dot(simd, &self.triples[..pairs], &limb_vector));
            self.invertible.add(
                limb,
                power,
                dot(simd, &self.triples[pairs..=pairs], &limb_vector[pairs..]),
            );
        }
    }

    /// Returns the sums since the last call, and resets them.
    pub fn take(&mut self) -> Tally {
        let limbs = std::mem::take(&mut self.limbs);
        let mut weights = vec![BigUint::ZERO; WEIGHT_POWERS];
        for (limb, check) in (0..).zip(&mut self.check[..limbs]) {
            for (sum, value) in weights.iter_mut().zip(check) {
                *sum += BigUint::from(std::mem::take(value)) << (limb * LIMB_BITS);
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

/// The sum of `triples[k]`·`limbs[k]` over all k.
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

/// The integer type of a family's weights, `u64` or `u128`.
trait Weight: Copy {
    /// The number of bits of the largest weight.
    fn bits(weight_vector: &[Self]) -> u32;
    /// The low 64 bits of `self >> bits`.
    fn shifted(self, bits: u32) -> u64;
}

macro_rules! weight {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            #[inline(always)]
            fn bits(weight_vector: &[Self]) -> u32 {
                Self::BITS - weight_vector.iter().fold(0, |bits, weight| bits | weight).leading_zeros()
            }

            #[inline(always)]
            fn shifted(self, bits: u32) -> u64 {
                self.wrapping_shr(bits) as u64
            }
        }
    )*};
}

weight!(u64, u128);
