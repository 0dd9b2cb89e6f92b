//! What each job asks of Slurm.

use pivotless::run::parse_memory;

const MEBIBYTE: u64 = 1 << 20;

/// No worker can start in this many bytes, and no node has this many megabytes. So a number with no unit means
/// megabytes below this, and bytes from here on.
const MIN_BYTES: u64 = 16_000_000;

#[derive(clap::Args)]
#[command(next_help_heading = "Passed to Slurm")]
pub struct Resources {
    /// The partition
    #[arg(long, value_name = "NAME", value_parser = word)]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME", value_parser = word)]
    account: Option<String>,
    /// The time limit of each task, such as 12:00:00 or 2-0
    #[arg(long, value_parser = word)]
    time: Option<String>,
    /// The memory of each task as sbatch reads it: 240G, 4000 for megabytes, or 0 for a whole node
    #[arg(long, value_name = "SIZE", value_parser = binary_size)]
    mem: Option<u64>,
    /// The same, but with G as 10⁹ bytes, as `count` reads it
    #[arg(long, value_name = "SIZE", value_parser = decimal_size, conflicts_with = "mem")]
    memory: Option<u64>,
    /// The CPUs of each task
    #[arg(long, visible_alias = "cpus-per-task", value_name = "C", value_parser = clap::value_parser!(u16).range(1..=4096))]
    cpus: Option<u16>,
    /// The most tasks in one array [default: the cluster's own limit]
    #[arg(long, value_name = "TASKS", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_array: Option<u32>,
}

/// An `#SBATCH` line.
pub struct Directive {
    option: &'static str,
    value: String,
    /// The environment variables that `sbatch` would obey in its place.
    pub overridden_by: &'static str,
}

impl Directive {
    pub fn line(&self) -> String {
        format!("#SBATCH --{}={}\n", self.option, self.value)
    }
}

/// No directive for an option that has no value.
fn directive(
    option: &'static str,
    value: Option<impl ToString>,
    overridden_by: &'static str,
) -> Option<Directive> {
    value.map(|value| Directive { option, value: value.to_string(), overridden_by })
}

impl Resources {
    pub fn of_every_job(&self) -> Vec<Directive> {
        let directives = [
            directive("partition", self.partition.as_ref(), "SBATCH_PARTITION"),
            directive("account", self.account.as_ref(), "SBATCH_ACCOUNT"),
            directive("time", self.time.as_ref(), "SBATCH_TIMELIMIT"),
        ];
        directives.into_iter().flatten().collect()
    }

    /// `threads` stands in for the CPUs, if those are not given.
    pub fn of_counting_jobs(&self, threads: Option<usize>) -> Vec<Directive> {
        let memory = self.mem.or(self.memory).map(|bytes| match bytes {
            0 => "0".to_owned(),
            _ => format!("{}M", bytes.div_ceil(MEBIBYTE)),
        });
        let cpus = self.cpus.map(usize::from).or(threads);
        let directives = [
            directive("mem", memory, "SBATCH_MEM_PER_NODE SBATCH_MEM_PER_CPU SBATCH_MEM_PER_GPU"),
            directive("cpus-per-task", cpus, "SBATCH_CPUS_PER_TASK"),
        ];
        directives.into_iter().flatten().collect()
    }

    /// The memory limit of each worker. It is nine tenths of the task's memory, since Slurm counts cached files and its own processes too.
    /// A worker that has a whole node gets none, and takes its default there.
    pub fn memory_limit(&self) -> Option<u64> {
        self.mem.or(self.memory).filter(|&bytes| bytes > 0).map(|bytes| bytes / 10 * 9)
    }
}

/// `#SBATCH` lines have no dependable quoting, so their values are kept to what needs none.
fn word(text: &str) -> Result<String, String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.,:@+".contains(c);
    if text.is_empty() || !text.chars().all(is_plain) {
        return Err("use letters, digits and _-.,:@+ only".into());
    }
    Ok(text.into())
}

/// To Slurm, `2G` and `2GB` are both 2 GiB.
fn binary_size(text: &str) -> pivotless::Result<u64> {
    let size = text.strip_suffix(['B', 'b']).unwrap_or(text);
    if size.ends_with(['K', 'M', 'G', 'T', 'k', 'm', 'g', 't']) {
        return parse_memory(&format!("{size}iB"));
    }
    decimal_size(text)
}

fn decimal_size(text: &str) -> pivotless::Result<u64> {
    match text.trim().parse() {
        Ok(megabytes @ ..MIN_BYTES) => Ok(megabytes * MEBIBYTE),
        _ => parse_memory(text),
    }
}
