//! Arithmetic modulo a small odd prime, on 32 residues at once.

use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::inverse::odd_inverse;
use crate::simd::{self, Lanes, Simd, Table16};
use std::cell::OnceCell;

pub(in super::super) const LANES: usize = 32;
pub(in super::super) type Residues = simd::Words;

pub(in super::super) struct Field {
    pub prime: u16,
    /// 1/p modulo 2^16.
    reciprocal: u16,
    /// The inverse of each residue, and 0 for 0.
    inverses: Box<Table16>,
}

/// The second factor of a product, with the part of Montgomery's reduction that depends on it alone.
pub(in super::super) struct Factor {
    value: Residues,
    reduced: Residues,
}

/// The fields to choose from. A smaller prime has smaller tables, which fit fewer registers.
pub(in super::super) struct Fields {
    cube: Cube,
    /// Bounds in increasing order, each with the field of the next prime, which is made when it is first needed.
    ladder: Vec<(usize, OnceCell<Field>)>,
}

impl Fields {
    pub fn new(cube: Cube) -> Self {
        // The last has more lines through a point than there are rows and columns, so one of them is always free.
        let ample = cube.largest_determinant().max(cube.rows() + cube.columns());
        // The small ones give the primes that just fill some vectors of 32 slopes.
        let bounds = [
            60, 88, 126, 156, 190, 222, 250, 282, 316, 382, 442, 508, 570, 660, 760, 886, 1020,
            1278, 1458,
        ]
        .into_iter()
        .filter(|&bound| bound < ample)
        .chain([ample]);
        Self { cube, ladder: bounds.map(|bound| (bound, OnceCell::new())).collect() }
    }

    /// The fields whose prime is above every determinant of three points, given a bound on its square.
    /// Such a determinant also divides a 0/1 determinant of size n.
    #[inline(always)]
    pub fn exact(&self, square: u64) -> impl Iterator<Item = &Field> {
        let exact = move |bound: usize| {
            (bound * bound) as u64 >= square || bound >= self.cube.largest_determinant()
        };
        self.ladder
            .iter()
            .filter(move |(bound, _)| exact(*bound))
            .map(|(bound, field)| field.get_or_init(|| Field::above(*bound)))
    }
}

impl Field {
    /// The field of the least odd prime above `bound`, which is under 2^12.
    fn above(bound: usize) -> Self {
        let is_prime = |p: &usize| (2..).take_while(|d| d * d <= *p).all(|d| !p.is_multiple_of(d));
        let prime = (bound.max(2) + 1..).find(is_prime).unwrap_or(3);
        let mut inverses: Box<Table16> = bytemuck::zeroed_box();
        inverses.0[1] = 1;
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

    /// The residues of values in [−p, p).
    #[inline(always)]
    pub fn lift(&self, values: Residues) -> Residues {
        values + (values.map(|value| (value as i16 >> 15) as u16) & Lanes::splat(self.prime))
    }

    #[inline(always)]
    pub fn add(&self, a: Residues, b: Residues) -> Residues {
        self.lift(a + b - Lanes::splat(self.prime))
    }

    /// One residue in every lane, as a factor.
    #[inline(always)]
    pub fn constant(&self, residue: u16) -> Factor {
        let value = self.residue(-(i32::from(residue) << 16));
        Factor {
            value: Lanes::splat(value),
            reduced: Lanes::splat(value.wrapping_mul(self.reciprocal)),
        }
    }

    #[inline(always)]
    pub fn factor(&self, value: Residues) -> Factor {
        Factor { value, reduced: value * Lanes::splat(self.reciprocal) }
    }

    /// The inverses, with 0 for 0.
    #[inline(always)]
    pub fn invert<S: Simd>(&self, simd: S, a: &Residues) -> Residues {
        simd::lookup(simd, &self.inverses.0, self.prime.into(), a)
    }

    /// −a·b / 2^16, for a below 2p. Only ratios matter here, so the constant factor is never removed.
    #[inline(always)]
    pub fn multiply<S: Simd>(&self, simd: S, a: Residues, b: &Factor) -> Residues {
        let prime = simd::opaque(simd, Lanes::splat(self.prime));
        let signed =
            simd::multiply_high(simd, a * b.reduced, prime) - simd::multiply_high(simd, a, b.value);
        signed.zip(signed + prime, u16::min)
    }
}
