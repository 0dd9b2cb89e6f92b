//! The Runs screen, driven by keys. Counts are made here, since a worker needs the real executable.

use super::dashboard;
use super::snapshot::Snapshot;
use super::watched::{Page, Watched};
use crate::explorer::shell::LEAST;
use crate::explorer::tests::{Explorer, assert_snapshot, at_every_size, shared, text};
use crate::explorer::widgets::Canvas;
use pivotless::Monitor;
use pivotless::canon::Native;
use pivotless::report::count::StatusReport;
use pivotless::run::{Cause, History, Options, Run, State, Task, Viewer};
use pivotless::simd::Isa;
use pivotless::tables::Tables;
use ratatui::buffer::Buffer;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Counts 5×5 by ones in six units, or one shard of them.
fn count_into(dir: &Path, shard: Option<&str>) {
    let mut options = Options::new(Isa::PORTABLE);
    options.folder = Some(dir.into());
    options.shard = shard.map(|shard| shard.parse().unwrap());
    options.shown.by_ones = true;
    let task = Task::by_ones(5).and_then(|task| task.with_buckets(6)).unwrap();
    Run::new(task, options, &|_| ()).unwrap().execute(&Monitor::new(), &|_| ()).unwrap();
}

/// Counts 5×5 by classes, or one shard of that count.
fn count_by_classes_into(dir: &Path, shard: Option<&str>) {
    let mut options = Options::new(Isa::PORTABLE);
    options.folder = Some(dir.into());
    options.shard = shard.map(|shard| shard.parse().unwrap());
    let task = Task::classes(5, Arc::new(Native::default())).unwrap();
    Run::new(task, options, &|_| ()).unwrap().execute(&Monitor::new(), &|_| ()).unwrap();
}

/// One shard of three at work, with the values that depend on the machine, the clock and the buckets replaced.
fn one_running_shard() -> Snapshot {
    let dir = tempfile::tempdir().unwrap();
    count_into(dir.path(), Some("0/3"));
    let mut snapshot = Snapshot::of(&mut Viewer::new(dir.path())).unwrap();
    let status = &mut snapshot.status;
    status.state = State::Running;
    status.cause = None;
    status.fraction = 0.4;
    status.rate = 0.003;
    status.seconds_elapsed = 130.0;
    status.seconds_left = Some(200.0);
    let table = Tables::published().by_ones(5).unwrap();
    status.partial.by_ones = Some(table.into_iter().map(|(k, count)| (k, count / 3u8)).collect());
    status.finished_share = 1.0 / 3.0;
    status.estimate = Some(1.6e6);
    let worker = &mut status.workers[0];
    worker.state = State::Running;
    worker.host = "node1".into();
    worker.pid = 12;
    worker.threads = 64;
    worker.cores = 63.5;
    worker.memory_bytes = 1_200_000_000;
    worker.doing = None;
    worker.unit = Some((status.levels.len() - 1, 1));
    worker.unit_fraction = 0.25;
    worker.unit_seconds = 16.0;
    let estimates = std::mem::take(&mut snapshot.history.estimates);
    snapshot.history = History::default();
    snapshot.history.estimates = estimates;
    snapshot
}

fn watching(snapshot: Snapshot) -> Watched {
    let mut watched = Watched::new("run".into());
    watched.snapshot.want(&shared().job_settings, (), |(), _| Ok(snapshot));
    while watched.snapshot.is_running() {
        watched.snapshot.linger(false);
    }
    watched
}

fn draw(watched: &Watched, buffer: &mut Buffer) {
    let area = buffer.area;
    dashboard::draw(&mut Canvas { buffer, targets: Vec::new() }, area, watched);
}

fn dashboard(watched: &Watched, size: (u16, u16)) -> String {
    text(size, |buffer| draw(watched, buffer))
}

#[test]
fn the_form_shows_the_cost_and_the_command() {
    let mut explorer = Explorer::new();
    explorer.press("←←←←").snapshot_without("form", &["one core", "memory", "disk", "││ units"]);
    explorer.press("↓→↓→c").shows("pivotless count 5 --by-ones --backend=native").endures();
    explorer.press("⎋t-1, 0, 1⏎c").shows("pivotless count 5 --entries='-1,0,1' --threads=2");
    explorer.press("⎋t1,x⏎").shows("esc cancel").endures();
}

#[test]
fn a_count_that_cannot_fit_is_not_started_unasked() {
    let mut explorer = Explorer::new();
    explorer.hurry('→').hurry('→').hurry('⏎').shows("Start this count?").shows("It cannot fit");
    explorer.endures().press("n←←←←←←").shows("under a second");
}

#[test]
fn tab_completes_the_folder() {
    let dir = tempfile::tempdir().unwrap();
    std::fs::create_dir(dir.path().join("scratch")).unwrap();
    let mut explorer = Explorer::new();
    explorer.press("←←←←f").paste(dir.path().to_str().unwrap()).press("/s⇥x⏎").shows("scratch/x ›");
    explorer.press("o").paste(dir.path().to_str().unwrap()).press("⏎").shows("holds no run");
}

#[test]
fn a_finished_run_has_its_table_and_its_pages() {
    let dir = tempfile::tempdir().unwrap();
    count_into(dir.path(), None);
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    explorer.shows("N_5 = 1,603,232").snapshot_without("result", &["done in"]);
    explorer.click("matrices    ").click("↑matrices").shows("›  13      308,685");
    for (key, wanted) in [
        ("v", "Levels"),
        ("w", "6 of 6"),
        ("e", "finished its work"),
        ("a", "memory"),
        ("t", "Exact"),
    ] {
        explorer.press(key).shows(wanted).endures();
    }
}

#[test]
fn a_result_is_exported_and_replaces_nothing_unasked() {
    let run = tempfile::tempdir().unwrap();
    count_into(run.path(), None);
    let dir = tempfile::tempdir().unwrap();
    let mut explorer = Explorer::with(shared(), Some(run.path().into()));
    explorer.shows("X export");
    let formats = [
        ("n.json", r#""total":"1603232""#),
        ("n.csv", "5,13,308685"),
        ("n.txt", "N_5 = 1603232"),
        ("n.tex", "13 & 308685"),
    ];
    for (name, wanted) in formats {
        let file = dir.path().join(name);
        std::fs::write(&file, "old").unwrap();
        explorer.press("X").paste(file.to_str().unwrap()).press("⏎").shows("That file exists");
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "old");
        explorer.press("⏎").shows("Wrote the result");
        assert!(std::fs::read_to_string(&file).unwrap().contains(wanted), "{name}");
    }
    explorer.press("Xn.pdf⏎").shows("must end in");
}

#[test]
fn a_run_is_removed_only_after_a_yes() {
    static RUNS: OnceLock<[PathBuf; 2]> = OnceLock::new();
    let dir = tempfile::tempdir().unwrap();
    let root = dir.path().canonicalize().unwrap();
    let [first, second] = RUNS.get_or_init(|| ["first", "second"].map(|name| root.join(name)));
    count_into(first, Some("0/2"));
    count_into(second, None);
    let mut shared = shared();
    shared.known_runs = || RUNS.get().unwrap().to_vec();

    let mut explorer = Explorer::with(shared, None);
    explorer.press("←←←←").shows("1,603,232").click("stopped").click("state").click("↑state");
    explorer.press("d").shows("Remove 5×5 by ones?").endures().press("n");
    assert!(first.exists());
    explorer.press("dy").shows("Removed");
    assert!(!first.exists() && second.exists());
}

#[test]
fn a_live_run_shows_its_times_its_unit_and_its_table() {
    let mut watched = watching(one_running_shard());
    for (name, page) in
        [("live", Page::Overview), ("table", Page::Ones), ("workers", Page::Workers)]
    {
        watched.page = page;
        assert_snapshot(name, &dashboard(&watched, (80, 20)));
        at_every_size((LEAST.0, LEAST.1 - 5), |buffer| draw(&watched, buffer));
    }
}

#[test]
fn a_run_by_classes_shows_its_classes_so_far_and_then_in_all() {
    let dir = tempfile::tempdir().unwrap();
    count_by_classes_into(dir.path(), Some("0/2"));
    let report = StatusReport::read(dir.path()).unwrap();
    let so_far = report.status.classes.unwrap();
    assert!((1..43).contains(&so_far), "{so_far}");
    assert!(report.rows().contains(&("classes", format!("{so_far} of size 4 so far"))));
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    explorer.shows(&format!("4×4 classes so far {so_far}")).endures();
    assert!(!explorer.screen().contains("x audit"));

    count_by_classes_into(dir.path(), None);
    explorer.shows("Classes of size 4: 43 in all.").shows("x audit").endures();
    assert_eq!(StatusReport::read(dir.path()).unwrap().to_json()["classes"], "43");
}

#[test]
fn a_run_by_flats_has_no_classes_and_no_audit() {
    let dir = tempfile::tempdir().unwrap();
    count_into(dir.path(), None);
    assert!(StatusReport::read(dir.path()).unwrap().to_json()["classes"].is_null());
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    let screen = explorer.shows("N_5 = 1,603,232").press("x").screen();
    assert!(!screen.to_lowercase().contains("audit"), "{screen}");
}

#[test]
fn an_audit_with_one_backend_says_how_to_get_nauty() {
    let dir = tempfile::tempdir().unwrap();
    count_by_classes_into(dir.path(), None);
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    explorer.shows("x audit").press("x").shows("needs a second backend").shows("pivotless-nauty");
    assert!(!explorer.endures().screen().contains("enter start"));
}

#[test]
fn the_form_offers_the_classes_method_at_9() {
    let mut explorer = Explorer::new();
    explorer.press("↓↓→").shows("‹ classes ›").shows("pieces, each a checkpoint");
    explorer.press("c").shows("pivotless count 9 --backend=native");
}

#[test]
fn a_dead_worker_looks_dead() {
    let mut snapshot = one_running_shard();
    snapshot.status.state = State::Stopped;
    snapshot.status.cause = Some(Cause::Died);
    let worker = &mut snapshot.status.workers[0];
    worker.state = State::Stopped;
    worker.cause = Some(Cause::Died);
    worker.message = Some("its process is gone".into());
    let watched = watching(snapshot);
    let screen = dashboard(&watched, (80, 20));
    for wanted in ["DIED", "Process 12 on node1 died at", "its process is gone", "r resumes"] {
        assert!(screen.contains(wanted), "{screen}");
    }
    at_every_size((LEAST.0, LEAST.1 - 5), |buffer| draw(&watched, buffer));
}

#[test]
fn a_late_viewer_sees_the_history_with_its_gaps() {
    let dir = tempfile::tempdir().unwrap();
    count_into(dir.path(), Some("0/3"));
    std::thread::sleep(Duration::from_millis(3200));
    count_into(dir.path(), Some("1/3"));
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    explorer.shows("× where nothing ran").shows(" recorded").endures();
    explorer.press("a").click("××").shows("throughput nothing ran").endures();
    explorer.press("←←←←←←").until(|explorer| !explorer.screen().contains("nothing ran"));
}
