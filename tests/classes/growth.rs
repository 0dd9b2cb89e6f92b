//! The members of a class, and the exact distribution of the growth factor.

use crate::objects;
use crate::support::{Expect, line};
use pivotless::Monitor;
use pivotless::canon::{Class, Native};
use pivotless::enumerate::classes::{ClassList, Equivalence, GrowthFactor, Members};
use pivotless::matrix::BitMatrix;
use pivotless::probability::{Distribution, Probability, SampleRequest};
use pivotless::report::classes::GrowthDistribution;
use pivotless::report::count::CheckOptions;
use pivotless::simd::Isa;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const EQUIVALENCES: [Equivalence; 2] =
    [Equivalence::WithTransposition, Equivalence::WithoutTransposition];

/// The growth factor by fraction-free elimination, or `None` if a pivot is zero.
fn growth(matrix: &BitMatrix) -> Option<GrowthFactor> {
    let n = matrix.size();
    let mut entries = [[0i32; 16]; 16];
    (0..n * n).for_each(|k| entries[k / n][k % n] = matrix.get(k / n, k % n).into());
    let mut growth = GrowthFactor::ONE;
    let mut previous = 1i32;
    for k in 0..n {
        let top = entries[k];
        let pivot = Some(top[k]).filter(|&pivot| pivot != 0)?;
        let in_row = top[k..n].iter().map(|entry| entry.unsigned_abs()).max()?;
        let in_column = entries[k..n].iter().map(|row| row[k].unsigned_abs()).max()?;
        growth = growth.max(GrowthFactor::new(in_row, previous.unsigned_abs()));
        growth = growth.max(GrowthFactor::new(in_column, pivot.unsigned_abs()));
        for row in &mut entries[k + 1..n] {
            (k + 1..n).for_each(|j| row[j] = (pivot * row[j] - row[k] * top[j]) / previous);
        }
        previous = pivot;
    }
    Some(growth)
}

/// Every matrix of the class, found by exchanging neighbouring rows and columns until nothing new appears.
fn whole_class(matrix: BitMatrix, equivalence: Equivalence) -> BTreeSet<BitMatrix> {
    let exchanged = |matrix: BitMatrix, i: usize| {
        let mut rows = matrix.rows().to_vec();
        rows.swap(i - 1, i);
        BitMatrix::from_rows(&rows).unwrap()
    };
    let mut class = BTreeSet::new();
    let mut waiting = vec![matrix];
    while let Some(matrix) = waiting.pop() {
        if class.insert(matrix) {
            for i in 1..matrix.size() {
                waiting.push(exchanged(matrix, i));
                waiting.push(exchanged(matrix.transposed(), i).transposed());
            }
            if equivalence == Equivalence::WithTransposition {
                waiting.push(matrix.transposed());
            }
        }
    }
    class
}

fn list(n: usize, equivalence: Equivalence) -> ClassList {
    let list = pivotless::classes(n).unwrap();
    match equivalence {
        Equivalence::WithTransposition => list,
        Equivalence::WithoutTransposition => {
            list.without_transposition(&Native::default(), &Monitor::new()).unwrap()
        }
    }
}

fn members(matrix: &BitMatrix, equivalence: Equivalence) -> Members {
    Members::new(matrix, equivalence, &Monitor::new()).unwrap()
}

fn distribution(list: &ClassList, isa: Isa) -> GrowthDistribution {
    GrowthDistribution::of(list, isa, &Monitor::new()).unwrap()
}

#[test]
fn members_and_distributions_equal_brute_force() {
    let monitor = Monitor::new();
    for (n, equivalence) in (1..=4).flat_map(|n| EQUIVALENCES.map(|e| (n, e))) {
        let list = list(n, equivalence);
        // The classes, the matrices and the members at each growth factor.
        let mut expected = BTreeMap::<GrowthFactor, [u64; 3]>::new();
        for row in list.rows() {
            let class = whole_class(row.matrix(), equivalence);
            let wanted: Vec<_> = class.iter().filter_map(|&m| Some((m, growth(&m)?))).collect();
            let members = members(&row.witness(), equivalence);
            let mut found: Vec<_> = members.iter().map(|m| (m.matrix, m.growth)).collect();
            found.sort();
            assert_eq!(found, wanted);
            assert!(self::members(&row.matrix(), equivalence).iter().eq(members.iter()));

            let values: BTreeSet<_> = wanted.iter().map(|&(_, growth)| growth).collect();
            let range = *values.first().unwrap()..=*values.last().unwrap();
            assert_eq!(members.growth_range(&monitor).unwrap(), Some(range));
            for value in values {
                let sums = expected.entry(value).or_default();
                sums[0] += 1;
                sums[1] += wanted.iter().filter(|(_, growth)| *growth == value).count() as u64;
                sums[2] += class.len() as u64;
            }
        }
        let shares = distribution(&list, Isa::from_env().unwrap()).shares;
        let found = shares.iter().map(|(&g, s)| (g, [s.classes, s.matrices, s.members]));
        assert_eq!(found.collect::<BTreeMap<_, _>>(), expected);
        assert!(shares.iter().all(|(&g, share)| growth(&share.example.unwrap()) == Some(g)));
    }
}

#[test]
fn the_kernel_equals_the_listed_members_on_every_code_path() {
    let isa = Isa::from_env().unwrap();
    let monitor = Monitor::new();
    let worst =
        GrowthDistribution::stored(7).unwrap().shares.pop_last().unwrap().1.example.unwrap();
    let shard = ClassList::shard_containing(&worst, 4096).unwrap();
    let seven = ClassList::of_shard(7, shard, &Native::new(isa), isa, &monitor).unwrap();
    let six = pivotless::classes(6).unwrap();
    for (mut list, kept) in [(pivotless::classes(5).unwrap(), 40), (six, 6), (seven, 1)] {
        // A few classes from all over the list, or for the largest size the one with the greatest growth.
        let stride = list.rows().len() / kept;
        let name = pivotless::canon::ClassName::of(&worst);
        let mut place = 0usize;
        list.retain(|row| {
            place += 1;
            if kept == 1 { row.name() == name } else { place.is_multiple_of(stride) }
        });
        let mut expected = BTreeMap::<GrowthFactor, u64>::new();
        for row in list.rows() {
            let members = members(&row.matrix(), Equivalence::WithTransposition);
            let mut counts = BTreeMap::<GrowthFactor, u64>::new();
            members.iter().for_each(|member| *counts.entry(member.growth).or_default() += 1);
            let range = members.growth_range(&monitor).unwrap().unwrap();
            assert_eq!(Some(range.start()), counts.keys().next());
            assert_eq!(Some(range.end()), counts.keys().next_back());
            for (value, count) in counts {
                *expected.entry(value).or_default() += count;
                let example = members.with_growth(value, &monitor).unwrap().unwrap();
                assert_eq!(growth(&example.matrix), Some(value));
            }
            assert_eq!(members.with_growth(GrowthFactor::new(101, 100), &monitor).unwrap(), None);
        }
        assert!(expected.len() > 2);
        for isa in Isa::available() {
            let shares = distribution(&list, isa).shares;
            let found = shares.iter().map(|(&growth, share)| (growth, share.matrices));
            assert_eq!(found.collect::<BTreeMap<_, _>>(), expected, "{isa}");
        }
    }
}

#[test]
fn large_and_symmetric_classes_have_each_member_at_one_index() {
    let backend = Native::default();
    let circulant = |n: usize, shifts: &[usize]| {
        BitMatrix::from_fn(n, |i, j| shifts.contains(&((n + j - i) % n))).unwrap()
    };
    let blocks = BitMatrix::from_fn(9, |i, j| i / 3 == j / 3 && i != j).unwrap();
    for matrix in [
        circulant(12, &[0]),
        circulant(7, &[1, 2, 3, 4, 5, 6]),
        circulant(7, &[0, 1, 3]),
        circulant(11, &[1, 3, 4, 5, 9]),
        blocks,
    ] {
        let class = Class::of(&matrix, &backend, &Monitor::new()).unwrap();
        let members = members(&matrix, Equivalence::WithTransposition);
        assert_eq!(Some(members.len().into()), class.count);
        assert_eq!(members.get(members.len()), None);
        for start in [0, members.len() / 3, members.len().saturating_sub(300)] {
            let stretch: Vec<_> = members.iter_from(start).take(300).collect();
            let distinct: BTreeSet<_> = stretch.iter().map(|member| member.matrix).collect();
            assert_eq!(distinct.len(), stretch.len());
            for (index, member) in (start..).zip(stretch).step_by(37) {
                assert_eq!(members.get(index), Some(member));
                assert_eq!(growth(&member.matrix), Some(member.growth));
                assert_eq!(pivotless::canon::ClassName::of(&member.matrix), class.name());
            }
        }
    }
}

#[test]
fn the_members_command_says_how_many_and_agrees_with_inspect() {
    let (text, message) = line("members c3-cx").exits(0);
    let listed = objects(&mut line("members c3-cx"));
    assert_eq!(text.lines().count(), listed.len());
    assert!(message.contains(&format!("has {} strongly", listed.len())), "{message}");
    for member in objects(&mut line("members 1001/0101/0011/1110 --limit 5")) {
        let inspected = line("inspect").arg(member["matrix"].as_str().unwrap()).json();
        assert_eq!(inspected["growth"], member["growth"]);
    }
    assert_eq!(line("members 1 --format csv").text(), "matrix,growth\n1,1\n");
    let count = |command| objects(&mut line(command)).len();
    assert_eq!(count("members 111/010/001"), 2 * count("members 111/010/001 --no-transpose"));
    line("members 11/11").fails(0, "singular");
    let large = BitMatrix::from_fn(13, |i, j| i == j).unwrap();
    line(&format!("members {large}")).fails(2, "up to 12x12");
}

#[test]
fn the_members_command_streams_and_is_quiet_on_a_closed_pipe() {
    let triangle = BitMatrix::from_fn(10, |i, j| i >= j).unwrap();
    let mut command = line(&format!("members {triangle}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.contains("  growth "));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).ends_with("members.\n"));
}

#[test]
fn classes_by_growth_takes_filters_and_equals_the_stored_table() {
    let column = |command: &str, name: &str| -> Value {
        objects(&mut line(command)).iter().map(|row| row[name].clone()).collect()
    };
    // These are from a brute force over all 2²⁵ matrices.
    assert_eq!(column("classes 5 --by growth", "growth"), json!(["1", "2", "5/2", "3", "4", "5"]));
    let matrices = json!(["805984", "716712", "624", "72192", "6712", "1008"]);
    assert_eq!(column("classes 5 --by growth", "matrices"), matrices);
    assert_eq!(column("classes 5 --by growth --no-transpose", "matrices"), matrices);
    assert_eq!(column("classes 3 --by growth --det 2", "matrices"), json!(["4"]));
    assert_eq!(column("classes 3 --by growth --det 9", "matrices"), json!([]));
    line("classes 8 --by growth").fails(2, "from 1 to 7");
    line("classes 8 --by growth --shard 0/4096").fails(2, "from 1 to 7");

    let stored = line("table 6 --by growth").json();
    assert_eq!((&stored["stored"], &stored["checked_now"]), (&json!(true), &json!([])));
    for threads in [1, 3] {
        let computed = line(&format!("classes 6 --by growth --threads {threads}")).json();
        assert_eq!(computed["distribution"], stored["distribution"]);
        assert_eq!(computed["stored"], false);
    }
    assert!(line("table 5 --by growth --format latex").text().contains("$5/2$ & 3 & 624 & "));
    line("table 8 --by growth").fails(2, "from 1 to 7");
    line("table 5 --by growth --invertible").fails(2, "no growth factor");
    line("table 5 --by growth --format bfile").fails(2, "fractions");
}

#[test]
fn the_check_passes_each_stored_table_and_finds_corruption() {
    let mut options = CheckOptions::new(Isa::from_env().unwrap());
    options.samples = 10_000;
    options.seed = 1;
    let failures =
        |table: &GrowthDistribution| table.check(&options, &Monitor::new()).unwrap().failed;
    let stored = |n| GrowthDistribution::stored(n).unwrap();
    for n in 1..=GrowthDistribution::MAX_SIZE {
        assert_eq!(failures(&stored(n)), [""; 0]);
    }
    let outcome = line("table 7 --by growth --check --samples 1e3 --seed 1").json();
    assert_eq!(outcome["passed"], true);
    assert!(outcome["not_tested"].to_string().contains("`pivotless classes 7 --by growth`"));

    let [two, three] = [2, 3].map(GrowthFactor::from);
    let mut exchanged = stored(7);
    let share = exchanged.shares.insert(two, exchanged.shares[&three]).unwrap();
    exchanged.shares.insert(three, share);
    let mut incomplete = stored(6);
    incomplete.shares.pop_last();
    for (table, failure) in [
        (&exchanged, "has its growth factor"),
        (&exchanged, "at growth = 2 predicts"),
        (&incomplete, "add up to N_6"),
        (&incomplete, "a fresh list"),
    ] {
        assert!(failures(table).iter().any(|text| text.contains(failure)), "{failure}");
    }
}

#[test]
fn the_stored_table_for_7_agrees_with_sample() {
    const SAMPLES: u64 = 100_000;
    let mut request = SampleRequest::new(Distribution::bernoulli(&Probability::half()), 7, SAMPLES);
    request.seed = 1;
    let mut hits = BTreeMap::<GrowthFactor, u64>::new();
    for matrix in request.run(&Monitor::new()).unwrap() {
        *hits.entry(growth(&matrix.to_bits().unwrap()).unwrap()).or_default() += 1;
    }
    let table = GrowthDistribution::stored(7).unwrap();
    assert!(hits.keys().all(|value| table.shares.contains_key(value)));
    for (value, share) in &table.shares {
        let expected = SAMPLES as f64 * share.matrices as f64 / table.total() as f64;
        let found = hits.get(value).copied().unwrap_or(0) as f64;
        // Four standard deviations, and a margin for the values that are expected less than once.
        let tolerance = 4.0 * expected.sqrt() + 3.0;
        assert!((found - expected).abs() <= tolerance, "{value}: {found} against {expected}");
    }
}
