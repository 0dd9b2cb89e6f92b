use super::engine::count_listed_borders;
use super::flags::Subsets;
use super::*;
use crate::matrix::arbitrary::{matrix, matrix_or_regular, seeded};
use crate::matrix::{BitMatrix, Labelling, regular};
use crate::simd::Isa;
use itertools::{Itertools, iproduct};
use proptest::prelude::*;

fn assert_sweep_equals_bareiss(parent: &BitMatrix) {
    let mut plain = Vec::new();
    Bareiss.borders(parent, &mut plain).unwrap();
    let counts = count_listed_borders(&Sweep::new(Isa::PORTABLE), parent).unwrap();
    for isa in Isa::available() {
        let mut fast = Vec::new();
        Sweep::new(isa).borders(parent, &mut fast).unwrap();
        assert!(plain == fast, "{parent} on {isa}");
        assert_eq!(Sweep::new(isa).count_borders(parent).unwrap(), counts, "{parent} on {isa}");
    }
}

#[test]
fn the_sweep_equals_bareiss_at_its_limits() {
    let empty = BitMatrix::tabulate(0, |_, _| false);
    let largest_determinant_of_size_7 = regular::circulant(7, 0b001_0111);
    assert_sweep_equals_bareiss(&empty);
    assert_sweep_equals_bareiss(&largest_determinant_of_size_7);
    assert_sweep_equals_bareiss(&regular::circulant(8, 0b0001_0011));
    assert_sweep_equals_bareiss(&regular::circulant(9, 0b0_1001_0111));
    assert!(Bareiss.borders(&regular::circulant(11, 1), &mut Vec::new()).is_err());
}

#[test]
fn leading_minors_are_those_of_the_matrix_as_it_stands() {
    assert_eq!(leading_minors(&"011/101/110".parse().unwrap()), [0, -1, 2]);
}

#[test]
fn an_expansion_shows_its_numbers() {
    let expansion = BorderExpansion::of(&"011/101/110".parse().unwrap());
    assert_eq!(expansion.to_string(), "0*(-1)-(-2)=2");
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_sweep_equals_bareiss(parent in matrix(1..=7)) {
        assert_sweep_equals_bareiss(&parent);
    }

    #[test]
    fn flags_count_the_good_orders(matrix in matrix(1..=5)) {
        let n = matrix.size();
        let orders = (0..n as u8).permutations(n).collect_vec();
        let good = iproduct!(&orders, &orders).filter(|(rows, columns)| {
            let labelling = Labelling::new(rows, columns, false).unwrap();
            is_strongly_nonsingular(&labelling.rearrange(&matrix))
        });
        prop_assert_eq!(Subsets::new(n).flags::<usize, 1>(&[matrix]), [good.count()]);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_adjugate_holds_the_cofactors(matrix in matrix_or_regular(1..=16)) {
        let adjugate = Adjugate::<16>::of(&matrix);
        prop_assert_eq!(i64::from(adjugate.determinant), determinant(&matrix));
        for (i, j) in iproduct!(0..matrix.size(), 0..matrix.size()) {
            let cofactor = (-1i64).pow((i + j) as u32) * determinant(&matrix.minor(i, j));
            prop_assert_eq!(i64::from(adjugate.entries[j][i]), cofactor);
        }
    }

    #[test]
    fn an_expansion_gives_the_determinant(matrix in matrix(1..=16)) {
        prop_assert_eq!(BorderExpansion::of(&matrix).determinant(), determinant(&matrix));
    }

    #[test]
    fn a_witness_has_the_leading_minors_that_it_states(matrix in matrix(1..=16)) {
        let Some(witness) = Witness::of(&matrix) else {
            prop_assert_eq!(Adjugate::<16>::of(&matrix).determinant, 0);
            return Ok(());
        };
        prop_assert_eq!(witness.labelling().rearrange(&matrix), witness.matrix());
        for (order, &minor) in (1..).zip(witness.leading_minors()) {
            let block = witness.matrix().leading_block(order);
            prop_assert_ne!(minor, 0);
            prop_assert_eq!(minor, i64::from(Adjugate::<16>::of(&block).determinant));
        }
    }
}
