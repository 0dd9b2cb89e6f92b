use super::*;
use crate::Monitor;
use crate::canon::{Automorphisms, ClassName, Native};
use crate::determinant::{Witness, determinant};
use crate::enumerate::classes::{ClassList, export};
use crate::matrix::arbitrary::{matrix, seeded};
use crate::matrix::{BitMatrix, regular};
use crate::simd::Isa;
use itertools::Itertools;
use proptest::prelude::*;
use std::sync::Arc;

fn children(parent: &BitMatrix) -> Relatives {
    Relatives::children(parent, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap()
}

#[test]
fn filters_are_read_as_people_write_them() {
    let read = |text: &str| text.parse::<Filter>().map(|filter| filter.to_string()).ok();
    assert_eq!(read("|det| > 2, ones 10..12").unwrap(), "ones=10..12 det>=3");
    assert_eq!(read("Aut>=1,000 and aut<1001").unwrap(), "automorphisms=1000");
    assert_eq!(read(" ").unwrap(), "");
    let unreadable = ["3", "size=3", "det", "det=<2", "det=1.5", "det=2;", "det=2,3", "det=1 2"];
    for text in unreadable.into_iter().chain(["det>3 det<3", "det<0"]) {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn a_selection_is_sorted_as_its_column_reads() {
    let all = ClassList::new(6, &Native::default(), Isa::PORTABLE, &Monitor::new()).unwrap();
    let large = Relatives::parents(&regular::circulant(13, 0b1_0110_0111), &Native::default());
    let small = children(&"1100/0110/0011/1011".parse().unwrap());
    let listings =
        [Listing::All(all), Listing::Relatives(small), Listing::Relatives(large.unwrap())];
    for listing in listings.map(Arc::new) {
        let filter: Filter = "det>=2".parse().unwrap();
        let select = |sort, descending| {
            Selection::new(
                listing.clone(),
                Query { sort, descending, filter: filter.clone(), limit: None },
            )
        };
        let by_name = select(SortKey::Name, false);
        assert!(by_name.places().map(|place| listing.name(place).to_string()).is_sorted());
        let by_form = select(SortKey::Form, false);
        assert!(by_form.places().map(|place| listing.matrix(place).to_string()).is_sorted());
        let by_weight = select(SortKey::Statistic(Statistic::Weight), true);
        let weight = |place| listing.statistics(place)[Statistic::Weight];
        assert!(by_weight.places().map(weight).is_sorted_by(|a, b| a >= b));

        let kept = (0..listing.len()).filter(|&k| determinant(&listing.matrix(k)).abs() >= 2);
        let kept = kept.collect_vec();
        assert!(kept.len() > 1);
        assert_eq!(by_name.places().sorted().collect_vec(), kept);
        assert_eq!(by_weight.total_weight(), kept.into_iter().map(weight).sum::<u64>());
    }
}

#[test]
fn a_verdict_is_that_of_the_matrix_as_it_stands() {
    let verdict = |text: &str| LeadingMinors::of(&text.parse().unwrap()).verdict();
    assert_eq!(verdict("011/101/110"), "not strongly non-singular: leading minor 1 is 0");
    assert!(verdict("110/011/101").starts_with("strongly"));
    assert!(verdict("11/11").contains("it is singular"));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn each_child_is_its_parent_with_a_border(parent in matrix(1..=5)) {
        let n = parent.size();
        let nonsingular = (0..2 << (2 * n)).map(|border| parent.bordered(border));
        let nonsingular = nonsingular.filter(|child| determinant(child) != 0).collect_vec();
        let multiplicities = ClassName::of_each(&nonsingular).into_iter().counts();
        let children = children(&parent);
        prop_assert_eq!(children.classes().len(), multiplicities.len());
        for child in children.classes() {
            let bordered = child.bordered().unwrap();
            prop_assert_eq!(bordered.leading_block(n), parent);
            prop_assert_eq!(ClassName::of(&bordered), child.name);
            prop_assert_eq!(child.multiplicity, multiplicities[&child.name] as u64);
            prop_assert_eq!(child.expansion().unwrap().determinant(), determinant(&bordered));
            prop_assert_eq!(child.determinant, determinant(&child.matrix).unsigned_abs());
            prop_assert_eq!(u128::from(child.group_order), Automorphisms::of(&bordered).order());
        }
    }

    #[test]
    fn the_written_witness_of_a_child_is_that_of_an_elimination(parent in matrix(1..=4)) {
        let children = children(&parent);
        let mut csv = Vec::new();
        children.write(export::Format::Csv, &mut csv, &Monitor::new())?;
        for (line, child) in str::from_utf8(&csv)?.lines().skip(1).zip_eq(children.classes()) {
            let expected = Witness::of(&child.member).unwrap().matrix().to_string();
            prop_assert_eq!(line.rsplit(',').next(), Some(&*expected));
        }
    }

    #[test]
    fn json_lines_are_the_objects_of_canonical_json(pair in [matrix(1..=16), matrix(1..=8)]) {
        let backend = Native::default();
        let mut lines = Vec::new();
        FormWriter::jsonl(&backend, &mut lines).write(&pair)?;
        let objects = canonical_json(&pair, &backend)?;
        prop_assert_eq!(String::from_utf8(lines)?, format!("{}\n", objects.iter().format("\n")));
    }

    #[test]
    fn each_parent_is_a_minor(child in matrix(1..=16)) {
        for parent in Relatives::parents(&child, &Native::default())?.classes() {
            let (row, column) = parent.deleted().unwrap();
            prop_assert_eq!(child.minor(row, column), parent.member);
            prop_assert_eq!(ClassName::of(&parent.member), parent.name);
            prop_assert!(parent.determinant > 0 && parent.bordered().is_none());
        }
    }
}
