//! Compares the kernels by ones with the reference versions in `flats/tests/`, on every code path and up to n = 10.

use super::finish::Finisher;
use super::{Done, Entry, FamilyFilter, Layout, Pusher, Table, finish_or_store, lone_entry};
use crate::enumerate::Blocks;
use crate::enumerate::flats::arena::Arena;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::tests::plain::{self, Case, WeightVectors};
use crate::enumerate::flats::tests::{
    any_flat, consumed, finished, hard_flats, random_weight_vector, seeded, span,
};
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use crate::simd::Isa;
use itertools::Itertools;
use proptest::prelude::*;
use rand::SeedableRng;
use rand::seq::IteratorRandom;
use rand_chacha::ChaCha8Rng;
use std::sync::Arc;

/// Runs `test` on the family of `flat`, in which up to `members` members have random weights.
fn with_entry<T>(
    cube: Cube,
    flat: &Flat,
    members: usize,
    test: impl FnOnce(Layout, Arc<Entry>) -> T,
) -> T {
    let layout = Layout::new(cube, flat.codimension());
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    Arena::default().with_allocator(1 << 28, |allocator| {
        let entry = lone_entry(layout, flat.clone(), allocator, Isa::from_env().unwrap()).unwrap();
        // The children of a narrow family may be narrow too, and must hold the sums of a push.
        let bits = match (entry.family.fits_a_word(cube), layout.codimension) {
            (false, _) => 90,
            (true, 3) => 64,
            (true, _) => 42,
        };
        for member in entry.family.members.iter().choose_multiple(random, members) {
            for number in (member.first_weight_vector as usize..).take(member.powers().len()) {
                let weight_vector = random_weight_vector(
                    layout.weight_vector_len,
                    bits,
                    [0, 36, 20][number % 3],
                    random,
                );
                entry.weights().write(layout, number, &weight_vector);
            }
        }
        test(layout, entry)
    })
}

/// The members that have a non-zero weight, in the form that the reference versions take.
fn cases(layout: Layout, entry: &Entry) -> Vec<(Case, WeightVectors)> {
    let mut cases = Vec::new();
    for member in &entry.family.members {
        let mut weight_vectors = vec![vec![0; layout.weight_vector_len]; member.powers().end];
        for (number, power) in (member.first_weight_vector as usize..).zip(member.powers()) {
            entry.weights().read(layout, number, &mut weight_vectors[power]);
        }
        if weight_vectors.iter().flatten().any(|&weight| weight != 0) {
            cases.push((
                Case {
                    cube: layout.cube,
                    flat: entry.family.flat.clone(),
                    zero_one_flat: Some(member.zero_one_flat),
                },
                weight_vectors,
            ));
        }
    }
    cases
}

fn assert_finishes_as(
    cube: Cube,
    flat: &Flat,
    members: usize,
    triples: fn(&Case) -> plain::Triples,
) {
    with_entry(cube, flat, members, |layout, entry| {
        let mut expected = Default::default();
        for (case, weight_vectors) in cases(layout, &entry) {
            plain::weigh(&mut expected, &triples(&case), &weight_vectors);
        }
        let mut finisher = Finisher::new(layout);
        for isa in Isa::available() {
            finisher.finish(&entry, isa).unwrap();
            assert_eq!(finished(finisher.take_sums()), expected, "{flat:?} on {isa}");
        }
    })
}

/// Pushes the parent twice into each of three buckets, so that every child is merged at least once.
fn assert_push_matches_reference(cube: Cube, flat: &Flat, members: usize, split_families: bool) {
    let (parents, stored) = with_entry(cube, flat, members, |layout, entry| {
        (
            cases(layout, &entry),
            consumed(Isa::PORTABLE, |work| {
                finish_or_store(layout, std::slice::from_ref(&entry), 1, work, 0)
            })
            .1,
        )
    });
    let children =
        parents.iter().flat_map(|(case, weight_vectors)| plain::push(case, weight_vectors));
    let mut expected = plain::fingerprint(&children.collect_vec());
    expected.values_mut().for_each(|sum| *sum *= 2);

    let layout = Layout::new(cube, flat.codimension() - 1);
    let arena = Arena::default();
    for isa in Isa::available() {
        let mut children = Vec::new();
        for index in 0..3 {
            let filter = FamilyFilter::new(
                index,
                3,
                cube.largest_gram_determinant(layout.codimension),
                split_families,
            );
            arena.with_allocator(1 << 30, |allocator| {
                let done = Done::new();
                let table = Table::new(layout, allocator, &done);
                (0..2).for_each(|_| {
                    Pusher::new(&table, &filter, isa).push(&stored.read(0).unwrap()).unwrap()
                });
                children.extend(
                    table.into_gathered().entries.iter().flat_map(|entry| cases(layout, entry)),
                );
            });
        }
        assert!(plain::fingerprint(&children) == expected, "{flat:?} on {isa}");
    }
}

/// The ones of each basis of the flat that starts with r₀.
fn ones_of_bases(cube: Cube, flat: &Flat, zero_one_flat: ZeroOneFlat) -> Vec<usize> {
    let case = Case { cube, flat: flat.clone(), zero_one_flat: Some(zero_one_flat) };
    let rank = cube.n - flat.codimension();
    // Negating the columns of r₀ makes it row 0, which the root holds.
    let is_basis = |rows: &Vec<u16>| {
        let add_row = |span: Flat, row: &u16| {
            span.child(&span.point((row ^ zero_one_flat.row).into())).unwrap()
        };
        rows.iter().fold(Flat::root(cube), add_row).codimension() == flat.codimension()
    };
    let bases = flat.rows_inside(cube).into_iter().combinations(rank).filter(is_basis);
    bases.map(|rows| rows.iter().map(|&row| case.power(row.into())).sum()).collect()
}

fn assert_degree_ranges_are_exact(cube: Cube, flat: &Flat) {
    let members = with_entry(cube, flat, 0, |_, entry| entry.family.members.clone());
    for member in members.iter().step_by(members.len().div_ceil(3)) {
        let (least, most) = ones_of_bases(cube, flat, member.zero_one_flat)
            .into_iter()
            .minmax()
            .into_option()
            .unwrap();
        assert_eq!(member.powers(), least..most + 1, "{flat:?}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn finishing_equals_a_loop_over_the_last_three_rows((cube, flat) in any_flat(3..=6, 3)) {
        assert_finishes_as(cube, &flat, 3, plain::triples_by_rows);
    }

    #[test]
    fn pushing_equals_the_reference_with_whole_and_split_families((cube, flat) in prop_oneof![any_flat(4..=8, 4), any_flat(5..=7, 5)], split_families: bool) {
        assert_push_matches_reference(cube, &flat, usize::from(u8::MAX), split_families);
    }

    #[test]
    fn a_degree_range_runs_from_the_lightest_basis_to_the_heaviest((cube, flat) in any_flat(4..=8, 3)) {
        assert_degree_ranges_are_exact(cube, &flat);
    }
}

#[test]
fn degree_ranges_are_exact_in_a_flat_with_too_many_rows_for_its_dual() {
    let cube = Cube { n: 8 };
    let flat = span(cube, 3, &[0b1101_0000, 0b0110_1000]);
    assert!(flat.rows_inside(cube).len() > 16);
    assert_degree_ranges_are_exact(cube, &flat);
}

#[test]
fn the_lanes_equal_the_reference_sum_over_lines_up_to_the_heaviest_flats() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    for cube in (7..=10).map(|n| Cube { n }) {
        for flat in hard_flats(cube, 3, random) {
            assert_finishes_as(cube, &flat, 4, plain::triples_by_lines);
        }
    }
}

#[test]
fn every_lane_of_a_family_of_size_10_equals_the_reference_sum() {
    let cube = Cube { n: 10 };
    let flat = &hard_flats(cube, 3, &mut ChaCha8Rng::seed_from_u64(5))[4];
    assert!(with_entry(cube, flat, 0, |_, entry| entry.family.members.len()) > 16);
    assert_finishes_as(cube, flat, usize::from(u8::MAX), plain::triples_by_lines);
}

#[test]
fn pushing_equals_the_reference_at_the_largest_size() {
    let cube = Cube { n: 10 };
    for flat in hard_flats(cube, 4, &mut ChaCha8Rng::seed_from_u64(3)) {
        assert_push_matches_reference(cube, &flat, 2, false);
    }
}
