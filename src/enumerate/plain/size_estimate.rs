//! Estimates how many flats each rank has, and how many directions lie above one. Only plans depend on this.
//!
//! A chain V_1 ⊂ V_2 ⊂ … is drawn by adding random rows. Let z_i be the number of rows in V_i, and Z that of all rows.
//! Then Π_{i<k} (Z − z_i)/(z_k − z_i) is the chance of the chain among the rows of V_k over its chance among all rows,
//! so its mean is the number of flats of rank k. The seed is fixed, so that all hosts split a job alike.

use super::cube::Cube;
use super::integer::Int;
use super::span::Span;
use super::symmetry::Symmetry;
use crate::{Monitor, Result};
use hashbrown::HashSet;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The most chains that are drawn.
const CHAINS: usize = 48;
/// About how many rows all chains together may visit, which takes a fraction of a second.
const ROW_BUDGET: f64 = 1.5e6;

/// The flats of one rank, after merging. The other fields are means over them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SizeEstimate {
    pub flats: f64,
    pub directions: f64,
    pub squared_directions: f64,
    /// The bits of the largest coordinate of a direction.
    pub bits: f64,
}

/// The ranks from 0 to n − 3.
pub(super) fn of_ranks(cube: &Cube) -> Result<Vec<SizeEstimate>> {
    let mut unweighted = cube.clone();
    unweighted.entries.iter_mut().for_each(|(_, weight)| *weight = Int::ONE);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    // Arithmetic past one word is slower, and its gcds grow with the square of the length.
    let words = (cube.value_bits() * (cube.n as u64 - 2) / 64) as f64;
    let rows_a_chain = cube.rows() * (cube.n - 2) as f64 * (1.0 + 8.0 * words + words * words);
    let chains = ((ROW_BUDGET / rows_a_chain) as usize).min(if cube.n == 3 { 1 } else { CHAINS });
    let mut ranks = if chains == 0 {
        in_general_position(cube, &mut random)
    } else {
        sampled(&unweighted, chains, &mut random)?
    };
    // A rank has no more flats than the directions that lead to it.
    let mut most = 1.0;
    for rank in &mut ranks {
        rank.flats = rank.flats.clamp(1.0, most);
        most = (rank.flats * rank.directions).max(1.0);
    }
    Ok(ranks)
}

fn sampled(cube: &Cube, chains: usize, random: &mut ChaCha8Rng) -> Result<Vec<SizeEstimate>> {
    let mut sums = vec![SizeEstimate::default(); cube.n - 2];
    for _ in 0..chains {
        let mut span = Span::origin();
        let mut rows_inside = Vec::new();
        for sum in &mut sums {
            let directions = span.quotient(cube).directions(cube, &Monitor::new())?;
            let outside = directions.iter().map(|(_, mu)| mu).sum::<Int>().residue() as f64;
            let inside = cube.rows() - outside;
            let ratios = rows_inside.iter().map(|below| (cube.rows() - below) / (inside - below));
            let ties = Symmetry::normalising(cube, &span).ties as f64;
            let flats = ratios.product::<f64>() * ties / cube.symmetries() / chains as f64;
            let points = directions.len() as f64;
            let coordinates = directions.iter().flat_map(|(point, _)| point);
            sum.flats += flats;
            sum.directions += flats * points;
            sum.squared_directions += flats * points * points;
            sum.bits += flats * coordinates.map(Int::bits).max().unwrap_or(0) as f64;
            if directions.is_empty() {
                break;
            }
            rows_inside.push(inside);
            span = loop {
                if let Some(larger) = span.with_row(cube, &random_row(cube, random)) {
                    break larger;
                }
            };
        }
    }
    for sum in sums.iter_mut().filter(|sum| sum.flats > 0.0) {
        sum.directions /= sum.flats;
        sum.squared_directions /= sum.flats;
        sum.bits /= sum.flats;
    }
    Ok(sums)
}

/// For a cube too large to walk through: as if no flat held more directions than its rank.
fn in_general_position(cube: &Cube, random: &mut ChaCha8Rng) -> Vec<SizeEstimate> {
    let directions = cube.rows() * share_of_directions(cube, random);
    let mut spans = 1.0;
    let mut ranks = Vec::new();
    for rank in 1..=cube.n - 2 {
        ranks.push(SizeEstimate {
            flats: spans / cube.symmetries(),
            directions,
            squared_directions: directions * directions,
            bits: (cube.value_bits() * rank as u64) as f64,
        });
        spans *= directions / rank as f64;
    }
    ranks
}

/// The directions of the cube over its rows: the mean of 1/m, where m rows are multiples of a random one.
fn share_of_directions(cube: &Cube, random: &mut ChaCha8Rng) -> f64 {
    let values: HashSet<_> = cube.entries.iter().map(|(value, _)| value).collect();
    let draws = (20_000 / values.len()).clamp(1, CHAINS);
    let mut sum = 0.0;
    for _ in 0..draws {
        let row = random_row(cube, random);
        let Some(first) = row.iter().find(|entry| !entry.is_zero()) else { continue };
        let starts_a_multiple = |&&start: &&&Int| {
            row.iter().all(|entry| {
                let product = entry * start;
                let scaled = &product / first;
                values.contains(&scaled) && &scaled * first == product
            })
        };
        let multiples = values.iter().filter(|start| !start.is_zero()).filter(starts_a_multiple);
        sum += 1.0 / multiples.count() as f64;
    }
    sum / draws as f64
}

fn random_row(cube: &Cube, random: &mut ChaCha8Rng) -> Vec<Int> {
    (0..cube.n)
        .map(|_| cube.entries[random.random_range(0..cube.entries.len())].0.clone())
        .collect()
}
