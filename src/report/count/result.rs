//! A count as its user asked for it, with its comparison to the published value.

use super::evidence::Evidence;
use crate::BigUint;
use crate::enumerate::plain::Entries;
use crate::number::grouped;
use crate::run::{Count, Matrices, Method, RequestedValues};
use crate::tables::{ByOnes, Tables};
use num_rational::Ratio;
use num_traits::ToPrimitive;
use serde_json::{Map, Value, json};

/// How a count compares with the literature. This never feeds a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PublishedComparison {
    /// It equals the published value.
    Equal,
    /// It differs from it.
    Different,
    /// We know of none.
    Unpublished,
}

impl PublishedComparison {
    /// The verdict as a sentence.
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Equal => "It equals the published value.",
            Self::Different => "It DIFFERS from the published value.",
            Self::Unpublished => "We know of no published value to compare it with.",
        }
    }
}

/// The values of a count that were asked for, in every form that they are printed in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CountReport {
    count: Count,
    values: RequestedValues,
}

impl CountReport {
    /// A method that does not count the invertible matrices reports the strongly non-singular ones, and says so.
    pub fn new(count: Count, mut values: RequestedValues) -> Self {
        values.invertible &= count.invertible().is_some();
        Self { count, values }
    }

    /// The whole count, with its job and its checks.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// The matrices that were asked for.
    pub fn matrices(&self) -> Matrices {
        let mut matrices = self.counted();
        matrices.by_ones = matrices.by_ones.filter(|_| self.values.by_ones);
        matrices
    }

    /// With the table by ones whenever the method gives one.
    fn counted(&self) -> Matrices {
        let invertible = self.count.invertible().filter(|_| self.values.invertible);
        invertible.unwrap_or_else(|| self.count.strongly_nonsingular())
    }

    pub(super) fn n(&self) -> usize {
        self.count.job().n
    }

    fn entries(&self) -> Option<&Entries> {
        self.count.job().entries.as_ref()
    }

    pub(super) fn letter(&self) -> char {
        if self.values.invertible { 'I' } else { 'N' }
    }

    /// The name of the total: `N_9`, `I_9`, or `N_5{-1,0,1}`.
    pub fn symbol(&self) -> String {
        let entries = self.entries().map(|entries| format!("{{{entries}}}")).unwrap_or_default();
        format!("{}_{}{entries}", self.letter(), self.n())
    }

    /// `strongly non-singular` or `invertible`.
    pub fn kind(&self) -> &'static str {
        if self.values.invertible { "invertible" } else { "strongly non-singular" }
    }

    /// What the count is a part of: `the 2^81 0/1 matrices of size 9`.
    pub fn population(&self) -> String {
        let n = self.n();
        let Some(entries) = self.entries() else {
            return format!("the 2^{} 0/1 matrices of size {n}", n * n);
        };
        let choices: BigUint = entries.weights().iter().sum();
        format!("the {choices}^{} matrices of size {n} with entries {entries}", n * n)
    }

    /// The count as a share of [that population](Self::population), from 0 to 1.
    pub fn share(&self) -> f64 {
        let n = self.n();
        let zero_one = || BigUint::from(1u8) << (n * n);
        let all = self.entries().map_or_else(zero_one, |entries| entries.all_matrices(n));
        Ratio::new_raw(self.counted().total, all).to_f64().unwrap_or(0.0)
    }

    /// Compares the total, and the table by ones if both sides have one.
    pub fn verdict(&self) -> PublishedComparison {
        let ours = self.counted();
        let Some(total) = self.published_total() else { return PublishedComparison::Unpublished };
        let table = Tables::published().by_ones(self.n()).filter(|_| !self.values.invertible);
        let tables_agree = table.zip(ours.by_ones).is_none_or(|(theirs, ours)| theirs == ours);
        if total == ours.total && tables_agree {
            PublishedComparison::Equal
        } else {
            PublishedComparison::Different
        }
    }

    fn published_total(&self) -> Option<BigUint> {
        let job = self.count.job();
        let tables = Tables::published();
        let invertible = self.values.invertible;
        let zero_one = |n| if invertible { tables.invertible(n) } else { tables.total(n) };
        if matches!(job.method, Method::Custom { .. }) {
            return None;
        }
        let Some(entries) = &job.entries else { return zero_one(job.n) };
        if let Some(shortcut) = entries.shortcut(job.n) {
            return Some(zero_one(shortcut.n)? * shortcut.factor);
        }
        tables.invertible_ternary(job.n).filter(|_| is_ternary(entries) && invertible)
    }

    /// Whether the terms are those of A055165 or A056989, which the OEIS begins with the empty matrix at n = 0.
    pub(super) fn sequence_starts_at_zero(&self) -> bool {
        let is_zero_one = |entries: &Entries| {
            entries.shortcut(self.n()).is_some_and(|shortcut| shortcut.factor == 1u8.into())
        };
        let has_known_entries =
            self.entries().is_none_or(|entries| is_zero_one(entries) || is_ternary(entries));
        self.values.invertible && self.matrices().by_ones.is_none() && has_known_entries
    }

    /// The table by ones if it was asked for, the total, and a sentence.
    pub fn to_text(&self) -> String {
        let Matrices { total, by_ones, .. } = self.matrices();
        let mut text = String::new();
        if let Some(table) = by_ones {
            let width = total.to_string().len().max(8);
            text += &format!("ones  {:>width$}\n", "matrices");
            text.extend(table.iter().map(|(k, count)| format!("{k:>4}  {count:>width$}\n")));
        }
        text += &format!("{} = {total}\n", self.symbol());
        text + &format!("{} of {} are {}.\n", grouped(&total), self.population(), self.kind())
    }

    /// The object that docs/commands.md describes. Counts are strings.
    pub fn to_json(&self) -> Value {
        let Matrices { total, by_ones, .. } = self.matrices();
        let mut object = json!({ "n": self.n(), "total": total.to_string() });
        if let Some(table) = &by_ones {
            object["by_ones"] = strings(table).into();
        }
        object["matrices"] = self.kind().into();
        if let Some(invertible) = self.count.invertible() {
            object["invertible"] = invertible.total.to_string().into();
        }
        if let Some(classes) = self.count.classes() {
            object["classes"] = classes.to_string().into();
        }
        if let Some(entries) = self.entries() {
            object["entries"] = entries.to_string().into();
        }
        if let Value::Object(method) = json!(self.count.job().method) {
            method.into_iter().for_each(|(key, value)| object[key] = value);
        }
        object["checks"] = self.count.checks().into();
        Evidence::of(&self.count).add_to(&mut object);
        object["equals_published"] = match self.verdict() {
            PublishedComparison::Unpublished => Value::Null,
            verdict => (verdict == PublishedComparison::Equal).into(),
        };
        object
    }
}

/// Scaling changes no count, so {−a, 0, a} has those of {−1, 0, 1}.
fn is_ternary(entries: &Entries) -> bool {
    let [low, middle, high] = entries.values() else { return false };
    *low == -high && *middle == low + high && !entries.is_weighted()
}

fn strings(table: &ByOnes) -> Map<String, Value> {
    table.iter().map(|(k, count)| (k.to_string(), count.to_string().into())).collect()
}
