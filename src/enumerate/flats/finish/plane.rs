//! The quotient by a flat of codimension 3, as points of a projective plane modulo a prime.
//!
//! The prime exceeds every determinant of three points, so points are equal or collinear modulo it exactly when they
//! are so over the integers. Coordinates are chosen so that one column, the *centre*, is the only point at infinity,
//! and the lines through it are x = constant. Points are sorted by x.

use super::buffer::{Buffer, CAPACITY};
use super::field::{Field, Fields, LANES, Residues};
use super::weighing::Weighing;
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{self, Lanes, Simd};
use bytemuck::Zeroable;

pub(super) struct Plane<W: Weighing> {
    /// The points, padding at x = p, and from [`Self::first_column`] the columns. The centre is (p, 1), and a zero column (p, 0).
    pub xs: Box<Buffer<u16>>,
    pub ys: Box<Buffer<u16>>,
    /// μ of each point.
    pub rows: Box<Buffer<W::Rows>>,
    pub points: usize,
    /// The first point of each point's line x = constant. The centre, if it is a point, comes after all lines.
    pub line_starts: Box<Buffer<u16>>,
    has_centre: bool,
    /// X, Y and Z of every row, then of every column.
    homogeneous: [Box<Buffer<u16>>; 3],
    cells: Box<Buffer<u32>>,
    /// For each cell (x, y): first a row that lies there, then the index of its point.
    grid: Vec<u16>,
    representatives: Box<Buffer<u16>>,
    /// For each x: where its line starts, and where its next point goes.
    on_line: Box<Buffer<[u16; 2]>>,
}

impl<W: Weighing> Plane<W> {
    pub fn new() -> Self {
        Self {
            xs: Buffer::new(),
            ys: Buffer::new(),
            rows: Buffer::new(),
            points: 0,
            line_starts: Buffer::new(),
            has_centre: false,
            homogeneous: [Buffer::new(), Buffer::new(), Buffer::new()],
            cells: Buffer::new(),
            grid: Vec::new(),
            representatives: Buffer::new(),
            on_line: Buffer::new(),
        }
    }

    /// The points other than the centre.
    #[inline(always)]
    pub fn finite(&self) -> usize {
        self.points - usize::from(self.has_centre)
    }

    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.points.wrapping_add(LANES - 1) & !(LANES - 1)
    }

    /// Returns the field that it chose: the least exact one in which some line through the centre is free.
    #[inline(always)]
    pub fn project<'f, S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        flat: &Flat,
        fields: &'f Fields,
    ) -> &'f Field {
        let kernel = [0, 1, 2].map(|a| flat.kernel[a].map(i32::from));
        let (centre, gram_determinant) = centre(&kernel, cube);
        let length = cube.rows().next_multiple_of(LANES) + COLUMNS;
        for field in fields.exact(gram_determinant) {
            self.tabulate(simd, cube, field, &kernel, centre);
            if self.clear_infinity(simd, field, length) {
                self.dehomogenise(simd, field, length);
                self.merge_rows(cube, field.prime.into());
                return field;
            }
        }
        unreachable!("the last field has more lines than there are points")
    }

    /// X and Z vanish on the centre.
    #[inline(always)]
    fn tabulate<S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        field: &Field,
        kernel: &[Vector<i32>; 3],
        centre: usize,
    ) {
        let pivot = (0..3).find(|&a| field.residue(kernel[a][centre]) != 0).unwrap_or(0);
        let vanishing = |a: usize| {
            Lanes(kernel[a % 3]) * Lanes::splat(kernel[pivot][centre])
                - Lanes(kernel[pivot]) * Lanes::splat(kernel[a % 3][centre])
        };
        let forms = [vanishing(pivot + 1).0, kernel[pivot], vanishing(pivot + 2).0];
        let (low_bits, lane) =
            (cube.n.min(LANES.ilog2() as usize), Residues::from_fn(|lane| lane as u16));
        for (values, form) in self.homogeneous.iter_mut().zip(forms) {
            let columns = Lanes(form).map(|entry| field.residue(entry)).0;
            let step = |j: usize| {
                if cube.signed() {
                    field.lift(Residues::splat(columns[j].wrapping_neg()))
                } else {
                    Residues::splat(columns[j])
                }
            };
            // The low bits of a row's number are its lane, and the others its vector.
            let mut first = Residues::splat(field.residue(cube.at_origin(form.iter().sum())));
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
            vectors[cube.rows().div_ceil(LANES)] = Residues::splat(0);
            values.0[cube.rows().next_multiple_of(LANES)..][..COLUMNS].copy_from_slice(&columns);
        }
    }

    /// Adds multiples of X to Z until the line Z = 0 holds nothing but the centre.
    #[inline(always)]
    fn clear_infinity<S: Simd>(&mut self, simd: S, field: &Field, length: usize) -> bool {
        let ([xs, _, zs], zero) = (&mut self.homogeneous, Residues::splat(0));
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
        let ([xs, ys, zs], zero) = (&mut self.homogeneous, Residues::splat(0));
        let vectors =
            xs.vectors_mut(length).iter_mut().zip(ys.vectors_mut(length)).zip(zs.vectors(length));
        for (((x, y), z), cells) in vectors.zip(self.cells.vectors_mut(length)) {
            let (inverse, infinite) = (field.invert(simd, z), simd::equal(simd, *z, zero));
            *x = field.multiply(simd, *x, &inverse) | (infinite & Residues::splat(field.prime));
            *y = field.multiply(simd, *y, &inverse)
                | (infinite & !simd::equal(simd, *y, zero) & Residues::splat(1));
            *cells = x.map(u32::from) * Lanes::splat(field.prime.into()) + y.map(u32::from);
        }
    }

    /// Merges the rows of each cell into a point, with no branch that depends on the data.
    #[inline(always)]
    fn merge_rows(&mut self, cube: Cube, prime: usize) {
        self.grid.resize(self.grid.len().max((prime + 1) * prime), 0);
        let (cells, grid, [xs, ys, _]) =
            (&self.cells.0[..cube.rows()], &mut self.grid[..], &self.homogeneous);
        for_each_row(cells, |row, cell| grid[cell] = row as u16);
        // The rows inside the flat are no point: their cell leads to a spare entry.
        grid[prime * prime] = CAPACITY as u16 - 1;
        let (representatives, mut points) = (&mut self.representatives.0, 0usize);
        for_each_row(cells, |row, cell| {
            representatives[points] = row as u16;
            points = points.wrapping_add(usize::from(grid[cell] == row as u16));
        });
        let representatives = &self.representatives.0[..points];

        let lines = &mut self.on_line.0[..=prime];
        lines.fill([0; 2]);
        for &row in representatives {
            let size = &mut lines[usize::from(xs.0[usize::from(row)])][0];
            *size = size.wrapping_add(1);
        }
        self.has_centre = lines[prime][0] != 0;
        let mut end = 0u16;
        for line in &mut *lines {
            (*line, end) = ([end; 2], end.wrapping_add(line[0]));
        }
        for row in representatives.iter().map(|&row| usize::from(row)) {
            let [start, next] = &mut lines[usize::from(xs.0[row])];
            let point = usize::from(std::mem::replace(next, next.wrapping_add(1)));
            (self.xs.0[point], self.ys.0[point], self.line_starts.0[point]) =
                (xs.0[row], ys.0[row], *start);
            grid[cells[row] as usize] = point as u16;
        }

        let rows = &mut self.rows.0;
        rows[..points].fill(Zeroable::zeroed());
        for_each_row(cells, |row, cell| W::include(&mut rows[usize::from(grid[cell])], row));
        self.points = points;
        let columns = self.first_column();
        self.xs.0[points..][..LANES].fill(prime as u16);
        self.xs.0[columns..][..COLUMNS]
            .copy_from_slice(&xs.0[cube.rows().next_multiple_of(LANES)..][..COLUMNS]);
        self.ys.0[columns..][..COLUMNS]
            .copy_from_slice(&ys.0[cube.rows().next_multiple_of(LANES)..][..COLUMNS]);
    }
}

/// In eights, so that the loop costs less than its short body.
#[inline(always)]
fn for_each_row(cells: &[u32], mut visit: impl FnMut(usize, usize)) {
    let mut first = 0usize;
    for eight in cells.as_chunks::<8>().0 {
        for (i, &cell) in eight.iter().enumerate() {
            visit(first | i, cell as usize);
        }
        first = first.wrapping_add(8);
    }
}

/// The non-zero column with the shortest image, which tends to have the fewest lines; and D, as a ±1 flat.
///
/// A 0/1 flat is a ±1 flat with one more column, minus the sum of the others. D is under 2^17, so wrapping is exact.
#[inline(always)]
fn centre(kernel: &[Vector<i32>; 3], cube: Cube) -> (usize, usize) {
    let sum =
        |row: Lanes<i32, COLUMNS>| row.0.iter().fold(0i32, |sum, &entry| sum.wrapping_add(entry));
    let extra = kernel.map(|row| if cube.signed() { 0 } else { sum(Lanes(row)) });
    let dot = |a: usize, b: usize| {
        sum(Lanes(kernel[a]) * Lanes(kernel[b])).wrapping_add(extra[a].wrapping_mul(extra[b]))
    };
    let gram = [0, 1, 2].map(|a| [0, 1, 2].map(|b| dot(a, b)));
    let cofactor = |a: usize, b: usize| {
        let g = |i: usize, j: usize| gram[(a + i) % 3][(b + j) % 3];
        g(1, 1).wrapping_mul(g(2, 2)).wrapping_sub(g(1, 2).wrapping_mul(g(2, 1)))
    };
    let mut sizes = Lanes::<i32, COLUMNS>::splat(0);
    for a in 0..3 {
        for b in 0..3 {
            sizes += Lanes(kernel[a]) * Lanes(kernel[b]) * Lanes::splat(cofactor(a, b));
        }
    }
    let determinant =
        (0..3).fold(0i32, |sum, b| sum.wrapping_add(gram[0][b].wrapping_mul(cofactor(0, b))));
    let centre =
        (0..cube.columns()).filter(|&j| sizes.0[j] != 0).min_by_key(|&j| sizes.0[j]).unwrap_or(0);
    (centre, determinant as usize)
}
