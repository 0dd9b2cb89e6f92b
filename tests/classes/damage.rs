//! Lists with one byte changed at random. None may cause a panic, and none with a changed digit may pass.

use pivotless::Monitor;
use pivotless::canon::Native;
use pivotless::enumerate::classes::export::{self, Format};
use pivotless::enumerate::classes::{Equivalence, Verifier};
use pivotless::simd::Isa;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

fn written(format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    let list = pivotless::classes(3).unwrap();
    export::write(list.rows(), format, &mut bytes, &Monitor::new()).unwrap();
    bytes
}

fn is_valid(bytes: &[u8]) -> bool {
    let native = Native::default();
    let verifier = Verifier::new(&native, Equivalence::WithTransposition, Isa::PORTABLE);
    let audit = verifier.audit(bytes, "list".as_ref(), &Monitor::new());
    audit.is_ok_and(|audit| audit.fault.is_none())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_list_with_a_changed_digit_is_never_valid(
        format in select(Format::ALL),
        place in any::<Index>(),
        byte in prop_oneof![b'0'..=b'9', any::<u8>()],
    ) {
        let mut bytes = written(format);
        prop_assert!(is_valid(&bytes));
        let place = place.index(bytes.len());
        let old = std::mem::replace(&mut bytes[place], byte);
        let changes_a_digit = old != byte && old.is_ascii_digit() && byte.is_ascii_digit();
        let is_still_valid = is_valid(&bytes);
        prop_assert!(!(changes_a_digit && is_still_valid), "{}", String::from_utf8_lossy(&bytes));
    }
}
