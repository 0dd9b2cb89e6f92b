//! The counts, timed as whole programs, each with its answer checked. An argument selects the rows that contain it.

use pivotless::Monitor;
use pivotless::enumerate::classes::brute_force;
use pivotless::report::classes::GrowthDistribution;
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use serde_json::Value;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The jobs that are timed on the best code path.
const JOBS: [&str; 14] = [
    "count 9",
    "count 9 --threads 1",
    "count 9 --by-ones",
    "count 10",
    "count 7 --entries -1,0,1",
    "count 8 --method classes --by-ones",
    "classes 6 --summary --threads 1",
    "classes 6 --by growth --threads 1",
    "classes 7 --summary",
    "count 8 --by-ones",
    "count 7 --by-ones",
    "count 7 --by-ones --backend native",
    "count 7 --by-ones --backend nauty",
    "count 9 --by-ones --memory 300M",
];
/// Those that are timed on the other paths too.
const ON_EVERY_PATH: [&str; 2] = ["count 9", "count 8 --by-ones"];
const PLANS: [&str; 6] = [
    "count 9 --by-ones --plan",
    "count 10 --plan",
    "count 10 --by-ones --plan",
    "count 11 --plan",
    "count 10 --by-ones --memory 16G --plan",
    "count 11 --memory 216G --plan",
];

/// The top units of this job are run one by one, each with the level below read from the disk.
const FROM_DISK: &str = "count 9 --by-ones";
const UNITS_FROM_DISK: usize = 16;

/// Short jobs are repeated for this long, and the best time stands.
const REPEAT_SECONDS: f64 = 5.0;

struct Usage {
    seconds: f64,
    core_seconds: f64,
    megabytes: u64,
    result: Value,
}

fn main() {
    let filters: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--bench")).collect();
    let wanted = |name: &str| {
        filters.is_empty() || filters.iter().any(|filter| format!("{name};").contains(filter))
    };
    let best = Isa::from_env().expect("a code path");
    let other_paths = Isa::available().into_iter().rev().filter(|&isa| isa != best);
    let on_other_paths = other_paths.flat_map(|isa| ON_EVERY_PATH.map(|job| (job, isa)));
    println!("{:<44}{:>10}{:>10}{:>9}", "job", "time", "CPU time", "memory");
    for (job, isa) in JOBS.map(|job| (job, best)).into_iter().chain(on_other_paths) {
        let name = if isa == best { job.to_owned() } else { format!("{job}, on {isa}") };
        if !wanted(&name) {
            continue;
        }
        let Some(Usage { seconds, core_seconds, megabytes, result }) = best_run(job, isa) else {
            println!("{name:<44}left out: the command failed; `make nauty` builds that backend");
            continue;
        };
        check(&result);
        println!("{name:<44}{seconds:>8.3} s{core_seconds:>8.3} s{megabytes:>6} MB");
    }
    if wanted("brute force") {
        let start = Instant::now();
        assert_eq!(brute_force(5, &Monitor::new()).ok(), Tables::published().by_ones(5));
        println!("{:<44}{:>8.3} s", "brute force at n = 5", start.elapsed().as_secs_f64());
    }
    let name = format!("{FROM_DISK}, top units from disk");
    if wanted("top units from disk") {
        match busy_share_from_disk(best) {
            Some(share) => println!("{name:<44}{:>8.1} % of the cores are busy", 100.0 * share),
            None => println!("{name:<44}left out: only Linux drops a file from its cache"),
        }
    }

    println!(
        "\n{:<44}{:>12}{:>12}{:>12}{:>12}",
        "plan", "core-hours", "memory, GB", "disk, GB", "read, GB"
    );
    for job in PLANS.into_iter().filter(|job| wanted(job)) {
        let plan = run(job, None, best).expect("a plan").result;
        let figure = |field: &str| plan[field].as_f64().expect("a figure of the plan");
        print!("{job:<44}{:>12.3}", figure("core_hours"));
        for field in ["memory_bytes", "disk_bytes", "read_bytes"] {
            print!("{:>12.2}", figure(field) / 1e9);
        }
        println!();
    }
}

fn best_run(arguments: &str, isa: Isa) -> Option<Usage> {
    let start = Instant::now();
    let mut best = run(arguments, None, isa)?;
    while start.elapsed().as_secs_f64() + best.seconds < REPEAT_SECONDS {
        best = std::cmp::min_by(best, run(arguments, None, isa)?, |a, b| {
            a.seconds.total_cmp(&b.seconds)
        });
    }
    Some(best)
}

/// The share of the cores' time that the processes of the top units use, from their start to their end.
fn busy_share_from_disk(isa: Isa) -> Option<f64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a folder");
    let run_with = |options: &str| {
        let arguments = format!("{FROM_DISK} --buckets {UNITS_FROM_DISK} {options}");
        run(&arguments, Some(&folder.path().join("run")), isa)
    };
    run_with("--level 5")?;
    let mut seconds = 0.0;
    let mut core_seconds = 0.0;
    for unit in 0..UNITS_FROM_DISK {
        drop_from_cache(&folder.path().join("run/level-5"));
        let usage = run_with(&format!("--shard {unit}/{UNITS_FROM_DISK}"))?;
        seconds += usage.seconds;
        core_seconds += usage.core_seconds;
    }
    check(&run_with("")?.result);
    let cores = std::thread::available_parallelism().expect("the number of cores").get();
    Some(core_seconds / seconds / cores as f64)
}

/// The system keeps a file that is not on the disk yet, but a run syncs each unit that it stores.
fn drop_from_cache(level: &Path) {
    for entry in level.read_dir().expect("a stored level") {
        let _file = std::fs::File::open(entry.expect("a unit").path()).expect("its file");
        #[cfg(target_os = "linux")]
        rustix::fs::fadvise(_file, 0, None, rustix::fs::Advice::DontNeed).expect("advice");
    }
}

/// `None` if the backend is absent. Each run has an empty state folder, so only a run in `folder` is resumed.
#[allow(clippy::zombie_processes, reason = "wait4 reaps it, and reports its own peak memory")]
fn run(arguments: &str, folder: Option<&Path>, isa: Isa) -> Option<Usage> {
    let state = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a state folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_pivotless"));
    command
        .args(arguments.split_whitespace())
        .args(["--format", "json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    if let Some(folder) = folder {
        command.arg("--dir").arg(folder);
    }
    command.env("XDG_STATE_HOME", state.path()).env("PIVOTLESS_ISA", isa.name());
    let start = Instant::now();
    let mut child = command.spawn().expect("the executable");
    let mut output = String::new();
    child.stdout.take()?.read_to_string(&mut output).expect("text");
    let mut status = 0;
    // SAFETY: zeros are a valid rusage, and both pointers are to locals.
    #[allow(unsafe_code)]
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    let seconds = start.elapsed().as_secs_f64();
    if status != 0 && arguments.ends_with("nauty") {
        return None;
    }
    assert_eq!(status, 0, "{arguments} failed");
    let result = serde_json::from_str(&output).expect("JSON");
    let core_seconds = [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|t| t.tv_sec as f64 + t.tv_usec as f64 / 1e6)
        .sum();
    let bytes_per_unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let megabytes = usage.ru_maxrss as u64 * bytes_per_unit / 1_000_000;
    Some(Usage { seconds, core_seconds, megabytes, result })
}

fn check(result: &Value) {
    let n = result["n"].as_u64().expect("a size") as usize;
    if result["entries"] == "-1,0,1" {
        // Nothing is in print for this size. The count passed its own checks, or it would have failed.
        return;
    }
    if result["by"] == "growth" {
        let stored = GrowthDistribution::stored(n).expect("a stored table");
        return assert_eq!(result["distribution"], Value::from(stored.records()));
    }
    assert_eq!(result["total"], Tables::counted().total(n).expect("a known total").to_string());
    if let Some(invertible) = result["invertible"].as_str() {
        assert_eq!(invertible, Tables::counted().invertible(n).expect("a known count").to_string());
    }
    if let Some(table) = result["by_ones"].as_object() {
        let known = Tables::published().by_ones(n).expect("a known table");
        assert!(
            table.len() == known.len()
                && known.iter().all(|(k, count)| table[&k.to_string()] == count.to_string())
        );
    }
    if let Some(classes) = result["classes"].as_str() {
        // A count by classes reports those of the size below its own.
        let size_of_classes = n - usize::from(result["method"] == "classes");
        assert_eq!(classes, ["33091", "5694566"][size_of_classes - 6]);
    }
}
