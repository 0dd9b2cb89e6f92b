//! Verifies that a block holds what the kernels assume: true flats of the cube, with weights of the right shape.
//!
//! A checksum only shows that a block is as it was written. The kernels size their tables by bounds that hold for true
//! flats, so every block is validated before they see it. The values of the weights are tested elsewhere, by the checks
//! of the level. See docs/method.md, "Stored flats are validated".

use super::packing::malformed;
use super::read::{Record, Records};
use crate::Result;
use crate::enumerate::flats::cube::Cube;
use crate::enumerate::flats::echelon;
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::goal::Goal;
use crate::simd::{Isa, Kernel, Simd};
use foldhash::quality::RandomState;
use hashbrown::HashSet;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

/// Validates blocks, and remembers them by a randomly keyed hash, since each unit reads the whole level below again.
/// No count depends on that hash: a collision could only keep a malformed block from being refused here.
#[derive(Clone, Default)]
pub(in super::super) struct Validator {
    hasher: RandomState,
    valid: Arc<Mutex<HashSet<u64>>>,
}

impl Validator {
    /// Fails unless `block`, which must be in the current format, is valid.
    pub fn validate(&self, block: &[u8], goal: Goal, codimension: usize, isa: Isa) -> Result<()> {
        let hash = self.hasher.hash_one((block, codimension));
        let valid = || self.valid.lock().unwrap_or_else(PoisonError::into_inner);
        if !valid().contains(&hash) {
            isa.run(Validate { block, goal, codimension })?;
            valid().insert(hash);
        }
        Ok(())
    }
}

impl std::fmt::Debug for Validator {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Validator")
    }
}

struct Validate<'a> {
    block: &'a [u8],
    goal: Goal,
    codimension: usize,
}

impl Kernel for Validate<'_> {
    type Output = Result<()>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Result<()> {
        let Self { block, goal, codimension } = self;
        let weight_vector_len = goal.weight_vector_len(codimension);
        // The first row weighs nothing, and each of the others has at most n ones.
        let powers_end = goal.cube.n * (goal.cube.n - codimension) + 1;
        let mut records = Records::new(block, goal, codimension);
        while let Some(Record { flat, mut weights, .. }) = records.next()? {
            let inside = rows_of_true_flat(goal.cube, &flat).ok_or_else(malformed)?;
            if goal.by_ones {
                while let Some((member, powers)) = weights.next_member()? {
                    if inside.binary_search(&member.row).is_err() || powers.end > powers_end {
                        return Err(malformed());
                    }
                    for _ in powers {
                        weights.next_weight_vector(weight_vector_len)?;
                    }
                }
            } else if weights.next_weight_vector(weight_vector_len)?.limbs() == 0
                || !weights.is_empty()
            {
                return Err(malformed());
            }
        }
        Ok(())
    }
}

/// The rows inside `flat`, provided that they span it, and that its basis generates all integer vectors orthogonal to it.
#[inline(always)]
fn rows_of_true_flat(cube: Cube, flat: &Flat) -> Option<Vec<u16>> {
    // A form with an odd sum vanishes on no ±1 row, and its values cannot be halved.
    if flat.kernel.iter().any(|form| form.iter().fold(0, |parity, entry| parity ^ entry) & 1 == 1) {
        return None;
    }
    let inside = flat.rows_inside(cube);
    let is_spanned = echelon::have_rank(cube, &inside, cube.columns() - flat.codimension());
    (is_spanned && is_saturated(flat)?).then_some(inside)
}

/// Whether K maps Z^m onto Z^d. `None` if its forms are dependent, or the elimination outgrows its integers.
///
/// Euclid's algorithm on the columns brings one entry of a form to ±1, if the form is primitive. That column is then
/// cleared in the later forms, which must pass the same test.
fn is_saturated(flat: &Flat) -> Option<bool> {
    let less = |entry: i64, times: i64, other: i64| entry.checked_sub(times.checked_mul(other)?);
    let mut forms = flat.widened();
    for a in 0..forms.len() {
        let pivot = loop {
            let form = forms[a];
            let non_zero = (0..form.len()).filter(|&j| form[j] != 0);
            let least = non_zero.clone().min_by_key(|&j| form[j].unsigned_abs())?;
            if form[least].unsigned_abs() == 1 {
                break least;
            }
            if non_zero.clone().count() == 1 {
                return Some(false);
            }
            for j in non_zero.filter(|&j| j != least) {
                let quotient = form[j] / form[least];
                for later in &mut forms[a..] {
                    later[j] = less(later[j], quotient, later[least])?;
                }
            }
        };
        let form = forms[a];
        for later in &mut forms[a + 1..] {
            let times = later[pivot].checked_mul(form[pivot])?;
            for (entry, &other) in later.iter_mut().zip(&form) {
                *entry = less(*entry, times, other)?;
            }
        }
    }
    Some(true)
}
