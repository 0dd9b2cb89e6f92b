//! μ_i: the weight of each point, for sixteen relatives.

use super::arrangement::Arrangement;
use super::coefficient::{Narrow, RELATIVES};
use super::light::IntegerWeights;
use super::lists::POINTS;
use super::polynomial::{InnerRows, ROW_TERMS, Rows};
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::families::family::Member;
use crate::simd::Simd;
use bytemuck::Zeroable;

/// The low bits of a row's number index one table, and the high bits another.
const LOW_BITS: usize = 5;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct PointWeights {
    /// The inner coefficients of every point, and the ends of the columns' points.
    pub inner: [InnerRows; POINTS],
    pub ends: [Narrow; COLUMNS],
    /// The inner coefficients again, as the light lines need them.
    pub integers: IntegerWeights,
    /// Z.
    pub all: Rows,
}

/// For some bits of a row's number: in how many of them it differs from r₀, and all ones where it does so at c₀.
#[derive(Clone, Copy, Zeroable)]
struct Difference {
    count: Narrow,
    at_first_column: Narrow,
}

impl PointWeights {
    #[inline(always)]
    pub fn of_column_point(&self, point: usize) -> Rows {
        Rows { inner: self.inner[point], ends: self.ends[point] }
    }

    /// Spare lanes repeat the last member.
    #[inline(always)]
    pub fn weigh<S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        arrangement: &Arrangement,
        members: &[Member],
    ) {
        let relative = |lane: usize| members[lane.min(members.len() - 1) % RELATIVES].relative;
        let first_rows = Narrow::from_fn(|lane| relative(lane).row);
        let first_columns = Narrow::from_fn(|lane| relative(lane).column.into());
        let at_row_zero = Difference {
            count: first_rows.map(|row| row.count_ones() as u16),
            at_first_column: first_rows
                .zip(first_columns, |row, column| (row >> column & 1).wrapping_neg()),
        };
        // A minus sign in column j is one more difference, or one fewer where r₀ has it too.
        let step = |j: usize| Difference {
            count: first_rows.map(|row| 1u16.wrapping_sub(2 * (row >> j & 1))),
            at_first_column: first_columns
                .map(|column| u16::from(usize::from(column) == j).wrapping_neg()),
        };
        let join = |a: Difference, b: Difference| Difference {
            count: a.count + b.count,
            at_first_column: a.at_first_column ^ b.at_first_column,
        };
        let low_bits = LOW_BITS.min(cube.n);
        let mut low = [Difference::zeroed(); 1 << LOW_BITS];
        let mut high = [Difference::zeroed(); 1 << LOW_BITS];
        tabulate(&mut low, at_row_zero, low_bits, step, join);
        tabulate(&mut high, Difference::zeroed(), cube.n - low_bits, |j| step(low_bits + j), join);

        let past_columns = Narrow::splat(cube.columns() as u16 + 1);
        let mut all = Rows::zeroed();
        for point in 0..arrangement.points {
            let mut terms = [Narrow::splat(0); ROW_TERMS];
            for row in arrangement.rows_at(point).iter().map(|&row| usize::from(row)) {
                let Difference { count, at_first_column } =
                    join(low[row % low.len()], high[row / low.len() % high.len()]);
                // Where the row must be negated, its ones are m − count, which is m + 1 plus the complement of count.
                let ones = (count ^ at_first_column) + (past_columns & at_first_column);
                for (power, term) in (1..).zip(&mut terms) {
                    *term = *term - ones.map(|ones| u16::from(ones == power).wrapping_neg());
                }
            }
            let rows = Rows::pack(terms);
            self.inner[point % POINTS] = rows.inner;
            self.integers.set(simd, point, rows.inner);
            if point < arrangement.column_points {
                self.ends[point] = rows.ends;
            }
            all = all.with(simd, &rows);
        }
        self.all = all;
    }
}
