//! Finds the slopes from one point of a [`Plane`], the *origin point*, to all others.
//!
//! Two points are on one line through the origin point exactly when their slopes are equal, so this is how both
//! finishes find lines. A slope is dy/dx modulo the prime, times the constant factor of [`Field::multiply`].
//!
//! The points lie on few vertical lines, and all points of one have the same dx. So 1/dx is found once for each
//! vertical line. A slope then costs a lookup in that short table and one product, for 32 points at a time.

use super::Plane;
use super::buffer::{Buffer, CAPACITY};
use super::field::{Factor, Field, LANES, Residues};
use crate::enumerate::flats::cube::COLUMNS;
use crate::simd::{self, Lanes, Simd, Table16};

pub(in super::super) struct Slopes {
    /// 1/dx for each vertical line. It is 0 for the line from which dx is measured.
    inverses: Box<Table16>,
    /// The number of vertical lines, and so of the inverses in use.
    vertical_lines: usize,
}

impl Slopes {
    pub fn new() -> Self {
        Self { inverses: bytemuck::zeroed_box(), vertical_lines: 0 }
    }

    /// Finds 1/dx for every vertical line, with dx measured from the vertical line at `x`.
    #[inline(always)]
    pub fn start_at<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane, x: u16) {
        self.vertical_lines = plane.vertical_lines().len();
        let xs = plane.vertical_xs.vectors(self.vertical_lines);
        for (inverses, &xs) in self.inverses.0.as_chunks_mut().0.iter_mut().zip(xs) {
            *inverses = field.invert(simd, &field.lift(xs - Residues::splat(x))).0;
        }
    }

    /// 1/dx for the 32 vertical lines in SIMD vector number `vector`. Call [`Self::start_at`] first.
    #[inline(always)]
    pub fn inverse_dx_of_lines(&self, field: &Field, vector: usize) -> Factor {
        field.factor(Lanes(self.inverses.0.as_chunks::<LANES>().0[vector]))
    }

    /// 1/dx for the 32 points or columns in SIMD vector number `vector`. Call [`Self::start_at`] first. The values for
    /// the centre and for zero are arbitrary.
    #[inline(always)]
    pub fn inverse_dx_of_points<S: Simd>(
        &self,
        simd: S,
        field: &Field,
        plane: &Plane,
        vector: usize,
    ) -> Factor {
        let vertical_lines = &plane.vertical_of.vectors(CAPACITY)[vector];
        field.factor(simd::lookup(simd, &self.inverses.0, self.vertical_lines, vertical_lines))
    }

    /// Writes the slope from the origin point to each point and column.
    ///
    /// A slope below p is a line that is not vertical, and p is the vertical line. The origin point itself and zero lie
    /// on no one line, and get p + 1. If the origin point is the centre, each line through it is named by its x
    /// instead.
    #[inline(always)]
    pub fn slopes<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane,
        (origin_x, origin_y): (u16, u16),
        slopes: &mut Buffer<u16>,
    ) {
        let prime = field.prime;
        let length = plane.first_column() + COLUMNS;
        let xs = plane.xs.vectors(length);
        let ys = plane.ys.vectors(length);
        let slopes = slopes.vectors_mut(length);
        if origin_x == prime {
            for (slope, &x) in slopes.iter_mut().zip(xs) {
                // A mask is −1 where it holds, so this turns x = p, of the centre and zero, into p + 1.
                *slope = x - equals(simd, x, prime);
            }
            return;
        }
        self.start_at(simd, field, plane, origin_x);
        for (vector, ((slope, &x), &y)) in slopes.iter_mut().zip(xs).zip(ys).enumerate() {
            let inverse = self.inverse_dx_of_points(simd, field, plane, vector);
            let finite = field.multiply(simd, y + Residues::splat(prime - origin_y), &inverse);
            // The centre, whose x is p, is on every vertical line.
            let vertical = equals(simd, x, origin_x) | equals(simd, x, prime);
            let no_line = (equals(simd, x, origin_x) & equals(simd, y, origin_y))
                | (equals(simd, x, prime) & equals(simd, y, 0));
            // The mask `no_line` is −1 where it holds, so subtracting it gives p + 1.
            *slope = (finite & !vertical) | (vertical & (Residues::splat(prime) - no_line));
        }
    }
}

/// A mask that has all bits set in the lanes that equal `value`.
#[inline(always)]
fn equals<S: Simd>(simd: S, residues: Residues, value: u16) -> Residues {
    simd::equal(simd, residues, Residues::splat(value))
}
