//! The points of the quotient by a ±1 flat, and its *long* lines: those with three points or more.
//!
//! Every line through a column is long, since negating that column moves a row along it.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::finish::buffer::Buffer;
use crate::enumerate::flats::finish::field::{Field, Fields};
use crate::enumerate::flats::finish::plane::Plane;
use crate::enumerate::flats::finish::runs::Runs;
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::subsets::members;
use crate::simd::Simd;

/// A long line: its number among all, and its place among those of its size.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub number: usize,
    size: usize,
    place: usize,
}

/// The later points at one slope, as a chain from the last of them.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Chain {
    points: u16,
    last: u16,
}

/// For a slope with an earlier point, whose line is listed already. Counting on from here never looks like a new line.
const LISTED: Chain = Chain { points: 1 << 15, last: 0 };

pub(super) struct Arrangement {
    plane: Plane,
    /// The point of each row and column. Zero counts as one more point, after all others.
    pub of_row: Vec<u16>,
    pub of_column: Vector<u16>,
    /// For each size, the points of its lines, one line after another. Lines are numbered in this order.
    pub by_size: Vec<Vec<u16>>,
    pub lines: usize,
    /// How many of them pass through each point.
    pub degrees: Vec<u16>,
    /// The numbers of the lines through each column, and the line through two independent columns.
    pub pencils: Vector<Vec<usize>>,
    pub joins: [Vector<Option<Line>>; COLUMNS],
    runs: Runs,
    slopes: Box<Buffer<u16>>,
    chains: Box<Buffer<Chain>>,
    /// The point before each in its chain.
    links: Box<Buffer<u16>>,
    long_slopes: Box<Buffer<u16>>,
}

impl Arrangement {
    pub fn new(cube: Cube) -> Self {
        Self {
            plane: Plane::new(cube),
            of_row: vec![0; cube.rows()],
            of_column: [0; COLUMNS],
            by_size: Vec::new(),
            lines: 0,
            degrees: Vec::new(),
            pencils: Default::default(),
            joins: Default::default(),
            runs: Runs::new(),
            slopes: Buffer::new(),
            chains: Buffer::new(),
            links: Buffer::new(),
            long_slopes: Buffer::new(),
        }
    }

    #[inline(always)]
    pub fn points(&self) -> usize {
        self.plane.points
    }

    #[inline(always)]
    pub fn points_on(&self, line: Line) -> &[u16] {
        &self.by_size[line.size][line.place * line.size..][..line.size]
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, flat: &Flat, fields: &Fields) {
        let field = self.plane.project(simd, flat, fields);
        self.plane.label(field, &mut self.of_row, &mut self.of_column);
        self.by_size.iter_mut().for_each(Vec::clear);
        for point in 0..self.points() {
            self.list_lines_from(simd, field, point);
        }
        self.index_lines();
    }

    /// Lists the long lines whose first point this is.
    #[inline(always)]
    fn list_lines_from<S: Simd>(&mut self, simd: S, field: &Field, first: usize) {
        self.runs.slopes(simd, field, &self.plane, self.plane.coordinates(first), &mut self.slopes);
        let (earlier, later) = self.slopes.0[..self.plane.points].split_at(first + 1);
        let (chains, links, long_slopes) =
            (&mut self.chains.0, &mut self.links.0, &mut self.long_slopes.0);
        chains[..=field.prime.into()].fill(Chain { points: 0, last: 0 });
        earlier.iter().for_each(|&slope| chains[usize::from(slope)] = LISTED);
        let mut found = 0usize;
        for (point, &slope) in (first + 1..).zip(later) {
            let Chain { points, last } = chains[usize::from(slope)];
            chains[usize::from(slope)] =
                Chain { points: points.wrapping_add(1), last: point as u16 };
            (links[point], long_slopes[found]) = (last, slope);
            found = found.wrapping_add(usize::from(points == 1));
        }
        for &slope in &long_slopes[..found] {
            let Chain { points, last: mut point } = chains[usize::from(slope)];
            let size = usize::from(points) + 1;
            if self.by_size.len() <= size {
                self.by_size.resize(size + 1, Vec::new());
            }
            let line = &mut self.by_size[size];
            for _ in 1..size {
                line.push(point);
                point = links[usize::from(point)];
            }
            line.push(first as u16);
        }
    }

    fn index_lines(&mut self) {
        let mut columns_at = vec![0u16; self.points() + 1];
        for (column, &point) in self.of_column.iter().enumerate() {
            columns_at[usize::from(point)] |= 1 << column;
        }
        self.degrees.clear();
        self.degrees.resize(self.points(), 0);
        self.pencils.iter_mut().for_each(Vec::clear);
        (self.joins, self.lines) = Default::default();
        for (size, lines) in self.by_size.iter().enumerate().skip(3) {
            for (place, points) in lines.chunks_exact(size).enumerate() {
                let (line, mut columns) = (Line { number: self.lines, size, place }, 0);
                for point in points.iter().map(|&point| usize::from(point)) {
                    self.degrees[point] += 1;
                    columns |= columns_at[point];
                }
                for c in members(columns) {
                    self.pencils[c].push(line.number);
                    let others = columns & !columns_at[usize::from(self.of_column[c])];
                    members(others).for_each(|b| self.joins[c][b] = Some(line));
                }
                self.lines += 1;
            }
        }
    }
}
