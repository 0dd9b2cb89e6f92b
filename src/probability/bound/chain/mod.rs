//! The bound from light lines. docs/probability.md has its proof, under "The chain".
//!
//! The input is p, n and some tables, and the output is an upper bound on N_n(p) from each table. The rows and columns
//! with at most one entry of the rarer value form a Markov chain, which dies when two of them are equal. No strongly
//! non-singular matrix lets it die. For a table of size b, let m(s) bound the probability of the strongly non-singular
//! b×b blocks in state s, and let v(s) be the chance of lasting from s to size n. Then for any t ≥ 0,
//!
//! ```text
//! N_n(p)  ≤  t · N_b(p)  +  Σ m(s) · max(v(s) − t, 0).
//! ```
//!
//! The right side rises with m, v and N_b(p), and these are sums of products of p and q. So upper bounds on p and q,
//! with every operation rounded up, give an upper bound.

mod passes;
mod start;
mod states;
mod upward;

use super::enclosure::Enclosure;
use super::product::MAX_STEPS;
use super::{Bound, Steps};
use crate::number::Digits;
use crate::probability::{Counts, Probability, Size};
use crate::{BigUint, Monitor, Result};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use passes::{PerState, backward, forward};
use start::{LISTED_SIZE, listed_masses};
use states::{Hits, Shape};
use std::cmp::{Ordering, Reverse};
use std::iter::successors;
use std::sync::{Mutex, OnceLock, PoisonError};
use upward::{Double, Upward, Wide};

/// The rounding of doubles leaves so many digits of the result.
const MAX_DIGITS: u32 = 10;

/// The chain is always followed this far. No table is larger.
const EARLIEST_STOP: usize = 32;

/// The chain is never followed further, since its cost grows as the fifth power of the size.
const LATEST_STOP: usize = 50;

/// The chain for one p and some tables. It keeps the work that different sizes n have in common.
pub(crate) struct Chain<'a> {
    p: &'a Probability,
    /// From the largest to the smallest.
    tables: Vec<Counts>,
    one_is_rare: bool,
    /// The probability of a 1.
    one: Wide,
    /// The probability of a 0.
    zero: Wide,
    /// The values m(s) at each size, from 0 to that of the largest table.
    masses: OnceLock<Vec<PerState<Wide>>>,
    /// The bounds at the size where the chain stops, which serve every larger n.
    at_stop: Mutex<Option<Vec<Wide>>>,
}

impl<'a> Chain<'a> {
    pub fn new(p: &'a Probability, mut tables: Vec<Counts>) -> Self {
        tables.sort_by_key(|table| Reverse(table.size()));
        let (ones, zeros) = p.odds();
        let whole = &ones + &zeros;
        Self {
            p,
            tables,
            one_is_rare: ones <= zeros,
            one: ratio_above(&ones, &whole),
            zero: ratio_above(&zeros, &whole),
            masses: OnceLock::new(),
            at_stop: Mutex::new(None),
        }
    }

    /// The least bound from any of the tables, and of equal ones that from the largest. There is none without a table,
    /// nor where the exact value takes its place: if p is 0 or 1, or if a table reaches n.
    pub fn bound(&self, n: Size, digits: Digits, monitor: &Monitor) -> Result<Option<Bound>> {
        let horizon = n.horizon()?;
        let largest = self.tables.first();
        if self.p.is_certain() || largest.is_none_or(|table| table.size() as u64 >= horizon) {
            return Ok(None);
        }
        let stop = self.stop();
        let values = if horizon < stop as u64 {
            self.values(horizon as usize, monitor)?
        } else {
            let mut kept = self.at_stop.lock().unwrap_or_else(PoisonError::into_inner);
            match &*kept {
                Some(values) => values.clone(),
                None => kept.insert(self.values(stop, monitor)?).clone(),
            }
        };

        let is_too_precise = digits.bits() > Digits::constant(MAX_DIGITS).bits();
        let digits = if is_too_precise { Digits::constant(MAX_DIGITS) } else { digits };
        let later_steps = self.no_zero_line(stop as u64, horizon);
        let decimal = |value: Wide| {
            let (mantissa, exponent) = (value * later_steps).parts();
            Enclosure::dyadic(mantissa, exponent, 128).probability_above(digits)
        };
        let bounds = values.into_iter().map(decimal).zip(self.tables.iter().map(Counts::size));
        let Some((upper, base)) = bounds.min_by(|a, b| a.0.cmp(&b.0)) else { return Ok(None) };
        Ok(Some(Bound {
            upper,
            base,
            exact: None,
            t_p: Steps::find(self.p, base as u32, n)?,
            factors: Vec::new(),
            cut_after: (horizon > stop as u64).then_some(stop as u64),
            chain: true,
            max_digits: is_too_precise.then_some(MAX_DIGITS),
        }))
    }

    /// The probabilities of the rare and of the common value.
    fn rare_and_common(&self) -> (Wide, Wide) {
        if self.one_is_rare { (self.one, self.zero) } else { (self.zero, self.one) }
    }

    /// The size past which the chain is not followed. Any choice gives a true bound.
    fn stop(&self) -> usize {
        // Two given lines of size k are both light with a probability near common^(2k). Below 2^-50, the later steps
        // hardly change the digits that are given.
        let (_, common) = self.rare_and_common();
        let both_light = powers(common * common, LATEST_STOP);
        let is_negligible = |&k: &usize| both_light[k] < Wide::new(1.0, -50);
        (EARLIEST_STOP..LATEST_STOP).find(is_negligible).unwrap_or(LATEST_STOP)
    }

    /// The bound on N_`end`(p) from each table.
    fn values(&self, end: usize, monitor: &Monitor) -> Result<Vec<Wide>> {
        // A border whose only rare entry is its corner is always survived, so v(s) is not far below rare^end.
        let (rare, _) = self.rare_and_common();
        if powers(rare, end)[end] > Wide::new(1.0, -500) {
            self.values_in::<Double>(end, monitor)
        } else {
            self.values_in::<Wide>(end, monitor)
        }
    }

    /// One backward pass from size `end`, which meets each table on its way.
    fn values_in<T: Upward>(&self, end: usize, monitor: &Monitor) -> Result<Vec<Wide>> {
        let (rare, common) = self.rare_and_common();
        let hits = Hits::<T>::new(rare, common, end);
        let masses = self.masses.get_or_init(|| self.forward_pass());
        let cost = |size: usize| (size as u64).pow(4);
        monitor.begin((0..end).map(cost).sum());

        let mut chances = PerState::filled(Shape::square(end, self.one_is_rare), Wide::ONE);
        let mut values = Vec::new();
        for table in &self.tables {
            for size in (table.size()..chances.shape.rows).rev() {
                let square = Shape::square(size, self.one_is_rare);
                chances = backward(square, &backward(square.next(), &chances, &hits), &hits);
                monitor.advance(cost(size))?;
            }
            values.push(most_that_lasts(self.total(table)?, &masses[table.size()], &chances));
        }
        Ok(values)
    }

    fn forward_pass(&self) -> Vec<PerState<Wide>> {
        let (rare, common) = self.rare_and_common();
        let largest = self.tables.first().map_or(0, Counts::size);
        let hits = Hits::new(rare, common, largest);
        let listed = |size| listed_masses(Shape::square(size, self.one_is_rare), rare, common);
        let mut masses: Vec<_> = (0..=LISTED_SIZE).map(listed).collect();
        for size in LISTED_SIZE..largest {
            masses.push(forward(&forward(&masses[size], &hits), &hits));
        }
        masses
    }

    /// N_b(p), from a table of size b.
    fn total(&self, table: &Counts) -> Result<Wide> {
        let cells = table.size().pow(2);
        let (ones, zeros) = (powers(self.one, cells), powers(self.zero, cells));
        let add_group = |sum, (w, count): (Option<usize>, &BigUint)| {
            // At p = 1/2 any w will do for the one group.
            let w = w.unwrap_or(0);
            sum + ratio_above(count, &BigUint::one()) * ones[w] * zeros[cells - w]
        };
        Ok(table.groups(self.p)?.into_iter().fold(Wide::ZERO, add_group))
    }

    /// The product of the factors z_k of the refined theorem, for the steps after `stop` and up to `last`. No factor
    /// exceeds 1, so the late ones can be left out.
    fn no_zero_line(&self, stop: u64, last: u64) -> Wide {
        let mut product = Wide::ONE;
        // These are q^(k−1) and 1 − q^(k−1) at the start of step k.
        let (mut zero_line, mut other_line) = (Wide::ONE, Wide::ZERO);
        for k in 1..=last.min(stop + MAX_STEPS) {
            let corner_alone = self.one * zero_line;
            other_line = other_line + corner_alone;
            zero_line = zero_line * self.zero;
            let z = other_line * other_line + corner_alone * zero_line;
            if z >= Wide::ONE {
                break;
            } else if k > stop {
                product = product * z;
            }
        }
        product
    }
}

/// The greatest probability of lasting, if each state holds at most its mass and all hold `total` together.
fn most_that_lasts<T: Upward>(total: Wide, masses: &PerState<Wide>, chances: &PerState<T>) -> Wide {
    let mut states = Vec::new();
    masses.shape.for_each_state(|state| states.push((chances[state].widened(), masses[state])));
    states.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(Ordering::Equal));

    // The best threshold t is the chance at which the longest-lasting states hold the total. Any other gives a true
    // bound too, so the rounding of this search does no harm.
    let mut threshold = Wide::ONE;
    let mut held = Wide::ZERO;
    for &(chance, mass) in &states {
        threshold = chance;
        held = held + mass;
        if held >= total {
            break;
        }
    }
    let above = states.into_iter().filter(|&(chance, _)| chance > threshold);
    above.fold(threshold * total, |sum, (chance, mass)| sum + mass * chance.minus(threshold))
}

/// The powers of `value` from 0 to `last`.
fn powers(value: Wide, last: usize) -> Vec<Wide> {
    successors(Some(Wide::ONE), |&power| Some(power * value)).take(last + 1).collect()
}

/// `numerator` / `denominator`, rounded up.
fn ratio_above(numerator: &BigUint, denominator: &BigUint) -> Wide {
    if numerator.is_zero() {
        return Wide::ZERO;
    }
    // The scaled quotient is at most 2^53, so a double holds it exactly.
    let shift = 52 + denominator.bits() as i64 - numerator.bits() as i64;
    let quotient = (numerator << shift.max(0)).div_ceil(&(denominator << (-shift).max(0)));
    Wide::new(quotient.to_u64().unwrap_or(1 << 53) as f64, -shift)
}
