//! The unfinished work of a run, as a chain of job arrays.

use crate::run::external_command::run_with_timeout;
use crate::run::plan::Plan;
use crate::run::status::Status;
use std::process::Command;

/// The levels that together take less than this are built by one job.
const ONE_JOB_CORE_SECONDS: f64 = 600.0;

/// Slurm's own default for `MaxArraySize`.
const DEFAULT_ARRAY_SIZE: usize = 1001;

/// The unfinished shards of one level. They can start when the stage before has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The level, or `None` for the top one.
    pub level: Option<usize>,
    /// The shards that have a unit missing.
    pub shards: Vec<usize>,
    /// How many shards the level is shared among.
    pub of: usize,
}

/// The unfinished work, in order: one job for all the small levels, and up to `shards` for each of the others.
pub fn stages(plan: &Plan, status: &Status, shards: usize) -> Vec<Stage> {
    let top = status.levels.len().saturating_sub(1);
    let mut core_seconds = 0.0;
    let small_levels = plan.levels.iter().take(top).take_while(|level| {
        core_seconds += level.core_seconds;
        core_seconds < ONE_JOB_CORE_SECONDS
    });
    let small_levels = small_levels.count();
    let mut stages = Vec::new();
    // The job for the last small level builds those below it too.
    for (index, level) in status.levels.iter().enumerate().skip(small_levels.saturating_sub(1)) {
        let of = match index {
            _ if index == top => shards,
            _ if index < small_levels => 1,
            _ => shards.min(level.units),
        };
        let shards = level.missing_shards(of);
        if !shards.is_empty() {
            stages.push(Stage { level: (index < top).then_some(index), shards, of });
        }
    }
    stages
}

/// The most tasks that the cluster allows in one array, or Slurm's default where there is no cluster to ask.
pub fn largest_array() -> usize {
    let answer = run_with_timeout(Command::new("scontrol").args(["show", "config"]));
    largest_array_in(&answer.map(|answer| answer.output).unwrap_or_default())
}

/// `MaxArraySize` bounds the indices of an array, and `max_array_tasks` their number.
fn largest_array_in(configuration: &str) -> usize {
    let setting = |name: &str| {
        let mut settings = configuration.lines().filter_map(|line| line.split_once('='));
        settings.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let positive = |text: &str| text.parse::<usize>().ok().filter(|&number| number > 0);
    let size = setting("MaxArraySize").and_then(positive).unwrap_or(DEFAULT_ARRAY_SIZE);
    let mut parameters = setting("SchedulerParameters").unwrap_or_default().split(',');
    let tasks =
        parameters.find_map(|entry| positive(entry.trim().strip_prefix("max_array_tasks=")?));
    size.min(tasks.unwrap_or(size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tighter_limit_on_arrays_decides() {
        assert_eq!(largest_array_in(""), 1001);
        assert_eq!(largest_array_in("MaxArraySize   = 40000\nSchedulerParameters = (null)"), 40000);
        let both =
            "MaxArraySize = 40000\nSchedulerParameters = bf_continue,max_array_tasks=300,a=1";
        assert_eq!(largest_array_in(both), 300);
    }
}
