//! Tables of counts, and the exact probabilities that they give.

mod read;

use super::{Probability, Size};
use crate::tables::{ByOnes, Tables};
use crate::{BigRational, BigUint, Error, Result};
use num_traits::{One, Pow, Zero};

/// The largest size that a table may have.
const MAX_SIZE: usize = 32;

/// N_n(p), the probability that an n×n matrix of independent Bernoulli(p) entries is strongly non-singular.
///
/// Fails where the built-in tables do not reach. At p = 0 and p = 1 every n has an answer.
///
/// ```
/// use pivotless::probability::{Probability, Size, exact};
/// assert_eq!(exact(&Probability::half(), Size::Finite(3))?.to_string(), "17/128");
/// # Ok::<(), pivotless::Error>(())
/// ```
pub fn exact(p: &Probability, n: Size) -> Result<BigRational> {
    match n.horizon()? {
        1 => Ok(p.value().clone()),
        _ if p.is_certain() => Ok(BigRational::zero()),
        n => Counts::built_in(usize::try_from(n).unwrap_or(usize::MAX))?.probability(p),
    }
}

/// The number of strongly non-singular 0/1 matrices of one size: in total, and perhaps by their number of ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    size: usize,
    total: BigUint,
    by_ones: Option<ByOnes>,
}

impl Counts {
    /// The table that this library holds for n×n matrices.
    pub fn built_in(n: usize) -> Result<Self> {
        Self::from_tables(Tables::counted(), n)
    }

    /// The counts for n×n matrices among `tables`.
    pub(crate) fn from_tables(tables: &Tables, n: usize) -> Result<Self> {
        let total = tables.total(n).ok_or_else(|| {
            let mut reach = format!("n = 1 to {} for every p", tables.largest_by_ones());
            if tables.largest_total() > tables.largest_by_ones() {
                reach += &format!(", and to {} for p = 1/2", tables.largest_total());
            }
            Error::Input(format!(
                "no exact count is built in for this size: the tables run from {reach}"
            ))
        })?;
        Ok(Self { size: n, total, by_ones: tables.by_ones(n) })
    }

    /// The built-in table of the largest size. It may hold only the total.
    pub fn largest() -> Self {
        let tables = Tables::counted();
        let size = tables.largest_total();
        Self { size, total: tables.total(size).unwrap_or_default(), by_ones: tables.by_ones(size) }
    }

    /// A table of one's own. Fails if it is incomplete, impossible, or at odds with a built-in one.
    pub fn new(n: usize, total: BigUint, mut by_ones: Option<ByOnes>) -> Result<Self> {
        if !(1..=MAX_SIZE).contains(&n) {
            return Err(Error::Input(format!("a table's n is from 1 to {MAX_SIZE}, not {n}")));
        }
        by_ones.iter_mut().for_each(|table| table.retain(|_, count| !count.is_zero()));
        let counts = Self { size: n, total, by_ones };
        match counts.fault_by_ones().or_else(|| counts.fault_in_total()) {
            Some(fault) => Err(Error::Input(fault)),
            None => Ok(counts),
        }
    }

    /// The size n of the matrices.
    pub fn size(&self) -> usize {
        self.size
    }

    /// N_n(p). At p = 0, 1/2 and 1 the total is enough, and no table by ones is needed.
    pub fn probability(&self, p: &Probability) -> Result<BigRational> {
        Ok(self.unreduced_probability(p)?.reduced())
    }

    /// [`Self::probability`], not in lowest terms. For a p of many digits, reducing it is most of the work.
    pub(crate) fn unreduced_probability(&self, p: &Probability) -> Result<BigRational> {
        if p.is_certain() {
            return exact(p, Size::Finite(self.size as u64));
        }
        let cells = self.size * self.size;
        let (ones, zeros) = p.odds();
        let weight = |(w, count): (Option<usize>, &BigUint)| match w {
            Some(w) => count * Pow::pow(&ones, w) * Pow::pow(&zeros, cells - w),
            None => count.clone(),
        };
        let sum: BigUint = self.groups(p)?.into_iter().map(weight).sum();
        Ok(BigRational::new_raw(sum.into(), Pow::pow(p.value().denom(), cells)))
    }

    /// The counts of equally likely matrices, each with its number of ones. At p = 1/2 there is one group.
    pub(super) fn groups(&self, p: &Probability) -> Result<Vec<(Option<usize>, &BigUint)>> {
        match &self.by_ones {
            _ if *p == Probability::half() => Ok(vec![(None, &self.total)]),
            Some(by_ones) => Ok(by_ones.iter().map(|(&w, count)| (Some(w), count)).collect()),
            None => Err(Error::Input(format!(
                "the table for n = {} holds only the total, which is enough for p = 1/2; \
                 any other p needs the counts by ones",
                self.size
            ))),
        }
    }

    fn fault_by_ones(&self) -> Option<String> {
        let n = self.size;
        let by_ones = self.by_ones.as_ref()?;
        let most = n * n - n + 1;
        if let Some(k) = by_ones.keys().find(|k| !(n..=most).contains(k)) {
            return Some(format!("k = {k} is impossible for n = {n}: k is from {n} to {most}"));
        }
        let known = Tables::counted().by_ones(n).unwrap_or_else(|| {
            // With n ones there is only the identity. With n + 1, the identity has one more 1 off its diagonal, or
            // two of its rows and columns hold the block 11/10.
            [(n, BigUint::one()), (n + 1, (3 * n * (n - 1) / 2).into())].into()
        });
        for k in n..=most {
            let Some(count) = by_ones.get(&k) else {
                return Some(format!("the count for k = {k} is missing"));
            };
            if let Some(known) = known.get(&k).filter(|&known| known != count) {
                return Some(format!("the count for k = {k} is {count}, but must be {known}"));
            }
            if *count > num_integer::binomial(BigUint::from(n * n), k.into()) {
                return Some(format!("the count for k = {k} exceeds all matrices with {k} ones"));
            }
        }
        let sum: BigUint = by_ones.values().sum();
        (sum != self.total).then(|| format!("the counts add up to {sum}, not to {}", self.total))
    }

    /// At least half of the borders of a strongly non-singular matrix keep it so, because at most one of the two
    /// corners makes the determinant zero. That bounds a total past the built-in ones.
    fn fault_in_total(&self) -> Option<String> {
        let n = self.size;
        let total = &self.total;
        let known = Self::built_in(n).unwrap_or_else(|_| Self::largest());
        let most = known.total << (n * n - known.size * known.size);
        let least = &most >> (n - known.size);
        if n == known.size {
            (*total != most).then(|| format!("the total is {total}, but N_{n} is {most}"))
        } else {
            (*total < least || *total > most)
                .then(|| format!("the total is {total}, but N_{n} is from {least} to {most}"))
        }
    }
}
