//! Sums over the lines of the plane, to find the weight u_i of the pairs of rows that are collinear with each point i.
//!
//! The inputs are the lines of the [`Arrangement`], and the weights μ_i of the points for sixteen members. Z is the sum
//! of all μ_i, |L| is their sum on a line L, and e(X) weighs the unordered pairs of rows at two different points of X.
//! Such a pair is collinear with i if one of its rows is at i, or if both are elsewhere on one line through i:
//!
//! ```text
//! u_i = μ_i·(Z − μ_i) + Σ e(L ∖ i),   over the lines L through i.
//! ```
//!
//! A line of two points adds nothing to the sum. A *light* line has three points i, j, k and few rows, and `light.rs`
//! adds its e(L ∖ i) = μ_j·μ_k. The other lines are *joins*, which contain the points of two or more columns,
//! *one-column lines*, and *heavy* lines, which contain none. For those, e(L ∖ i) = e(L) − μ_i·(|L| − μ_i). So e(L) is
//! computed once and added to each point of L, and |L| − μ_i is subtracted from the factor Z − μ_i of the first term.
//! Such a line thus costs one squaring of a polynomial, and only additions for each of its points.
//!
//! `completions.rs` also needs |L| and e(L) for each join, and H_c = Σ (Z − |M|)·e(M) over the lines M through each
//! column c. They are computed on the way, at one more product for each line through a column.
//!
//! A weight of rows starts at x, one of pairs at x² and one of triples at x³, which explains the slices below. A weight
//! of rows packs two coefficients of 8 bits in each lane (`polynomial.rs`), and keeps x and x¹⁰ apart as its `ends`.
//! A `column` here is an index among the distinct points of the columns, which are the first points of the plane.
//!
//! Weights of pairs are computed modulo 2^16, and `completions.rs` checks that every u_i fits. That covers each e(L)
//! too, since it is a part of some u_i. Points that are no column's have only the *inner* coefficients x² to x⁹, which
//! shortens most products. See docs/kernels.md, "By ones: a lane for each member".

use super::arrangement::Arrangement;
use super::coefficient::{Coefficient, Narrow};
use super::lists::POINTS;
use super::points::PointWeights;
use super::polynomial::{
    INNER_TERMS, InnerPairs, InnerRows, PAIR_TERMS, Pairs, Rows, SumByTwos, Triples, add,
    add_by_twos, add_pairs, add_triples, inner_terms, subtract, unordered_pairs,
};
use super::unrolled::unrolled;
use crate::enumerate::flats::cube::COLUMNS;
use crate::simd::{Path, Simd, no_inline};
use bytemuck::Zeroable;

/// The index, in a weight of pairs, at which a product of two inner weights starts. It stands for x⁴.
const FIRST_INNER_PAIR: usize = 2;
/// The number of coefficients of e(M) for a one-column line. Of two rows at different points of M, one is not at the
/// column and so is inner. Their weight therefore lacks the first coefficient of pairs and the last.
const ONE_COLUMN_TERMS: usize = PAIR_TERMS - 2;

/// The sums of one point i.
///
/// A cache line holds two coefficients, and the loops over the points of a line add both at once. The fields are in an
/// order that starts a cache line at `elsewhere`, at `own_pairs` and at the second coefficient of `collinear`.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Point {
    /// The weight of the rows that are neither at the point, nor on a heavy line, a one-column line or a join through
    /// it. This is what remains of the factor Z − μ_i. The point of every column lies on such a line, so only inner
    /// coefficients remain.
    elsewhere: InnerRows,
    /// The weight of the unordered pairs of rows at the point. The point of a column uses `at_column` instead.
    own_pairs: InnerPairs,
    /// u_i, once `LineSums::compute` has returned.
    pub collinear: Pairs<Narrow>,
}

/// The weights |L| and e(L) of a join.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Join {
    pub rows: Rows,
    pub pairs: Pairs<Narrow>,
}

/// The sums over the lines of one plane, for sixteen members.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct LineSums {
    pub points: [Point; POINTS],
    /// H_c, for each point of a column.
    pub pencils: [Triples; COLUMNS],
    /// (Z − |L|)·e(L), for the current join.
    off_join: Triples,
    pub joins: [Join; COLUMNS * (COLUMNS - 1) / 2],
    /// The weight of the unordered pairs of rows that share a point, over the whole plane. No coefficient reaches
    /// 2^7·2^10/2 = 2^16.
    pub at_one_point: Pairs<Narrow>,
    /// The weight of the unordered pairs of rows at each point of a column.
    at_column: [Pairs<Narrow>; COLUMNS],
    /// e(M), for the current one-column line.
    line_pairs: [Narrow; ONE_COLUMN_TERMS],
    /// Σ e(M), over the one-column lines of the current column.
    pencil_pairs: [Narrow; ONE_COLUMN_TERMS],
}

impl LineSums {
    /// Computes all the sums, replacing those of the previous members.
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        no_inline!(simd, start_points, self.start_points(simd, arrangement, weights));
        no_inline!(simd, add_light_lines, self.add_light_lines(simd, arrangement, weights));
        no_inline!(simd, add_heavy_lines, self.add_heavy_lines(simd, arrangement, weights));
        for column in 0..arrangement.column_points.min(COLUMNS) {
            no_inline!(
                simd,
                add_one_column_lines,
                self.add_one_column_lines(simd, arrangement, weights, column)
            );
        }
        no_inline!(simd, add_joins, self.add_joins(simd, arrangement, weights));
        no_inline!(
            simd,
            add_pairs_with_own_rows,
            self.add_pairs_with_own_rows(simd, arrangement, weights)
        );
    }

    /// Weighs the pairs of rows at each point. Also initialises `elsewhere`, and u_i at the points of columns.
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
            add(simd, &mut self.at_one_point[FIRST_INNER_PAIR..], &sums.own_pairs);

            // Each heavy line, one-column line and join through the point will subtract its whole |L|, and `degrees`
            // counts those lines. |L| includes μ_i, which must be subtracted only once, so the surplus is added in
            // advance. The packed bytes may carry meanwhile, but the final values fit, so the carries cancel.
            let repeats = Narrow::splat(arrangement.degrees[point] - 1);
            unrolled!(word in INNER_TERMS / 2 => {
                let surplus = own[word].times(simd, repeats);
                sums.elsewhere[word] = weights.all.inner[word].plus(simd, surplus);
            });
        }
    }

    /// Sets u_i to the sum over the light lines through i. The points of columns lie on no light line, and are skipped.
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

    /// Adds each heavy line to the sums of its points.
    #[inline(always)]
    fn add_heavy_lines<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        for &line in &arrangement.heavy {
            let (_, points) = arrangement.points_of(line);
            let (rows, own_pairs) = self.gather(simd, weights, points);
            let mut pairs: InnerPairs =
                unordered_pairs(simd, &inner_terms::<S, Narrow>(simd, &rows));
            subtract(simd, &mut pairs, &own_pairs);
            scatter(simd, &mut self.points, points, &rows, &pairs);
        }
    }

    /// Adds the one-column lines M through the point `column` to the sums of their points, and sets H_c to their part.
    ///
    /// That part is computed as (Z − μ_c)·Σ e(M) − Σ (|M| − μ_c)·e(M). The product that each line needs then has the
    /// factor |M| − μ_c, which has only inner coefficients.
    #[inline(always)]
    fn add_one_column_lines<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        column: usize,
    ) {
        let at_column = weights.of_column_point(column);
        self.pencil_pairs = Zeroable::zeroed();
        self.pencils[column] = Triples::zeroed();
        for &line in &arrangement.one_column_lines[column] {
            let (_, others) = arrangement.points_of(line);
            let (inner, own_pairs) = self.gather(simd, weights, others);
            let beside_column = Rows { inner, ends: Narrow::splat(0) };
            let rows = at_column.with(simd, &beside_column);
            let mut pairs: Pairs<Narrow> = unordered_pairs(simd, &rows.terms::<S, Narrow>(simd));
            subtract(simd, &mut pairs, &self.at_column[column]);
            subtract(simd, &mut pairs[FIRST_INNER_PAIR..], &own_pairs);
            let [_, pairs @ .., _] = pairs;
            add(simd, &mut self.pencil_pairs, &pairs);
            // `add_triples` is not inlined and reads this copy, so that `pairs` itself can stay in registers.
            self.line_pairs = pairs;
            scatter(simd, &mut self.points, others, &rows.inner, &pairs);
            let beside_column = inner_terms(simd, &beside_column.inner);
            add_triples(simd, &mut self.pencils[column][2..], &beside_column, &self.line_pairs);
        }
        add(simd, &mut self.points[column].collinear[1..], &self.pencil_pairs);
        let pencil = &mut self.pencils[column];
        let line_products = std::mem::replace(pencil, Triples::zeroed());
        let off_column = weights.all.without(simd, &at_column).terms(simd);
        add_triples(simd, &mut pencil[1..], &off_column, &self.pencil_pairs);
        subtract(simd, pencil, &line_products);
    }

    /// Adds each join to the sums of its points and to the H_c of its columns, and records its |L| and e(L).
    #[inline(always)]
    fn add_joins<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        for (number, &join) in arrangement.joins.iter().enumerate() {
            let (at_columns, others) = arrangement.points_of(join);
            let (inner, own_pairs) = self.gather(simd, weights, others);
            let mut rows = Rows { inner, ends: Narrow::splat(0) };
            for &column in at_columns {
                rows = rows.with(simd, &weights.of_column_point(column.into()));
            }
            let mut pairs: Pairs<Narrow> = unordered_pairs(simd, &rows.terms::<S, Narrow>(simd));
            subtract(simd, &mut pairs[FIRST_INNER_PAIR..], &own_pairs);
            for &column in at_columns {
                subtract(simd, &mut pairs, &self.at_column[usize::from(column)]);
            }
            self.joins[number] = Join { rows, pairs };
            scatter(simd, &mut self.points, others, &rows.inner, &pairs);

            let pairs = &self.joins[number].pairs;
            self.off_join = Triples::zeroed();
            let other_rows = weights.all.without(simd, &rows).terms(simd);
            add_triples(simd, &mut self.off_join, &other_rows, pairs);
            for column in at_columns.iter().map(|&column| usize::from(column)) {
                add(simd, &mut self.points[column].collinear, pairs);
                add(simd, &mut self.pencils[column], &self.off_join);
            }
        }
    }

    /// Completes u_i by adding μ_i times `elsewhere`. The point of a column needs nothing, because every line through
    /// it is a join or a one-column line.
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
            add_pairs(simd, &mut sums.collinear[FIRST_INNER_PAIR..], &own, &elsewhere);
        }
    }

    /// The sums of μ_i and of `own_pairs` over `points`, none of which may be a column's.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        weights: &PointWeights,
        points: &[u16],
    ) -> (InnerRows, InnerPairs) {
        let mut rows = SumByTwos::new();
        let mut own_pairs = SumByTwos::new();
        let points = points.iter().map(|&point| usize::from(point) % POINTS);
        // Only AVX-512 has enough registers for both sums at once.
        if const { matches!(S::PATH, Path::Avx512) } {
            for point in points {
                rows.add(simd, &weights.inner[point]);
                own_pairs.add(simd, &self.points[point].own_pairs);
            }
        } else {
            for point in points.clone() {
                own_pairs.add(simd, &self.points[point].own_pairs);
            }
            for point in points {
                rows.add(simd, &weights.inner[point]);
            }
        }
        (rows.total(simd), own_pairs.total(simd))
    }
}

/// Adds a line to the sums of `points`, which are those of its points that are no column's. `rows` holds the inner
/// coefficients of |L|, and `pairs` the `N` middle coefficients of e(L).
#[inline(always)]
fn scatter<S: Simd, const N: usize>(
    simd: S,
    sums: &mut [Point; POINTS],
    points: &[u16],
    rows: &InnerRows,
    pairs: &[Narrow; N],
) {
    let mut minus_rows = InnerRows::zeroed();
    subtract(simd, &mut minus_rows, rows);
    // The compiler drops the additions of the zeros around `pairs`.
    let mut padded = Pairs::<Narrow>::zeroed();
    unrolled!(k in N => { padded[(PAIR_TERMS - N) / 2 + k] = pairs[k] });
    let [first, later @ ..] = &padded;
    for &point in points {
        let sums = &mut sums[usize::from(point) % POINTS];
        add_by_twos(simd, &mut sums.elsewhere, &minus_rows);
        let [first_sum, later_sums @ ..] = &mut sums.collinear;
        *first_sum = first_sum.plus(simd, *first);
        add_by_twos(simd, later_sums, later);
    }
}
