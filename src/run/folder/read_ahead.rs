//! Reads a stored level ahead of the threads that compute, so that they do not wait for the disk.
//!
//! In a pass, the threads ask for consecutive ranges of blocks, all of one length. There are R readers, and range i
//! belongs to reader i mod R. The thread that takes range i from that reader orders range i + R in its place. With a
//! reader for each thread, a range is thus read while the threads work on the ranges before it.
//!
//! Reading ahead is only a guess. A thread whose range was not ordered, or could not be read, reads it itself, and so
//! meets any error itself. That can also happen to the last range of a pass, which may be shorter than the others.
//! Blocks are verified by the thread that uses them.

use super::disk_level::DiskLevel;
use crate::Result;
use crate::enumerate::Blocks;
use crate::memory::address_space_left;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope};

/// The readers may take the spare memory divided by this.
const MEMORY_DIVISOR: u64 = 32;

/// A reader is charged this much beside its buffer: for its stack, its own heap, and the freed buffers that heaps keep.
const THREAD_BYTES: u64 = 3 << 20;

/// The smallest buffer that is worth a reader, and the largest that one needs. A request of the flats method has 1 to 16
/// blocks, each of at most 400 kB.
const MIN_BUFFER_BYTES: u64 = 1 << 20;
const MAX_BUFFER_BYTES: u64 = 7 << 20;

/// Under `ulimit -v`, there is one reader for this much address space. glibc maps 64 MB for the heap of each thread,
/// and those must fit well within the quarter of the address space that a run keeps back.
const ADDRESS_SPACE_PER_READER: u64 = 1 << 30;

/// A reader does little more than call the system.
const STACK_BYTES: usize = 128 << 10;

impl DiskLevel {
    /// Gives `work` this level with reading ahead, and the bytes that the readers take out of `spare_memory`.
    ///
    /// A reader starts when it is first needed, and has ended when this returns. That matters to a Python program
    /// that forks between two units, because threads do not survive a fork.
    pub fn with_read_ahead<T>(
        &self,
        spare_memory: u64,
        work: impl FnOnce(&dyn Blocks, u64) -> T,
    ) -> T {
        let memory = spare_memory / MEMORY_DIVISOR;
        let affordable = memory / (THREAD_BYTES + MIN_BUFFER_BYTES);
        let mappable = address_space_left() / ADDRESS_SPACE_PER_READER;
        let readers = affordable.min(mappable).min(rayon::current_num_threads() as u64);
        if readers == 0 {
            return work(self, 0);
        }
        let buffer_bytes = (memory / readers - THREAD_BYTES).min(MAX_BUFFER_BYTES);
        thread::scope(|scope| {
            let level = ReadAhead::new(self, scope, readers as usize, buffer_bytes as usize);
            work(&level, readers * (THREAD_BYTES + buffer_bytes))
        })
    }
}

struct ReadAhead<'scope, 'env> {
    level: &'env DiskLevel,
    scope: &'scope Scope<'scope, 'env>,
    /// Each is `None` until its thread has started.
    readers: Vec<Mutex<Option<Reader>>>,
    /// A range that needs a larger buffer than this is not read ahead.
    buffer_bytes: usize,
}

/// A thread that reads one range at a time. It ends when this is dropped.
struct Reader {
    orders: Sender<(Range<usize>, Vec<u8>)>,
    /// The buffer of each order, or `None` if the read failed.
    answers: Receiver<Option<Vec<u8>>>,
    /// The order whose answer has not been taken.
    ordered: Option<Range<usize>>,
}

impl<'scope, 'env> ReadAhead<'scope, 'env> {
    fn new(
        level: &'env DiskLevel,
        scope: &'scope Scope<'scope, 'env>,
        readers: usize,
        buffer_bytes: usize,
    ) -> Self {
        let readers = (0..readers).map(|_| Mutex::new(None)).collect();
        Self { level, scope, readers, buffer_bytes }
    }

    /// Puts `blocks` in `buffer` if they were read ahead, and returns whether they were. Either way, it waits for their
    /// reader to finish its order, and gives it the next one.
    fn take(&self, blocks: &Range<usize>, buffer: &mut Vec<u8>) -> bool {
        let Some(index) = blocks.start.checked_div(blocks.len()) else { return false };
        let reader = &self.readers[index % self.readers.len()];
        let mut reader = reader.lock().unwrap_or_else(PoisonError::into_inner);
        let (filled, mut spare_buffer) = reader.as_mut().and_then(Reader::wait).unwrap_or_default();
        let is_hit = filled == *blocks;
        if is_hit {
            std::mem::swap(buffer, &mut spare_buffer);
        }

        let start = blocks.start + self.readers.len() * blocks.len();
        let next = start..self.count().min(start + blocks.len());
        if !next.is_empty() && self.level.buffer_bytes(next.clone()) <= self.buffer_bytes {
            if spare_buffer.capacity() > self.buffer_bytes {
                spare_buffer = Vec::new();
            }
            *reader = reader.take().or_else(|| self.start_reader());
            if let Some(reader) = &mut *reader {
                reader.order(next, spare_buffer);
            }
        }
        is_hit
    }

    /// `None` if the system refuses another thread.
    fn start_reader(&self) -> Option<Reader> {
        let level = self.level;
        let (orders, incoming) = mpsc::channel();
        let (outgoing, answers) = mpsc::channel();
        let serve = move || {
            for (blocks, mut buffer) in incoming {
                let outcome = level.fill(blocks, &mut buffer);
                // The answer is not wanted if the unit has ended meanwhile.
                let _ = outgoing.send(outcome.ok().map(|()| buffer));
            }
        };
        let builder = thread::Builder::new().name("reader".into()).stack_size(STACK_BYTES);
        builder.spawn_scoped(self.scope, serve).ok()?;
        Some(Reader { orders, answers, ordered: None })
    }
}

impl Reader {
    fn order(&mut self, blocks: Range<usize>, buffer: Vec<u8>) {
        self.ordered = self.orders.send((blocks.clone(), buffer)).ok().map(|()| blocks);
    }

    /// Waits for the range that was ordered, and returns it with its buffer. `None` if there is none, or if it failed.
    fn wait(&mut self) -> Option<(Range<usize>, Vec<u8>)> {
        let blocks = self.ordered.take()?;
        let buffer = self.answers.recv().ok()??;
        Some((blocks, buffer))
    }
}

impl Blocks for ReadAhead<'_, '_> {
    fn count(&self) -> usize {
        self.level.count()
    }

    fn unit(&self, block: usize) -> usize {
        self.level.unit(block)
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        self.level.read(block)
    }

    fn read_many<'a>(
        &'a self,
        blocks: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> Result<Vec<Cow<'a, [u8]>>> {
        if !self.take(&blocks, buffer) {
            self.level.fill(blocks.clone(), buffer)?;
        }
        self.level.verified(blocks, buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::super::disk_level::tests::{damaged_level, small_level};
    use super::*;
    use crate::parallel;

    fn with_readers(level: &DiskLevel, readers: usize, bytes: usize, test: impl Fn(&ReadAhead)) {
        thread::scope(|scope| test(&ReadAhead::new(level, scope, readers, bytes)));
    }

    #[test]
    fn a_pass_finds_each_range_ready_after_the_first_of_each_reader_if_it_fits() {
        let (level, _) = small_level();
        for (bytes, expected) in [(usize::MAX, [false, false, true, true]), (0, [false; 4])] {
            with_readers(&level, 2, bytes, |level| {
                for _pass in 0..2 {
                    let ranges = [0..2, 2..4, 4..6, 6..8];
                    assert_eq!(ranges.map(|range| level.take(&range, &mut Vec::new())), expected);
                }
            });
        }
    }

    #[test]
    fn ranges_come_back_whole_in_any_order_and_after_an_abandoned_pass() {
        let (level, blocks) = small_level();
        for (free_bytes, readers) in itertools::iproduct!([u64::MAX, 0], 1..=3) {
            level.skip_cache_unless_it_fits(free_bytes);
            with_readers(&level, readers, usize::MAX, |level| {
                for (length, stop) in itertools::iproduct!(1..=3, [3, blocks.len()]) {
                    let check = |start: usize, buffer: &mut Vec<u8>| {
                        let range = start..blocks.len().min(start + length);
                        assert_eq!(level.read_many(range.clone(), buffer).unwrap(), blocks[range]);
                    };
                    let starts = (0..stop).step_by(length);
                    let mut buffer = Vec::new();
                    starts.clone().for_each(|start| check(start, &mut buffer));
                    starts.clone().rev().for_each(|start| check(start, &mut buffer));
                    parallel::map(starts, |start| check(start, &mut Vec::new()));
                }
            });
        }
    }

    #[test]
    fn the_readers_take_a_small_share_of_the_memory_and_none_of_a_tight_limit() {
        let (level, _) = small_level();
        let taken = |spare| level.with_read_ahead(spare, |_, taken| taken);
        assert_eq!(taken(100_000_000), 0);
        for spare in [150_000_000, 500_000_000, u64::MAX] {
            assert!((1..=spare / MEMORY_DIVISOR).contains(&taken(spare)));
        }
    }

    #[test]
    fn a_fault_reaches_the_thread_that_asks_for_the_block() {
        let level = damaged_level();
        let faults = |level: &dyn Blocks| {
            let fault = |block| level.read_many(block..block + 1, &mut Vec::new()).err();
            (0..level.count()).map(|block| fault(block).map(|error| error.to_string())).collect()
        };
        let expected: Vec<_> = faults(&level);
        with_readers(&level, 1, usize::MAX, |level| assert_eq!(faults(level), expected));
    }
}
