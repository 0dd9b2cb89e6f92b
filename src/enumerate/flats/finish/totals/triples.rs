//! t_i: the independent triples of rows that start at each point.
//!
//! t_i = μ_i·((Z − μ_i)² − Σ_{L ∋ i} (|L| − μ_i)²). Each pair of points is visited once: a point looks only at the
//! points before its own vertical line, and credits them with what they would have seen from their side.

use super::sight::Sight;
use crate::enumerate::flats::finish::buffer::Buffer;
use crate::enumerate::flats::finish::field::Field;
use crate::enumerate::flats::finish::plane::Plane;
use crate::simd::Simd;

pub(super) struct Triples {
    /// t_i of each point. A point has at most a quarter of the rows, so it is under 2^31.
    pub starting: Box<Buffer<u32>>,
    /// Z and Σ t_i.
    pub all_rows: u32,
    pub all: u64,
    sight: Box<Sight>,
}

impl Triples {
    pub fn new() -> Self {
        Self { starting: Buffer::new(), all_rows: 0, all: 0, sight: bytemuck::zeroed_box() }
    }

    /// A later point a that sees R at the slope of i adds μ_a² + 2·μ_a·(R − μ_i) to the square of that line.
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane) {
        self.sight.look_back(simd, field, plane);
        let (rows, collinear) = (&plane.rows.0[..plane.points], &mut self.starting.0);
        let centre = u32::from(rows[plane.centre()]);
        let (mut later, mut later_squares, mut through_centre) = (0, 0, 0);
        for line in plane.verticals().rev() {
            let (mut size, mut squares) = (0u32, 0u32);
            for rows in rows[line.clone()].iter().map(|&rows| u32::from(rows)) {
                (size, squares) = (size.wrapping_add(rows), squares.wrapping_add(rows * rows));
            }
            for i in line {
                let rows = u32::from(rows[i]);
                let credit = self.sight.credit(i).wrapping_sub(rows.wrapping_mul(later));
                let vertical = (size + centre).wrapping_sub(rows);
                collinear[i] = (self.sight.own(i).wrapping_add(credit << 1))
                    .wrapping_add(later_squares)
                    .wrapping_add(vertical.wrapping_mul(vertical));
            }
            later += size;
            later_squares += squares;
            through_centre += size * size;
        }
        collinear[plane.centre()] = through_centre;

        let (all_rows, mut all) = (later + centre, 0u64);
        for (t, &rows) in self.starting.0.iter_mut().zip(rows) {
            let others = all_rows.wrapping_sub(rows.into());
            *t = others.wrapping_mul(others).wrapping_sub(*t).wrapping_mul(rows.into());
            all = all.wrapping_add((*t).into());
        }
        (self.all_rows, self.all) = (all_rows, all);
    }
}
