//! The three counting methods against each other: classes, the tuned flats, and the plain flats.
//!
//! The plain method shares no kernel with the tuned one, and reaches sizes that Algorithm 1 cannot.

use super::outcome::{AgreedCounts, Halt};
use crate::enumerate::classes::row::ClassRow;
use crate::enumerate::flats::Flats;
use crate::enumerate::plain::{Totals, count_zero_one};
use crate::enumerate::{Tally, in_memory};
use crate::simd::Isa;
use crate::{Monitor, Result};

/// Compares the counts of `backend`'s n×n classes with those of the tuned flats, for each number of ones.
pub fn classes_against_flats(
    n: usize,
    classes: &[ClassRow],
    backend: &str,
    isa: Isa,
    monitor: &Monitor,
) -> Result<(), Halt> {
    let mut by_classes = vec![0; n * n + 1];
    for class in classes {
        by_classes[class.ones()] += class.count();
    }
    let by_flats = count(&Flats::by_ones(n)?, isa, monitor)?.sums;
    for (ones, count) in by_classes.into_iter().enumerate() {
        if by_flats.get(ones).cloned().unwrap_or_default() != count.into() {
            let reason = format!(
                "the classes method and the flats method differ on the {n}x{n} matrices with {ones} ones"
            );
            return Err(Halt::without_witness(backend, reason));
        }
    }
    Ok(())
}

/// Counts N_n and I_n by both flats methods.
pub fn plain_against_tuned(n: usize, isa: Isa, monitor: &Monitor) -> Result<AgreedCounts, Halt> {
    let tuned = count(&Flats::totals(n)?, isa, monitor)?;
    compare(n, count_zero_one(n, monitor)?, &tuned)
}

fn compare(n: usize, plain: Totals, tuned: &Tally) -> Result<AgreedCounts, Halt> {
    let pairs = [
        ("N", &plain.strongly_nonsingular, tuned.total()),
        ("I", &plain.invertible, tuned.invertible.iter().sum()),
    ];
    if let Some((symbol, plain, tuned)) = pairs.iter().find(|(_, plain, tuned)| *plain != tuned) {
        let reason = format!(
            "the plain flats method finds {symbol}_{n} = {plain}, but the tuned one finds {tuned}"
        );
        return Err(Halt::without_witness("flats", reason));
    }
    let Totals { strongly_nonsingular, invertible, .. } = plain;
    Ok(AgreedCounts { n, strongly_nonsingular, invertible })
}

/// The top tally, without the method's own checks: here the other methods are the check.
fn count(flats: &Flats, isa: Isa, monitor: &Monitor) -> Result<Tally> {
    in_memory::run_levels(flats, isa, u64::MAX, |_, run| run(&monitor.part()), |_, _| Ok(()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_in_either_count_is_a_disagreement() {
        let monitor = Monitor::new();
        let plain = || count_zero_one(3, &monitor).unwrap();
        let tuned = count(&Flats::totals(3).unwrap(), Isa::PORTABLE, &monitor).unwrap();
        assert_eq!(compare(3, plain(), &tuned).unwrap().invertible, 174u8.into());

        let one_more_strong = Tally { sums: vec![1u8.into()], ..Tally::default() };
        let one_more_invertible = Tally { invertible: vec![1u8.into()], ..Tally::default() };
        for (mut wrong, cause) in
            [(one_more_strong, "N_3 = 68"), (one_more_invertible, "I_3 = 174")]
        {
            wrong.merge(&tuned);
            let Err(Halt::Disagreement(found)) = compare(3, plain(), &wrong) else {
                panic!("{cause} went unnoticed");
            };
            assert!(found.reason.contains(cause), "{}", found.reason);
        }
    }
}
