//! A count goes on from a changed block without a panic, whatever its method.
//!
//! The block is handed to the enumerator itself, so no checksum stands in the way, and no file slows the fuzzer down.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::canon::Native;
use pivotless::enumerate::classes::Classes;
use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::plain::Plain;
use pivotless::enumerate::{Blocks, Enumerator, Sink, Unit, Work};
use pivotless::simd::Isa;
use pivotless::{Monitor, Result};
use std::borrow::Cow;
use std::sync::{Arc, LazyLock, Mutex};

/// The blocks of a level, each with the index of its unit.
#[derive(Clone, Default)]
struct Level(Vec<(usize, Vec<u8>)>);

impl Blocks for Level {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn unit(&self, block: usize) -> usize {
        self.0[block].0
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        Ok(Cow::Borrowed(&self.0[block].1))
    }
}

#[derive(Default)]
struct Collector(Mutex<Vec<Vec<u8>>>);

impl Sink for Collector {
    fn put(&self, block: Vec<u8>) -> Result<()> {
        self.0.lock().unwrap().push(block);
        Ok(())
    }
}

/// A sound block, and the level that reads it.
struct Case {
    enumerator: Arc<dyn Enumerator>,
    level: usize,
    unit: usize,
    block: Vec<u8>,
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let plain = |n, entries: &str| Plain::new(n, &entries.parse().unwrap()).unwrap();
    let enumerators: [Arc<dyn Enumerator>; _] = [
        Arc::new(Flats::totals(5).unwrap()),
        Arc::new(Flats::totals(6).unwrap()),
        Arc::new(Flats::by_ones(4).unwrap()),
        Arc::new(Flats::by_ones(5).unwrap()),
        Arc::new(plain(4, "-1,0,1")),
        Arc::new(plain(5, "-1,1")),
        Arc::new(Classes::new(4, Arc::new(Native::default())).unwrap()),
    ];
    let mut cases = Vec::new();
    for enumerator in enumerators {
        let mut parents = Level::default();
        for level in 1..enumerator.levels().len() {
            parents = make(&*enumerator, level - 1, &parents).unwrap();
            let (unit, block) = parents.0.last().unwrap().clone();
            cases.push(Case { enumerator: enumerator.clone(), level, unit, block });
        }
    }
    cases
});

fn make(enumerator: &dyn Enumerator, level: usize, parents: &Level) -> Result<Level> {
    let mut made = Level::default();
    for index in 0..enumerator.levels()[level].units {
        let sink = Collector::default();
        let monitor = &Monitor::new();
        let work = Work { parents, sink: &sink, memory: 1 << 26, isa: Isa::from_env()?, monitor };
        enumerator.run(Unit { level, index }, &work)?;
        made.0.extend(sink.0.into_inner().unwrap().into_iter().map(|block| (index, block)));
    }
    Ok(made)
}

// The first byte chooses the case. If its top bit is set, the rest is a whole block, which may be of any format.
// Otherwise each three bytes give a place in the sound block, and the bits to flip there.
fuzz_target!(|input: &[u8]| {
    let Some((&chosen, rest)) = input.split_first() else { return };
    let case = &CASES[usize::from(chosen & 0x7F) % CASES.len()];
    let mut block = case.block.clone();
    if chosen & 0x80 != 0 {
        block = rest.into();
    } else {
        for &[low, high, flipped] in rest.as_chunks().0 {
            block[usize::from(u16::from_le_bytes([low, high])) % case.block.len()] ^= flipped;
        }
    }
    let _ =
        make(&*case.enumerator, case.level, &Level(vec![(case.unit, block)])).and_then(|made| {
            // What was made from a changed block must be safe to read, too.
            let is_top = case.level + 1 == case.enumerator.levels().len();
            if is_top { Ok(made) } else { make(&*case.enumerator, case.level + 1, &made) }
        });
});
