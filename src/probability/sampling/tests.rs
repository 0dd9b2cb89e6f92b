use super::*;
use crate::probability::{Probability, Size, exact};
use crate::tables::Tables;
use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Bareiss's elimination on big integers.
pub(in crate::probability) fn first_zero(
    mut a: Vec<Vec<BigInt>>,
    property: Property,
) -> Option<usize> {
    let n = a.len();
    let mut previous = BigInt::one();
    for k in 0..n {
        match (k..n).find(|&i| !a[i][k].is_zero()) {
            Some(i) if i == k || property == Property::Invertible => a.swap(i, k),
            _ => return Some(if property == Property::Invertible { n } else { k + 1 }),
        }
        for (i, j) in itertools::iproduct!(k + 1..n, k + 1..n) {
            a[i][j] = (&a[i][j] * &a[k][k] - &a[i][k] * &a[k][j]) / &previous;
        }
        previous = a[k][k].clone();
    }
    None
}

fn sampler(distribution: &str, n: usize, property: Property, isa: Isa) -> Sampler {
    Sampler::new(&distribution.parse().unwrap(), n, property, 5, isa).unwrap()
}

#[test]
fn every_code_path_gives_the_verdicts_of_big_integers() {
    for (distribution, n, samples) in [
        ("bernoulli:1/2", 1, 50),
        ("bernoulli:1/2", 11, 1500),
        ("bernoulli:0.6", 22, 200),
        ("bernoulli:0.06", 52, 12),
        ("bernoulli:1", 3, 5),
        ("bernoulli:0", 3, 5),
        ("sign", 15, 400),
        ("uniform:-2,-1,0,1,2", 50, 8),
        ("uniform:-2039,2039,2038,1", 6, 500),
        ("uniform:-33554429,33554429,33554428", 6, 500),
        ("geometric:6", 7, 1000),
        ("weighted:1/3=1,-0.5=2,2^1000=3", 5, 100),
        // Multiples of the primes in use: nearly every zero residue is a false one.
        ("uniform:0,1,4079,67108859,67108860", 6, 400),
        ("uniform:1,281474754412559,281474754412560,4194287", 6, 400),
    ] {
        assert_verdicts_are_exact(distribution, n, samples);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The values are small multiples of 1 or of a prime in use, so that true and false zeros are both common.
    #[test]
    fn any_law_gives_the_verdicts_of_big_integers(
        values in prop::collection::vec((-2..3i64, prop::sample::select(&[1, 4079, 67_108_859][..]), 1..9u8), 1..5),
        n in 1..9usize,
    ) {
        let pair = |&(multiple, unit, weight): &(i64, i64, u8)| format!("{}={weight}", multiple * unit);
        let pairs: Vec<_> = values.iter().map(pair).collect();
        assert_verdicts_are_exact(&format!("weighted:{}", pairs.join(",")), n, 40);
    }
}

fn assert_verdicts_are_exact(distribution: &str, n: usize, samples: u64) {
    for property in [Property::StronglyNonsingular, Property::Invertible] {
        let plain = sampler(distribution, n, property, Isa::PORTABLE);
        let mut expected = SampleTally { hits: 0, failures: vec![0; n] };
        for sample in 0..samples {
            match first_zero(plain.matrix(sample), property) {
                Some(zero) => expected.failures[zero - 1] += 1,
                None => expected.hits += 1,
            }
        }
        for isa in Isa::available() {
            let found = sampler(distribution, n, property, isa).run(0..samples, &Monitor::new());
            assert_eq!(found.unwrap(), expected, "{distribution}, n = {n}, {property:?}, {isa}");
        }
    }
}

#[test]
fn estimates_meet_the_exact_values() {
    let near = |distribution: &str, n, property, truth: f64| {
        let tally = sampler(distribution, n, property, Isa::from_env().unwrap())
            .run(0..1_000_000, &Monitor::new());
        let Estimate { value, low, high } = tally.unwrap().estimate();
        assert!((value - truth).abs() < high - low, "{distribution}, n = {n}: {value} for {truth}");
    };
    let truth = |p: &str, n| {
        let p: Probability = p.parse().unwrap();
        exact(&p, Size::Finite(n)).unwrap().to_f64().unwrap()
    };
    let strong = Property::StronglyNonsingular;
    near("bernoulli:1/2", 9, strong, truth("1/2", 9));
    near("weighted:0=3,-5=7", 8, strong, truth("0.7", 8));
    near("sign", 10, strong, truth("1/2", 9));
    near("weighted:0=1,1=2,2=5", 1, strong, 7.0 / 8.0);
    near("geometric:3", 1, strong, 4.0 / 5.0);
    let invertible = Tables::published().invertible(8).unwrap().to_f64().unwrap();
    near("bernoulli:1/2", 8, Property::Invertible, invertible / 2f64.powi(64));
}

#[test]
fn a_cancelled_run_stops() {
    let monitor = Monitor::new();
    monitor.cancel();
    let result = sampler("sign", 30, Property::Invertible, Isa::PORTABLE).run(0..1 << 40, &monitor);
    assert!(matches!(result, Err(Error::Cancelled)));
}
