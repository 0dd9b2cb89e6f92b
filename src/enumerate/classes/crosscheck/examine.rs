//! One backend against the native search, matrix by matrix. This is what finds a witness.

use super::Disagreement;
use crate::canon::{Canonical, Canonicalizer, Key, search};
use crate::matrix::{BitMatrix, Packed};
use crate::{Error, Result};
use hashbrown::HashMap;
use rayon::prelude::*;

/// Remembers the classes that it has seen, so that a later matrix can contradict an earlier one.
pub struct Examiner<'a> {
    backend: &'a dyn Canonicalizer,
    /// By the search's form: the first member seen, and the backend's form of it.
    by_class: HashMap<BitMatrix, (BitMatrix, BitMatrix)>,
    /// By the backend's form: the first member seen.
    by_form: HashMap<BitMatrix, BitMatrix>,
}

impl<'a> Examiner<'a> {
    pub fn new(backend: &'a dyn Canonicalizer) -> Self {
        Self { backend, by_class: HashMap::new(), by_form: HashMap::new() }
    }

    /// The first disagreement among `matrices`, which all have one size.
    pub fn examine(&mut self, matrices: &[BitMatrix]) -> Result<Option<Disagreement>> {
        let answer = |batch: &[BitMatrix]| -> Vec<_> {
            let answers: Vec<_> = match self.ask(batch) {
                Ok(answers) => answers.into_iter().map(Ok).collect(),
                // One at a time, to learn which of them it was. A fault of the batch alone goes to its first.
                Err(error) => {
                    let mut alone: Vec<_> = batch.iter().map(|&m| Ok(self.ask(&[m])?[0])).collect();
                    if alone.iter().all(Result::is_ok) {
                        alone[0] = Err(error);
                    }
                    alone
                }
            };
            answers.into_iter().zip(batch.iter().map(search)).collect()
        };
        let answers: Vec<_> = matrices.par_chunks(64).flat_map_iter(answer).collect();
        for (&matrix, (answer, truth)) in matrices.iter().zip(answers) {
            let fault = match answer {
                Ok(answer) => self.compare(matrix, &answer, &truth),
                Err(Error::Check(reason)) => Some((reason, vec![matrix])),
                Err(error) => return Err(error),
            };
            if let Some((reason, witness)) = fault {
                return Ok(Some(Disagreement {
                    backend: self.backend.name().into(),
                    reason,
                    witness,
                }));
            }
        }
        Ok(None)
    }

    /// The backend's answers, once its keys are seen to say the same.
    fn ask(&self, matrices: &[BitMatrix]) -> Result<Vec<Canonical>> {
        let answers = self.backend.canonical_all(matrices)?;
        if let Some(packed) = matrices.iter().map(Packed::new).collect::<Option<Vec<_>>>() {
            let mut keys = Vec::new();
            self.backend.keys(matrices[0].size(), &packed, &mut keys)?;
            if !keys.into_iter().eq(answers.iter().map(Key::of)) {
                let name = self.backend.name();
                return Err(Error::Check(format!(
                    "the keys of backend {name} differ from its forms"
                )));
            }
        }
        Ok(answers)
    }

    fn compare(
        &mut self,
        matrix: BitMatrix,
        answer: &Canonical,
        truth: &Canonical,
    ) -> Option<(String, Vec<BitMatrix>)> {
        let name = self.backend.name();
        let (classmate, form) =
            *self.by_class.entry(truth.form()).or_insert((matrix, answer.form()));
        let first = *self.by_form.entry(answer.form()).or_insert(matrix);
        if form != answer.form() {
            let reason = format!(
                "backend {name} splits a class: it gives equivalent matrices different forms"
            );
            return Some((reason, vec![classmate, matrix]));
        }
        if first != classmate {
            let reason =
                format!("backend {name} merges two matrices that the native search keeps apart");
            return Some((reason, vec![first, matrix]));
        }
        let (stated, found) = (answer.group_order(), truth.group_order());
        (stated != found).then(|| {
            let reason = format!(
                "backend {name} gives the group order {stated}, but the native search finds {found}"
            );
            (reason, vec![matrix])
        })
    }
}
