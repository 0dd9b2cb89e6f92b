//! An enumerator of your own, which `Run` gives checkpoints and shards.
//!
//! It counts the *symmetric* strongly non-singular 0/1 matrices. Each level holds those of one size, and is made by
//! giving every symmetric border to the matrices of the level below.
//!
//! Run it with `cargo run --release --example custom_enumerator -- DIR`. If it is killed, the same command resumes, and
//! `pivotless status DIR` follows it from another terminal.

use pivotless::determinant::determinant;
use pivotless::enumerate::{Enumerator, Level, Tally, Unit, Work};
use pivotless::matrix::BitMatrix;
use pivotless::run::{Job, Merge, Options, Run, Shard, Task};
use pivotless::simd::Isa;
use pivotless::{Error, Monitor, Result};
use std::path::PathBuf;
use std::sync::Arc;

/// Level k holds the matrices of size k + 1. A stored matrix is a byte for each row, so `n` is at most 8.
struct Symmetric {
    n: usize,
    /// The number of units of each level.
    units: Vec<usize>,
}

/// The rows of each non-singular symmetric matrix that has `parent` as its leading block.
fn children(parent: &[u8]) -> Result<Vec<Vec<u8>>> {
    let size = parent.len();
    let mut children = Vec::new();
    for last_row in 0..2u16 << size {
        let mut rows: Vec<_> = parent.iter().map(|&row| u16::from(row)).collect();
        for (i, row) in rows.iter_mut().enumerate() {
            *row |= (last_row >> i & 1) << size;
        }
        rows.push(last_row);
        if determinant(&BitMatrix::from_rows(&rows)?) != 0 {
            children.push(rows.iter().map(|&row| row as u8).collect());
        }
    }
    Ok(children)
}

impl Enumerator for Symmetric {
    fn levels(&self) -> Vec<Level> {
        let level = |size: usize| {
            // These estimates are for plans, progress and memory limits, so rough ones are enough.
            let candidates = 1u64 << (size * (size + 1) / 2);
            Level {
                name: format!("symmetric matrices of size {size}"),
                units: self.units[size - 1],
                core_seconds: 5e-8 * candidates as f64,
                stored_bytes: if size < self.n { candidates / 4 } else { 0 },
                least_memory: 1 << 20,
                memory: 1 << 20,
            }
        };
        (1..=self.n).map(level).collect()
    }

    fn run(&self, unit: Unit, work: &Work<'_>) -> Result<Tally> {
        let mut found = 0;
        let mut extend = |parent: &[u8]| {
            let children = children(parent)?;
            found += children.len() as u64;
            // The top level stores nothing: its tallies are the result.
            if unit.level + 1 < self.n { work.sink.put(children.concat()) } else { Ok(()) }
        };
        if unit.level == 0 {
            extend(&[])?;
        }
        // Every worker must agree on what a unit holds. Here the blocks below always come in one order, so the
        // units can take them in turn.
        let blocks = (unit.index..work.parents.count()).step_by(self.units[unit.level]);
        work.monitor.begin(blocks.len() as u64);
        for block in blocks {
            work.parents.read(block)?.chunks(unit.level).try_for_each(&mut extend)?;
            work.monitor.advance(1)?;
        }
        Ok(Tally { items: found, sums: vec![found.into()], ..Tally::default() })
    }

    fn check(&self, level: usize, tally: &Tally, _: Isa) -> Result<Vec<String>> {
        // Each unit triangular 0/1 matrix gives a factorisation L·Lᵀ over GF(2), whose leading minors are odd.
        let size = level + 1;
        let with_odd_minors = 1u64 << (size * level / 2);
        if tally.total() < with_odd_minors.into() {
            return Err(Error::Check(format!("matrices of size {size} are missing")));
        }
        Ok(vec![format!("there are at least {with_odd_minors} matrices of size {size}")])
    }

    /// This method is optional. With it, `Task::with_buckets` and a memory limit can choose the numbers of units.
    fn resplit(&self, unit_counts: &[usize]) -> Result<Option<Arc<dyn Enumerator>>> {
        let mut units = self.units.clone();
        // The numbers are those of the last levels. Level 0 has no blocks below it to divide, and stays one unit.
        for (old, &new) in units.iter_mut().skip(1).rev().zip(unit_counts.iter().rev()) {
            *old = new;
        }
        Ok(Some(Arc::new(Self { n: self.n, units })))
    }
}

/// The count for one size, ready for a [`Run`].
pub fn task(n: usize) -> Result<Task> {
    let units = (0..n).map(|level| if level == 0 { 1 } else { 4 }).collect();
    Task::custom(Job::custom("symmetric", "1", n), Arc::new(Symmetric { n, units }))
}

fn main() -> Result<()> {
    let temporary = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
    let folder = std::env::args_os().nth(1).map_or_else(|| temporary.path().into(), PathBuf::from);
    let isa = Isa::from_env()?;
    let notify = |message: &str| eprintln!("{message}");

    let mut options = Options::new(isa);
    options.folder = Some(folder.clone());
    // The two shards could run at once, on any hosts that see the folder.
    for index in 0..2 {
        options.shard = Some(Shard::new(index, 2)?);
        Run::new(task(7)?, options.clone(), &notify)?.execute(&Monitor::new(), &notify)?;
    }
    let count = Merge::new(task(7)?, &[folder])?.count(isa)?;
    println!("{}: {}", count.job(), count.strongly_nonsingular().total);
    Ok(())
}
