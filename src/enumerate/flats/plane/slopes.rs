//! The slopes from one point to all others.
//!
//! A slope is a rise divided by Δ, the run in x. A plane has few vertical lines, so 1/Δ is found once for each of them.

use super::Plane;
use super::buffer::{Buffer, CAPACITY};
use super::field::{Factor, Field, LANES, Residues};
use crate::enumerate::flats::cube::COLUMNS;
use crate::simd::{self, Lanes, Simd, Table16};

pub(in super::super) struct Slopes {
    /// 1/Δ for each vertical line, and 0 for the line that the runs start at.
    inverses: Box<Table16>,
    verticals: usize,
}

impl Slopes {
    pub fn new() -> Self {
        Self { inverses: bytemuck::zeroed_box(), verticals: 0 }
    }

    /// Measures from the vertical line at `x`.
    #[inline(always)]
    pub fn start_at<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane, x: u16) {
        self.verticals = plane.verticals().len();
        let xs = plane.vertical_xs.vectors(self.verticals);
        for (inverses, &xs) in self.inverses.0.as_chunks_mut().0.iter_mut().zip(xs) {
            *inverses = field.invert(simd, &field.lift(xs - Residues::splat(x))).0;
        }
    }

    /// 1/Δ for one vector of the vertical lines.
    #[inline(always)]
    pub fn to_verticals(&self, field: &Field, vector: usize) -> Factor {
        field.factor(Lanes(self.inverses.0.as_chunks::<LANES>().0[vector]))
    }

    /// 1/Δ for one vector of the points and columns. For the centre and zero it is arbitrary.
    #[inline(always)]
    pub fn to_points<S: Simd>(
        &self,
        simd: S,
        field: &Field,
        plane: &Plane,
        vector: usize,
    ) -> Factor {
        let verticals = &plane.vertical_of.vectors(CAPACITY)[vector];
        field.factor(simd::lookup(simd, &self.inverses.0, self.verticals, verticals))
    }

    /// The slope from an apex to each point and column. The value p is the vertical line, and p + 1 stands for the apex itself and zero.
    #[inline(always)]
    pub fn slopes<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane,
        (cx, cy): (u16, u16),
        slopes: &mut Buffer<u16>,
    ) {
        let prime = field.prime;
        let length = plane.first_column() + COLUMNS;
        let xs = plane.xs.vectors(length);
        let ys = plane.ys.vectors(length);
        let slopes = slopes.vectors_mut(length);
        if cx == prime {
            for (slope, &x) in slopes.iter_mut().zip(xs) {
                *slope = x - equals(simd, x, prime);
            }
            return;
        }
        self.start_at(simd, field, plane, cx);
        for (vector, ((slope, &x), &y)) in slopes.iter_mut().zip(xs).zip(ys).enumerate() {
            let inverse = self.to_points(simd, field, plane, vector);
            let finite = field.multiply(simd, y + Residues::splat(prime - cy), &inverse);
            let vertical = equals(simd, x, cx) | equals(simd, x, prime);
            let no_line = (equals(simd, x, cx) & equals(simd, y, cy))
                | (equals(simd, x, prime) & equals(simd, y, 0));
            *slope = (finite & !vertical) | (vertical & (Residues::splat(prime) - no_line));
        }
    }
}

#[inline(always)]
fn equals<S: Simd>(simd: S, residues: Residues, value: u16) -> Residues {
    simd::equal(simd, residues, Residues::splat(value))
}
