//! The points and lines of the quotient by a ±1 flat, which all its relatives share.
//!
//! From each point in turn, the later points are grouped by their slope, so every line is listed once, at its first
//! point. Lines of two points add nothing. The others come in four kinds, which are summed in different ways: *joins*
//! pass through the points of two columns or more, *spokes* through one, and the rest are *light* or *heavy*.
//! See docs/method.md, "By ones: a lane for each relative".

use super::light::{self, LightLines};
use super::lists::{ListsByPoint, POINTS};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::{Field, Fields};
use crate::enumerate::flats::plane::slopes::Slopes;
use crate::simd::Simd;
use itertools::Itertools;

/// Above every slope.
const SLOPES: usize = 1 << 11;

/// The later points at one slope: their number in the high half, and the last of them in the low half.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Chain(u32);

impl Chain {
    /// For a slope with an earlier point, whose line is listed already. Counting on from here never looks like a new line.
    const LISTED: Self = Self(1 << 31);

    #[inline(always)]
    fn points(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline(always)]
    fn last(self) -> u16 {
        self.0 as u16
    }

    #[inline(always)]
    fn with(self, point: usize) -> Self {
        Self((self.0 | 0xFFFF).wrapping_add(1) | point as u32)
    }
}

/// A line that is not light.
#[derive(Clone, Copy)]
pub(super) struct Line {
    /// Where its points start in the arrangement's list. Those of the columns come first.
    start: u32,
    column_points: u16,
    points: u16,
}

pub(super) struct Arrangement {
    pub points: usize,
    /// The points of the columns come first. Each is the point of a row too.
    pub column_points: usize,
    /// The point of each column; `None` for a zero column.
    pub of_column: Vector<Option<usize>>,
    /// The rows of each point, one point after another, and where each point's rows start.
    rows: Vec<u16>,
    row_starts: Vec<usize>,
    pub light: LightLines,
    /// These, and the spokes of each column's point, are sorted by size, so that loops over their points are predictable.
    pub heavy: Vec<Line>,
    pub spokes: Vector<Vec<Line>>,
    pub joins: Vec<Line>,
    on_lines: Vec<u16>,
    /// For each point, the number of the heavy lines, spokes and joins through it.
    pub degrees: Vec<u16>,
    /// The number of the join of the points of two columns, and the numbers of the joins through each point.
    pub join_of: [Vector<Option<usize>>; COLUMNS],
    pub joins_through: ListsByPoint<u16>,
    /// Σ μ_i·u_i at x = 1, which is under 2^30.
    pub dependent_triples: u32,
    search: Search,
}

/// What finding the lines needs.
struct Search {
    plane: Plane,
    runs: Slopes,
    /// The plane's number for each of our points, and for each row.
    in_plane: Vec<u16>,
    of_row: Vec<u16>,
    /// μ_i at x = 1.
    weights: Box<[u32; POINTS]>,
    slopes: Box<Buffer<u16>>,
    chains: Box<Buffer<Chain>>,
    /// The point before each in its chain.
    links: Box<Buffer<u16>>,
    /// The slopes of the new lines at the point in hand.
    found: Box<Buffer<u16>>,
}

impl Arrangement {
    pub fn new(cube: Cube) -> Self {
        Self {
            points: 0,
            column_points: 0,
            of_column: [None; COLUMNS],
            rows: vec![0; cube.rows()],
            row_starts: Vec::new(),
            light: LightLines::default(),
            heavy: Vec::new(),
            spokes: Default::default(),
            on_lines: Vec::new(),
            degrees: Vec::new(),
            joins: Vec::new(),
            join_of: Default::default(),
            joins_through: ListsByPoint::default(),
            dependent_triples: 0,
            search: Search {
                plane: Plane::new(cube),
                runs: Slopes::new(),
                in_plane: Vec::new(),
                of_row: vec![0; cube.rows()],
                weights: bytemuck::zeroed_box(),
                slopes: Buffer::new(),
                chains: Buffer::new(),
                links: Buffer::new(),
                found: Buffer::new(),
            },
        }
    }

    #[inline(always)]
    pub fn rows_at(&self, point: usize) -> &[u16] {
        &self.rows[self.row_starts[point]..self.row_starts[point.wrapping_add(1)]]
    }

    /// The points of the columns on a line, and its other points.
    #[inline(always)]
    pub fn points_of(&self, line: Line) -> (&[u16], &[u16]) {
        self.all_points_of(line).split_at(line.column_points.into())
    }

    #[inline(always)]
    fn all_points_of(&self, line: Line) -> &[u16] {
        &self.on_lines[line.start as usize..][..line.points.into()]
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, cube: Cube, flat: &Flat, fields: &Fields) {
        let field = self.search.plane.project(simd, flat, fields);
        self.number_points(cube, field);
        self.light.reset(self.points);
        self.heavy.clear();
        self.spokes.iter_mut().for_each(Vec::clear);
        self.joins.clear();
        self.on_lines.clear();
        for point in 0..self.points {
            self.list_lines_from(simd, field, point);
        }
        for lines in self.spokes.iter_mut().chain([&mut self.heavy]) {
            lines.sort_unstable_by_key(|line| line.points);
        }
        self.index_joins();
        self.count_degrees();
        let on_light_lines = self.cut_light_lines();
        self.dependent_triples = on_light_lines + self.other_dependent_triples();
    }

    /// Numbers the points: those of the columns first, and then the others from the heaviest.
    fn number_points(&mut self, cube: Cube, field: &Field) {
        let Search { plane, in_plane, of_row, weights, .. } = &mut self.search;
        let mut of_column = [0; COLUMNS];
        plane.label(field, of_row, &mut of_column);
        self.points = plane.points;
        in_plane.clear();
        self.of_column = [None; COLUMNS];
        for (column, &point) in of_column[..cube.columns()].iter().enumerate() {
            if usize::from(point) < plane.points {
                let number =
                    in_plane.iter().position(|&other| other == point).unwrap_or(in_plane.len());
                in_plane.resize(in_plane.len().max(number + 1), point);
                self.of_column[column] = Some(number);
            }
        }
        self.column_points = in_plane.len();
        in_plane.extend(
            (0..plane.points as u16).filter(|point| !of_column[..cube.columns()].contains(point)),
        );
        in_plane[self.column_points..]
            .sort_unstable_by_key(|&point| !plane.rows.0[usize::from(point)]);

        // A counting sort, which puts the rows inside the flat last.
        let mut next = [0; POINTS];
        let mut end = 0;
        self.row_starts.clear();
        for (weight, point) in
            weights.iter_mut().zip(in_plane.iter().map(|&point| usize::from(point)))
        {
            *weight = plane.rows.0[point].into();
            self.row_starts.push(usize::from(end));
            next[point] = end;
            end += plane.rows.0[point];
        }
        self.row_starts.push(usize::from(end));
        next[plane.points] = end;
        for (row, &point) in (0..).zip(&*of_row) {
            let place = &mut next[usize::from(point) % POINTS];
            self.rows[usize::from(*place)] = row;
            *place += 1;
        }
    }

    /// Lists the lines whose first point this is.
    #[inline(always)]
    fn list_lines_from<S: Simd>(&mut self, simd: S, field: &Field, first: usize) {
        let Search { plane, runs, in_plane, slopes, chains, links, found, weights, .. } =
            &mut self.search;
        runs.slopes(simd, field, plane, plane.coordinates(in_plane[first].into()), slopes);
        let slope_to = |point: &u16| usize::from(slopes.0[usize::from(*point) % POINTS]) % SLOPES;
        let (earlier, later) = in_plane.split_at(first + 1);
        let chains = &mut chains.0;
        let links = &mut links.0;
        let found = &mut found.0;
        chains[..=field.prime.into()].fill(Chain(0));
        earlier.iter().for_each(|point| chains[slope_to(point)] = Chain::LISTED);
        // A line is noted at its second later point, or through a column at its first.
        let through_column = first < self.column_points;
        let noted_at = u16::from(!through_column);
        let mut lines = 0usize;
        for (point, in_plane) in (first + 1..POINTS).zip(later) {
            let slope = slope_to(in_plane);
            let chain = chains[slope];
            chains[slope] = chain.with(point);
            links[point] = chain.last();
            found[lines % POINTS] = slope as u16;
            lines = lines.wrapping_add(usize::from(chain.points() == noted_at));
        }

        let before = |point: u16| links[usize::from(point) % POINTS];
        let rows_at = |point: u16| weights[usize::from(point) % POINTS];
        for &slope in &found[..lines] {
            let chain = chains[usize::from(slope) % SLOPES];
            let points = chain.points();
            let last = chain.last();
            if !through_column && points == 2 {
                let three = [first as u16, last, before(last)];
                if three.into_iter().map(rows_at).sum::<u32>() <= light::MOST_ROWS {
                    self.light.add(three);
                    continue;
                }
            }

            let start = self.on_lines.len();
            self.on_lines.resize(start + usize::from(points) + 1, first as u16);
            let mut point = last;
            for place in self.on_lines[start + 1..].iter_mut().rev() {
                *place = point;
                point = before(point);
            }
            let at_columns = self.on_lines[start..]
                .iter()
                .take_while(|&&point| usize::from(point) < self.column_points);
            let column_points = at_columns.count() as u16;
            let line = Line { start: start as u32, column_points, points: points + 1 };
            match column_points {
                0 => self.heavy.push(line),
                1 => self.spokes[first].push(line),
                _ => self.joins.push(line),
            }
        }
    }

    fn index_joins(&mut self) {
        self.join_of = Default::default();
        self.joins_through.reset(self.points, COLUMNS);
        for (number, line) in self.joins.iter().enumerate() {
            let points = &self.on_lines[line.start as usize..][..line.points.into()];
            for (&b, &c) in points[..line.column_points.into()].iter().tuple_combinations() {
                self.join_of[usize::from(b)][usize::from(c)] = Some(number);
                self.join_of[usize::from(c)][usize::from(b)] = Some(number);
            }
            // Two joins through a point share no other column, so fewer than `COLUMNS` meet there.
            for &point in points {
                self.joins_through.push(point.into(), number as u16);
            }
        }
    }

    /// Cuts the light lines into their runs, and returns their part of [`Self::dependent_triples`].
    #[inline(always)]
    fn cut_light_lines(&mut self) -> u32 {
        let weights = &*self.search.weights;
        let mut triples = 0;
        for (point, &rows) in weights[..self.points].iter().enumerate() {
            triples += rows * self.light.cut_into_runs(point, weights);
        }
        triples
    }

    /// Two rows at different points are also dependent with a third that is at one of them, or on their line if that
    /// is not light.
    #[inline(always)]
    fn other_dependent_triples(&self) -> u32 {
        let weights = &*self.search.weights;
        let all_rows: u32 = weights[..self.points].iter().sum();
        let mut triples = 0;
        for &rows in &weights[..self.points] {
            triples += rows * rows * (all_rows - rows);
        }
        for &line in self.spokes.iter().flatten().chain(&self.joins).chain(&self.heavy) {
            let points = self.all_points_of(line).iter();
            triples += 3 * at_different_points(points.map(|&point| weights[usize::from(point)]));
        }
        triples
    }

    fn count_degrees(&mut self) {
        self.degrees.clear();
        self.degrees.resize(self.points, 0);
        for &point in &self.on_lines {
            self.degrees[usize::from(point)] += 1;
        }
    }
}

/// The sets of three rows at three different points, given the rows at each point.
#[inline(always)]
fn at_different_points(rows_at_points: impl Iterator<Item = u32>) -> u32 {
    let mut singles = 0;
    let mut pairs = 0;
    let mut triples = 0;
    for rows in rows_at_points {
        triples += pairs * rows;
        pairs += singles * rows;
        singles += rows;
    }
    triples
}
