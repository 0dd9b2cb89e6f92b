//! The `pivotless` executable.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(pivotless_tui::main(std::env::args_os(), None))
}
