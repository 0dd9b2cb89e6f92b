//! Shards, and putting them together.

use crate::support::{Expect, line};
use crate::{assert_is_table, contents, copied, lay_out, rewrite, units, with};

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
        assert_eq!(status["workers"][1]["shard"], "2/4");
        assert_eq!(status["state"], "stopped");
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
    with("merge", dirs[0].path()).arg(other.path()).fails(2, "split into");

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
    let dir = tempfile::tempdir().unwrap();
    with("count 6 --dir", dir.path()).text();
    let copy = copied(dir.path());
    let path = dir.path().join("level-3/unit-0000.pivotless");
    let sound = std::fs::read(&path).unwrap();
    let falsify = |field: &str| {
        std::fs::write(&path, &sound).unwrap();
        rewrite(&path, |unit| {
            // Ten times a sum passes every test of divisibility that the sum does.
            unit[field][0] = format!("{}0", unit[field][0].as_str().unwrap()).into();
        });
    };
    falsify("invertible");
    with("merge --audit 1", dir.path()).fails(1, "has other sums");
    with("merge", dir.path()).arg(copy.path()).fails(1, "different sums");
    falsify("weights");
    with("merge", dir.path()).fails(1, "wrong sum");
    falsify("sums");
    with("merge", dir.path()).fails(1, "differs from the published value");

    std::fs::write(&path, &sound).unwrap();
    rewrite(&path, |unit| unit["weights"][2] = "720".into());
    with("merge", dir.path()).fails(1, "the level below predicts");
}

#[test]
fn a_shard_with_no_unit_says_so() {
    let dir = tempfile::tempdir().unwrap();
    let mut shard = with("count 6 --buckets 2 --shard 5/8 --dir", dir.path());
    shard.fails(0, "Shard 5/8 had nothing to do");
    assert!(units(dir.path()).is_empty());
    assert!(with("status", dir.path()).text().contains("it had nothing to do"));
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn merge_finds_the_units_that_a_cached_look_up_hides() {
    let dir = tempfile::tempdir().unwrap();
    let client = dir.path().join("client.so");
    crate::compile("tests/counting/cached_lookups.c", &client);
    with("count 6 --by-ones --buckets 2 --dir", dir.path()).text();
    assert_is_table(&with("merge", dir.path()).env("LD_PRELOAD", client).json(), 6);
}

#[test]
fn a_top_unit_of_one_format_is_never_added_to_one_of_the_other() {
    let [old, new] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    for dir in [&old, &new] {
        with("count 6 --by-ones --buckets 2 --level 0 --dir", dir.path()).text();
    }
    std::fs::remove_dir_all(old.path().join("level-0")).unwrap();
    rewrite(&old.path().join("run.pivotless"), |run| {
        assert_eq!(run.as_object_mut().unwrap().remove("format"), Some(2.into()));
    });
    with("resume --shard 0/2", old.path()).text();
    with("resume --shard 1/2", new.path()).text();

    with("merge", old.path()).arg(new.path()).fails(2, "it began in format 2, not 1");
    with("export", old.path()).arg(new.path()).fails(2, "it began in format 2, not 1");
    let unit = "level-3/unit-0000.pivotless";
    std::fs::copy(old.path().join(unit), new.path().join(unit)).unwrap();
    for command in ["merge", "resume", "status"] {
        with(command, new.path()).fails(2, "belongs to another run: it began in format 1, not 2");
    }
    assert_is_table(&with("resume", old.path()).json(), 6);
}
