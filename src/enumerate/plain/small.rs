//! The sizes 1 and 2, which have no three rows to finish.

use super::cube::Cube;
use super::integer::Int;
use super::symmetry::mix;
use crate::Result;
use crate::enumerate::{Tally, Work};
use hashbrown::HashMap;

/// A table of products stays within this size even if there is no memory limit.
pub(super) const MOST_TABLE_BYTES: u64 = 1 << 30;

/// Counts by the definition: the 2×2 matrix with rows (a, b) and (c, d) is singular when a·d = b·c.
pub(super) fn count(cube: &Cube, work: &Work<'_>) -> Result<Tally> {
    let all = cube.entry_weight();
    let zero = cube.zero_weight();
    let non_zero = &all - &zero;
    if cube.n == 1 {
        return Ok(tally(&non_zero, &non_zero));
    }
    let pairs = &all * &all;
    let invertible = &(&pairs * &pairs) - &singular(cube, work)?;
    // The invertible matrices with a = 0 have any d, and neither b nor c is 0.
    let with_zero_corner = &(&zero * &all) * &(&non_zero * &non_zero);
    Ok(tally(&(&invertible - &with_zero_corner), &invertible))
}

fn tally(strong: &Int, invertible: &Int) -> Tally {
    let sums = vec![strong.magnitude()];
    Tally { sums, invertible: vec![invertible.magnitude()], ..Tally::default() }
}

/// The memory of a table of all products, if they all differ.
pub(super) fn table_bytes(cube: &Cube) -> u64 {
    let each =
        64 + Int::bytes_for(2 * cube.value_bits()) + Int::bytes_for(2 * cube.entry_weight().bits());
    (cube.entries.len() as u64).saturating_pow(2).saturating_mul(each) / 2
}

/// Σ P(x)², where P(x) is the weight of the pairs with product x. The products are assigned to as many passes as the
/// memory needs.
fn singular(cube: &Cube, work: &Work<'_>) -> Result<Int> {
    let passes = table_bytes(cube) / work.memory.clamp(1 << 20, MOST_TABLE_BYTES) + 1;
    work.monitor.begin(passes * cube.entries.len() as u64);
    let mut singular = Int::ZERO;
    for pass in 0..passes {
        let mut products = HashMap::new();
        for (a, a_weight) in &cube.entries {
            for (d, d_weight) in &cube.entries {
                let product = a * d;
                if passes == 1 || mix(product.residue() as u64) % passes == pass {
                    *products.entry(product).or_insert(Int::ZERO) += &(a_weight * d_weight);
                }
            }
            work.monitor.advance(1)?;
        }
        products.values().for_each(|weight| singular += &(weight * weight));
    }
    Ok(singular)
}
