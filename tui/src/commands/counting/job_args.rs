//! The arguments that say what to count, for `count` and `slurm`.

use pivotless::Error;
use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::plain::Entries;
use pivotless::run::JobSpec;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// By the spans of the first rows; the fast one
    Flats,
    /// The paper's Algorithm 1, up to N = 9
    Classes,
}

#[derive(clap::Args)]
pub struct JobArgs {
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
    /// The backend that gives the classes method its canonical forms; `pivotless backends` lists them
    #[arg(long, value_name = "NAME")]
    backend: Option<String>,
    /// Split the top level of a new run into B units; this does not change the result
    #[arg(long, value_name = "B")]
    buckets: Option<usize>,
}

/// Reads N. Its range is checked later, since each method has its own.
fn size(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| format!("give a whole number from 1 to {}", Flats::LARGEST))
}

impl JobArgs {
    pub fn spec(self) -> pivotless::Result<JobSpec> {
        let Self { size, n, by_ones, invertible, entries, method, backend, buckets } = self;
        // The parser requires either N or --n.
        let n = size.or(n).unwrap_or_default();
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
