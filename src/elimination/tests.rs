//! The modular elimination against plain ones.

use super::prime::Prime;
use super::*;
use crate::simd::Isa;
use crate::{BigInt, BigRational, Error, Monitor};
use num_traits::{One, Signed, Zero};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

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
    let (mut rank, mut previous, mut sign) = (0, BigRational::one(), BigRational::one());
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
        (rank, previous) = (rank + 1, pivot[k].clone());
    }
    (rank, if rank == width { sign * previous } else { BigRational::zero() })
}

fn check(a: &RationalMatrix) -> Inspection {
    let (n, found) = (a.n(), run(a, Detail::Factors).unwrap());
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

#[test]
fn random_matrices_agree_with_bareiss() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for round in 0..200 {
        let (n, density) = (random.random_range(1..8), random.random_range(0.2..1.0));
        let (above, below) = [(1, 1), (9, 1), (5, 12), (i64::MAX, 3)][round % 4];
        check(&RationalMatrix::from_fn(n, |_, _| {
            let top = random.random_range(-above..=above) * i64::from(random.random_bool(density));
            BigRational::new(top.into(), random.random_range(1..=below).into())
        }));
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
    assert_eq!(prime.dot(&[prime.0 - 1; 1000], &[prime.0 - 1; 1000]), 1000);
}

#[test]
fn work_is_refused_past_the_limit_and_can_be_cancelled() {
    let hilbert =
        |n| RationalMatrix::from_fn(n, |i, j| BigRational::new(1.into(), (i + j + 1).into()));
    assert!(run(&hilbert(500), Detail::Growth).unwrap_err().to_string().contains("limits"));
    let monitor = Monitor::new();
    monitor.cancel();
    let cancelled = inspect(&hilbert(5), Detail::Growth, Isa::PORTABLE, &monitor);
    assert!(matches!(cancelled, Err(Error::Cancelled)));
}
