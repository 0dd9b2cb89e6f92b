//! The exponent c in: median growth ≈ C·n^c.

use super::sample::Growth;
use crate::probability::Estimate;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Beta;

/// Theorem 1.1 of the paper: growth stays below n^(5/2 + δ) with a probability that does not tend to 0.
///
/// That probability may be small, so the theorem bounds neither the median nor the slope of [`fit_exponent`].
pub const PROVED_EXPONENT: f64 = 2.5;

/// The exponent that the paper conjectures.
pub const CONJECTURED_EXPONENT: f64 = 1.5;

/// Fewer samples cannot hold a median with 95% confidence.
const MIN_SAMPLES: usize = 6;

const RESAMPLES: usize = 4000;

/// The least-squares slope of log median against log n, with its 95% bootstrap interval.
///
/// The interval covers sampling error, not the bend of the curve at small n. Sizes with fewer than six growth factors
/// are left out, and the fit needs two different sizes.
pub fn fit_exponent(sizes: &[Growth]) -> Option<Estimate> {
    let used: Vec<_> = sizes.iter().filter(|growth| growth.logs.len() >= MIN_SAMPLES).collect();
    if used.iter().all(|growth| growth.size == used[0].size) {
        return None;
    }
    let xs: Vec<_> = used.iter().map(|growth| (growth.size as f64).log10()).collect();
    let mean = xs.iter().sum::<f64>() / xs.len() as f64;
    let spread: f64 = xs.iter().map(|x| (x - mean).powi(2)).sum();
    let slope = |median: &mut dyn FnMut(&Growth) -> Option<f64>| -> Option<f64> {
        used.iter().zip(&xs).map(|(growth, x)| Some(median(growth)? * (x - mean) / spread)).sum()
    };

    // The median of a resample is the quantile at the median of as many uniform numbers, which has a beta distribution.
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut resampled = |growth: &Growth| {
        let count = growth.logs.len();
        let rank = count.div_ceil(2);
        growth.log10_quantile(rng.sample(Beta::new(rank as f64, (count + 1 - rank) as f64).ok()?))
    };
    let mut slopes = (0..RESAMPLES).map(|_| slope(&mut resampled)).collect::<Option<Vec<_>>>()?;
    slopes.sort_by(f64::total_cmp);
    let value = slope(&mut |growth| growth.log10_quantile(0.5))?;
    Some(Estimate {
        value,
        low: slopes[RESAMPLES / 40],
        high: slopes[RESAMPLES - 1 - RESAMPLES / 40],
    })
}
