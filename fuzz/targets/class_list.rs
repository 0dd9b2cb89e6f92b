//! Any bytes are audited as a list of classes without a panic.

#![no_main]

use libfuzzer_sys::fuzz_target;
use pivotless::Monitor;
use pivotless::canon::Native;
use pivotless::enumerate::classes::{Equivalence, Verifier};
use pivotless::simd::Isa;

fuzz_target!(|bytes: &[u8]| {
    let native = Native::default();
    let verifier = Verifier::new(&native, Equivalence::WithTransposition, Isa::PORTABLE);
    let _ = verifier.audit(bytes, "list".as_ref(), &Monitor::new());
});
