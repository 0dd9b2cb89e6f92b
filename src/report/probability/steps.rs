//! The chance of surviving each step, as sampled and as the stored tables give it.
//!
//! Step k borders a strongly non-singular matrix of size k − 1, and the matrix survives if its k×k minor is not zero.
//! The chance of that is N_k / N_{k−1}, so the limit of N_n is positive only if these chances tend to 1 fast enough.

use super::exact::is_fair_sign;
use super::simulation::{Outcome, PrintedEstimate, Simulation, SimulationRequest, json_from_log10};
use crate::number::{Decimal, Digits, grouped, power_of_ten};
use crate::probability::{Counts, Distribution, Estimate, Probability, Property};
use crate::report::Table;
use crate::{BigRational, latex};
use num_traits::{One, Zero};
use serde_json::{Value, json};
use std::fmt;

/// What a table with exact chances says of them.
pub(super) const EXACT_NOTE: &str = "The exact chances come from stored tables, and are rounded.";

pub(super) const INTERVAL_NOTE: &str = "Low and high are the ends of the 95% interval.";

pub(super) const SHARING_NOTE: &str =
    "The rows share samples, so their errors are not independent.";

/// The digits of an exact chance, in text.
const EXACT_DIGITS: Digits = Digits::constant(7);

/// The digits of a chance that has no interval to tell how many are worth printing.
const RARE_DIGITS: usize = 4;

/// The columns that CSV has for a step, after the estimate.
pub(super) const SURVIVAL_FIELDS: [&str; 4] =
    ["survival", "survival_low", "survival_high", "exact_survival"];

/// What a sampling found at step k.
#[derive(Clone, Debug)]
pub(super) struct Step {
    k: usize,
    /// The matrices that were tested at this step.
    tested: u64,
    failures: u64,
    survival: Survival,
    /// The exact chance, not in lowest terms.
    exact: Option<BigRational>,
    /// The estimate for size k, with the ends of its interval.
    estimate: [Value; 3],
}

/// The sampled chance of surviving a step.
#[derive(Clone, Copy, Debug)]
enum Survival {
    /// No matrix reached the step.
    Unknown,
    Plain(Estimate),
    /// Its decimal logarithm. The members of a population are related, so a binomial interval would not hold.
    Rare(f64),
}

impl Step {
    fn new(k: usize, outcome: &Outcome, exact: Option<BigRational>) -> Self {
        let outcome = outcome.truncated(k);
        let (hits, failures, survival) = match &outcome {
            Outcome::Plain(tally) => {
                (tally.hits(), tally.failures()[k - 1], tally.survival().map(Survival::Plain))
            }
            Outcome::Rare(tally) => {
                let failures = tally.failures().last().map_or(0, |(count, _)| count);
                (tally.hits(), failures, tally.log10_survival().map(Survival::Rare))
            }
        };
        Self {
            k,
            tested: hits + failures,
            failures,
            survival: survival.unwrap_or(Survival::Unknown),
            exact,
            estimate: outcome.estimate_json(),
        }
    }

    pub fn has_exact(&self) -> bool {
        self.exact.is_some()
    }

    pub fn json(&self) -> Value {
        let [survival, survival_low, survival_high] = match self.survival {
            Survival::Unknown => Default::default(),
            Survival::Plain(Estimate { value, low, high }) => [value, low, high].map(Value::from),
            Survival::Rare(log) => [json_from_log10(log), Value::Null, Value::Null],
        };
        let [estimate, low, high] = &self.estimate;
        json!({
            "k": self.k,
            "tested": self.tested.to_string(),
            "estimate": estimate,
            "low": low,
            "high": high,
            "survival": survival,
            "survival_low": survival_low,
            "survival_high": survival_high,
            "exact_survival": self.rounded_exact(Digits::default()),
        })
    }

    /// The sampled chance, the two ends of its interval and the exact chance, for people. What is unknown is empty.
    pub fn cells(&self) -> [String; 4] {
        let (survival, interval) = match self.survival {
            Survival::Unknown => (String::new(), None),
            Survival::Plain(estimate) => {
                let PrintedEstimate { value, interval } = estimate.into();
                (value, interval)
            }
            Survival::Rare(log) => (power_of_ten(log, RARE_DIGITS), None),
        };
        let [low, high] = interval.unwrap_or_default();
        [survival, low, high, self.rounded_exact(EXACT_DIGITS).unwrap_or_default()]
    }

    fn rounded_exact(&self, digits: Digits) -> Option<String> {
        self.exact.as_ref().map(|exact| Decimal::nearest(exact, digits).to_string())
    }
}

impl Simulation {
    /// The steps 1 to n. A sampling for invertibility has none.
    pub(super) fn steps(&self) -> Vec<Step> {
        if self.request.property != Property::StronglyNonsingular {
            return Vec::new();
        }
        let mut exact = exact_chances(&self.request.entries, self.request.n).into_iter();
        (1..=self.request.n).map(|k| Step::new(k, &self.outcome, exact.next())).collect()
    }

    /// For each size k, its row of [`Self::failures_json`] with the estimate at that size and the chance of surviving step k.
    #[doc(hidden)]
    pub fn sizes_json(&self) -> Vec<Value> {
        let mut rows = self.failures_json();
        let steps = self.steps();
        for (row, step) in rows.iter_mut().zip(&steps) {
            if let Value::Object(fields) = step.json() {
                fields.into_iter().for_each(|(name, value)| row[name] = value);
            }
        }
        // Invertibility has no steps, and an estimate only at size n.
        if let Some(last) = rows.last_mut().filter(|_| steps.is_empty()) {
            [last["estimate"], last["low"], last["high"]] = self.outcome.estimate_json();
        }
        rows
    }

    /// The rows of [`Self::sizes_json`], for CSV.
    #[doc(hidden)]
    pub fn csv_table(rows: &[Value]) -> Table {
        let fields = ["k", "count", "share", "estimate", "low", "high"];
        table_of_fields(rows, &[&fields[..], &SURVIVAL_FIELDS].concat())
    }

    /// A table in LaTeX: at each size k, the estimate with its interval, and the chance of surviving step k.
    pub fn to_latex(&self) -> String {
        let estimate_at = |k: usize| {
            let PrintedEstimate { value, interval } = self.outcome.truncated(k).printed();
            let [low, high] = interval.unwrap_or_default();
            vec![k.to_string(), value, low, high]
        };
        let mut rows = Vec::new();
        let steps = self.steps();
        for step in &steps {
            let [survival, _, _, exact] = step.cells();
            rows.push([estimate_at(step.k), vec![survival, exact]].concat());
        }
        if rows.is_empty() {
            rows.push(estimate_at(self.request.n));
        }
        let header = ["k", "estimate", "low", "high", "survival", "exact survival"];
        let mut about = vec![self.heading(&self.request.entries), INTERVAL_NOTE.into()];
        about.extend((!steps.is_empty()).then(|| survival_note('k')));
        about.extend(steps.iter().any(Step::has_exact).then(|| EXACT_NOTE.into()));
        about.extend((rows.len() > 1).then(|| SHARING_NOTE.into()));
        latex::comment(&about.join("\n")) + &filled_columns(&header, rows).to_latex()
    }

    /// What was sampled, as the first line of a table whose matrices have these `entries`.
    pub(super) fn heading(&self, entries: &dyn fmt::Display) -> String {
        let SimulationRequest { samples, seed, property, rare, .. } = &self.request;
        let samples = grouped(samples);
        let method = if *rare { ", rare events" } else { "" };
        format!(
            "The probability that a matrix is {property} ({entries}, {samples} samples{method}, seed {seed})"
        )
    }

    /// Writes the table of steps. The last steps, if no matrix failed at any of them, get one sentence in place of their rows.
    pub(super) fn write_steps(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps = self.steps();
        let last_shown = steps.iter().rposition(|step| step.failures > 0 || step.has_exact());
        let (shown, rest) = steps.split_at(last_shown.map_or(0, |index| index + 1));
        if !shown.is_empty() {
            let row = |step: &Step| {
                [step.k.to_string(), grouped(step.tested)].into_iter().chain(step.cells()).collect()
            };
            let header = ["k", "tested", "survival", "low", "high", "exact survival"];
            write!(f, "\n{}", filled_columns(&header, shown.iter().map(row).collect()))?;
        }
        if let (Some(first), Some(last)) = (rest.first(), rest.last()) {
            let verb = if first.tested == 0 { "reached" } else { "failed at" };
            match rest.len() {
                1 => writeln!(f, "No matrix {verb} step {}.", first.k)?,
                _ => writeln!(f, "No matrix {verb} the steps {} to {}.", first.k, last.k)?,
            }
        }
        if !shown.is_empty() {
            writeln!(f, "{}", survival_note('k'))?;
        }
        if shown.iter().any(Step::has_exact) {
            writeln!(f, "{EXACT_NOTE}")?;
        }
        Ok(())
    }
}

/// What the column "survival" means, in a table whose sizes are called `size`.
pub(super) fn survival_note(size: char) -> String {
    format!(
        "Survival is the chance that leading minor {size} is not zero, given that no earlier one is."
    )
}

/// The exact chances of the first steps, at most `n`, as far as the stored tables reach.
///
/// They are not reduced to lowest terms, which would take seconds at a p such as 1e-1000.
fn exact_chances(entries: &Distribution, n: usize) -> Vec<BigRational> {
    let mut chances = Vec::new();
    let p = match entries.as_bernoulli() {
        Some(p) => p,
        // With the signs of its first row and column fixed, a ±1 matrix is a 0/1 matrix of one size less.
        None if is_fair_sign(entries) => {
            chances.push(BigRational::one());
            Probability::half()
        }
        None => return chances,
    };
    let mut before = BigRational::one();
    for size in 1..=n - chances.len() {
        let stored = Counts::built_in(size).and_then(|counts| counts.unreduced_probability(&p));
        // A step that no matrix can reach has no chance.
        let Some(after) = stored.ok().filter(|_| !before.is_zero()) else { break };
        let numerator = after.numer() * before.denom();
        chances.push(BigRational::new_raw(numerator, after.denom() * before.numer()));
        before = after;
    }
    chances
}

/// A table with a column for each of these fields of the objects.
pub(super) fn table_of_fields(objects: &[Value], fields: &[&str]) -> Table {
    let pointers: Vec<_> = fields.iter().map(|field| format!("/{field}")).collect();
    let columns: Vec<_> = fields.iter().copied().zip(pointers.iter().map(String::as_str)).collect();
    Table::from_json(objects, &columns)
}

/// A table for people, without the columns in which no row has anything.
pub(super) fn filled_columns(header: &[&str], rows: Vec<Vec<String>>) -> Table {
    let is_filled = |&column: &usize| {
        rows.iter().any(|row| row.get(column).is_some_and(|cell| !cell.is_empty()))
    };
    let kept: Vec<_> = (0..header.len()).filter(is_filled).collect();
    let header: Vec<_> = kept.iter().map(|&column| header[column]).collect();
    let cells = |row: &Vec<String>| {
        kept.iter().map(|&column| row.get(column).cloned().unwrap_or_default()).collect()
    };
    Table::new(&header, rows.iter().map(cells))
}
