//! The examples of the README, the guide and entries.md: each command is run, and must print what its page shows.
//!
//! An example is a line `$ pivotless …` in a `console` block, with the lines below it. A page may leave out lines of
//! the output, and writes `…` for any text that it leaves out of a line.

use crate::processes::wait_until;
use crate::support::{Expect, pivotless};
use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use std::io::Write;
use std::process::Command;
use std::sync::{Arc, Mutex};
use tempfile::{TempDir, tempdir};

struct Example<'a> {
    arguments: Vec<String>,
    shown: &'a str,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples = blocks.flat_map(|block| block.split("$ pivotless ").skip(1)).map(|text| {
        let (arguments, shown) = text.split_once('\n').unwrap();
        Example { arguments: shlex::split(arguments).unwrap(), shown }
    });
    examples.collect()
}

/// Whether `line` is `pattern`, with any text in place of each `…`.
fn fits(pattern: &str, line: &str) -> bool {
    let Some((start, rest_of_pattern)) = pattern.split_once('…') else { return pattern == line };
    let Some(rest) = line.strip_prefix(start) else { return false };
    let mut places = rest.char_indices().map(|(place, _)| place).chain([rest.len()]);
    places.any(|place| fits(rest_of_pattern, &rest[place..]))
}

/// The first line of `shown` that `printed` lacks. The lines must come in the same order.
fn first_missing<'a>(shown: &'a str, printed: &str) -> Option<&'a str> {
    let mut printed = printed.lines();
    let mut expected = shown.lines().filter(|line| !["", "…"].contains(line));
    expected.find(|pattern| !printed.any(|line| fits(pattern, line)))
}

/// A new user's empty working folder, which also holds their list of runs.
struct Home(TempDir);

impl Home {
    fn command(&self, arguments: &[String]) -> Command {
        let mut command = pivotless(arguments);
        command.current_dir(self.0.path()).env("XDG_STATE_HOME", self.0.path().join("state"));
        command
    }

    fn check(&self, example: &Example<'_>) {
        let Example { arguments, shown } = example;
        if arguments[0] == "watch" {
            return self.check_on_terminal(example);
        }
        let (output, messages) = self.command(arguments).exits(0);
        let printed = output + &messages;
        let missing = first_missing(shown, &printed);
        assert_eq!(missing, None, "{arguments:?} printed:\n{printed}");
    }

    /// Opens the explorer on an 80×24 terminal, waits until its screen has the example's lines, and quits it.
    fn check_on_terminal(&self, example: &Example<'_>) {
        let mut command = CommandBuilder::new(self.command(&[]).get_program());
        command.args(&example.arguments);
        command.cwd(self.0.path());
        command.env("XDG_STATE_HOME", self.0.path().join("state"));
        command.env("TERM", "xterm-256color");
        command.env("LC_ALL", "C.UTF-8");
        let terminal = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut explorer = terminal.slave.spawn_command(command).unwrap();

        let parser = Arc::new(Mutex::new(vt100::Parser::default()));
        let mut output = terminal.master.try_clone_reader().unwrap();
        let shared_parser = Arc::clone(&parser);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = output.read(&mut buffer) {
                shared_parser.lock().unwrap().process(&buffer[..length]);
            }
        });
        wait_until(|| {
            let screen = parser.lock().unwrap().screen().rows(0, 80).collect::<Vec<_>>().join("\n");
            first_missing(example.shown, &screen).is_none()
        });
        let mut keyboard = terminal.master.take_writer().unwrap();
        keyboard.write_all(b"q").unwrap();
        assert!(explorer.wait().unwrap().success());
    }
}

impl Drop for Home {
    /// Stops the run that a failed example may have left behind.
    fn drop(&mut self) {
        let _ = self.command(&["stop".into()]).output();
    }
}

/// Runs the examples of a page in their order, in one folder.
fn check_page(page: &str) {
    let examples = examples(page);
    assert!(!examples.is_empty());
    assert_eq!(examples.len(), page.matches("\n$ ").count(), "an example would not be run");
    let home = Home(tempdir().unwrap());
    examples.iter().for_each(|example| home.check(example));
}

#[test]
fn the_guide_shows_what_its_commands_print() {
    check_page(include_str!("../../docs/guide.md"));
}

#[test]
fn the_readme_shows_what_its_commands_print() {
    check_page(include_str!("../../README.md"));
}

#[test]
fn the_page_on_entries_shows_what_its_commands_print() {
    check_page(include_str!("../../docs/entries.md"));
}

#[test]
fn a_wrong_or_misplaced_line_is_noticed() {
    let printed = "N_2 = 4\nelapsed 3 s\n";
    assert_eq!(first_missing("N_2 = 4\n…\nelapsed … s", printed), None);
    assert_eq!(first_missing("N_2 = 41", printed), Some("N_2 = 41"));
    assert_eq!(first_missing("elapsed … min", printed), Some("elapsed … min"));
    assert_eq!(first_missing("elapsed …\nN_2 = 4", printed), Some("N_2 = 4"));
}
