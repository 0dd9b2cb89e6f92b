//! Compares what each record of a list claims with the values that are computed from its matrix.

use crate::Result;
use crate::canon::{Canonical, Canonicalizer, ClassName, Native};
use crate::determinant::flags::Subsets;
use crate::determinant::{Adjugate, is_strongly_nonsingular};
use crate::enumerate::classes::export::read::Record;
use crate::enumerate::classes::list::Equivalence;
use crate::enumerate::classes::transposition::oriented_keys;
use crate::matrix::{BitMatrix, Packed};
use crate::simd::{Isa, Kernel, Simd};
use itertools::izip;

/// Checks records one by one. What concerns the list as a whole is left to the `ListChecker`.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub backend: &'a dyn Canonicalizer,
    pub equivalence: Equivalence,
    pub isa: Isa,
}

/// What one record turned out to be.
pub struct Finding {
    /// Two records have the same key exactly when they are equivalent.
    pub key: Packed,
    /// The count that it states, or the true one if it states none.
    pub count: u64,
    /// Its first false claim.
    pub fault: Option<String>,
}

/// The class of a matrix, under the equivalence of the list.
#[derive(Clone, Copy)]
struct Identity {
    key: Packed,
    group_order: u64,
    /// Whether the list has the class of the transpose as another record.
    is_half: bool,
}

impl Checker<'_> {
    /// A finding for each of `records`, of which there is at least one. All have the same size.
    pub fn check(&self, records: &[Record]) -> Result<Vec<Finding>> {
        let matrices: Vec<_> = records.iter().map(|record| record.matrix).collect();
        let answers = self.backend.canonical_all(&matrices)?;
        let identities = self.identify(&matrices, &answers)?;
        let measures = self.isa.run(Measuring(&matrices));
        let witness_faults = self.check_witnesses(records, &identities)?;
        let name_faults = if ClassName::spells_forms_of(self.backend)
            || records.iter().all(|record| record.name.is_none())
        {
            check_names(records, &answers, &identities)
        } else {
            check_names(records, &Native::default().answers(&matrices), &identities)
        };

        let all = izip!(records, identities, measures, witness_faults, name_faults);
        let findings = all.map(|(record, identity, measure, witness_fault, name_fault)| {
            let count = self.orientations() * u64::from(measure.flags) / identity.group_order;
            let singular =
                (measure.determinant == 0).then(|| format!("{} is singular", record.matrix));
            let number_fault = check_numbers(record, count, measure, identity);
            Finding {
                key: identity.key,
                count: record.count.unwrap_or(count),
                fault: singular.or(witness_fault).or(number_fault).or(name_fault),
            }
        });
        Ok(findings.collect())
    }

    /// Each flag of a matrix gives a strongly non-singular member in this many orientations.
    fn orientations(&self) -> u64 {
        match self.equivalence {
            Equivalence::WithTransposition => 2,
            Equivalence::WithoutTransposition => 1,
        }
    }

    /// `answers` are the backend's own for `matrices`.
    fn identify(&self, matrices: &[BitMatrix], answers: &[Canonical]) -> Result<Vec<Identity>> {
        let whole = |answer: &Canonical| Identity {
            key: Packed::corner(&answer.form()),
            group_order: answer.group_order() as u64,
            is_half: false,
        };
        let mut identities: Vec<_> = answers.iter().map(whole).collect();
        if self.equivalence == Equivalence::WithoutTransposition {
            let packed = matrices.iter().map(Packed::corner);
            let keys = oriented_keys(matrices[0].size(), packed, self.backend)?;
            for (identity, [own, of_transpose]) in identities.iter_mut().zip(keys) {
                identity.key = own;
                identity.is_half = own != of_transpose;
                if !identity.is_half {
                    // Half of the automorphisms transpose. Rounding up keeps a faulty backend's order from being 0.
                    identity.group_order = identity.group_order.div_ceil(2);
                }
            }
        }
        Ok(identities)
    }

    /// For each record, the fault of its witness, if it has one that is false.
    fn check_witnesses(
        &self,
        records: &[Record],
        identities: &[Identity],
    ) -> Result<Vec<Option<String>>> {
        // A batch must have one size, so the matrix stands in for a witness that is absent or has another.
        let stand_in = |record: &Record| match record.witness {
            Some(witness) if witness.size() == record.matrix.size() => witness,
            _ => record.matrix,
        };
        let witnesses: Vec<_> = records.iter().map(stand_in).collect();
        let answers = self.backend.canonical_all(&witnesses)?;
        let all = izip!(records, identities, self.identify(&witnesses, &answers)?);
        let faults = all.map(|(record, identity, of_witness)| {
            let matrix = record.matrix;
            let witness = record.witness?;
            let is_member = witness.size() == matrix.size() && of_witness.key == identity.key;
            (!is_member || !is_strongly_nonsingular(&witness)).then(|| {
                format!("the witness {witness} is no strongly non-singular member of the class of {matrix}")
            })
        });
        Ok(faults.collect())
    }
}

/// For each record, the fault of its name, if it has one that is false. `answers` are those of the native backend.
fn check_names(
    records: &[Record],
    answers: &[Canonical],
    identities: &[Identity],
) -> Vec<Option<String>> {
    let all = izip!(records, identities, answers);
    let faults = all.map(|(record, identity, answer)| {
        let name = ClassName::of_answer(answer, identity.is_half);
        let stated = record.name.filter(|&stated| stated != name)?;
        Some(format!("{} has name {name}, but the list says {stated}", record.matrix))
    });
    faults.collect()
}

fn check_numbers(
    record: &Record,
    count: u64,
    measure: Measure,
    identity: Identity,
) -> Option<String> {
    let claims = [
        ("count", record.count, count),
        ("ones", record.ones, record.matrix.ones() as u64),
        ("det", record.determinant, measure.determinant.into()),
        ("automorphisms", record.group_order, identity.group_order),
    ];
    claims.into_iter().find_map(|(field, stated, truth)| {
        let stated = stated.filter(|&stated| stated != truth)?;
        Some(format!("{} has {field} {truth}, but the list says {stated}", record.matrix))
    })
}

/// What is computed from a matrix with no backend.
#[derive(Clone, Copy)]
struct Measure {
    flags: u32,
    /// Without its sign.
    determinant: u32,
}

/// Measures matrices of one size, at most 7, with the vectors of a code path.
struct Measuring<'a>(&'a [BitMatrix]);

impl Kernel for Measuring<'_> {
    type Output = Vec<Measure>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let flags = Subsets::new(self.0[0].size()).flags::<u32, 16>(self.0);
        let mut measures = Vec::new();
        for (matrix, flags) in self.0.iter().zip(flags) {
            let determinant = Adjugate::<8>::of(matrix).determinant.unsigned_abs();
            measures.push(Measure { flags, determinant });
        }
        measures
    }
}
