//! f(b, c): the triples of rows that keep the last leading minors non-zero when the last two columns are b, then c.
//!
//! f(b, c) = Σ_{L ∋ e_c, L ∌ e_b} Σ_{i ∈ L, i ≠ e_c} (t_i − μ_i·(|L| − μ_i)·(Z − |L|)), a sum over the pencil of e_c.

use super::buffer::Buffer;
use super::field::{Field, Residues};
use super::lines::{Lines, Pencil};
use super::plane::Plane;
use super::triples::Triples;
use super::weighing::Weighing;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::Vector;
use crate::simd::{self, Simd};
use bytemuck::Zeroable;

pub(super) struct Pencils<W: Weighing, L> {
    /// f(b, c) at `[c][b]`.
    pub completions: Box<[Vector<W::Triples>; COLUMNS]>,
    /// From e_c to each point and column: p is the vertical line, and p + 1 stands for e_c itself.
    slopes: Box<Buffer<u16>>,
    lines: L,
}

impl<W: Weighing, L: Lines<W>> Pencils<W, L> {
    pub fn new() -> Self {
        Self { completions: bytemuck::zeroed_box(), slopes: Buffer::new(), lines: L::new() }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        weighing: &W,
        field: &Field,
        plane: &Plane<W>,
        triples: &Triples<W>,
        columns: usize,
    ) {
        self.lines.prepare(plane, triples);
        let column =
            |c: usize| (plane.xs.0[plane.first_column() + c], plane.ys.0[plane.first_column() + c]);
        for c in 0..columns {
            if column(c) == (field.prime, 0) {
                self.completions[c] = Zeroable::zeroed();
            } else if let Some(parallel) = (0..c).find(|&b| column(b) == column(c)) {
                self.completions.copy_within(parallel..=parallel, c);
            } else {
                self.find_slopes(simd, field, plane, column(c), plane.first_column() + COLUMNS);
                let (slopes, others) = (
                    &self.slopes.0[..plane.points],
                    &self.slopes.0[plane.first_column()..][..columns],
                );
                let pencil = Pencil { weighing, plane, triples, prime: field.prime.into(), slopes };
                let all = self.lines.sum(simd, &pencil, others, &mut self.completions[c]);
                for (completions, &slope) in self.completions[c].iter_mut().zip(others) {
                    *completions =
                        if slope > field.prime { Zeroable::zeroed() } else { all - *completions };
                }
            }
        }
    }

    #[inline(always)]
    fn find_slopes<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane<W>,
        (cx, cy): (u16, u16),
        length: usize,
    ) {
        let prime = field.prime;
        let (xs, ys, slopes) =
            (plane.xs.vectors(length), plane.ys.vectors(length), self.slopes.vectors_mut(length));

        if cx == prime {
            for (slope, &x) in slopes.iter_mut().zip(xs) {
                *slope = x - equals(simd, x, prime);
            }
            return;
        }
        for (run, &x) in slopes.iter_mut().zip(xs) {
            *run = field.lift(x - Residues::splat(cx));
        }

        for ((slope, &x), &y) in slopes.iter_mut().zip(xs).zip(ys) {
            let finite =
                field.multiply(simd, y + Residues::splat(prime - cy), &field.invert(simd, slope));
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
