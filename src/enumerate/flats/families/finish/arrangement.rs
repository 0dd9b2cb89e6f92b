//! The points and lines of the quotient by a ±1 flat, which all its relatives share.
//!
//! From each point in turn, the later points are grouped by their slope, so every line is listed once, at its first
//! point. Lines come in four kinds, which are summed in different ways: *joins* pass through the points of two columns
//! or more, *spokes* through one, and of the others the *long* ones have three points or more and the *short* ones two.
//! See docs/method.md, "By ones: a lane for each relative".

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::plane::Plane;
use crate::enumerate::flats::plane::buffer::Buffer;
use crate::enumerate::flats::plane::field::{Field, Fields};
use crate::enumerate::flats::plane::runs::Runs;
use crate::simd::Simd;
use itertools::Itertools;

/// A power of two that no number of a point reaches, so that a mask serves as the check of an index.
pub(super) const POINTS: usize = 1 << 10;

/// The later points at one slope, as a chain from the last of them.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Chain {
    points: u16,
    last: u16,
}

/// For a slope with an earlier point, whose line is listed already. Counting on from here never looks like a new line.
const LISTED: Chain = Chain { points: 1 << 15, last: 0 };

/// A line through a column.
#[derive(Clone, Copy)]
pub(super) struct ColumnLine {
    /// Where its points start in the arrangement's list. Those of the columns come first.
    start: u16,
    column_points: u16,
    points: u16,
}

/// Lists of numbers, one for each point, in one piece of memory.
#[derive(Default)]
pub(super) struct ListsByPoint {
    room: usize,
    lengths: Vec<u16>,
    numbers: Vec<u16>,
}

impl ListsByPoint {
    /// Makes `points` empty lists, each with `room` for that many numbers.
    fn reset(&mut self, points: usize, room: usize) {
        self.room = room;
        self.lengths.clear();
        self.lengths.resize(points, 0);
        self.numbers.resize(self.numbers.len().max(points * room), 0);
    }

    #[inline(always)]
    fn push(&mut self, point: usize, number: usize) {
        let length = &mut self.lengths[point];
        self.numbers[point.wrapping_mul(self.room).wrapping_add(usize::from(*length))] =
            number as u16;
        *length = length.wrapping_add(1);
    }

    #[inline(always)]
    pub fn of(&self, point: usize) -> &[u16] {
        &self.numbers[point.wrapping_mul(self.room)..][..self.lengths[point].into()]
    }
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
    /// The long lines through no column. For each size, the points of its lines, one line after another.
    pub long_lines: Vec<Vec<u16>>,
    /// The spokes of each column's point. They are sorted by size, so that loops over their points are predictable.
    pub spokes: Vector<Vec<ColumnLine>>,
    pub joins: Vec<ColumnLine>,
    on_column_lines: Vec<u16>,
    /// For each point, the other ends of its short lines, and the number of its other lines.
    pub partners: ListsByPoint,
    pub degrees: Vec<u16>,
    /// The number of the join of the points of two columns, and the numbers of the joins through each point.
    pub join_of: [Vector<Option<usize>>; COLUMNS],
    pub joins_through: ListsByPoint,
    /// The ordered triples of rows outside the flat that are dependent, each counted as 1.
    pub dependent_triples: u32,
    search: Search,
}

/// What finding the lines needs.
struct Search {
    plane: Plane,
    runs: Runs,
    /// The plane's number for each of our points, and for each row.
    in_plane: Vec<u16>,
    of_row: Vec<u16>,
    /// μ_i at x = 1.
    weights: Box<[u32; POINTS]>,
    slopes_in_plane: Box<Buffer<u16>>,
    slopes: Box<Buffer<u16>>,
    chains: Box<Buffer<Chain>>,
    /// The point before each in its chain.
    links: Box<Buffer<u16>>,
    /// The slopes of the long lines at the point in hand, and later the other ends of its short lines.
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
            long_lines: Vec::new(),
            spokes: Default::default(),
            on_column_lines: Vec::new(),
            partners: ListsByPoint::default(),
            degrees: Vec::new(),
            joins: Vec::new(),
            join_of: Default::default(),
            joins_through: ListsByPoint::default(),
            dependent_triples: 0,
            search: Search {
                plane: Plane::new(cube),
                runs: Runs::new(),
                in_plane: Vec::new(),
                of_row: vec![0; cube.rows()],
                weights: bytemuck::zeroed_box(),
                slopes_in_plane: Buffer::new(),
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
    pub fn points_of(&self, line: ColumnLine) -> (&[u16], &[u16]) {
        self.all_points_of(line).split_at(line.column_points.into())
    }

    #[inline(always)]
    fn all_points_of(&self, line: ColumnLine) -> &[u16] {
        &self.on_column_lines[line.start.into()..][..line.points.into()]
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, cube: Cube, flat: &Flat, fields: &Fields) {
        let field = self.search.plane.project(simd, flat, fields);
        self.number_points(cube, field);
        self.long_lines.iter_mut().for_each(Vec::clear);
        self.spokes.iter_mut().for_each(Vec::clear);
        self.joins.clear();
        self.on_column_lines.clear();
        self.partners.reset(self.points, self.points);
        for point in 0..self.points {
            self.list_lines_from(simd, field, point);
        }
        self.index_joins();
        self.count_dependent_triples();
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
        let Search { plane, runs, in_plane, slopes_in_plane, slopes, chains, links, found, .. } =
            &mut self.search;
        runs.slopes(simd, field, plane, plane.coordinates(in_plane[first].into()), slopes_in_plane);
        for (slope, &point) in slopes.0.iter_mut().zip(&*in_plane) {
            *slope = slopes_in_plane.0[usize::from(point) % POINTS];
        }
        let (earlier, later) = slopes.0[..self.points].split_at(first + 1);
        let chains = &mut chains.0;
        chains[..=field.prime.into()].fill(Chain { points: 0, last: 0 });
        earlier.iter().for_each(|&slope| chains[usize::from(slope)] = LISTED);
        // A line is noted at its second later point, or through a column at its first.
        let through_column = first < self.column_points;
        let noted_at = u16::from(!through_column);
        let mut lines = 0usize;
        for (point, &slope) in (first + 1..).zip(later) {
            let Chain { points, last } = chains[usize::from(slope)];
            chains[usize::from(slope)] =
                Chain { points: points.wrapping_add(1), last: point as u16 };
            links.0[point % POINTS] = last;
            found.0[lines % POINTS] = slope;
            lines = lines.wrapping_add(usize::from(points == noted_at));
        }

        for &slope in &found.0[..lines] {
            let Chain { points, last } = chains[usize::from(slope)];
            let size = usize::from(points) + 1;
            let list = if through_column {
                &mut self.on_column_lines
            } else {
                self.long_lines.resize_with(self.long_lines.len().max(size + 1), Vec::new);
                &mut self.long_lines[size]
            };
            let start = list.len();
            list.resize(start + size, first as u16);
            let mut point = last;
            for place in list[start + 1..].iter_mut().rev() {
                *place = point;
                point = links.0[usize::from(point) % POINTS];
            }
            if through_column {
                let at_columns = list[start..]
                    .iter()
                    .take_while(|&&point| usize::from(point) < self.column_points);
                let line = ColumnLine {
                    start: start as u16,
                    column_points: at_columns.count() as u16,
                    points: size as u16,
                };
                if line.column_points == 1 {
                    self.spokes[first].push(line)
                } else {
                    self.joins.push(line)
                }
            }
        }
        if through_column {
            return self.spokes[first].sort_unstable_by_key(|line| line.points);
        }

        let mut partners = 0usize;
        for (point, &slope) in (first + 1..).zip(later) {
            found.0[partners % POINTS] = point as u16;
            partners = partners.wrapping_add(usize::from(chains[usize::from(slope)].points == 1));
        }
        for &partner in &found.0[..partners] {
            self.partners.push(first, partner.into());
            self.partners.push(partner.into(), first);
        }
    }

    fn index_joins(&mut self) {
        self.join_of = Default::default();
        self.joins_through.reset(self.points, COLUMNS);
        for (number, line) in self.joins.iter().enumerate() {
            let points = &self.on_column_lines[line.start.into()..][..line.points.into()];
            for (&b, &c) in points[..line.column_points.into()].iter().tuple_combinations() {
                self.join_of[usize::from(b)][usize::from(c)] = Some(number);
                self.join_of[usize::from(c)][usize::from(b)] = Some(number);
            }
            // Two joins through a point share no other column, so fewer than `COLUMNS` meet there.
            for &point in points {
                self.joins_through.push(point.into(), number);
            }
        }
    }

    /// Σ_L |L|³ counts the triples at a single point once for each line through it, and the others once.
    /// The result is under 2^30, so sums that wrap on the way end exact.
    #[inline(always)]
    fn count_dependent_triples(&mut self) {
        let weights = &*self.search.weights;
        let mut degrees = [0u16; POINTS];
        let mut triples = 0u32;
        let mut include = |points: &[u16]| {
            let mut weight = 0u32;
            for point in points.iter().map(|&point| usize::from(point) % POINTS) {
                weight = weight.wrapping_add(weights[point]);
                degrees[point] = degrees[point].wrapping_add(1);
            }
            triples = triples.wrapping_add(weight.wrapping_pow(3));
        };
        for (size, lines) in self.long_lines.iter().enumerate().skip(3) {
            lines.chunks_exact(size).for_each(&mut include);
        }
        for &line in self.spokes.iter().flatten().chain(&self.joins) {
            include(self.all_points_of(line));
        }
        for (point, &weight) in weights[..self.points].iter().enumerate() {
            // A short line adds 3·μ_i²·μ_j at each of its ends, beside the triples at a single point.
            let partners = self
                .partners
                .of(point)
                .iter()
                .map(|&partner| weights[usize::from(partner) % POINTS]);
            let on_short_lines = 3 * weight * weight * partners.fold(0, u32::wrapping_add);
            let repeated = (u32::from(degrees[point]) - 1).wrapping_mul(weight.pow(3));
            triples = triples.wrapping_add(on_short_lines).wrapping_sub(repeated);
        }
        self.degrees.clear();
        self.degrees.extend(&degrees[..self.points]);
        self.dependent_triples = triples;
    }
}
