//! From residues to integers, by Garner's form of the Chinese remainder theorem.
//!
//! An integer is held as digits in the mixed radix of the primes. A further prime adds one digit, for the price of a dot
//! product, and each integer stops at the number of primes that its own bound asks for. The invariant is that the
//! digits so far give the integer modulo the primes so far. See "Method" in docs/inspect.md.

use super::echelon::Echelon;
use super::prime::Prime;
use super::scaled::Scaled;
use crate::simd::{Isa, Kernel, Simd};
use crate::{BigInt, BigUint, Error, Monitor, Result, parallel};

/// This many primes are handled together, so that the digits pass through the cache once for all of them.
const BATCH: usize = 32;

/// Which minors to find at each step k of the elimination.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// The leading minor of size k + 1.
    Leading,
    /// The bordered minors of row k from the diagonal on, then those of column k below it.
    /// The first n − 1 leading minors must be non-zero.
    Bordered,
}

impl Wanted {
    /// How many minors step k has.
    pub fn count(self, n: usize, k: usize) -> usize {
        if self == Self::Leading { 1 } else { 2 * (n - k) - 1 }
    }

    #[inline(always)]
    fn residue(self, echelon: &Echelon, k: usize, place: usize) -> u32 {
        let in_row = echelon.minors.len() - 1 - k;
        match self {
            Self::Leading => echelon.minors[k + 1],
            Self::Bordered if place < in_row => echelon.bordered_minor(k, k + place),
            Self::Bordered => echelon.bordered_minor(k + 1 + place - in_row, k),
        }
    }
}

pub(super) struct Lifted {
    primes: Vec<Prime>,
    steps: Vec<Step>,
}

/// The minors of one step, each with `length` digits.
struct Step {
    length: usize,
    digits: Vec<u32>,
}

impl Lifted {
    /// Eliminates modulo enough primes, and shows each echelon that it uses to `observe`. Each prime advances `monitor`
    /// by one step.
    pub fn new(
        matrix: &Scaled,
        wanted: Wanted,
        isa: Isa,
        monitor: &Monitor,
        mut observe: impl FnMut(&Echelon),
    ) -> Result<Self> {
        let n = matrix.n;
        let needed = matrix.primes_needed(n - 1);
        let step = |k| {
            let length = matrix.primes_needed(k);
            Step { length, digits: vec![0; length * wanted.count(n, k)] }
        };
        let mut steps: Vec<Step> = (0..n).map(step).collect();
        let mut primes = vec![];
        let mut supply = Prime::all();
        while primes.len() < needed {
            let first = primes.len();
            let batch: Vec<Prime> = supply.by_ref().take(BATCH.min(needed - first)).collect();
            if batch.is_empty() {
                return Err(Error::Unavailable("too many primes divide the leading minors".into()));
            }
            let mut echelons = parallel::map(batch, |prime| Echelon::new(matrix, prime, isa));
            // A prime that divides a pivot says nothing of L and U.
            echelons.retain(|echelon| wanted == Wanted::Leading || echelon.is_regular());
            echelons.iter().for_each(&mut observe);
            primes.extend(echelons.iter().map(|echelon| echelon.prime));
            let places = parallel::map(echelons.into_iter().enumerate(), |(t, echelon)| {
                Place::new(&primes[..first + t], echelon)
            });
            parallel::map(steps.iter_mut().enumerate(), |(k, step)| {
                isa.run(Extend { step, k, wanted, places: &places });
            });
            monitor.advance(places.len() as u64)?;
        }
        Ok(Self { primes, steps })
    }

    /// The minors of step k, in the order of [`Wanted`].
    pub fn minors(&self, k: usize) -> impl Iterator<Item = BigInt> {
        let step = &self.steps[k];
        step.digits.chunks(step.length).map(|digits| integer(digits, &self.primes))
    }

    /// The leading minors of sizes 1 to n.
    pub fn leading_minors(&self) -> Vec<BigInt> {
        let minors = parallel::map(0..self.steps.len(), |k| self.minors(k).next());
        minors.into_iter().flatten().collect()
    }
}

/// What turns a residue into the next digit.
struct Place {
    echelon: Echelon,
    /// The values of the earlier places, and the inverse of this one's, modulo its prime.
    earlier: Vec<u32>,
    inverse: u32,
}

impl Place {
    fn new(before: &[Prime], echelon: Echelon) -> Self {
        let mut earlier = echelon.prime.place_values(before.iter().map(|prime| prime.0));
        let inverse = echelon.prime.inverse(earlier.remove(before.len()));
        Self { echelon, earlier, inverse }
    }
}

struct Extend<'a> {
    step: &'a mut Step,
    k: usize,
    wanted: Wanted,
    places: &'a [Place],
}

impl Kernel for Extend<'_> {
    type Output = ();

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        for (minor, digits) in self.step.digits.chunks_mut(self.step.length).enumerate() {
            for Place { echelon, earlier, inverse } in self.places {
                let prime = echelon.prime;
                let at = earlier.len();
                if at >= digits.len() {
                    break;
                }
                let residue = self.wanted.residue(echelon, self.k, minor);
                let missing = prime.sub(residue, prime.dot(&digits[..at], earlier));
                digits[at] = prime.mul(missing, *inverse);
            }
        }
    }
}

/// The integer is within a quarter of the modulus from 0, so its top digit shows its sign. The digits of a negative x are
/// the complements of those of −x − 1.
fn integer(digits: &[u32], primes: &[Prime]) -> BigInt {
    let top = digits.len() - 1;
    let negative = digits[top] > primes[top].0 / 2;
    let mut size = BigUint::ZERO;
    for (digits, primes) in digits.rchunks(2).zip(primes[..=top].rchunks(2)) {
        // Two digits fit one word, which halves the long multiplications.
        let mut pair = 0;
        let mut radix = 1;
        for (&digit, prime) in digits.iter().zip(primes) {
            pair += radix * u64::from(if negative { prime.0 - 1 - digit } else { digit });
            radix *= u64::from(prime.0);
        }
        size *= radix;
        size += pair;
    }
    if negative { -BigInt::from(size + 1u32) } else { size.into() }
}
