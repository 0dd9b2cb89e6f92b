//! The numbers, and the forms in which they are printed.

use crate::assert_is_table;
use crate::support::{Expect, line};
use pivotless::Monitor;
use pivotless::enumerate::classes::brute_force;
use pivotless::run::Task;
use pivotless::simd::Isa;
use pivotless::tables::Tables;

#[test]
fn flats_give_the_published_values_on_every_code_path() {
    for isa in Isa::available() {
        println!("code path {isa}");
        let count = |arguments: String| line(&arguments).env("PIVOTLESS_ISA", isa.name()).json();
        for n in 1..=8 {
            assert_is_table(&count(format!("count {n} --by-ones")), n);
            let invertible = count(format!("count {n} --invertible"));
            assert_eq!(invertible["total"], Tables::published().invertible(n).unwrap().to_string());
        }
        let nine = count("count 9".into());
        assert_eq!(nine["total"], "36646054311185413881216");
        assert_eq!(nine["isa"], isa.name());
        assert_eq!(nine["equals_published"], true);
    }
}

#[test]
fn the_papers_table_2_is_computed() {
    let state = tempfile::tempdir().unwrap();
    let result = line("count 9 --by-ones").env("XDG_STATE_HOME", state.path()).json();
    assert_eq!(result["by_ones"].as_object().unwrap().len(), 65);
    assert_is_table(&result, 9);
    assert_eq!(result["checked_now"], result["checks"]);
}

#[test]
fn both_methods_equal_brute_force_and_each_other() {
    for n in 1..=4 {
        let flats = Task::by_ones(n).unwrap().count(Isa::PORTABLE).unwrap().strongly_nonsingular();
        assert_eq!(flats.by_ones, Some(brute_force(n, &Monitor::new()).unwrap()));
    }
    for n in 1..=7 {
        let [flats, classes] = ["flats", "classes"]
            .map(|method| line(&format!("count {n} --by-ones --method {method}")).json());
        assert_eq!(flats["by_ones"], classes["by_ones"]);
        assert_eq!(classes["backend"], "native");
    }
}

#[test]
fn threads_buckets_and_memory_change_nothing() {
    for options in [
        "--threads 1",
        "--threads 7 --buckets 3",
        "--threads 100",
        "--buckets 500",
        "--threads 1 --memory 40M --buckets 1",
    ] {
        let state = tempfile::tempdir().unwrap();
        assert_is_table(
            &line(&format!("count 8 --by-ones {options}"))
                .env("XDG_STATE_HOME", state.path())
                .json(),
            8,
        );
    }
}

#[test]
fn invertible_matrices_by_ones() {
    let table = line("count 3 --by-ones --invertible --format csv").text();
    assert_eq!(table, "n,k,count\n3,3,6\n3,4,36\n3,5,72\n3,6,42\n3,7,18\n");
}

#[test]
fn formats_paste_as_they_come() {
    assert_eq!(line("count 4 --format bfile").text(), "1 1\n2 4\n3 68\n4 5008\n");
    assert_eq!(
        line("count 2 --by-ones --format bfile").text(),
        "1 0\n2 1\n3 0\n4 0\n5 1\n6 3\n7 0\n"
    );
    assert_eq!(line("count 2 --invertible --format bfile").text(), "0 1\n1 1\n2 6\n");
    assert_eq!(line("count 3 --format csv").text(), "n,total\n3,68\n");
    assert_eq!(
        line("count 2 --by-ones --format latex").text(),
        "\\begin{tabular}{rr}\n\\hline\n$k$ & $N_{2,k}$ \\\\\n\\hline\n2 & 1 \\\\\n3 & 3 \\\\\n\\hline\n\\end{tabular}\n"
    );
    let (text, messages) = line("count 5").exits(0);
    assert!(text.starts_with("N_5 = 1603232\n"));
    assert!(
        messages.contains("divisible by 6!") && messages.contains("equals the published value")
    );
}

#[test]
fn what_cannot_work_is_refused_with_its_cause() {
    for (arguments, cause) in [
        ("count 0", "from 1 to 11"),
        ("count -1", "from 1 to 11"),
        ("count 12", "from 1 to 11"),
        ("count 11 --by-ones", "from 1 to 10"),
        ("count 10 --method classes", "9"),
        ("count 5 --method flats --backend native", "no backend"),
        ("count 5 --method classes --invertible", "only the flats method"),
        ("count 10 --memory 10M", "needs at least"),
        ("count 5 --memory lots", "such as 500M"),
        ("count 5 --buckets 0", "out of range"),
        ("count 5 --shard 0/2", "--dir"),
        ("count 5 --shard 2/2 --dir unused", "from 0 to 1"),
        ("count 5 --level 9 --dir unused", "0 to 2"),
        ("status nowhere", "holds no run"),
    ] {
        line(arguments).fails(2, cause);
    }
    line("count 3").env("PIVOTLESS_ISA", "mmx").fails(2, "portable, avx2 or avx512");
}

#[test]
fn a_plan_runs_nothing() {
    let dir = tempfile::tempdir().unwrap();
    let plan = crate::with("count 9 --plan --dir", dir.path()).json();
    for field in ["core_hours", "memory_bytes", "disk_bytes", "read_bytes"] {
        assert!(plan[field].as_f64().unwrap() > 0.0, "{field}");
    }
    assert!(crate::contents(dir.path()).is_empty());
}
