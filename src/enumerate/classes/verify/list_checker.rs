//! The verdict on a list as a whole: its first bad record, a class that it repeats, or classes that it lacks.

use super::claims::Finding;
use crate::matrix::Packed;
use crate::number::grouped;
use crate::tables::Tables;
use rayon::prelude::*;

/// A list with a few bad records is read to its end, which may explain them: a class that was split in two, say. With
/// more than this, reading on would tell nothing new, and the input may have no end.
const MAX_BAD_RECORDS: usize = 100;

/// The outcome of a verification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// The size of the matrices, if any was read.
    pub n: Option<usize>,
    /// The records that were read.
    pub classes: u64,
    /// The sum of their counts as stated, or as computed where the format has none.
    pub total: u128,
    /// The first fault; `None` if the list is valid.
    pub fault: Option<Fault>,
    /// The lines that hold no class, such as a title or a row of totals, from 1.
    pub skipped_lines: Vec<usize>,
}

/// What is wrong with a class list.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{reason}", record.map_or(String::new(), |record| format!("record {record}: ")))]
#[non_exhaustive]
pub struct Fault {
    /// The first bad record, from 1; `None` if the list as a whole is wrong.
    pub record: Option<u64>,
    /// What is wrong.
    pub reason: String,
}

/// Collects what the records so far have shown, in order to judge the list as a whole.
#[derive(Default)]
pub struct ListChecker {
    /// The key of each record, with its number from 1.
    keys: Vec<(Packed, u64)>,
    total: u128,
    first_false_claim: Option<Fault>,
    false_claims: usize,
    /// The number of records at the last search for repeats.
    searched: usize,
}

/// How the reading of a list ended.
pub enum Ending {
    Complete,
    /// The record after the last could not be read, for this reason.
    Unreadable(String),
    /// Too many records were bad.
    Abandoned,
}

/// The numbers of two records that are equivalent.
struct Repeat {
    first: u64,
    again: u64,
}

impl ListChecker {
    /// Takes in the next record.
    pub fn add(&mut self, finding: Finding) {
        let number = self.keys.len() as u64 + 1;
        self.keys.push((finding.key, number));
        self.total += u128::from(finding.count);
        self.false_claims += usize::from(finding.fault.is_some());
        if self.first_false_claim.is_none() {
            self.first_false_claim =
                finding.fault.map(|reason| Fault { record: Some(number), reason });
        }
    }

    /// Whether so many records are known to be bad that reading should stop.
    pub fn has_many_bad_records(&mut self) -> bool {
        let mut repeats = 0;
        // A search for repeats sorts all the keys, so it waits until their number has doubled.
        if self.keys.len() >= 2 * self.searched {
            self.searched = self.keys.len();
            self.keys.par_sort_unstable();
            repeats = self.repeats().count();
        }
        self.false_claims.max(repeats) > MAX_BAD_RECORDS
    }

    /// The verdict on a list of n×n classes.
    pub fn finish(
        mut self,
        n: Option<usize>,
        ending: Ending,
        skipped_lines: Vec<usize>,
    ) -> Verification {
        let classes = self.keys.len() as u64;
        let fault = match (self.first_bad_record(), ending) {
            (Some(mut fault), Ending::Abandoned) => {
                fault.reason += &format!(
                    "; reading stopped after {} records, of which more than {MAX_BAD_RECORDS} are bad",
                    grouped(classes)
                );
                Some(fault)
            }
            (Some(fault), _) => Some(fault),
            (None, Ending::Unreadable(reason)) => Some(Fault { record: Some(classes + 1), reason }),
            (None, _) => self.missing_classes(n),
        };
        Verification { n, classes, total: self.total, fault, skipped_lines }
    }

    /// The earlier of the first false claim and the first repeat.
    fn first_bad_record(&mut self) -> Option<Fault> {
        self.keys.par_sort_unstable();
        let first_repeat = self.repeats().min_by_key(|repeat| repeat.again).map(|repeat| Fault {
            record: Some(repeat.again),
            reason: format!("it is equivalent to record {}", repeat.first),
        });
        let faults = first_repeat.into_iter().chain(self.first_false_claim.clone());
        let mut fault = faults.min_by_key(|fault| fault.record)?;
        // A class that was split in two shows first as a wrong count, so its other part is named too.
        if let Some(repeat) = self.repeats().find(|repeat| Some(repeat.first) == fault.record) {
            fault.reason += &format!("; record {} is equivalent to it", repeat.again);
        }
        Some(fault)
    }

    /// The pairs of equivalent records. The keys must be sorted, so that equal ones are neighbours.
    fn repeats(&self) -> impl Iterator<Item = Repeat> {
        self.keys.array_windows().filter_map(|&[(key, first), (next_key, again)]| {
            (key == next_key).then_some(Repeat { first, again })
        })
    }

    /// The fault of a list whose records are all valid, but whose counts do not add up to N_n.
    fn missing_classes(&self, n: Option<usize>) -> Option<Fault> {
        let total = self.total;
        let reason = match n.and_then(|n| Some((n, Tables::counted().total(n)?))) {
            None => "the list holds no class".to_owned(),
            Some((_, known)) if known == total.into() => return None,
            Some((n, known)) => {
                format!("classes are missing: the counts add up to {total}, but N_{n} is {known}")
            }
        };
        Some(Fault { record: None, reason })
    }
}
