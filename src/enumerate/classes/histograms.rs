//! The classes of one size, added up by their ones, by |det| and by |Aut|.
//!
//! This is what remains of the 8×8 classes, which are too many to keep. Each top unit of the count for n = 9 stores the
//! histograms of its own classes in its tally.

use super::list::{Equivalence, Share};
use super::row::{ClassRow, Shape};
use super::transposition::equal_their_transposes;
use crate::canon::{Canonicalizer, Native, rearrangements};
use crate::determinant::Witness;
use crate::matrix::Packed;
use crate::number::parse::whole;
use crate::simd::Isa;
use crate::{BigUint, Error, Result};
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The greatest |det| of an 8×8 matrix of zeros and ones.
const GREATEST_DETERMINANT: u32 = 56;

/// The version of their JSON.
const FORMAT: u32 = 1;

/// What a histogram is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Axis {
    #[serde(rename = "ones")]
    Ones,
    #[serde(rename = "det")]
    Determinant,
    #[serde(rename = "automorphisms")]
    GroupOrder,
}

/// The classes that have one value on one axis, and that are or are not their own transposes under permutations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Bin {
    axis: Axis,
    value: u32,
    is_own_transpose: bool,
}

/// What a bin holds. No sum passes I_8, which is below 2⁶⁴.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Content {
    classes: u64,
    matrices: u64,
    members: u64,
    /// The least native form, which does not depend on the backend or on the order of the work.
    example: Packed,
}

/// The histograms of some n×n classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Document", try_from = "Document")]
pub(crate) struct Histograms {
    n: usize,
    bins: BTreeMap<Bin, Content>,
}

/// Histograms as JSON holds them.
#[derive(Serialize, Deserialize)]
struct Document {
    format: u32,
    n: usize,
    bins: Vec<Record>,
}

/// A bin and its content as JSON holds them, with the counts and the example as strings.
#[derive(Serialize, Deserialize)]
struct Record {
    by: Axis,
    value: u32,
    own_transpose: bool,
    classes: String,
    matrices: String,
    members: String,
    form: String,
}

impl From<Histograms> for Document {
    fn from(Histograms { n, bins }: Histograms) -> Self {
        let record = |(bin, content): (Bin, Content)| Record {
            by: bin.axis,
            value: bin.value,
            own_transpose: bin.is_own_transpose,
            classes: content.classes.to_string(),
            matrices: content.matrices.to_string(),
            members: content.members.to_string(),
            form: content.example.block(n).to_string(),
        };
        Self { format: FORMAT, n, bins: bins.into_iter().map(record).collect() }
    }
}

impl TryFrom<Document> for Histograms {
    type Error = Error;

    fn try_from(Document { format, n, bins }: Document) -> Result<Self> {
        if format != FORMAT {
            return Err(Error::Input(format!("histograms of format {format} are not known")));
        }
        Packed::check_size(n)?;
        let mut this = Self::new(n);
        for record in bins {
            let bin = Bin {
                axis: record.by,
                value: record.value,
                is_own_transpose: record.own_transpose,
            };
            let content = Content {
                classes: whole(&record.classes)?,
                matrices: whole(&record.matrices)?,
                members: whole(&record.members)?,
                example: Packed::corner(&record.form.parse()?),
            };
            this.add(bin, content);
        }
        Ok(this)
    }
}

impl Content {
    fn add(&mut self, other: Self) {
        // Sums that saturate fail the checks of the run, which know the true totals.
        self.classes = self.classes.saturating_add(other.classes);
        self.matrices = self.matrices.saturating_add(other.matrices);
        self.members = self.members.saturating_add(other.members);
        self.example = self.example.min(other.example);
    }
}

impl Histograms {
    pub fn new(n: usize) -> Self {
        Self { n, bins: BTreeMap::new() }
    }

    /// The histograms of `rows`, which `backend` found.
    pub fn of(n: usize, rows: &[ClassRow], backend: &dyn Canonicalizer, isa: Isa) -> Result<Self> {
        let mut forms: Vec<_> = rows.iter().map(|row| row.form).collect();
        if backend.name() != Native::NAME {
            let mut keys = Vec::new();
            Native::new(isa).keys(n, &forms, &mut keys)?;
            forms = keys.iter().map(|key| key.form).collect();
        }
        let whole_group = rearrangements(n) as u32;
        // Few combinations of the values occur, so adding up each of them first spares most searches for a bin.
        let mut combinations = hashbrown::HashMap::<_, Content>::new();
        let own_transposes = equal_their_transposes(n, rows, backend)?;
        for (row, example, is_own_transpose) in itertools::izip!(rows, forms, own_transposes) {
            let members = (whole_group / row.group_order()).into();
            let content = Content { classes: 1, matrices: row.count(), members, example };
            let combination = (row.ones() as u32, row.shape, is_own_transpose);
            combinations.entry(combination).and_modify(|sum| sum.add(content)).or_insert(content);
        }
        let mut this = Self::new(n);
        for ((ones, shape, is_own_transpose), content) in combinations {
            for (axis, value) in [
                (Axis::Ones, ones),
                (Axis::Determinant, shape.determinant()),
                (Axis::GroupOrder, shape.group_order()),
            ] {
                this.add(Bin { axis, value, is_own_transpose }, content);
            }
        }
        Ok(this)
    }

    pub fn size(&self) -> usize {
        self.n
    }

    fn add(&mut self, bin: Bin, content: Content) {
        self.bins.entry(bin).and_modify(|sum| sum.add(content)).or_insert(content);
    }

    pub fn merge(&mut self, other: &Self) {
        for (&bin, &content) in &other.bins {
            self.add(bin, content);
        }
    }

    /// Four numbers for each possible bin: its classes, matrices, members and example, or zeros if it is empty.
    /// The numbers of several units can be added, except for the examples, whose sums mean nothing.
    pub fn to_numbers(&self) -> Vec<BigUint> {
        let numbers = |bin| match self.bins.get(&bin) {
            Some(&Content { classes, matrices, members, example }) => {
                [classes, matrices, members, example.0]
            }
            None => [0; 4],
        };
        possible_bins().flat_map(numbers).map(BigUint::from).collect()
    }

    /// The inverse of [`Self::to_numbers`].
    pub fn from_numbers(n: usize, numbers: &[BigUint]) -> Result<Self> {
        if numbers.len() != 4 * possible_bins().count() {
            return Err(Error::Check(format!("the classes of size {n} came without their sums")));
        }
        let mut this = Self::new(n);
        for (bin, numbers) in possible_bins().zip(numbers.as_chunks::<4>().0) {
            let [classes, matrices, members, example] =
                numbers.each_ref().map(|number| number.to_u64().unwrap_or(u64::MAX));
            if classes > 0 {
                this.add(bin, Content { classes, matrices, members, example: Packed(example) });
            }
        }
        Ok(this)
    }

    /// The classes under `equivalence` at each value of an axis.
    pub fn along(&self, axis: Axis, equivalence: Equivalence) -> BTreeMap<u64, Share> {
        let mut contents = BTreeMap::<u32, Content>::new();
        for (&Bin { mut value, is_own_transpose, .. }, &(mut content)) in
            self.bins.iter().filter(|(bin, _)| bin.axis == axis)
        {
            // Under permutations alone, a class either falls into two, or loses the automorphisms that transpose.
            if equivalence == Equivalence::WithoutTransposition {
                if !is_own_transpose {
                    content.classes = content.classes.saturating_mul(2);
                } else if axis == Axis::GroupOrder {
                    value /= 2;
                }
            }
            contents.entry(value).and_modify(|sum| sum.add(content)).or_insert(content);
        }
        let share = |Content { classes, matrices, members, example }| {
            let witness = Witness::of(&example.block(self.n));
            Share { classes, matrices, members, example: witness.map(|witness| witness.matrix()) }
        };
        contents.into_iter().map(|(value, content)| (value.into(), share(content))).collect()
    }
}

/// Every bin that a class of up to 8×8 can be in. Stored tallies depend on this order.
fn possible_bins() -> impl Iterator<Item = Bin> {
    let most = Shape::MAX_AUTOMORPHISMS;
    let ones = (1..=64).map(|ones| (Axis::Ones, ones));
    let determinants = (1..=GREATEST_DETERMINANT).map(|value| (Axis::Determinant, value));
    let orders = (1..=most).filter(move |&order| most.is_multiple_of(order));
    let values = ones.chain(determinants).chain(orders.map(|order| (Axis::GroupOrder, order)));
    values.flat_map(|(axis, value)| {
        [false, true].map(|is_own_transpose| Bin { axis, value, is_own_transpose })
    })
}
