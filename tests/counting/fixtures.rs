//! Runs that a released version stored. Every later one must open them; never generate them again.

use crate::support::Expect;
use crate::{assert_is_table, assert_kept, copied, units, with};
use std::path::Path;
use tempfile::{TempDir, tempdir};

fn copy_of(fixture: &str) -> TempDir {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/counting");
    copied(&fixtures.join(fixture))
}

#[test]
fn stored_runs_resume_with_all_their_work() {
    for (name, state, total) in [
        ("format-1/flats-by-ones", "stopped", "2224232640"),
        ("format-1/flats-totals", "stopped", "13288620860672"),
        ("format-1/classes", "stopped", "1603232"),
        ("format-1/finished", "done", "5008"),
        ("format-1/shard-1", "stopped", "2224232640"),
        ("format-2/flats-by-ones", "stopped", "2224232640"),
        ("format-2/flats-totals", "stopped", "13288620860672"),
        ("format-2/entries", "stopped", "176699414560"),
        ("format-2/check-sums-totals", "stopped", "13288620860672"),
        ("format-2/check-sums-entries", "stopped", "176699414560"),
        ("format-2/export", "stopped", "2224232640"),
        ("format-2/finished", "done", "5008"),
    ] {
        let dir = copy_of(name);
        let before = units(dir.path());
        let status = with("status", dir.path()).json();
        assert_eq!(status["state"], state, "{name}");
        assert_eq!(status["done_units"], before.len(), "{name}");
        if dir.path().join("workers").exists() {
            assert_eq!(status["workers"][0]["state"], "done", "{name}");
        }

        let result = with("resume", dir.path()).json();
        assert_kept(&before, dir.path());
        assert_eq!(result["total"], total, "{name}");
        if !name.ends_with("totals") && !name.ends_with("entries") {
            assert_is_table(&result, result["n"].as_u64().unwrap() as usize);
        }
    }
}

/// The `check-sums-*` fixtures have four check sums in a unit, where the older ones have one.
#[test]
fn units_with_four_check_sums_take_part_in_every_check() {
    for (name, older, count) in [
        ("check-sums-totals", "flats-totals", "count 7 --buckets 4 --dir"),
        ("check-sums-entries", "entries", "count 5 --entries -1,0,1 --buckets 4 --dir"),
    ] {
        let checks_after_resuming = |fixture: &str| {
            let dir = copy_of(&format!("format-2/{fixture}"));
            with("resume", dir.path()).json()["checks"].clone()
        };
        let new = tempdir().unwrap();
        let all_checks = with(count, new.path()).json()["checks"].clone();
        assert_eq!(checks_after_resuming(name), all_checks, "{name}");
        assert_ne!(checks_after_resuming(older), all_checks, "{older}");
    }
}

#[test]
fn shards_of_format_1_finish_with_their_own_units_and_never_mix_with_the_new() {
    let last_shard = "count 6 --by-ones --buckets 6 --shard 2/3 --dir";
    let first = copy_of("format-1/shard-0");
    let second = copy_of("format-1/shard-1");
    let new = tempdir().unwrap();
    with(last_shard, new.path()).exits(0);
    with("merge", first.path())
        .args([second.path(), new.path()])
        .fails(2, "began in format 2, not 1");

    with(last_shard, first.path()).exits(0);
    // The audit repeats every unit, so each of the old ones is met again by the new code.
    assert_is_table(&with("merge --audit 6", first.path()).arg(second.path()).json(), 6);
}
