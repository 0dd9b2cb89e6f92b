//! The job scripts, against a stand-in for sbatch. tests/slurm has the test on a real cluster.

use crate::support::Expect;
use crate::{assert_is_table, with};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Keeps each job's arguments and text, and rejects what Slurm's default limit on arrays would.
const SBATCH: &str = r#"#!/bin/sh
here=$(dirname "$0")
id=$(($(ls "$here" | grep -c '^job') + 101))
printf '%s\n' "$@" > "$here/arguments$id"
cat > "$here/job$id"
last=$(sed -n 's/^#SBATCH --array=0-//p' "$here/job$id")
if [ "${last:-0}" -gt 1000 ]; then echo 'sbatch: error: Invalid job array specification' >&2; exit 1; fi
echo "$id;cluster"
"#;

struct Cluster(tempfile::TempDir);

impl Cluster {
    fn new() -> Self {
        let cluster = Self(tempfile::tempdir().unwrap());
        for (name, text) in
            [("sbatch", SBATCH), ("scontrol", "#!/bin/sh\necho 'MaxArraySize            = 1001'\n")]
        {
            fs::write(cluster.0.path().join(name), text).unwrap();
            fs::set_permissions(cluster.0.path().join(name), fs::Permissions::from_mode(0o755))
                .unwrap();
        }
        cluster
    }

    fn submit(&self, arguments: &str, dir: &Path) -> Command {
        let mut command = with(&format!("slurm {arguments} --submit --dir"), dir);
        command.env("PATH", format!("{}:/usr/bin:/bin", self.0.path().display()));
        command
    }

    /// Each job's file, text and arguments, in the order of submission.
    fn jobs(&self) -> Vec<(PathBuf, String, String)> {
        let job = |id| {
            let [job, arguments] =
                ["job", "arguments"].map(|kind| self.0.path().join(format!("{kind}{id}")));
            Some((job.clone(), fs::read_to_string(job).ok()?, fs::read_to_string(arguments).ok()?))
        };
        (101..).map_while(job).collect()
    }
}

fn shards(job: &str) -> Vec<usize> {
    let list = job.lines().find_map(|line| line.strip_prefix("set -- ")).unwrap_or_default();
    list.split_whitespace().map(|shard| shard.parse().unwrap()).collect()
}

fn run_task(job: &Path, task: usize) -> String {
    let state = job.with_file_name("state");
    Command::new("sh")
        .arg(job)
        .env("SLURM_ARRAY_TASK_ID", task.to_string())
        .env("XDG_STATE_HOME", state)
        .text()
}

#[test]
fn five_thousand_shards_are_each_covered_once() {
    let (cluster, dir) = (Cluster::new(), tempfile::tempdir().unwrap());
    cluster.submit("8 --shards 5000", dir.path()).text();
    let jobs = cluster.jobs();
    let top: Vec<_> = jobs.iter().filter(|(_, text, _)| text.contains("pivotless-top")).collect();
    assert_eq!(
        top.iter().flat_map(|(_, text, _)| shards(text)).collect::<Vec<_>>(),
        (0..5000).collect::<Vec<_>>()
    );
    assert!(top.iter().all(|(_, _, arguments)| arguments.contains("--dependency=afterok:101\n")));
    assert!(jobs[6].2.contains("--dependency=afterany:102:103:104:105:106\n"));

    Cluster::new()
        .submit("8 --shards 5000 --max-array 2000", dir.path())
        .fails(1, "sbatch rejected");
}

#[test]
fn a_second_call_submits_only_what_is_unfinished_whatever_the_folder_is_called() {
    let parent = tempfile::tempdir().unwrap();
    let (first, dir) = (Cluster::new(), parent.path().join(r#"it's "50%j" $(false) `x`; done"#));
    first
        .submit(
            "7 --by-ones --shards 3 --partition long --account lab --time 2-0 --mem 2GiB --cpus 4",
            &dir,
        )
        .text();
    let jobs = first.jobs();
    for directive in
        ["partition=long", "account=lab", "time=2-0", "mem=2048M", "cpus-per-task=4", "requeue"]
    {
        assert!(jobs[1].1.contains(&format!("#SBATCH --{directive}\n")), "{directive}");
    }
    assert!(jobs[1].2.contains(r#"it's "50%%j" $(false) `x`; done/"#));
    run_task(&jobs[0].0, 0);
    run_task(&jobs[1].0, 1);

    let second = Cluster::new();
    second.submit("7 --by-ones --shards 3", &dir).text();
    let jobs = second.jobs();
    assert_eq!((jobs.len(), shards(&jobs[0].1)), (2, vec![0, 2]));
    run_task(&jobs[0].0, 0);
    run_task(&jobs[0].0, 1);
    assert!(run_task(&jobs[1].0, 0).contains("N_7 = 13288620860672"));
    assert_is_table(&with("merge", &dir).json(), 7);
    second.submit("7 --by-ones --shards 3", &dir).fails(0, "Every unit is finished");
}

#[test]
fn the_large_jobs_build_their_large_levels_in_arrays() {
    for job in ["11", "10 --by-ones"] {
        let dir = tempfile::tempdir().unwrap();
        let script = with(&format!("slurm {job} --shards 4 --dir"), dir.path()).text();
        assert!(
            script.contains(r#"--level 6 --shard "$1/"#)
                && script.contains("#SBATCH --array=0-3\n"),
            "{script}"
        );
    }
}

#[test]
fn what_a_script_cannot_hold_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    with("slurm 7 --shards 2 --dir", &dir.path().join("two\nlines")).fails(2, "printable");
    with("slurm 7 --shards 2 --dir", dir.path())
        .args(["--partition", "a b"])
        .fails(2, "letters, digits");
    with("slurm 7 --shards 0 --dir", dir.path()).fails(2, "out of range");
}
