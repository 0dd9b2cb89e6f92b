use super::batch::{Batch, LANES};
use super::parents::Parents;
use super::part::Part;
use super::step::Step;
use super::*;
use crate::canon::{Automorphisms, Canonicalizer, Class, ClassName, Native};
use crate::determinant::{
    Adjugate, DeterminantEngine, Sweep, determinant, is_strongly_nonsingular,
};
use crate::enumerate::{Enumerator, Shard, Tally, in_memory};
use crate::matrix::{BitMatrix, Packed};
use crate::simd::{Isa, Kernel, Simd};
use crate::tables::{ByOnes, Tables};
use crate::{Error, Monitor, Result};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::sync::{Arc, Mutex};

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
    let tally = in_memory::run_levels(&classes, isa, memory, |_, run| run(&Monitor::new()), check)?;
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
    let parents = Parents::of_rows(5, list(5).rows(), Isa::PORTABLE);
    let (native, monitor) = (Native::default(), Monitor::new());
    let step = Step::new(&parents, Part::with_ones(19), &native, Isa::PORTABLE, &monitor);
    let mut whole = Vec::new();
    let mut chunks = Vec::new();
    let sums = step.collect(&mut whole).unwrap();
    let keep = |chunk| {
        chunks.push(chunk);
        Ok(())
    };
    assert_eq!(step.run(100_000, keep).unwrap(), sums);
    let mut joined = chunks.concat();
    joined.sort_by_key(|row| row.form);
    assert!(chunks.len() > 2 && joined == whole);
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

/// Seeded n×n matrices of every density, singular ones among them. Their number fills no whole batch.
fn random_matrices(n: usize) -> Vec<Packed> {
    let mut random = ChaCha8Rng::seed_from_u64(n as u64);
    let mut matrix = |density: f64| {
        let rows: Vec<u16> = (0..n)
            .map(|_| (0..n).map(|j| u16::from(random.random_bool(density)) << j).sum())
            .collect();
        Packed::corner(&BitMatrix::from_row_fn(n, |i| rows[i]))
    };
    (0..100).map(|k| matrix(0.2 + 0.006 * f64::from(k))).collect()
}

#[test]
fn a_batch_gives_the_plain_transposes_and_adjugates() {
    struct Compare(usize);
    impl Kernel for Compare {
        type Output = ();

        crate::simd::entry_points!();
        fn run<S: Simd>(self, simd: S) {
            let n = self.0;
            let matrices = &random_matrices(n)[..LANES];
            let batch = Batch::load(simd, matrices.iter().copied());
            let transposes = batch.transposed().matrices(simd);
            let adjugates = adjugates::Adjugates::of(n, &batch);
            for (lane, matrix) in matrices.iter().enumerate() {
                assert_eq!(transposes[lane], matrix.transposed());
                let plain = Adjugate::<8>::of(&matrix.block(n));
                assert_eq!(i32::from(adjugates.determinants.0[lane]), plain.determinant);
                let entries =
                    adjugates.entries.map(|row| row.map(|entry| i32::from(entry.0[lane])));
                assert_eq!(entries, plain.entries);
            }
        }
    }
    for (isa, n) in Isa::available().into_iter().cartesian_product(1..=8) {
        isa.run(Compare(n));
    }
}

#[test]
fn presorting_keeps_each_class() {
    let forms = |n, matrices: &[Packed]| {
        let mut keys = Vec::new();
        Native::default().keys(n, matrices, &mut keys).unwrap();
        keys
    };
    for (isa, n) in Isa::available().into_iter().cartesian_product(1..=8) {
        let mut matrices = random_matrices(n);
        let before = forms(n, &matrices);
        isa.run(presort::Presort { n, matrices: &mut matrices });
        assert_eq!(forms(n, &matrices), before, "{isa}");
    }
}

#[test]
fn the_borders_of_a_batch_are_those_of_the_engine() {
    for n in 1..=8 {
        let row = |form| ClassRow { form, count: u32::MAX, shape: row::Shape::whole(n) };
        let rows: Vec<_> = random_matrices(n).into_iter().map(row).collect();
        let mut expected = vec![0; (n + 1) * (n + 1) + 1];
        for row in &rows {
            let borders = Sweep::new(Isa::PORTABLE).count_borders(&row.matrix()).unwrap();
            for (sum, borders) in expected[row.ones()..].iter_mut().zip(borders) {
                *sum += u128::from(u32::MAX) * u128::from(borders);
            }
        }
        for isa in Isa::available() {
            assert_eq!(borders::count_extensions(n, &rows, isa).unwrap(), expected, "{isa}");
        }
    }
}

#[test]
fn each_class_is_in_the_part_that_its_members_point_to() {
    let mut all = Vec::new();
    for index in 0..5 {
        let shard = Shard::new(index, 5).unwrap();
        let part =
            ClassList::of_shard(6, shard, &Native::default(), Isa::PORTABLE, &Monitor::new());
        for row in part.unwrap().rows() {
            assert_eq!(ClassList::shard_containing(&row.witness(), 5).unwrap(), shard);
            all.push(*row);
        }
    }
    all.sort_by_key(|row| (row.ones(), row.form));
    assert!(all == list(6).rows());
}

/// The count for n = 9 has this layout. At n = 7 every published value that it checks is known too.
#[test]
fn a_top_level_in_parts_gives_the_table_and_the_histograms_of_the_list() {
    let isa = Isa::from_env().unwrap();
    let classes = Classes::in_parts(7, 9, Arc::new(Native::new(isa))).unwrap();
    let top = classes.levels().len() - 1;
    let units = Mutex::new(Vec::new());
    let keep = |unit: crate::enumerate::Unit, run: &dyn Fn(&Monitor) -> Result<Tally>| {
        let tally = run(&Monitor::new())?;
        units.lock().unwrap().extend((unit.level == top).then(|| tally.clone()));
        Ok(tally)
    };
    let tally = in_memory::run_levels(&classes, isa, u64::MAX, keep, |_, _| Ok(())).unwrap();
    assert_eq!(Some(tally.total()), Tables::published().total(7));
    assert_eq!((tally.items, classes.check(top, &tally, isa).unwrap().len()), (33_091, 6));

    let histograms = Classes::histograms(7, &units.into_inner().unwrap()).unwrap();
    let json = serde_json::to_string(&histograms).unwrap();
    assert_eq!(serde_json::from_str::<Histograms>(&json).unwrap(), histograms);
    let halves = list(6).without_transposition(&Native::default(), &Monitor::new()).unwrap();
    type Statistic = fn(&ClassRow) -> u64;
    let statistics: [(Axis, Statistic); 3] = [
        (Axis::Ones, |row| row.ones() as u64),
        (Axis::Determinant, |row| row.determinant().into()),
        (Axis::GroupOrder, |row| row.group_order().into()),
    ];
    for (list, (axis, statistic)) in [list(6), halves].iter().cartesian_product(statistics) {
        let sums =
            |(value, share): (u64, Share)| (value, share.classes, share.matrices, share.members);
        let kept = histograms.along(axis, list.equivalence());
        assert!(kept.values().all(|share| is_strongly_nonsingular(&share.example.unwrap())));
        assert!(kept.into_iter().map(sums).eq(list.distribution(statistic).into_iter().map(sums)));
    }

    // The first weight is the sum of the counts, and three sums follow for each bin before its example.
    let first_bin = 1 + tally.weights[1..].iter().position(|sum| sum.bits() > 0).unwrap();
    for place in first_bin..first_bin + 3 {
        let mut wrong = tally.clone();
        wrong.weights[place] += 1u8;
        assert!(matches!(classes.check(top, &wrong, isa), Err(Error::Check(_))));
    }
}
