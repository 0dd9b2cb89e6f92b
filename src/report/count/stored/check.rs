//! The tests of a stored table that fit in a minute: its sums, the entries that small counts predict, and samples.

use super::sampling::{self, FALSE_ALARM, Trial};
use super::{Contents, StoredTable};
use crate::canon::Native;
use crate::determinant::{determinant, is_strongly_nonsingular};
use crate::enumerate::classes::{ClassList, Share};
use crate::number::{grouped, significant};
use crate::report::classes::{ClassDistribution, Statistic};
use crate::report::count::Evidence;
use crate::run::{Count, Matrices, Options, Task};
use crate::simd::Isa;
use crate::tables::{ByOnes, Tables};
use crate::{BigInt, BigUint, Error, Monitor, Result};
use itertools::Itertools;
use num_traits::Zero;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The largest sizes that are computed from scratch, since each takes about a second at most.
const MAX_RECOUNTED_TOTAL: usize = 9;
const MAX_RECOUNTED_BY_ONES: usize = 8;
pub(super) const MAX_RECOUNTED_CLASSES: usize = 6;

/// The samples reach an entry if they would show an error of this share of it.
const COARSEST_RESOLUTION: f64 = 0.5;

/// How [`StoredTable::check`] works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The code path of the fresh counts.
    pub isa: Isa,
    /// The samples for each number of ones. A table by |det| or by growth gets 40 times as many in all.
    pub samples: u64,
    /// The same seed gives the same samples.
    pub seed: u64,
}

impl CheckOptions {
    /// Half a million samples for each entry, from a seed that is chosen at random.
    pub fn new(isa: Isa) -> Self {
        Self { isa, samples: 500_000, seed: rand::random::<u32>().into() }
    }
}

/// What the tests of a stored table found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableCheck {
    /// The tests that passed.
    pub evidence: Evidence,
    /// Each test that failed, in words.
    pub failed: Vec<String>,
    /// What no test covered, each with the command that would.
    pub not_tested: Vec<String>,
    /// The seed of the samples.
    pub seed: u64,
}

impl TableCheck {
    /// The outcome before any test. Fails if the options allow no check.
    pub(super) fn begin(options: &CheckOptions) -> Result<Self> {
        if options.samples == 0 {
            return Err(Error::Input("a check needs at least one sample".into()));
        }
        Ok(Self { seed: options.seed, ..Self::default() })
    }

    /// Whether no test failed.
    pub fn passed(&self) -> bool {
        self.failed.is_empty()
    }

    /// A line for each test, and for each thing that was not tested.
    pub fn to_text(&self) -> String {
        let mut lines = self.evidence.sentences();
        lines.extend(self.failed.iter().map(|failure| format!("FAILED: {failure}.")));
        lines.extend(self.not_tested.iter().map(|gap| format!("Not tested: {gap}.")));
        lines.join("\n") + "\n"
    }

    /// The object of `table`, the table that was tested, with the outcome added.
    pub fn to_json(&self, table: &StoredTable) -> Value {
        let mut object = table.to_json();
        let evidence = Evidence { recorded: table.evidence().recorded, ..self.evidence.clone() };
        evidence.add_to(&mut object);
        self.add_verdict_to(&mut object);
        object
    }

    /// Adds all but the evidence to the JSON object of a table.
    pub(super) fn add_verdict_to(&self, object: &mut Value) {
        object["passed"] = self.passed().into();
        object["failed"] = json!(self.failed);
        object["not_tested"] = json!(self.not_tested);
        object["seed"] = self.seed.into();
        object["false_alarm_probability"] = FALSE_ALARM.into();
    }

    pub(super) fn test(&mut self, holds: bool, claim: String) {
        if holds {
            self.evidence.checked_now.push(claim);
        } else {
            self.failed.push(format!("it is not true that {claim}"));
        }
    }

    /// Adds the verdicts of the trials, and says which of the `inexact` entries remain untested. `named` puts some
    /// entries into words, and `command` computes the table.
    pub(super) fn add_trials(
        &mut self,
        trials: &[Trial],
        inexact: Vec<usize>,
        named: &dyn Fn(Vec<usize>) -> String,
        command: &str,
    ) {
        let seed = self.seed;
        let threshold = Trial::threshold(trials.len());
        let (refuted, passed): (Vec<_>, Vec<_>) =
            trials.iter().partition(|trial| trial.refutes(threshold));
        for Trial { value, claimed, hits, samples } in &refuted {
            self.failed.push(format!(
                "the entry at {} predicts {:.1} hits in {} samples, and there are {} (seed {seed})",
                named(vec![*value]),
                claimed * *samples as f64,
                grouped(samples),
                grouped(hits),
            ));
        }
        let is_reached = |trial: &&Trial| trial.resolution(threshold) <= COARSEST_RESOLUTION;
        let reached: Vec<_> = passed.into_iter().filter(is_reached).collect();
        let resolutions = reached.iter().map(|trial| 100.0 * trial.resolution(threshold));
        if let Some((finest, coarsest)) = resolutions.minmax().into_option() {
            let claim = format!(
                "the entries at {} each agree with {} fresh samples (seed {seed}), which would show an error of \
                 about {}% in the commonest and {}% in the rarest; a correct table fails with a chance below \
                 {FALSE_ALARM:e}",
                named(reached.iter().map(|trial| trial.value).collect()),
                grouped(reached[0].samples),
                significant(finest, 2),
                significant(coarsest, 2),
            );
            self.test(true, claim);
        }

        let is_among = |trials: &[&Trial], value| trials.iter().any(|trial| trial.value == value);
        let (sampled, unreached): (Vec<_>, Vec<_>) = inexact
            .into_iter()
            .filter(|&value| !is_among(&refuted, value))
            .partition(|&value| is_among(&reached, value));
        if !unreached.is_empty() {
            let entries = named(unreached);
            self.not_tested.push(format!(
                "the single entries at {entries}, which too few samples hit; `{command}` computes them"
            ));
        }
        if !sampled.is_empty() {
            let entries = named(sampled);
            self.not_tested.push(format!(
                "the digits that samples cannot resolve, at {entries}; `{command}` computes them"
            ));
        }
    }

    fn compare_with_stored(&mut self, holds: bool, claim: String) {
        if holds {
            self.evidence.compared_with_stored.push(claim.clone());
        }
        self.test(holds, claim);
    }
}

impl StoredTable {
    /// Tests the table now, on the current rayon pool. A test that fails is in the result, and is no error.
    pub fn check(&self, options: &CheckOptions, monitor: &Monitor) -> Result<TableCheck> {
        let mut checker = Checker {
            table: self,
            n: self.n,
            entries: self.entries(),
            options,
            monitor,
            exact: BTreeSet::new(),
            outcome: TableCheck::begin(options)?,
        };
        checker.sum()?;
        match &self.contents {
            Contents::Ones(_) => checker.by_ones()?,
            Contents::Determinants(distribution) => checker.by_determinant(distribution)?,
        }
        checker.samples()?;
        Ok(checker.outcome)
    }
}

struct Checker<'a> {
    table: &'a StoredTable,
    n: usize,
    entries: ByOnes,
    options: &'a CheckOptions,
    monitor: &'a Monitor,
    /// The entries that were compared, in every digit, with a value that was computed now.
    exact: BTreeSet<usize>,
    outcome: TableCheck,
}

impl Checker<'_> {
    /// Counts from scratch the kind of matrices that the table holds.
    fn count(&self, task: Task) -> Result<Matrices> {
        let options = Options::new(self.options.isa);
        let count: Count = task.count_within(&options, &self.monitor.part())?;
        let invertible = count.invertible().filter(|_| self.table.invertible);
        Ok(invertible.unwrap_or_else(|| count.strongly_nonsingular()))
    }

    fn sum(&mut self) -> Result<()> {
        let n = self.n;
        let invertible = self.table.invertible;
        let symbol = format!("{}_{n}", if invertible { 'I' } else { 'N' });
        let sum: BigUint = self.entries.values().sum();
        if n <= MAX_RECOUNTED_TOTAL {
            let total = self.count(Task::totals(n)?)?.total;
            let claim = format!("the entries add up to {symbol}, counted afresh from ±1 matrices");
            self.outcome.test(sum == total, claim);
        } else {
            let stored = Tables::counted();
            let total = if invertible { stored.invertible(n) } else { stored.total(n) };
            let claim = format!("the entries add up to the stored total {symbol}");
            self.outcome.compare_with_stored(Some(sum) == total, claim);
            let flag = if invertible { " --invertible" } else { "" };
            let gap = format!(
                "the stored total {symbol} itself; `pivotless count {n}{flag}` computes it"
            );
            self.outcome.not_tested.push(gap);
        }
        if invertible {
            let orders = factorial(n);
            self.outcome.test(
                self.entries.values().all(|entry| (entry % &orders).is_zero()),
                format!("each entry is divisible by {n}!, the number of orders of the rows"),
            );
        }
        Ok(())
    }

    fn by_ones(&mut self) -> Result<()> {
        let n = self.n;
        // No row is zero, and no two rows are all ones.
        let most = n * n - n + 1;
        self.outcome.test(
            self.entries.keys().all(|ones| (n..=most).contains(ones)),
            format!("no entry has fewer than {n} ones or more than {most}"),
        );
        let published = Tables::published().by_ones(n).filter(|_| !self.table.invertible);
        if let Some(published) = published {
            let claim = "every entry equals that of the published table".into();
            self.outcome.compare_with_stored(published == self.entries, claim);
        }
        // The empty matrix is strongly non-singular, and has no ones.
        let mut fresh = vec![ByOnes::from([(0, 1u8.into())])];
        for size in 1..=n.min(MAX_RECOUNTED_BY_ONES) {
            fresh.push(self.count(Task::by_ones(size)?)?.by_ones.unwrap_or_default());
        }
        self.polynomials(&fresh[..n.min(fresh.len())]);
        if let Some(table) = fresh.get(n) {
            self.outcome.test(*table == self.entries, "every entry equals a fresh count".into());
            self.exact.extend(self.entries.keys());
        }
        Ok(())
    }

    /// N_{n,n+j} and I_{n,n+j}/n! are polynomials in n of degree 2j, since each further one involves at most two more
    /// rows. So the tables of the sizes 0 to 2j, which `smaller` begins with, give them at any size.
    fn polynomials(&mut self, smaller: &[ByOnes]) {
        let n = self.n;
        let invertible = self.table.invertible;
        let scale = |size| if invertible { factorial(size) } else { 1u8.into() };
        let last = (smaller.len() - 1) / 2;
        let mut all_hold = true;
        for j in 0..=last {
            let value = |size: usize| {
                let count = smaller[size].get(&(size + j)).cloned().unwrap_or_default();
                BigInt::from(count / scale(size))
            };
            let predicted =
                extrapolate((0..=2 * j).map(value).collect(), n) * BigInt::from(scale(n));
            let entry = BigInt::from(self.entries.get(&(n + j)).cloned().unwrap_or_default());
            if entry != predicted {
                all_hold = false;
                self.outcome.failed.push(format!(
                    "the entry for {} ones is {entry}, and its polynomial gives {predicted}",
                    n + j
                ));
            }
            self.exact.insert(n + j);
        }
        if all_hold {
            let claim = format!(
                "the entries at {} equal the polynomials in n that fresh counts of smaller sizes fix",
                named(self.variable(), (n..=n + last).collect(), |ones| ones.to_string())
            );
            self.outcome.test(true, claim);
        }
    }

    fn by_determinant(&mut self, distribution: &ClassDistribution) -> Result<()> {
        let n = self.n;
        let is_sound = |(&det, share): (&u64, &Share)| {
            share.example.is_some_and(|matrix| {
                determinant(&matrix).unsigned_abs() == det && is_strongly_nonsingular(&matrix)
            })
        };
        self.outcome.test(
            distribution.shares.iter().all(is_sound),
            "each example is strongly non-singular, and has its |det|".into(),
        );
        if let Some(published) = Tables::published().determinant_one(n) {
            let members = distribution.shares.get(&1).map_or(0, |share| share.members);
            let claim = format!("the members with |det| = 1 number twice A086264({n})");
            self.outcome.compare_with_stored(published * 2u8 == members.into(), claim);
        }
        if n <= MAX_RECOUNTED_CLASSES {
            let isa = self.options.isa;
            let list = ClassList::new(n, &Native::new(isa), isa, &self.monitor.part())?;
            self.outcome.test(
                ClassDistribution::of(&list, Statistic::Determinant).shares == distribution.shares,
                "every row equals that of a fresh list of the classes".into(),
            );
            self.exact.extend(self.entries.keys());
            return Ok(());
        }
        let command = self.table.command();
        self.outcome.not_tested.push(format!("the numbers of classes; `{command}` computes them"));
        self.outcome.not_tested.push(if self.table.invertible {
            format!("the column `matrices`; `pivotless table {n} --by det --check` tests it")
        } else {
            format!(
                "the column `members`; `pivotless table {n} --by det --invertible --check` tests it"
            )
        });
        Ok(())
    }

    /// Tests the entries against samples, and says which of them remain untested.
    fn samples(&mut self) -> Result<()> {
        let CheckOptions { samples, seed, .. } = *self.options;
        let sample = match self.table.contents {
            Contents::Ones(_) => sampling::by_ones,
            Contents::Determinants(_) => sampling::by_determinant,
        };
        let trials = if self.n <= sampling::LARGEST {
            sample(self.n, self.table.invertible, &self.entries, samples, seed, self.monitor)?
        } else {
            Vec::new()
        };
        let inexact = self.entries.keys().copied().filter(|value| !self.exact.contains(value));
        let variable = self.variable();
        let named = |values| named(variable, values, |value| value.to_string());
        self.outcome.add_trials(&trials, inexact.collect(), &named, &self.table.command());
        Ok(())
    }

    fn variable(&self) -> &'static str {
        if matches!(self.table.contents, Contents::Ones(_)) { "k" } else { "|det|" }
    }
}

/// Names some entries by their increasing values, as in `k = 15–19, 91` or `|det| = 3`.
pub(super) fn named(variable: &str, values: Vec<usize>, label: impl Fn(usize) -> String) -> String {
    let mut stretches: Vec<(usize, usize)> = Vec::new();
    for value in values {
        match stretches.last_mut() {
            Some((_, last)) if *last + 1 == value => *last = value,
            _ => stretches.push((value, value)),
        }
    }
    let stretch = |(first, last): (usize, usize)| {
        if first == last { label(first) } else { format!("{}–{}", label(first), label(last)) }
    };
    format!("{variable} = {}", stretches.into_iter().map(stretch).join(", "))
}

fn factorial(n: usize) -> BigUint {
    (1..=n).map(BigUint::from).product()
}

/// The value at `x` of the polynomial that has `values` at 0, 1, 2 and so on, by Newton's forward differences.
fn extrapolate(mut values: Vec<BigInt>, x: usize) -> BigInt {
    let mut sum = BigInt::ZERO;
    for order in 0..values.len() {
        sum += &values[0] * num_integer::binomial(x, order);
        values = values.array_windows().map(|[a, b]| b - a).collect();
    }
    sum
}
