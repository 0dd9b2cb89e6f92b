//! Estimates for several distributions and sizes, as one table.

use super::simulation::{BOUND_DIGITS, PrintedEstimate, Simulation, SimulationRequest};
use super::steps::{
    EXACT_NOTE, INTERVAL_NOTE, SHARING_NOTE, SURVIVAL_FIELDS, Step, filled_columns, survival_note,
    table_of_fields,
};
use crate::number::grouped;
use crate::probability::{Distribution, MAX_SAMPLED_SIZE, PAPER_BASE, Property};
use crate::report::Table;
use crate::{Error, Monitor, Result, latex, parallel};
use serde_json::Value;
use std::fmt;

const MAX_ROWS: usize = 10_000;

/// Each row keeps a tally of its n steps, so the memory grows with the sum of n over the rows.
const MAX_STEPS: usize = 2_000_000;

/// The same limit where each row lists its steps as JSON, which takes about 3 kB of memory a step.
const MAX_JSON_STEPS: usize = 100_000;

/// Which estimates to make: one for each distribution at each size.
#[derive(Clone, Debug)]
pub struct SweepRequest {
    common: SimulationRequest,
    distributions: Vec<Distribution>,
    sizes: Vec<usize>,
}

/// The estimates of a [`SweepRequest`]. Each equals that of a [`SimulationRequest`] for its distribution and size alone.
#[derive(Clone, Debug)]
pub struct Sweep {
    /// Never empty. The rows of one size stand together, in the order of the distributions.
    rows: Vec<Simulation>,
    /// For each distribution, the steps up to the largest size.
    steps: Vec<Vec<Step>>,
}

impl SweepRequest {
    /// `common` gives every choice but the entries and the size. Several distributions must all be Bernoulli ones, since
    /// the table tells them apart by p. Fails if the table would be empty or too large.
    pub fn new(
        common: SimulationRequest,
        distributions: Vec<Distribution>,
        sizes: Vec<usize>,
    ) -> Result<Self> {
        let request = Self { common, distributions, sizes };
        let rows = request.distributions.len() * request.sizes.len();
        if !(1..=MAX_ROWS).contains(&rows) {
            let [most, rows] = [MAX_ROWS, rows].map(grouped);
            return Err(Error::Input(format!(
                "a table of estimates has 1 to {most} rows, not {rows}"
            )));
        }
        if request.sizes.iter().any(|n| !(1..=MAX_SAMPLED_SIZE).contains(n)) {
            return Err(Error::Input(format!("n is from 1 to {MAX_SAMPLED_SIZE} here")));
        }
        request.check_steps(MAX_STEPS, "take fewer sizes, or fewer values of p")?;
        Ok(request)
    }

    /// Fails if [`Sweep::rows_json`] would be too large.
    pub fn check_json_size(&self) -> Result<()> {
        self.check_steps(MAX_JSON_STEPS, "JSON lists every step of each row, so try CSV")
    }

    fn check_steps(&self, limit: usize, advice: &str) -> Result<()> {
        let steps = self.distributions.len() * self.sizes.iter().sum::<usize>();
        if steps <= limit {
            return Ok(());
        }
        let [steps, limit] = [steps, limit].map(grouped);
        Err(Error::Input(format!(
            "the sizes of all rows add up to {steps}, and the limit is {limit}; {advice}"
        )))
    }

    /// Samples, on all threads. For strong non-singularity, each distribution is sampled only at the largest size.
    pub fn run(&self, monitor: &Monitor) -> Result<Sweep> {
        monitor.begin(self.distributions.len() as u64);
        let mut columns = Vec::new();
        let mut steps = Vec::new();
        for entries in &self.distributions {
            let column = monitor.run_part(1, |part| self.at_each_size(entries, part))?;
            let largest = column.iter().max_by_key(|row| row.request.n);
            steps.push(largest.map(Simulation::steps).unwrap_or_default());
            columns.push(column.into_iter());
        }
        let mut rows = Vec::new();
        for _ in &self.sizes {
            rows.extend(columns.iter_mut().filter_map(Iterator::next));
        }
        Ok(Sweep { rows, steps })
    }

    fn at_each_size(&self, entries: &Distribution, monitor: &Monitor) -> Result<Vec<Simulation>> {
        let at = |n| SimulationRequest { entries: entries.clone(), n, ..self.common.clone() };
        if self.common.property == Property::StronglyNonsingular {
            let largest = self.sizes.iter().copied().max().unwrap_or_default();
            let outcome = at(largest).sample(monitor)?;
            return parallel::try_map(&self.sizes, |&n| {
                at(n).report(outcome.truncated(n), monitor)
            });
        }
        // A leading block of an invertible matrix may be singular, so each size needs its own sampling.
        let work = |n: usize| (n as u64).pow(3);
        monitor.begin(self.sizes.iter().copied().map(work).sum());
        self.sizes.iter().map(|&n| monitor.run_part(work(n), |part| at(n).run(part))).collect()
    }
}

impl Sweep {
    /// The estimates. Those of one size stand together.
    pub fn rows(&self) -> &[Simulation] {
        &self.rows
    }

    /// Each row with its steps.
    fn rows_with_steps(&self) -> impl Iterator<Item = (&Simulation, &[Step])> {
        let rows = self.rows.iter().zip(self.steps.iter().cycle());
        rows.map(|(row, steps)| (row, steps.get(..row.request.n).unwrap_or_default()))
    }

    /// What [`Simulation::json`] gives for each row.
    pub fn rows_json(&self) -> Vec<Value> {
        self.rows_with_steps().map(|(row, steps)| row.json_with(steps)).collect()
    }

    /// How the rows depend on each other, if there are several.
    pub fn sharing(&self) -> Option<&'static str> {
        (self.rows.len() > 1).then_some(SHARING_NOTE)
    }

    /// A line for each row, with the same columns whatever the values.
    pub fn csv_table(&self) -> Table {
        let object = |(row, steps): (&Simulation, &[Step])| {
            let mut object = row.summary_json();
            let step = steps.last().map(Step::json).unwrap_or_default();
            for field in SURVIVAL_FIELDS {
                object[field] = step[field].clone();
            }
            object
        };
        let objects: Vec<_> = self.rows_with_steps().map(object).collect();
        let fields =
            ["dist", "p", "n", "samples", "seed", "hits", "estimate", "low", "high", "upper_bound"];
        table_of_fields(&objects, &[&fields[..], &SURVIVAL_FIELDS].concat())
    }

    /// A line for each row, for people.
    fn table(&self) -> Table {
        let cells = |(row, steps): (&Simulation, &[Step])| {
            let p = row.request.entries.as_bernoulli().map(|p| p.to_string());
            let PrintedEstimate { value, interval } = row.printed();
            let [low, high] = interval.unwrap_or_default();
            let bound = row.bounds.as_ref().map(|at| at.bound.upper.rounded_up(BOUND_DIGITS));
            let bound = bound.map(|bound| bound.to_string()).unwrap_or_default();
            let [survival, _, _, exact] = steps.last().map(Step::cells).unwrap_or_default();
            let n = row.request.n.to_string();
            vec![p.unwrap_or_default(), n, value, low, high, bound, survival, exact]
        };
        let header =
            ["p", "n", "estimate", "low", "high", "upper bound", "survival", "exact survival"];
        filled_columns(&header, self.rows_with_steps().map(cells).collect())
    }

    fn heading(&self) -> String {
        let first = &self.rows[0];
        match self.steps.len() {
            1 => first.heading(&first.request.entries),
            _ => first.heading(&"bernoulli:p"),
        }
    }

    /// What the columns mean, a sentence a line.
    fn notes(&self) -> String {
        let first = &self.rows[0];
        let mut notes = vec![INTERVAL_NOTE.to_owned()];
        if first.bounds.is_some() {
            notes.push(format!(
                "The upper bound is the paper's. Up to n = {PAPER_BASE} it is the exact value from stored tables, rounded up."
            ));
        }
        if first.request.property == Property::StronglyNonsingular {
            notes.push(survival_note('n'));
        }
        if self.rows_with_steps().any(|(_, steps)| steps.last().is_some_and(Step::has_exact)) {
            notes.push(EXACT_NOTE.into());
        }
        notes.extend(self.sharing().map(String::from));
        notes.join("\n")
    }

    /// The table in LaTeX, after a comment that says what was sampled.
    pub fn to_latex(&self) -> String {
        latex::comment(&format!("{}\n{}", self.heading(), self.notes())) + &self.table().to_latex()
    }
}

/// What was sampled, the table, and what its columns mean.
impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n\n{}\n{}", self.heading(), self.table(), self.notes())
    }
}
