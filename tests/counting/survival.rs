//! Signals, detached workers, and workers that share a folder.

use crate::support::{Expect, line};
use crate::{Background, assert_is_table, assert_kept, contents, units, wait_for, with};
use rustix::process::Signal;
use serde_json::Value;

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_run_survives_signals_in_the_middle_of_its_units() {
    use proptest::{bool::ANY, collection::vec};
    use std::os::unix::process::ExitStatusExt;

    let tools = tempfile::tempdir().unwrap();
    let interruption = tools.path().join("interruption.so");
    crate::compile("tests/counting/interruption.c", &interruption);
    // Each job has more units than five attempts can store, so every attempt is cut short.
    for (job, n) in [("8 --by-ones --buckets 24", 8), ("7 --by-ones --method classes", 7)] {
        let survives = |attempts: Vec<(usize, usize, bool)>| {
            let dir = tempfile::tempdir().unwrap();
            let signals = [Signal::KILL, Signal::TERM, Signal::INT].into_iter().cycle();
            for ((threads, new_units, torn), signal) in attempts.into_iter().zip(signals) {
                let before = units(dir.path());
                let mut count = with(&format!("count {job} --threads {threads} --dir"), dir.path());
                let point = format!("{} {new_units} {}", signal.as_raw(), u8::from(torn));
                count.env("LD_PRELOAD", &interruption).env("INTERRUPTION", point);
                let cause = if signal == Signal::KILL {
                    assert_eq!(count.output().unwrap().status.signal(), Some(signal.as_raw()));
                    assert_eq!(units(dir.path()).len(), before.len() + new_units);
                    "died"
                } else {
                    count.fails(1, "the same command resumes");
                    "asked"
                };
                let status = with("status", dir.path()).json();
                assert_eq!([&status["state"], &status["cause"]], ["stopped", cause]);
                assert_kept(&before, dir.path());
            }
            let mut last = with(&format!("count {job} --dir"), dir.path());
            assert_is_table(&last.env("PIVOTLESS_ISA", "portable").json(), n);
            Ok(())
        };
        crate::seeded(3).run(&vec((1..5usize, 0..4usize, ANY), 5), survives).unwrap();
    }
}

#[test]
fn a_signal_stops_a_worker_cleanly_and_a_kill_is_seen_as_death() {
    for (signal, cause, message) in [
        (Signal::TERM, "asked", Value::Null),
        (Signal::INT, "asked", Value::Null),
        (Signal::KILL, "died", "its process is gone".into()),
    ] {
        let dir = tempfile::tempdir().unwrap();
        let worker = Background::start(&mut with("count 10 --threads 1 --dir", dir.path()));
        wait_for(dir.path(), |status| status["state"] == "running" && status["done_units"] != 0);
        worker.signal(signal);
        let (exit_status, messages) = worker.wait();
        let status = with("status", dir.path()).json();
        assert_eq!([&status["state"], &status["cause"]], ["stopped", cause]);
        assert_eq!(status["workers"][0]["message"], message);
        if signal != Signal::KILL {
            assert_eq!(exit_status, Some(1));
            assert!(messages.contains("the same command resumes"));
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
    assert_eq!(status["state"], "done");
    assert_eq!(status["done_units"], status["total_units"]);
    assert_eq!(units(short.as_ref()).len(), 1, "only the top level stays in the state folder");
    assert_is_table(&with("resume", short.as_ref()).json(), 7);
}

#[test]
fn workers_on_one_folder_never_count_twice() {
    for part in ["", "--shard 0/1"] {
        let dir = tempfile::tempdir().unwrap();
        let arguments = format!("count 8 --by-ones --buckets 12 {part} --dir");
        for worker in [(); 3].map(|()| Background::start(&mut with(&arguments, dir.path()))) {
            worker.finish(0);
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
