//! The plain method against brute force, published counts and the flats method.

mod parts;
mod units;

use super::{Entries, Plain, Totals, count_zero_one};
use crate::enumerate::flats::Flats;
use crate::enumerate::{Tally, in_memory};
use crate::simd::Isa;
use crate::{BigInt, BigRational, BigUint, Error, Monitor};
use itertools::Itertools;
use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(19);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn entries(text: &str) -> Entries {
    text.parse().unwrap()
}

fn count(n: usize, entries: &Entries) -> Totals {
    Plain::new(n, entries).unwrap().count(&Monitor::new()).unwrap()
}

fn by_flats(flats: Flats) -> Tally {
    let monitor = Monitor::new();
    in_memory::run_levels(&flats, Isa::PORTABLE, u64::MAX, |_, run| run(&monitor), |_, _| Ok(()))
        .unwrap()
}

/// The determinant of some rows on as many columns, expanded along the first row.
fn minor(rows: &[&Vec<BigInt>], columns: &[usize]) -> BigInt {
    let Some((first, rest)) = rows.split_first() else { return BigInt::one() };
    let term = |(position, &column): (usize, &usize)| {
        let others: Vec<_> = columns.iter().copied().filter(|&other| other != column).collect();
        let term = &first[column] * minor(rest, &others);
        if position % 2 == 0 { term } else { -term }
    };
    columns.iter().enumerate().filter(|(_, column)| !first[**column].is_zero()).map(term).sum()
}

/// Looks at every matrix.
fn brute_force(n: usize, entries: &Entries) -> Totals {
    let denominator: BigInt = entries.values().iter().map(BigRational::denom).product();
    let values = entries.values().iter().map(|value| (value * &denominator).to_integer());
    let pairs: Vec<_> = values.zip(entries.weights()).collect();
    let rows: Vec<(Vec<BigInt>, BigUint)> = std::iter::repeat_n(&pairs, n)
        .multi_cartesian_product()
        .map(|row| {
            let weight = row.iter().map(|entry| entry.1).product();
            (row.iter().map(|entry| entry.0.clone()).collect(), weight)
        })
        .collect();
    let columns: Vec<_> = (0..n).collect();
    let mut totals = Totals { strongly_nonsingular: BigUint::ZERO, invertible: BigUint::ZERO };
    for chosen in std::iter::repeat_n(&rows, n).multi_cartesian_product() {
        let matrix: Vec<_> = chosen.iter().map(|row| &row.0).collect();
        let is_regular = |k: usize| !minor(&matrix[..k], &columns[..k]).is_zero();
        if is_regular(n) {
            let weight: BigUint = chosen.iter().map(|row| &row.1).product();
            if (1..n).all(is_regular) {
                totals.strongly_nonsingular += &weight;
            }
            totals.invertible += weight;
        }
    }
    totals
}

/// Mostly small integers, among which minors often vanish; also fractions, and values at and far past 64 bits.
fn any_value() -> impl Strategy<Value = BigRational> {
    let power = prop::sample::select(vec![10, 31, 62, 63, 64, 126, 1000]);
    prop_oneof![
        4 => (-2..=2).prop_map(|value: i32| BigRational::from(BigInt::from(value))),
        2 => (-4..=4, 1..=4).prop_map(|(a, b): (i32, i32)| BigRational::new(a.into(), b.into())),
        2 => (-1..=1, power, -1..=1).prop_map(|(sign, power, offset): (i32, usize, i32)| {
            BigRational::from((BigInt::from(sign) << power) + offset)
        }),
    ]
}

fn any_entries(most: usize) -> impl Strategy<Value = Entries> {
    let weight = prop::sample::select(vec![1u128, 1, 1, 1, 2, 7, 1 << 21, u128::MAX]);
    let weight = weight.prop_map(|weight| BigRational::from(BigInt::from(weight)));
    prop::collection::btree_map(any_value(), weight, 1..=most)
        .prop_map(|pairs| Entries::weighted(pairs).unwrap())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn sizes_one_and_two_equal_brute_force(entries in any_entries(7), n in 1..=2usize) {
        prop_assert_eq!(count(n, &entries), brute_force(n, &entries));
    }

    #[test]
    fn size_three_equals_brute_force(entries in any_entries(3)) {
        prop_assert_eq!(count(3, &entries), brute_force(3, &entries));
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn size_four_equals_brute_force(entries in any_entries(2)) {
        prop_assert_eq!(count(4, &entries), brute_force(4, &entries));
    }
}

#[test]
fn each_kind_of_set_equals_brute_force() {
    let sets = [
        (3, "1,2,3"),
        (3, "-1/2,1/3,0.75"),
        (3, "0,1,2,4"),
        (3, "-2,-1,1,2"),
        (3, "1,2^1000,2^2000"),
        (3, "-2^63,0,2^63"),
        (3, "-2^63,1,9223372036854775807"),
        (4, "1,2"),
        (4, "-1,2^70"),
        (4, "5"),
        (4, "0"),
        (1, "5"),
        (1, "0"),
    ];
    for (n, text) in sets {
        assert_eq!(count(n, &entries(text)), brute_force(n, &entries(text)), "{text} at n = {n}");
    }
}

#[test]
fn invertible_ternary_matrices_are_those_of_oeis_a056989() {
    let published = [2u64, 48, 11808, 27947520, 609653621760, 119288919620689920];
    for (n, published) in (1..).zip(published) {
        assert_eq!(count(n, &entries("-1,0,1")).invertible, published.into());
    }
}

#[test]
fn both_geometries_agree_with_the_flats_method() {
    for n in 1..=7 {
        let tally = by_flats(Flats::totals(n).unwrap());
        let invertible = tally.invertible.iter().sum();
        let expected = Totals { strongly_nonsingular: tally.total(), invertible };
        assert_eq!(count_zero_one(n, &Monitor::new()).unwrap(), expected);
        assert_eq!(count(n, &entries("0,1")), expected);
    }
}

#[test]
fn weights_of_any_width_agree_with_the_table_by_ones() {
    let table = by_flats(Flats::by_ones(6).unwrap());
    for weight in [3u128, 1000, u128::MAX].map(BigInt::from) {
        let pairs = [(BigInt::zero(), BigInt::one()), (BigInt::one(), weight.clone())];
        let weighted = Entries::weighted(pairs.map(|(value, mass)| (value.into(), mass.into())));
        let at_weight = |coefficients: &[BigUint]| {
            coefficients
                .iter()
                .rev()
                .fold(BigUint::ZERO, |sum, next| sum * weight.magnitude() + next)
        };
        let totals = count(6, &weighted.unwrap());
        assert_eq!(totals.strongly_nonsingular, at_weight(&table.sums));
        assert_eq!(totals.invertible, at_weight(&table.invertible));
    }
}

/// A minor is a polynomial in x with small coefficients, so it vanishes at one large x exactly if it does at all.
#[test]
fn a_large_value_counts_the_same_at_every_width() {
    let narrow = count(4, &entries("0,1,1000"));
    for text in ["0,1,2^31", "0,1,3^50"] {
        assert_eq!(count(4, &entries(text)), narrow, "{text}");
    }
}

#[test]
fn shortcuts_give_the_plain_counts() {
    for (text, n) in ["0,-3/2", "0,1", "-7,7"].into_iter().cartesian_product(1..=5) {
        let shortcut = entries(text).shortcut(n).unwrap();
        let tally = by_flats(Flats::totals(shortcut.n).unwrap());
        let totals = count(n, &entries(text));
        assert_eq!(totals.strongly_nonsingular, tally.total() * &shortcut.factor);
        assert_eq!(totals.invertible, tally.invertible.iter().sum::<BigUint>() * &shortcut.factor);
    }
    for text in ["1,2", "-1,0,1", "1"] {
        assert_eq!(entries(text).shortcut(4), None);
    }
}

#[test]
fn a_job_out_of_reach_is_refused_with_its_size() {
    let many = Entries::new((0..2000usize).map(|power| (BigInt::one() << power).into())).unwrap();
    for (n, entries) in
        [(9, entries("-1,0,1")), (12, entries("0,1,2")), (4, many.clone()), (12, many)]
    {
        let Err(Error::Input(message)) = Plain::new(n, &entries) else {
            panic!("n = {n} was taken")
        };
        assert!(message.contains("flats") && message.contains("core-years"), "{message}");
    }
    for n in [0, 13, usize::MAX] {
        assert!(Plain::new(n, &entries("1,2")).unwrap_err().to_string().contains("1 to 12"));
    }
}

#[test]
fn a_cancelled_count_stops() {
    let monitor = Monitor::new();
    monitor.cancel();
    let outcome = Plain::new(6, &entries("0,1,2")).unwrap().count(&monitor);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
