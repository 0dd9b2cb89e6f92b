//! Classes, children and canonical forms.

use crate::backends::Backend;
use crate::call::Call;
use crate::error::exception;
use crate::matrix::Bits;
use pivotless::canon::{self, Canonicalizer, ClassName, Native};
use pivotless::determinant::{self, Witness};
use pivotless::enumerate::classes::{ClassList, ClassRow};
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::{Filter, Listing, Query, Relatives, Selection, Statistic};
use pivotless::simd::Isa;
use pivotless::{Error, Monitor, Result};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use rayon::prelude::*;
use std::io::Write;
use std::sync::Arc;

/// A thread fills a column for this many classes at a time.
const BATCH: usize = 1024;

/// Which classes of one size are wanted, and the backend that is to find them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ClassArguments {
    pub n: usize,
    pub conditions: String,
    pub shard: Option<String>,
    pub backend: Backend,
}

impl ClassArguments {
    /// The classes of the size or of its shard, whether or not they meet the conditions.
    pub fn unfiltered_list(&self, monitor: &Monitor) -> Result<ClassList> {
        let (backend, isa) = (&*self.backend.0, Isa::from_env()?);
        match &self.shard {
            Some(shard) => ClassList::of_shard(self.n, shard.parse()?, backend, isa, monitor),
            None => ClassList::new(self.n, backend, isa, monitor),
        }
    }
}

/// A class as Python receives it: its name, its form, one more member, and its numbers. Those are its count or its
/// multiplicity, its ones, its determinant and its automorphisms.
#[derive(IntoPyObject)]
struct Record(String, Bits, Bits, (u64, u64, u64, u64));

/// A list of classes that stays in the library. Millions of them would take gigabytes as Python objects.
#[pyclass(frozen, module = "pivotless._native")]
pub struct Records(Arc<Selection>);

#[pymethods]
impl Records {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// The records at these indices.
    fn at(&self, indices: Vec<usize>) -> PyResult<Vec<Record>> {
        let places: Option<Vec<_>> = indices.iter().map(|&index| self.0.place(index)).collect();
        let places = places.ok_or_else(|| PyIndexError::new_err("an index is past the end"))?;
        let listing = self.0.listing();
        let record = |(&place, name): (&usize, ClassName)| {
            let statistics = listing.statistics(place);
            let [ones, det, automorphisms, weight] = Statistic::ALL.map(|each| statistics[each]);
            let [form, member] = [listing.matrix(place), member(listing, place)].map(Bits);
            Record(name.to_string(), form, member, (weight, ones, det, automorphisms))
        };
        Ok(places.iter().zip(names(listing, &places)).map(record).collect())
    }

    /// One field of every class: a line for each name, a byte for each entry of a matrix, or eight for each number.
    fn column<'py>(
        &self,
        py: Python<'py>,
        call: Call<'py>,
        field: String,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let selection = Arc::clone(&self.0);
        let batches = call.run(move |monitor| {
            let places: Vec<_> = selection.places().collect();
            let fill = |places: &[usize]| {
                monitor.check()?;
                column(selection.listing(), &field, places)
            };
            places.par_chunks(BATCH).map(fill).collect::<Result<Vec<_>>>()
        })?;
        PyBytes::new_with(py, batches.iter().map(Vec::len).sum(), |mut rest| {
            Ok(batches.iter().try_for_each(|batch| rest.write_all(batch))?)
        })
    }
}

fn column(listing: &Listing, field: &str, places: &[usize]) -> Result<Vec<u8>> {
    let numbers = |number: &dyn Fn(usize) -> u64| {
        places.iter().flat_map(|&place| number(place).to_ne_bytes()).collect()
    };
    let matrices = |matrix: &dyn Fn(usize) -> BitMatrix| {
        let mut entries = Vec::new();
        for matrix in places.iter().map(|&place| matrix(place)) {
            for i in 0..matrix.size() {
                entries.extend((0..matrix.size()).map(|j| u8::from(matrix.get(i, j))));
            }
        }
        entries
    };
    Ok(match (field, listing) {
        ("name", _) => {
            let lines = names(listing, places).into_iter().map(|name| format!("{name}\n"));
            lines.collect::<String>().into_bytes()
        }
        ("matrix", _) => matrices(&|place| listing.matrix(place)),
        ("witness", Listing::Relatives(_)) => {
            matrices(&|place| witness_of(&member(listing, place)))
        }
        ("witness" | "bordered", _) => matrices(&|place| member(listing, place)),
        ("permanent", _) => numbers(&|place| determinant::permanent(&listing.matrix(place))),
        ("members", Listing::All(list)) => numbers(&|place| list.rows()[place].members()),
        _ => {
            let statistic: Statistic = field.parse()?;
            numbers(&|place| listing.statistics(place)[statistic])
        }
    })
}

fn names(listing: &Listing, places: &[usize]) -> Vec<ClassName> {
    match listing {
        Listing::All(list) => {
            ClassRow::names(&places.iter().map(|&place| list.rows()[place]).collect::<Vec<_>>())
        }
        Listing::Relatives(_) => places.iter().map(|&place| listing.name(place)).collect(),
    }
}

/// The bordered member of a child, or the witness of any other class.
fn member(listing: &Listing, place: usize) -> BitMatrix {
    listing.relative(place).map_or_else(|| witness_of(&listing.matrix(place)), |child| child.member)
}

/// Every listed class is non-singular, and so has a witness.
fn witness_of(form: &BitMatrix) -> BitMatrix {
    Witness::of(form).map_or(*form, |witness| witness.matrix())
}

/// The first `limit` of the wanted classes, in the order of the key `sort`.
#[pyfunction]
pub fn classes(
    call: Call<'_>,
    arguments: ClassArguments,
    sort: String,
    reverse: bool,
    limit: Option<usize>,
) -> PyResult<Records> {
    call.run(move |monitor| {
        let filter: Filter = arguments.conditions.parse()?;
        let mut query = Query::default();
        query.sort = sort.parse().map_err(|cause| {
            let keys = "ones, det, automorphisms, count, permanent, share, name or matrix";
            Error::Input(format!("{cause}; choose {keys}"))
        })?;
        query.descending = reverse;
        query.limit = limit;
        let mut list = arguments.unfiltered_list(monitor)?;
        filter.apply(&mut list);
        Ok(Records(Arc::new(Selection::new(Arc::new(Listing::All(list)), query))))
    })
}

/// The classes of the non-singular extensions of `parent`.
#[pyfunction]
pub fn children(call: Call<'_>, parent: Bits, backend: Backend) -> PyResult<Records> {
    call.run(move |monitor| {
        let children = Relatives::children(&parent.0, &*backend.0, Isa::from_env()?, monitor)?;
        let listing = Arc::new(Listing::Relatives(children));
        Ok(Records(Arc::new(Selection::new(listing, Query::default()))))
    })
}

/// The permanent of one matrix.
#[pyfunction]
pub fn permanent(matrix: Bits) -> u64 {
    determinant::permanent(&matrix.0)
}

/// A strongly non-singular rearrangement of one matrix.
#[pyfunction]
pub fn witness(matrix: Bits) -> PyResult<Bits> {
    let witness = Witness::of(&matrix.0).map(|witness| Bits(witness.matrix()));
    witness.ok_or_else(|| PyValueError::new_err("a singular matrix has no witness"))
}

/// The canonical form of one matrix.
#[pyfunction]
pub fn canonical(matrix: Bits, backend: Backend) -> PyResult<Bits> {
    backend.0.canonical(&matrix.0).map(|canonical| Bits(canonical.form())).map_err(exception)
}

/// The native form of plain lists of zeros and ones, or else `None`. It needs neither the reader nor other threads.
#[pyfunction]
pub fn canonical_of_plain(matrix: &Bound<'_, PyAny>) -> PyResult<Option<Bits>> {
    let Some(Bits(matrix)) = Bits::of_plain(matrix) else { return Ok(None) };
    let backend = Native::new(Isa::from_env().map_err(exception)?);
    let answer = backend.canonical(&matrix).map_err(exception)?;
    Ok(Some(Bits(answer.form())))
}

/// The canonical forms of n×n matrices that follow one another, with a byte for each entry.
#[pyfunction]
pub fn forms_of_stack<'py>(
    py: Python<'py>,
    call: Call<'py>,
    n: usize,
    entries: PyBackedBytes,
    backend: Backend,
) -> PyResult<Bound<'py, PyBytes>> {
    let forms =
        call.run(move |monitor| canon::forms_of_stack(n, &entries, &*backend.0, monitor))?;
    Ok(PyBytes::new(py, &forms))
}
