//! Weights that are polynomials in x, where a row with k ones weighs x^k.
//!
//! Products of two rows are by far the most common, so they are held as values at `L` points, modulo 2^32: one
//! multiplication for each lane. A non-zero row with k ones is the form a^(k−1)·b^(L/2+1−k). Two distinct rows give b
//! times a form of degree L − 1, which `L` values determine. Interpolation divides by a power of two, but spreading the
//! points (a : b) over the three classes modulo 2 keeps it small, and the coefficients fit the bits that are left.

#![allow(unsafe_code)]

use super::buffer::{Buffer, CAPACITY};
use super::field::LANES;
use super::weighing::{LIMB_BITS, VIEWERS, View, Weighing};
use crate::enumerate::flats::inverse::odd_inverse;
use crate::simd::{self, Lanes, Simd, Table16};
use std::hint::black_box;

/// Serves n ≤ L/2 + 1.
pub(super) struct ByOnes<const L: usize> {
    /// The values of a row with k + 1 ones.
    values: [Lanes<u32, L>; 12],
    /// The coefficients, times 2^lost_bits, of the form that is 1 at one point and 0 at the others.
    basis: [Lanes<u32, L>; L],
    lost_bits: u32,
    /// For each of two viewers: the last point seen at each slope, counted from 1; and for each point, the weight at
    /// its slope up to itself. Only the first needs clearing, and it is small.
    last: Box<[Table16; 2]>,
    so_far: Box<[Buffer<Lanes<u32, L>>; 2]>,
}

// Multiples hold 2^7 terms of a 32-bit coefficient times a limb.
const _: () = assert!(7 + 32 + LIMB_BITS <= 64);

fn point(lane: usize) -> (u32, u32) {
    let even = 2 * (lane / 3) as u32;
    [(even, 1), (even + 1, 1), (1, even + 2)][lane % 3]
}

/// Lagrange's form for one point, divided by the odd part of its denominator, and the twos that are left to divide by.
fn lagrange<const L: usize>(lane: usize) -> (Lanes<u32, L>, u32) {
    let (a, b) = point(lane);
    let mut form = Lanes::from_fn(|power| u32::from(power == 0));
    let (mut odd, mut twos) = (b >> b.trailing_zeros(), b.trailing_zeros());
    for (c, d) in (0..L).filter(|&other| other != lane).map(point) {
        let raised = Lanes::from_fn(|power| power.checked_sub(1).map_or(0, |lower| form.0[lower]));
        form = raised * Lanes::splat(d) - form * Lanes::splat(c);
        let factor = (a * d) as i32 - (c * b) as i32;
        odd = odd.wrapping_mul((factor >> factor.trailing_zeros()) as u32);
        twos += factor.trailing_zeros();
    }
    (form * Lanes::splat(odd_inverse(odd)), twos)
}

impl<const L: usize> Weighing for ByOnes<L> {
    /// Coefficients from x¹.
    type Rows = Lanes<u16, 16>;
    type Count = Lanes<u32, L>;
    type Pairs = Lanes<u32, L>;
    /// Coefficients from x³. Up to n = 10 each is at most C(30, 15), and twice that fits.
    type Triples = Lanes<u32, 32>;
    type Multiples = Lanes<u64, 32>;

    const LEAST_POWER: usize = 3;

    fn new() -> Self {
        let forms: [_; L] = std::array::from_fn(lagrange::<L>);
        let lost_bits = forms.iter().map(|&(_, twos)| twos).max().unwrap_or(0);
        let value = |k: usize, (a, b): (u32, u32)| {
            a.wrapping_pow(k as u32).wrapping_mul(b.wrapping_pow((L / 2).saturating_sub(k) as u32))
        };
        Self {
            values: std::array::from_fn(|k| Lanes::from_fn(|lane| value(k, point(lane)))),
            basis: forms.map(|(form, twos)| form * Lanes::splat(1 << (lost_bits - twos))),
            lost_bits,
            last: bytemuck::zeroed_box(),
            so_far: bytemuck::zeroed_box(),
        }
    }

    #[inline(always)]
    fn include(rows: &mut Self::Rows, row: usize) {
        let term = &mut rows.0[(row.count_ones() as usize).wrapping_sub(1) % 16];
        *term = term.wrapping_add(1);
    }

    #[inline(always)]
    fn count(&self, rows: Self::Rows) -> Self::Count {
        let mut count = Lanes::splat(0);
        for k in 0..L / 2 + 1 {
            count += self.values[k] * Lanes::splat(rows.0[k].into());
        }
        count
    }

    #[inline(always)]
    fn pairs(a: Self::Count, b: Self::Count) -> Self::Pairs {
        a * b
    }

    #[inline(always)]
    fn triples<S: Simd>(&self, simd: S, rows: Self::Rows, pairs: Self::Pairs) -> Self::Triples {
        // Hidden from the optimiser, single lanes are broadcast from memory, and not shuffled out of a register.
        let (values, rows) = (&black_box(&pairs).0, rows.map(u32::from));
        let (times, mut scaled) = (&black_box(&rows).0, Lanes::splat(0));
        for (&form, &value) in self.basis.iter().zip(values) {
            scaled += form * Lanes::splat(value);
        }
        let coefficients = scaled.map(|coefficient| coefficient.wrapping_shr(self.lost_bits));
        simd::convolve(simd, coefficients, &times[..L / 2 + 1])
    }

    #[inline(always)]
    fn multiple(triples: Self::Triples, limb: u32) -> Self::Multiples {
        triples.map(u64::from) * Lanes::splat(limb.into())
    }

    #[inline(always)]
    fn look<S: Simd>(
        &mut self,
        _: S,
        view: &View<Self::Count>,
        slopes: &[Buffer<u16>; VIEWERS],
        counts: &Buffer<Self::Count>,
        credits: &mut Buffer<Self::Pairs>,
    ) -> [Self::Pairs; VIEWERS] {
        let (prime, seen, mut own) =
            (usize::from(view.prime), view.seen.min(CAPACITY - 1), [Lanes::splat(0); VIEWERS]);
        let (last, so_far) = (&mut *self.last, &mut *self.so_far);
        // More than two viewers at a time would not fit the first-level cache.
        for first in [0, 2] {
            for j in 0..seen {
                let count = counts.0[j];
                for k in 0..2 {
                    let before = std::mem::replace(
                        &mut last[k].0[usize::from(slopes[first + k].0[j])],
                        (j + 1) as u16,
                    );
                    // SAFETY: `last` holds only zeros and values of j + 1, which are within a buffer.
                    so_far[k].0[j + 1] =
                        *unsafe { so_far[k].0.get_unchecked(usize::from(before)) } + count;
                }
            }
            (last[0].0[prime], last[1].0[prime]) = (0, 0);
            let (weights, mut sums) =
                ([view.viewers[first], view.viewers[first + 1]], [Lanes::splat(0); 2]);
            for j in 0..seen {
                let (count, mut credit) = (counts.0[j], credits.0[j]);
                for k in 0..2 {
                    let end = last[k].0[usize::from(slopes[first + k].0[j])];
                    // SAFETY: as above.
                    let along = *unsafe { so_far[k].0.get_unchecked(usize::from(end)) };
                    credit += weights[k] * along;
                    sums[k] += count * along;
                }
                credits.0[j] = credit;
            }
            own[first..first + 2].copy_from_slice(&sums);
            for vector in 0..prime.div_ceil(LANES) {
                last.iter_mut().for_each(|last| last.0.as_chunks_mut().0[vector] = [0; LANES]);
            }
        }
        own
    }

    #[inline(always)]
    fn credit_of(point: usize) -> usize {
        point
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest coefficient of a set of pairs is C(2n, n).
    #[test]
    fn interpolation_leaves_room_for_every_coefficient() {
        assert!(num_integer::binomial(18, 9) < 1u64 << (32 - ByOnes::<16>::new().lost_bits));
        assert!(num_integer::binomial(20, 10) < 1u64 << (32 - ByOnes::<20>::new().lost_bits));
    }
}
