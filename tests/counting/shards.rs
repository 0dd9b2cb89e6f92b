//! Shards, and putting them together.

use crate::support::{Expect, line};
use crate::{assert_is_table, contents, lay_out, units, with};

#[test]
fn merge_names_the_missing_shards_and_then_adds_all() {
    for (job, n) in [("8 --by-ones", 8), ("6 --by-ones --method classes", 6)] {
        let dir = tempfile::tempdir().unwrap();
        let shard =
            |index: usize| with(&format!("count {job} --shard {index}/4 --dir"), dir.path()).text();
        shard(2);
        shard(0);
        with("merge", dir.path()).fails(1, "missing shards: 1/4, 3/4");
        let status = with("status", dir.path()).json();
        assert_eq!(
            (&status["workers"][1]["shard"], &status["state"]),
            (&"2/4".into(), &"stopped".into())
        );
        assert!(status["estimate"].as_f64().unwrap() > 0.0);
        shard(1);
        shard(3);
        assert_is_table(&with("merge", dir.path()).json(), n);
        with("merge --audit 2", dir.path()).fails(0, "Audited: unit");
    }
}

#[test]
fn shards_in_separate_folders_merge_or_are_copied_together() {
    let dirs = [(); 3].map(|()| tempfile::tempdir().unwrap());
    for (index, dir) in dirs.iter().enumerate() {
        with(&format!("count 7 --by-ones --shard {index}/3 --dir"), dir.path()).text();
    }
    let twice_over = dirs.iter().chain(&dirs).map(|dir| dir.path());
    assert_is_table(&line("merge").args(twice_over).json(), 7);

    let other = tempfile::tempdir().unwrap();
    with("count 7 --by-ones --shard 0/2 --dir", other.path()).text();
    with("merge", dirs[0].path()).arg(other.path()).fails(2, "cut into");

    dirs[1..].iter().for_each(|dir| lay_out(&contents(dir.path()), dirs[0].path()));
    assert_eq!(with("status", dirs[0].path()).json()["state"], "done");
    assert_is_table(&with("merge", dirs[0].path()).json(), 7);
}

#[test]
fn a_shard_held_to_a_level_goes_no_further() {
    let dir = tempfile::tempdir().unwrap();
    with("count 7 --level 2 --shard 0/2 --dir", dir.path()).text();
    assert_eq!(units(dir.path()).len(), 3);
    assert_eq!(with("resume", dir.path()).json()["total"], "13288620860672");
}

/// A unit with a sound seal and a wrong sum, as faulty hardware would write it.
#[test]
fn a_wrong_sum_is_caught_by_a_copy_by_the_audit_or_by_the_checks() {
    let [dir, copy] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    with("count 6 --dir", dir.path()).text();
    lay_out(&contents(dir.path()), copy.path());
    let path = dir.path().join("level-3/unit-0000.pivotless");
    let sound = std::fs::read_to_string(&path).unwrap();
    let falsify = |field: &str| {
        let json = format!(
            "{}\n",
            sound
                .lines()
                .next()
                .unwrap()
                .replace(&format!(r#""{field}":[""#), &format!(r#""{field}":["1"#))
        );
        let sealed = format!("{json}pivotless 0001 {:010} ", json.len());
        std::fs::write(&path, format!("{sealed}{:08x}\n", crc32fast::hash(sealed.as_bytes())))
            .unwrap();
    };
    falsify("invertible");
    with("merge --audit 1", dir.path()).fails(1, "has other sums");
    with("merge", dir.path()).arg(copy.path()).fails(1, "different sums");
    falsify("weights");
    with("merge", dir.path()).fails(1, "wrong sum");
    falsify("sums");
    with("merge", dir.path()).fails(1, "differs from the published value");
}
