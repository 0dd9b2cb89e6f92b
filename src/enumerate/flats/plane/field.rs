//! Arithmetic modulo a small odd prime p, on 32 residues at once, and the choice of that prime.
//!
//! Products use Montgomery's reduction, which needs three 16-bit multiplications and no division. It leaves a constant
//! factor in the result: [`Field::multiply`] gives −a·b/2^16. That factor is never removed. Scaling all coordinates, or
//! all slopes, by one non-zero constant does not change which points are equal or collinear.

use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::inverse::odd_inverse;
use crate::simd::{self, Lanes, Simd, Table16};
use std::cell::OnceCell;

/// The number of residues in a SIMD vector.
pub(in super::super) const LANES: usize = 32;
pub(in super::super) type Residues = simd::Words;

/// The integers modulo a prime.
pub(in super::super) struct Field {
    pub prime: u16,
    /// 1/p modulo 2^16.
    reciprocal: u16,
    /// The inverse of each residue, and 0 for 0.
    inverses: Box<Table16>,
}

/// The second factor of a product, prepared so that it can be used many times.
pub(in super::super) struct Factor {
    value: Residues,
    /// `value`/p modulo 2^16: the part of Montgomery's reduction that depends on this factor alone.
    reduced: Residues,
}

/// The fields from which each flat chooses one. A smaller prime is faster, because its tables need fewer registers.
pub(in super::super) struct Fields {
    cube: Cube,
    /// Bounds in increasing order, each with the field of the next prime above it. A field is made when it is first
    /// needed.
    by_bound: Vec<(usize, OnceCell<Field>)>,
}

impl Fields {
    pub fn new(cube: Cube) -> Self {
        // The last field always works. It is exact for every flat, and it has more lines through the centre than there
        // are rows and columns, so one of those lines has no other point.
        let last_bound = cube.largest_determinant().max(cube.rows() + cube.columns());
        // The primes above these bounds are mostly just under a multiple of 32, so that their slopes fill whole SIMD
        // vectors.
        let bounds = [
            60, 88, 126, 156, 190, 222, 250, 282, 316, 382, 442, 508, 570, 660, 760, 886, 1020,
            1278, 1458,
        ]
        .into_iter()
        .filter(|&bound| bound < last_bound)
        .chain([last_bound]);
        Self { cube, by_bound: bounds.map(|bound| (bound, OnceCell::new())).collect() }
    }

    /// The *exact* fields, smallest first: those whose prime is above every determinant of three points.
    ///
    /// `square` bounds the square of such a determinant. The determinant also divides a 0/1 determinant of size n,
    /// which gives a second bound. A prime above either of the two is enough.
    #[inline(always)]
    pub fn exact(&self, square: u64) -> impl Iterator<Item = &Field> {
        let exact = move |bound: usize| {
            (bound * bound) as u64 >= square || bound >= self.cube.largest_determinant()
        };
        self.by_bound
            .iter()
            .filter(move |(bound, _)| exact(*bound))
            .map(|(bound, field)| field.get_or_init(|| Field::above(*bound)))
    }
}

impl Field {
    /// The field of the least odd prime above `bound`. The bound is under 2^12.
    fn above(bound: usize) -> Self {
        let is_prime = |p: &usize| (2..).take_while(|d| d * d <= *p).all(|d| !p.is_multiple_of(d));
        let prime = (bound.max(2) + 1..).find(is_prime).unwrap_or(3);
        let mut inverses: Box<Table16> = bytemuck::zeroed_box();
        inverses.0[1] = 1;
        // From p = ⌊p/a⌋·a + r it follows that 1/a = −⌊p/a⌋/r, and the inverse of r < a is known already.
        for a in 2..prime {
            inverses.0[a] =
                ((prime - prime / a) * usize::from(inverses.0[prime % a]) % prime) as u16;
        }
        Self { prime: prime as u16, reciprocal: odd_inverse(prime as u32) as u16, inverses }
    }

    #[inline(always)]
    pub fn residue(&self, value: i32) -> u16 {
        value.rem_euclid(self.prime.into()) as u16
    }

    /// The residues of signed values from −p to p − 1: it adds p to the negative ones.
    #[inline(always)]
    pub fn lift(&self, values: Residues) -> Residues {
        values + (values.map(|value| (value as i16 >> 15) as u16) & Lanes::splat(self.prime))
    }

    #[inline(always)]
    pub fn add(&self, a: Residues, b: Residues) -> Residues {
        self.lift(a + b - Lanes::splat(self.prime))
    }

    /// A factor that multiplies every lane by exactly `residue`. It is scaled to cancel the constant of
    /// [`Self::multiply`].
    #[inline(always)]
    pub fn constant(&self, residue: u16) -> Factor {
        let value = self.residue(-(i32::from(residue) << 16));
        Factor {
            value: Lanes::splat(value),
            reduced: Lanes::splat(value.wrapping_mul(self.reciprocal)),
        }
    }

    /// Prepares `value` as the second factor of [`Self::multiply`].
    #[inline(always)]
    pub fn factor(&self, value: Residues) -> Factor {
        Factor { value, reduced: value * Lanes::splat(self.reciprocal) }
    }

    /// The inverses, with 0 for 0.
    #[inline(always)]
    pub fn invert<S: Simd>(&self, simd: S, a: &Residues) -> Residues {
        simd::lookup(simd, &self.inverses.0, self.prime.into(), a)
    }

    /// Returns −a·b/2^16 modulo p in each lane. The lanes of `a` must be below 2p.
    #[inline(always)]
    pub fn multiply<S: Simd>(&self, simd: S, a: Residues, b: &Factor) -> Residues {
        let prime = simd::opaque(simd, Lanes::splat(self.prime));
        // With q = a·b/p modulo 2^16, the products q·p and a·b have the same low half. So the difference of their high
        // halves is exactly (q·p − a·b)/2^16, which lies between −p and p.
        let signed =
            simd::multiply_high(simd, a * b.reduced, prime) - simd::multiply_high(simd, a, b.value);
        // A negative difference has wrapped to a large number, so the minimum picks the residue.
        signed.zip(signed + prime, u16::min)
    }
}
