//! The text of the script that submits a chain of jobs.

use super::Resources;
use crate::launch::Subject;
use crate::options::Context;
use crate::output::quoted;
use pivotless::Error;
use std::path::Path;

/// Holds the script and the logs, inside the run's folder.
pub const FOLDER: &str = "pivotless-slurm";

/// The unfinished shards of one level.
pub struct Stage {
    /// None for the top level.
    pub level: Option<usize>,
    pub shards: Vec<usize>,
    pub of: usize,
}

pub struct Script {
    /// The commands of a shard and of the merge, quoted for the shell.
    count: String,
    merge: String,
    /// The `#SBATCH` lines of every job, and those for the jobs that count.
    common: String,
    heavy: String,
    /// The start of the log names as a pattern of Slurm's, if they can be written as one.
    logs: Option<String>,
}

/// A line break would end a job's text early, and the script must be text.
fn plain(path: &Path) -> pivotless::Result<&str> {
    let text = path.to_str().filter(|text| !text.contains(char::is_control));
    text.ok_or_else(|| {
        Error::Input(format!(
            "{path:?} cannot go into a job script: use a name of printable characters"
        ))
    })
}

impl Script {
    pub fn new(
        context: &Context,
        subject: &Subject,
        dir: &Path,
        resources: &Resources,
    ) -> anyhow::Result<Self> {
        let mut program = vec![quoted(plain(&context.program()?)?)];
        for plugin in &context.plugins {
            program.extend(["--plugin".into(), quoted(plain(&std::path::absolute(plugin)?)?)]);
        }
        let (program, folder) = (program.join(" "), quoted(plain(dir)?));
        let subject: Vec<_> = subject.arguments().iter().map(quoted).collect();
        // Slurm counts cached files and its own helpers too.
        let cap = resources
            .memory
            .map(|bytes| format!(" --memory {}", bytes / 10 * 9))
            .unwrap_or_default();
        let threads = r#"--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;

        let line = |name: &str, value: Option<String>| {
            value.map(|value| format!("#SBATCH --{name}={value}\n")).unwrap_or_default()
        };
        let Resources { partition, account, time, memory, cpus, .. } = resources;
        let cpus = cpus.map(usize::from).or(context.threads);
        Ok(Self {
            count: format!("{program} count {} --dir {folder}{cap} {threads}", subject.join(" ")),
            merge: format!("{program} merge {folder} {threads}"),
            common: line("partition", partition.clone())
                + &line("account", account.clone())
                + &line("time", time.clone()),
            heavy: line("mem", memory.map(|bytes| format!("{}M", bytes.div_ceil(1 << 20))))
                + &line("cpus-per-task", cpus.map(|cpus| cpus.to_string())),
            // Slurm drops a backslash from a name, and then expands nothing in it.
            logs: Some(plain(dir)?)
                .filter(|dir| !dir.contains('\\'))
                .map(|dir| format!("{}/{FOLDER}/", dir.replace('%', "%%"))),
        })
    }

    /// A stage with more shards than an array may hold becomes several arrays.
    pub fn text(&self, stages: &[Stage], max_array: usize) -> String {
        let mut text = "#!/bin/sh\n# Submits the unfinished work of a Pivotless run. Each stage waits for the one before it.\nset -eu\nafter=\n".to_owned();
        for stage in stages {
            let (name, level) = stage.level.map_or(("top".into(), String::new()), |level| {
                (format!("level-{level}"), format!(" --level {level}"))
            });
            text += "\nstage=\n";
            for shards in stage.shards.chunks(max_array) {
                let numbers: Vec<_> = shards.iter().map(usize::to_string).collect();
                let directives = format!("#SBATCH --array=0-{}\n{}", shards.len() - 1, self.heavy);
                // With exec, the worker itself gets the signal of a cancellation or a time limit.
                let body = format!(
                    "set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {}{level} --shard \"$1/{}\"",
                    numbers.join(" "),
                    self.count,
                    stage.of
                );
                text += &self.job(&name, "%A_%a", "afterok", &directives, &body);
                text += "stage=$stage:$id\n";
            }
            text += "after=$stage\n";
        }
        // The merge runs after a failure too, to name the shards that are missing.
        text + "\n" + &self.job("merge", "%j", "afterany", "", &format!("exec {}", self.merge))
    }

    fn job(&self, name: &str, pattern: &str, wait: &str, directives: &str, body: &str) -> String {
        let log = self
            .logs
            .as_ref()
            .map_or("/dev/null".into(), |logs| quoted(format!("{logs}{name}-{pattern}.log")));
        format!(
            "id=$(sbatch --parsable ${{after:+--dependency={wait}$after --kill-on-invalid-dep=yes}} --output={log} <<'JOB'\n\
             #!/bin/sh\n#SBATCH --job-name=pivotless-{name}\n#SBATCH --requeue\n#SBATCH --open-mode=append\n\
             {}{directives}{body}\nJOB\n)\nid=${{id%%;*}}\necho \"{name}: job $id\"\n",
            self.common
        )
    }
}
