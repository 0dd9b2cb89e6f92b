//! The modular elimination against plain ones.

use super::prime::Prime;
use super::*;
use crate::simd::Isa;
use crate::{BigInt, BigRational, Error, Monitor};
use num_traits::{One, Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn run(matrix: &RationalMatrix, detail: Detail) -> crate::Result<Inspection> {
    inspect(matrix, detail, Isa::from_env().unwrap(), &Monitor::new())
}

fn integers(n: usize, mut entry: impl FnMut(usize, usize) -> i64) -> RationalMatrix {
    RationalMatrix::from_fn(n, |i, j| BigInt::from(entry(i, j)).into())
}

/// The rank of the first `width` columns of some rows and, if that block is square, its determinant.
fn bareiss(matrix: &RationalMatrix, rows: &[usize], width: usize) -> (usize, BigRational) {
    let mut a: Vec<Vec<_>> =
        rows.iter().map(|&i| (0..width).map(|j| matrix[(i, j)].clone()).collect()).collect();
    let mut rank = 0;
    let mut previous = BigRational::one();
    let mut sign = BigRational::one();
    for k in 0..width {
        let Some(found) = (rank..a.len()).find(|&i| !a[i][k].is_zero()) else { continue };
        if found != rank {
            a.swap(found, rank);
            sign = -sign;
        }
        let pivot = a[rank].clone();
        for row in &mut a[rank + 1..] {
            for j in k + 1..width {
                row[j] = (&row[j] * &pivot[k] - &row[k] * &pivot[j]) / &previous;
            }
        }
        rank += 1;
        previous = pivot[k].clone();
    }
    (rank, if rank == width { sign * previous } else { BigRational::zero() })
}

fn check(a: &RationalMatrix) -> Inspection {
    let n = a.n();
    let found = run(a, Detail::Factors).unwrap();
    let all: Vec<usize> = (0..n).collect();
    let (ranks, minors): (Vec<_>, Vec<_>) = (1..=n).map(|k| bareiss(a, &all[..k], k)).unzip();
    assert_eq!((&found.leading_minors, found.rank), (&minors, ranks[n - 1]), "{a:?}");
    let unique = !minors[..n - 1].iter().any(Zero::is_zero);
    let exists = (1..=n).all(|k| bareiss(a, &all, k).0 == ranks[k - 1]);
    assert_eq!((found.lu == LuExistence::Unique, found.lu != LuExistence::None), (unique, exists));
    assert_eq!(found.factors.is_some(), unique);
    assert_eq!(found.row_order.is_some(), !unique && found.rank == n);
    if let Some(order) = &found.row_order {
        assert!((1..=n).all(|k| bareiss(a, &order[..k], k).0 == k));
    }
    if let Some(Factors { lower, upper }) = &found.factors {
        let product = |i, j| (0..=usize::min(i, j)).map(|k| &lower[(i, k)] * &upper[(k, j)]).sum();
        assert_eq!(&RationalMatrix::from_fn(n, product), a);
        assert!((0..n).all(|k| lower[(k, k)].is_one()));
        let norm = |m: &RationalMatrix| m.rows().flatten().map(Signed::abs).max().unwrap();
        let growth = (!norm(a).is_zero()).then(|| norm(lower).max(norm(upper) / norm(a)));
        assert_eq!(found.growth, growth);
    }
    for isa in Isa::available() {
        assert_eq!(inspect(a, Detail::Factors, isa, &Monitor::new()).unwrap(), found, "{isa}");
    }
    let minors_only = Inspection { growth: None, factors: None, ..found.clone() };
    assert_eq!(run(a, Detail::Minors).unwrap(), minors_only);
    found
}

#[test]
fn all_binary_matrices_of_size_three() {
    let found = (0..512).map(|bits| check(&integers(3, |i, j| bits >> (3 * i + j) & 1)));
    assert_eq!(found.filter(Inspection::is_strongly_nonsingular).count(), 68);
}

/// Matrices of small or huge fractions, with up to four zeros for each other entry.
fn matrices() -> impl Strategy<Value = RationalMatrix> {
    let bounds = prop::sample::select(vec![(1, 1i64), (9, 1), (5, 12), (i64::MAX, 3)]);
    (1..8usize, bounds, 1..20u32).prop_flat_map(|(n, (above, below), zeros)| {
        let numerator = prop_oneof![zeros => Just(0), 5 => -above..=above];
        let entry = (numerator, 1..=below)
            .prop_map(|(top, bottom): (i64, i64)| BigRational::new(top.into(), bottom.into()));
        vec(entry, n * n).prop_map(move |entries| RationalMatrix::new(n, entries).unwrap())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_matrix_agrees_with_bareiss(matrix in matrices()) {
        let found = check(&matrix);
        prop_assert!(found.is_strongly_nonsingular() || !one_prime_proves_minors_nonzero(&matrix, Isa::PORTABLE));
    }
}

#[test]
fn primes_that_divide_a_minor_do_no_harm() {
    let product: BigInt = Prime::all().take(40).map(|prime| BigInt::from(prime.0)).product();
    let second = Prime::all().nth(1).unwrap().0;
    for text in
        ["P 1 2; 3 4 5; 6 7 9", "0 P; P 0", "0 0; P 0", "1 1; 0 -P", "Q 1; 1 1", "1/P 1; 1 P"]
    {
        let text = text.replace('P', &product.to_string()).replace('Q', &second.to_string());
        check(&format!("[{text}]").parse().unwrap());
    }
}

#[test]
fn a_hadamard_matrix_meets_the_bound() {
    let n = 256;
    let sylvester = integers(n, |i, j| if (i & j).count_ones() % 2 == 0 { 1 } else { -1 });
    let found = run(&sylvester, Detail::Growth).unwrap();
    assert_eq!(found.leading_minors[n - 1].abs(), BigInt::from(n).pow(128).into());
    assert_eq!(found.growth, Some(BigInt::from(n).into()));
}

#[test]
fn wilkinsons_matrix_doubles_at_each_step() {
    let n = RationalMatrix::MAX_SIZE;
    let matrix = integers(n, |i, j| if i == j || j == n - 1 { 1 } else { -i64::from(i > j) });
    let growth = run(&matrix, Detail::Growth).unwrap().growth;
    assert_eq!(growth, Some((BigInt::one() << (n - 1)).into()));
}

#[test]
fn long_dot_products_do_not_overflow() {
    let prime = Prime::all().next().unwrap();
    assert_eq!(prime.0, Prime::LARGEST.0);
    assert_eq!(prime.dot(&[prime.0 - 1; 1000], &[prime.0 - 1; 1000]), 1000);
}

#[test]
fn work_is_refused_past_the_limit_and_can_be_cancelled() {
    let hilbert =
        |n| RationalMatrix::from_fn(n, |i, j| BigRational::new(1.into(), (i + j + 1).into()));
    assert!(run(&hilbert(500), Detail::Growth).unwrap_err().to_string().contains("limits"));
    assert_eq!(affordable_detail(&hilbert(500)), Some(Detail::Minors));
    let monitor = Monitor::new();
    monitor.cancel();
    let cancelled = inspect(&hilbert(5), Detail::Growth, Isa::PORTABLE, &monitor);
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}
