//! Starting, watching and losing real workers.

use crate::session::{ESC, EXECUTABLE, Session, command};
use crate::support::{Expect, pivotless};
use pivotless::run::{Status, Viewer};
use rustix::process::{Pid, Signal, kill_process};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A run that outlasts any test. Its worker is killed when the test ends, however it ends.
struct LongRun(PathBuf);

impl LongRun {
    /// Starts 10×10 on one thread from the form, in a folder whose path Tab completes.
    fn start(home: &Path) -> (Self, Session) {
        std::fs::create_dir(home.join("scratch")).unwrap();
        let run = Self(home.join("scratch/run"));
        let mut session = Session::explorer(home);
        session.press(&format!("ljjjj{}f~/scr\trun\r", "h".repeat(512))).shows("‹ ~/scratch/run ›");
        session.press("\r");
        // On a slow or small machine the form asks first. Elsewhere this key means nothing.
        session.shows_any(&["Start this count?", "s stop"]).press("y").shows("s stop");
        (run, session)
    }

    fn status(&self) -> Status {
        Viewer::new(&self.0).status().unwrap()
    }

    fn kill(&self) {
        let workers =
            Viewer::new(&self.0).status().map(|status| status.workers).unwrap_or_default();
        for worker in workers.iter().filter(|worker| worker.is_alive()) {
            let _ = kill_process(Pid::from_raw(worker.pid as i32).unwrap(), Signal::KILL);
        }
    }
}

impl Drop for LongRun {
    fn drop(&mut self) {
        self.kill();
    }
}

#[test]
fn a_run_outlives_its_terminal_and_the_next_explorer_opens_on_it() {
    let home = tempfile::tempdir().unwrap();
    let (run, mut session) = LongRun::start(home.path());
    session.shows("elapsed").shows("ends").shows("started");
    session.press("s").shows("Stop 10×10?").press("n").shows("s stop");
    session.hang_up();
    assert!(run.status().is_live());

    let mut session = Session::of(command(home.path(), &[EXECUTABLE]));
    session.shows("s stop").press("q").ends().shows("A count goes on").shows("pivotless watch");

    let mut session = Session::of(command(home.path(), &[EXECUTABLE, "watch", "scratch/run"]));
    session.shows("s stop").press("sy").shows("It was asked to stop. r resumes it.");
    session.press("r").shows("s stop");
    run.kill();
    session.shows("DIED").shows("r resumes");
    session.press("dy").shows("Removed").shows("None yet");
    assert!(!run.0.exists());
}

#[test]
fn a_count_of_other_entries_is_started_from_the_form() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session.press("hhhhhht-1,0,1\r\r").shows("entries -1,0,1: done").shows("= 6,280");
    session.press(ESC).shows("Your runs").shows("6,280");
}

#[test]
fn a_run_that_cannot_be_read_keeps_its_last_state() {
    let home = tempfile::tempdir().unwrap();
    let dir = home.path().join("run");
    let away = home.path().join("away");
    pivotless(["count", "5", "--shard", "1/2", "--dir"]).arg(&dir).text();
    let mut session = Session::of(command(home.path(), &[EXECUTABLE, "watch", "run"]));
    session.shows("waiting").shows("1/2");
    assert_eq!(session.listen(Duration::from_millis(2200)), 0);
    std::fs::rename(&dir, &away).unwrap();
    session.shows("last good reading").shows("waiting");
    std::fs::rename(&away, &dir).unwrap();
    session.press("r").shows("This run has shards").press("y").shows("N_5 = 1,603,232");
    session.shows("It equals the published value.");
}

#[test]
fn a_resumed_run_keeps_its_threads_within_those_of_the_explorer() {
    for (flags, expected) in [(&[][..], 3), (&["--threads=8"], 3), (&["--threads=1"], 1)] {
        let home = tempfile::tempdir().unwrap();
        let dir = home.path().join("run");
        pivotless(["count", "5", "--level", "1", "--threads", "3", "--dir"]).arg(&dir).text();
        let words = [&[EXECUTABLE, "watch", "run"], flags].concat();
        let mut session = Session::of(command(home.path(), &words));
        session.shows("r resume").press("r").shows("N_5 = 1,603,232");
        let workers = Viewer::new(&dir).status().unwrap().workers;
        let latest = workers.iter().max_by(|a, b| a.started.total_cmp(&b.started)).unwrap();
        assert_eq!(latest.threads, expected);
    }
}
