//! Distributions over the classes of one size, and the members of one class.

use crate::call::Call;
use crate::classes::ClassArguments;
use crate::matrix::Bits;
use crate::number::Exact;
use pivotless::enumerate::classes::{self, Equivalence, GrowthFactor, Share};
use pivotless::report::classes::{
    ClassDistribution, ClassHistograms, DistributionTable, Filter, GrowthDistribution,
};
use pivotless::simd::Isa;
use pivotless::{BigRational, Error};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

pub fn equivalence(transpose: bool) -> Equivalence {
    if transpose { Equivalence::WithTransposition } else { Equivalence::WithoutTransposition }
}

pub fn exact_growth(growth: GrowthFactor) -> Exact {
    Exact(BigRational::new_raw((*growth.numer()).into(), (*growth.denom()).into()))
}

/// A value with its classes, their strongly non-singular members, all their members, and an example.
#[derive(IntoPyObject)]
pub struct Row(Exact, u64, u64, u64, Option<Bits>);

impl Row {
    fn new(value: Exact, share: Share) -> Self {
        Self(value, share.classes, share.matrices, share.members, share.example.map(Bits))
    }

    fn of_whole((value, share): (u64, Share)) -> Self {
        Self::new(Exact(BigRational::from_integer(value.into())), share)
    }
}

/// The rows of a distribution, and whether they are stored ones.
#[pyfunction]
pub fn distribution(
    call: Call<'_>,
    arguments: ClassArguments,
    by: String,
    transpose: bool,
) -> PyResult<(Vec<Row>, bool)> {
    call.run(move |monitor| {
        let filter: Filter = arguments.conditions.parse()?;
        if by == "growth" {
            GrowthDistribution::check_size(arguments.n)?;
        }
        if arguments.n == ClassHistograms::STORED_SIZE && arguments.shard.is_none() {
            let statistic = by.parse().map_err(|_| {
                Error::Input(format!("no sums by {by} are stored; shard= computes one part"))
            })?;
            let found = ClassHistograms::stored().distribution(
                statistic,
                equivalence(transpose),
                &filter,
            )?;
            return Ok((found.shares.into_iter().map(Row::of_whole).collect(), found.stored));
        }
        let mut list = arguments.unfiltered_list(monitor)?;
        if !transpose {
            list = list.without_transposition(&*arguments.backend.0, monitor)?;
        }
        filter.apply(&mut list);
        let shares = match by.as_str() {
            "growth" => {
                let shares = GrowthDistribution::of(&list, Isa::from_env()?, monitor)?.shares;
                let row = |(growth, share)| Row::new(exact_growth(growth), share);
                return Ok((shares.into_iter().map(row).collect(), false));
            }
            "permanent" => DistributionTable::by_permanent(&list).shares,
            _ => ClassDistribution::of(&list, by.parse()?).shares,
        };
        Ok((shares.into_iter().map(Row::of_whole).collect(), false))
    })
}

/// The strongly non-singular members of a class, which are made on demand.
#[pyclass(frozen, module = "pivotless._native")]
pub struct Members(classes::Members);

#[pymethods]
impl Members {
    /// Their number.
    fn count(&self) -> u64 {
        self.0.len()
    }

    /// The matrix and the growth factor at each of these indices.
    fn at(&self, indices: Vec<u64>) -> PyResult<Vec<(Bits, Exact)>> {
        // Walking on from a member is much faster than finding the next from the root.
        let runs = indices.chunk_by(|index, next| index.checked_add(1) == Some(*next));
        let members = runs.flat_map(|run| self.0.iter_from(run[0]).take(run.len()));
        let found: Vec<_> =
            members.map(|member| (Bits(member.matrix), exact_growth(member.growth))).collect();
        if found.len() < indices.len() {
            return Err(PyIndexError::new_err("an index is past the end"));
        }
        Ok(found)
    }
}

/// The members of the class of `matrix`.
#[pyfunction]
pub fn members(call: Call<'_>, matrix: Bits, transpose: bool) -> PyResult<Members> {
    call.run(move |monitor| {
        classes::Members::new(&matrix.0, equivalence(transpose), monitor).map(Members)
    })
}
