//! The kernel that gives each row and column two coordinates modulo a prime, in the plane of a ±1 flat of codimension
//! 3.
//!
//! **Input:** the flat, whose K maps a row to a point with three integer coordinates. **Output:** a prime p, and a pair
//! (x, y) for each row and column. Two of them get the same pair exactly when they have the same direction.
//!
//! **Steps.** The point of the shortest row outside the flat is called the *centre*.
//!
//! 1. Change the basis so that the coordinates (X, Y, Z) have X = Z = 0 at the centre.
//! 2. Add multiples of X to Z until the line at infinity, Z = 0, has no point but the centre.
//! 3. Divide by Z, so that (x, y) = (X/Z, Y/Z), up to the constant factor of [`Field::multiply`].
//!
//! The lines through the centre are now the vertical ones, x = constant. Two pairs that are no residues stand for the
//! rest: the centre is (p, 1), and zero, the point of the rows inside the flat, is (p, 0).
//!
//! **Why it is right.** The prime exceeds every determinant of three points, so points are equal or collinear modulo p
//! exactly when they are so over the integers. The steps are invertible linear maps and scalings, which keep both
//! relations. Step 2 fails if every line that it tries has another point, and then the next prime is taken.
//!
//! **Speed and cost.** A residue has 16 bits, so a SIMD vector holds 32 rows, and inverses come from a lookup table.
//! Steps 1 and 3, and each attempt of step 2, take one loop over the 2^n rows. See docs/method.md, "The last three
//! rows".

use super::buffer::{Buffer, CAPACITY};
use super::field::{Field, Fields, LANES, Residues};
use super::metric::{Extremes, Metric};
use crate::enumerate::flats::cube::{COLUMNS, Cube, at_row_zero, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{self, Lanes, Simd};

pub(super) struct Chart {
    pub cube: Cube,
    /// The coordinates of every row by its number, and from [`Self::first_column`] those of every column. The three
    /// buffers hold X, Y and Z at first. When [`Self::find`] returns, the first two hold x and y.
    pub coordinates: [Box<Buffer<u16>>; 3],
    /// The *cell* x·p + y of every row and column: its two coordinates as one number.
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

    /// The index of the first column in the buffers. It starts a new SIMD vector after the rows.
    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.cube.rows().next_multiple_of(LANES)
    }

    /// Finds all coordinates, and returns their field. That is the smallest exact field in which the line at infinity
    /// can be cleared of all points but the centre.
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
        // Y is a row of K that is not zero at the centre. X and Z are the other two rows, each combined with Y so that
        // it is zero there.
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
            // Setting bit j of a row's number changes its entry j from ½ to −½, which subtracts column j's value.
            let step = |j: usize| field.lift(Residues::splat(columns[j].wrapping_neg()));
            // The low bits of a row's number choose its lane, and the others its SIMD vector. The first vector is built
            // here, and `tabulate` derives the others from it.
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

    /// Adds multiples of X to Z until the line Z = 0 has no point but the centre. Returns false if no multiple does
    /// that.
    #[inline(always)]
    fn clear_infinity<S: Simd>(&mut self, simd: S, field: &Field, length: usize) -> bool {
        let [xs, _, zs] = &mut self.coordinates;
        let zero = Residues::splat(0);
        // The points tend to lie on lines of small slope, so the search takes long strides to get away from those. Any
        // non-zero stride reaches all p multiples.
        let stride = field.constant((u32::from(field.prime) * 5 / 13).max(1) as u16);
        for _ in 0..field.prime {
            let mut taken = zero;
            for (&x, z) in xs.vectors(length).iter().zip(zs.vectors_mut(length)) {
                *z = field.add(*z, field.multiply(simd, x, &stride));
                // A point with Z = 0 is neither the centre nor zero exactly when its X is not 0.
                taken = taken | (x & simd::equal(simd, *z, zero));
            }
            if taken == zero {
                return true;
            }
        }
        false
    }

    /// Replaces (X, Y) by (x, y), and finds the cell of each row and column.
    #[inline(always)]
    fn dehomogenise<S: Simd>(&mut self, simd: S, field: &Field, length: usize) {
        let [xs, ys, zs] = &mut self.coordinates;
        let zero = Residues::splat(0);
        let vectors =
            xs.vectors_mut(length).iter_mut().zip(ys.vectors_mut(length)).zip(zs.vectors(length));
        for (((x, y), z), cells) in vectors.zip(self.cells.vectors_mut(length)) {
            let inverse = field.factor(field.invert(simd, z));
            let infinite = simd::equal(simd, *z, zero);
            // Where Z = 0 the inverse is 0, so both products are 0. The masks then put in (p, 1) for the centre, and
            // (p, 0) for zero.
            *x = field.multiply(simd, *x, &inverse) | (infinite & Residues::splat(field.prime));
            *y = field.multiply(simd, *y, &inverse)
                | (infinite & !simd::equal(simd, *y, zero) & Residues::splat(1));
            *cells = x.map(u32::from) * Lanes::splat(field.prime.into()) + y.map(u32::from);
        }
    }
}
