//! t_i and f(b, c) of one flat, as sums over the long lines of its arrangement.
//!
//! E(X) = |X|² − Σ_{i ∈ X} μ_i² weighs the pairs of rows at two different points of X. docs/method.md has the proofs.

use super::arrangement::Arrangement;
use super::polynomial::{Padded, Polynomial, Triples};
use super::relatives::move_rows;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::Symmetry;
use crate::simd::Simd;
use bytemuck::Zeroable;

/// A power of two that no number of a point reaches, so that a mask serves as the check of an index.
const POINTS: usize = 1 << 10;
/// The lines that are added up before any is squared.
const LINES_AT_ONCE: usize = 32;

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
struct Moments<P> {
    rows: P,
    pairs: P,
}

#[derive(Zeroable)]
struct Points<P> {
    /// μ_i, and μ_i with μ_i².
    padded: [Padded<P>; POINTS],
    own: [Moments<P>; POINTS],
    /// The sums of |L| and E(L) over the long lines through each.
    through: [Moments<P>; POINTS],
    /// Z.
    all: Padded<P>,
    sizes: [Padded<P>; LINES_AT_ONCE],
}

pub(super) struct Completions<P> {
    /// f(b, c) + f(c, b) in the order of a plane of weights, and Σ t_i.
    pub both_orders: Vec<Triples>,
    pub independent: Triples,
    cube: Cube,
    moved_rows: Vec<u16>,
    /// One less than the ones of each row.
    powers: Vec<u8>,
    points: Box<Points<P>>,
    /// |L| and E(L).
    lines: Vec<Moments<P>>,
    /// t_i.
    starting: Vec<Triples>,
}

impl<P: Polynomial> Completions<P> {
    pub fn new(cube: Cube) -> Self {
        Self {
            both_orders: Vec::new(),
            independent: Triples::splat(0),
            cube,
            moved_rows: vec![0; cube.rows()],
            powers: (0..cube.rows()).map(|row| cube.power(row).saturating_sub(1) as u8).collect(),
            points: bytemuck::zeroed_box(),
            lines: Vec::new(),
            starting: Vec::new(),
        }
    }

    /// `symmetry` takes the flat to the one that the arrangement was found for.
    #[inline(always)]
    pub fn compute<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, symmetry: Symmetry) {
        self.weigh_points(arrangement, symmetry);
        self.lines.resize(self.lines.len().max(arrangement.lines), Zeroable::zeroed());
        let mut first = 0;
        for (size, points) in arrangement.by_size.iter().enumerate().skip(3) {
            let lines = &mut self.lines[first..][..points.len() / size];
            first += lines.len();
            // A size that the compiler knows unrolls.
            match size {
                3 => self.points.weigh_lines(points, 3, lines),
                4 => self.points.weigh_lines(points, 4, lines),
                5 => self.points.weigh_lines(points, 5, lines),
                size => self.points.weigh_lines(points, size, lines),
            }
        }
        self.count_triples(simd, arrangement);
        self.sum_pencils(simd, arrangement, symmetry);
    }

    #[inline(always)]
    fn weigh_points(&mut self, arrangement: &Arrangement, symmetry: Symmetry) {
        let (Points { padded, own, through, all, .. }, count) =
            (&mut *self.points, arrangement.points());
        padded[..count].iter_mut().for_each(|point| *point.rows_mut() = P::zeroed());
        through[..count].fill(Zeroable::zeroed());
        move_rows(symmetry, self.cube.n, &mut self.moved_rows);
        for (&row, &power) in self.moved_rows.iter().zip(&self.powers) {
            let point = usize::from(arrangement.of_row[usize::from(row)]);
            padded[point % POINTS].rows_mut().include(power.into());
        }
        let mut sum = P::zeroed();
        for (own, point) in own.iter_mut().zip(&padded[..count]) {
            *own = Moments { rows: *point.rows(), pairs: P::pairs(point, point.rows()) };
            sum += own.rows;
        }
        *all.rows_mut() = sum;
    }

    /// t_i = μ_i·(E(all) − Σ_L E(L) − 2·μ_i·(Z − μ_i − Σ_L (|L| − μ_i))), over the long lines through i.
    #[inline(always)]
    fn count_triples<S: Simd>(&mut self, simd: S, arrangement: &Arrangement) {
        let Points { padded, own, through, all, .. } = &*self.points;
        let own = &own[..arrangement.points()];
        let all_pairs = own.iter().fold(P::pairs(all, all.rows()), |pairs, i| pairs - i.pairs);
        self.starting.resize(own.len(), Triples::splat(0));
        let mut independent = Triples::splat(0);
        for (i, (starting, &degree)) in
            self.starting.iter_mut().zip(&arrangement.degrees).enumerate()
        {
            let rows = own[i].rows;
            let on_short_lines = *all.rows() - rows - through[i].rows + rows * P::splat(degree);
            // From memory, its lanes are broadcast with no shuffle.
            let short = P::pairs(&padded[i], std::hint::black_box(&on_short_lines));
            *starting =
                P::triples(simd, rows, (all_pairs - through[i].pairs - short - short).widen());
            independent += *starting;
        }
        self.independent = independent;
    }

    /// With L the line through both, and H_c = Σ_{M ∋ e_c} (Z − |M|)·E(M):
    /// f(b, c) = Σ t_i − Σ_{i ∈ L} t_i + t_c − H_c + (Z − |L|)·(E(L) − μ_c·(|L| − μ_c)).
    #[inline(always)]
    fn sum_pencils<S: Simd>(&mut self, simd: S, arrangement: &Arrangement, symmetry: Symmetry) {
        let (points, places) = (&*self.points, symmetry.place.map(usize::from));
        let (all, apex) = (*points.all.rows(), |c: usize| arrangement.of_column[places[c]].into());
        let mut whole = [Triples::splat(0); COLUMNS];
        for c in (0..self.cube.n).filter(|&c| arrangement.points() > apex(c)) {
            let mut sum = self.independent + self.starting[apex(c)];
            for &line in &arrangement.pencils[places[c]] {
                let Moments { rows, pairs } = self.lines[line];
                sum = sum - P::triples(simd, all - rows, pairs.widen());
            }
            whole[c] = sum;
        }
        self.both_orders.clear();
        for c in 1..self.cube.n {
            for b in 0..c {
                let mut sum = Triples::splat(0);
                if let Some(join) = arrangement.joins[places[c]][places[b]] {
                    for &point in arrangement.points_on(join) {
                        sum += self.starting[usize::from(point)];
                    }
                    let line = &self.lines[join.number];
                    let from_b =
                        P::pairs(&points.padded[apex(b)], &line.rows) - points.own[apex(b)].pairs;
                    let from_c =
                        P::pairs(&points.padded[apex(c)], &line.rows) - points.own[apex(c)].pairs;
                    let pairs = (line.pairs - from_b).widen() + (line.pairs - from_c).widen();
                    sum =
                        whole[b] + whole[c] + P::triples(simd, all - line.rows, pairs) - sum - sum;
                }
                self.both_orders.push(sum);
            }
        }
    }
}

impl<P: Polynomial> Points<P> {
    /// Finds |L| and E(L) of the lines of one size, and adds them to their points.
    #[inline(always)]
    fn weigh_lines(&mut self, points: &[u16], size: usize, lines: &mut [Moments<P>]) {
        for (lines, points) in
            lines.chunks_mut(LINES_AT_ONCE).zip(points.chunks(size * LINES_AT_ONCE))
        {
            for ((line, points), padded) in
                lines.iter_mut().zip(points.chunks_exact(size)).zip(&mut self.sizes)
            {
                let (mut rows, mut squares) = (P::zeroed(), P::zeroed());
                for &point in points {
                    let own = &self.own[usize::from(point) % POINTS];
                    rows += own.rows;
                    squares += own.pairs;
                }
                (*padded.rows_mut(), line.pairs) = (rows, squares);
            }
            for ((line, points), padded) in
                lines.iter_mut().zip(points.chunks_exact(size)).zip(&self.sizes)
            {
                let (rows, pairs) = (*padded.rows(), P::pairs(padded, padded.rows()) - line.pairs);
                *line = Moments { rows, pairs };
                for &point in points {
                    let through = &mut self.through[usize::from(point) % POINTS];
                    through.rows += rows;
                    through.pairs += pairs;
                }
            }
        }
    }
}
