//! The finish: the last three rows above a flat of codimension 3, whose directions are points of a projective plane.
//!
//! The formulas for t and f are those of docs/method.md, "The last three rows", with no shortcut: the lines through
//! each point are found afresh, and a column need not be a point of the cube. Lines are told apart by their exact
//! slopes, as docs/entries.md shows under "Slopes".

use super::block;
use super::cube::Cube;
use super::flat::Flat;
use super::integer::{Int, make_primitive};
use super::span::Point;
use super::words::WordPlane;
use crate::enumerate::invertible::WeightSums;
use crate::enumerate::{Tally, Work};
use crate::{BigInt, BigUint, Error, Monitor, Result, parallel};
use hashbrown::HashMap;
use num_integer::Integer;
use num_traits::Zero;

/// The progress of a block is counted in this many steps.
const STEPS: u64 = 1 << 30;
/// A plane with more points than this is shared among the threads.
const POINTS_A_TASK: usize = 1000;

/// Finishes the blocks `index`, `index + units`, … of the level below.
pub(super) fn unit(cube: &Cube, index: usize, units: usize, work: &Work<'_>) -> Result<Tally> {
    let blocks: Vec<_> = (index..work.parents.count()).step_by(units).collect();
    work.monitor.begin(STEPS * blocks.len() as u64);
    let finish_block = |index: usize| {
        let block = blocks[index];
        let flats = block::read(cube, cube.n - 3, &work.parents.read(block)?)?;
        let steps = STEPS / flats.len().max(1) as u64;
        let finish_flat = |index: usize| finish(cube, &flats[index], work.monitor, steps);
        divide_by_orders(cube, block, parallel::sum(flats.len(), finish_flat, nothing(), merge)?)
    };
    let tally = parallel::sum(blocks.len(), finish_block, nothing(), merge)?;
    let rank = cube.n - 3;
    cube.row_orders(rank).check_weights(rank, &WeightSums::of(&tally).invertible)?;
    Ok(tally)
}

fn nothing() -> Tally {
    let zero = vec![BigUint::ZERO];
    Tally { items: 0, sums: zero.clone(), invertible: zero.clone(), weights: zero }
}

fn merge(tally: &mut Tally, other: Tally) {
    tally.merge(&other);
}

/// A block holds all flats that are symmetric to any of its own. So each of the n! orders of the columns has equally
/// many matrices in it.
fn divide_by_orders(cube: &Cube, block: usize, mut tally: Tally) -> Result<Tally> {
    let orders: BigUint = (1..=cube.n).product();
    let (matrices, remainder) = tally.total().div_rem(&orders);
    if !remainder.is_zero() {
        return Err(Error::Check(format!(
            "the sum over block {block} of the last flats is not divisible by {}!",
            cube.n
        )));
    }
    tally.sums = vec![matrices];
    Ok(tally)
}

/// The matrices whose first rows span this flat. The strongly non-singular ones are counted with their column orders.
fn finish(cube: &Cube, flat: &Flat, monitor: &Monitor, steps: u64) -> Result<Tally> {
    let quotient = flat.span.quotient(cube);
    let points = quotient.directions(cube, monitor)?;
    let mut columns = quotient.columns;
    for column in &mut columns {
        make_primitive(column);
    }
    let plane = Plane::new(points, &columns);
    let triples = plane.triples(monitor, steps)?;

    let mut strong = Int::ZERO;
    for (c, last) in columns.iter().enumerate() {
        let Some(pencil) = plane.pencil(last) else { continue };
        let terms = plane.terms_of_f(&pencil, &triples);
        let all_terms: Int = terms.values().sum();
        for (b, before_last) in columns.iter().enumerate() {
            // No valid order ends in two columns whose points are dependent. This also skips the case b = c.
            let Some(line) = pencil.line_to(before_last) else { continue };
            let f = &all_terms - terms.get(&line).unwrap_or(&Int::ZERO);
            strong += &(&flat.ways_into(cube, cube.all() ^ 1 << b ^ 1 << c) * &f);
        }
    }
    let invertible = &flat.weights.independent * &triples.iter().sum();
    Ok(Tally {
        items: 1,
        sums: vec![strong.magnitude()],
        invertible: vec![invertible.magnitude()],
        weights: flat.weights.sums().into_weights(),
    })
}

/// The directions above a flat of codimension 3.
pub(super) struct Plane {
    /// Each point, with its weight μ.
    points: Vec<(Point, Int)>,
    /// Z, the weight of all points.
    weight: Int,
    /// At least the square of every slope's denominator.
    scale: Int,
}

/// The lines through one point, the centre.
struct Pencil<'a> {
    centre: &'a [Int],
    /// The three coordinates, beginning with one that is not zero at the centre.
    axes: [usize; 3],
    scale: &'a Int,
}

/// Names a line within its pencil.
#[derive(PartialEq, Eq, Hash)]
enum Line {
    /// The slope times the plane's scale, rounded towards zero.
    Sloping(Int),
    Vertical,
}

impl Plane {
    pub fn new(points: Vec<(Point, Int)>, columns: &[Point]) -> Self {
        let coordinates = points.iter().map(|(point, _)| point).chain(columns).flatten();
        let bits = coordinates.map(Int::bits).max().unwrap_or(0);
        // A denominator is a 2×2 determinant of coordinates, and so is under 2^(2·bits + 1).
        let scale = (BigInt::from(1) << (4 * bits + 2)).into();
        Self { weight: points.iter().map(|(_, mu)| mu).sum(), points, scale }
    }

    /// The pencil of lines through a point, or `None` for the zero vector.
    fn pencil<'a>(&'a self, centre: &'a [Int]) -> Option<Pencil<'a>> {
        let first = centre.iter().position(|coordinate| !coordinate.is_zero())?;
        Some(Pencil { centre, axes: [first, (first + 1) % 3, (first + 2) % 3], scale: &self.scale })
    }

    /// t_i for each point: the weight of the independent triples that start at it.
    fn triples(&self, monitor: &Monitor, steps: u64) -> Result<Vec<Int>> {
        let in_words = WordPlane::new(&self.points, &self.weight);
        let tasks = self.points.len() / POINTS_A_TASK + 1;
        let of_task = |task: usize| {
            let pairs = match &in_words {
                Some(plane) => plane.collinear_pairs(task, tasks, monitor)?,
                None => self.collinear_pairs(task, tasks, monitor)?,
            };
            monitor.advance(steps / tasks as u64).map(|()| pairs)
        };
        let add = |sums: &mut Vec<Int>, more: Vec<Int>| {
            sums.iter_mut().zip(&more).for_each(|(sum, more)| *sum += more);
        };
        let collinear = parallel::sum(tasks, of_task, vec![Int::ZERO; self.points.len()], add)?;
        let triples = self.points.iter().zip(collinear).map(|((_, mu), collinear)| {
            let elsewhere = &self.weight - mu;
            mu * &(&(&elsewhere * &elsewhere) - &collinear)
        });
        Ok(triples.collect())
    }

    /// Σ_{L ∋ i} (|L| − μ_i)² for the points `first`, `first + stride`, …, and 0 for the others.
    pub fn collinear_pairs(
        &self,
        first: usize,
        stride: usize,
        monitor: &Monitor,
    ) -> Result<Vec<Int>> {
        let mut pairs = vec![Int::ZERO; self.points.len()];
        let mut lines = HashMap::new();
        for ((point, _), sum) in self.points.iter().zip(&mut pairs).skip(first).step_by(stride) {
            monitor.check()?;
            let Some(pencil) = self.pencil(point) else { continue };
            for (other, mu) in &self.points {
                if let Some(line) = pencil.line_to(other) {
                    *lines.entry(line).or_insert(Int::ZERO) += mu;
                }
            }
            lines.drain().for_each(|(_, on_line)| *sum += &(&on_line * &on_line));
        }
        Ok(pairs)
    }

    /// For each line L through a column e_c, the sum of t_i − μ_i·(|L| − μ_i)·(Z − |L|) over its points i ≠ e_c.
    fn terms_of_f(&self, pencil: &Pencil<'_>, triples: &[Int]) -> HashMap<Line, Int> {
        let mut at_centre = &Int::ZERO;
        let mut sums = HashMap::with_capacity(self.points.len());
        for ((point, mu), t) in self.points.iter().zip(triples) {
            let Some(line) = pencil.line_to(point) else {
                at_centre = mu;
                continue;
            };
            let [sum_of_mu, sum_of_squares, sum_of_t] = sums.entry(line).or_insert([Int::ZERO; 3]);
            *sum_of_mu += mu;
            *sum_of_squares += &(mu * mu);
            *sum_of_t += t;
        }
        let terms = sums.into_iter().map(|(line, [sum_of_mu, sum_of_squares, sum_of_t])| {
            let on_line = &sum_of_mu + at_centre;
            let first_two_on_line = &(&sum_of_mu * &on_line) - &sum_of_squares;
            (line, &sum_of_t - &(&first_two_on_line * &(&self.weight - &on_line)))
        });
        terms.collect()
    }
}

impl Pencil<'_> {
    /// The line through a point, or `None` if the point is a multiple of the centre.
    #[inline(always)]
    fn line_to(&self, point: &[Int]) -> Option<Line> {
        let [i, j, k] = self.axes;
        let dy = &(&self.centre[i] * &point[j]) - &(&self.centre[j] * &point[i]);
        let dx = &(&self.centre[i] * &point[k]) - &(&self.centre[k] * &point[i]);
        if dx.is_zero() {
            (!dy.is_zero()).then_some(Line::Vertical)
        } else {
            Some(Line::Sloping(&(&dy * self.scale) / &dx))
        }
    }
}
