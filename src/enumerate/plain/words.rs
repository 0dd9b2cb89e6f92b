//! The one fast path of the plain method: Σ_{L ∋ i} (|L| − μ_i)² for all points of a plane, in machine words.
//!
//! That sum is the weight of the pairs of rows that lie on one line through point i, but not at i. Each such pair is
//! counted when the earliest of its points and i is the centre, so a centre looks at later points only. Slopes are
//! named as in `finish`, which has the general form. docs/entries.md, "Slopes", has the bounds.

use super::integer::Int;
use super::span::Point;
use super::symmetry::mix;
use crate::{BigInt, Monitor, Result};

/// With coordinates under 2^10, a rise is under 2^21, and stays under 2^63 when it is multiplied by [`SCALE`].
const COORDINATE_BITS: u64 = 10;
const SCALE: i64 = 1 << (4 * COORDINATE_BITS + 2);
/// With Z under 2^63, the weight of a line fits in 64 bits, and that of any pairs in 128.
const WEIGHT_BITS: u64 = 63;
/// No scaled slope has this value.
const VERTICAL: i64 = i64::MIN;

/// A plane whose numbers are within the bounds above.
pub(super) struct WordPlane(Vec<([i64; 3], u64)>);

impl WordPlane {
    /// `None` if a number is too large. The points must be distinct directions.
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
        narrowed.collect::<Option<_>>().map(Self)
    }

    /// What the centres `first`, `first + stride`, … add to each point's sum.
    pub fn collinear_pairs(
        &self,
        first: usize,
        stride: usize,
        monitor: &Monitor,
    ) -> Result<Vec<Int>> {
        let points = &self.0;
        let mut pairs = vec![0u128; points.len()];
        let mut lines = Lines::for_points(points.len());
        let mut slots = Vec::with_capacity(points.len());
        for index in (first..points.len()).step_by(stride) {
            monitor.check()?;
            let (centre, at_centre) = points[index];
            let later = &points[index + 1..];
            let i = centre.iter().position(|&coordinate| coordinate != 0).unwrap_or(0);
            let [j, k] = [(i + 1) % 3, (i + 2) % 3];
            slots.clear();
            slots.extend(later.iter().map(|(point, mu)| {
                // The bounds above make the wrapping operations exact.
                let minor = |axis: usize| {
                    let product = centre[i].wrapping_mul(point[axis]);
                    product.wrapping_sub(centre[axis].wrapping_mul(point[i]))
                };
                let slope = minor(j).wrapping_mul(SCALE).checked_div(minor(k));
                lines.add(slope.unwrap_or(VERTICAL), *mu)
            }));

            let mut around_centre = 0;
            for ((&slot, (_, mu)), pairs) in slots.iter().zip(later).zip(&mut pairs[index + 1..]) {
                let on_line = lines.weights[slot];
                around_centre += u128::from(*mu) * u128::from(on_line);
                // Around this point, one row is at the centre; the other is there too, or at a third point.
                *pairs += u128::from(at_centre) * u128::from(at_centre + 2 * (on_line - mu));
            }
            pairs[index] += around_centre;
            slots.iter().for_each(|&slot| lines.weights[slot] = 0);
        }
        let widened =
            |sum: u128| i64::try_from(sum).map_or_else(|_| BigInt::from(sum).into(), Int::Small);
        Ok(pairs.into_iter().map(widened).collect())
    }
}

/// The weight on each line of a pencil. This is a hash table so sparse that the first slot is nearly always the right
/// one, whether the line is new or not: a general map spends most of its time on that unpredictable branch.
struct Lines {
    slopes: Vec<i64>,
    /// A slot of weight 0 is free.
    weights: Vec<u64>,
    shift: u32,
}

impl Lines {
    fn for_points(points: usize) -> Self {
        let slots = (8 * points + 2).next_power_of_two();
        Self { slopes: vec![0; slots], weights: vec![0; slots], shift: 64 - slots.ilog2() }
    }

    /// Adds a positive weight to a line, and returns the line's slot.
    #[inline(always)]
    fn add(&mut self, slope: i64, weight: u64) -> usize {
        let mut slot = (mix(slope as u64) >> self.shift) as usize;
        // The lesser of the two is 0 if the slot is free or holds this slope, which takes one branch to test.
        while self.weights[slot].min((self.slopes[slot] ^ slope) as u64) != 0 {
            slot = (slot + 1) & (self.slopes.len() - 1);
        }
        self.slopes[slot] = slope;
        self.weights[slot] += weight;
        slot
    }
}
