//! f(b, c): the triples of rows that keep the last leading minors non-zero when the last two columns are b, then c.
//!
//! f(b, c) = Σ_{L ∋ e_c, L ∌ e_b} Σ_{i ∈ L, i ≠ e_c} (t_i − μ_i·(|L| − μ_i)·(Z − |L|)), a sum over the pencil of e_c.
//! One pass adds the points up by their slope from e_c, and that serves every b. See docs/method.md, "The last three rows".

use super::triples::Triples;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::Vector;
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::Field;
use crate::enumerate::flats::plane::slopes::Slopes;
use crate::simd::{Lanes, Simd, Table16};

/// A word holds the sums of μ, μ² and t over a line, from these bits. A line has at most half of the 2^11 rows, and a
/// point a quarter, so they are at most 2^10 and 2^19, and under 2^32.
const SQUARES: u32 = 12;
const TRIPLES: u32 = 32;

pub(super) struct Pencils {
    /// f(b, c) at `[c][b]`.
    pub completions: [Vector<u64>; COLUMNS],
    runs: Slopes,
    slopes: Box<Buffer<u16>>,
    /// μ, μ² and t of each point, packed in a word.
    points: Box<Buffer<u64>>,
    /// The packed sums of each line through e_c, by its slope and without e_c itself. All zero between uses.
    lines: Box<Table16<u64>>,
}

impl Pencils {
    pub fn new() -> Self {
        Self {
            completions: Default::default(),
            runs: Slopes::new(),
            slopes: Buffer::new(),
            points: Buffer::new(),
            lines: bytemuck::zeroed_box(),
        }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane,
        triples: &Triples,
        columns: usize,
    ) {
        let points = plane.rows.0[..plane.points].iter().zip(&triples.starting.0);
        for (packed, (&rows, &starting)) in self.points.0.iter_mut().zip(points) {
            let rows = u64::from(rows);
            *packed = rows | (rows * rows) << SQUARES | u64::from(starting) << TRIPLES;
        }
        self.points.0[plane.points..][..8].fill(0);
        let column = |c: usize| plane.coordinates(plane.first_column() + c);
        for c in 0..columns {
            if column(c) == (field.prime, 0) {
                self.completions[c] = [0; COLUMNS];
            } else if let Some(parallel) = (0..c).find(|&b| column(b) == column(c)) {
                self.completions[c] = self.completions[parallel];
            } else {
                self.runs.slopes(simd, field, plane, column(c), &mut self.slopes);
                self.completions[c] = self.sum(field.prime.into(), plane, triples.all_rows);
            }
        }
    }

    /// f(b, c) for every b, from the slopes at e_c.
    #[inline(always)]
    fn sum(&mut self, prime: usize, plane: &Plane, all_rows: u32) -> Vector<u64> {
        // The points after the last weigh nothing.
        let slopes = self.slopes.0.as_chunks::<8>().0;
        let points = self.points.0.as_chunks::<8>().0;
        let lines = &mut self.lines.0;
        for (slopes, points) in slopes.iter().zip(points).take(plane.points.div_ceil(8)) {
            for (&slope, &point) in slopes.iter().zip(points) {
                let line = &mut lines[usize::from(slope)];
                *line = line.wrapping_add(point);
            }
        }
        let apex = std::mem::take(&mut self.lines.0[prime + 1]) as u32 % (1 << SQUARES);
        let completions = |line: u64| {
            let rows = line as u32 % (1 << SQUARES);
            let squares = line as u32 >> SQUARES;
            let size = rows.wrapping_add(apex);
            let pairs = rows.wrapping_mul(size).wrapping_sub(squares);
            // What is left is a part of the line's t, so 32 bits hold it.
            let barred = pairs.wrapping_mul(all_rows.wrapping_sub(size));
            u64::from(((line >> TRIPLES) as u32).wrapping_sub(barred))
        };
        let slopes = &self.slopes.0[plane.first_column()..][..COLUMNS];
        let through_b = Lanes::<u64, COLUMNS>::from_fn(|b| self.lines.0[usize::from(slopes[b])]);
        let mut all = Lanes::<u64, 16>::splat(0);
        for lines in &mut self.lines.0.as_chunks_mut().0[..=prime / 16] {
            all += Lanes(std::mem::take(lines)).map(completions);
        }
        let all = all.0.iter().fold(0u64, |all, &lane| all.wrapping_add(lane));
        let f = |b: usize| all.wrapping_sub(completions(through_b.0[b]));
        Lanes::from_fn(|b| if usize::from(slopes[b]) > prime { 0 } else { f(b) }).0
    }
}
