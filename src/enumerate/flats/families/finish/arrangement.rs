//! Lists the points and lines of the projective plane of a ±1 flat of codimension 3. All members of its family share
//! them.
//!
//! The input is the flat. The output is an [`Arrangement`]: the rows at each point, the point of each column, and the
//! lines, in four kinds that `lines.rs` sums in different ways:
//!
//! - A *join* contains the points of two or more columns.
//! - A *one-column line* contains the point of one column, and at least one other point.
//! - A *light* line has exactly three points, none of them a column's, and at most [`light::MAX_ROWS`] rows.
//! - A *heavy* line is any other with three or more points.
//!
//! The remaining lines have two points and no column. They add nothing to any sum, and are not listed.
//!
//! The points are numbered with those of the columns first. From each point in turn, the slopes to all points are
//! computed in SIMD vectors, and the later points are grouped by slope. Each group is a line. It is skipped if an
//! earlier point has that slope too, so every line is listed once, at its first point. Slopes are taken modulo a prime
//! that is large enough to tell all lines apart (docs/method.md, "The last three rows").
//!
//! The cost is quadratic in the number of points, and is paid once for the whole family. The grouping indexes an array
//! by the slope, so it needs no sorting or hashing. See docs/kernels.md, "By ones: a lane for each member".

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

/// A power of two above every slope.
const SLOPES: usize = 1 << 11;

/// The head of the linked list of the later points at one slope. The high 16 bits count the points, and the low 16 bits
/// are the last of them. `Search::links` leads from each point to the one before it.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Chain(u32);

impl Chain {
    /// Marks a slope that an earlier point has, so that its line has been listed already. Its count starts at 2^15, and
    /// so never equals the 0 or 1 at which a new line is recorded.
    const LISTED: Self = Self(1 << 31);

    #[inline(always)]
    fn points(self) -> u16 {
        (self.0 >> 16) as u16
    }

    #[inline(always)]
    fn last(self) -> u16 {
        self.0 as u16
    }

    /// This chain with `point` appended. Filling the low half and adding 1 clears it and raises the count.
    #[inline(always)]
    fn with(self, point: usize) -> Self {
        Self((self.0 | 0xFFFF).wrapping_add(1) | point as u32)
    }
}

/// A join, a one-column line or a heavy line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    /// Where its points start in `Arrangement::on_lines`. Those of the columns come first.
    start: u32,
    /// How many of its points are those of columns.
    column_points: u16,
    /// How many points it has in all.
    points: u16,
}

/// The points and lines of the current flat. One thread reuses the buffers for all its flats.
pub(super) struct Arrangement {
    /// The number of points.
    pub points: usize,
    /// The number of distinct points of columns, which have the lowest indices. Each is the point of some row too.
    pub column_points: usize,
    /// The point of each column, or `None` for a zero column.
    pub of_column: Vector<Option<usize>>,
    /// The rows, grouped by their point.
    rows: Vec<u16>,
    /// Where the rows of each point start in `rows`, and where those of the last point end.
    row_starts: Vec<usize>,
    pub light: LightLines,
    /// The heavy lines, sorted by their number of points so that the CPU predicts the loops over those points.
    pub heavy: Vec<Line>,
    /// The one-column lines through each point of a column, sorted in the same way.
    pub one_column_lines: Vector<Vec<Line>>,
    pub joins: Vec<Line>,
    /// The points of each [`Line`], one line after another.
    on_lines: Vec<u16>,
    /// For each point, how many heavy lines, one-column lines and joins pass through it.
    pub degrees: Vec<u16>,
    /// For two different points of columns, the index of their line in `joins`.
    pub join_of: [Vector<Option<usize>>; COLUMNS],
    /// For each point, the indices of the joins through it.
    pub joins_through: ListsByPoint<u16>,
    /// The number of ways to choose a row, and an unordered pair of rows at two different points that are collinear
    /// with it. This is Σ μ_i·u_i at x = 1, and is under 2^30. `completions.rs` checks its own sums against it.
    pub dependent_triples: u32,
    search: Search,
}

/// The buffers that are needed only while the lines are being found.
struct Search {
    plane: Plane,
    slope_finder: Slopes,
    /// For each of our points, its index in `plane`, which has another order.
    in_plane: Vec<u16>,
    /// For each row, the index of its point in `plane`.
    of_row: Vec<u16>,
    /// The number of rows at each of our points, which is μ_i at x = 1.
    weights: Box<[u32; POINTS]>,
    /// The slope from the current point to each point of `plane`.
    slopes: Box<Buffer<u16>>,
    /// The later points at each slope.
    chains: Box<Buffer<Chain>>,
    /// For each point, the point before it in its chain.
    links: Box<Buffer<u16>>,
    /// The slopes of the lines whose first point is the current one.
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
            one_column_lines: Default::default(),
            on_lines: Vec::new(),
            degrees: Vec::new(),
            joins: Vec::new(),
            join_of: Default::default(),
            joins_through: ListsByPoint::default(),
            dependent_triples: 0,
            search: Search {
                plane: Plane::new(cube),
                slope_finder: Slopes::new(),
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

    /// The rows at `point`.
    #[inline(always)]
    pub fn rows_at(&self, point: usize) -> &[u16] {
        &self.rows[self.row_starts[point]..self.row_starts[point.wrapping_add(1)]]
    }

    /// The points of `line`, as those of columns and the others.
    #[inline(always)]
    pub fn points_of(&self, line: Line) -> (&[u16], &[u16]) {
        self.all_points_of(line).split_at(line.column_points.into())
    }

    #[inline(always)]
    fn all_points_of(&self, line: Line) -> &[u16] {
        &self.on_lines[line.start as usize..][..line.points.into()]
    }

    /// Replaces the arrangement by that of `flat`.
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, cube: Cube, flat: &Flat, fields: &Fields) {
        let field = self.search.plane.project(simd, flat, fields);
        self.number_points(cube, field);
        self.light.reset(self.points);
        self.heavy.clear();
        self.one_column_lines.iter_mut().for_each(Vec::clear);
        self.joins.clear();
        self.on_lines.clear();
        for point in 0..self.points {
            self.list_lines_from(simd, field, point);
        }
        for lines in self.one_column_lines.iter_mut().chain([&mut self.heavy]) {
            // A stable sort keeps the lines of one first point together, so that its sums stay in the cache.
            lines.sort_by_key(|line| line.points);
        }
        self.index_joins();
        self.count_degrees();
        let on_light_lines = self.batch_light_lines();
        self.dependent_triples = on_light_lines + self.other_dependent_triples();
    }

    /// Numbers the points, and groups the rows by point. The points of columns come first, and the others follow in
    /// decreasing order of their number of rows.
    fn number_points(&mut self, cube: Cube, field: &Field) {
        let Search { plane, in_plane, of_row, weights, .. } = &mut self.search;
        let mut of_column = [0; COLUMNS];
        plane.label(field, of_row, &mut of_column);
        self.points = plane.points;
        in_plane.clear();
        self.of_column = [None; COLUMNS];
        for (column, &point) in of_column[..cube.columns()].iter().enumerate() {
            if usize::from(point) < plane.points {
                let known = in_plane.iter().position(|&other| other == point);
                let number = known.unwrap_or_else(|| {
                    in_plane.push(point);
                    in_plane.len() - 1
                });
                self.of_column[column] = Some(number);
            }
        }
        self.column_points = in_plane.len();
        in_plane.extend(
            (0..plane.points as u16).filter(|point| !of_column[..cube.columns()].contains(point)),
        );
        in_plane[self.column_points..]
            .sort_unstable_by_key(|&point| !plane.rows.0[usize::from(point)]);

        // A counting sort groups the rows. Those inside the flat have no point, and are put last.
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

    /// Lists the lines on which `first` is the point with the lowest index.
    #[inline(always)]
    fn list_lines_from<S: Simd>(&mut self, simd: S, field: &Field, first: usize) {
        let Search { plane, slope_finder, in_plane, slopes, chains, links, found, weights, .. } =
            &mut self.search;
        slope_finder.slopes(simd, field, plane, plane.coordinates(in_plane[first].into()), slopes);
        let slope_to = |point: &u16| usize::from(slopes.0[usize::from(*point) % POINTS]) % SLOPES;
        let (earlier, later) = in_plane.split_at(first + 1);
        let chains = &mut chains.0;
        let links = &mut links.0;
        let found = &mut found.0;
        chains[..=field.prime.into()].fill(Chain(0));
        earlier.iter().for_each(|point| chains[slope_to(point)] = Chain::LISTED);
        // A line is recorded when its second later point is met, since it then has three points. A line through a
        // column is needed even with two points, and is recorded at its first later point.
        let through_column = first < self.column_points;
        let recorded_at = u16::from(!through_column);
        let mut lines = 0usize;
        for (point, in_plane) in (first + 1..POINTS).zip(later) {
            let slope = slope_to(in_plane);
            let chain = chains[slope];
            chains[slope] = chain.with(point);
            links[point] = chain.last();
            // The slope is always written, but kept only if `lines` advances. That avoids a branch.
            found[lines % POINTS] = slope as u16;
            lines = lines.wrapping_add(usize::from(chain.points() == recorded_at));
        }

        let before = |point: u16| links[usize::from(point) % POINTS];
        let rows_at = |point: u16| weights[usize::from(point) % POINTS];
        for &slope in &found[..lines] {
            let chain = chains[usize::from(slope) % SLOPES];
            let points = chain.points();
            let last = chain.last();
            if !through_column && points == 2 {
                let three = [first as u16, last, before(last)];
                if three.into_iter().map(rows_at).sum::<u32>() <= light::MAX_ROWS {
                    self.light.add(three);
                    continue;
                }
            }

            // The chain runs backwards, so the line is filled from its end, and `first` stays in front.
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
                1 => self.one_column_lines[first].push(line),
                _ => self.joins.push(line),
            }
        }
    }

    /// Fills `join_of` and `joins_through`.
    fn index_joins(&mut self) {
        self.join_of = Default::default();
        self.joins_through.reset(self.points, COLUMNS);
        for (number, line) in self.joins.iter().enumerate() {
            let points = &self.on_lines[line.start as usize..][..line.points.into()];
            for (&b, &c) in points[..line.column_points.into()].iter().tuple_combinations() {
                self.join_of[usize::from(b)][usize::from(c)] = Some(number);
                self.join_of[usize::from(c)][usize::from(b)] = Some(number);
            }
            // Two joins through a point share no other column's point, so fewer than `COLUMNS` meet there.
            for &point in points {
                self.joins_through.push(point.into(), number as u16);
            }
        }
    }

    /// Splits the light lines of each point into batches, and returns their part of [`Self::dependent_triples`].
    #[inline(always)]
    fn batch_light_lines(&mut self) -> u32 {
        let weights = &*self.search.weights;
        let mut triples = 0;
        for (point, &rows) in weights[..self.points].iter().enumerate() {
            triples += rows * self.light.split_into_batches(point, weights);
        }
        triples
    }

    /// The rest of [`Self::dependent_triples`]. Either the single row shares its point with a row of the pair, or the
    /// three are at different points of a line that is not light, where any of them can be the single row.
    #[inline(always)]
    fn other_dependent_triples(&self) -> u32 {
        let weights = &*self.search.weights;
        let all_rows: u32 = weights[..self.points].iter().sum();
        let mut triples = 0;
        for &rows in &weights[..self.points] {
            triples += rows * rows * (all_rows - rows);
        }
        for &line in self.one_column_lines.iter().flatten().chain(&self.joins).chain(&self.heavy) {
            let points = self.all_points_of(line).iter();
            triples += 3 * at_different_points(points.map(|&point| weights[usize::from(point)]));
        }
        triples
    }

    /// Fills `degrees`.
    fn count_degrees(&mut self) {
        self.degrees.clear();
        self.degrees.resize(self.points, 0);
        for &point in &self.on_lines {
            self.degrees[usize::from(point)] += 1;
        }
    }
}

/// The number of sets of three rows at three different points, given the number of rows at each point.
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
