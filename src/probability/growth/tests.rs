use super::*;

fn sampled(entries: &str, n: usize, samples: u64, factored: Option<u64>, isa: Isa) -> Growth {
    let options = GrowthOptions { samples, factored, seed: 3, isa };
    growth(&entries.parse().unwrap(), n, &options, &Monitor::new()).unwrap()
}

#[test]
fn the_measured_growth_is_the_exact_one() {
    let monitor = Monitor::new();
    for (entries, n, samples) in [
        ("bernoulli:1/2", 4, 500),
        ("bernoulli:1/2", 35, 1500),
        ("sign", 20, 2000),
        ("gaussian", 18, 10),
        // Doubles alone get many of these wrong.
        ("geometric:150", 8, 500),
        ("geometric:40", 10, 300),
        ("uniform:0,1,2^70", 7, 1000),
        ("uniform:1,100000000000000000000,100000000000000000001", 5, 500),
    ] {
        let sampler = entries.parse().ok().map(|distribution| {
            Sampler::new(&distribution, n - 1, Property::StronglyNonsingular, 1, Isa::PORTABLE)
                .unwrap()
        });
        let keys = match &sampler {
            Some(sampler) => sampler.sieve(0..samples, &monitor).unwrap().0,
            None => (0..samples).collect(),
        };
        assert!(keys.len() >= 5, "{entries}");
        let matrices = Matrices::new(sampler.as_ref(), n, Isa::from_env().unwrap());
        for key in keys {
            let [found, exact] =
                [matrices.log10_growth(key, &monitor), matrices.exactly(key, &monitor)];
            assert!((found.unwrap().unwrap() - exact.unwrap().unwrap()).abs() < 1e-4, "{entries}");
        }
    }
}

#[test]
fn every_code_path_gives_the_same_bits() {
    for isa in Isa::available() {
        assert_eq!(
            sampled("sign", 70, 3000, None, isa),
            sampled("sign", 70, 3000, None, Isa::PORTABLE)
        );
    }
}

#[test]
fn drawing_stops_at_the_last_matrix_wanted() {
    let enough = sampled("bernoulli:1/2", 12, 1 << 40, Some(20), Isa::PORTABLE);
    assert_eq!(enough, sampled("bernoulli:1/2", 12, enough.drawn(), None, Isa::PORTABLE));
    assert_eq!(
        sampled("bernoulli:1/2", 12, enough.drawn() - 1, None, Isa::PORTABLE).factored(),
        19
    );
}

#[test]
fn the_last_minor_may_vanish() {
    let ones = sampled("bernoulli:1", 2, 10, None, Isa::PORTABLE);
    assert_eq!((ones.factored(), ones.log10_quantile(0.5)), (10, Some(0.0)));
    assert_eq!(sampled("bernoulli:1", 3, 10, None, Isa::PORTABLE).log10_quantile(0.5), None);
}

#[test]
fn the_interval_of_the_exponent_covers_a_known_one() {
    let covered = (0..100u64).filter(|&trial| {
        let sizes = [10usize, 40, 160].map(|size| {
            let noise =
                (0..101).map(|i| word(word(trial, size as u64), i) as f64 / u64::MAX as f64);
            let mut logs: Vec<_> = noise.map(|noise| 1.5 * (size as f64).log10() + noise).collect();
            logs.sort_by(f64::total_cmp);
            Growth { size, drawn: 101, unresolved: 0, logs, worst: None }
        });
        assert!(fit_exponent(&sizes[..1]).is_none());
        fit_exponent(&sizes)
            .is_some_and(|fit| fit.low < 1.5 && 1.5 < fit.high && fit.high - fit.low < 0.5)
    });
    assert!(covered.count() >= 88);
}
