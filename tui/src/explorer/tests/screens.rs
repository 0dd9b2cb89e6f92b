//! Each screen and pop-up.

use super::{Explorer, at_every_size, count_into, shared};
use crate::explorer::events::Event;
use crossterm::event::{Event as Input, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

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
fn classes() {
    let mut explorer = Explorer::new();
    explorer.press("2s").snapshot("classes").press("⏎↓").snapshot("children");
    explorer.press("?").snapshot("help").press("⎋p").shows("4×4 #1 › 5×5 #2 › 4×4 parents");
    explorer.press("/size=3⏎").shows("There is no column").endures();
}

#[test]
fn a_matrix_of_ones_own() {
    let mut explorer = Explorer::new();
    explorer.press("2").paste("[1 1 0;\r0 1 1;\r1 0 1]").shows("2, with 6 ones");
    explorer.press("e→ ").snapshot("editor").press("0000000").shows("singular");
    explorer.paste("1 2\n3 4").shows("0s and 1s");
    let identity: Vec<_> = (0..16).rev().map(|i| format!("{:016b}", 1 << i)).collect();
    explorer.paste(&identity.join("\r")).shows("41,845,579,776,000").endures();
    explorer.press("⏎").shows("up to 10 rows").press("5").endures();
}

#[test]
fn an_export_is_the_list_on_show_and_replaces_nothing_unasked() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("list.csv");
    let column = |k| -> Vec<String> {
        let text = std::fs::read_to_string(&file).unwrap();
        text.lines().map(|row| row.split(',').nth(k).unwrap().into()).collect()
    };
    let mut explorer = Explorer::new();
    explorer.press("2s/det>1⏎x").paste(file.to_str().unwrap()).press("⏎").shows("Wrote");
    let determinants = column(4);
    assert_eq!(determinants[..2], ["det", "3"]);
    assert_eq!(determinants.last().unwrap(), "2");
    explorer.press("---⏎x").paste(file.to_str().unwrap()).press("⏎").shows("That file exists");
    assert_eq!(column(4), determinants);
    explorer.press("⏎").shows("Wrote 2 classes");
    assert_eq!(column(1), ["multiplicity", "1", "3"]);
}

#[test]
fn slow_work_holds_up_no_other_screen_and_can_be_cancelled() {
    let mut explorer = Explorer::new();
    explorer.press("4n1000").hurry('⏎').shows("esc cancels");
    explorer.hurry('2').shows("N_4 = 5,008").hurry('4').hurry('⎋').shows("was cancelled");
    explorer.hurry('R').shows("esc cancels");
}

#[test]
fn bounds() {
    let mut explorer = Explorer::new();
    explorer.press("3").shows("N_30(0.5) ≤ 0.014575839478663548355");
    explorer.press("es→").snapshot("bounds").press("yrp1/3⏎ninf⏎").snapshot("bounds_log");
    explorer.press("n3⏎p1/2⏎").shows("= 0.1328125").press("p0⏎←").shows("N_3(0) ≤ 0");
}

#[test]
fn sampling() {
    let mut explorer = Explorer::new();
    explorer.hurry('4').hurry('-').hurry('-').press("n6⏎").snapshot("estimate");
    explorer.hurry('→').hurry('-').hurry('-').settle().snapshot("ratio");
    explorer.hurry('→').hurry('↓').hurry('↓').hurry('↓').settle().snapshot("growth");
}

#[test]
fn backends() {
    let mut shared = shared();
    shared.registry.load_file("absent\x1b[2J.so".as_ref());
    let mut explorer = Explorer::with(shared, None);
    explorer.press("5").snapshot("backends").press("↓").shows("there is no such file");
    explorer.shows(r"absent\u{1b}[2J.so").press("--x").shows("It passes.").endures();
}

#[test]
fn tabs_and_rows_can_be_clicked() {
    let mut explorer = Explorer::new();
    for (column, row, wanted) in [(24, 0, "43 classes"), (10, 6, "Class #3")] {
        explorer.screen();
        let kind = MouseEventKind::Down(MouseButton::Left);
        let click = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        explorer.0.handle(Event::Input(Input::Mouse(click)));
        explorer.shows(wanted);
    }
}
