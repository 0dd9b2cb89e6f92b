//! An error, a panic or an `exit` gives the terminal back. To cause them, the test runs itself on a pseudo-terminal.

use crate::explorer::terminal::Terminal;
use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use std::io::Read;

const FAULT: &str = "PIVOTLESS_TEST_FAULT";

fn fail(fault: &str) -> anyhow::Result<()> {
    let mut terminal = Terminal::enter()?;
    terminal.show(Default::default(), true)?;
    match fault {
        "panic" => panic!("a planned fault"),
        "job" => std::thread::spawn(|| panic!("a planned fault")).join().unwrap_or(Ok(())),
        "exit" => std::process::exit(3),
        _ => anyhow::bail!("a planned fault"),
    }
}

#[test]
fn faults_restore_it() {
    if let Ok(fault) = std::env::var(FAULT) {
        eprintln!("{}", fail(&fault).unwrap_err());
        std::process::exit(1);
    }
    for (fault, status) in [("error", 1), ("panic", 101), ("job", 101), ("exit", 3)] {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let before = pty.master.get_termios();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--nocapture", "faults_restore_it"]);
        command.env(FAULT, fault);
        command.env("RUST_BACKTRACE", "0");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut bytes = Vec::new();
        let mut parser = vt100::Parser::default();
        pty.master.try_clone_reader().unwrap().read_to_end(&mut bytes).unwrap();
        parser.process(&bytes);
        let screen = parser.screen();
        assert_eq!(child.wait().unwrap().exit_code(), status);
        assert!(String::from_utf8_lossy(&bytes).contains("\x1b[?1000h"));
        assert_eq!(screen.contents().contains("a planned fault"), fault != "exit");
        assert!(!screen.alternate_screen());
        assert!(screen.input_mode_diff(vt100::Parser::default().screen()).is_empty());
        assert!(!screen.hide_cursor() && pty.master.get_termios() == before);
    }
}
