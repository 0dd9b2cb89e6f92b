//! One pass over the level below. The threads take its blocks from a queue, and each block is brought into the current
//! format and validated before a push sees it.

use super::goal::Goal;
use super::record::{Validator, in_current_format};
use super::threads::{Budget, Queue};
use crate::enumerate::Work;
use crate::{Error, Result};

pub(super) struct Scan<'a> {
    work: &'a Work<'a>,
    validator: &'a Validator,
    goal: Goal,
    /// The codimension of the parents.
    codimension: usize,
    threads: usize,
    blocks_at_once: usize,
    queue: Queue,
    steps_per_block: u64,
}

impl<'a> Scan<'a> {
    /// The whole pass advances the monitor by `steps`.
    pub fn new(
        work: &'a Work,
        validator: &'a Validator,
        goal: Goal,
        codimension: usize,
        budget: Budget,
        steps: u64,
    ) -> Self {
        let Budget { threads, blocks_at_once, .. } = budget;
        let blocks = work.parents.count();
        let queue = Queue::new(blocks.div_ceil(blocks_at_once));
        let steps_per_block = steps / blocks.max(1) as u64;
        Self { work, validator, goal, codimension, threads, blocks_at_once, queue, steps_per_block }
    }

    /// Runs `one_thread` on each thread. It is expected to call [`Self::for_each_block`].
    pub fn run<E: Send>(&self, one_thread: impl Fn() -> Result<(), E> + Sync) -> Result<(), E> {
        self.queue.on_threads(self.threads, one_thread).into_iter().collect()
    }

    /// Gives validated blocks to `push` until no thread has any left.
    pub fn for_each_block<E: From<Error>>(
        &self,
        mut push: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Work { parents, monitor, isa, .. } = *self.work;
        let mut buffer = Vec::new();
        self.queue.run_until_empty(|task| {
            let first = task * self.blocks_at_once;
            let blocks = first..parents.count().min(first + self.blocks_at_once);
            for block in parents.read_many(blocks, &mut buffer)? {
                let block = in_current_format(block, self.goal, self.codimension)?;
                self.validator.validate(&block, self.goal, self.codimension, isa)?;
                push(&block)?;
                monitor.advance(self.steps_per_block)?;
            }
            Ok(())
        })
    }
}
