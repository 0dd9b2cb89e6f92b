//! `count` with a list or a range of sizes.

use crate::assert_is_table;
use crate::support::{Expect, line};

#[test]
fn each_row_is_the_count_of_its_size_with_its_own_checks() {
    for options in ["--by-ones", "--invertible", "--entries -1,0,1", "--method classes"] {
        let table = line(&format!("count 4,1..2,4 {options}")).json();
        let rows = table["rows"].as_array().unwrap();
        assert_eq!(rows.len(), 3);
        for (row, n) in rows.iter().zip([4, 1, 2]) {
            let mut single = line(&format!("count {n} {options}")).json();
            let fields = single.as_object_mut().unwrap();
            fields.retain(|name, _| !["version", "commit", "isa"].contains(&name.as_str()));
            assert_eq!(*row, single, "{options}");
        }
    }
    assert_is_table(&line("count 5..5 --by-ones").json()["rows"][0], 5);
}

#[test]
fn every_format_takes_several_sizes() {
    let printed = |arguments: &str| line(&format!("count {arguments}")).text();
    let (text, notes) = line("count 2..3").exits(0);
    assert_eq!(text, "N_2 = 4\nN_3 = 68\n");
    assert!(notes.contains("n = 2: It equals") && notes.contains("n = 3: It equals"), "{notes}");
    let by_ones =
        " ones  n=1  n=2\n    1    1\n    2         1\n    3         3\ntotal    1    4\n";
    assert!(printed("1,2 --by-ones").ends_with(by_ones));
    assert_eq!(printed("2,3 --format csv"), "n,total\n2,4\n3,68\n");
    assert_eq!(printed("1,2 --by-ones --format csv"), "n,k,count\n1,1,1\n2,2,1\n2,3,3\n");
    assert_eq!(printed("4,2 --format bfile"), printed("4 --format bfile"));
    assert_eq!(printed("1..4 --format latex"), printed("4 --format latex"));
    assert!(printed("1..3 --by-ones --format latex").contains("$N_{n,k}$"));
}

#[test]
fn a_bad_size_or_an_option_of_one_run_is_refused_before_any_count() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("count 1..12", "from 1 to 11"),
        ("count 1..11 --by-ones", "from 1 to 10"),
        ("count 0..3", "from 1 to 11"),
        ("count 5..3", "rising range"),
        ("count 3,inf", "from 1 to 11"),
        ("count 1..3 --dir run", "--dir is for a single run"),
        ("count 1..3 --dir run --shard 0/2", "--shard is for a single run"),
        ("count 1..3 --dir run --level 1", "--level is for a single run"),
        ("count 1..3 --detach", "--detach is for a single run"),
        ("count 1..3 --buckets 2", "--buckets is for a single run"),
        ("count 1..3 --plan", "--plan is for a single run"),
        ("slurm 1..3 --dir run --shards 2", "takes one size"),
    ] {
        let (text, message) = line(arguments).current_dir(&folder).exits(2);
        assert!(message.contains(cause) && !message.contains("n = 1:"), "{arguments}: {message}");
        assert_eq!(text, "");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
