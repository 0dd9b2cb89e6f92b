//! What surrounds the screens.

use super::{Explorer, at_every_size, count_into, shared};

#[test]
fn runs() {
    let mut explorer = Explorer::new();
    at_every_size((0, 0), |frame| explorer.0.draw(frame));
    explorer.press("←←←←").snapshot_without("runs", &["one core", "memory", "disk", "││ units"]);
    explorer.press("↓→↓→c").shows("pivotless count 5 --by-ones --backend=native").endures();
    explorer.press("⎋←↑←↑→→→→→→⏎").shows("Enter again starts it");
}

#[test]
fn a_finished_run() {
    let dir = tempfile::tempdir().unwrap();
    count_into(dir.path(), None);
    let mut explorer = Explorer::with(shared(), Some(dir.path().into()));
    explorer.shows("N_5 = 1,603,232").snapshot_without("result", &["Kept in"]);
    explorer.press("v").shows("Levels").endures().press("w").shows("6 of 6").endures();
}

#[test]
fn slow_work_holds_up_no_other_screen_and_can_be_cancelled() {
    let mut explorer = Explorer::new();
    explorer.press("4n1000").hurry('⏎').shows("esc cancels");
    explorer.hurry('2').shows("N_4 = 5,008").hurry('4').hurry('⎋').shows("was cancelled");
    explorer.hurry('R').shows("esc cancels");
}

#[test]
fn the_help_lists_the_keys() {
    Explorer::new().press("?").snapshot("help");
}

#[test]
fn tabs_and_hints_can_be_clicked() {
    Explorer::new().click("2 Classes").shows("N_4 = 5,008").click("? help").shows("Help: Classes");
}
