//! The job scripts, against stand-ins for Slurm's programs. tests/slurm has the test on a real cluster.

use crate::stand_ins::{Job, Site};
use crate::support::Expect;
use crate::{assert_is_table, with};
use serde_json::json;
use tempfile::tempdir;

#[test]
fn five_thousand_shards_are_each_covered_once() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("8 --shards 5000", dir.path()).text();
    let jobs = site.jobs();
    let top = &jobs[1..6];
    let shards: Vec<_> = top.iter().flat_map(Job::shards).collect();
    assert_eq!(shards, Vec::from_iter(0..5000));
    assert!(top.iter().all(|job| job.arguments.contains("--dependency=afterok:101\n")));
    assert!(jobs[6].arguments.contains("--dependency=afterany:102:103:104:105:106\n"));
}

#[test]
fn the_limit_on_the_tasks_of_an_array_is_obeyed() {
    let site = Site::new();
    site.install("scontrol", "echo 'SchedulerParameters = bf_continue,max_array_tasks=3'");
    site.submit("7 --shards 8", tempdir().unwrap().path()).text();
    let tasks: Vec<_> = site.jobs().iter().map(|job| job.shards().len()).collect();
    assert_eq!(tasks, [1, 3, 3, 2, 0]);
}

#[test]
fn a_second_call_submits_only_what_is_unfinished_whatever_the_folder_is_called() {
    let parent = tempdir().unwrap();
    let dir = parent.path().join(r#"it's "50%j" $(false) `x`; done"#);
    let first = Site::new();
    let resources = "--partition long --account lab --time 2-0 --mem 2GiB --cpus 4";
    first.submit(&format!("7 --by-ones --shards 3 {resources}"), &dir).text();
    let jobs = first.jobs();
    for directive in
        ["partition=long", "account=lab", "time=2-0", "mem=2048M", "cpus-per-task=4", "requeue"]
    {
        assert!(jobs[1].text.contains(&format!("#SBATCH --{directive}\n")), "{directive}");
    }
    assert!(jobs[1].arguments.contains(r#"it's "50%%j" $(false) `x`; done/"#));
    jobs[0].task(0).text();
    jobs[1].task(1).text();

    let second = Site::new();
    second.submit("7 --by-ones --shards 3", &dir).text();
    let jobs = second.jobs();
    assert_eq!(jobs.len(), 2);
    assert_eq!(jobs[0].shards(), [0, 2]);
    jobs[0].task(0).text();
    jobs[0].task(1).text();
    assert!(jobs[1].task(0).text().contains("N_7 = 13288620860672"));
    assert_is_table(&with("merge", &dir).json(), 7);
    second.submit("7 --by-ones --shards 3", &dir).fails(0, "Every unit is finished");
}

#[test]
fn queued_jobs_are_seen_never_doubled_and_cancelled_by_stop() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("7 --shards 2", dir.path()).text();
    let status = site.with("status", dir.path()).json();
    assert_eq!(status["state"], "stopped");
    assert_eq!(status["cause"], "queued");
    assert_eq!(status["queued_jobs"], json!([101, 102, 103]));

    site.submit("7 --shards 2", dir.path()).fails(1, "already has the jobs 101, 102, 103");
    site.with("remove", dir.path()).fails(1, "Slurm holds its job 101");
    assert_eq!(site.queued(), [101, 102, 103]);

    site.with("stop", dir.path()).fails(0, "cancelled the Slurm jobs 101, 102, 103");
    assert!(site.queued().is_empty());
    assert_eq!(site.with("status", dir.path()).json()["cause"], "unstarted");
    site.submit("7 --shards 2", dir.path()).text();
    assert_eq!(site.queued(), [104, 105, 106]);

    site.install("squeue", "echo 'Unable to contact slurm controller' >&2; exit 1");
    site.with("stop", dir.path()).fails(1, "Unable to contact");
    site.with("remove", dir.path()).fails(1, "Unable to contact");
}

#[test]
fn a_banner_is_passed_on_and_not_taken_for_a_number() {
    let site = Site::new();
    site.install("before", "echo 'Welcome! Maintenance on day'; echo 24");
    site.install("after", "echo '5000 hours are left'");
    site.submit("7 --shards 2", tempdir().unwrap().path()).fails(0, "5000 hours are left");
    assert!(site.jobs()[2].arguments.contains("--dependency=afterany:102\n"));
}

#[test]
fn a_rejection_takes_back_the_earlier_jobs() {
    for (fault, cause) in [
        ("[ $id != 103 ] || { echo 'over your limit' >&2; exit 1; }", "over your limit"),
        ("[ $id != 103 ] || exit 0", "gave no job number"),
    ] {
        let site = Site::new();
        site.install("before", fault);
        site.submit("7 --shards 2", tempdir().unwrap().path()).fails(1, cause);
        assert_eq!(site.jobs().len(), 2);
        assert!(site.queued().is_empty());
    }
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("8 --shards 5000 --max-array 2000", dir.path()).fails(1, "sbatch rejected");
}

#[test]
fn variables_override_no_directive_and_a_site_keeps_its_other_defaults() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    let overriding = ["SBATCH_PARTITION", "SBATCH_MEM_PER_CPU", "SBATCH_ARRAY_INX", "SBATCH_WAIT"];
    let mut submit = site.submit("7 --shards 2 --partition long --mem 1G", dir.path());
    submit.envs(overriding.map(|name| (name, "1"))).env("SBATCH_ACCOUNT", "lab").text();
    let variables = &site.jobs()[1].variables;
    assert!(overriding.iter().all(|name| !variables.contains(name)), "{variables}");
    assert!(variables.contains("SBATCH_ACCOUNT=lab"));
}

#[test]
fn a_job_that_inherits_nothing_finds_its_plugin() {
    let site = Site::new();
    let home = tempdir().unwrap();
    std::fs::create_dir(home.path().join("my plugins")).unwrap();
    crate::compile("backends/example/lexmin.c", &home.path().join("my plugins/lexmin.so"));
    let mut submit = site.submit("4 --backend lexmin --shards 1", "run".as_ref());
    submit.current_dir(&home).env("PIVOTLESS_PLUGIN_PATH", "my plugins");
    submit.env("SBATCH_EXPORT", "NONE").text();
    let outputs: Vec<_> = site.jobs().iter().map(|job| job.task(0).text()).collect();
    assert!(outputs.last().unwrap().contains("N_4 = 5008"));
}

#[test]
fn memory_means_what_it_does_to_slurm() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    let script =
        |memory: &str| site.with(&format!("slurm 7 --shards 2 {memory} --dir"), dir.path());
    for (memory, directive) in [
        ("--mem 4000", "4000M"),
        ("--memory 4000", "4000M"),
        ("--mem 2G", "2048M"),
        ("--memory 2G", "1908M"),
        ("--mem 2000000000", "1908M"),
    ] {
        assert!(script(memory).text().contains(&format!("--mem={directive}\n")), "{memory}");
    }
    assert!(script("--mem 4000").text().contains(" --memory 3774873600 "));
    let whole_node = script("--mem 0").text();
    assert!(whole_node.contains("#SBATCH --mem=0\n") && !whole_node.contains("--memory"));
    script("--mem 5").fails(0, "a worker needs at least");
}

#[test]
fn a_folder_with_a_backslash_gets_its_logs() {
    let site = Site::new();
    let parent = tempdir().unwrap();
    let dir = parent.path().join(r"a\b");
    site.submit("7 --shards 2", &dir).text();
    site.jobs()[1].task(1).env("SLURM_ARRAY_JOB_ID", "102").text();
    let log = std::fs::read_to_string(dir.join("pivotless-slurm/top-102_1.log")).unwrap();
    assert!(log.contains("This shard is done"), "{log}");
}

#[test]
fn other_entries_go_through_slurm() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("4 --entries -1,0,1 --invertible --shards 2", dir.path()).text();
    let jobs = site.jobs();
    jobs[0].task(0).text();
    jobs[1].task(0).text();
    jobs[1].task(1).text();
    assert!(jobs[2].task(0).text().contains("I_4{-1,0,1} = 27947520"));
}

#[test]
fn the_large_jobs_build_their_large_levels_in_arrays() {
    for job in ["11", "10 --by-ones"] {
        let dir = tempdir().unwrap();
        let script = Site::new().with(&format!("slurm {job} --shards 4 --dir"), dir.path()).text();
        assert!(script.contains(r#"--level 6 --shard "$1/"#), "{script}");
        assert!(script.contains("#SBATCH --array=0-3\n"), "{script}");
    }
}

#[test]
fn what_a_script_cannot_hold_is_refused() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("7 --shards 2", &dir.path().join("two\nlines")).fails(2, "printable");
    site.submit("7 --shards 2", dir.path())
        .args(["--partition", "a b"])
        .fails(2, "letters, digits");
    site.submit("7 --shards 0", dir.path()).fails(2, "out of range");
}

#[test]
fn nothing_is_submitted_while_slurm_cannot_tell_of_the_earlier_jobs() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.install("squeue", "echo 'slurm_load_jobs error: Socket timed out' >&2; exit 1");
    site.submit("7 --shards 2", dir.path()).text();
    let before = crate::contents(dir.path());
    site.submit("7 --shards 2", dir.path()).fails(1, "nothing is submitted: squeue failed");
    site.submit("7 --shards 2", dir.path()).env("PATH", "").fails(1, "squeue cannot be run");
    assert_eq!(site.queued(), [101, 102, 103]);
    assert_eq!(crate::contents(dir.path()), before);
    site.with("slurm 7 --shards 2 --dir", dir.path()).fails(0, "may still be queued");

    site.install("squeue", "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1");
    site.submit("7 --shards 2", dir.path()).text();
    assert_eq!(site.jobs().len(), 6);
}

#[test]
fn a_job_that_is_being_requeued_is_still_held() {
    let site = Site::new();
    let dir = tempdir().unwrap();
    site.submit("7 --shards 2", dir.path()).text();
    site.install(
        "squeue",
        r#"ls "$here" | sed -n 's/^queued\(.*\)/\1 COMPLETING pivotless-top/p'"#,
    );
    site.submit("7 --shards 2", dir.path()).fails(1, "already has the jobs");
    site.with("remove", dir.path()).fails(1, "Slurm holds its job");
    site.with("stop", dir.path()).fails(0, "cancelled the Slurm jobs 101, 102, 103");
    assert!(site.queued().is_empty());
}
