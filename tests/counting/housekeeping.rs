//! Naming, listing, exporting and removing runs.

use crate::support::{Expect, line};
use crate::{assert_is_table, assert_kept, contents, lay_out, units, with};
use serde_json::{Value, json};
use std::fs;
use std::os::unix::fs::symlink;
use tempfile::tempdir;

#[test]
fn a_run_is_found_by_its_name_or_because_no_other_can_be_meant() {
    let state = tempdir().unwrap();
    let home = tempdir().unwrap();
    let user = |arguments: &str| {
        let mut command = line(arguments);
        command.env("XDG_STATE_HOME", state.path());
        command
    };
    user("status").fails(2, "no runs yet");
    user("count 5 --dir").arg(home.path().join("five")).text();
    assert_eq!(user("status").json()["job"]["n"], 5);

    user("count -n 6 --level 1 --dir").arg(home.path().join("six")).text();
    user("status").fails(2, "five or six");
    assert_eq!(user("status six").json()["cause"], "parts-done");
    user("stop six").fails(0, "No worker is running");
    user("watch six").fails(2, "needs a terminal");
    assert_eq!(user("resume").json()["n"], 6);

    let listed = user("runs --format jsonl").text();
    let five: Value = serde_json::from_str(listed.lines().next().unwrap()).unwrap();
    let bytes: usize = contents(&home.path().join("five")).values().map(Vec::len).sum();
    assert_eq!(five["name"], "five");
    assert_eq!(five["disk_bytes"], bytes);

    user("remove five").text();
    assert!(!home.path().join("five").exists());
    assert_eq!(user("runs").text().lines().count(), 1);
}

#[test]
fn the_state_folder_is_under_the_home_unless_an_absolute_path_is_named() {
    let in_home =
        if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/state" };
    for named in ["", "relative"] {
        let home = tempdir().unwrap();
        let mut command = line("count 5 --dir five");
        command.current_dir(home.path()).env("HOME", home.path()).env("XDG_STATE_HOME", named);
        command.text();
        let links = home.path().join(in_home).join("pivotless/links");
        assert_eq!(fs::read_dir(links).unwrap().count(), 1);
    }
}

#[test]
fn remove_deletes_a_runs_own_files_and_no_others() {
    let dir = tempdir().unwrap();
    let others =
        ["a.pivotless", "level-1/mine", "workers/list.pivotless", "pivotless-slurm/my.log"];
    let others = others.map(|name| (name.into(), b"mine".to_vec())).into();
    lay_out(&others, dir.path());
    with("remove", dir.path()).fails(2, "holds no run");
    crate::stand_ins::Site::new().with("slurm 5 --shards 2 --dir", dir.path()).text();
    with("resume", dir.path()).text();
    with("remove", dir.path()).fails(0, "holds other files");
    assert_eq!(contents(dir.path()), others);
}

#[test]
fn what_only_looks_like_a_runs_file_outlives_its_workers_and_its_removal() {
    let [dir, other] = [(); 2].map(|()| tempdir().unwrap());
    let names = [
        "notes.pivotless-draft",
        "level-1/notes.backup.pivotless-draft",
        "level-1/unit-7777.pivotless",
        "level-1/unit-0.pivotless",
        "level-01/unit-0000.pivotless",
        "history/node-1-0123abcd.copy.pivotless",
    ];
    let mut others: std::collections::BTreeMap<_, _> =
        names.map(|name| (name.into(), b"mine".to_vec())).into();
    lay_out(&others, dir.path());
    for name in names {
        fs::File::open(dir.path().join(name)).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    }
    fs::create_dir(dir.path().join("level-2024")).unwrap();
    with("count 6 --dir", dir.path()).text();
    with("count 5 --dir", other.path()).text();
    let unit = "level-0/unit-0000.pivotless";
    others.insert(unit.into(), fs::read(other.path().join(unit)).unwrap());
    fs::copy(other.path().join(unit), dir.path().join(unit)).unwrap();

    let (_, messages) = with("remove", dir.path()).exits(0);
    assert_eq!(contents(dir.path()), others);
    assert!(dir.path().join("level-2024").is_dir());
    for left in ["level-2024", "notes.pivotless-draft", unit] {
        assert!(messages.contains(left), "{messages}");
    }
}

#[test]
fn a_new_run_takes_no_file_of_the_users_for_its_own() {
    for name in ["result.pivotless", "pivotless.log", "pivotless-slurm/submit.sh"] {
        let dir = tempdir().unwrap();
        let mine = [(name.into(), b"mine".to_vec())].into();
        lay_out(&mine, dir.path());
        with("count 5 --dir", dir.path()).fails(2, "belongs to no run");
        assert_eq!(contents(dir.path()), mine);
    }
}

#[test]
fn remove_follows_no_link() {
    let [dir, other] = [(); 2].map(|()| tempdir().unwrap());
    for run in [&dir, &other] {
        with("count 6 --dir", run.path()).text();
    }
    for folder in ["level-1", "workers", "history"] {
        fs::remove_dir_all(dir.path().join(folder)).unwrap();
        symlink(other.path().join(folder), dir.path().join(folder)).unwrap();
    }
    let before = contents(other.path());
    with("remove", dir.path()).fails(0, "level-1 (a link, which was not followed)");
    assert_eq!(contents(other.path()), before);
    assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 3);
}

#[test]
fn an_automatic_folder_discards_no_level_through_a_link() {
    for linked in ["runs/count-6/level-1", "runs/count-6"] {
        let [state, elsewhere] = [(); 2].map(|()| tempdir().unwrap());
        let link = state.path().join("pivotless").join(linked);
        fs::create_dir_all(link.parent().unwrap()).unwrap();
        symlink(elsewhere.path(), link).unwrap();
        let dir = state.path().join("pivotless/runs/count-6");
        with("count 6 --dir", &dir).env("XDG_STATE_HOME", state.path()).text();
        assert!(dir.join("level-1/unit-0000.pivotless").exists(), "{linked}");
        assert_eq!(dir.join("level-0").exists(), dir.is_symlink());
    }
}

#[test]
fn a_new_machine_goes_on_from_an_export() {
    let [first, kept, second] = [(); 3].map(|()| tempdir().unwrap());
    with("count 8 --by-ones --buckets 6 --shard 0/2 --dir", first.path()).text();
    assert_eq!(with("export", first.path()).arg(kept.path()).json()["new_units"], 3);
    let exported = contents(kept.path());
    assert_eq!(exported.len(), 4, "the manifest and three top units");
    for (path, bytes) in &exported {
        let text = str::from_utf8(bytes).unwrap();
        assert!(text.len() < 8000 && !text.contains('/'), "{text}");
        assert!(path.ends_with("run.pivotless") || text.contains(r#""host":"""#), "{text}");
    }
    drop(first);

    lay_out(&exported, second.path());
    let mut resume = with("resume --memory 100M --threads 1", second.path());
    assert_is_table(&resume.env("PIVOTLESS_ISA", "portable").json(), 8);
    assert_kept(&exported, second.path());

    let again = with("export", second.path()).arg(kept.path()).json();
    assert_eq!([&again["new_units"], &again["units"]], [&json!(3), &json!(6)]);
    assert_kept(&exported, kept.path());
    let whole = contents(kept.path());
    assert_is_table(&with("merge", kept.path()).json(), 8);
    assert_eq!(contents(kept.path()), whole, "a merge writes nothing");

    let (_, messages) = with("merge --audit-units 0,5", kept.path()).exits(0);
    for part in ["built again", "Audited: unit 0,", "Audited: unit 5, made on portable"] {
        assert!(messages.contains(part), "{messages}");
    }
    with("merge --audit-units 6", kept.path()).fails(2, "from 0 to 5");
}

#[test]
fn an_export_never_mixes_two_runs() {
    let [five, six, kept] = [(); 3].map(|()| tempdir().unwrap());
    with("count 5 --dir", five.path()).text();
    with("count 6 --dir", six.path()).text();
    with("export", five.path()).arg(kept.path()).text();
    let before = units(kept.path());
    with("export", six.path()).arg(kept.path()).fails(2, "n = 5, not 6");
    with("export", six.path()).arg(six.path()).fails(2, "own folder");
    assert_eq!(units(kept.path()), before);
}
