//! The sum of products in the theorem, at one precision.
//!
//! With j = k − b − 1, the factor of step k is
//!
//! ```text
//! z_k − g · (2·((p² + q²)·α^j − q^k·β^j) − β^(2j+1)·g),    z_k = 1 − 2q^k + q^(2k−1),
//! ```
//!
//! and on T_p each of these differences is non-negative. No factor exceeds 1, so leaving some out keeps an upper bound.

use super::enclosure::Enclosure;
use super::{BoundOptions, Factor, Steps};
use crate::probability::{Counts, Probability};
use crate::{Monitor, Result};

/// The most steps that are multiplied out.
const MAX_STEPS: u64 = 100_000;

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

fn groups(p: &Probability, base: &Counts, bits: u64) -> Result<Vec<Group>> {
    let (b, (ones, zeros)) = (base.size() as u64, p.odds());
    let odds = Enclosure::ratio(&ones, &zeros, bits);
    let zero_row = Enclosure::ratio(&zeros, &(&ones + &zeros), bits).pow(b);
    let (root, zero_block) = (odds.root(b as u32), zero_row.pow(b));
    let group = |(ones, count): (Option<usize>, &crate::BigUint)| {
        let w = ones.unwrap_or(0) as u64;
        let g = &(&Enclosure::integer(b, bits) * &zero_row) * &root.pow(w);
        Group {
            ones,
            g,
            mass: &(&Enclosure::integer(count.clone(), bits) * &zero_block) * &odds.pow(w),
        }
    };
    Ok(base.groups(p)?.into_iter().map(group).collect())
}

/// Multiplies out the steps up to `last`.
pub(super) fn evaluate(
    p: &Probability,
    base: &Counts,
    (t_p, last): (Option<Steps>, u64),
    options: &BoundOptions,
    bits: u64,
    monitor: &Monitor,
) -> Result<Product> {
    let (mut groups, b) = (groups(p, base, bits)?, base.size() as u64);
    // A factor falls short of 1 by less than (2b + 2)·q^j, and all later ones together by 1/p times that.
    let (ones, zeros) = p.odds();
    let whole = &ones + &zeros;
    let negligible = -i128::from(bits + whole.bits() - ones.bits() + 8);
    let expected = (-negligible as f64 / -(1.0 - p.to_f64()).log2()).abs() as u64;
    monitor.begin((last - b).min(MAX_STEPS).min(expected));

    let ratio = |above| Enclosure::ratio(above, &whole, bits);
    let (alpha, beta) = (ratio((&ones).min(&zeros)), ratio((&ones).max(&zeros)));
    let (p, q, one) = (ratio(&ones), ratio(&zeros), Enclosure::integer(1u8, bits));
    let (q_beta, beta_squared) = (&q * &beta, &beta * &beta);
    let (mut repeat, mut overlap, mut both) = (&(&p * &p) + &(&q * &q), q.pow(b + 1), beta);
    // q^k, and 1 − q^k as a sum that loses no digits when p is tiny.
    let (mut zero, mut non_zero) = (q.pow(b), (1..b).fold(p.clone(), |sum, _| &p + &(&q * &sum)));

    let negligible = negligible + zero.top();
    let (mut shared, mut factors, mut cut_after) = (one, Vec::new(), None);
    let mut record = |step, ones, factor: &Enclosure| {
        if options.factors {
            factors.push(Factor { step, ones, value: factor.decimal_above(options.digits) });
        }
    };
    for k in b + 1..=last {
        if zero.top() < negligible {
            break;
        } else if k - b > MAX_STEPS {
            cut_after = Some(k - 1);
            break;
        }
        monitor.advance(1)?;
        let corner = &p * &zero;
        (zero, non_zero) = (&zero * &q, &non_zero + &corner);
        let z = &(&non_zero * &non_zero) + &(&corner * &zero);
        if t_p.is_some_and(|t_p| t_p.contains(k)) {
            let slope = repeat.minus(&overlap);
            let slope = &slope + &slope;
            for Group { ones, g, mass } in &mut groups {
                let factor = z.minus(&(&*g * &slope.minus(&(&both * &*g))));
                *mass = &*mass * &factor;
                record(k, *ones, &factor);
            }
        } else if options.refined {
            shared = &shared * &z;
            record(k, None, &z);
        }
        if t_p.is_some_and(|t_p| t_p.last > super::Size::Finite(k)) {
            (repeat, overlap, both) = (&repeat * &alpha, &overlap * &q_beta, &both * &beta_squared);
        }
    }
    let sum = groups.iter().fold(Enclosure::integer(0u8, bits), |sum, group| &sum + &group.mass);
    Ok(Product { value: &sum * &shared, factors, cut_after })
}
