use super::flags::Subsets;
use super::*;
use crate::matrix::{Labelling, regular};
use crate::simd::Isa;
use itertools::{Itertools, iproduct};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn samples(n: usize, count: usize) -> Vec<BitMatrix> {
    let mut random = ChaCha8Rng::seed_from_u64(n as u64);
    (0..count).map(|_| BitMatrix::tabulate(n, |_, _| random.random())).collect()
}

#[test]
fn the_sweep_equals_bareiss() {
    let sizes = [(0, 1), (1, 4), (2, 9), (3, 9), (4, 9), (5, 9), (6, 9), (7, 9), (8, 2), (9, 1)];
    let mut parents: Vec<_> = sizes.into_iter().flat_map(|(n, count)| samples(n, count)).collect();
    // The largest 7×7 determinant, 32.
    parents.push(regular::circulant(7, 0b001_0111));
    let (mut plain, mut fast) = (Vec::new(), Vec::new());
    for parent in parents {
        Bareiss.borders(&parent, &mut plain).unwrap();
        let counts = count_listed_borders(&Sweep::new(Isa::PORTABLE), &parent).unwrap();
        for isa in Isa::available() {
            Sweep::new(isa).borders(&parent, &mut fast).unwrap();
            assert!(plain == fast, "{parent} on {isa}");
            assert_eq!(
                Sweep::new(isa).count_borders(&parent).unwrap(),
                counts,
                "{parent} on {isa}"
            );
        }
    }
    assert!(Bareiss.borders(&samples(11, 1)[0], &mut plain).is_err());
}

#[test]
fn the_adjugate_holds_the_cofactors() {
    for matrix in (1..=16).flat_map(|n| samples(n, 3)).chain(regular::designs()) {
        let adjugate = Adjugate::<16>::of(&matrix);
        assert_eq!(i64::from(adjugate.determinant), determinant(&matrix), "{matrix}");
        for (i, j) in iproduct!(0..matrix.size(), 0..matrix.size()) {
            let cofactor = (-1i64).pow((i + j) as u32) * determinant(&matrix.minor(i, j));
            assert_eq!(i64::from(adjugate.entries[j][i]), cofactor, "{matrix}");
        }
    }
}

#[test]
fn a_witness_has_the_leading_minors_that_it_states() {
    for matrix in (1..=16).flat_map(|n| samples(n, 20)) {
        let Some(witness) = Witness::of(&matrix) else {
            assert_eq!(Adjugate::<16>::of(&matrix).determinant, 0);
            continue;
        };
        assert_eq!(witness.labelling().rearrange(&matrix), witness.matrix());
        for (k, &minor) in witness.leading_minors().iter().enumerate() {
            let block = BitMatrix::tabulate(k + 1, |i, j| witness.matrix().get(i, j));
            assert!(minor != 0 && minor == i64::from(Adjugate::<16>::of(&block).determinant));
        }
    }
}

#[test]
fn flags_count_the_good_orders() {
    for matrix in (1..=5).flat_map(|n| samples(n, 8)) {
        let orders: Vec<_> = (0..matrix.size() as u8).permutations(matrix.size()).collect();
        let good = iproduct!(&orders, &orders).filter(|(rows, columns)| {
            let labelling = Labelling::new(rows, columns, false).unwrap();
            is_strongly_nonsingular(&labelling.rearrange(&matrix))
        });
        assert_eq!(
            Subsets::new(matrix.size()).flags::<usize, 1>(&[matrix]),
            [good.count()],
            "{matrix}"
        );
    }
}
