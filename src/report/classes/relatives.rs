//! The children or the parents of a matrix, each with its name, its statistics and a way to reach it.

use super::statistic::Statistics;
use crate::canon::{Canonicalizer, ClassName};
use crate::determinant::{Adjugate, BorderExpansion, MAX_PARENT_SIZE, determinant};
use crate::enumerate::classes::{Link, Neighbour, child_classes, parent_classes};
use crate::matrix::BitMatrix;
use crate::simd::Isa;
use crate::{Monitor, Result, parallel};

/// A thread describes this many classes at a time.
const BATCH: usize = 512;

/// Which way a list of relatives goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// A row and a column are added.
    Children,
    /// A row and a column are deleted.
    Parents,
}

/// A class of non-singular matrices that is one row and one column away from a given matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RelatedClass {
    /// Its name, which does not depend on the backend.
    pub name: ClassName,
    /// The backend's canonical form.
    pub matrix: BitMatrix,
    /// The member that the given matrix leads to directly: it with a border, or without a row and a column.
    /// This does not depend on the backend either.
    pub member: BitMatrix,
    /// The number of borders, or of first minors, that lead to the class.
    pub multiplicity: u64,
    /// |det| of each member.
    pub determinant: u64,
    /// |Aut| of each member.
    pub group_order: u64,
    link: Link,
}

impl RelatedClass {
    /// For a child, a member whose leading block is the given matrix.
    pub fn bordered(&self) -> Option<BitMatrix> {
        matches!(self.link, Link::Border(_)).then_some(self.member)
    }

    /// For a child, the determinant of [`Self::bordered`] term by term.
    pub fn expansion(&self) -> Option<BorderExpansion> {
        self.bordered().as_ref().map(BorderExpansion::of)
    }

    /// For a parent, the row and the column of the given matrix that [`Self::member`] lacks, both from 0.
    pub fn deleted(&self) -> Option<(usize, usize)> {
        match self.link {
            Link::Deletion { row, column } => Some((row.into(), column.into())),
            Link::Border(_) => None,
        }
    }
}

impl From<&RelatedClass> for Statistics {
    fn from(class: &RelatedClass) -> Self {
        Self([class.matrix.ones() as u64, class.determinant, class.group_order, class.multiplicity])
    }
}

/// The children or the parents of a matrix, ordered by their ones and then by their forms.
#[derive(Clone, Debug)]
pub struct Relatives {
    given: BitMatrix,
    relation: Relation,
    classes: Vec<RelatedClass>,
}

impl Relatives {
    /// The classes of the non-singular extensions of `matrix`. Fails past [`MAX_PARENT_SIZE`] rows.
    pub fn children(
        matrix: &BitMatrix,
        backend: &dyn Canonicalizer,
        isa: Isa,
        monitor: &Monitor,
    ) -> Result<Self> {
        let neighbours = child_classes(matrix, backend, isa, monitor)?;
        let adjugate = Adjugate::<MAX_PARENT_SIZE>::of(matrix);
        let determinant =
            |child: &BitMatrix| BorderExpansion::with_parent(child, &adjugate).determinant();
        monitor.begin(neighbours.len() as u64);
        let mut classes = Vec::with_capacity(neighbours.len());
        // There may be a million of them. Taking them in lots avoids holding a second copy of all.
        for lot in neighbours.chunks(64 * BATCH) {
            let describe = |batch| describe(matrix, batch, backend, determinant);
            classes.extend(parallel::map(lot.chunks(BATCH), describe).into_iter().flatten());
            monitor.advance(lot.len() as u64)?;
        }
        Ok(Self { given: *matrix, relation: Relation::Children, classes })
    }

    /// The classes of the non-singular first minors of `matrix`. A 1×1 matrix has none.
    pub fn parents(matrix: &BitMatrix, backend: &dyn Canonicalizer) -> Result<Self> {
        let classes = describe(matrix, &parent_classes(matrix, backend)?, backend, determinant);
        Ok(Self { given: *matrix, relation: Relation::Parents, classes })
    }

    /// The matrix whose relatives these are, as it was given.
    pub fn given(&self) -> BitMatrix {
        self.given
    }

    /// Whether they are its children or its parents.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The classes.
    pub fn classes(&self) -> &[RelatedClass] {
        &self.classes
    }
}

fn describe(
    given: &BitMatrix,
    neighbours: &[Neighbour],
    backend: &dyn Canonicalizer,
    determinant: impl Fn(&BitMatrix) -> i64,
) -> Vec<RelatedClass> {
    let forms: Vec<_> = neighbours.iter().map(|neighbour| neighbour.form).collect();
    let names = ClassName::of_forms(&forms, backend);
    let classes = neighbours.iter().zip(names).map(|(neighbour, name)| {
        let member = neighbour.link.follow(given);
        RelatedClass {
            name,
            matrix: neighbour.form,
            member,
            multiplicity: neighbour.multiplicity.into(),
            determinant: determinant(&member).unsigned_abs(),
            group_order: neighbour.group_order,
            link: neighbour.link,
        }
    });
    classes.collect()
}
