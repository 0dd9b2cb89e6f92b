//! `sample`: random strongly non-singular matrices.

use super::arguments::{self, SampledSize};
use crate::commands::counting::cancelled_by_signals;
use crate::options::Context;
use crate::{output, progress};
use pivotless::number::grouped;
use pivotless::probability::{Distribution, Probability, SampleFormat, SampleRequest};
use pivotless::{Error, Monitor};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// These endings promise a format that `sample` does not write.
const OTHER_ENDINGS: [&str; 9] = ["npz", "mat", "csv", "xlsx", "gz", "bz2", "xz", "zst", "zip"];

#[derive(clap::Args)]
pub struct Args {
    /// The distribution of each entry: any that `simulate` takes [default: bernoulli:1/2]
    #[arg(long, value_name = "D", conflicts_with = "p")]
    dist: Option<Distribution>,
    /// Short for --dist bernoulli:P
    #[arg(short, long, allow_hyphen_values = true)]
    p: Option<Probability>,
    #[command(flatten)]
    size: SampledSize,
    /// The number of matrices
    #[arg(long, value_name = "K", value_parser = arguments::positive, default_value_t = 1)]
    count: u64,
    /// The same seed gives the same matrices on any number of threads
    #[arg(long, value_name = "X", default_value_t = 0)]
    seed: u64,
    /// Write to this file, which appears only once it is complete. The ending .npy or .jsonl chooses that format
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How to write the matrices [default: by the ending of FILE, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Where fewer than one matrix in 10,000 is strongly non-singular, refuse work that is expected to take longer
    #[arg(long, value_name = "SECONDS", value_parser = arguments::positive)]
    #[arg(default_value_t = SampleRequest::DEFAULT_MAX_TIME.as_secs())]
    max_time: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One matrix a line
    Text,
    /// One JSON object a line
    #[value(alias = "json")]
    Jsonl,
    /// A NumPy array of shape (K, N, N)
    Npy,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let format = self.format()?;
        let p = self.p.unwrap_or_else(Probability::half);
        let distribution = self.dist.unwrap_or_else(|| Distribution::bernoulli(&p));
        let n = self.size.given().ok_or_else(arguments::missing_size)?;
        let mut request = SampleRequest::new(distribution, n, self.count);
        request.seed = self.seed;
        request.max_time = Duration::from_secs(self.max_time);
        request.isa = Some(context.isa);
        let outcome = match &self.out {
            Some(path) => save(&request, format, path),
            None => print(&request, format),
        };
        outcome.map_err(|error| match error.downcast_ref() {
            Some(Error::Unavailable(cause)) => anyhow::anyhow!(
                "{cause}. --max-time SECONDS raises the limit, and `simulate --rare` estimates the probability"
            ),
            _ => error,
        })
    }

    fn format(&self) -> Result<SampleFormat, Error> {
        let ending = self.out.as_deref().and_then(Path::extension).unwrap_or_default();
        let ending = ending.to_string_lossy().to_lowercase();
        let format = match (self.format, ending.as_str()) {
            (None | Some(Format::Npy), "npy") => Format::Npy,
            (Some(_), "npy") => {
                return Err(Error::Input(
                    "a file that ends in .npy holds a NumPy array, so leave out --format".into(),
                ));
            }
            (Some(format), _) => format,
            (None, "jsonl" | "json") => Format::Jsonl,
            (None, other) if OTHER_ENDINGS.contains(&other) => {
                return Err(Error::Input(format!(
                    "`sample` writes no .{other} file; end the name in .txt, .jsonl or .npy"
                )));
            }
            (None, _) => Format::Text,
        };
        Ok(match format {
            Format::Text => SampleFormat::Text,
            Format::Jsonl => SampleFormat::Jsonl,
            Format::Npy => SampleFormat::Npy,
        })
    }
}

/// A signal cancels the work instead of ending the process, so that the unfinished file is removed.
fn save(request: &SampleRequest, format: SampleFormat, path: &Path) -> anyhow::Result<()> {
    let monitor = cancelled_by_signals()?;
    progress::monitored_by(&monitor, "sampling", || request.save(format, path, &monitor))?;
    let noun = if request.count == 1 { "matrix" } else { "matrices" };
    output::note(format_args!("wrote {} {noun} to {}", grouped(request.count), path.display()));
    Ok(())
}

fn print(request: &SampleRequest, format: SampleFormat) -> anyhow::Result<()> {
    let write = |monitor: &Monitor| request.write(format, &mut io::stdout().lock(), monitor);
    let written = if !io::stdout().is_terminal() {
        progress::monitored("sampling", write)
    } else if format == SampleFormat::Npy {
        let cause = "a NumPy array is not for the terminal; give --out FILE.npy";
        return Err(Error::Input(cause.into()).into());
    } else {
        // A bar would be drawn among the matrices.
        write(&Monitor::new())
    };
    // The library's own error, if the I/O error only wraps one, decides the exit status.
    written.map_err(|error| error.downcast::<Error>().map_or_else(Into::into, Into::into))
}
