use super::field::{PRIME, Residue, invert_all};
use super::member::Member;
use super::*;
use crate::Error;
use crate::number::log10;
use crate::probability::sampling::tests::first_zero;
use crate::probability::{Property, Sampler, Size, exact};
use std::rc::Rc;

fn sampler(distribution: &str, n: usize, seed: u64) -> RareSampler {
    RareSampler::new(&distribution.parse().unwrap(), n, seed, Isa::from_env().unwrap()).unwrap()
}

fn tally(distribution: &str, n: usize, samples: u64, seed: u64) -> RareTally {
    sampler(distribution, n, seed).run(samples, &Monitor::new()).unwrap()
}

fn log10_exact(p: &str, n: u64) -> f64 {
    log10(&exact(&p.parse().unwrap(), Size::Finite(n)).unwrap())
}

/// Grows matrices to size n, and compares the verdict on each border with Bareiss's elimination.
#[test]
fn each_verdict_is_that_of_big_integers() {
    for (distribution, n, matrices) in [
        ("bernoulli:1/2", 12, 20),
        ("bernoulli:0.999", 14, 5),
        ("weighted:0=90,1=5,-70000=5", 14, 10),
        ("weighted:3=95,-2^40=3,0=2", 12, 10),
        ("uniform:1,2^300,2^600", 5, 20),
        ("bernoulli:0.02", 67, 1),
        // Most zero residues are false ones here.
        (&format!("uniform:0,1,{PRIME},{}", PRIME + 1), 6, 100),
    ] {
        let values = distribution.parse::<Distribution>().unwrap().values;
        let Experiment { proposal, minor_test, .. } = sampler(distribution, n, 0).experiment;
        for key in 0..matrices {
            let mut member = Rc::<Member>::default();
            for k in 0..n {
                let mut lineage = minor_test.empty_lineage();
                lineage.trace(&member);
                let mut source = proposal.step(k, word(key, k as u64));
                let mut border = vec![0; 2 * k + 1];
                let mut factors = vec![Residue::default(); 2 * k];
                let mut pivot = loop {
                    source.draw(&mut border);
                    let pivot =
                        minor_test.pivot(&lineage, &border, &mut factors, &Monitor::new()).unwrap();
                    let indices = lineage.bordered(&border);
                    let row =
                        |row: &[usize]| row.iter().map(|&index| values[index].clone()).collect();
                    let zero = first_zero(
                        indices.chunks(k + 1).map(row).collect(),
                        Property::StronglyNonsingular,
                    );
                    assert_eq!(zero, pivot.is_none().then_some(k + 1), "{distribution}");
                    if let Some(pivot) = pivot {
                        break [pivot];
                    }
                };
                invert_all(&mut pivot);
                member = Rc::new(Member {
                    parent: Some(member),
                    border: border.into(),
                    factors: factors.into(),
                    inverse_pivot: pivot[0],
                    ..Member::default()
                });
            }
        }
    }
}

/// Of so many seeds, those that give an interval, and those whose interval holds N_9(p).
fn coverage(p: &str, samples: u64, seeds: u64) -> (usize, usize) {
    let truth = log10_exact(p, 9);
    let distribution = format!("bernoulli:{p}");
    let intervals: Vec<_> =
        (0..seeds).filter_map(|seed| tally(&distribution, 9, samples, seed).estimate()).collect();
    (intervals.len(), intervals.iter().filter(|at| (at.low..=at.high).contains(&truth)).count())
}

#[test]
fn the_interval_covers_the_exact_value_about_95_times_in_100() {
    for (p, samples) in [("0.02", 10_000), ("0.5", 10_000), ("0.98", 20_000)] {
        let (given, covered) = coverage(p, samples, 100);
        println!("p = {p}: {covered} of {given}");
        assert!(given == 100 && (89..=99).contains(&covered));
    }
}

#[test]
fn the_far_tails_meet_the_exact_values() {
    for p in ["1e-1000", "1e-4", "0.9999", &format!("0.{}", "9".repeat(400))] {
        let found = tally(&format!("bernoulli:{p}"), 9, 200_000, 1).estimate().unwrap();
        let width = found.high - found.low;
        assert!(width < 0.04 && (found.value - log10_exact(p, 9)).abs() < width, "p = {p:.9}");
    }
}

#[test]
fn other_distributions_agree_with_plain_sampling() {
    for (distribution, n) in
        [("weighted:0=16,1=2,-3=1", 4), ("weighted:2=30,0=1,5=2,-1=1", 5), ("sign", 40)]
    {
        let property = Property::StronglyNonsingular;
        let plain =
            Sampler::new(&distribution.parse().unwrap(), n, property, 0, Isa::from_env().unwrap());
        let plain = plain.unwrap().run(0..1_000_000, &Monitor::new()).unwrap();
        let rare = tally(distribution, n, 100_000, 0);
        let [a, b] = [plain.estimate(), rare.estimate().unwrap().to_estimate()];
        assert!(
            (a.value - b.value).abs() < (a.high - a.low).hypot(b.high - b.low),
            "{distribution}"
        );
        for ((_, log_share), &count) in rare.failures().zip(plain.failures()) {
            assert!((10f64.powf(log_share) - count as f64 / 1e6).abs() < 0.02, "{distribution}");
        }
    }
}

#[test]
fn too_few_survivors_give_no_interval() {
    let starved = tally("bernoulli:0.98", 9, 1000, 0);
    assert!(starved.effective_populations() < 50.0 && starved.estimate().is_none());
    let dead = tally("uniform:5", 2, 1000, 0);
    assert_eq!(
        (dead.surviving(), dead.log10_value(), dead.estimate()),
        (0, f64::NEG_INFINITY, None)
    );
    assert_eq!(tally("sign", 1, 7, 0).estimate(), None);
}

#[test]
fn a_failure_that_was_never_seen_is_within_the_interval() {
    let found = tally("sign", 1, 1000, 0).estimate().unwrap().to_estimate();
    assert!(found.high == 1.0 && (0.996..0.997).contains(&found.low));
}

#[test]
fn a_long_border_has_each_value_as_often_as_it_should() {
    let distribution = "weighted:0=2,1=7,5=1".parse().unwrap();
    let proposal = Proposal::new(&distribution);
    let mut source = proposal.step(70, 1);
    let mut border = vec![0; 141];
    let mut counts = [[0; 3]; 141];
    for _ in 0..10_000 {
        assert_eq!(source.draw(&mut border), 0.0);
        counts.iter_mut().zip(&border).for_each(|(count, &value)| count[value as usize] += 1);
    }
    // The standard deviation of each count is below 46.
    for count in counts {
        assert!(
            count
                .iter()
                .zip([2000, 7000, 1000])
                .all(|(&found, due)| u32::abs_diff(found, due) < 200)
        );
    }
}

#[test]
fn a_cancelled_run_stops() {
    let monitor = Monitor::new();
    monitor.cancel();
    assert!(matches!(sampler("sign", 30, 0).run(1 << 40, &monitor), Err(Error::Cancelled)));
}
