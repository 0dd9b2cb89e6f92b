//! f(b, c) + f(c, b): the triples of rows that complete a flat whose last two columns are b and c, in either order.
//!
//! With e for the unordered pairs of rows at different points, and D_i = μ_i·u_i, we have t_i = 2·(μ_i·e − D_i). So D_i
//! is only ever needed summed: over the plane, and over each line through two columns. The sum over the plane at x = 1
//! is known from the arrangement, and a lane reaches it only if no coefficient of any u_i wrapped.
//! See docs/method.md, "By ones: a lane for each relative".

use super::arrangement::Arrangement;
use super::coefficient::{Coefficient, Narrow, Wide};
use super::lines::{Join, LineSums};
use super::lists::POINTS;
use super::points::PointWeights;
use super::polynomial::{
    Pairs, Rows, Triples, add, add_pairs, add_triples, inner_terms, subtract, unordered_pairs,
};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::simd::{Simd, no_inline};
use crate::{Error, Result};
use bytemuck::Zeroable;

/// The most pairs of columns.
pub(super) const COLUMN_PAIRS: usize = COLUMNS * (COLUMNS - 1) / 2;

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Completions {
    /// f(b, c) + f(c, b), at the number of the pair of ±1 columns.
    pub both_orders: [Triples; COLUMN_PAIRS],
    /// Σ t_i.
    pub independent: Triples,
    /// Σ D_i over the plane, over each join, and at the point in hand.
    dependent: Triples,
    on_join: [Triples; COLUMN_PAIRS],
    at_point: Triples,
    /// t_c/2 − H_c − Σ D_i, by the point of the column. Twice that is the part of f(b, c) that does not depend on b.
    of_column: [Triples; COLUMNS],
    /// e.
    all_pairs: Pairs<Wide>,
    /// What Z − |L| is multiplied by, for the pair of columns in hand.
    join_factor: Pairs<Wide>,
}

impl Completions {
    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &LineSums,
    ) -> Result<()> {
        no_inline!(simd, self.sum_dependent_triples(simd, arrangement, weights, lines));
        let at_one = self.dependent.iter().fold(Wide::splat(0), |sum, &term| sum.plus(simd, term));
        if at_one != Wide::splat(arrangement.dependent_triples) {
            return Err(Error::Check(
                "the dependent triples over a flat have the wrong sum".into(),
            ));
        }
        no_inline!(simd, self.sum_over_plane(simd, arrangement, weights, lines));

        for c in 1..cube.columns() {
            for b in 0..c {
                let pair = c * (c - 1) / 2 + b;
                let points = arrangement.of_column[b].zip(arrangement.of_column[c]);
                let join = points.and_then(|(at_b, at_c)| arrangement.join_of[at_b][at_c]);
                let (Some((at_b, at_c)), Some(number)) = (points, join) else {
                    self.both_orders[pair] = Zeroable::zeroed();
                    continue;
                };
                let join = &lines.joins[number];
                let columns = [weights.of_column_point(at_b), weights.of_column_point(at_c)];
                no_inline!(simd, self.find_join_factor(simd, join, &columns));
                let sum = &mut self.both_orders[pair];
                for (power, sum) in sum.iter_mut().enumerate() {
                    let of_columns =
                        self.of_column[at_b][power].plus(simd, self.of_column[at_c][power]);
                    let on_join = self.on_join[number][power];
                    *sum = of_columns.plus(simd, on_join.twice(simd)).twice(simd);
                }
                let off_join = weights.all.without(simd, &join.rows).terms(simd);
                add_triples(simd, sum, &off_join, &self.join_factor);
            }
        }
        Ok(())
    }

    /// Also starts `of_column` as −D_c.
    #[inline(always)]
    fn sum_dependent_triples<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &LineSums,
    ) {
        self.dependent = Zeroable::zeroed();
        let on_join = &mut self.on_join[..arrangement.joins.len()];
        on_join.fill(Zeroable::zeroed());
        let others = arrangement.column_points..arrangement.points.min(POINTS);
        // Most points are on one join or on none. Their products go straight into one sum.
        for point in others.clone() {
            let sum = match arrangement.joins_through.of(point) {
                [] => &mut self.dependent,
                &[join] => &mut on_join[usize::from(join)],
                _ => continue,
            };
            let own = inner_terms(simd, &weights.inner[point]);
            add_triples(simd, &mut sum[1..], &own, &lines.points[point].collinear);
        }
        for sum in &*on_join {
            add(simd, &mut self.dependent, sum);
        }
        for point in 0..others.end {
            let joins = arrangement.joins_through.of(point);
            let collinear = &lines.points[point].collinear;
            if point < arrangement.column_points {
                self.at_point = Zeroable::zeroed();
                let own = weights.of_column_point(point).terms(simd);
                add_triples(simd, &mut self.at_point, &own, collinear);
                self.of_column[point] = Zeroable::zeroed();
                subtract(simd, &mut self.of_column[point], &self.at_point);
            } else if joins.len() > 1 {
                self.at_point = Zeroable::zeroed();
                let own = inner_terms(simd, &weights.inner[point]);
                add_triples(simd, &mut self.at_point[1..], &own, collinear);
            } else {
                continue;
            }
            add(simd, &mut self.dependent, &self.at_point);
            for &join in joins {
                add(simd, &mut on_join[usize::from(join)], &self.at_point);
            }
        }
    }

    /// Finds e and Σ t_i, and completes `of_column`.
    #[inline(always)]
    fn sum_over_plane<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &LineSums,
    ) {
        let all_rows = weights.all.terms::<S, Wide>(simd);
        self.all_pairs = unordered_pairs(simd, &all_rows);
        for (pairs, at_one_point) in self.all_pairs.iter_mut().zip(&lines.at_one_point) {
            *pairs = pairs.minus(simd, at_one_point.widen(simd));
        }
        self.independent = Zeroable::zeroed();
        add_triples(simd, &mut self.independent, &all_rows, &self.all_pairs);
        for (sum, &dependent) in self.independent.iter_mut().zip(&self.dependent) {
            *sum = sum.minus(simd, dependent).twice(simd);
        }
        for (point, sum) in self.of_column[..arrangement.column_points].iter_mut().enumerate() {
            add_triples(simd, sum, &weights.of_column_point(point).terms(simd), &self.all_pairs);
            subtract(simd, sum, &lines.pencils[point]);
            subtract(simd, sum, &self.dependent);
        }
    }

    /// 4·(e + e(L)), without the ordered pairs on the join that start at one of two columns and go on to another point.
    #[inline(always)]
    fn find_join_factor<S: Simd>(&mut self, simd: S, join: &Join, columns: &[Rows; 2]) {
        for (power, factor) in self.join_factor.iter_mut().enumerate() {
            let pairs = self.all_pairs[power].plus(simd, join.pairs[power].widen(simd));
            *factor = pairs.twice(simd).twice(simd);
        }
        for column in columns {
            // One column's pairs are a part of e(L), and so fit 16 bits. Those of both together need not.
            let mut from_column = Pairs::<Narrow>::zeroed();
            let beside_column = join.rows.without(simd, column).terms(simd);
            add_pairs(simd, &mut from_column, &column.terms::<S, Narrow>(simd), &beside_column);
            for (factor, pairs) in self.join_factor.iter_mut().zip(&from_column) {
                *factor = factor.minus(simd, pairs.widen(simd));
            }
        }
    }
}
