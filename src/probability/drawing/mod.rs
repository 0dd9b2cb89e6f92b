//! Draws random strongly non-singular matrices, by rejection.
//!
//! The result is those matrices of a [`Sampler`]'s sequence that have the property, in the order of their numbers. A
//! matrix that fails is discarded whole, so the others are independent and have the conditional law. See "Drawing
//! matrices" in docs/probability.md.

mod encode;
mod matrix;
mod notation;
mod rarity;

pub use encode::SampleFormat;
pub use matrix::SampledMatrix;

use super::sampling::check_samples;
use super::{Distribution, Property, Sampler};
use crate::enumerate::classes::export::save_whole;
use crate::simd::Isa;
use crate::{BigRational, Error, Monitor, Result, parallel};
use encode::Encoder;
use rarity::Progress;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// The most memory that the result of [`SampleRequest::run`] may take.
const MAX_KEPT_BYTES: u64 = 1 << 30;

/// In one round, a thread is expected to produce no more output than this, so that the output stays in the cache.
const ROUND_BYTES: usize = 1 << 21;

/// The most matrices that a thread tests in one round.
const ROUND_DRAWS: u64 = 1 << 20;

/// The most matrices that pass the sieve together.
const PIECE_DRAWS: u64 = 1 << 14;

/// Which random strongly non-singular matrices to draw.
///
/// They are independent, and each has the law of a matrix with independent entries, given that no leading minor is zero.
///
/// ```
/// use pivotless::Monitor;
/// use pivotless::probability::{SampleFormat, SampleRequest};
///
/// let request = SampleRequest::new("sign".parse()?, 12, 5);
/// let matrices = request.run(&Monitor::new())?;
/// assert_eq!(pivotless::inspect(&matrices[4].to_rational()?)?.first_zero_minor(), None);
///
/// let mut text = Vec::new();
/// request.write(SampleFormat::Text, &mut text, &Monitor::new())?;
/// assert!(text.starts_with(matrices[0].to_string().as_bytes()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SampleRequest {
    /// The distribution of each entry.
    pub entries: Distribution,
    /// The size of the matrices, from 1 to 1,000.
    pub n: usize,
    /// The number of matrices. A smaller count gives the first matrices of a larger one.
    pub count: u64,
    /// The same seed gives the same matrices, on any number of threads.
    pub seed: u64,
    /// Where fewer than one matrix in 10,000 is strongly non-singular, a request that is expected to take longer than
    /// this fails with [`Error::Unavailable`], before it has given any matrix.
    pub max_time: Duration,
    /// The code path, in place of that of [`Isa::from_env`]. It does not change the result.
    pub isa: Option<Isa>,
}

impl SampleRequest {
    /// The default of [`Self::max_time`].
    pub const DEFAULT_MAX_TIME: Duration = Duration::from_secs(600);

    /// `count` matrices of size n, from seed 0.
    pub fn new(entries: Distribution, n: usize, count: u64) -> Self {
        Self { entries, n, count, seed: 0, max_time: Self::DEFAULT_MAX_TIME, isa: None }
    }

    /// Draws the matrices on all threads, and keeps them in memory, up to 1 GiB.
    pub fn run(&self, monitor: &Monitor) -> Result<Vec<SampledMatrix>> {
        let sampler = self.sampler()?;
        let bytes_each = SampledMatrix::bytes(self.n);
        let capacity = MAX_KEPT_BYTES / bytes_each as u64;
        if self.count > capacity {
            return Err(Error::Input(format!(
                "at most {capacity} matrices of this size are kept in memory; write more to a file"
            )));
        }
        let values: Arc<[BigRational]> = self.entries.unscaled_values().into();
        let matrix =
            |&key: &u64| SampledMatrix::new(self.n, values.clone(), sampler.block(key, self.n));
        let convert = |keys: &[u64]| keys.iter().map(matrix).collect::<Vec<_>>();
        let mut matrices = Vec::new();
        self.draw(&sampler, bytes_each, monitor, convert, |piece| {
            matrices.extend(piece);
            Ok::<(), Error>(())
        })?;
        Ok(matrices)
    }

    /// Draws the matrices on all threads, and writes them as they come. The memory does not depend on their number.
    ///
    /// A failure other than that of `out` comes back as an I/O error that wraps an [`Error`].
    pub fn write(
        &self,
        format: SampleFormat,
        out: &mut dyn Write,
        monitor: &Monitor,
    ) -> io::Result<()> {
        let sampler = self.sampler().map_err(io::Error::other)?;
        let encoder = Encoder::new(self, format).map_err(io::Error::other)?;
        // The header waits for the first matrices, so that a refusal writes nothing.
        let mut header = encoder.header();
        let convert = |keys: &[u64]| encoder.encode(sampler.choice(), keys);
        let emit = |bytes: Vec<u8>| {
            out.write_all(std::mem::take(&mut header)).map_err(WriteError)?;
            out.write_all(&bytes).map_err(WriteError)
        };
        self.draw(&sampler, encoder.max_bytes(), monitor, convert, emit)
            .map_err(|error| error.0)?;
        out.write_all(header)?;
        out.flush()
    }

    /// As [`Self::write`], to a file that appears or is replaced only once it is complete.
    pub fn save(&self, format: SampleFormat, path: &Path, monitor: &Monitor) -> Result<()> {
        save_whole(path, |file| self.write(format, file, monitor))
    }

    fn isa(&self) -> Result<Isa> {
        self.isa.map_or_else(Isa::from_env, Ok)
    }

    /// Also refuses a request that could never be met.
    fn sampler(&self) -> Result<Sampler> {
        check_samples(self.count)?;
        let property = Property::StronglyNonsingular;
        let sampler = Sampler::new(&self.entries, self.n, property, self.seed, self.isa()?)?;
        rarity::check_some_exist(&self.entries, self.n)?;
        Ok(sampler)
    }

    /// Finds the keys of the matrices, in rounds of parallel pieces. All threads `convert` the keys of their pieces, to
    /// about `bytes_each` bytes a matrix, and `emit` gets the results in order.
    ///
    /// The lengths of rounds and pieces depend on the threads, but they only cut up one fixed sequence.
    fn draw<T: Send, E: From<Error>>(
        &self,
        sampler: &Sampler,
        bytes_each: usize,
        monitor: &Monitor,
        convert: impl Fn(&[u64]) -> T + Sync,
        mut emit: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        monitor.begin(self.count);
        let threads = rayon::current_num_threads();
        let hits_in_round = (threads * ROUND_BYTES / bytes_each).max(1) as u64;
        let mut progress = Progress::start();
        let mut is_accepted = false;
        // Until the request is accepted the results wait here. There are few, because common matrices are accepted at once.
        let mut waiting = Vec::new();
        while progress.hits < self.count {
            let wanted = hits_in_round.min(self.count - progress.hits);
            let round = progress.next_round(wanted).min(threads as u64 * ROUND_DRAWS);
            let piece = (round / (8 * threads as u64)).clamp(1, PIECE_DRAWS);
            let first = progress.drawn;
            let pieces = parallel::try_map(0..round.div_ceil(piece), |index| {
                let numbers = first + index * piece..first + round.min((index + 1) * piece);
                let (keys, _) = sampler.sieve(numbers, monitor)?;
                let converted = convert(&keys);
                Ok((keys, converted))
            })?;
            progress.drawn += round;
            for (keys, converted) in pieces {
                let taken = (self.count - progress.hits).min(keys.len() as u64);
                match taken as usize {
                    0 => {}
                    all if all == keys.len() => waiting.push(converted),
                    some => waiting.push(convert(&keys[..some])),
                }
                progress.hits += taken;
                monitor.advance(taken)?;
            }
            is_accepted = is_accepted || rarity::accepts(self, &mut progress, monitor)?;
            if is_accepted {
                waiting.drain(..).try_for_each(&mut emit)?;
            }
        }
        Ok(())
    }
}

/// A failure of the writer, or else one of the library that is wrapped as such.
struct WriteError(io::Error);

impl From<Error> for WriteError {
    fn from(error: Error) -> Self {
        Self(io::Error::other(error))
    }
}
