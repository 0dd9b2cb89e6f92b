//! Workers that are suspended or lost, and the history that they leave.

use crate::support::Expect;
use crate::{Background, assert_is_table, contents, rewrite, wait_for, wait_until, with};
use pivotless::run::{EventKind, Viewer};
use rustix::process::Signal;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::tempdir;

/// The temporary files of the units in progress.
fn drafts(dir: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = contents(dir).into_keys().collect();
    paths.retain(|path| {
        let path = path.to_string_lossy();
        path.starts_with("level-") && path.ends_with("-draft")
    });
    paths
}

/// A worker that is suspended with a unit in progress.
fn suspended_worker(dir: &Path) -> Background {
    let mut count = with("count 8 --by-ones --buckets 24 --threads 1 --dir", dir);
    let worker = Background::start(&mut count);
    wait_until(|| {
        worker.signal(Signal::CONT);
        std::thread::sleep(std::time::Duration::from_millis(2));
        worker.suspend();
        !drafts(dir).is_empty()
    });
    worker
}

#[test]
fn a_suspended_worker_carries_on_though_its_draft_was_deleted() {
    let dir = tempdir().unwrap();
    let worker = suspended_worker(dir.path());
    assert_eq!(with("status", dir.path()).json()["cause"], "suspended");
    with("remove", dir.path()).fails(1, "is live");
    // A worker on another host does this, once it takes the silence for death.
    for draft in drafts(dir.path()) {
        fs::remove_file(dir.path().join(draft)).unwrap();
    }
    worker.signal(Signal::CONT);
    worker.finish(0);
    assert_is_table(&with("merge", dir.path()).json(), 8);
}

#[test]
fn a_worker_that_dies_on_another_host_loses_its_unit_and_its_draft_with_a_message() {
    let dir = tempdir().unwrap();
    drop(suspended_worker(dir.path()));
    let mut heartbeats = contents(&dir.path().join("workers")).into_keys();
    let heartbeat = heartbeats.find(|file| file.extension().unwrap() == "pivotless").unwrap();
    rewrite(&dir.path().join("workers").join(heartbeat), |beat| beat["machine"] = "far".into());
    assert_eq!(with("status", dir.path()).json()["state"], "running");

    let (_, messages) = with("resume", dir.path()).exits(0);
    assert!(messages.contains("waiting for process"), "{messages}");
    assert!(messages.contains("is silent; taking over"), "{messages}");
    assert!(drafts(dir.path()).is_empty());
    assert_is_table(&with("merge", dir.path()).json(), 8);
}

#[test]
fn a_late_viewer_finds_the_whole_history() {
    let dir = tempdir().unwrap();
    drop(suspended_worker(dir.path()));
    wait_for(dir.path(), |status| status["cause"] == "died");
    with("resume", dir.path()).text();

    let mut viewer = Viewer::new(dir.path());
    let status = viewer.status().unwrap();
    let history = viewer.history();
    let events = |kind| history.events.iter().filter(|event| event.kind == kind).count();
    assert_eq!([EventKind::Started, EventKind::Died, EventKind::Ended].map(events), [2, 1, 1]);
    for check in status.result.unwrap().checks() {
        assert!(history.checks().any(|event| event.text == *check), "{check}");
    }
    assert!(status.seconds_elapsed > 0.0);
    let last = history.timeline(0.1).pop().unwrap();
    assert!(last.disk_bytes > 0 && last.activity.is_some());
    let (share, estimate) = *history.estimates.last().unwrap();
    assert_eq!(share, 1.0);
    assert!((estimate / status.estimate.unwrap() - 1.0).abs() < 1e-9);
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_worker_whose_heartbeat_cannot_be_read_is_not_taken_for_dead() {
    let [dir, tools] = [(); 2].map(|()| tempdir().unwrap());
    let client = tools.path().join("client.so");
    crate::compile("tests/counting/stale_heartbeats.c", &client);
    let stale = |arguments: &str| {
        let mut command = with(arguments, dir.path());
        command.env("LD_PRELOAD", &client);
        command
    };
    let worker = suspended_worker(dir.path());
    let before = contents(dir.path());
    assert_eq!(stale("status").json()["cause"], "suspended");
    stale("remove").fails(1, "its heartbeat cannot be read");
    for command in ["remove", "status", "stop"] {
        stale(command).env("STALE_FOLDER", "1").fails(1, "Stale file handle");
    }
    assert_eq!(contents(dir.path()), before);

    // Once the process is gone, the file is all that there is to see, as from another host.
    drop(worker);
    assert_eq!(stale("status").json()["state"], "running");
    stale("remove").fails(1, "is live");
    let age = |file: &Path| {
        let file = fs::File::open(file).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    };
    let held = drafts(dir.path());
    held.iter().for_each(|draft| age(&dir.path().join(draft)));
    stale("resume --level 0").text();
    assert_eq!(drafts(dir.path()), held, "a worker that may be alive keeps its drafts");

    let heartbeats = dir.path().join("workers");
    contents(&heartbeats).keys().for_each(|file| age(&heartbeats.join(file)));
    stale("remove").text();
    assert!(!dir.path().exists());
}
