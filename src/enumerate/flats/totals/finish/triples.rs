//! Finds t_i, the number of independent triples of rows whose first row is at point i of a [`Plane`].
//!
//! Point i has μ_i rows, a line L has |L|, and the plane has Z. The second and third rows must both be away from i, and
//! must not be on one line through i. So
//!
//! ```text
//! t_i = μ_i·((Z − μ_i)² − Σ_{L ∋ i} (|L| − μ_i)²).
//! ```
//!
//! [`LineSums`] does the costly part, the sum over the lines that are not vertical. This file adds the vertical line of
//! each point, and handles the centre, through which all lines are vertical. See docs/method.md, "The last three rows".

use super::line_sums::LineSums;
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::Field;
use crate::simd::Simd;

/// The values t_i of the current flat.
pub(super) struct Triples {
    /// t_i for each point. A point has at most a quarter of the 2^11 rows, so t_i is under 2^31.
    pub starting: Box<Buffer<u32>>,
    /// Z, the number of rows outside the flat.
    pub all_rows: u32,
    /// Σ t_i, the number of all independent triples.
    pub all: u64,
    line_sums: LineSums,
}

impl Triples {
    pub fn new() -> Self {
        Self { starting: Buffer::new(), all_rows: 0, all: 0, line_sums: LineSums::new() }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane) {
        let rows = &plane.rows.0[..plane.points];
        // Until the last loop, `starting[i]` holds Σ (|L| − μ_i)²: the pairs of rows that are collinear with i.
        let collinear = &mut self.starting.0;
        self.line_sums.compute(simd, field, plane, collinear);
        let centre = u32::from(rows[plane.centre()]);
        let mut all_rows = centre;
        let mut through_centre = 0;
        let mut all = 0u64;
        for line in plane.vertical_lines() {
            let rows = rows[line.clone()].iter().map(|&rows| u32::from(rows));
            // `size` leaves out the centre, although the centre is on every vertical line.
            let size = rows.clone().fold(0, u32::wrapping_add);
            for (collinear, rows) in collinear[line].iter_mut().zip(rows) {
                let vertical = (size + centre).wrapping_sub(rows);
                *collinear = collinear.wrapping_add(vertical.wrapping_mul(vertical));
            }
            all_rows += size;
            through_centre += size * size;
        }
        collinear[plane.centre()] = through_centre;

        for (t, &rows) in self.starting.0.iter_mut().zip(rows) {
            let others = all_rows.wrapping_sub(rows.into());
            let independent_pairs = others.wrapping_mul(others).wrapping_sub(*t);
            *t = independent_pairs.wrapping_mul(rows.into());
            all = all.wrapping_add((*t).into());
        }
        self.all_rows = all_rows;
        self.all = all;
    }
}
