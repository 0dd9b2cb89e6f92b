//! The growth factors that were found at one size.

use super::GrowthEntries;
use super::measure::gaussian_entries;
use crate::probability::SampledMatrix;
use crate::probability::sampling::Choice;

/// The sampled growth factors at one size.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    pub(super) size: usize,
    pub(super) drawn: u64,
    pub(super) unresolved: u64,
    /// The growth factors in rising order. They are kept as decimal logarithms, since a growth factor can overflow a double.
    pub(super) logs: Vec<f64>,
    /// The distribution and the key from which the matrix of greatest growth can be drawn again.
    pub(super) worst: Option<(GrowthEntries, u64)>,
}

impl Growth {
    /// n.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of matrices drawn.
    pub fn drawn(&self) -> u64 {
        self.drawn
    }

    /// The number that have an LU factorization: their first n − 1 leading minors are non-zero.
    pub fn factored(&self) -> u64 {
        self.logs.len() as u64 + self.unresolved
    }

    /// The number of factored matrices that the quantiles leave out. They are too ill-conditioned for doubles, and too
    /// large for exact arithmetic.
    pub fn unresolved(&self) -> u64 {
        self.unresolved
    }

    /// log₁₀ of each growth factor that was measured, in rising order.
    pub fn log10_values(&self) -> &[f64] {
        &self.logs
    }

    /// The matrix whose measured growth is greatest, and the first drawn among equals. Its last minor may be zero.
    pub fn worst(&self) -> Option<SampledMatrix> {
        let (entries, key) = self.worst.as_ref()?;
        let n = self.size;
        let (values, indices) = match entries {
            GrowthEntries::Discrete(distribution) => {
                (distribution.unscaled_values(), Choice::new(&distribution.masses).block(*key, n))
            }
            GrowthEntries::Gaussian => (gaussian_entries(*key, n), (0..n * n).collect()),
        };
        Some(SampledMatrix::new(n, values.into(), indices))
    }

    /// log₁₀ of the least growth factor that this fraction of the samples does not exceed.
    pub fn log10_quantile(&self, share: f64) -> Option<f64> {
        let rank = (share * self.logs.len() as f64).ceil() as usize;
        self.logs.get(rank.min(self.logs.len()).saturating_sub(1)).copied()
    }
}
