//! The geometry of one flat: its minors, the flats above it, and the points of the rows outside it.
//!
//! A span of k independent rows is held as its k×k minors, one for each set of k columns, divided by their common
//! factor. These are its Plücker coordinates: they determine the span, and do not depend on the rows that gave it.
//! docs/entries.md, "Flats as minors", has the argument.

use super::cube::{Columns, Cube, set_bits};
use super::integer::{Int, make_first_positive, make_primitive};
use crate::{Monitor, Result};
use hashbrown::HashMap;

/// The image of a row in the quotient by a span. It has one coordinate for each dimension that the span lacks.
pub(super) type Point = Vec<Int>;

/// The span of some independent rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub rank: usize,
    /// One minor for each set of `rank` columns. The minors have no common factor, and the first that is not zero is
    /// positive.
    pub minors: Vec<Int>,
}

/// The linear map from rows to points, whose null space is a span.
pub(super) struct Quotient {
    /// The columns outside one non-zero minor. A row that is 0 elsewhere is proportional to its own point.
    free: Columns,
    /// The point e_j of each unit row.
    pub columns: Vec<Point>,
}

impl Span {
    /// The span of no rows.
    pub fn origin() -> Self {
        Self { rank: 0, minors: vec![Int::ONE] }
    }

    /// The span with one more row, or `None` if the row is in it already. Each minor is expanded along the new row.
    pub fn with_row(&self, cube: &Cube, row: &[Int]) -> Option<Self> {
        let expand = |&set: &Columns| {
            let mut minor = Int::ZERO;
            for (position, column) in set_bits(set).enumerate() {
                if !row[column].is_zero() {
                    let term = &row[column] * &self.minors[cube.place(set ^ 1 << column)];
                    minor = if position % 2 == 0 { &minor + &term } else { &minor - &term };
                }
            }
            minor
        };
        let rank = self.rank + 1;
        let mut minors: Vec<_> = cube.sets(rank).iter().map(expand).collect();
        make_primitive(&mut minors).then_some(Self { rank, minors })
    }

    /// Takes a set B of columns with a non-zero minor. For each column t outside B, a row's point has the minor on
    /// B + t of the span with that row, signed so that the row's entry at t has the minor on B as its coefficient.
    pub fn quotient(&self, cube: &Cube) -> Quotient {
        let first = self.minors.iter().position(|minor| !minor.is_zero()).unwrap_or(0);
        let base = cube.sets(self.rank)[first];
        let free = cube.all() ^ base;
        let mut columns = vec![vec![Int::ZERO; cube.n - self.rank]; cube.n];
        for (coordinate, extra) in set_bits(free).enumerate() {
            let set = base | 1 << extra;
            let own_position = set_bits(set).take_while(|&column| column < extra).count();
            for (position, column) in set_bits(set).enumerate() {
                let cofactor = &self.minors[cube.place(set ^ 1 << column)];
                columns[column][coordinate] =
                    cofactor.negated_if((position + own_position) % 2 == 1);
            }
        }
        Quotient { free, columns }
    }
}

impl Quotient {
    /// The directions of the rows outside the span, as primitive points, each with the weight μ of its rows.
    pub fn directions(&self, cube: &Cube, monitor: &Monitor) -> Result<Vec<(Point, Int)>> {
        // Rows are built an entry at a time, and those with equal points so far are counted as one.
        let mut point = vec![Int::ZERO; self.columns[0].len()];
        let mut points = HashMap::from([(point.clone(), Int::ONE)]);
        for column in &self.columns {
            let mut longer = HashMap::with_capacity(cube.entries.len().min(3) * points.len());
            for (start, weight) in &points {
                monitor.check()?;
                for (value, entry_weight) in &cube.entries {
                    for ((sum, start), step) in point.iter_mut().zip(start).zip(column) {
                        *sum = start + &(value * step);
                    }
                    if cube.symmetric {
                        // Opposite partial points have opposite completions, and so end in the same directions.
                        make_first_positive(&mut point);
                    }
                    *longer.entry_ref(&point[..]).or_insert(Int::ZERO) += &(weight * entry_weight);
                }
            }
            points = longer;
        }

        let mut directions = HashMap::with_capacity(points.len());
        for (mut point, weight) in points {
            monitor.check()?;
            if make_primitive(&mut point) {
                *directions.entry(point).or_insert(Int::ZERO) += &weight;
            }
        }
        Ok(directions.into_iter().collect())
    }

    /// A row in the direction of a point. It need not be a row of the cube.
    pub fn row_at(&self, point: &[Int]) -> Vec<Int> {
        let mut row = vec![Int::ZERO; self.columns.len()];
        for (column, coordinate) in set_bits(self.free).zip(point) {
            row[column] = coordinate.clone();
        }
        row
    }
}
