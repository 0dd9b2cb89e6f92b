//! Sums over the lines of one pencil, in two ways: the quicker one depends on the size of a weight.

use super::buffer::Buffer;
use super::plane::Plane;
use super::totals::Totals;
use super::triples::Triples;
use super::weighing::Weighing;
use crate::simd::{Lanes, Simd, Table16};
use bytemuck::Zeroable;

/// The points of a plane as seen from a column, the *apex*.
pub(super) struct Pencil<'a, W: Weighing> {
    pub weighing: &'a W,
    pub plane: &'a Plane<W>,
    pub triples: &'a Triples<W>,
    pub prime: usize,
    /// The slope to each point: p for the vertical line, and p + 1 for the apex itself.
    pub slopes: &'a [u16],
}

/// Sums over the points of a line, other than the apex: of μ_i in both its forms, of μ_i², and of t_i.
struct Line<W: Weighing>(W::Rows, W::Count, W::Pairs, W::Triples);

impl<W: Weighing> Pencil<'_, W> {
    /// Σ_i (t_i − μ_i·(|L| − μ_i)·(Z − |L|)), given the rows at the apex.
    #[inline(always)]
    fn completions<S: Simd>(
        &self,
        simd: S,
        apex: (W::Rows, W::Count),
        Line(rows, count, squares, starting): Line<W>,
    ) -> W::Triples {
        let off_the_line = self.triples.all_rows - apex.0 - rows;
        starting
            - self.weighing.triples(simd, off_the_line, W::pairs(count, count + apex.1) - squares)
    }
}

pub(super) trait Lines<W: Weighing> {
    fn new() -> Self;

    /// Gets ready for the pencils of another flat.
    #[inline(always)]
    fn prepare(&mut self, _plane: &Plane<W>, _triples: &Triples<W>) {}

    /// Returns the completions of all lines, and writes those of the line at each `wanted` slope up to p.
    fn sum<S: Simd>(
        &mut self,
        simd: S,
        pencil: &Pencil<W>,
        wanted: &[u16],
        sums: &mut [W::Triples],
    ) -> W::Triples;
}

/// For scalars: each point is added to a table with one instruction, and empty lines cost next to nothing.
pub(super) struct Table {
    /// μ² and μ share the first word, and t has the second.
    terms: Box<Buffer<Lanes<u64, 2>>>,
    by_slope: Box<Buffer<Lanes<u64, 2>>>,
}

impl Lines<Totals> for Table {
    fn new() -> Self {
        Self { terms: Buffer::new(), by_slope: Buffer::new() }
    }

    #[inline(always)]
    fn prepare(&mut self, plane: &Plane<Totals>, triples: &Triples<Totals>) {
        let points =
            plane.rows.0[..plane.points].iter().zip(&triples.squares.0).zip(&triples.starting.0);
        for (term, ((rows, square), starting)) in self.terms.0.iter_mut().zip(points) {
            *term = Lanes([u64::from(square.0[0]) << 32 | u64::from(rows.0[0]), starting.0[0]]);
        }
    }

    #[inline(always)]
    fn sum<S: Simd>(
        &mut self,
        simd: S,
        pencil: &Pencil<Totals>,
        wanted: &[u16],
        sums: &mut [Lanes<u64, 1>],
    ) -> Lanes<u64, 1> {
        let lines = &mut self.by_slope.0;
        for (&slope, &term) in pencil.slopes.iter().zip(&self.terms.0) {
            lines[usize::from(slope)] += term;
        }
        let unpack = |Lanes([packed, starting]): Lanes<u64, 2>| {
            let rows = Lanes([packed as u16]);
            Line::<Totals>(rows, rows, Lanes([(packed >> 32) as u32]), Lanes([starting]))
        };
        let Line(rows, count, ..) = unpack(lines[pencil.prime + 1]);
        let mut all = Lanes([0]);
        for &line in &lines[..pencil.prime + 1] {
            all += pencil.completions(simd, (rows, count), unpack(line));
        }
        for (sum, &slope) in sums.iter_mut().zip(wanted) {
            *sum = pencil.completions(simd, (rows, count), unpack(lines[usize::from(slope)]));
        }
        lines[..pencil.prime + 2].fill(Zeroable::zeroed());
        all
    }
}

/// For polynomials: each line is a linked list of points, and is added up in registers.
pub(super) struct Lists<W: Weighing> {
    /// The last point at each slope, and the one before each point, counted from 1.
    last: Box<Table16>,
    before: Box<Buffer<u16>>,
    occupied: Box<Buffer<u16>>,
    by_slope: Box<Buffer<W::Triples>>,
}

impl<W: Weighing> Lines<W> for Lists<W> {
    fn new() -> Self {
        Self {
            last: bytemuck::zeroed_box(),
            before: Buffer::new(),
            occupied: Buffer::new(),
            by_slope: Buffer::new(),
        }
    }

    #[inline(always)]
    fn sum<S: Simd>(
        &mut self,
        simd: S,
        pencil: &Pencil<W>,
        wanted: &[u16],
        sums: &mut [W::Triples],
    ) -> W::Triples {
        let Pencil { plane, triples, prime, slopes, .. } = *pencil;
        let (last, before, mut lines) = (&mut self.last.0, &mut self.before.0, 0usize);
        // The apex's own list is made to look begun, so that it is not taken for a line.
        last[prime + 1] = u16::MAX;
        for (point, (&slope, before)) in (1..u16::MAX).zip(slopes.iter().zip(&mut *before)) {
            *before = std::mem::replace(&mut last[usize::from(slope)], point);
            self.occupied.0[lines] = slope;
            lines = lines.wrapping_add(usize::from(*before == 0));
        }
        let apex = match std::mem::take(&mut last[prime + 1]) {
            u16::MAX => (Zeroable::zeroed(), Zeroable::zeroed()),
            point => {
                (plane.rows.0[usize::from(point - 1)], triples.counts.0[usize::from(point - 1)])
            }
        };

        let mut all = W::Triples::zeroed();
        for slope in self.occupied.0[..lines].iter().map(|&slope| usize::from(slope)) {
            let mut line = Line::<W>(
                Zeroable::zeroed(),
                Zeroable::zeroed(),
                Zeroable::zeroed(),
                Zeroable::zeroed(),
            );
            let mut next = last[slope];
            while let Some(i) = usize::from(next).checked_sub(1) {
                line.0 += plane.rows.0[i];
                line.1 += triples.counts.0[i];
                line.2 += triples.squares.0[i];
                line.3 += triples.starting.0[i];
                next = before[i];
            }
            self.by_slope.0[slope] = pencil.completions(simd, apex, line);
            all += self.by_slope.0[slope];
        }
        for (sum, slope) in sums.iter_mut().zip(wanted.iter().map(|&slope| usize::from(slope))) {
            *sum = if last[slope] == 0 { Zeroable::zeroed() } else { self.by_slope.0[slope] };
        }
        last[..=prime].fill(0);
        all
    }
}
