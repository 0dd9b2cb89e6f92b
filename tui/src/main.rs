//! The `pivotless` executable: arguments in, exit status out.

mod commands;
mod explorer;
mod options;
mod output;
mod progress;

use clap::{CommandFactory, Parser};
use pivotless::Error;
use pivotless::run::Viewer;
use pivotless::simd::Isa;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Exact counts and probabilities of strongly non-singular matrices: those that Gaussian elimination factors without
/// pivoting. With no command, opens the explorer.
#[derive(Parser)]
#[command(name = "pivotless", version = version(), max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    global: options::Global,
}

#[derive(clap::Subcommand)]
enum Command {
    #[command(flatten)]
    Batch(commands::Command),
    /// Open the explorer on a run, from any host that sees its folder
    Watch {
        /// The run's folder
        dir: PathBuf,
    },
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Manual {
        /// Write a page for each command into this folder instead
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
}

fn version() -> String {
    let isa = Isa::from_env().map_or("none", Isa::name);
    format!("{} (commit {}, code path {isa})", env!("CARGO_PKG_VERSION"), output::COMMIT)
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.chain().any(is_closed_pipe) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            let bad_input = matches!(error.downcast_ref(), Some(Error::Input(_)));
            ExitCode::from(if bad_input { 2 } else { 1 })
        }
    }
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let context = cli.global.apply()?;
    let on_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    match cli.command {
        Some(Command::Batch(command)) => command.run(&context),
        Some(Command::Watch { dir }) => {
            Viewer::new(&dir).status()?;
            if !on_terminal {
                return Err(Error::Input(
                    "watch needs a terminal; `pivotless status DIR` prints the same as text".into(),
                )
                .into());
            }
            explorer::open(&context, Some(dir))
        }
        Some(Command::Completions { shell }) => {
            // The generator panics on a closed pipe, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pivotless", &mut script);
            Ok(io::stdout().write_all(&script)?)
        }
        Some(Command::Manual { out: None }) => {
            Ok(clap_mangen::Man::new(Cli::command()).render(&mut io::stdout())?)
        }
        Some(Command::Manual { out: Some(dir) }) => {
            Ok(clap_mangen::generate_to(Cli::command(), &dir).map_err(Error::io(&dir))?)
        }
        None if on_terminal => explorer::open(&context, None),
        None => Ok(write!(io::stdout(), "{}", Cli::command().render_help())?),
    }
}

fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    let kind = if let Some(error) = error.downcast_ref::<serde_json::Error>() {
        error.io_error_kind()
    } else if let Some(csv::ErrorKind::Io(error)) = error.downcast_ref().map(csv::Error::kind) {
        Some(error.kind())
    } else {
        error.downcast_ref().map(io::Error::kind)
    };
    kind == Some(io::ErrorKind::BrokenPipe)
}
