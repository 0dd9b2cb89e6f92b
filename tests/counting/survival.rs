//! Signals, detached workers, and workers that share a folder.

use crate::support::{Expect, line};
use crate::{assert_is_table, assert_kept, contents, units, with};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

fn wait_for(dir: &Path, condition: impl Fn(&Value) -> bool) -> Value {
    let start = Instant::now();
    loop {
        let output = with("status --format json", dir).output().unwrap();
        match serde_json::from_slice(&output.stdout) {
            Ok(status) if condition(&status) => return status,
            other => {
                assert!(start.elapsed() < Duration::from_secs(120), "the run hangs at {other:?}")
            }
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn a_run_survives_signals_at_random_moments() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for (job, n, longest) in
        [("8 --by-ones --buckets 24", 8, 250), ("7 --by-ones --method classes", 7, 80)]
    {
        for signal in [Signal::KILL, Signal::TERM, Signal::INT] {
            let dir = tempfile::tempdir().unwrap();
            for _ in 0..5 {
                let before = units(dir.path());
                let mut worker = with(
                    &format!("count {job} --threads {} --dir", random.random_range(1..5)),
                    dir.path(),
                );
                let mut worker =
                    worker.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
                std::thread::sleep(Duration::from_millis(random.random_range(0..longest)));
                kill_process(Pid::from_child(&worker), signal).unwrap();
                worker.wait().unwrap();
                assert_kept(&before, dir.path());
            }
            assert_is_table(
                &with(&format!("count {job} --dir"), dir.path())
                    .env("PIVOTLESS_ISA", "portable")
                    .json(),
                n,
            );
        }
    }
}

#[test]
fn a_signal_stops_a_worker_cleanly_and_a_kill_is_seen_as_death() {
    for (signal, message) in [
        (Signal::TERM, Value::Null),
        (Signal::INT, Value::Null),
        (Signal::KILL, "its process is gone".into()),
    ] {
        let dir = tempfile::tempdir().unwrap();
        let worker =
            with("count 10 --threads 1 --dir", dir.path()).stderr(Stdio::piped()).spawn().unwrap();
        wait_for(dir.path(), |status| status["state"] == "running" && status["done_units"] != 0);
        kill_process(Pid::from_child(&worker), signal).unwrap();
        let output = worker.wait_with_output().unwrap();
        let status = with("status", dir.path()).json();
        assert_eq!(
            (&status["state"], &status["workers"][0]["message"]),
            (&"stopped".into(), &message)
        );
        if signal != Signal::KILL {
            assert_eq!(output.status.code(), Some(1));
            assert!(String::from_utf8_lossy(&output.stderr).contains("the same command resumes"));
            assert!(
                contents(dir.path()).keys().all(|path| path.extension().unwrap() == "pivotless")
            );
        }
    }
}

#[test]
fn a_detached_run_is_listed_stopped_and_resumed() {
    let state = tempfile::tempdir().unwrap();
    let start = |arguments: &str| {
        line(arguments).env("XDG_STATE_HOME", state.path()).json()["dir"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let long = start("count 10 --threads 1 --detach");
    assert!(long.starts_with(state.path().to_str().unwrap()));
    let listed = line("runs --format jsonl").env("XDG_STATE_HOME", state.path()).text();
    with("stop", long.as_ref()).text();
    assert!(listed.starts_with(r#"{"state":"running""#), "{listed}");
    assert_eq!(with("status", long.as_ref()).json()["state"], "stopped");

    let short = start("count 7 --by-ones --detach");
    let status = wait_for(short.as_ref(), |status| status["workers"][0]["state"] == "done");
    assert_eq!((&status["state"], &status["done_units"]), (&"done".into(), &status["total_units"]));
    assert_eq!(units(short.as_ref()).len(), 1, "only the top level stays in the state folder");
    assert_is_table(&with("resume", short.as_ref()).json(), 7);
}

#[test]
fn workers_on_one_folder_never_count_twice() {
    for part in ["", "--shard 0/1"] {
        let dir = tempfile::tempdir().unwrap();
        let start = |_| {
            with(&format!("count 8 --by-ones --buckets 12 {part} --dir"), dir.path())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap()
        };
        for worker in (0..3).map(start).collect::<Vec<_>>() {
            let output = worker.wait_with_output().unwrap();
            assert!(output.status.success(), "{output:?}");
        }
        assert_is_table(&with("merge", dir.path()).json(), 8);
        assert_is_table(&with("resume", dir.path()).json(), 8);
    }
}

#[test]
fn another_job_is_refused_and_nothing_is_touched() {
    let dir = tempfile::tempdir().unwrap();
    let others = ["notes.txt", "result", "level-1/mine", "workers/list.json"]
        .map(|name| (name.into(), b"mine".to_vec()))
        .into();
    crate::lay_out(&others, dir.path());
    with("count 5 --dir", dir.path()).text();
    assert_kept(&others, dir.path());

    let before = contents(dir.path());
    with("count 6 --dir", dir.path()).fails(2, "n = 5, not 6");
    with("count 5 --buckets 3 --dir", dir.path()).fails(2, "1 buckets, not 3");
    with("count 5 --by-ones --dir", dir.path()).fails(2, "totals, not counts by ones");
    with("count 5 --method classes --dir", dir.path())
        .fails(2, "the flats method, not the classes method on native");
    with("count 5 --dir", dir.path()).fails(0, "This run is finished");
    with("status", dir.path()).text();
    assert_eq!(contents(dir.path()), before);
}
