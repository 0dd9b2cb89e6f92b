//! The text of the script that submits a chain of jobs.

use super::resources::{Directive, Resources};
use crate::launch::arguments;
use crate::options::Context;
use crate::output::quoted;
use pivotless::Error;
use pivotless::run::JobSpec;
use pivotless::run::slurm::{Queue, Stage};
use std::env;
use std::ffi::OsStr;
use std::path::{self, Path};

/// The shell functions that submit one job, and that cancel the submitted jobs after a failure.
const FUNCTIONS: &str = include_str!("functions.sh");

/// The variables that would undo what every job relies on: its name, its array, its log, and a prompt answer.
const ALWAYS_UNSET: &str = "SBATCH_JOB_NAME SBATCH_ARRAY_INX SBATCH_NO_REQUEUE SBATCH_OPEN_MODE SBATCH_OUTPUT SBATCH_ERROR SBATCH_WAIT";

/// One thread for each CPU that Slurm has granted.
const THREADS: &str = r#"--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;

/// The numbers in the name of a log, as a pattern for Slurm and as the job's own shell finds them.
struct LogNumbers {
    for_slurm: &'static str,
    for_shell: &'static str,
}

const JOB_NUMBER: LogNumbers = LogNumbers { for_slurm: "%j", for_shell: "${SLURM_JOB_ID:-0}" };
const TASK_NUMBERS: LogNumbers =
    LogNumbers { for_slurm: "%A_%a", for_shell: "${SLURM_ARRAY_JOB_ID:-0}_$SLURM_ARRAY_TASK_ID" };

pub struct Script {
    /// The commands of a shard and of the merge, quoted for the shell.
    count: String,
    merge: String,
    /// The lines that give each job the variables that it needs.
    exports: String,
    of_every_job: Vec<Directive>,
    of_counting_jobs: Vec<Directive>,
    /// The folder of the logs.
    logs: String,
    /// The file that lists the submitted jobs.
    list: String,
}

/// Refuses a word that is not printable text. A line break would end a job's text early, and the script must be text.
fn plain(word: &(impl AsRef<OsStr> + ?Sized)) -> pivotless::Result<&str> {
    let word = word.as_ref();
    let text = word.to_str().filter(|text| !text.contains(char::is_control));
    text.ok_or_else(|| {
        Error::Input(format!(
            "{word:?} cannot go into a job script: use a name of printable characters"
        ))
    })
}

/// Under `SBATCH_EXPORT=NONE` a job inherits no variable, so the script exports those that choose the code path and the plugins.
fn exports(spec: &JobSpec) -> anyhow::Result<String> {
    let mut variables = Vec::new();
    variables.extend(env::var_os("PIVOTLESS_ISA").map(|isa| ("PIVOTLESS_ISA", isa)));
    if let Some(listed) = env::var_os("PIVOTLESS_PLUGIN_PATH") {
        // The job starts in another folder. An empty entry has no absolute form, and is never searched.
        let folders = env::split_paths(&listed).filter_map(|folder| path::absolute(folder).ok());
        variables.push(("PIVOTLESS_PLUGIN_PATH", env::join_paths(folders)?));
    }
    // A plugin may depend on libraries that the user has loaded as modules.
    let libraries = env::var_os("LD_LIBRARY_PATH").filter(|_| spec.backend.is_some());
    variables.extend(libraries.map(|folders| ("LD_LIBRARY_PATH", folders)));

    let mut lines = String::new();
    for (name, value) in variables {
        lines += &format!("export {name}={}\n", quoted(plain(&value)?));
    }
    Ok(lines)
}

fn lines(directives: &[Directive]) -> String {
    directives.iter().map(Directive::line).collect()
}

impl Script {
    /// `dir` is absolute.
    pub fn new(
        context: &Context,
        spec: &JobSpec,
        dir: &Path,
        resources: &Resources,
        ignore_disk: bool,
    ) -> anyhow::Result<Self> {
        let mut program = quoted(plain(&context.program()?)?);
        for plugin in &context.plugins {
            program += &format!(" --plugin {}", quoted(plain(&path::absolute(plugin)?)?));
        }
        let run = quoted(plain(dir)?);
        let mut count: Vec<_> = arguments::of_job(spec).iter().map(quoted).collect();
        count.push(format!("--dir {run}"));
        count.extend(resources.memory_limit().map(|bytes| format!("--memory {bytes}")));
        count.extend(ignore_disk.then(|| "--ignore-disk".into()));
        let list = Queue::of(dir).list_file();
        Ok(Self {
            count: format!("{program} count {} {THREADS}", count.join(" ")),
            merge: format!("{program} merge {run} {THREADS}"),
            exports: exports(spec)?,
            of_every_job: resources.of_every_job(),
            of_counting_jobs: resources.of_counting_jobs(context.threads),
            logs: plain(list.parent().unwrap_or(dir))?.into(),
            list: plain(&list)?.into(),
        })
    }

    /// A stage with more shards than an array may hold becomes several arrays.
    pub fn text(&self, stages: &[Stage], largest_array: usize) -> String {
        let mut text = self.preamble();
        for stage in stages {
            text += "\nstage=\n";
            for shards in stage.shards.chunks(largest_array) {
                text += &self.array(stage, shards);
                text += "stage=$stage:$id\n";
            }
            text += "after=$stage\n";
        }
        text += "\n# The merge runs after a failure too, to name the shards that are missing.\n";
        text += &self.job("merge", JOB_NUMBER, "afterany", "", &format!("exec {}", self.merge));
        text + "trap - EXIT\n"
    }

    fn preamble(&self) -> String {
        let directives = self.of_every_job.iter().chain(&self.of_counting_jobs);
        let overriding: String =
            directives.map(|directive| format!(" {}", directive.overridden_by)).collect();
        let [list, line_start] = [&self.list, Queue::LINE_START].map(quoted);
        format!(
            "#!/bin/sh\n\
             # Submits the unfinished work of a Pivotless run. Each stage waits for the one before it.\n\
             set -eu\n\
             list={list}\n\
             line_start={line_start}\n\
             after=\n\n\
             # These variables would override the lines that the jobs have for sbatch.\n\
             unset {ALWAYS_UNSET}{overriding}\n\n\
             {FUNCTIONS}"
        )
    }

    /// The tasks are numbered from 0, since Slurm limits their indices, and each picks its shard from a list.
    fn array(&self, stage: &Stage, shards: &[usize]) -> String {
        let name = stage.level.map_or("top".into(), |level| format!("level-{level}"));
        let level = stage.level.map(|level| format!(" --level {level}")).unwrap_or_default();
        let numbers: Vec<_> = shards.iter().map(usize::to_string).collect();
        let directives =
            format!("#SBATCH --array=0-{}\n{}", shards.len() - 1, lines(&self.of_counting_jobs));
        // With exec, the worker itself gets the signal of a cancellation or a time limit.
        let body = format!(
            "set -- {}\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {}{level} --shard \"$1/{}\"",
            numbers.join(" "),
            self.count,
            stage.of
        );
        self.job(&name, TASK_NUMBERS, "afterok", &directives, &body)
    }

    fn job(
        &self,
        name: &str,
        numbers: LogNumbers,
        wait: &str,
        directives: &str,
        body: &str,
    ) -> String {
        let start_of_log = format!("{}/{name}-", self.logs);
        let mut log =
            quoted(format!("{}{}.log", start_of_log.replace('%', "%%"), numbers.for_slurm));
        let mut setup = self.exports.clone();
        if start_of_log.contains('\\') {
            // Slurm drops each backslash from the path of a log, so the job must open that file itself.
            log = "/dev/null".into();
            setup +=
                &format!("exec >> {}\"{}.log\" 2>&1\n", quoted(start_of_log), numbers.for_shell);
        }
        let common = lines(&self.of_every_job);
        format!(
            "submit {name} {wait} {log} <<'JOB'\n\
             #!/bin/sh\n\
             #SBATCH --job-name=pivotless-{name}\n\
             #SBATCH --requeue\n\
             #SBATCH --open-mode=append\n\
             {common}{directives}{setup}{body}\n\
             JOB\n"
        )
    }
}
