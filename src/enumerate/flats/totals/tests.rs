//! Compares the kernels for totals with the reference versions, on every code path and up to n = 11.

use super::{KeySubset, Layout, Push, PushError, Pusher, Table, finish_or_store};
use crate::enumerate::Blocks;
use crate::enumerate::flats::arena::Arena;
use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::tests::plain::{self, Case, WeightVectors};
use crate::enumerate::flats::tests::{
    any_flat, consumed, finished, hard_flats, random_weight_vector, seeded, span,
};
use crate::simd::Isa;
use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

fn assert_finishes_as(case: &Case, triples: &plain::Triples) {
    let layout = Layout::new(case.cube, 3);
    let weight_vector =
        random_weight_vector(layout.weight_vector_len, 112, 0, &mut ChaCha8Rng::seed_from_u64(1));
    let entry = layout.entry(&case.flat, &weight_vector);
    let mut expected = Default::default();
    plain::weigh(&mut expected, triples, &vec![weight_vector]);
    for isa in Isa::available() {
        let (tally, _) = consumed(isa, |work| finish_or_store(layout, &[&entry], 1, work, 0));
        assert_eq!(finished(tally), expected, "{case:?} on {isa}");
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn finishing_equals_a_loop_over_the_last_three_rows((cube, flat) in any_flat(3..=6, 3)) {
        let case = Case { cube, flat, zero_one_flat: None };
        let triples = plain::triples_by_rows(&case);
        prop_assert_eq!(&triples, &plain::triples_by_lines(&case));
        assert_finishes_as(&case, &triples);
    }
}

#[test]
fn finishing_equals_the_reference_sum_over_lines_at_the_largest_sizes() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    for cube in (7..=11).map(|n| Cube { n }) {
        for flat in hard_flats(cube, 3, random) {
            let case = Case { cube, flat, zero_one_flat: None };
            assert_finishes_as(&case, &plain::triples_by_lines(&case));
        }
    }
}

/// Stores one parent, pushes it `times` times into each of three buckets, and returns the merged children.
fn push(
    parent: &Case,
    weight_vector: &[u128],
    times: usize,
    isa: Isa,
) -> Vec<(Case, WeightVectors)> {
    let cube = parent.cube;
    let below = Layout::new(cube, parent.flat.codimension());
    let (_, stored) = consumed(isa, |work| {
        finish_or_store(below, &[&below.entry(&parent.flat, weight_vector)], 1, work, 0)
    });
    let block = stored.read(0).unwrap();
    let layout = Layout::new(cube, below.codimension - 1);
    Arena::default().with_allocator(1 << 28, |allocator| {
        let table = Table::new(layout, allocator, 2);
        for index in 0..3 {
            let bucket = Bucket::new(index, 3, cube.largest_gram_determinant(layout.codimension));
            let mut pusher = Pusher::new(&table, &bucket, KeySubset::WHOLE);
            let pushed = (0..times).try_for_each(|_| isa.run(Push(&mut pusher, &block)));
            pushed.and_then(|()| pusher.flush()).map_err(PushError::into_error).unwrap();
        }
        let read = |entry| {
            let mut weight_vector = Vec::new();
            layout.read_weights(entry, &mut weight_vector);
            (Case { cube, flat: layout.flat(entry), zero_one_flat: None }, vec![weight_vector])
        };
        table.into_entries().into_iter().map(read).collect()
    })
}

fn assert_pushes_as_the_reference(parent: &Case, weight_vector: &[u128], times: usize) {
    let all = weight_vector.iter().map(|weight| weight * times as u128).collect();
    let expected = plain::fingerprint(&plain::push(parent, &vec![all]));
    for isa in Isa::available() {
        assert!(
            plain::fingerprint(&push(parent, weight_vector, times, isa)) == expected,
            "{parent:?} on {isa}"
        );
    }
}

#[test]
fn pushing_equals_the_reference_with_weights_of_every_width() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    for (n, codimension) in [(5, 5), (7, 5), (4, 4), (8, 4), (10, 4), (11, 4)] {
        let cube = Cube { n };
        let widths = [(96, 0), (56, 30), (20, 0), (57, 0), (96, 70), (40, 5), (64, 33)];
        for (flat, (bits, factor_bits)) in
            hard_flats(cube, codimension, random).into_iter().zip(widths)
        {
            let weight_vector = random_weight_vector(
                Layout::new(cube, codimension).weight_vector_len,
                bits,
                factor_bits,
                random,
            );
            // Twice, so that every child is merged at least once.
            assert_pushes_as_the_reference(
                &Case { cube, flat, zero_one_flat: None },
                &weight_vector,
                2,
            );
        }
    }
}

#[test]
fn a_weight_that_fills_its_word_is_widened() {
    let cube = Cube { n: 6 };
    let parent = Case { cube, flat: span(cube, 4, &[7, 25]), zero_one_flat: None };
    assert_pushes_as_the_reference(
        &parent,
        &vec![(1 << 53) - 1; Layout::new(cube, 4).weight_vector_len],
        1000,
    );
}
