//! The arguments that say what to count, for `count` and `slurm`.

use pivotless::Error;
use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::plain::Entries;
use pivotless::probability::{List, Size};
use pivotless::run::JobSpec;
use std::collections::BTreeSet;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// By the spans of the first rows; the fast one
    Flats,
    /// The paper's Algorithm 1, up to N = 9
    Classes,
}

#[derive(clap::Args)]
pub struct JobArgs {
    /// The size of the matrices: up to 11, or 10 by ones. `count` also takes a list 4,6 or a range 1..8, which gives a table
    #[arg(value_name = "N", allow_negative_numbers = true, value_parser = sizes, required_unless_present = "n")]
    size: Option<Sizes>,
    /// The same as N
    #[arg(short, long, value_name = "N", allow_negative_numbers = true, value_parser = sizes, conflicts_with = "size")]
    n: Option<Sizes>,
    /// Split the count by the number of ones
    #[arg(long)]
    by_ones: bool,
    /// Count the invertible matrices (OEIS A055165) instead
    #[arg(long)]
    invertible: bool,
    /// The values of the entries, such as -1,0,1 or 0,1/2,2 [default: 0,1]
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true)]
    entries: Option<Entries>,
    /// How to count [default: flats, or classes if a backend is named]
    #[arg(long)]
    method: Option<Method>,
    /// The backend that gives the classes method its canonical forms; `pivotless backends` lists them
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Split the top level of a new run into B units; this does not change the result
    #[arg(long, value_name = "B")]
    buckets: Option<usize>,
}

/// The value of N.
#[derive(Clone)]
enum Sizes {
    One(usize),
    /// A list or a range, however short. No size is repeated.
    Several(Vec<usize>),
}

/// Reads N. The range of each size is checked later, since each method has its own.
fn sizes(text: &str) -> Result<Sizes, String> {
    if let Ok(n) = text.parse() {
        return Ok(Sizes::One(n));
    }
    let list = text.parse::<List<Size>>().ok().filter(|list| !list.is_single());
    let mut sizes = list.map(|list| list.numbers()).unwrap_or_default();
    if sizes.is_empty() || sizes.contains(&usize::MAX) {
        return Err(format!(
            "give a whole number from 1 to {}; `count` also takes a list 4,6 or a rising range 1..8",
            Flats::LARGEST
        ));
    }
    let mut seen = BTreeSet::new();
    sizes.retain(|&n| seen.insert(n));
    Ok(Sizes::Several(sizes))
}

impl JobArgs {
    fn sizes(&self) -> &Sizes {
        self.size.as_ref().or(self.n.as_ref()).expect("clap requires one of the two")
    }

    /// The sizes, if N is a list or a range.
    pub fn several_sizes(&self) -> Option<Vec<usize>> {
        match self.sizes() {
            Sizes::One(_) => None,
            Sizes::Several(sizes) => Some(sizes.clone()),
        }
    }

    /// The job, for a command that takes one size.
    pub fn spec(self) -> pivotless::Result<JobSpec> {
        match *self.sizes() {
            Sizes::One(n) => self.spec_at(n),
            Sizes::Several(_) => Err(Error::Input("this command takes one size".into())),
        }
    }

    /// The job at the size `n`.
    pub fn spec_at(self, n: usize) -> pivotless::Result<JobSpec> {
        let Self { by_ones, invertible, entries, method, backend, buckets, .. } = self;
        let backend = match (method, backend) {
            (Some(Method::Flats), Some(_)) => {
                let conflict = "the flats method uses no backend; name one or the other";
                return Err(Error::Input(conflict.into()));
            }
            (Some(Method::Classes), None) => Some("native".into()),
            (_, backend) => backend,
        };
        let spec = JobSpec { n, by_ones, invertible, entries: None, backend, buckets };
        Ok(spec.with_entries(entries))
    }
}
