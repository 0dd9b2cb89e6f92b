//! `simulate` and `growth`.

use crate::number;
use crate::support::{Expect, line};
use num_traits::ToPrimitive;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn the_seed_alone_decides_the_output() {
    for command in [
        "simulate --dist bernoulli:0.6 --n 30 --samples 50000",
        "simulate --dist bernoulli:0.95 --n 20 --samples 10000 --rare",
        "growth --dist sign --n 10,40 --samples 500",
    ] {
        let run = |more: &str| line(&format!("{command} --format csv {more}"));
        let expected = run("--seed 4 --threads 1").text();
        assert_eq!(run("--seed 4 --threads 5").text(), expected);
        assert_eq!(run("--seed 4").env("PIVOTLESS_ISA", "portable").text(), expected);
        assert_ne!(run("--seed 5").text(), expected);
    }
}

#[test]
fn the_estimate_lies_below_the_bound_and_the_shares_add_up() {
    let result = line("simulate --dist bernoulli:1/2 --n 30 --samples 1,000,000").json();
    // The paper's own estimate is 0.00946.
    assert!((number(&result["estimate"]) - 0.00946).abs() < 0.0004);
    assert!(number(&result["high"]) < number(&result["upper_bound"]));
    let shares: Vec<_> =
        result["failures"].as_array().unwrap().iter().map(|at| number(&at["share"])).collect();
    assert!((shares[0] - 0.5).abs() < 0.002 && (shares[1] - 0.25).abs() < 0.002);
    assert!((shares.iter().sum::<f64>() + number(&result["estimate"]) - 1.0).abs() < 1e-12);
}

#[test]
fn no_hits_still_give_an_interval() {
    let result = line("simulate --dist bernoulli:1e-40 --n 30 --samples 1000").json();
    assert_eq!((number(&result["estimate"]), number(&result["low"])), (0.0, 0.0));
    assert!((number(&result["high"]) - 0.003682).abs() < 1e-6);
}

#[test]
fn a_huge_job_soon_says_how_long_it_will_take() {
    let start = |more: &str| {
        let mut command = line(&format!("simulate -p 1/2 30 --samples 1e15 --threads 1 {more}"));
        command.stderr(Stdio::piped()).spawn().unwrap()
    };
    let first_lines = ["", "--rare"].map(start).map(|mut job| {
        let first = BufReader::new(job.stderr.take().unwrap()).lines().next();
        job.kill().unwrap();
        job.wait().unwrap();
        first.unwrap().unwrap()
    });
    for first in first_lines {
        assert!(first.contains("about") && first.ends_with("left"), "{first}");
    }
}

#[test]
fn huge_entries_fail_at_five_thirds_of_the_largest_mass() {
    let result = line("simulate --dist geometric:1000 --n 6 --samples 1e6").json();
    assert!((number(&result["ratio"]) - 5.0 / 3.0).abs() < 0.15);
}

#[test]
fn scaling_the_values_changes_no_verdict() {
    let hits = |law: &str| {
        line(&format!("simulate --dist {law} --n 5 --samples 5000")).json()["hits"].clone()
    };
    assert_eq!(hits("uniform:0.1,0.2,0.3"), hits("uniform:1,2,3"));
    assert_eq!(hits("weighted:-2^1000=1/7,2^1000=1/7"), hits("sign"));
}

#[test]
fn invertible_matrices_are_counted_on_request() {
    let result = line("simulate --dist bernoulli:1/2 --n 3 --invertible").json();
    assert!((number(&result["estimate"]) - 174.0 / 512.0).abs() < 0.002);
}

#[test]
fn each_row_of_a_table_is_the_result_of_its_own_command() {
    // At p = 0.98 the populations are resampled by their promise, and past n = 12 they shrink.
    for (values, options) in [("0.4,0.6", ""), ("0.6,0.98", "--rare"), ("0.4,0.6", "--invertible")]
    {
        let run = |p: &str, n: &str| {
            line(&format!("simulate -p {p} {n} --samples 3000 --seed 7 {options}")).json()
        };
        let table = run(values, "1,22,5,15");
        assert_eq!(table["shared_samples"], true);
        let rows = table["rows"].as_array().unwrap();
        assert_eq!(rows.len(), 8);
        let points = ["1", "22", "5", "15"].into_iter();
        let points = points.flat_map(|n| values.split(',').map(move |p| (p, n)));
        for (row, (p, n)) in rows.iter().zip(points) {
            let mut single = run(p, n);
            let fields = single.as_object_mut().unwrap();
            fields.retain(|name, _| !["version", "commit", "isa"].contains(&name.as_str()));
            assert_eq!(*row, single, "{options}");
        }
    }
}

#[test]
fn a_table_comes_in_every_format_and_says_that_its_rows_share_samples() {
    let run = |format: &str| {
        line(&format!("simulate --dist sign 2..4 --samples 1000 --format {format}")).exits(0)
    };
    assert!(run("text").0.contains("share samples"));
    assert_eq!(run("jsonl").0.lines().count(), 3);
    assert!(run("latex").0.contains("\\begin{tabular}"));
    let (csv, note) = run("csv");
    assert!(csv.starts_with("dist,p,n,samples,seed,hits,estimate,low,high,"), "{csv}");
    assert!(csv.lines().count() == 4 && note.contains("share samples"), "{csv}{note}");
    // A comma that groups digits makes no list.
    assert_eq!(line("simulate -p 0 1,000 --samples 1").json()["n"], 1000);
}

#[test]
fn the_chance_of_each_step_meets_the_exact_one() {
    for (arguments, first_chances, known) in [
        ("-p 1/2", ["0.5", "0.5", "0.53125"], crate::largest_table()),
        ("-p 1/2 --rare", ["0.5", "0.5", "0.53125"], crate::largest_table()),
        ("--dist sign", ["1", "0.5", "0.5"], crate::largest_table() + 1),
    ] {
        let result = line(&format!("simulate {arguments} 14 --samples 1e5")).json();
        assert_eq!(result["exact_survival_from"], "stored tables");
        let steps = result["steps"].as_array().unwrap();
        for (step, chance) in steps.iter().zip(first_chances) {
            assert_eq!(step["exact_survival"], chance);
        }
        for step in &steps[..known] {
            let error = number(&step["survival"]) - number(&step["exact_survival"]);
            assert!(error.abs() < 2.5 / number(&step["tested"]).sqrt(), "{step}");
        }
        assert!(steps[13]["exact_survival"].is_null());
        assert_eq!(steps[13]["estimate"], result["estimate"]);
    }
    let steps = line("simulate -p 1 3 --samples 10").json()["steps"].clone();
    assert!(steps[1]["survival"] == 0.0 && steps[1]["exact_survival"] == "0", "{steps}");
    assert!(steps[2]["survival"].is_null() && steps[2]["exact_survival"].is_null(), "{steps}");
}

#[test]
fn the_last_row_of_the_csv_has_the_estimate_after_the_failures() {
    for options in ["", "--rare", "--invertible"] {
        let arguments = format!("simulate -p 0.6 5 --samples 20000 {options}");
        let result = line(&arguments).json();
        let csv = line(&format!("{arguments} --format csv")).text();
        assert!(csv.starts_with("k,count,share,estimate,low,high,"), "{csv}");
        let last: Vec<_> = csv.lines().last().unwrap().split(',').collect();
        for (cell, name) in last[3..].iter().zip(["estimate", "low", "high"]) {
            assert!((cell.parse::<f64>().unwrap() - number(&result[name])).abs() < 1e-15);
        }
    }
}

#[test]
fn the_median_growth_is_faster_than_linear() {
    for law in ["gaussian", "bernoulli:1/2"] {
        let result = line(&format!("growth --dist {law} --n 32,64,128 --factored 600")).json();
        let [low, exponent, high] =
            ["exponent_low", "exponent", "exponent_high"].map(|name| number(&result[name]));
        assert!(1.2 < low && low < exponent && exponent < high && high < 2.5, "{result}");
        assert_eq!(result["sizes"][2]["factored"], "600");
    }
    assert!(line("growth --dist bernoulli:0 --n 5,10").json()["exponent"].is_null());
}

#[test]
fn growth_gives_the_slope_between_neighbouring_sizes_and_says_what_it_does_not_show() {
    let command = "growth --dist sign --n 5,10,30 --factored 50";
    let result = line(command).json();
    let sizes = result["sizes"].as_array().unwrap();
    assert!(sizes[0]["slope"].is_null());
    let text = line(command).text();
    for [from, to] in sizes.array_windows() {
        let rise = number(&to["quantiles"]["median"]) / number(&from["quantiles"]["median"]);
        let expected = rise.log(number(&to["n"]) / number(&from["n"]));
        let [low, slope, high] = ["slope_low", "slope", "slope_high"].map(|name| number(&to[name]));
        assert!((slope - expected).abs() < 1e-9 && low <= slope && slope <= high, "{to}");
        assert!(text.contains(&format!("{slope:.2}   {low:.2} to {high:.2}")), "{text}");
    }
    for (field, words) in [("caveat", "sampling error only"), ("theorem", "not about the median")] {
        assert!(text.contains(words) && result[field].as_str().unwrap().contains(words));
    }
    let csv = line(&format!("{command} --format csv")).text();
    assert!(csv.starts_with("n,drawn,factored,min,q10,q25,median,q75,q90,max\n"));
}

#[test]
fn the_worst_matrix_has_the_greatest_of_the_saved_values() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("values.csv");
    for law in ["bernoulli:1/2", "uniform:-1/3,0,2", "gaussian"] {
        let command = format!("growth --dist {law} --n 3,9 --factored 200");
        let result = line(&command).arg("--out").arg(&file).json();
        assert_eq!(line(&format!("{command} --threads 5")).json(), result);
        let text = line(&command).text();
        let saved = std::fs::read_to_string(&file).unwrap();
        assert!(saved.starts_with("n,growth,log10_growth\n"));
        for size in result["sizes"].as_array().unwrap() {
            let worst = size["worst"].as_str().unwrap();
            let max = number(&size["quantiles"]["max"]);
            let exact = pivotless::inspect(&worst.parse().unwrap()).unwrap().growth.unwrap();
            assert!((exact.to_f64().unwrap() / max - 1.0).abs() < 1e-4, "{law}: {worst}");
            assert!(text.contains(worst) || worst.len() > 3000);

            let prefix = format!("{},", size["n"]);
            let rows: Vec<_> = saved.lines().filter_map(|row| row.strip_prefix(&prefix)).collect();
            let last: f64 = rows[199].split(',').next().unwrap().parse().unwrap();
            assert!(rows.len() == 200 && (last / max - 1.0).abs() < 1e-5);
        }
    }
    assert!(line("growth -p 0 5").json()["sizes"][0]["worst"].is_null());
    line("growth -p 0.5 5 --out values.npy").fails(2, "end the name in .csv");
    line("growth -p 0.5 5 --out no/such/folder.csv").fails(2, "cannot be written");
}

#[test]
fn growth_that_cannot_be_measured_is_refused() {
    line("growth --dist geometric:1000 --n 200 --samples 10").fails(1, "choose a smaller n");
}

#[test]
fn bad_arguments_name_their_cause() {
    for (arguments, cause) in [
        ("simulate --dist gaussian --n 3", "a distribution is"),
        ("simulate --dist geometric:99999 --n 3", "from 0 to 2000"),
        ("simulate --dist uniform:1,1e5000 --n 3", "within 2^2000"),
        ("simulate --dist uniform:1,2^999999999 --n 3", "limit"),
        ("simulate --dist weighted:1=-1,2=3 --n 3", "negative weight"),
        ("simulate --dist weighted:1=0 --n 3", "positive weight"),
        ("simulate --dist weighted:1,2 --n 3", "VALUE=WEIGHT"),
        ("simulate --dist sign --n 1001", "to 1000"),
        ("simulate --dist sign 10,inf", "to 1000"),
        ("simulate -p 0..1:0.001 1..100", "10,000 rows"),
        ("simulate -p 0.1..0.9:0.1 1..1000", "fewer sizes"),
        ("simulate -p 0.5 1..1000 --format json", "try CSV"),
        ("simulate --dist sign --n 3 --samples 0", "at least 1"),
        ("growth --dist sign --n 1,10", "from 2"),
    ] {
        line(arguments).fails(2, cause);
    }
}
