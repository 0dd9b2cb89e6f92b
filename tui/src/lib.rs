//! The `pivotless` command: arguments in, exit status out. The executable and the Python package both call [`main`].

mod commands;
mod explorer;
mod launch;
mod options;
mod output;
mod plugins;
mod progress;

#[doc(hidden)]
pub use plugins::link_plugin;

use clap::builder::Styles;
use clap::{CommandFactory, FromArgMatches, Parser};
use commands::counting::locate::{self, DefaultRun};
use pivotless::Error;
use pivotless::run::Viewer;
use pivotless::simd::Isa;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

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
    Batch(Box<commands::Command>),
    /// Open the explorer on a run, from any host that sees its folder
    Watch {
        #[arg(value_name = "RUN", help = locate::HELP)]
        dir: Option<PathBuf>,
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

/// Runs the `pivotless` command, once in a process, and returns its exit status.
///
/// `arguments` begin with the command's name. `program` is the file that starts this command again, for detached
/// workers and Slurm jobs; by default it is the running executable.
pub fn main(arguments: impl IntoIterator<Item = OsString>, program: Option<PathBuf>) -> u8 {
    if let Some(program) = program {
        options::set_program(program);
    }
    let cli = match parse(arguments.into_iter().collect()) {
        Ok(cli) => cli,
        Err(status) => return status,
    };
    let outcome = run(cli).and_then(|()| Ok(io::stdout().flush()?));
    match outcome {
        Ok(()) => 0,
        Err(error) if error.chain().any(is_closed_pipe) => 0,
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            if is_bad_input(&error) { 2 } else { 1 }
        }
    }
}

/// Prints help, the version or a usage error if that is what the arguments come to, and then gives the exit status.
fn parse(arguments: Vec<OsString>) -> Result<Cli, u8> {
    // A usage error quotes the arguments. Without colours of our own, each control character in it is the user's.
    let has_controls =
        arguments.iter().any(|word| word.to_string_lossy().contains(char::is_control));
    let command =
        if has_controls { Cli::command().styles(Styles::plain()) } else { Cli::command() };
    let matches = command.try_get_matches_from(arguments);
    matches.and_then(|matches| Cli::from_arg_matches(&matches)).map_err(|error| {
        if has_controls && error.use_stderr() {
            output::note(error.render().ansi());
        } else {
            // A closed pipe leaves nobody to tell.
            let _ = error.print();
        }
        if error.use_stderr() { 2 } else { 0 }
    })
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let context = cli.global.apply()?;
    // A dumb terminal would show the explorer's escape sequences as text.
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    let on_terminal = io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb;
    match cli.command {
        Some(Command::Batch(command)) => command.run(&context),
        Some(Command::Watch { dir }) => {
            let dir = locate::run(dir.as_deref(), DefaultRun::Live)?;
            Viewer::new(&dir).status()?;
            if !on_terminal {
                return Err(Error::Input(
                    "watch needs a terminal that is not dumb; `pivotless status DIR` prints the same as text".into(),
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

/// The writers of lists return the library's errors inside I/O errors.
fn is_bad_input(error: &anyhow::Error) -> bool {
    let wrapped = || error.downcast_ref::<io::Error>()?.get_ref()?.downcast_ref();
    matches!(error.downcast_ref().or_else(wrapped), Some(Error::Input(_)))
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
