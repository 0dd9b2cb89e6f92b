//! f(b, c): the triples of rows that keep the last leading minors non-zero when the last two columns are b, then c.
//!
//! f(b, c) = Σ_{L ∋ e_c, L ∌ e_b} Σ_{i ∈ L, i ≠ e_c} (t_i − μ_i·(|L| − μ_i)·(Z − |L|)), a sum over the pencil of e_c.

use super::Buffer;
use super::field::Residues;
use super::plane::Plane;
use super::triples::Triples;
use super::weighing::Weighing;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::Vector;
use crate::simd::Simd;
use bytemuck::Zeroable;

/// Sums over the points of a line.
#[derive(Zeroable)]
#[zeroable(bound = "")]
struct Line<W: Weighing> {
    triples: W::Triples,
    squares: W::Pairs,
    rows: W::Rows,
}

pub(super) struct Pencils<W: Weighing> {
    /// f(b, c) at `[c][b]`.
    pub completions: Box<[Vector<W::Triples>; COLUMNS]>,
    /// By slope: p is the vertical line, and p + 1 stands for e_c itself.
    lines: Box<Buffer<Line<W>>>,
    slopes: Box<Buffer<u16>>,
    /// The last point of each line.
    last: Box<Buffer<u16>>,
    occupied: Box<Buffer<u16>>,
}

impl<W: Weighing> Pencils<W> {
    pub fn new() -> Self {
        let completions = bytemuck::zeroed_box();
        Self { completions, lines: Buffer::new(), slopes: Buffer::new(), last: Buffer::new(), occupied: Buffer::new() }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, weighing: &W, plane: &Plane<W>, triples: &Triples<W>, columns: usize) {
        let column = |c: usize| (plane.xs.0[plane.points + c], plane.ys.0[plane.points + c]);
        for c in 0..columns {
            if column(c) == (plane.field.prime, 0) {
                self.completions[c] = Zeroable::zeroed();
            } else if let Some(parallel) = (0..c).find(|&b| column(b) == column(c)) {
                self.completions.copy_within(parallel..=parallel, c);
            } else {
                self.find_slopes(simd, plane, column(c), plane.points + columns);
                self.sum_lines(weighing, plane, triples, c, columns);
            }
        }
    }

    #[inline(always)]
    fn find_slopes<S: Simd>(&mut self, simd: S, plane: &Plane<W>, (cx, cy): (u16, u16), length: usize) {
        let (field, prime) = (&plane.field, plane.field.prime);
        let (xs, ys, slopes) = (plane.xs.vectors(length), plane.ys.vectors(length), self.slopes.vectors_mut(length));
        if cx == prime {
            for (slope, x) in slopes.iter_mut().zip(xs) {
                *slope = x.map(|x| x.wrapping_add(u16::from(x == prime)));
            }
            return;
        }
        for (run, &x) in slopes.iter_mut().zip(xs) {
            *run = field.subtract(x, cx);
        }
        let equals = |a: Residues, b: u16| a.map(|a| if a == b { u16::MAX } else { 0 });
        for ((slope, &x), &y) in slopes.iter_mut().zip(xs).zip(ys) {
            let finite = field.multiply(y + Residues::splat(prime - cy), field.invert(simd, slope));
            let vertical = equals(x, cx) | equals(x, prime);
            let no_line = (equals(x, cx) & equals(y, cy)) | (equals(x, prime) & equals(y, 0));
            *slope = (finite & !vertical) | (vertical & (Residues::splat(prime) - no_line));
        }
    }

    #[inline(always)]
    fn sum_lines(&mut self, weighing: &W, plane: &Plane<W>, triples: &Triples<W>, c: usize, columns: usize) {
        let (lines, itself) = (&mut self.lines.0, plane.field.prime + 1);
        let (slopes, column_slopes) = self.slopes.0.split_at(plane.points);
        let points = slopes.iter().zip(&plane.rows.0).zip(&triples.squares.0).zip(&triples.starting.0);
        for (i, (((&slope, &rows), &square), &starting)) in points.enumerate() {
            let line = &mut lines[usize::from(slope)];
            line.rows += rows;
            line.squares += square;
            line.triples += starting;
            self.last.0[usize::from(slope)] = i as u16;
        }
        self.last.0[usize::from(itself)] = u16::MAX;
        let mut count = 0;
        for (i, &slope) in slopes.iter().enumerate() {
            self.occupied.0[count] = slope;
            count += usize::from(self.last.0[usize::from(slope)] == i as u16);
        }

        let apex = std::mem::replace(&mut lines[usize::from(itself)], Zeroable::zeroed()).rows;
        let (apex_count, mut sum) = (weighing.count(apex), W::Triples::zeroed());
        for &slope in &self.occupied.0[..count] {
            let line = &mut lines[usize::from(slope)];
            let count = weighing.count(line.rows);
            let pairs = W::pairs(count, count + apex_count) - line.squares;
            line.triples = line.triples - weighing.triples(triples.all_rows - line.rows - apex, pairs);
            sum += line.triples;
        }
        for (completions, &slope) in self.completions[c].iter_mut().zip(&column_slopes[..columns]) {
            *completions = if slope == itself { Zeroable::zeroed() } else { sum - lines[usize::from(slope)].triples };
        }
        for &slope in &self.occupied.0[..count] {
            lines[usize::from(slope)] = Zeroable::zeroed();
        }
    }
}
