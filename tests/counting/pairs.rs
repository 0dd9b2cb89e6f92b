//! Top units that a worker does two at a time.

use crate::support::Expect;
use crate::{wait_until, with};
use pivotless::enumerate::{Enumerator, Level, Tally, Unit, Work};
use pivotless::run::{Count, Job, Merge, Options, Run, Shard, Task};
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};
use std::path::Path;
use std::sync::{Arc, Barrier, Mutex};
use tempfile::tempdir;

const UNITS: usize = 5;

/// One level, in which unit i counts 10^i. It notes each pair that it is given.
struct Digits {
    planned_seconds: f64,
    pairs: Mutex<Vec<[usize; 2]>>,
    /// The pair that starts with unit 0 waits here twice: to say that it has begun, and for leave to end.
    gate: Barrier,
}

impl Digits {
    fn new(parties_at_the_gate: usize) -> Arc<Self> {
        Self::planned_at(1.0, parties_at_the_gate)
    }

    fn planned_at(planned_seconds: f64, parties_at_the_gate: usize) -> Arc<Self> {
        let gate = Barrier::new(parties_at_the_gate);
        Arc::new(Self { planned_seconds, pairs: Mutex::default(), gate })
    }

    fn task(self: &Arc<Self>) -> Task {
        Task::custom(Job::custom("digits", "1", UNITS), self.clone()).unwrap()
    }

    fn run_in(self: &Arc<Self>, dir: &Path, shard: Option<Shard>) -> Run {
        let mut options = Options::new(Isa::PORTABLE);
        options.folder = Some(dir.into());
        options.shard = shard;
        Run::new(self.task(), options, &|_| ()).unwrap()
    }

    fn work(self: &Arc<Self>, dir: &Path, shard: Option<Shard>) -> Option<Count> {
        self.run_in(dir, shard).execute(&Monitor::new(), &|_| ()).unwrap()
    }

    fn pairs(&self) -> Vec<[usize; 2]> {
        self.pairs.lock().unwrap().clone()
    }
}

impl Enumerator for Digits {
    fn levels(&self) -> Vec<Level> {
        vec![Level {
            name: "digits".into(),
            units: UNITS,
            core_seconds: self.planned_seconds,
            stored_bytes: 0,
            least_memory: 1,
            memory: 1,
        }]
    }

    fn run(&self, unit: Unit, _: &Work<'_>) -> Result<Tally> {
        Ok(Tally { sums: vec![10u32.pow(unit.index as u32).into()], ..Tally::default() })
    }

    fn pairs_top_units(&self, _: u64) -> bool {
        true
    }

    fn run_pair(&self, [first, second]: [Unit; 2], work: &Work<'_>) -> Result<[Tally; 2]> {
        self.pairs.lock().unwrap().push([first.index, second.index]);
        if first.index == 0 {
            self.gate.wait();
            self.gate.wait();
        }
        Ok([self.run(first, work)?, self.run(second, work)?])
    }

    fn check(&self, _: usize, _: &Tally, _: Isa) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

#[test]
fn units_are_paired_from_both_ends_and_each_keeps_its_own_sums() {
    let dir = tempdir().unwrap();
    let digits = Digits::new(1);
    let count = digits.work(dir.path(), None).unwrap();
    assert_eq!(count.strongly_nonsingular().total, 11111u32.into());
    assert_eq!(digits.pairs(), [[0, 4], [1, 3]]);

    let merge = Merge::new(digits.task(), &[dir.path().into()]).unwrap();
    let audited = merge.audit(UNITS, Options::new(Isa::PORTABLE), &Monitor::new(), &|_| ());
    assert_eq!(audited.unwrap().len(), UNITS);
    assert_eq!(digits.pairs().len(), 2, "an audit does each unit alone");
}

#[test]
fn a_shard_pairs_only_its_own_units() {
    let dir = tempdir().unwrap();
    let digits = Digits::new(1);
    assert_eq!(digits.work(dir.path(), Shard::new(1, 2).ok()), None);
    assert_eq!(digits.pairs(), [[1, 3]]);
}

#[test]
fn a_resumed_pair_counts_as_two_units_of_the_plan_in_the_folder() {
    let dir = tempdir().unwrap();
    Digits::planned_at(UNITS as f64, 1).work(dir.path(), Shard::new(0, 2).ok());
    let resumed = Digits::planned_at(1000.0, 1).run_in(dir.path(), None);
    resumed.execute(&Monitor::new(), &|_| ()).unwrap();
    assert_eq!(resumed.progress().work_done, 2.0);
}

#[test]
fn both_units_in_hand_are_shown_and_left_alone_by_another_worker() {
    let dir = tempdir().unwrap();
    let slow = Digits::new(2);
    let quick = Digits::new(1);
    let [json, text] = std::thread::scope(|scope| {
        scope.spawn(|| slow.work(dir.path(), None));
        slow.gate.wait();
        let shown = ["status --format json", "status"].map(|line| with(line, dir.path()).output());
        scope.spawn(|| quick.work(dir.path(), None));
        wait_until(|| !quick.pairs().is_empty());
        slow.gate.wait();
        shown.map(|output| String::from_utf8(output.unwrap().stdout).unwrap())
    });
    assert_eq!(quick.pairs(), [[1, 3]]);
    assert!(text.contains("digits, units 1 and 5 of 5"), "{text}");
    let status: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(status["workers"][0]["in_hand"]["partner"], 4);
    assert_eq!(with("status", dir.path()).json()["total"], "11111");
}
