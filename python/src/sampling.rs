//! Random strongly non-singular matrices, and sampled growth factors.

use crate::call::Call;
use crate::number::{Exact, Number};
use crate::probability::DistributionArg;
use pivotless::Error;
use pivotless::probability::{
    Estimate, Growth, GrowthEntries, SampleFormat, SampleRequest, SampledMatrix,
};
use pivotless::read::Entry;
use pivotless::report::probability::{GrowthRequest, QUANTILES};
use pyo3::prelude::*;
use std::io::{self, Write};
use std::time::Duration;

/// The most memory that a sample may take.
const MAX_SAMPLE_BYTES: usize = 1 << 30;

/// The arguments of `sample`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SampleArguments {
    law: DistributionArg,
    n: usize,
    count: u64,
    seed: u64,
    max_time: u64,
}

/// The entries of all the matrices, one after another.
#[derive(IntoPyObject)]
pub enum Drawn {
    /// The bytes of a `.npy` file.
    Npy(Vec<u8>),
    /// Values that no type of NumPy holds exactly.
    Exact(Vec<Exact>),
}

/// Bytes in memory, up to [`MAX_SAMPLE_BYTES`].
struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_SAMPLE_BYTES {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn too_large() -> Error {
    Error::Input("a sample may take 1 GiB; `pivotless sample --out FILE` writes more".into())
}

fn entries(matrix: &SampledMatrix) -> impl Iterator<Item = Exact> {
    let n = matrix.n();
    (0..n * n).map(move |at| Exact(matrix[(at / n, at % n)].clone()))
}

/// Draws matrices.
#[pyfunction]
pub fn sample(call: Call<'_>, arguments: SampleArguments) -> PyResult<Drawn> {
    call.run(move |monitor| {
        let SampleArguments { law, n, count, seed, max_time } = arguments;
        let all_entries = (count as usize).saturating_mul(n).saturating_mul(n);
        if all_entries > MAX_SAMPLE_BYTES {
            return Err(too_large());
        }
        let mut request = SampleRequest::new(law.distribution()?, n, count);
        request.seed = seed;
        request.max_time = Duration::from_secs(max_time);
        let mut npy = Bounded(Vec::new());
        let Err(failure) = request.write(SampleFormat::Npy, &mut npy, monitor) else {
            return Ok(Drawn::Npy(npy.0));
        };
        match failure.downcast::<Error>() {
            // The format may have refused the values. If the request is at fault, this refuses it again.
            Ok(Error::Input(_)) => {
                // An exact entry is held both here and in Python, in about 128 bytes each time.
                if all_entries > MAX_SAMPLE_BYTES / 256 {
                    request.count = 1;
                    return Err(request.run(monitor).err().unwrap_or_else(too_large));
                }
                Ok(Drawn::Exact(request.run(monitor)?.iter().flat_map(entries).collect()))
            }
            Ok(Error::Unavailable(cause)) => Err(Error::Unavailable(format!(
                "{cause}. max_time= raises the limit, and simulate(rare=True) estimates the probability"
            ))),
            Ok(error) => Err(error),
            Err(_) => Err(too_large()),
        }
    })
}

/// The arguments of `growth`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct GrowthArguments {
    law: DistributionArg,
    sizes: Vec<usize>,
    samples: Option<u64>,
    factored: Option<u64>,
    seed: u64,
}

/// A slope, and the two ends of its interval.
type Slope = Option<(f64, f64, f64)>;

fn slope(estimate: Option<Estimate>) -> Slope {
    estimate.map(|slope| (slope.value, slope.low, slope.high))
}

/// What a Python `GrowthAtSize` is made from.
#[derive(IntoPyObject)]
pub struct SizeFields {
    n: usize,
    drawn: u64,
    factored: u64,
    unresolved: u64,
    quantiles: Vec<(&'static str, f64)>,
    /// Eight bytes for each.
    log10_values: Vec<u8>,
    worst: Option<Vec<Exact>>,
    slope: Slope,
}

impl SizeFields {
    fn new(found: &Growth, from_last_size: Option<Estimate>) -> Self {
        let quantile = |(name, share)| Some((name, 10f64.powf(found.log10_quantile(share)?)));
        Self {
            n: found.size(),
            drawn: found.drawn(),
            factored: found.factored(),
            unresolved: found.unresolved(),
            quantiles: QUANTILES.into_iter().filter_map(quantile).collect(),
            log10_values: found.log10_values().iter().flat_map(|log| log.to_ne_bytes()).collect(),
            worst: found.worst().map(|matrix| entries(&matrix).collect()),
            slope: slope(from_last_size),
        }
    }
}

/// The distribution in words, the sizes, the slope over all of them, and the command's report.
#[pyfunction]
pub fn growth(
    call: Call<'_>,
    arguments: GrowthArguments,
) -> PyResult<(String, Vec<SizeFields>, Slope, String)> {
    let (fields, notes) = call.run(move |monitor| {
        let entries = match arguments.law {
            DistributionArg::Single(Number(Entry::Text(text)))
                if text.trim().starts_with(char::is_alphabetic) =>
            {
                text.parse()?
            }
            law => GrowthEntries::Discrete(law.distribution()?),
        };
        let mut request = GrowthRequest::new(entries, arguments.sizes);
        request.samples = arguments.samples;
        request.factored = arguments.factored;
        request.seed = arguments.seed;
        let report = request.run(monitor, |_| {})?;
        let sizes = report.sizes.iter().zip(&report.slopes);
        let sizes = sizes.map(|(found, &slope)| SizeFields::new(found, slope)).collect();
        let fields =
            (report.entries.to_string(), sizes, slope(report.exponent), report.to_string());
        Ok((fields, report.notes()))
    })?;
    notes.iter().try_for_each(|note| call.warn(note))?;
    Ok(fields)
}
