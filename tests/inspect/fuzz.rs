//! A seeded mutation fuzzer. `PIVOTLESS_FUZZ_ROUNDS` makes it run for longer.

use crate::forms::{FORMS, SAMPLES};
use crate::refusals::REFUSALS;
use pivotless::Error;
use pivotless::elimination::read::{self, By, DecimalMark, Options, Slash};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{env, fs, panic};

const TOKENS: &str = "[|]|(|)|{|}|,|;|/|//| / |\"|'|\n|\t| |:|=|.|...|-|−|e|0|1|1e9999|18446744073709551616|c(|⋅|\0|*|#|[]|\"\"";

fn mutate(bytes: &mut Vec<u8>, seeds: &[Vec<u8>], tokens: &[&str], random: &mut impl Rng) {
    let start = random.random_range(0..=bytes.len());
    let longest = *[0, 1, 1, 4, 30, 1000].choose(random).unwrap();
    let end = bytes.len().min(start + random.random_range(0..=longest));
    let other = seeds.choose(random).unwrap();
    let patch: Vec<u8> = match random.random_range(0..6) {
        0 => vec![],
        1 => vec![random.random()],
        2 => bytes[start..end].repeat(2),
        3 => {
            other.iter().copied().skip(random.random_range(0..=other.len())).take(longest).collect()
        }
        _ => tokens.choose(random).unwrap().bytes().collect(),
    };
    bytes.splice(start..end, patch);
}

fn sometimes<T: Copy>(choices: [T; 2], random: &mut impl Rng) -> Option<T> {
    choices.get(random.random_range(0..12)).copied()
}

#[test]
fn a_mutated_input_is_read_or_refused_as_bad_input() {
    let rounds = env::var("PIVOTLESS_FUZZ_ROUNDS").map_or(40_000, |text| text.parse().unwrap());
    let files = fs::read_dir(SAMPLES).unwrap().map(|file| fs::read(file.unwrap().path()).unwrap());
    let texts = FORMS.iter().chain(REFUSALS.iter().map(|(text, _)| text));
    let mut seeds: Vec<Vec<u8>> = texts.map(|text| text.as_bytes().to_vec()).chain(files).collect();
    seeds.sort();
    let tokens: Vec<&str> = TOKENS.split('|').chain(["|"]).collect();
    let (random, mut accepted) = (&mut ChaCha8Rng::seed_from_u64(rounds), 0);
    for _ in 0..rounds {
        let mut bytes = seeds.choose(random).unwrap().clone();
        (0..random.random_range(1..5)).for_each(|_| mutate(&mut bytes, &seeds, &tokens, random));
        let mut options = Options::default();
        options.header = sometimes([true, false], random);
        options.index = sometimes([true, false], random);
        options.decimal = sometimes([DecimalMark::Point, DecimalMark::Comma], random);
        options.slash = sometimes([Slash::Rows, Slash::Fraction], random);
        options.by = sometimes([By::Rows, By::Columns], random);
        match panic::catch_unwind(|| read::from_bytes(&bytes, options)) {
            Ok(Ok(_)) => accepted += 1,
            Ok(Err(Error::Input(_))) => {}
            _ => panic!("{:?} with {options:?}", String::from_utf8_lossy(&bytes)),
        }
    }
    assert!(accepted > rounds / 50, "too few inputs get through the readers");
}
