//! Compares one backend with the native search, matrix by matrix, in order to find a counterexample.

use super::outcome::Disagreement;
use crate::canon::{Canonical, Canonicalizer, Key, search};
use crate::matrix::{BitMatrix, Packed};
use crate::{Error, Result, parallel};
use hashbrown::HashMap;

/// Remembers the classes that it has seen, so that a later matrix can contradict an earlier one.
pub struct BackendChecker<'a> {
    backend: &'a dyn Canonicalizer,
    /// For each form of the native search, the first matrix that had it, and the backend's form of that matrix.
    by_class: HashMap<BitMatrix, (BitMatrix, BitMatrix)>,
    /// For each form of the backend, the first matrix that had it.
    by_form: HashMap<BitMatrix, BitMatrix>,
}

impl<'a> BackendChecker<'a> {
    pub fn new(backend: &'a dyn Canonicalizer) -> Self {
        Self { backend, by_class: HashMap::new(), by_form: HashMap::new() }
    }

    /// The first disagreement among `matrices`, which all have one size.
    pub fn examine(&mut self, matrices: &[BitMatrix]) -> Result<Option<Disagreement>> {
        let answers_and_truths = parallel::map(matrices.chunks(64), |batch| {
            self.ask_each(batch).into_iter().zip(batch.iter().map(search)).collect::<Vec<_>>()
        });
        let answers = answers_and_truths.into_iter().flatten();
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

    /// The backend's answer or error for each matrix. After an error it is asked again, a matrix at a time, to learn
    /// which one caused it. An error that only the whole batch causes is laid on its first matrix.
    fn ask_each(&self, batch: &[BitMatrix]) -> Vec<Result<Canonical>> {
        let error = match self.ask(batch) {
            Ok(answers) => return answers.into_iter().map(Ok).collect(),
            Err(error) => error,
        };
        let mut alone: Vec<_> = batch.iter().map(|&matrix| Ok(self.ask(&[matrix])?[0])).collect();
        if alone.iter().all(Result::is_ok) {
            alone[0] = Err(error);
        }
        alone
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

    /// The reason and the witness, if `answer` contradicts the native search, given all the matrices so far.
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
        let stated = answer.group_order();
        let found = truth.group_order();
        (stated != found).then(|| {
            let reason = format!(
                "backend {name} gives the group order {stated}, but the native search finds {found}"
            );
            (reason, vec![matrix])
        })
    }
}
