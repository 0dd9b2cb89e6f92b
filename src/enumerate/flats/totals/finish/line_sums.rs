//! The kernel that weighs the lines through every point of a plane. The finish for totals needs them for t_i.
//!
//! **Input:** a [`Plane`], whose point i has coordinates (x_i, y_i) modulo a prime p, and μ_i rows. **Output:** for
//! each point a but the centre, the sum of (|L| − μ_a)² over the lines L through a that are not vertical, where |L| is
//! the number of rows on L. The centre is the point at infinity in which the vertical lines meet.
//!
//! **Idea.** The points lie on few vertical lines. Let a be on the vertical line A, and j on another one, B, whose x is
//! greater by dx. The slope from a to j is y_j/dx − y_a/dx. The first term does not depend on a, so we build one *slope
//! histogram* of B for all points of A: an array of p bins, with μ_j in bin y_j/dx. Shifted cyclically to the left
//! by y_a/dx, it gives the rows of B by their slope from a: slope s reads bin s + y_a/dx.
//! We add the shifted histograms of all B, and sum the squares.
//!
//! **Example.** Let p = 5 and a = (0, 1). The points (2, 0) and (2, 4), with 3 rows and 1 row, have the histogram `3 0
//! 1 0 0`, since 1/2 = 3. The shift y_a/dx = 3 turns it into `0 0 3 0 1`. A point (1, 3) with 2 rows adds `0 0 2 0 0`,
//! and the output for a is 5² + 1² = 26.
//!
//! **Why it is right.** The lines through a that are not vertical correspond to the p slopes, and each point off A is
//! on exactly one of them. So the sum at a slope is |L| − μ_a. Points are collinear modulo p exactly when they are so
//! over the integers (see `plane/chart.rs`). [`Field::multiply`] scales all slopes by one non-zero constant, which only
//! renumbers them. A bin is a byte that saturates at 255; [`SlopeHistograms`] sums such slopes again exactly.
//!
//! **Speed and cost.** No slope between two points is ever computed, and one SIMD addition handles w slopes, where w is
//! 32, or 64 with AVX-512. With P points on v vertical lines, the sums take about P·v·p/w additions. Filling the
//! histograms takes P·v stores of a byte and about 2·v²·p/w of a vector, since each is stored twice in a row to make a
//! shift one load. With AVX-512, [`Scaling`] fills them faster. At n = 10, P is about 200 and v about 17.
//!
//! See docs/kernels.md, "Totals: one vector for each vertical line".

use super::scaling::{PRIME_LIMIT, Scaling};
use super::slope_histograms::{Bin, CacheLine, REGISTERS, SATURATED, SlopeHistograms};
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::{Field, LANES, Residues};
use crate::enumerate::flats::plane::slopes::Slopes;
use crate::simd::{self, Lanes, Simd, no_inline};

/// One thread's buffers for this kernel. They are reused from one plane to the next.
pub(super) struct LineSums {
    /// Gives 1/dx from the current vertical line A to the others.
    slope_finder: Slopes,
    /// For each point j, the index y_j/dx of its bin in the histogram of its vertical line.
    bin_indices: Box<Buffer<u16>>,
    /// For each point, its weight in bin 0 of its vertical line's histogram. This does not depend on A. A [`Bin`] is a
    /// store that is yet to be made: a position in the histograms, and a weight of at most 255.
    unplaced_bins: Box<Buffer<Bin>>,
    /// The same weights, each moved to the bin that `bin_indices` names.
    bins: Box<Buffer<Bin>>,
    /// The shifts y_a/dx. Each point a of A has one for every vertical line, padded to whole SIMD vectors.
    shifts: Vec<Residues>,
    /// The points with more than 255 rows, whose weight does not fit a bin.
    heavy: Vec<usize>,
    /// The memory of the histograms.
    storage: Vec<CacheLine>,
    scaling: Scaling,
}

impl LineSums {
    pub fn new() -> Self {
        Self {
            slope_finder: Slopes::new(),
            bin_indices: Buffer::new(),
            unplaced_bins: Buffer::new(),
            bins: Buffer::new(),
            shifts: Vec::new(),
            heavy: Vec::new(),
            storage: Vec::new(),
            scaling: Scaling::new(),
        }
    }

    /// Sets `sums[a]` to Σ (|L| − μ_a)² over the lines L through a that are not vertical, for each point a but the
    /// centre.
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane, sums: &mut [u32]) {
        // The slopes are summed in blocks that fit the registers. We take the fewest blocks, all of one size, and make
        // that size a constant so that the compiler unrolls the loops over a block.
        let vectors = usize::from(field.prime).div_ceil(size_of::<S::Bytes>());
        macro_rules! in_blocks_of {
            ($width:expr) => {
                no_inline!(
                    simd,
                    line_sums,
                    self.compute_in_blocks::<S, $width>(simd, field, plane, sums)
                )
            };
        }
        match vectors.div_ceil(vectors.div_ceil(REGISTERS)) {
            ..=1 => in_blocks_of!(1),
            2 => in_blocks_of!(2),
            3 => in_blocks_of!(3),
            4 => in_blocks_of!(4),
            5 => in_blocks_of!(5),
            6 => in_blocks_of!(6),
            7 => in_blocks_of!(7),
            _ => in_blocks_of!(REGISTERS),
        }
    }

    /// Does the work of [`Self::compute`], with `W` SIMD vectors of slopes in a block.
    #[inline(always)]
    fn compute_in_blocks<S: Simd, const W: usize>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane,
        sums: &mut [u32],
    ) {
        let Self {
            slope_finder,
            bin_indices,
            unplaced_bins,
            bins,
            shifts,
            heavy,
            storage,
            scaling,
        } = self;
        let vertical_lines = plane.vertical_lines().len();
        // The centre is the last point, so its index is the number of the others.
        let finite = plane.centre();
        // The shifts of one point take `stride` SIMD vectors.
        let stride = vertical_lines.div_ceil(LANES);
        let mut histograms =
            SlopeHistograms::<S, W>::new(simd, storage, vertical_lines, field.prime);
        let rows = &plane.rows.0[..finite];
        let vertical_of = &plane.vertical_of.0;
        heavy.clear();
        // Some weight exceeds 255 exactly when the bitwise OR of all weights does.
        if rows.iter().fold(0, |bits, rows| bits | rows) > SATURATED {
            heavy.extend((0..finite).filter(|&j| rows[j] > SATURATED));
        }

        // The histograms are filled by lookups where that is fast, and otherwise one bin at a time.
        let by_lookup =
            S::HAS_FAST_LOOKUP && W <= 4 && field.prime < PRIME_LIMIT && heavy.is_empty();
        if by_lookup {
            scaling.start::<S, W>(field, plane);
        } else {
            for ((bin, &vertical), &rows) in unplaced_bins.0.iter_mut().zip(vertical_of).zip(rows) {
                *bin = histograms.bin(vertical, rows);
            }
        }

        // Each vertical line is A in turn: `own` is its number, and `line` is the range of its points.
        for (own, line) in plane.vertical_lines().enumerate() {
            slope_finder.start_at(simd, field, plane, plane.vertical_xs.0[own]);
            // Step 1: find the shifts of all points of A. They are computed ahead, so that no sum waits for them.
            shifts.resize(shifts.len().max(line.len() * stride), Residues::splat(0));
            for vector in 0..stride {
                let inverse = slope_finder.inverse_dx_of_lines(field, vector);
                for (index, &y) in plane.ys.0[line.clone()].iter().enumerate() {
                    // `opaque` changes no value. It hides that all lanes are equal, which would lead to slower code.
                    let y = simd::opaque(simd, Residues::splat(y));
                    shifts[index.wrapping_mul(stride).wrapping_add(vector)] =
                        field.multiply(simd, y, &inverse);
                }
            }
            // Step 2: fill the histograms.
            if by_lookup {
                scaling.fill(simd, (field, plane), own, &mut histograms);
            } else {
                // Find the bin y_j/dx of every point j, for 32 points at a time.
                for (vector, &y) in plane.ys.vectors(finite).iter().enumerate() {
                    let inverse = slope_finder.inverse_dx_of_points(simd, field, plane, vector);
                    let indices = field.multiply(simd, y, &inverse);
                    let unplaced_bins = unplaced_bins.vectors(finite)[vector];
                    bin_indices.vectors_mut(finite)[vector] = indices;
                    bins.vectors_mut(finite)[vector] =
                        Lanes::from_fn(|j| unplaced_bins.0[j].at(indices.0[j]));
                }
                // For A itself 1/dx is given as 0, which puts all its points in bin 0. Those points lie on no line that
                // we weigh, so `fill` clears the histogram `own` again.
                histograms.fill(&bins.0[..finite], own);
            }
            // Step 3: for each point a of A, add the shifted histograms and sum the squares.
            for (index, sum) in sums[line].iter_mut().enumerate() {
                let shifts: &[u16] = bytemuck::cast_slice(&shifts[index.wrapping_mul(stride)..]);
                // Whether point j is on the line through a that has this slope.
                let on_line = |j: usize, slope: usize| {
                    let b = usize::from(vertical_of[j]);
                    b != own && (slope as u16 + shifts[b]) % field.prime == bin_indices.0[j]
                };
                // The rows on that line that the bins lack, because a bin holds at most 255.
                let excess = |slope| {
                    let met = heavy.iter().filter(|&&j| on_line(j, slope));
                    met.map(|&j| u32::from(rows[j] - SATURATED)).sum()
                };
                *sum = histograms.sum_of_squares(shifts, excess);
            }
        }
    }
}
