//! Damaged files, and disks that take no more.

use crate::support::Expect;
use crate::{
    assert_is_table, assert_kept, contents, lay_out, rewrite, script, seeded, units, with,
};
use proptest::test_runner::TestRunner;
use serde_json::json;
use std::path::Path;

#[test]
fn every_damaged_file_is_made_again() {
    let jobs = [
        ("6 --by-ones --buckets 4", "--shard 0/2", 6),
        ("4 --by-ones", "", 4),
        ("4 --by-ones --method classes", "--shard 0/2", 4),
    ];
    let mut runner = seeded(1);
    for (job, part, n) in jobs {
        let start = tempfile::tempdir().unwrap();
        with(&format!("count {job} {part} --dir"), start.path()).text();
        let sound = contents(start.path());
        for (path, bytes) in &sound {
            let survives = |(place, bit): (usize, u8)| {
                let mut flipped = bytes.clone();
                flipped[place] ^= 1 << bit;
                for damaged in [&flipped, &bytes[..place]] {
                    let dir = tempfile::tempdir().unwrap();
                    lay_out(&sound, dir.path());
                    std::fs::write(dir.path().join(path), damaged).unwrap();
                    with("status", dir.path()).text();
                    assert_is_table(&with(&format!("count {job} --dir"), dir.path()).json(), n);
                }
                Ok(())
            };
            // A runner stops after its cases, so each file gets a new one, seeded from the last.
            runner = TestRunner::new_with_rng(runner.config().clone(), runner.new_rng());
            runner.run(&(0..bytes.len(), 0..8u8), survives).unwrap();
        }
    }
}

#[test]
fn an_impossible_manifest_with_a_sound_seal_is_damage() {
    let level = |units: u64| json!([{ "name": "", "units": units, "planned_core_seconds": 1.0 }]);
    for (field, value) in [
        ("levels", json!([])),
        ("levels", level(0)),
        ("levels", level(u64::MAX)),
        ("shards", json!(u64::MAX)),
    ] {
        let dir = tempfile::tempdir().unwrap();
        with("count 4 --by-ones --level 0 --dir", dir.path()).text();
        rewrite(&dir.path().join("run.pivotless"), |run| run[field] = value);
        with("status", dir.path()).text();
        with("resume", dir.path()).fails(0, "run.pivotless is damaged");
    }
}

#[test]
fn a_damaged_block_is_named_and_the_other_units_are_kept() {
    let dir = tempfile::tempdir().unwrap();
    with("count 7 --by-ones --buckets 4 --shard 0/2 --dir", dir.path()).text();
    let mut before = units(dir.path());
    let victim = Path::new("level-3/unit-0000.pivotless");
    let mut bytes = before.remove(victim).unwrap();
    bytes[100] ^= 4;
    std::fs::write(dir.path().join(victim), bytes).unwrap();
    with("resume", dir.path()).fails(0, "unit-0000.pivotless is damaged: the block at byte 0");
    assert_kept(&before, dir.path());
    assert_is_table(&with("merge", dir.path()).json(), 7);
}

#[test]
fn a_finished_run_makes_a_lost_top_unit_again() {
    let dir = tempfile::tempdir().unwrap();
    let count = "count 6 --by-ones --buckets 2 --dir";
    with(count, dir.path()).text();
    let unit = dir.path().join("level-3/unit-0001.pivotless");
    for (command, is_deleted) in [("resume", false), (count, true)] {
        if is_deleted { std::fs::remove_file(&unit) } else { std::fs::write(&unit, "cut") }
            .unwrap();
        let status = with("status", dir.path()).json();
        assert_eq!([&status["state"], &status["cause"]], ["stopped", "damaged"]);
        assert_is_table(&with(command, dir.path()).json(), 6);
        assert_eq!(with("status", dir.path()).json()["state"], "done");
        assert_is_table(&with("merge", dir.path()).json(), 6);
    }

    std::fs::remove_file(&unit).unwrap();
    rewrite(&dir.path().join("result.pivotless"), |result| result["sums"][10] = "1".into());
    let (_, messages) = with("resume", dir.path()).exits(1);
    assert!(messages.contains("no longer add up to the result"), "{messages}");
}

#[test]
fn a_damaged_unit_is_not_deleted_through_a_link() {
    let [dir, elsewhere] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    std::os::unix::fs::symlink(elsewhere.path(), dir.path().join("level-1")).unwrap();
    with("count 6 --by-ones --level 1 --dir", dir.path()).text();
    let unit = elsewhere.path().join("unit-0000.pivotless");
    std::fs::write(&unit, "cut").unwrap();
    with("resume", dir.path()).fails(1, "A link leads to it");
    std::fs::remove_file(unit).unwrap();
    assert_is_table(&with("resume", dir.path()).json(), 6);
}

#[test]
fn a_worker_that_cannot_be_detached_for_want_of_disk_gives_the_reason() {
    let dir = tempfile::tempdir().unwrap();
    with("count 6 --level 0 --dir", dir.path()).text();
    script(&[], r#"ulimit -f 0; exec "$1" resume --detach "$2""#, dir.path())
        .fails(1, "File too large");

    let private = ["unshare", "--map-root-user", "--mount"];
    let mount = r#"mount -t tmpfs -o size=256k none "$2""#;
    if !script(&private, mount, dir.path()).output().is_ok_and(|output| output.status.success()) {
        return crate::support::left_out("the full disk: this system gives no private mounts");
    }
    for command in ["resume --detach --ignore-disk", "count 6 --detach --ignore-disk --dir"] {
        let fill = r#""$1" count 6 --level 0 --dir "$2"; cat /dev/zero > "$2/filler" 2> /dev/null"#;
        let steps = format!(r#"{mount} || exit 9; {fill}; "$1" {command} "$2""#);
        script(&private, &steps, dir.path()).fails(1, "No space left on device");
    }
}

#[test]
fn a_unit_under_another_name_is_not_counted() {
    let dir = tempfile::tempdir().unwrap();
    with("count 6 --by-ones --buckets 2 --shard 0/2 --dir", dir.path()).text();
    let top = dir.path().join("level-3");
    std::fs::copy(top.join("unit-0000.pivotless"), top.join("unit-0001.pivotless")).unwrap();
    with("merge", dir.path()).fails(1, "it holds unit 0 of level 3");
    assert_is_table(&with("resume", dir.path()).json(), 6);
}

#[test]
fn a_limit_on_file_size_fails_the_run_and_loses_nothing() {
    let dir = tempfile::tempdir().unwrap();
    script(&[], r#"ulimit -f 200; exec "$1" count 8 --by-ones --dir "$2""#, dir.path())
        .fails(1, "File too large");
    assert_eq!(with("status", dir.path()).json()["state"], "failed");
    let before = units(dir.path());
    assert!(before.len() >= 3);
    assert_is_table(&with("resume", dir.path()).json(), 8);
    assert_kept(&before, dir.path());
}

#[test]
fn a_full_or_read_only_disk_is_reported_and_the_run_resumes() {
    let dir = tempfile::tempdir().unwrap();
    let private = ["unshare", "--map-root-user", "--mount"];
    let mount = r#"mount -t tmpfs -o size=256k none "$2""#;
    if !script(&private, mount, dir.path()).output().is_ok_and(|output| output.status.success()) {
        return crate::support::left_out("the full disk: this system gives no private mounts");
    }
    let count = r#""$1" count 8 --by-ones --format json --dir "$2""#;
    let steps = format!(
        r#"{mount}; {count}; ls "$2/level-2"; mount -o remount,ro none "$2"; {count}; mount -o remount,rw,size=20m none "$2"; {count}"#
    );
    let (out, messages) = script(&private, &steps, dir.path()).exits(0);
    assert!(
        messages.contains("No space left on device") && messages.contains("ead-only"),
        "{messages}"
    );
    let (kept, result) = out.split_once('\n').unwrap();
    assert_eq!(kept, "unit-0000.pivotless");
    assert_is_table(&serde_json::from_str(result).unwrap(), 8);
}
