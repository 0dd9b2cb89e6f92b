//! u_i: the unordered pairs of rows at two different points that are collinear with point i.
//!
//! With e(X) for such pairs within X, u_i = μ_i·(Z − μ_i) + Σ_{L ∋ i} e(L ∖ i). Each point gathers that sum over its
//! light lines. Any other line adds its e(L) to its points and takes its rows out of their Z − μ_i, which comes to the
//! same. All of it is computed modulo 2^16, and `completions` checks that u_i fits. The pairs on a line are a part of
//! some u_i. The lines through a column give H_c on the way.
//! See docs/method.md, "By ones: a lane for each relative".

use super::arrangement::Arrangement;
use super::coefficient::{Coefficient, Narrow};
use super::lists::POINTS;
use super::points::PointWeights;
use super::polynomial::{
    INNER_PAIR_TERMS, INNER_TERMS, InnerRows, PAIR_TERMS, Pairs, Rows, Triples, add, add_pairs,
    add_triples, inner_terms, subtract, unordered_pairs,
};
use super::unrolled::unrolled;
use crate::enumerate::flats::cube::COLUMNS;
use crate::simd::{Simd, no_inline};
use bytemuck::Zeroable;

/// The first coefficient of a product of two inner parts.
const INNER: usize = 2;
/// Of two rows at different points of a spoke one is inner, so their weight lacks the first coefficient and the last.
const SPOKE_TERMS: usize = PAIR_TERMS - 2;

/// What the lines through a point add up.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Point {
    /// The rows that are neither at the point, nor on a heavy line, a spoke or a join through it.
    elsewhere: InnerRows,
    /// u_i.
    pub collinear: Pairs<Narrow>,
    /// The unordered pairs of rows at the point, unless it is that of a column.
    own_pairs: [Narrow; INNER_PAIR_TERMS],
}

/// |L| and e(L) of a line through two columns.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Join {
    pub rows: Rows,
    pub pairs: Pairs<Narrow>,
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct LineSums {
    pub points: [Point; POINTS],
    /// H_c = Σ_{M ∋ e_c} (Z − |M|)·e(M), by the point of the column.
    pub pencils: [Triples; COLUMNS],
    pub joins: [Join; COLUMNS * (COLUMNS - 1) / 2],
    /// The unordered pairs of rows that share a point, in the whole plane. No coefficient reaches 2^7·2^10/2.
    pub at_one_point: Pairs<Narrow>,
    /// Those at the point of each column.
    at_column: [Pairs<Narrow>; COLUMNS],
    /// e(M) of the spoke in hand, and its sum over the spokes of one column.
    on_spoke: [Narrow; SPOKE_TERMS],
    on_spokes: [Narrow; SPOKE_TERMS],
}

impl LineSums {
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        no_inline!(simd, self.start_points(simd, arrangement, weights));
        no_inline!(simd, self.add_light_lines(simd, arrangement, weights));
        no_inline!(simd, self.add_heavy_lines(simd, arrangement, weights));
        for column in 0..arrangement.column_points.min(COLUMNS) {
            no_inline!(simd, self.add_spokes(simd, arrangement, weights, column));
        }
        no_inline!(simd, self.add_joins(simd, arrangement, weights));
        no_inline!(simd, self.add_pairs_with_own_rows(simd, arrangement, weights));
    }

    /// Weighs the pairs at each point, and starts its sums.
    #[inline(always)]
    fn start_points<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        self.at_one_point = Zeroable::zeroed();
        for point in 0..arrangement.column_points {
            let own = weights.of_column_point(point).terms::<S, Narrow>(simd);
            self.at_column[point] = unordered_pairs(simd, &own);
            add(simd, &mut self.at_one_point, &self.at_column[point]);
            self.points[point].collinear = Zeroable::zeroed();
        }
        for point in arrangement.column_points..arrangement.points.min(POINTS) {
            let sums = &mut self.points[point];
            let own = &weights.inner[point];
            sums.own_pairs = unordered_pairs(simd, &inner_terms::<S, Narrow>(simd, own));
            add(simd, &mut self.at_one_point[INNER..], &sums.own_pairs);

            // Every line takes the point's own rows away, and only one should. Bytes carry on the way, but not in the end.
            let repeats = Narrow::splat(arrangement.degrees[point] - 1);
            unrolled!(word in INNER_TERMS / 2 => {
                let surplus = own[word].times(simd, repeats);
                sums.elsewhere[word] = weights.all.inner[word].plus(simd, surplus);
            });
        }
    }

    /// Starts u_i at every point but those of the columns, which lie on no light line.
    #[inline(always)]
    fn add_light_lines<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        for point in arrangement.column_points..arrangement.points.min(POINTS) {
            let [first, second, inner @ .., last_but_one, last] = &mut self.points[point].collinear;
            [*first, *second, *last_but_one, *last] = [Narrow::splat(0); 4];
            arrangement.light.sum(simd, point, &weights.integers, inner);
        }
    }

    #[inline(always)]
    fn add_heavy_lines<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        for &line in &arrangement.heavy {
            let (_, points) = arrangement.points_of(line);
            let rows = gather(simd, weights, points);
            let pairs: [Narrow; INNER_PAIR_TERMS] =
                unordered_pairs(simd, &inner_terms::<S, Narrow>(simd, &rows));
            let pairs = self.without_own_pairs(simd, points, pairs);
            spread(simd, &mut self.points, points, &rows, &pairs);
        }
    }

    /// Starts H_c as (Z − μ_c)·Σ e(M) − Σ (|M| − μ_c)·e(M), in which the products of a spoke have the fewest terms.
    #[inline(always)]
    fn add_spokes<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        column: usize,
    ) {
        let at_column = weights.of_column_point(column);
        self.on_spokes = Zeroable::zeroed();
        self.pencils[column] = Triples::zeroed();
        for &spoke in &arrangement.spokes[column] {
            let (_, others) = arrangement.points_of(spoke);
            let beside_column =
                Rows { inner: gather(simd, weights, others), ends: Narrow::splat(0) };
            let rows = at_column.with(simd, &beside_column);
            let mut pairs: Pairs<Narrow> = unordered_pairs(simd, &rows.terms::<S, Narrow>(simd));
            subtract(simd, &mut pairs, &self.at_column[column]);
            let [_, pairs @ .., _] = pairs;
            let pairs = self.without_own_pairs(simd, others, pairs);
            add(simd, &mut self.on_spokes, &pairs);
            self.on_spoke = pairs;
            spread(simd, &mut self.points, others, &rows.inner, &pairs);
            let beside_column = inner_terms(simd, &beside_column.inner);
            add_triples(simd, &mut self.pencils[column][2..], &beside_column, &self.on_spoke);
        }
        add(simd, &mut self.points[column].collinear[1..], &self.on_spokes);
        let pencil = &mut self.pencils[column];
        let on_spokes = std::mem::replace(pencil, Triples::zeroed());
        let off_column = weights.all.without(simd, &at_column).terms(simd);
        add_triples(simd, &mut pencil[1..], &off_column, &self.on_spokes);
        subtract(simd, pencil, &on_spokes);
    }

    #[inline(always)]
    fn add_joins<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        for (number, &join) in arrangement.joins.iter().enumerate() {
            let (at_columns, others) = arrangement.points_of(join);
            let mut rows = Rows { inner: gather(simd, weights, others), ends: Narrow::splat(0) };
            for &column in at_columns {
                rows = rows.with(simd, &weights.of_column_point(column.into()));
            }
            let mut pairs: Pairs<Narrow> = unordered_pairs(simd, &rows.terms::<S, Narrow>(simd));
            for &column in at_columns {
                subtract(simd, &mut pairs, &self.at_column[usize::from(column)]);
            }
            let pairs = self.without_own_pairs(simd, others, pairs);
            self.joins[number] = Join { rows, pairs };
            spread(simd, &mut self.points, others, &rows.inner, &pairs);

            let pairs = &self.joins[number].pairs;
            let mut triples = Triples::zeroed();
            add_triples(simd, &mut triples, &weights.all.without(simd, &rows).terms(simd), pairs);
            for column in at_columns.iter().map(|&column| usize::from(column)) {
                add(simd, &mut self.points[column].collinear, pairs);
                add(simd, &mut self.pencils[column], &triples);
            }
        }
    }

    /// Adds the pairs with one row at the point and the other elsewhere. Nothing is elsewhere for a column.
    #[inline(always)]
    fn add_pairs_with_own_rows<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        for point in arrangement.column_points..arrangement.points.min(POINTS) {
            let sums = &mut self.points[point];
            let own = inner_terms::<S, Narrow>(simd, &weights.inner[point]);
            let elsewhere = inner_terms(simd, &sums.elsewhere);
            add_pairs(simd, &mut sums.collinear[INNER..], &own, &elsewhere);
        }
    }

    /// The `N` middle coefficients of some pairs, without the pairs at each of `points`.
    #[inline(always)]
    fn without_own_pairs<S: Simd, const N: usize>(
        &self,
        simd: S,
        points: &[u16],
        mut pairs: [Narrow; N],
    ) -> [Narrow; N] {
        for &point in points {
            let own_pairs = &self.points[usize::from(point) % POINTS].own_pairs;
            subtract(simd, &mut pairs[(N - INNER_PAIR_TERMS) / 2..], own_pairs);
        }
        pairs
    }
}

/// The inner coefficients of the weight of some points.
#[inline(always)]
fn gather<S: Simd>(simd: S, weights: &PointWeights, points: &[u16]) -> InnerRows {
    let mut sum = InnerRows::zeroed();
    for &point in points {
        add(simd, &mut sum, &weights.inner[usize::from(point) % POINTS]);
    }
    sum
}

/// Gives a line's rows, and the `N` middle coefficients of its e(L), to those of its points that are no column's.
#[inline(always)]
fn spread<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [Point; POINTS],
    points: &[u16],
    rows: &InnerRows,
    pairs: &[Narrow; N],
) {
    for &point in points {
        let sums = &mut sums[usize::from(point) % POINTS];
        subtract(simd, &mut sums.elsewhere, rows);
        add(simd, &mut sums.collinear[(PAIR_TERMS - N) / 2..], pairs);
    }
}
