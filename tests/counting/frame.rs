//! What holds for every command.

use crate::support::{Expect, line, pivotless};
use std::process::Stdio;

#[test]
fn every_command_has_help_refuses_nonsense_and_is_in_the_manual() {
    let help = line("").text();
    let commands =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<_> = commands
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.len() > 20);
    for command in commands {
        assert!(pivotless([command, "--help"]).text().contains("Usage:"));
        pivotless([command, "--nonsense"]).fails(2, "--nonsense");
        assert!(
            include_str!("../../docs/commands.md").contains(&format!("`{command}")),
            "{command}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for arguments in [
        "",
        "count 6 --by-ones",
        "count 6 --format json",
        "count 6 --plan",
        "selftest",
        "completions bash",
        "manual",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = line(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{arguments}");
    }
}

#[test]
fn the_version_and_the_selftest_name_the_code_path() {
    let version = line("--version").env("PIVOTLESS_ISA", "portable").text();
    let commit = line("count 1").json()["commit"].as_str().unwrap().to_owned();
    assert!(version.contains(&commit) && version.contains("portable"), "{version}");
    let report = line("selftest").json();
    assert_eq!(report["passed"], true);
    assert!(report["checks"].as_array().unwrap().iter().any(|check| check["on"] == "portable"));
}

#[test]
fn a_usage_error_echoes_no_escape_sequence() {
    let title = "\u{1b}]0;title\u{7}";
    let flag = format!("--{title}");
    for arguments in [&[title][..], &["count", title], &["count", "4", &flag], &["status", title]] {
        let (_, message) = pivotless(arguments).env("CLICOLOR_FORCE", "1").exits(2);
        assert!(message.contains("title") && !message.contains(['\u{1b}', '\u{7}']), "{message:?}");
    }
}
