//! The limits that sites set: on address space, memory, disk and threads.

use crate::stand_ins::Site;
use crate::support::{Expect, line};
use crate::{Background, assert_is_table, contents, script, with};
use tempfile::tempdir;

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces `ulimit -v`")]
fn counts_checks_plans_and_the_selftest_work_in_a_small_address_space() {
    let dir = tempdir().unwrap();
    let steps = r#"set -e; ulimit -v 2000000
        "$1" count 4
        "$1" count 8 --by-ones --threads 100 --dir "$2"
        "$1" merge "$2" --audit 1 --memory 200M
        "$1" count 9 --plan --memory 200M
        "$1" selftest --memory 200M"#;
    let printed = script(&[], steps, dir.path()).text();
    assert!(printed.contains("N_4 = 5008") && printed.contains("brute force"), "{printed}");
}

#[test]
fn the_selftest_obeys_its_cap() {
    let (printed, _) = line("selftest --memory 1M").exits(1);
    assert!(printed.contains("and the limit is 1"), "{printed}");
}

#[test]
fn a_job_over_the_quota_is_refused_with_both_figures_unless_the_user_insists() {
    let site = Site::new().with_small_quota();
    let dir = tempdir().unwrap();
    for mut command in
        [site.with("count 11 --dir", dir.path()), site.submit("11 --shards 4", dir.path())]
    {
        let (_, message) = command.exits(1);
        for part in ["stores about", " GB, and your quota", "has 102", "--ignore-disk"] {
            assert!(message.contains(part), "{message}");
        }
        assert!(contents(dir.path()).is_empty());
    }

    site.with("slurm 11 --shards 4 --dir", dir.path()).fails(0, "warning: this job stores about");
    site.submit("11 --shards 4 --ignore-disk", dir.path()).fails(0, "warning: this job stores");
    assert!(site.jobs()[1].text.contains(" --ignore-disk "));

    let mut count = site.with("count 11 --threads 1 --ignore-disk --dir", dir.path());
    let worker = Background::start(&mut count);
    crate::wait_until(|| !crate::units(dir.path()).is_empty());
    assert!(worker.stop().contains("warning: this job stores about"));
}

#[test]
fn thousands_of_threads_are_not_started_on_a_few_cores() {
    let dir = tempdir().unwrap();
    let mut count = with("count 6 --by-ones --threads 4096 --dir", dir.path());
    count.fails(0, "4096 threads would stall");
    assert!(with("status", dir.path()).json()["workers"][0]["threads"].as_u64().unwrap() < 4096);
    assert_is_table(&count.json(), 6);
    assert_eq!(line("count 6 --plan --threads 4096").json()["threads"], 4096);
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces `ulimit -v`")]
fn a_tiny_address_space_is_enough_or_is_refused_with_the_figure() {
    let dir = tempdir().unwrap();
    // What the executable maps at its start depends on the build, so the limits go from too little to plenty.
    let steps = r#"for limit in 70000 90000 110000 130000 200000; do
            (ulimit -v $limit; "$1" count 7 --by-ones --threads 64 2>&1; "$1" count 7 2>&1)
        done; true"#;
    let printed = script(&[], steps, dir.path()).text();
    for error in printed.lines().filter(|line| line.starts_with("error")) {
        assert!(error.contains("needs at least"), "{printed}");
    }
    assert!(!printed.contains("allocation") && printed.contains("N_7 = "), "{printed}");
    assert!(printed.contains("64 threads would take too much"), "{printed}");
}

#[test]
fn the_plan_and_the_start_of_a_run_give_the_same_memory() {
    for cap in ["", "--memory 2G"] {
        let job = format!("count 10 --threads 1 --ignore-disk {cap}");
        let planned = line(&format!("{job} --plan")).json()["memory_bytes"].as_u64().unwrap();
        let dir = tempdir().unwrap();
        let worker = Background::start(&mut with(&format!("{job} --dir"), dir.path()));
        crate::wait_until(|| !crate::units(dir.path()).is_empty());
        let announced = worker.stop();
        let figure = format!("and {} of memory at the peak", pivotless::number::bytes(planned));
        assert!(announced.contains(&figure), "{figure}: {announced}");
    }
}
