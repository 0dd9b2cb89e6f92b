//! Classes, children and canonical forms.

use crate::call::Call;
use crate::error::exception;
use crate::matrix::Bits;
use pivotless::canon::{self, ClassName, Native};
use pivotless::enumerate::classes::{ClassList, ClassRow};
use pivotless::report::classes::{Filter, RelatedClass, Relatives};
use pivotless::simd::Isa;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

/// A class as Python receives it: its name, its form, one more member, and its numbers. Those are its count or its
/// multiplicity, its ones, its determinant and its automorphisms.
#[derive(IntoPyObject)]
struct Record(String, Bits, Bits, (u64, usize, u64, u64));

impl Record {
    fn of_class(row: &ClassRow, name: ClassName) -> Self {
        let numbers = (row.count(), row.ones(), row.determinant().into(), row.group_order().into());
        Self(name.to_string(), Bits(row.matrix()), Bits(row.witness()), numbers)
    }

    fn of_child(child: &RelatedClass) -> Self {
        let numbers =
            (child.multiplicity, child.matrix.ones(), child.determinant, child.group_order);
        Self(child.name.to_string(), Bits(child.matrix), Bits(child.member), numbers)
    }
}

/// A list of classes that stays in the library. Millions of them would take gigabytes as Python objects.
#[pyclass(frozen, module = "pivotless._native")]
pub struct Records(Stored);

enum Stored {
    Classes(ClassList),
    Children(Relatives),
}

#[pymethods]
impl Records {
    fn __len__(&self) -> usize {
        match &self.0 {
            Stored::Classes(list) => list.rows().len(),
            Stored::Children(children) => children.classes().len(),
        }
    }

    /// The records at these places.
    fn at(&self, places: Vec<usize>) -> PyResult<Vec<Record>> {
        match &self.0 {
            Stored::Classes(list) => {
                let rows = pick(list.rows(), &places)?;
                let named = rows.iter().zip(ClassRow::names(&rows));
                Ok(named.map(|(row, name)| Record::of_class(row, name)).collect())
            }
            Stored::Children(children) => {
                Ok(pick(children.classes(), &places)?.iter().map(Record::of_child).collect())
            }
        }
    }
}

fn pick<T: Copy>(items: &[T], places: &[usize]) -> PyResult<Vec<T>> {
    let picked: Option<_> = places.iter().map(|&place| items.get(place).copied()).collect();
    picked.ok_or_else(|| PyIndexError::new_err("a place is past the end of the list"))
}

/// The classes of one size that meet the `conditions`.
#[pyfunction]
pub fn classes(call: Call<'_>, n: usize, conditions: &str) -> PyResult<Records> {
    let filter: Filter = conditions.parse().map_err(exception)?;
    call.run(move |monitor| {
        let isa = Isa::from_env()?;
        let mut list = ClassList::new(n, &Native::new(isa), isa, monitor)?;
        filter.apply(&mut list);
        Ok(Records(Stored::Classes(list)))
    })
}

/// The classes of the non-singular extensions of `parent`.
#[pyfunction]
pub fn children(call: Call<'_>, parent: Bits) -> PyResult<Records> {
    call.run(move |monitor| {
        let isa = Isa::from_env()?;
        let children = Relatives::children(&parent.0, &Native::new(isa), isa, monitor)?;
        Ok(Records(Stored::Children(children)))
    })
}

/// The canonical form of one matrix.
#[pyfunction]
pub fn canonical(matrix: Bits) -> PyResult<Bits> {
    pivotless::canonical(&matrix.0).map(Bits).map_err(exception)
}

/// The canonical forms of n×n matrices that follow one another, with a byte for each entry.
#[pyfunction]
pub fn forms_of_stack<'py>(
    py: Python<'py>,
    call: Call<'py>,
    n: usize,
    entries: PyBackedBytes,
) -> PyResult<Bound<'py, PyBytes>> {
    let forms = call.run(move |monitor| {
        canon::forms_of_stack(n, &entries, &Native::new(Isa::from_env()?), monitor)
    })?;
    Ok(PyBytes::new(py, &forms))
}
