//! Coordinates modulo a prime for the rows and columns, in the quotient by a ±1 flat of codimension 3.
//!
//! The prime exceeds every determinant of three points, so points are equal or collinear modulo it exactly when they
//! are so over the integers. Coordinates are chosen so that one point, the *centre*, is the only point at infinity,
//! and the lines through it are the vertical ones, x = constant. The centre is (p, 1), and zero is (p, 0).
//! See docs/method.md, "The last three rows".

use super::buffer::{Buffer, CAPACITY};
use super::field::{Field, Fields, LANES, Residues};
use super::metric::{Extremes, Metric};
use crate::enumerate::flats::cube::{COLUMNS, Cube, at_row_zero, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{self, Lanes, Simd};

pub(super) struct Chart {
    pub cube: Cube,
    /// Of every row, and from [`Self::first_column`] every column: first X, Y and Z, and in the end x and y.
    pub coordinates: [Box<Buffer<u16>>; 3],
    /// x·p + y.
    pub cells: Box<Buffer<u32>>,
}

impl Chart {
    pub fn new(cube: Cube) -> Self {
        Self {
            cube,
            coordinates: [Buffer::new(), Buffer::new(), Buffer::new()],
            cells: Buffer::new(),
        }
    }

    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.cube.rows().next_multiple_of(LANES)
    }

    /// Finds all coordinates. Returns their field, which is the least exact one in which some line through the centre is free.
    #[inline(always)]
    pub fn find<'f, S: Simd>(&mut self, simd: S, flat: &Flat, fields: &'f Fields) -> &'f Field {
        let cube = self.cube;
        let kernel = Lanes::from_fn(|a| Lanes(flat.kernel[a]).map(i32::from).0).0;
        let Extremes { shortest, squared_determinant } = Metric::new(&kernel).extremes(cube);
        let length = self.first_column() + COLUMNS;
        for field in fields.exact(squared_determinant) {
            self.tabulate(simd, field, &kernel, shortest);
            if self.clear_infinity(simd, field, length) {
                self.dehomogenise(simd, field, length);
                return field;
            }
        }
        unreachable!("the last field has more lines than there are points")
    }

    /// Finds X, Y and Z of every row and column, in a basis in which X and Z vanish on the centre.
    #[inline(always)]
    fn tabulate<S: Simd>(
        &mut self,
        simd: S,
        field: &Field,
        kernel: &[Vector<i32>; 3],
        centre: [i32; 3],
    ) {
        let cube = self.cube;
        let first_column = self.first_column();
        let pivot = (0..3).find(|&a| field.residue(centre[a]) != 0).unwrap_or(0);
        let mut forms = [kernel[pivot]; 3];
        for (form, a) in [(0, (pivot + 1) % 3), (2, (pivot + 2) % 3)] {
            forms[form] = (Lanes(kernel[a]) * Lanes::splat(centre[pivot])
                - Lanes(kernel[pivot]) * Lanes::splat(centre[a]))
            .0;
        }
        let low_bits = cube.n.min(LANES.ilog2() as usize);
        let lane = Residues::from_fn(|lane| lane as u16);
        for (values, form) in self.coordinates.iter_mut().zip(forms) {
            let columns = Lanes(form).map(|entry| field.residue(entry)).0;
            let step = |j: usize| field.lift(Residues::splat(columns[j].wrapping_neg()));
            // The low bits of a row's number are its lane, and the others its vector.
            let mut first = Residues::splat(field.residue(at_row_zero(&form)));
            for j in 0..low_bits {
                let bit = Residues::splat(1 << j);
                first = field.add(first, step(j) & simd::equal(simd, lane & bit, bit));
            }
            let vectors = values.vectors_mut(CAPACITY);
            tabulate(
                vectors,
                first,
                cube.n - low_bits,
                |j| step(low_bits + j),
                |a, b| field.add(a, b),
            );
            vectors[first_column / LANES] = Residues::splat(0);
            values.0[first_column..][..COLUMNS].copy_from_slice(&columns);
        }
    }

    /// Adds multiples of X to Z until the line Z = 0 holds nothing but the centre.
    #[inline(always)]
    fn clear_infinity<S: Simd>(&mut self, simd: S, field: &Field, length: usize) -> bool {
        let [xs, _, zs] = &mut self.coordinates;
        let zero = Residues::splat(0);
        // Lines of small slope are the ones that hold points, so the search strides far from them.
        let stride = field.constant((u32::from(field.prime) * 5 / 13).max(1) as u16);
        for _ in 0..field.prime {
            let mut taken = zero;
            for (&x, z) in xs.vectors(length).iter().zip(zs.vectors_mut(length)) {
                *z = field.add(*z, field.multiply(simd, x, &stride));
                taken = taken | (x & simd::equal(simd, *z, zero));
            }
            if taken == zero {
                return true;
            }
        }
        false
    }

    /// Replaces (X, Y) by (x, y), and finds each row's cell.
    #[inline(always)]
    fn dehomogenise<S: Simd>(&mut self, simd: S, field: &Field, length: usize) {
        let [xs, ys, zs] = &mut self.coordinates;
        let zero = Residues::splat(0);
        let vectors =
            xs.vectors_mut(length).iter_mut().zip(ys.vectors_mut(length)).zip(zs.vectors(length));
        for (((x, y), z), cells) in vectors.zip(self.cells.vectors_mut(length)) {
            let inverse = field.factor(field.invert(simd, z));
            let infinite = simd::equal(simd, *z, zero);
            *x = field.multiply(simd, *x, &inverse) | (infinite & Residues::splat(field.prime));
            *y = field.multiply(simd, *y, &inverse)
                | (infinite & !simd::equal(simd, *y, zero) & Residues::splat(1));
            *cells = x.map(u32::from) * Lanes::splat(field.prime.into()) + y.map(u32::from);
        }
    }
}
