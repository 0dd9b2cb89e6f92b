//! The commands about classes and the backends that find them.

mod argument;
mod backends;
mod canon;
mod children;
mod crosscheck;
mod line_format;
mod list;
mod members;
mod origin;
mod size;
mod table;
mod verify;

pub use crate::plugins::backend;

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    Classes(Box<list::Args>),
    Members(members::Args),
    Children(children::Args),
    Canon(canon::Args),
    Verify(verify::Args),
    Backends(backends::Args),
    Crosscheck(crosscheck::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Classes(args) => args.run(context),
            Self::Members(args) => args.run(),
            Self::Children(args) => args.run(context),
            Self::Canon(args) => args.run(context),
            Self::Verify(args) => args.run(context),
            Self::Backends(args) => args.run(context),
            Self::Crosscheck(args) => args.run(context),
        }
    }
}
