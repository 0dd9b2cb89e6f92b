//! The forms of a table by |det|.

use crate::BigUint;
use crate::enumerate::classes::Share;
use crate::report::classes::ClassDistribution;
use std::collections::BTreeMap;

/// The largest size whose classes are listed whole.
const MAX_LISTED_SIZE: usize = 7;

/// The invertible matrices at each |det|, or the strongly non-singular ones.
pub(super) fn column(
    distribution: &ClassDistribution,
    invertible: bool,
) -> BTreeMap<usize, BigUint> {
    let count = |share: &Share| if invertible { share.members } else { share.matrices };
    distribution.shares.iter().map(|(&det, share)| (det as usize, count(share).into())).collect()
}

/// The command that computes the table of size n.
pub(super) fn command(n: usize) -> String {
    if n <= MAX_LISTED_SIZE {
        return format!("pivotless classes {n} --by det");
    }
    let count = format!("pivotless count {} --method classes --dir DIR", n + 1);
    format!("{count} && pivotless merge DIR --histograms FILE")
}
