//! `simulate`: a Monte Carlo estimate, or a table of them.

use super::arguments::{self, SampledSizes};
use super::print::{Format, Forms, single_or_rows};
use crate::options::Context;
use crate::{output, progress};
use pivotless::probability::{Distribution, List, Probability, Property};
use pivotless::report::probability::{Simulation, SimulationRequest, Sweep, SweepRequest};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("law").args(["dist", "p"]).required(true))]
pub struct Args {
    /// The distribution of each entry: bernoulli:P, sign, geometric:K (uniform on 0, 1, 2, 4, … 2^K), uniform:A,B,…
    /// or weighted:A=W,B=W,…. Values may be fractions, decimals or powers such as 2^1000
    #[arg(long, value_name = "D")]
    dist: Option<Distribution>,
    /// Short for --dist bernoulli:P. A list 0.1,0.2 or a range 0.1..0.9:0.2 gives a table; the default step is 0.01
    #[arg(short, long, allow_hyphen_values = true)]
    p: Option<List<Probability>>,
    #[command(flatten)]
    sizes: SampledSizes,
    /// The number of matrices behind each estimate; with --rare, those of all populations together
    #[arg(long, value_name = "S", value_parser = arguments::positive)]
    #[arg(default_value_t = SimulationRequest::DEFAULT_SAMPLES)]
    samples: u64,
    /// The same seed gives the same result on any number of threads
    #[arg(long, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// Ask only that the determinant be non-zero
    #[arg(long)]
    invertible: bool,
    /// For probabilities too small for direct sampling: grow populations of matrices, one border at a time
    #[arg(long)]
    rare: bool,
    /// How to print the result; for one p and one N, jsonl, csv and latex have a row for each size up to N
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let sizes = self.sizes.list()?;
        let is_single = sizes.is_single() && self.p.as_ref().is_none_or(List::is_single);
        let sizes = sizes.numbers();
        let bernoulli = self.p.iter().flat_map(List::values).map(Distribution::bernoulli);
        let distributions: Vec<_> = self.dist.into_iter().chain(bernoulli).collect();

        // The parser requires either --dist or --p, and no list is empty.
        let mut request = SimulationRequest::new(distributions[0].clone(), sizes[0]);
        request.samples = self.samples;
        request.seed = self.seed;
        request.rare = self.rare;
        request.isa = Some(context.isa);
        if self.invertible {
            request.property = Property::Invertible;
        }
        if is_single {
            return single(context, &request, self.format);
        }
        table(context, &SweepRequest::new(request, distributions, sizes)?, self.format)
    }
}

fn single(context: &Context, request: &SimulationRequest, format: Format) -> anyhow::Result<()> {
    let found = progress::monitored("sampling", |monitor| request.run(monitor))?;
    // Each form computes the intervals of all steps, so only the one that is printed is made.
    let json = if format == Format::Json { found.json() } else { Default::default() };
    let has_rows = matches!(format, Format::Jsonl | Format::Csv);
    let rows = if has_rows { found.sizes_json() } else { Vec::new() };
    let forms =
        Forms { text: &found, json: &json, jsonl: &rows, csv: &Simulation::csv_table(&rows) };
    forms.print_with_latex(format, context, || found.to_latex())?;
    if let Some(advice) = advice(&found) {
        output::note(format_args!("note: {advice}"));
    }
    Ok(())
}

fn table(context: &Context, request: &SweepRequest, format: Format) -> anyhow::Result<()> {
    let is_json = matches!(format, Format::Json | Format::Jsonl);
    if is_json {
        request.check_json_size()?;
    }
    let found = progress::monitored("sampling", |monitor| request.run(monitor))?;
    let rows = if is_json { found.rows_json() } else { Vec::new() };
    let mut json = single_or_rows(&rows, false);
    json["shared_samples"] = found.sharing().is_some().into();
    let table = if format == Format::Csv { found.csv_table() } else { Default::default() };
    let forms = Forms { text: &found, json: &json, jsonl: &rows, csv: &table };
    forms.print_with_latex(format, context, || found.to_latex())?;
    // The text says this itself.
    if let Some(sharing) = found.sharing().filter(|_| format != Format::Text) {
        output::note(sharing);
    }
    advise_on_rows(&found);
    Ok(())
}

/// Gives the advice for the first row that has no usable estimate, and says how many such rows there are.
fn advise_on_rows(found: &Sweep) {
    let mut unusable = found.rows().iter().filter_map(|row| Some((row, advice(row)?)));
    if let Some((row, advice)) = unusable.next() {
        let SimulationRequest { entries, n, .. } = &row.request;
        let others = match unusable.count() {
            0 => String::new(),
            1 => ", and likewise in 1 more row".into(),
            more => format!(", and likewise in {more} more rows"),
        };
        output::note(format_args!("note: at n = {n} for {entries}{others}: {advice}"));
    }
}

/// What to try, if the samples gave no usable estimate.
fn advice(found: &Simulation) -> Option<String> {
    if let Some(warning) = found.warning() {
        return Some(format!("{warning}; try more --samples"));
    }
    let is_missed = found.hits() == 0 && found.request.property == Property::StronglyNonsingular;
    is_missed.then(|| {
        "none was found; --rare estimates probabilities that are too small for direct sampling"
            .into()
    })
}
