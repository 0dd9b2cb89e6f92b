//! T_p, the steps k at which the theorem has a factor.
//!
//! With j = k − b − 1, step k is in T_p when
//!
//! ```text
//! p² + q²  ≥  q^(b+1) · (qβ/α)^j  +  (p + (b − 1)α) · β^b · (β²/α)^j.
//! ```
//!
//! If β² < α the right side falls to 0, so T_p runs from some step on for ever. Otherwise T_p is an initial segment: for
//! p < 1/2 the right side rises, and for p > 1/2 it is convex and j = 0 satisfies the inequality.

use super::enclosure::Enclosure;
use crate::probability::{Probability, Size};
use crate::{BigUint, Result};

/// The set T_p, which is always an interval of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps {
    /// Its least member.
    pub first: u64,
    /// Its greatest member, or ∞. Steps are examined up to [`Size::MAX`], which therefore means "at least that".
    pub last: Size,
}

impl Steps {
    pub(super) fn contains(self, k: u64) -> bool {
        self.first <= k && Size::Finite(k) <= self.last
    }

    /// T_p for 0 < p < 1 and n > `base`, or `None` if it is empty.
    pub(super) fn find(p: &Probability, base: u32, n: Size) -> Result<Option<Self>> {
        let test = Inequality::new(p, base);
        let start = u64::from(base) + 1;
        let steps = n.horizon()? - u64::from(base);
        Ok(if test.beta.pow(2) < &test.alpha * &test.whole {
            let outside = leading_run(steps, |j| !test.holds(j));
            (outside < steps).then_some(Self { first: start + outside, last: n })
        } else {
            let inside = leading_run(steps, |j| test.holds(j));
            (inside > 0).then_some(Self { first: start, last: Size::Finite(start + inside - 1) })
        })
    }
}

/// How many of 0, 1, … `limit` − 1 pass a test that passes up to a point and then fails.
fn leading_run(limit: u64, passes: impl Fn(u64) -> bool) -> u64 {
    let mut low = 0;
    let mut high = limit;
    while low < high {
        // Doubling before bisecting keeps the powers small.
        let probe = (2 * low).min(low + (high - low) / 2);
        if passes(probe) { low = probe + 1 } else { high = probe }
    }
    low
}

/// The inequality, with p, q, α and β as numerators over `whole`.
struct Inequality {
    p: BigUint,
    q: BigUint,
    alpha: BigUint,
    beta: BigUint,
    whole: BigUint,
    base: u32,
}

impl Inequality {
    fn new(p: &Probability, base: u32) -> Self {
        let (p, q) = p.odds();
        let alpha = (&p).min(&q).clone();
        let beta = (&p).max(&q).clone();
        Self { whole: &p + &q, p, q, alpha, beta, base }
    }

    fn holds(&self, j: u64) -> bool {
        let Self { p, q, alpha, beta, whole, base } = self;
        let left = (p * p + q * q) * whole.pow(base - 1);
        let zero = q.pow(base + 1);
        let repeat = (p + alpha * (base - 1)) * beta.pow(*base);
        if j == 0 {
            return left >= zero + repeat;
        }
        // For j ≥ 1 the sides differ, so this ends. Cleared of fractions, the right is a multiple of β's numerator and
        // the left is coprime to it; if that numerator is 1, they are 2^(b+j) and b + 1.
        let mut bits = 128;
        loop {
            let term = |first: &BigUint, rate: BigUint| {
                let rate = Enclosure::ratio(&rate, &(alpha * whole), bits);
                &Enclosure::ratio(first, &left, bits) * &rate.pow(j)
            };
            let right = &term(&zero, q * beta) + &term(&repeat, beta * beta);
            let one = Enclosure::integer(1u8, bits);
            if right.is_below(&one) || one.is_below(&right) {
                return right.is_below(&one);
            }
            bits *= 2;
        }
    }
}
