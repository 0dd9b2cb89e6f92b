//! The native canonicalizer beside densenauty, in one run. Every answer is checked.
//!
//! Build the plugin first, in the same profile: `backends/nauty/build-tuned --release`.

#[path = "../../tests/support/mod.rs"]
mod support;

use anyhow::{Context, Result, ensure};
use pivotless::Monitor;
use pivotless::canon::{Canonicalizer, Key, Native, Registry};
use pivotless::determinant::determinant;
use pivotless::enumerate::classes::ClassList;
use pivotless::matrix::{BitMatrix, Packed};
use pivotless::simd::Isa;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;
use std::path::Path;
use std::time::Instant;
use support::Expect;

const SAMPLE: usize = 40_000;

fn main() -> Result<()> {
    let isa = Isa::from_env()?;
    let mut registry = Registry::new(isa);
    // SAFETY: beside the executable lies only our own plugin, built against the same interface.
    #[allow(unsafe_code)]
    unsafe {
        registry.load_installed_plugins(Some(Path::new(env!("CARGO_BIN_EXE_pivotless"))));
    }
    let nauty = registry
        .get("nauty")
        .context("build the plugin first: backends/nauty/build-tuned --release")?;
    let nauty = &*nauty.canonicalizer;
    println!(
        "nauty {}: densenauty with m = 1, getcanon and two colour classes, no invariant.",
        nauty.version()
    );
    println!(
        "It labels once where the line sums choose the orientation, else twice. The host checks each answer."
    );
    if !nauty.version().contains("MAXN") {
        println!("These are not nauty's best settings: backends/nauty/build-tuned builds those.");
    }
    println!(
        "\n{:<44}{:>12}{:>12}{:>8}",
        "best of several runs, on one thread", "native", "nauty", "ratio"
    );

    let mut random = ChaCha8Rng::seed_from_u64(1);
    let classes = ClassList::new(6, &Native::new(isa), isa, &Monitor::new())?;
    let mut parents: Vec<_> = classes.rows().iter().map(|row| row.matrix()).collect();
    for n in [7, 8] {
        let matrices = children(&parents, &mut random)?;
        let (slow, expected) = time_keys(nauty, n, &matrices)?;
        for isa in Isa::available().into_iter().rev() {
            let (fast, keys) = time_keys(&Native::new(isa), n, &matrices)?;
            ensure!(
                same_classes(&keys, &expected),
                "native on {isa} and nauty disagree at size {n}"
            );
            row(&format!("one key, {n}x{n}, {isa}"), [fast, slow].map(|s| s * 1e9), "ns");
        }
        parents = expected.iter().map(|key| key.form.unpack(n)).collect::<Result<_, _>>()?;
    }
    let times = [summary("native", 15)?, summary("nauty", 3)?];
    row("classes 6 --summary --threads 1", times.map(|s| s * 1e3), "ms");
    Ok(())
}

fn row(job: &str, [native, nauty]: [f64; 2], unit: &str) {
    println!("{job:<44}{native:>9.1} {unit}{nauty:>9.1} {unit}{:>8.1}", nauty / native);
}

/// What Algorithm 1 meets: non-singular borders of canonical forms.
fn children(parents: &[BitMatrix], random: &mut impl Rng) -> Result<Vec<Packed>> {
    let mut children = Vec::new();
    while children.len() < SAMPLE {
        let parent = parents.choose(random).context("no parents")?;
        let n = parent.size();
        let border = random.random::<u32>();
        let rows =
            parent.rows().iter().enumerate().map(|(i, row)| row | (border as u16 >> i & 1) << n);
        let last = (border >> n) as u16 & ((2 << n) - 1);
        let child = BitMatrix::from_rows(&rows.chain([last]).collect::<Vec<_>>())?;
        children.extend(Packed::new(&child).filter(|_| determinant(&child) != 0));
    }
    Ok(children)
}

fn best_of(runs: usize, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        work().map(|()| best.min(start.elapsed().as_secs_f64()))
    })
}

/// The seconds for one key, and the keys. Short batches are timed apart, so that a busy machine disturbs few of them.
fn time_keys(
    backend: &dyn Canonicalizer,
    n: usize,
    matrices: &[Packed],
) -> Result<(f64, Vec<Key>)> {
    let mut seconds = 0.0;
    let mut keys = Vec::new();
    for batch in matrices.chunks(1024) {
        let finished = keys.len();
        seconds += best_of(7, || {
            keys.truncate(finished);
            Ok(backend.keys(n, batch, &mut keys)?)
        })?;
    }
    Ok((seconds / matrices.len() as f64, keys))
}

fn same_classes(first: &[Key], second: &[Key]) -> bool {
    let pairs: HashSet<_> = first.iter().zip(second).collect();
    let classes = |keys: &[Key]| keys.iter().map(|key| key.form).collect::<HashSet<_>>().len();
    [classes(first), classes(second)] == [pairs.len(); 2]
        && pairs.iter().all(|(a, b)| a.group_order == b.group_order)
}

fn summary(backend: &str, runs: usize) -> Result<f64> {
    best_of(runs, || {
        let summary =
            support::line(&format!("classes 6 --summary --threads 1 --backend {backend}")).json();
        ensure!(
            summary["classes"] == "33091" && summary["total"] == "2224232640",
            "wrong: {summary}"
        );
        Ok(())
    })
}
