//! For each point i, the sum of (|L| − μ_i)² over the lines L through it that are not vertical.
//!
//! Let Δ be the run from the vertical line A to another, B. From a point a on A, a point j on B has the slope
//! y_j/Δ − y_a/Δ. So all points of A see B as one image, its weights laid out by y_j/Δ, each with a shift of its own.
//! A point adds up a few shifted images, and never visits another point.
//! See docs/method.md, "Totals: one vector for each vertical line".

use super::images::{CacheLine, FULL, Images, Mark, REGISTERS, SLOPES};
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::{Field, LANES, Residues};
use crate::enumerate::flats::plane::slopes::Slopes;
use crate::simd::{self, Lanes, Simd, no_inline};

pub(super) struct Sight {
    runs: Slopes,
    /// y_j/Δ of each point.
    places: Box<Buffer<u16>>,
    /// Each point's mark at slope 0, and at its place.
    unplaced: Box<Buffer<Mark>>,
    marks: Box<Buffer<Mark>>,
    /// y_a/Δ for each point a of the vertical line in hand, and each other vertical line.
    shifts: Vec<Residues>,
    /// The points that weigh more than a byte holds.
    heavy: Vec<usize>,
    room: Vec<CacheLine>,
}

impl Sight {
    pub fn new() -> Self {
        Self {
            runs: Slopes::new(),
            places: Buffer::new(),
            unplaced: Buffer::new(),
            marks: Buffer::new(),
            shifts: Vec::new(),
            heavy: Vec::new(),
            room: Vec::new(),
        }
    }

    /// Writes that sum to `seen`, for each point but the centre.
    #[inline(always)]
    pub fn look<S: Simd>(&mut self, simd: S, field: &Field, plane: &Plane, seen: &mut [u32]) {
        // Equal blocks, of a size that the compiler knows.
        let vectors = usize::from(field.prime).div_ceil(SLOPES);
        match vectors.div_ceil(vectors.div_ceil(REGISTERS)) {
            ..=2 => no_inline!(simd, self.look_in::<S, 2>(simd, field, plane, seen)),
            3 => no_inline!(simd, self.look_in::<S, 3>(simd, field, plane, seen)),
            4 => no_inline!(simd, self.look_in::<S, 4>(simd, field, plane, seen)),
            5 => no_inline!(simd, self.look_in::<S, 5>(simd, field, plane, seen)),
            6 => no_inline!(simd, self.look_in::<S, 6>(simd, field, plane, seen)),
            7 => no_inline!(simd, self.look_in::<S, 7>(simd, field, plane, seen)),
            _ => no_inline!(simd, self.look_in::<S, REGISTERS>(simd, field, plane, seen)),
        }
    }

    #[inline(always)]
    fn look_in<S: Simd, const W: usize>(
        &mut self,
        simd: S,
        field: &Field,
        plane: &Plane,
        seen: &mut [u32],
    ) {
        let Self { runs, places, unplaced, marks, shifts, heavy, room } = self;
        let verticals = plane.verticals().len();
        let finite = plane.centre();
        let stride = verticals.div_ceil(LANES);
        let mut images = Images::<W>::new(room, verticals, field.prime);
        let rows = &plane.rows.0[..finite];
        let vertical_of = &plane.vertical_of.0;
        for ((mark, &vertical), &rows) in unplaced.0.iter_mut().zip(vertical_of).zip(rows) {
            *mark = images.mark(vertical, rows);
        }
        heavy.clear();
        if rows.iter().fold(0, |bits, rows| bits | rows) > FULL {
            heavy.extend((0..finite).filter(|&j| rows[j] > FULL));
        }

        for (own, line) in plane.verticals().enumerate() {
            runs.start_at(simd, field, plane, plane.vertical_xs.0[own]);
            for (vector, &y) in plane.ys.vectors(finite).iter().enumerate() {
                let place = field.multiply(simd, y, &runs.to_points(simd, field, plane, vector));
                let unplaced = unplaced.vectors(finite)[vector];
                places.vectors_mut(finite)[vector] = place;
                marks.vectors_mut(finite)[vector] =
                    Lanes::from_fn(|j| unplaced.0[j].at(place.0[j]));
            }
            // All at once, so that no sum waits for its shifts.
            shifts.resize(shifts.len().max(line.len() * stride), Residues::splat(0));
            for vector in 0..stride {
                let inverse = runs.to_verticals(field, vector);
                for (index, &y) in plane.ys.0[line.clone()].iter().enumerate() {
                    let y = simd::opaque(simd, Residues::splat(y));
                    shifts[index.wrapping_mul(stride).wrapping_add(vector)] =
                        field.multiply(simd, y, &inverse);
                }
            }
            images.draw(simd, &marks.0[..finite], own);
            for (index, seen) in seen[line].iter_mut().enumerate() {
                let shifts: &[u16] = bytemuck::cast_slice(&shifts[index.wrapping_mul(stride)..]);
                let on_line = |j: usize, slope: usize| {
                    let b = usize::from(vertical_of[j]);
                    b != own && (slope as u16 + shifts[b]) % field.prime == places.0[j]
                };
                let excess = |slope| {
                    let met = heavy.iter().filter(|&&j| on_line(j, slope));
                    met.map(|&j| u32::from(rows[j] - FULL)).sum()
                };
                *seen = images.sum_of_squares(simd, shifts, excess);
            }
        }
    }
}
