//! The kernel that finds f(b, c): the number of triples of rows that keep the last three leading minors non-zero when
//! the last two columns are b and then c.
//!
//! **Input:** a [`Plane`], with μ_i rows at point i and Z rows in all, and the t_i of [`Triples`]. **Output:** f(b, c)
//! for all columns b and c. With e_c for the point of column c, and |L| for the number of rows on a line L,
//!
//! ```text
//! f(b, c) = Σ_{L ∋ e_c, L ∌ e_b} g(L),   where   g(L) = Σ_{i ∈ L, i ≠ e_c} (t_i − μ_i·(|L| − μ_i)·(Z − |L|)).
//! ```
//!
//! g(L) counts the independent triples whose first row is on L but not at e_c, and whose second row is off L.
//! docs/method.md, "The last three rows", proves that these are the triples to count.
//!
//! **Idea.** The lines through e_c, its *pencil*, are told apart by their slopes. Since Σ μ_i·(|L| − μ_i) = |L|·Σ μ_i −
//! Σ μ_i², g(L) needs only three sums over L: those of μ, μ² and t. We pack the three values of a point in one 64-bit
//! word, so one addition for each point gives all three sums of all lines. Then f(b, c) is the sum of g over the whole
//! pencil, minus g of the line through e_b. It is 0 if e_b and e_c are dependent.
//!
//! **Cost.** Each column takes one loop over the points and one over the slopes, and these give f(b, c) for every b.

use super::triples::Triples;
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::flat::Vector;
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::Field;
use crate::enumerate::flats::plane::slopes::Slopes;
use crate::simd::{Lanes, Simd, Table16};

/// A packed word has μ in its low 12 bits, μ² from bit `SQUARES`, and t from bit `TRIPLES`. No sum over a line carries
/// into the next field: a line has at most half of the 2^11 rows and a point at most a quarter, so the three sums are
/// at most 2^10, at most 2^19, and under 2^32.
const SQUARES: u32 = 12;
const TRIPLES: u32 = 32;

/// The values f(b, c) of the current flat, and the buffers in which they are computed.
pub(super) struct Pencils {
    /// f(b, c) at `[c][b]`.
    pub completions: [Vector<u64>; COLUMNS],
    slope_finder: Slopes,
    /// The slope from e_c to each point and column, as [`Slopes::slopes`] gives it.
    slopes: Box<Buffer<u16>>,
    /// μ, μ² and t of each point, packed in a word.
    points: Box<Buffer<u64>>,
    /// For each slope, the sum of the packed words on that line through e_c, without e_c itself. All are zero between
    /// uses.
    lines: Box<Table16<u64>>,
}

impl Pencils {
    pub fn new() -> Self {
        Self {
            completions: Default::default(),
            slope_finder: Slopes::new(),
            slopes: Buffer::new(),
            points: Buffer::new(),
            lines: bytemuck::zeroed_box(),
        }
    }

    /// Fills [`Self::completions`] for the first `columns` columns.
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
        // `sum` takes the points in eights, so the last ones are followed by points of no weight.
        self.points.0[plane.points..][..8].fill(0);
        let column = |c: usize| plane.coordinates(plane.first_column() + c);
        for c in 0..columns {
            if column(c) == (field.prime, 0) {
                // The point e_c is zero, so it is dependent with every e_b.
                self.completions[c] = [0; COLUMNS];
            } else if let Some(parallel) = (0..c).find(|&b| column(b) == column(c)) {
                // An earlier column has the same point, and so the same pencil.
                self.completions[c] = self.completions[parallel];
            } else {
                self.slope_finder.slopes(simd, field, plane, column(c), &mut self.slopes);
                self.completions[c] = self.sum(field.prime.into(), plane, triples.all_rows);
            }
        }
    }

    /// Returns f(b, c) for every b, given the slopes from e_c. `all_rows` is Z.
    #[inline(always)]
    fn sum(&mut self, prime: usize, plane: &Plane, all_rows: u32) -> Vector<u64> {
        // Add each point to its line. The loop is unrolled by eight.
        let slopes = self.slopes.0.as_chunks::<8>().0;
        let points = self.points.0.as_chunks::<8>().0;
        let lines = &mut self.lines.0;
        for (slopes, points) in slopes.iter().zip(points).take(plane.points.div_ceil(8)) {
            for (&slope, &point) in slopes.iter().zip(points) {
                let line = &mut lines[usize::from(slope)];
                *line = line.wrapping_add(point);
            }
        }
        // The point e_c itself has the slope p + 1, so that is where μ_c has gone.
        let origin_rows = std::mem::take(&mut self.lines.0[prime + 1]) as u32 % (1 << SQUARES);
        // g(L), from the packed sums of L. `size` is |L|, and `pairs` is Σ μ_i·(|L| − μ_i).
        let completions = |line: u64| {
            let rows = line as u32 % (1 << SQUARES);
            let squares = line as u32 >> SQUARES;
            let size = rows.wrapping_add(origin_rows);
            let pairs = rows.wrapping_mul(size).wrapping_sub(squares);
            // These triples have their second row on L. They are among those that the line's sum of t counts, so the
            // difference fits 32 bits.
            let barred = pairs.wrapping_mul(all_rows.wrapping_sub(size));
            u64::from(((line >> TRIPLES) as u32).wrapping_sub(barred))
        };
        let slopes = &self.slopes.0[plane.first_column()..][..COLUMNS];
        let through_b = Lanes::<u64, COLUMNS>::from_fn(|b| self.lines.0[usize::from(slopes[b])]);
        // Sum g over the pencil, sixteen lines at a time, and clear the lines for the next column.
        let mut all = Lanes::<u64, 16>::splat(0);
        for lines in &mut self.lines.0.as_chunks_mut().0[..=prime / 16] {
            all += Lanes(std::mem::take(lines)).map(completions);
        }
        let all = all.0.iter().fold(0u64, |all, &lane| all.wrapping_add(lane));
        let f = |b: usize| all.wrapping_sub(completions(through_b.0[b]));
        // A slope above p means that e_b is zero or is the same point as e_c.
        Lanes::from_fn(|b| if usize::from(slopes[b]) > prime { 0 } else { f(b) }).0
    }
}
