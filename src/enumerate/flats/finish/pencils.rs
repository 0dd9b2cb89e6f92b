//! f(b, c): the triples of rows that keep the last leading minors non-zero when the last two columns are b, then c.
//!
//! f(b, c) = Σ_{L ∋ e_c, L ∌ e_b} Σ_{i ∈ L, i ≠ e_c} (t_i − μ_i·(|L| − μ_i)·(Z − |L|)), a sum over the pencil of e_c.

use super::Buffer;
use super::field::{Field, Residues};
use super::plane::Plane;
use super::triples::Triples;
use super::weighing::Weighing;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::Vector;
use crate::simd::{self, Simd};
use bytemuck::Zeroable;

pub(super) struct Pencils<W: Weighing> {
    /// f(b, c) at `[c][b]`.
    pub completions: Box<[Vector<W::Triples>; COLUMNS]>,
    /// By slope: p is the vertical line, and p + 1 stands for e_c itself.
    lines: Box<Buffer<W::Line>>,
    /// What each point adds to its line.
    terms: Box<Buffer<W::Line>>,
    slopes: Box<Buffer<u16>>,
    occupied: Box<Buffer<u16>>,
    is_occupied: Box<Buffer<bool>>,
}

impl<W: Weighing> Pencils<W> {
    pub fn new() -> Self {
        let completions = bytemuck::zeroed_box();
        Self {
            completions,
            lines: Buffer::new(),
            slopes: Buffer::new(),
            terms: Buffer::new(),
            occupied: Buffer::new(),
            is_occupied: Buffer::new(),
        }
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
        let points =
            plane.rows.0[..plane.points].iter().zip(&triples.squares.0).zip(&triples.starting.0);
        for (term, ((&rows, &square), &starting)) in self.terms.0.iter_mut().zip(points) {
            *term = W::pack(rows, square, starting);
        }
        let column =
            |c: usize| (plane.xs.0[plane.first_column() + c], plane.ys.0[plane.first_column() + c]);
        for c in 0..columns {
            if column(c) == (field.prime, 0) {
                self.completions[c] = Zeroable::zeroed();
            } else if let Some(parallel) = (0..c).find(|&b| column(b) == column(c)) {
                self.completions.copy_within(parallel..=parallel, c);
            } else {
                self.find_slopes(simd, field, plane, column(c), plane.first_column() + COLUMNS);
                self.sum_lines(weighing, field.prime.into(), plane, triples.all_rows, c);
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

    #[inline(always)]
    fn sum_lines(
        &mut self,
        weighing: &W,
        prime: usize,
        plane: &Plane<W>,
        all_rows: W::Rows,
        c: usize,
    ) {
        let (lines, itself) = (&mut self.lines.0, prime + 1);
        for (&slope, term) in self.slopes.0[..plane.points].iter().zip(&self.terms.0) {
            lines[usize::from(slope)] += *term;
            if !W::CHEAP {
                self.is_occupied.0[usize::from(slope)] = true;
            }
        }
        let apex = W::unpack(&std::mem::replace(&mut lines[itself], Zeroable::zeroed())).0;
        let (apex, mut sum) =
            (Apex { count: weighing.count(apex), others: all_rows - apex }, W::Triples::zeroed());
        let mut occupied = 0;
        if W::CHEAP {
            for line in &lines[..itself] {
                sum += apex.completions(weighing, line);
            }
        } else {
            for (slope, is_occupied) in self.is_occupied.0[..itself].iter_mut().enumerate() {
                self.occupied.0[occupied] = slope as u16;
                occupied += usize::from(std::mem::take(is_occupied));
            }
            for &slope in &self.occupied.0[..occupied] {
                let completions = apex.completions(weighing, &lines[usize::from(slope)]);
                lines[usize::from(slope)] =
                    W::pack(Zeroable::zeroed(), Zeroable::zeroed(), completions);
                sum += completions;
            }
        }

        for (completions, &slope) in
            self.completions[c].iter_mut().zip(&self.slopes.0[plane.first_column()..])
        {
            let line = &lines[usize::from(slope)];
            let through_both =
                if W::CHEAP { apex.completions(weighing, line) } else { W::unpack(line).2 };
            *completions =
                if usize::from(slope) == itself { Zeroable::zeroed() } else { sum - through_both };
        }
        if W::CHEAP {
            lines[..itself].fill(Zeroable::zeroed());
        }
        for &slope in &self.occupied.0[..occupied] {
            lines[usize::from(slope)] = Zeroable::zeroed();
        }
    }
}

#[inline(always)]
fn equals<S: Simd>(simd: S, residues: Residues, value: u16) -> Residues {
    simd::equal(simd, residues, Residues::splat(value))
}

/// The rows at e_c itself, and those at all other points.
struct Apex<W: Weighing> {
    count: W::Count,
    others: W::Rows,
}

impl<W: Weighing> Apex<W> {
    /// The inner sum of f, for one line through the apex.
    #[inline(always)]
    fn completions(&self, weighing: &W, line: &W::Line) -> W::Triples {
        let (rows, squares, starting) = W::unpack(line);
        let count = weighing.count(rows);
        starting
            - weighing.triples(self.others - rows, W::pairs(count, count + self.count) - squares)
    }
}
