//! The arguments that several commands share. An n is given as `N`, `-n N` or `--n N`, and a p as `-p P` or `--p P`.

use pivotless::number::{Digits, parse};
use pivotless::probability::{Counts, List, MAX_SAMPLED_SIZE, Size};
use pivotless::{Error, Result};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

const MAX_TABLE_BYTES: u64 = 1 << 20;

/// The help of a `--p` that takes a list.
pub const P_HELP: &str = "The probability of a 1, read exactly: 0.3, 0,3, 1/3, 30% or 1e-40. A list 0.1,0.2 or a \
    range 0.1..0.9:0.2 gives a table; the default step is 0.01";

/// The sizes of an exact value or a bound.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Sizes {
    /// The size of the matrix: 30, 10^6 or inf. A list 10,20 or a range 10..50:5 gives a table
    #[arg(value_name = "N")]
    size: Option<List<Size>>,
    /// The same as N
    #[arg(short, long, allow_hyphen_values = true)]
    n: Option<List<Size>>,
}

impl Sizes {
    pub fn list(&self) -> &List<Size> {
        self.size.as_ref().or(self.n.as_ref()).expect("clap requires one of the two")
    }
}

/// The size of sampled matrices, for a command that may have a default.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct SampledSize {
    /// The size of the matrices, up to 1000
    #[arg(value_name = "N", value_parser = sampled_size)]
    size: Option<usize>,
    /// The same as N
    #[arg(short, long, value_parser = sampled_size)]
    n: Option<usize>,
}

impl SampledSize {
    pub fn given(&self) -> Option<usize> {
        self.size.or(self.n)
    }
}

/// The sizes at which a probability is sampled.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct SampledSizes {
    /// The size of the matrices, up to 1000. A list 10,20 or a range 10..50:5 gives a table
    #[arg(value_name = "N", value_parser = sampled_sizes)]
    size: Option<List<Size>>,
    /// The same as N
    #[arg(short, long, value_parser = sampled_sizes)]
    n: Option<List<Size>>,
}

impl SampledSizes {
    pub fn list(&self) -> Result<&List<Size>> {
        self.size.as_ref().or(self.n.as_ref()).ok_or_else(missing_size)
    }
}

/// The sizes at which the growth factor is sampled, for a command that may have a default.
#[derive(clap::Args)]
#[group(multiple = false)]
pub struct GrowthSizes {
    /// The sizes, from 2 to 1000: a list 10,100,1000 or a range 10..100:10
    #[arg(value_name = "N,N,…")]
    sizes: Option<List<Size>>,
    /// The same as N,N,…
    #[arg(short, long, value_name = "N,N,…")]
    n: Option<List<Size>>,
}

impl GrowthSizes {
    /// The library refuses the sizes that are out of range.
    pub fn given(&self) -> Option<Vec<usize>> {
        Some(self.sizes.as_ref().or(self.n.as_ref())?.numbers())
    }
}

/// For a command that has no default size.
pub fn missing_size() -> Error {
    Error::Input("the size is missing: give it as N or --n N".into())
}

pub fn positive(text: &str) -> Result<u64> {
    match parse::whole(text)? {
        0 => Err(Error::Input("must be at least 1".into())),
        value => Ok(value),
    }
}

pub fn digits(text: &str) -> Result<Digits> {
    Digits::new(parse::whole(text)?.try_into().unwrap_or(u32::MAX))
}

fn sampled_size(text: &str) -> Result<usize> {
    match text.parse()? {
        Size::Finite(n) if n <= MAX_SAMPLED_SIZE as u64 => Ok(n as usize),
        _ => Err(too_large_to_sample()),
    }
}

/// `1,000` is one size, since it can be no list.
fn sampled_sizes(text: &str) -> Result<List<Size>> {
    let list: List<Size> = sampled_size(text).map_or(text.into(), |n| n.to_string()).parse()?;
    if list.numbers().iter().any(|&n| n > MAX_SAMPLED_SIZE) {
        return Err(too_large_to_sample());
    }
    Ok(list)
}

fn too_large_to_sample() -> Error {
    Error::Input(format!("n is from 1 to {MAX_SAMPLED_SIZE} here"))
}

/// Reads `--table`; `-` is standard input.
pub fn table(path: &Path) -> Result<Counts> {
    let named = |cause: &dyn Display| Error::Input(format!("{}: {cause}", path.display()));
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).map_err(|cause| named(&cause))?)
    };
    let mut bytes = Vec::new();
    match source.take(MAX_TABLE_BYTES + 1).read_to_end(&mut bytes) {
        Err(cause) => Err(named(&cause)),
        Ok(length) if length as u64 > MAX_TABLE_BYTES => Err(named(&"a table is at most 1 MB")),
        Ok(_) => Counts::read(&bytes).map_err(|cause| named(&cause)),
    }
}
