//! The projective plane of a ±1 flat of codimension 3, as a list of weighted points. Both finishes start here.
//!
//! **Input:** the flat. **Output:** a [`Plane`], which lists each direction of the rows outside the flat once, with its
//! coordinates (x, y) modulo a prime p and its number of rows. One point, the *centre*, is at infinity, and the lines
//! through it are the *vertical lines*, x = constant. The points are sorted by x, so each vertical line is a range of
//! the list. The centre comes last, as (p, 1). The pair (p, 0) stands for zero, which is not listed.
//!
//! **Steps.**
//!
//! 1. [`Chart`] gives every row its coordinates, with the arithmetic of `field` and the bounds of `metric`. Two rows
//!    have the same coordinates exactly when they have the same direction.
//! 2. The rows are counted in a grid that has a cell for each (x, y). The first row in a cell represents its point.
//! 3. A counting sort puts the representatives in the order of x.
//!
//! For example, four rows at (2, 0), (1, 3), (2, 0) and (2, 4) give the points (1, 3), (2, 0) and (2, 4), with 1, 2 and
//! 1 rows. The vertical lines are the ranges 0..1 and 1..3.
//!
//! **Speed and cost.** Nothing is hashed, and no two points are compared. The grid has about p² cells, but only those
//! in use are read and cleared, so the time depends on the 2^n rows and not on the grid's size.
//!
//! `slopes` finds the lines through a point of the result. See docs/method.md, "The last three rows".

pub(super) mod buffer;
mod chart;
pub(super) mod field;
mod metric;
pub(super) mod slopes;

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{Simd, no_inline};
use buffer::Buffer;
use chart::Chart;
use field::{Field, Fields, LANES, Residues};
use std::ops::Range;

/// The points of the flat that was last given to [`Self::project`]. The buffers are reused from one flat to the next.
pub(super) struct Plane {
    /// The x of each point, with the centre last. From [`Self::first_column`] on, the x of each column.
    pub xs: Box<Buffer<u16>>,
    /// The y of each point and column, in the same order.
    pub ys: Box<Buffer<u16>>,
    /// The number of rows at each point.
    pub rows: Box<Buffer<u16>>,
    /// The number of points, with the centre.
    pub points: usize,
    /// The x of each vertical line that has a point, in increasing order. The lines are numbered in this order.
    pub vertical_xs: Box<Buffer<u16>>,
    /// For each point and column, the number of its vertical line.
    pub vertical_of: Box<Buffer<u16>>,
    chart: Chart,
    /// The number of rows in each cell x·p + y. All are zero between uses. A cell has 32 bits, since narrower stores at
    /// random addresses can take twice as long.
    grid: Vec<u32>,
    /// For each point but the centre, the number of its first row.
    representatives: Box<Buffer<u32>>,
    /// The counters of the counting sort. For each x, this has first the number of points on that vertical line, and
    /// later the index that its next point gets. All are zero between uses.
    by_x: Box<Buffer<u32>>,
    /// The index of the first point of each vertical line, and then the end of the last line.
    starts: Vec<u16>,
}

impl Plane {
    pub fn new(cube: Cube) -> Self {
        Self {
            xs: Buffer::new(),
            ys: Buffer::new(),
            rows: Buffer::new(),
            points: 0,
            vertical_xs: Buffer::new(),
            vertical_of: Buffer::new(),
            chart: Chart::new(cube),
            grid: Vec::new(),
            representatives: Buffer::new(),
            by_x: Buffer::new(),
            starts: Vec::new(),
        }
    }

    /// The index of the centre. It is also the number of the other points, which the code calls finite.
    #[inline(always)]
    pub fn centre(&self) -> usize {
        self.points - 1
    }

    /// For each vertical line that has a finite point, the range of its points. The centre is in none of the ranges.
    #[inline(always)]
    pub fn vertical_lines(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.array_windows().map(|&[start, end]| start.into()..end.into())
    }

    #[inline(always)]
    pub fn coordinates(&self, point: usize) -> (u16, u16) {
        (self.xs.0[point], self.ys.0[point])
    }

    /// The index of the first column in `xs` and `ys`. It starts a new SIMD vector after the points.
    ///
    /// A column that is not zero is also among the points: take a row in the flat, and negate it in that column.
    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.points.wrapping_add(LANES - 1) & !(LANES - 1)
    }

    /// Finds the points of the quotient by `flat`, and returns the field of their coordinates.
    #[inline(always)]
    pub fn project<'f, S: Simd>(&mut self, simd: S, flat: &Flat, fields: &'f Fields) -> &'f Field {
        let field = no_inline!(simd, find_chart, self.chart.find(simd, flat, fields));
        let prime = usize::from(field.prime);
        self.grid.resize(self.grid.len().max((prime + 1) * prime), 0);
        // The cells of zero and of the centre start at 1, as if they had been seen, so they get no representative.
        let zero = prime * prime;
        let centre = prime * prime + 1;
        self.grid[zero] = 1;
        self.grid[centre] = 1;
        let finite = self.count_rows();
        self.find_vertical_lines(finite, prime);
        self.place_points(finite, prime);
        // Append the centre, whose cell has counted one row too many.
        self.xs.0[finite..][..LANES].fill(field.prime);
        self.ys.0[finite] = 1;
        self.rows.0[finite] = self.grid[centre] as u16 - 1;
        self.grid[zero] = 0;
        self.grid[centre] = 0;
        self.points = finite + 1;

        // Copy the coordinates of the columns to their place after the points.
        let from = self.chart.first_column();
        let to = self.first_column();
        for (points, chart) in [&mut self.xs, &mut self.ys].into_iter().zip(&self.chart.coordinates)
        {
            points.0[to..][..COLUMNS].copy_from_slice(&chart.0[from..][..COLUMNS]);
        }
        self.number_vertical_lines();
        field
    }

    /// Counts the rows in each cell, and returns the number of finite points.
    ///
    /// No branch depends on the data: every row is written as the next representative, and the end of that list
    /// advances only if the row's cell was empty.
    #[inline(always)]
    fn count_rows(&mut self) -> usize {
        let grid = &mut self.grid[..];
        let representatives = &mut self.representatives.0;
        let mut row = 0u32;
        let mut finite = 0usize;
        // The loop is unrolled by eight, since its overhead would otherwise exceed its short body.
        for eight in self.chart.cells.0[..self.chart.cube.rows()].as_chunks::<8>().0 {
            for &cell in eight {
                let met = grid[cell as usize];
                grid[cell as usize] = met.wrapping_add(1);
                representatives[finite] = row;
                row = row.wrapping_add(1);
                finite = finite.wrapping_add(usize::from(met == 0));
            }
        }
        finite
    }

    /// The first half of the counting sort: finds the vertical lines that have points, and where each starts in the
    /// list.
    ///
    /// Most values of x have no point, so a bit set of those that do lets the second loop skip the others.
    #[inline(always)]
    fn find_vertical_lines(&mut self, finite: usize, prime: usize) {
        let xs = &self.chart.coordinates[0].0;
        let by_x = &mut self.by_x.0;
        let mut end = 0;
        for &row in &self.representatives.0[..finite] {
            let x = usize::from(xs[row as usize]);
            by_x[x] = by_x[x].wrapping_add(1);
        }
        self.starts.clear();
        for vector in 0..prime.div_ceil(LANES) {
            let counts = &by_x.as_chunks::<LANES>().0[vector];
            let mut bits = (0..LANES).fold(0u32, |bits, x| bits | u32::from(counts[x] != 0) << x);
            while bits != 0 {
                let x = LANES * vector + bits.trailing_zeros() as usize;
                self.vertical_xs.0[self.starts.len()] = x as u16;
                self.starts.push(end as u16);
                end += std::mem::replace(&mut by_x[x], end);
                bits &= bits - 1;
            }
        }
        self.starts.push(end as u16);
    }

    /// The second half of the counting sort: writes each finite point to its place, and clears the grid and the
    /// counters.
    #[inline(always)]
    fn place_points(&mut self, finite: usize, prime: usize) {
        let [xs, ys, _] = &self.chart.coordinates;
        let cells = &self.chart.cells.0;
        let grid = &mut self.grid[..];
        let by_x = &mut self.by_x.0;
        let point_xs = &mut self.xs.0;
        let point_ys = &mut self.ys.0;
        let rows = &mut self.rows.0;
        for row in self.representatives.0[..finite].iter().map(|&row| row as usize) {
            let next = &mut by_x[usize::from(xs.0[row])];
            let point = std::mem::replace(next, next.wrapping_add(1)) as usize;
            point_xs[point] = xs.0[row];
            point_ys[point] = ys.0[row];
            rows[point] = std::mem::take(&mut grid[cells[row] as usize]) as u16;
        }
        by_x[..prime].fill(0);
    }

    /// Fills `vertical_of`. The number of a point's vertical line is the number of vertical lines with a smaller x.
    #[inline(always)]
    fn number_vertical_lines(&mut self) {
        let length = self.first_column() + COLUMNS;
        let vertical_lines = self.vertical_lines().len();
        // `Slopes` works on whole SIMD vectors of `vertical_xs`, so the lanes after the last line must be residues too.
        self.vertical_xs.0[vertical_lines..][..LANES].fill(0);
        for (numbers, xs) in
            self.vertical_of.vectors_mut(length).iter_mut().zip(self.xs.vectors(length))
        {
            let mut left = Residues::splat(0);
            for &x in &self.vertical_xs.0[..vertical_lines] {
                left += xs.map(|own| u16::from((x as i16) < own as i16));
            }
            *numbers = left;
        }
    }

    /// Writes the index of the point of each row to `of_row`, and that of each column to `of_column`. A row or column
    /// whose point is zero gets `self.points`.
    pub fn label(&mut self, field: &Field, of_row: &mut [u16], of_column: &mut Vector<u16>) {
        let prime = usize::from(field.prime);
        let points = self.xs.0.iter().zip(&self.ys.0).take(self.points);
        let cells = points.map(|(&x, &y)| usize::from(x) * prime + usize::from(y));
        let cells = cells.chain([prime * prime]);
        // The grid is borrowed as a map from cells to indices, and is cleared again at the end.
        cells.clone().zip(0..).for_each(|(cell, point)| self.grid[cell] = point);
        let (rows, columns) = self.chart.cells.0.split_at(self.chart.first_column());
        for (point, &cell) in of_row.iter_mut().zip(rows).chain(of_column.iter_mut().zip(columns)) {
            *point = self.grid[cell as usize] as u16;
        }
        cells.for_each(|cell| self.grid[cell] = 0);
    }
}
