//! t_i: the independent triples of rows that start at each point. Most of a count's time is spent here.
//!
//! t_i = μ_i·((Z − μ_i)² − Σ_{L ∋ i} (|L| − μ_i)²). Each pair of points is visited once: a point looks only at the
//! points before its own line through the centre, and credits them with what they would have seen from their side.

use super::field::{Factor, LANES, Residues};
use super::plane::Plane;
use super::weighing::{View, Weighing};
use super::{Buffer, CAPACITY};
use crate::simd::Simd;
use bytemuck::Zeroable;

pub(super) struct Triples<W: Weighing> {
    /// μ_i, μ_i² and t_i of each point.
    pub counts: Box<Buffer<W::Count>>,
    pub squares: Box<Buffer<W::Pairs>>,
    pub starting: Box<Buffer<W::Triples>>,
    /// Z and Σ t_i.
    pub all_rows: W::Rows,
    pub all: W::Triples,
    /// The collinear pairs that each point finds itself, and those that later points credit it with.
    own: Box<Buffer<W::Pairs>>,
    credits: Box<Buffer<W::Pairs>>,
    slopes: Box<Buffer<u16>>,
    runs: Box<[Factor; CAPACITY / LANES]>,
}

impl<W: Weighing> Triples<W> {
    pub fn new() -> Self {
        Self {
            counts: Buffer::new(),
            squares: Buffer::new(),
            starting: Buffer::new(),
            all_rows: Zeroable::zeroed(),
            all: Zeroable::zeroed(),
            own: Buffer::new(),
            credits: Buffer::new(),
            slopes: Buffer::new(),
            runs: bytemuck::zeroed_box(),
        }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, weighing: &mut W, plane: &Plane<W>) {
        let mut all_rows = W::Rows::zeroed();
        let points = plane.rows.0[..plane.points].iter().zip(&mut self.counts.0).zip(&mut self.squares.0);
        for ((&rows, count), square) in points {
            *count = weighing.count(rows);
            *square = W::pairs(*count, *count);
            all_rows += rows;
        }
        self.all_rows = all_rows;
        self.credits.0[..plane.points].fill(Zeroable::zeroed());
        let mut start = 0;
        for &end in &plane.line_ends {
            self.look_back(simd, weighing, plane, start..end.into());
            start = end.into();
        }
        self.assemble(weighing, plane);
    }

    /// The points of one line through the centre share their x, and so the inverses of their runs to all others.
    #[inline(always)]
    fn look_back<S: Simd>(&mut self, simd: S, weighing: &mut W, plane: &Plane<W>, line: std::ops::Range<usize>) {
        let (field, seen) = (&plane.field, line.start);
        for (&x, run) in plane.xs.vectors(seen).iter().zip(self.slopes.vectors_mut(seen)) {
            *run = field.subtract(x, plane.xs.0[seen]);
        }
        for (run, inverse) in self.slopes.vectors(seen).iter().zip(self.runs.iter_mut()) {
            *inverse = field.invert(simd, run);
        }
        let unseen = Residues::from_fn(|lane| if lane > seen.wrapping_sub(1) % LANES { u16::MAX } else { 0 });
        for i in line {
            let lowered = Residues::splat(field.prime - plane.ys.0[i]);
            let slopes = self.slopes.vectors_mut(seen);
            for ((slope, &y), &inverse) in slopes.iter_mut().zip(plane.ys.vectors(seen)).zip(self.runs.iter()) {
                *slope = field.multiply(y + lowered, inverse);
            }
            if let Some(last) = slopes.last_mut() {
                *last = (*last & !unseen) | (unseen & Residues::splat(field.prime));
            }
            let view = View { viewer: self.counts.0[i], seen, prime: field.prime, slopes: &self.slopes, counts: &self.counts };
            self.own.0[i] = weighing.look(simd, view, &mut self.credits);
        }
    }

    /// A later point a credits i with μ_a·R, and adds μ_a² + 2·μ_a·(R − μ_i) to the square of its line.
    #[inline(always)]
    fn assemble(&mut self, weighing: &W, plane: &Plane<W>) {
        let all = weighing.count(self.all_rows);
        let finite = plane.line_ends.last().map_or(0, |&end| usize::from(end));
        let centre = if finite < plane.points { self.counts.0[finite] } else { Zeroable::zeroed() };
        let (mut later, mut later_squares, mut through_centre) = (W::Count::zeroed(), W::Pairs::zeroed(), W::Pairs::zeroed());
        for (index, &end) in plane.line_ends.iter().enumerate().rev() {
            let line = index.checked_sub(1).map_or(0, |before| plane.line_ends[before].into())..usize::from(end);
            let (mut size, mut squares) = (W::Count::zeroed(), W::Pairs::zeroed());
            for i in line.clone() {
                size += self.counts.0[i];
                squares += self.squares.0[i];
            }
            for i in line {
                let (count, credit) = (self.counts.0[i], self.credits.0[i] - W::pairs(self.counts.0[i], later));
                self.own.0[i] += credit + credit + later_squares + W::pairs(size + centre - count, size + centre - count);
            }
            later += size;
            later_squares += squares;
            through_centre += W::pairs(size, size);
        }
        self.own.0[finite] = through_centre;

        let mut sum = W::Triples::zeroed();
        let points = plane.rows.0[..plane.points].iter().zip(&self.counts.0).zip(&self.own.0).zip(&mut self.starting.0);
        for (((&rows, &count), &collinear), starting) in points {
            *starting = weighing.triples(rows, W::pairs(all - count, all - count) - collinear);
            sum += *starting;
        }
        self.all = sum;
    }
}
