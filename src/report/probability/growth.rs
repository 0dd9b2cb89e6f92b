//! Quantiles of the growth factor against n, and the slopes of their median.

use crate::enumerate::classes::export::save_whole;
use crate::number::power_of_ten;
use crate::probability::{
    CONJECTURED_EXPONENT, Estimate, Growth, GrowthEntries, GrowthOptions, MAX_SAMPLED_SIZE,
    PROVED_EXPONENT, fit_exponent, growth_within_stage,
};
use crate::report::Table;
use crate::simd::Isa;
use crate::{Error, Monitor, Result, latex};
use serde_json::{Map, Value, json};
use std::fmt;
use std::io::{BufWriter, Write};
use std::path::Path;

/// The quantiles of the sampled growth factors that are reported, each with its name.
pub const QUANTILES: [(&str, f64); 7] = [
    ("min", 0.0),
    ("q10", 0.1),
    ("q25", 0.25),
    ("median", 0.5),
    ("q75", 0.75),
    ("q90", 0.9),
    ("max", 1.0),
];

/// The matrices drawn at each size, unless another number is asked for.
const DEFAULT_SAMPLES: u64 = 1000;

/// The same, where drawing stops once enough have a factorization.
const DEFAULT_SAMPLES_IF_FACTORED: u64 = 10_000_000;

/// Below this size, a fit for discrete entries comes out too steep.
const SMALL_SIZE: usize = 30;

/// The text shows a worst matrix of up to so many characters, which is about a screen.
const MAX_SHOWN_LENGTH: usize = 3000;

/// The significant digits of a growth factor in the file of all values, as in the CSV of the quantiles.
const VALUE_DIGITS: usize = 6;

/// What a reader must know of every slope.
const CAVEAT: &str = "The intervals cover sampling error only, not the change of the slope with n. \
    So these slopes neither confirm nor refute the exponent 3/2 that the paper conjectures for large n.";

/// What the paper proves.
const THEOREM: &str = "Theorem 1.1 is not about the median. For discrete entries and each δ > 0, it says that \
    some constant share of large matrices, which may be small, has growth at most n^(5/2 + δ).";

/// Which growth factors to sample.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrowthRequest {
    /// The distribution of each entry.
    pub entries: GrowthEntries,
    /// The sizes, from 2 to 1,000. Each is sampled once, in rising order.
    pub sizes: Vec<usize>,
    /// The most matrices to draw at each size. The default is 1,000, or 10^7 with `factored`.
    pub samples: Option<u64>,
    /// At each size, drawing stops once so many have an LU factorization.
    pub factored: Option<u64>,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// The code path, in place of that of [`Isa::from_env`]. It does not change the result.
    pub isa: Option<Isa>,
}

/// The growth factors of one distribution at several sizes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrowthReport {
    /// The distribution of each entry.
    pub entries: GrowthEntries,
    /// The seed of the samples.
    pub seed: u64,
    /// The samples at each size, in rising order.
    pub sizes: Vec<Growth>,
    /// The slope of log median against log n over all sizes, if there are samples enough.
    pub exponent: Option<Estimate>,
    /// For each size, that slope from the size before, if there is one and both have samples enough.
    pub slopes: Vec<Option<Estimate>>,
}

impl GrowthRequest {
    /// With the default number of samples, from seed 0.
    pub fn new(entries: GrowthEntries, sizes: Vec<usize>) -> Self {
        Self { entries, sizes, samples: None, factored: None, seed: 0, isa: None }
    }

    /// Sizes for a logarithmic axis: from an eighth of `largest` up to it, each √2 times the last.
    pub fn sizes_up_to(largest: usize) -> Vec<usize> {
        let size =
            |step| ((largest as f64 * (f64::from(step) / 2.0).exp2()).round() as usize).max(2);
        let mut sizes: Vec<_> = (-6..=0).map(size).collect();
        sizes.dedup();
        sizes
    }

    /// Samples each size in turn, and gives `show` the report so far after each.
    pub fn run(&self, monitor: &Monitor, show: impl FnMut(&GrowthReport)) -> Result<GrowthReport> {
        monitor.begin(self.steps()?);
        self.run_within_stage(monitor, show)
    }

    /// The steps that [`Self::run_within_stage`] takes.
    pub(crate) fn steps(&self) -> Result<u64> {
        let for_one_of_each: u64 = self.distinct_sizes()?.into_iter().map(steps_for_one).sum();
        Ok(for_one_of_each.saturating_mul(self.options()?.wanted()))
    }

    pub(crate) fn run_within_stage(
        &self,
        monitor: &Monitor,
        mut show: impl FnMut(&GrowthReport),
    ) -> Result<GrowthReport> {
        let options = self.options()?;
        let entries = self.entries.clone();
        let mut report = GrowthReport {
            entries,
            seed: self.seed,
            sizes: Vec::new(),
            exponent: None,
            slopes: Vec::new(),
        };
        for n in self.distinct_sizes()? {
            report.sizes.push(growth_within_stage(
                &self.entries,
                n,
                &options,
                steps_for_one(n),
                monitor,
            )?);
            report.exponent = fit_exponent(&report.sizes);
            let last_two = report.sizes.last_chunk::<2>();
            report.slopes.push(last_two.and_then(|pair| fit_exponent(pair)));
            show(&report);
        }
        Ok(report)
    }

    fn distinct_sizes(&self) -> Result<Vec<usize>> {
        let mut sizes = self.sizes.clone();
        sizes.sort_unstable();
        sizes.dedup();
        match (sizes.first(), sizes.last()) {
            (Some(2..), Some(..=MAX_SAMPLED_SIZE)) => Ok(sizes),
            _ => Err(Error::Input("the growth factor is sampled for n from 2 to 1,000".into())),
        }
    }

    fn options(&self) -> Result<GrowthOptions> {
        let default =
            if self.factored.is_some() { DEFAULT_SAMPLES_IF_FACTORED } else { DEFAULT_SAMPLES };
        Ok(GrowthOptions {
            samples: self.samples.unwrap_or(default),
            factored: self.factored,
            seed: self.seed,
            isa: self.isa.map_or_else(Isa::from_env, Ok)?,
        })
    }
}

/// The time of one matrix is about proportional to this.
fn steps_for_one(n: usize) -> u64 {
    (n * n * (n + 100) / 400) as u64
}

impl GrowthReport {
    /// A sentence for each size at which matrices had to be left out.
    pub fn notes(&self) -> Vec<String> {
        let note = |found: &Growth| {
            format!(
                "at n = {}, too ill-conditioned to measure and left out: {}",
                found.size(),
                found.unresolved()
            )
        };
        self.sizes.iter().filter(|found| found.unresolved() > 0).map(note).collect()
    }

    /// The counts and the quantiles of each size, the latter to so many digits.
    pub fn table(&self, digits: usize) -> Table {
        let row = |found: &Growth| {
            let counts = [found.size() as u64, found.drawn(), found.factored()];
            let quantile =
                |(_, share)| found.log10_quantile(share).map(|log| power_of_ten(log, digits));
            let quantiles = QUANTILES.map(quantile).map(Option::unwrap_or_default);
            counts.iter().map(u64::to_string).chain(quantiles).collect()
        };
        let header = [&["n", "drawn", "factored"][..], &QUANTILES.map(|(name, _)| name)].concat();
        Table::new(&header, self.sizes.iter().map(row))
    }

    /// Writes every measured growth factor as CSV, with the columns `n`, `growth` and `log10_growth`, in rising order
    /// within each size. The file appears or is replaced only once it is complete.
    pub fn save_values(&self, path: &Path, monitor: &Monitor) -> Result<()> {
        monitor.begin(self.sizes.iter().map(|found| found.log10_values().len() as u64).sum());
        save_whole(path, |file| {
            let mut out = BufWriter::new(file);
            writeln!(out, "n,growth,log10_growth")?;
            for found in &self.sizes {
                for &log in found.log10_values() {
                    writeln!(out, "{},{},{log}", found.size(), power_of_ten(log, VALUE_DIGITS))?;
                    monitor.advance(1).map_err(std::io::Error::other)?;
                }
            }
            out.flush()
        })
    }

    /// Each two neighbouring sizes that have a slope between them, with that slope.
    pub(crate) fn neighbours(&self) -> impl Iterator<Item = ([usize; 2], Estimate)> {
        let pairs = self.sizes.array_windows().zip(self.slopes.iter().skip(1));
        pairs.filter_map(|([from, to], &slope)| Some(([from.size(), to.size()], slope?)))
    }

    fn slope_table(&self) -> Table {
        let row = |([from, to], Estimate { value, low, high }): ([usize; 2], Estimate)| {
            vec![format!("{from} to {to}"), format!("{value:.2}"), format!("{low:.2} to {high:.2}")]
        };
        Table::new(&["n", "slope", "95% interval"], self.neighbours().map(row))
    }

    /// The table of quantiles and that of the slopes, as [`Table::to_latex`] lays them out. Comments say what was
    /// sampled, and what the slopes do not show.
    pub fn to_latex(&self) -> String {
        let about =
            format!("Quantiles of the growth factor ({}, seed {})", self.entries, self.seed);
        let mut tex = latex::comment(&about);
        tex.extend(self.notes().iter().map(|note| latex::comment(note)));
        tex += &self.table(3).to_latex();
        if self.neighbours().next().is_some() {
            tex += "\n\\medskip\n";
            tex += &latex::comment(&format!("Slope of log median against log n.\n{CAVEAT}"));
            tex += &self.slope_table().to_latex();
        }
        tex
    }

    /// The report as a JSON object.
    pub fn json(&self) -> Value {
        json!({
            "dist": self.entries.to_string(),
            "seed": self.seed.to_string(),
            "sizes": self.sizes_json(),
            "exponent": self.exponent.map(|fit| fit.value),
            "exponent_low": self.exponent.map(|fit| fit.low),
            "exponent_high": self.exponent.map(|fit| fit.high),
            "proved_exponent": PROVED_EXPONENT,
            "conjectured_exponent": CONJECTURED_EXPONENT,
            "caveat": CAVEAT,
            "theorem": THEOREM,
        })
    }

    /// A JSON object for each size.
    pub fn sizes_json(&self) -> Vec<Value> {
        self.sizes.iter().zip(&self.slopes).map(|(found, &slope)| size_json(found, slope)).collect()
    }
}

fn size_json(found: &Growth, slope: Option<Estimate>) -> Value {
    let quantiles = |scale: fn(f64) -> f64| -> Map<_, _> {
        let field = |(name, share): (&str, f64)| {
            (name.into(), found.log10_quantile(share).map(scale).into())
        };
        QUANTILES.into_iter().map(field).collect()
    };
    json!({
        "n": found.size(),
        "drawn": found.drawn().to_string(),
        "factored": found.factored().to_string(),
        "unresolved": found.unresolved().to_string(),
        "quantiles": quantiles(|log| 10f64.powf(log)),
        "log10_quantiles": quantiles(|log| log),
        "worst": found.worst().map(|matrix| matrix.to_string()),
        "slope": slope.map(|slope| slope.value),
        "slope_low": slope.map(|slope| slope.low),
        "slope_high": slope.map(|slope| slope.high),
    })
}

/// The worst matrix of a size, or where to find it if it is too long to show.
fn shown_worst(found: &Growth) -> String {
    // A matrix with more entries than that cannot fit, and is not built.
    let matrix = (found.size().pow(2) <= MAX_SHOWN_LENGTH).then(|| found.worst()).flatten();
    let text = matrix.map(|matrix| matrix.to_string());
    text.filter(|text| text.len() <= MAX_SHOWN_LENGTH)
        .unwrap_or_else(|| "too long to show here; the JSON has it as \"worst\"".into())
}

/// The table of quantiles, the slopes, what they do not show, and the worst matrices.
impl fmt::Display for GrowthReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { entries, seed, sizes, exponent, .. } = self;
        writeln!(
            f,
            "Growth factor of the matrices that have an LU factorization ({entries}, seed {seed})\n"
        )?;
        writeln!(f, "{}", self.table(3))?;
        if self.neighbours().next().is_some() {
            writeln!(f, "Slope of log median against log n, between neighbouring sizes\n")?;
            writeln!(f, "{}", self.slope_table())?;
        }
        match exponent {
            Some(Estimate { value, low, high }) => writeln!(
                f,
                "One line through all sizes has slope {value:.2} (95% interval {low:.2} to {high:.2})."
            )?,
            None => {
                writeln!(f, "No exponent: a fit needs two sizes with six factored matrices each.")?
            }
        }
        let has_small_size = sizes.iter().any(|found| found.size() < SMALL_SIZE);
        if exponent.is_some() && *entries != GrowthEntries::Gaussian && has_small_size {
            writeln!(
                f,
                "Below n = {SMALL_SIZE} or so, small integer minors keep the pivots from 0, which steepens the fit."
            )?;
        }
        for paragraph in exponent.map(|_| CAVEAT).into_iter().chain([THEOREM]) {
            writeln!(f, "\n{}", paragraph.replace(". ", ".\n"))?;
        }
        let mut measured = sizes.iter().filter(|found| !found.log10_values().is_empty()).peekable();
        if measured.peek().is_some() {
            writeln!(
                f,
                "\nThe worst sampled matrix of each size, whose growth is the max above\n"
            )?;
        }
        for found in measured {
            writeln!(f, "n = {}: {}", found.size(), shown_worst(found))?;
        }
        Ok(())
    }
}
