//! The last step of the finish: it multiplies each member's weights by the triples of rows that complete the member.
//!
//! The input is up to sixteen members with their weight vectors, and their [`Completions`]. The *completions* of a
//! member are polynomials that weigh triples of rows: f(b, c) + f(c, b) for each pair of columns, and then one for all
//! independent triples. For each weight vector, at the power x^k, three running sums grow:
//!
//! - The strongly non-singular sum gains x^k · Σ s({b, c})·(f(b, c) + f(c, b)), over the pairs of the member's columns.
//! - The invertible sum gains x^k times the invertible weight times the weight of all independent triples.
//! - The check sum at x^k gains Σ s({b, c}), for the check of the level in docs/method.md, "Checks in every run".
//!   That is 3·Σ w, since each set of three columns contains three pairs.
//!
//! Members have different degree ranges and leave out different columns c₀, so they are handled one by one here. Their
//! completions have one lane for each power of x, and a weight multiplies eight coefficients at once.
//!
//! A weight can have over 100 bits, and the SIMD multiplication takes 32. So weights are split into limbs of 30 bits,
//! each limb has sums of its own, and big integers are only needed when the sums are taken out. The cost is one dot
//! product, of up to 45 limbs with polynomials of 28 coefficients, for each limb that a weight vector needs. The
//! constants and fields below say why no sum overflows.

use super::completions::{COLUMN_PAIRS, Completions, OfMember};
use super::polynomial::TRIPLE_TERMS;
use crate::enumerate::Tally;
use crate::enumerate::flats::families::entry::{Layout, Weights};
use crate::enumerate::flats::families::family::{Member, POWERS};
use crate::simd::{self, Lanes, Path, Simd};
use bytemuck::{Pod, Zeroable};
use num_bigint::BigUint;

/// Weights are split into limbs of this many bits. A coefficient of the triples is at most 2·C(30, 15), and there are
/// at most 45 pairs of columns. So the dot product of one limb of a weight vector with the triples fits 64 bits.
const LIMB_BITS: u32 = 30;
const LIMBS: usize = u128::BITS.div_ceil(LIMB_BITS) as usize;
const _: () = assert!((45 * 2 * 155_117_520u128) << LIMB_BITS < 1 << 64);

/// The power of x of the first coefficient of the triples.
const MIN_POWER: usize = 3;
/// A bound above every power of x in a weight of the top level. It leaves room for the triples in `Sum::take`. A member
/// stays below it, since its seven independent rows have at most 64 ones.
const WEIGHT_POWERS: usize = POWERS - MIN_POWER - TRIPLE_TERMS;
/// The length of the longest weight vector of the top level, with its padding.
const STRIDE: usize = 48;

/// A weight vector is prefetched this many vectors before it is needed.
const AHEAD: usize = 4;

/// A polynomial with a lane for each power of x of the triples.
type Terms = Lanes<u64, TRIPLE_TERMS>;
/// The same, padded with zeros to whole SIMD vectors.
type Padded = [Lanes<u64, 8>; TRIPLE_TERMS.div_ceil(8)];

/// A running sum of dot products, indexed by the limb and by the power of x of the weight.
///
/// The low and the high 32 bits of the dot products are added up separately. A member thus adds under 2^32 to each
/// 64-bit lane, and [`Sums`] says why fewer than 2^20 members are added between two calls of `take`.
#[derive(Zeroable)]
#[repr(C, align(64))]
struct Sum([[[Terms; 2]; WEIGHT_POWERS]; LIMBS]);

impl Sum {
    #[inline(always)]
    fn add(&mut self, limb: usize, power: usize, products: Padded) {
        let [low, high] = &mut self.0[limb][power];
        let products: &[u64] = bytemuck::cast_slice(&products);
        let products = Terms::from_fn(|power| products[power]);
        *low += products & Lanes::splat(u32::MAX.into());
        *high += products.map(|product| product >> 32);
    }

    /// Returns the sum as the coefficients of a polynomial, from x⁰ on, and resets it. Only the first `limbs` limbs may
    /// be non-zero.
    fn take(&mut self, limbs: usize) -> Vec<BigUint> {
        let mut coefficients = vec![BigUint::ZERO; POWERS];
        for (limb, by_power) in (0..).zip(&mut self.0[..limbs]) {
            let mut sums = [0u128; POWERS];
            for (power, halves) in by_power.iter_mut().enumerate() {
                let [Lanes(low), Lanes(high)] = std::mem::replace(halves, Zeroable::zeroed());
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
///
/// The finisher calls `take` after at most 64 families. A family has at most one member for each of 2^10 rows r₀ and 11
/// columns c₀, so fewer than 2^20 members are added between two calls.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Sums {
    /// The completions of the current member, in the order of its weight vectors.
    triples: [Padded; STRIDE],
    /// One limb of each weight of the current weight vector.
    limb_vector: [[u64; 8]; STRIDE / 8],
    strong: Sum,
    invertible: Sum,
    /// The check sums of the level, by limb and power of x. A member adds under 2^36 to each.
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
        for (index, member) in members.iter().enumerate() {
            self.select(layout, member, completions.of(index));
            for (number, power) in (member.first_weight_vector as usize..).zip(member.powers()) {
                let start = number * layout.stride;
                match weights {
                    Weights::Narrow(weights) => {
                        self.add_weight_vector(simd, layout, power, &weights[start..])
                    }
                    Weights::Wide(weights) => {
                        self.add_weight_vector(simd, layout, power, &weights[start..])
                    }
                }
            }
        }
    }

    /// Fills `triples` for one member. A weight vector has only the pairs of columns without the member's c₀, so the
    /// other pairs are skipped.
    #[inline(always)]
    fn select(&mut self, layout: Layout, member: &Member, completions: &OfMember) {
        let mut next = 0;
        let mut copy = |pair: usize| {
            let triples: &mut [u64] = bytemuck::cast_slice_mut(&mut self.triples[next]);
            triples[..TRIPLE_TERMS].copy_from_slice(&completions[pair].map(u64::from).0);
            next += 1;
        };
        // `column_of` keeps the order of the columns, so c is the greater column of each pair.
        for later in 1..layout.cube.n {
            let c = member.zero_one_flat.column_of(later);
            for earlier in 0..later {
                copy(c * (c - 1) / 2 + member.zero_one_flat.column_of(earlier));
            }
        }
        // The entry after the pairs weighs all independent triples, and goes with the invertible weight.
        copy(COLUMN_PAIRS);
    }

    /// Adds one weight vector of the current member, that at x^`power`, to all three sums. It is the first in
    /// `weights`.
    #[inline(always)]
    fn add_weight_vector<S: Simd, W: Weight>(
        &mut self,
        simd: S,
        layout: Layout,
        power: usize,
        weights: &[W],
    ) {
        let stride = layout.stride;
        simd::prefetch_to_l2(weights.get(AHEAD * stride..(AHEAD + 1) * stride).unwrap_or_default());
        let weight_vector = weights[..stride].as_chunks().0;
        let pairs = layout.weight_vector_len - 1;
        let limbs = W::bits(weight_vector).div_ceil(LIMB_BITS) as usize;
        self.limbs = self.limbs.max(limbs);
        for limb in 0..limbs {
            let limb_of = |weight: W| weight.shifted(limb as u32 * LIMB_BITS) % (1 << LIMB_BITS);
            let mut sums = Lanes::<u64, 8>::splat(0);
            for (values, &weights) in self.limb_vector.iter_mut().zip(weight_vector) {
                *values = Lanes(weights).map(limb_of).0;
                sums = simd::add_quads(simd, sums, Lanes(*values));
            }
            let limb_vector = self.limb_vector.as_flattened();
            // The padding of a weight vector is zero, and the check leaves out the invertible weight.
            let sum = sums.0.into_iter().fold(0, u64::wrapping_add);
            self.check[limb][power] += sum - limb_vector[pairs];
            self.strong.add(limb, power, dot(simd, &self.triples[..pairs], limb_vector));
            let invertible = dot(simd, &[self.triples[pairs]], &[limb_vector[pairs]]);
            self.invertible.add(limb, power, invertible);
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
fn dot<S: Simd>(simd: S, triples: &[Padded], limbs: &[u64]) -> Padded {
    let mut sum = Padded::zeroed();
    for (triples, &limb) in triples.iter().zip(limbs) {
        let mut limb = Lanes::splat(limb);
        if const { matches!(S::PATH, Path::Avx512) } {
            // Without `opaque`, the compiler would load and widen the limb before it fills the lanes with it.
            limb = bytemuck::cast(simd::opaque(simd, bytemuck::cast(limb)));
        }
        for (sum, &terms) in sum.iter_mut().zip(triples) {
            let products = simd::multiply_low_halves(simd, terms, limb);
            *sum = simd::add_quads(simd, *sum, products);
        }
    }
    sum
}

/// The integer type of a family's weights, `u64` or `u128`.
trait Weight: Pod {
    /// The number of bits of the largest weight.
    fn bits(weight_vector: &[[Self; 8]]) -> u32;
    /// The low 64 bits of `self >> bits`.
    fn shifted(self, bits: u32) -> u64;
}

macro_rules! weight {
    ($($type:ty),*) => {$(
        impl Weight for $type {
            #[inline(always)]
            fn bits(weight_vector: &[[Self; 8]]) -> u32 {
                let mut bits = Lanes::<Self, 8>::splat(0);
                for &weights in weight_vector {
                    bits = bits.zip(Lanes(weights), |bits, weight| bits | weight);
                }
                Self::BITS - bits.0.iter().fold(0, |all, lane| all | lane).leading_zeros()
            }

            #[inline(always)]
            fn shifted(self, bits: u32) -> u64 {
                self.wrapping_shr(bits) as u64
            }
        }
    )*};
}

weight!(u64, u128);
