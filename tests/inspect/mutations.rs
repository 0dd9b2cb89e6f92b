//! Inputs with a few random changes. `fuzz/` searches for longer, guided by coverage.

use crate::files::files;
use crate::forms::FORMS;
use crate::refusals::REFUSALS;
use pivotless::Error;
use pivotless::read::records::Records;
use pivotless::read::stream::Stream;
use pivotless::read::{self, By, DecimalMark, ReadOptions, Slash};
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use std::fs;
use std::io::ErrorKind;

const TOKENS: &str = "[|]|(|)|{|}|,|;|/|//| / |\"|'|\n|\t| |:|=|.|...|-|−|e|0|1|18446744073709551616|c(|⋅|\0|*|#|%|&|>>> |[]|\"\"|";

fn seeds() -> Vec<Vec<u8>> {
    let saved = [files("samples"), files("dressed"), files("faults")].concat();
    let typed = FORMS.iter().chain(REFUSALS.iter().map(|(text, _)| text));
    let typed = typed.map(|text| text.as_bytes().to_vec());
    typed.chain(saved.iter().map(|path| fs::read(path).unwrap())).collect()
}

fn mutated() -> impl Strategy<Value = Vec<u8>> {
    let token = select(TOKENS.split('|').chain(["|"]).collect::<Vec<_>>());
    let inserted = prop_oneof![4 => token.prop_map(Vec::from), 1 => vec(any::<u8>(), 1)];
    let patch = (any::<Index>(), select(vec![0, 1, 4, 30]), inserted);
    (select(seeds()), vec(patch, 1..4)).prop_map(|(mut bytes, patches)| {
        for (place, removed, inserted) in patches {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        bytes
    })
}

prop_compose! {
    fn options()(
        header in weighted(0.15, any::<bool>()),
        index in weighted(0.15, any::<bool>()),
        decimal in weighted(0.15, select(vec![DecimalMark::Point, DecimalMark::Comma])),
        slash in weighted(0.15, select(vec![Slash::Rows, Slash::Fraction])),
        by in weighted(0.15, select(vec![By::Rows, By::Columns])),
    ) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.header = header;
        options.index = index;
        options.decimal = decimal;
        options.slash = slash;
        options.by = by;
        options
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_mutated_input_is_read_or_refused_as_bad_input(bytes in mutated(), options in options()) {
        let outcome = read::from_bytes(&bytes, options);
        prop_assert!(matches!(outcome, Ok(_) | Err(Error::Input(_))));
    }

    #[test]
    fn a_mutated_input_gives_records_or_is_refused_as_bad_data(bytes in mutated()) {
        let outcome = Stream::open(&bytes[..]).and_then(|stream| {
            let mut records = Records::new(stream.into_text(), |names| names.contains(&"a"));
            records.try_for_each(|record| record.map(drop))
        });
        prop_assert!(outcome.err().is_none_or(|error| error.kind() == ErrorKind::InvalidData));
    }
}
