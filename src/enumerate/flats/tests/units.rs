//! Whole units: their passes, their numbers of buckets, their errors and their plans.

use super::{any_flat, seeded};
use crate::enumerate::flats::cube::COLUMNS;
use crate::enumerate::flats::sample::draw::draw;
use crate::enumerate::flats::{Flats, families, totals};
use crate::enumerate::in_memory::{self, MemoryLevel, MemorySink};
use crate::enumerate::{Blocks, Enumerator, Sink, Tally, Unit, Work};
use crate::simd::Isa;
use crate::{Error, Monitor, Result};
use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

fn count(flats: &Flats, memory: u64) -> Tally {
    in_memory::run_levels(
        flats,
        Isa::from_env().unwrap(),
        memory,
        |_, run| run(&Monitor::new()),
        |_, _| Ok(()),
    )
    .unwrap()
}

/// The first unit of a level, with one block for its parents. Returns what it stores.
pub(super) fn run_on(flats: &Flats, level: usize, block: Vec<u8>) -> Result<MemoryLevel> {
    let given = MemorySink::default();
    given.put(block)?;
    let mut parents = MemoryLevel::default();
    parents.push(0, given);
    let sink = MemorySink::default();
    let work = Work {
        parents: &parents,
        sink: &sink,
        memory: 1 << 32,
        isa: Isa::from_env()?,
        monitor: &Monitor::new(),
    };
    flats.run(Unit { level, index: 0 }, &work)?;
    let mut stored = MemoryLevel::default();
    stored.push(0, sink);
    Ok(stored)
}

/// The level below the top, of a count whose lower levels have one unit each.
fn below_the_top(flats: &Flats) -> MemoryLevel {
    let mut parents = MemoryLevel::default();
    for level in 0..flats.levels.len() - 1 {
        let sink = MemorySink::default();
        let work = Work {
            parents: &parents,
            sink: &sink,
            memory: u64::MAX,
            isa: Isa::from_env().unwrap(),
            monitor: &Monitor::new(),
        };
        flats.run(Unit { level, index: 0 }, &work).unwrap();
        parents = MemoryLevel::default();
        parents.push(0, sink);
    }
    parents
}

#[test]
fn a_pair_of_units_has_the_sums_of_each_alone() {
    let by_ones = Flats::by_ones(8).unwrap();
    let of_format_1 = Flats::by_ones(6).unwrap().with_split_families(true);
    for flats in [by_ones, of_format_1, Flats::totals(7).unwrap()] {
        let flats = flats.with_buckets(&[3]).unwrap();
        let unit = |index| Unit { level: flats.levels.len() - 1, index };
        let mut work = Work {
            parents: &below_the_top(&flats),
            sink: &MemorySink::default(),
            memory: u64::MAX,
            isa: Isa::from_env().unwrap(),
            monitor: &Monitor::new(),
        };
        let pair = [unit(2), unit(0)];
        let alone = pair.map(|unit| flats.run(unit, &work).unwrap());
        assert_ne!(alone[0], alone[1]);
        assert_eq!(flats.run_pair(pair, &work).unwrap(), alone);

        // At n = 8 the pair's table then takes several passes.
        work.memory = families::buffer_bytes(1) + 6_000_000;
        assert_eq!(flats.run_pair(pair, &work).unwrap(), alone);

        for bad in [unit(0), unit(3), Unit { level: 0, index: 0 }] {
            assert!(matches!(flats.run_pair([unit(0), bad], &work), Err(Error::Input(_))));
        }
    }
}

#[test]
fn units_are_paired_only_where_a_pass_is_long_and_two_fit() {
    let ten = Flats::by_ones(10).unwrap();
    assert!(ten.pairs_top_units(23_000_000_000));
    assert!(!ten.pairs_top_units(16_000_000_000));
    assert!(!ten.with_split_families(true).pairs_top_units(u64::MAX));
    for flats in [Flats::by_ones(2), Flats::by_ones(9), Flats::totals(11)] {
        assert!(!flats.unwrap().pairs_top_units(u64::MAX));
    }
}

#[test]
fn a_plan_counts_on_pairs_only_where_the_run_would_make_them() {
    let top = |flats: &Flats| flats.levels().pop().unwrap();
    let ten = Flats::by_ones(10).unwrap();
    let paired = top(&ten);
    let under_a_cap = Flats { planned_memory: 16_000_000_000, ..ten.clone() };
    for single in [top(&under_a_cap), top(&ten.with_split_families(true))] {
        assert!(single.core_seconds > paired.core_seconds);
        assert!(single.memory < paired.memory);
    }
}

#[test]
fn a_table_that_misses_its_total_fails_the_check() {
    let isa = Isa::from_env().unwrap();
    let flats = Flats::by_ones(5).unwrap();
    let top = flats.levels.len() - 1;
    let work = |_, run: &dyn Fn(&Monitor) -> Result<Tally>| run(&Monitor::new());
    let valid = in_memory::run_levels(&flats, isa, u64::MAX, work, |_, _| Ok(())).unwrap();
    assert_eq!(flats.check(top, &valid, isa).unwrap().len(), 5);

    let mut wrong_table = valid.clone();
    wrong_table.sums[9] += 1u8;
    let mut wrong_invertible = valid;
    wrong_invertible.invertible[9] += 1u8;
    for (wrong, cause) in [
        (wrong_table, "the table adds up to 1603233,"),
        (wrong_invertible, "the invertible table adds up to 12514321,"),
    ] {
        let message = flats.check(top, &wrong, isa).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_bucket_has_the_same_sums_in_any_number_of_passes() {
    for (flats, memory) in [
        (Flats::by_ones(8), families::buffer_bytes(1) + 6_000_000),
        (Flats::totals(9), totals::buffer_bytes(1) + 14_000_000),
    ] {
        let flats = flats.unwrap();
        // The model is made to expect nothing, so that the table runs full by surprise.
        let mut surprised = flats.clone();
        surprised.levels.iter_mut().for_each(|cost| cost.flats = 1.0);
        assert_eq!(count(&surprised, memory), count(&flats, u64::MAX));
    }
}

#[test]
fn the_cut_of_format_1_has_other_units_with_the_same_sum() {
    let flats = Flats::by_ones(7).unwrap().with_buckets(&[3, 5]).unwrap();
    let top_units = |flats: &Flats| {
        let tallies = std::sync::Mutex::new(Vec::new());
        let watch = |_, run: &dyn Fn(&Monitor) -> Result<Tally>| {
            run(&Monitor::new()).inspect(|tally| tallies.lock().unwrap().push(tally.sums.clone()))
        };
        let whole =
            in_memory::run_levels(flats, Isa::from_env().unwrap(), u64::MAX, watch, |_, _| Ok(()))
                .unwrap();
        (whole.sums, tallies.into_inner().unwrap())
    };
    let (sum, units) = top_units(&flats);
    let (old_sum, old_units) = top_units(&flats.with_split_families(true));
    assert_eq!(old_sum, sum);
    assert_ne!(old_units, units);
}

#[test]
fn a_malformed_block_is_an_error() {
    let of_format_1 = [vec![0, 1, 1, 1, 0, 0, 0], vec![0; 20]].concat();
    let of_format_2 = [vec![0xFF, 2], vec![0; 20]].concat();
    for block in [vec![], vec![0; 9], vec![0xFF; 4000], vec![0xFF, 2], of_format_1, of_format_2] {
        for flats in [Flats::totals(5), Flats::by_ones(5)] {
            assert!(
                matches!(run_on(&flats.unwrap(), 1, block.clone()), Err(Error::Check(_))),
                "{block:?}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_block_that_is_cut_short_is_an_error(by_ones: bool, length: prop::sample::Index) {
        let flats = if by_ones { Flats::by_ones(5) } else { Flats::totals(5) }.unwrap();
        let block = run_on(&flats, 0, Vec::new()).unwrap().read(0).unwrap().into_owned();
        prop_assert!(run_on(&flats, 1, block.clone()).is_ok());
        prop_assert!(run_on(&flats, 1, block[..length.index(block.len())].into()).is_err());
    }

    #[test]
    fn the_adjugate_times_the_gram_matrix_is_its_determinant((_, flat) in any_flat(6..=11, 6)) {
        let gram = flat.gram().unwrap();
        let entry = |a: usize, b: usize| (0..COLUMNS).map(|j| i32::from(flat.kernel[a][j] * flat.kernel[b][j])).sum::<i32>();
        for (a, b) in itertools::iproduct!(0..6, 0..6) {
            let product: i32 = (0..6).map(|k| gram.adjugate[a][k] * entry(k, b)).sum();
            prop_assert_eq!(product, if a == b { gram.determinant as i32 } else { 0 });
        }
    }
}

#[test]
fn sampling_sizes_a_level() {
    let flats = Flats::totals(9).unwrap();
    let random = &mut ChaCha8Rng::seed_from_u64(6);
    let sampled =
        (0..5000).map(|_| draw(flats.goal.cube, 3, random).unwrap().classes).sum::<f64>() / 5000.0;
    let ratio = sampled / count(&flats, u64::MAX).items as f64;
    assert!((0.8..1.2).contains(&ratio), "{ratio}");
}

#[test]
fn the_model_sizes_the_stored_levels() {
    for flats in [Flats::totals(9), Flats::by_ones(8)].map(Result::unwrap) {
        let levels = flats.levels();
        let parents = below_the_top(&flats);
        let ratio = levels[levels.len() - 2].stored_bytes as f64 / parents.bytes() as f64;
        assert!((0.8..1.25).contains(&ratio), "{ratio}");
    }
}
