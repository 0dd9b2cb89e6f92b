use super::*;
use crate::matrix::arbitrary::{matrix_and_labelling, matrix_or_regular, seeded};
use crate::matrix::{Labelling, regular};
use itertools::Itertools;
use proptest::prelude::*;
use std::collections::HashSet;

fn factorial(n: u128) -> u128 {
    (1..=n).product()
}

/// Matrices of one size that can be packed. Some batches need the lanes several times.
fn batch() -> impl Strategy<Value = Vec<BitMatrix>> {
    let of_size = |n| prop::collection::vec(matrix_or_regular(n..=n), 1..150);
    (1..=Packed::MAX_SIZE).prop_flat_map(of_size)
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn relabelling_keeps_the_form_that_the_labelling_produces(
        (matrix, labelling) in matrix_and_labelling(1..=16)
    ) {
        let pair = [matrix, labelling.rearrange(&matrix)];
        let plain = pair.iter().map(search).collect_vec();
        for answers in [&Native::default().canonical_all(&pair)?, &plain] {
            prop_assert_eq!(answers[0].form(), answers[1].form());
            for (matrix, answer) in pair.iter().zip(answers) {
                prop_assert_eq!(answer.labelling().rearrange(matrix), answer.form());
                prop_assert_eq!(answer.group_order(), plain[0].group_order());
            }
        }
    }

    #[test]
    fn the_generators_are_automorphisms_and_generate_the_group(matrix in matrix_or_regular(1..=16)) {
        let group = Automorphisms::of(&matrix);
        for generator in group.generators() {
            prop_assert_eq!(generator.rearrange(&matrix), matrix);
        }
        if group.order() <= 2000 {
            prop_assert_eq!(generated(matrix.size(), group.generators()).len() as u128, group.order());
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn keys_equal_forms_on_every_code_path(batch in batch()) {
        let alone = |matrix| Key::of(&Native::new(Isa::PORTABLE).canonical(matrix).unwrap());
        let expected = batch.iter().map(alone).collect_vec();
        let packed = batch.iter().map(Packed::corner).collect_vec();
        for isa in Isa::available() {
            let mut keys = Vec::new();
            Native::new(isa).keys(batch[0].size(), &packed, &mut keys)?;
            prop_assert_eq!(&keys, &expected, "{}", isa);
        }
    }
}

/// Every element of the group that `generators` generate.
fn generated(n: usize, generators: &[Labelling]) -> HashSet<Labelling> {
    let mut frontier = vec![Labelling::identity(n)];
    let mut elements: HashSet<_> = frontier.iter().copied().collect();
    while let Some(first) = frontier.pop() {
        let products = generators.iter().map(|second| compose(&first, second));
        frontier.extend(products.filter(|&product| elements.insert(product)));
    }
    elements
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
