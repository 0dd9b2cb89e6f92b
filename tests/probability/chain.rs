//! The bound from light lines.

use crate::support::{Expect, line};
use crate::{largest_table, number};
use pivotless::number::{Decimal, Digits, parse};
use pivotless::probability::{BoundOptions, Counts, Probability, Size, bound, exact};
use pivotless::{BigInt, BigRational, Monitor};
use serde_json::json;

fn chain(p: &Probability, n: usize, base: usize) -> Decimal {
    let mut options = BoundOptions::default();
    options.chain = true;
    options.base = Some(Counts::built_in(base).unwrap());
    bound(p, Size::Finite(n as u64), &options, &Monitor::new()).unwrap().upper
}

/// The probability `small`, and 1 minus it.
fn both_tails(small: &str) -> [Probability; 2] {
    let small = parse::rational(small).unwrap();
    [small.clone(), BigRational::from(BigInt::from(1)) - small]
        .map(|p| Probability::new(p).unwrap())
}

/// Entry (i, j) of a 4×4 matrix is bit 4i + j.
fn entry(matrix: u32, i: usize, j: usize) -> u32 {
    matrix >> (4 * i + j) & 1
}

/// Whether the leading k×k block has no two equal light lines, and no zero line if 1 is rare.
fn obeys_the_rule(matrix: u32, k: usize, rare: u32) -> bool {
    [false, true].into_iter().all(|transposed| {
        let mut seen = 0u32;
        (0..k).all(|i| {
            let at = |j| if transposed { entry(matrix, j, i) } else { entry(matrix, i, j) };
            let rare_entries: u32 = (0..k).map(|j| u32::from(at(j) == rare) << j).sum();
            let is_copy = rare_entries.count_ones() <= 1 && seen >> rare_entries & 1 == 1;
            seen |= 1 << rare_entries;
            !is_copy && (rare_entries != 0 || rare == 0)
        })
    })
}

/// How many leading minors in a row are not zero, by Bareiss's elimination.
fn non_zero_minors(matrix: u32) -> usize {
    let mut a = [0, 1, 2, 3].map(|i| [0, 1, 2, 3].map(|j| entry(matrix, i, j) as i32));
    let mut previous = 1;
    for k in 0..4 {
        let pivot_row = a[k];
        if pivot_row[k] == 0 {
            return k;
        }
        for row in &mut a[k + 1..] {
            *row = [0, 1, 2, 3].map(|j| (row[j] * pivot_row[k] - row[k] * pivot_row[j]) / previous);
        }
        previous = pivot_row[k];
    }
    4
}

/// From a base b ≤ 4, the bound is the probability that the first b minors are not zero and the rule holds up to n.
#[test]
fn the_chain_agrees_with_a_search_of_all_matrices() {
    // For each rare value: the ones, the non-zero minors, and the blocks that obey the rule.
    let searched = [0, 1].map(|rare| {
        let mut counts = std::collections::BTreeMap::<_, u32>::new();
        for matrix in 0..1u32 << 16 {
            let obeyed = (1..=4).take_while(|&k| obeys_the_rule(matrix, k, rare)).count();
            let key = (matrix.count_ones() as i32, non_zero_minors(matrix), obeyed);
            *counts.entry(key).or_default() += 1;
        }
        counts
    });
    let slack = parse::rational("1.000000002").unwrap();
    for p in ["1/2", "0.2", "3/7", "0.01", "1e-50"].into_iter().flat_map(both_tails) {
        let (ones, whole) = (p.value().numer(), p.value().denom());
        let zeros = whole - ones;
        for (base, n) in [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)] {
            let counts = searched[usize::from(p <= Probability::half())].iter();
            let sum: BigInt = counts
                .filter(|&(&(_, minors, obeyed), _)| minors >= base && obeyed >= n)
                .map(|(&(w, ..), count)| ones.pow(w as u32) * zeros.pow(16 - w as u32) * count)
                .sum();
            let truth = BigRational::new(sum, whole.pow(16));
            let found = parse::rational(&chain(&p, n, base).to_string()).unwrap();
            assert!(truth <= found && found <= &truth * &slack, "p = {p}, n = {n}, base {base}");
        }
    }
}

#[test]
fn no_base_gives_less_than_an_exact_value() {
    let small = ["1/2", "0.45", "1/3", "0.2", "0.1", "0.03", "1e-3", "1e-9", "1e-16", "1e-40"];
    for p in small.into_iter().flat_map(both_tails) {
        for n in 2..=largest_table() {
            let truth = exact(&p, Size::Finite(n as u64)).unwrap();
            let truth = Decimal::above(&truth, Digits::new(10).unwrap());
            for base in 1..n {
                assert!(truth <= chain(&p, n, base), "p = {p}, n = {n}, base {base}");
            }
        }
    }
}

/// The values are from a separate program in plain doubles, whose chain starts at size 0 and so is a little weaker.
#[test]
fn the_tails_are_below_those_of_an_independent_evaluation() {
    let weaker = [2.708e-55, 9.8e-23, 7.954e-6, 1.469e-3, 2.289e-7, 1.878e-15, 9.01e-42];
    let found = line("bound --p 0.01,0.05,0.2,0.8,0.9,0.95,0.99 --n 30 --best").json();
    for (index, weaker) in weaker.into_iter().enumerate() {
        let row = &found["rows"][index];
        assert!((0.7..1.0).contains(&(number(&row["upper_bound"]) / weaker)), "{row}");
        assert_eq!((&row["chain"], &row["refined"]), (&json!(true), &json!(false)));
    }
}

/// Near 0 and 1 the bound is a constant times a power of the rare value's probability. The first value of each pair is
/// computed in doubles, and the second is far outside their range.
#[test]
fn the_leading_term_survives_at_the_most_extreme_p() {
    let n = 11;
    let [low, high] = both_tails("1e-13");
    let [lowest, highest] = both_tails("1e-1000");
    for (near, nearest, power) in [(low, lowest, n), (high, highest, n - 1)] {
        let constant = |p, digits: usize| chain(p, n, 10).log10() + (digits * power) as f64;
        assert!((constant(&near, 13) - constant(&nearest, 1000)).abs() < 1e-8);
    }
}

#[test]
fn every_form_tells_of_an_early_stop_and_of_fewer_digits() {
    let arguments = "bound --p 0.45 --n inf --chain";
    let found = line(arguments).json();
    assert_eq!((&found["cut_after"], &found["max_digits"]), (&json!(32), &json!(10)));
    assert!(line(arguments).text().contains("chain, stopped at k = 32, 10 digits only"));
    assert!(line(&format!("{arguments} --format csv")).text().ends_with(",true,32,10\n"));
    let whole = line("bound --p 0.45 --n 32 --chain --digits 10").json();
    assert!(whole["cut_after"].is_null() && whole["max_digits"].is_null());
    assert!(number(&found["upper_bound"]) < number(&whole["upper_bound"]));
}

#[test]
fn a_table_of_bounds_has_the_values_of_single_ones_in_order() {
    let table = line("bound --p 0.6,0,0.4,1 --n 40,3,12,inf --chain").json();
    let rows = table["rows"].as_array().unwrap();
    for (index, row) in rows.iter().enumerate() {
        let (p, n) = (["0.6", "0", "0.4", "1"][index % 4], ["40", "3", "12", "inf"][index / 4]);
        let single = line(&format!("bound --p {p} --n {n} --chain")).json();
        row.as_object().unwrap().iter().for_each(|(name, value)| assert_eq!(*value, single[name]));
    }
}
