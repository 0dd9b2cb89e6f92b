//! Integers, entries, symmetries and the fast path, each on its own.

use super::super::cube::Cube;
use super::super::finish::Plane;
use super::super::flat::{Flat, Weights};
use super::super::integer::{Int, make_primitive};
use super::super::span::Span;
use super::super::symmetry::{Symmetry, fingerprint};
use super::super::words::WordPlane;
use super::{Entries, any_entries, entries, seeded};
use crate::{BigInt, Monitor};
use itertools::Itertools;
use num_integer::Integer;
use num_traits::Zero;
use proptest::prelude::*;

/// Integers next to the powers of two at which sums and products leave 64 bits.
pub(super) fn any_integer() -> impl Strategy<Value = BigInt> {
    let power = prop::sample::select(vec![0, 6, 31, 32, 62, 63, 64, 127, 300]);
    (-1..=1, power, -2..=2)
        .prop_map(|(sign, power, offset): (i32, usize, i32)| (BigInt::from(sign) << power) + offset)
}

fn span_of(cube: &Cube, rows: &[Vec<i64>]) -> Option<Span> {
    rows.iter().try_fold(Span::origin(), |span, row| {
        span.with_row(cube, &row.iter().copied().map(Int::Small).collect::<Vec<_>>())
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn integers_widen_and_narrow_exactly(a in any_integer(), b in any_integer()) {
        let x = Int::from(a.clone());
        let y = Int::from(b.clone());
        prop_assert_eq!(&x + &y, (&a + &b).into());
        prop_assert_eq!(&x - &y, (&a - &b).into());
        prop_assert_eq!(&x * &y, (&a * &b).into());
        prop_assert_eq!([&x, &y].into_iter().sum::<Int>(), (&a + &b).into());
        prop_assert_eq!(x.bits(), a.bits());
        prop_assert_eq!((-&x).residue(), -x.residue());
        if !b.is_zero() {
            prop_assert_eq!(&x / &y, (&a / &b).into());
            let content = a.gcd(&b) * if b < BigInt::ZERO { -1 } else { 1 };
            let mut vector = [y, x];
            prop_assert!(make_primitive(&mut vector));
            prop_assert_eq!(vector, [b / &content, a / &content].map(Int::from));
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn stored_entries_come_back(entries in any_entries(5)) {
        let json = serde_json::to_string(&entries).unwrap();
        prop_assert_eq!(serde_json::from_str::<Entries>(&json).unwrap(), entries);
    }

    #[test]
    fn relabelled_columns_keep_the_fingerprint_and_the_sizes_of_the_minors(
        rows in prop::collection::vec(prop::collection::vec(-3..=3i64, 6), 3),
        order in Just((0..6).collect::<Vec<usize>>()).prop_shuffle(),
        signs in prop::collection::vec(prop::sample::select(vec![-1, 1]), 6),
    ) {
        let cube = Cube::new(6, &entries("-1,0,1"));
        let relabel = |row: &Vec<i64>| order.iter().map(|&j| signs[j] * row[j]).collect();
        let relabelled: Vec<_> = rows.iter().map(relabel).collect();
        let Some(span) = span_of(&cube, &rows) else { return Ok(()) };
        let image = span_of(&cube, &relabelled).unwrap();
        prop_assert_eq!(fingerprint(&span), fingerprint(&image));

        let normalised = |span: Span| {
            let symmetry = Symmetry::normalising(&cube, &span);
            // Each set's weight is the square of its minor, and must still be after the move.
            let strong = span.minors.iter().map(|minor| minor * minor).collect();
            let flat = Flat { span, weights: Weights { strong, independent: Int::ONE } };
            (symmetry.ties, symmetry.apply(&cube, flat))
        };
        let (ties, flat) = normalised(span);
        let squares: Vec<_> = flat.span.minors.iter().map(|minor| minor * minor).collect();
        prop_assert_eq!(&flat.weights.strong, &squares);
        // With no tie but that of negating all columns, the choice is canonical.
        if ties == 2 {
            prop_assert_eq!(normalised(image).1, flat);
        }
    }

    #[test]
    fn the_fast_path_finds_the_same_lines(
        extra in prop::collection::vec((prop::array::uniform3(-5..=5i64), 1..1i64 << 55), 6..80),
    ) {
        // The first points keep the plane from being so sparse that it is left to the general path.
        let line = (0..5).map(|y| ([1, y, 0], 1));
        compare_paths(line.chain(extra));
    }
}

#[test]
fn the_fast_path_holds_at_its_largest_coordinates() {
    let edges = [-1023, -1022, -1021, -512, -511, -1, 0, 1, 2, 511, 512, 1021, 1022, 1023];
    let points = edges.into_iter().cartesian_product(edges).cartesian_product(edges);
    compare_paths(points.map(|((x, y), z)| ([x, y, z], 1)));
}

fn compare_paths(points: impl Iterator<Item = ([i64; 3], i64)>) {
    let primitive = points.filter_map(|(point, mu)| {
        let mut point = point.map(Int::Small).to_vec();
        make_primitive(&mut point).then_some((point, Int::Small(mu)))
    });
    let points: Vec<_> = primitive.unique_by(|(point, _)| point.clone()).collect();
    let weight = points.iter().map(|(_, mu)| mu).sum();
    let monitor = Monitor::new();
    let in_words = WordPlane::new(&points, &weight).unwrap().collinear_pairs(0, 1, &monitor);
    let in_general = Plane::new(points, &[]).collinear_pairs(0, 1, &monitor);
    assert_eq!(in_words.unwrap(), in_general.unwrap());
}

#[test]
fn entries_are_read_exactly_and_sorted() {
    for text in ["-1,0,1/2,8", "8, 0.5, −1, 0", "{2^3,-1,0,5e-1}", "[-1, 0, 2/4, 8]"] {
        assert_eq!(entries(text).to_string(), "-1,0,1/2,8");
    }
    let refusals = [
        ("", "missing"),
        ("1,,2", "missing"),
        ("1,2,", "missing"),
        ("1/2,0.5", "twice"),
        ("1,x", "not a number"),
        ("1/0", "zero"),
    ];
    for (text, cause) in refusals {
        let message = text.parse::<Entries>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}
