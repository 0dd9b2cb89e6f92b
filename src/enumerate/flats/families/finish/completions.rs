//! f(b, c) + f(c, b): the triples of rows that complete a flat whose last two columns are b and c, in either order.
//!
//! With D_i = μ_i·U_i, the dependent triples that start at i, we have t_i = μ_i·Z² − D_i. So D_i is only ever needed
//! summed: over the plane, and over each line through two columns. The sum over the plane at x = 1 is known from the
//! arrangement, and it comes out right only if every coefficient of every U_i was below 2^16. That decides whether
//! narrow coefficients were enough. See docs/method.md, "By ones: a lane for each relative".

use super::arrangement::{Arrangement, POINTS};
use super::coefficient::{Coefficient, Wide};
use super::lines::LineSums;
use super::points::PointWeights;
use super::polynomial::{
    PAIR_TERMS, Pairs, Triples, add, add_pairs, add_triples, inner_terms, square, subtract,
};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::simd::{Simd, apart};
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
    /// Σ D_i over the plane, and over each join.
    dependent: Triples,
    on_join: [Triples; COLUMN_PAIRS],
    /// t_c − H_c − Σ D_i, by the point of the column. It is the part of f(b, c) that does not depend on b.
    of_column: [Triples; COLUMNS],
}

impl Completions {
    /// Returns false, with nothing of use computed, if some coefficient of pairs does not fit `C`.
    #[inline(always)]
    pub fn compute<S: Simd, C: Coefficient>(
        &mut self,
        simd: S,
        cube: Cube,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &mut LineSums<C>,
    ) -> bool {
        lines.compute(simd, arrangement, weights);
        apart!(simd, self.sum_dependent_triples(simd, arrangement, weights, lines));
        let at_one = self.dependent.iter().fold(Wide::splat(0), |sum, &term| sum.plus(simd, term));
        if at_one != Wide::splat(arrangement.dependent_triples) {
            return false;
        }

        let all_rows = weights.all.terms::<S, Wide>(simd);
        let all_pairs: Pairs<Wide> = square(simd, &all_rows);
        self.independent = Zeroable::zeroed();
        add_triples(simd, &mut self.independent, &all_rows, &all_pairs);
        subtract(simd, &mut self.independent, &self.dependent);
        for (point, sum) in self.of_column[..arrangement.column_points].iter_mut().enumerate() {
            add_triples(simd, sum, &weights.of_column_point(point).terms(simd), &all_pairs);
            subtract(simd, sum, &lines.pencils[point]);
            subtract(simd, sum, &self.dependent);
        }
        let mut both_orders = self.both_orders.iter_mut();
        for c in 1..cube.columns() {
            for (b, sum) in (0..c).zip(&mut both_orders) {
                let points = arrangement.of_column[b].zip(arrangement.of_column[c]);
                let join = points.and_then(|(at_b, at_c)| arrangement.join_of[at_b][at_c]);
                let (Some((at_b, at_c)), Some(number)) = (points, join) else {
                    *sum = Zeroable::zeroed();
                    continue;
                };
                let join = &lines.joins[number];
                // The pairs on the join that start at e_b or e_c, and go on to another point.
                let at_columns =
                    weights.of_column_point(at_b).with(simd, &weights.of_column_point(at_c));
                let mut from_columns = [C::zeroed(); PAIR_TERMS];
                add_pairs(
                    simd,
                    &mut from_columns,
                    &at_columns.terms::<S, C>(simd),
                    &join.rows.terms(simd),
                );
                subtract(simd, &mut from_columns, &lines.column_squares[at_b]);
                subtract(simd, &mut from_columns, &lines.column_squares[at_c]);
                let mut pairs = all_pairs;
                for (power, pairs) in pairs.iter_mut().enumerate() {
                    let on_join = join.pairs[power];
                    let from_others = on_join.minus(simd, from_columns[power]);
                    *pairs = pairs
                        .plus(simd, *pairs)
                        .plus(simd, on_join.widen(simd))
                        .plus(simd, from_others.widen(simd));
                }
                for (power, sum) in sum.iter_mut().enumerate() {
                    let of_columns =
                        self.of_column[at_b][power].plus(simd, self.of_column[at_c][power]);
                    let on_join = self.on_join[number][power];
                    *sum = of_columns.plus(simd, on_join).plus(simd, on_join);
                }
                add_triples(simd, sum, &weights.all.without(simd, &join.rows).terms(simd), &pairs);
            }
        }
        true
    }

    /// Also starts `of_column` as −D_c.
    #[inline(always)]
    fn sum_dependent_triples<S: Simd, C: Coefficient>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &LineSums<C>,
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
            add_triples(
                simd,
                &mut sum[1..],
                &inner_terms(simd, &weights.inner[point]),
                &lines.dependent[point].0,
            );
        }
        for sum in &*on_join {
            add(simd, &mut self.dependent, sum);
        }
        for point in 0..others.end {
            let joins = arrangement.joins_through.of(point);
            if others.contains(&point) && joins.len() <= 1 {
                continue;
            }
            let mut triples = Triples::zeroed();
            add_triples(
                simd,
                &mut triples,
                &weights.of_point(arrangement, point).terms(simd),
                &lines.dependent[point].0,
            );
            if point < arrangement.column_points {
                self.of_column[point] = Zeroable::zeroed();
                subtract(simd, &mut self.of_column[point], &triples);
            }
            add(simd, &mut self.dependent, &triples);
            for &join in joins {
                add(simd, &mut on_join[usize::from(join)], &triples);
            }
        }
    }
}
