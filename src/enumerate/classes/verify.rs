//! The audit of a class list. It never runs Algorithm 1: each count is found afresh, as 2·flags / |Aut|.
//!
//! Every non-singular class has a positive count. So if the classes are distinct and add up to N_n, none is missing.

use super::export::read::{self, NUMBERS, Record, Stop};
use super::list::oriented_keys;
use super::{ClassList, Equivalence};
use crate::canon::Canonicalizer;
use crate::determinant::flags::Subsets;
use crate::determinant::{Adjugate, is_strongly_nonsingular};
use crate::matrix::{BitMatrix, Packed};
use crate::simd::{Isa, Kernel, Simd};
use crate::tables::Tables;
use crate::{Error, Monitor, Result};
use rayon::prelude::*;
use std::io::Read;
use std::path::Path;

/// The outcome of an audit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// The size of the matrices, if any was read.
    pub n: Option<usize>,
    /// The records that were read.
    pub classes: u64,
    /// The sum of their counts as stated, or as computed where the format has none.
    pub total: u128,
    /// The first fault; `None` if the list is valid.
    pub fault: Option<Fault>,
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

/// Audits class lists in any [`Format`](super::export::Format), for n ≤ 7.
#[derive(Clone, Copy)]
pub struct Verifier<'a> {
    backend: &'a dyn Canonicalizer,
    equivalence: Equivalence,
    isa: Isa,
}

/// What one record turned out to be.
struct Finding {
    key: Packed,
    count: u64,
    fault: Option<String>,
}

impl<'a> Verifier<'a> {
    /// An auditor of lists of the classes under `equivalence`.
    pub fn new(backend: &'a dyn Canonicalizer, equivalence: Equivalence, isa: Isa) -> Self {
        Self { backend, equivalence, isa }
    }

    /// Audits the list in `input`. `name` is for messages, and gives the size of a `.bin` if it holds `NxN`.
    /// The monitor advances by one for each record.
    pub fn audit(&self, input: impl Read, name: &Path, monitor: &Monitor) -> Result<Audit> {
        let mut audit = Audit { n: None, classes: 0, total: 0, fault: None };
        let (mut keys, mut waiting) = (Vec::new(), Vec::new());
        let mut examine = |waiting: &mut Vec<Record>, audit: &mut Audit| {
            let findings = waiting.par_chunks(1024).map(|records| self.examine(records));
            for finding in findings.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
                (audit.classes, audit.total) =
                    (audit.classes + 1, audit.total + u128::from(finding.count));
                keys.push((finding.key, audit.classes));
                if let (None, Some(reason)) = (&audit.fault, finding.fault) {
                    audit.fault = Some(Fault { record: Some(audit.classes), reason });
                }
            }
            monitor.advance(waiting.drain(..).len() as u64)
        };
        let outcome = read::read(input, size_in_name(name), &mut |record| {
            let size = record.matrix.size();
            let n = *audit.n.get_or_insert(size);
            if size != n {
                return Err(Stop::Malformed(format!(
                    "it is {size}x{size}, but the first is {n}x{n}"
                )));
            }
            if audit.classes == 0 && waiting.is_empty() {
                ClassList::check_size(n).map_err(Stop::Failed)?;
                monitor.begin(super::counter::estimated_classes(n) as u64);
            }
            waiting.push(record);
            if waiting.len() == 1 << 15 {
                examine(&mut waiting, &mut audit).map_err(Stop::Failed)?;
            }
            Ok(())
        });
        let malformed = match outcome {
            Ok(()) => None,
            Err(Stop::Malformed(reason)) => Some(reason),
            Err(Stop::Io(cause)) => return Err(Error::io(name)(cause)),
            Err(Stop::Failed(error)) => return Err(error),
        };
        examine(&mut waiting, &mut audit)?;
        let malformed = malformed.map(|reason| Fault { record: Some(audit.classes + 1), reason });
        audit.fault =
            with_repeats(audit.fault.take(), keys).or(malformed).or_else(|| shortfall(&audit));
        Ok(audit)
    }

    fn examine(&self, records: &[Record]) -> Result<Vec<Finding>> {
        let matrices: Vec<_> = records.iter().map(|record| record.matrix).collect();
        let usable = |record: &Record| record.witness.filter(|w| w.size() == record.matrix.size());
        let witnesses: Vec<_> = records.iter().map(|r| usable(r).unwrap_or(r.matrix)).collect();
        let (classes, witnessed) = (self.classify(&matrices)?, self.classify(&witnesses)?);
        let measures = self.isa.run(Measure(&matrices));
        let findings = itertools::izip!(records, classes, witnessed, measures);
        let findings = findings.map(|(record, (key, order), (witness_key, _), (flags, determinant))| {
            let transposes = u64::from(self.equivalence == Equivalence::WithTransposition);
            let (matrix, count) = (record.matrix, (u64::from(flags) << transposes) / order);
            let truths = [count, matrix.ones() as u64, determinant.into(), order];
            let wrong = itertools::izip!(NUMBERS, record.numbers, truths).find_map(|(name, stated, truth)| {
                let stated = stated.filter(|&stated| stated != truth)?;
                Some(format!("{matrix} has {name} {truth}, but the list says {stated}"))
            });
            let good_witness = |w| usable(record) == Some(w) && witness_key == key && is_strongly_nonsingular(&w);
            let fault = match record.witness {
                _ if determinant == 0 => Some(format!("{matrix} is singular")),
                Some(witness) if !good_witness(witness) => {
                    Some(format!("the witness {witness} is no strongly non-singular member of the class of {matrix}"))
                }
                _ => wrong,
            };
            Finding { key, count: record.numbers[0].unwrap_or(count), fault }
        });
        Ok(findings.collect())
    }

    /// The key and the group order of each matrix, under the equivalence of the list.
    fn classify(&self, matrices: &[BitMatrix]) -> Result<Vec<(Packed, u64)>> {
        let answers = self.backend.canonical_all(matrices)?;
        let mut classes: Vec<_> =
            answers.iter().map(|a| (Packed::corner(&a.form()), a.group_order() as u64)).collect();
        if self.equivalence == Equivalence::WithoutTransposition {
            let pairs = oriented_keys(
                matrices[0].size(),
                matrices.iter().map(Packed::corner),
                self.backend,
            )?;
            for ((key, order), [own, transposed]) in classes.iter_mut().zip(pairs) {
                (*key, *order) = (own, if own == transposed { order.div_ceil(2) } else { *order });
            }
        }
        Ok(classes)
    }
}

/// The flags and |det| of matrices of one size, at most 7.
struct Measure<'a>(&'a [BitMatrix]);

impl Kernel for Measure<'_> {
    type Output = Vec<(u32, u32)>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let flags = Subsets::new(self.0[0].size()).flags::<u32, 16>(self.0);
        let mut measures = Vec::new();
        for (matrix, flags) in self.0.iter().zip(flags) {
            measures.push((flags, Adjugate::<8>::of(matrix).determinant.unsigned_abs()));
        }
        measures
    }
}

/// The earlier of `fault` and the first repeat of a class. A bad record that is repeated later is a split class.
fn with_repeats(fault: Option<Fault>, mut keys: Vec<(Packed, u64)>) -> Option<Fault> {
    keys.par_sort_unstable();
    let repeats = || keys.windows(2).filter(|w| w[0].0 == w[1].0).map(|w| (w[0].1, w[1].1));
    let repeat = repeats().min_by_key(|&(_, again)| again).map(|(first, again)| Fault {
        record: Some(again),
        reason: format!("it is equivalent to record {first}"),
    });
    let mut first = repeat.into_iter().chain(fault).min_by_key(|fault| fault.record)?;
    if let Some((_, again)) = repeats().find(|&(record, _)| Some(record) == first.record) {
        first.reason += &format!("; record {again} is equivalent to it");
    }
    Some(first)
}

fn shortfall(audit: &Audit) -> Option<Fault> {
    let reason = match audit.n.and_then(|n| Some((n, Tables::counted().total(n)?))) {
        None => "the list holds no class".to_owned(),
        Some((_, known)) if known == audit.total.into() => return None,
        Some((n, known)) => {
            format!(
                "classes are missing: the counts add up to {}, but N_{n} is {known}",
                audit.total
            )
        }
    };
    Some(Fault { record: None, reason })
}

fn size_in_name(path: &Path) -> Option<usize> {
    let name = path.file_name()?.to_string_lossy();
    (1..=Packed::MAX_SIZE).find(|n| name.contains(&format!("{n}x{n}")))
}
