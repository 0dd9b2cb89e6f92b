//! Computes the weight μ_i of each point of the plane, for sixteen members at once.
//!
//! The [`Arrangement`] lists the rows at each point, and μ_i is the sum of x^h over them, where h is the row's number
//! of ones. Only h depends on the member. It is the number of columns in which the ±1 row differs from r₀, after the
//! row has been negated if it differs from r₀ at c₀. For example, with r₀ = (+, +, +, +) and c₀ the last column, the
//! row (−, +, +, +) has h = 1, and the row (−, +, +, −) has h = 2.
//!
//! A row is numbered by the bits of its minus signs. The differences from r₀ add up over those bits, so they are
//! tabulated for the low five bits and for the high five, with a lane for each member. A row then costs two table
//! look-ups to find its sixteen values of h, and one comparison for each of the ten powers of x.

use super::arrangement::Arrangement;
use super::coefficient::{MEMBER_LANES, Narrow};
use super::light::IntegerWeights;
use super::lists::POINTS;
use super::polynomial::{InnerRows, ROW_TERMS, Rows};
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::families::family::Member;
use crate::simd::{self, Simd};
use bytemuck::Zeroable;

/// This many low bits of a row's number index one lookup table, and the remaining bits index the other.
const LOW_BITS: usize = 5;

/// The weights of the points of one plane, for sixteen members.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct PointWeights {
    /// The inner coefficients of each μ_i: those of x² to x⁹.
    pub inner: [InnerRows; POINTS],
    /// The coefficients of x and x¹⁰ for the points of columns. They are zero at every other point.
    pub ends: [Narrow; COLUMNS],
    /// The inner coefficients again, in the layout that `light.rs` multiplies.
    pub integers: IntegerWeights,
    /// Z, the sum of all μ_i.
    pub all: Rows,
}

/// How a row differs from each member's r₀, or what some bits of the row's number change in that.
#[derive(Clone, Copy, Zeroable)]
struct Difference {
    /// The number of columns in which they differ.
    count: Narrow,
    /// A mask that has every bit set if they differ at c₀, and is zero otherwise.
    at_first_column: Narrow,
}

impl PointWeights {
    /// The whole μ_i of a point that is a column's.
    #[inline(always)]
    pub fn of_column_point(&self, point: usize) -> Rows {
        Rows { inner: self.inner[point], ends: self.ends[point] }
    }

    /// Computes all weights for up to sixteen `members`. Spare lanes repeat the last member.
    #[inline(always)]
    pub fn weigh<S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        arrangement: &Arrangement,
        members: &[Member],
    ) {
        let choice =
            |lane: usize| members[lane.min(members.len() - 1) % MEMBER_LANES].zero_one_flat;
        let first_rows = Narrow::from_fn(|lane| choice(lane).row);
        let first_columns = Narrow::from_fn(|lane| choice(lane).column.into());
        let at_row_zero = Difference {
            count: first_rows.map(|row| row.count_ones() as u16),
            at_first_column: first_rows
                .zip(first_columns, |row, column| (row >> column & 1).wrapping_neg()),
        };
        // A minus sign in column j adds one difference, or removes one if r₀ has a minus sign there too.
        let step = |j: usize| Difference {
            count: first_rows.map(|row| 1u16.wrapping_sub(2 * (row >> j & 1))),
            at_first_column: first_columns
                .map(|column| u16::from(usize::from(column) == j).wrapping_neg()),
        };
        let combine = |a: Difference, b: Difference| Difference {
            count: a.count + b.count,
            at_first_column: a.at_first_column ^ b.at_first_column,
        };
        let low_bits = LOW_BITS.min(cube.n);
        let mut low = [Difference::zeroed(); 1 << LOW_BITS];
        let mut high = [Difference::zeroed(); 1 << LOW_BITS];
        tabulate(&mut low, at_row_zero, low_bits, step, combine);
        tabulate(
            &mut high,
            Difference::zeroed(),
            cube.n - low_bits,
            |j| step(low_bits + j),
            combine,
        );

        let columns_plus_one = Narrow::splat(cube.columns() as u16 + 1);
        let mut all = Rows::zeroed();
        for point in 0..arrangement.points {
            let mut terms = [Narrow::splat(0); ROW_TERMS];
            for row in arrangement.rows_at(point).iter().map(|&row| usize::from(row)) {
                let Difference { count, at_first_column } =
                    combine(low[row % low.len()], high[row / low.len() % high.len()]);
                // A row that must be negated has m − count ones, where m is the number of columns. In wrapping
                // arithmetic that is !count + (m + 1), so the mask selects it without a branch.
                let ones = (count ^ at_first_column) + (columns_plus_one & at_first_column);
                for (power, term) in (1..).zip(&mut terms) {
                    *term = simd::count_equal(simd, *term, ones, Narrow::splat(power));
                }
            }
            let rows = Rows::pack(simd, terms);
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
