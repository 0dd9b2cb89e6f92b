//! What the executable adds to the library's [`Request`], for the commands and the explorer alike: backends from
//! plugins, the command line that repeats a request, and a worker that outlives the terminal.

pub mod arguments;
mod detach;

pub use detach::detach;

use crate::options::Context;
use crate::plugins;
use pivotless::run::{JobSpec, Options, Request, Run, Task};

/// The task of a request. Plugins are loaded only if the request names a backend.
pub fn task(context: &Context, request: &Request) -> anyhow::Result<Task> {
    request.task(|name| plugins::backend(context, name))
}

/// The task of a job whose top level `shards` shards will share.
pub fn task_for_shards(context: &Context, spec: &JobSpec, shards: usize) -> anyhow::Result<Task> {
    spec.task(shards, |name| plugins::backend(context, name))
}

/// The task and the options of a request. A `detached` worker always has a folder, since it prints to no terminal.
pub fn prepare(
    context: &Context,
    request: &Request,
    detached: bool,
) -> anyhow::Result<(Task, Options)> {
    let task = task(context, request)?;
    let options = request.options(&task, context.isa, detached)?;
    Ok((task, options))
}

/// Why a detached worker would refuse the request, such as too little memory or disk. Nothing is written.
pub fn start_error(context: &Context, request: &Request) -> Option<String> {
    let prepared = prepare(context, request, true);
    let dry_run = prepared.and_then(|(task, options)| Ok(Run::dry_run(task, options)?));
    dry_run.err().map(|error| error.to_string())
}
