//! Which checks of a count were made now, which of those rest on a stored value, and which are only on record.
//!
//! A run stores its checks as sentences, so they are told apart by their words. A sentence about "each" rank, bucket or
//! weight was tested as that part was made, and counts as made now only if this process made or tested every part.

use crate::run::{Count, Method};
use serde_json::Value;

/// The checks of a result, by who made them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The checks that this process made.
    pub checked_now: Vec<String>,
    /// Those of [`Self::checked_now`] that compare with a stored value, and not with one that was computed now.
    pub compared_with_stored: Vec<String>,
    /// The checks that the workers of a run made, and that this process has not repeated.
    pub recorded: Vec<String>,
}

/// The largest size at which a count by ones computes its totals from scratch.
const MAX_RECOUNTED_TOTAL: usize = 9;

const EACH_RANK: &str = "the weights at each rank up to ";

impl Evidence {
    /// The evidence for `count`. If it was read from a folder, all its checks are [recorded](Self::recorded).
    pub fn of(count: &Count) -> Self {
        let mut evidence = Self::default();
        let job = count.job();
        for check in count.checks() {
            let check = naming_stored_total(check, job.n);
            let Some(coverage) = count.coverage() else {
                evidence.recorded.push(check);
                continue;
            };
            // We know nothing of the words of a user's enumerator, only that its `check` has just returned them.
            if matches!(job.method, Method::Custom { .. }) {
                evidence.checked_now.push(check);
            } else if coverage.made_every_unit {
                evidence.add_checked_now(check);
            } else {
                evidence.add_in_part(check, coverage.tested_every_level);
            }
        }
        for audited in count.audits() {
            evidence.checked_now.push(audited.comparison());
        }
        evidence
    }

    fn add_checked_now(&mut self, check: String) {
        let signs_of_storage =
            ["stored", "published", "A086264", "A116976", "parents add up to N_"];
        if signs_of_storage.iter().any(|sign| check.contains(sign)) {
            self.compared_with_stored.push(check.clone());
        }
        self.checked_now.push(check);
    }

    /// Adds a check of a run in which other workers made units. This process has tested only the sums of whole levels.
    fn add_in_part(&mut self, check: String, tested_every_level: bool) {
        let covers_lower_levels = check.starts_with(EACH_RANK) || check.contains("up to size");
        let covers_parts = check.split(' ').any(|word| word == "each" || word == "every");
        let is_repeated = if covers_lower_levels { tested_every_level } else { !covers_parts };
        if is_repeated {
            return self.add_checked_now(check);
        }
        if let Some(rest) = check.strip_prefix(EACH_RANK) {
            self.checked_now.push(format!("the weights at rank {rest}"));
        }
        // The plain method words two checks in one sentence, and the first is a test of the top level's sum.
        match check.split_once(" was finished, and ") {
            Some((flats, blocks)) => {
                self.checked_now.push(format!("{flats} was finished"));
                self.recorded.push(blocks.to_owned());
            }
            None => self.recorded.push(check),
        }
    }

    /// A sentence for each check, which says who made it.
    pub fn sentences(&self) -> Vec<String> {
        let now = self.checked_now.iter().map(|check| {
            if self.compared_with_stored.contains(check) {
                format!("Compared now with a stored value: {check}.")
            } else {
                format!("Checked now: {check}.")
            }
        });
        let recorded = self.recorded.iter();
        now.chain(recorded.map(|check| format!("Recorded by the run, not repeated: {check}.")))
            .collect()
    }

    /// Adds the three lists to a JSON object.
    pub(super) fn add_to(&self, object: &mut Value) {
        object["checked_now"] = self.checked_now.clone().into();
        object["compared_with_stored"] = self.compared_with_stored.clone().into();
        object["recorded"] = self.recorded.clone().into();
    }
}

/// Past [`MAX_RECOUNTED_TOTAL`], the "total from ±1 matrices" is a number that an earlier run left in `assets/`.
fn naming_stored_total(check: &str, n: usize) -> String {
    match check.strip_suffix("the total from ±1 matrices") {
        Some(start) if n > MAX_RECOUNTED_TOTAL => {
            let letter = if start.contains("invertible") { 'I' } else { 'N' };
            format!("{start}the stored total {letter}_{n}")
        }
        _ => check.to_owned(),
    }
}
