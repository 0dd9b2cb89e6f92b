//! The arguments that say what to count, for `count` and `slurm`.

use crate::launch::{Method, Subject};
use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::plain::Entries;

#[derive(clap::Args)]
pub struct SubjectArgs {
    /// The size of the matrices: up to 11, or 10 by ones
    #[arg(value_name = "N", allow_negative_numbers = true, value_parser = size, required_unless_present = "n")]
    size: Option<usize>,
    /// The same as N
    #[arg(short, long, value_name = "N", allow_negative_numbers = true, value_parser = size, conflicts_with = "size")]
    n: Option<usize>,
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
    /// The canonicalizer of the classes method; `pivotless backends` lists them
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Cut the top level of a new run of flats into B units; the result is the same
    #[arg(long, value_name = "B")]
    buckets: Option<usize>,
}

/// Each method refuses the whole numbers that it cannot reach.
fn size(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| format!("give a whole number from 1 to {}", Flats::LARGEST))
}

impl From<SubjectArgs> for Subject {
    fn from(args: SubjectArgs) -> Self {
        let SubjectArgs { size, n, by_ones, invertible, entries, method, backend, buckets } = args;
        // The parser has demanded one of the two.
        let n = size.or(n).unwrap_or_default();
        let entries = entries.filter(|entries| entries.to_string() != "0,1");
        Self { n, by_ones, invertible, entries, method, backend, buckets }
    }
}
