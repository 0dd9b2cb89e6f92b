//! How a border is drawn, and the weight that makes up for it.
//!
//! Call an entry *unusual* if it is not the commonest value. A strongly non-singular matrix needs about one unusual
//! entry in each border. Where the distribution gives fewer, they are drawn more often than they should be, and each
//! border is weighted by its true probability over the one that it was drawn with. The estimate stays unbiased, and a
//! population does not die out merely because unusual entries are rare.

use super::member::Border;
use crate::BigRational;
use crate::number::log10;
use crate::probability::sampling::{Choice, Distribution, word};
use num_traits::{One, ToPrimitive};
use std::f64::consts::LN_10;

/// A distribution, split into its commonest value and the rest.
#[derive(Clone, Debug)]
pub(super) struct Proposal {
    commonest: u32,
    /// The true probability of an unusual entry. It may have underflowed to 0.
    unusual: f64,
    /// Its natural logarithm, which does not underflow.
    log_unusual: f64,
    /// The choice among the unusual values, if there are any.
    others: Option<Choice>,
}

/// How one entry is drawn.
#[derive(Clone, Copy)]
struct Tilt {
    /// The probability of an unusual entry, times 2^64.
    threshold: u64,
    log_weight_if_unusual: f64,
    log_weight_if_common: f64,
}

/// How the borders of k×k matrices are drawn.
pub(super) struct Step<'a> {
    proposal: &'a Proposal,
    side: Tilt,
    corner: Tilt,
    key: u64,
    /// The random words used so far.
    words_used: u64,
    /// The key that chooses the values of the unusual entries.
    values_key: u64,
    /// The unusual entries drawn so far.
    unusual_drawn: u64,
}

impl Proposal {
    pub fn new(distribution: &Distribution) -> Self {
        let commonest = (0..distribution.masses.len())
            .max_by_key(|&index| &distribution.masses[index])
            .unwrap_or(0);
        let unusual = BigRational::one() - &distribution.masses[commonest];
        let others =
            distribution.masses.iter().enumerate().filter(|&(index, _)| index != commonest);
        let masses: Vec<_> = others.map(|(_, mass)| mass / &unusual).collect();
        Self {
            commonest: commonest as u32,
            unusual: unusual.to_f64().unwrap_or_default(),
            log_unusual: log10(&unusual) * LN_10,
            others: (!masses.is_empty()).then(|| Choice::new(&masses)),
        }
    }

    /// The index of the commonest value.
    pub fn commonest(&self) -> u32 {
        self.commonest
    }

    /// The source of the borders for k×k matrices.
    pub fn step(&self, k: usize, key: u64) -> Step<'_> {
        // The corner alone can save a row and a column that are both plain, so it is favoured while those are likely.
        let plain_line = (1.0 - self.unusual).powi(k as i32);
        Step {
            proposal: self,
            // At k = 0 there are no sides, but their weights must still be finite.
            side: self.tilt(1.0 / (2 * k.max(1) + 1) as f64),
            corner: self.tilt(plain_line / 3.0),
            key: word(key, 0),
            words_used: 0,
            values_key: word(key, 1),
            unusual_drawn: 0,
        }
    }

    /// The logarithm of the number of unusual entries that the border of a k×k matrix truly has on average, if that
    /// is less than 1. A matrix that needs one survives with at most this probability.
    pub fn log_scarcity(&self, k: usize) -> Option<f64> {
        let log_expected = self.log_unusual + ((2 * k + 1) as f64).ln();
        (self.others.is_some() && log_expected < 0.0).then_some(log_expected)
    }

    /// Draws unusual entries with their true probability, or with `least` if that is more.
    fn tilt(&self, least: f64) -> Tilt {
        let threshold = |probability: f64| (probability * 2f64.powi(64)) as u64;
        if self.others.is_none() || least <= self.unusual {
            let threshold = threshold(self.unusual);
            return Tilt { threshold, log_weight_if_unusual: 0.0, log_weight_if_common: 0.0 };
        }
        Tilt {
            threshold: threshold(least),
            log_weight_if_unusual: self.log_unusual - least.ln(),
            log_weight_if_common: (-self.unusual).ln_1p() - (-least).ln_1p(),
        }
    }
}

impl Step<'_> {
    /// Fills `border`, and gives the natural logarithm of its weight.
    pub fn draw(&mut self, border: &mut Border) -> f64 {
        let (sides, corner) = border.split_at_mut(border.len() - 1);
        self.fill(sides, self.side) + self.fill(corner, self.corner)
    }

    fn fill(&mut self, entries: &mut [u32], tilt: Tilt) -> f64 {
        entries.fill(self.proposal.commonest);
        let mut unusual = 0;
        for chunk in entries.chunks_mut(64) {
            let mut places = self.unusual_places(chunk.len(), tilt.threshold);
            while places != 0 {
                chunk[places.trailing_zeros() as usize] = self.unusual_value();
                places &= places - 1;
                unusual += 1;
            }
        }
        let common = entries.len() - unusual;
        unusual as f64 * tilt.log_weight_if_unusual + common as f64 * tilt.log_weight_if_common
    }

    /// Sets each of the lowest `count` bits, from 1 to 64, with the probability `threshold` / 2^64.
    ///
    /// Each place compares a random number with the threshold, from the highest bit down. One word gives the next bit
    /// of all those numbers, and settles half of the comparisons, so about eight words are enough for 64 places.
    fn unusual_places(&mut self, count: usize, threshold: u64) -> u64 {
        let mut unsettled = u64::MAX >> (64 - count);
        let mut below = 0;
        for bit in (0..64).rev() {
            let threshold_bits = (threshold >> bit & 1) * u64::MAX;
            let differing = word(self.key, self.words_used) ^ threshold_bits;
            self.words_used += 1;
            below |= unsettled & differing & threshold_bits;
            unsettled &= !differing;
            if unsettled == 0 {
                break;
            }
        }
        below
    }

    /// The index of a value other than the commonest.
    fn unusual_value(&mut self) -> u32 {
        let Proposal { commonest, ref others, .. } = *self.proposal;
        let other = others
            .as_ref()
            .map_or(0, |choice| choice.index(self.values_key, self.unusual_drawn) as u32);
        self.unusual_drawn += 1;
        // The other values are numbered without the commonest one.
        other + u32::from(other >= commonest)
    }
}
