use super::*;
use crate::canon::{Automorphisms, Class, Native};
use crate::determinant::{determinant, is_strongly_nonsingular};
use crate::enumerate::{Blocks, Enumerator, Sink, Tally, Unit, Work};
use crate::simd::Isa;
use crate::tables::{ByOnes, Tables};
use crate::{Error, Monitor, Result};
use std::borrow::Cow;
use std::sync::{Arc, Mutex};

fn list(n: usize) -> ClassList {
    ClassList::new(n, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap()
}

struct Stored(Vec<(usize, Vec<u8>)>);

impl Blocks for Stored {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn unit(&self, block: usize) -> usize {
        self.0[block].0
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        Ok(Cow::Borrowed(&self.0[block].1))
    }
}

impl Sink for Mutex<Vec<Vec<u8>>> {
    fn put(&self, block: Vec<u8>) -> Result<()> {
        self.lock().unwrap().push(block);
        Ok(())
    }
}

/// The table by ones, and the number of blocks below the top.
fn count(n: usize, isa: Isa, memory: u64) -> Result<(ByOnes, usize)> {
    let (classes, monitor) = (Classes::new(n, Arc::new(Native::new(isa)))?, &Monitor::new());
    let (mut parents, mut tally, mut blocks) = (Stored(Vec::new()), Tally::default(), 0);
    for (level, plan) in classes.levels().iter().enumerate() {
        let mut made = Vec::new();
        (tally, blocks) = (Tally::default(), parents.count());
        for index in 0..plan.units {
            let sink = Mutex::new(Vec::new());
            let work = Work { parents: &parents, sink: &sink, memory, isa, monitor };
            tally.merge(&classes.run(Unit { level, index }, &work)?);
            made.extend(sink.into_inner().unwrap().into_iter().map(|block| (index, block)));
        }
        assert!(!classes.check(level, &tally, isa)?.is_empty());
        let mut doubled = tally.clone();
        doubled.merge(&Tally { sums: tally.sums.clone(), ..Tally::default() });
        assert!(classes.check(level, &doubled, isa).is_err());
        parents = Stored(made);
    }
    Ok(((0..).zip(tally.sums).filter(|(_, count)| count.bits() > 0).collect(), blocks))
}

#[test]
fn the_counts_equal_brute_force_and_the_paper_on_every_code_path() {
    for isa in Isa::available() {
        for n in 1..=7 {
            let (counts, _) = count(n, isa, u64::MAX).unwrap();
            assert_eq!(Tables::published().by_ones(n).unwrap(), counts, "{isa}");
            assert!(n > 4 || brute_force(n, &Monitor::new()).unwrap() == counts);
        }
    }
}

#[test]
fn little_memory_costs_passes_and_leaves_the_counts() {
    let isa = Isa::from_env().unwrap();
    let (free, capped) = (count(7, isa, u64::MAX).unwrap(), count(7, isa, 200_000).unwrap());
    assert!(free.0 == capped.0 && free.1 < capped.1);
    assert!(matches!(count(7, isa, 100), Err(Error::Unavailable(_))));
}

#[test]
fn the_numbers_of_classes_are_the_known_ones() {
    let known = [(1, 1), (2, 2), (7, 8), (43, 61), (661, 1153), (33_091, 64_310)];
    for (n, expected) in (1..).zip(known) {
        let with = list(n);
        let without =
            with.clone().without_transposition(&Native::default(), &Monitor::new()).unwrap();
        assert_eq!((with.rows().len(), without.rows().len()), expected);
        assert_eq!(with.total(), without.total());
        for row in without.rows().iter().step_by(50) {
            let group = Automorphisms::of(&row.matrix());
            assert_eq!(group.order() >> u32::from(group.transposing()), row.group_order().into());
        }
    }
}

#[test]
fn each_row_describes_its_class() {
    let (native, monitor) = (Native::default(), Monitor::new());
    let list = list(5);
    for (place, row) in list.rows().iter().enumerate() {
        assert!(is_strongly_nonsingular(&row.witness()));
        assert_eq!(determinant(&row.witness()).abs(), i64::from(row.determinant()));
        let class = Class::of(&row.witness(), &native, &monitor).unwrap();
        assert_eq!(list.position(&class.canonical), Some(place));
        assert_eq!(class.count, Some(row.count().into()));
        assert_eq!(class.automorphisms.order(), row.group_order().into());
    }
}

/// Both sides count the pairs of a member of the child's class and a first minor of it in the parent's.
#[test]
fn children_and_parents_mirror_each_other() {
    let (native, monitor) = (Native::default(), Monitor::new());
    let members = |matrix| Class::of(&matrix, &native, &monitor).unwrap().members;
    for parent in list(4).rows().iter().map(ClassRow::matrix) {
        for child in children(&parent, &native, Isa::PORTABLE, &monitor).unwrap() {
            let above = parents(&child.matrix, &native).unwrap();
            let minors = above.iter().find(|class| class.matrix == parent).unwrap().multiplicity;
            assert_eq!(
                members(child.matrix) * u128::from(minors),
                25 * members(parent) * u128::from(child.multiplicity)
            );
        }
    }
}

#[test]
fn a_cancelled_list_stops() {
    let monitor = Monitor::new();
    monitor.cancel();
    let outcome = ClassList::new(7, &Native::default(), Isa::PORTABLE, &monitor);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
