//! Compares the three counting methods: the classes method, the flats method and the plain method.
//!
//! The plain method shares no kernel with the flats method, and reaches sizes that the classes method cannot.

use super::outcome::{AgreedCounts, CrosscheckStop};
use crate::enumerate::classes::row::ClassRow;
use crate::enumerate::flats::Flats;
use crate::enumerate::plain::{Totals, count_zero_one};
use crate::enumerate::{Tally, in_memory};
use crate::simd::Isa;
use crate::{Monitor, Result};

/// Compares the counts of `backend`'s n×n classes with those of the flats method, for each number of ones.
pub fn classes_against_flats(
    n: usize,
    classes: &[ClassRow],
    backend: &str,
    isa: Isa,
    monitor: &Monitor,
) -> Result<(), CrosscheckStop> {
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
            return Err(CrosscheckStop::without_counterexample(backend, reason));
        }
    }
    Ok(())
}

/// Counts N_n and I_n by the plain method and by the flats method, and compares the results.
pub fn plain_against_flats(
    n: usize,
    isa: Isa,
    monitor: &Monitor,
) -> Result<AgreedCounts, CrosscheckStop> {
    let by_flats = count(&Flats::totals(n)?, isa, monitor)?;
    compare(n, count_zero_one(n, monitor)?, &by_flats)
}

fn compare(n: usize, plain: Totals, by_flats: &Tally) -> Result<AgreedCounts, CrosscheckStop> {
    let pairs = [
        ("N", &plain.strongly_nonsingular, by_flats.total()),
        ("I", &plain.invertible, by_flats.invertible.iter().sum()),
    ];
    if let Some((symbol, plain, by_flats)) =
        pairs.iter().find(|(_, plain, by_flats)| *plain != by_flats)
    {
        let reason = format!(
            "the plain method finds {symbol}_{n} = {plain}, but the flats method finds {by_flats}"
        );
        return Err(CrosscheckStop::without_counterexample("flats", reason));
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
        let by_flats = count(&Flats::totals(3).unwrap(), Isa::PORTABLE, &monitor).unwrap();
        assert_eq!(compare(3, plain(), &by_flats).unwrap().invertible, 174u8.into());

        let one_more_strong = Tally { sums: vec![1u8.into()], ..Tally::default() };
        let one_more_invertible = Tally { invertible: vec![1u8.into()], ..Tally::default() };
        for (mut wrong, cause) in
            [(one_more_strong, "N_3 = 68"), (one_more_invertible, "I_3 = 174")]
        {
            wrong.merge(&by_flats);
            let Err(CrosscheckStop::Disagreement(found)) = compare(3, plain(), &wrong) else {
                panic!("{cause} went unnoticed");
            };
            assert!(found.reason.contains(cause), "{}", found.reason);
        }
    }
}
