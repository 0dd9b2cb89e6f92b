//! t_i: the independent triples of rows that start at each point. Most of a count's time is spent here.
//!
//! t_i = μ_i·((Z − μ_i)² − Σ_{L ∋ i} (|L| − μ_i)²). Each pair of points is visited once: a point looks only at the
//! points before its own line through the centre, and credits them with what they would have seen from their side.

use super::buffer::{Buffer, CAPACITY};
use super::field::{Factor, Field, LANES, Residues};
use super::plane::Plane;
use super::weighing::{VIEWERS, View, Weighing};
use crate::simd::{self, Simd};
use bytemuck::Zeroable;

/// From the current line through the centre to 32 points.
#[derive(Zeroable)]
#[repr(align(64))]
struct Run {
    /// 1/(x − x_j), and 0 for a point that is not before the line.
    inverse: Factor,
    /// p for such a point, and 0 otherwise.
    unseen: Residues,
}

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
    slopes: Box<[Buffer<u16>; VIEWERS]>,

    runs: Box<[Run; CAPACITY / LANES]>,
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
            slopes: bytemuck::zeroed_box(),
            runs: bytemuck::zeroed_box(),
        }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, weighing: &mut W, field: &Field, plane: &Plane<W>) {
        let mut all_rows = W::Rows::zeroed();
        let points =
            plane.rows.0[..plane.points].iter().zip(&mut self.counts.0).zip(&mut self.squares.0);
        for ((&rows, count), square) in points {
            *count = weighing.count(rows);
            *square = W::pairs(*count, *count);
            all_rows += rows;
        }
        self.all_rows = all_rows;
        self.credits.0[..plane.first_column()].fill(Zeroable::zeroed());
        self.look_back(simd, weighing, field, plane);
        self.assemble(simd, weighing, plane);
    }

    #[inline(always)]
    fn look_back<S: Simd>(&mut self, simd: S, weighing: &mut W, field: &Field, plane: &Plane<W>) {
        let finite = plane.finite();
        for run in &mut self.runs[..finite.div_ceil(LANES)] {
            *run = Run { inverse: Zeroable::zeroed(), unseen: Residues::splat(field.prime) };
        }
        // The line of the last viewer so far. Its points share their x, and so their runs.
        let mut line = 0;
        for first in (0..finite).step_by(VIEWERS) {
            let mut view = View { prime: field.prime, viewers: Zeroable::zeroed(), seen: 0 };
            // Spare viewers repeat the last point, and weigh nothing.
            let viewers = VIEWERS.min(finite - first);
            view.viewers[..viewers].copy_from_slice(&self.counts.0[first..first + viewers]);
            view.seen = plane.line_starts.0[first + viewers - 1].into();
            let ys = plane.ys.vectors(view.seen);
            for (k, slopes) in self.slopes.iter_mut().enumerate() {
                let viewer = first + k.min(viewers - 1);
                if usize::from(plane.line_starts.0[viewer]) != line {
                    line = plane.line_starts.0[viewer].into();
                    let lengths = slopes.vectors_mut(line);
                    for (length, &x) in lengths.iter_mut().zip(plane.xs.vectors(line)) {
                        *length = Residues::splat(plane.xs.0[line]).zip(x, u16::saturating_sub);
                    }
                    for (length, run) in lengths.iter().zip(self.runs.iter_mut()) {
                        run.inverse = field.invert(simd, length);
                        run.unseen = simd::equal(simd, *length, Residues::splat(0))
                            & Residues::splat(field.prime);
                    }
                }
                let lowered = Residues::splat(field.prime.wrapping_sub(plane.ys.0[viewer]));
                for ((slope, &y), run) in
                    slopes.vectors_mut(CAPACITY).iter_mut().zip(ys).zip(self.runs.iter())
                {
                    *slope = field.multiply(simd, y + lowered, &run.inverse) | run.unseen;
                }
            }
            let own = weighing.look(simd, &view, &self.slopes, &self.counts, &mut self.credits);
            self.own.0[first..first + VIEWERS].copy_from_slice(&own);
        }
    }

    /// A later point a credits i with μ_a·R, and adds μ_a² + 2·μ_a·(R − μ_i) to the square of its line.
    #[inline(always)]
    fn assemble<S: Simd>(&mut self, simd: S, weighing: &W, plane: &Plane<W>) {
        let all = weighing.count(self.all_rows);
        let finite = plane.finite();
        let centre = if finite < plane.points { self.counts.0[finite] } else { Zeroable::zeroed() };
        let (mut later, mut later_squares, mut through_centre) =
            (W::Count::zeroed(), W::Pairs::zeroed(), W::Pairs::zeroed());
        let mut end = finite;
        while end > 0 {
            let line = usize::from(plane.line_starts.0[end - 1])..end;
            end = line.start;
            let (mut size, mut squares) = (W::Count::zeroed(), W::Pairs::zeroed());
            for i in line.clone() {
                size += self.counts.0[i];
                squares += self.squares.0[i];
            }
            for i in line {
                let (count, credit) = (
                    self.counts.0[i],
                    self.credits.0[W::credit_of(i)] - W::pairs(self.counts.0[i], later),
                );
                self.own.0[i] += credit
                    + credit
                    + later_squares
                    + W::pairs(size + centre - count, size + centre - count);
            }
            later += size;
            later_squares += squares;
            through_centre += W::pairs(size, size);
        }
        self.own.0[finite] = through_centre;

        let mut sum = W::Triples::zeroed();
        let points = plane.rows.0[..plane.points]
            .iter()
            .zip(&self.counts.0)
            .zip(&self.own.0)
            .zip(&mut self.starting.0);
        for (((&rows, &count), &collinear), starting) in points {
            *starting =
                weighing.triples(simd, rows, W::pairs(all - count, all - count) - collinear);
            sum += *starting;
        }
        self.all = sum;
    }
}
