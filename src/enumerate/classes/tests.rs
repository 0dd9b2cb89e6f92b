use super::*;
use crate::canon::{Automorphisms, Class, ClassName, Native};
use crate::determinant::{determinant, is_strongly_nonsingular};
use crate::enumerate::{Enumerator, Tally, in_memory};
use crate::simd::Isa;
use crate::tables::{ByOnes, Tables};
use crate::{Error, Monitor, Result};
use itertools::Itertools;
use std::sync::Arc;

fn list(n: usize) -> ClassList {
    ClassList::new(n, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap()
}

fn count(n: usize, isa: Isa, memory: u64) -> Result<ByOnes> {
    let classes = Classes::new(n, Arc::new(Native::new(isa)))?;
    let check = |level, tally: &Tally| {
        let mut doubled = tally.clone();
        doubled.merge(&Tally { sums: tally.sums.clone(), ..Tally::default() });
        assert!(classes.check(level, &doubled, isa).is_err());
        classes.check(level, tally, isa).map(drop)
    };
    let tally = in_memory::climb(&classes, isa, memory, |_, run| run(&Monitor::new()), check)?;
    Ok((0..).zip(tally.sums).filter(|(_, count)| count.bits() > 0).collect())
}

#[test]
fn the_counts_equal_brute_force_and_the_paper_on_every_code_path() {
    for isa in Isa::available() {
        for n in 1..=7 {
            let counts = count(n, isa, u64::MAX).unwrap();
            assert_eq!(Tables::published().by_ones(n).unwrap(), counts, "{isa}");
            assert!(n > 4 || brute_force(n, &Monitor::new()).unwrap() == counts);
        }
    }
}

#[test]
fn little_memory_costs_passes_and_leaves_the_classes() {
    let parents = list(5);
    let step = step::Step {
        n: 6,
        ones: 19,
        parents: parents.rows(),
        backend: &Native::default(),
        isa: Isa::PORTABLE,
        monitor: &Monitor::new(),
    };
    let mut whole = Vec::new();
    let mut lots = Vec::new();
    let sums = step.collect(&mut whole).unwrap();
    let keep = |lot| {
        lots.push(lot);
        Ok(())
    };
    assert_eq!(step.run(100_000, keep).unwrap(), sums);
    let mut joined = lots.concat();
    joined.sort_by_key(|row| row.form);
    assert!(lots.len() > 2 && joined == whole);
    assert!(matches!(step.run(100, |_| Ok(())), Err(Error::Unavailable(_))));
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
    let native = Native::default();
    let monitor = Monitor::new();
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

#[test]
fn each_class_and_each_half_has_a_name_of_its_own() {
    let whole = list(5);
    let halves = whole.clone().without_transposition(&Native::default(), &Monitor::new()).unwrap();
    for list in [&whole, &halves] {
        let names = ClassRow::names(list.rows());
        assert!(names.iter().all_unique());
        for (row, name) in list.rows().iter().zip(names) {
            assert_eq!(name.to_string().parse::<ClassName>().unwrap().matrix(), row.matrix());
        }
    }
    let is_half = |row: &&ClassRow| row.name() != ClassName::of(&row.matrix());
    assert_eq!(halves.rows().iter().filter(is_half).count(), 2 * (1153 - 661));
}

/// Both sides count the pairs of a member of the child's class and a first minor of it in the parent's.
#[test]
fn children_and_parents_mirror_each_other() {
    let native = Native::default();
    let monitor = Monitor::new();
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

/// Run folders hold native forms in this format. If either changes, so must its version.
#[test]
fn stored_blocks_and_native_forms_stay_as_they_are() {
    let fixture = include_bytes!("fixtures/size-5.format-1.native-1.block");
    assert!(blocks::decode(5, fixture).unwrap() == list(5).rows());
    assert!(blocks::encode(5, list(5).rows()) == fixture);
    assert!(blocks::decode(4, fixture).is_err() && blocks::decode(5, &fixture[..20]).is_err());
}
