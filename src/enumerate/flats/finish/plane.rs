//! The quotient by a ±1 flat of codimension 3, as points of a projective plane modulo a prime.
//!
//! The prime exceeds every determinant of three points, so points are equal or collinear modulo it exactly when they
//! are so over the integers. Coordinates are chosen so that one column, the *centre*, is the only point at infinity,
//! and the lines through it are the vertical ones, x = constant. Points are sorted by x.

use super::buffer::{Buffer, CAPACITY};
use super::field::{Field, Fields, LANES, Residues};
use super::metric::Metric;
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{self, Lanes, Simd};
use std::ops::Range;

pub(super) struct Plane {
    cube: Cube,
    /// The points, with the centre last, and from [`Self::first_column`] the columns. The centre is (p, 1), and zero (p, 0).
    pub xs: Box<Buffer<u16>>,
    pub ys: Box<Buffer<u16>>,
    /// The number of rows at each point.
    pub rows: Box<Buffer<u16>>,
    pub points: usize,
    /// X, Y and Z of every row, then of every column; and its cell, x·p + y.
    homogeneous: [Box<Buffer<u16>>; 3],
    cells: Box<Buffer<u32>>,
    /// By cell. All zero between uses.
    grid: Vec<u16>,
    /// A row of each point but the centre.
    representatives: Box<Buffer<u16>>,
    /// By x: the points on the vertical line, then the place of its next one. All zero between uses.
    by_x: Box<Buffer<u16>>,
    /// Where each vertical line with a point starts, and where the last one ends.
    starts: Vec<u16>,
}

impl Plane {
    pub fn new(cube: Cube) -> Self {
        Self {
            cube,
            xs: Buffer::new(),
            ys: Buffer::new(),
            rows: Buffer::new(),
            points: 0,
            homogeneous: [Buffer::new(), Buffer::new(), Buffer::new()],
            cells: Buffer::new(),
            grid: Vec::new(),
            representatives: Buffer::new(),
            by_x: Buffer::new(),
            starts: Vec::new(),
        }
    }

    /// Every non-zero column is a point: that of a row in the flat with this column negated.
    #[inline(always)]
    pub fn centre(&self) -> usize {
        self.points - 1
    }

    /// The points of each vertical line that has any, without the centre.
    #[inline(always)]
    pub fn verticals(&self) -> impl DoubleEndedIterator<Item = Range<usize>> {
        self.starts.array_windows().map(|&[start, end]| start.into()..end.into())
    }

    #[inline(always)]
    pub fn coordinates(&self, point: usize) -> (u16, u16) {
        (self.xs.0[point], self.ys.0[point])
    }

    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.points.wrapping_add(LANES - 1) & !(LANES - 1)
    }

    /// Returns the field that it chose: the least exact one in which some line through the centre is free.
    #[inline(always)]
    pub fn project<'f, S: Simd>(&mut self, simd: S, flat: &Flat, fields: &'f Fields) -> &'f Field {
        let (cube, kernel) =
            (self.cube, Lanes::from_fn(|a| Lanes(flat.kernel[a]).map(i32::from).0).0);
        let metric = Metric::new(&kernel);
        let length = cube.rows().next_multiple_of(LANES) + COLUMNS;
        for field in fields.exact(metric.largest_squared_determinant(cube)) {
            self.tabulate(simd, field, &kernel, metric.shortest_column());
            if self.clear_infinity(simd, field, length) {
                self.dehomogenise(simd, field, length);
                self.merge_rows(field.prime.into());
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
        field: &Field,
        kernel: &[Vector<i32>; 3],
        centre: usize,
    ) {
        let cube = self.cube;
        let pivot = (0..3).find(|&a| field.residue(kernel[a][centre]) != 0).unwrap_or(0);
        let mut forms = [kernel[pivot]; 3];
        for (form, a) in [(0, (pivot + 1) % 3), (2, (pivot + 2) % 3)] {
            forms[form] = (Lanes(kernel[a]) * Lanes::splat(kernel[pivot][centre])
                - Lanes(kernel[pivot]) * Lanes::splat(kernel[a][centre]))
            .0;
        }
        let (low_bits, lane) =
            (cube.n.min(LANES.ilog2() as usize), Residues::from_fn(|lane| lane as u16));
        for (values, form) in self.homogeneous.iter_mut().zip(forms) {
            let columns = Lanes(form).map(|entry| field.residue(entry)).0;
            let step = |j: usize| field.lift(Residues::splat(columns[j].wrapping_neg()));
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
    fn merge_rows(&mut self, prime: usize) {
        self.grid.resize(self.grid.len().max((prime + 1) * prime), 0);
        let (rows, grid, [xs, ys, _]) = (self.cube.rows(), &mut self.grid[..], &self.homogeneous);
        // Zero and the centre seem to have been met already.
        let (zero, centre) = (prime * prime, prime * prime + 1);
        (grid[zero], grid[centre]) = (1, 1);
        let (representatives, mut finite) = (&mut self.representatives.0, 0usize);
        for_each_row(&self.cells.0[..rows], |row, cell| {
            let met = grid[cell];
            (grid[cell], representatives[finite]) = (met.wrapping_add(1), row as u16);
            finite = finite.wrapping_add(usize::from(met == 0));
        });
        let representatives = representatives[..finite].iter().map(|&row| usize::from(row));

        // A bit for each x keeps the counting sort off the many lines that are empty.
        let (by_x, mut occupied) = (&mut self.by_x.0, [0u64; CAPACITY / 64]);
        for x in representatives.clone().map(|row| usize::from(xs.0[row])) {
            by_x[x] = by_x[x].wrapping_add(1);
            occupied[x / 64] |= 1 << (x % 64);
        }
        let mut end = 0;
        self.starts.clear();
        for (word, &(mut bits)) in occupied[..=prime / 64].iter().enumerate() {
            while bits != 0 {
                self.starts.push(end);
                end +=
                    std::mem::replace(&mut by_x[64 * word + bits.trailing_zeros() as usize], end);
                bits &= bits - 1;
            }
        }
        self.starts.push(end);
        let (cells, points) = (&self.cells.0, [&mut self.xs.0, &mut self.ys.0, &mut self.rows.0]);
        for row in representatives {
            let next = &mut by_x[usize::from(xs.0[row])];
            let point = usize::from(std::mem::replace(next, next.wrapping_add(1)));
            (points[0][point], points[1][point]) = (xs.0[row], ys.0[row]);
            points[2][point] = std::mem::take(&mut grid[cells[row] as usize]);
        }
        by_x[..prime].fill(0);
        self.xs.0[finite..][..LANES].fill(prime as u16);
        (self.ys.0[finite], self.rows.0[finite]) = (1, grid[centre] - 1);
        (grid[zero], grid[centre], self.points) = (0, 0, finite + 1);

        let (columns, after_rows) = (self.first_column(), rows.next_multiple_of(LANES));
        self.xs.0[columns..][..COLUMNS].copy_from_slice(&xs.0[after_rows..][..COLUMNS]);
        self.ys.0[columns..][..COLUMNS].copy_from_slice(&ys.0[after_rows..][..COLUMNS]);
    }

    /// Writes the number of the point of each row and column, and `points` for zero.
    pub fn label(&mut self, field: &Field, of_row: &mut [u16], of_column: &mut Vector<u16>) {
        let prime = usize::from(field.prime);
        let points = self.xs.0.iter().zip(&self.ys.0).take(self.points);
        let cells = points.map(|(&x, &y)| usize::from(x) * prime + usize::from(y));
        let cells = cells.chain([prime * prime]);
        cells.clone().zip(0..).for_each(|(cell, point)| self.grid[cell] = point);
        let (rows, columns) = self.cells.0.split_at(self.cube.rows().next_multiple_of(LANES));
        for (point, &cell) in of_row.iter_mut().zip(rows).chain(of_column.iter_mut().zip(columns)) {
            *point = self.grid[cell as usize];
        }
        cells.for_each(|cell| self.grid[cell] = 0);
    }

    /// From an apex to each point and column: p is the vertical line, and p + 1 stands for the apex itself and zero.
    #[inline(always)]
    pub fn slopes<S: Simd>(
        &self,
        simd: S,
        field: &Field,
        (cx, cy): (u16, u16),
        slopes: &mut Buffer<u16>,
    ) {
        let (prime, length) = (field.prime, self.first_column() + COLUMNS);
        let (xs, ys, slopes) =
            (self.xs.vectors(length), self.ys.vectors(length), slopes.vectors_mut(length));
        if cx == prime {
            for (slope, &x) in slopes.iter_mut().zip(xs) {
                *slope = x - equals(simd, x, prime);
            }
            return;
        }
        for (run, &x) in slopes.iter_mut().zip(xs) {
            *run = field.lift(x - Residues::splat(cx));
        }
        for ((slope, &x), &y) in slopes.iter_mut().zip(xs).zip(ys) {
            let finite =
                field.multiply(simd, y + Residues::splat(prime - cy), &field.invert(simd, slope));
            let vertical = equals(simd, x, cx) | equals(simd, x, prime);
            let no_line = (equals(simd, x, cx) & equals(simd, y, cy))
                | (equals(simd, x, prime) & equals(simd, y, 0));
            *slope = (finite & !vertical) | (vertical & (Residues::splat(prime) - no_line));
        }
    }
}

#[inline(always)]
fn equals<S: Simd>(simd: S, residues: Residues, value: u16) -> Residues {
    simd::equal(simd, residues, Residues::splat(value))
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
