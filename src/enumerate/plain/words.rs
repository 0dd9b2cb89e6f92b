//! The one fast path of the plain method. It computes Σ_{L ∋ i} (|L| − μ_i)² for every point i of a projective plane,
//! in machine words in place of big integers.
//!
//! The input is the points with their weights μ. The output is that sum for each point: the weight of the ordered pairs
//! of rows that lie on one line through point i, but not at i. The finish subtracts it to get t_i.
//!
//! Each point in turn is the *centre*, and groups the later points by the slope of their line to it. A pair of rows and
//! a point i are counted when the earliest of their points is the centre. So each is counted once, and a centre never
//! needs to look at earlier points.
//!
//! A line is named by 2^20·dy/dx modulo 2^64. For coordinates under 2^10, different slopes have different names, as
//! docs/entries.md shows under "Slopes". Planes with larger numbers are left to `finish.rs`.
//!
//! It is fast because a slope takes a table lookup and a few multiplications, and no division. For P points it computes
//! about P²/2 slopes.

use super::integer::Int;
use super::span::Point;
use super::symmetry::mix;
use crate::{BigInt, Monitor, Result};

/// With coordinates under 2^10, a difference dx or dy is under 2^21, and has at most 20 factors of two.
pub(super) const COORDINATE_BITS: u64 = 10;
const TWOS: u32 = 20;
/// With Z under 2^63, twice the weight of a line fits in 64 bits, and that of any pairs in 128.
pub(super) const WEIGHT_BITS: u64 = 63;
/// This is no slope, since 2^20 times a slope has at most 40 factors of two.
const VERTICAL: i64 = i64::MIN;

/// A plane whose numbers are within the bounds above.
pub(super) struct WordPlane {
    points: Vec<([i64; 3], u64)>,
    max_dx: i64,
    /// 2^20 / dx modulo 2^64, for each dx from −`max_dx` to `max_dx`.
    reciprocals: Vec<i64>,
}

impl WordPlane {
    /// `None` if a number is too large, or if the table of reciprocals would cost more than it saves.
    /// The points must be distinct directions, and `weight` their whole weight.
    pub fn new(points: &[(Point, Int)], weight: &Int) -> Option<Self> {
        let word = |integer: &Int, bits: u64| match integer {
            Int::Small(value) if integer.bits() <= bits => Some(*value),
            _ => None,
        };
        word(weight, WEIGHT_BITS)?;
        let narrowed = points.iter().map(|(point, mu)| {
            let [x, y, z] = [0, 1, 2].map(|axis| word(&point[axis], COORDINATE_BITS));
            Some(([x?, y?, z?], word(mu, WEIGHT_BITS)?.unsigned_abs()))
        });
        let points: Vec<_> = narrowed.collect::<Option<_>>()?;
        let largest = points.iter().flat_map(|(point, _)| point.map(i64::abs)).max()?;
        if largest as usize > points.len() {
            return None;
        }
        let max_dx = 2 * largest * largest;
        let reciprocals = (-max_dx..=max_dx).map(reciprocal).collect();
        Some(Self { points, max_dx, reciprocals })
    }

    /// What the centres `first`, `first + stride`, … add to each point's sum.
    pub fn collinear_pairs(
        &self,
        first: usize,
        stride: usize,
        monitor: &Monitor,
    ) -> Result<Vec<Int>> {
        let points = &self.points;
        let mut pairs = vec![0u128; points.len()];
        let mut lines = Lines::for_points(points.len());
        let mut slopes = Vec::new();
        let mut slots = Vec::new();
        for index in (first..points.len()).step_by(stride) {
            monitor.check()?;
            let (centre, at_centre) = points[index];
            let later = &points[index + 1..];
            self.find_slopes(centre, later, &mut slopes);
            slots.clear();
            slots.extend(slopes.iter().zip(later).map(|(&slope, &(_, mu))| lines.add(slope, mu)));

            let mut around_centre = 0;
            for ((&slot, &(_, mu)), pairs) in slots.iter().zip(later).zip(&mut pairs[index + 1..]) {
                let on_line = lines.slots[slot].weight;
                around_centre += u128::from(mu) * u128::from(on_line);
                // These are the pairs for this later point that have a row at the centre. The other row is at the
                // centre too, or at a third point of the line.
                *pairs += u128::from(at_centre) * u128::from(at_centre + 2 * (on_line - mu));
            }
            pairs[index] += around_centre;
            slots.iter().for_each(|&slot| lines.slots[slot].weight = 0);
        }
        let widened =
            |sum: u128| i64::try_from(sum).map_or_else(|_| BigInt::from(sum).into(), Int::Small);
        Ok(pairs.into_iter().map(widened).collect())
    }

    fn find_slopes(&self, centre: [i64; 3], points: &[([i64; 3], u64)], slopes: &mut Vec<i64>) {
        let i = centre.iter().position(|&coordinate| coordinate != 0).unwrap_or(0);
        slopes.clear();
        slopes.extend(points.iter().map(|(point, _)| {
            // The coordinates are so small that these do not wrap.
            let [dy, dx] = [(i + 1) % 3, (i + 2) % 3].map(|axis| {
                let product = centre[i].wrapping_mul(point[axis]);
                product.wrapping_sub(centre[axis].wrapping_mul(point[i]))
            });
            let slope = dy.wrapping_mul(self.reciprocals[(dx + self.max_dx) as usize]);
            std::hint::select_unpredictable(dx == 0, VERTICAL, slope)
        }));
    }
}

/// 2^20 / `dx` modulo 2^64.
fn reciprocal(dx: i64) -> i64 {
    let twos = dx.trailing_zeros().min(TWOS);
    let odd = dx >> twos;
    // An odd number is its own inverse modulo 8, and each step of Newton's method doubles the correct bits.
    let step = |inverse: i64, _| inverse.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(inverse)));
    (0..5).fold(odd, step) << (TWOS - twos)
}

/// The weight on each line of a pencil. This is a hash table so sparse that the first slot is nearly always the right
/// one, whether the line is new or not: a general map spends most of its time on that unpredictable branch.
struct Lines {
    slots: Vec<Slot>,
    shift: u32,
}

/// A slot of weight 0 is free.
#[derive(Clone, Default)]
struct Slot {
    slope: i64,
    weight: u64,
}

impl Lines {
    fn for_points(points: usize) -> Self {
        let slots = (16 * points).next_power_of_two();
        Self { slots: vec![Slot::default(); slots], shift: 64 - slots.ilog2() }
    }

    /// Adds a positive weight to a line, and returns the line's slot.
    #[inline(always)]
    fn add(&mut self, slope: i64, weight: u64) -> usize {
        let mut index = (mix(slope as u64) >> self.shift) as usize;
        loop {
            let slot = &mut self.slots[index];
            // The minimum is 0 exactly if the slot is free or holds this slope, so one branch tests both.
            if slot.weight.min((slot.slope ^ slope) as u64) == 0 {
                *slot = Slot { slope, weight: slot.weight + weight };
                return index;
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }
}
