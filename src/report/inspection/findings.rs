//! All that is found out about one matrix.

use super::class::ClassSummary;
use super::verdict::Verdict;
use crate::elimination::{self, Detail, Inspection, RationalMatrix};
use crate::read::Reading;
use crate::simd::Isa;
use crate::{Monitor, Result};

/// A matrix as it was read, with its elimination.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The matrix, and how it was understood.
    pub reading: Reading,
    /// Its minors, and what else was asked for.
    pub inspection: Inspection,
    /// The verdict under each fair reading of its floats, with the one in use first. It is empty if they all agree.
    pub verdicts: Vec<Verdict>,
    /// Its class, once the caller has set it from [`ClassSummary::of`].
    pub class: Option<ClassSummary>,
}

impl Report {
    /// Eliminates the matrix, and finds the verdict under its other readings.
    pub fn new(reading: Reading, detail: Detail, isa: Isa, monitor: &Monitor) -> Result<Self> {
        let inspection = elimination::inspect(&reading.matrix, detail, isa, monitor)?;
        let verdicts = differing_verdicts(&reading, &inspection, isa, monitor)?;
        Ok(Self { reading, inspection, verdicts, class: None })
    }

    /// Whether the matrix is strongly non-singular under one fair reading of its floats, and not under another.
    pub fn depends_on_reading(&self) -> bool {
        !self.verdicts.is_empty()
    }

    /// The verdict, as a sentence. If it depends on the reading, it names the one in use.
    pub fn verdict(&self) -> String {
        let n = self.reading.matrix.n();
        let subject = match self.verdicts.first() {
            Some(verdict) => {
                format!("With {}, this {n}×{n} matrix", verdict.floats.description())
            }
            None => format!("This {n}×{n} matrix"),
        };
        match self.inspection.first_zero_minor() {
            None => format!("{subject} is strongly non-singular: it needs no pivoting."),
            Some(k) => format!(
                "{subject} is not strongly non-singular: leading minor {k} is the first to vanish."
            ),
        }
    }
}

fn differing_verdicts(
    reading: &Reading,
    inspection: &Inspection,
    isa: Isa,
    monitor: &Monitor,
) -> Result<Vec<Verdict>> {
    // Most matrices of floats are strongly non-singular under every reading, and one prime proves that cheaply.
    let is_proved =
        |matrix: &RationalMatrix| elimination::one_prime_proves_minors_nonzero(matrix, isa);
    if inspection.is_strongly_nonsingular()
        && reading.other_readings.iter().all(|(_, other)| is_proved(other))
    {
        return Ok(vec![]);
    }
    let mut verdicts = vec![Verdict::new(reading.floats, inspection)];
    for (floats, other) in &reading.other_readings {
        verdicts.push(Verdict::new(
            *floats,
            &elimination::inspect(other, Detail::Minors, isa, monitor)?,
        ));
    }
    let agrees = |verdict: &Verdict| {
        verdict.is_strongly_nonsingular() == inspection.is_strongly_nonsingular()
    };
    Ok(if verdicts.iter().all(agrees) { vec![] } else { verdicts })
}
