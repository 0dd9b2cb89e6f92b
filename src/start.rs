//! The way in: one call for each job, with every choice left at its default.
//!
//! Each call picks the code path as the executable does, works in memory on the current rayon pool, and cannot be
//! cancelled. Its documentation names the item that offers the choices.

use crate::canon::{Canonicalizer, Native};
use crate::elimination::{self, Detail, Inspection, RationalMatrix};
use crate::enumerate::classes::ClassList;
use crate::matrix::BitMatrix;
use crate::probability::{
    self, Bound, BoundOptions, Distribution, Estimate, Probability, Property, SampleRequest,
    SampledMatrix, Sampler, Size,
};
use crate::run::Task;
use crate::simd::Isa;
use crate::tables::ByOnes;
use crate::{BigRational, BigUint, Monitor, Result};

/// N_n, the number of strongly non-singular n×n matrices of zeros and ones. It is computed, and not looked up.
///
/// [`Run`](crate::run::Run) adds checkpoints, shards and progress.
///
/// ```
/// assert_eq!(pivotless::count(3)?, 68u32.into());
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn count(n: usize) -> Result<BigUint> {
    let count = Task::totals(n)?.count(Isa::from_env()?)?;
    Ok(count.strongly_nonsingular().total)
}

/// N_{n,k}: the same matrices as [`count`], for each number k of ones that occurs.
///
/// ```
/// let by_ones = pivotless::count_by_ones(3)?;
/// assert_eq!(by_ones[&4], 9u32.into());
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn count_by_ones(n: usize) -> Result<ByOnes> {
    let count = Task::by_ones(n)?.count(Isa::from_env()?)?;
    Ok(count.strongly_nonsingular().by_ones.unwrap_or_default())
}

/// The classes of the non-singular n×n 0/1 matrices, under permutations of rows and columns and transposition.
///
/// [`ClassList::new`] takes another backend.
///
/// ```
/// let classes = pivotless::classes(3)?;
/// assert_eq!(classes.total(), 68);
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn classes(n: usize) -> Result<ClassList> {
    let isa = Isa::from_env()?;
    ClassList::new(n, &Native::new(isa), isa, &Monitor::new())
}

/// The representative of the class of `matrix`: two matrices have the same one exactly when they are equivalent.
///
/// A [`Canonicalizer`] also gives the labelling and the group order, and is faster on a batch.
///
/// ```
/// let form = pivotless::canonical(&"10/11".parse()?)?;
/// assert_eq!(form, pivotless::canonical(&"11/01".parse()?)?);
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn canonical(matrix: &BitMatrix) -> Result<BitMatrix> {
    let backend = Native::new(Isa::from_env()?);
    Ok(backend.canonical(matrix)?.form())
}

/// N_n(p), the probability that an n×n matrix of Bernoulli(p) entries is strongly non-singular.
///
/// [`Counts`](probability::Counts) takes a table of your own.
///
/// ```
/// let value = pivotless::exact_probability(&"1/2".parse()?, 3)?;
/// assert_eq!(value.to_string(), "17/128");
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn exact_probability(p: &Probability, n: u64) -> Result<BigRational> {
    probability::exact(p, Size::Finite(n))
}

/// The paper's upper bound on N_n(p), rounded up to 20 digits.
///
/// [`probability::bound`] takes another base, the refinement, more digits and n = ∞.
///
/// ```
/// let bound = pivotless::bound(&"1/2".parse()?, 30)?;
/// assert_eq!(bound.upper.to_string(), "0.014575839478663548355");
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn bound(p: &Probability, n: u64) -> Result<Bound> {
    probability::bound(p, Size::Finite(n), &BoundOptions::default(), &Monitor::new())
}

/// The share of random n×n matrices that are strongly non-singular, with its 95% interval. The seed is 0.
///
/// A [`Sampler`] takes another seed, and tells at which minor each matrix fails.
///
/// ```
/// let estimate = pivotless::simulate(&"bernoulli:1/2".parse()?, 3, 10_000)?;
/// assert!((estimate.low..estimate.high).contains(&(17.0 / 128.0)));
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn simulate(entries: &Distribution, n: usize, samples: u64) -> Result<Estimate> {
    let sampler = Sampler::new(entries, n, Property::StronglyNonsingular, 0, Isa::from_env()?)?;
    Ok(sampler.run(0..samples, &Monitor::new())?.estimate())
}

/// `count` independent random n×n matrices, given that they are strongly non-singular. The seed is 0.
///
/// A [`SampleRequest`] takes another seed, and writes any number of matrices to a file.
///
/// ```
/// let matrices = pivotless::sample(&"bernoulli:1/2".parse()?, 30, 10)?;
/// assert_eq!(pivotless::inspect(&matrices[9].to_rational()?)?.first_zero_minor(), None);
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn sample(entries: &Distribution, n: usize, count: u64) -> Result<Vec<SampledMatrix>> {
    SampleRequest::new(entries.clone(), n, count).run(&Monitor::new())
}

/// The leading minors of `matrix`, its rank and its growth factor, all exact.
///
/// [`elimination::inspect`] also gives L and U, or the minors alone.
///
/// ```
/// let inspection = pivotless::inspect(&"[0.5 1; 2 4]".parse()?)?;
/// assert_eq!(inspection.first_zero_minor(), Some(2));
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn inspect(matrix: &RationalMatrix) -> Result<Inspection> {
    elimination::inspect(matrix, Detail::Growth, Isa::from_env()?, &Monitor::new())
}
