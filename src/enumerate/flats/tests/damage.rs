//! Stored levels that were changed under valid checksums, and units that lack the sums of the invertible checks.

use super::units::run_on;
use crate::Error;
use crate::enumerate::Blocks;
use crate::enumerate::flats::Flats;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::record::{BlockWriter, LIMB_BITS, Records};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::enumerate::invertible::tests::checks_after;

/// A block of a 6×6 total, with `more` added to the invertible weight of its first flat.
fn with_more_weight(block: &[u8], level: usize, mut more: u128) -> Vec<u8> {
    let goal = Goal::totals(6);
    let length = goal.weight_vector_len(6 - level);
    let mut records = Records::new(block, goal, 6 - level);
    let mut writer = BlockWriter::new(goal);
    while let Some(mut record) = records.next().unwrap() {
        let packed = record.weights.next_weight_vector(length).unwrap();
        let mut weight_vector = vec![0; length];
        for limb in 0..packed.limbs() {
            let scale = packed.factor << (limb * LIMB_BITS);
            packed.for_each(limb, |index, value| weight_vector[index] += scale * u128::from(value));
        }
        weight_vector[length - 1] += std::mem::take(&mut more);
        writer.add_weight_vector(&weight_vector).unwrap();
        writer.end_record(&record.flat).unwrap();
    }
    writer.take_block()
}

#[test]
fn a_changed_invertible_weight_fails_a_check() {
    let flats = Flats::totals(6).unwrap();
    let changed =
        |level, more| checks_after(&flats, level, |block| with_more_weight(block, level, more));
    let passed = changed(2, 0).unwrap();
    for check in [
        "the invertible weight of each unit at rank 4 is divisible by 3!",
        "the invertible count is divisible by 6!",
        "the invertible weights of levels 1 to 3 have the sum that the level below predicts",
    ] {
        assert!(passed.contains(&check.into()), "{passed:?}");
    }
    for level in 0..3 {
        // A multiple of 6! passes both tests of divisibility.
        let message = changed(level, 720).unwrap_err().to_string();
        assert!(message.contains("the level below predicts"), "{message}");
        assert!(matches!(changed(level, 1), Err(Error::Check(_))));
    }
}

/// A block with one flat, all of whose weights are 2. By ones they belong to the 0/1 flat whose r₀ is `row`.
fn block_of(goal: Goal, flat: &Flat, row: u16) -> Vec<u8> {
    let mut writer = BlockWriter::new(goal);
    if goal.by_ones {
        writer.add_member(ZeroOneFlat { row, column: 0 }, 0..1);
    }
    writer.add_weight_vector(&vec![2; goal.weight_vector_len(flat.codimension())]).unwrap();
    writer.end_record(flat).unwrap();
    writer.take_block()
}

#[test]
fn a_basis_that_is_not_that_of_a_flat_is_refused() {
    let root = Flat::root(Cube { n: 4 });
    let scaled = |factor: i16| {
        let mut flat = root.clone();
        flat.kernel[0] = flat.kernel[0].map(|entry| entry * factor);
        flat
    };
    let with_first_form = |entries: [i16; 5]| {
        let mut flat = root.clone();
        flat.kernel[0] = [0; COLUMNS];
        flat.kernel[0][..5].copy_from_slice(&entries);
        flat
    };
    for flats in [Flats::totals(4), Flats::by_ones(4)].map(Result::unwrap) {
        let run = |flat: &Flat, row| run_on(&flats, 1, block_of(flats.goal, flat, row)).map(drop);
        run(&root, 0).unwrap();
        let odd_sum = with_first_form([1, 0, 0, 0, 0]);
        let holds_no_row = with_first_form([0, 1, 1, 0, 0]);
        for flat in [scaled(2), odd_sum, holds_no_row] {
            assert!(run(&flat, 0).unwrap_err().to_string().contains("malformed"), "{flat:?}");
        }
        assert_eq!(run(&root, 1).is_err(), flats.goal.by_ones);
    }
}

#[test]
fn no_changed_bit_of_a_block_makes_a_kernel_panic() {
    let flats = Flats::totals(4).unwrap();
    let block = run_on(&flats, 0, Vec::new()).unwrap().read(0).unwrap().into_owned();
    run_on(&flats, 1, block.clone()).unwrap();
    let mut refused = 0;
    for bit in 0..8 * block.len() {
        let mut changed = block.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        refused += usize::from(matches!(run_on(&flats, 1, changed), Err(Error::Check(_))));
    }
    // The padding alone has 64 bits.
    assert!(refused > 64, "{refused}");
}
