//! The counts, timed as whole programs, each with its answer checked. An argument selects the rows that contain it.

use pivotless::Monitor;
use pivotless::enumerate::classes::brute_force;
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use serde_json::Value;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

/// A command, with its targets on two cores in seconds and in MB.
type Job = (&'static str, Option<f64>, Option<u64>);

const TARGETS: [Job; 6] = [
    ("count 9", Some(0.5), Some(100)),
    ("count 9 --by-ones", Some(45.0), Some(2000)),
    ("count 10", Some(180.0), Some(4000)),
    ("count 8 --method classes --by-ones", Some(60.0), Some(1000)),
    ("classes 6 --summary --threads 1", Some(2.0), None),
    ("classes 7 --summary", Some(60.0), Some(1000)),
];

/// Short jobs are repeated for this long, and the best time stands.
const REPEAT_SECONDS: f64 = 5.0;

struct Usage {
    seconds: f64,
    core_seconds: f64,
    megabytes: u64,
}

fn main() {
    let filters: Vec<_> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--bench")).collect();
    let wanted = |name: &str| {
        filters.is_empty() || filters.iter().any(|filter| format!("{name};").contains(filter))
    };
    let best = Isa::from_env().expect("a code path");
    println!("{:<44}{:>10}{:>10}{:>9}   target", "job", "time", "CPU time", "memory");
    let row = |(arguments, seconds, megabytes): Job, isa: Isa| {
        let name =
            if isa == best { arguments.to_owned() } else { format!("{arguments}, on {isa}") };
        if wanted(&name) {
            let targets =
                [seconds.map(|s| format!("{s} s")), megabytes.map(|mb| format!("{mb} MB"))];
            match measure(arguments, isa) {
                Some(usage) => print(
                    &name,
                    &usage,
                    &targets.into_iter().flatten().collect::<Vec<_>>().join(", "),
                ),
                None => println!(
                    "{name:<44}left out: the command failed; `make nauty` builds that backend"
                ),
            }
        }
    };
    TARGETS.into_iter().for_each(|job| row(job, best));
    row(("count 9 --threads 1", None, None), best);
    for isa in Isa::available().into_iter().rev().filter(|&isa| isa != best) {
        row(("count 9", None, None), isa);
        row(("count 8 --by-ones", None, None), isa);
    }
    for job in [
        "count 8 --by-ones",
        "count 7 --by-ones",
        "count 7 --by-ones --backend native",
        "count 7 --by-ones --backend nauty",
    ] {
        row((job, None, None), best);
    }
    if wanted("brute force") {
        let start = Instant::now();
        assert_eq!(brute_force(5, &Monitor::new()).ok(), Tables::published().by_ones(5));
        println!("{:<44}{:>8.3} s", "brute force at n = 5", start.elapsed().as_secs_f64());
    }
}

fn print(name: &str, Usage { seconds, core_seconds, megabytes }: &Usage, target: &str) {
    println!("{name:<44}{seconds:>8.3} s{core_seconds:>8.3} s{megabytes:>6} MB   {target}");
}

fn measure(arguments: &str, isa: Isa) -> Option<Usage> {
    let start = Instant::now();
    let mut best = run(arguments, isa)?;
    while start.elapsed().as_secs_f64() + best.seconds < REPEAT_SECONDS {
        best = std::cmp::min_by(best, run(arguments, isa)?, |a, b| a.seconds.total_cmp(&b.seconds));
    }
    Some(best)
}

/// `None` if the backend is absent. Each run has an empty state folder, so nothing is resumed.
#[allow(clippy::zombie_processes, reason = "wait4 reaps it, and reports its own peak memory")]
fn run(arguments: &str, isa: Isa) -> Option<Usage> {
    let state = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a state folder");
    let mut command = Command::new(env!("CARGO_BIN_EXE_pivotless"));
    command
        .args(arguments.split(' '))
        .args(["--format", "json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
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
    check(&serde_json::from_str(&output).expect("JSON"));
    let core_seconds = [usage.ru_utime, usage.ru_stime]
        .iter()
        .map(|t| t.tv_sec as f64 + t.tv_usec as f64 / 1e6)
        .sum();
    Some(Usage { seconds, core_seconds, megabytes: usage.ru_maxrss as u64 * 1024 / 1_000_000 })
}

fn check(result: &Value) {
    let n = result["n"].as_u64().expect("a size") as usize;
    assert_eq!(result["total"], Tables::counted().total(n).expect("a known total").to_string());
    if let Some(table) = result["by_ones"].as_object() {
        let known = Tables::published().by_ones(n).expect("a known table");
        assert!(
            table.len() == known.len()
                && known.iter().all(|(k, count)| table[&k.to_string()] == count.to_string())
        );
    }
    if let Some(classes) = result["classes"].as_str() {
        assert_eq!(classes, ["33091", "5694566"][n - 6]);
    }
}
