//! The sampler against Bareiss's elimination on big integers, at n = 30 and p = 1/2, on one thread;
//! drawing matrices against only counting them; the bound from light lines; and the sampler for rare events,
//! on all threads.

use num_traits::{One, Zero};
use pivotless::probability::{
    BoundOptions, Distribution, Probability, Property, RareSampler, SampleFormat, SampleRequest,
    SampleTally, Sampler, Size, bound,
};
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use pivotless::{BigInt, Monitor, Result};
use std::time::{Duration, Instant};

const N: usize = 30;
const PLAIN_SAMPLES: u64 = 20_000;
const RARE_SAMPLES: u64 = 700_000;
const FAST_SAMPLES: u64 = 20_000_000;

/// The size of the first leading minor that vanishes.
fn bareiss(a: &mut [Vec<BigInt>]) -> Option<usize> {
    let mut previous = BigInt::one();
    for k in 0..a.len() {
        if a[k][k].is_zero() {
            return Some(k + 1);
        }
        for i in k + 1..a.len() {
            for j in k + 1..a.len() {
                a[i][j] = (&a[i][j] * &a[k][k] - &a[i][k] * &a[k][j]) / &previous;
            }
        }
        previous = a[k][k].clone();
    }
    None
}

/// The failures at each minor, and the nanoseconds a sample. Drawing the matrices is not timed.
fn plain(sampler: &Sampler) -> (Vec<u64>, f64) {
    let mut failures = vec![0; N];
    let mut time = Duration::ZERO;
    for sample in 0..PLAIN_SAMPLES {
        let mut matrix = sampler.matrix(sample);
        let start = Instant::now();
        let zero = bareiss(&mut matrix);
        time += start.elapsed();
        zero.into_iter().for_each(|size| failures[size - 1] += 1);
    }
    (failures, time.as_nanos() as f64 / PLAIN_SAMPLES as f64)
}

/// The tally, and the nanoseconds a sample, with the drawing.
fn fast(sampler: &Sampler) -> Result<(SampleTally, f64)> {
    let start = Instant::now();
    let tally = sampler.run(0..FAST_SAMPLES, &Monitor::new())?;
    Ok((tally, start.elapsed().as_nanos() as f64 / FAST_SAMPLES as f64))
}

/// Prints the time that `sample` takes for the matrices that `simulate` finds, in each format. The output is discarded.
fn drawing(entries: &str, n: usize, isa: Isa) -> Result<(), Box<dyn std::error::Error>> {
    let entries: Distribution = entries.parse()?;
    let (tally, time) = fast(&Sampler::new(&entries, n, Property::StronglyNonsingular, 0, isa)?)?;
    let counting = time * FAST_SAMPLES as f64 / tally.hits() as f64;
    let request = SampleRequest::new(entries.clone(), n, tally.hits());
    for format in [SampleFormat::Text, SampleFormat::Npy] {
        let start = Instant::now();
        request.write(format, &mut std::io::sink(), &Monitor::new())?;
        let time = start.elapsed().as_nanos() as f64 / tally.hits() as f64;
        let ratio = time / counting;
        println!(
            "sample, {entries}, n = {n}, {format:?}: {time:.0} ns a matrix, {ratio:.2} times simulate"
        );
    }
    Ok(())
}

/// Prints the time and the precision at one p in the tails.
fn rare(p: &str) -> Result<(), Box<dyn std::error::Error>> {
    let sampler = RareSampler::new(&Distribution::bernoulli(&p.parse()?), N, 0, Isa::from_env()?)?;
    let pool = rayon::ThreadPoolBuilder::new().build()?;
    let start = Instant::now();
    let tally = pool.install(|| sampler.run(RARE_SAMPLES, &Monitor::new()))?;
    let seconds = start.elapsed().as_secs_f64();
    let estimate = tally.estimate().ok_or("too few populations survived")?.to_estimate();
    let percent = 100.0 * (estimate.high / estimate.value - 1.0);
    println!("rare events, p = {p}: {:.2e} ± {percent:.1}% in {seconds:.1} s", estimate.value);
    Ok(())
}

/// Prints the time of one bound from light lines.
fn chain(p: &str) -> Result<()> {
    let mut options = BoundOptions::default();
    options.chain = true;
    let start = Instant::now();
    let found = bound(&p.parse()?, Size::Finite(N as u64), &options, &Monitor::new())?;
    println!("chain, p = {p}: {} in {} ms", found.upper, start.elapsed().as_millis());
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let coin = Distribution::bernoulli(&Probability::half());
    let sampler = |n, property, isa| Sampler::new(&coin, n, property, 1, isa);

    let (failures, baseline) = plain(&sampler(N, Property::StronglyNonsingular, Isa::PORTABLE)?);
    println!("n = {N}, p = 1/2, one thread");
    println!("{:<22}{baseline:>10.1} ns a sample", "num-bigint Bareiss");
    let mut first = None;
    for isa in Isa::available() {
        let sampler = sampler(N, Property::StronglyNonsingular, isa)?;
        assert_eq!(sampler.run(0..PLAIN_SAMPLES, &Monitor::new())?.failures(), failures, "{isa}");
        let (tally, time) = fast(&sampler)?;
        assert_eq!(first.get_or_insert_with(|| tally.clone()), &tally, "{isa}");
        println!(
            "{:<22}{time:>10.1} ns a sample {:>8.0} times",
            format!("sampler, {isa}"),
            baseline / time
        );
    }

    let isa = Isa::from_env()?;
    let tables = Tables::published();
    for (property, count) in [
        (Property::StronglyNonsingular, tables.total(8)),
        (Property::Invertible, tables.invertible(8)),
    ] {
        let (tally, time) = fast(&sampler(8, property, isa)?)?;
        let truth = count.ok_or("no count")?.to_string().parse::<f64>()? / 2f64.powi(64);
        let estimate = tally.estimate();
        assert!((estimate.value - truth).abs() < estimate.high - estimate.low, "{property:?}");
        println!("n = 8, {property:?}, {isa}: {time:.1} ns a sample");
    }
    for (entries, n) in [("bernoulli:1/2", N), ("bernoulli:1/2", 4), ("uniform:-1,0,1", 4)] {
        drawing(entries, n, isa)?;
    }
    ["0.05", "0.5", "0.95", "1e-1000"].into_iter().try_for_each(chain)?;
    ["0.05", "0.95"].into_iter().try_for_each(rare)
}
