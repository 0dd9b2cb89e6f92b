//! Units, their memory, and their stored blocks.

use super::super::cube::Cube;
use super::super::integer::Int;
use super::super::{Plain, block};
use super::parts::any_integer;
use super::{count, entries, seeded};
use crate::enumerate::in_memory::{MemoryLevel, MemorySink};
use crate::enumerate::invertible::tests::checks_after;
use crate::enumerate::{Blocks, Enumerator, Sink, Tally, Unit, Work};
use crate::simd::Isa;
use crate::{BigUint, Error, Monitor, Result};
use proptest::prelude::*;

/// The blocks of rank 2 for 5×5 matrices, in hexadecimal: the entries on one line, and then a block on each.
const VERSION_1: &str = include_str!("version-1.txt");

fn run_level(
    plain: &Plain,
    level: usize,
    parents: &MemoryLevel,
    memory: u64,
) -> Result<(MemoryLevel, Tally)> {
    let mut made = MemoryLevel::default();
    let mut tally = Tally::default();
    for index in 0..plain.levels()[level].units {
        let sink = MemorySink::default();
        let work =
            Work { parents, sink: &sink, memory, isa: Isa::PORTABLE, monitor: &Monitor::new() };
        tally.merge(&plain.run(Unit { level, index }, &work)?);
        made.push(index, sink);
    }
    plain.check(level, &tally, Isa::PORTABLE)?;
    Ok((made, tally))
}

/// The blocks of the last stored level.
fn last_blocks(plain: &Plain, memory: u64) -> Result<Vec<Vec<u8>>> {
    let mut blocks = MemoryLevel::default();
    for level in 0..plain.levels().len() - 1 {
        blocks = run_level(plain, level, &blocks, memory)?.0;
    }
    (0..blocks.count()).map(|block| Ok(blocks.read(block)?.into_owned())).collect()
}

fn finish(plain: &Plain, blocks: &[Vec<u8>]) -> Result<Tally> {
    let sink = MemorySink::default();
    blocks.iter().try_for_each(|block| sink.put(block.clone()))?;
    let mut parents = MemoryLevel::default();
    parents.push(0, sink);
    Ok(run_level(plain, plain.levels().len() - 1, &parents, u64::MAX)?.1)
}

#[test]
fn any_cut_gives_the_same_count() {
    let plain = Plain::new(5, &entries("0,1,2")).unwrap();
    let expected = plain.count(&Monitor::new()).unwrap();
    for unit_counts in [&[1, 1, 1][..], &[9, 3, 7, 2], &[40]] {
        let resplit = plain.clone().with_buckets(unit_counts).unwrap();
        assert_eq!(resplit.count(&Monitor::new()).unwrap(), expected);
    }
    assert!(plain.with_buckets(&[0]).is_err());
}

#[test]
fn blocks_do_not_depend_on_the_memory() {
    let plain = Plain::new(5, &entries("0,1,2")).unwrap();
    let roomy = last_blocks(&plain, u64::MAX).unwrap();
    assert!(roomy.len() > 1);
    assert_eq!(last_blocks(&plain, 30_000).unwrap(), roomy);
    assert!(matches!(last_blocks(&plain, 100), Err(Error::Unavailable(_))));
}

#[test]
fn a_table_of_products_may_be_taken_in_passes() {
    let many = entries(&(-100..100).map(|value| value.to_string()).collect::<Vec<_>>().join(","));
    let plain = Plain::new(2, &many).unwrap();
    let (_, tally) = run_level(&plain, 0, &MemoryLevel::default(), 0).unwrap();
    assert_eq!(tally.total(), count(2, &many).strongly_nonsingular);
}

#[test]
fn a_lost_or_repeated_block_fails_the_check() {
    let plain = Plain::new(5, &entries("0,1,2")).unwrap();
    let blocks = last_blocks(&plain, u64::MAX).unwrap();
    assert!(matches!(finish(&plain, &blocks[1..]), Err(Error::Check(_))));
    assert!(matches!(finish(&plain, &[&blocks, &blocks[..1]].concat()), Err(Error::Check(_))));
}

#[test]
fn a_changed_invertible_weight_fails_a_check() {
    let plain = Plain::new(5, &entries("-1,0,1")).unwrap();
    let changed = |rank: usize, more: i64| {
        checks_after(&plain, rank, |stored| {
            let mut flats = block::read(&plain.cube, rank, stored).unwrap();
            flats[0].weights.independent += &Int::Small(more);
            let mut bytes = stored[..1].to_vec();
            for flat in flats {
                let independent = vec![flat.weights.independent];
                let integers = [flat.span.minors, flat.weights.strong, independent].concat();
                bytes.extend(block::encode(&integers));
            }
            bytes
        })
    };
    let passed = changed(2, 0).unwrap();
    for check in [
        "the invertible weight of each unit at rank 2 is divisible by 2^2·2!",
        "the invertible count is divisible by 2^5·5!",
        "the invertible weights of levels 1 to 3 have the sum that the level below predicts",
    ] {
        assert!(passed.contains(&check.into()), "{passed:?}");
    }
    for rank in 0..3 {
        // A multiple of 2^5·5! passes both tests of divisibility.
        let message = changed(rank, 3840).unwrap_err().to_string();
        assert!(message.contains("the level below predicts"), "{message}");
    }
    let message = changed(2, 1).unwrap_err().to_string();
    assert!(message.contains("of a unit at rank 2 is not divisible"), "{message}");
}

#[test]
fn the_blocks_of_version_1_are_read_and_still_written() {
    for case in VERSION_1.split("\n\n") {
        let mut lines = case.lines();
        let entries = entries(lines.next().unwrap());
        let from_hex = |line: &str| {
            (0..line.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(&line[at..at + 2], 16).unwrap())
                .collect()
        };
        let stored: Vec<Vec<u8>> = lines.map(from_hex).collect();
        let plain = Plain::new(5, &entries).unwrap();
        assert_eq!(last_blocks(&plain, u64::MAX).unwrap(), stored, "{entries}");
        let total: BigUint = finish(&plain, &stored).unwrap().total();
        assert_eq!(total, count(5, &entries).strongly_nonsingular);
    }
}

#[test]
fn a_later_version_or_a_cut_block_is_refused() {
    let plain = Plain::new(5, &entries("-1,0,1")).unwrap();
    let mut block = last_blocks(&plain, u64::MAX).unwrap().remove(0);
    block.pop();
    assert!(matches!(finish(&plain, &[block.clone()]), Err(Error::Check(_))));
    block[0] = 2;
    assert!(finish(&plain, &[block]).unwrap_err().to_string().contains("version 2"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn stored_integers_come_back(minor in any_integer()) {
        let integers = [minor.into(), Int::ONE, Int::ZERO, Int::ZERO, Int::ZERO];
        let bytes = [vec![1], block::encode(&integers)].concat();
        let flats = block::read(&Cube::new(2, &entries("0,1")), 1, &bytes).unwrap();
        prop_assert_eq!(&flats[0].span.minors[..], &integers[..2]);
    }

    #[test]
    fn no_bytes_make_the_finish_panic(bytes in prop::collection::vec(0..6u8, 21)) {
        let plain = Plain::new(5, &entries("1,2")).unwrap();
        prop_assert!(finish(&plain, &[[vec![1], bytes].concat()]).is_err());
    }
}
