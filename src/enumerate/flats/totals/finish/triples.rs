//! t_i: the independent triples of rows that start at each point.
//!
//! t_i = μ_i·((Z − μ_i)² − Σ_{L ∋ i} (|L| − μ_i)²). `sight` sums over the lines that are not vertical, and the
//! vertical one is added here. See docs/method.md, "The last three rows".

use super::sight::Sight;
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::Field;
use crate::simd::Simd;

pub(super) struct Triples {
    /// t_i of each point. A point has at most a quarter of the rows, so it is under 2^31.
    pub starting: Box<Buffer<u32>>,
    /// Z and Σ t_i.
    pub all_rows: u32,
    pub all: u64,
    sight: Sight,
}

impl Triples {
    pub fn new() -> Self {
        Self { starting: Buffer::new(), all_rows: 0, all: 0, sight: Sight::new() }
    }

    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane) {
        let rows = &plane.rows.0[..plane.points];
        let collinear = &mut self.starting.0;
        self.sight.look(simd, field, plane, collinear);
        let centre = u32::from(rows[plane.centre()]);
        let mut all_rows = centre;
        let mut through_centre = 0;
        let mut all = 0u64;
        for line in plane.verticals() {
            let rows = rows[line.clone()].iter().map(|&rows| u32::from(rows));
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
            *t = others.wrapping_mul(others).wrapping_sub(*t).wrapping_mul(rows.into());
            all = all.wrapping_add((*t).into());
        }
        self.all_rows = all_rows;
        self.all = all;
    }
}
