//! Computes f(b, c) + f(c, b): the weight of the triples of rows that complete a flat whose last two columns are b and
//! c.
//!
//! The inputs are the weights μ_i of the points, their sum Z, and the sums of `lines.rs`, for sixteen members. Below,
//! e(X) weighs the unordered pairs of rows at two different points of X, and e is that for the whole plane. u_i is the
//! part of e that is collinear with point i, and H_c = Σ (Z − |M|)·e(M) over the lines M through column c. The *join* L
//! is the line through the points of b and c. docs/kernels.md, "By ones: a lane for each member", gives f in those
//! terms.
//!
//! Put Q_i = μ_i·u_i, the dependent triples that start at point i. Let Q be its sum over the plane, and Q_L that over
//! L. The independent triples that start at i weigh t_i = 2·(μ_i·e − Q_i). Putting that into f gives
//!
//! ```text
//! f(b, c) + f(c, b) = 2·(A_b + A_c + 2·Q_L) + (Z − |L|)·J,   where
//! A_c = μ_c·e − Q_c − H_c − Q,
//! J   = 4·(e + e(L)) − μ_b·(|L| − μ_b) − μ_c·(|L| − μ_c)
//!     = B_b + B_c + 4·e(L) − (μ_b + μ_c)·|L|,   with B_c = 2·e + μ_c².
//! ```
//!
//! So no t_i is computed. Each point costs one product of polynomials, Q_i, which mostly goes straight into a sum, and
//! each pair of columns costs two more. The invertible count needs only Σ t_i = 2·(Z·e − Q).
//!
//! `sums.rs` takes the members one by one. So each result is transposed as soon as it is complete, while it is still in
//! the cache, to have one lane for each power of x.
//!
//! The coefficients of u_i were computed modulo 2^16, and that is checked here. The arrangement knows Q at x = 1
//! exactly. A coefficient that wrapped became smaller, and no μ_i is zero, so a lane reaches that value if and only if
//! nothing wrapped.

use super::arrangement::Arrangement;
use super::coefficient::{Coefficient, HalfOfWide, MEMBER_LANES, Narrow, Wide, wide_lane};
use super::lines::{Join, LineSums};
use super::lists::POINTS;
use super::points::PointWeights;
use super::polynomial::{
    Pairs, TRIPLE_TERMS, Triples, add, add_triples, inner_terms, subtract, unordered_pairs,
};
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::simd::{self, Lanes, Simd, no_inline};
use crate::{Error, Result};
use bytemuck::Zeroable;

/// The largest number of pairs of columns.
pub(super) const COLUMN_PAIRS: usize = COLUMNS * (COLUMNS - 1) / 2;

/// The weight of some triples for one member, with a lane for each power of x.
pub(super) type Terms = Lanes<u32, TRIPLE_TERMS>;
/// The completions of one member. It has f(b, c) + f(c, b) for the ±1 columns b < c at the index c·(c − 1)/2 + b, and
/// Σ t_i, the weight of all independent ordered triples, at the index [`COLUMN_PAIRS`].
pub(super) type OfMember = [Terms; COLUMN_PAIRS + 1];

/// The completions of sixteen members, and the intermediate sums of the formula above.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Completions {
    /// The results, for each lane of a [`Wide`].
    by_lane: [OfMember; MEMBER_LANES],
    /// The current result, before it is transposed.
    result: Triples,
    /// Q.
    dependent: Triples,
    /// Q_L, for each join.
    on_join: [Triples; COLUMN_PAIRS],
    /// Q_i, for the current point.
    at_point: Triples,
    /// A_c, for each point of a column.
    of_column: [Triples; COLUMNS],
    /// B_c, for each point of a column.
    column_factors: [Pairs<Wide>; COLUMNS],
    /// e, the weight of all unordered pairs of rows at different points.
    all_pairs: Pairs<Wide>,
    /// J, for the current pair of columns.
    join_factor: Pairs<Wide>,
}

impl Completions {
    /// The completions of the member with this index among the sixteen.
    #[inline(always)]
    pub fn of(&self, member: usize) -> &OfMember {
        &self.by_lane[wide_lane(member)]
    }

    /// Computes the completions of all members. Fails if a coefficient of some u_i did not fit 16 bits.
    #[inline(always)]
    pub fn compute<S: Simd>(
        &mut self,
        simd: S,
        cube: Cube,
        arrangement: &Arrangement,
        weights: &PointWeights,
        lines: &LineSums,
    ) -> Result<()> {
        no_inline!(
            simd,
            sum_dependent_triples,
            self.sum_dependent_triples(simd, arrangement, weights, lines)
        );
        let at_one = self.dependent.iter().fold(Wide::splat(0), |sum, &term| sum.plus(simd, term));
        if at_one != Wide::splat(arrangement.dependent_triples) {
            return Err(Error::Check(
                "the dependent triples over a flat have the wrong sum".into(),
            ));
        }
        no_inline!(simd, sum_over_plane, self.sum_over_plane(simd, arrangement, weights, lines));

        for c in 1..cube.columns() {
            for b in 0..c {
                let pair = c * (c - 1) / 2 + b;
                let points = arrangement.of_column[b].zip(arrangement.of_column[c]);
                let join = points.and_then(|(at_b, at_c)| arrangement.join_of[at_b][at_c]);
                // There is no join if a column is zero or both have the same point. Then f is zero.
                let (Some((at_b, at_c)), Some(number)) = (points, join) else {
                    self.by_lane.iter_mut().for_each(|results| results[pair] = Terms::splat(0));
                    continue;
                };
                let join = &lines.joins[number];
                no_inline!(
                    simd,
                    find_join_factor,
                    self.find_join_factor(simd, weights, join, [at_b, at_c])
                );
                let sum = &mut self.result;
                for (power, sum) in sum.iter_mut().enumerate() {
                    let of_columns =
                        self.of_column[at_b][power].plus(simd, self.of_column[at_c][power]);
                    let on_join = self.on_join[number][power];
                    *sum = of_columns.plus(simd, on_join.twice(simd)).twice(simd);
                }
                let off_join = weights.all.without(simd, &join.rows).terms(simd);
                add_triples(simd, sum, &off_join, &self.join_factor);
                no_inline!(simd, store_result, self.store_result(simd, pair));
            }
        }
        Ok(())
    }

    /// Transposes `result`, and stores it at `index` in the completions of each member.
    #[inline(always)]
    fn store_result<S: Simd>(&mut self, simd: S, index: usize) {
        let powers: &[[HalfOfWide; 2]] = bytemuck::cast_slice(&self.result);
        for (half, lanes) in self.by_lane.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            for (four, [a, b, c, d]) in powers.as_chunks().0.iter().enumerate() {
                let columns = simd::transpose(simd, [a[half], b[half], c[half], d[half]]);
                for (lane, results) in lanes.iter_mut().enumerate() {
                    let terms = columns[lane % 4].0.as_chunks::<4>().0[lane / 4];
                    results[index].0.as_chunks_mut().0[four] = terms;
                }
            }
        }
    }

    /// Computes Q and each Q_L, and sets each A_c to its term −Q_c.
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
        // Most points are no column's, and lie on one join or on none. Their Q_i goes straight into a single sum.
        for point in others.clone() {
            let sum = match arrangement.joins_through.of(point) {
                [] => &mut self.dependent,
                &[join] => &mut on_join[usize::from(join)],
                _ => continue,
            };
            let own = inner_terms(simd, &weights.inner[point]);
            add_triples(simd, &mut sum[1..], &own, &lines.points[point].collinear);
        }
        // So far no point is in two of the sums, so adding the joins to Q counts none twice.
        for sum in &*on_join {
            add(simd, &mut self.dependent, sum);
        }
        // The remaining points are those of columns and those on several joins. Their Q_i is needed in several sums.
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

    /// Computes e, stores Σ t_i, and adds the remaining terms to each A_c. Also computes each B_c.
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
        self.result = Zeroable::zeroed();
        add_triples(simd, &mut self.result, &all_rows, &self.all_pairs);
        for (sum, &dependent) in self.result.iter_mut().zip(&self.dependent) {
            *sum = sum.minus(simd, dependent).twice(simd);
        }
        self.store_result(simd, COLUMN_PAIRS);
        for (point, sum) in self.of_column[..arrangement.column_points].iter_mut().enumerate() {
            add_triples(simd, sum, &weights.of_column_point(point).terms(simd), &self.all_pairs);
            subtract(simd, sum, &lines.pencils[point]);
            subtract(simd, sum, &self.dependent);

            let factor = &mut self.column_factors[point];
            *factor = self.all_pairs;
            add(simd, factor, &self.all_pairs);
            let own = weights.of_column_point(point).terms::<S, Narrow>(simd);
            add_triples(simd, factor, &own, &own);
        }
    }

    /// Computes J for the points `b` and `c` of two columns on `join`.
    #[inline(always)]
    fn find_join_factor<S: Simd>(
        &mut self,
        simd: S,
        weights: &PointWeights,
        join: &Join,
        [b, c]: [usize; 2],
    ) {
        let at_columns = weights.of_column_point(b).with(simd, &weights.of_column_point(c));
        self.join_factor = Zeroable::zeroed();
        // The product need not fit 16 bits, so it is taken like one of triples, in 32.
        add_triples::<S, Narrow, _, _>(
            simd,
            &mut self.join_factor,
            &at_columns.terms(simd),
            &join.rows.terms(simd),
        );
        let [of_b, of_c] = [&self.column_factors[b], &self.column_factors[c]];
        for (power, factor) in self.join_factor.iter_mut().enumerate() {
            let on_join = join.pairs[power].widen(simd).twice(simd).twice(simd);
            *factor = of_b[power].plus(simd, of_c[power]).plus(simd, on_join).minus(simd, *factor);
        }
    }
}
