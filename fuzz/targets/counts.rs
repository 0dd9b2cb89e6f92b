//! Any bytes are read as a table of counts or refused, and a table that is read can be evaluated without a panic.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::probability::{Counts, Probability};

fuzz_target!(|bytes: &[u8]| {
    if let Ok(counts) = Counts::read(bytes) {
        let _ = counts.probability(&Probability::half());
    }
});
