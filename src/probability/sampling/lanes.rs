//! Eliminates many small random matrices at once, one in each SIMD lane, modulo one prime.
//!
//! The aim is to find the first leading minor of each matrix that is zero modulo the prime. A step of the elimination
//! replaces an entry a by a·pivot − l·u, where l and u are the entries in the pivot's column and row. This needs no
//! division. It multiplies the later minors by a power of the pivot, which does not change whether they are zero. So as
//! long as the earlier pivots are not zero, pivot k is zero exactly when the k×k leading minor is.
//!
//! The residues are integers, but they are held in floats. Every product stays below 2^24 in an `f32` and below 2^53 in
//! an `f64`, so no product is rounded. See "Why each verdict is exact" in docs/probability.md.

use super::property::Property;
use super::source::{Choice, place, word};
use crate::simd::{Kernel, Lanes, Path, Simd};
use crate::{BigInt, BigUint};
use bytemuck::Pod;
use num_integer::Integer;
use num_traits::{Float, Signed, ToPrimitive};

/// Matrices eliminated together.
const LANES: usize = 16;

/// A float type with a prime p for which 2·(p + 8)·(p/2 + 4) + p is still exact.
pub(super) trait Residue: Float + Pod {
    const PRIME: u32;
    /// Adding and subtracting this rounds to an integer.
    const ROUNDER: Self;
    fn of(integer: i32) -> Self;
    /// The last byte of the mantissa: after adding `ROUNDER`, a small integer's value.
    fn low_byte(self) -> u8;
}

impl Residue for f32 {
    const PRIME: u32 = 4079;
    const ROUNDER: Self = (3 << 22) as Self;
    #[inline(always)]
    fn of(integer: i32) -> Self {
        integer as Self
    }
    #[inline(always)]
    fn low_byte(self) -> u8 {
        self.to_bits() as u8
    }
}

impl Residue for f64 {
    /// 2 is a primitive root, so a geometric progression has distinct residues.
    const PRIME: u32 = 67_108_859;
    const ROUNDER: Self = (3u64 << 51) as Self;
    #[inline(always)]
    fn of(integer: i32) -> Self {
        integer.into()
    }
    #[inline(always)]
    fn low_byte(self) -> u8 {
        self.to_bits() as u8
    }
}

/// The residue of `value` that is nearest to zero.
pub(super) fn balanced(value: &BigInt, prime: u32) -> i32 {
    let residue = value.mod_floor(&prime.into()).to_i32().unwrap_or_default();
    if residue as u32 > prime / 2 { residue - prime as i32 } else { residue }
}

/// The values of a distribution modulo `T::PRIME`.
#[derive(Clone, Debug)]
pub(super) struct Field<T> {
    residues: Vec<T>,
    /// Minors up to this size are smaller than the prime, so a zero residue is a zero minor.
    pub faithful: usize,
}

impl<T: Residue> Field<T> {
    pub fn new(values: &[BigInt]) -> Self {
        let residues = values.iter().map(|value| T::of(balanced(value, T::PRIME))).collect();
        Self { residues, faithful: faithful_size(values, T::PRIME.into()) }
    }
}

/// The size up to which every determinant with these entries is smaller than `prime`, by Hadamard's bound.
pub(in crate::probability) fn faithful_size(values: &[BigInt], prime: u64) -> usize {
    let largest = values.iter().map(BigInt::magnitude).max().cloned().unwrap_or_default();
    let one_sign = !values.iter().any(Signed::is_negative);
    // Both sides are squared. A determinant of entries in [0, 1] is one of entries in [−1, 1] and of the next size,
    // divided by 2^k.
    let is_faithful = |&k: &u32| {
        let order = if one_sign { k + 1 } else { k };
        let halvings = if one_sign { 2 * k } else { 0 };
        largest.pow(2 * k) * BigUint::from(order).pow(order)
            < BigUint::from(prime).pow(2) << halvings
    };
    (1..64).take_while(is_faithful).count()
}

/// For each key, the size of the first leading minor that vanishes modulo the prime, or 0 if none does. For
/// [`Property::Invertible`] only the whole determinant counts.
pub(super) struct FirstZeros<'a, T> {
    pub field: &'a Field<T>,
    pub choice: &'a Choice,
    pub property: Property,
    pub size: usize,
    pub keys: &'a [u64],
}

/// One entry of each matrix, aligned so that no load straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned<T>([T; LANES]);

#[inline(always)]
fn lanes<T: Pod>(each: impl Fn(usize) -> T) -> Aligned<T> {
    Aligned(Lanes::from_fn(each).0)
}

impl<T: Residue> Kernel for FirstZeros<'_, T> {
    type Output = Vec<u8>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Vec<u8> {
        let mut matrix = vec![Aligned([T::zero(); LANES]); self.size * self.size];
        let mut zeros = Vec::with_capacity(self.keys.len() + LANES);
        for keys in self.keys.chunks(LANES) {
            let keys = keys.try_into().unwrap_or_else(|_| lanes(|lane| keys[lane % keys.len()]).0);
            self.draw(&keys, &mut matrix);
            zeros.extend_from_slice(&self.eliminate::<S>(&mut matrix));
        }
        zeros.truncate(self.keys.len());
        zeros
    }
}

impl<T: Residue> FirstZeros<'_, T> {
    /// [`Choice::index`] for all lanes, with the two-valued distributions in vector form.
    #[inline(always)]
    fn draw(&self, keys: &[u64; LANES], matrix: &mut [Aligned<T>]) {
        let n = self.size;
        let residues = &self.field.residues[..];
        let first = residues[0];
        let second = residues[residues.len() - 1];
        if let Choice::Coin = self.choice {
            let mut bits = Aligned([0u32; LANES]);
            for border in 0..n {
                for step in 0..=2 * border {
                    let place = border * border + step;
                    if place % 32 == 0 {
                        bits = lanes(|lane| {
                            (word(keys[lane], place as u64 / 64) >> (place % 64)) as u32
                        });
                    }
                    let cell = if step <= border {
                        border * n + step
                    } else {
                        (step - border - 1) * n + border
                    };
                    let mask = 1 << (place % 32);
                    matrix[cell] =
                        lanes(|lane| if bits.0[lane] & mask == 0 { first } else { second });
                }
            }
            return;
        }
        for (i, row) in matrix.chunks_exact_mut(n).enumerate() {
            for (j, cell) in row.iter_mut().enumerate() {
                let place = place(i, j);
                *cell = match *self.choice {
                    Choice::Threshold(from) => {
                        lanes(|lane| if word(keys[lane], place) < from { first } else { second })
                    }
                    ref choice => lanes(|lane| residues[choice.index(keys[lane], place)]),
                };
            }
        }
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&self, matrix: &mut [Aligned<T>]) -> [u8; LANES] {
        let n = self.size;
        let prime = T::of(T::PRIME as i32);
        let inverse = prime.recip();
        // Fused or not, the result is congruent and at most p/2 + 4 in size.
        let fused =
            |a: T, b: T, c: T| if S::PATH == Path::Portable { a * b + c } else { a.mul_add(b, c) };
        let mut first_zero = Aligned([T::zero(); LANES]);
        for k in 0..n {
            let (top, below) = matrix[k * n..].split_at_mut(n);
            let top = &mut top[k..];
            if self.property == Property::Invertible {
                mend_pivot(top, below, k);
            }
            let pivot = top[0];
            let size = T::of(if self.property == Property::Invertible { n } else { k + 1 } as i32);
            first_zero = lanes(|lane| {
                let so_far = first_zero.0[lane];
                if so_far.is_zero() & pivot.0[lane].is_zero() { size } else { so_far }
            });
            for row in below.chunks_exact_mut(n) {
                let left = row[k];
                for (cell, upper) in row[k + 1..].iter_mut().zip(&top[1..]) {
                    *cell = lanes(|lane| {
                        let x = fused(cell.0[lane], pivot.0[lane], -(left.0[lane] * upper.0[lane]));
                        fused(fused(x, inverse, T::ROUNDER) - T::ROUNDER, -prime, x)
                    });
                }
            }
        }
        lanes(|lane| (first_zero.0[lane] + T::ROUNDER).low_byte()).0
    }
}

/// In each lane whose pivot is zero, adds the first row below that has a non-zero entry there. Only one row is added,
/// so the entries at most double, which [`Residue`] allows for.
#[inline(always)]
fn mend_pivot<T: Residue>(top: &mut [Aligned<T>], below: &[Aligned<T>], k: usize) {
    for row in below.chunks_exact(k + top.len()) {
        if !top[0].0.iter().fold(false, |any, pivot| any | pivot.is_zero()) {
            return;
        }
        let take = lanes(|lane| {
            if top[0].0[lane].is_zero() & !row[k].0[lane].is_zero() { T::one() } else { T::zero() }
        });
        for (cell, added) in top.iter_mut().zip(&row[k..]) {
            *cell = lanes(|lane| cell.0[lane] + take.0[lane] * added.0[lane]);
        }
    }
}
