//! The commands that read and write lists, timed as whole programs, each with its answer checked. An argument selects
//! the rows that contain it.

#[path = "../../tests/support/mod.rs"]
mod support;

use anyhow::{Result, ensure};
use pivotless::canon::{Canonicalizer, Native};
use pivotless::determinant::{Bareiss, DeterminantEngine};
use pivotless::matrix::BitMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use std::fs::{self, File};
use std::path::Path;
use std::time::Instant;
use support::Expect;

const MATRICES: usize = 1_000_000;

/// A non-singular matrix without symmetry, so that nearly all of its children differ.
const PARENT: &str = "11010010/01101001/10111000/00011101/11000111/01110110/10100101/00101110";

/// Each command is run so often, and the best time stands.
const RUNS: usize = 5;

/// Is given an empty folder, and returns the seconds of its command.
type Job = fn(&Path) -> Result<f64>;

const JOBS: [(&str, Job); 3] = [
    ("canon of 1,000,000 7x7 matrices", canon),
    ("verify of the 6x6 classes as JSONL", verify),
    ("children of an 8x8 matrix", children),
];

fn main() -> Result<()> {
    let filters: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--bench")).collect();
    println!("{:<44}{:>10}", "job", "time");
    for (name, job) in JOBS {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter)) {
            let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
            println!("{name:<44}{:>8.3} s", job(folder.path())?);
        }
    }
    Ok(())
}

fn canon(folder: &Path) -> Result<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let matrices = (0..MATRICES).map(|_| BitMatrix::from_fn(7, |_, _| random.random()));
    let matrices = matrices.collect::<Result<Vec<_>, _>>()?;
    let input: String = matrices.iter().map(|matrix| format!("{matrix}\n")).collect();
    let (seconds, output) = best_run("canon", &input, folder)?;
    let answers = Native::default().canonical_all(&matrices)?;
    ensure!(output.lines().eq(answers.iter().map(|answer| answer.form().to_string())));
    Ok(seconds)
}

fn verify(folder: &Path) -> Result<f64> {
    let list = support::line("classes 6 --format jsonl").text();
    let (seconds, output) = best_run("verify - --format json", &list, folder)?;
    let verdict: Value = serde_json::from_str(&output)?;
    ensure!(verdict["valid"] == true && verdict["classes"] == "33091", "wrong: {verdict}");
    Ok(seconds)
}

/// The multiplicities must add up to the number of borders that plain elimination finds non-singular.
fn children(folder: &Path) -> Result<f64> {
    let (seconds, output) = best_run(&format!("children {PARENT}"), "", folder)?;
    let multiplicity = |line: &str| line.split_whitespace().nth(2)?.parse::<usize>().ok();
    let total: Option<usize> = output.lines().map(multiplicity).sum();
    let mut determinants = Vec::new();
    Bareiss.borders(&PARENT.parse()?, &mut determinants)?;
    ensure!(total == Some(determinants.iter().filter(|&&determinant| determinant != 0).count()));
    Ok(seconds)
}

/// The least seconds that a command takes from one file to another, and its output.
fn best_run(arguments: &str, input: &str, folder: &Path) -> Result<(f64, String)> {
    let [input_path, output_path] = ["input", "output"].map(|name| folder.join(name));
    fs::write(&input_path, input)?;
    let mut best = f64::INFINITY;
    for _ in 0..RUNS {
        let mut command = support::line(arguments);
        command.stdin(File::open(&input_path)?).stdout(File::create(&output_path)?);
        let start = Instant::now();
        command.exits(0);
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok((best, fs::read_to_string(output_path)?))
}
