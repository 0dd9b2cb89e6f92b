use super::*;
use crate::BigInt;
use crate::number::{Digits, parse};
use num_traits::One;

fn run(p: &str, n: Size, base: usize, refined: bool, digits: u32) -> Bound {
    let base = Counts::built_in(base).ok();
    let digits = Digits::new(digits).unwrap();
    let options = BoundOptions { base, refined, digits, ..BoundOptions::default() };
    bound(&p.parse().unwrap(), n, &options, &Monitor::new()).unwrap()
}

fn value(bound: &Bound) -> BigRational {
    parse::rational(&bound.upper.to_string()).unwrap()
}

/// The inequality as the paper states it.
fn in_t_p(p: &BigRational, b: i32, k: i32) -> bool {
    let q = &(BigRational::one() - p);
    let alpha = p.min(q);
    let beta = p.max(q);
    (p * p + q * q) * alpha.pow(k - b - 1)
        >= q.pow(k) * beta.pow(k - b - 1)
            + (p + alpha * BigInt::from(b - 1)) * beta.pow(2 * k - b - 2)
}

#[test]
fn the_digits_are_those_of_an_independent_evaluation() {
    // From 60-digit arithmetic, rounded up here.
    for (p, expected) in [
        ("0.01", "1.443951270311343723584e-18"),
        ("0.24", "0.0001437234246371011083228"),
        ("0.5", "0.01457583947866354835488"),
        ("0.59", "0.01872088641207142177444"),
        ("0.99", "9.711461134846059528421e-13"),
    ] {
        assert_eq!(run(p, Size::Finite(30), 9, false, 22).upper.to_string(), expected);
    }
    assert_eq!(run("0.01", Size::Finite(30), 9, true, 1).upper.to_string(), "3e-48");
}

#[test]
fn the_corollary_is_rounded_up_at_every_length() {
    let half = Probability::half();
    let term = |above: i32, k: i32| half.value().pow(k) * BigInt::from(above);
    let product: BigRational =
        (10..=30).map(|k| term(1, 0) - term(20, k) + term(200, 2 * k)).product();
    let corollary = exact(&half, Size::Finite(9)).unwrap() * product;
    for digits in (1..60).chain([300, 2000]) {
        let expected = Decimal::above(&corollary, Digits::new(digits).unwrap());
        assert_eq!(run("1/2", Size::Finite(30), 9, false, digits).upper, expected);
    }
}

#[test]
fn no_base_gives_less_than_an_exact_value() {
    let twentieths = (1..20).map(|i| format!("{i}/20"));
    for p in twentieths.chain(["1e-9", "0.999999999"].map(String::from)) {
        for n in 2..=Counts::largest().size() {
            let size = Size::Finite(n as u64);
            let Ok(truth) = exact(&p.parse().unwrap(), size) else { continue };
            for base in 1..n {
                let [plain, refined] =
                    [false, true].map(|refined| value(&run(&p, size, base, refined, 30)));
                assert!(truth <= refined && refined <= plain, "p = {p}, n = {n}, base {base}");
            }
        }
    }
}

#[test]
fn t_p_is_the_set_that_the_inequality_defines() {
    for (i, base) in itertools::iproduct!(1..50, [1, 2, 3, 9]) {
        let p = Probability::fraction(i, 50).unwrap();
        let t_p = Steps::find(&p, base, Size::Finite(40)).unwrap();
        for k in base + 1..=40 {
            let found = t_p.is_some_and(|t_p| t_p.contains(k.into()));
            assert_eq!(found, in_t_p(p.value(), base as i32, k as i32), "{p}, {base}, {k}");
        }
    }
}

#[test]
fn t_p_is_right_on_both_sides_of_a_near_tie() {
    let mut inside = parse::rational("0.6").unwrap();
    let mut outside = parse::rational("0.9").unwrap();
    for _ in 0..160 {
        let middle = (&inside + &outside) / BigInt::from(2);
        if in_t_p(&middle, 9, 13) { inside = middle } else { outside = middle }
    }
    for (p, last) in [(inside, 13), (outside, 12)] {
        let t_p = Steps::find(&Probability::new(p).unwrap(), 9, Size::Infinite).unwrap();
        assert_eq!(t_p, Some(Steps { first: 10, last: Size::Finite(last) }));
    }
}

#[test]
fn t_p_ends_just_past_the_golden_section() {
    let last = |p| run(p, Size::Infinite, 9, false, 10).t_p.unwrap().last;
    assert_eq!(last("0.618033988749894848204586834365"), Size::Infinite);
    assert_eq!(last("0.618033988749894848204586834366"), Size::Finite(Size::MAX));
    assert!((Size::Finite(1 << 30)..Size::Finite(1 << 31)).contains(&last("0.618033989")));
}

#[test]
fn the_bound_falls_with_n_and_settles() {
    for (p, refined) in itertools::iproduct!(["0.05", "0.39", "0.5", "0.7"], [false, true]) {
        let sizes = [10, 30, 100, 1_000_000].map(Size::Finite);
        let values = sizes.map(|n| value(&run(p, n, 9, refined, 25)));
        assert!(values.is_sorted_by(|a, b| a >= b));
        assert_eq!(values[3], value(&run(p, Size::Infinite, 9, refined, 25)));
    }
}

#[test]
fn a_factor_near_one_keeps_the_digits_of_its_shortfall() {
    let digits = Digits::new(6).unwrap();
    let options = BoundOptions { digits, factors: true, ..BoundOptions::default() };
    let half = Probability::half();
    let factors = bound(&half, Size::Finite(80), &options, &Monitor::new()).unwrap().factors;
    assert_eq!(factors.last().unwrap().value.to_string(), "1");
    for factor in factors {
        // By Corollary 5.2 the factor is 1 − 20/2^k + 200/4^k.
        let power = half.value().pow(factor.step as i32);
        let exact = &power * BigInt::from(20) - &power * &power * BigInt::from(200);
        assert_eq!(factor.shortfall, Decimal::below(&exact, digits));
    }
}

#[test]
fn cancellation_in_a_factor_costs_no_digits() {
    // From base 1 the only factor is 1 − 2q² + q³ − p³, which is about 3q.
    let p = parse::rational(&format!("0.{}", "9".repeat(60))).unwrap();
    let q = BigRational::one() - &p;
    let formula = &p * (BigRational::one() - q.pow(2) * BigInt::from(2) + q.pow(3) - p.pow(3));
    let found = value(&run(&p.to_string(), Size::Finite(2), 1, false, 20));
    assert!(
        formula <= found
            && (found / formula - BigRational::one()) < parse::rational("1e-18").unwrap()
    );
}
