//! The children and the parents of a class: the classes that are one border larger, and one border smaller.

use crate::canon::Canonicalizer;
use crate::determinant::{Adjugate, DeterminantEngine, Sweep};
use crate::matrix::BitMatrix;
use crate::simd::Isa;
use crate::{Error, Monitor, Result, parallel};
use itertools::Itertools;
use rayon::prelude::*;

/// A thread takes this many borders at a time.
const BATCH: usize = 512;

/// A class that is reached from a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Relative {
    /// Its canonical form.
    pub matrix: BitMatrix,
    /// The number of borders, or of first minors, that lead to it.
    pub multiplicity: u64,
}

/// The classes of the non-singular extensions of `matrix`, ordered by their ones and then by their forms.
/// Fails past [`MAX_PARENT_SIZE`](crate::determinant::MAX_PARENT_SIZE) rows.
pub fn children(
    matrix: &BitMatrix,
    backend: &dyn Canonicalizer,
    isa: Isa,
    monitor: &Monitor,
) -> Result<Vec<Relative>> {
    Ok(child_classes(matrix, backend, isa, monitor)?.iter().map(Neighbour::relative).collect())
}

/// The classes of the non-singular first minors of `matrix`, in the same order. A 1×1 matrix has none.
pub fn parents(matrix: &BitMatrix, backend: &dyn Canonicalizer) -> Result<Vec<Relative>> {
    Ok(parent_classes(matrix, backend)?.iter().map(Neighbour::relative).collect())
}

/// A step from a matrix to one of the next size, up or down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Link {
    /// The border with this index is added.
    Border(u32),
    /// This row and this column are deleted.
    Deletion { row: u8, column: u8 },
}

impl Link {
    /// The matrix that this step leads to from `matrix`.
    pub fn follow(self, matrix: &BitMatrix) -> BitMatrix {
        match self {
            Self::Border(index) => matrix.bordered(index as usize),
            Self::Deletion { row, column } => matrix.minor(row.into(), column.into()),
        }
    }
}

/// A class that is one step from a matrix. The fields are in the order by which lists are sorted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Neighbour {
    ones: u16,
    pub form: BitMatrix,
    /// The least step that leads to the class, which does not depend on the backend.
    pub link: Link,
    pub multiplicity: u32,
    /// At most 2·16!, because the rows of a non-singular matrix differ.
    pub group_order: u64,
}

impl Neighbour {
    fn relative(&self) -> Relative {
        Relative { matrix: self.form, multiplicity: self.multiplicity.into() }
    }
}

pub(crate) fn child_classes(
    matrix: &BitMatrix,
    backend: &dyn Canonicalizer,
    isa: Isa,
    monitor: &Monitor,
) -> Result<Vec<Neighbour>> {
    let mut determinants = Vec::new();
    Sweep::new(isa).borders(matrix, &mut determinants)?;
    let borders = determinants.iter().positions(|&determinant| determinant != 0);
    let links = borders.map(|index| Link::Border(index as u32)).collect_vec();
    monitor.begin(links.len() as u64);
    let batches = parallel::try_map(links.chunks(BATCH), |links| {
        monitor.advance(links.len() as u64)?;
        classify(matrix, links, backend)
    })?;
    Ok(merged(batches.into_iter().flatten().collect()))
}

pub(crate) fn parent_classes(
    matrix: &BitMatrix,
    backend: &dyn Canonicalizer,
) -> Result<Vec<Neighbour>> {
    if matrix.size() == 1 {
        return Ok(Vec::new());
    }
    let adjugate = Adjugate::<{ BitMatrix::MAX_SIZE }>::of(matrix);
    let deletion = |(i, j): (usize, usize)| Link::Deletion { row: i as u8, column: j as u8 };
    let links = adjugate.nonzero_minors().map(deletion).collect_vec();
    classify(matrix, &links, backend).map(merged)
}

/// The class that each of `links` leads to.
fn classify(
    matrix: &BitMatrix,
    links: &[Link],
    backend: &dyn Canonicalizer,
) -> Result<Vec<Neighbour>> {
    let members = links.iter().map(|link| link.follow(matrix)).collect_vec();
    let answers = backend.canonical_all(&members)?;
    let neighbours = links.iter().zip(answers).map(|(&link, answer)| {
        let form = answer.form();
        let group_order = answer.group_order().try_into().map_err(|_| {
            let name = backend.name();
            Error::Check(format!("backend {name} gives {form} an impossible group order"))
        })?;
        Ok(Neighbour { ones: form.ones() as u16, form, link, multiplicity: 1, group_order })
    });
    neighbours.collect()
}

/// Sorts the neighbours, and keeps the first of each class. Its multiplicity becomes that of the whole class.
fn merged(mut neighbours: Vec<Neighbour>) -> Vec<Neighbour> {
    neighbours.par_sort_unstable();
    neighbours.dedup_by(|later, first| {
        let same_class = later.form == first.form;
        first.multiplicity += u32::from(same_class);
        same_class
    });
    neighbours
}
