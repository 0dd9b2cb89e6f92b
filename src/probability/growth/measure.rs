//! The growth factor of one matrix that is known to have an LU factorization.
//!
//! It is eliminated twice in doubles, the second time with the last bits of each entry disturbed. Where the two results
//! differ in a pivot or in the growth, or a pivot is not far above the rounding errors before it, cancellation has
//! destroyed the digits, and exact arithmetic takes over. See "Growth" in docs/probability.md.

use crate::elimination::{Detail, RationalMatrix, inspect};
use crate::number::log10;
use crate::probability::Sampler;
use crate::probability::rows::{Arithmetic, Factorize};
use crate::probability::sampling::word;
use crate::simd::Isa;
use crate::{BigInt, BigRational, Monitor, Result};
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

/// Two eliminations that agree to this relative error are trusted.
const AGREEMENT: f64 = 1e-4;

/// The agreement that is enough where exact arithmetic is out of reach. It is well below the sampling error of a
/// quantile.
const LOOSE_AGREEMENT: f64 = 0.02;

/// Larger entries could overflow or underflow in a few steps.
const MAX_FLOAT_BITS: u64 = 200;

/// The limit on exact arithmetic, about a second for one matrix. It allows n = 440 for 0/1 entries, and n = 40 for
/// entries of 1,000 bits.
const MAX_EXACT_WORK: f64 = 3e11;

/// Gaussian entries are scaled by 2 to this power and rounded, so that exact arithmetic can take them too.
const GAUSSIAN_BITS: u64 = 50;

/// The Gaussian matrix of `key`, row by row, times 2^[`GAUSSIAN_BITS`]. A double holds each entry exactly.
fn scaled_gaussians(key: u64, size: usize) -> impl Iterator<Item = i64> {
    let normal = ChaCha8Rng::seed_from_u64(key).sample_iter::<f64, _>(StandardNormal);
    normal.take(size * size).map(|x| (x * (1u64 << GAUSSIAN_BITS) as f64) as i64)
}

/// The same entries without their scale.
pub(super) fn gaussian_entries(key: u64, size: usize) -> Vec<BigRational> {
    let fraction = |scaled: i64| {
        // The denominator is a power of 2, so a shift reduces the fraction.
        let twos = u64::from(scaled.trailing_zeros()).min(GAUSSIAN_BITS);
        BigRational::new_raw((scaled >> twos).into(), (1u64 << (GAUSSIAN_BITS - twos)).into())
    };
    scaled_gaussians(key, size).map(fraction).collect()
}

struct Real;

impl Arithmetic for Real {
    #[inline(always)]
    fn settle(&self, x: f64) -> f64 {
        x
    }

    fn invert(&self, x: f64) -> f64 {
        x.recip()
    }
}

/// One elimination in doubles.
struct Elimination {
    growth: f64,
    /// The first n − 1 pivots. The last may be zero.
    pivots: Vec<f64>,
    /// The worst ratio of an earlier rounding error to a pivot. It shows digits that both eliminations lose alike.
    noise: f64,
}

impl Elimination {
    /// `None` if a pivot rounds to zero or an entry overflows.
    fn new(mut matrix: Vec<f64>, size: usize, isa: Isa) -> Option<Self> {
        let largest =
            |entries: &[f64]| entries.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
        let scale = largest(&matrix);
        let found =
            isa.run(Factorize { arithmetic: Real, matrix: &mut matrix, size, pivoting: false });
        if found < size - 1 || !matrix.iter().all(|x| x.is_finite()) {
            return None;
        }
        // The largest entry in each column of L, and in each row of U.
        let mut lower = vec![1.0f64; size];
        let mut upper = Vec::new();
        for (i, row) in matrix.chunks(size).enumerate() {
            lower
                .iter_mut()
                .zip(&row[..i])
                .for_each(|(largest, x)| *largest = largest.max(x.abs()));
            upper.push(largest(&row[i..]));
        }
        let pivots: Vec<_> = matrix.iter().step_by(size + 1).take(size - 1).copied().collect();
        let mut rounding = 0.0f64;
        let mut noise = 0.0f64;
        for ((pivot, l), u) in pivots.iter().zip(&lower).zip(&upper) {
            noise = noise.max(rounding / pivot.abs());
            rounding = rounding.max(l * u * f64::EPSILON);
        }
        let growth = largest(&lower).max(largest(&upper) / scale);
        Some(Self { growth, pivots, noise: noise.max(rounding / scale / growth) })
    }
}

/// The random matrices of one size: a sampler's, or else Gaussian ones.
pub(super) struct Matrices<'a> {
    sampler: Option<&'a Sampler>,
    size: usize,
    bits: u64,
    isa: Isa,
}

impl<'a> Matrices<'a> {
    pub fn new(sampler: Option<&'a Sampler>, size: usize, isa: Isa) -> Self {
        let bits = sampler.and_then(|sampler| sampler.values().iter().map(BigInt::bits).max());
        Self { sampler, size, bits: bits.unwrap_or(GAUSSIAN_BITS), isa }
    }

    /// `None` if neither doubles nor exact arithmetic will do.
    pub fn log10_growth(&self, key: u64, monitor: &Monitor) -> Result<Option<f64>> {
        monitor.check()?;
        let measured = (self.bits <= MAX_FLOAT_BITS).then(|| self.in_doubles(key)).flatten();
        let within = |tolerance| {
            measured.filter(|&(_, error)| error < tolerance).map(|(growth, _)| growth.log10())
        };
        // Exact elimination takes n³ steps for each word of a minor, and n² times the square of its length.
        let n = self.size as f64;
        let minor_bits = n * (self.bits + 4) as f64;
        let affordable = n * n * minor_bits * (n + minor_bits / 10.0) < MAX_EXACT_WORK;
        match within(AGREEMENT) {
            None if affordable => self.exactly(key, monitor),
            _ => Ok(within(LOOSE_AGREEMENT)),
        }
    }

    /// The growth factor, and an estimate of its relative error.
    fn in_doubles(&self, key: u64) -> Option<(f64, f64)> {
        let entries = self.doubles(key);
        let disturb = |(x, place): (&f64, u64)| {
            x * (1.0 + (word(!key, place) as i64 >> 59) as f64 * f64::EPSILON)
        };
        let second =
            Elimination::new(entries.iter().zip(0..).map(disturb).collect(), self.size, self.isa)?;
        let first = Elimination::new(entries, self.size, self.isa)?;
        let pairs =
            first.pivots.iter().zip(&second.pivots).chain([(&first.growth, &second.growth)]);
        Some((first.growth, pairs.map(|(a, b)| (a / b - 1.0).abs()).fold(first.noise, f64::max)))
    }

    fn doubles(&self, key: u64) -> Vec<f64> {
        let Some(sampler) = self.sampler else {
            return scaled_gaussians(key, self.size).map(|x| x as f64).collect();
        };
        let values: Vec<_> =
            sampler.values().iter().map(|value| value.to_f64().unwrap_or(f64::NAN)).collect();
        sampler.block(key, self.size).into_iter().map(|index| values[index]).collect()
    }

    pub(super) fn exactly(&self, key: u64, monitor: &Monitor) -> Result<Option<f64>> {
        let entries: Vec<BigInt> = match self.sampler {
            Some(sampler) => sampler
                .block(key, self.size)
                .into_iter()
                .map(|index| sampler.values()[index].clone())
                .collect(),
            None => scaled_gaussians(key, self.size).map(BigInt::from).collect(),
        };
        let matrix =
            RationalMatrix::new(self.size, entries.into_iter().map(BigRational::from).collect())?;
        let growth = inspect(&matrix, Detail::Growth, self.isa, &monitor.part())?.growth;
        Ok(growth.as_ref().map(log10))
    }
}
