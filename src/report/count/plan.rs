//! The estimated cost of a count.

use crate::enumerate::Level;
use crate::number::{bytes, duration};
use crate::run::{Job, Plan};
use serde_json::{Value, json};

/// A job's plan, for a number of threads.
#[derive(Clone, Copy, Debug)]
pub struct PlanReport<'a> {
    job: &'a Job,
    plan: &'a Plan,
    threads: usize,
}

impl<'a> PlanReport<'a> {
    /// `plan` comes from the task of `job`. The threads are those of the current rayon pool.
    pub fn new(job: &'a Job, plan: &'a Plan) -> Self {
        Self { job, plan, threads: rayon::current_num_threads() }
    }

    /// The plan for another number of threads, each with a core of its own.
    pub fn on_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// The totals, and a line for each level.
    pub fn to_json(&self) -> Value {
        let Self { job, plan, threads } = *self;
        let level = |level: &Level| {
            json!({
                "name": level.name,
                "units": level.units,
                "core_hours": level.core_seconds / 3600.0,
                "disk_bytes": level.stored_bytes,
            })
        };
        json!({
            "n": job.n,
            "core_hours": plan.core_seconds() / 3600.0,
            "memory_bytes": plan.memory_bytes(),
            "least_memory_bytes": plan.least_memory_bytes(),
            "disk_bytes": plan.disk_bytes(),
            "read_bytes": plan.read_bytes(),
            "threads": threads,
            "levels": plan.levels.iter().map(level).collect::<Vec<_>>(),
        })
    }

    /// A table of the levels, and then the totals.
    pub fn to_text(&self) -> String {
        let Self { job, plan, threads } = *self;
        let mut text = format!("Estimates for {job}:\n\n");
        text +=
            &format!("level  {:<24} {:>6} {:>14} {:>10}\n", "holds", "units", "core time", "disk");
        for (index, Level { name, units, core_seconds, stored_bytes, .. }) in
            plan.levels.iter().enumerate()
        {
            let time = duration(*core_seconds);
            let disk = bytes(*stored_bytes);
            text += &format!("{index:>5}  {name:<24} {units:>6} {time:>14} {disk:>10}\n");
        }
        let time = duration(plan.core_seconds() / threads as f64);
        let core_hours = plan.core_seconds() / 3600.0;
        let [memory, least, disk, read] =
            [plan.memory_bytes(), plan.least_memory_bytes(), plan.disk_bytes(), plan.read_bytes()]
                .map(bytes);
        text += &format!("\ntime    {time} on {threads} threads ({core_hours:.3} core-hours)\n");
        let limit = if plan.least_memory_bytes() < plan.memory_bytes() {
            format!("a limit as low as {least} works, with more passes")
        } else {
            format!("the limit must be at least {least}")
        };
        text += &format!("memory  {memory} at the peak; {limit}\n");
        text + &format!("disk    {disk}, from which {read} are read\n")
    }
}
