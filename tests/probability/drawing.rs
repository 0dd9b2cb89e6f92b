//! `sample`.

use crate::support::{Expect, line};
use num_traits::ToPrimitive;
use pivotless::elimination::RationalMatrix;
use pivotless::probability::{Property, SampleRequest, Sampler};
use pivotless::simd::Isa;
use pivotless::{BigRational, Monitor};
use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

fn is_strongly_nonsingular(matrix: &RationalMatrix) -> bool {
    pivotless::inspect(matrix).unwrap().first_zero_minor().is_none()
}

fn entries_of(matrix: &RationalMatrix) -> Vec<BigRational> {
    matrix.rows().flatten().cloned().collect()
}

/// The entries of each strongly non-singular matrix, with its weight.
fn enumerated(n: usize, weighted: &[(&str, f64)]) -> HashMap<Vec<BigRational>, f64> {
    let base = weighted.len();
    let matrix_of = |code: usize| {
        let chosen = (0..n * n).map(|at| weighted[code / base.pow(at as u32) % base]);
        let entries = chosen.clone().map(|(value, _)| value.parse().unwrap()).collect();
        let matrix = RationalMatrix::new(n, entries).unwrap();
        let weight = chosen.map(|(_, weight)| weight).product();
        is_strongly_nonsingular(&matrix).then(|| (entries_of(&matrix), weight))
    };
    (0..base.pow((n * n) as u32)).filter_map(matrix_of).collect()
}

/// Pearson's statistic must be within five standard deviations of its mean.
fn assert_fits(cells: impl Iterator<Item = (f64, f64)>) {
    let terms: Vec<_> =
        cells.map(|(seen, expected)| (seen - expected).powi(2) / expected).collect();
    let freedom = terms.len() as f64 - 1.0;
    let statistic: f64 = terms.iter().sum();
    assert!((statistic - freedom).abs() < 5.0 * (2.0 * freedom).sqrt(), "{statistic}, {freedom}");
}

#[test]
fn the_matrices_have_the_conditional_law() {
    const COUNT: usize = 100_000;
    for (n, weighted) in [
        (3, &[("0", 1.0), ("1", 1.0)][..]),
        (3, &[("0", 3.0), ("1", 7.0)]),
        (2, &[("-1", 1.0), ("0", 1.0), ("1", 1.0)]),
        (2, &[("-1/2", 1.0), ("0", 2.0), ("1/3", 3.0), ("2", 1.0)]),
    ] {
        let pairs: Vec<_> =
            weighted.iter().map(|(value, weight)| format!("{value}={weight}")).collect();
        let text =
            line(&format!("sample {n} --dist weighted:{} --count {COUNT}", pairs.join(","))).text();
        let mut seen = HashMap::<&str, f64>::new();
        text.lines().for_each(|matrix| *seen.entry(matrix).or_default() += 1.0);
        let law = enumerated(n, weighted);
        assert_eq!((text.lines().count(), seen.len()), (COUNT, law.len()));
        let scale = COUNT as f64 / law.values().sum::<f64>();
        let weight = |matrix: &str| law[&entries_of(&matrix.parse().unwrap())];
        assert_fits(seen.iter().map(|(matrix, &times)| (times, weight(matrix) * scale)));
    }
}

#[test]
fn neighbouring_matrices_are_independent() {
    let text = line("sample 3 --count 200000").text();
    let matrices: Vec<_> = text.lines().collect();
    let mut seen = HashMap::<&[&str], f64>::new();
    matrices.chunks(2).for_each(|pair| *seen.entry(pair).or_default() += 1.0);
    assert_eq!(seen.len(), 68 * 68);
    assert_fits(seen.values().map(|&times| (times, 100_000.0 / (68.0 * 68.0))));
}

#[test]
fn the_matrices_are_those_of_the_sampler_that_pass_an_exact_test_in_order() {
    for (law, n, count) in [
        ("bernoulli:1/2", 1, 5),
        ("bernoulli:1/2", 12, 20),
        ("sign", 9, 20),
        ("uniform:-2,-1,0,1,2", 50, 3),
        ("geometric:70", 3, 20),
        // Multiples of the primes in use: nearly every zero residue is a false one.
        ("uniform:0,1,4079,67108859,67108860", 6, 300),
    ] {
        let entries = law.parse().unwrap();
        let property = Property::StronglyNonsingular;
        let sampler = Sampler::new(&entries, n, property, 0, Isa::PORTABLE).unwrap();
        let numbered = (0..).map(|number| {
            let entries = sampler.matrix(number).concat().into_iter().map(BigRational::from);
            RationalMatrix::new(n, entries.collect()).unwrap()
        });
        let expected: Vec<_> = numbered.filter(is_strongly_nonsingular).take(count).collect();

        let drawn = pivotless::sample(&entries, n, count as u64).unwrap();
        let found: Vec<_> = drawn.iter().map(|matrix| matrix.to_rational().unwrap()).collect();
        assert_eq!(found, expected, "{law}");
        let text = line(&format!("sample {n} --dist {law} --count {count}")).text();
        assert!(text.lines().eq(drawn.iter().map(ToString::to_string)), "{law}");
        let read_back: Vec<RationalMatrix> =
            text.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(read_back, expected, "{law}");
        let bits = text.lines().next().unwrap().parse().ok();
        assert_eq!(drawn[0].to_bits(), bits, "{law}");
    }
}

#[test]
fn the_seed_alone_decides_the_matrices() {
    let run = |more: &str| line(&format!("sample 30 -p 0.6 {more}"));
    let expected = run("--count 3000 --seed 4 --threads 1").text();
    assert_eq!(run("--count 3000 --seed 4 --threads 5").text(), expected);
    let fewer = run("--count 77 --seed 4").env("PIVOTLESS_ISA", "portable").text();
    assert!(fewer.lines().eq(expected.lines().take(77)));
    assert_ne!(run("--count 77 --seed 5").text(), fewer);

    let json = run("--count 77 --seed 4 --format jsonl").text();
    let matrix = |row| serde_json::from_str::<serde_json::Value>(row).unwrap()["matrix"].clone();
    assert!(json.lines().map(matrix).eq(fewer.lines()));
}

#[test]
fn a_npy_file_holds_the_same_matrices_in_an_exact_dtype() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("drawn.npy");
    for (law, dtype, width) in [
        ("bernoulli:1/2", "|i1", 1),
        ("uniform:-128,127", "|i1", 1),
        ("uniform:-2,128", "<i2", 2),
        ("uniform:-32769,2", "<i4", 4),
        ("uniform:-1,2^31", "<i8", 8),
        ("uniform:-1/4,2^63", "<f8", 8),
    ] {
        let command = format!("sample 3 --count 7 --dist {law}");
        line(&command).arg("--out").arg(&file).text();
        let bytes = fs::read(&file).unwrap();
        let (header, data) = bytes.split_at(128);
        let fields =
            format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': (7, 3, 3), }}");
        assert_eq!(
            header,
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:117}\n").as_bytes()].concat()
        );

        let text = line(&command).text();
        let entries = text.lines().flat_map(|matrix| entries_of(&matrix.parse().unwrap()));
        let encoded = entries.flat_map(|entry| match dtype {
            "<f8" => entry.to_f64().unwrap().to_le_bytes().to_vec(),
            _ => entry.to_i64().unwrap().to_le_bytes()[..width].to_vec(),
        });
        assert_eq!(data, encoded.collect::<Vec<_>>(), "{law}");
    }
}

#[test]
fn a_refused_or_interrupted_run_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("drawn.npy");
    fs::write(&file, "old").unwrap();
    let to_file = |arguments: &str| {
        let mut command = line(arguments);
        command.arg("--out").arg(&file);
        command
    };
    to_file("sample 3 --dist uniform:1/3,1").fails(2, "would round");
    to_file("sample 3 --format jsonl").fails(2, "leave out --format");
    to_file("sample 30 -p 0.02").fails(1, "too rare");

    let files = || fs::read_dir(folder.path()).unwrap().count();
    let mut job = to_file("sample 30 -p 0.3 --count 1e9 --max-time 1e9").spawn().unwrap();
    while files() == 1 {
        assert!(job.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", job.id())]).status().unwrap();
    assert_eq!(job.wait().unwrap().code(), Some(1));
    assert_eq!((files(), fs::read_to_string(&file).unwrap().as_str()), (1, "old"));
}

#[test]
fn an_endless_stream_starts_at_once_and_ends_quietly_with_its_pipe() {
    let mut command = line("sample 30 --count 1e15");
    let mut job = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let first = BufReader::new(job.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(is_strongly_nonsingular(&first.parse().unwrap()));
    let output = job.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn matrices_that_are_too_rare_are_refused_with_the_expected_time() {
    for (arguments, words) in [("30 -p 0.05", "is about"), ("1000 -p 1e-40", "is at least")] {
        let (out, message) = line(&format!("sample {arguments} --format npy")).exits(1);
        assert!(
            out.is_empty() && message.contains(words) && message.contains(" years"),
            "{message}"
        );
    }
}

#[test]
fn impossible_requests_name_their_cause() {
    for (arguments, cause) in [
        ("sample 1 -p 0", "no 1×1 matrix"),
        ("sample 2 --dist uniform:2/3", "every entry is 2/3"),
        ("sample 0", "from 1 to"),
        ("sample --count 3", "size is missing"),
        ("sample 3 --count 0", "at least 1"),
        ("sample 3 --out drawn.npz", "no .npz file"),
    ] {
        line(arguments).fails(2, cause);
    }
    assert_eq!(line("sample 1 --dist uniform:-2/3").text(), "[-2/3]\n");

    let request = |count| SampleRequest::new("sign".parse().unwrap(), 30, count);
    let too_many = request(1 << 30).run(&Monitor::new()).unwrap_err();
    assert!(too_many.to_string().contains("kept in memory"));
    let cancelled = Monitor::new();
    cancelled.cancel();
    assert!(matches!(request(5).run(&cancelled), Err(pivotless::Error::Cancelled)));
}
