//! U_i: the pairs of rows that are dependent together with point i, as a sum over the lines through it.
//!
//! U_i = Σ_{L ∋ i} |L|² − (its lines − 1)·μ_i². A long line is squared once and added to its points, which is the
//! innermost loop of a count by ones. Short lines are never squared: each point gathers from its partners.
//! The lines through a column give H_c on the way. See docs/method.md, "By ones: a lane for each relative".

use super::arrangement::{Arrangement, POINTS};
use super::coefficient::{Coefficient, Narrow};
use super::points::PointWeights;
use super::polynomial::{
    INNER_PAIR_TERMS, INNER_TERMS, PAIR_TERMS, Pairs, Rows, Triples, add, add_pairs, add_triples,
    inner_terms, square, subtract,
};
use crate::enumerate::flats::cube::COLUMNS;
use crate::simd::{Simd, apart};
use bytemuck::Zeroable;

/// The squares of the points are held in blocks of this many coefficients, so that one block fits the first cache.
const BLOCK: usize = 4;
const BLOCKS: usize = INNER_PAIR_TERMS.div_ceil(BLOCK);
/// The first coefficient of a product of two inner parts.
const INNER: usize = 2;
/// Of two rows at different points of a spoke one is inner, so their weight lacks the first coefficient and the last.
const SPOKE_TERMS: usize = PAIR_TERMS - 2;

/// Aligned so that the inner coefficients touch as few cache lines as they can.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct AlignedPairs<C>(pub Pairs<C>);

/// |L| and E(L) of a line through two columns.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Join<C> {
    pub rows: Rows,
    pub pairs: Pairs<C>,
}

#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct LineSums<C> {
    /// U_i.
    pub dependent: [AlignedPairs<C>; POINTS],
    /// H_c = Σ_{M ∋ e_c} (Z − |M|)·E(M), by the point of the column.
    pub pencils: [Triples; COLUMNS],
    pub joins: [Join<C>; COLUMNS * (COLUMNS - 1) / 2],
    /// μ_i² of the columns' points, and the inner coefficients of that of the others.
    pub column_squares: [Pairs<C>; COLUMNS],
    squares: [[[C; BLOCK]; POINTS]; BLOCKS],
}

impl<C: Coefficient> LineSums<C> {
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        apart!(simd, self.start_points(simd, arrangement, weights));
        apart!(simd, self.gather_squares_of_partners(simd, arrangement));
        for (size, lines) in arrangement.long_lines.iter().enumerate().skip(3) {
            // A size that the compiler knows unrolls.
            match size {
                3 => apart!(simd, self.add_long_lines(simd, lines, 3, weights)),
                4 => apart!(simd, self.add_long_lines(simd, lines, 4, weights)),
                size => apart!(simd, self.add_long_lines(simd, lines, size, weights)),
            }
        }
        for column in 0..arrangement.column_points.min(COLUMNS) {
            apart!(simd, self.add_spokes(simd, arrangement, weights, column));
        }
        apart!(simd, self.add_joins(simd, arrangement, weights));
    }

    /// Squares each point, and starts U_i as μ_i·(2·Σ μ_j − (its other lines − 1)·μ_i), where j are its partners.
    ///
    /// At a column we use U_c = Σ μ_i² + Σ_{M ∋ e_c} E(M) instead, since H_c needs those E(M) anyway.
    #[inline(always)]
    fn start_points<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
    ) {
        let mut all_squares = [C::zeroed(); PAIR_TERMS];
        for point in 0..arrangement.column_points {
            self.column_squares[point] =
                square(simd, &weights.of_column_point(point).terms::<S, C>(simd));
            add(simd, &mut all_squares, &self.column_squares[point]);
        }
        for point in arrangement.column_points..arrangement.points.min(POINTS) {
            let own = inner_terms::<S, C>(simd, &weights.inner[point]);
            let square: [C; INNER_PAIR_TERMS] = square(simd, &own);
            add(simd, &mut all_squares[INNER..], &square);
            for (power, &term) in square.iter().enumerate() {
                self.squares[power / BLOCK][point][power % BLOCK] = term;
            }
            let partners = gather(simd, &weights.inner, arrangement.partners.of(point));
            let repeats = C::from_narrow(simd, Narrow::splat(arrangement.degrees[point] - 1));
            let mut factor = inner_terms::<S, C>(simd, &partners);
            for (factor, &own) in factor.iter_mut().zip(&own) {
                *factor = factor.plus(simd, *factor).minus(simd, own.times(simd, repeats));
            }
            let mut sum = [C::zeroed(); PAIR_TERMS];
            add_pairs(simd, &mut sum[INNER..], &own, &factor);
            self.dependent[point].0 = sum;
        }
        self.dependent[..arrangement.column_points].fill(AlignedPairs(all_squares));
    }

    #[inline(always)]
    fn gather_squares_of_partners<S: Simd>(&mut self, simd: S, arrangement: &Arrangement) {
        for (block, squares) in self.squares.iter().enumerate() {
            for point in arrangement.column_points..arrangement.points.min(POINTS) {
                let sum = gather(simd, squares, arrangement.partners.of(point));
                add(simd, &mut self.dependent[point].0[INNER + block * BLOCK..], &sum);
            }
        }
    }

    #[inline(always)]
    fn add_long_lines<S: Simd>(
        &mut self,
        simd: S,
        lines: &[u16],
        size: usize,
        weights: &PointWeights,
    ) {
        for points in lines.chunks_exact(size) {
            let rows: [C; INNER_TERMS] = inner_terms(simd, &gather(simd, &weights.inner, points));
            let square: [C; INNER_PAIR_TERMS] = square(simd, &rows);
            for &point in points {
                add(simd, &mut self.dependent[usize::from(point) % POINTS].0[INNER..], &square);
            }
        }
    }

    /// Starts H_c as (Z − μ_c)·Σ E(M) − Σ (|M| − μ_c)·E(M), in which the products of a spoke have the fewest terms.
    #[inline(always)]
    fn add_spokes<S: Simd>(
        &mut self,
        simd: S,
        arrangement: &Arrangement,
        weights: &PointWeights,
        column: usize,
    ) {
        let at_column = weights.of_column_point(column);
        let mut pairs_on_spokes = [C::zeroed(); SPOKE_TERMS];
        let mut triples_on_spokes = Triples::zeroed();
        for &spoke in &arrangement.spokes[column] {
            let (_, others) = arrangement.points_of(spoke);
            let beside_column =
                Rows { inner: gather(simd, &weights.inner, others), ends: Narrow::splat(0) };
            let mut pairs =
                self.add_column_line(simd, &at_column.with(simd, &beside_column), others);
            subtract(simd, &mut pairs, &self.column_squares[column]);
            let [_, pairs @ .., _] = pairs;
            add(simd, &mut pairs_on_spokes, &pairs);
            add_triples(
                simd,
                &mut triples_on_spokes[2..],
                &inner_terms(simd, &beside_column.inner),
                &pairs,
            );
        }
        add(simd, &mut self.dependent[column].0[1..], &pairs_on_spokes);
        let pencil = &mut self.pencils[column];
        *pencil = Triples::zeroed();
        add_triples(
            simd,
            &mut pencil[1..],
            &weights.all.without(simd, &at_column).terms(simd),
            &pairs_on_spokes,
        );
        subtract(simd, pencil, &triples_on_spokes);
    }

    #[inline(always)]
    fn add_joins<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, weights: &PointWeights) {
        for (number, &join) in arrangement.joins.iter().enumerate() {
            let (at_columns, others) = arrangement.points_of(join);
            let mut rows =
                Rows { inner: gather(simd, &weights.inner, others), ends: Narrow::splat(0) };
            for &column in at_columns {
                rows = rows.with(simd, &weights.of_column_point(column.into()));
            }
            let mut pairs = self.add_column_line(simd, &rows, others);
            for &column in at_columns {
                subtract(simd, &mut pairs, &self.column_squares[usize::from(column)]);
            }
            let mut triples = Triples::zeroed();
            add_triples(simd, &mut triples, &weights.all.without(simd, &rows).terms(simd), &pairs);
            for column in at_columns.iter().map(|&column| usize::from(column)) {
                add(simd, &mut self.dependent[column].0, &pairs);
                add(simd, &mut self.pencils[column], &triples);
            }
            self.joins[number] = Join { rows, pairs };
        }
    }

    /// Adds the square of a line's `rows` to its points other than columns. Returns it without the squares of those.
    #[inline(always)]
    fn add_column_line<S: Simd>(&mut self, simd: S, rows: &Rows, others: &[u16]) -> Pairs<C> {
        let mut pairs: Pairs<C> = square(simd, &rows.terms::<S, C>(simd));
        for &point in others {
            add(simd, &mut self.dependent[usize::from(point) % POINTS].0, &pairs);
        }
        for point in others.iter().map(|&point| usize::from(point) % POINTS) {
            let [first, second, third, last] = &self.squares;
            let [last @ .., _] = &last[point];
            subtract(simd, &mut pairs[INNER..], &first[point]);
            subtract(simd, &mut pairs[INNER + BLOCK..], &second[point]);
            subtract(simd, &mut pairs[INNER + 2 * BLOCK..], &third[point]);
            subtract(simd, &mut pairs[INNER + 3 * BLOCK..], last);
        }
        pairs
    }
}

/// The sum of the entries of `table` at some points.
#[inline(always)]
fn gather<S: Simd, C: Coefficient>(
    simd: S,
    table: &[[C; BLOCK]; POINTS],
    points: &[u16],
) -> [C; BLOCK] {
    let mut sum = [C::zeroed(); BLOCK];
    for &point in points {
        add(simd, &mut sum, &table[usize::from(point) % POINTS]);
    }
    sum
}
