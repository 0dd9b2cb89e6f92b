use super::*;
use crate::matrix::{Labelling, regular};
use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::HashSet;

/// The hard matrices, and random ones that are sparse, even and dense.
fn samples(random: &mut ChaCha8Rng) -> Vec<BitMatrix> {
    let mut matrices = regular::collection(random);
    for (n, density, _) in iproduct!(1..=16, [0.1, 0.25, 0.5, 0.85], 0..25) {
        matrices.push(BitMatrix::tabulate(n, |_, _| random.random_bool(density)));
    }
    matrices
}

fn factorial(n: u128) -> u128 {
    (1..=n).product()
}

#[test]
fn relabelling_keeps_the_form_that_the_labelling_produces() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for matrix in samples(&mut random) {
        let relabelled = |_| Labelling::random(matrix.size(), &mut random).rearrange(&matrix);
        let copies: Vec<_> = (0..6).map(relabelled).collect();
        let (plain, native) =
            (search::run(&matrix).0, Native::default().canonical(&matrix).unwrap());
        for (copy, answer) in copies.iter().zip(Native::default().canonical_all(&copies).unwrap()) {
            for (answer, expected) in [(answer, native), (search::run(copy).0, plain)] {
                assert_eq!(answer.form(), expected.form(), "{copy}");
                assert_eq!(answer.labelling().rearrange(copy), answer.form(), "{copy}");
                assert_eq!(answer.group_order(), plain.group_order(), "{copy}");
            }
        }
    }
}

#[test]
fn keys_equal_forms_on_every_code_path() {
    let mut matrices = samples(&mut ChaCha8Rng::seed_from_u64(2));
    matrices.sort();
    for batch in matrices.chunk_by(|a, b| a.size() == b.size()).take(Packed::MAX_SIZE) {
        let alone = |matrix| Key::of(&Native::new(Isa::PORTABLE).canonical(matrix).unwrap());
        let expected: Vec<_> = batch.iter().map(alone).collect();
        let packed: Vec<_> = batch.iter().map(Packed::corner).collect();
        for isa in Isa::available() {
            let mut keys = Vec::new();
            Native::new(isa).keys(batch[0].size(), &packed, &mut keys).unwrap();
            assert_eq!(keys, expected, "{isa}");
        }
    }
}

#[test]
fn the_generators_are_automorphisms_and_generate_the_group() {
    for matrix in samples(&mut ChaCha8Rng::seed_from_u64(3)) {
        let group = Automorphisms::of(&matrix);
        assert!(group.generators().iter().all(|g| g.rearrange(&matrix) == matrix), "{matrix}");
        if group.order() > 2000 {
            continue;
        }
        let mut frontier = vec![Labelling::identity(matrix.size())];
        let mut elements: HashSet<_> = frontier.iter().copied().collect();
        while let Some(first) = frontier.pop() {
            let products = group.generators().iter().map(|second| compose(&first, second));
            frontier.extend(products.filter(|&product| elements.insert(product)));
        }
        assert_eq!(elements.len() as u128, group.order(), "{matrix}");
    }
}

fn compose(first: &Labelling, second: &Labelling) -> Labelling {
    let mut sides = [first.rows(), first.columns()];
    sides.rotate_left(second.transposes().into());
    Labelling::tabulate(sides[0].len(), first.transposes() != second.transposes(), |k| {
        (sides[0][usize::from(second.rows()[k])], sides[1][usize::from(second.columns()[k])])
    })
}

#[test]
fn every_class_up_to_four_rows_has_one_form_and_its_true_size() {
    for n in 1..=4 {
        let matrix = |bits: u32| BitMatrix::tabulate(n, |i, j| bits >> (i * n + j) & 1 == 1);
        let all: Vec<_> = (0..1 << (n * n)).map(matrix).collect();
        let plain = all.iter().map(|matrix| search::run(matrix).0).collect();
        for answers in [Native::default().canonical_all(&all).unwrap(), plain] {
            let sizes = answers.iter().counts_by(|answer| (answer.form(), answer.group_order()));
            // OEIS A007139.
            assert_eq!(sizes.len(), [2, 6, 26, 192][n - 1]);
            for ((form, order), size) in sizes {
                assert_eq!(order * size as u128, 2 * factorial(n as u128).pow(2), "{form}");
            }
        }
    }
}

#[test]
fn symmetric_matrices_have_their_known_groups() {
    let order = |matrix| Automorphisms::of(&matrix).order();
    assert_eq!(order(regular::circulant(16, 1)), 2 * factorial(16));
    assert_eq!(order(regular::circulant(16, !0)), 2 * factorial(16).pow(2));
    assert_eq!(order(regular::cycles(&[16])), 64);
    assert_eq!(order(regular::cycles(&[2, 2, 2, 2, 2, 3, 3])), 2 * (1024 * 120) * (36 * 2));
    assert_eq!(regular::designs().map(order)[..5], [168, 660, 11520, 5616, 20160].map(|k| 2 * k));
}

#[test]
fn orbits_keep_rows_apart_from_columns() {
    let group = Automorphisms::of(&"111/010/001".parse().unwrap());
    assert_eq!(group.row_orbits(), [vec![0], vec![1, 2]]);
    assert_eq!(group.column_orbits(), [vec![0], vec![1, 2]]);
    assert!(!group.transposing());
}
