//! Shell scripts that stand in for a site's programs, so that no test asks a real cluster or file server.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Keeps each job's arguments, text and variables. It rejects what Slurm's default limit on arrays would,
/// and obeys the files `before` and `after`, which are run around its answer.
const SBATCH: &str = r#"
id=$(($(ls "$here" | grep -c '^job') + 101))
cat > "$here/text"
last=$(sed -n 's/^#SBATCH --array=0-//p' "$here/text")
if [ "${last:-0}" -gt 1000 ]; then echo 'sbatch: error: Invalid job array specification' >&2; exit 1; fi
[ ! -f "$here/before" ] || . "$here/before"
mv "$here/text" "$here/job$id"
printf '%s\n' "$@" > "$here/arguments$id"
env > "$here/variables$id"
touch "$here/queued$id"
echo "$id;cluster"
[ ! -f "$here/after" ] || . "$here/after"
"#;
const SQUEUE: &str = r#"ls "$here" | sed -n 's/^queued\(.*\)/\1_[0-9] PENDING pivotless-top/p'"#;
const SCANCEL: &str = r#"for id; do rm "$here/queued$id"; done"#;

/// A folder of programs that comes first in `PATH`.
pub struct Site(tempfile::TempDir);

/// What `sbatch` was given.
pub struct Job {
    pub file: PathBuf,
    pub text: String,
    pub arguments: String,
    pub variables: String,
}

impl Site {
    /// A cluster with Slurm's defaults, and no quota.
    pub fn new() -> Self {
        let site = Self(tempfile::tempdir().unwrap());
        site.install("sbatch", SBATCH);
        site.install("squeue", SQUEUE);
        site.install("scancel", SCANCEL);
        site.install("scontrol", "echo 'MaxArraySize            = 1001'");
        site.install("quota", "");
        site
    }

    /// The shell writes the file. Had this process done so, a child that another test forks could hold it open for
    /// writing, and it could not be run.
    pub fn install(&self, name: &str, script: &str) {
        let file = self.0.path().join(name);
        let text = format!("#!/bin/sh\nhere='{}'\n{script}\n", self.0.path().display());
        let mut writer = Command::new("sh");
        writer.args(["-c", r#"printf %s "$1" > "$2""#, "sh", &text]).arg(&file);
        assert!(writer.status().unwrap().success());
        fs::set_permissions(file, fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Leaves the user 102.4 MB on every disk.
    pub fn with_small_quota(self) -> Self {
        self.install("quota", "echo 'server:/home 50000 0 150000 0 5 0 0 0'");
        self
    }

    /// A command line, and then a folder, as a user of this site gives them.
    pub fn with(&self, arguments: &str, dir: &Path) -> Command {
        let mut command = crate::with(arguments, dir);
        command.env("PATH", format!("{}:/usr/bin:/bin", self.0.path().display()));
        command
    }

    pub fn submit(&self, arguments: &str, dir: &Path) -> Command {
        self.with(&format!("slurm {arguments} --submit --dir"), dir)
    }

    /// The jobs that were accepted, in order.
    pub fn jobs(&self) -> Vec<Job> {
        let job = |id| {
            let file = |kind: &str| self.0.path().join(format!("{kind}{id}"));
            let read = |kind| fs::read_to_string(file(kind)).ok();
            Some(Job {
                file: file("job"),
                text: read("job")?,
                arguments: read("arguments")?,
                variables: read("variables")?,
            })
        };
        (101..).map_while(job).collect()
    }

    /// The numbers of the jobs that have not been cancelled.
    pub fn queued(&self) -> Vec<usize> {
        let ids = 101..101 + self.jobs().len();
        ids.filter(|id| self.0.path().join(format!("queued{id}")).exists()).collect()
    }
}

impl Job {
    /// The shards that an array's tasks choose from.
    pub fn shards(&self) -> Vec<usize> {
        let list = self.text.lines().find_map(|line| line.strip_prefix("set -- "));
        list.unwrap_or_default().split_whitespace().map(|shard| shard.parse().unwrap()).collect()
    }

    /// One task, which inherits no variable, as under `SBATCH_EXPORT=NONE`.
    pub fn task(&self, index: usize) -> Command {
        let mut shell = Command::new("/bin/sh");
        shell.arg(&self.file).current_dir("/").env_clear();
        shell.env("SLURM_ARRAY_TASK_ID", index.to_string());
        shell.env("XDG_STATE_HOME", self.file.with_file_name("state"));
        shell
    }
}
