//! Random 0/1 matrices against the entries of a table. This shares no code with the methods that count.
//!
//! An entry claims that a share p of some set of matrices has a property, so the hits among s uniform samples from that
//! set are binomial. By Chernoff's bound, s·D(hits/s ‖ p) exceeds t with a probability of at most 2·e^−t, where D is the
//! Kullback–Leibler divergence. That holds for every p and s, so rare entries need no normal approximation.

use crate::enumerate::classes::GrowthFactor;
use crate::{BigUint, Monitor, Result, parallel};
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

/// The most that the chance can be that a correct table fails any of its sampled entries.
pub(super) const FALSE_ALARM: f64 = 1e-9;

/// The largest matrices that fit in [`Matrix`].
pub(super) const LARGEST: usize = 10;

/// A row is padded to whole vectors.
const WIDTH: usize = 12;

/// The size of the leading block that [`WithOnes`] draws strongly non-singular.
const CORNER: usize = 4;

/// The samples between two looks at the monitor.
const BATCH: u64 = 10_000;

/// Uniform samples come from this many streams of random numbers, each with the requested number of samples.
const STREAMS: usize = 40;

/// A 10×10 matrix of zeros and ones has no minor above 320, so an `f32` holds every step of an elimination exactly.
type Matrix = [[f32; WIDTH]; LARGEST];

/// The samples for one entry.
pub(super) struct Trial {
    /// The number of ones, |det|, or the place of a growth factor in a list of them.
    pub value: usize,
    /// The share of hits that the entry claims.
    pub claimed: f64,
    pub hits: u64,
    pub samples: u64,
}

impl Trial {
    fn new(
        value: usize,
        entry: Option<&BigUint>,
        population: f64,
        hits: u64,
        samples: u64,
    ) -> Self {
        let entry = entry.and_then(BigUint::to_f64).unwrap_or(0.0);
        Self { value, claimed: entry / population, hits, samples }
    }

    /// The t at which `trials` correct entries together fail with a chance of at most [`FALSE_ALARM`].
    pub fn threshold(trials: usize) -> f64 {
        (2.0 * trials as f64 / FALSE_ALARM).ln()
    }

    pub fn refutes(&self, threshold: f64) -> bool {
        let found = self.hits as f64 / self.samples as f64;
        let term = |q: f64, p: f64| if q == 0.0 { 0.0 } else { q * (q / p).ln() };
        let divergence = term(found, self.claimed) + term(1.0 - found, 1.0 - self.claimed);
        self.claimed > 1.0 || self.samples as f64 * divergence > threshold
    }

    /// Roughly the relative error of the entry at which the samples begin to refute it.
    pub fn resolution(&self, threshold: f64) -> f64 {
        let expected = self.claimed * self.samples as f64;
        // The second term is Bernstein's, and matters where hits or misses are few.
        ((2.0 * threshold * expected * (1.0 - self.claimed)).sqrt() + threshold / 3.0) / expected
    }
}

/// A trial for each number of ones that an invertible matrix can have.
pub(super) fn by_ones(
    n: usize,
    invertible: bool,
    entries: &BTreeMap<usize, BigUint>,
    samples: u64,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<Trial>> {
    let corners = Corners::new(if invertible { 0 } else { CORNER.min(n) });
    let possible = n..=n * n - n + 1;
    monitor.begin(samples.saturating_mul(possible.clone().count() as u64));
    parallel::try_map(possible, |ones| {
        let mut source = WithOnes::new(n, ones, &corners);
        let mut random = generator(seed, ones);
        let mut hits = 0;
        in_batches(samples, monitor, || {
            let mut matrix = source.draw(&mut random);
            hits += u64::from(eliminate(&mut matrix, n, invertible).is_some());
        })?;
        Ok(Trial::new(ones, entries.get(&ones), source.population as f64, hits, samples))
    })
}

/// A trial for each |det| that is in the table or among the samples. All share their samples,
/// which are uniform among the n×n matrices.
pub(super) fn by_determinant(
    n: usize,
    invertible: bool,
    entries: &BTreeMap<usize, BigUint>,
    samples: u64,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<Trial>> {
    /// No 10×10 matrix has a greater one.
    const GREATEST_DETERMINANT: usize = 320;

    let all_samples = samples.saturating_mul(STREAMS as u64);
    monitor.begin(all_samples);
    let histograms = parallel::try_map(0..STREAMS, |stream| {
        let mut random = generator(seed, stream);
        let mut hits = vec![0u64; GREATEST_DETERMINANT + 1];
        in_batches(samples, monitor, || {
            let mut matrix = from_bits(random.random(), n);
            hits[eliminate(&mut matrix, n, invertible).unwrap_or(0)] += 1;
        })?;
        Ok(hits)
    })?;
    let population = 2f64.powi((n * n) as i32);
    let trial = |det: usize| {
        let hits = histograms.iter().map(|hits| hits[det]).sum();
        Trial::new(det, entries.get(&det), population, hits, all_samples)
    };
    // Only a value that has an entry can raise a false alarm, so the others need no share of the threshold.
    let trials = (1..=GREATEST_DETERMINANT).map(trial);
    Ok(trials.filter(|trial| trial.hits > 0 || trial.claimed > 0.0).collect())
}

/// The growth factors that are in the table or among the samples, in increasing order, and a trial for each. All share
/// their samples, which are uniform among the n×n matrices.
pub(super) fn by_growth(
    n: usize,
    entries: &BTreeMap<GrowthFactor, BigUint>,
    samples: u64,
    seed: u64,
    monitor: &Monitor,
) -> Result<(Vec<GrowthFactor>, Vec<Trial>)> {
    let all_samples = samples.saturating_mul(STREAMS as u64);
    monitor.begin(all_samples);
    let histograms = parallel::try_map(0..STREAMS, |stream| {
        let mut random = generator(seed, stream);
        let mut hits = BTreeMap::<GrowthFactor, u64>::new();
        in_batches(samples, monitor, || {
            if let Some(growth) = growth(from_bits(random.random(), n), n) {
                *hits.entry(growth).or_default() += 1;
            }
        })?;
        Ok(hits)
    })?;
    let mut hits: BTreeMap<_, _> = entries.keys().map(|&growth| (growth, 0)).collect();
    for (growth, count) in histograms.into_iter().flatten() {
        *hits.entry(growth).or_default() += count;
    }
    let population = 2f64.powi((n * n) as i32);
    let trial = |(place, (growth, hits))| {
        (growth, Trial::new(place, entries.get(&growth), population, hits, all_samples))
    };
    Ok(hits.into_iter().enumerate().map(trial).unzip())
}

fn generator(seed: u64, stream: usize) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(stream as u64);
    random
}

fn in_batches(samples: u64, monitor: &Monitor, mut sample: impl FnMut()) -> Result<()> {
    let mut left = samples;
    while left > 0 {
        let batch = left.min(BATCH);
        (0..batch).for_each(|_| sample());
        monitor.advance(batch)?;
        left -= batch;
    }
    Ok(())
}

/// The strongly non-singular blocks of one size, found by trying all.
struct Corners {
    size: usize,
    /// The blocks with each number of ones, as [`from_bits`] reads them.
    by_ones: Vec<Vec<u128>>,
}

impl Corners {
    fn new(size: usize) -> Self {
        let mut by_ones = vec![Vec::new(); size * size + 1];
        for bits in 0..1u128 << (size * size) {
            if eliminate(&mut from_bits(bits, size), size, false).is_some() {
                by_ones[bits.count_ones() as usize].push(bits);
            }
        }
        Self { size, by_ones }
    }
}

/// The matrices with a given number of ones whose leading block is one of the corners. They include every strongly
/// non-singular one, and hold a far greater share of those than all matrices do.
struct WithOnes<'a> {
    ones: usize,
    corners: &'a Corners,
    /// The places outside the corner, in any order.
    places: Vec<(usize, usize)>,
    /// At index j, the number of these matrices that have at most j ones in the corner.
    cumulative: Vec<u128>,
    /// The number of these matrices. It is at most C(100, 50), which is below 2^97.
    population: u128,
    /// The matrix with a one at each of the places.
    full: Matrix,
}

impl<'a> WithOnes<'a> {
    fn new(n: usize, ones: usize, corners: &'a Corners) -> Self {
        let mut places: Vec<_> = itertools::iproduct!(0..n, 0..n).collect();
        places.retain(|&(i, j)| i.max(j) >= corners.size);
        let mut full = Matrix::default();
        places.iter().for_each(|&(i, j)| full[i][j] = 1.0);

        let mut population = 0;
        let mut cumulative = Vec::new();
        for (inside, blocks) in corners.by_ones.iter().enumerate().take(ones + 1) {
            let ways_outside = num_integer::binomial(places.len() as u128, (ones - inside) as u128);
            population += blocks.len() as u128 * ways_outside;
            cumulative.push(population);
        }
        Self { ones, corners, places, cumulative, population, full }
    }

    /// One of the matrices, each with the same chance.
    fn draw(&mut self, random: &mut ChaCha8Rng) -> Matrix {
        let number = random.random_range(0..self.population);
        let inside = self.cumulative.partition_point(|&bound| bound <= number);
        let outside = self.ones - inside;

        // A partial shuffle chooses the places of the ones, or of the zeros if those are fewer.
        let zeros = self.places.len() - outside;
        let (mut matrix, chosen, entry) = if outside <= zeros {
            (Matrix::default(), outside, 1.0)
        } else {
            (self.full, zeros, 0.0)
        };
        for next in 0..chosen {
            let other = random.random_range(next as u32..self.places.len() as u32);
            self.places.swap(next, other as usize);
            let (i, j) = self.places[next];
            matrix[i][j] = entry;
        }
        let blocks = &self.corners.by_ones[inside];
        fill(&mut matrix, blocks[random.random_range(0..blocks.len())], self.corners.size);
        matrix
    }
}

/// The n×n matrix whose entries, row by row, are the low bits of `bits`.
fn from_bits(bits: u128, n: usize) -> Matrix {
    let mut matrix = Matrix::default();
    fill(&mut matrix, bits, n);
    matrix
}

fn fill(matrix: &mut Matrix, mut bits: u128, size: usize) {
    for row in &mut matrix[..size] {
        for entry in &mut row[..size] {
            *entry = f32::from(bits as u8 & 1);
            bits >>= 1;
        }
    }
}

/// The growth factor, if the matrix is strongly non-singular. The elimination leaves row k of U times the leading minor
/// before it. On the transpose it leaves column k of L times its own leading minor.
fn growth(matrix: Matrix, n: usize) -> Option<GrowthFactor> {
    let mut upper = matrix;
    eliminate(&mut upper, n, false)?;
    let mut lower = Matrix::default();
    itertools::iproduct!(0..n, 0..n).for_each(|(i, j)| lower[i][j] = matrix[j][i]);
    eliminate(&mut lower, n, false)?;

    let largest = |entries: &[f32]| entries.iter().fold(0u32, |most, x| most.max(x.abs() as u32));
    let mut growth = GrowthFactor::ONE;
    let mut previous = 1;
    for k in 0..n {
        let minor = upper[k][k].abs() as u32;
        growth = growth.max(GrowthFactor::new(largest(&upper[k][k..n]), previous));
        growth = growth.max(GrowthFactor::new(largest(&lower[k][k..n]), minor));
        previous = minor;
    }
    Some(growth)
}

/// |det| by Bareiss's elimination, or `None` if it runs out of pivots. Without `pivoting` it does so at the first leading
/// minor that vanishes.
fn eliminate(matrix: &mut Matrix, n: usize, pivoting: bool) -> Option<usize> {
    let mut previous = 1.0;
    for k in 0..n {
        let candidates = if pivoting { k..n } else { k..k + 1 };
        let found = candidates.into_iter().find(|&i| matrix[i][k] != 0.0)?;
        matrix.swap(k, found);
        let top = matrix[k];
        let pivot = top[k];
        for row in &mut matrix[k + 1..n] {
            let left = row[k];
            for (entry, upper) in row.iter_mut().zip(top) {
                *entry = (*entry * pivot - left * upper) / previous;
            }
        }
        previous = pivot;
    }
    Some(previous.abs() as usize)
}
