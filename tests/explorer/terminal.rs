//! The explorer as a guest of the terminal.

use crate::session::{ESC, EXECUTABLE, Session, command};
use crate::support::{Expect, line};
use rustix::process::Signal;
use std::time::Duration;

#[test]
fn without_a_terminal_it_prints_the_help() {
    assert!(line("").text().contains("Usage:"));
}

#[test]
fn a_dumb_terminal_gets_the_help_and_no_escape_sequence() {
    let home = tempfile::tempdir().unwrap();
    let script = r#""$0"; "$0" --help; "$0" --wrong; "$0" count 5 --dir run; "$0" watch run; true"#;
    let mut command = command(home.path(), &["sh", "-c", script, EXECUTABLE]);
    command.env("TERM", "dumb");
    let mut session = Session::of(command);
    let printed = String::from_utf8_lossy(&session.ends().bytes).into_owned();
    assert!(printed.starts_with("Exact counts") && printed.contains("not dumb"), "{printed}");
    assert!(!printed.contains(ESC), "{printed}");
}

#[test]
fn every_end_restores_the_terminal() {
    let home = tempfile::tempdir().unwrap();
    let ends: [fn(&mut Session) -> &mut Session; 4] = [
        |session| session.press("q"),
        |session| session.press("o\x03"),
        |session| session.signal(Signal::TERM),
        |session| session.signal(Signal::INT),
    ];
    for end in ends {
        let mut session = Session::explorer(home.path());
        session.press("m").shows("The mouse is on");
        assert_ne!(session.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        end(&mut session).ends().is_restored();
    }
}

#[test]
fn a_hang_up_ends_it_with_no_signal_too() {
    let home = tempfile::tempdir().unwrap();
    // Only the shell, which leads the session, is sent SIGHUP.
    let script = r#"trap '' HUP; "$0"; exit $?"#;
    let mut session = Session::of(command(home.path(), &["sh", "-c", script, EXECUTABLE]));
    session.shows("New count");
    session.hang_up();
}

#[test]
fn it_is_suspended_and_painted_again() {
    let home = tempfile::tempdir().unwrap();
    let script = r#"set -m; "$0"; echo suspended; read line; fg"#;
    let mut session = Session::of(command(home.path(), &["sh", "-c", script, EXECUTABLE]));
    let before = session.shows("New count").press("hhhh").shows("under a second").screen();
    session.press("\x1a").shows("suspended").is_restored();
    session.press("\n").shows(&before).press("q").ends().is_restored();
}

#[test]
fn it_follows_the_window_and_is_silent_when_idle() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::explorer(home.path());
    session
        .press("hhhh")
        .shows("under a second")
        .resize(20, 8)
        .shows("needs")
        .resize(200, 50)
        .shows("Levels");
    session.listen(Duration::from_millis(300));
    assert_eq!(session.listen(Duration::from_millis(1500)), 0);
}

#[test]
fn glyphs_follow_the_locale_and_the_switch() {
    let home = tempfile::tempdir().unwrap();
    let is_braille = |glyph| ('\u{2801}'..='\u{28ff}').contains(&glyph);
    for (name, value, ascii, braille) in [
        ("LC_ALL", "C", true, false),
        ("LC_ALL", "C.utf8", false, true),
        ("PIVOTLESS_GLYPHS", "blocks", false, false),
    ] {
        let mut command = command(home.path(), &[EXECUTABLE]);
        command.env(name, value);
        let mut session = Session::of(command);
        session.shows("New count").press("3").shows("bound on N_30");
        assert_eq!(session.bytes.is_ascii(), ascii);
        assert_eq!(session.screen().contains(is_braille), braille);
        session.press("u").shows("Drawing with");
        assert_eq!(session.screen().contains(is_braille), ascii);
    }
}

#[test]
fn text_has_the_terminals_colours_and_the_selection_needs_none() {
    let home = tempfile::tempdir().unwrap();
    for no_colour in ["", "1"] {
        let mut command = command(home.path(), &[EXECUTABLE]);
        command.env("NO_COLOR", no_colour);
        let mut session = Session::of(command);
        session.shows("New count").press("2").shows("members");
        let cell = |row, column| session.parser.screen().cell(row, column).unwrap();
        let cells = || (0..24 * 80).map(|at| cell(at / 80, at % 80));
        let default = vt100::Color::Default;
        assert!(cells().all(|cell| cell.bgcolor() == default));
        assert_eq!(cells().any(|cell| cell.fgcolor() != default), no_colour.is_empty());
        assert!(cell(4, 3).inverse() && !cell(5, 3).inverse() && cell(5, 3).fgcolor() == default);
    }
}
