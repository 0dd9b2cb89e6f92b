//! Runs of other enumerators than flats: the plain method for any entries, and one from outside the library.

#[path = "../../examples/custom_enumerator.rs"]
#[allow(dead_code, reason = "the example's own `main` is not called")]
mod example;

use crate::support::{Expect, line};
use crate::{assert_kept, units, with};
use pivotless::determinant::is_strongly_nonsingular;
use pivotless::enumerate::{Enumerator, Level, Tally, Unit, Work};
use pivotless::matrix::BitMatrix;
use pivotless::run::{Job, Merge, Options, Run, Shard, Task};
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};
use std::sync::Arc;
use tempfile::tempdir;

#[test]
fn an_enumerator_of_your_own_gets_checkpoints_and_shards() {
    let symmetric = |bits: &u32| {
        let entry =
            |i: usize, j: usize| bits >> (i.max(j) * (i.max(j) + 1) / 2 + i.min(j)) & 1 == 1;
        is_strongly_nonsingular(&BitMatrix::from_fn(5, entry).unwrap())
    };
    let expected = (0..1 << 15).filter(symmetric).count();
    let task = example::task(5).unwrap();
    let in_memory = task.clone().count(Isa::PORTABLE).unwrap();
    assert_eq!(in_memory.strongly_nonsingular().total, expected.into());

    let resplit = task.clone().with_buckets(7).unwrap();
    assert_eq!(top_units(&resplit), 7);
    assert_eq!(resplit.count(Isa::PORTABLE).unwrap(), in_memory);

    let dir = tempdir().unwrap();
    let run = |shard| {
        let mut options = Options::new(Isa::PORTABLE);
        options.folder = Some(dir.path().into());
        options.shard = shard;
        let run = Run::new(task.clone(), options, &|_| ()).unwrap();
        run.execute(&Monitor::new(), &|_| ()).unwrap()
    };
    assert_eq!(run(Shard::new(1, 2).ok()), None);
    let merge = || Merge::new(task.clone(), &[dir.path().into()]);
    assert!(merge().err().unwrap().to_string().contains("missing shards: 0/2"));
    assert_eq!(with("status", dir.path()).json()["job"]["enumerator"], "symmetric");
    with("resume", dir.path()).fails(2, "only the program that has it");

    let before = units(dir.path());
    assert_eq!(run(None).unwrap(), in_memory);
    assert_kept(&before, dir.path());
    assert_eq!(merge().unwrap().count(Isa::PORTABLE).unwrap(), in_memory);
}

/// Counts the numbers below 1,000 in one level, and claims that its units need 400 MB between them.
#[derive(Clone, Copy)]
struct Numbers {
    units: usize,
    core_seconds: f64,
}

impl Enumerator for Numbers {
    fn levels(&self) -> Vec<Level> {
        vec![Level {
            name: "numbers".into(),
            units: self.units,
            core_seconds: self.core_seconds,
            stored_bytes: 0,
            least_memory: 1 << 20,
            memory: 400_000_000 / self.units.max(1) as u64,
        }]
    }

    fn run(&self, unit: Unit, _: &Work<'_>) -> Result<Tally> {
        let found = (unit.index..1000).step_by(self.units).count();
        Ok(Tally { sums: vec![found.into()], ..Tally::default() })
    }

    fn check(&self, _: usize, _: &Tally, _: Isa) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn resplit(&self, unit_counts: &[usize]) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(Some(Arc::new(Self { units: unit_counts[0], ..*self })))
    }

    fn measure(&self, _: Isa, _: u64) -> Result<Option<Arc<dyn Enumerator>>> {
        Ok(Some(Arc::new(Self { core_seconds: 7.0, ..*self })))
    }
}

fn numbers() -> Task {
    let enumerator = Numbers { units: 1, core_seconds: 1.0 };
    Task::custom(Job::custom("numbers", "1", 1), Arc::new(enumerator)).unwrap()
}

fn top_units(task: &Task) -> usize {
    task.plan().levels.last().unwrap().units
}

#[test]
fn an_enumerator_of_your_own_is_split_anew() {
    assert_eq!(top_units(&numbers().with_buckets(5).unwrap()), 5);
    assert_eq!(top_units(&numbers().for_shards(4).unwrap()), 4);
    let refusal = numbers().with_buckets(0).err().unwrap();
    assert!(refusal.to_string().contains("each level needs a unit"));

    let dir = tempdir().unwrap();
    let start = |memory| {
        let mut options = Options::new(Isa::PORTABLE);
        options.folder = Some(dir.path().into());
        options.memory = memory;
        Run::new(numbers(), options, &|_| ()).unwrap()
    };
    let limited = start(Some(100_000_000));
    let fitted_units = top_units(limited.task());
    assert!(fitted_units > 4, "a unit must fit in a quarter of the 400 MB");
    limited.execute(&Monitor::new(), &|_| ()).unwrap().unwrap();
    for file in ["result.pivotless", "level-0/unit-0002.pivotless"] {
        std::fs::remove_file(dir.path().join(file)).unwrap();
    }

    // The resumed run has no memory limit, and still takes the split of its folder.
    let before = units(dir.path());
    let resumed = start(None);
    assert_eq!(top_units(resumed.task()), fitted_units);
    let count = resumed.execute(&Monitor::new(), &|_| ()).unwrap().unwrap();
    assert_eq!(count.strongly_nonsingular().total, 1000u32.into());
    assert_kept(&before, dir.path());
}

#[test]
fn an_enumerator_of_your_own_is_measured() {
    assert_eq!(numbers().plan().core_seconds(), 1.0);
    assert_eq!(numbers().measured_plan(Isa::PORTABLE, None).unwrap().core_seconds(), 7.0);
}

#[test]
fn other_entries_get_plans_shards_audits_and_resumption() {
    let dir = tempdir().unwrap();
    let job = "count 5 --entries -1,0,1 --invertible";
    let [whole, cut] = [1, 8].map(|units| line(&format!("{job} --plan --buckets {units}")).json());
    assert!(whole["core_hours"].as_f64().unwrap() > 0.0);
    assert_eq!(whole["read_bytes"], cut["read_bytes"], "the top units share one reading");
    with(&format!("{job} --shard 1/3 --dir"), dir.path()).text();
    with("merge", dir.path()).fails(1, "missing shards: 0/3, 2/3");
    with("count 5 --entries 0,1,2 --dir", dir.path()).fails(2, "the entries -1,0,1, not 0,1,2");
    let result = with("resume", dir.path()).json();
    assert_eq!(result["total"], "609653621760");
    assert_eq!(result["method"], "plain");
    assert_eq!(result["equals_published"], true);
    with("merge --audit 1", dir.path()).fails(0, "Audited");
    let terms = line("count 3 --entries -1,0,1 --invertible --format bfile").text();
    assert_eq!(terms, "0 1\n1 2\n2 48\n3 11808\n");
}

#[test]
fn two_entries_go_to_the_flats_method_where_they_can() {
    for (arguments, method, total) in [
        ("4 --entries 0,-7/2", "flats", 5008),
        ("5 --entries -3,3", "flats", 5008 << 9),
        ("1 --entries -1,1", "flats", 2),
        ("2 --entries -1,1 --invertible", "flats", 8),
        ("2 --entries 1,2", "plain", 10),
    ] {
        let result = line(&format!("count {arguments}")).json();
        assert_eq!(result["method"], method, "{arguments}");
        assert_eq!(result["total"], total.to_string(), "{arguments}");
    }
    line("count 4 --entries 1,2 --by-ones").fails(2, "for 0/1 matrices");
    line("count 13 --entries -1,1").fails(2, "from 1 to 12");
}
