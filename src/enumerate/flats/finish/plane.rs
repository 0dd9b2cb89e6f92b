//! The quotient by a flat of codimension 3, as points of a projective plane modulo a prime.
//!
//! The prime exceeds every determinant of three points, so points are equal or collinear modulo it exactly when they
//! are so over the integers. Coordinates are chosen so that one column, the *centre*, is the only point at infinity,
//! and the lines through it are x = constant. Points are sorted by x.

use super::field::{Field, LANES, Residues};
use super::weighing::Weighing;
use super::{Buffer, CAPACITY};
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{Lanes, Simd};
use bytemuck::Zeroable;

pub(super) struct Plane<W: Weighing> {
    pub field: Field,
    /// The points, then the columns. The centre is (p, 1), and a zero column (p, 0).
    pub xs: Box<Buffer<u16>>,
    pub ys: Box<Buffer<u16>>,
    /// μ of each point.
    pub rows: Box<Buffer<W::Rows>>,
    pub points: usize,
    /// Where each line x = constant ends. The centre, if it is a point, comes after the last.
    pub line_ends: Vec<u16>,
    /// X, Y and Z of every row, then of every column.
    homogeneous: [Box<Buffer<u16>>; 3],
    cells: Box<Buffer<u32>>,
    /// For each cell (x, y): first a row that lies there, then the index of its point.
    grid: Vec<u16>,
    representatives: Box<Buffer<u16>>,
    on_line: Box<Buffer<u16>>,
}

impl<W: Weighing> Plane<W> {
    pub fn new(field: Field) -> Self {
        let prime = usize::from(field.prime);
        Self {
            field,
            xs: Buffer::new(),
            ys: Buffer::new(),
            rows: Buffer::new(),
            points: 0,
            line_ends: Vec::new(),
            homogeneous: [Buffer::new(), Buffer::new(), Buffer::new()],
            cells: Buffer::new(),
            grid: vec![0; (prime + 1) * prime],
            representatives: Buffer::new(),
            on_line: Buffer::new(),
        }
    }

    /// False if every line through the centre is taken, which a prime above the number of points and columns rules out.
    #[inline(always)]
    pub fn project<S: Simd>(&mut self, simd: S, cube: Cube, flat: &Flat) -> bool {
        self.tabulate(cube, flat);
        let length = cube.rows() + cube.columns();
        if !self.clear_infinity(length) {
            return false;
        }
        self.dehomogenise(simd, length);
        self.merge_rows(cube);
        true
    }

    /// X and Z vanish on the centre. The column with the least image is chosen, as it has the fewest lines.
    #[inline(always)]
    fn tabulate(&mut self, cube: Cube, flat: &Flat) {
        let kernel = [0, 1, 2].map(|a| flat.kernel[a].map(i32::from));
        let centre = centre(&kernel, cube);
        let pivot = (0..3).find(|&a| self.field.residue(kernel[a][centre]) != 0).unwrap_or(0);
        let vanishing = |a: usize| -> Vector<i32> {
            std::array::from_fn(|j| kernel[pivot][centre] * kernel[a % 3][j] - kernel[a % 3][centre] * kernel[pivot][j])
        };
        let field = &self.field;
        for (values, form) in self.homogeneous.iter_mut().zip([vanishing(pivot + 1), kernel[pivot], vanishing(pivot + 2)]) {
            let first = field.residue(cube.at_origin(form.iter().sum()));
            tabulate(&mut values.0, first, cube.n, |j| field.residue(cube.step() * form[j]), |a, b| field.add(a, b));
            values.0[cube.rows()..][..2 * LANES].fill(0);
            values.0[cube.rows()..][..COLUMNS].copy_from_slice(&form.map(|entry| field.residue(entry)));
        }
    }

    /// Adds X to Z until the line Z = 0 holds nothing but the centre.
    #[inline(always)]
    fn clear_infinity(&mut self, length: usize) -> bool {
        let ([xs, _, zs], field) = (&mut self.homogeneous, &self.field);
        // Lines of small slope are the ones that hold points, so the search strides far from them.
        let stride = field.constant((u32::from(field.prime) * 5 / 13).max(1) as u16);
        for _ in 0..field.prime {
            let mut taken = Residues::splat(0);
            for (&x, z) in xs.vectors(length).iter().zip(zs.vectors_mut(length)) {
                *z = z.zip(field.multiply(x, stride), |a, b| field.add(a, b));
                taken = taken | z.zip(x, |z, x| if z == 0 { x } else { 0 });
            }
            if taken.0.iter().fold(0, |all, lane| all | lane) == 0 {
                return true;
            }
        }
        false
    }

    /// Replaces (X, Y) by (x, y), and finds each row's cell.
    #[inline(always)]
    fn dehomogenise<S: Simd>(&mut self, simd: S, length: usize) {
        let ([xs, ys, zs], field) = (&mut self.homogeneous, &self.field);
        let vectors = xs.vectors_mut(length).iter_mut().zip(ys.vectors_mut(length)).zip(zs.vectors(length));
        for (((x, y), z), cells) in vectors.zip(self.cells.vectors_mut(length)) {
            let inverse = field.invert(simd, z);
            let infinite = z.map(|z| if z == 0 { u16::MAX } else { 0 });
            *x = field.multiply(*x, inverse) | (infinite & Residues::splat(field.prime));
            *y = field.multiply(*y, inverse) | (infinite & y.map(|y| u16::from(y != 0)));
            *cells = x.map(u32::from) * Lanes::splat(field.prime.into()) + y.map(u32::from);
        }
    }

    /// Merges the rows of each cell into a point, with no branch that depends on the data.
    #[inline(always)]
    fn merge_rows(&mut self, cube: Cube) {
        let (prime, cells) = (usize::from(self.field.prime), &self.cells.0[..cube.rows()]);
        let (grid, [xs, ys, _]) = (&mut self.grid[..], &self.homogeneous);
        for (row, &cell) in cells.iter().enumerate() {
            grid[cell as usize] = row as u16;
        }
        // The rows inside the flat are no point: their cell leads to a spare entry.
        let spare = CAPACITY - 1;
        grid[prime * prime] = spare as u16;
        let mut points = 0;
        for (row, &cell) in cells.iter().enumerate() {
            self.representatives.0[points] = row as u16;
            points += usize::from(grid[cell as usize] == row as u16);
        }
        let representatives = &self.representatives.0[..points];

        let starts = &mut self.on_line.0[..=prime];
        starts.fill(0);
        for &row in representatives {
            starts[usize::from(xs.0[usize::from(row)])] += 1;
        }
        self.line_ends.resize(prime + 1, 0);
        let (mut end, mut lines) = (0u16, 0);
        for start in &mut starts[..prime] {
            let size = std::mem::replace(start, end);
            end = end.wrapping_add(size);
            self.line_ends[lines] = end;
            lines += usize::from(size != 0);
        }
        starts[prime] = end;
        self.line_ends.truncate(lines);
        for row in representatives.iter().map(|&row| usize::from(row)) {
            let start = &mut starts[usize::from(xs.0[row])];
            let point = std::mem::replace(start, start.wrapping_add(1));
            (self.xs.0[usize::from(point)], self.ys.0[usize::from(point)]) = (xs.0[row], ys.0[row]);
            grid[cells[row] as usize] = point;
        }

        self.rows.0[..points + LANES].fill(Zeroable::zeroed());
        for (row, &cell) in cells.iter().enumerate() {
            W::include(&mut self.rows.0[usize::from(grid[cell as usize])], row);
        }
        self.xs.0[points..][..COLUMNS].copy_from_slice(&xs.0[cube.rows()..][..COLUMNS]);
        self.ys.0[points..][..COLUMNS].copy_from_slice(&ys.0[cube.rows()..][..COLUMNS]);
        self.points = points;
    }
}

/// The non-zero column with the least P_jj = e_jᵀ·adj(G)·e_j. Only the speed depends on the choice.
#[inline(always)]
fn centre(kernel: &[Vector<i32>; 3], cube: Cube) -> usize {
    let dot = |a: usize, b: usize| kernel[a].iter().zip(&kernel[b]).fold(0i32, |sum, (x, y)| sum.wrapping_add(x.wrapping_mul(*y)));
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
    (0..cube.columns()).filter(|&j| sizes.0[j] != 0).min_by_key(|&j| sizes.0[j]).unwrap_or(0)
}
