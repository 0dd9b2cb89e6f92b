//! The sum of products in the theorem, at one precision. docs/probability.md has its proof, under "The bound".
//!
//! With j = k − b − 1, the factor of step k is
//!
//! ```text
//! z_k − g · (2·((p² + q²)·α^j − q^k·β^j) − β^(2j+1)·g),    z_k = 1 − 2q^k + q^(2k−1),
//! ```
//!
//! and on T_p each of these differences is non-negative. No factor exceeds 1, so leaving some out keeps an upper bound.

use super::enclosure::Enclosure;
use super::options::{BoundOptions, Factor};
use super::steps::Steps;
use crate::number::grouped;
use crate::probability::{Counts, Probability, Size};
use crate::{BigUint, Error, Monitor, Result};

/// The most steps that are multiplied out.
pub(super) const MAX_STEPS: u64 = 100_000;

/// The most digits in a list of factors, which is held in memory.
const MAX_LISTED_DIGITS: u64 = 100_000_000;

/// A listed factor takes as much memory as so many digits, besides its own.
const FACTOR_OVERHEAD: u64 = 300;

/// The formula, for one p and one base.
pub(super) struct Formula<'a> {
    pub p: &'a Probability,
    pub base: &'a Counts,
    pub t_p: Option<Steps>,
    /// The last step that has a factor.
    pub last: u64,
    pub options: &'a BoundOptions,
}

pub(super) struct Product {
    pub value: Enclosure,
    pub factors: Vec<Factor>,
    /// The last step used, if later ones would have changed the value.
    pub cut_after: Option<u64>,
}

/// The base matrices with one number of ones.
struct Group {
    ones: Option<usize>,
    g: Enclosure,
    /// Their probability, times their factors so far.
    mass: Enclosure,
}

/// The terms for a new row or column that is zero, at step k.
struct ZeroLines {
    p: Enclosure,
    q: Enclosure,
    /// q^(k−1).
    zero_before: Enclosure,
    /// q^k.
    zero: Enclosure,
    /// 1 − q^k, kept as a sum so that it loses no digits when p is tiny.
    non_zero: Enclosure,
}

impl ZeroLines {
    /// The terms at step `k`, which is at least 1.
    fn new(p: Enclosure, q: Enclosure, k: u64) -> Self {
        let non_zero = (1..k).fold(p.clone(), |sum, _| &p + &(&q * &sum));
        Self { zero_before: q.pow(k - 1), zero: q.pow(k), non_zero, p, q }
    }

    fn advance(&mut self) {
        self.non_zero = &self.non_zero + &(&self.p * &self.zero);
        let next = &self.zero * &self.q;
        self.zero_before = std::mem::replace(&mut self.zero, next);
    }

    /// z_k, as (1 − q^k)² + p·q^(2k−1).
    fn neither(&self) -> Enclosure {
        &(&self.non_zero * &self.non_zero) + &(&(&self.p * &self.zero_before) * &self.zero)
    }

    /// 1 − z_k, as 2q^k − q^(2k−1).
    fn either(&self) -> Enclosure {
        (&self.zero + &self.zero).minus(&(&self.zero * &self.zero_before))
    }
}

/// A term that is multiplied by the same ratio at each step.
struct Geometric {
    value: Enclosure,
    ratio: Enclosure,
}

/// The terms for a new row or column that copies one of the base, at step k.
struct Copies {
    /// (p² + q²)·α^j.
    one_copy: Geometric,
    /// q^k·β^j.
    copy_and_zero: Geometric,
    /// β^(2j+1).
    two_copies: Geometric,
}

impl Copies {
    /// The terms at step `base` + 1, where j = 0.
    fn new(p: &Enclosure, q: &Enclosure, p_is_less: bool, base: u64) -> Self {
        let (alpha, beta) = if p_is_less { (p, q) } else { (q, p) };
        Self {
            one_copy: Geometric { value: &(p * p) + &(q * q), ratio: alpha.clone() },
            copy_and_zero: Geometric { value: q.pow(base + 1), ratio: q * beta },
            two_copies: Geometric { value: beta.clone(), ratio: beta * beta },
        }
    }

    fn advance(&mut self) {
        for term in [&mut self.one_copy, &mut self.copy_and_zero, &mut self.two_copies] {
            term.value = &term.value * &term.ratio;
        }
    }

    /// As a function of g, what the copies take from z_k.
    fn loss(&self) -> impl Fn(&Enclosure) -> Enclosure {
        let c = self.one_copy.value.minus(&self.copy_and_zero.value);
        let twice_c = &c + &c;
        move |g| g * &twice_c.minus(&(&self.two_copies.value * g))
    }
}

impl Formula<'_> {
    /// Multiplies out the steps, with numbers of `bits` bits.
    pub fn evaluate(&self, bits: u64, monitor: &Monitor) -> Result<Product> {
        let b = self.base.size() as u64;
        let (ones, zeros) = self.p.odds();
        let whole = &ones + &zeros;
        let p = Enclosure::ratio(&ones, &whole, bits);
        let q = Enclosure::ratio(&zeros, &whole, bits);
        let mut groups = self.groups(bits)?;
        let mut copies = Copies::new(&p, &q, ones < zeros, b);
        let mut lines = ZeroLines::new(p, q, b);

        // A factor falls short of 1 by less than (2b + 2)·q^j, and all later ones together by 1/p times that. They
        // are therefore negligible once q^j has fallen by so many bits.
        let fall = bits + whole.bits() - ones.bits() + 8;
        let negligible = lines.zero.top() - i128::from(fall);
        let expected_steps = (fall as f64 / (1.0 - self.p.to_f64()).log2()).abs() as u64;
        let steps = (self.last - b).min(MAX_STEPS).min(expected_steps);
        if self.options.factors {
            self.check_list(b + steps, groups.len() as u64)?;
        }
        monitor.begin(steps);

        // The product of the factors that all groups share.
        let mut shared = Enclosure::integer(1u8, bits);
        let mut factors = Vec::new();
        let mut cut_after = None;
        for k in b + 1..=self.last {
            if lines.zero.top() < negligible {
                break;
            } else if k - b > MAX_STEPS {
                cut_after = Some(k - 1);
                break;
            }
            monitor.advance(1)?;
            lines.advance();
            let z = lines.neither();
            if self.t_p.is_some_and(|t_p| t_p.contains(k)) {
                let loss_at = copies.loss();
                for group in &mut groups {
                    let loss = loss_at(&group.g);
                    let factor = z.minus(&loss);
                    group.mass = &group.mass * &factor;
                    factors.extend(self.listed(k, group.ones, &factor, || &lines.either() + &loss));
                }
            } else if self.options.refined {
                shared = &shared * &z;
                factors.extend(self.listed(k, None, &z, || lines.either()));
            }
            if self.t_p.is_some_and(|t_p| t_p.last > Size::Finite(k)) {
                copies.advance();
            }
        }
        let zero = Enclosure::integer(0u8, bits);
        let sum = groups.iter().fold(zero, |sum, group| &sum + &group.mass);
        Ok(Product { value: &sum * &shared, factors, cut_after })
    }

    /// Refuses a list of the factors up to step `last` if it would be too long.
    fn check_list(&self, last: u64, groups: u64) -> Result<()> {
        let steps = last - self.base.size() as u64;
        let in_t_p = match self.t_p {
            Some(t_p) => (t_p.last.horizon()?.min(last) + 1).saturating_sub(t_p.first),
            None => 0,
        };
        let factors = in_t_p * groups + if self.options.refined { steps - in_t_p } else { 0 };
        let digits = self.options.digits.bits() * 3 / 10;
        if factors * (digits + FACTOR_OVERHEAD) > MAX_LISTED_DIGITS {
            return Err(Error::Input(format!(
                "the list would have about {} factors, and at these digits the limit is {}; \
                 ask for fewer digits or a smaller n",
                grouped(factors),
                grouped(MAX_LISTED_DIGITS / (digits + FACTOR_OVERHEAD))
            )));
        }
        Ok(())
    }

    /// A factor in decimals, if the factors are asked for.
    fn listed(
        &self,
        step: u64,
        ones: Option<usize>,
        factor: &Enclosure,
        shortfall: impl FnOnce() -> Enclosure,
    ) -> Option<Factor> {
        self.options.factors.then(|| Factor {
            step,
            ones,
            value: factor.probability_above(self.options.digits),
            shortfall: shortfall().decimal_below(self.options.digits),
        })
    }

    fn groups(&self, bits: u64) -> Result<Vec<Group>> {
        let b = self.base.size() as u64;
        let (ones, zeros) = self.p.odds();
        let odds = Enclosure::ratio(&ones, &zeros, bits);
        let root_of_odds = odds.root(b as u32);
        let zero_row = Enclosure::ratio(&zeros, &(&ones + &zeros), bits).pow(b);
        let zero_block = zero_row.pow(b);
        let group = |(ones, count): (Option<usize>, &BigUint)| {
            // At p = 1/2 the odds are 1, so any w will do for the one group.
            let w = ones.unwrap_or(0) as u64;
            let g = &(&Enclosure::integer(b, bits) * &zero_row) * &root_of_odds.pow(w);
            let mass = &(&Enclosure::integer(count.clone(), bits) * &zero_block) * &odds.pow(w);
            Group { ones, g, mass }
        };
        Ok(self.base.groups(self.p)?.into_iter().map(group).collect())
    }
}
