//! What a user comes to do.

use crate::session::{ESC, EXECUTABLE, Session, command};
use crate::support::{Expect, pivotless};
use pivotless::run::{State, Viewer};
use rustix::process::{Pid, Signal, kill_process};
use std::io::Write;
use std::process::Command;
use std::time::Duration;

/// A worker that is held still, so that its run lasts as long as the test needs on any machine.
struct Held(Pid);

impl Drop for Held {
    fn drop(&mut self) {
        let _ = kill_process(self.0, Signal::CONT);
    }
}

#[test]
fn a_run_outlives_its_terminal() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    // n = 8, by ones, on one thread, in 256 units.
    session.press(&format!("hjljjj{}jlll\r", "h".repeat(512))).shows("s stop");
    let runs =
        if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/state" };
    let dir = home.path().join(runs).join("pivotless/runs/count-8-by-ones-256-buckets");
    let status = || Viewer::new(&dir).status().unwrap();
    session.press("s").shows("stopped").press("r").shows("s stop");
    let worker = status().live_workers().next().unwrap().pid;
    let held = Held(Pid::from_raw(worker as i32).unwrap());
    kill_process(held.0, Signal::STOP).unwrap();
    session.hang_up();
    assert_eq!(status().state, State::Running);

    let watch = || Session::of(command(home.path(), &[EXECUTABLE, "watch", dir.to_str().unwrap()]));
    watch().shows("s stop").press("q").ends().shows("A count goes on").shows("pivotless watch");
    let mut session = watch();
    session.shows("s stop");
    drop(held);
    let total = pivotless::tables::Tables::published().total(8).unwrap().to_string();
    session.shows("It equals the published value.");
    assert!(session.screen().replace(',', "").contains(&format!("N_8 = {total}")));
    session.press(ESC).shows("done");
}

#[test]
fn a_run_that_cannot_be_read_keeps_its_last_state() {
    let home = tempfile::tempdir().unwrap();
    let [dir, away] = ["run", "away"].map(|name| home.path().join(name));
    pivotless(["count", "5", "--shard", "1/2", "--dir"]).arg(&dir).text();
    let mut session = Session::of(command(home.path(), &[EXECUTABLE, "watch", "run"]));
    session.shows("waiting").shows("1/2");
    assert_eq!(session.listen(Duration::from_millis(1200)), 0);
    std::fs::rename(&dir, &away).unwrap();
    session.shows("last good reading").shows("waiting");
    std::fs::rename(&away, &dir).unwrap();
    session.press("r").shows("r again").press("r").shows("N_5 = 1,603,232");
}

#[test]
fn a_walk_from_1x1_to_8x8_and_back() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session.press("2---").shows("N_1 = 1 ");
    for n in 2..=8 {
        session.press("\r").shows(&format!("{n}×{n} children")).shows("ways to add");
    }
    // The first child of an identity matrix is the next one, whose group has the order 2·8!.
    session.shows("80,640").shows(" › c7-").shows(" › 8×8 children");
    session.press("p").shows("7×7 parents").shows("8 ways to delete");
    for n in (2..=8).rev() {
        session.press(ESC).shows(&format!("{n}×{n} children"));
    }
    session.press(ESC).shows("all 1×1").press("q").ends();
}

#[test]
fn nauty_is_chosen_and_crosschecked() {
    if !pivotless(["backends"]).text().contains("nauty") {
        let reason = "there is no nauty plugin; `cargo build -p pivotless-nauty` makes it";
        assert!(std::env::var_os("PIVOTLESS_REQUIRE_ALL").is_none(), "{reason}");
        return writeln!(std::io::stderr(), "left out the explorer's crosscheck: {reason}")
            .unwrap();
    }
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session.press("2").shows("N_4 = 5,008").press("5j\r").shows("now use nauty");
    session.press("-x").shows("They agree.").shows("up to 3×3");
    session.press("2").shows("N_4 = 5,008").press("c").shows("classes 4 --backend nauty");
}

#[test]
fn a_faulty_backend_is_shown_with_its_witness() {
    let home = tempfile::tempdir().unwrap();
    let mut compiler = Command::new("cc");
    compiler.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    compiler.args(
        "-O1 -shared -fPIC -I backends/abi/include -DFAULT=NO_TRANSPOSE tests/classes/faulty.c -o"
            .split(' '),
    );
    compiler.arg(home.path().join("faulty.so")).exits(0);
    let mut session = Session::of(command(home.path(), &[EXECUTABLE, "--plugin", "faulty.so"]));
    session.shows("New count").press("5x").shows("faulty disagrees.").shows("witness");
}
