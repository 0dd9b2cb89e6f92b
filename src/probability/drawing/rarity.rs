//! Decides whether the wanted matrices are common enough to be drawn.

use super::SampleRequest;
use crate::number::{duration, grouped, power_of_ten};
use crate::probability::{Distribution, RareSampler};
use crate::{Error, Monitor, Result};
use num_traits::Zero;
use std::time::{Duration, Instant};

/// Matrices are common if at least one in so many is strongly non-singular. A request for those is never refused,
/// because its output flows at once, however long it goes on.
const COMMON: u64 = 10_000;

/// So many hits give the probability well enough for an expected time.
const ENOUGH_HITS: u64 = 10;

/// Drawing goes on for so long before its speed is judged.
const TRIAL: Duration = Duration::from_millis(300);

/// The samples of a rare-event estimate, which take a fraction of a second.
const RARE_SAMPLES: u64 = 10_000;

/// The largest size of a rare-event estimate, for entries of up to [`SHORT_BITS`] bits.
const RARE_SIZE: usize = 32;

/// The same for longer entries, whose zero minors take far longer to confirm.
const RARE_SIZE_IF_LONG: usize = 8;

const SHORT_BITS: u64 = 16;

const SECONDS_IN_YEAR: f64 = 365.25 * 86400.0;

/// How far drawing has come.
pub(super) struct Progress {
    pub drawn: u64,
    pub hits: u64,
    start: Instant,
    /// The time from the start at which the expected time is next estimated.
    next_review: Duration,
}

impl Progress {
    pub fn start() -> Self {
        Self { drawn: 0, hits: 0, start: Instant::now(), next_review: TRIAL }
    }

    /// The matrices to draw next for about `wanted` more hits. The total at most doubles, so the share of hits so far is
    /// a safe guide.
    pub fn next_round(&self, wanted: u64) -> u64 {
        let draws_each = (self.drawn + 1) as f64 / (self.hits + 1) as f64;
        ((wanted as f64 * draws_each) as u64).min(self.drawn).max(1)
    }
}

/// With two values there are matrices of every size: given the rest, at most one value in the last corner makes the
/// determinant zero.
pub(super) fn check_some_exist(entries: &Distribution, n: usize) -> Result<()> {
    match &entries.values[..] {
        [only] if only.is_zero() || n > 1 => Err(Error::Input(format!(
            "no {n}×{n} matrix with entries from {entries} is strongly non-singular, since every entry is {}",
            entries.unscaled_values()[0]
        ))),
        _ => Ok(()),
    }
}

/// Whether the request will be met, or `false` if it is too early to say. A refusal is an error with the expected time.
pub(super) fn accepts(
    request: &SampleRequest,
    progress: &mut Progress,
    monitor: &Monitor,
) -> Result<bool> {
    let Progress { drawn, hits, start, next_review } = *progress;
    let is_common = hits >= ENOUGH_HITS && hits >= drawn / COMMON;
    if is_common || hits == request.count {
        return Ok(true);
    }
    let elapsed = start.elapsed();
    if elapsed < next_review {
        return Ok(false);
    }

    // The probability may be below the least double, so it and the time are decimal logarithms.
    let (log_probability, is_close) = estimate(request, progress, monitor)?;
    let seconds_each = elapsed.as_secs_f64() / drawn as f64;
    let log_seconds = (request.count as f64 * seconds_each).log10() - log_probability;
    let is_rare = log_probability < -(COMMON as f64).log10();
    if !is_rare || log_seconds <= request.max_time.as_secs_f64().log10() {
        // An upper estimate of the probability can refuse a request, but only hits can then accept it.
        progress.next_review = 4 * elapsed;
        return Ok(is_close);
    }
    let SampleRequest { entries, n, count, .. } = request;
    let (fewer, more) = if is_close { ("about", "about") } else { ("at most", "at least") };
    Err(Error::Unavailable(format!(
        "strongly non-singular {n}×{n} matrices with entries from {entries} are too rare to draw: their probability is \
         {fewer} {}, so the expected time to find {} is {more} {}, and the limit is {}",
        power_of_ten(log_probability, 2),
        grouped(count),
        long_duration(log_seconds),
        duration(request.max_time.as_secs_f64())
    )))
}

/// log₁₀ of the estimated probability, and whether that estimate is close. If not, it errs upwards: it is for a smaller
/// size, or rests on the lack of hits alone.
fn estimate(
    request: &SampleRequest,
    progress: &Progress,
    monitor: &Monitor,
) -> Result<(f64, bool)> {
    let log_share = |hits: u64| (hits as f64 / progress.drawn as f64).log10();
    if progress.hits >= ENOUGH_HITS {
        return Ok((log_share(progress.hits), true));
    }
    let is_short = request.entries.values.iter().all(|value| value.bits() <= SHORT_BITS);
    let size = request.n.min(if is_short { RARE_SIZE } else { RARE_SIZE_IF_LONG });
    let sampler = RareSampler::new(&request.entries, size, request.seed, request.isa()?)?;
    let by_populations = sampler.run(RARE_SAMPLES, &monitor.part())?.log10_value();
    // The true mean of the hits so far is hardly ever above this.
    let by_hits = log_share(2 * progress.hits + 5);
    if by_populations.is_finite() && by_populations <= by_hits {
        Ok((by_populations, size == request.n))
    } else {
        Ok((by_hits, false))
    }
}

/// A time of 10^`log_seconds` seconds, even beyond the range of a double.
fn long_duration(log_seconds: f64) -> String {
    let log_years = log_seconds - SECONDS_IN_YEAR.log10();
    if log_years < 1.0 {
        duration(10f64.powf(log_seconds))
    } else {
        format!("{} years", power_of_ten(log_years, 2))
    }
}
