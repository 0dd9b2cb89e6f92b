//! What the tests of the flats method share: flats to try, and ways to run one kernel on them.

mod damage;
pub(super) mod plain;
mod units;

use super::cube::Cube;
use super::flat::Flat;
use super::sample::draw::draw;
use crate::enumerate::in_memory::{MemoryLevel, MemorySink};
use crate::enumerate::{Tally, Work};
use crate::simd::Isa;
use crate::{BigUint, Monitor, Result};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use std::ops::RangeInclusive;

pub(super) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The flat of this codimension that the first of `rows` span. If they are too few, rows with one minus sign follow.
pub(super) fn span(cube: Cube, codimension: usize, rows: &[usize]) -> Flat {
    let mut flat = Flat::root(cube);
    for row in rows.iter().copied().chain((0..cube.n).map(|j| 1 << j)) {
        if flat.codimension() > codimension {
            flat = flat.child(&flat.point(row % cube.rows())).unwrap().reduced().unwrap();
        }
    }
    flat
}

pub(super) fn any_flat(
    sizes: RangeInclusive<usize>,
    codimension: usize,
) -> impl Strategy<Value = (Cube, Flat)> {
    let rows = prop::collection::vec(0..1usize << 11, 12);
    (sizes, rows).prop_map(move |(n, rows)| (Cube { n }, span(Cube { n }, codimension, &rows)))
}

/// First the heaviest flat, which is spanned by coordinates; then one that is nearly as heavy, one whose D is as
/// large as a climb finds, and two random ones.
pub(super) fn hard_flats(cube: Cube, codimension: usize, random: &mut ChaCha8Rng) -> Vec<Flat> {
    let determinant = |rows: &[usize]| span(cube, codimension, rows).gram().unwrap().determinant;
    let mut rows = vec![0; cube.n - codimension];
    for step in 0..400 * rows.len() {
        let mut changed = rows.clone();
        changed[step % rows.len()] = random.random_range(0..cube.rows());
        if determinant(&changed) >= determinant(&rows) {
            rows = changed;
        }
    }
    let mut flats = [&[][..], &[0b11_1100_0000, 0b01_0110_0000], &rows]
        .map(|rows| span(cube, codimension, rows))
        .to_vec();
    flats.extend((0..2).map(|_| draw(cube, codimension, random).unwrap().flat));
    if cube.n == 11 {
        // Orthogonal rows, from Paley's Hadamard matrix, and nearly orthogonal ones with D above 2^15.
        let paley = |shift| {
            [0, 1, 3, 4, 5, 9].iter().map(|residue| 1usize << ((residue + shift) % 11)).sum()
        };
        flats.push(span(cube, codimension, &(0..8).map(paley).collect::<Vec<_>>()));
        flats.push(span(cube, codimension, &[1011, 1834, 1240, 797, 718, 1351, 1652, 63]));
    }
    flats
}

/// Weights under 2^`bits`, of which a quarter are zero. They share a factor of about `factor_bits`.
pub(super) fn random_weight_vector(
    length: usize,
    bits: u32,
    factor_bits: u32,
    random: &mut ChaCha8Rng,
) -> Vec<u128> {
    let factor = random.random_range(1..=1 << factor_bits);
    let weight = |_| {
        factor
            * random.random_range(0..1u128 << (bits - factor_bits))
            * u128::from(random.random_ratio(3, 4))
    };
    (0..length).map(weight).collect()
}

/// Runs a consumer outside any count, and returns its sums and what it stored.
pub(super) fn consumed(
    isa: Isa,
    consume: impl FnOnce(&Work) -> Result<Tally>,
) -> (Tally, MemoryLevel) {
    let sink = MemorySink::default();
    let mut level = MemoryLevel::default();
    let tally =
        consume(&Work { parents: &level, sink: &sink, memory: 0, isa, monitor: &Monitor::new() })
            .unwrap();
    level.push(0, sink);
    (tally, level)
}

/// The strongly non-singular and the invertible matrices of a finish, as `plain::weigh` gives them.
pub(super) fn finished(tally: Tally) -> [Vec<BigUint>; 2] {
    let tally = super::trimmed(tally);
    [tally.sums, tally.invertible]
}
