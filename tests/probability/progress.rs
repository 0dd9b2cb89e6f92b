//! Long work says how far it is, and stops at Ctrl-C.

use crate::support::line;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

#[test]
fn long_work_estimates_its_time_and_stops_at_an_interrupt() {
    for arguments in [
        "bound -p 0.45 -n inf --digits 10000",
        "bound -p 0.45,0.55 -n inf --digits 10000 --best",
        "simulate --dist geometric:2000 -n 1000 --rare --samples 1e12",
        "growth -p 1e-9 -n 100 --factored 10 --samples 1e9",
    ] {
        let mut command = line(&format!("{arguments} --threads 1"));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut message = String::new();
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut message).unwrap();
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2), "{arguments}: {message}");
        assert!(message.contains('%') && message.contains("left"), "{arguments}: {message}");
    }
}
