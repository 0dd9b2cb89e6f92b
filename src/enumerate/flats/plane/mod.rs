//! The quotient by a ±1 flat of codimension 3, as the distinct points of a [`Chart`], sorted by x.
//!
//! Rows with equal coordinates modulo the prime are one point. They are counted in a grid, and the points are then
//! put in order by a counting sort. Both finishes start here. See docs/method.md, "The last three rows".

pub(super) mod buffer;
mod chart;
pub(super) mod field;
mod metric;
pub(super) mod slopes;

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::simd::{Simd, no_inline};
use buffer::{Buffer, CAPACITY};
use chart::Chart;
use field::{Field, Fields, LANES, Residues};
use std::ops::Range;

pub(super) struct Plane {
    /// The points, with the centre last, and from [`Self::first_column`] the columns.
    pub xs: Box<Buffer<u16>>,
    pub ys: Box<Buffer<u16>>,
    /// The number of rows at each point.
    pub rows: Box<Buffer<u16>>,
    pub points: usize,
    /// The x of each vertical line with a point.
    pub vertical_xs: Box<Buffer<u16>>,
    /// The number of that line, for each point and column.
    pub vertical_of: Box<Buffer<u16>>,
    chart: Chart,
    /// The rows in each cell, and all zero between uses. It has 32 bits, since narrower stores at random can cost double.
    grid: Vec<u32>,
    /// A row of each point but the centre.
    representatives: Box<Buffer<u32>>,
    /// By x: the points on the vertical line, then the place of its next one. All zero between uses.
    by_x: Box<Buffer<u32>>,
    /// Where each vertical line with a point starts, and where the last one ends.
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

    #[inline(always)]
    pub fn centre(&self) -> usize {
        self.points - 1
    }

    /// The points of each vertical line that has any, without the centre.
    #[inline(always)]
    pub fn verticals(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.array_windows().map(|&[start, end]| start.into()..end.into())
    }

    #[inline(always)]
    pub fn coordinates(&self, point: usize) -> (u16, u16) {
        (self.xs.0[point], self.ys.0[point])
    }

    /// Every non-zero column is a point too: that of a row in the flat with this column negated.
    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.points.wrapping_add(LANES - 1) & !(LANES - 1)
    }

    /// Finds the points of the quotient by `flat`, and returns the field of their coordinates.
    #[inline(always)]
    pub fn project<'f, S: Simd>(&mut self, simd: S, flat: &Flat, fields: &'f Fields) -> &'f Field {
        let field = no_inline!(simd, self.chart.find(simd, flat, fields));
        let prime = usize::from(field.prime);
        self.grid.resize(self.grid.len().max((prime + 1) * prime), 0);
        // Zero and the centre seem to have been met already, so they get no representative.
        let zero = prime * prime;
        let centre = prime * prime + 1;
        self.grid[zero] = 1;
        self.grid[centre] = 1;
        let finite = self.count_rows();
        self.find_verticals(finite, prime);
        self.place_points(finite, prime);
        self.xs.0[finite..][..LANES].fill(field.prime);
        self.ys.0[finite] = 1;
        self.rows.0[finite] = self.grid[centre] as u16 - 1;
        self.grid[zero] = 0;
        self.grid[centre] = 0;
        self.points = finite + 1;

        let from = self.chart.first_column();
        let to = self.first_column();
        for (points, chart) in [&mut self.xs, &mut self.ys].into_iter().zip(&self.chart.coordinates)
        {
            points.0[to..][..COLUMNS].copy_from_slice(&chart.0[from..][..COLUMNS]);
        }
        self.number_verticals();
        field
    }

    /// Counts the rows in each cell, with no branch that depends on the data, and returns how many cells it met.
    #[inline(always)]
    fn count_rows(&mut self) -> usize {
        let grid = &mut self.grid[..];
        let representatives = &mut self.representatives.0;
        let mut row = 0u32;
        let mut finite = 0usize;
        // In eights, so that the loop costs less than its short body.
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

    /// The first half of a counting sort. A bit for each x keeps it off the many lines that are empty.
    #[inline(always)]
    fn find_verticals(&mut self, finite: usize, prime: usize) {
        let xs = &self.chart.coordinates[0].0;
        let by_x = &mut self.by_x.0;
        let mut occupied = [0u64; CAPACITY / 64];
        let mut end = 0;
        for &row in &self.representatives.0[..finite] {
            let x = usize::from(xs[row as usize]);
            by_x[x] = by_x[x].wrapping_add(1);
            occupied[x / 64] |= 1 << (x % 64);
        }
        self.starts.clear();
        for (word, &(mut bits)) in occupied[..=prime / 64].iter().enumerate() {
            while bits != 0 {
                let x = 64 * word + bits.trailing_zeros() as usize;
                self.vertical_xs.0[self.starts.len()] = x as u16;
                self.starts.push(end as u16);
                end += std::mem::replace(&mut by_x[x], end);
                bits &= bits - 1;
            }
        }
        self.starts.push(end as u16);
    }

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

    /// Fills `vertical_of`. The number of a point's vertical line is that of the lines to its left.
    #[inline(always)]
    fn number_verticals(&mut self) {
        let length = self.first_column() + COLUMNS;
        let verticals = self.verticals().len();
        // Whole vectors of them are inverted, so what follows must be residues too.
        self.vertical_xs.0[verticals..][..LANES].fill(0);
        for (numbers, xs) in
            self.vertical_of.vectors_mut(length).iter_mut().zip(self.xs.vectors(length))
        {
            let mut left = Residues::splat(0);
            for &x in &self.vertical_xs.0[..verticals] {
                left += xs.map(|own| u16::from((x as i16) < own as i16));
            }
            *numbers = left;
        }
    }

    /// Writes the number of the point of each row and column, and `points` for zero.
    pub fn label(&mut self, field: &Field, of_row: &mut [u16], of_column: &mut Vector<u16>) {
        let prime = usize::from(field.prime);
        let points = self.xs.0.iter().zip(&self.ys.0).take(self.points);
        let cells = points.map(|(&x, &y)| usize::from(x) * prime + usize::from(y));
        let cells = cells.chain([prime * prime]);
        cells.clone().zip(0..).for_each(|(cell, point)| self.grid[cell] = point);
        let (rows, columns) = self.chart.cells.0.split_at(self.chart.first_column());
        for (point, &cell) in of_row.iter_mut().zip(rows).chain(of_column.iter_mut().zip(columns)) {
            *point = self.grid[cell as usize] as u16;
        }
        cells.for_each(|cell| self.grid[cell] = 0);
    }
}
